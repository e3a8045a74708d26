/* The MJML compiler.
 *
 * The input's parts are a document and the file behind any <mj-include>. Its first line is also
 * tried as the value of attributes that end up in CSS. */
#include "mail/mjml/mjml.h"
#include "fuzz.h"
#include "mail/mjml/origin.h"
#include "value/warning.h"

typedef struct host {
    platen_source source; /* stands for the template, in which mistakes are looked for */
    platen_text included;
} host;

static bool include(void *state, const platen_mjml_file *from, platen_text path,
                    platen_mjml_include_type type, platen_mjml_file *out)
{
    (void)from;
    (void)type;
    fuzz_check_utf8(path);
    *out = (platen_mjml_file){((host *)state)->included, state};
    return true;
}

static bool locate(void *state, const platen_mjml_file *file, size_t offset, platen_location *out)
{
    const platen_source *source = &((host *)state)->source;
    fuzz_require(offset <= file->text.length, "a mistake lies in its file");
    platen_mjml_origin origin = {.output = file->text, .offset = offset};
    platen_mjml_origin_offer(&origin, source);
    *out = (platen_location){source, origin.best.offset};
    return origin.best.source != NULL;
}

/* The caller frees `html`. */
static bool compile(platen_text mjml, platen_text included, const fuzz_limits *limits,
                    platen_buffer *html)
{
    static platen_report report;
    report.warning_count = 0;
    platen_warning_log warnings = {.report = &report};
    platen_arena arena = platen_arena_make(limits->max_memory);
    platen_error error;
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    runtime.timeout = limits->timeout;
    runtime.warnings = &warnings;
    host files = {{"a.mjml", mjml}, included};
    platen_mjml_job job = {{mjml, &job}, true, platen_style_cache_new(), &files, include,
                           locate,       NULL};
    fuzz_require(job.styles, "a style cache is made");
    *html = platen_buffer_on_heap(limits->max_output);
    bool compiled = platen_mjml_compile(&runtime, &job, html);
    if (!compiled) {
        fuzz_check_error(&error);
    } else if (!html->failed) {
        fuzz_check_utf8(platen_buffer_text(html));
    }
    platen_style_cache_free(job.styles);
    platen_arena_free(&arena);
    return compiled && !html->failed;
}

/* The value stands for each '$', escaped no more than it takes to stay within its quotes. */
static bool compile_with_value(platen_text value, const fuzz_limits *limits, platen_buffer *html)
{
    static const char pattern[] =
        "<mjml><mj-head><mj-breakpoint width=\"$\"/>"
        /* Naming a default font rightly adds a link to it, unless it has no address. */
        "<mj-font name=Lato /><mj-font name=Roboto /><mj-font name=Ubuntu />"
        "<mj-font name='Open Sans'/><mj-font name='Droid Sans'/></mj-head><mj-body>"
        "<mj-section background-url=a background-color=\"$\" background-position=\"$\" "
        "background-size=\"$\">"
        "<mj-column><mj-button color=\"$\" background-color=\"$\" font-family=\"$\"/>"
        "<mj-carousel icon-width=\"$\"><mj-carousel-image/>";
    platen_buffer mjml = platen_buffer_on_heap(SIZE_MAX);
    for (const char *c = pattern; *c != '\0'; c++) {
        platen_text piece = *c == '$' ? value : (platen_text){c, 1};
        for (size_t i = 0; i < piece.length; i++) {
            bool ends_value = *c == '$' && piece.bytes[i] == '"';
            platen_buffer_add(&mjml, ends_value ? PLATEN_TEXT("&#34;")
                                                : platen_text_slice(piece, i, i + 1));
        }
    }
    bool compiled = compile(platen_buffer_text(&mjml), PLATEN_TEXT(""), limits, html);
    platen_buffer_free(&mjml);
    return compiled;
}

static size_t count_byte(const platen_buffer *html, char byte)
{
    size_t count = 0;
    for (size_t i = 0; i < html->length; i++) {
        count += html->bytes[i] == byte;
    }
    return count;
}

static void check_value_stays_one(platen_text value, const fuzz_limits *limits)
{
    platen_buffer usual;
    platen_buffer tried;
    bool compiled = compile_with_value(PLATEN_TEXT("1px"), limits, &usual);
    compiled = compile_with_value(value, limits, &tried) && compiled;
    for (const char *c = "<>\";{}&\\"; compiled && *c != '\0'; c++) {
        if (count_byte(&tried, *c) > count_byte(&usual, *c)) {
            fuzz_fail("a value adds no element, attribute or declaration", value);
        }
    }
    platen_buffer_free(&usual);
    platen_buffer_free(&tried);
}

void fuzz_mjml(const fuzz_job *job)
{
    platen_text rest = job->input;
    platen_text mjml = fuzz_repaired(fuzz_take_part(&rest));
    platen_text included = fuzz_repaired(rest);
    platen_buffer html;
    if (compile(mjml, included, &job->limits, &html)) {
        fuzz_require(platen_text_ends_with(platen_buffer_text(&html), PLATEN_TEXT("</html>\n")),
                     "the page is complete");
    }
    platen_buffer_free(&html);
    rest = mjml;
    check_value_stays_one(fuzz_take_until(&rest, "\n"), &job->limits);
    fuzz_free_text(mjml);
    fuzz_free_text(included);
}
