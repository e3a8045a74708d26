/* Copies the HTML token by token, leaving out what cannot show.
 *
 * A run of white space becomes one character and is never removed, because even between table
 * cells it shows once a media query makes them inline. A run that had a line break becomes one,
 * so that lines stay short enough for SMTP. */
#include "mail/minify/minify.h"

#include "mail/css/scan.h"
#include "mail/html/conditions.h"
#include "mail/html/raw_text.h"
#include "mail/inline/styling.h"
#include "mail/minify/sheet.h"

typedef struct html_minifier {
    platen_runtime *runtime;
    const platen_html_document *tree;
    platen_buffer *out;
    platen_used_names used;
    platen_html_conditions conditions;
    platen_html_raw_reader raw;
    size_t css_length;

    bool shortens_markup;
    bool shortens_text; /* false if a sheet might make any white space show */
    bool *keeps_space;  /* by node */
    size_t next_node;   /* the first that does not end before the current token */
} html_minifier;

/* ---- What the document uses ---- */

static bool note_words(platen_runtime *runtime, platen_mail_table *names, platen_text value)
{
    if (!platen_html_decode(runtime, &value) || !platen_mail_lower(runtime, &value)) {
        return false;
    }
    /* The whole counts too, since an id may hold a space. */
    for (platen_text word = value; word.length > 0; word = platen_mail_next_word(&value)) {
        if (!platen_mail_table_intern(runtime, names, word, 1)) {
            return false;
        }
    }
    return true;
}

/* Whether the CSS sets `white-space` to anything but the two values that collapse it. */
static bool may_keep_space(platen_text css)
{
    for (size_t at = 0; (at = platen_text_find(css, PLATEN_TEXT("-"), at)) != PLATEN_NOT_FOUND;) {
        bool is_property =
            platen_text_ends_caseless(platen_text_slice(css, 0, at++), PLATEN_TEXT("white"));
        if (is_property &&
            platen_text_starts_caseless(platen_text_from(css, at), PLATEN_TEXT("space"))) {
            size_t colon = platen_css_skip_blank(css, at + strlen("space"));
            size_t value = platen_css_skip_blank(css, colon + (colon < css.length));
            if (!platen_mail_is_among(
                    platen_text_slice(css, value, platen_css_skip_identifier(css, value)),
                    "normal nowrap")) {
                return true;
            }
        }
    }
    return false;
}

/* Looks into conditional comments too, whose markup Outlook styles with the same sheets. */
static bool collect_names(html_minifier *m, platen_text html, bool in_comment)
{
    platen_html_document document = {.html = html};
    platen_html_tokenizer tokenizer = platen_html_tokenizer_make(m->runtime, &document);
    platen_html_raw_reader raw = {0};
    platen_html_token token;
    bool ok = platen_charge(m->runtime, html.length);
    while (ok && (ok = platen_html_next_token(&tokenizer, false, &token)) &&
           token.type != PLATEN_HTML_END_OF_INPUT) {
        platen_text text = platen_text_slice(html, token.start, token.end);
        if (token.type == PLATEN_HTML_START_TAG) {
            platen_html_node element = {.attributes = token.attributes};
            ok = note_words(m->runtime, &m->used.classes,
                            platen_html_keyword(&document, &element, PLATEN_TEXT("class"))) &&
                 note_words(m->runtime, &m->used.ids,
                            platen_html_keyword(&document, &element, PLATEN_TEXT("id")));
            if (ok && (platen_html_traits(platen_html_find_tag(token.name)) & PLATEN_TRAIT_RAW)) {
                ok = platen_html_read_raw_text(&raw, &tokenizer, &token, &text);
                m->shortens_text &= !may_keep_space(text);
            }
        } else if (token.type == PLATEN_HTML_COMMENT && !in_comment &&
                   platen_html_is_conditional(text)) {
            ok = collect_names(m, platen_text_from(text, strlen("<!")), true);
        }
        document.attribute_count = 0;
    }
    return ok;
}

static bool find_kept_space(html_minifier *m)
{
    const platen_html_document *tree = m->tree;
    m->keeps_space = platen_mail_zeroed(m->runtime, tree->node_count, sizeof(bool));
    for (size_t i = PLATEN_HTML_ROOT; m->keeps_space && i < tree->node_count; i++) {
        const platen_html_node *node = &tree->nodes[i];
        m->keeps_space[i] = m->keeps_space[node->parent] || node->foreign ||
                            node->tag == PLATEN_TAG_PRE || node->tag == PLATEN_TAG_LISTING ||
                            (node->tag != PLATEN_TAG_TEXT &&
                             may_keep_space(platen_html_keyword(tree, node, PLATEN_TEXT("style"))));
    }
    return m->keeps_space;
}

/* Whether white space shows in the first text node that ends after `offset`. */
static bool keeps_space_at(html_minifier *m, size_t offset)
{
    const platen_html_node *nodes = m->tree->nodes;
    while (m->next_node < m->tree->node_count &&
           (nodes[m->next_node].tag != PLATEN_TAG_TEXT || nodes[m->next_node].end <= offset)) {
        m->next_node++;
    }
    return !m->shortens_text ||
           (m->next_node < m->tree->node_count && m->keeps_space[m->next_node]);
}

/* ---- Writing ---- */

/* A run at the start merges with one that was written before a comment. */
static void add_collapsed(platen_buffer *out, platen_text text)
{
    for (size_t at = 0; at < text.length; at++) {
        char c = text.bytes[at];
        bool is_break = c == '\n' || c == '\r';
        size_t last = out->length - 1;
        if (!platen_is_space(c) || c == '\f') {
            platen_buffer_add_byte(out, c);
        } else if (out->length == 0 || (out->bytes[last] != ' ' && out->bytes[last] != '\n')) {
            platen_buffer_add_byte(out, is_break ? '\n' : ' ');
        } else if (is_break) {
            out->bytes[last] = '\n';
        }
    }
}

static void add_start_tag(html_minifier *m, const platen_html_document *document,
                          const platen_html_token *tag)
{
    size_t done = tag->start;
    for (uint32_t i = 0; m->shortens_markup && i < tag->attributes.count; i++) {
        const platen_html_attribute *attribute = &document->attributes[tag->attributes.first + i];
        add_collapsed(m->out, platen_text_slice(document->html, done, attribute->start));
        platen_buffer_add(m->out,
                          platen_text_slice(document->html, attribute->start, attribute->end));
        done = attribute->end;
    }
    platen_buffer_add(m->out, platen_text_slice(document->html, done, tag->end));
}

static bool add_element(html_minifier *m, platen_html_tokenizer *tokenizer,
                        const platen_html_token *tag)
{
    const platen_html_document *document = tokenizer->document;
    uint32_t known = platen_html_find_tag(tag->name);
    add_start_tag(m, document, tag);
    if (!(platen_html_traits(known) & PLATEN_TRAIT_RAW)) {
        return true;
    }
    platen_text content;
    if (!platen_html_read_raw_text(&m->raw, tokenizer, tag, &content)) {
        return false;
    }
    platen_html_node element = {.attributes = tag->attributes};
    size_t origin = m->out->length;
    bool ok = true;
    if (known != PLATEN_TAG_STYLE || tag->self_closing ||
        platen_is_exempt_sheet(document, &element) ||
        platen_html_hides_from_outlook(&m->conditions) ||
        platen_text_find(content, PLATEN_TEXT("<!["), 0) != PLATEN_NOT_FOUND) {
        platen_buffer_add(m->out, content);
    } else {
        ok = platen_minify_sheet(m->runtime, content, &m->used, m->out);
    }
    m->css_length += known == PLATEN_TAG_STYLE ? m->out->length - origin : 0;
    return ok;
}

/* In a <pre>, even a comment decides whether a line break after it shows. */
static bool can_drop_comment(html_minifier *m, const platen_html_token *token, platen_text comment)
{
    return m->shortens_markup && platen_text_starts_with(comment, PLATEN_TEXT("<!--")) &&
           !platen_html_is_conditional(comment) &&
           platen_text_find(comment, PLATEN_TEXT("[endif"), 0) == PLATEN_NOT_FOUND &&
           !platen_html_is_open_ended(platen_buffer_text(m->out)) &&
           !(keeps_space_at(m, token->start) && token->end < m->tree->html.length &&
             platen_is_space(m->tree->html.bytes[token->end]) && m->out->length > 0 &&
             m->out->bytes[m->out->length - 1] == '>');
}

static bool add_tokens(html_minifier *m)
{
    platen_html_document document = {.html = m->tree->html};
    platen_html_tokenizer tokenizer = platen_html_tokenizer_make(m->runtime, &document);
    platen_buffer_add(m->out, platen_text_slice(document.html, 0, tokenizer.at));
    platen_html_token token;
    do {
        document.attribute_count = 0;
        if (!platen_html_next_token(&tokenizer, false, &token) ||
            !platen_charge(m->runtime, token.end - token.start)) {
            return false;
        }
        platen_text text = platen_text_slice(document.html, token.start, token.end);
        if (token.type == PLATEN_HTML_START_TAG) {
            if (!add_element(m, &tokenizer, &token)) {
                return false;
            }
        } else if (token.type == PLATEN_HTML_TEXT && m->shortens_markup &&
                   !keeps_space_at(m, token.start)) {
            add_collapsed(m->out, text);
        } else if (token.type != PLATEN_HTML_COMMENT) {
            platen_buffer_add(m->out, text);
        } else if (!can_drop_comment(m, &token, text)) {
            platen_html_track_condition(&m->conditions, text);
            platen_buffer_add(m->out, text);
        }
    } while (token.type != PLATEN_HTML_END_OF_INPUT && !m->out->failed);
    return true;
}

bool platen_minify(platen_runtime *runtime, platen_text html, platen_minify_extent extent,
                   platen_buffer *out, size_t *css_length)
{
    platen_html_document tree = {.html = html};
    html_minifier m = {.runtime = runtime,
                       .tree = &tree,
                       .out = out,
                       .shortens_markup = extent == PLATEN_MINIFY_ALL,
                       .shortens_text = true};
    bool ok =
        collect_names(&m, html, false) &&
        (!m.shortens_markup || (platen_html_parse(runtime, html, &tree) && find_kept_space(&m))) &&
        add_tokens(&m);
    *css_length = m.css_length;
    return ok;
}
