/* A connection, the request it is on, and the worker it belongs to.
 *
 * Only the worker's thread touches a connection, with two exceptions. The pool has the exchange
 * while the phase is PHASE_POOLED, and the slices of a streamed reply read it at any time. */
#ifndef SERVER_TRANSPORT_CONNECTION_H
#define SERVER_TRANSPORT_CONNECTION_H

#include <pthread.h>

#include "transport/linger.h"
#include "transport/pool.h"
#include "transport/upload.h"

typedef enum phase {
    PHASE_ARRIVING, /* on its way from the acceptor */
    PHASE_IDLE,     /* before a request's first line */
    PHASE_RECEIVING,
    PHASE_POOLED,  /* suspended while the pool works on it */
    PHASE_WAITING, /* suspended in a long poll */
    PHASE_SENDING,
    PHASE_CUT /* shut down; libmicrohttpd has yet to notice */
} phase;

/* What is attempted, perhaps several times: a request's handler, or one slice of its reply. */
typedef struct task {
    job job;
    struct connection *client;
    bool is_pooled;
    double deadline;          /* for waiting for memory */
    size_t memory_to_reserve; /* before the next attempt */
    bool has_outlasted_trial; /* in the latest attempt */

    /* Both are NULL for a handler. */
    slice *slice;
    const atomic_bool *is_abandoned;
} task;

/* One request and its reply. */
typedef struct exchange {
    http_request request;
    request_plan plan;
    upload upload;
    int unread_after_hang_up; /* bytes, at the latest check */
    bool may_send_interim;    /* a 1xx reply */
    task task;
    reply reply;               /* its status is 0 until it is ready */
    struct pipeline *pipeline; /* if the reply is a stream */
    size_t reply_share;
    bool is_recorded;
} exchange;

typedef struct connection {
    struct worker *worker;
    struct connection *previous; /* among the worker's connections */
    struct connection *next;
    struct connection *next_posted;

    int fd;
    struct sockaddr_storage peer;
    socklen_t peer_size;
    bool is_early;  /* accepted before the drain */
    bool is_excess; /* beyond `max_connections`: it gets one probe or one 503 */
    struct MHD_Connection *http;

    phase phase;
    bool has_exchange;
    double deadline;
    exchange exchange;
    char request_id[MAX_REQUEST_ID + 1];
    max_align_t application_state[];
} connection;

typedef struct worker {
    transport *transport;
    thread_context *context;
    pthread_t thread;
    struct MHD_Daemon *daemon;

    /* Other threads use these. */
    int wake_fd;
    _Atomic(connection *) posted;
    atomic_bool stopping;

    connection *connections;
    connection *arriving; /* the one being given to libmicrohttpd */
    size_t waiting_count;
    lingerers lingering;
    double now; /* the start of this turn of the loop */
    double next_sweep;
    double next_hang_up_check;
    unsigned slow_count; /* renders in this turn that proved too slow for the worker */
    uint64_t request_id_prefix;
    uint64_t request_count;
} worker;

#endif
