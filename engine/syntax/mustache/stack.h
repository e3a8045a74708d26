/* Mustache's stack of contexts, as built-in rows. Its bottom is the request's context itself.
 * Each comment gives the input and then the arguments. */
#ifndef PLATEN_SYNTAX_MUSTACHE_STACK_H
#define PLATEN_SYNTAX_MUSTACHE_STACK_H

#include "value/call.h"

/* value, stack: the contexts that a section is rendered in, which may be none. */
extern const platen_builtin platen_mustache_section_items;
/* context, stack: the stack with that on top. */
extern const platen_builtin platen_mustache_push;
/* stack: its top. */
extern const platen_builtin platen_mustache_top;
/* stack, name, spelling: the value in the topmost context that has the name. */
extern const platen_builtin platen_mustache_find;

#endif
