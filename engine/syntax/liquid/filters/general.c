/* Finding a filter by its name, and the filters that take any value. */
#include "locale/messages/gettext.h"
#include "syntax/liquid/filters/filters.h"
#include "value/access.h"
#include "value/json/json.h"

static bool filter_default(platen_call *call, platen_value input, platen_value *out)
{
    bool allows_false =
        platen_liquid_is_true(platen_liquid_keyword(call, 1, PLATEN_TEXT("allow_false")));
    bool is_given = allows_false ? !platen_liquid_is_nil(input) : platen_liquid_is_true(input);
    *out = is_given && !platen_liquid_is_empty(input)
               ? input
               : platen_argument_or(call, 0, PLATEN_OWN_STRING(""));
    return true;
}

static bool filter_size(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    platen_liquid_size_of(input, out);
    *out = platen_is_missing(*out) ? platen_integer(0) : *out;
    return true;
}

static bool as_json_value(platen_runtime *runtime, platen_value *value)
{
    if (value->type == PLATEN_RANGE) {
        *value = platen_list_value(platen_collect(runtime, *value));
        return value->as.list != NULL;
    }
    if (value->type == PLATEN_STRING) {
        platen_text text = PLATEN_TEXT("");
        bool read = platen_liquid_plain_text(runtime, *value, &text);
        *value = platen_string(text);
        return read;
    }
    *value = platen_liquid_is_nil(*value) ? platen_none() : *value;
    return true;
}

/* Where the file escapes, the result is one value in a script or an attribute, like `tojson`. */
static bool filter_json(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_json_style style = {.html_safe = runtime->autoescape,
                               .add_real = platen_liquid_add_real};
    if (call->count > 0) {
        platen_value indent;
        if (!platen_indentation(call, call->arguments[0], &indent)) {
            return false;
        }
        style.indent = platen_bytes(indent);
        style.spaced = true;
    }
    platen_buffer json = platen_buffer_in(runtime->arena);
    return as_json_value(runtime, &input) && platen_json_write(runtime, &json, input, &style) &&
           platen_finish_string(runtime, &json,
                                runtime->autoescape ? PLATEN_MARKUP | PLATEN_JSON : 0, out);
}

static bool filter_translate(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value keywords = platen_argument(call, 0);
    platen_text id;
    if (!platen_is_missing(keywords) && keywords.type != PLATEN_MAP) {
        return platen_fail(runtime, "'%s' takes values by name, as in %s: count: 2",
                           call->builtin->name, call->builtin->name);
    }
    if (!platen_liquid_plain_text(runtime, input, &id)) {
        return false;
    }
    platen_value message = platen_string_with(id, input.flags & PLATEN_TRUSTED);
    return platen_translate(call, message, keywords.type == PLATEN_MAP ? keywords.as.map : NULL,
                            out);
}

static bool filter_pluralize(platen_call *call, platen_value input, platen_value *out)
{
    platen_value count;
    if (!platen_liquid_to_number(call->runtime, input, &count)) {
        return false;
    }
    *out = call->arguments[platen_number_as_real(count) != 1];
    return true;
}

const platen_builtin platen_liquid_default = {.name = "default",
                                              .apply = filter_default,
                                              .parameters = {"value", "options"},
                                              .shape = PLATEN_SHAPE_EITHER,
                                              .data_flow = PLATEN_KEEPS_SPANS};

static const platen_builtin general_rows[] = {
    {.name = "size", .apply = filter_size, .shape = PLATEN_SHAPE_LENIENT},
    {.name = "json", .apply = filter_json, .parameters = {"indent"}, .shape = PLATEN_SHAPE_LENIENT},
    {.name = "t",
     .apply = filter_translate,
     .parameters = {"values"},
     .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "translate",
     .apply = filter_translate,
     .parameters = {"values"},
     .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "pluralize",
     .apply = filter_pluralize,
     .parameters = {"singular", "plural"},
     .required = 2},
};

static const platen_builtin_table *const tables[] = {
    &(const platen_builtin_table){&platen_liquid_default, 1},
    &(const platen_builtin_table){general_rows, PLATEN_COUNT(general_rows)},
    &platen_liquid_array_filters,
    &platen_liquid_date_filters,
    &platen_liquid_encoding_filters,
    &platen_liquid_html_filters,
    &platen_liquid_math_filters,
    &platen_liquid_money_filters,
    &platen_liquid_string_filters,
};

static const platen_builtin *find_in(const platen_builtin_table *table, platen_text name)
{
    for (size_t i = 0; i < table->count; i++) {
        if (platen_text_is(name, table->rows[i].name)) {
            return &table->rows[i];
        }
    }
    return NULL;
}

const platen_builtin *platen_liquid_filter(platen_text name)
{
    const platen_builtin *found = NULL;
    for (size_t i = 0; !found && i < PLATEN_COUNT(tables); i++) {
        found = find_in(tables[i], name);
    }
    return found;
}

void platen_liquid_offer_filters(platen_suggestion *suggestion)
{
    for (size_t i = 0; i < PLATEN_COUNT(tables); i++) {
        for (size_t j = 0; j < tables[i]->count; j++) {
            platen_suggestion_offer(suggestion, platen_text_of(tables[i]->rows[j].name));
        }
    }
}

bool platen_liquid_filter_expects_absence(const platen_builtin *filter)
{
    return filter->shape == PLATEN_SHAPE_EITHER || filter->shape == PLATEN_SHAPE_LENIENT;
}

bool platen_liquid_filter_needs_shop(const platen_builtin *filter)
{
    return find_in(&platen_liquid_money_filters, platen_text_of(filter->name)) != NULL;
}
