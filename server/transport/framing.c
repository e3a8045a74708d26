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
    bool is_malformed;
    unsigned host_count;
    const char *last_value;
} framing;

/* A header's name is a token (RFC 9110, section 5.6.2), so no space may come before the colon. */
static bool is_token(const char *name)
{
    const char *c = name;
    while ((*c >= 'a' && *c <= 'z') || (*c >= 'A' && *c <= 'Z') || (*c >= '0' && *c <= '9') ||
           (*c && strchr("-!#$%&'*+.^_`|~", *c))) {
        c++;
    }
    return c > name && !*c;
}

/* libmicrohttpd 1.0 joins a folded header's lines with spaces, as it may. 0.9 appends the second
 * line to a copy of the header's name, which shows in that the value no longer follows it. */
static bool was_folded(const char *name, const char *value)
{
    return (uintptr_t)value <= (uintptr_t)name + strlen(name);
}

/* libmicrohttpd 0.9 takes a line that starts with a colon for the end of the headers, and the
 * lines after it for the next request. That line is then left over behind the last value. */
static bool ends_early(const http_request *incoming, const char *last_value)
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(incoming->http, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE);
    const char *block = incoming->method;
    size_t at =
        last_value ? (uintptr_t)last_value + strlen(last_value) - (uintptr_t)block : SIZE_MAX;
    for (; info && at < info->header_size; at++) {
        if (block[at] && !strchr(" \t\r\n", block[at])) {
            return true;
        }
    }
    return false;
}

static enum MHD_Result note_header(void *state, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    (void)kind;
    framing *self = state;
    self->last_value = value;
    self->is_malformed |= !is_token(name) || was_folded(name, value) || strchr(value, '\r');
    if (strcasecmp(name, MHD_HTTP_HEADER_HOST) == 0) {
        self->host_count++;
    } else if (strcasecmp(name, MHD_HTTP_HEADER_CONTENT_LENGTH) == 0) {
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
refusal framing_read(const http_request *incoming, bool needs_host, size_t *length)
{
    framing found = {0};
    MHD_get_connection_values(incoming->http, MHD_HEADER_KIND, note_header, &found);
    *length = UPLOAD_UNKNOWN_LENGTH;
    if (found.is_malformed || ends_early(incoming, found.last_value)) {
        return (refusal){MHD_HTTP_BAD_REQUEST,
                         "a header must be \"Name: value\" on one line, with no space in its name"};
    }
    if (found.host_count > 1 || (needs_host && found.host_count == 0)) {
        return (refusal){MHD_HTTP_BAD_REQUEST, "send exactly one Host header"};
    }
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
