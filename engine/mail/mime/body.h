/* The body of a text part, in whichever transfer encoding is shorter (RFC 2045). */
#ifndef PLATEN_MAIL_MIME_BODY_H
#define PLATEN_MAIL_MIME_BODY_H

#include "core/buffer.h"

/* Appends the Content-Transfer-Encoding header, the empty line and the body, whose line breaks
 * become CRLF. Neither encoding ever writes "=_". */
void platen_mime_add_text_body(platen_buffer *out, platen_text text);

/* Appends `text` with CRLF for each LF that stands alone. */
void platen_mime_add_with_crlf(platen_buffer *out, platen_text text);

#endif
