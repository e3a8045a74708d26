/* /v1/render and /v1/email: one template or one e-mail. */
#include "api/routes.h"
#include "transport/upload.h"

/* Adds "Platen-Warnings: missing_value, null_value". */
static void add_warning_codes(request *in, const platen_report *report, reply *out)
{
    char *end = in->warning_codes;
    for (platen_warning_code code = 0; code < PLATEN_WARNING_CODE_COUNT; code++) {
        if (report->warnings_by_code[code] > 0) {
            const char *name = platen_warning_name(code);
            assert(end + strlen(", ") + strlen(name) <
                   in->warning_codes + sizeof in->warning_codes);
            end = stpcpy(stpcpy(end, end > in->warning_codes ? ", " : ""), name);
        }
    }
    if (end > in->warning_codes) {
        reply_add_header(out, "Platen-Warnings", in->warning_codes);
    }
}

static platen_status reply_with_render(request *in, const envelope *order, reply *out,
                                       platen_error *error)
{
    platen_status status = request_render(in, order, rendering_take_body, out, error);
    if (status == PLATEN_OK) {
        reply_add_digest(out, in);
        add_warning_codes(in, platen_renderer_report(in->thread->renderer), out);
    }
    return status;
}

static platen_status render_body(request *in, unsigned allowed, reply *out, platen_error *error)
{
    envelope order;
    platen_status status = request_read_envelope(in, allowed, &order, error);
    return status == PLATEN_OK ? reply_with_render(in, &order, out, error) : status;
}

platen_status handle_render(request *in, reply *out, platen_error *error)
{
    return render_body(in, MEMBERS_RENDER, out, error);
}

platen_status handle_email(request *in, reply *out, platen_error *error)
{
    return render_body(in, MEMBERS_RENDER | MEMBERS_EMAIL, out, error);
}

typedef struct query_reader {
    envelope *order;
    platen_renderer *renderer;
    platen_error *error;
    platen_status status;
} query_reader;

static enum MHD_Result read_argument(void *state, enum MHD_ValueKind kind, const char *key,
                                     size_t key_length, const char *text, size_t length)
{
    (void)kind;
    query_reader *self = state;
    if (key_length == 0 && length == 0) {
        return MHD_YES;
    }
    platen_text name = {key, key_length};
    const member *row = member_find(name, MEMBERS_OPTIONS);
    self->status =
        row ? envelope_set_from_text(self->order, row, self->renderer,
                                     (platen_text){text ? text : "", length}, self->error)
            : fail_for_unknown_member(self->error, "query argument", name, MEMBERS_OPTIONS);
    return self->status == PLATEN_OK ? MHD_YES : MHD_NO;
}

/* The path names the template, the body is the context and the query holds the options. */
platen_status handle_render_named(request *in, reply *out, platen_error *error)
{
    envelope order = envelope_make(MEMBERS_OPTIONS);
    order.request.name = in->name;
    query_reader query = {.order = &order, .renderer = in->thread->renderer, .error = error};
    MHD_get_connection_values_n(in->http->http, MHD_GET_ARGUMENT_KIND, read_argument, &query);
    platen_status status = query.status;
    if (status == PLATEN_OK && in->http->body->length > 0) {
        status = request_read_json(in, &order.request.context, error);
    }
    return status == PLATEN_OK ? reply_with_render(in, &order, out, error) : status;
}
