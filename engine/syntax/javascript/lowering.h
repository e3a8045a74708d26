/* The nodes that Handlebars and Mustache both build, and the built-in rows behind them.
 * As in common/nodes.h, each passes a NULL expression through. */
#ifndef PLATEN_SYNTAX_JAVASCRIPT_LOWERING_H
#define PLATEN_SYNTAX_JAVASCRIPT_LOWERING_H

#include "syntax/common/scopes.h"
#include "syntax/javascript/values.h"

/* The name under which a layout finds the page that it wraps, which `@content` stands for. */
#define PLATEN_JS_PAGE_CONTENT PLATEN_TEXT("content_for_layout")

/* Prints `value`. `spelling` names it in warnings. A `raw` value is vouched for, as by `safe`. */
platen_node *platen_js_print(platen_parse *parse, platen_node *value, platen_text spelling,
                             bool raw);

/* String(value), as for a partial's name. */
platen_node *platen_js_text(platen_parse *parse, platen_node *value);

/* owner[key], or an undefined value that reports `spelling`. */
platen_node *platen_js_member(platen_parse *parse, platen_node *owner, platen_text key,
                              platen_text spelling);

/* A boolean or the like: platen_js_has_content() of `value`. */
platen_node *platen_js_truth(platen_parse *parse, platen_node *value);

/* `value` if it is there, else the global `name`. The languages have no globals of their own, so
 * this is how `platen.locale` is found in any context. */
platen_node *platen_js_or_global(platen_parse *parse, platen_node *value, platen_text name);

/* Whether `source` has Jinja's statements or comments, and no tag that only these languages have.
 */
bool platen_js_looks_like_jinja(platen_text source);

#endif
