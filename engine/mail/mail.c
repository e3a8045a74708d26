/* Runs the steps that follow an e-mail's render, on one parse of its HTML. */
#include "mail/mail.h"

#include "core/entities.h"
#include "core/invariant.h"
#include "mail/css/cache.h"
#include "mail/text/text.h"
#include "mail/urls.h"

/* As a browser shows it: on one line, with single spaces. */
static bool write_title(platen_runtime *runtime, const platen_html_document *document,
                        platen_buffer *out)
{
    const platen_html_node *title = document->nodes;
    const platen_html_node *end = title + document->node_count;
    while (title < end && (title->tag != PLATEN_TAG_TITLE || title->foreign)) {
        title++;
    }
    platen_buffer decoded = platen_buffer_in(runtime->arena);
    if (title < end) {
        platen_entities_decode(&decoded, platen_html_raw_text(document, title));
    }
    platen_text rest = platen_text_trim(platen_buffer_text(&decoded));
    while (rest.length > 0) {
        platen_buffer_add(out, platen_mail_next_word(&rest));
        platen_buffer_add(out, rest.length > 0 ? PLATEN_TEXT(" ") : PLATEN_TEXT(""));
    }
    return platen_mail_check(runtime, &decoded);
}

/* The text part needs the styles too, to know what is hidden. */
static bool write_bodies(platen_styling *styling, const platen_mail_job *job)
{
    styling->styles = platen_style_cache_take(styling->runtime, job->styles, styling->sources,
                                              styling->sheet_count, styling->document->quirks);
    bool ok = styling->styles && platen_styling_compute(styling) &&
              (!job->inlined || platen_styling_splice(styling, job->inlined)) &&
              (!job->text || platen_text_write_part(styling, job->text));
    platen_style_cache_put_back(job->styles, styling->styles);
    return ok;
}

static platen_mail_summary summarize(const platen_styling *styling, bool was_inlined)
{
    const platen_html_document *document = styling->document;
    platen_mail_summary summary = {
        .css_length = styling->remaining_length,
        .may_have_local_urls =
            styling->has_unread_link || platen_document_may_have_local_urls(document),
    };
    for (size_t i = 0; i < styling->sheet_count; i++) {
        platen_text css = styling->sources[i].css;
        if (document->nodes[styling->sheet_elements[i]].tag == PLATEN_TAG_LINK) {
            summary.may_have_local_urls |= !was_inlined || platen_css_may_have_local_urls(css);
        } else if (!was_inlined && !styling->sources[i].for_outlook) {
            summary.css_length += css.length;
        }
    }
    return summary;
}

static bool get_document(platen_runtime *runtime, const platen_mail_job *job,
                         platen_html_document *document)
{
    if (!job->document) {
        return platen_html_parse(runtime, job->html, document);
    }
    *document = *job->document;
    PLATEN_ASSERT(document->html.bytes == job->html.bytes &&
                  document->html.length == job->html.length);
    return true;
}

bool platen_mail_process(platen_runtime *runtime, const platen_mail_job *job)
{
    platen_html_document document;
    platen_styling styling = {.runtime = runtime,
                              .document = &document,
                              .is_for_text_only = !job->inlined,
                              .is_for_html_only = !job->text};
    if (!get_document(runtime, job, &document) ||
        (job->title && !write_title(runtime, &document, job->title)) ||
        !platen_styling_find_sheets(&styling, job) ||
        ((job->inlined || job->text) && !write_bodies(&styling, job))) {
        return false;
    }
    if (job->summary) {
        *job->summary = summarize(&styling, job->inlined != NULL);
    }
    return true;
}
