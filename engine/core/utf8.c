/* Validating, counting and encoding UTF-8. */
#include "core/utf8.h"

#include "core/simd.h"

size_t platen_utf8_encode(uint32_t code_point, char *out)
{
    static const unsigned char lead_marks[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (code_point > 0x10FFFF || (code_point >= 0xD800 && code_point <= 0xDFFF)) {
        code_point = PLATEN_REPLACEMENT_CHARACTER;
    }
    size_t size = platen_utf8_encoded_size(code_point);
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    out[0] = (char)(lead_marks[size] | code_point);
    return size;
}

size_t platen_utf8_character_size(platen_text text)
{
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    if (text.length == 0 || bytes[0] < 0x80) {
        return text.length > 0;
    }
    unsigned lead = bytes[0];
    size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || text.length < size) {
        return 0;
    }
    /* The second byte's range rules out overlong forms, surrogates and too large values. */
    unsigned lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (bytes[1] < lowest || bytes[1] > highest) {
        return 0;
    }
    for (size_t i = 2; i < size; i++) {
        if (!platen_utf8_is_continuation(text.bytes[i])) {
            return 0;
        }
    }
    return size;
}

size_t platen_utf8_ascii_length(platen_text text)
{
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= text.length; at += sizeof word) {
        memcpy(&word, text.bytes + at, sizeof word);
        if (word & 0x8080808080808080U) {
            break;
        }
    }
    while (at < text.length && (unsigned char)text.bytes[at] < 0x80) {
        at++;
    }
    return at;
}

bool platen_utf8_is_ascii(platen_text text)
{
    if (text.length < sizeof(uint32_t)) {
        return platen_utf8_ascii_length(text) == text.length;
    }
    /* The last word may overlap the one before, which spares a loop over single bytes. */
    uint32_t all_bits;
    memcpy(&all_bits, text.bytes + text.length - sizeof all_bits, sizeof all_bits);
    for (size_t at = 0; at + sizeof all_bits < text.length; at += sizeof all_bits) {
        uint32_t word;
        memcpy(&word, text.bytes + at, sizeof word);
        all_bits |= word;
    }
    return (all_bits & 0x80808080U) == 0;
}

/* platen_utf8_ascii_length() for texts as long as a mail or an attachment. */
static inline size_t skip_ascii(platen_text text, size_t at)
{
#ifdef PLATEN_SIMD
    for (; at + 64 <= text.length; at += 64) {
        const char *bytes = text.bytes + at;
        if (platen_block_bits(platen_block_load(bytes) | platen_block_load(bytes + 16) |
                              platen_block_load(bytes + 32) | platen_block_load(bytes + 48))) {
            break;
        }
    }
    for (; at + PLATEN_BLOCK_SIZE <= text.length; at += PLATEN_BLOCK_SIZE) {
        unsigned found = platen_block_bits(platen_block_load(text.bytes + at));
        if (found) {
            return at + platen_first_bit(found);
        }
    }
#endif
    return at + platen_utf8_ascii_length(platen_text_from(text, at));
}

size_t platen_utf8_valid_length(platen_text text)
{
    size_t at = 0;
    while (at < text.length) {
        if ((unsigned char)text.bytes[at] < 0x80) {
            at = skip_ascii(text, at);
        }
        size_t size = platen_utf8_character_size(platen_text_from(text, at));
        if (size == 0) {
            break;
        }
        at += size;
    }
    return at;
}

size_t platen_utf8_count(platen_text text)
{
    size_t count = platen_utf8_ascii_length(text);
    for (size_t at = count; at < text.length; at++) {
        count += !platen_utf8_is_continuation(text.bytes[at]);
    }
    return count;
}

size_t platen_utf8_offset(platen_text text, size_t index)
{
    platen_text head = {text.bytes, index < text.length ? index : text.length};
    size_t at = platen_utf8_ascii_length(head);
    for (size_t passed = at; passed < index && at < text.length; passed++) {
        platen_utf8_next(text, &at);
    }
    return at;
}

void platen_utf8_copy(char *out, size_t size, platen_text text)
{
    size_t at = 0;
    while (at < text.length) {
        size_t width = text.bytes[at] ? platen_utf8_character_size(platen_text_from(text, at)) : 0;
        if (at + (width ? width : 1) >= size) {
            break;
        }
        if (width == 0) {
            out[at++] = '?';
        } else {
            memcpy(out + at, text.bytes + at, width);
            at += width;
        }
    }
    out[at] = '\0';
}
