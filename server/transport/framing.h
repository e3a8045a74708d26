/* Whether a request's headers are well-formed, and how long its body is (RFC 9112). */
#ifndef SERVER_TRANSPORT_FRAMING_H
#define SERVER_TRANSPORT_FRAMING_H

#include "transport/message.h"

/* `*length` is UPLOAD_UNKNOWN_LENGTH for a chunked body, and after a refusal. */
refusal framing_read(const http_request *incoming, bool needs_host, size_t *length);

#endif
