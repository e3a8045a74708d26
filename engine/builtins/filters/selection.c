/* Filters that reach into values, or apply another filter or a test to each item. */
#include "builtins/filters/selector.h"
#include "builtins/tables.h"
#include "value/access.h"
#include "value/null.h"
#include "value/operators.h"

static bool filter_default(platen_call *call, platen_value input, platen_value *out)
{
    platen_value replacement = platen_argument_or(call, 0, PLATEN_OWN_STRING(""));
    bool keep = input.type != PLATEN_UNDEFINED && !platen_is_absent_key(input);
    bool replace_false = false;
    if (keep && call->count > 1 && !platen_truth_argument(call, 1, &replace_false)) {
        return false;
    }
    if (replace_false && !platen_truth(call->runtime, input, &keep)) {
        return false;
    }
    if (keep && input.type == PLATEN_NONE) {
        return platen_null_or_default(call->runtime, input, replacement, out);
    }
    *out = keep ? input : replacement;
    return true;
}

static bool filter_attr(platen_call *call, platen_value input, platen_value *out)
{
    platen_text name;
    if (!platen_text_argument(call, 0, &name)) {
        return false;
    }
    if (input.type == PLATEN_UNDEFINED) {
        return platen_get_attribute(call->runtime, input, name, out);
    }
    if (!platen_find_attribute(call->runtime, input, name, out)) {
        return false;
    }
    if (platen_is_missing(*out)) {
        *out = platen_undefined(name);
    }
    return true;
}

/* What these filters do with each item. */
typedef struct item_action {
    platen_selector selector;
    const platen_builtin *builtin; /* NULL to take what is selected as it is */
    platen_call arguments;
} item_action;

static bool run_action(const item_action *action, platen_value item, platen_value *out)
{
    platen_runtime *runtime = action->arguments.runtime;
    /* `map("map", "map", ...)` recurses. */
    if (!platen_select(runtime, &action->selector, item, out) || !platen_enter(runtime)) {
        return false;
    }
    bool applied = !action->builtin || platen_apply(action->builtin, &action->arguments, *out, out);
    platen_leave(runtime);
    return applied;
}

/* The argument at `index` names a filter or test, and all that follows is passed to it. */
static bool find_builtin(platen_call *call, size_t index, const platen_map *names, const char *kind,
                         item_action *action)
{
    platen_value name = call->arguments[index];
    if (!platen_require(call, name, PLATEN_STRING, "a name in quotes")) {
        return false;
    }
    action->builtin = platen_registry_find(names, platen_bytes(name));
    action->arguments.arguments += index + 1;
    action->arguments.count -= index + 1;
    return action->builtin || platen_fail_unknown(call->runtime, names, kind, platen_bytes(name));
}

static bool prepare_map(platen_call *call, item_action *action)
{
    platen_runtime *runtime = call->runtime;
    if (call->count > 0) {
        return find_builtin(call, 0, &runtime->registry->filters, "filter", action);
    }
    const platen_value *attribute =
        call->keywords ? platen_map_find(call->keywords, PLATEN_TEXT("attribute")) : NULL;
    if (!attribute) {
        return platen_fail(runtime, "map expects a filter's name or 'attribute='");
    }
    const platen_value *fallback = platen_map_find(call->keywords, PLATEN_TEXT("default"));
    if (call->keywords->count > (fallback ? 2U : 1U)) {
        return platen_fail(runtime, "map takes no keyword but 'default' beside 'attribute'");
    }
    action->selector.fallback = fallback ? *fallback : platen_missing();
    return platen_selector_parse(runtime, *attribute, &action->selector);
}

/* Starts the empty result. Input that is false, as none and 0 are, has no items. */
static bool start_result(platen_runtime *runtime, platen_value input, bool *has_items,
                         platen_value *out)
{
    *out = platen_list_value(platen_list_new(runtime, 0));
    return out->as.list && platen_truth(runtime, input, has_items);
}

static bool filter_map(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    bool has_items;
    if (!start_result(runtime, input, &has_items, out)) {
        return false;
    }
    if (!has_items) {
        return true;
    }
    item_action action = {.arguments = *call};
    const platen_list *items = prepare_map(call, &action) ? platen_items_of(call, input) : NULL;
    for (size_t i = 0; items && i < items->count; i++) {
        platen_value result;
        if (!run_action(&action, items->items[i], &result) ||
            !platen_list_append(runtime, out->as.list, result)) {
            return false;
        }
    }
    return items != NULL;
}

typedef struct sieve {
    bool by_attribute;
    bool keeps; /* the verdict that lets an item through */
} sieve;

static bool prepare_sieve(platen_call *call, const sieve *kind, item_action *action)
{
    platen_runtime *runtime = call->runtime;
    size_t test_index = kind->by_attribute ? 1 : 0;
    if (call->count < test_index) {
        return platen_fail(runtime, "%s expects an attribute's name", call->builtin->name);
    }
    if (kind->by_attribute &&
        !platen_selector_parse(runtime, call->arguments[0], &action->selector)) {
        return false;
    }
    return call->count == test_index ||
           find_builtin(call, test_index, &runtime->registry->tests, "test", action);
}

/* The row's data is a sieve. */
static bool filter_sift(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    const sieve *kind = call->builtin->data;
    bool has_items;
    if (!start_result(runtime, input, &has_items, out)) {
        return false;
    }
    if (!has_items) {
        return true;
    }
    item_action action = {.arguments = *call};
    const platen_list *items =
        prepare_sieve(call, kind, &action) ? platen_items_of(call, input) : NULL;
    for (size_t i = 0; items && i < items->count; i++) {
        platen_value item = items->items[i];
        platen_value result;
        bool verdict;
        if (!run_action(&action, item, &result) || !platen_truth(runtime, result, &verdict) ||
            (verdict == kind->keeps && !platen_list_append(runtime, out->as.list, item))) {
            return false;
        }
    }
    return items != NULL;
}

static const sieve selecting = {.keeps = true};
static const sieve rejecting = {.keeps = false};
static const sieve selecting_by_attribute = {.by_attribute = true, .keeps = true};
static const sieve rejecting_by_attribute = {.by_attribute = true, .keeps = false};

static const platen_builtin rows[] = {
    {.name = "default",
     .apply = filter_default,
     .parameters = {"default_value", "boolean"},
     .data_flow = PLATEN_KEEPS_SPANS,
     .shape = PLATEN_SHAPE_DEFAULT},
    {.name = "d",
     .apply = filter_default,
     .parameters = {"default_value", "boolean"},
     .data_flow = PLATEN_KEEPS_SPANS,
     .shape = PLATEN_SHAPE_DEFAULT},
    {.name = "attr", .apply = filter_attr, .parameters = {"name"}, .required = 1},
    {.name = "map",
     .apply = filter_map,
     .variadic = true,
     .parameters = {"filter"},
     .shape = PLATEN_SHAPE_MAPPED},
    {.name = "select",
     .apply = filter_sift,
     .variadic = true,
     .data = &selecting,
     .parameters = {"test"},
     .shape = PLATEN_SHAPE_FILTERED},
    {.name = "reject",
     .apply = filter_sift,
     .variadic = true,
     .data = &rejecting,
     .parameters = {"test"},
     .shape = PLATEN_SHAPE_FILTERED},
    {.name = "selectattr",
     .apply = filter_sift,
     .variadic = true,
     .data = &selecting_by_attribute,
     .parameters = {"attribute", "test"},
     .shape = PLATEN_SHAPE_FILTERED},
    {.name = "rejectattr",
     .apply = filter_sift,
     .variadic = true,
     .data = &rejecting_by_attribute,
     .parameters = {"attribute", "test"},
     .shape = PLATEN_SHAPE_FILTERED},
};

const platen_builtin_table platen_selection_filters = {rows, PLATEN_COUNT(rows)};
