/* The queue of a stream's slices, and their way to the pool and back. See pipeline.h. */
#include "transport/pipeline.h"

#include <stdlib.h>
#include <string.h>

#include "telemetry/clock.h"
#include "transport/attempt.h"
#include "transport/worker.h"

/* One worker cannot send what more threads than this would make. */
#define MAX_THREADS 16
/* A lone stream holds some milliseconds of work, so that a thread goes on while the system keeps
 * the worker or another thread waiting. Several streams fill each other's gaps, and hold less. */
#define SLICES_PER_THREAD_ALONE 16
#define SLICES_PER_THREAD 4
/* No slice is added to a queue that holds more bytes than this for each thread. */
#define BYTES_PER_THREAD ((size_t)2 << 20)

/* A place in the queue. While it is pooled, only its job may touch the task and the slice. */
typedef struct place {
    task task;
    pipeline *pipeline;
    bool is_pooled;
} place;

struct pipeline {
    connection *client;
    stream *source;
    size_t thread_count;
    size_t capacity;
    atomic_bool is_abandoned;

    pthread_mutex_t mutex; /* for all below, and for the stream's `assign` and `recycle` */
    pthread_cond_t slice_returned;
    stream_state source_state;
    bool is_worker_waiting;
    bool has_returning_thread; /* a pool thread has ended a slice, and has no next one yet */
    lane lane;                 /* for new slices, which are likely to be like the latest */
    size_t pooled_count;
    size_t first;
    size_t length;
    place places[]; /* a ring */
};

static transport *transport_of(const pipeline *self)
{
    return self->client->worker->transport;
}

static place *place_at(pipeline *self, size_t position)
{
    return &self->places[(self->first + position) % self->capacity];
}

static void renew_deadline(place *self)
{
    self->task.deadline = clock_now() + transport_of(self->pipeline)->settings->request_timeout;
}

static void submit(pipeline *self, place *chosen)
{
    chosen->task.slice->is_first = chosen == place_at(self, 0);
    chosen->is_pooled = true;
    self->pooled_count++;
    if (self->has_returning_thread) {
        self->has_returning_thread = false;
        pool_submit_as_last_act(transport_of(self)->pool, &chosen->task.job);
    } else {
        pool_submit(transport_of(self)->pool, &chosen->task.job);
    }
}

static bool can_go_on(const place *self, bool is_first)
{
    const slice *part = self->task.slice;
    return !self->is_pooled && part->unsent.length == 0 &&
           (part->state == SLICE_HAS_WORK || (part->state == SLICE_MUST_BE_FIRST && is_first));
}

static bool has_room(pipeline *self)
{
    size_t held = 0;
    for (size_t i = 0; i < self->length; i++) {
        const place *each = place_at(self, i);
        held += each->task.slice->input_size;
        held += each->is_pooled ? 0 : each->task.slice->unsent.length;
    }
    return self->length < self->capacity && held <= self->thread_count * BYTES_PER_THREAD;
}

/* Earlier slices go first, since the later ones cannot be sent without them. */
static void keep_threads_busy(pipeline *self)
{
    for (size_t i = 0; i < self->length && self->pooled_count < self->thread_count; i++) {
        if (can_go_on(place_at(self, i), i == 0)) {
            submit(self, place_at(self, i));
        }
    }
    while (self->source_state == STREAM_GOING && self->pooled_count < self->thread_count &&
           has_room(self)) {
        place *added = place_at(self, self->length++);
        self->source_state = self->source->assign(self->source, added->task.slice);
        added->task.job.lane = self->lane;
        renew_deadline(added);
        submit(self, added);
    }
}

/* On a pool thread. The worker may free the pipeline as soon as this unlocks it. */
static void run_slice(void *argument, thread_context *context)
{
    place *running = argument;
    pipeline *self = running->pipeline;
    job *own = &running->task.job;
    attempt_outcome outcome = attempt_run(&running->task, context);
    pool_return_slot(transport_of(self)->pool, own);

    pthread_mutex_lock(&self->mutex);
    running->is_pooled = false;
    self->pooled_count--;
    if (outcome == ATTEMPT_CLIENT_GONE) {
        atomic_store(&self->is_abandoned, true);
    }
    bool was_slow = outcome != ATTEMPT_FINISHED || running->task.has_outlasted_trial;
    self->lane = own->lane = was_slow ? LANE_SLOW : LANE_MEDIUM;
    bool is_abandoned = atomic_load(&self->is_abandoned);
    if (!is_abandoned) {
        self->has_returning_thread = true;
        keep_threads_busy(self);
        self->has_returning_thread = false;
    }
    if (self->is_worker_waiting && (is_abandoned || !place_at(self, 0)->is_pooled)) {
        self->is_worker_waiting = false;
        worker_post(self->client->worker, self->client);
    }
    pthread_cond_signal(&self->slice_returned);
    pthread_mutex_unlock(&self->mutex);
}

pipeline *pipeline_new(connection *client)
{
    size_t threads = client->worker->transport->settings->threads;
    threads = threads < MAX_THREADS ? threads : MAX_THREADS;
    atomic_size_t *streams = &client->worker->transport->streams;
    bool is_alone = atomic_fetch_add(streams, 1) == 0;
    size_t capacity = threads * (is_alone ? SLICES_PER_THREAD_ALONE : SLICES_PER_THREAD);
    pipeline *self = calloc(1, sizeof *self + capacity * sizeof *self->places);
    if (!self) {
        atomic_fetch_sub(streams, 1);
        return NULL;
    }
    self->client = client;
    self->source = client->exchange.reply.stream;
    self->thread_count = threads;
    self->lane = LANE_MEDIUM;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->slice_returned, NULL);
    for (; self->capacity < capacity; self->capacity++) {
        slice *part = self->source->new_slice(self->source);
        if (!part) {
            pipeline_free(self);
            return NULL;
        }
        part->request = client->exchange.request;
        place *each = &self->places[self->capacity];
        *each = (place){.pipeline = self,
                        .task = {.job = {.run = run_slice, .argument = each},
                                 .client = client,
                                 .is_pooled = true,
                                 .slice = part,
                                 .is_abandoned = &self->is_abandoned}};
    }
    return self;
}

static size_t copy_unsent(slice *part, char *out, size_t size)
{
    size_t length = part->unsent.length < size ? part->unsent.length : size;
    if (length > 0) {
        memcpy(out, part->unsent.bytes, length);
        part->unsent.bytes += length;
        part->unsent.length -= length;
    }
    return length;
}

/* The first slice's text has been sent, so its client has `request_timeout` anew. */
static void finish_sending(pipeline *self, place *first)
{
    self->source->recycle(first->task.slice);
    renew_deadline(first);
    self->client->deadline = first->task.deadline;
    if (first->task.slice->state == SLICE_DONE) {
        self->first = (self->first + 1) % self->capacity;
        self->length--;
    }
}

static ssize_t read_in_order(pipeline *self, char *out, size_t size)
{
    while (!atomic_load(&self->is_abandoned)) {
        keep_threads_busy(self);
        if (self->length == 0) {
            return self->source_state == STREAM_FINISHED ? MHD_CONTENT_READER_END_OF_STREAM
                                                         : MHD_CONTENT_READER_END_WITH_ERROR;
        }
        place *first = place_at(self, 0);
        if (first->is_pooled || can_go_on(first, true)) {
            self->is_worker_waiting = true;
            return 0;
        }
        slice *part = first->task.slice;
        if (part->state == SLICE_FAILED && part->unsent.length == 0) {
            break;
        }
        size_t length = copy_unsent(part, out, size);
        if (part->unsent.length == 0) {
            finish_sending(self, first);
        }
        if (length > 0) {
            return (ssize_t)length;
        }
    }
    return MHD_CONTENT_READER_END_WITH_ERROR;
}

ssize_t pipeline_read(pipeline *self, char *out, size_t size)
{
    pthread_mutex_lock(&self->mutex);
    ssize_t result = read_in_order(self, out, size);
    pthread_mutex_unlock(&self->mutex);
    return result;
}

void pipeline_free(pipeline *self)
{
    if (!self) {
        return;
    }
    pthread_mutex_lock(&self->mutex);
    atomic_store(&self->is_abandoned, true);
    self->is_worker_waiting = false;
    for (size_t i = 0; i < self->capacity; i++) {
        place *each = &self->places[i];
        if (each->is_pooled && pool_withdraw(transport_of(self)->pool, &each->task.job)) {
            self->pooled_count--;
        }
    }
    while (self->pooled_count > 0) {
        pthread_cond_wait(&self->slice_returned, &self->mutex);
    }
    pthread_mutex_unlock(&self->mutex);

    for (size_t i = 0; i < self->capacity; i++) {
        self->source->free_slice(self->places[i].task.slice);
    }
    atomic_fetch_sub(&transport_of(self)->streams, 1);
    pthread_cond_destroy(&self->slice_returned);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}
