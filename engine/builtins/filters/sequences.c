/* Filters that measure, pick from, cut up or join a sequence. */
#include "builtins/filters/selector.h"
#include "builtins/random.h"
#include "builtins/tables.h"
#include "value/access.h"
#include "value/operators.h"
#include "value/print.h"
#include "value/string_builder.h"

static bool filter_list(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_list_value(platen_collect(call->runtime, input));
    return out->as.list != NULL;
}

static bool filter_items(platen_call *call, platen_value input, platen_value *out)
{
    static const platen_map empty;
    bool undefined = input.type == PLATEN_UNDEFINED;
    if ((!undefined && !platen_require(call, input, PLATEN_MAP, "a dict")) ||
        !platen_map_view(call->runtime, undefined ? &empty : input.as.map, PLATEN_VIEW_ITEMS,
                         out)) {
        return false;
    }
    *out = platen_list_value(out->as.list);
    return true;
}

static bool filter_first(platen_call *call, platen_value input, platen_value *out)
{
    platen_iterator iterator;
    if (!platen_iterate(call->runtime, input, &iterator) ||
        !platen_next(call->runtime, &iterator, out)) {
        return false;
    }
    if (platen_is_missing(*out)) {
        *out = platen_undefined_because("an empty sequence has no first item");
    }
    return true;
}

/* Gives `input` a form that can be indexed, without spelling out a string or a range. */
static bool make_indexable(platen_call *call, platen_value *input, int64_t *length)
{
    if (input->type != PLATEN_STRING && input->type != PLATEN_RANGE && !platen_is_array(*input)) {
        *input = platen_list_value(platen_collect(call->runtime, *input));
        if (!input->as.list) {
            return false;
        }
    }
    return platen_length(call->runtime, *input, length);
}

static bool filter_last(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type == PLATEN_MAP && input.as.map->count > 0) {
        *out = input.as.map->members[input.as.map->count - 1].key;
        return true;
    }
    int64_t length;
    *out = platen_undefined_because("an empty sequence has no last item");
    return make_indexable(call, &input, &length) &&
           (length == 0 || platen_get_item(call->runtime, input, platen_integer(-1), out));
}

static bool filter_random(platen_call *call, platen_value input, platen_value *out)
{
    int64_t length;
    if (!make_indexable(call, &input, &length)) {
        return false;
    }
    if (length == 0) {
        *out = platen_undefined_because("an empty sequence has no random item");
        return true;
    }
    platen_random random = platen_random_make();
    int64_t index = (int64_t)platen_random_below(&random, (uint64_t)length);
    return platen_get_item(call->runtime, input, platen_integer(index), out);
}

static bool filter_reverse(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type != PLATEN_STRING && input.type != PLATEN_LIST &&
        !filter_list(call, input, &input)) {
        return false;
    }
    return platen_get_slice(call->runtime, input, platen_none(), platen_none(), platen_integer(-1),
                            out);
}

/* Appends to `parts` a list of the `items` from `start` to `end`, then `padding` times `fill`. */
static bool add_part(platen_runtime *runtime, platen_list *parts, const platen_list *items,
                     size_t start, size_t end, size_t padding, platen_value fill)
{
    platen_list *part = platen_list_new(runtime, end - start + padding);
    for (size_t i = start; part && i < end + padding; i++) {
        if (!platen_list_append(runtime, part, i < end ? items->items[i] : fill)) {
            return false;
        }
    }
    return part && platen_charge(runtime, 1 + padding) &&
           platen_list_append(runtime, parts, platen_list_value(part));
}

/* A row ends when its length equals `linecount`, which may be the float that `n / 2` gives. */
static bool filter_batch(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value size = call->arguments[0];
    const platen_list *items = platen_items_of(call, input);
    platen_list *rows = items ? platen_list_new(runtime, 0) : NULL;
    if (!rows) {
        return false;
    }
    *out = platen_list_value(rows);
    size_t start = 0;
    for (size_t end = 0; end < items->count; end++) {
        bool full;
        if (!platen_compare(runtime, PLATEN_EQUAL, platen_integer((int64_t)(end - start)), size,
                            &full) ||
            (full && !add_part(runtime, rows, items, start, end, 0, platen_none()))) {
            return false;
        }
        start = full ? end : start;
    }

    int64_t rest = (int64_t)(items->count - start);
    bool padded = false;
    if (rest > 0 && platen_has_argument(call, 1) &&
        !platen_compare(runtime, PLATEN_LESS, platen_integer(rest), size, &padded)) {
        return false;
    }
    int64_t length = rest;
    if (padded && !platen_integer_argument(call, 0, &length)) {
        return false;
    }
    return rest == 0 || add_part(runtime, rows, items, start, items->count, (size_t)(length - rest),
                                 platen_argument(call, 1));
}

static bool filter_slice(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    int64_t wanted = 0;
    const platen_list *items = platen_items_of(call, input);
    if (!items || !platen_integer_argument(call, 0, &wanted)) {
        return false;
    }
    if (wanted == 0) {
        return platen_fail(runtime, "slice cannot make zero slices");
    }
    size_t count = wanted > 0 ? (size_t)wanted : 0;
    platen_list *columns = platen_list_new(runtime, count);
    size_t start = 0;
    for (size_t i = 0; columns && i < count; i++) {
        bool longer = i < items->count % count;
        size_t end = start + items->count / count + longer;
        if (!add_part(runtime, columns, items, start, end, !longer && platen_has_argument(call, 1),
                      platen_argument(call, 1))) {
            return false;
        }
        start = end;
    }
    *out = platen_list_value(columns);
    return columns != NULL;
}

static bool filter_sum(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_argument_or(call, 1, platen_integer(0));
    if (out->type == PLATEN_STRING) {
        return platen_fail(call->runtime, "sum cannot add strings; use join");
    }
    const platen_list *items = platen_selected_items(call, input, platen_argument(call, 0));
    for (size_t i = 0; items && i < items->count; i++) {
        if (!platen_binary(call->runtime, PLATEN_ADD, *out, items->items[i], out)) {
            return false;
        }
    }
    return items != NULL;
}

static bool any_is_html(const platen_runtime *runtime, const platen_list *items)
{
    for (size_t i = 0; i < items->count; i++) {
        if (platen_is_html(runtime, items->items[i])) {
            return true;
        }
    }
    return false;
}

static bool are_plain_data(const platen_list *items)
{
    for (size_t i = 0; i < items->count; i++) {
        if (items->items[i].type != PLATEN_STRING || items->items[i].flags != 0) {
            return false;
        }
    }
    return true;
}

/* The usual join, of several strings from the context by a literal. Its sizes are known in
 * advance, so it needs no builder. */
static bool join_fast(platen_runtime *runtime, const platen_list *items, platen_text separator,
                      platen_value *out)
{
    size_t count = items->count;
    uint64_t length = (uint64_t)separator.length * (count - 1);
    for (size_t i = 0; i < count; i++) {
        length += items->items[i].length;
    }
    platen_span *spans =
        platen_allocate(runtime, length <= UINT32_MAX ? count * sizeof *spans + length : SIZE_MAX);
    if (!spans) {
        return false;
    }
    char *bytes = (char *)(spans + count);
    for (uint32_t i = 0, at = 0; i < count; i++) {
        if (i > 0) {
            memcpy(bytes + at, separator.bytes, separator.length);
            at += (uint32_t)separator.length;
        }
        platen_value item = items->items[i];
        memcpy(bytes + at, item.as.bytes, item.length);
        spans[i] = (platen_span){.start = at, .end = at + item.length};
        at += item.length;
    }
    *out = platen_string((platen_text){bytes, length});
    return platen_charge(runtime, length / 8) &&
           platen_classify_string(
               runtime, (platen_span_list){platen_bytes(*out), spans, (uint32_t)count, 0}, out);
}

static bool filter_join(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value separator = platen_argument_or(call, 0, PLATEN_OWN_STRING(""));
    const platen_list *items = call->count < 2 && input.type == PLATEN_LIST
                                   ? input.as.list
                                   : platen_selected_items(call, input, platen_argument(call, 1));
    if (!items) {
        return false;
    }
    if (separator.type == PLATEN_STRING && separator.flags == PLATEN_TRUSTED && items->count > 0 &&
        are_plain_data(items)) {
        return join_fast(runtime, items, platen_bytes(separator), out);
    }
    bool markup =
        runtime->autoescape && (platen_is_markup(separator) || any_is_html(runtime, items));
    bool (*convert)(platen_runtime *, platen_value, platen_value *) =
        markup ? platen_to_markup : platen_to_string;
    if (!convert(runtime, separator, &separator)) {
        return false;
    }

    platen_string_builder joined = platen_begin_string(runtime, markup);
    for (size_t i = 0; i < items->count && !joined.text.failed; i++) {
        if (i > 0) {
            platen_append(&joined, separator);
        }
        platen_append(&joined, items->items[i]);
    }
    return platen_end_string(&joined, out);
}

static const platen_builtin rows[] = {
    {.name = "length", .apply = platen_apply_length, .input = PLATEN_TAKES_ITERABLE},
    {.name = "count", .apply = platen_apply_length, .input = PLATEN_TAKES_ITERABLE},
    {.name = "list",
     .apply = filter_list,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ALL},
    {.name = "items",
     .apply = filter_items,
     .input = PLATEN_TAKES_DICT,
     .shape = PLATEN_SHAPE_ITEMS},
    {.name = "first",
     .apply = filter_first,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ONE},
    {.name = "last",
     .apply = filter_last,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ONE},
    {.name = "random",
     .apply = filter_random,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ONE},
    {.name = "reverse",
     .apply = filter_reverse,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ALL},
    {.name = "batch",
     .apply = filter_batch,
     .parameters = {"linecount", "fill_with"},
     .required = 1,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ROWS},
    {.name = "slice",
     .apply = filter_slice,
     .parameters = {"slices", "fill_with"},
     .required = 1,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_ROWS},
    {.name = "sum",
     .apply = filter_sum,
     .parameters = {"attribute", "start"},
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_REDUCED},
    {.name = "join",
     .apply = filter_join,
     .parameters = {"d", "attribute"},
     .data_flow = PLATEN_KEEPS_SPANS,
     .input = PLATEN_TAKES_ITERABLE,
     .shape = PLATEN_SHAPE_REDUCED},
};

const platen_builtin_table platen_sequence_filters = {rows, PLATEN_COUNT(rows)};
