/* Node builders for the front ends whose rules live in helpers.
 *
 * Each passes a NULL expression through, so calls can nest and be checked once.
 * A body may be NULL, for no statements. */
#ifndef PLATEN_SYNTAX_COMMON_NODES_H
#define PLATEN_SYNTAX_COMMON_NODES_H

#include "syntax/common/values.h"
#include "syntax/syntax.h"

/* The front end's own variable `prefix` + `name`; NULL bytes on failure. */
platen_text platen_own_variable(platen_parse *parse, const char *prefix, platen_text name);

/* `helper` applied to `subject`, with `count` texts as arguments. */
platen_node *platen_node_apply_texts(platen_parse *parse, const platen_builtin *helper,
                                     platen_node *subject, const platen_text *texts, size_t count);
/* A registered filter, which is looked up when the node is compiled. */
platen_node *platen_node_filter_named(platen_parse *parse, platen_text name, platen_node *subject,
                                      platen_node *operands);
platen_node *platen_node_negated(platen_parse *parse, platen_node *subject);
platen_node *platen_node_either(platen_parse *parse, platen_node *test, platen_node *chosen,
                                platen_node *otherwise);

platen_node *platen_node_assignment(platen_parse *parse, platen_text name, platen_node *value);
/* An IF with one branch. */
platen_node *platen_node_if_else(platen_parse *parse, platen_node *test, platen_node *body,
                                 platen_node *otherwise);
/* A FOR without `loop`. */
platen_node *platen_node_for_each(platen_parse *parse, platen_text name, platen_node *items,
                                  platen_node *body);

#endif
