/* Laying out one value, for both `%` and str.format(). */
#ifndef PLATEN_VALUE_FORMAT_SPEC_H
#define PLATEN_VALUE_FORMAT_SPEC_H

#include "value/runtime.h"

/* Widths and precisions stop here, with room to spare in an int. */
#define PLATEN_LARGEST_COUNT 2000000000

typedef struct platen_format_spec {
    platen_text fill;
    char align;    /* one of < > ^ =, or 0 for the type's own */
    char sign;     /* one of + - and space, or 0 */
    char grouping; /* comma, underscore or 0 */
    char type;     /* the conversion letter, or 0 */
    bool alternate;
    bool unsigned_zero;
    int width;
    int precision; /* -1 if there is none */
} platen_format_spec;

static inline platen_format_spec platen_format_spec_default(void)
{
    return (platen_format_spec){.fill = PLATEN_TEXT(" "), .precision = -1};
}

/* Reads the digits at `*at`, of which there may be none. */
int platen_format_read_count(platen_text text, size_t *at);

/* These append a whole field. A failure of `out` is left for the caller to find. */
void platen_format_text(platen_buffer *out, platen_text text, const platen_format_spec *spec);
void platen_format_float(platen_buffer *out, double real, const platen_format_spec *spec);
/* For the types b, d, o, x, X and c. `whole` is a boolean, an integer or a big
 * integer, and a precision is its least number of digits. */
bool platen_format_whole(platen_runtime *runtime, platen_buffer *out, platen_value whole,
                         const platen_format_spec *spec);

/* Appends the digits of a finite `magnitude` as `spec`'s type, precision and `#` ask. */
void platen_format_magnitude(platen_buffer *out, double magnitude, const platen_format_spec *spec);

/* Python's format(value, spec). */
bool platen_format_value(platen_runtime *runtime, platen_buffer *out, platen_value value,
                         platen_text spec);

/* str(), repr() or ascii(), for the `conversion` s, r or a. */
bool platen_format_convert(platen_runtime *runtime, platen_value value, char conversion,
                           platen_value *out);

/* Appends \xe9, \u20ac or \U0001f600. */
void platen_format_escape(platen_buffer *out, uint32_t code_point);

/* False if `value` is neither a number nor a big integer. */
bool platen_format_as_real(platen_value value, double *out);

#endif
