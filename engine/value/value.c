/* Type names, ranges and deep copies. */
#include "value/list.h"
#include "value/map.h"

_Static_assert(sizeof(platen_value) == 16, "a value must fit in two registers");

const char *platen_value_type_name(platen_value value)
{
    static const char *const names[PLATEN_TYPE_COUNT] = {[PLATEN_MISSING] = "nothing",
                                                         [PLATEN_UNDEFINED] = "undefined",
                                                         [PLATEN_NONE] = "none",
                                                         [PLATEN_BOOLEAN] = "boolean",
                                                         [PLATEN_INTEGER] = "integer",
                                                         [PLATEN_REAL] = "float",
                                                         [PLATEN_BIG_INTEGER] =
                                                             "integer beyond 64 bits",
                                                         [PLATEN_STRING] = "string",
                                                         [PLATEN_LIST] = "list",
                                                         [PLATEN_TUPLE] = "tuple",
                                                         [PLATEN_VIEW] = "dict view",
                                                         [PLATEN_RANGE] = "range",
                                                         [PLATEN_MAP] = "dict",
                                                         [PLATEN_NAMESPACE] = "namespace",
                                                         [PLATEN_BUILTIN] = "function"};
    return value.type == PLATEN_OBJECT ? value.as.object->class->name : names[value.type];
}

bool platen_range_new(platen_runtime *runtime, int64_t start, int64_t stop, int64_t step,
                      platen_value *out)
{
    uint64_t count = 0;
    if (step > 0 && start < stop) {
        count = ((uint64_t)stop - (uint64_t)start - 1) / (uint64_t)step + 1;
    } else if (step < 0 && start > stop) {
        count = ((uint64_t)start - (uint64_t)stop - 1) / (0 - (uint64_t)step) + 1;
    }
    if (count > INT64_MAX) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "this range has more items than a 64-bit integer can count");
    }
    platen_range *range = platen_allocate(runtime, sizeof *range);
    if (!range) {
        return false;
    }
    *range = (platen_range){start, stop, step, (int64_t)count};
    *out = (platen_value){.type = PLATEN_RANGE, .as.range = range};
    return true;
}

static bool copy_list(platen_runtime *runtime, platen_value *value)
{
    platen_list *list = platen_list_of(runtime, value->as.list->items, value->as.list->count);
    for (size_t i = 0; list && i < list->count; i++) {
        if (!platen_copy_deep(runtime, list->items[i], &list->items[i])) {
            return false;
        }
    }
    value->as.list = list;
    return list != NULL;
}

static bool copy_map(platen_runtime *runtime, platen_value *value)
{
    platen_map *map = platen_map_copy(runtime, value->as.map);
    for (size_t i = 0; map && i < map->count; i++) {
        if (!platen_copy_deep(runtime, map->members[i].value, &map->members[i].value)) {
            return false;
        }
    }
    value->as.map = map;
    return map != NULL;
}

bool platen_copy_deep(platen_runtime *runtime, platen_value value, platen_value *out)
{
    *out = value;
    if (value.type != PLATEN_LIST && value.type != PLATEN_MAP) {
        return true;
    }
    if (!platen_enter(runtime)) {
        return false;
    }
    bool copied = value.type == PLATEN_LIST ? copy_list(runtime, out) : copy_map(runtime, out);
    platen_leave(runtime);
    return copied;
}
