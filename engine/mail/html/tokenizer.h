/* Cuts HTML into tags and text by the HTML standard's rules.  */
#ifndef PLATEN_MAIL_HTML_TOKENIZER_H
#define PLATEN_MAIL_HTML_TOKENIZER_H

#include "core/simd.h"
#include "mail/html/document.h"

typedef enum platen_html_token_type {
    PLATEN_HTML_END_OF_INPUT,
    PLATEN_HTML_TEXT,
    PLATEN_HTML_START_TAG,
    PLATEN_HTML_END_TAG,
    PLATEN_HTML_DOCTYPE,
    PLATEN_HTML_COMMENT,
} platen_html_token_type;

typedef struct platen_html_token {
    platen_html_token_type type;
    uint32_t start;
    uint32_t end;
    platen_text name;
    platen_html_attributes attributes;
    bool self_closing;
} platen_html_token;

/* Appends to `document->attributes`. */
typedef struct platen_html_tokenizer {
    platen_runtime *runtime;
    platen_html_document *document;
    platen_text html;
    size_t attribute_capacity;
    size_t at;
    size_t tags_end; /* past the last '>' */
} platen_html_tokenizer;

platen_html_tokenizer platen_html_tokenizer_make(platen_runtime *runtime,
                                                 platen_html_document *document);

/* CDATA sections exist only `in_foreign` elements. */
bool platen_html_next_token(platen_html_tokenizer *tokenizer, bool in_foreign,
                            platen_html_token *token);

/* Moves to the end tag of the raw text element `name`, whose start tag was just read. */
void platen_html_skip_raw_text(platen_html_tokenizer *tokenizer, platen_text name);

bool platen_html_doctype_has_quirks(platen_text doctype);

/* ---- The commonest cases, which the tree's loop takes without a call ---- */

/* The length if there is none. */
PLATEN_INLINE size_t platen_html_find_byte(platen_text html, size_t at, char byte)
{
#ifdef PLATEN_SIMD
    /* Most values and texts are so short that calling memchr() costs more than the search. */
    if (PLATEN_LIKELY(at + 2 * PLATEN_BLOCK_SIZE <= html.length)) {
        const char *next = html.bytes + at;
        unsigned found =
            platen_block_bits(platen_block_load(next) == (signed char)byte) |
            platen_block_bits(platen_block_load(next + PLATEN_BLOCK_SIZE) == (signed char)byte)
                << PLATEN_BLOCK_SIZE;
        if (PLATEN_LIKELY(found)) {
            return at + platen_first_bit(found);
        }
    }
#endif
    const char *found = memchr(html.bytes + at, byte, html.length - at);
    return found ? (size_t)(found - html.bytes) : html.length;
}

/* Whether the `length` bytes at `at`, which are within `html`, repeat those at `earlier`. */
PLATEN_INLINE bool platen_html_repeats_bytes(platen_text html, size_t earlier, size_t at,
                                             size_t length)
{
#ifdef PLATEN_SIMD
    if (PLATEN_LIKELY(length <= PLATEN_BLOCK_SIZE && at + PLATEN_BLOCK_SIZE <= html.length)) {
        platen_block same =
            platen_block_load(html.bytes + at) == platen_block_load(html.bytes + earlier);
        return platen_first_bit(~platen_block_bits(same)) >= length;
    }
#endif
    return memcmp(html.bytes + at, html.bytes + earlier, length) == 0;
}

/* Whether the '<' at `at` is more than text. */
PLATEN_INLINE bool platen_html_starts_markup(platen_text html, size_t at)
{
    if (at + 1 >= html.length) {
        return false;
    }
    char c = html.bytes[at + 1];
    return platen_is_letter(c) || (c == '/' && at + 2 < html.length) || c == '!' || c == '?';
}

/* The end of the text whose first byte is at `start`. */
PLATEN_INLINE size_t platen_html_skip_text(platen_text html, size_t start)
{
    size_t at = start;
    do {
        at = platen_html_find_byte(html, at + 1, '<');
    } while (at < html.length && !platen_html_starts_markup(html, at));
    return at;
}

PLATEN_INLINE size_t platen_html_skip_blank(platen_text html, size_t at)
{
    static const bool is_blank[256] = {
        [' '] = true, ['\t'] = true, ['\n'] = true, ['\f'] = true, ['\r'] = true};
    while (at < html.length && is_blank[(unsigned char)html.bytes[at]]) {
        at++;
    }
    return at;
}

/* Past the end tag at `at`, if it is spelt like the start tag of `element`. Otherwise 0. */
PLATEN_INLINE size_t platen_html_skip_end_tag(platen_text html, size_t at,
                                              const platen_html_node *element)
{
    size_t name = at + strlen("</");
    size_t name_end = name + element->name_length;
    return name_end < html.length && html.bytes[name_end] == '>' && !element->implied &&
                   platen_html_repeats_bytes(html, element->start + 1, name, element->name_length)
               ? name_end + 1
               : 0;
}

#endif
