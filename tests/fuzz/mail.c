/* CSS, the HTML scanner, the inliner and the text part.
 *
 * For "css" the input is a stylesheet, linked from a page that has every kind of
 * element. For "html" its parts are a page and the stylesheet behind any link. */
#include "mail/mail.h"
#include "fuzz.h"
#include "mail/html/document.h"
#include "mail/minify/minify.h"
#include "mail/urls.h"

static const char linking_page[] =
    "<!doctype html><html lang=de-AT><head><link rel=stylesheet href=a.css></head>"
    "<body class='a b'><h1 id=a style='color:red;margin:0!important'>T</h1>"
    "<p class=a title='x y-z'>a <a href='https://a.example/'>b</a><img src=a alt=c width=1></p>"
    "<div id=b style=\"--a:1px;font-family:'a'\"><span class=b></span><br><input type=checkbox "
    "checked></div><table width=1><tr><td class=c>d<td>e</table><ul><li>f<li class=c>g<li>h</ul>"
    "<svg><circle/></svg><pre> i\n</pre></body></html>";

typedef struct mail_run {
    platen_arena arena;
    platen_error error;
    platen_buffer inlined;
    platen_buffer text;
    platen_buffer title;
    bool succeeded;
} mail_run;

static bool find_stylesheet(void *sheet, platen_text href, platen_text *css)
{
    fuzz_check_utf8(href);
    *css = *(const platen_text *)sheet;
    return css->length > 0;
}

static void process(mail_run *run, platen_mail_job mail, const fuzz_limits *limits)
{
    *run = (mail_run){.arena = platen_arena_make(limits->max_memory),
                      .inlined = platen_buffer_on_heap(limits->max_output),
                      .text = platen_buffer_on_heap(limits->max_output),
                      .title = platen_buffer_on_heap(limits->max_output)};
    platen_runtime runtime = platen_runtime_make(&run->arena, &run->error);
    runtime.timeout = limits->timeout;
    mail.inlined = &run->inlined;
    mail.text = &run->text;
    mail.title = &run->title;
    if (!platen_mail_process(&runtime, &mail)) {
        fuzz_check_error(&run->error);
        fuzz_require(run->error.status == PLATEN_ERROR_LIMIT ||
                         run->error.status == PLATEN_ERROR_TIMEOUT,
                     "only a limit stops an e-mail");
        return;
    }
    run->succeeded = !run->inlined.failed && !run->text.failed && !run->title.failed;
    if (run->succeeded) {
        fuzz_check_utf8(platen_buffer_text(&run->inlined));
        fuzz_check_utf8(platen_buffer_text(&run->text));
        fuzz_check_utf8(platen_buffer_text(&run->title));
    }
}

static void release(mail_run *run)
{
    platen_buffer_free(&run->inlined);
    platen_buffer_free(&run->text);
    platen_buffer_free(&run->title);
    platen_arena_free(&run->arena);
}

static bool is_stylesheet(const platen_html_node *node)
{
    return node->tag == PLATEN_TAG_STYLE || node->tag == PLATEN_TAG_LINK;
}

static void add_to_outline(platen_buffer *out, const platen_html_document *document,
                           const platen_html_node *node)
{
    if (node->tag != PLATEN_TAG_TEXT) {
        platen_buffer_add_byte(out, '[');
        platen_buffer_add(out, platen_html_name(document, node));
        platen_buffer_add_byte(out, ']');
        return;
    }
    platen_text text = platen_html_source(document, node);
    for (size_t i = 0; i < text.length; i++) {
        if (!platen_is_space(text.bytes[i])) {
            platen_buffer_add_byte(out, text.bytes[i]);
        }
    }
}

/* A page's elements and words in order, without its stylesheets. */
static platen_text outline(platen_runtime *runtime, platen_text html)
{
    platen_html_document document;
    fuzz_require(platen_html_parse(runtime, html, &document), "an inlined page can be read");
    platen_buffer out = platen_buffer_in(runtime->arena);
    for (platen_html_walk walk = {PLATEN_HTML_ROOT, false}; walk.node;
         platen_html_advance(document.nodes, &walk)) {
        const platen_html_node *node = &document.nodes[walk.node];
        walk.leaving |= is_stylesheet(node);
        if (!walk.leaving && !node->implied) {
            add_to_outline(&out, &document, node);
        }
    }
    return platen_buffer_text(&out);
}

static void check_outline(platen_text before, platen_text after)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error;
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    if (!platen_text_equal(outline(&runtime, before), outline(&runtime, after))) {
        fuzz_fail("finishing a mail changes no element and no word", after);
    }
    platen_arena_free(&arena);
}

static bool replace_url(void *visitor, platen_url_use use, platen_text url,
                        platen_text *replacement)
{
    (void)visitor;
    (void)use;
    fuzz_check_utf8(url);
    *replacement = PLATEN_TEXT("cid:a@b");
    return true;
}

static void check_later_passes(platen_text html)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error;
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_buffer minified = platen_buffer_in(&arena);
    platen_buffer rewritten = platen_buffer_in(&arena);
    platen_url_rewriter rewriter = {&runtime, replace_url, NULL};
    size_t css_length;
    fuzz_require(platen_minify(&runtime, html, PLATEN_MINIFY_ALL, &minified, &css_length) &&
                     platen_rewrite_urls(&rewriter, html, &rewritten),
                 "a page can be minified and have its URLs replaced");
    check_outline(html, platen_buffer_text(&minified));
    check_outline(html, rewritten.length > 0 ? platen_buffer_text(&rewritten) : html);
    platen_arena_free(&arena);
}

static void finish_mail(platen_text html, platen_text sheet, const fuzz_limits *limits)
{
    platen_mail_job mail = {.html = html,
                            .styles = platen_style_cache_new(),
                            .find_stylesheet = find_stylesheet,
                            .finder = &sheet};
    fuzz_require(mail.styles, "a style cache is made");
    mail_run fresh;
    mail_run cached;
    process(&fresh, mail, limits);
    process(&cached, mail, limits);
    if (fresh.succeeded && cached.succeeded) {
        fuzz_check_equal(platen_buffer_text(&fresh.inlined), platen_buffer_text(&cached.inlined),
                         "cached styles give the same HTML");
        fuzz_check_equal(platen_buffer_text(&fresh.text), platen_buffer_text(&cached.text),
                         "cached styles give the same text");
        check_outline(html, platen_buffer_text(&fresh.inlined));
        check_later_passes(platen_buffer_text(&fresh.inlined));
    }
    release(&fresh);
    release(&cached);
    platen_style_cache_free(mail.styles);
}

void fuzz_css(const fuzz_job *job)
{
    platen_text sheet = fuzz_repaired(job->input);
    finish_mail(platen_text_of(linking_page), sheet, &job->limits);
    fuzz_free_text(sheet);
}

void fuzz_html(const fuzz_job *job)
{
    platen_text rest = job->input;
    platen_text html = fuzz_repaired(fuzz_take_part(&rest));
    platen_text sheet = fuzz_repaired(rest);
    finish_mail(html, sheet, &job->limits);
    fuzz_free_text(html);
    fuzz_free_text(sheet);
}
