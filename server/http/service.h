/* What all of the server's threads share, and what each keeps to itself. */
#ifndef SERVER_HTTP_SERVICE_H
#define SERVER_HTTP_SERVICE_H

#include "http/quota.h"
#include "platen.h"
#include "settings/settings.h"
#include "store/store.h"

/* The means of one rendering thread. */
typedef struct workbench {
    platen_renderer *renderer;
    struct tally *tally;
} workbench;

typedef struct service {
    const struct settings *settings;
    platen_engine *engine;
    struct store *store;
    struct metrics *metrics;
    struct pool *pool;

    quota buffered; /* bodies in memory, in both directions */
    quota spooled;  /* batches on disk */

    atomic_bool draining;
    atomic_size_t connections;
    atomic_size_t early_connections; /* those of them accepted before the drain */
    atomic_bool has_warned_of_spool;
} service;

#endif
