/* The one place that calls the engine's render functions for a request. Results are written by
 * the engine's JSON writer, because jansson would take several times as long as the render. */
#include "api/rendering.h"

#include <stdlib.h>

#include "api/problem.h"

static platen_status perform_email(const platen_snapshot *snapshot, const envelope *order,
                                   rendering *out, platen_error *error)
{
    platen_status status = platen_email_check_headers(order->headers, error);
    if (status != PLATEN_OK) {
        return status;
    }
    out->report = platen_renderer_report(out->renderer);
    platen_request request = order->request;
    request.for_mime = order->format == FORMAT_MIME;
    status = platen_render_email(out->renderer, snapshot, &request, order->inline_css, &out->email,
                                 error);
    if (status != PLATEN_OK || order->format != FORMAT_MIME) {
        return status;
    }
    status = platen_email_to_mime(&out->email, order->headers, &out->output, error);
    if (status != PLATEN_OK) {
        platen_email_free(&out->email);
    }
    return status;
}

platen_status rendering_perform(platen_renderer *renderer, const platen_options *options,
                                const platen_snapshot *snapshot, const envelope *order,
                                rendering *out, platen_error *error)
{
    *out = (rendering){.renderer = renderer,
                       .max_output = options->max_output,
                       .lists_warnings = order->lists_warnings};
    if (order->kind == KIND_EMAIL) {
        return perform_email(snapshot, order, out, error);
    }
    out->report = platen_renderer_report(renderer);
    return platen_render(renderer, snapshot, &order->request, &out->output, error);
}

void rendering_free(rendering *self)
{
    platen_email_free(&self->email);
    free(self->output.bytes);
}

const char *rendering_content_type(const rendering *self)
{
    if (!self->email.text.bytes) {
        return self->report->file->content_type;
    }
    return self->output.bytes ? "message/rfc822" : JSON_TYPE;
}

/* ---- JSON ---- */

/* An object that is being filled. After a failure, adding to it does nothing. */
typedef struct object_writer {
    platen_renderer *renderer;
    platen_value object;
    platen_status status;
} object_writer;

static object_writer start_object(platen_renderer *renderer)
{
    object_writer writer = {.renderer = renderer};
    writer.status = platen_value_object(renderer, &writer.object);
    return writer;
}

static void add_value(object_writer *writer, const char *key, platen_value value)
{
    if (writer->status == PLATEN_OK) {
        writer->status = platen_value_set(writer->renderer, writer->object, key, value);
    }
}

/* Borrows `bytes`, or adds null if that is NULL. */
static void add_text(object_writer *writer, const char *key, const char *bytes, size_t length)
{
    platen_value value = platen_value_null();
    if (bytes && writer->status == PLATEN_OK) {
        writer->status = platen_value_borrowed_text(writer->renderer, bytes, length, &value);
    }
    add_value(writer, key, value);
}

static void add_attachments(object_writer *writer, const platen_email *email)
{
    platen_value list = platen_value_null();
    if (writer->status == PLATEN_OK) {
        writer->status = platen_value_array(writer->renderer, &list);
    }
    for (size_t i = 0; i < email->attachment_count && writer->status == PLATEN_OK; i++) {
        const platen_attachment *each = &email->attachments[i];
        object_writer item = start_object(writer->renderer);
        add_text(&item, "filename", each->filename.bytes, each->filename.length);
        add_text(&item, "content_type", each->content_type.bytes, each->content_type.length);
        add_text(&item, "content", each->content.bytes, each->content.length);
        if (each->cid.length > 0) {
            add_text(&item, "cid", each->cid.bytes, each->cid.length);
        }
        writer->status = item.status == PLATEN_OK
                             ? platen_value_append(writer->renderer, list, item.object)
                             : item.status;
    }
    add_value(writer, "attachments", list);
}

/* Adds the warnings if they are wanted, and writes the object. */
static platen_status finish_reply(const rendering *self, object_writer *writer, platen_output *out,
                                  platen_error *error)
{
    json_t *warnings = NULL;
    if (self->lists_warnings && writer->status == PLATEN_OK) {
        platen_value list = platen_value_null();
        warnings = warnings_to_json(self->report);
        writer->status = warnings ? platen_value_from_jansson(self->renderer, warnings, &list, NULL)
                                  : PLATEN_ERROR_MEMORY;
        add_value(writer, "warnings", list);
    }
    platen_status status = writer->status == PLATEN_OK
                               ? platen_value_to_json(self->renderer, writer->object, out, error)
                               : fail_with(error, writer->status,
                                           "there is not enough memory to write the reply as JSON");
    json_decref(warnings);
    return status;
}

static platen_status fail_for_size(const rendering *self, platen_error *error)
{
    return fail_with(error, PLATEN_ERROR_LIMIT,
                     "the e-mail's JSON is larger than %zu bytes (max_output)", self->max_output);
}

platen_status rendering_email_to_json(const rendering *self, platen_output *out,
                                      platen_error *error)
{
    const platen_email *email = &self->email;
    if (email->subject.length + email->html.length + email->text.length > self->max_output) {
        return fail_for_size(self, error);
    }
    object_writer writer = start_object(self->renderer);
    add_text(&writer, "subject", email->subject.bytes, email->subject.length);
    add_text(&writer, "html", email->html.bytes, email->html.length);
    add_text(&writer, "text", email->text.bytes, email->text.length);
    if (email->attachment_count > 0) {
        add_attachments(&writer, email);
    }
    platen_output json = {0};
    platen_status status = finish_reply(self, &writer, &json, error);
    if (status == PLATEN_OK && json.length > self->max_output) {
        free(json.bytes);
        return fail_for_size(self, error);
    }
    *out = json;
    return status;
}

platen_status rendering_to_json(rendering *self, platen_output *out, platen_error *error)
{
    if (!self->output.bytes) {
        return rendering_email_to_json(self, out, error);
    }
    object_writer writer = start_object(self->renderer);
    add_text(&writer, "output", self->output.bytes, self->output.length);
    return finish_reply(self, &writer, out, error);
}

platen_status rendering_take_body(rendering *self, platen_output *out, platen_error *error)
{
    if (!self->output.bytes) {
        return rendering_email_to_json(self, out, error);
    }
    *out = self->output;
    self->output = (platen_output){0};
    return PLATEN_OK;
}
