/* Messages whose placeholders are in braces: "Hi {name}", "Hi {{name}}" and ICU's MessageFormat. */
#ifndef PLATEN_LOCALE_MESSAGES_BRACES_H
#define PLATEN_LOCALE_MESSAGES_BRACES_H

#include "locale/locale.h"

/* The same message in gettext's form, ready for `format % values`. */
typedef struct platen_percent_message {
    platen_text format;
    platen_map *values;
    bool uses_keywords;        /* false if no placeholder names one of them */
    platen_text first_missing; /* a placeholder that names none; NULL bytes if there is none */
} platen_percent_message;

/* Chooses the branches of `message` and formats its numbers and dates. `language` is the one it
 * is written in, which decides its plural rules. */
bool platen_resolve_braces(platen_call *call, platen_text message, const platen_map *keywords,
                           const platen_locale_tag *language, platen_percent_message *out);

#endif
