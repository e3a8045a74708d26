/* Translating a message, for the `t` of the syntaxes that have one. */
#ifndef PLATEN_LOCALE_MESSAGES_GETTEXT_H
#define PLATEN_LOCALE_MESSAGES_GETTEXT_H

#include "locale/locale.h"

/* As Jinja's `_(id, **keywords)`. `keywords` may be NULL. An `id` that is the author's text
 * (PLATEN_TRUSTED) may hold markup, as translations may. An error names the built-in of `call`. */
bool platen_translate(platen_call *call, platen_value id, const platen_map *keywords,
                      platen_value *out);

#endif
