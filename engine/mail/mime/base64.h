/* Base64 (RFC 4648). Attachments are held in it, on one line, from the request to the reply:
 * what a caller gives is checked and cut into lines, but never decoded and encoded again. */
#ifndef PLATEN_MAIL_MIME_BASE64_H
#define PLATEN_MAIL_MIME_BASE64_H

#include "core/buffer.h"

static inline size_t platen_base64_length(size_t byte_count)
{
    return (byte_count + 2) / 3 * 4;
}

/* Appends `bytes`, padded and with no line breaks. */
void platen_base64_encode(platen_buffer *out, platen_text bytes);

/* The length of the longest prefix that holds only base64's 64 digits. */
size_t platen_base64_digit_count(platen_text text);

/* The functions below take valid base64 with no line breaks. */

size_t platen_base64_decoded_length(platen_text base64);
void platen_base64_decode(platen_buffer *out, platen_text base64);

/* Appends it in lines of 76 characters, each ended by CRLF. */
void platen_base64_add_lines(platen_buffer *out, platen_text base64);
/* How much that appends for `length` characters. */
size_t platen_base64_lines_length(size_t length);

#endif
