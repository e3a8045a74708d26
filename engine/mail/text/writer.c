/* Writes the words, gaps, line breaks and margins of the text part. */
#include "mail/text/writer.h"

#include <unicode/uchar.h>

#include "core/simd.h"
#include "core/utf8.h"

enum { LONGEST_UNDERLINE = 72 };

typedef enum character {
    VISIBLE,
    BLANK,
    NO_BREAK, /* a space that is kept between two words */
    JOINER,   /* shapes emoji and scripts such as Persian; padding anywhere else */
    INVISIBLE,
} character;

static bool is_visible_ascii(char c)
{
    return (signed char)c > ' ';
}

static character read_character(platen_text text, size_t *at)
{
    uint32_t c = platen_utf8_next(text, at);
    if (c <= ' ') {
        return platen_is_space((char)c) ? BLANK : INVISIBLE;
    }
    if (c == 0xA0 || c == 0x2007 || c == 0x202F) {
        return NO_BREAK;
    }
    if ((c >= 0x2000 && c <= 0x200A) || c == 0x2028 || c == 0x2029 || c == 0x2800) {
        return BLANK;
    }
    if (c == 0x200C || c == 0x200D || c == 0x34F) {
        return JOINER;
    }
    return c == 0xAD || c == 0x200B || c == 0x2060 || c == 0xFEFF ? INVISIBLE : VISIBLE;
}

bool platen_line_writer_is_blank(platen_text text)
{
    for (size_t at = 0; at < text.length;) {
        if (platen_is_space(text.bytes[at])) {
            at++;
        } else if (is_visible_ascii(text.bytes[at]) || read_character(text, &at) == VISIBLE) {
            return false;
        }
    }
    return true;
}

static bool is_punctuation(char c)
{
    return c == '.' || c == ',' || c == ':' || c == ';' || c == '!' || c == '?';
}

static void start_line(platen_line_writer *writer)
{
    platen_buffer *out = writer->out;
    if (out->length > writer->origin) {
        platen_text blank = {writer->margin, writer->shared_margin};
        while (blank.length > 0 && blank.bytes[blank.length - 1] == ' ') {
            blank.length--;
        }
        platen_buffer_add_byte(out, '\n');
        for (unsigned i = 1; i < writer->breaks; i++) {
            platen_buffer_add(out, blank);
            platen_buffer_add_byte(out, '\n');
        }
    }
    platen_buffer_add(out, (platen_text){writer->margin, writer->margin_length});
    for (size_t i = writer->shared_margin; i < writer->margin_length; i++) {
        writer->margin[i] = writer->margin[i] == '>' ? '>' : ' ';
    }
    writer->shared_margin = writer->margin_length;
}

/* Ordinals ("1st", "2e") and signs ("®", "$") read well without a caret. */
static bool needs_caret(char last, platen_text raised)
{
    bool has_sign = platen_text_starts_with(raised, PLATEN_TEXT("-")) ||
                    platen_text_starts_with(raised, PLATEN_TEXT("+"));
    size_t at = has_sign ? 1 : platen_text_starts_with(raised, PLATEN_TEXT("−")) ? strlen("−") : 0;
    if (at == raised.length || last == '.' || last == ',') {
        /* "19.<sup>99</sup>" is whole as it is. */
        return false;
    }
    char first = raised.bytes[at];
    bool is_variable = platen_is_digit(last) && strchr("kxyn", first) &&
                       (at + 1 == raised.length || !platen_is_letter(raised.bytes[at + 1]));
    return platen_is_digit(first) || is_variable;
}

static void write_gap(platen_line_writer *writer, platen_text word)
{
    char next = word.bytes[0];
    platen_buffer *out = writer->out;
    char last = out->bytes[out->length - 1];
    switch (writer->gap) {
    case PLATEN_GAP_LOWERED:
        platen_buffer_add_string(out, platen_is_digit(last) && platen_is_digit(next) ? "_" : "");
        return;
    case PLATEN_GAP_RAISED:
        platen_buffer_add_string(out, needs_caret(last, word) ? "^" : "");
        return;
    case PLATEN_GAP_SOFT:
        if (is_punctuation(next) || next == ')' || next == ']' || next == '"' || next == '\'' ||
            last == '(') {
            return;
        }
        break;
    case PLATEN_GAP_PAUSE:
        if (!is_punctuation(last) && !is_punctuation(next) && next != '(') {
            platen_buffer_add_byte(out, ',');
        }
        break;
    case PLATEN_GAP_COLUMN:
        platen_buffer_add_byte(out, ' ');
        break;
    case PLATEN_GAP_CELL:
        for (unsigned i = 0; i <= writer->empty_cells; i++) {
            platen_buffer_add(out, PLATEN_TEXT(" |"));
        }
        break;
    default:
        break;
    }
    platen_buffer_add_byte(out, ' ');
}

void platen_line_writer_word(platen_line_writer *writer, platen_text word)
{
    if (writer->breaks > 0 || writer->out->length == writer->origin) {
        if (writer->hanging) {
            platen_buffer_add(writer->out, PLATEN_TEXT("  "));
        } else {
            start_line(writer);
        }
        writer->hanging = false;
        if (writer->heading_start == PLATEN_NOT_FOUND) {
            writer->heading_start = writer->out->length;
        }
    } else if (writer->gap == PLATEN_GAP_SPACE) {
        platen_buffer_add_byte(writer->out, ' ');
    } else if (writer->gap != PLATEN_GAP_NONE) {
        write_gap(writer, word);
    }
    writer->breaks = writer->empty_cells = 0;
    writer->gap = PLATEN_GAP_NONE;
    if (writer->mark == PLATEN_NOT_FOUND) {
        writer->mark = writer->out->length;
    }
    platen_buffer_add(writer->out, word);
}

static bool is_visible_at(platen_text text, size_t at)
{
    return at < text.length && read_character(text, &at) == VISIBLE;
}

/* Past ASCII words, and the single spaces between them. A space at `at` is not passed. */
static inline size_t skip_ascii_words(platen_text text, size_t at)
{
    if (at == text.length || !is_visible_ascii(text.bytes[at])) {
        return at;
    }
#ifdef PLATEN_SIMD
    for (; at + PLATEN_BLOCK_SIZE < text.length; at += PLATEN_BLOCK_SIZE) {
        platen_block block = platen_block_load(text.bytes + at);
        platen_block before_visible = platen_block_load(text.bytes + at + 1) > ' ';
        unsigned stops = platen_block_bits(~((block > ' ') | ((block == ' ') & before_visible)));
        if (stops) {
            return at + platen_first_bit(stops);
        }
    }
#endif
    while (at < text.length && is_visible_ascii(text.bytes[at])) {
        at++;
    }
    return at;
}

/* Past the words from `start` on that can be copied together with what is between them. */
static size_t skip_words(platen_text text, size_t start)
{
    size_t at = start;
    for (;;) {
        at = skip_ascii_words(text, at);
        if (at == text.length) {
            return at;
        }
        if (text.bytes[at] == ' ' && at > start && at + 1 < text.length &&
            is_visible_ascii(text.bytes[at + 1])) {
            at++;
        } else {
            size_t next = at;
            character kind = read_character(text, &next);
            bool joins = at > start && (kind == NO_BREAK ||
                                        (kind == JOINER && !is_visible_ascii(text.bytes[at - 1])));
            if (kind != VISIBLE && !(joins && is_visible_at(text, next))) {
                return at;
            }
            at = next;
        }
    }
}

void platen_line_writer_flow(platen_line_writer *writer, platen_text text)
{
    for (size_t at = 0; at < text.length;) {
        if (platen_is_space(text.bytes[at])) {
            platen_line_writer_gap(writer, PLATEN_GAP_SPACE);
            at++;
            continue;
        }
        size_t end = skip_words(text, at);
        if (end > at) {
            platen_line_writer_word(writer, platen_text_slice(text, at, end));
            at = end;
        } else {
            character kind = read_character(text, &at);
            platen_line_writer_gap(writer, kind == BLANK || kind == NO_BREAK ? PLATEN_GAP_SPACE
                                                                             : PLATEN_GAP_NONE);
        }
    }
}

void platen_line_writer_lines(platen_line_writer *writer, platen_text text, bool keep_spaces)
{
    keep_spaces &= !writer->one_line;
    for (size_t at = 0, end; at < text.length; at = end + 1) {
        end = at;
        while (end < text.length && text.bytes[end] != '\n' && text.bytes[end] != '\r' &&
               text.bytes[end] != '\0') {
            end++;
        }
        platen_text line = platen_text_slice(text, at, end);
        if (!keep_spaces) {
            platen_line_writer_flow(writer, line);
        } else if (line.length > 0 && (end == text.length || !platen_line_writer_is_blank(line))) {
            platen_line_writer_word(writer, line);
        }
        if (end < text.length && text.bytes[end] != '\0') {
            end += platen_text_starts_with(platen_text_from(text, end), PLATEN_TEXT("\r\n"));
            platen_line_writer_new_line(writer);
        }
    }
}

void platen_line_writer_strike(platen_line_writer *writer, platen_text text)
{
    const platen_text mark = PLATEN_TEXT("~~");
    platen_buffer *out = writer->out;
    size_t start = 0;
    while (!is_visible_at(text, start)) {
        platen_utf8_next(text, &start);
    }
    platen_line_writer_flow(writer, platen_text_slice(text, 0, start));
    if (writer->struck_end == out->length && out->length > writer->origin && !out->failed &&
        writer->breaks == 0 && writer->gap <= PLATEN_GAP_SPACE) {
        out->length -= mark.length;
    } else {
        platen_line_writer_word(writer, mark);
    }
    platen_line_writer_flow(writer, platen_text_from(text, start));
    platen_buffer_add(out, mark);
    writer->struck_end = out->length;
}

/* In columns of a monospaced font. */
static size_t width_of(platen_text text)
{
    size_t width = 0;
    for (size_t at = 0; at < text.length;) {
        UChar32 c = (UChar32)platen_utf8_next(text, &at);
        if (c < 0x80) {
            width++;
        } else if (!(U_GET_GC_MASK(c) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK))) {
            int32_t kind = u_getIntPropertyValue(c, UCHAR_EAST_ASIAN_WIDTH);
            width += kind == U_EA_WIDE || kind == U_EA_FULLWIDTH ? 2 : 1;
        }
    }
    return width;
}

void platen_line_writer_underline(platen_line_writer *writer, char stroke)
{
    size_t start = writer->heading_start;
    platen_text text = platen_buffer_text(writer->out);
    size_t width = 0;
    for (size_t end; start < text.length; start = end + 1 + writer->margin_length) {
        end = platen_text_find(text, PLATEN_TEXT("\n"), start);
        end = end == PLATEN_NOT_FOUND ? text.length : end;
        size_t line = width_of(platen_text_slice(text, start, end));
        width = line > width ? line : width;
    }
    if (width > 0) {
        char strokes[LONGEST_UNDERLINE];
        memset(strokes, stroke, sizeof strokes);
        writer->breaks = PLATEN_BREAK_LINE;
        platen_line_writer_word(
            writer, (platen_text){strokes, width < sizeof strokes ? width : sizeof strokes});
    }
}

void platen_line_writer_hang(platen_line_writer *writer)
{
    if (writer->mark == PLATEN_NOT_FOUND) {
        return;
    }
    platen_text marker = platen_text_from(platen_buffer_text(writer->out), writer->mark);
    for (size_t i = 0; i < marker.length; i++) {
        if (platen_is_letter(marker.bytes[i]) || marker.bytes[i] == '\n') {
            return;
        }
    }
    for (size_t width = width_of(marker) + strlen("  "); width > 0; width--) {
        platen_line_writer_indent(writer, PLATEN_TEXT(" "));
    }
    writer->hanging = true;
    writer->breaks = PLATEN_BREAK_LINE;
}

void platen_line_writer_indent(platen_line_writer *writer, platen_text marker)
{
    if (!writer->one_line && marker.length <= sizeof writer->margin - writer->margin_length) {
        memcpy(writer->margin + writer->margin_length, marker.bytes, marker.length);
        writer->margin_length += marker.length;
    }
}

void platen_line_writer_finish(platen_line_writer *writer)
{
    platen_buffer *out = writer->out;
    while (out->length > writer->origin && platen_is_space(out->bytes[out->length - 1])) {
        out->length--;
    }
    if (out->length > writer->origin) {
        platen_buffer_add_byte(out, '\n');
    }
}
