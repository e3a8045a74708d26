/* What loops go through, and what they, counters and cycles keep track of. */
#include "syntax/liquid/rules.h"
#include "value/access.h"

/* ---- Collections ---- */

static bool read_bound(platen_runtime *runtime, platen_value bound, int64_t *out)
{
    if (platen_liquid_is_nil(bound) || bound.type == PLATEN_STRING) {
        return platen_liquid_check_strict(runtime, bound) &&
               platen_liquid_to_number(runtime, bound, &bound) &&
               platen_liquid_whole_part(runtime, bound, out);
    }
    return platen_liquid_to_integer(runtime, "a range", bound, out);
}

static bool make_range(platen_call *call, platen_value input, platen_value *out)
{
    int64_t first;
    int64_t last;
    if (!read_bound(call->runtime, input, &first) ||
        !read_bound(call->runtime, call->arguments[0], &last)) {
        return false;
    }
    return last < INT64_MAX ? platen_range_new(call->runtime, first, last + 1, 1, out)
                            : platen_fail(call->runtime, "the range ends at too large a number");
}

/* A hash gives its pairs, and a string that is not empty gives itself. */
static bool elements_of(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    if (platen_liquid_is_list(input) || input.type == PLATEN_RANGE) {
        return true;
    }
    if (input.type == PLATEN_MAP) {
        return platen_map_view(call->runtime, input.as.map, PLATEN_VIEW_ITEMS, out);
    }
    bool is_item = input.type == PLATEN_STRING && input.length > 0;
    *out = platen_list_value(platen_list_of(call->runtime, &input, is_item));
    return out->as.list && platen_liquid_check_strict(call->runtime, input);
}

static int64_t count_of(platen_value elements)
{
    return elements.type == PLATEN_RANGE ? elements.as.range->count : elements.as.list->count;
}

static int64_t clamp(int64_t number, int64_t least, int64_t most)
{
    return number < least ? least : number > most ? most : number;
}

static int64_t saturating_sum(int64_t a, int64_t b)
{
    int64_t sum;
    return !__builtin_add_overflow(a, b, &sum) ? sum : a < 0 ? INT64_MIN : INT64_MAX;
}

static bool cut_range(platen_runtime *runtime, const platen_range *whole, int64_t start,
                      int64_t count, bool is_reversed, platen_value *out)
{
    platen_range *part = platen_allocate(runtime, sizeof *part);
    if (part) {
        part->start = platen_range_at(whole, is_reversed ? start + count - 1 : start);
        part->step = is_reversed ? -whole->step : whole->step;
        part->count = count;
        part->stop = platen_range_at(part, count);
    }
    *out = (platen_value){.type = PLATEN_RANGE, .as.range = part};
    return part != NULL;
}

static bool make_segment(platen_call *call, platen_value input, platen_value *out)
{
    platen_value offset = call->arguments[0];
    platen_value limit = call->arguments[1];
    bool is_reversed = platen_liquid_is_true(platen_argument(call, 2));
    int64_t from = offset.type == PLATEN_INTEGER ? offset.as.integer : 0;
    int64_t most = INT64_MAX;
    if ((!platen_liquid_is_nil(limit) &&
         !platen_liquid_to_integer(call->runtime, "'limit'", limit, &most)) ||
        !elements_of(call, input, out)) {
        return false;
    }
    if (input.type == PLATEN_STRING) {
        return true;
    }
    int64_t start = clamp(from, 0, count_of(*out));
    int64_t count = clamp(saturating_sum(from, most), start, count_of(*out)) - start;
    if (out->type == PLATEN_RANGE) {
        return cut_range(call->runtime, out->as.range, start, count, is_reversed, out);
    }
    const platen_value *items = out->as.list->items;
    platen_list *part = platen_list_new(call->runtime, (size_t)count);
    for (int64_t i = 0; part && i < count; i++) {
        part->items[part->count++] = items[start + (is_reversed ? count - 1 - i : i)];
    }
    *out = platen_list_value(part);
    return part != NULL;
}

static bool find_segment_end(platen_call *call, platen_value segment, platen_value *out)
{
    *out = platen_integer(saturating_sum(call->arguments[0].as.integer, count_of(segment)));
    return true;
}

static bool read_loop_offset(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_integer(0);
    return platen_liquid_is_nil(input) ||
           platen_liquid_to_integer(call->runtime, "'offset'", input, &out->as.integer);
}

static bool read_table_option(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_integer(0);
    if (input.type == PLATEN_BOOLEAN ||
        (input.type > PLATEN_STRING && !platen_liquid_is_nil(input))) {
        return platen_fail_type(call->runtime, "an option of 'tablerow'", "a number", input);
    }
    return platen_liquid_to_number(call->runtime, input, &input) &&
           platen_liquid_whole_part(call->runtime, input, &out->as.integer);
}

static bool add_flattened(platen_runtime *runtime, platen_list *all, const platen_list *items)
{
    if (!platen_charge(runtime, 1 + (size_t)items->count) || !platen_enter(runtime)) {
        return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < items->count; i++) {
        platen_value item = items->items[i];
        ok = platen_liquid_is_list(item) ? add_flattened(runtime, all, item.as.list)
                                         : platen_list_append(runtime, all, item);
    }
    platen_leave(runtime);
    return ok;
}

platen_list *platen_liquid_flatten(platen_runtime *runtime, platen_value value)
{
    if (value.type == PLATEN_RANGE) {
        return platen_collect(runtime, value);
    }
    if (!platen_liquid_is_list(value)) {
        return platen_list_of(runtime, &value, !platen_liquid_is_nil(value));
    }
    platen_list *all = platen_list_new(runtime, value.as.list->count);
    return all && add_flattened(runtime, all, value.as.list) ? all : NULL;
}

/* ---- forloop and tablerowloop ---- */

#define MEMBER(name, value) ((platen_member){platen_string(PLATEN_TEXT(name)), (value)})

/* The members that both hashes have, and then `more`. */
static bool make_loop_hash(platen_call *call, int64_t index, const platen_member *more,
                           size_t more_count, platen_value *out)
{
    int64_t length = call->arguments[0].as.integer;
    const platen_member counts[] = {
        MEMBER("index", platen_integer(index + 1)),
        MEMBER("index0", platen_integer(index)),
        MEMBER("first", platen_boolean(index == 0)),
        MEMBER("last", platen_boolean(index == length - 1)),
        MEMBER("length", platen_integer(length)),
        MEMBER("rindex", platen_integer(length - index)),
        MEMBER("rindex0", platen_integer(length - index - 1)),
    };
    platen_map *hash = platen_map_new(call->runtime, PLATEN_COUNT(counts) + more_count);
    if (hash) {
        memcpy(hash->members, counts, sizeof counts);
        memcpy(hash->members + PLATEN_COUNT(counts), more, more_count * sizeof *more);
        hash->count = (uint32_t)(PLATEN_COUNT(counts) + more_count);
    }
    *out = platen_map_value(hash);
    return hash != NULL;
}

static bool make_forloop(platen_call *call, platen_value index, platen_value *out)
{
    platen_value parent = platen_argument(call, 2);
    const platen_member more[] = {
        MEMBER("name", call->arguments[1]),
        MEMBER("parentloop", parent.type == PLATEN_MAP ? parent : platen_none()),
    };
    return make_loop_hash(call, index.as.integer, more, PLATEN_COUNT(more), out);
}

static bool make_tablerowloop(platen_call *call, platen_value input, platen_value *out)
{
    int64_t index = input.as.integer;
    platen_value given = call->arguments[1];
    int64_t columns = (given.type == PLATEN_INTEGER ? given : call->arguments[0]).as.integer;
    int64_t column = columns > 0 ? index % columns : index;
    const platen_member more[] = {
        MEMBER("row", platen_integer(columns > 0 ? index / columns + 1 : 1)),
        MEMBER("col", platen_integer(column + 1)),
        MEMBER("col0", platen_integer(column)),
        MEMBER("col_first", platen_boolean(column == 0)),
        MEMBER("col_last", platen_boolean(column + 1 == columns)),
    };
    return make_loop_hash(call, index, more, PLATEN_COUNT(more), out);
}

static bool make_cell_tags(platen_call *call, platen_value hash, platen_value *out)
{
    long long row = platen_map_find(hash.as.map, PLATEN_TEXT("row"))->as.integer;
    long long column = platen_map_find(hash.as.map, PLATEN_TEXT("col"))->as.integer;
    platen_buffer tags = platen_buffer_in(call->runtime->arena);
    if (row > 1 && column == 1) {
        platen_buffer_add_format(&tags, "</tr>\n<tr class=\"row%lld\">", row);
    }
    platen_buffer_add_format(&tags, "<td class=\"col%lld\">", column);
    return platen_finish_string(call->runtime, &tags, PLATEN_MARKUP | PLATEN_TRUSTED, out);
}

/* ---- Counters and cycles ---- */

static bool count_on(platen_call *call, platen_value counter, platen_value *out)
{
    int64_t count = counter.type == PLATEN_INTEGER ? counter.as.integer : 0;
    *out = platen_integer(saturating_sum(count, call->arguments[0].as.integer));
    return true;
}

static bool keep_positions(platen_call *call, platen_value positions, platen_value *out)
{
    *out = positions.type == PLATEN_MAP ? positions
                                        : platen_map_value(platen_map_new(call->runtime, 0));
    return out->as.map != NULL;
}

static bool next_in_cycle(platen_call *call, platen_value positions, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value group = call->arguments[0];
    if (group.type != PLATEN_STRING) {
        /* The mark keeps the group 1 apart from the group "1". */
        platen_buffer key = platen_buffer_in(runtime->arena);
        platen_buffer_add_byte(&key, '\1');
        if (!platen_liquid_add_inspected(runtime, &key, group) ||
            !platen_finish_string(runtime, &key, 0, &group)) {
            return false;
        }
    }
    const platen_value *known = platen_map_find(positions.as.map, platen_bytes(group));
    size_t position = known && known->type == PLATEN_INTEGER ? (size_t)known->as.integer : 0;
    size_t count = call->count - 1;
    *out = position < count ? call->arguments[1 + position] : platen_none();
    position = position < count - 1 ? position + 1 : 0;
    return platen_map_set(runtime, positions.as.map, group, platen_integer((int64_t)position));
}

/* ---- include and render ---- */

static bool test_array(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(platen_liquid_is_list(input));
    return true;
}

static bool test_collection(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(platen_liquid_is_list(input) || input.type == PLATEN_RANGE ||
                          input.type == PLATEN_MAP);
    return true;
}

platen_text platen_liquid_base_name(platen_text file)
{
    size_t slash = platen_text_find_last_byte(file, '/');
    return slash == PLATEN_NOT_FOUND ? file : platen_text_from(file, slash + 1);
}

static bool name_partial(platen_call *call, platen_value file, platen_value *out)
{
    if (file.type != PLATEN_STRING) {
        return platen_fail_type(call->runtime, "a template's name", "a string", file);
    }
    *out = platen_string(platen_liquid_base_name(platen_bytes(file)));
    return true;
}

static bool refuse_include(platen_call *call, platen_value is_rendered, platen_value *out)
{
    *out = is_rendered;
    return !platen_liquid_is_true(is_rendered) ||
           platen_fail(call->runtime,
                       "a file that 'render' has called cannot use 'include'; use 'render' again");
}

const platen_builtin platen_liquid_range = {
    .name = "range", .apply = make_range, .parameters = {"last"}};
const platen_builtin platen_liquid_elements = {.name = "for",
                                               .apply = elements_of,
                                               .shape = PLATEN_SHAPE_ELEMENTS,
                                               .passes = PLATEN_TYPE_BIT(PLATEN_LIST)};
const platen_builtin platen_liquid_segment = {.name = "segment",
                                              .apply = make_segment,
                                              .parameters = {"offset", "limit", "reversed"},
                                              .shape = PLATEN_SHAPE_SUBSET};
const platen_builtin platen_liquid_segment_end = {
    .name = "segment_end", .apply = find_segment_end, .parameters = {"offset"}};
const platen_builtin platen_liquid_loop_offset = {
    .name = "offset", .apply = read_loop_offset, .shape = PLATEN_SHAPE_LENIENT};
const platen_builtin platen_liquid_table_option = {.name = "tablerow", .apply = read_table_option};
const platen_builtin platen_liquid_forloop = {
    .name = "forloop", .apply = make_forloop, .parameters = {"length", "name", "parent"}};
const platen_builtin platen_liquid_tablerowloop = {
    .name = "tablerowloop", .apply = make_tablerowloop, .parameters = {"length", "columns"}};
const platen_builtin platen_liquid_cell_tags = {.name = "cell_tags", .apply = make_cell_tags};
const platen_builtin platen_liquid_count = {
    .name = "count", .apply = count_on, .parameters = {"step"}};
const platen_builtin platen_liquid_cycles = {
    .name = "cycles", .apply = keep_positions, .passes = PLATEN_TYPE_BIT(PLATEN_MAP)};
const platen_builtin platen_liquid_cycle = {.name = "cycle",
                                            .apply = next_in_cycle,
                                            .required = 2,
                                            .variadic = true,
                                            .shape = PLATEN_SHAPE_LENIENT};
const platen_builtin platen_liquid_is_array = {.name = "is_array", .apply = test_array};
const platen_builtin platen_liquid_is_collection = {.name = "is_collection",
                                                    .apply = test_collection};
const platen_builtin platen_liquid_partial_name = {.name = "partial_name", .apply = name_partial};
const platen_builtin platen_liquid_refuse_include = {.name = "include", .apply = refuse_include};
