/* /v1/batch: one reply line for each line of the upload, as a stream.
 *
 * The upload is dealt out in runs of consecutive lines. Each run is one slice of the stream, and
 * transport/pipeline.h says how several are rendered at once and sent in order.
 *
 * Nobody knows beforehand how large a line's reply is or how long it takes. So the first runs
 * have one line, and later ones as many as would have made the latest run reach TARGET_SIZE or
 * TARGET_SECONDS. A run that gets to twice that pauses until its replies have been sent. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/lines.h"
#include "api/routes.h"
#include "telemetry/clock.h"

#define TARGET_SIZE ((size_t)128 << 10)
#define TARGET_SECONDS 0.005
/* A run ends with the line that takes its input to this size. */
#define MAX_INPUT_SIZE ((size_t)64 << 10)
/* Enough for a run that ends with an ordinary line. More counts against `max_buffered`. */
#define USUAL_CAPACITY (4 * TARGET_SIZE)

#define TEXT(literal) ((platen_text){literal, sizeof(literal) - 1})

typedef struct batch {
    stream stream;
    request *request;
    quota *buffered;
    lines input;
    atomic_size_t lines_per_run;
    atomic_size_t buffered_by_runs; /* the sum of their shares */
} batch;

typedef struct bytes {
    char *start;
    size_t length;
    size_t capacity;
} bytes;

typedef struct run {
    slice slice;
    batch *batch;
    request request; /* a copy of the batch's, so that runs share nothing that they change */

    /* Each line ends with '\n'. An empty one stands for a line that was too long. */
    bytes input;
    size_t answered_length;

    bytes output;
    size_t buffered_share;
} run;

static bool grow(bytes *self, size_t capacity)
{
    char *start = realloc(self->start, capacity);
    if (start) {
        self->start = start;
        self->capacity = capacity;
    }
    return start != NULL;
}

static void append(bytes *self, platen_text text)
{
    assert(text.length <= self->capacity - self->length);
    memcpy(self->start + self->length, text.bytes, text.length);
    self->length += text.length;
}

/* Keeps the memory for the next use, unless there is unusually much of it. */
static void clear(bytes *self)
{
    self->length = 0;
    if (self->capacity > USUAL_CAPACITY) {
        free(self->start);
        *self = (bytes){0};
    }
}

/* ---- Dealing out the lines ---- */

static bool is_blank(platen_text line)
{
    size_t i = 0;
    while (i < line.length && (line.bytes[i] == ' ' || line.bytes[i] == '\t')) {
        i++;
    }
    return i == line.length;
}

static bool add_line(bytes *input, platen_text line)
{
    size_t needed = input->length + line.length + 1;
    if (needed > input->capacity && !grow(input, needed + input->length)) {
        return false;
    }
    append(input, line);
    append(input, TEXT("\n"));
    return true;
}

static stream_state take_lines(batch *self, bytes *input)
{
    size_t wanted = atomic_load(&self->lines_per_run);
    /* Blank lines count towards the size, so that any upload keeps this short. */
    for (size_t size = 0; wanted > 0 && size < MAX_INPUT_SIZE;) {
        platen_text line;
        line_result result = lines_next(&self->input, &line);
        if (result == LINE_NONE_LEFT || result == LINE_FAILED) {
            return result == LINE_NONE_LEFT ? STREAM_FINISHED : STREAM_FAILED;
        }
        size += line.length + 1;
        if (result == LINE_TOO_LONG || (result == LINE_READ && !is_blank(line))) {
            if (!add_line(input, result == LINE_READ ? line : TEXT(""))) {
                return STREAM_FAILED;
            }
            wanted--;
        }
    }
    return STREAM_GOING;
}

static stream_state assign_lines(stream *base, slice *part)
{
    run *self = (run *)part;
    stream_state state = take_lines((batch *)base, &self->input);
    self->answered_length = 0;
    part->input_size = self->input.length;
    part->state = SLICE_HAS_WORK;
    return state;
}

/* ---- Writing replies ---- */

/* The first run does not count what later ones hold, as they cannot give it back before it. */
static bool hold_buffered(run *self, size_t wanted)
{
    batch *whole = self->batch;
    size_t before = self->buffered_share;
    size_t held_by_others = atomic_load(&whole->buffered_by_runs) - before;
    bool fits = quota_hold_ignoring(whole->buffered, &self->buffered_share, wanted,
                                    self->slice.is_first ? held_by_others : 0);
    atomic_fetch_add(&whole->buffered_by_runs, self->buffered_share - before);
    return fits;
}

static void release_buffered(run *self)
{
    atomic_fetch_sub(&self->batch->buffered_by_runs, self->buffered_share);
    quota_release(self->batch->buffered, &self->buffered_share);
}

static bool write_pieces(run *self, const platen_text *pieces, size_t count)
{
    size_t needed = self->output.length;
    for (size_t i = 0; i < count; i++) {
        needed += pieces[i].length;
    }
    if (needed > self->output.capacity &&
        !(needed > USUAL_CAPACITY ? hold_buffered(self, needed) && grow(&self->output, needed)
                                  : grow(&self->output, USUAL_CAPACITY))) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        append(&self->output, pieces[i]);
    }
    return true;
}

/* The members of `object` go behind the id and the status. */
static bool write_success(run *self, platen_text id, platen_output object)
{
    const platen_text pieces[] = {TEXT("{\"id\":"),
                                  id,
                                  TEXT(",\"status\":200,"),
                                  {object.bytes + 1, object.length - 1},
                                  TEXT("\n")};
    return write_pieces(self, pieces, sizeof pieces / sizeof *pieces);
}

static bool write_failure(run *self, platen_text id, reply problem)
{
    char middle[32];
    int length = snprintf(middle, sizeof middle, ",\"status\":%u,\"error\":", problem.status);
    const platen_text pieces[] = {
        TEXT("{\"id\":"), id, {middle, (size_t)length}, reply_text(&problem), TEXT("}\n")};
    bool written = write_pieces(self, pieces, sizeof pieces / sizeof *pieces);
    self->request.failed_batch_lines += written;
    free(problem.body.bytes);
    return written;
}

/* ---- Answering the lines ---- */

/* Sets `id` if the line has one that can be read, even if it then fails. */
static platen_status render_line(request *in, platen_text text, platen_output *id, reply *rendered,
                                 platen_error *error)
{
    platen_renderer *renderer = in->thread->renderer;
    platen_value line;
    platen_status status = platen_value_from_json(renderer, text.bytes, text.length, &line, error);
    if (status != PLATEN_OK) {
        return status;
    }
    platen_value given = platen_value_get(line, "id");
    if (platen_value_kind(given) != PLATEN_KIND_UNDEFINED) {
        status = platen_value_to_json(renderer, given, id, error);
    }
    envelope order;
    if (status == PLATEN_OK) {
        status =
            envelope_from_value(line, MEMBERS_RENDER | MEMBERS_EMAIL | MEMBERS_LINE, &order, error);
    }
    return status == PLATEN_OK ? request_render(in, &order, rendering_to_json, rendered, error)
                               : status;
}

/* False if no reply was written, because of an interruption or for want of memory. */
static bool answer_line(run *self, platen_text line)
{
    static const refusal too_long = {MHD_HTTP_CONTENT_TOO_LARGE,
                                     "the line is longer than max_body"};
    if (line.length == 0) {
        return write_failure(self, TEXT("null"), reply_of_refusal(too_long));
    }
    platen_error error;
    platen_output id = {0};
    reply rendered = {0};
    platen_status status = render_line(&self->request, line, &id, &rendered, &error);
    platen_text id_text = id.bytes ? (platen_text){id.bytes, id.length} : TEXT("null");
    bool written = false;
    if (!self->slice.request.is_interrupted) {
        written = status == PLATEN_OK ? write_success(self, id_text, rendered.body)
                                      : write_failure(self, id_text, reply_of_error(&error));
        if (!written && self->slice.is_first) {
            fail_for_memory(&error);
            written = write_failure(self, id_text, reply_of_error(&error));
        }
    }
    free(rendered.body.bytes);
    free(id.bytes);
    platen_renderer_reset(self->request.thread->renderer);
    return written;
}

/* Runs only double in length, so that a few cheap lines do not mislead for long. */
static void plan_next_runs(const run *self, size_t line_count, double seconds)
{
    double share_of_target =
        fmax((double)self->output.length / TARGET_SIZE, seconds / TARGET_SECONDS);
    double fitting = (double)line_count / fmax(share_of_target, 0.5);
    atomic_store(&self->batch->lines_per_run, (size_t)fmax(fitting, 1));
}

static void answer_lines(slice *part, thread_context *thread)
{
    run *self = (run *)part;
    self->request.http = &part->request;
    self->request.thread = thread;
    size_t line_count = 0;
    double started = clock_now();
    double seconds = 0;
    bool written = true;
    while (written && self->answered_length < self->input.length &&
           self->output.length < 2 * TARGET_SIZE && seconds < 2 * TARGET_SECONDS) {
        const char *start = self->input.start + self->answered_length;
        const char *end = memchr(start, '\n', self->input.length - self->answered_length);
        written = answer_line(self, (platen_text){start, (size_t)(end - start)});
        if (written) {
            self->answered_length += (size_t)(end - start) + 1;
            line_count++;
        }
        seconds = clock_now() - started;
    }
    self->request.batch_lines += line_count;
    plan_next_runs(self, line_count, seconds);

    part->unsent = (platen_text){self->output.start, self->output.length};
    if (!written && !part->request.is_interrupted) {
        part->state = part->is_first ? SLICE_FAILED : SLICE_MUST_BE_FIRST;
    } else {
        part->state = self->answered_length < self->input.length ? SLICE_HAS_WORK : SLICE_DONE;
    }
}

/* ---- The lives of runs and batches ---- */

static slice *new_run(stream *base)
{
    batch *whole = (batch *)base;
    run *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (run){.batch = whole, .request = *whole->request};
    return &self->slice;
}

static void recycle_run(slice *part)
{
    run *self = (run *)part;
    self->batch->request->batch_lines += self->request.batch_lines;
    self->batch->request->failed_batch_lines += self->request.failed_batch_lines;
    self->request.batch_lines = self->request.failed_batch_lines = 0;
    clear(&self->output);
    release_buffered(self);
    if (part->state == SLICE_DONE) {
        clear(&self->input);
    }
}

static void free_run(slice *part)
{
    run *self = (run *)part;
    free(self->input.start);
    free(self->output.start);
    release_buffered(self);
    free(self);
}

static void free_batch(stream *base)
{
    batch *self = (batch *)base;
    lines_free(&self->input);
    free(self);
}

platen_status handle_batch(request *in, reply *out, platen_error *error)
{
    batch *self = malloc(sizeof *self);
    if (!self) {
        return fail_for_memory(error);
    }
    *self = (batch){.stream = {.new_slice = new_run,
                               .assign = assign_lines,
                               .produce = answer_lines,
                               .recycle = recycle_run,
                               .free_slice = free_run,
                               .free = free_batch},
                    .request = in,
                    .buffered = &in->http->transport->buffered,
                    .input = lines_open(in->http->body, in->service->settings->max_body),
                    .lines_per_run = 1};
    out->content_type = "application/x-ndjson";
    out->stream = &self->stream;
    reply_add_digest(out, in);
    return PLATEN_OK;
}
