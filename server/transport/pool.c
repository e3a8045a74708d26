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
    job *work = chosen ? chosen->first : NULL;
    if (work) {
        chosen->first = work->next;
        work->has_slot = work->lane == LANE_SLOW;
        self->free_slots -= work->has_slot;
    }
    pthread_mutex_unlock(&self->mutex);
    return work;
}

static void *run_jobs(void *argument)
{
    pool_thread *self = argument;
    for (job *work = take_job(self->pool); work; work = take_job(self->pool)) {
        work->run(work->argument, self->context);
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

void pool_submit_as_last_act(pool *self, job *work)
{
    work->next = NULL;
    pthread_mutex_lock(&self->mutex);
    struct queue *chosen = &self->lanes[work->lane];
    *(chosen->first ? &chosen->last->next : &chosen->first) = work;
    chosen->last = work;
    pthread_mutex_unlock(&self->mutex);
}

void pool_submit(pool *self, job *work)
{
    pool_submit_as_last_act(self, work);
    pthread_cond_signal(&self->changed);
}

static bool remove_job(struct queue *from, const job *work)
{
    job *previous = NULL;
    for (job *each = from->first; each; previous = each, each = each->next) {
        if (each == work) {
            *(previous ? &previous->next : &from->first) = each->next;
            from->last = from->last == each ? previous : from->last;
            return true;
        }
    }
    return false;
}

bool pool_withdraw(pool *self, job *work)
{
    pthread_mutex_lock(&self->mutex);
    bool was_queued = remove_job(&self->lanes[work->lane], work);
    pthread_mutex_unlock(&self->mutex);
    return was_queued;
}

bool pool_take_slot(pool *self, job *work)
{
    pthread_mutex_lock(&self->mutex);
    work->has_slot = self->free_slots > 0 && !self->lanes[LANE_SLOW].first;
    self->free_slots -= work->has_slot;
    pthread_mutex_unlock(&self->mutex);
    return work->has_slot;
}

void pool_return_slot(pool *self, job *work)
{
    if (work->has_slot) {
        work->has_slot = false;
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
