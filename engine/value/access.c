/* Looking up items and attributes. */
#include "value/access.h"

#include "core/utf8.h"
#include "value/call.h"
#include "value/list.h"

static platen_value or_missing(const platen_value *found)
{
    return found ? *found : platen_missing();
}

static platen_value group_attribute(const platen_list *group, platen_text name)
{
    if (platen_text_is(name, "grouper")) {
        return group->items[0];
    }
    return platen_text_is(name, "list") ? group->items[1] : platen_missing();
}

bool platen_find_attribute(platen_runtime *runtime, platen_value subject, platen_text name,
                           platen_value *out)
{
    *out = platen_missing();
    if (subject.type == PLATEN_OBJECT) {
        const platen_class *class = subject.as.object->class;
        return !class->attribute || class->attribute(runtime, subject.as.object, name, out);
    }
    if (subject.type == PLATEN_NAMESPACE) {
        *out = or_missing(platen_map_find(subject.as.map, name));
    } else if (subject.type == PLATEN_TUPLE && (subject.flags & PLATEN_TUPLE_GROUP)) {
        *out = group_attribute(subject.as.list, name);
    }
    const platen_builtin *method =
        platen_is_missing(*out) && runtime->registry
            ? platen_registry_find(&runtime->registry->methods[subject.type], name)
            : NULL;
    if (!method) {
        return true;
    }
    if (method->is_property) {
        return platen_apply(method, &(platen_call){.runtime = runtime}, subject, out);
    }
    return platen_bind_method(runtime, method, subject, out);
}

static platen_value character_at(platen_value string, int64_t index)
{
    platen_text text = platen_bytes(string);
    size_t start = index >= 0 ? platen_utf8_offset(text, (size_t)index) : text.length;
    for (; index < 0; index++) {
        if (start == 0) {
            return platen_missing();
        }
        platen_utf8_previous(text, &start);
    }
    if (start == text.length) {
        return platen_missing();
    }
    size_t end = start;
    platen_utf8_next(text, &end);
    return platen_string_like(string, platen_text_slice(text, start, end));
}

/* Counts a negative index from the end; false if it is out of range. */
static bool resolve_index(int64_t *index, int64_t count)
{
    *index += *index < 0 ? count : 0;
    return *index >= 0 && *index < count;
}

bool platen_find_item(platen_runtime *runtime, platen_value subject, platen_value key,
                      platen_value *out)
{
    *out = platen_missing();
    if (subject.type == PLATEN_MAP) {
        bool cannot_be_key =
            key.type == PLATEN_LIST || key.type == PLATEN_MAP || key.type == PLATEN_VIEW;
        return cannot_be_key || platen_map_get(runtime, subject.as.map, key, out);
    }
    if (!platen_is_whole(key)) {
        return true;
    }
    int64_t index = key.as.integer;
    if (subject.type == PLATEN_STRING) {
        *out = character_at(subject, index);
        return platen_charge(runtime, subject.length / 8);
    }
    if (platen_is_array(subject) && resolve_index(&index, subject.as.list->count)) {
        *out = subject.as.list->items[index];
    } else if (subject.type == PLATEN_RANGE && resolve_index(&index, subject.as.range->count)) {
        *out = platen_integer(platen_range_at(subject.as.range, index));
    }
    return true;
}

bool platen_reach_through_undefined(platen_runtime *runtime, platen_value subject,
                                    platen_value *out)
{
    *out = subject;
    return (runtime->undefined == PLATEN_UNDEFINED_CHAINABLE &&
            !(subject.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT)) ||
           platen_fail_undefined(runtime, subject);
}

bool platen_look_up(platen_runtime *runtime, platen_value subject, platen_value key,
                    platen_lookup_order order, platen_value *out)
{
    if (subject.type == PLATEN_UNDEFINED) {
        return platen_reach_through_undefined(runtime, subject, out);
    }
    /* Unlike in Jinja2, order.items is the key if there is one. A call finds the method itself. */
    if (order == PLATEN_ATTRIBUTE_FIRST && subject.type != PLATEN_MAP) {
        return platen_find_attribute(runtime, subject, platen_bytes(key), out) &&
               (!platen_is_missing(*out) || platen_find_item(runtime, subject, key, out));
    }
    return platen_find_item(runtime, subject, key, out) &&
           (!platen_is_missing(*out) || key.type != PLATEN_STRING ||
            platen_find_attribute(runtime, subject, platen_bytes(key), out));
}

static bool look_up_or_undefined(platen_runtime *runtime, platen_value subject, platen_value key,
                                 platen_lookup_order order, platen_value *out)
{
    if (!platen_look_up(runtime, subject, key, order, out)) {
        return false;
    }
    if (platen_is_missing(*out)) {
        *out = key.type == PLATEN_STRING ? platen_undefined(platen_bytes(key))
                                         : platen_undefined_because("there is no such item");
    }
    return true;
}

bool platen_get_attribute(platen_runtime *runtime, platen_value subject, platen_text name,
                          platen_value *out)
{
    return look_up_or_undefined(runtime, subject, platen_string(name), PLATEN_ATTRIBUTE_FIRST, out);
}

bool platen_get_item(platen_runtime *runtime, platen_value subject, platen_value key,
                     platen_value *out)
{
    return look_up_or_undefined(runtime, subject, key, PLATEN_ITEM_FIRST, out);
}
