/* Refuses requests whose end a proxy and this server could see in different places. */
#include "transport/framing.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "transport/upload.h"

typedef struct framing {
    const char *length;
    const char *coding;
    bool is_contradictory;
} framing;

static enum MHD_Result note_header(void *state, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    (void)kind;
    framing *self = state;
    if (strcasecmp(name, MHD_HTTP_HEADER_CONTENT_LENGTH) == 0) {
        self->is_contradictory |=
            self->coding || (self->length && strcmp(self->length, value) != 0);
        self->length = value;
    } else if (strcasecmp(name, MHD_HTTP_HEADER_TRANSFER_ENCODING) == 0) {
        self->is_contradictory |= self->coding || self->length;
        self->coding = value;
    }
    return MHD_YES;
}

/* libmicrohttpd goes by the first of these headers, where a proxy might go by another, and
 * reads a body in an unknown coding until the connection closes. */
refusal framing_read(struct MHD_Connection *http, size_t *length)
{
    framing found = {0};
    MHD_get_connection_values(http, MHD_HEADER_KIND, note_header, &found);
    *length = UPLOAD_UNKNOWN_LENGTH;
    if (found.is_contradictory) {
        return (refusal){MHD_HTTP_BAD_REQUEST,
                         "send either one Content-Length or one Transfer-Encoding"};
    }
    if (found.coding && strcasecmp(found.coding, "chunked") != 0) {
        return (refusal){MHD_HTTP_BAD_REQUEST, "Transfer-Encoding can only be chunked"};
    }
    if (!found.coding) {
        /* libmicrohttpd has refused it already if it is not a number. */
        unsigned long long given = found.length ? strtoull(found.length, NULL, 10) : 0;
        *length = given < UPLOAD_UNKNOWN_LENGTH ? (size_t)given : UPLOAD_UNKNOWN_LENGTH - 1;
    }
    return (refusal){0};
}
