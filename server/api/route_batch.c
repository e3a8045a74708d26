/* /v1/batch: one reply line for each line of the upload, as a stream. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/lines.h"
#include "api/routes.h"
#include "telemetry/clock.h"

#define SLICE_SIZE ((size_t)256 << 10)
#define SLICE_SECONDS 0.01
/* Enough for a slice that ends with an ordinary line. More counts against `max_buffered`. */
#define USUAL_CAPACITY (2 * SLICE_SIZE)

typedef struct batch {
    stream stream;
    request *request;
    quota *buffered;
    lines input;
    platen_text line; /* read but not yet answered, if its bytes are set */

    char *slice;
    size_t capacity;
    size_t length;
    size_t buffered_share;
} batch;

static void free_slice(batch *self)
{
    free(self->slice);
    self->slice = NULL;
    self->capacity = 0;
    quota_release(self->buffered, &self->buffered_share);
}

static bool reserve(batch *self, size_t extra)
{
    size_t needed = self->length + extra;
    if (needed <= self->capacity) {
        return true;
    }
    if (needed > USUAL_CAPACITY && !quota_hold(self->buffered, &self->buffered_share, needed)) {
        return false;
    }
    size_t capacity = needed > USUAL_CAPACITY ? needed : USUAL_CAPACITY;
    char *slice = realloc(self->slice, capacity);
    if (slice) {
        self->slice = slice;
        self->capacity = capacity;
    }
    return slice != NULL;
}

static bool write_pieces(batch *self, const platen_text *pieces, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += pieces[i].length;
    }
    if (!reserve(self, total)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(self->slice + self->length, pieces[i].bytes, pieces[i].length);
        self->length += pieces[i].length;
    }
    return true;
}

static platen_text text_of(const char *string)
{
    return (platen_text){string, strlen(string)};
}

/* The members of `object` go behind the id and the status. */
static bool write_success(batch *self, platen_text id, platen_output object)
{
    const platen_text pieces[] = {text_of("{\"id\":"),
                                  id,
                                  text_of(",\"status\":200,"),
                                  {object.bytes + 1, object.length - 1},
                                  text_of("\n")};
    return write_pieces(self, pieces, sizeof pieces / sizeof *pieces);
}

static void write_failure(batch *self, platen_text id, reply problem)
{
    self->request->failed_batch_lines++;
    char middle[32];
    snprintf(middle, sizeof middle, ",\"status\":%u,\"error\":", problem.status);
    const platen_text pieces[] = {text_of("{\"id\":"), id, text_of(middle), reply_text(&problem),
                                  text_of("}\n")};
    if (!write_pieces(self, pieces, sizeof pieces / sizeof *pieces)) {
        self->stream.state = STREAM_FAILED;
    }
    free(problem.body.bytes);
}

static platen_status render_to_object(request *in, platen_value line, platen_output *object,
                                      platen_error *error)
{
    envelope order;
    reply rendered = {0};
    platen_status status =
        envelope_from_value(line, MEMBERS_RENDER | MEMBERS_EMAIL | MEMBERS_LINE, &order, error);
    if (status == PLATEN_OK) {
        status = request_render(in, &order, rendering_to_json, &rendered, error);
    }
    *object = rendered.body;
    return status;
}

/* An interrupted line stays where it is, for the next slice. */
static void answer_line(batch *self, request *in)
{
    platen_text text = self->line;
    platen_renderer *renderer = in->thread->renderer;
    platen_error error;
    platen_value line;
    platen_output id = {0};
    platen_output object = {0};

    platen_status status = platen_value_from_json(renderer, text.bytes, text.length, &line, &error);
    if (status == PLATEN_OK) {
        platen_value given = platen_value_get(line, "id");
        if (platen_value_kind(given) != PLATEN_KIND_UNDEFINED) {
            status = platen_value_to_json(renderer, given, &id, &error);
        }
    }
    platen_text id_text = id.bytes ? (platen_text){id.bytes, id.length} : text_of("null");
    if (status == PLATEN_OK) {
        status = render_to_object(in, line, &object, &error);
    }
    if (!in->http->is_interrupted) {
        if (status == PLATEN_OK && !write_success(self, id_text, object)) {
            status = fail_for_memory(&error);
        }
        if (status != PLATEN_OK) {
            write_failure(self, id_text, reply_of_error(&error));
        }
        self->line = (platen_text){0};
    }
    free(object.bytes);
    free(id.bytes);
    platen_renderer_reset(renderer);
}

static bool is_blank(platen_text line)
{
    size_t i = 0;
    while (i < line.length && (line.bytes[i] == ' ' || line.bytes[i] == '\t')) {
        i++;
    }
    return i == line.length;
}

static void read_line(batch *self, request *in)
{
    static const refusal too_long = {MHD_HTTP_CONTENT_TOO_LARGE,
                                     "the line is longer than max_body"};
    platen_text line;
    switch (lines_next(&self->input, &line)) {
    case LINE_READ:
        if (!is_blank(line)) {
            in->batch_lines++;
            self->line = line;
        }
        break;
    case LINE_TOO_LONG:
        in->batch_lines++;
        write_failure(self, text_of("null"), reply_of_refusal(too_long));
        break;
    case LINE_NONE_LEFT:
        self->stream.state = STREAM_FINISHED;
        break;
    case LINE_FAILED:
        self->stream.state = STREAM_FAILED;
        break;
    }
}

static void render_slice(stream *base, thread_context *thread)
{
    batch *self = (batch *)base;
    if (self->capacity > USUAL_CAPACITY) {
        free_slice(self);
    }
    self->length = 0;
    self->request->thread = thread;
    double end = clock_now() + SLICE_SECONDS;
    do {
        if (!self->line.bytes) {
            read_line(self, self->request);
        }
        if (self->line.bytes) {
            answer_line(self, self->request);
        }
    } while (base->state == STREAM_GOING && !self->request->http->is_interrupted &&
             self->length < SLICE_SIZE && clock_now() < end);
    base->unsent = (platen_text){self->slice, self->length};
}

static void free_batch(stream *base)
{
    batch *self = (batch *)base;
    free_slice(self);
    lines_free(&self->input);
    free(self);
}

platen_status handle_batch(request *in, reply *out, platen_error *error)
{
    batch *self = malloc(sizeof *self);
    if (!self) {
        return fail_for_memory(error);
    }
    *self = (batch){.stream = {.produce = render_slice, .free = free_batch},
                    .request = in,
                    .buffered = &in->http->transport->buffered,
                    .input = lines_open(in->http->body, in->service->settings->max_body)};
    out->content_type = "application/x-ndjson";
    out->stream = &self->stream;
    reply_add_digest(out, in);
    return PLATEN_OK;
}
