/* Filling in platen_error. Inside the engine a function reports failure by
 * returning false (or NULL) with the error set, and `error` is never NULL. */
#ifndef PLATEN_CORE_ERROR_H
#define PLATEN_CORE_ERROR_H

#include <stdarg.h>

#include "core/text.h"

/* A file's decoded text. */
typedef struct platen_source {
    const char *name;
    platen_text text;
} platen_source;

/* Line and column are worked out from the offset only when an error needs them. */
typedef struct platen_location {
    const platen_source *source;
    uint32_t offset;
} platen_location;

/* Starts a new error with no location. */
void platen_error_vset(platen_error *error, platen_status status, const char *format,
                       va_list arguments) __attribute__((format(printf, 3, 0)));
/* The same. Returns false, for `return platen_error_set(...)`. */
bool platen_error_set(platen_error *error, platen_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool platen_error_out_of_memory(platen_error *error);

/* Adds "; did you mean 'x'?" if there is a suggestion. */
void platen_error_suggest(platen_error *error, const platen_suggestion *suggestion);

/* Works out the line and column of `location`, whose source may be NULL. */
void platen_location_describe(platen_location location, platen_caller *place);

/* The first call places the error; later ones add callers to its trace. */
void platen_error_locate(platen_error *error, platen_location location);

/* Copies `error` to a public function's optional `out` and returns its status. */
platen_status platen_error_export(const platen_error *error, platen_error *out);

#endif
