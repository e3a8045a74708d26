/* Liquid's filters for arrays. platen_liquid_flatten() says what they make of their input.
 *
 * Many take the name of a property. If they meet an item that cannot have any, such as nil or
 * true, most of them give nil as a whole. */
#include "builtins/sort.h"
#include "syntax/liquid/filters/filters.h"

static bool give(platen_list *list, platen_value *out)
{
    *out = platen_list_value(list);
    return list != NULL;
}

/* ---- Properties ---- */

/* Ruby's `[]` on a string gives a character, or the name itself if the string holds it. */
static bool property_of_string(platen_call *call, platen_value string, platen_value name,
                               platen_value *out)
{
    if (name.type == PLATEN_STRING) {
        platen_liquid_match match = {0};
        bool sought = platen_liquid_find(call->runtime, string, platen_bytes(name), 0, &match);
        *out = match.start == PLATEN_NOT_FOUND ? platen_none() : name;
        return sought && platen_charge(call->runtime, string.length);
    }
    if (name.type != PLATEN_INTEGER) {
        return platen_fail_type(call->runtime, call->builtin->name, "a property's name", name);
    }
    int64_t count = (int64_t)platen_liquid_character_count(string);
    int64_t index = name.as.integer + (name.as.integer < 0 ? count : 0);
    size_t start =
        index >= 0 ? platen_liquid_character_offset(string, (size_t)index) : string.length;
    *out = start == string.length
               ? platen_none()
               : platen_liquid_substring(string, start, platen_liquid_character_end(string, start));
    return platen_charge(call->runtime, string.length);
}

static bool has_properties(platen_value item)
{
    return item.type == PLATEN_MAP || item.type == PLATEN_STRING || item.type == PLATEN_INTEGER;
}

/* The property that the first argument names; nil if the item has none of that name. */
static bool property_of(platen_call *call, platen_value item, platen_value *out)
{
    platen_value name = call->arguments[0];
    if (item.type == PLATEN_STRING) {
        return property_of_string(call, item, name, out);
    }
    *out = platen_none();
    if (item.type == PLATEN_INTEGER) {
        return platen_fail(call->runtime, "%s: an integer has no properties", call->builtin->name);
    }
    if (item.type == PLATEN_MAP &&
        !platen_liquid_hash_value(call->runtime, item.as.map, name, out)) {
        return false;
    }
    *out = platen_is_missing(*out) ? platen_none() : *out;
    return true;
}

static bool names_property(const platen_call *call)
{
    return !platen_liquid_is_nil(platen_argument(call, 0));
}

/* What an item is judged by: itself, or the property if one is named. Missing if it has none. */
static bool key_of(platen_call *call, platen_value item, platen_value *out)
{
    *out = !names_property(call) ? item : platen_missing();
    return !names_property(call) || !has_properties(item) || property_of(call, item, out);
}

static bool filter_map(platen_call *call, platen_value input, platen_value *out)
{
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    for (size_t i = 0; items && i < items->count; i++) {
        items = property_of(call, items->items[i], &items->items[i]) ? items : NULL;
    }
    return give(items, out);
}

static bool filter_sum(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    if (names_property(call) && !filter_map(call, input, &input)) {
        return false;
    }
    const platen_list *terms = platen_liquid_flatten(runtime, input);
    *out = platen_integer(0);
    for (size_t i = 0; terms && i < terms->count; i++) {
        platen_value term = terms->items[i];
        if (!platen_charge(runtime, 16 + (size_t)term.length) ||
            !platen_liquid_to_number(runtime, term, &term) ||
            !platen_liquid_compute(runtime, PLATEN_ADD, *out, term, out)) {
            return false;
        }
    }
    return terms != NULL;
}

/* ---- Choosing items ---- */

typedef enum choice { WHERE, REJECT, FIND, FIND_INDEX, HAS } choice;

/* Whether the property equals the second argument, or is true if there is none. */
static bool item_matches(platen_call *call, platen_value item, bool *out)
{
    platen_value wanted = platen_argument(call, 1);
    platen_value property;
    if (!property_of(call, item, &property)) {
        return false;
    }
    *out = platen_liquid_is_true(property);
    return platen_liquid_is_nil(wanted) ||
           platen_liquid_equal(call->runtime, property, wanted, out);
}

static bool filter_choose(platen_call *call, platen_value input, platen_value *out)
{
    choice what = *(const choice *)call->builtin->data;
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    uint32_t kept = 0;
    for (uint32_t i = 0; items && i < items->count; i++) {
        platen_value item = items->items[i];
        bool matches = false;
        *out = platen_none();
        if (!has_properties(item)) {
            return true;
        }
        if (!item_matches(call, item, &matches)) {
            return false;
        }
        if (matches && what >= FIND) {
            *out = what == FIND ? item : what == HAS ? platen_boolean(true) : platen_integer(i);
            return true;
        }
        items->items[kept] = item;
        kept += matches == (what == WHERE);
    }
    if (!items) {
        return false;
    }
    items->count = kept;
    *out = what < FIND   ? platen_list_value(items)
           : what == HAS ? platen_boolean(false)
                         : platen_none();
    return true;
}

static bool filter_compact(platen_call *call, platen_value input, platen_value *out)
{
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    uint32_t kept = 0;
    for (size_t i = 0; items && i < items->count; i++) {
        platen_value key;
        if (!key_of(call, items->items[i], &key)) {
            return false;
        }
        if (platen_is_missing(key)) {
            *out = platen_none();
            return true;
        }
        items->items[kept] = items->items[i];
        kept += !platen_liquid_is_nil(key);
    }
    if (items) {
        items->count = kept;
    }
    return give(items, out);
}

/* Values are told apart by how Ruby inspects them, so 1 and 1.0 both stay. */
static bool filter_uniq(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_list *items = platen_liquid_flatten(runtime, input);
    if (!items || items->count < 2) {
        return give(items, out);
    }
    platen_map seen = {0};
    for (size_t i = 0; i < items->count; i++) {
        platen_buffer spelling = platen_buffer_in(runtime->arena);
        platen_value key;
        if (!key_of(call, items->items[i], &key)) {
            return false;
        }
        if (platen_is_missing(key)) {
            *out = platen_none();
            return true;
        }
        items->items[seen.count] = items->items[i];
        if (!platen_liquid_add_inspected(runtime, &spelling, key) ||
            !platen_finish_string(runtime, &spelling, 0, &key) ||
            !platen_map_set(runtime, &seen, key, key)) {
            return false;
        }
    }
    items->count = seen.count;
    return give(items, out);
}

/* ---- Order ---- */

/* Makes `*key` what platen_sort() is to compare, given the first key that is not nil. */
typedef bool key_rule(platen_runtime *runtime, platen_value first, platen_value *key);

static bool plain_key(platen_runtime *runtime, platen_value first, platen_value *key)
{
    bool is_numeric = key->type >= PLATEN_INTEGER && key->type <= PLATEN_BIG_INTEGER;
    bool is_equal = false;
    platen_text text = PLATEN_TEXT("");
    if ((is_numeric && first.type >= PLATEN_INTEGER && first.type <= PLATEN_BIG_INTEGER) ||
        (platen_liquid_is_list(*key) && platen_liquid_is_list(first))) {
        return true;
    }
    if (key->type == PLATEN_STRING && first.type == PLATEN_STRING) {
        bool read = platen_liquid_plain_text(runtime, *key, &text);
        *key = platen_string(text);
        return read;
    }
    if (!platen_liquid_equal(runtime, first, *key, &is_equal)) {
        return false;
    }
    if (!is_equal) {
        return platen_fail(runtime, "sort cannot put a %s and a %s in order",
                           platen_value_type_name(first), platen_value_type_name(*key));
    }
    *key = platen_integer(0);
    return true;
}

/* Only ASCII letters lose their case. */
static bool natural_key(platen_runtime *runtime, platen_value first, platen_value *key)
{
    (void)first;
    platen_text text;
    char *lowered =
        platen_liquid_plain_text(runtime, *key, &text) && platen_charge(runtime, text.length)
            ? platen_allocate(runtime, text.length)
            : NULL;
    if (!lowered) {
        return false;
    }
    for (size_t i = 0; i < text.length; i++) {
        lowered[i] = platen_lower(text.bytes[i]);
    }
    *key = platen_string((platen_text){lowered, text.length});
    return true;
}

/* Items whose key is nil go last. */
static bool sort_items(platen_call *call, platen_list *items, key_rule *rule, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_list keys = {0};
    platen_list last = {0};
    platen_value first = platen_missing();
    for (size_t i = 0; i < items->count; i++) {
        platen_value item = items->items[i];
        platen_value key;
        if (!key_of(call, item, &key)) {
            return false;
        }
        first = platen_liquid_is_nil(first) ? key : first;
        items->items[keys.count] = item;
        if (platen_liquid_is_nil(key)
                ? !platen_list_append(runtime, &last, item)
                : !rule(runtime, first, &key) || !platen_list_append(runtime, &keys, key)) {
            return false;
        }
    }
    items->count = keys.count;
    bool ok = keys.count == 0 || platen_sort(runtime, items, keys.items, false);
    for (size_t i = 0; ok && i < last.count; i++) {
        ok = platen_list_append(runtime, items, last.items[i]);
    }
    return ok && give(items, out);
}

static bool sort_by(platen_call *call, platen_value input, key_rule *rule, platen_value *out)
{
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    for (size_t i = 0; items && names_property(call) && i < items->count; i++) {
        if (!has_properties(items->items[i])) {
            *out = platen_none();
            return true;
        }
    }
    return items && items->count > 1 ? sort_items(call, items, rule, out) : give(items, out);
}

static bool filter_sort(platen_call *call, platen_value input, platen_value *out)
{
    return sort_by(call, input, plain_key, out);
}

static bool filter_sort_natural(platen_call *call, platen_value input, platen_value *out)
{
    return sort_by(call, input, natural_key, out);
}

static bool filter_reverse(platen_call *call, platen_value input, platen_value *out)
{
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    for (size_t i = 0; items && i < items->count / 2; i++) {
        platen_value item = items->items[i];
        items->items[i] = items->items[items->count - 1 - i];
        items->items[items->count - 1 - i] = item;
    }
    return give(items, out);
}

/* ---- The rest ---- */

static bool filter_end(platen_call *call, platen_value input, platen_value *out)
{
    if (!platen_liquid_end_of(call->runtime, input, *(const bool *)call->builtin->data, out)) {
        return false;
    }
    /* Shopify's own servers give a character here, so the author may be counting on one. */
    if (input.type == PLATEN_STRING && input.length > 0) {
        *out = platen_undefined_because("a string has no first or last item; use 'slice'");
    }
    *out = platen_is_missing(*out) ? platen_none() : *out;
    return true;
}

static bool filter_concat(platen_call *call, platen_value input, platen_value *out)
{
    platen_value more = call->arguments[0];
    if (!platen_liquid_is_list(more)) {
        return platen_fail_type(call->runtime, "concat", "an array", more);
    }
    platen_list *items = platen_liquid_flatten(call->runtime, input);
    return give(items ? platen_list_join(call->runtime, items, more.as.list) : NULL, out);
}

static bool filter_join(platen_call *call, platen_value input, platen_value *out)
{
    platen_value separator = platen_argument_or(call, 0, PLATEN_OWN_STRING(" "));
    const platen_list *items = platen_liquid_flatten(call->runtime, input);
    platen_liquid_joiner joiner = {.runtime = call->runtime};
    bool ok = items && platen_liquid_to_string(call->runtime, separator, &separator);
    for (size_t i = 0; ok && i < items->count; i++) {
        ok = (i == 0 || platen_liquid_join_value(&joiner, separator)) &&
             platen_liquid_join_value(&joiner, items->items[i]);
    }
    return ok && platen_liquid_finish_join(&joiner, out);
}

#define CHOOSING(spelling, what, result)                                                           \
    .name = (spelling), .apply = filter_choose, .parameters = {"property", "value"},               \
    .required = 1, .shape = (result), .data = &(const choice)                                      \
    {                                                                                              \
        what                                                                                       \
    }
#define BY_PROPERTY(spelling, function)                                                            \
    .name = (spelling), .apply = (function), .parameters = {"property"},                           \
    .shape = PLATEN_SHAPE_SUBSET

static const platen_builtin rows[] = {
    {CHOOSING("where", WHERE, PLATEN_SHAPE_SUBSET)},
    {CHOOSING("reject", REJECT, PLATEN_SHAPE_SUBSET)},
    {CHOOSING("find", FIND, PLATEN_SHAPE_ELEMENT)},
    {CHOOSING("find_index", FIND_INDEX, PLATEN_SHAPE_OPAQUE)},
    {CHOOSING("has", HAS, PLATEN_SHAPE_OPAQUE)},
    {BY_PROPERTY("compact", filter_compact)},
    {BY_PROPERTY("uniq", filter_uniq)},
    {BY_PROPERTY("sort", filter_sort)},
    {BY_PROPERTY("sort_natural", filter_sort_natural)},
    {.name = "reverse", .apply = filter_reverse, .shape = PLATEN_SHAPE_SUBSET},
    {.name = "map", .apply = filter_map, .parameters = {"property"}, .required = 1},
    {.name = "sum", .apply = filter_sum, .parameters = {"property"}},
    {.name = "first",
     .apply = filter_end,
     .shape = PLATEN_SHAPE_ELEMENT,
     .data = &(const bool){false}},
    {.name = "last",
     .apply = filter_end,
     .shape = PLATEN_SHAPE_ELEMENT,
     .data = &(const bool){true}},
    {.name = "concat", .apply = filter_concat, .parameters = {"array"}, .required = 1},
    {.name = "join", .apply = filter_join, .parameters = {"separator"}},
};

const platen_builtin_table platen_liquid_array_filters = {rows, PLATEN_COUNT(rows)};
