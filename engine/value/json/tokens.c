/* Reading JSON's strings and numbers, and reporting where a text is malformed. */
#include "value/json/tokens.h"

#include <math.h>

#include "core/encoding.h"
#include "core/number.h"
#include "core/utf8.h"

static platen_text rest(const platen_json_text *json, const char *at)
{
    return (platen_text){at, (size_t)(json->end - at)};
}

const char *platen_json_fail(const platen_json_text *json, const char *at, const char *cause)
{
    platen_error *error = json->runtime->error;
    platen_source source = {"", rest(json, json->start)};
    if (at == json->end) {
        cause = at == json->start ? "the JSON text is empty" : "the JSON text is cut off";
    } else if (platen_text_starts_with(rest(json, at), PLATEN_TEXT("//")) ||
               platen_text_starts_with(rest(json, at), PLATEN_TEXT("/*"))) {
        cause = "JSON has no comments";
    } else if (platen_utf8_character_size(rest(json, at)) == 0) {
        cause = "invalid UTF-8";
    }
    platen_error_set(error, PLATEN_ERROR_JSON, "%s", cause);
    platen_error_locate(error, (platen_location){&source, (uint32_t)(at - json->start)});
    /* Only the message may hold a context's data. */
    error->excerpt[0] = '\0';
    error->excerpt_column = 0;
    return NULL;
}

/* NUL, which is valid nowhere, stands for the end. */
static inline char peek(const platen_json_text *json, const char *at)
{
    return (char)(at < json->end ? *at : '\0');
}

/* The letters of most alphabets. The last byte is ASCII, so it is never part of one. */
static inline bool is_two_byte_character(const char *at)
{
    return (unsigned char)at[0] >= 0xC2 && (unsigned char)at[0] <= 0xDF &&
           platen_utf8_is_continuation(at[1]);
}

/* Stops at a quote or a backslash, having checked all that comes before. */
static const char *skip_characters(const platen_json_text *json, const char *at)
{
    for (;;) {
        char c = peek(json, at);
        if (c == '"' || c == '\\') {
            return at;
        }
        size_t size = (unsigned char)c < ' ' ? 0 : platen_utf8_character_size(rest(json, at));
        if (size == 0) {
            return platen_json_fail(
                json, at, "a line break or control character in a string must be escaped");
        }
        at += size;
        if (at == json->end) {
            return platen_json_fail(json, at, "");
        }
        at = (signed char)*at < 0 ? at : platen_json_skip_plain(at, json->last);
    }
}

/* Reads \uXXXX. */
static bool read_unit(const platen_json_text *json, const char *at, uint32_t *out)
{
    if (json->end - at < 6 || at[0] != '\\' || at[1] != 'u') {
        return false;
    }
    *out = 0;
    for (size_t i = 2; i < 6; i++) {
        int digit = platen_hex_digit(at[i]);
        if (digit < 0) {
            return false;
        }
        *out = *out << 4 | (uint32_t)digit;
    }
    return true;
}

static const char *read_escape(const platen_json_text *json, const char *at, platen_buffer *out)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    uint32_t unit;
    uint32_t low;
    if (read_unit(json, at, &unit)) {
        bool paired = platen_is_high_surrogate(unit) && read_unit(json, at + 6, &low) &&
                      platen_is_low_surrogate(low);
        platen_buffer_add_code_point(out, paired ? platen_join_surrogates(unit, low) : unit);
        return at + (paired ? 12 : 6);
    }
    const char *letter = memchr(letters, peek(json, at + 1), sizeof letters - 1);
    if (!letter) {
        return platen_json_fail(json, at + 1, "invalid escape in a string");
    }
    platen_buffer_add_byte(out, meanings[letter - letters]);
    return at + 2;
}

PLATEN_OUT_OF_LINE const char *read_any_string(const platen_json_text *json, const char *start,
                                               const char *at, platen_value *out)
{
    at = skip_characters(json, at);
    if (at && *at == '"') {
        *out = platen_string((platen_text){start, (size_t)(at - start)});
        return at + 1;
    }
    platen_buffer text = platen_buffer_in(json->runtime->arena);
    while (at) {
        platen_buffer_add(&text, (platen_text){start, (size_t)(at - start)});
        if (*at == '"') {
            return platen_finish_string(json->runtime, &text, 0, out) ? at + 1 : NULL;
        }
        start = read_escape(json, at, &text);
        at = start ? skip_characters(json, start) : NULL;
    }
    return NULL;
}

const char *platen_json_read_string(const platen_json_text *json, const char *start, const char *at,
                                    platen_value *out)
{
    while (is_two_byte_character(at)) {
        at = (signed char)at[2] < 0 ? at + 2 : platen_json_skip_plain(at + 2, json->last);
    }
    if (*at != '"') {
        return read_any_string(json, start, at, out);
    }
    *out = platen_string((platen_text){start, (size_t)(at - start)});
    return at + 1;
}

const char *platen_json_fail_value(const platen_json_text *json, const char *at)
{
    static const char *const words[] = {"true", "false", "null"};
    platen_text text = rest(json, at);
    if (platen_text_starts_caseless(text, PLATEN_TEXT("nan")) ||
        platen_text_starts_caseless(text, PLATEN_TEXT("inf"))) {
        return platen_json_fail(json, at, "NaN and Infinity are not JSON");
    }
    for (size_t i = 0; i < PLATEN_COUNT(words); i++) {
        at = platen_text_starts_with(platen_text_of(words[i]), text) ? json->end : at;
    }
    return platen_json_fail(
        json, at, peek(json, at) == '\'' ? "strings need double quotes" : "expected a value");
}

/* Skips one or more digits. */
static const char *skip_digits(const platen_json_text *json, const char *at)
{
    if (!platen_is_digit(*at)) {
        return *at == 'I' ? platen_json_fail_value(json, at)
                          : platen_json_fail(json, at, "expected a digit");
    }
    while (platen_is_digit(*at)) {
        at++;
    }
    return at;
}

const char *platen_json_read_number(const platen_json_text *json, const char *start,
                                    platen_value *out)
{
    const char *digits = *start == '-' ? start + 1 : start;
    const char *whole_end = skip_digits(json, digits);
    if (whole_end && *digits == '0' && whole_end - digits > 1) {
        return platen_json_fail(json, digits, "a number cannot start with a zero");
    }
    const char *at = whole_end && *whole_end == '.' ? skip_digits(json, whole_end + 1) : whole_end;
    if (at && platen_lower(*at) == 'e') {
        at = skip_digits(json, at + (at[1] == '+' || at[1] == '-' ? 2 : 1));
    }
    if (!at) {
        return NULL;
    }
    platen_text text = {start, (size_t)(at - start)};
    if (at > whole_end) {
        *out = platen_real(0);
        return platen_parse_real(text, &out->as.real) && isfinite(out->as.real)
                   ? at
                   : platen_json_fail(json, start, "this number is too large");
    }
    *out = platen_integer(0);
    if (!platen_parse_integer(text, &out->as.integer)) {
        *out = platen_string(text);
        out->type = PLATEN_BIG_INTEGER;
    }
    return at;
}
