/* Mistakes in an e-mail's tags: links that lead nowhere, images with no alt, and elements that
 * are never closed.
 *
 * The tree builder mends unclosed elements as a browser does and keeps no record, so this reads
 * the tokens. Only elements whose effect spills over the rest of the mail are followed: an open
 * <p> or <td> is proper HTML, and an open <span> rarely shows. */
#include "core/utf8.h"
#include "mail/html/tokenizer.h"
#include "mail/lint/lint.h"
#include "mail/urls.h"

typedef struct open_element {
    uint32_t tag;
    uint32_t start;
    bool has_open_cell; /* this and the next are for tables */
    bool is_suspect;    /* a </td> came that none of its cells can account for */
} open_element;

typedef struct element_stack {
    open_element *items;
    size_t count;
    size_t capacity;
} element_stack;

typedef struct markup_reader {
    const platen_mail_linter *linter;
    platen_html_document document;
    element_stack tables;
    element_stack suspects; /* tables that seemed closed, perhaps by an outer table's end tag */
    element_stack formats;  /* <b>, <strong> and the like */
    open_element link;      /* its tag is 0 if none is open */
    bool shows_something;
} markup_reader;

static bool report(const markup_reader *reader, platen_markup_flaw_kind kind, size_t offset,
                   platen_text subject)
{
    return reader->linter->on_markup(reader->linter->state,
                                     &(platen_markup_flaw){kind, offset, subject});
}

static bool report_unclosed(const markup_reader *reader, open_element element)
{
    return report(reader, PLATEN_FLAW_UNCLOSED_TAG, element.start,
                  platen_text_of(platen_html_tags[element.tag].name));
}

static bool push(const markup_reader *reader, element_stack *stack, open_element element)
{
    stack->items = platen_mail_grow(reader->linter->runtime, stack->items, stack->count,
                                    &stack->capacity, sizeof element);
    if (stack->items) {
        stack->items[stack->count++] = element;
    }
    return stack->items != NULL;
}

static open_element *innermost_table(const markup_reader *reader)
{
    return reader->tables.count > 0 ? &reader->tables.items[reader->tables.count - 1] : NULL;
}

static const platen_html_attribute *find_attribute(const markup_reader *reader,
                                                   const platen_html_token *token, const char *name)
{
    return platen_html_find(&reader->document, &(platen_html_node){.attributes = token->attributes},
                            platen_text_of(name));
}

static platen_text value_of(const markup_reader *reader, const platen_html_token *token,
                            const char *name)
{
    return platen_text_trim(
        platen_html_raw_value(&reader->document, find_attribute(reader, token, name)));
}

/* ---- Links and images ---- */

/* Providers fill in links such as *|UNSUB|*, %unsubscribe_url% and {{{unsubscribe}}} later. */
static bool is_merge_tag(platen_text url)
{
    return url.length > 0 && url.bytes[0] && strchr("*%{[<$", url.bytes[0]);
}

static bool check_link(const markup_reader *reader, const platen_html_attribute *href)
{
    platen_text url = platen_html_raw_value(&reader->document, href);
    if (!platen_html_decode(reader->linter->runtime, &url)) {
        return false;
    }
    url = platen_text_trim(url);
    bool leads_nowhere = url.length == 0 || (platen_url_is_relative(url) && !is_merge_tag(url));
    return !leads_nowhere || report(reader, PLATEN_FLAW_RELATIVE_LINK, href->start, url);
}

static bool needs_no_alt(const markup_reader *reader, const platen_html_token *image)
{
    return platen_mail_is_among(value_of(reader, image, "role"), "presentation none") ||
           platen_text_is(value_of(reader, image, "aria-hidden"), "true") ||
           (platen_mail_is_among(value_of(reader, image, "width"), "0 1") &&
            platen_mail_is_among(value_of(reader, image, "height"), "0 1"));
}

/* ---- Tags ---- */

static bool is_format(uint32_t tag)
{
    return tag != PLATEN_TAG_A && tag != PLATEN_TAG_FONT &&
           (platen_html_traits(tag) & PLATEN_TRAIT_FORMATTING);
}

static bool open_link(markup_reader *reader, const platen_html_token *token)
{
    const platen_html_attribute *href = find_attribute(reader, token, "href");
    open_element earlier = reader->link;
    reader->link = (open_element){.tag = href ? PLATEN_TAG_A : 0, .start = token->start};
    return (!earlier.tag || report_unclosed(reader, earlier)) &&
           (!href || check_link(reader, href));
}

static bool open_table(markup_reader *reader, open_element table)
{
    /* Outside a cell, a table ends the one before it. */
    const open_element *outer = innermost_table(reader);
    if (outer && !outer->has_open_cell) {
        reader->tables.count--;
        if (!report_unclosed(reader, *outer)) {
            return false;
        }
    }
    return push(reader, &reader->tables, table);
}

static bool read_start_tag(markup_reader *reader, const platen_html_token *token, uint32_t tag)
{
    open_element element = {.tag = tag, .start = token->start};
    open_element *table = innermost_table(reader);
    switch (tag) {
    case PLATEN_TAG_A:
        return open_link(reader, token);
    case PLATEN_TAG_AREA: {
        const platen_html_attribute *href = find_attribute(reader, token, "href");
        return !href || check_link(reader, href);
    }
    case PLATEN_TAG_IMG:
        reader->shows_something = true;
        return find_attribute(reader, token, "alt") || needs_no_alt(reader, token) ||
               report(reader, PLATEN_FLAW_MISSING_ALT, token->start, PLATEN_TEXT(""));
    case PLATEN_TAG_TABLE:
        return open_table(reader, element);
    case PLATEN_TAG_TD:
    case PLATEN_TAG_TH:
    case PLATEN_TAG_CAPTION:
        if (table) {
            table->has_open_cell = true;
        }
        return true;
    default:
        return !is_format(tag) || push(reader, &reader->formats, element);
    }
}

static bool close_format(markup_reader *reader, uint32_t tag)
{
    element_stack *formats = &reader->formats;
    size_t end = formats->count;
    while (end > 0 && formats->items[end - 1].tag != tag) {
        end--;
    }
    if (end > 0) {
        memmove(&formats->items[end - 1], &formats->items[end],
                (formats->count-- - end) * sizeof *formats->items);
    }
    return platen_charge(reader->linter->runtime, formats->count + 1 - end);
}

static bool read_end_tag(markup_reader *reader, uint32_t tag)
{
    open_element *table = innermost_table(reader);
    if (tag == PLATEN_TAG_A) {
        reader->link.tag = 0;
    } else if (table && tag == PLATEN_TAG_TABLE) {
        reader->tables.count--;
        return !table->is_suspect || push(reader, &reader->suspects, *table);
    } else if (table && (tag == PLATEN_TAG_TD || tag == PLATEN_TAG_TH || tag == PLATEN_TAG_TR)) {
        table->is_suspect |= !table->has_open_cell && tag != PLATEN_TAG_TR;
        table->has_open_cell = false;
    }
    return !is_format(tag) || close_format(reader, tag);
}

/* When an inner table lacks its end tag, it takes the outer one's, and the outermost is the one
 * left open. So suspects are blamed first, as far as end tags are missing. */
static bool report_what_is_open(const markup_reader *reader)
{
    bool ok = !reader->link.tag || report_unclosed(reader, reader->link);
    for (size_t i = 0; ok && i < reader->formats.count; i++) {
        ok = report_unclosed(reader, reader->formats.items[i]);
    }
    for (size_t i = 0; ok && i < reader->tables.count; i++) {
        ok = report_unclosed(reader, i < reader->suspects.count ? reader->suspects.items[i]
                                                                : reader->tables.items[i]);
    }
    return ok;
}

/* ---- Text ---- */

/* The filler of a preheader is made of such characters. */
static bool is_invisible(uint32_t c)
{
    return c <= ' ' || c == 0xa0 || c == 0xad || c == 0x34f || c == 0xfeff ||
           (c >= 0x2000 && c <= 0x200f);
}

static bool read_text(markup_reader *reader, platen_text text)
{
    if (!reader->shows_something && !platen_html_decode(reader->linter->runtime, &text)) {
        return false;
    }
    for (size_t at = 0; !reader->shows_something && at < text.length;) {
        reader->shows_something = !is_invisible(platen_utf8_next(text, &at));
    }
    return true;
}

bool platen_lint_markup(const platen_mail_linter *linter, platen_text html, bool *is_empty)
{
    markup_reader reader = {.linter = linter, .document = {.html = html}};
    platen_html_tokenizer tokenizer = platen_html_tokenizer_make(linter->runtime, &reader.document);
    platen_html_token token;
    bool ok = platen_charge(linter->runtime, html.length);
    while (ok && (ok = platen_html_next_token(&tokenizer, false, &token)) &&
           token.type != PLATEN_HTML_END_OF_INPUT) {
        if (token.type == PLATEN_HTML_TEXT) {
            ok = read_text(&reader, platen_text_slice(html, token.start, token.end));
        } else if (token.type == PLATEN_HTML_END_TAG) {
            ok = read_end_tag(&reader, platen_html_find_tag(token.name));
        } else if (token.type == PLATEN_HTML_START_TAG) {
            uint32_t tag = platen_html_find_tag(token.name);
            ok = read_start_tag(&reader, &token, tag);
            if (platen_html_traits(tag) & PLATEN_TRAIT_RAW) {
                platen_html_skip_raw_text(&tokenizer, token.name);
            }
        }
    }
    *is_empty = !reader.shows_something;
    return ok && report_what_is_open(&reader);
}
