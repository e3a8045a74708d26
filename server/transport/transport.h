/* What all of the transport's threads share. */
#ifndef SERVER_TRANSPORT_TRANSPORT_H
#define SERVER_TRANSPORT_TRANSPORT_H

#include "settings/settings.h"
#include "transport/application.h"
#include "transport/quota.h"

typedef struct transport {
    const struct settings *settings;
    const application *application;
    struct pool *pool;

    quota buffered;  /* bodies in memory, in both directions */
    quota rendering; /* what the engine has allocated for requests */
    quota spooled;   /* batches on disk */

    atomic_bool draining;
    atomic_size_t connections;
    atomic_size_t early_connections; /* those of them accepted before the drain */
    atomic_size_t streams;           /* replies that have a pipeline */
    atomic_bool has_warned_of_spool;
} transport;

#endif
