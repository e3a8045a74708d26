/* UTF-8. Sources and strings are checked once on their way in, so all functions
 * but the two that validate may assume valid text. */
#ifndef PLATEN_CORE_UTF8_H
#define PLATEN_CORE_UTF8_H

#include "core/text.h"

#define PLATEN_UTF8_MAX 4
#define PLATEN_REPLACEMENT_CHARACTER 0xFFFDU

static inline bool platen_utf8_is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Reads the character at `*at`, which must be below the length, and moves past it. */
static inline uint32_t platen_utf8_next(platen_text text, size_t *at)
{
    uint32_t lead = (unsigned char)text.bytes[(*at)++];
    if (lead < 0x80) {
        return lead;
    }
    uint32_t code_point = lead & (lead < 0xE0 ? 0x1FU : lead < 0xF0 ? 0x0FU : 0x07U);
    while (*at < text.length && platen_utf8_is_continuation(text.bytes[*at])) {
        code_point = code_point << 6 | ((unsigned char)text.bytes[(*at)++] & 0x3FU);
    }
    return code_point;
}

/* Reads the character that ends at `*at`, which must be above 0, and moves to its start. */
static inline uint32_t platen_utf8_previous(platen_text text, size_t *at)
{
    do {
        --*at;
    } while (*at > 0 && platen_utf8_is_continuation(text.bytes[*at]));
    size_t start = *at;
    return platen_utf8_next(text, &start);
}

static inline size_t platen_utf8_encoded_size(uint32_t code_point)
{
    return code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
}

/* Returns the byte count. Surrogates and values past U+10FFFF become U+FFFD. */
size_t platen_utf8_encode(uint32_t code_point, char *out);

/* The size of the well-formed character that starts `text`, or 0. */
size_t platen_utf8_character_size(platen_text text);
/* The length of the longest well-formed prefix. */
size_t platen_utf8_valid_length(platen_text text);

size_t platen_utf8_ascii_length(platen_text text);
bool platen_utf8_is_ascii(platen_text text);

size_t platen_utf8_count(platen_text text);
/* Where character number `index` starts; the length if there are fewer. */
size_t platen_utf8_offset(platen_text text, size_t index);

/* Copies into a C string of `size` bytes: cut between characters, with '?' for
 * NUL and for malformed bytes. */
void platen_utf8_copy(char *out, size_t size, platen_text text);

#endif
