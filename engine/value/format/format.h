/* Python's string formatting. */
#ifndef PLATEN_VALUE_FORMAT_H
#define PLATEN_VALUE_FORMAT_H

#include "value/runtime.h"

/* `format % operand` for the string `format`. Markup escapes what it takes in. */
bool platen_format_percent(platen_runtime *runtime, platen_value format, platen_value operand,
                           platen_value *out);

/* Appends a finite or infinite `real` as "%.*e", "%.*f" or "%.*g" would in the C
 * locale; `conversion` is that letter. */
void platen_format_real(platen_buffer *out, double real, char conversion, int precision);

#endif
