/* Encodes, checks, decodes and wraps base64. */
#include "mail/mime/base64.h"

#include "core/simd.h"

enum { LINE_LENGTH = 76 };

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static inline void encode_group(char *out, const unsigned char *three)
{
    uint32_t bits = (uint32_t)three[0] << 16 | (uint32_t)three[1] << 8 | three[2];
    out[0] = digits[bits >> 18];
    out[1] = digits[bits >> 12 & 63];
    out[2] = digits[bits >> 6 & 63];
    out[3] = digits[bits & 63];
}

void platen_base64_encode(platen_buffer *out, platen_text bytes)
{
    size_t length = platen_base64_length(bytes.length);
    if (length == 0 || !platen_buffer_reserve(out, length)) {
        return;
    }
    const unsigned char *from = (const unsigned char *)bytes.bytes;
    char *to = out->bytes + out->length;
    size_t left = bytes.length;
    for (; left >= 3; left -= 3, from += 3, to += 4) {
        encode_group(to, from);
    }
    if (left > 0) {
        unsigned char last[3] = {0};
        memcpy(last, from, left);
        encode_group(to, last);
        memset(to + left + 1, '=', 3 - left);
    }
    out->length += length;
}

/* -1 if `c` is no digit. */
static int digit_value(char c)
{
    if (platen_is_letter(c)) {
        return c >= 'a' ? c - 'a' + 26 : c - 'A';
    }
    return platen_is_digit(c) ? c - '0' + 52 : c == '+' ? 62 : c == '/' ? 63 : -1;
}

size_t platen_base64_digit_count(platen_text text)
{
    size_t at = 0;
#ifdef PLATEN_SIMD
    for (; at + 16 <= text.length; at += 16) {
        platen_block block = platen_block_load(text.bytes + at);
        platen_block letters = platen_block_within(block | 0x20, 'a', 'z');
        platen_block others = platen_block_within(block, '/', '9') | (block == '+');
        if (platen_block_bits(letters | others) != 0xFFFF) {
            break;
        }
    }
#endif
    while (at < text.length && digit_value(text.bytes[at]) >= 0) {
        at++;
    }
    return at;
}

size_t platen_base64_decoded_length(platen_text base64)
{
    return base64.length / 4 * 3 - platen_text_ends_with(base64, PLATEN_TEXT("=")) -
           platen_text_ends_with(base64, PLATEN_TEXT("=="));
}

void platen_base64_decode(platen_buffer *out, platen_text base64)
{
    if (!platen_buffer_reserve(out, platen_base64_decoded_length(base64))) {
        return;
    }
    uint32_t bits = 0;
    unsigned bit_count = 0;
    for (size_t at = 0; at < base64.length && base64.bytes[at] != '='; at++) {
        bits = bits << 6 | (uint32_t)digit_value(base64.bytes[at]);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            out->bytes[out->length++] = (char)(bits >> bit_count);
        }
    }
}

size_t platen_base64_lines_length(size_t length)
{
    return length + (length + LINE_LENGTH - 1) / LINE_LENGTH * strlen("\r\n");
}

void platen_base64_add_lines(platen_buffer *out, platen_text base64)
{
    if (!platen_buffer_reserve(out, platen_base64_lines_length(base64.length))) {
        return;
    }
    char *to = out->bytes + out->length;
    for (; base64.length >= LINE_LENGTH; base64 = platen_text_from(base64, LINE_LENGTH)) {
        memcpy(to, base64.bytes, LINE_LENGTH);
        to[LINE_LENGTH] = '\r';
        to[LINE_LENGTH + 1] = '\n';
        to += LINE_LENGTH + 2;
    }
    out->length = (size_t)(to - out->bytes);
    if (base64.length > 0) {
        platen_buffer_add(out, base64);
        platen_buffer_add(out, PLATEN_TEXT("\r\n"));
    }
}
