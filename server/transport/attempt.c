/* Supervises the engine: its time, its memory, and whether the client is still there. */
#include "transport/attempt.h"

#include <stdlib.h>
#include <string.h>

#include "telemetry/clock.h"

#define QUICK_TRIAL_SECONDS 0.005
#define QUICK_TRIAL_SECONDS_PER_BYTE 1e-8 /* for reading a large body */
#define MEDIUM_TRIAL_SECONDS 0.05
#define TRIAL_CHECK_SECONDS 0.001
#define HANG_UP_CHECK_SECONDS 0.05
#define MEMORY_WAIT_MILLISECONDS 5

/* Renders this small are bounded by the number of threads alone, so that ordinary requests
 * go on while large ones fill `max_render_memory`. */
#define UNCOUNTED_MEMORY ((size_t)2 << 20)
/* An allocation of this size is a moment to look at the time, as when JSON is being read. */
#define LARGE_ALLOCATION ((ptrdiff_t)64 << 10)

typedef struct attempt {
    task *task;
    http_request *request;
    transport *transport;
    attempt_outcome outcome;

    double next_check; /* 0 until the engine first reports */
    double next_hang_up_check;
    double trial_ends; /* in the thread's time; 0 until that is first read */

    size_t memory_used;
    size_t memory_share;
    bool may_wait_for_memory;
} attempt;

static bool interrupt(attempt *self, attempt_outcome why)
{
    self->outcome = why;
    self->request->is_interrupted = true;
    return false;
}

static int socket_events(const connection *client)
{
    struct pollfd watched = {.fd = client->fd, .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0 ? watched.revents : 0;
}

/* A client that has closed its socket looks just like one that has only finished sending and
 * waits for its reply. Sending something tells them apart, as a closed socket answers with a
 * reset. Before the reply, all that may be sent is an interim one, and only in HTTP/1.1. */
static bool has_client_gone(connection *client)
{
    static const char interim[] = "HTTP/1.1 100 Continue\r\n\r\n";
    exchange *self = &client->exchange;
    int events = socket_events(client);
    if (events == POLLRDHUP && self->may_send_interim) {
        self->may_send_interim = false;
        ssize_t sent = send(client->fd, interim, strlen(interim), MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent > 0 && (size_t)sent < strlen(interim)) {
            shutdown(client->fd, SHUT_RDWR); /* no reply could be understood after that */
        }
        events = socket_events(client);
    }
    return events & (POLLHUP | POLLERR);
}

static bool is_abandoned(const task *work)
{
    return work->is_abandoned && atomic_load(work->is_abandoned);
}

static bool is_unwanted(const task *work)
{
    return is_abandoned(work) || has_client_gone(work->client);
}

static double trial_seconds(const attempt *self)
{
    if (self->task->is_pooled && self->task->job.lane != LANE_QUICK) {
        return MEDIUM_TRIAL_SECONDS;
    }
    return QUICK_TRIAL_SECONDS + QUICK_TRIAL_SECONDS_PER_BYTE * (double)self->request->body->length;
}

static bool is_trial_over(attempt *self)
{
    double used = clock_thread_time();
    if (self->trial_ends == 0) {
        self->trial_ends = used + trial_seconds(self);
    }
    return used >= self->trial_ends;
}

static bool may_go_on(void *user_data)
{
    attempt *self = user_data;
    if (self->outcome != ATTEMPT_FINISHED) {
        return false;
    }
    double now = clock_now();
    if (self->next_check == 0) {
        /* Most renders end within this time, and so make no system call. */
        self->next_check = now + TRIAL_CHECK_SECONDS;
        self->next_hang_up_check = now + HANG_UP_CHECK_SECONDS;
    }
    if (now < self->next_check) {
        return true;
    }
    self->next_check = now + TRIAL_CHECK_SECONDS;
    if (is_abandoned(self->task)) {
        return interrupt(self, ATTEMPT_CLIENT_GONE);
    }
    if (self->task->is_pooled && now >= self->next_hang_up_check) {
        self->next_hang_up_check = now + HANG_UP_CHECK_SECONDS;
        if (has_client_gone(self->task->client)) {
            return interrupt(self, ATTEMPT_CLIENT_GONE);
        }
    }
    if (self->task->has_outlasted_trial || !is_trial_over(self)) {
        return true;
    }
    self->task->has_outlasted_trial = true;
    job *own = &self->task->job;
    return (self->task->is_pooled &&
            (own->has_slot || pool_take_slot(self->transport->pool, own))) ||
           interrupt(self, ATTEMPT_TOO_SLOW);
}

/* Even a render that runs alone must not get the process killed. */
static bool is_below_ceiling(const attempt *self, size_t wanted)
{
    const transport *shared = self->transport;
    size_t others = atomic_load(&shared->rendering.used) - self->memory_share;
    return wanted + others + atomic_load(&shared->buffered.used) <=
           shared->settings->memory_ceiling;
}

static bool may_allocate(void *user_data, ptrdiff_t change)
{
    attempt *self = user_data;
    if (change < 0) {
        /* It may be freeing what an earlier request allocated. */
        size_t freed = (size_t)-change;
        self->memory_used -= freed < self->memory_used ? freed : self->memory_used;
        return true;
    }
    if (change >= LARGE_ALLOCATION && !may_go_on(self)) {
        return false;
    }
    quota *shared = &self->transport->rendering;
    size_t wanted = self->memory_used + (size_t)change;
    if (wanted <= UNCOUNTED_MEMORY ||
        (is_below_ceiling(self, wanted) && quota_hold(shared, &self->memory_share, wanted))) {
        self->memory_used = wanted;
        return true;
    }
    /* If waiting cannot help, the engine's own "out of memory" becomes the reply. */
    bool is_too_large_alone =
        atomic_load(&shared->used) == self->memory_share && !is_below_ceiling(self, wanted);
    if (!self->may_wait_for_memory || is_too_large_alone) {
        return false;
    }
    self->task->memory_to_reserve = 2 * wanted;
    return interrupt(self, ATTEMPT_SHORT_OF_MEMORY);
}

/* Reserves what an earlier attempt turned out to need. At the task's deadline it gives
 * up, and this attempt is the last. False if the client has gone meanwhile. */
static bool wait_for_memory(attempt *self)
{
    task *work = self->task;
    size_t wanted = work->memory_to_reserve;
    work->memory_to_reserve = 0;
    while (!quota_hold(&self->transport->rendering, &self->memory_share, wanted)) {
        if (is_unwanted(work)) {
            return false;
        }
        if (clock_now() >= work->deadline) {
            break;
        }
        poll(NULL, 0, MEMORY_WAIT_MILLISECONDS);
    }
    self->may_wait_for_memory = clock_now() < work->deadline;
    return true;
}

static void call_application(attempt *self, thread_context *context)
{
    exchange *current = &self->task->client->exchange;
    if (self->task->slice) {
        current->reply.stream->produce(self->task->slice, context);
        return;
    }
    reply made = self->transport->application->answer(&current->request, context);
    if (self->outcome == ATTEMPT_FINISHED) {
        current->reply = made;
    } else {
        assert(!made.stream);
        free(made.body.bytes);
    }
}

attempt_outcome attempt_run(task *work, thread_context *context)
{
    attempt self = {.task = work,
                    .request =
                        work->slice ? &work->slice->request : &work->client->exchange.request,
                    .transport = work->client->worker->transport,
                    .may_wait_for_memory = true};
    if (work->is_pooled && (is_unwanted(work) || !wait_for_memory(&self))) {
        return ATTEMPT_CLIENT_GONE;
    }
    self.request->is_interrupted = false;
    work->has_outlasted_trial = false;
    const platen_supervisor supervisor = {may_go_on, may_allocate, &self};
    platen_supervise_thread(&supervisor);
    call_application(&self, context);
    platen_supervise_thread(NULL);
    platen_renderer_reset(context->renderer);
    quota_release(&self.transport->rendering, &self.memory_share);
    return self.outcome;
}
