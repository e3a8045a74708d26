/* libmicrohttpd's callbacks for a request, and the hand-over to the pool. See exchange.h. */
#include "transport/exchange.h"

#include <stdlib.h>
#include <string.h>

#include "telemetry/clock.h"
#include "telemetry/metrics.h"
#include "transport/framing.h"
#include "transport/sending.h"
#include "transport/worker.h"

/* What a worker does itself. The rest goes to the pool. */
#define TRIAL_SECONDS 0.005
#define MAX_INLINE_BODY ((size_t)256 << 10)
#define MAX_SLOW_PER_TURN 2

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

/* Leaves the reply unready if the trial's time ran out. */
static void run_handler(connection *client, thread_context *context, double trial_timeout)
{
    exchange *self = &client->exchange;
    if (application_of(client)->answer(&self->request, context, trial_timeout, &self->reply) &&
        !self->reply.stream) {
        upload_free(&self->upload);
    }
}

static void run_pooled_handler(void *argument, thread_context *context)
{
    connection *client = argument;
    if (clock_now() < client->deadline) {
        run_handler(client, context, 0);
    } else {
        client->exchange.reply = application_of(client)->refuse(
            &client->exchange.request, (refusal){MHD_HTTP_SERVICE_UNAVAILABLE,
                                                 "no thread became free within request_timeout"});
    }
    worker_post(client->worker, client);
}

static void hand_to_pool(connection *client, void (*run)(void *, thread_context *))
{
    MHD_suspend_connection(client->http);
    enter(client, PHASE_POOLED);
    client->job = (job){.run = run, .argument = client};
    pool_submit(client->worker->transport->pool, &client->job);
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
    /* Many slow renders at once must not add up to a long turn either. */
    return self->plan.mode == DISPATCH_POOLED ||
           (has_body && (self->upload.length > MAX_INLINE_BODY ||
                         client->worker->slow_count >= MAX_SLOW_PER_TURN));
}

static enum MHD_Result dispatch(connection *client)
{
    worker *owner = client->worker;
    exchange *self = &client->exchange;
    if (!is_for_the_pool(client)) {
        bool needs_trial = owner->transport->settings->engine.render_timeout > TRIAL_SECONDS;
        run_handler(client, owner->context, needs_trial ? TRIAL_SECONDS : 0);
        if (self->reply.status) {
            enter(client, PHASE_SENDING);
            return send_reply(client);
        }
        owner->slow_count++;
    }
    hand_to_pool(client, run_pooled_handler);
    return MHD_YES;
}

/* ---- Streams ---- */

static void produce_slice(void *argument, thread_context *context)
{
    connection *client = argument;
    stream *source = client->exchange.reply.stream;
    source->produce(source, context);
    worker_post(client->worker, client);
}

static ssize_t read_stream(void *argument, uint64_t position, char *out, size_t size)
{
    (void)position;
    connection *client = argument;
    if (client->phase == PHASE_POOLED) {
        return 0;
    }
    stream *source = client->exchange.reply.stream;
    size_t length = source->unsent.length < size ? source->unsent.length : size;
    if (length > 0) {
        memcpy(out, source->unsent.bytes, length);
        source->unsent.bytes += length;
        source->unsent.length -= length;
        return (ssize_t)length;
    }
    if (source->state == STREAM_FINISHED) {
        record_reply(client);
        return MHD_CONTENT_READER_END_OF_STREAM;
    }
    if (source->state == STREAM_FAILED || client->phase == PHASE_CUT) {
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    hand_to_pool(client, produce_slice);
    return 0;
}

static enum MHD_Result start_stream(connection *client)
{
    enter(client, PHASE_SENDING);
    run_handler(client, client->worker->context, 0);
    return client->exchange.reply.stream ? send_stream(client, read_stream) : send_reply(client);
}

/* ---- Receiving ---- */

void *exchange_begin(void *unused, const char *uri, struct MHD_Connection *http)
{
    (void)unused;
    (void)uri;
    connection *client =
        MHD_get_connection_info(http, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    client->exchange = (exchange){.request = {.transport = client->worker->transport,
                                              .http = http,
                                              .peer = &client->peer,
                                              .body = &client->exchange.upload,
                                              .started = client->worker->now,
                                              .state = client->application_state}};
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

static enum MHD_Result take_headers(connection *client, const char *method, const char *path)
{
    exchange *self = &client->exchange;
    self->request.method = method;
    self->request.path = path;
    choose_request_id(client);
    self->plan = application_of(client)->plan(application_of(client)->self, &self->request);
    size_t announced = 0;
    refusal malformed = framing_read(client->http, &announced);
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
    (void)version;
    connection *client = *state;
    if (client->phase == PHASE_CUT) {
        return MHD_NO;
    }
    if (!client->exchange.request.method) {
        return take_headers(client, method, path);
    }
    if (*piece_length > 0) {
        platen_text taken = {piece, *piece_length};
        *piece_length = 0;
        return take_piece(client, taken);
    }
    return answer(client);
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
    exchange *self = &client->exchange;
    if (self->reply.stream) {
        record_reply(client);
        self->reply.stream->free(self->reply.stream);
    }
    upload_free(&self->upload);
    free(self->reply.body.bytes);
    quota_release(&client->worker->transport->buffered, &self->reply_share);
    application_of(client)->release(&self->request);
    counters_add(client->worker->context->counters, COUNT_IN_FLIGHT, -1);
    enter(client, PHASE_IDLE);
}
