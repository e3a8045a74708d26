/* Liquid's filters for URLs and Base64. */
#include "core/utf8.h"
#include "syntax/liquid/filters/filters.h"

static bool finish_decoded(platen_call *call, platen_buffer *decoded, platen_value *out)
{
    return platen_finish_string(call->runtime, decoded, 0, out) &&
           (platen_utf8_valid_length(platen_bytes(*out)) == out->length ||
            platen_fail(call->runtime, "%s: the result is not UTF-8 text", call->builtin->name));
}

/* ---- URLs ---- */

static bool filter_url_encode(platen_call *call, platen_value input, platen_value *out)
{
    platen_text text;
    if (!platen_liquid_plain_text(call->runtime, input, &text)) {
        return false;
    }
    platen_buffer encoded = platen_buffer_in(call->runtime->arena);
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        if (platen_is_letter(c) || platen_is_digit(c) || (c && strchr(" -._~", c))) {
            platen_buffer_add_byte(&encoded, (char)(c == ' ' ? '+' : c));
        } else {
            platen_buffer_add_format(&encoded, "%%%02X", (unsigned char)c);
        }
    }
    *out = input;
    return platen_liquid_is_nil(input) || platen_finish_string(call->runtime, &encoded, 0, out);
}

static bool filter_url_decode(platen_call *call, platen_value input, platen_value *out)
{
    platen_text text;
    if (!platen_liquid_plain_text(call->runtime, input, &text)) {
        return false;
    }
    platen_buffer decoded = platen_buffer_in(call->runtime->arena);
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        int high = c == '%' && i + 2 < text.length ? platen_hex_digit(text.bytes[i + 1]) : -1;
        int low = high >= 0 ? platen_hex_digit(text.bytes[i + 2]) : -1;
        platen_buffer_add_byte(&decoded, (char)(low >= 0 ? 16 * high + low : c == '+' ? ' ' : c));
        i += low >= 0 ? 2 : 0;
    }
    *out = input;
    return platen_liquid_is_nil(input) || finish_decoded(call, &decoded, out);
}

/* ---- Base64: a row's data is its alphabet ---- */

#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

static const char standard[] = LETTERS_AND_DIGITS "+/";
static const char url_safe[] = LETTERS_AND_DIGITS "-_";

static bool filter_base64_encode(platen_call *call, platen_value input, platen_value *out)
{
    const char *alphabet = call->builtin->data;
    platen_text text;
    if (!platen_liquid_plain_text(call->runtime, input, &text)) {
        return false;
    }
    platen_buffer encoded = platen_buffer_in(call->runtime->arena);
    for (size_t at = 0; at < text.length; at += 3) {
        uint32_t bits = 0;
        for (size_t i = at; i < at + 3; i++) {
            bits = bits << 8 | (i < text.length ? (unsigned char)text.bytes[i] : 0U);
        }
        for (size_t i = 0; i < 4; i++) {
            platen_buffer_add_byte(
                &encoded,
                (char)(at + i <= text.length ? alphabet[bits >> (18 - 6 * i) & 63] : '='));
        }
    }
    return platen_finish_string(call->runtime, &encoded, 0, out);
}

/* The decoder for URLs takes both alphabets. -1 for any other byte. */
static int digit_value(const char *alphabet, char c)
{
    if (c == '\0' || (!strchr(alphabet, c) && !strchr(standard, c))) {
        return -1;
    }
    alphabet = strchr(alphabet, c) ? alphabet : standard;
    return (int)(strchr(alphabet, c) - alphabet);
}

static bool decode_base64(platen_buffer *out, const char *alphabet, platen_text text)
{
    size_t digits = text.length;
    while (digits > 0 && text.length - digits < 2 && text.bytes[digits - 1] == '=') {
        digits--;
    }
    bool may_lack_padding = alphabet == url_safe && digits == text.length;
    if (digits % 4 == 1 || (text.length % 4 != 0 && !may_lack_padding)) {
        return false;
    }
    unsigned bits = 0;
    unsigned count = 0;
    for (size_t i = 0; i < digits; i++) {
        int digit = digit_value(alphabet, text.bytes[i]);
        if (digit < 0) {
            return false;
        }
        bits = bits << 6 | (unsigned)digit;
        count += 6;
        if (count >= 8) {
            count -= 8;
            platen_buffer_add_byte(out, (char)(bits >> count));
            bits &= (1U << count) - 1;
        }
    }
    return bits == 0;
}

static bool filter_base64_decode(platen_call *call, platen_value input, platen_value *out)
{
    platen_text text;
    if (!platen_liquid_plain_text(call->runtime, input, &text)) {
        return false;
    }
    platen_buffer decoded = platen_buffer_in(call->runtime->arena);
    return decode_base64(&decoded, call->builtin->data, text)
               ? finish_decoded(call, &decoded, out)
               : platen_fail(call->runtime, "%s: the input is not Base64", call->builtin->name);
}

static const platen_builtin rows[] = {
    {.name = "url_encode", .apply = filter_url_encode},
    {.name = "url_decode", .apply = filter_url_decode},
    {.name = "base64_encode", .apply = filter_base64_encode, .data = standard},
    {.name = "base64_decode", .apply = filter_base64_decode, .data = standard},
    {.name = "base64_url_safe_encode", .apply = filter_base64_encode, .data = url_safe},
    {.name = "base64_url_safe_decode", .apply = filter_base64_decode, .data = url_safe},
};

const platen_builtin_table platen_liquid_encoding_filters = {rows, PLATEN_COUNT(rows)};
