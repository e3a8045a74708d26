/* /v1/templates: which templates there are, and what each needs. */
#include "api/routes.h"

/* A fault in a folder's settings concerns its templates, so it is listed among them. */
static bool is_listed(const platen_file *file)
{
    return file->kind == PLATEN_FILE_TEMPLATE ||
           (file->kind == PLATEN_FILE_SETTINGS && file->error);
}

json_t *file_to_json(const platen_file *file)
{
    static const char *const statuses[] = {
        [PLATEN_FILE_OK] = "ok", [PLATEN_FILE_STALE] = "stale", [PLATEN_FILE_BROKEN] = "broken"};
    return json_pack("{s:s, s:s?, s:s, s:o, s:s*}", "name", file->name, "syntax", file->syntax,
                     "status", statuses[file->status], "error",
                     file->error ? problem_of_error(file->error) : json_null(), "warning",
                     file->warning);
}

platen_status handle_list(request *in, reply *out, platen_error *error)
{
    json_t *templates = json_array();
    size_t count = platen_snapshot_count(in->snapshot);
    for (size_t i = 0; i < count; i++) {
        const platen_file *file = platen_snapshot_file(in->snapshot, i);
        if (is_listed(file) && json_array_append_new(templates, file_to_json(file)) != 0) {
            json_decref(templates);
            return fail_for_memory(error);
        }
    }
    reply_add_digest(out, in);
    json_int_t generation = (json_int_t)platen_snapshot_generation(in->snapshot);
    return reply_with_json(
        out, json_pack("{s:I, s:o}", "generation", generation, "templates", templates), error);
}

static platen_status fail_to_find(const request *in, platen_error *error)
{
    platen_suggestion suggestion = {.wanted = in->name};
    size_t count = platen_snapshot_count(in->snapshot);
    for (size_t i = 0; i < count; i++) {
        const platen_file *file = platen_snapshot_file(in->snapshot, i);
        if (file->kind == PLATEN_FILE_TEMPLATE) {
            platen_suggestion_offer(&suggestion, (platen_text){file->name, strlen(file->name)});
        }
    }
    if (suggestion.best.bytes) {
        return fail_with(error, PLATEN_ERROR_NOT_FOUND,
                         "there is no template \"%.*s\"; did you mean \"%s\"?",
                         quoted_length(in->name), in->name.bytes, suggestion.best.bytes);
    }
    return fail_with(error, PLATEN_ERROR_NOT_FOUND, "there is no template \"%.*s\"",
                     quoted_length(in->name), in->name.bytes);
}

platen_status handle_describe(request *in, reply *out, platen_error *error)
{
    const platen_file *file = platen_snapshot_find(in->snapshot, in->name);
    if (!file || !is_listed(file)) {
        request_note_missing(in, in->name);
        return fail_to_find(in, error);
    }
    json_t *needs = NULL;
    platen_status status = platen_snapshot_describe(in->snapshot, in->name, &needs, error);
    if (status == PLATEN_ERROR_SYNTAX) {
        /* The entry carries the error, and nothing is known of what the template needs. */
        needs =
            json_pack("{s:[], s:{}, s:[], s:[]}", "variables", "schema", "dependencies", "samples");
    } else if (status != PLATEN_OK) {
        return status;
    }
    json_t *entry = file_to_json(file);
    if (json_object_update_new(entry, needs) != 0) {
        json_decref(entry);
        return fail_for_memory(error);
    }
    return reply_with_json(out, entry, error);
}
