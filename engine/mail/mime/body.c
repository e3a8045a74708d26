/* Writes a text part's body.
 *
 * Quoted-printable leaves ASCII readable and spends three characters on any other byte, so it is
 * the shorter for English and nearly three times as long as the text for Japanese. It is tried
 * first, and given up as soon as it has grown longer than base64 would be. */
#include "mail/mime/body.h"

#include "core/simd.h"
#include "mail/mime/base64.h"
#include "mail/mime/field.h"

enum {
    LINE_ROOM = PLATEN_MIME_WIDTH - 1, /* leaves a place for a soft break's '=' */
    ESCAPE_LENGTH = 3,
    BLOCK = PLATEN_BLOCK_SIZE,
};

static inline bool is_literal(char c)
{
    return (c >= ' ' && c <= '~' && c != '=') || c == '\t';
}

/* Copies up to `most` bytes that need no escape, and returns their number. It may write a
 * block's worth past them. */
static inline size_t copy_literals(char *to, const char *from, const char *end, size_t most)
{
    size_t count = 0;
#ifdef PLATEN_SIMD
    for (; end - (from + count) >= BLOCK; count += BLOCK) {
        platen_block block = platen_block_load(from + count);
        platen_block_store(to + count, block);
        platen_block plain = platen_block_within(block, ' ', '~') | (block == '\t');
        unsigned stops = platen_block_bits(~plain | (block == '='));
        if (stops || count + BLOCK >= most) {
            count += platen_first_bit(stops | 1U << BLOCK);
            return count < most ? count : most;
        }
    }
#endif
    for (; count < most && from + count < end && is_literal(from[count]); count++) {
        to[count] = from[count];
    }
    return count;
}

static inline char *escape(char *to, char c)
{
    static const char hex[] = "0123456789ABCDEF";
    to[0] = '=';
    to[1] = hex[(unsigned char)c >> 4];
    to[2] = hex[c & 15];
    return to + ESCAPE_LENGTH;
}

/* 0 if no line break is at `from`. */
static inline size_t line_break_length(const char *from, const char *end)
{
    return *from == '\n' ? 1 : *from == '\r' && from + 1 < end && from[1] == '\n' ? 2 : 0;
}

/* Encodes one line's worth of `*rest`, which is not empty, and returns the end of what it wrote.
 * A line that is cut, or has no break of its own, ends in the soft break "=". */
static inline char *encode_line(char *line, platen_text *rest)
{
    const char *from = rest->bytes;
    const char *end = from + rest->length;
    char *to = line;
    char *full = line + LINE_ROOM;
    size_t line_break = 0;
    /* Transports rewrite "." and "From " at the start of a line. */
    if (*from == '.' || (*from == 'F' && platen_text_starts_with(*rest, PLATEN_TEXT("From ")))) {
        to = escape(to, *from++);
    }
    for (;;) {
        size_t count = copy_literals(to, from, end, (size_t)(full - to));
        to += count;
        from += count;
        if (from == end || (line_break = line_break_length(from, end)) ||
            full - to < ESCAPE_LENGTH) {
            break;
        }
        to = escape(to, *from++);
    }
    /* They also strip blanks from its end. */
    if (line_break && to > line && (to[-1] == ' ' || to[-1] == '\t')) {
        if (full - (to - 1) >= ESCAPE_LENGTH) {
            to = escape(to - 1, to[-1]);
        } else {
            line_break = 0;
        }
    }
    if (!line_break) {
        *to++ = '=';
    }
    *to++ = '\r';
    *to++ = '\n';
    from += line_break;
    *rest = (platen_text){from, (size_t)(end - from)};
    return to;
}

/* Encodes from the front of `*rest` until `out` is longer than `most`. */
static void add_quoted_printable(platen_buffer *out, platen_text *rest, size_t most)
{
    platen_text left = *rest;
    while (left.length > 0 && out->length <= most &&
           platen_buffer_reserve(out, PLATEN_MIME_WIDTH + BLOCK)) {
        out->length = (size_t)(encode_line(out->bytes + out->length, &left) - out->bytes);
    }
    *rest = left;
}

void platen_mime_add_with_crlf(platen_buffer *out, platen_text text)
{
    for (const char *newline;
         text.length > 0 && (newline = memchr(text.bytes, '\n', text.length));) {
        platen_text line = {text.bytes, (size_t)(newline - text.bytes)};
        text = platen_text_from(text, line.length + 1);
        line.length -= platen_text_ends_with(line, PLATEN_TEXT("\r"));
        platen_buffer_add(out, line);
        platen_buffer_add(out, PLATEN_TEXT("\r\n"));
    }
    platen_buffer_add(out, text);
}

static size_t base64_body_length(size_t byte_count)
{
    return platen_base64_lines_length(platen_base64_length(byte_count));
}

void platen_mime_add_text_body(platen_buffer *out, platen_text text)
{
    size_t header = out->length;
    platen_buffer_add(out, PLATEN_TEXT("Content-Transfer-Encoding: quoted-printable\r\n\r\n"));
    /* Within a line's length of each other, the readable encoding is preferred. */
    size_t allowance = out->length + PLATEN_MIME_WIDTH;
    size_t most = allowance + base64_body_length(text.length);
    platen_text rest = text;
    add_quoted_printable(out, &rest, most);
    if (out->length <= most) {
        return;
    }
    /* Base64 must hold the CRs as well, which may tip the balance back. */
    platen_buffer canonical = platen_buffer_on_heap(SIZE_MAX);
    platen_buffer base64 = platen_buffer_on_heap(SIZE_MAX);
    platen_mime_add_with_crlf(&canonical, text);
    most = allowance + base64_body_length(canonical.length);
    add_quoted_printable(out, &rest, most);
    if (out->length > most) {
        out->length = header;
        platen_buffer_add(out, PLATEN_TEXT("Content-Transfer-Encoding: base64\r\n\r\n"));
        platen_base64_encode(&base64, platen_buffer_text(&canonical));
        platen_base64_add_lines(out, platen_buffer_text(&base64));
    }
    out->failed |= canonical.failed || base64.failed;
    platen_buffer_free(&canonical);
    platen_buffer_free(&base64);
}
