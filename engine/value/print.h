/* Values as text, the way Python and Jinja2 write them. */
#ifndef PLATEN_VALUE_PRINT_H
#define PLATEN_VALUE_PRINT_H

#include "core/number.h"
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

#endif
