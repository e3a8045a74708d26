/* The length and the items of a value. */
#include "core/utf8.h"
#include "value/access.h"
#include "value/call.h"
#include "value/list.h"
#include "value/map.h"

int64_t platen_item_count(platen_value value)
{
    switch (value.type) {
    case PLATEN_LIST:
    case PLATEN_TUPLE:
    case PLATEN_VIEW:
        return value.as.list->count;
    case PLATEN_RANGE:
        return value.as.range->count;
    case PLATEN_MAP:
        return value.as.map->count;
    default:
        return -1;
    }
}

bool platen_length(platen_runtime *runtime, platen_value value, int64_t *out)
{
    *out = platen_item_count(value);
    if (*out >= 0) {
        return true;
    }
    *out = 0;
    if (value.type == PLATEN_STRING) {
        *out = (int64_t)platen_utf8_count(platen_bytes(value));
        return platen_charge(runtime, value.length / 8);
    }
    if (value.type == PLATEN_OBJECT && value.as.object->class->length) {
        return value.as.object->class->length(runtime, value.as.object, out);
    }
    return value.type == PLATEN_UNDEFINED
               ? platen_check_strict(runtime, value)
               : platen_fail(runtime, "%s has no length", platen_value_type_name(value));
}

bool platen_apply_length(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_integer(0);
    return platen_length(call->runtime, input, &out->as.integer);
}

bool platen_is_iterable(platen_value value)
{
    return platen_is_array(value) || value.type == PLATEN_MAP || value.type == PLATEN_STRING ||
           value.type == PLATEN_VIEW || value.type == PLATEN_RANGE ||
           value.type == PLATEN_UNDEFINED;
}

bool platen_iterate(platen_runtime *runtime, platen_value subject, platen_iterator *out)
{
    *out = (platen_iterator){.subject = subject,
                             .map_count = subject.type == PLATEN_MAP ? subject.as.map->count : 0};
    if (!platen_is_iterable(subject)) {
        return platen_fail_unusable(runtime, "loop over", subject);
    }
    return platen_check_strict(runtime, subject);
}

bool platen_next(platen_runtime *runtime, platen_iterator *iterator, platen_value *out)
{
    platen_value subject = iterator->subject;
    size_t at = iterator->position;
    *out = platen_missing();
    switch (subject.type) {
    case PLATEN_LIST:
    case PLATEN_TUPLE:
    case PLATEN_VIEW:
        if (at < subject.as.list->count) {
            *out = subject.as.list->items[iterator->position++];
        }
        break;
    case PLATEN_STRING:
        if (at < subject.length) {
            platen_text text = platen_bytes(subject);
            platen_utf8_next(text, &iterator->position);
            /* A character of Markup is plain text, as in Python. */
            *out = platen_without_markup(
                platen_string_like(subject, platen_text_slice(text, at, iterator->position)));
        }
        break;
    case PLATEN_RANGE:
        if ((int64_t)at < subject.as.range->count) {
            *out = platen_integer(platen_range_at(subject.as.range, (int64_t)iterator->position++));
        }
        break;
    case PLATEN_MAP:
        if (subject.as.map->count != iterator->map_count) {
            return platen_fail(runtime, "a dict changed size while it was being looped over");
        }
        if (at < subject.as.map->count) {
            *out = subject.as.map->members[iterator->position++].key;
        }
        break;
    default:
        break;
    }
    return platen_charge(runtime, 4);
}

platen_list *platen_collect(platen_runtime *runtime, platen_value subject)
{
    platen_iterator items;
    int64_t count;
    if (!platen_iterate(runtime, subject, &items) || !platen_length(runtime, subject, &count)) {
        return NULL;
    }
    platen_list *list = platen_list_new(runtime, (size_t)count);
    for (; list && list->count < count; list->count++) {
        if (!platen_next(runtime, &items, &list->items[list->count])) {
            return NULL;
        }
    }
    return list;
}
