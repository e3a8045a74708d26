/* Turning the bytes of a .po or .mo file into the UTF-8 text that the .po reader takes. */
#ifndef PLATEN_LOCALE_MESSAGES_GETTEXT_FILES_H
#define PLATEN_LOCALE_MESSAGES_GETTEXT_FILES_H

#include "core/buffer.h"

enum { PLATEN_CHARSET_SIZE = 32 };

/* Finds the "charset=" of the header in a .po file's bytes. False if there is none, or it is UTF-8.
 */
bool platen_po_legacy_charset(platen_text bytes, char out[PLATEN_CHARSET_SIZE]);

/* Appends `bytes` as UTF-8. False, with nothing appended, if ICU does not know `charset` or the
 * bytes are not in it. A shortage of memory fails `out`. */
bool platen_convert_charset(platen_buffer *out, platen_text bytes, const char *charset);

/* Appends the .po file that the .mo file `bytes` was compiled from, converted from its charset.
 * Returns NULL, or what is wrong with the file. A shortage of memory fails `out`. */
const char *platen_mo_decompile(platen_buffer *out, platen_text bytes);

static inline bool platen_is_charset_byte(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || c == '-' || c == '_';
}

#endif
