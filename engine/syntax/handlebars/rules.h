/* The built-in rows that Handlebars' blocks, paths and partials are lowered to. Each comment
 * gives the input and then the arguments. */
#ifndef PLATEN_SYNTAX_HANDLEBARS_RULES_H
#define PLATEN_SYNTAX_HANDLEBARS_RULES_H

#include "value/call.h"

/* loops.c */

/* value: what #each goes through. */
extern const platen_builtin platen_hbs_each_items;
/* value, context: the contexts that a plain section is rendered in, which may be none. */
extern const platen_builtin platen_hbs_section_items;
/* value, outer frame: the frame that holds @index and the like for a loop over the value. */
extern const platen_builtin platen_hbs_each_frame;
extern const platen_builtin platen_hbs_section_frame;
/* frame: moves it to the next item. */
extern const platen_builtin platen_hbs_advance;
/* frame, a platen_hbs_variable, how many frames to go up, spelling: the variable's value. */
extern const platen_builtin platen_hbs_loop_variable;

typedef enum platen_hbs_variable {
    PLATEN_HBS_INDEX,
    PLATEN_HBS_KEY,
    PLATEN_HBS_FIRST,
    PLATEN_HBS_LAST,
    PLATEN_HBS_OWN_KEY /* a second block parameter, which no outer frame supplies */
} platen_hbs_variable;

/* rules.c */

/* value, includeZero: as platen_js_has_content(), but 0 counts if includeZero is truthy. */
extern const platen_builtin platen_hbs_truth_with_zero;
/* The context that `../` means if every block has changed it, then how many levels to go up,
 * then all contexts from the innermost on: the context that it does mean. */
extern const platen_builtin platen_hbs_outer_context;
/* value, map: an object with the members of both. The map's win. */
extern const platen_builtin platen_hbs_overlay;
/* map or null, name: the inline partial of that name, or null. */
extern const platen_builtin platen_hbs_find_inline;
/* text, indent: the text with each line indented. */
extern const platen_builtin platen_hbs_indent;
/* value, spelling: undefined for a null, which Jinja's filters would take for the text "None". */
extern const platen_builtin platen_hbs_filter_input;
/* value: the boolean or number that it spells, if it does. A macro can only give text, and
 * "False" must not pass for true in a subexpression. */
extern const platen_builtin platen_hbs_macro_result;
/* message: fails with it. The first is a mistake that `check` reports, the second is not. */
extern const platen_builtin platen_hbs_fault;
extern const platen_builtin platen_hbs_failure;
/* message: a mistake too, but in a render it only warns, and gives a missing value. */
extern const platen_builtin platen_hbs_missing_helper;

/* helpers.c */

/* The helper of that name that platen has for Handlebars alone, or NULL. Its first argument is
 * its input. */
const platen_builtin *platen_hbs_find_helper(platen_text name);
/* Whether it may open a block, whose body is rendered if its result is true. */
bool platen_hbs_is_condition(const platen_builtin *helper);
void platen_hbs_offer_helpers(platen_suggestion *suggestion);
/* owner, key, spelling */
extern const platen_builtin platen_hbs_lookup;

/* dates.c */

bool platen_hbs_format_date(platen_call *call, platen_value input, platen_value *out);

#endif
