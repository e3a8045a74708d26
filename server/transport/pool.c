/* A queue of jobs and the threads that take them. */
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
    job *first;
    job *last;
    bool stopping;
    size_t thread_count;
    pool_thread threads[];
};

/* NULL when the pool is stopping and no job is left. */
static job *take_job(pool *self)
{
    pthread_mutex_lock(&self->mutex);
    while (!self->first && !self->stopping) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    job *task = self->first;
    if (task) {
        self->first = task->next;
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

pool *pool_start(thread_context *contexts, size_t count)
{
    pool *self = calloc(1, sizeof *self + count * sizeof *self->threads);
    if (!self) {
        return NULL;
    }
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
    *(self->first ? &self->last->next : &self->first) = task;
    self->last = task;
    pthread_mutex_unlock(&self->mutex);
    pthread_cond_signal(&self->changed);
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
