/* An HTML template in a legacy encoding that it declares, as <meta charset="Shift_JIS"> does. */
#ifndef PLATEN_SNAPSHOT_META_CHARSET_H
#define PLATEN_SNAPSHOT_META_CHARSET_H

#include "core/buffer.h"

/* Writes `bytes` to the empty `out` as UTF-8, with the declaration changed to say so. False if
 * there is no such declaration or the bytes do not suit it. The caller checks `out->failed`. */
bool platen_convert_meta_charset(platen_buffer *out, platen_text bytes);

#endif
