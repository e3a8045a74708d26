/* Which tables of methods each type has. */
#include "builtins/methods/methods.h"

#include "builtins/builtins.h"
#include "value/format/spec.h"

const char platen_from_the_end = 0;

static const struct {
    platen_type owner;
    const platen_builtin_table *table;
} tables[] = {
    {PLATEN_STRING, &platen_case_methods},      {PLATEN_STRING, &platen_search_methods},
    {PLATEN_STRING, &platen_split_methods},     {PLATEN_STRING, &platen_edit_methods},
    {PLATEN_STRING, &platen_translate_methods}, {PLATEN_STRING, &platen_format_methods},
    {PLATEN_STRING, &platen_encode_methods},    {PLATEN_STRING, &platen_markup_methods},
    {PLATEN_LIST, &platen_sequence_methods},    {PLATEN_LIST, &platen_list_methods},
    {PLATEN_TUPLE, &platen_sequence_methods},   {PLATEN_RANGE, &platen_range_methods},
    {PLATEN_MAP, &platen_dict_methods},         {PLATEN_VIEW, &platen_view_methods},
    {PLATEN_BOOLEAN, &platen_number_methods},   {PLATEN_BOOLEAN, &platen_integer_methods},
    {PLATEN_INTEGER, &platen_number_methods},   {PLATEN_INTEGER, &platen_integer_methods},
    {PLATEN_REAL, &platen_number_methods},      {PLATEN_REAL, &platen_float_methods},
};

bool platen_register_methods(platen_runtime *runtime, platen_registry *registry)
{
    for (size_t i = 0; i < PLATEN_COUNT(tables); i++) {
        if (!platen_registry_add(runtime, &registry->methods[tables[i].owner], *tables[i].table)) {
            return false;
        }
    }
    return true;
}

bool platen_fail_not_found(platen_call *call, platen_value value)
{
    if (value.type == PLATEN_UNDEFINED) {
        return platen_fail_undefined(call->runtime, value);
    }
    platen_value repr;
    return platen_format_convert(call->runtime, value, 'r', &repr) &&
           platen_fail(call->runtime, "%s did not find %.*s", call->builtin->name,
                       PLATEN_SHOW(platen_bytes(repr)));
}
