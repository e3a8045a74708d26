/* Liquid's filters, in tables by subject. A filter's keywords reach it as one more argument,
 * a hash, as they do in Ruby. */
#ifndef PLATEN_SYNTAX_LIQUID_FILTERS_FILTERS_H
#define PLATEN_SYNTAX_LIQUID_FILTERS_FILTERS_H

#include "builtins/support.h"
#include "syntax/liquid/rules.h"

/* NULL if Liquid has none of that name. */
const platen_builtin *platen_liquid_filter(platen_text name);
void platen_liquid_offer_filters(platen_suggestion *suggestion);

/* Whether nil and missing input are what the filter is for. */
bool platen_liquid_filter_expects_absence(const platen_builtin *filter);
/* Whether the variable `shop` is to be its first argument. */
bool platen_liquid_filter_needs_shop(const platen_builtin *filter);

extern const platen_builtin_table platen_liquid_array_filters;
extern const platen_builtin_table platen_liquid_date_filters;
extern const platen_builtin_table platen_liquid_encoding_filters;
extern const platen_builtin_table platen_liquid_html_filters;
extern const platen_builtin_table platen_liquid_math_filters;
extern const platen_builtin_table platen_liquid_money_filters;
extern const platen_builtin_table platen_liquid_string_filters;

/* The keyword `name`, if the argument at `index` is the hash of keywords; else missing. */
static inline platen_value platen_liquid_keyword(const platen_call *call, size_t index,
                                                 platen_text name)
{
    platen_value hash = platen_argument(call, index);
    const platen_value *found = hash.type == PLATEN_MAP ? platen_map_find(hash.as.map, name) : NULL;
    return found ? *found : platen_missing();
}

/* For text that was taken from HTML and may hold entities. Where the file escapes, the result
 * is markup in which those stay as they are. */
bool platen_liquid_keep_entities(platen_runtime *runtime, platen_text text, platen_value *out);

#endif
