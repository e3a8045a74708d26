/* CSS tokens: names, strings, comments, url() and escapes. */
#include "mail/css/scan.h"

#include "core/utf8.h"

enum { MAX_ESCAPE_DIGITS = 6 };

static bool is_newline(char c)
{
    return c == '\n' || c == '\r' || c == '\f';
}

static bool starts_escape(platen_text css, size_t at)
{
    return at + 1 < css.length && css.bytes[at] == '\\' && !is_newline(css.bytes[at + 1]);
}

static size_t skip_one_space(platen_text css, size_t at)
{
    bool crlf = platen_css_peek(css, at) == '\r' && platen_css_peek(css, at + 1) == '\n';
    return at + crlf + platen_is_space(platen_css_peek(css, at));
}

/* `*at` is at a backslash with something after it. */
static uint32_t read_escape(platen_text css, size_t *at)
{
    size_t first = ++*at;
    uint32_t code_point = 0;
    while (*at < first + MAX_ESCAPE_DIGITS && platen_hex_digit(platen_css_peek(css, *at)) >= 0) {
        code_point = code_point * 16 + (uint32_t)platen_hex_digit(css.bytes[(*at)++]);
    }
    if (*at == first) {
        return platen_utf8_next(css, at);
    }
    *at = skip_one_space(css, *at);
    return code_point ? code_point : PLATEN_REPLACEMENT_CHARACTER;
}

static size_t skip_name(platen_text css, size_t at)
{
    for (;;) {
        while (at < css.length && platen_css_is_name_byte(css.bytes[at])) {
            at++;
        }
        if (!starts_escape(css, at)) {
            return at;
        }
        read_escape(css, &at);
    }
}

static platen_css_token read_string(platen_text css, size_t at)
{
    char quote = css.bytes[at++];
    while (at < css.length && css.bytes[at] != quote) {
        if (is_newline(css.bytes[at])) {
            return (platen_css_token){.end = at, .bad = true};
        }
        if (starts_escape(css, at)) {
            read_escape(css, &at);
        } else if (css.bytes[at++] == '\\') {
            if (at == css.length) {
                return (platen_css_token){.end = at, .bad = true};
            }
            at = skip_one_space(css, at);
        }
    }
    return at < css.length ? (platen_css_token){.end = at + 1}
                           : (platen_css_token){.end = at, .missing = quote};
}

/* `at` is at the address's first byte. */
static platen_css_token read_url(platen_text css, size_t at)
{
    bool bad = false;
    bool after_space = false;
    while (at < css.length && css.bytes[at] != ')') {
        char c = css.bytes[at];
        bad |= c == '"' || c == '\'' || c == '(' || (after_space && !platen_is_space(c));
        after_space = platen_is_space(c);
        if (starts_escape(css, at)) {
            read_escape(css, &at);
        } else {
            bad |= c == '\\';
            at++;
        }
    }
    return at < css.length ? (platen_css_token){.end = at + 1, .bad = bad}
                           : (platen_css_token){.end = at, .missing = ')', .bad = bad};
}

platen_css_token platen_css_next_token(platen_text css, size_t at)
{
    char c = css.bytes[at];
    if (c == '"' || c == '\'') {
        return read_string(css, at);
    }
    if (platen_css_starts_comment(css, at)) {
        size_t end = platen_text_find(css, PLATEN_TEXT("*/"), at + 2);
        return (platen_css_token){.end = end == PLATEN_NOT_FOUND ? css.length : end + 2};
    }
    size_t end = skip_name(css, at);
    if (end == at) {
        return (platen_css_token){.end = at + 1, .bad = c == '\\'};
    }
    if (platen_css_peek(css, end) == '(' &&
        platen_text_equal_caseless(platen_text_slice(css, at, end), PLATEN_TEXT("url"))) {
        size_t address = end + 1;
        while (platen_is_space(platen_css_peek(css, address))) {
            address++;
        }
        if (platen_css_peek(css, address) != '"' && platen_css_peek(css, address) != '\'') {
            return read_url(css, address);
        }
    }
    return (platen_css_token){.end = end};
}

size_t platen_css_skip_blank(platen_text css, size_t at)
{
    for (;;) {
        if (platen_is_space(platen_css_peek(css, at))) {
            at++;
        } else if (platen_css_starts_comment(css, at)) {
            at = platen_css_next_token(css, at).end;
        } else {
            return at;
        }
    }
}

size_t platen_css_skip_identifier(platen_text css, size_t at)
{
    size_t first = at + (platen_css_peek(css, at) == '-');
    if (platen_is_digit(platen_css_peek(css, first))) {
        return at;
    }
    size_t end = skip_name(css, first);
    return end > first ? end : at;
}

size_t platen_css_find(platen_text css, size_t at, const char *stops)
{
    /* Past the nesting limit, any kind of bracket closes any other. */
    char closers[PLATEN_CSS_MAX_NESTING];
    size_t depth = 0;
    while (at < css.length) {
        char c = css.bytes[at];
        if (depth == 0 && c != '\0' && !platen_is_letter(c) && strchr(stops, c)) {
            break;
        }
        if (platen_css_closer(c)) {
            if (depth < sizeof closers) {
                closers[depth] = platen_css_closer(c);
            }
            depth++;
        } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
            depth -= depth > sizeof closers || closers[depth - 1] == c;
        }
        at = c == ' ' ? at + 1 : platen_css_next_token(css, at).end;
    }
    return at;
}

bool platen_css_unescape(platen_runtime *runtime, platen_text *text)
{
    if (text->length == 0 || !memchr(text->bytes, '\\', text->length)) {
        return true;
    }
    platen_buffer decoded = platen_buffer_in(runtime->arena);
    for (size_t at = 0; at < text->length;) {
        if (starts_escape(*text, at)) {
            platen_buffer_add_code_point(&decoded, read_escape(*text, &at));
        } else if (text->bytes[at] == '\\') {
            at = skip_one_space(*text, at + 1);
        } else {
            platen_buffer_add_byte(&decoded, text->bytes[at++]);
        }
    }
    *text = platen_buffer_text(&decoded);
    return platen_mail_check(runtime, &decoded);
}
