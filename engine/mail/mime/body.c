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

static inline char *escape(char *to, char c)
{
    static const char hex[] = "0123456789ABCDEF";
    to[0] = '=';
    to[1] = hex[(unsigned char)c >> 4];
    to[2] = hex[c & 15];
    return to + ESCAPE_LENGTH;
}

/* Encodes from `*rest` onto a line whose room ends at `full`, and returns the end of what it wrote.
 * It stops at a CR or LF, where the line is full, or near the end of the text.
 *
 * Each block is stored whole, so it may write up to two blocks past `full`. After each escape in
 * it, the rest is stored again two places later. */
static inline char *encode_blocks(char *to, const char *full, const char **rest, const char *end)
{
#ifdef PLATEN_SIMD
    const char *from = *rest;
    size_t taken = BLOCK;
    for (; taken == BLOCK && end - from >= 2 * BLOCK; from += taken, to += taken) {
        platen_block block = platen_block_load(from);
        platen_block_store(to, block);
        platen_block plain = platen_block_within(block, ' ', '~') | (block == '\t');
        for (unsigned found = platen_block_bits(~plain | (block == '=')); found;
             found &= found - 1) {
            size_t place = platen_first_bit(found);
            if (from[place] == '\n' || from[place] == '\r' || to + place + ESCAPE_LENGTH > full) {
                taken = place;
                break;
            }
            platen_block_store(escape(to + place, from[place]),
                               platen_block_load(from + place + 1));
            to += ESCAPE_LENGTH - 1;
        }
        if (to + taken > full) {
            taken = (size_t)(full - to);
        }
    }
    *rest = from;
#else
    (void)full, (void)rest, (void)end;
#endif
    return to;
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
    to = encode_blocks(to, full, &from, end);
    while (from < end && !(line_break = line_break_length(from, end))) {
        bool is_plain = is_literal(*from);
        if (full - to < (is_plain ? 1 : ESCAPE_LENGTH)) {
            break;
        }
        if (is_plain) {
            *to++ = *from++;
        } else {
            to = escape(to, *from++);
        }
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
           platen_buffer_reserve(out, PLATEN_MIME_WIDTH + 2 * BLOCK)) {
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
