/* How long a request's body is, going by its headers (RFC 9112, section 6). */
#ifndef SERVER_TRANSPORT_FRAMING_H
#define SERVER_TRANSPORT_FRAMING_H

#include "transport/message.h"

/* `*length` is UPLOAD_UNKNOWN_LENGTH for a chunked body, and after a refusal. */
refusal framing_read(struct MHD_Connection *http, size_t *length);

#endif
