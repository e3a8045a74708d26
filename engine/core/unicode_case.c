/* The changes of case that unicode.h declares. */
#include <unicode/uchar.h>
#include <unicode/ustring.h>

#include "core/unicode.h"
#include "core/utf8.h"

enum {
    ASCII_END = 0x80,
    CASE_BIT = 0x20,
    IOTA_SUBSCRIPT = 0x345,
    CAPITAL_IOTA = 0x399,
    CAPITAL_SIGMA = 0x3A3,
    FINAL_SIGMA = 0x3C2,
    LONGEST_MAPPING = 3 /* characters that one may become by a change of case */
};

static bool is_cased(uint32_t c)
{
    return c < ASCII_END ? platen_is_letter((char)c) : u_hasBinaryProperty((UChar32)c, UCHAR_CASED);
}

typedef enum letter_case { UPPER, LOWER, FOLDED } letter_case;

/* Covers every character that some change of case turns into several. The rest
 * take ICU's per-character calls, which cost a tenth of its string calls. */
static bool may_expand(uint32_t c)
{
    if (c < 0x1E96) {
        return c == 0xDF || c == 0x130 || c == 0x149 || c == 0x1F0 || c == 0x390 || c == 0x3B0 ||
               c == 0x587;
    }
    return c <= 0x1E9E || (c >= 0x1F50 && c <= 0x1FFC) || (c >= 0xFB00 && c <= 0xFB17);
}

/* Returns the count. Each character involved is one UTF-16 unit. */
static int32_t expand(uint32_t c, letter_case target, UChar out[LONGEST_MAPPING])
{
    UChar unit = (UChar)c;
    UErrorCode status = U_ZERO_ERROR;
    int32_t count;
    if (target == FOLDED) {
        count = u_strFoldCase(out, LONGEST_MAPPING, &unit, 1, U_FOLD_CASE_DEFAULT, &status);
    } else {
        /* The empty name is the root locale; NULL would be the process's. */
        count = (target == UPPER ? u_strToUpper : u_strToLower)(out, LONGEST_MAPPING, &unit, 1, "",
                                                                &status);
    }
    return U_SUCCESS(status) ? count : 0;
}

/* Whether the sigma that ends at `end` has a cased letter before it and none after. */
static bool ends_word(platen_text text, size_t end)
{
    size_t at = end;
    uint32_t neighbour;
    platen_utf8_previous(text, &at);
    do {
        neighbour = at > 0 ? platen_utf8_previous(text, &at) : 0;
    } while (u_hasBinaryProperty((UChar32)neighbour, UCHAR_CASE_IGNORABLE));
    if (!is_cased(neighbour)) {
        return false;
    }
    do {
        neighbour = end < text.length ? platen_utf8_next(text, &end) : 0;
    } while (u_hasBinaryProperty((UChar32)neighbour, UCHAR_CASE_IGNORABLE));
    return !is_cased(neighbour);
}

static char ascii_in_case(char c, letter_case target)
{
    return (char)(target == UPPER ? platen_upper(c) : platen_lower(c));
}

/* Appends `c`, the character of `text` that ends at `end`. */
static void add_in_case(platen_buffer *out, uint32_t c, letter_case target, platen_text text,
                        size_t end)
{
    if (c < ASCII_END) {
        platen_buffer_add_byte(out, ascii_in_case((char)c, target));
    } else if (may_expand(c)) {
        UChar units[LONGEST_MAPPING];
        for (int32_t i = 0, count = expand(c, target, units); i < count; i++) {
            platen_buffer_add_code_point(out, units[i]);
        }
    } else if (target == LOWER && c == CAPITAL_SIGMA && ends_word(text, end)) {
        platen_buffer_add_code_point(out, FINAL_SIGMA);
    } else if (platen_buffer_reserve(out, PLATEN_UTF8_MAX)) {
        UChar32 mapped = target == UPPER   ? u_toupper((UChar32)c)
                         : target == LOWER ? u_tolower((UChar32)c)
                                           : u_foldCase((UChar32)c, U_FOLD_CASE_DEFAULT);
        out->length += platen_utf8_encode((uint32_t)mapped, out->bytes + out->length);
    }
}

/* ICU's string call for title case opens a break iterator, so the few mappings to
 * several characters are derived from upper case: "ß", "SS", "Ss". */
static void add_in_title_case(platen_buffer *out, uint32_t c)
{
    uint32_t single = (uint32_t)u_totitle((UChar32)c);
    if (!may_expand(c) || single != c || platen_unicode_is_title(c)) {
        platen_buffer_add_code_point(out, single);
        return;
    }
    UChar units[LONGEST_MAPPING];
    bool after_capital = false;
    for (int32_t i = 0, count = expand(c, UPPER, units); i < count; i++) {
        uint32_t small = units[i] == CAPITAL_IOTA ? IOTA_SUBSCRIPT : (uint32_t)u_tolower(units[i]);
        platen_buffer_add_code_point(out, after_capital ? small : units[i]);
        after_capital = after_capital || is_cased(units[i]);
    }
}

/* Appends `text` from `at` on. */
static inline void add_rest_in_case(platen_buffer *out, platen_text text, size_t at,
                                    letter_case target)
{
    while (at < text.length && platen_buffer_reserve(out, text.length - at)) {
        char *next = out->bytes + out->length;
        while (at < text.length && (unsigned char)text.bytes[at] < ASCII_END) {
            *next++ = ascii_in_case(text.bytes[at++], target);
        }
        out->length = (size_t)(next - out->bytes);
        if (at < text.length) {
            uint32_t c = platen_utf8_next(text, &at);
            add_in_case(out, c, target, text, at);
        }
    }
}

/* Changes the ASCII letters among `size` bytes, up to eight. Returns their high bits. */
static inline uint64_t copy_word_in_case(char *out, const char *bytes, size_t size,
                                         letter_case target)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    const uint64_t high_bits = ones * 0x80;
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    /* Each sum carries into a byte's high bit from some letter on. */
    uint64_t from_a = (word & ~high_bits) + ones * (0x80 - (target == UPPER ? 'a' : 'A'));
    uint64_t past_z = from_a - ones * 26;
    uint64_t changed = word ^ (from_a & ~past_z & ~word & high_bits) >> 2;
    memcpy(out, &changed, size);
    return word & high_bits;
}

/* Returns whether `text` is all ASCII; other bytes are copied as they are. */
PLATEN_INLINE bool copy_ascii_in_case(char *out, platen_text text, letter_case target)
{
    uint64_t high_bits = 0;
    if (text.length >= 8) {
        size_t last = text.length - 8;
        for (size_t at = 0; at < last; at += 8) {
            high_bits |= copy_word_in_case(out + at, text.bytes + at, 8, target);
        }
        high_bits |= copy_word_in_case(out + last, text.bytes + last, 8, target);
    } else if (text.length >= 4) {
        size_t last = text.length - 4;
        high_bits = copy_word_in_case(out, text.bytes, 4, target) |
                    copy_word_in_case(out + last, text.bytes + last, 4, target);
    } else {
        for (size_t at = 0; at < text.length; at++) {
            high_bits |= copy_word_in_case(out + at, text.bytes + at, 1, target);
        }
    }
    return high_bits == 0;
}

/* From À to Þ and from à to þ, but for × and ÷. As in ASCII, the cases differ in one bit. */
static bool is_paired_latin_1(uint32_t c)
{
    uint32_t small = c | CASE_BIT;
    return small >= 0xE0 && small <= 0xFE && small != 0xF7;
}

PLATEN_OUT_OF_LINE bool write_others_in_case(char *out, platen_text text, letter_case target)
{
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        uint32_t c = platen_utf8_next(text, &at);
        if (c < ASCII_END) {
            continue;
        }
        if (is_paired_latin_1(c)) {
            char last = text.bytes[at - 1];
            out[start] = text.bytes[start];
            out[at - 1] = (char)(target == UPPER ? last & ~CASE_BIT : last | CASE_BIT);
            continue;
        }
        uint32_t mapped =
            (uint32_t)(target == UPPER ? u_toupper((UChar32)c) : u_tolower((UChar32)c));
        if (may_expand(c) || (target == LOWER && c == CAPITAL_SIGMA) ||
            platen_utf8_encoded_size(mapped) != at - start) {
            return false;
        }
        platen_utf8_encode(mapped, out + start);
    }
    return true;
}

PLATEN_INLINE bool write_in_case(char *out, platen_text text, letter_case target)
{
    return copy_ascii_in_case(out, text, target) || write_others_in_case(out, text, target);
}

bool platen_unicode_write_upper(char *out, platen_text text)
{
    return write_in_case(out, text, UPPER);
}

bool platen_unicode_write_lower(char *out, platen_text text)
{
    return write_in_case(out, text, LOWER);
}

void platen_unicode_add_upper(platen_buffer *out, platen_text text)
{
    add_rest_in_case(out, text, 0, UPPER);
}

void platen_unicode_add_lower(platen_buffer *out, platen_text text)
{
    add_rest_in_case(out, text, 0, LOWER);
}

void platen_unicode_add_folded(platen_buffer *out, platen_text text)
{
    add_rest_in_case(out, text, 0, FOLDED);
}

void platen_unicode_add_capitalized(platen_buffer *out, platen_text text)
{
    size_t at = 0;
    if (text.length > 0) {
        add_in_title_case(out, platen_utf8_next(text, &at));
        add_rest_in_case(out, text, at, LOWER);
    }
}

void platen_unicode_add_titled(platen_buffer *out, platen_text text)
{
    bool in_word = false;
    for (size_t at = 0; at < text.length && !out->failed;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (in_word) {
            add_in_case(out, c, LOWER, text, at);
        } else {
            add_in_title_case(out, c);
        }
        in_word = is_cased(c);
    }
}

void platen_unicode_add_swapped(platen_buffer *out, platen_text text)
{
    for (size_t at = 0; at < text.length && !out->failed;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (platen_unicode_is_upper(c)) {
            add_in_case(out, c, LOWER, text, at);
        } else if (platen_unicode_is_lower(c)) {
            add_in_case(out, c, UPPER, text, at);
        } else {
            platen_buffer_add_code_point(out, c);
        }
    }
}
