/* The steps of steps.h: each makes some calls of the C API and records all that they give. */
#include "steps.h"

#include <stdlib.h>
#include <string.h>

#include "failing_allocator.h"
#include "settings/table.h"

enum { MAX_OPTIONS = 32, PATIENCE_SECONDS = 120 };

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "%s\n", what);
        exit(2);
    }
}

bool test_case_read(FILE *input, test_case *out)
{
    char *line = NULL;
    size_t capacity = 0;
    bool found = getline(&line, &capacity, input) > 0;
    json_error_t json_error;
    out->json = found ? json_loads(line, JSON_ALLOW_NUL, &json_error) : NULL;
    free(line);
    if (!found) {
        return false;
    }
    require(out->json, json_error.text);

    settings_flag flags[MAX_OPTIONS];
    size_t count = 0;
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(out->json, "options"), name, value)
    {
        require(count < MAX_OPTIONS && setting_find(name), name);
        flags[count++] = (settings_flag){setting_find(name), json_string_value(value)};
    }
    settings_error error;
    require(settings_load(&out->settings, NULL, flags, count, &error), error.message);
    out->settings.engine.render_timeout = PATIENCE_SECONDS;
    return true;
}

void test_case_free(test_case *test)
{
    json_decref(test->json);
    settings_free(&test->settings);
}

static platen_text text_of(const json_t *string)
{
    return (platen_text){json_string_value(string), json_string_length(string)};
}

static platen_text member(const subject *of, const char *name)
{
    return text_of(json_object_get(of->test->json, name));
}

static void record_error(void *record, const platen_error *error)
{
    fprintf(record, "error %d at %s:%u:%u: %s\n", error->status, error->template_name, error->line,
            error->column, error->message);
}

static void record_output(FILE *record, platen_output output)
{
    if (output.bytes) {
        fwrite(output.bytes, 1, output.length, record);
    }
    fputc('\n', record);
}

static void record_warnings(FILE *record, const subject *of)
{
    const platen_report *report = platen_renderer_report(of->renderer);
    for (size_t i = 0; i < report->warning_count; i++) {
        const platen_warning *warning = &report->warnings[i];
        fprintf(record, "warning at %u: %s\n", warning->place.line, warning->detail);
    }
}

static bool record_outcome(FILE *record, platen_status status, const platen_error *error)
{
    if (status != PLATEN_OK) {
        require(error->status == status, "the error's status is not the one returned");
        record_error(record, error);
    }
    return status != PLATEN_ERROR_MEMORY;
}

/* Makes a value of every kind, as a program that embeds the engine might. */
static platen_status filter_boxed(platen_call *call, platen_value input, platen_value *out)
{
    platen_renderer *renderer = platen_call_renderer(call);
    platen_value items;
    platen_value label;
    platen_status status = platen_value_object(renderer, out);
    status = status ? status : platen_value_array(renderer, &items);
    status = status ? status : platen_value_text(renderer, "box", 3, &label);
    status = status ? status : platen_value_append(renderer, items, label);
    status = status ? status : platen_value_append(renderer, items, input);
    return status ? status : platen_value_set(renderer, *out, "items", items);
}

static bool find_file(void *files, const char *name, platen_text *source)
{
    *source = text_of(json_object_get(files, name));
    return source->bytes != NULL;
}

/* Each of these fills a builder. */
typedef platen_status filler(const subject *of, platen_builder *builder);

static platen_status add_every_file(const subject *of, platen_builder *builder)
{
    platen_status status = PLATEN_OK;
    const char *name;
    json_t *file;
    json_object_foreach(json_object_get(of->test->json, "files"), name, file)
    {
        platen_text source = text_of(file);
        status = status ? status : platen_builder_add(builder, name, source.bytes, source.length);
    }
    return status;
}

static platen_status add_needed_files(const subject *of, platen_builder *builder)
{
    return platen_builder_load(builder, member(of, "template").bytes, find_file,
                               json_object_get(of->test->json, "files"));
}

/* The template goes stale, and one file is new. */
static platen_status add_changes(const subject *of, platen_builder *builder)
{
    static const char in_windows_1252[] = "caf\xe9";
    platen_status status = platen_builder_keep_all(builder);
    status = status ? status
                    : platen_builder_add_unreadable(builder, member(of, "template").bytes, "gone");
    return status ? status
                  : platen_builder_add(builder, "cafe\xcc\x81.txt", in_windows_1252,
                                       strlen(in_windows_1252));
}

static platen_status build(const subject *of, platen_snapshot *previous, filler *fill,
                           platen_snapshot **out)
{
    platen_builder *builder;
    platen_status status = platen_builder_new(of->engine, previous, &builder);
    if (status != PLATEN_OK) {
        return status;
    }
    status = fill(of, builder);
    if (status != PLATEN_OK) {
        platen_builder_free(builder);
        return status;
    }
    return platen_builder_finish(builder, out);
}

static platen_status start(subject *empty)
{
    platen_status status = platen_engine_new(&empty->test->settings.engine, &empty->engine, NULL);
    status = status ? status : platen_engine_add_filter(empty->engine, "boxed", filter_boxed, NULL);
    return status ? status : platen_renderer_new(empty->engine, &empty->renderer);
}

subject subject_open(const test_case *test)
{
    subject opened = {.test = test};
    require(start(&opened) == PLATEN_OK &&
                build(&opened, NULL, add_every_file, &opened.snapshot) == PLATEN_OK,
            "the case cannot be loaded");
    return opened;
}

void subject_renew(subject *opened)
{
    platen_renderer_free(opened->renderer);
    platen_snapshot_release(opened->snapshot);
    require(platen_renderer_new(opened->engine, &opened->renderer) == PLATEN_OK &&
                build(opened, NULL, add_every_file, &opened->snapshot) == PLATEN_OK,
            "the case cannot be loaded again");
}

void subject_close(subject *opened)
{
    platen_renderer_free(opened->renderer);
    platen_snapshot_release(opened->snapshot);
    platen_engine_free(opened->engine);
}

static bool step_start(subject *on, FILE *record)
{
    /* Only options make one start unlike another. */
    if (json_object_size(json_object_get(on->test->json, "options")) == 0) {
        return true;
    }
    subject other = {.test = on->test};
    platen_status status = start(&other);
    fprintf(record, "%d\n", status);
    subject_close(&other);
    return status != PLATEN_ERROR_MEMORY;
}

static platen_status prepare_request(subject *on, const char *name, platen_request *request,
                                     platen_error *error)
{
    *request = (platen_request){.name = member(on, name),
                                .locale = member(on, "locale"),
                                .timezone = member(on, "timezone")};
    platen_text context = member(on, "context");
    platen_renderer_reset(on->renderer);
    return platen_value_from_json(on->renderer, context.bytes, context.length, &request->context,
                                  error);
}

static bool step_render(subject *on, FILE *record)
{
    platen_request request;
    platen_output output = {0};
    platen_error error;
    platen_status status = prepare_request(on, "template", &request, &error);
    status = status ? status : platen_render(on->renderer, on->snapshot, &request, &output, &error);
    if (status == PLATEN_OK) {
        record_warnings(record, on);
    }
    record_output(record, output);
    free(output.bytes);
    return record_outcome(record, status, &error);
}

/* Rendering shows whether a snapshot that claims to be whole really is. */
static bool build_and_render(subject *on, FILE *record, platen_snapshot *previous, filler *fill)
{
    subject next = *on;
    platen_status status = build(on, previous, fill, &next.snapshot);
    if (status != PLATEN_OK) {
        fprintf(record, "%d\n", status);
        return status != PLATEN_ERROR_MEMORY;
    }
    for (size_t i = 0; i < platen_snapshot_count(next.snapshot); i++) {
        const platen_file *file = platen_snapshot_file(next.snapshot, i);
        fprintf(record, "%s %d %s\n", file->name, file->status, file->warning ? file->warning : "");
        if (file->error) {
            record_error(record, file->error);
        }
    }
    fail_allocation(0, false, NULL);
    step_render(&next, record);
    platen_renderer_reset(on->renderer);
    platen_snapshot_release(next.snapshot);
    return true;
}

static bool step_load(subject *on, FILE *record)
{
    return build_and_render(on, record, NULL, add_every_file);
}

static bool step_load_by_name(subject *on, FILE *record)
{
    return json_object_size(json_object_get(on->test->json, "files")) == 1 ||
           build_and_render(on, record, NULL, add_needed_files);
}

static bool step_reload(subject *on, FILE *record)
{
    return build_and_render(on, record, on->snapshot, add_changes);
}

/* Releases `json`. */
static bool record_json(FILE *record, json_t *json)
{
    bool written = json_dumpf(json, record, 0) == 0;
    json_decref(json);
    return written;
}

static bool step_describe(subject *on, FILE *record)
{
    json_t *description;
    platen_error error;
    platen_status status =
        platen_snapshot_describe(on->snapshot, member(on, "template"), &description, &error);
    if (status != PLATEN_OK) {
        return record_outcome(record, status, &error);
    }
    return record_json(record, description);
}

static bool step_lint(subject *on, FILE *record)
{
    platen_status status =
        platen_snapshot_lint(on->snapshot, member(on, "template"), record_error, record);
    fprintf(record, "%d\n", status);
    return status != PLATEN_ERROR_MEMORY;
}

/* The boundary, which follows "=_", is new in every message. */
static void blank_boundaries(char *message)
{
    for (char *at = message; (at = strstr(at, "=_"));) {
        size_t length = strcspn(at, "\"\r-");
        memset(at, '_', length);
    }
}

static platen_status record_mime(subject *on, const platen_email *email, FILE *record,
                                 platen_error *error)
{
    static const char headers[] =
        "{\"From\": \"Zoë <zoe@bücher.example>\", \"To\": \"a@example.com, \\\"B, C\\\" "
        "<b@example.com>\", \"Date\": \"Sun, 9 Mar 2025 14:30:00 +0000\","
        "\"Message-ID\": \"<1@example.com>\", \"X-Note\": \"größer\"}";
    platen_value parsed;
    platen_output message;
    platen_status status =
        platen_value_from_json(on->renderer, headers, strlen(headers), &parsed, error);
    status = status ? status : platen_email_check_headers(parsed, error);
    status = status ? status : platen_email_to_mime(email, parsed, &message, error);
    if (status == PLATEN_OK) {
        blank_boundaries(message.bytes);
        record_output(record, message);
        free(message.bytes);
    }
    return status;
}

static bool step_email(subject *on, FILE *record)
{
    if (!member(on, "email").bytes) {
        return true;
    }
    platen_request request;
    platen_email email = {0};
    platen_error error;
    platen_status status = prepare_request(on, "email", &request, &error);
    if (status == PLATEN_OK) {
        request.attachments = platen_value_get(request.context, "attachments");
        request.for_mime = true;
    }
    status = status
                 ? status
                 : platen_render_email(on->renderer, on->snapshot, &request, true, &email, &error);
    if (status == PLATEN_OK) {
        record_warnings(record, on);
    }
    status = status ? status : record_mime(on, &email, record, &error);
    platen_email_free(&email);
    return record_outcome(record, status, &error);
}

static bool is_to_be_reviewed(const subject *on)
{
    return json_is_true(json_object_get(on->test->json, "review"));
}

static bool step_outline(subject *on, FILE *record)
{
    if (!is_to_be_reviewed(on)) {
        return true;
    }
    json_t *outline;
    platen_error error;
    platen_status status = platen_snapshot_outline(on->snapshot, &outline, &error);
    return status == PLATEN_OK ? record_json(record, outline)
                               : record_outcome(record, status, &error);
}

static void record_mistake(void *record, const platen_mistake *mistake)
{
    fprintf(record, "mistake at %s:%u: %s\n", mistake->place.template_name, mistake->place.line,
            mistake->detail);
}

static bool step_review(subject *on, FILE *record)
{
    if (!is_to_be_reviewed(on)) {
        return true;
    }
    platen_request request;
    platen_error error;
    platen_status status = prepare_request(on, "email", &request, &error);
    status = status ? status
                    : platen_review(on->renderer, on->snapshot, &request, PLATEN_REVIEW_EMAIL,
                                    record_mistake, record, &error);
    return record_outcome(record, status, &error);
}

const step steps[] = {
    {"start", false, step_start},
    {"load", false, step_load},
    {"load by name", false, step_load_by_name},
    {"reload", false, step_reload},
    {"describe", false, step_describe},
    {"lint", false, step_lint},
    {"render", true, step_render},
    {"e-mail", true, step_email},
    {"outline", false, step_outline},
    {"review", true, step_review},
    {0},
};
