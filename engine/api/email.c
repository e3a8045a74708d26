/* Rendering the parts of an e-mail and finishing them. */
#include <stdlib.h>

#include "api/draft.h"
#include "api/mjml_part.h"
#include "core/path.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "mail/minify/minify.h"

/* Gmail clips a longer message, and drops the style sheets past this length. */
enum { GMAIL_HTML_LIMIT = 102 * 1000, GMAIL_CSS_LIMIT = 16 << 10 };

typedef struct email_parts {
    platen_entry *subject;
    platen_entry *html;
    platen_entry *text;
} email_parts;

static const char *const body_endings[] = {".html", ".htm", ".mjml", ".txt"};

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
    platen_error_set(
        &renderer->error, PLATEN_ERROR_NOT_FOUND,
        "there is no e-mail '%.*s' (a template with that name and .html, .mjml or .txt)",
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
    parts->html = parts->html ? parts->html : find_part(renderer, &name, ".mjml");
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

/* Inlines the CSS, and derives the parts that have no file of their own. */
static bool process_html(platen_draft *draft, const email_parts *parts, bool inline_css,
                         platen_mail_summary *summary)
{
    platen_renderer *renderer = draft->renderer;
    platen_email *email = draft->email;
    platen_buffer inlined = platen_buffer_on_heap(email->max_output);
    platen_buffer text = platen_buffer_on_heap(email->max_output);
    platen_buffer title = platen_buffer_on_heap(email->max_output);
    platen_mail_job job = {.html = platen_output_text(email->html),
                           .document = draft->document.nodes ? &draft->document : NULL,
                           .styles = renderer->engine->styles,
                           .find_stylesheet = platen_draft_find_stylesheet,
                           .finder = draft,
                           .inlined = inline_css ? &inlined : NULL,
                           .text = parts->text ? NULL : &text,
                           .title = parts->subject ? NULL : &title,
                           .summary = summary};
    bool finished = platen_mail_process(&renderer->vm.runtime, &job) && !draft->failed &&
                    (!job.inlined || replace_output(renderer, &email->html, &inlined)) &&
                    (!job.text || replace_output(renderer, &email->text, &text)) &&
                    (!job.title || replace_output(renderer, &email->subject, &title));
    platen_buffer_free(&inlined);
    platen_buffer_free(&text);
    platen_buffer_free(&title);
    return finished;
}

/* Sheets that Gmail would cut are shortened even without `minify`. */
static bool shorten_html(platen_draft *draft, bool inline_css, size_t *css_length)
{
    platen_renderer *renderer = draft->renderer;
    bool minify = platen_is_on(draft->request->minify, platen_render_options(renderer)->minify);
    if (!minify && !(inline_css && *css_length > GMAIL_CSS_LIMIT)) {
        return true;
    }
    platen_buffer html = platen_buffer_on_heap(draft->email->max_output);
    bool shortened =
        platen_minify(&renderer->vm.runtime, platen_output_text(draft->email->html),
                      minify ? PLATEN_MINIFY_ALL : PLATEN_MINIFY_SHEETS, &html, css_length) &&
        replace_output(renderer, &draft->email->html, &html);
    platen_buffer_free(&html);
    return shortened;
}

static bool place_images(platen_draft *draft)
{
    platen_buffer html = platen_buffer_on_heap(draft->email->max_output);
    bool placed = platen_draft_place_images(draft, &html) &&
                  ((html.length == 0 && !html.failed) ||
                   replace_output(draft->renderer, &draft->email->html, &html));
    platen_buffer_free(&html);
    return placed;
}

static bool check_length(const platen_draft *draft, size_t length, size_t limit, const char *what,
                         const char *effect)
{
    if (length <= limit) {
        return true;
    }
    platen_caller place = {0};
    platen_utf8_copy(place.template_name, sizeof place.template_name,
                     platen_text_of(draft->page->file.name));
    return platen_warn_at(&draft->renderer->vm.runtime, &place, PLATEN_WARNING_TOO_LARGE,
                          "%s %zu KB; Gmail %s past %zu KB", what, (length + 999) / 1000, effect,
                          limit / 1000);
}

static bool finish_html(platen_draft *draft, const email_parts *parts, bool inline_css)
{
    platen_mail_summary summary;
    return process_html(draft, parts, inline_css, &summary) &&
           shorten_html(draft, inline_css, &summary.css_length) &&
           (!summary.may_have_local_urls || place_images(draft)) &&
           check_length(draft, draft->email->html.length, GMAIL_HTML_LIMIT, "the HTML is",
                        "clips a message") &&
           check_length(draft, summary.css_length, GMAIL_CSS_LIMIT, "the style sheets are",
                        "drops those");
}

static bool compose(platen_renderer *renderer, const platen_request *request, bool inline_css,
                    platen_email *email)
{
    email_parts parts;
    platen_value context = request->context;
    if (!find_parts(renderer, request, &parts)) {
        return false;
    }
    email->has_date = request->now.bytes != NULL;
    email->date = renderer->locale.now;
    platen_draft draft = {
        .renderer = renderer, .request = request, .email = email, .page = parts.html};
    /* platen_review() sets it beforehand. */
    if (!renderer->locale.images) {
        platen_images mode = platen_draft_image_mode(&draft);
        renderer->locale.images = mode == PLATEN_IMAGES_EMBED ? "embed"
                                  : mode == PLATEN_IMAGES_URL ? "url"
                                                              : NULL;
    }
    if (!platen_draft_add_requested(&draft) ||
        !render_part(renderer, parts.html, context, !parts.text && !parts.subject, &email->html) ||
        !platen_draft_compile_mjml(&draft, &inline_css) ||
        !render_part(renderer, parts.text, context, !parts.subject, &email->text) ||
        !render_part(renderer, parts.subject, context, true, &email->subject) ||
        (parts.html && !finish_html(&draft, &parts, inline_css))) {
        return false;
    }
    platen_buffer subject = platen_buffer_on_heap(email->max_output);
    add_subject(&subject, platen_output_text(email->subject));
    return replace_output(renderer, &email->subject, &subject);
}

platen_status platen_render_email(platen_renderer *renderer, const platen_snapshot *snapshot,
                                  const platen_request *request, bool inline_css, platen_email *out,
                                  platen_error *error)
{
    *out = (platen_email){.max_output = renderer->engine->options.max_output};
    bool composed = platen_begin_request(renderer, snapshot, request) &&
                    compose(renderer, request, inline_css, out);
    renderer->locale.images = NULL;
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
    platen_email_free_attachments(email);
    *email = (platen_email){0};
}
