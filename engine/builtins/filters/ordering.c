/* Filters that compare items with each other. All ignore case unless told not to. */
#include "builtins/filters/selector.h"
#include "builtins/sort.h"
#include "builtins/tables.h"
#include "value/access.h"
#include "value/operators.h"

/* A selector for `attribute` that obeys the `case_sensitive` argument at `case_index`. */
static bool key_selector(platen_call *call, size_t case_index, platen_value attribute,
                         platen_selector *out)
{
    bool case_sensitive = false;
    if (!platen_truth_argument(call, case_index, &case_sensitive)) {
        return false;
    }
    *out = (platen_selector){.ignore_case = !case_sensitive};
    return platen_selector_parse(call->runtime, attribute, out);
}

static platen_list *copy_items(platen_call *call, platen_value input)
{
    const platen_list *items = platen_items_of(call, input);
    return items ? platen_list_of(call->runtime, items->items, items->count) : NULL;
}

static bool sort_by(platen_runtime *runtime, platen_list *list, const platen_selector *selector,
                    bool reverse)
{
    const platen_list *keys = platen_select_each(runtime, selector, list);
    return keys && platen_sort(runtime, list, keys->items, reverse);
}

/* Takes the next of the attributes in "last,first" and leaves `*rest` missing after the last. */
static platen_value next_attribute(platen_value *rest)
{
    platen_value all = *rest;
    size_t comma = all.type == PLATEN_STRING
                       ? platen_text_find(platen_bytes(all), PLATEN_TEXT(","), 0)
                       : PLATEN_NOT_FOUND;
    if (comma == PLATEN_NOT_FOUND) {
        *rest = platen_missing();
        return all;
    }
    *rest = platen_string(platen_text_from(platen_bytes(all), comma + 1));
    return platen_string(platen_text_slice(platen_bytes(all), 0, comma));
}

/* What the next attribute selects from each of `items`. */
static platen_list *next_keys(platen_call *call, const platen_list *items, platen_value *attributes)
{
    platen_selector selector;
    return key_selector(call, 1, next_attribute(attributes), &selector)
               ? platen_select_each(call->runtime, &selector, items)
               : NULL;
}

static bool all_strings_or_numbers(const platen_list *keys)
{
    for (size_t i = 0; i < keys->count; i++) {
        if (keys->items[i].type != PLATEN_STRING && !platen_is_number(keys->items[i])) {
            return false;
        }
    }
    return true;
}

/* In Jinja2 each key is a list, even of one attribute. Lists skip what is equal
 * before they use `<`, so items that all lack the attribute can still be sorted. */
static const platen_list *sort_keys(platen_call *call, const platen_list *items)
{
    platen_runtime *runtime = call->runtime;
    platen_value attributes = platen_argument_or(call, 2, platen_none());
    platen_list *keys = next_keys(call, items, &attributes);
    if (!keys || (platen_is_missing(attributes) && all_strings_or_numbers(keys))) {
        return keys;
    }
    for (size_t i = 0; i < keys->count; i++) {
        keys->items[i] = platen_list_value(platen_list_of(runtime, &keys->items[i], 1));
        if (!keys->items[i].as.list) {
            return NULL;
        }
    }
    while (!platen_is_missing(attributes)) {
        const platen_list *more = next_keys(call, items, &attributes);
        if (!more) {
            return NULL;
        }
        for (size_t i = 0; i < keys->count; i++) {
            if (!platen_list_append(runtime, keys->items[i].as.list, more->items[i])) {
                return NULL;
            }
        }
    }
    return keys;
}

static bool filter_sort(platen_call *call, platen_value input, platen_value *out)
{
    int64_t reverse = 0;
    platen_list *list = platen_integer_argument(call, 0, &reverse) ? copy_items(call, input) : NULL;
    const platen_list *keys = list ? sort_keys(call, list) : NULL;
    *out = platen_list_value(list);
    return keys && platen_sort(call->runtime, list, keys->items, reverse != 0);
}

static bool filter_dictsort(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_text by = PLATEN_TEXT("key");
    int64_t reverse = 0;
    if (!platen_require(call, input, PLATEN_MAP, "a dict") || !platen_text_argument(call, 1, &by) ||
        !platen_integer_argument(call, 2, &reverse)) {
        return false;
    }
    bool by_value = platen_text_is(by, "value");
    if (!by_value && !platen_text_is(by, "key")) {
        return platen_fail(runtime, "dictsort sorts by 'key' or 'value', not '%.*s'",
                           PLATEN_SHOW(by));
    }
    platen_selector selector;
    platen_value pairs;
    if (!key_selector(call, 0, platen_integer(by_value), &selector) ||
        !platen_map_view(runtime, input.as.map, PLATEN_VIEW_ITEMS, &pairs)) {
        return false;
    }
    *out = platen_list_value(pairs.as.list);
    return sort_by(runtime, pairs.as.list, &selector, reverse != 0);
}

/* Moves `*end` past the keys that equal the one it starts at. */
static bool skip_equal_keys(platen_runtime *runtime, const platen_list *keys, size_t *end)
{
    platen_value first = keys->items[*end];
    bool equal = true;
    while (equal && ++*end < keys->count) {
        if (!platen_compare(runtime, PLATEN_EQUAL, first, keys->items[*end], &equal)) {
            return false;
        }
    }
    return true;
}

/* A group is named as its first item spells the attribute. */
static bool add_group(platen_runtime *runtime, platen_list *groups, platen_selector selector,
                      const platen_value *items, size_t count)
{
    selector.ignore_case = false;
    platen_value grouper;
    platen_value group;
    platen_list *list = platen_list_of(runtime, items, count);
    if (!list || !platen_select(runtime, &selector, items[0], &grouper) ||
        !platen_pair(runtime, grouper, platen_list_value(list), &group)) {
        return false;
    }
    group.flags = PLATEN_TUPLE_GROUP;
    return platen_list_append(runtime, groups, group);
}

static bool filter_groupby(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_selector selector;
    if (!key_selector(call, 2, call->arguments[0], &selector)) {
        return false;
    }
    selector.fallback = platen_argument(call, 1);
    platen_list *list = copy_items(call, input);
    if (!list || !sort_by(runtime, list, &selector, false)) {
        return false;
    }
    const platen_list *keys = platen_select_each(runtime, &selector, list);
    platen_list *groups = keys ? platen_list_new(runtime, 0) : NULL;
    for (size_t end = 0; groups && end < list->count;) {
        size_t start = end;
        if (!skip_equal_keys(runtime, keys, &end) ||
            !add_group(runtime, groups, selector, list->items + start, end - start)) {
            return false;
        }
    }
    *out = platen_list_value(groups);
    return groups != NULL;
}

/* For the filters that take (case_sensitive, attribute). */
static const platen_list *items_and_selector(platen_call *call, platen_value input,
                                             platen_selector *selector)
{
    return key_selector(call, 0, platen_argument(call, 1), selector) ? platen_items_of(call, input)
                                                                     : NULL;
}

static bool filter_unique(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_selector selector;
    const platen_list *items = items_and_selector(call, input, &selector);
    platen_list *kept = items ? platen_list_new(runtime, 0) : NULL;
    platen_map seen = {0};
    for (size_t i = 0; kept && i < items->count; i++) {
        platen_value key;
        if (!platen_select(runtime, &selector, items->items[i], &key) ||
            !platen_map_set(runtime, &seen, key, platen_none()) ||
            (seen.count > kept->count && !platen_list_append(runtime, kept, items->items[i]))) {
            return false;
        }
    }
    *out = platen_list_value(kept);
    return kept != NULL;
}

/* The first item whose key no other key beats by `op`. */
static bool find_extreme(platen_call *call, platen_value input, platen_operator op,
                         platen_value *out)
{
    platen_selector selector;
    const platen_list *items = items_and_selector(call, input, &selector);
    platen_value best_key = platen_missing();
    *out = platen_undefined_because("an empty sequence has no smallest or largest item");
    for (size_t i = 0; items && i < items->count; i++) {
        platen_value key;
        bool better = true;
        if (!platen_select(call->runtime, &selector, items->items[i], &key) ||
            (i > 0 && !platen_compare(call->runtime, op, key, best_key, &better))) {
            return false;
        }
        if (better) {
            best_key = key;
            *out = items->items[i];
        }
    }
    return items != NULL;
}

static bool filter_min(platen_call *call, platen_value input, platen_value *out)
{
    return find_extreme(call, input, PLATEN_LESS, out);
}

static bool filter_max(platen_call *call, platen_value input, platen_value *out)
{
    return find_extreme(call, input, PLATEN_GREATER, out);
}

static const platen_builtin rows[] = {
    {.name = "sort",
     .apply = filter_sort,
     .parameters = {"reverse", "case_sensitive", "attribute"},
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ALL},
    {.name = "dictsort",
     .apply = filter_dictsort,
     .parameters = {"case_sensitive", "by", "reverse"},
     .input = PLATEN_TAKES_DICT,
     .shape = PLATEN_SHAPE_ITEMS},
    {.name = "groupby",
     .apply = filter_groupby,
     .parameters = {"attribute", "default", "case_sensitive"},
     .required = 1,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_GROUPS},
    {.name = "unique",
     .apply = filter_unique,
     .parameters = {"case_sensitive", "attribute"},
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_FILTERED},
    {.name = "min",
     .apply = filter_min,
     .parameters = {"case_sensitive", "attribute"},
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ONE},
    {.name = "max",
     .apply = filter_max,
     .parameters = {"case_sensitive", "attribute"},
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ONE},
};

const platen_builtin_table platen_ordering_filters = {rows, PLATEN_COUNT(rows)};
