/* Collects the document's stylesheets, in order. */
#include "mail/inline/styling.h"
#include "mail/urls.h"

static bool links_stylesheet(const platen_html_document *document, const platen_html_node *link)
{
    bool is_stylesheet = false;
    platen_text words = platen_html_keyword(document, link, PLATEN_TEXT("rel"));
    for (platen_text word; (word = platen_mail_next_word(&words)).length > 0;) {
        if (platen_mail_is_among(word, "alternate")) {
            return false;
        }
        is_stylesheet |= platen_mail_is_among(word, "stylesheet");
    }
    return is_stylesheet && !platen_html_find(document, link, PLATEN_TEXT("disabled"));
}

/* Leaves `css->bytes` NULL if the element brings no sheet. */
static bool read_css(platen_styling *styling, const platen_mail_job *job,
                     const platen_html_node *element, platen_text *css)
{
    const platen_html_document *document = styling->document;
    platen_text type = platen_html_keyword(document, element, PLATEN_TEXT("type"));
    if (type.length > 0 && !platen_mail_is_among(type, "text/css")) {
        return true;
    }
    if (element->tag == PLATEN_TAG_STYLE) {
        *css = platen_html_raw_text(document, element);
        return true;
    }
    if (!job->find_stylesheet || element->foreign || !links_stylesheet(document, element)) {
        return true;
    }
    platen_text href = platen_html_keyword(document, element, PLATEN_TEXT("href"));
    platen_text found;
    if (!platen_html_decode(styling->runtime, &href)) {
        return false;
    }
    if (href.length > 0 && job->find_stylesheet(job->finder, href, &found)) {
        *css = found.length > 0 ? found : PLATEN_TEXT("");
    } else {
        styling->has_unread_link |= platen_url_is_relative(href);
    }
    return true;
}

static bool add_sheet(platen_styling *styling, const platen_mail_job *job, uint32_t index)
{
    const platen_html_node *element = &styling->document->nodes[index];
    platen_css_source source = {0};
    if (!read_css(styling, job, element, &source.css)) {
        return false;
    }
    if (source.css.bytes) {
        platen_text media = platen_html_keyword(styling->document, element, PLATEN_TEXT("media"));
        source.conditional = media.length > 0 && !platen_mail_is_among(media, "all screen");
        source.exempt = element->foreign || platen_is_exempt(styling->document, element);
        styling->sources[styling->sheet_count] = source;
        styling->sheet_elements[styling->sheet_count++] = index;
    }
    return platen_charge(styling->runtime, source.css.length);
}

static bool may_bring_sheet(const platen_html_node *node)
{
    return node->tag == PLATEN_TAG_STYLE || node->tag == PLATEN_TAG_LINK;
}

bool platen_styling_find_sheets(platen_styling *styling, const platen_mail_job *job)
{
    const platen_html_document *document = styling->document;
    size_t left = document->sheet_count;
    styling->sources = platen_allocate_array(styling->runtime, left, sizeof *styling->sources);
    styling->sheet_elements = platen_allocate_array(styling->runtime, left, sizeof(uint32_t));
    if (!styling->sources || !styling->sheet_elements) {
        return false;
    }
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; walk.node && left > 0;
         platen_html_advance(document->nodes, &walk)) {
        const platen_html_node *node = &document->nodes[walk.node];
        if (!walk.leaving && may_bring_sheet(node)) {
            left--;
            if (!add_sheet(styling, job, walk.node)) {
                return false;
            }
        }
        walk.leaving |= node->tag == PLATEN_TAG_TEMPLATE;
    }
    return true;
}
