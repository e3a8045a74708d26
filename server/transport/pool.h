/* Threads for work that would hold up a worker's other connections.
 *
 * Nobody knows beforehand which jobs are slow, so the pool is a multilevel feedback queue. A job
 * starts in the quick lane with a few milliseconds of processor time. If that is not enough, it
 * needs one of the slots for slow work, of which there are fewer than threads. With a slot it
 * just goes on; without one it is interrupted and queued in the next lane. So however many slow
 * jobs there are, some threads are left for the quick ones, which go first. */
#ifndef SERVER_TRANSPORT_POOL_H
#define SERVER_TRANSPORT_POOL_H

#include "transport/message.h"

typedef struct pool pool;

typedef enum lane { LANE_QUICK, LANE_MEDIUM, LANE_SLOW, LANE_COUNT } lane;

typedef struct job {
    struct job *next;
    /* It must give back any slot that it has before it hands the job on. */
    void (*run)(void *argument, thread_context *context);
    void *argument;
    lane lane;
    bool has_slot; /* always so when a job of the slow lane starts */
} job;

/* Starts one thread for each context. NULL on failure. */
pool *pool_start(thread_context *contexts, size_t count, size_t slot_count);
/* The jobs of a lane start in the order given. `work` is borrowed until it starts. */
void pool_submit(pool *self, job *work);
/* For a job that is about to return, and at most once. No thread is woken, since the job's own
 * comes for more work at once. A woken one might be put on a busy core, and leave this one idle. */
void pool_submit_as_last_act(pool *self, job *work);
/* Takes a job back. False if it has started already. */
bool pool_withdraw(pool *self, job *work);

/* For a running job. False if no slot is free, or if a job in the slow lane is due for it. */
bool pool_take_slot(pool *self, job *work);
/* Does nothing if the job has none. */
void pool_return_slot(pool *self, job *work);

/* Waits for all jobs and frees the pool, which may be NULL. */
void pool_stop(pool *self);

#endif
