/* The preview page of `platen serve --dev`, and the routes that only it uses. */
#include <stdlib.h>
#include <string.h>

#include "api/routes.h"
#include "preview_html.h"

enum { PREVIEW_MEMBERS = MEMBERS_RENDER | MEMBERS_EMAIL | MEMBERS_LINE };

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

/* Lists every file, samples and catalogs too, with the outline of what they add up to. */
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
    json_t *outline = NULL;
    if (platen_snapshot_outline(in->snapshot, &outline, NULL) != PLATEN_OK ||
        json_object_update_new(listing, outline) != 0) {
        json_decref(listing);
        return fail_for_memory(error);
    }
    return reply_with_json(out, listing, error);
}

platen_status handle_preview_source(request *in, reply *out, platen_error *error)
{
    const platen_file *file = platen_snapshot_find(in->snapshot, in->name);
    const platen_asset *asset = file ? NULL : platen_snapshot_asset(in->snapshot, in->name);
    if (asset && !asset->problem) {
        /* With its own type, a browser might run what it holds. */
        out->content_type = "application/octet-stream";
        out->constant = asset->bytes;
        return PLATEN_OK;
    }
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
    if (is_email && result->output.bytes &&
        json_object_set_new(*out, "mime",
                            json_stringn(result->output.bytes, result->output.length))) {
        json_decref(*out);
        return fail_for_memory(error);
    }
    if (json_is_null(json_object_get(*out, "html"))) {
        json_object_del(*out, "html");
    }
    return PLATEN_OK;
}

static void add_mistake(void *user_data, const platen_mistake *mistake)
{
    json_t **list = user_data;
    const platen_caller *place = &mistake->place;
    json_t *item = json_pack("{s:s, s:s, s:s, s:i, s:i}", "code", mistake->code, "detail",
                             mistake->detail, "template", place->template_name, "line",
                             (int)place->line, "column", (int)place->column);
    if (json_array_append_new(*list, item) != 0) {
        json_decref(*list);
        *list = NULL;
    }
}

/* What `platen check` would warn of with this context. NULL if memory runs out. */
static json_t *list_mistakes(const request *in, const envelope *order)
{
    json_t *list = json_array();
    platen_error failure;
    platen_review_scope scope =
        order->kind == KIND_EMAIL ? PLATEN_REVIEW_EMAIL : PLATEN_REVIEW_RENDER;
    if (platen_review(in->thread->renderer, in->snapshot, &order->request, scope, add_mistake,
                      &list, &failure) != PLATEN_OK) {
        platen_mistake unfinished = {.code = "unfinished_review"};
        memcpy(unfinished.detail, failure.message, sizeof unfinished.detail);
        add_mistake(&list, &unfinished);
    }
    return list;
}

static bool embeds_images(const platen_email *email, const envelope *order)
{
    return email->attachment_count > platen_value_count(order->request.attachments);
}

/* Images that are to be published under asset_url may not be there yet, so the page shows them
 * embedded. The context is read afresh, since the first render may have changed it. Gives NULL if
 * the e-mail has no images or cannot be made so; the page then shows it as it is. */
static json_t *render_embedded(const request *in)
{
    envelope order;
    rendering result;
    platen_error error;
    json_t *members = NULL;
    if (request_read_envelope(in, PREVIEW_MEMBERS, &order, &error) != PLATEN_OK) {
        return NULL;
    }
    order.format = FORMAT_JSON;
    order.request.images = PLATEN_IMAGES_EMBED;
    if (rendering_perform(in->thread->renderer, &in->service->settings->engine, in->snapshot,
                          &order, &result, &error) != PLATEN_OK) {
        return NULL;
    }
    bool is_read =
        embeds_images(&result.email, &order) && read_result(&result, &members, &error) == PLATEN_OK;
    rendering_free(&result);
    return is_read ? members : NULL;
}

/* Gives the whole reply but for "mistakes". */
static platen_status render_all_forms(const request *in, const envelope *order, json_t **out,
                                      platen_error *error)
{
    rendering result;
    platen_status status = rendering_perform(in->thread->renderer, &in->service->settings->engine,
                                             in->snapshot, order, &result, error);
    if (status != PLATEN_OK) {
        return status;
    }
    json_t *members = NULL;
    status = read_result(&result, &members, error);
    if (status == PLATEN_OK) {
        *out = describe_render(result.report);
        bool needs_images = result.email.html.bytes && !embeds_images(&result.email, order);
        json_t *embedded = needs_images ? render_embedded(in) : NULL;
        bool is_whole = json_object_update_new(*out, members) == 0;
        if ((embedded && json_object_set_new(*out, "embedded", embedded) != 0) || !is_whole) {
            json_decref(*out);
            status = fail_for_memory(error);
        }
    }
    rendering_free(&result);
    return status;
}

/* Renders a template, or an e-mail in all its forms. It is not counted in the metrics. */
platen_status handle_preview_render(request *in, reply *out, platen_error *error)
{
    envelope order;
    platen_status status = request_read_envelope(in, PREVIEW_MEMBERS, &order, error);
    if (status != PLATEN_OK) {
        return status;
    }
    order.format = FORMAT_MIME;
    order.lists_warnings = true;
    /* This comes first, as it leaves the context unchanged and the render may not. */
    json_t *mistakes = list_mistakes(in, &order);
    json_t *document = NULL;
    status = render_all_forms(in, &order, &document, error);
    if (status != PLATEN_OK) {
        json_decref(mistakes);
        return status;
    }
    if (json_object_set_new(document, "mistakes", mistakes) != 0) {
        json_decref(document);
        return fail_for_memory(error);
    }
    return reply_with_json(out, document, error);
}
