/* Gives replies to libmicrohttpd, or writes them to the socket where it cannot. */
#include "transport/sending.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUEST_ID_HEADER "X-Request-Id"
#define RETRY_AFTER_SECONDS "1"
#define STREAM_BLOCK_SIZE ((size_t)32 << 10)
/* Larger replies count against `max_buffered` until their client has read them. */
#define UNCOUNTED_REPLY_SIZE ((size_t)64 << 10)

const refusal too_many_connections = {MHD_HTTP_SERVICE_UNAVAILABLE,
                                      "there are too many connections"};

static void write_hex(char *out, uint64_t number)
{
    for (int i = 15; i >= 0; i--, number >>= 4) {
        out[i] = "0123456789abcdef"[number & 15];
    }
}

void choose_request_id(connection *client)
{
    const char *given = http_header(&client->exchange.request, REQUEST_ID_HEADER);
    client->exchange.request.id = client->request_id;
    size_t length = 0;
    while (given && given[length] > ' ' && given[length] <= '~') {
        length++;
    }
    if (length > 0 && length <= MAX_REQUEST_ID && given[length] == '\0') {
        memcpy(client->request_id, given, length + 1);
        return;
    }
    write_hex(client->request_id, client->worker->request_id_prefix);
    write_hex(client->request_id + 16, ++client->worker->request_count);
    client->request_id[32] = '\0';
}

void record_reply(connection *client)
{
    exchange *self = &client->exchange;
    if (!self->is_recorded) {
        self->is_recorded = true;
        client->worker->transport->application->record(&self->request, client->worker->context,
                                                       &self->reply);
    }
}

static void replace_reply(connection *client, refusal refused)
{
    exchange *self = &client->exchange;
    free(self->reply.body.bytes);
    self->reply = client->worker->transport->application->refuse(&self->request, refused);
}

static bool add_header(struct MHD_Response *response, const char *name, const char *value)
{
    return MHD_add_response_header(response, name, value) == MHD_YES;
}

static bool add_reply_headers(struct MHD_Response *response, const reply *self)
{
    for (size_t i = 0; i < self->header_count; i++) {
        if (!add_header(response, self->headers[i].name, self->headers[i].value)) {
            return false;
        }
    }
    return self->status != MHD_HTTP_SERVICE_UNAVAILABLE ||
           add_header(response, MHD_HTTP_HEADER_RETRY_AFTER, RETRY_AFTER_SECONDS);
}

static enum MHD_Result queue(connection *client, struct MHD_Response *response)
{
    if (!response) {
        return MHD_NO;
    }
    const exchange *self = &client->exchange;
    bool is_last = client->is_excess || atomic_load(&client->worker->transport->draining);
    bool queued = add_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, self->reply.content_type) &&
                  add_header(response, REQUEST_ID_HEADER, client->request_id) &&
                  add_reply_headers(response, &self->reply) &&
                  (!is_last || add_header(response, MHD_HTTP_HEADER_CONNECTION, "close")) &&
                  MHD_queue_response(client->http, self->reply.status, response) == MHD_YES;
    MHD_destroy_response(response);
    if (!self->reply.stream) {
        record_reply(client);
    }
    return queued ? MHD_YES : MHD_NO;
}

enum MHD_Result send_reply(connection *client)
{
    exchange *self = &client->exchange;
    size_t size = self->reply.body.length;
    if (size > UNCOUNTED_REPLY_SIZE &&
        !quota_hold(&client->worker->transport->buffered, &self->reply_share, size)) {
        replace_reply(client, (refusal){MHD_HTTP_SERVICE_UNAVAILABLE,
                                        "the reply does not fit in what is left of max_buffered"});
    }
    /* The exchange keeps the bytes until libmicrohttpd says that the request is over. */
    platen_text text = reply_text(&self->reply);
    return queue(client, MHD_create_response_from_buffer(text.length, (void *)text.bytes,
                                                         MHD_RESPMEM_PERSISTENT));
}

enum MHD_Result send_refusal(connection *client, refusal refused)
{
    replace_reply(client, refused);
    return send_reply(client);
}

enum MHD_Result send_stream(connection *client, MHD_ContentReaderCallback read)
{
    return queue(client, MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK_SIZE,
                                                           read, client, NULL));
}

/* It is short and nothing else is being sent, so one write will do. */
static void write_problem(int fd, const reply *problem, const char *request_id)
{
    platen_text body = reply_text(problem);
    bool may_retry = problem->status == MHD_HTTP_SERVICE_UNAVAILABLE;
    char message[1024];
    int length =
        snprintf(message, sizeof message,
                 "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: %s\r\n"
                 "Content-Length: %zu\r\n%s%s%s%s\r\n%.*s",
                 problem->status, MHD_get_reason_phrase_for(problem->status), problem->content_type,
                 body.length, may_retry ? "Retry-After: " RETRY_AFTER_SECONDS "\r\n" : "",
                 request_id ? REQUEST_ID_HEADER ": " : "", request_id ? request_id : "",
                 request_id ? "\r\n" : "", (int)body.length, body.bytes);
    if (length > 0 && (size_t)length < sizeof message) {
        send(fd, message, (size_t)length, MSG_NOSIGNAL | MSG_DONTWAIT);
    }
    shutdown(fd, SHUT_WR);
}

void interrupt_with_refusal(connection *client, refusal refused)
{
    replace_reply(client, refused);
    record_reply(client);
    write_problem(client->fd, &client->exchange.reply, client->request_id);
}

void send_refusal_to_socket(const transport *owner, int fd, refusal refused)
{
    reply problem = owner->application->refuse(NULL, refused);
    write_problem(fd, &problem, NULL);
    free(problem.body.bytes);
}
