/* Values as text, the way Python and Jinja2 write them. */
#ifndef PLATEN_VALUE_PRINT_H
#define PLATEN_VALUE_PRINT_H

#include "core/digits.h"
#include "value/runtime.h"

/* str(). A string comes back as it is, Markup included. Numbers, booleans and
 * none give trusted text, since no place in HTML makes them harmful. */
bool platen_to_string(platen_runtime *runtime, platen_value value, platen_value *out);
/* Jinja2's escape(): Markup as it is, anything else printed and escaped. */
bool platen_to_markup(platen_runtime *runtime, platen_value value, platen_value *out);
/* A number or boolean, using `room` if need be. NULL bytes for any other value. */
platen_text platen_print_scalar(platen_value value, char room[PLATEN_NUMBER_SIZE]);
/* Appends repr(). A failure of `out` is left for the caller to find. */
bool platen_add_repr(platen_runtime *runtime, platen_buffer *out, platen_value value);

/* Whether every dialect writes `value` as Jinja does, so that PRINT can take it as it is:
 * a string, an integer, or a real of modest size with one to four decimals. */
static inline bool platen_prints_alike(platen_value value)
{
    if (value.type != PLATEN_REAL) {
        return value.type == PLATEN_STRING || value.type == PLATEN_INTEGER;
    }
    double size = value.as.real < 0 ? -value.as.real : value.as.real;
    int64_t scaled = size < 1e10 ? platen_scale_short_decimal(size, 1e4) : -1;
    return scaled > 0 && scaled % 10000 != 0;
}

#endif
