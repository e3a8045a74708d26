/* Teruel's meaning. The Jinja parser reads the file, and lowering then puts these
 * helpers wherever Teruel's rules differ from Jinja2's. */
#ifndef PLATEN_SYNTAX_TERUEL_RULES_H
#define PLATEN_SYNTAX_TERUEL_RULES_H

#include "syntax/syntax.h"

bool platen_teruel_lower(platen_parse *parse, platen_node **statements);

/* Every helper and filter fails on a missing input. This one does nothing else. */
extern const platen_builtin platen_teruel_present;
/* Takes the key and the path's spelling. An absent key gives an undefined value. */
extern const platen_builtin platen_teruel_member;
extern const platen_builtin platen_teruel_printable;
extern const platen_builtin platen_teruel_array;
extern const platen_builtin platen_teruel_number;

extern const platen_builtin platen_teruel_condition;
extern const platen_builtin platen_teruel_is_true;
extern const platen_builtin platen_teruel_is_false;
extern const platen_builtin platen_teruel_is_not_false;

/* NULL where Jinja2's operator or filter serves. */
const platen_builtin *platen_teruel_operator(platen_operator op);
const platen_builtin *platen_teruel_filter(platen_text name);

/* ---- For the helpers and filters themselves ---- */

static inline bool platen_teruel_is_number(platen_value value)
{
    return value.type == PLATEN_INTEGER || value.type == PLATEN_REAL ||
           value.type == PLATEN_BIG_INTEGER;
}

bool platen_teruel_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out);
/* The same for values that are equal. */
bool platen_teruel_hash(platen_runtime *runtime, platen_value value, uint64_t *out);

#endif
