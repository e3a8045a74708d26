/* `wordwrap`, which breaks lines where Python's textwrap does. A paragraph is
 * cut into chunks (words, parts of hyphenated words, dashes and runs of white
 * space), and each line takes as many as fit. */
#include "builtins/strings.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/escape.h"
#include "core/unicode.h"
#include "core/utf8.h"

typedef struct wrapping {
    size_t width;
    bool break_long_words;
    bool break_on_hyphens;
    platen_value line_break;
} wrapping;

/* What is left of a chunk. Its counts are kept so that a long word is read only once. */
typedef struct chunk {
    size_t start;
    size_t end;
    size_t width;
    size_t blank_from; /* only white space follows this offset */
} chunk;

/* No-break and other Unicode spaces do not separate words. */
static bool is_gap(char c)
{
    return platen_is_space(c) || c == '\v';
}

static bool is_letter(uint32_t c)
{
    return platen_unicode_is_word(c) && !platen_unicode_is_decimal(c);
}

/* Matches `pattern`, in which 'L' is a letter, reading from `at` in one direction. */
static bool matches(platen_text text, size_t at, bool backwards, const char *pattern)
{
    for (; *pattern; pattern++) {
        if (at == (backwards ? 0 : text.length)) {
            return false;
        }
        uint32_t c = backwards ? platen_utf8_previous(text, &at) : platen_utf8_next(text, &at);
        if (*pattern == 'L' ? !is_letter(c) : c != (uint32_t)*pattern) {
            return false;
        }
    }
    return true;
}

static bool is_breaking_hyphen(platen_text text, size_t at)
{
    return (matches(text, at, true, "LL") || matches(text, at, true, "L-L")) &&
           (matches(text, at, false, "-LL") || matches(text, at, false, "-L-L"));
}

/* The length of the dash at `at`, as in "wait--what", or 0. */
static size_t dash_length(platen_text text, size_t at)
{
    if (at == 0 || !matches(text, at, false, "--")) {
        return 0;
    }
    size_t before = at;
    uint32_t c = platen_utf8_previous(text, &before);
    if (!platen_unicode_is_word(c) && !(c > 0 && c < 0x80 && strchr("!\"'&.,?", (int)c))) {
        return 0;
    }
    size_t end = at;
    while (end < text.length && text.bytes[end] == '-') {
        end++;
    }
    size_t after = end;
    bool word_follows = end < text.length && platen_unicode_is_word(platen_utf8_next(text, &after));
    return word_follows ? end - at : 0;
}

static size_t chunk_end(platen_text text, size_t start, bool break_on_hyphens)
{
    size_t dash = break_on_hyphens ? dash_length(text, start) : 0;
    if (dash > 0) {
        return start + dash;
    }
    bool gap = is_gap(text.bytes[start]);
    size_t at = start + 1;
    for (; at < text.length && is_gap(text.bytes[at]) == gap; at++) {
        if (break_on_hyphens && text.bytes[at] == '-') {
            if (is_breaking_hyphen(text, at)) {
                return at + 1;
            }
            if (dash_length(text, at) > 0) {
                return at;
            }
        }
    }
    return at;
}

/* The chunk at `start`, which is empty at the end of `text`. */
static chunk read_chunk(const wrapping *style, platen_text text, size_t start)
{
    size_t end = start < text.length ? chunk_end(text, start, style->break_on_hyphens) : start;
    platen_text bytes = platen_text_slice(text, start, end);
    return (chunk){.start = start,
                   .end = end,
                   .width = platen_utf8_count(bytes),
                   .blank_from = start + platen_strip_space(bytes, PLATEN_RIGHT).length};
}

/* Takes up to `room` characters off the front of `word`, ending after a hyphen if it can. */
static void cut_word(const wrapping *style, platen_text text, chunk *word, size_t room)
{
    platen_text piece = platen_text_slice(text, word->start, word->end);
    piece.length = platen_utf8_offset(piece, room);
    size_t hyphen = platen_text_find_last_byte(piece, '-');
    if (style->break_on_hyphens && hyphen != PLATEN_NOT_FOUND) {
        size_t leading = 0;
        while (leading < hyphen && piece.bytes[leading] == '-') {
            leading++;
        }
        piece.length = leading < hyphen ? hyphen + 1 : piece.length;
    }
    word->start += piece.length;
    word->width -= platen_utf8_count(piece);
}

/* Fills one line, starting with `*next`. A blank last chunk is left out. */
static platen_text fill_line(const wrapping *style, platen_text text, chunk *next)
{
    size_t start = next->start;
    size_t last = start;
    size_t room = style->width;
    while (next->start < text.length && next->width <= room) {
        room -= next->width;
        last = next->start;
        *next = read_chunk(style, text, next->end);
    }
    if (next->width > style->width && style->break_long_words) {
        last = next->start;
        cut_word(style, text, next, room);
    } else if (next->width > style->width && next->start == start) {
        *next = read_chunk(style, text, next->end);
    }
    platen_text last_chunk = platen_text_slice(text, last, next->start);
    bool blank = platen_strip_space(last_chunk, PLATEN_LEFT).length == 0;
    return platen_text_slice(text, start, blank ? last : next->start);
}

static void add_paragraph(platen_buffer *out, const wrapping *style, platen_text text)
{
    bool started = false;
    chunk next = read_chunk(style, text, 0);
    while (next.start < text.length && !out->failed) {
        if (started && next.start >= next.blank_from) {
            next = read_chunk(style, text, next.end);
        }
        platen_text line = fill_line(style, text, &next);
        if (line.length == 0) {
            continue;
        }
        if (started) {
            platen_buffer_add(out, platen_bytes(style->line_break));
        }
        if (platen_is_markup(style->line_break)) {
            platen_escape_html(out, line);
        } else {
            platen_buffer_add(out, line);
        }
        started = true;
    }
}

static bool read_style(platen_call *call, bool has_text, wrapping *style)
{
    int64_t width = 79;
    *style = (wrapping){.break_long_words = true,
                        .break_on_hyphens = true,
                        .line_break = platen_string_with(call->runtime->newline, PLATEN_TRUSTED)};
    if (platen_has_argument(call, 2)) {
        style->line_break = call->arguments[2];
    }
    if (!platen_integer_argument(call, 0, &width) ||
        !platen_truth_argument(call, 1, &style->break_long_words) ||
        !platen_require(call, style->line_break, PLATEN_STRING, "a string as 'wrapstring'") ||
        !platen_truth_argument(call, 3, &style->break_on_hyphens)) {
        return false;
    }
    style->width = (size_t)width;
    return width > 0 || !has_text ||
           platen_fail(call->runtime, "wordwrap expects a width above zero");
}

static bool filter_wordwrap(platen_call *call, platen_value input, platen_value *out)
{
    wrapping style;
    if (!platen_require(call, input, PLATEN_STRING, "a string") ||
        !read_style(call, input.length > 0, &style)) {
        return false;
    }
    platen_buffer buffer = platen_buffer_in(call->runtime->arena);
    size_t at = 0;
    platen_text paragraph;
    for (bool first = true; platen_next_line(platen_bytes(input), &at, &paragraph); first = false) {
        if (!first) {
            platen_buffer_add(&buffer, platen_bytes(style.line_break));
        }
        add_paragraph(&buffer, &style, paragraph);
    }
    unsigned flags =
        (style.line_break.flags & (PLATEN_MARKUP | (input.flags & PLATEN_TRUSTED))) |
        (platen_is_trusted(style.line_break) && platen_is_markup(input) ? PLATEN_ESCAPED : 0);
    return platen_finish_string(call->runtime, &buffer, flags, out);
}

static const platen_builtin rows[] = {
    {.name = "wordwrap",
     .apply = filter_wordwrap,
     .parameters = {"width", "break_long_words", "wrapstring", "break_on_hyphens"}},
};

const platen_builtin_table platen_wordwrap_filters = {rows, PLATEN_COUNT(rows)};
