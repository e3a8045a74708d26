/* Reads requests and makes replies, for the handlers. */
#include "api/handler.h"

#include <stdlib.h>

#include "api/request_log.h"
#include "telemetry/clock.h"
#include "transport/upload.h"

#define PROBLEM_TYPE "application/problem+json"

platen_status request_read_json(const request *in, platen_value *out, platen_error *error)
{
    platen_text body = upload_text(in->http->body);
    return platen_value_from_json(in->thread->renderer, body.bytes, body.length, out, error);
}

platen_status request_read_envelope(const request *in, unsigned allowed, envelope *out,
                                    platen_error *error)
{
    platen_value object;
    platen_status status = request_read_json(in, &object, error);
    return status == PLATEN_OK ? envelope_from_value(object, allowed, out, error) : status;
}

static void record_render(request *in, const platen_report *report, const platen_error *failure,
                          double seconds)
{
    in->template_name = report->file->name;
    counters_add_render(in->thread->counters, report, !failure, seconds);
    if (failure) {
        log_failed_render(in, failure);
    } else {
        log_warnings(in, report);
    }
}

platen_status request_render(request *in, const envelope *order, rendering_writer *write,
                             reply *out, platen_error *error)
{
    double started = clock_now();
    rendering result;
    platen_status status = rendering_perform(in->thread->renderer, &in->service->settings->engine,
                                             in->snapshot, order, &result, error);
    if (status == PLATEN_OK) {
        out->content_type = rendering_content_type(&result);
        status = write(&result, &out->body, error);
        rendering_free(&result);
    } else if (status == PLATEN_ERROR_NOT_FOUND) {
        request_note_missing(in, order->request.name);
    }
    if (result.report && result.report->file && !in->http->is_interrupted) {
        record_render(in, result.report, status == PLATEN_OK ? NULL : error, clock_now() - started);
    }
    return status;
}

void request_note_missing(request *in, platen_text name)
{
    size_t length =
        name.length < sizeof in->missing_name ? name.length : sizeof in->missing_name - 1;
    memcpy(in->missing_name, name.bytes, length);
    in->missing_name[length] = '\0';
}

void reply_add_digest(reply *out, const request *in)
{
    reply_add_header(out, "Platen-Templates", platen_snapshot_digest(in->snapshot));
}

/* Not json_dumps(), which gives malformed text if it runs out of memory within a key. */
static platen_output dump_and_release(json_t *document)
{
    size_t length = document ? json_dumpb(document, NULL, 0, JSON_COMPACT) : 0;
    char *bytes = length > 0 ? malloc(length + 1) : NULL;
    platen_output text = {0};
    if (bytes && json_dumpb(document, bytes, length, JSON_COMPACT) == length) {
        bytes[length] = '\0';
        text = (platen_output){bytes, length};
    } else {
        free(bytes);
    }
    json_decref(document);
    return text;
}

platen_status reply_with_json(reply *out, json_t *document, platen_error *error)
{
    out->content_type = JSON_TYPE;
    out->body = dump_and_release(document);
    return out->body.bytes ? PLATEN_OK : fail_for_memory(error);
}

static reply reply_of_problem(problem_code code, const char *name, json_t *problem)
{
    static const char no_memory[] = "{\"status\":503,\"title\":\"The server is out of memory\","
                                    "\"detail\":\"out of memory\",\"code\":\"overloaded\"}";
    platen_output body = dump_and_release(problem);
    code = body.bytes ? code : PROBLEM_OVERLOADED;
    return (reply){.status = problem_http_status(code),
                   .content_type = PROBLEM_TYPE,
                   .body = body,
                   .constant = {no_memory, sizeof no_memory - 1},
                   .code = body.bytes ? name : problem_name(code)};
}

reply reply_of_error(const platen_error *error)
{
    return reply_of_problem(problem_code_of(error->status), problem_name_of_error(error),
                            problem_of_error(error));
}

reply reply_of_refusal(refusal refused)
{
    problem_code code = problem_code_of_refusal(refused.status);
    return reply_of_problem(code, problem_name(code), problem_new(code, refused.detail));
}
