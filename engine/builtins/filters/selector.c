/* The `attribute` argument of filters such as `map`, `sort` and `sum`. */
#include "builtins/filters/selector.h"

#include "core/number.h"
#include "core/unicode.h"
#include "value/access.h"

static platen_value parse_step(platen_text text)
{
    int64_t index;
    bool is_index =
        text.length > 0 && platen_is_digit(text.bytes[0]) && platen_parse_integer(text, &index);
    return is_index ? platen_integer(index) : platen_string(text);
}

bool platen_selector_parse(platen_runtime *runtime, platen_value attribute, platen_selector *out)
{
    out->step_count = 0;
    if (platen_is_missing(attribute) || attribute.type == PLATEN_NONE) {
        return true;
    }
    platen_text path = attribute.type == PLATEN_STRING ? platen_bytes(attribute) : PLATEN_TEXT("");
    size_t count = 1;
    for (size_t at = 0; at < path.length; at++) {
        count += path.bytes[at] == '.';
    }
    platen_value *steps = platen_allocate_array(runtime, count, sizeof *steps);
    if (!steps) {
        return false;
    }
    size_t start = 0;
    for (size_t at = 0; at <= path.length; at++) {
        if (at == path.length || path.bytes[at] == '.') {
            steps[out->step_count++] = attribute.type == PLATEN_STRING
                                           ? parse_step(platen_text_slice(path, start, at))
                                           : attribute;
            start = at + 1;
        }
    }
    out->steps = steps;
    return true;
}

static bool may_have_upper_case(platen_text text)
{
    for (size_t at = 0; at < text.length; at++) {
        if ((unsigned char)text.bytes[at] >= 0x80 ||
            platen_lower(text.bytes[at]) != text.bytes[at]) {
            return true;
        }
    }
    return false;
}

bool platen_select(platen_runtime *runtime, const platen_selector *selector, platen_value item,
                   platen_value *out)
{
    bool has_fallback =
        !platen_is_missing(selector->fallback) && selector->fallback.type != PLATEN_NONE;
    if (!platen_charge(runtime, 1 + selector->step_count)) {
        return false;
    }
    *out = item;
    for (size_t i = 0; i < selector->step_count; i++) {
        if (!platen_get_item(runtime, *out, selector->steps[i], out)) {
            return false;
        }
        if (has_fallback && out->type == PLATEN_UNDEFINED) {
            *out = selector->fallback;
        }
    }
    if (!selector->ignore_case || out->type != PLATEN_STRING) {
        return true;
    }
    if (!platen_charge(runtime, out->length)) {
        return false;
    }
    if (!may_have_upper_case(platen_bytes(*out))) {
        return true;
    }
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    platen_unicode_add_lower(&buffer, platen_bytes(*out));
    return platen_finish_string(runtime, &buffer, 0, out);
}

platen_list *platen_select_each(platen_runtime *runtime, const platen_selector *selector,
                                const platen_list *items)
{
    platen_list *selected = platen_list_of(runtime, items->items, items->count);
    for (size_t i = 0; selected && i < selected->count; i++) {
        if (!platen_select(runtime, selector, selected->items[i], &selected->items[i])) {
            return NULL;
        }
    }
    return selected;
}

const platen_list *platen_selected_items(platen_call *call, platen_value input,
                                         platen_value attribute)
{
    platen_selector selector = {0};
    const platen_list *items = platen_items_of(call, input);
    if (!items || !platen_selector_parse(call->runtime, attribute, &selector)) {
        return NULL;
    }
    return selector.step_count == 0 ? items : platen_select_each(call->runtime, &selector, items);
}
