/* Collects the document's stylesheets, in order, and notes which clients see each.
 *
 *     <!--[if mso]> <style> <![endif]-->               only Outlook: a comment to all others
 *     <!--[if !mso]><!--> <style> <!--<![endif]-->     all but Outlook, so it cannot be inlined */
#include "mail/html/conditions.h"
#include "mail/html/tokenizer.h"
#include "mail/inline/styling.h"
#include "mail/urls.h"

typedef struct collector {
    platen_styling *styling;
    const platen_mail_job *job;
    size_t source_capacity;
    size_t element_capacity;
    size_t conditions_read;
    platen_html_conditions open;
} collector;

static bool add_source(collector *c, platen_css_source source, uint32_t element)
{
    platen_styling *styling = c->styling;
    styling->sources = platen_mail_grow(styling->runtime, styling->sources, styling->sheet_count,
                                        &c->source_capacity, sizeof source);
    styling->sheet_elements =
        platen_mail_grow(styling->runtime, styling->sheet_elements, styling->sheet_count,
                         &c->element_capacity, sizeof element);
    if (!styling->sources || !styling->sheet_elements) {
        return false;
    }
    styling->sources[styling->sheet_count] = source;
    styling->sheet_elements[styling->sheet_count++] = element;
    return platen_charge(styling->runtime, source.css.length);
}

static bool add_outlook_sheets(collector *c, platen_text comment)
{
    platen_html_document inside = {.html = platen_text_from(comment, strlen("<!"))};
    platen_html_tokenizer tokenizer = platen_html_tokenizer_make(c->styling->runtime, &inside);
    platen_html_token token;
    do {
        if (!platen_html_next_token(&tokenizer, false, &token)) {
            return false;
        }
        if (token.type == PLATEN_HTML_START_TAG && platen_mail_is_among(token.name, "style")) {
            platen_html_skip_raw_text(&tokenizer, token.name);
            platen_css_source source = {.css =
                                            platen_text_slice(inside.html, token.end, tokenizer.at),
                                        .conditional = true,
                                        .for_outlook = true};
            platen_html_node style = {.attributes = token.attributes};
            if (tokenizer.at < inside.html.length && !platen_is_exempt_sheet(&inside, &style) &&
                !add_source(c, source, 0)) {
                return false;
            }
        }
    } while (token.type != PLATEN_HTML_END_OF_INPUT);
    return true;
}

/* Most conditional comments hold only table tags. */
static bool mentions_style_tag(platen_text comment)
{
    for (const char *found; (found = memchr(comment.bytes, '<', comment.length));) {
        comment = platen_text_from(comment, (size_t)(found - comment.bytes) + 1);
        if (comment.length > 0 && platen_lower(comment.bytes[0]) == 's' &&
            platen_text_starts_caseless(comment, PLATEN_TEXT("style"))) {
            return true;
        }
    }
    return false;
}

/* Reads the conditional comments that start before `offset`. Past the last element that brings
 * a sheet, it no longer matters which are open. */
static bool read_conditions(collector *c, size_t offset)
{
    const platen_html_document *document = c->styling->document;
    for (; c->conditions_read < document->condition_count; c->conditions_read++) {
        platen_text comment = document->conditions[c->conditions_read];
        if ((size_t)(comment.bytes - document->html.bytes) >= offset) {
            break;
        }
        if (offset < document->html.length) {
            platen_html_track_condition(&c->open, comment);
        }
        if (mentions_style_tag(comment) && platen_html_is_for_outlook(comment) &&
            !add_outlook_sheets(c, comment)) {
            return false;
        }
    }
    return true;
}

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

static bool add_sheet(collector *c, uint32_t index)
{
    const platen_html_document *document = c->styling->document;
    const platen_html_node *element = &document->nodes[index];
    platen_css_source source = {0};
    if (!read_conditions(c, element->start) ||
        !read_css(c->styling, c->job, element, &source.css)) {
        return false;
    }
    platen_text media = platen_html_keyword(document, element, PLATEN_TEXT("media"));
    source.conditional = media.length > 0 && !platen_mail_is_among(media, "all screen");
    source.exempt = element->foreign || platen_html_hides_from_outlook(&c->open) ||
                    platen_is_exempt_sheet(document, element);
    return !source.css.bytes || add_source(c, source, index);
}

static bool may_bring_sheet(const platen_html_node *node)
{
    return node->tag == PLATEN_TAG_STYLE || node->tag == PLATEN_TAG_LINK;
}

bool platen_styling_find_sheets(platen_styling *styling, const platen_mail_job *job)
{
    const platen_html_document *document = styling->document;
    size_t left = document->sheet_count;
    collector c = {.styling = styling, .job = job};
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; walk.node && left > 0;
         platen_html_advance(document->nodes, &walk)) {
        const platen_html_node *node = &document->nodes[walk.node];
        if (!walk.leaving && may_bring_sheet(node)) {
            left--;
            if (!add_sheet(&c, walk.node)) {
                return false;
            }
        }
        walk.leaving |= node->tag == PLATEN_TAG_TEMPLATE;
    }
    return read_conditions(&c, document->html.length);
}
