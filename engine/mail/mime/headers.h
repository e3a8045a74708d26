/* The headers that a caller gives: checked, and written by the rules of their kind. */
#ifndef PLATEN_MAIL_MIME_HEADERS_H
#define PLATEN_MAIL_MIME_HEADERS_H

#include "mail/mime/address.h"

/* What the rest of the message must know about them. */
typedef struct platen_mime_headers {
    bool has_subject;
    bool has_date;
    platen_text message_id; /* empty if there is none */
    size_t address_count;
    platen_mime_addresses from;
} platen_mime_headers;

/* A failure of `out` is left for the caller to find. */
bool platen_mime_add_headers(platen_buffer *out, platen_value headers, platen_mime_headers *given,
                             platen_error *error);

#endif
