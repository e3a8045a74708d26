/* Node builders for front ends that keep their state in variables, scopes and macros of their
 * own. As in nodes.h, each passes a NULL node through, and a name with NULL bytes too. */
#ifndef PLATEN_SYNTAX_COMMON_SCOPES_H
#define PLATEN_SYNTAX_COMMON_SCOPES_H

#include "syntax/common/nodes.h"

/* The front end's own variable `prefix` + `number`; NULL bytes on failure. */
platen_text platen_numbered_variable(platen_parse *parse, const char *prefix, unsigned number);
/* The variable `name` as an including template has set it, or else `fallback`. */
platen_node *platen_node_inherited(platen_parse *parse, platen_text name, platen_node *fallback);
/* A statement that sets the file's own variable `name` to that. */
platen_node *platen_node_inherit(platen_parse *parse, platen_text name, platen_node *fallback);

/* `body` in a scope of its own, and the same with one variable set. */
platen_node *platen_node_scope(platen_parse *parse, platen_node *body);
platen_node *platen_node_with(platen_parse *parse, platen_text name, platen_node *value,
                              platen_node *body);
/* A MACRO that has no body yet. */
platen_node *platen_node_macro(platen_parse *parse, platen_text name, const platen_text *parameters,
                               size_t count, size_t offset);

platen_node *platen_node_call(platen_parse *parse, platen_node *callee,
                              platen_node *const *arguments, size_t count);
platen_node *platen_node_apply_all(platen_parse *parse, const platen_builtin *helper,
                                   platen_node *subject, platen_node *const *arguments,
                                   size_t count);
platen_node *platen_node_keyword(platen_parse *parse, platen_text name, platen_node *value);
/* `members` lists keys and values in turn, at least one of each. */
platen_node *platen_node_map(platen_parse *parse, platen_node *members);

#endif
