/* libmicrohttpd's callbacks for a request, and the hand-over to the pool. See exchange.h. */
#include "transport/exchange.h"

#include <stdlib.h>
#include <string.h>

#include "telemetry/clock.h"
#include "telemetry/metrics.h"
#include "transport/attempt.h"
#include "transport/framing.h"
#include "transport/pipeline.h"
#include "transport/sending.h"
#include "transport/worker.h"

/* What a worker does itself. The rest goes to the pool. */
#define MAX_INLINE_BODY ((size_t)256 << 10)
#define MAX_SLOW_PER_TURN 2
#define MAX_TURN_SECONDS 0.05

/* A refused body up to this size is read and dropped, which saves the connection. */
#define MAX_DROPPED_BODY ((size_t)64 << 10)
/* A batch may take long, so it has `request_timeout` for each part of this size. */
#define BATCH_PART_SIZE ((size_t)1 << 20)
#define EXCESS_SECONDS 2.0
#define LONG_POLL_SECONDS 20.0

static const application *application_of(const connection *client)
{
    return client->worker->transport->application;
}

static void enter(connection *client, phase next)
{
    double allowed = client->worker->transport->settings->request_timeout;
    if (client->is_excess && allowed > EXCESS_SECONDS) {
        allowed = EXCESS_SECONDS;
    }
    client->phase = next;
    client->deadline = clock_now() + allowed;
}

/* ---- Running the handler ---- */

static lane lane_after(lane tried, attempt_outcome outcome)
{
    /* Waiting for memory takes a slot too, so that it cannot hold up the quick lane. */
    return outcome == ATTEMPT_TOO_SLOW && tried == LANE_QUICK ? LANE_MEDIUM : LANE_SLOW;
}

static void give_up(connection *client, refusal why)
{
    exchange *self = &client->exchange;
    self->reply = application_of(client)->refuse(&self->request, why);
}

/* On a pool thread. It ends by passing the connection on, and must not touch it afterwards. */
static void run_pooled(void *argument, thread_context *context)
{
    connection *client = argument;
    exchange *self = &client->exchange;
    pool *threads = client->worker->transport->pool;
    attempt_outcome outcome = ATTEMPT_FINISHED;
    if (clock_now() < self->task.deadline) {
        outcome = attempt_run(&self->task, context);
    } else {
        give_up(client, (refusal){MHD_HTTP_SERVICE_UNAVAILABLE,
                                  "no thread or memory became free within request_timeout"});
    }
    pool_return_slot(threads, &self->task.job);

    if (outcome == ATTEMPT_CLIENT_GONE) {
        give_up(client, (refusal){HTTP_CLIENT_GONE, "the client hung up before its reply"});
    } else if (outcome != ATTEMPT_FINISHED) {
        self->task.job.lane = lane_after(self->task.job.lane, outcome);
        pool_submit(threads, &self->task.job);
        return;
    }
    upload_free(&self->upload);
    worker_post(client->worker, client);
}

static void hand_to_pool(connection *client, lane first)
{
    MHD_suspend_connection(client->http);
    enter(client, PHASE_POOLED);
    task *work = &client->exchange.task;
    work->job = (job){.run = run_pooled, .argument = client, .lane = first};
    work->is_pooled = true;
    work->deadline = client->deadline;
    pool_submit(client->worker->transport->pool, &work->job);
}

void exchange_resume(connection *client)
{
    client->worker->waiting_count -= client->phase == PHASE_WAITING;
    enter(client, PHASE_SENDING);
    MHD_resume_connection(client->http);
}

/* Suspends the connection if there is no news for its client yet. */
static bool start_long_poll(connection *client)
{
    worker *owner = client->worker;
    if (client->phase != PHASE_RECEIVING ||
        !application_of(client)->must_wait(&client->exchange.request)) {
        return false;
    }
    MHD_suspend_connection(client->http);
    client->phase = PHASE_WAITING;
    client->deadline = owner->now + LONG_POLL_SECONDS;
    owner->waiting_count++;
    return true;
}

static bool is_for_the_pool(const connection *client)
{
    const exchange *self = &client->exchange;
    bool has_body = strcmp(self->request.method, MHD_HTTP_METHOD_POST) == 0;
    /* Many renders at once must not add up to a long turn either, or probes would wait. */
    const worker *owner = client->worker;
    return self->plan.mode == DISPATCH_POOLED ||
           (has_body &&
            (self->upload.length > MAX_INLINE_BODY || owner->slow_count >= MAX_SLOW_PER_TURN ||
             clock_now() > owner->now + MAX_TURN_SECONDS));
}

static enum MHD_Result dispatch(connection *client)
{
    if (is_for_the_pool(client)) {
        hand_to_pool(client, LANE_QUICK);
        return MHD_YES;
    }
    attempt_outcome outcome = attempt_run(&client->exchange.task, client->worker->context);
    if (outcome == ATTEMPT_FINISHED) {
        upload_free(&client->exchange.upload);
        enter(client, PHASE_SENDING);
        return send_reply(client);
    }
    client->worker->slow_count++;
    hand_to_pool(client, lane_after(LANE_QUICK, outcome));
    return MHD_YES;
}

/* ---- Streams ---- */

static ssize_t read_stream(void *argument, uint64_t position, char *out, size_t size)
{
    (void)position;
    connection *client = argument;
    if (client->phase == PHASE_POOLED) {
        return 0;
    }
    if (client->phase == PHASE_CUT) {
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    ssize_t result = pipeline_read(client->exchange.pipeline, out, size);
    if (result == 0) {
        MHD_suspend_connection(client->http);
        enter(client, PHASE_POOLED);
    } else if (result == MHD_CONTENT_READER_END_OF_STREAM) {
        record_reply(client);
    }
    return result;
}

static enum MHD_Result start_stream(connection *client)
{
    exchange *self = &client->exchange;
    enter(client, PHASE_SENDING);
    self->may_send_interim = false;
    self->reply = application_of(client)->answer(&self->request, client->worker->context);
    if (!self->reply.stream) {
        return send_reply(client);
    }
    self->pipeline = pipeline_new(client);
    if (!self->pipeline) {
        self->reply.stream->free(self->reply.stream);
        return send_refusal(client, (refusal){MHD_HTTP_SERVICE_UNAVAILABLE, "out of memory"});
    }
    return send_stream(client, read_stream);
}

/* ---- Receiving ---- */

void *exchange_begin(void *unused, const char *uri, struct MHD_Connection *http)
{
    (void)unused;
    (void)uri;
    connection *client =
        MHD_get_connection_info(http, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    exchange_release(client);
    client->has_exchange = true;
    client->exchange = (exchange){.request = {.transport = client->worker->transport,
                                              .http = http,
                                              .peer = &client->peer,
                                              .body = &client->exchange.upload,
                                              .started = client->worker->now,
                                              .state = client->application_state},
                                  .task.client = client};
    memset(client->application_state, 0, application_of(client)->state_size);
    enter(client, PHASE_RECEIVING);
    counters_add(client->worker->context->counters, COUNT_IN_FLIGHT, 1);
    return client;
}

static refusal admit(connection *client, size_t announced)
{
    exchange *self = &client->exchange;
    if (client->is_excess && !self->plan.is_probe) {
        return too_many_connections;
    }
    if (self->plan.refused.detail) {
        return self->plan.refused;
    }
    return upload_begin(&self->upload, client->worker->transport,
                        self->plan.mode == DISPATCH_STREAMED, announced);
}

static enum MHD_Result take_headers(connection *client, const char *method, const char *path,
                                    const char *version)
{
    exchange *self = &client->exchange;
    self->request.method = method;
    self->request.path = path;
    bool is_http_1_0 = strcmp(version, MHD_HTTP_VERSION_1_0) == 0;
    self->may_send_interim = !is_http_1_0;
    choose_request_id(client);
    self->plan = application_of(client)->plan(application_of(client)->self, &self->request);
    size_t announced = 0;
    refusal malformed = framing_read(&self->request, !is_http_1_0, &announced);
    self->plan.refused = malformed.detail ? malformed : admit(client, announced);
    if (!self->plan.refused.detail ||
        (announced <= MAX_DROPPED_BODY && !http_header(&self->request, MHD_HTTP_HEADER_EXPECT))) {
        return MHD_YES;
    }
    enter(client, PHASE_SENDING);
    linger_add(&client->worker->lingering, client->fd, client->worker->now);
    return send_refusal(client, self->plan.refused);
}

static enum MHD_Result take_piece(connection *client, platen_text piece)
{
    exchange *self = &client->exchange;
    if (self->plan.refused.detail) {
        return MHD_YES;
    }
    size_t parts_before = self->upload.length / BATCH_PART_SIZE;
    refusal refused = upload_add(&self->upload, piece);
    if (refused.detail) {
        interrupt_with_refusal(client, refused);
        linger_add(&client->worker->lingering, client->fd, client->worker->now);
        return MHD_NO;
    }
    if (self->upload.is_batch && self->upload.length / BATCH_PART_SIZE > parts_before) {
        enter(client, PHASE_RECEIVING);
    }
    return MHD_YES;
}

/* Called when the body is whole, and again after each suspension. */
static enum MHD_Result answer(connection *client)
{
    exchange *self = &client->exchange;
    if (client->phase == PHASE_POOLED || client->phase == PHASE_WAITING) {
        return MHD_YES;
    }
    if (self->reply.status) {
        return send_reply(client);
    }
    if (self->plan.refused.detail) {
        enter(client, PHASE_SENDING);
        return send_refusal(client, self->plan.refused);
    }
    if (self->plan.mode == DISPATCH_STREAMED) {
        return start_stream(client);
    }
    if (self->plan.mode == DISPATCH_LONG_POLL && start_long_poll(client)) {
        return MHD_YES;
    }
    return dispatch(client);
}

enum MHD_Result exchange_advance(void *unused, struct MHD_Connection *http, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_length, void **state)
{
    (void)unused;
    (void)http;
    connection *client = *state;
    if (client->phase == PHASE_CUT) {
        return MHD_NO;
    }
    if (!client->exchange.request.method) {
        return take_headers(client, method, path, version);
    }
    if (*piece_length > 0) {
        platen_text taken = {piece, *piece_length};
        *piece_length = 0;
        return take_piece(client, taken);
    }
    return answer(client);
}

/* ---- Ending ---- */

void exchange_release(connection *client)
{
    if (!client->has_exchange) {
        return;
    }
    client->has_exchange = false;
    exchange *self = &client->exchange;
    if (self->reply.stream) {
        pipeline_free(self->pipeline);
        self->reply.stream->free(self->reply.stream);
    }
    upload_free(&self->upload);
    free(self->reply.body.bytes);
    quota_release(&client->worker->transport->buffered, &self->reply_share);
    application_of(client)->release(&self->request);
    counters_add(client->worker->context->counters, COUNT_IN_FLIGHT, -1);
    enter(client, PHASE_IDLE);
}

void exchange_end(void *unused, struct MHD_Connection *http, void **state,
                  enum MHD_RequestTerminationCode why)
{
    (void)unused;
    (void)http;
    (void)why;
    connection *client = *state;
    if (!client) {
        return;
    }
    *state = NULL;
    if (client->exchange.reply.status) {
        record_reply(client);
    }
    exchange_release(client);
}
