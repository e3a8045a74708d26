/* RFC 5322's dates: "Sun, 09 Mar 2025 14:30:00 +0100". */
#ifndef PLATEN_MAIL_MIME_DATE_H
#define PLATEN_MAIL_MIME_DATE_H

#include "core/buffer.h"

bool platen_mime_is_date(platen_text text);
/* Writes in UTC. */
void platen_mime_add_date(platen_buffer *out, int64_t epoch_seconds);

#endif
