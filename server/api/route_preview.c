/* The preview page of `platen serve --dev`, and the routes that only it uses. */
#include <stdlib.h>

#include "api/routes.h"
#include "preview_html.h"

reply preview_page(unsigned status)
{
    return (reply){.status = status,
                   .content_type = "text/html; charset=utf-8",
                   .constant = {(const char *)preview_html, sizeof preview_html}};
}

platen_status handle_preview_page(request *in, reply *out, platen_error *error)
{
    (void)in;
    (void)error;
    *out = preview_page(out->status);
    return PLATEN_OK;
}

static json_t *file_entry(const platen_file *file)
{
    static const char *const kinds[] = {
        [PLATEN_FILE_IGNORED] = "ignored", [PLATEN_FILE_TEMPLATE] = "template",
        [PLATEN_FILE_SAMPLE] = "sample",   [PLATEN_FILE_CATALOG] = "catalog",
        [PLATEN_FILE_GLOBALS] = "globals", [PLATEN_FILE_SETTINGS] = "settings"};
    json_t *entry = file_to_json(file);
    if (json_object_set_new(entry, "kind", json_string(kinds[file->kind])) != 0 ||
        (file->locale && json_object_set_new(entry, "locale", json_string(file->locale)) != 0)) {
        json_decref(entry);
        return NULL;
    }
    return entry;
}

/* Lists every file, samples and catalogs too. */
platen_status handle_preview_files(request *in, reply *out, platen_error *error)
{
    json_t *files = json_array();
    size_t count = platen_snapshot_count(in->snapshot);
    for (size_t i = 0; i < count; i++) {
        if (json_array_append_new(files, file_entry(platen_snapshot_file(in->snapshot, i))) != 0) {
            json_decref(files);
            return fail_for_memory(error);
        }
    }
    json_t *listing = json_pack("{s:I, s:s, s:o}", "generation",
                                (json_int_t)platen_snapshot_generation(in->snapshot), "locale",
                                in->service->settings->engine.locale, "files", files);
    return reply_with_json(out, listing, error);
}

platen_status handle_preview_source(request *in, reply *out, platen_error *error)
{
    const platen_file *file = platen_snapshot_find(in->snapshot, in->name);
    if (!file) {
        return fail_with(error, PLATEN_ERROR_NOT_FOUND, "there is no file \"%.*s\"",
                         quoted_length(in->name), in->name.bytes);
    }
    out->content_type = "text/plain; charset=utf-8";
    out->constant = file->source.bytes ? file->source : (platen_text){"", 0};
    return PLATEN_OK;
}

/* Gives {"file", "content_type", "undefined"} for a render. */
static json_t *describe_render(const platen_report *report)
{
    json_t *names = json_array();
    for (size_t i = 0; i < report->undefined_name_count; i++) {
        platen_text name = report->undefined_names[i];
        if (json_array_append_new(names, json_stringn(name.bytes, name.length)) != 0) {
            json_decref(names);
            return NULL;
        }
    }
    return json_pack("{s:s, s:s, s:o}", "file", report->file->name, "content_type",
                     report->file->content_type, "undefined", names);
}

/* Gives what the API would: {"output"}, or an e-mail's JSON with "mime" added. */
static platen_status read_result(rendering *result, json_t **out, platen_error *error)
{
    bool is_email = result->email.text.bytes;
    platen_output text;
    platen_status status = is_email ? rendering_email_to_json(result, &text, error)
                                    : rendering_to_json(result, &text, error);
    if (status != PLATEN_OK) {
        return status;
    }
    *out = json_loadb(text.bytes, text.length, JSON_ALLOW_NUL, NULL);
    free(text.bytes);
    if (is_email && json_object_set_new(
                        *out, "mime", json_stringn(result->output.bytes, result->output.length))) {
        json_decref(*out);
        return fail_for_memory(error);
    }
    if (json_is_null(json_object_get(*out, "html"))) {
        json_object_del(*out, "html");
    }
    return PLATEN_OK;
}

/* Renders a template, or an e-mail in all its forms. It is not counted in the metrics. */
platen_status handle_preview_render(request *in, reply *out, platen_error *error)
{
    envelope order;
    platen_status status =
        request_read_envelope(in, MEMBERS_RENDER | MEMBERS_EMAIL | MEMBERS_LINE, &order, error);
    if (status != PLATEN_OK) {
        return status;
    }
    order.format = FORMAT_MIME;
    order.lists_warnings = true;
    rendering result;
    status = rendering_perform(in->thread->renderer, &in->service->settings->engine, in->snapshot,
                               &order, &result, error);
    if (status != PLATEN_OK) {
        return status;
    }
    json_t *members = NULL;
    status = read_result(&result, &members, error);
    if (status == PLATEN_OK) {
        json_t *document = describe_render(result.report);
        if (json_object_update_new(document, members) != 0) {
            json_decref(document);
            document = NULL;
        }
        status = reply_with_json(out, document, error);
    }
    rendering_free(&result);
    return status;
}
