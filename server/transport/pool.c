/* The lanes of jobs, the slots for slow ones, and the threads that take them. */
#include "transport/pool.h"

#include <stdlib.h>

#include "transport/thread.h"

typedef struct pool_thread {
    pool *pool;
    thread_context *context;
    pthread_t thread;
} pool_thread;

struct pool {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    struct queue {
        job *first;
        job *last;
    } lanes[LANE_COUNT];
    size_t free_slots;
    bool stopping;
    size_t thread_count;
    pool_thread threads[];
};

/* Slow jobs go first while there are slots for them, or a stream of quick ones would starve
 * them. NULL if no job can start. */
static struct queue *choose_lane(pool *self)
{
    if (self->lanes[LANE_SLOW].first && self->free_slots > 0) {
        return &self->lanes[LANE_SLOW];
    }
    for (lane each = LANE_QUICK; each < LANE_SLOW; each++) {
        if (self->lanes[each].first) {
            return &self->lanes[each];
        }
    }
    return NULL;
}

/* NULL when the pool is stopping and no job is left for this thread. */
static job *take_job(pool *self)
{
    pthread_mutex_lock(&self->mutex);
    struct queue *chosen = choose_lane(self);
    while (!chosen && !self->stopping) {
        pthread_cond_wait(&self->changed, &self->mutex);
        chosen = choose_lane(self);
    }
    job *task = chosen ? chosen->first : NULL;
    if (task) {
        chosen->first = task->next;
        task->has_slot = task->lane == LANE_SLOW;
        self->free_slots -= task->has_slot;
    }
    pthread_mutex_unlock(&self->mutex);
    return task;
}

static void *run_jobs(void *argument)
{
    pool_thread *self = argument;
    for (job *task = take_job(self->pool); task; task = take_job(self->pool)) {
        task->run(task->argument, self->context);
    }
    return NULL;
}

pool *pool_start(thread_context *contexts, size_t count, size_t slot_count)
{
    pool *self = calloc(1, sizeof *self + count * sizeof *self->threads);
    if (!self) {
        return NULL;
    }
    self->free_slots = slot_count;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->changed, NULL);
    for (; self->thread_count < count; self->thread_count++) {
        pool_thread *each = &self->threads[self->thread_count];
        *each = (pool_thread){.pool = self, .context = &contexts[self->thread_count]};
        if (!thread_start(&each->thread, "platen-pool", run_jobs, each)) {
            pool_stop(self);
            return NULL;
        }
    }
    return self;
}

void pool_submit(pool *self, job *task)
{
    task->next = NULL;
    pthread_mutex_lock(&self->mutex);
    struct queue *chosen = &self->lanes[task->lane];
    *(chosen->first ? &chosen->last->next : &chosen->first) = task;
    chosen->last = task;
    pthread_mutex_unlock(&self->mutex);
    pthread_cond_signal(&self->changed);
}

bool pool_take_slot(pool *self, job *task)
{
    pthread_mutex_lock(&self->mutex);
    task->has_slot = self->free_slots > 0 && !self->lanes[LANE_SLOW].first;
    self->free_slots -= task->has_slot;
    pthread_mutex_unlock(&self->mutex);
    return task->has_slot;
}

void pool_return_slot(pool *self, job *task)
{
    if (task->has_slot) {
        task->has_slot = false;
        pthread_mutex_lock(&self->mutex);
        self->free_slots++;
        pthread_mutex_unlock(&self->mutex);
        pthread_cond_signal(&self->changed);
    }
}

void pool_stop(pool *self)
{
    if (!self) {
        return;
    }
    pthread_mutex_lock(&self->mutex);
    self->stopping = true;
    pthread_mutex_unlock(&self->mutex);
    pthread_cond_broadcast(&self->changed);
    for (size_t i = 0; i < self->thread_count; i++) {
        pthread_join(self->threads[i].thread, NULL);
    }
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}
