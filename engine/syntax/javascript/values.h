/* JavaScript's rules for values, by which Handlebars and Mustache test, print and compare. */
#ifndef PLATEN_SYNTAX_JAVASCRIPT_VALUES_H
#define PLATEN_SYNTAX_JAVASCRIPT_VALUES_H

#include "value/call.h"

/* What \s matches in a regular expression. */
bool platen_js_is_space(uint32_t c);
/* The offset of the first character from `at` on that is not such a space. */
size_t platen_js_skip_spaces(platen_text text, size_t at);
/* The offset at which the spaces that end `text` begin. */
size_t platen_js_trailing_spaces(platen_text text);

static inline bool platen_js_is_nullish(platen_value value)
{
    return value.type <= PLATEN_NONE;
}

/* A list, or what a filter has made in place of one. It has `as.list`. */
static inline bool platen_js_is_array(platen_value value)
{
    return value.type >= PLATEN_LIST && value.type <= PLATEN_VIEW;
}

/* Boolean(value) */
bool platen_js_is_truthy(platen_value value);
/* The truth that both languages test: as above, but an empty array is false. */
bool platen_js_has_content(platen_value value);

/* String(value). A string comes back as it is. An integer keeps all its digits, where
 * JavaScript would round one beyond 2^53. */
bool platen_js_to_string(platen_runtime *runtime, platen_value value, platen_value *out);
/* Number(value) for a value that is no array or object; NaN if it spells no number. */
double platen_js_to_number(platen_value value);

/* Whether `key` spells an array index, which has no sign and no leading zeros. */
bool platen_js_is_index(platen_text key, uint32_t *out);
/* owner[key] among its own properties; missing if there is none. */
bool platen_js_property(platen_runtime *runtime, platen_value owner, platen_text key,
                        platen_value *out);
/* `map` in the order of Object.keys(): indexes first, ascending. NULL on failure. */
const platen_map *platen_js_ordered(platen_runtime *runtime, const platen_map *map);

/* === and == */
bool platen_js_strictly_equal(platen_value a, platen_value b);
bool platen_js_loosely_equal(platen_runtime *runtime, platen_value a, platen_value b, bool *out);
/* The difference that < and > go by: negative, zero, positive, or NaN if they have no order. */
bool platen_js_order(platen_runtime *runtime, platen_value a, platen_value b, double *out);

#endif
