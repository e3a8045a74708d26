/* Threads for work that would hold up a worker's other connections. */
#ifndef SERVER_TRANSPORT_POOL_H
#define SERVER_TRANSPORT_POOL_H

#include "transport/message.h"

typedef struct pool pool;

typedef struct job {
    struct job *next;
    void (*run)(void *argument, thread_context *context);
    void *argument;
} job;

/* Starts one thread for each context. NULL on failure. */
pool *pool_start(thread_context *contexts, size_t count);
/* Jobs start in the order given. `task` is borrowed until it starts. */
void pool_submit(pool *self, job *task);
/* Waits for all jobs and frees the pool, which may be NULL. */
void pool_stop(pool *self);

#endif
