/* Turns a setting's value, as a user writes it, into a member of struct settings. */
#ifndef SERVER_SETTINGS_VALUES_H
#define SERVER_SETTINGS_VALUES_H

#include "settings/table.h"

/* Copies what it keeps. `source` tells where the value was written, for the message:
 * "--threads", "PLATEN_THREADS". */
bool setting_assign(struct settings *settings, const setting *row, const char *text,
                    const char *source, settings_error *error);

/* Reads true, yes, on or 1 and their opposites, in any letter case. */
bool setting_parse_boolean(const char *text, bool *out);

bool setting_holds_text(const setting *row);
bool setting_may_be_empty(const setting *row);

/* Returns false, for the caller to pass on. */
bool settings_fail(settings_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
