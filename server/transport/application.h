/* All that the transport knows of what it serves. For each request it calls `plan` when the
 * headers are in, then `answer` or `refuse`, then `record`, and last `release`. */
#ifndef SERVER_TRANSPORT_APPLICATION_H
#define SERVER_TRANSPORT_APPLICATION_H

#include "transport/message.h"

typedef enum dispatch_mode {
    DISPATCH_INLINE,    /* on the connection's worker, unless that proves slow */
    DISPATCH_POOLED,    /* on the pool */
    DISPATCH_STREAMED,  /* the body may be spooled to disk, and the reply is a stream */
    DISPATCH_LONG_POLL, /* inline, as soon as `must_wait` says no */
} dispatch_mode;

typedef struct request_plan {
    dispatch_mode mode;
    bool is_probe; /* answered however many connections are open */
    refusal refused;
} request_plan;

typedef struct application {
    void *self;
    size_t state_size;       /* of each request's `state` */
    thread_context *threads; /* http_server_thread_count() of them, the workers' first */

    request_plan (*plan)(void *self, http_request *incoming);
    bool (*must_wait)(const http_request *incoming);
    /* Called again, perhaps on another thread, if it is interrupted. The thread's renderer is
     * reset afterwards. */
    reply (*answer)(http_request *incoming, thread_context *thread);
    /* `incoming` is NULL for a client that is turned away unread. */
    reply (*refuse)(http_request *incoming, refusal refused);
    void (*record)(http_request *incoming, thread_context *thread, const reply *sent);
    /* Also called for a request that ended before `plan`. */
    void (*release)(http_request *incoming);
} application;

#endif
