/* The C API, through the public header alone. */
#include <criterion/criterion.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "platen.h"

static platen_engine *engine;
static platen_renderer *renderer;
static platen_snapshot *snapshot;
static platen_request request;
static platen_error error;

static void set_up(void)
{
    cr_assert_eq(platen_engine_new(NULL, &engine, NULL), PLATEN_OK);
    cr_assert_eq(platen_renderer_new(engine, &renderer), PLATEN_OK);
}

static void tear_down(void)
{
    platen_snapshot_release(snapshot);
    platen_renderer_free(renderer);
    platen_engine_free(engine);
}

TestSuite(api, .init = set_up, .fini = tear_down);

static platen_text text_of(const char *string)
{
    return (platen_text){string, strlen(string)};
}

static void finish(platen_builder *builder)
{
    platen_snapshot_release(snapshot);
    cr_assert_eq(platen_builder_finish(builder, &snapshot), PLATEN_OK);
}

/* Adds to the snapshot so far. `files` holds names and sources in turn, then NULL. */
static void add_files(const char *const *files)
{
    platen_builder *builder;
    cr_assert_eq(platen_builder_new(engine, snapshot, &builder), PLATEN_OK);
    cr_assert_eq(platen_builder_keep_all(builder), PLATEN_OK);
    for (; *files; files += 2) {
        cr_assert_eq(platen_builder_add(builder, files[0], files[1], strlen(files[1])), PLATEN_OK);
    }
    finish(builder);
}

#define ADD(...) add_files((const char *const[]){__VA_ARGS__, NULL})

/* The output, or the error's message. */
static const char *rendered(const char *name)
{
    static char text[512];
    platen_output output;
    request.name = text_of(name);
    platen_status status = platen_render(renderer, snapshot, &request, &output, &error);
    snprintf(text, sizeof text, "%s", status == PLATEN_OK ? output.bytes : error.message);
    free(output.bytes);
    return text;
}

static const platen_file *file(const char *name)
{
    return platen_snapshot_find(snapshot, text_of(name));
}

Test(api, takes_a_context_in_three_forms)
{
    static const char json[] = "{\"a\": [1, 2.5, null, true, \"<\"]}";
    static const char wanted[] = "1 2.5 None True &lt;";
    ADD("a.html", "{{ a|join(' ') }}");
    cr_assert_eq(platen_value_from_json(renderer, json, strlen(json), &request.context, NULL),
                 PLATEN_OK);
    cr_expect_str_eq(rendered("a.html"), wanted);

    json_t *tree = json_loads(json, 0, NULL);
    cr_assert_eq(platen_value_from_jansson(renderer, tree, &request.context, NULL), PLATEN_OK);
    cr_expect_str_eq(rendered("a.html"), wanted);
    json_decref(tree);

    platen_value array;
    platen_value items[] = {platen_value_integer(1), platen_value_real(2.5), platen_value_null(),
                            platen_value_boolean(true), platen_value_null()};
    cr_assert_eq(platen_value_text(renderer, "<", 1, &items[4]), PLATEN_OK);
    cr_assert_eq(platen_value_array(renderer, &array), PLATEN_OK);
    for (size_t i = 0; i < 5; i++) {
        cr_assert_eq(platen_value_append(renderer, array, items[i]), PLATEN_OK);
    }
    cr_assert_eq(platen_value_object(renderer, &request.context), PLATEN_OK);
    cr_assert_eq(platen_value_set(renderer, request.context, "a", array), PLATEN_OK);
    cr_expect_str_eq(rendered("a.html"), wanted);

    cr_expect_eq(platen_value_text(renderer, "\xFF", 1, &array), PLATEN_ERROR_ARGUMENT);
    cr_expect_eq(platen_value_append(renderer, request.context, array), PLATEN_ERROR_ARGUMENT);
    cr_expect_eq(platen_value_set(renderer, items[0], "a", array), PLATEN_ERROR_ARGUMENT);
}

static platen_status scale(platen_call *call, platen_value input, platen_value *out)
{
    double number;
    int64_t factor = *(int *)platen_call_user_data(call);
    if (!platen_value_as_real(input, &number)) {
        return platen_call_fail(call, "scale needs a number, not %s",
                                platen_value_type_name(input));
    }
    platen_value_as_integer(platen_call_argument(call, 0), &factor);
    platen_value_as_integer(platen_call_keyword(call, "by"), &factor);
    *out = platen_value_real(number * (double)factor);
    return PLATEN_OK;
}

static platen_status rule(platen_call *call, platen_value input, platen_value *out)
{
    bool as_function = platen_value_kind(input) == PLATEN_KIND_UNDEFINED;
    return as_function && platen_call_argument_count(call) == 0
               ? platen_value_markup(platen_call_renderer(call), "<hr>", 4, out)
               : PLATEN_ERROR_RENDER;
}

Test(api, calls_registered_filters_tests_and_functions)
{
    int factor = 10;
    cr_assert_eq(platen_engine_add_filter(engine, "scale", scale, &factor), PLATEN_OK);
    cr_assert_eq(platen_engine_add_test(engine, "nonzero", scale, &factor), PLATEN_OK);
    cr_assert_eq(platen_engine_add_function(engine, "rule", rule, NULL), PLATEN_OK);
    ADD("a.html",
        "{{ 1|scale }} {{ 1|scale(2) }} {{ [1]|map('scale', by=3)|first }} {{ 0 is nonzero }} {{ "
        "rule() }}",
        "b.txt", "\n {{ 'x'|scale }}", "c.txt", "{{ rule(1) }}");
    cr_expect_str_eq(rendered("a.html"), "10.0 2.0 3.0 False <hr>");
    cr_expect_str_eq(rendered("b.txt"), "scale needs a number, not string");
    cr_expect(error.status == PLATEN_ERROR_RENDER && error.line == 2);
    cr_expect_str_eq(rendered("c.txt"), "rule failed");
}

static bool load_from_table(void *table, const char *name, platen_text *source)
{
    for (const char **row = table; *row; row += 2) {
        if (strcmp(row[0], name) == 0) {
            *source = text_of(row[1]);
            return true;
        }
    }
    return false;
}

Test(api, a_loader_is_asked_for_all_that_a_template_names)
{
    const char *table[] = {"a.txt",       "{% extends 'b.txt' %}",
                           "b.txt",       "{% include ['no.txt', 'c.txt'] %}",
                           "c.txt",       "{{ 2|twice }}",
                           "unused.txt",  "",
                           "_filters.j2", "{% macro twice(n) %}{{ n * 2 }}{% endmacro %}",
                           NULL};
    platen_builder *builder;
    cr_assert_eq(platen_builder_new(engine, NULL, &builder), PLATEN_OK);
    cr_expect_eq(platen_builder_load(builder, "no.txt", load_from_table, table),
                 PLATEN_ERROR_NOT_FOUND);
    cr_assert_eq(platen_builder_load(builder, "a.txt", load_from_table, table), PLATEN_OK);
    finish(builder);
    cr_expect_str_eq(rendered("a.txt"), "4");
    cr_expect_eq(platen_snapshot_count(snapshot), 4);
}

Test(api, a_snapshot_reuses_what_is_unchanged_and_keeps_the_last_good_version)
{
    ADD("a.txt", "one", "b.txt", "two");
    ADD("a.txt", "one");
    cr_expect(!platen_snapshot_changed(snapshot) && platen_snapshot_generation(snapshot) == 2);
    ADD("a.txt", "{% if");
    ADD("a.txt", "{% if %}", "c.txt", "{{");
    cr_expect(file("a.txt")->changed && !file("b.txt")->changed);
    cr_expect(file("a.txt")->status == PLATEN_FILE_STALE &&
              file("c.txt")->status == PLATEN_FILE_BROKEN);
    cr_expect_str_eq(rendered("a.txt"), "one");
    rendered("c.txt");
    cr_expect_eq(error.status, PLATEN_ERROR_SYNTAX);
}

Test(api, an_error_carries_the_chain_that_led_to_it)
{
    ADD("a.txt", "{% include 'b.txt' %}", "b.txt",
        "{% macro m() %}\né {{ user.name }}{% endmacro %}\n{{ m() }}");
    cr_expect_str_eq(rendered("a.txt"), "'user' is undefined");
    cr_expect(error.status == PLATEN_ERROR_UNDEFINED && error.line == 2 && error.trace_length == 2);
    cr_expect_str_eq(error.excerpt, "é {{ user.name }}{% endmacro %}");
    cr_expect(error.column >= 6 && error.column <= 11 && error.excerpt_column == error.column);
    cr_expect(strcmp(error.trace[0].template_name, "b.txt") == 0 && error.trace[0].line == 3);
    cr_expect_str_eq(error.trace[1].template_name, "a.txt");
}

Test(api, globals_lie_below_the_context_and_start_afresh)
{
    ADD("_globals.json", "{\"a\": \"global\", \"list\": [1]}", "a.txt",
        "{% do list.append(2) %}{{ a }} {% include 'b.txt' %}", "b.txt", "{{ list }}");
    cr_expect_str_eq(rendered("a.txt"), "global [1, 2]");
    cr_assert_eq(platen_value_from_json(renderer, "{\"a\": 1}", 8, &request.context, NULL),
                 PLATEN_OK);
    cr_expect_str_eq(rendered("a.txt"), "1 [1, 2]");
}

Test(api, broken_globals_fail_only_the_templates_that_may_need_them)
{
    ADD("_globals.json", "{\"a\": 1,}", "a.txt", "{{ a }}", "b.txt", "{{ range(1)|list }}");
    cr_expect(strstr(rendered("a.txt"), "trailing comma") && error.status == PLATEN_ERROR_SYNTAX);
    cr_expect_str_eq(error.template_name, "_globals.json");
    cr_expect_str_eq(rendered("b.txt"), "[0]");
}

Test(api, macro_filters_escape_as_their_caller_does)
{
    ADD("_filters.j2",
        "{% macro bold(v, end='') %}<b>{{ v|upper }}</b>{{ end }}{% endmacro %}"
        "{% macro upper(v) %}{{ v|upper }}!{% endmacro %}{% macro loud(v) %}{{ v|bold }}{% "
        "endmacro %}",
        "a.html", "{{ 'a&'|bold(end='.') }} {{ 'b'|upper }} {{ 'c'|loud }}", "a.txt",
        "{{ 'a&'|bold }}");
    cr_expect_str_eq(rendered("a.html"), "<b>A&amp;</b>. B! <b>C</b>");
    cr_expect_str_eq(rendered("a.txt"), "<b>A&</b>");
    ADD("_filters.j2", "{% macro bold(v) %}*{{ v }}*{% endmacro %}");
    cr_expect_str_eq(rendered("a.txt"), "*a&*");
}

Test(api, variants_serve_layouts_and_includes_too)
{
    ADD("a.txt", "[{% block b %}{% endblock %}{% include 'end.txt' %}]", "a.de.txt",
        "{% extends 'a.txt' %}{% block b %}de {% endblock %}", "end.txt", "end", "end.de_AT.txt",
        "Ende");
    cr_expect_str_eq(rendered("a.txt"), "[end]");
    request.locale = text_of("de-CH");
    cr_expect_str_eq(rendered("a.txt"), "[de end]");
    request.locale = text_of("de-at");
    cr_expect_str_eq(rendered("a.txt"), "[de Ende]");
}

Test(api, the_report_names_undefined_values_once)
{
    ADD("a.txt", "{{ a }}{{ a }}{{ {}.b if false }}{% set u = {} %}{{ u.name }}");
    cr_expect_str_eq(rendered("a.txt"), "");
    const platen_report *report = platen_renderer_report(renderer);
    cr_assert(report->undefined_count == 3 && report->undefined_name_count == 2);
    cr_expect(report->undefined_names[1].length == 6 &&
              memcmp(report->undefined_names[1].bytes, "u.name", 6) == 0);
}

Test(api, bad_options_are_refused_by_name)
{
    platen_options options[5];
    for (size_t i = 0; i < 5; i++) {
        options[i] = platen_default_options();
    }
    options[0].syntax = "jinga";
    options[1].block_end_string = "";
    options[2].newline_sequence = "x";
    options[3].comment_start_string = "{{";
    options[4].locale = "no such";
    const char *causes[] = {"'jinja'", "block_end_string", "newline_sequence", "must differ",
                            "no such"};
    for (size_t i = 0; i < 5; i++) {
        platen_engine *refused;
        cr_expect_eq(platen_engine_new(&options[i], &refused, &error), PLATEN_ERROR_ARGUMENT);
        cr_expect(!refused && strstr(error.message, causes[i]), "%s", error.message);
    }
}

Test(api, borrowed_text_is_checked_throughout_and_not_copied)
{
    char bytes[200];
    memset(bytes, 'a', sizeof bytes);
    platen_value value;
    platen_text text;
    cr_assert_eq(platen_value_borrowed_text(renderer, bytes, sizeof bytes, &value), PLATEN_OK);
    cr_assert(platen_value_as_text(value, &text));
    cr_assert(text.bytes == bytes && text.length == sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = '\xFF';
        cr_assert_eq(platen_value_borrowed_text(renderer, bytes, sizeof bytes, &value),
                     PLATEN_ERROR_ARGUMENT);
        bytes[i] = 'a';
    }
}
