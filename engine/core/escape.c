/* HTML escaping. Most text needs none, so it is scanned and copied 16 bytes at a time. */
#include "core/escape.h"

#include "core/simd.h"

static const platen_entity_spelling jinja_spelling = {{
    ['&'] = PLATEN_ENTITY("&amp;"),
    ['<'] = PLATEN_ENTITY("&lt;"),
    ['>'] = PLATEN_ENTITY("&gt;"),
    ['"'] = PLATEN_ENTITY("&#34;"),
    ['\''] = PLATEN_ENTITY("&#39;"),
}};

/* Throughout this file, `spelling` is NULL for Jinja2's. */
PLATEN_INLINE const platen_entity *reference_for(char byte, const platen_entity_spelling *spelling)
{
    return &(spelling ? spelling : &jinja_spelling)->references[(unsigned char)byte];
}

static platen_text text_of(const platen_entity *reference)
{
    return (platen_text){reference->bytes, reference->length};
}

#ifdef PLATEN_SIMD
/* A bit for each byte that needs escaping. '&' and '\'' differ in one bit, as do '<' and '>'. */
PLATEN_INLINE unsigned special_bytes(platen_block block, const platen_entity_spelling *spelling)
{
    platen_block found = ((block | 1) == '\'') | ((block | 2) == '>') | (block == '"');
    if (spelling) {
        found |= (block == '=') | (block == '`');
        found = spelling->references['/'].length ? found | (block == '/') : found;
    }
    return platen_block_bits(found);
}

/* copy_clean() for `size` to twice `size` bytes, moved as two pieces that may overlap. */
PLATEN_INLINE size_t copy_short(char *out, platen_text text, size_t size,
                                const platen_entity_spelling *spelling)
{
    uint64_t head = 0;
    uint64_t tail = 0;
    memcpy(&head, text.bytes, size);
    memcpy(&tail, text.bytes + text.length - size, size);
    memcpy(out, &head, size);
    memcpy(out + text.length - size, &tail, size);
    unsigned found = special_bytes(platen_block_of_words(head, tail), spelling);
    if (found == 0) {
        return text.length;
    }
    size_t lane = platen_first_bit(found);
    return lane < 8 ? lane : text.length - size + (lane - 8);
}
#endif

/* Copies `text` up to the first byte that needs escaping, and returns that length.
 * It may copy more, so `out` needs room for all of the text. */
PLATEN_INLINE size_t copy_clean(char *out, platen_text text, const platen_entity_spelling *spelling)
{
    size_t at = 0;
#ifdef PLATEN_SIMD
    if (text.length > 16) {
        size_t last = text.length - 16;
        for (;; at = at + 16 < last ? at + 16 : last) {
            platen_block block = platen_block_load(text.bytes + at);
            unsigned found = special_bytes(block, spelling);
            platen_block_store(out + at, block);
            if (found || at == last) {
                return found ? at + platen_first_bit(found) : text.length;
            }
        }
    }
    if (text.length >= 4) {
        return text.length >= 8 ? copy_short(out, text, 8, spelling)
                                : copy_short(out, text, 4, spelling);
    }
#endif
    for (; at < text.length && reference_for(text.bytes[at], spelling)->length == 0; at++) {
        out[at] = text.bytes[at];
    }
    return at;
}

size_t platen_escape_clean_length(platen_text text)
{
    char ignored[256];
    size_t at = 0;
    for (size_t clean = sizeof ignored; clean == sizeof ignored; at += clean) {
        size_t end = text.length - at < sizeof ignored ? text.length : at + sizeof ignored;
        clean = copy_clean(ignored, platen_text_slice(text, at, end), NULL);
    }
    return at;
}

/* `text` is not empty, and usually starts with a byte that needs escaping. */
PLATEN_INLINE void escape_all(platen_buffer *out, platen_text text,
                              const platen_entity_spelling *spelling)
{
    do {
        const platen_entity *escaped = reference_for(text.bytes[0], spelling);
        if (PLATEN_LIKELY(sizeof *escaped < out->capacity - out->length)) {
            memcpy(out->bytes + out->length, escaped, sizeof *escaped);
            out->length += escaped->length;
        } else {
            platen_buffer_add(out, text_of(escaped));
        }
        text = platen_text_from(text, escaped->length > 0);
        if (!platen_buffer_reserve(out, text.length)) {
            return;
        }
        size_t clean = copy_clean(out->bytes + out->length, text, spelling);
        out->length += clean;
        text = platen_text_from(text, clean);
    } while (text.length > 0);
}

/* Not inlined, so that text with nothing to escape does not pay for saving registers. */
PLATEN_OUT_OF_LINE void escape_rest(platen_buffer *out, platen_text text,
                                    const platen_entity_spelling *spelling)
{
    if (spelling) {
        escape_all(out, text, spelling);
    } else {
        escape_all(out, text, NULL);
    }
}

PLATEN_INLINE void escape(platen_buffer *out, platen_text text,
                          const platen_entity_spelling *spelling)
{
    size_t clean = text.length < out->capacity - out->length
                       ? copy_clean(out->bytes + out->length, text, spelling)
                       : 0;
    out->length += clean;
    if (clean < text.length) {
        escape_rest(out, platen_text_from(text, clean), spelling);
    }
}

void platen_escape_html(platen_buffer *out, platen_text text)
{
    escape(out, text, NULL);
}

void platen_escape_html_respelt(platen_buffer *out, platen_text text,
                                const platen_entity_spelling *spelling)
{
    escape(out, text, spelling);
}

void platen_respell_html(platen_buffer *out, platen_text html,
                         const platen_entity_spelling *spelling)
{
    while (html.length > 0) {
        char byte = html.bytes[0];
        size_t length = 1;
        for (const char *quote = "\"'"; *quote; quote++) {
            platen_text own = text_of(reference_for(*quote, NULL));
            if (platen_text_starts_with(html, own)) {
                byte = *quote;
                length = own.length;
            }
        }
        platen_text spelt = text_of(reference_for(byte, spelling));
        platen_buffer_add(out,
                          byte != '&' && spelt.length > 0 ? spelt : platen_text_slice(html, 0, 1));
        html = platen_text_from(html, length);
    }
}
