/* The front ends, and the compiler, analysis, VM and built-ins behind them.
 *
 * The input's first part is a template, used both as main.txt and as main.html.
 * Each further part starts with a line that names it: "settings" holds lines of
 * NAME=VALUE, "context" holds JSON, and any other name is a file's. */
#include <jansson.h>
#include <stdlib.h>

#include "core/arena.h"
#include "core/utf8.h"
#include "fuzz.h"
#include "value/value.h"

static const char rich_context[] =
    "{\"s\": \"Zo\\u00eb <u7>&'\\\" \\ud83d\\ude00\\u0000 \\u00df\\u0130\\n\\tend\", \"e\": \"\","
    " \"n\": 3, \"z\": 0, \"max\": 9223372036854775807, \"min\": -9223372036854775808,"
    " \"big\": 123456789012345678901234567890, \"r\": -2.5, \"huge\": 1.7e308, \"tiny\": 5e-324,"
    " \"t\": true, \"f\": false, \"nil\": null, \"l\": [3, 1, 2], \"mix\": [1, \"a\", null, [], "
    "{}],"
    " \"d\": {\"a\": 1, \"b\": {\"c\": [\"x\"]}}, \"url\": \"javascript:a b\","
    " \"when\": \"2024-02-29T23:59:59+01:00\", \"page\": \"main.txt\","
    " \"rows\": [{\"k\": \"b\", \"v\": 2}, {\"k\": \"A\", \"v\": 1.5, \"rows\": [{\"k\": "
    "\"c\"}]}]}";

typedef struct scenario {
    platen_arena strings;
    platen_options options;
    platen_text context;
    bool must_escape;
} scenario;

static const char *terminated(scenario *scene, platen_text text)
{
    const char *string = platen_arena_copy(&scene->strings, text);
    fuzz_require(string, "there is memory for the input");
    return string;
}

static void apply_setting(scenario *scene, platen_text name, platen_text value)
{
    platen_options *options = &scene->options;
    const struct {
        const char *name;
        const char **text;
        bool *flag;
    } settings[] = {
        {"newline_sequence", .text = &options->newline_sequence},
        {"block_start_string", .text = &options->block_start_string},
        {"block_end_string", .text = &options->block_end_string},
        {"variable_start_string", .text = &options->variable_start_string},
        {"variable_end_string", .text = &options->variable_end_string},
        {"comment_start_string", .text = &options->comment_start_string},
        {"comment_end_string", .text = &options->comment_end_string},
        {"line_statement_prefix", .text = &options->line_statement_prefix},
        {"line_comment_prefix", .text = &options->line_comment_prefix},
        {"tlite_default", .text = &options->tlite_default},
        {"moo_begin", .text = &options->moo_begin},
        {"moo_end", .text = &options->moo_end},
        {"locale", .text = &options->locale},
        {"timezone", .text = &options->timezone},
        {"trim_blocks", .flag = &options->trim_blocks},
        {"lstrip_blocks", .flag = &options->lstrip_blocks},
        {"keep_trailing_newline", .flag = &options->keep_trailing_newline},
        {"tlite_errors", .flag = &options->tlite_errors},
        {"tlite_remove_indentation", .flag = &options->tlite_remove_indentation},
    };
    for (size_t i = 0; i < PLATEN_COUNT(settings); i++) {
        if (platen_text_is(name, settings[i].name) && settings[i].text) {
            *settings[i].text = terminated(scene, value);
        } else if (platen_text_is(name, settings[i].name)) {
            *settings[i].flag = platen_text_is(value, "true");
        }
    }
    if (platen_text_is(name, "undefined")) {
        options->undefined =
            platen_text_is(value, "strict") ? PLATEN_UNDEFINED_STRICT : PLATEN_UNDEFINED_CHAINABLE;
    } else if (platen_text_is(name, "escape")) {
        options->escape = PLATEN_ESCAPE_PLAIN;
    }
}

/* Handlebars and Mustache vouch with {{{a}}} and {{&a}}, and {{=| |=}} respells those. */
static bool has_unescaped_mustache(platen_text input)
{
    for (size_t at = 0; (at = platen_text_find(input, PLATEN_TEXT("{{"), at)) != PLATEN_NOT_FOUND;
         at++) {
        size_t sigil = at + strlen("{{");
        while (sigil < input.length &&
               (platen_is_space(input.bytes[sigil]) || input.bytes[sigil] == '~')) {
            sigil++;
        }
        if (sigil < input.length && strchr("{&=", input.bytes[sigil])) {
            return true;
        }
    }
    return false;
}

/* Whether the input might print a value unescaped on purpose, or write the value's tag itself. */
static bool may_vouch(platen_text input, const char *syntax)
{
    static const char *const signs[] = {"u7", "safe", "raw",  "autoescape",
                                        "$",  "txt",  "page", "\n====\n"};
    bool has_mustaches = strcmp(syntax, "handlebars") == 0 || strcmp(syntax, "mustache") == 0;
    bool found = has_mustaches && has_unescaped_mustache(input);
    for (size_t i = 0; i < PLATEN_COUNT(signs); i++) {
        found |= platen_text_find(input, platen_text_of(signs[i]), 0) != PLATEN_NOT_FOUND;
    }
    return found;
}

static void read_scenario(scenario *scene, platen_text input)
{
    scene->must_escape = !may_vouch(input, scene->options.syntax);
    fuzz_take_part(&input);
    while (input.length > 0) {
        platen_text part = fuzz_take_part(&input);
        platen_text name = fuzz_take_until(&part, "\n");
        if (platen_text_is(name, "context")) {
            scene->context = part;
        }
        while (platen_text_is(name, "settings") && part.length > 0) {
            platen_text line = fuzz_take_until(&part, "\n");
            platen_text setting = fuzz_take_until(&line, "=");
            apply_setting(scene, setting, line);
        }
    }
}

static platen_snapshot *load(platen_engine *engine, scenario *scene, platen_text input)
{
    platen_builder *builder;
    platen_text source = fuzz_take_part(&input);
    fuzz_require(
        platen_builder_new(engine, NULL, &builder) == PLATEN_OK &&
            platen_builder_add(builder, "main.txt", source.bytes, source.length) == PLATEN_OK &&
            platen_builder_add(builder, "main.html", source.bytes, source.length) == PLATEN_OK,
        "a fault in a file is no failure of the builder");
    while (input.length > 0) {
        platen_text part = fuzz_take_part(&input);
        platen_text name = fuzz_take_until(&part, "\n");
        if (!platen_text_is(name, "context") && !platen_text_is(name, "settings")) {
            platen_status status =
                platen_builder_add(builder, terminated(scene, name), part.bytes, part.length);
            fuzz_require(status != PLATEN_ERROR_MEMORY, "only a true shortage is called one");
        }
    }
    platen_snapshot *snapshot;
    fuzz_require(platen_builder_finish(builder, &snapshot) == PLATEN_OK,
                 "a fault in a file is no failure of the builder");
    for (size_t i = 0; i < platen_snapshot_count(snapshot); i++) {
        const platen_file *file = platen_snapshot_file(snapshot, i);
        fuzz_check_utf8(file->source);
        if (file->status != PLATEN_FILE_OK) {
            fuzz_check_error(file->error);
        }
    }
    return snapshot;
}

static void check_fault(void *unused, const platen_error *fault)
{
    (void)unused;
    fuzz_check_error(fault);
}

static void analyse(const platen_snapshot *snapshot, platen_text name)
{
    json_t *description;
    platen_error error;
    if (platen_snapshot_describe(snapshot, name, &description, &error) == PLATEN_OK) {
        fuzz_require(json_is_array(json_object_get(description, "variables")),
                     "a description lists variables");
        json_decref(description);
    } else {
        fuzz_check_error(&error);
    }
    fuzz_require(platen_snapshot_lint(snapshot, name, check_fault, NULL) != PLATEN_ERROR_MEMORY,
                 "only a true shortage is called one");
}

/* The input's own context, filled up from the rich one. */
static platen_value read_context(platen_renderer *renderer, platen_text given)
{
    platen_value context;
    platen_value own;
    fuzz_require(platen_value_from_json(renderer, rich_context, strlen(rich_context), &context,
                                        NULL) == PLATEN_OK,
                 "the rich context is read");
    if (given.length == 0 ||
        platen_value_from_json(renderer, given.bytes, given.length, &own, NULL) != PLATEN_OK) {
        return context;
    }
    if (platen_value_kind(own) != PLATEN_KIND_OBJECT) {
        return own;
    }
    for (size_t i = 0; i < platen_value_count(context); i++) {
        char name[8];
        platen_utf8_copy(name, sizeof name, platen_bytes(platen_value_key_at(context, i)));
        if (platen_value_kind(platen_value_get(own, name)) == PLATEN_KIND_UNDEFINED) {
            platen_value_set(renderer, own, name, platen_value_at(context, i));
        }
    }
    return own;
}

static void render(platen_renderer *renderer, const platen_snapshot *snapshot,
                   const scenario *scene, platen_text name)
{
    platen_renderer_reset(renderer);
    platen_request request = {.name = name, .context = read_context(renderer, scene->context)};
    platen_output output;
    platen_error error;
    double start = fuzz_seconds();
    if (platen_render(renderer, snapshot, &request, &output, &error) == PLATEN_OK) {
        fuzz_check_output(output, scene->options.max_output);
        if (scene->must_escape && platen_text_is(name, "main.html") &&
            platen_text_find(fuzz_text_of(output), PLATEN_TEXT("<u7>"), 0) != PLATEN_NOT_FOUND) {
            fuzz_fail("a value never becomes a tag", fuzz_text_of(output));
        }
        free(output.bytes);
    } else {
        fuzz_check_error(&error);
    }
    fuzz_check_time(start, scene->options.render_timeout, "a render ends near its time limit");

    const platen_report *report = platen_renderer_report(renderer);
    for (size_t i = 0; i < report->undefined_name_count; i++) {
        fuzz_check_utf8(report->undefined_names[i]);
    }
}

static void exercise(platen_engine *engine, scenario *scene, platen_text input)
{
    platen_snapshot *snapshot = load(engine, scene, input);
    platen_renderer *renderer;
    fuzz_require(platen_renderer_new(engine, &renderer) == PLATEN_OK, "a renderer is made");
    const platen_file *page = platen_snapshot_find(snapshot, PLATEN_TEXT("main.html"));
    if (page && page->status == PLATEN_FILE_OK) {
        analyse(snapshot, PLATEN_TEXT("main.html"));
        render(renderer, snapshot, scene, PLATEN_TEXT("main.txt"));
        render(renderer, snapshot, scene, PLATEN_TEXT("main.html"));
    }
    platen_renderer_free(renderer);
    platen_snapshot_release(snapshot);
}

void fuzz_template(const fuzz_job *job)
{
    scenario scene = {.strings = platen_arena_make(SIZE_MAX), .options = platen_default_options()};
    scene.options.syntax = job->target;
    scene.options.max_output = job->limits.max_output;
    scene.options.max_memory = job->limits.max_memory;
    scene.options.render_timeout = job->limits.timeout;
    read_scenario(&scene, job->input);

    platen_engine *engine;
    platen_error error;
    if (platen_engine_new(&scene.options, &engine, &error) == PLATEN_OK) {
        exercise(engine, &scene, job->input);
        platen_engine_free(engine);
    } else {
        fuzz_check_error(&error);
    }
    platen_arena_free(&scene.strings);
}
