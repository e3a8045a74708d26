/* Threads for work that would hold up a worker's other connections. */
#ifndef SERVER_HTTP_POOL_H
#define SERVER_HTTP_POOL_H

#include "http/service.h"

typedef struct pool pool;

typedef struct job {
    struct job *next;
    void (*run)(void *argument, workbench *bench);
    void *argument;
} job;

/* Starts one thread for each workbench. NULL on failure. */
pool *pool_start(workbench *workbenches, size_t count);
/* Jobs start in the order given. `task` is borrowed until it starts. */
void pool_submit(pool *self, job *task);
/* Waits for all jobs and frees the pool, which may be NULL. */
void pool_stop(pool *self);

#endif
