/* Rendering the parts of an e-mail and finishing them. */
#include <stdlib.h>

#include "api/renderer.h"
#include "core/path.h"
#include "core/unicode.h"
#include "core/utf8.h"

typedef struct email_parts {
    platen_entry *subject;
    platen_entry *html;
    platen_entry *text;
} email_parts;

static const char *const body_endings[] = {".html", ".htm", ".txt"};

/* `name` holds the e-mail's name, and is left so. */
static platen_entry *find_part(const platen_renderer *renderer, platen_buffer *name,
                               const char *ending)
{
    size_t length = name->length;
    platen_buffer_add_string(name, ending);
    const platen_variant *family =
        platen_snapshot_family(renderer->snapshot, platen_buffer_text(name));
    name->length = length;

    const platen_variant *general = family;
    while (general && general->tag.text[0] != '\0') {
        general = general->next;
    }
    return family ? platen_choose_variant(renderer->snapshot, family, &renderer->locale.tag,
                                          general ? general->entry : NULL)
                  : NULL;
}

static bool fail_no_email(platen_renderer *renderer, platen_text name)
{
    const platen_map *families = &renderer->snapshot->family_numbers;
    platen_suggestion suggestion = {.wanted = name};
    platen_syntax_of_file(name, &suggestion.wanted);
    if (platen_is_text_name(suggestion.wanted)) {
        platen_path_take_extension(&suggestion.wanted);
    }
    for (size_t i = 0; i < families->count; i++) {
        platen_text stem = platen_bytes(families->members[i].key);
        bool is_subject = platen_is_subject_name(stem);
        platen_text extension = platen_path_take_extension(&stem);
        for (size_t j = 0; j < PLATEN_COUNT(body_endings) && !is_subject; j++) {
            if (platen_text_is(extension, body_endings[j])) {
                platen_suggestion_offer(&suggestion, stem);
            }
        }
    }
    platen_error_set(&renderer->error, PLATEN_ERROR_NOT_FOUND,
                     "there is no e-mail '%.*s' (a template with that name and .html or .txt)",
                     PLATEN_SHOW(name));
    platen_error_suggest(&renderer->error, &suggestion);
    return false;
}

static bool find_parts(platen_renderer *renderer, const platen_request *request, email_parts *parts)
{
    platen_text email = request->name;
    platen_buffer name = platen_buffer_in(&renderer->arena);
    platen_buffer_add(&name, email);
    parts->subject = find_part(renderer, &name, ".subject.txt");
    parts->text = find_part(renderer, &name, ".txt");
    parts->html = find_part(renderer, &name, ".html");
    parts->html = parts->html ? parts->html : find_part(renderer, &name, ".htm");
    if (name.failed) {
        return platen_fail_memory(&renderer->vm.runtime);
    }
    if (!parts->html && !parts->text) {
        return fail_no_email(renderer, email);
    }
    platen_set_requested_file(renderer, request, parts->html ? parts->html : parts->text);
    return true;
}

/* Each part but the last gets a copy of the context, so that none sees another's changes. */
static bool render_part(platen_renderer *renderer, platen_entry *part, platen_value context,
                        bool is_last, platen_output *out)
{
    return !part || ((is_last || platen_copy_deep(&renderer->vm.runtime, context, &context)) &&
                     platen_render_entry(renderer, part, context, PLATEN_TEXT(""), out));
}

typedef struct stylesheet_finder {
    platen_renderer *renderer;
    const platen_entry *page;
    bool failed;
} stylesheet_finder;

/* The path of a URL: without its query and fragment, and with %20 and the like decoded. */
static void add_url_path(platen_buffer *out, platen_text url)
{
    for (size_t i = 0; i < url.length && url.bytes[i] != '?' && url.bytes[i] != '#'; i++) {
        int high =
            url.bytes[i] == '%' && i + 2 < url.length ? platen_hex_digit(url.bytes[i + 1]) : -1;
        int low = high >= 0 ? platen_hex_digit(url.bytes[i + 2]) : -1;
        platen_buffer_add_byte(out, (char)(low >= 0 ? high * 16 + low : url.bytes[i]));
        i += low >= 0 ? 2 : 0;
    }
}

/* A link is relative to the page or, as it may come from a layout, to the directory. */
static bool find_stylesheet(void *context, platen_text href, platen_text *css)
{
    stylesheet_finder *finder = context;
    platen_arena *arena = &finder->renderer->arena;
    platen_buffer path = platen_buffer_in(arena);
    add_url_path(&path, platen_text_trim(href));
    bool is_absolute = platen_text_starts_with(platen_buffer_text(&path), PLATEN_TEXT("/"));
    const char *origins[] = {is_absolute ? "" : finder->page->file.name, ""};
    for (size_t i = 0; i < PLATEN_COUNT(origins); i++) {
        platen_buffer name = platen_buffer_in(arena);
        const platen_entry *sheet =
            platen_path_resolve(&name, platen_text_of(origins[i]), platen_buffer_text(&path))
                ? platen_snapshot_template(finder->renderer->snapshot, platen_buffer_text(&name))
                : NULL;
        if (path.failed || name.failed) {
            finder->failed = true;
            return false;
        }
        if (sheet && !sheet->content->problem &&
            !platen_text_starts_with(href, PLATEN_TEXT("//"))) {
            *css = sheet->content->source.text;
            return true;
        }
    }
    return false;
}

static void add_subject(platen_buffer *out, platen_text text)
{
    text = platen_text_trim(text);
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        uint32_t c = platen_utf8_next(text, &at);
        if (c == '\r' && at < text.length && text.bytes[at] == '\n') {
            continue;
        }
        platen_buffer_add(out, platen_unicode_is_line_break(c)
                                   ? PLATEN_TEXT(" ")
                                   : platen_text_slice(text, start, at));
    }
}

/* Puts the buffer's bytes in place of those of `output`. */
static bool replace_output(platen_renderer *renderer, platen_output *output, platen_buffer *buffer)
{
    free(output->bytes);
    *output = (platen_output){0};
    return platen_take_output(renderer, buffer, output);
}

static bool finish_html(platen_renderer *renderer, const email_parts *parts, bool inline_css,
                        platen_email *email)
{
    size_t limit = renderer->engine->options.max_output;
    platen_buffer inlined = platen_buffer_on_heap(limit);
    platen_buffer text = platen_buffer_on_heap(limit);
    platen_buffer title = platen_buffer_on_heap(limit);
    stylesheet_finder finder = {renderer, parts->html, false};
    platen_mail_job job = {.html = platen_output_text(email->html),
                           .styles = renderer->styles,
                           .find_stylesheet = find_stylesheet,
                           .finder = &finder,
                           .inlined = inline_css ? &inlined : NULL,
                           .text = parts->text ? NULL : &text,
                           .title = parts->subject ? NULL : &title};
    platen_runtime *runtime = &renderer->vm.runtime;
    bool finished =
        (!job.inlined && !job.text && !job.title) ||
        (platen_mail_process(runtime, &job) && (!finder.failed || platen_fail_memory(runtime)) &&
         (!job.inlined || replace_output(renderer, &email->html, &inlined)) &&
         (!job.text || replace_output(renderer, &email->text, &text)) &&
         (!job.title || replace_output(renderer, &email->subject, &title)));
    platen_buffer_free(&inlined);
    platen_buffer_free(&text);
    platen_buffer_free(&title);
    return finished;
}

static bool compose(platen_renderer *renderer, const platen_request *request, bool inline_css,
                    platen_email *email)
{
    email_parts parts;
    platen_value context = request->context;
    if (!find_parts(renderer, request, &parts) ||
        !render_part(renderer, parts.html, context, !parts.text && !parts.subject, &email->html) ||
        !render_part(renderer, parts.text, context, !parts.subject, &email->text) ||
        !render_part(renderer, parts.subject, context, true, &email->subject) ||
        (parts.html && !finish_html(renderer, &parts, inline_css, email))) {
        return false;
    }
    platen_buffer subject = platen_buffer_on_heap(renderer->engine->options.max_output);
    add_subject(&subject, platen_output_text(email->subject));
    return replace_output(renderer, &email->subject, &subject);
}

platen_status platen_render_email(platen_renderer *renderer, const platen_snapshot *snapshot,
                                  const platen_request *request, bool inline_css, platen_email *out,
                                  platen_error *error)
{
    *out = (platen_email){0};
    bool composed = platen_begin_request(renderer, snapshot, request) &&
                    compose(renderer, request, inline_css, out);
    if (!composed) {
        platen_email_free(out);
    }
    return platen_end_request(renderer, composed, error);
}

void platen_email_free(platen_email *email)
{
    free(email->subject.bytes);
    free(email->html.bytes);
    free(email->text.bytes);
    *email = (platen_email){0};
}
