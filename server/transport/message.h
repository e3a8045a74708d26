/* What passes between the transport and the application: requests, replies and refusals. */
#ifndef SERVER_TRANSPORT_MESSAGE_H
#define SERVER_TRANSPORT_MESSAGE_H

#include <assert.h>
#include <microhttpd.h>

#include "telemetry/metrics.h"

/* nginx's status for a request whose client has hung up. */
#define HTTP_CLIENT_GONE 499
#define MAX_REQUEST_ID 128
#define MAX_REPLY_HEADERS 6

/* What each rendering thread has to itself, so that it needs no lock. */
typedef struct thread_context {
    platen_renderer *renderer;
    counters *counters;
} thread_context;

/* A request turned down before any handler saw it. `detail` is a constant, and
 * NULL where there is no refusal. */
typedef struct refusal {
    unsigned status;
    const char *detail;
} refusal;

typedef struct http_request {
    struct transport *transport;
    struct MHD_Connection *http;
    struct upload *body;
    const char *method; /* this, `path` and `id` are NULL until the headers are in */
    const char *path;
    double started;
    const char *id;
    const struct sockaddr_storage *peer;
    /* The transport has made the engine fail, and will drop what the handler gives. */
    bool is_interrupted;
    void *state; /* the application's own; all zero at first */
} http_request;

/* Both give NULL if the request has none of that name. */
static inline const char *http_header(const http_request *self, const char *name)
{
    return MHD_lookup_connection_value(self->http, MHD_HEADER_KIND, name);
}

static inline const char *http_query_argument(const http_request *self, const char *name)
{
    return MHD_lookup_connection_value(self->http, MHD_GET_ARGUMENT_KIND, name);
}

typedef enum stream_state { STREAM_GOING, STREAM_FINISHED, STREAM_FAILED } stream_state;

typedef enum slice_state {
    SLICE_HAS_WORK,
    SLICE_MUST_BE_FIRST, /* it has work, but no memory for it while earlier slices are unsent */
    SLICE_DONE,
    SLICE_FAILED /* the reply breaks off after its `unsent` */
} slice_state;

/* A share of a stream's work, and the text that has been made of it. */
typedef struct slice {
    /* The transport sets these. */
    http_request request; /* a copy, since each slice is interrupted by itself */
    bool is_first;        /* all earlier slices have been sent */

    /* The stream sets these. */
    size_t input_size; /* the bytes that its work takes up; only `assign` changes it */
    platen_text unsent;
    slice_state state;
} slice;

/* A body that is made in slices, several at once, and sent in order. See pipeline.h.
 * Only `produce` runs beside other calls, and never beside one for the same slice. */
typedef struct stream {
    slice *(*new_slice)(struct stream *self); /* NULL if memory runs out */
    /* Gives the slice the next share of the work, which may be empty, and says whether more
     * follows. It must be quick. */
    stream_state (*assign)(struct stream *self, slice *part);
    /* On a pool thread. Does some of the slice's work, and sets `unsent` and `state`. If it is
     * interrupted, `unsent` holds what was finished, and a later call does the rest. */
    void (*produce)(slice *part, thread_context *thread);
    /* Called when `unsent` has been sent. */
    void (*recycle)(slice *part);
    void (*free_slice)(slice *part);
    void (*free)(struct stream *self);
} stream;

/* The transport frees `body` and `stream`. All else must last as long as the request. */
typedef struct reply {
    unsigned status;
    const char *content_type;
    platen_output body;
    platen_text constant; /* sent if there is no `body` */
    stream *stream;       /* sent in place of either */
    const char *code;     /* names a failure in the access log; NULL for a success */

    size_t header_count;
    struct {
        const char *name;
        const char *value;
    } headers[MAX_REPLY_HEADERS];
} reply;

static inline platen_text reply_text(const reply *self)
{
    return self->body.bytes ? (platen_text){self->body.bytes, self->body.length} : self->constant;
}

static inline void reply_add_header(reply *self, const char *name, const char *value)
{
    assert(self->header_count < MAX_REPLY_HEADERS);
    self->headers[self->header_count].name = name;
    self->headers[self->header_count++].value = value;
}

#endif
