/* `platen render` and `platen email`. */
#include "api/rendering.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "cli/workspace.h"
#include "files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct render_job {
    const invocation *call;
    workspace space;
    platen_output context_text;
    envelope order;
} render_job;

/* Tells of files that may change the output without causing an error. */
static void print_file_warnings(const render_job *job)
{
    for (size_t i = 0; i < platen_snapshot_count(job->space.snapshot); i++) {
        const platen_file *file = platen_snapshot_file(job->space.snapshot, i);
        if (file->warning) {
            report_message("warning: %s: %s", file->name, file->warning);
        }
        if (file->error &&
            (file->kind == PLATEN_FILE_CATALOG || file->kind == PLATEN_FILE_GLOBALS)) {
            report_message("warning: %s is broken at line %u: %s", file->name, file->error->line,
                           file->error->message);
        }
    }
    const listing_entry *entry = listing_find(&job->space.files, job->call->name);
    if (entry && entry->skipped) {
        report_message("warning: %s is skipped: %s", entry->name, entry->skipped);
    }
}

static int refuse_encoding(const char *name)
{
    report_message("%s: the encoding is not UTF-8, and may be CP932 (Shift JIS), GBK, Big5 or the "
                   "like, which platen does not read; save the context as UTF-8",
                   name);
    return EXIT_FAULT;
}

static int read_context(render_job *job, size_t limit)
{
    const char *path = strcmp(job->call->context, "-") == 0 ? NULL : job->call->context;
    const char *name = path ? path : "standard input";
    bool guessed;
    int failure = file_read_text(path, limit, &job->context_text, &guessed);
    if (failure && path && path[0] == '{') {
        report_message("--context takes a file's name, not JSON; pipe the JSON into --context -");
        return EXIT_USAGE;
    }
    if (failure) {
        report_message("cannot read the context from %s: %s", name,
                       failure == EFBIG ? "it is larger than max_memory"
                                        : file_describe_error(failure));
        return failure == EILSEQ || failure == EFBIG || failure == ENOMEM ? EXIT_FAULT : EXIT_USAGE;
    }
    if (guessed && file_looks_multibyte(job->context_text)) {
        return refuse_encoding(name);
    }
    if (guessed) {
        report_message("warning: %s: " GUESSED_ENCODING_WARNING, name);
    }
    platen_error error;
    if (platen_value_from_json(job->space.renderer, job->context_text.bytes,
                               job->context_text.length, &job->order.request.context,
                               &error) != PLATEN_OK) {
        report_error(&error, name);
        /* In those encodings a character's second byte may be a backslash. */
        return guessed && error.status == PLATEN_ERROR_JSON ? refuse_encoding(name) : EXIT_FAULT;
    }
    return EXIT_OK;
}

static bool add_header(platen_renderer *renderer, platen_value headers, const char *line)
{
    char name[256];
    size_t length = strcspn(line, ":");
    if (line[length] != ':' || length >= sizeof name) {
        report_message("--header wants 'NAME: VALUE', not '%s'", line);
        return false;
    }
    snprintf(name, sizeof name, "%.*s", (int)length, line);
    if (platen_value_kind(platen_value_get(headers, name)) != PLATEN_KIND_UNDEFINED) {
        report_message("the header '%s' is given twice; separate addresses with commas", name);
        return false;
    }
    const char *text = line + length + 1 + strspn(line + length + 1, " \t");
    platen_value value;
    platen_status status = platen_value_text(renderer, text, strlen(text), &value);
    if (status == PLATEN_OK) {
        status = platen_value_set(renderer, headers, name, value);
    }
    if (status != PLATEN_OK) {
        report_message("--header '%s': %s", name,
                       status == PLATEN_ERROR_ARGUMENT ? "not UTF-8" : "out of memory");
    }
    return status == PLATEN_OK;
}

static bool read_headers(const render_job *job, platen_value *headers)
{
    const invocation *call = job->call;
    if (call->header_count > 0 && !invocation_wants_format(call, "mime")) {
        report_message("--header needs --format mime");
        return false;
    }
    if (platen_value_object(job->space.renderer, headers) != PLATEN_OK) {
        report_message("out of memory");
        return false;
    }
    for (size_t i = 0; i < call->header_count; i++) {
        if (!add_header(job->space.renderer, *headers, call->headers[i])) {
            return false;
        }
    }
    platen_error error;
    if (platen_email_check_headers(*headers, &error) != PLATEN_OK) {
        report_error(&error, NULL);
        return false;
    }
    return true;
}

/* Makes {"filename", "content"} and appends it to the list. */
static platen_status append_attachment(platen_renderer *renderer, platen_value list,
                                       const char *name, platen_output bytes)
{
    platen_value object;
    platen_value filename;
    platen_value content;
    platen_status status = platen_value_text(renderer, name, strlen(name), &filename);
    status = status ? status : platen_value_base64(renderer, bytes.bytes, bytes.length, &content);
    status = status ? status : platen_value_object(renderer, &object);
    status = status ? status : platen_value_set(renderer, object, "filename", filename);
    status = status ? status : platen_value_set(renderer, object, "content", content);
    return status ? status : platen_value_append(renderer, list, object);
}

static bool attach_file(platen_renderer *renderer, platen_value list, const char *path,
                        size_t limit)
{
    platen_output bytes = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    int failure = descriptor < 0 ? errno : file_read(descriptor, 4096, limit + 1, &bytes);
    if (descriptor >= 0) {
        close(descriptor);
    }
    const char *problem = failure                ? strerror(failure)
                          : bytes.length > limit ? "it is larger than max_output"
                                                 : NULL;
    if (!problem) {
        const char *slash = strrchr(path, '/');
        platen_status status = append_attachment(renderer, list, slash ? slash + 1 : path, bytes);
        problem = status == PLATEN_OK               ? NULL
                  : status == PLATEN_ERROR_ARGUMENT ? "its name is not UTF-8"
                                                    : "there is not enough memory (max_memory)";
    }
    if (problem) {
        report_message("cannot attach %s: %s", path, problem);
    }
    free(bytes.bytes);
    return !problem;
}

static bool read_attachments(render_job *job, size_t limit)
{
    const invocation *call = job->call;
    platen_value *list = &job->order.request.attachments;
    if (call->attached_count > 0 && platen_value_array(job->space.renderer, list) != PLATEN_OK) {
        report_message("out of memory");
        return false;
    }
    for (size_t i = 0; i < call->attached_count; i++) {
        if (!attach_file(job->space.renderer, *list, call->attached_paths[i], limit)) {
            return false;
        }
    }
    return true;
}

/* Fills in the envelope from the flags. Prints what is wrong and returns false. */
static bool read_flags(render_job *job)
{
    const invocation *call = job->call;
    for (size_t i = 0; i < call->member_count; i++) {
        const member_flag *flag = &call->members[i];
        platen_error error;
        if (envelope_set_from_text(&job->order, flag->row, job->space.renderer,
                                   (platen_text){flag->value, strlen(flag->value)},
                                   &error) != PLATEN_OK) {
            report_error(&error, NULL);
            return false;
        }
    }
    job->order.format = invocation_wants_format(call, "mime") ? FORMAT_MIME : FORMAT_JSON;
    return job->order.kind != KIND_EMAIL || read_headers(job, &job->order.headers);
}

/* The part of an e-mail that --format names; NULL if it names none. */
static const platen_output *chosen_part(const invocation *call, const platen_email *email)
{
    return invocation_wants_format(call, "html")      ? &email->html
           : invocation_wants_format(call, "text")    ? &email->text
           : invocation_wants_format(call, "subject") ? &email->subject
                                                      : NULL;
}

static int print_part(const render_job *job, const platen_email *email, const platen_output *part)
{
    if (part == &email->html && !part->bytes) {
        report_message("the e-mail '%s' has no HTML part", job->call->name);
        return EXIT_FAULT;
    }
    if (part->length > 0) {
        fwrite(part->bytes, 1, part->length, stdout);
    }
    if (part == &email->subject) {
        putchar('\n');
    }
    return finish_output(EXIT_OK);
}

static const char *without_dot_slash(const char *path)
{
    return strncmp(path, "./", 2) == 0 ? path + 2 : path;
}

/* A shell completes "templates/a.html", where the template's name is "a.html". */
static void explain_name(const char *name, const char *directory)
{
    name = without_dot_slash(name);
    directory = without_dot_slash(directory);
    size_t length = strlen(directory);
    length -= length > 0 && directory[length - 1] == '/';
    if (strncmp(name, directory, length) == 0 && name[length] == '/') {
        report_message("a name starts below the template directory: '%s'", name + length + 1);
    }
}

static int print_result(const render_job *job, const struct settings *settings)
{
    const platen_options *options = &settings->engine;
    rendering result;
    platen_output body;
    platen_error error;
    platen_status status = rendering_perform(job->space.renderer, options, job->space.snapshot,
                                             &job->order, &result, &error);
    if (status == PLATEN_OK) {
        report_warnings(result.report);
        const platen_output *part = chosen_part(job->call, &result.email);
        if (part) {
            int exit_status = print_part(job, &result.email, part);
            rendering_free(&result);
            return exit_status;
        }
        status = rendering_take_body(&result, &body, &error);
        rendering_free(&result);
    }
    if (status != PLATEN_OK) {
        report_error(&error, NULL);
        if (status == PLATEN_ERROR_NOT_FOUND) {
            explain_name(job->call->name, settings->templates);
        }
        return EXIT_FAULT;
    }
    fwrite(body.bytes, 1, body.length, stdout);
    if (job->order.kind == KIND_EMAIL && job->order.format == FORMAT_JSON) {
        putchar('\n');
    }
    int exit_status = finish_output(EXIT_OK);
    free(body.bytes);
    return exit_status;
}

static int run_render(const invocation *call, struct settings *settings, platen_engine *engine)
{
    render_job job = {.call = call, .order = envelope_make(call->command->members)};
    job.order.request.name = (platen_text){call->name, strlen(call->name)};
    int status = workspace_open(&job.space, engine, settings->templates);
    if (status == EXIT_OK) {
        print_file_warnings(&job);
        status = call->context ? read_context(&job, settings->engine.max_memory) : EXIT_OK;
    }
    if (status == EXIT_OK) {
        status = read_flags(&job) && read_attachments(&job, settings->engine.max_output)
                     ? print_result(&job, settings)
                     : EXIT_USAGE;
    }
    workspace_close(&job.space);
    free(job.context_text.bytes);
    return status;
}

const struct command render_command = {
    .name = "render",
    .run = run_render,
    .operand = OPERAND_TEMPLATE,
    .options = 1 << OPTION_CONTEXT,
    .members = MEMBERS_OPTIONS,
    .synopsis = " NAME [--context FILE] [--now TIME]",
    .summary = "print a rendered template; FILE holds JSON, and - is standard input"};

const struct command email_command = {
    .name = "email",
    .run = run_render,
    .operand = OPERAND_TEMPLATE,
    .options = 1 << OPTION_CONTEXT | 1 << OPTION_FORMAT | 1 << OPTION_HEADER | 1 << OPTION_ATTACH,
    .members = MEMBERS_OPTIONS | MEMBERS_EMAIL,
    .formats = "json or mime or html or text or subject",
    .synopsis = " NAME [--context FILE] [--now TIME] [--format json|mime|html|text|subject]\n"
                "               [--header 'NAME: VALUE']... [--attach PATH]... [--no-inline-css]",
    .summary = "print an e-mail as JSON, as a whole message, or one part of it"};
