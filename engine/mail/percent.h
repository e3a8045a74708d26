/* Percent-encoding, as in URLs: "zoë" and "zo%C3%AB". */
#ifndef PLATEN_MAIL_PERCENT_H
#define PLATEN_MAIL_PERCENT_H

#include "core/buffer.h"

/* Encodes each byte that `is_plain` refuses. */
void platen_add_percent_encoded(platen_buffer *out, platen_text text, bool (*is_plain)(char));
/* A '%' without two hexadecimal digits after it stays as it is. */
void platen_add_percent_decoded(platen_buffer *out, platen_text text);

#endif
