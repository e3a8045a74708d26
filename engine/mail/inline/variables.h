/* Custom properties: their values at the element being styled, and var(). */
#ifndef PLATEN_MAIL_INLINE_VARIABLES_H
#define PLATEN_MAIL_INLINE_VARIABLES_H

#include "mail/css/declarations.h"

/* One element's value for one custom property, and through it a list of its others. */
typedef struct platen_binding platen_binding;

typedef struct platen_variables {
    platen_runtime *runtime;
    const platen_mail_table *registered; /* by @property, and left to the mail client */
    platen_mail_table by_name;
} platen_variables;

/* Call for an element's custom properties from the highest rank down. The bindings take
 * effect at once. A `conditional` one only marks the value as changeable. */
bool platen_variables_define(platen_variables *variables, const platen_css_declaration *declaration,
                             bool conditional, platen_binding **bindings);
/* Call when all are defined. */
bool platen_variables_resolve(platen_variables *variables, platen_binding *bindings);

/* Puts the bindings in effect again, for an element with the same outer ones. */
bool platen_variables_enter(platen_variables *variables, platen_binding *bindings);
void platen_variables_leave(const platen_binding *bindings);

typedef struct platen_substitution {
    platen_text value; /* without var(); empty if it cannot be worked out */
    /* If a rule in the head can change the value, the same with those var() left in
     * and their present values as fallbacks. Otherwise empty. */
    platen_text changeable;
} platen_substitution;

bool platen_variables_substitute(platen_variables *variables, platen_text value,
                                 platen_substitution *result);

#endif
