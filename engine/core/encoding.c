/* Telling UTF-8, UTF-16 and Windows-1252 apart, and converting them to UTF-8. */
#include "core/encoding.h"

#include "core/utf8.h"

enum { SNIFFED_BYTES = 512 };

static bool remove_prefix(platen_text *bytes, platen_text prefix)
{
    bool present = platen_text_starts_with(*bytes, prefix);
    if (present) {
        *bytes = platen_text_from(*bytes, prefix.length);
    }
    return present;
}

/* Text that is mostly ASCII has a NUL in the high byte of most UTF-16 units. */
static platen_encoding sniff_utf16(platen_text bytes)
{
    if (bytes.length < 4 || bytes.length % 2 != 0) {
        return PLATEN_ENCODING_UTF8;
    }
    size_t units = (bytes.length < SNIFFED_BYTES ? bytes.length : SNIFFED_BYTES) / 2;
    if (!memchr(bytes.bytes, 0, units * 2)) {
        return PLATEN_ENCODING_UTF8;
    }
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < units; i++) {
        bool first_is_nul = bytes.bytes[2 * i] == 0;
        bool second_is_nul = bytes.bytes[2 * i + 1] == 0;
        if (first_is_nul && second_is_nul) {
            return PLATEN_ENCODING_UTF8;
        }
        little += second_is_nul;
        big += first_is_nul;
    }
    if (little > units / 2) {
        return PLATEN_ENCODING_UTF16_LITTLE;
    }
    return big > units / 2 ? PLATEN_ENCODING_UTF16_BIG : PLATEN_ENCODING_UTF8;
}

platen_encoding platen_encoding_of_unicode(platen_text *bytes)
{
    if (remove_prefix(bytes, PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK))) {
        return PLATEN_ENCODING_UTF8;
    }
    if (remove_prefix(bytes, PLATEN_TEXT("\xFF\xFE"))) {
        return PLATEN_ENCODING_UTF16_LITTLE;
    }
    if (remove_prefix(bytes, PLATEN_TEXT("\xFE\xFF"))) {
        return PLATEN_ENCODING_UTF16_BIG;
    }
    return sniff_utf16(*bytes);
}

static bool has_control_bytes(platen_text bytes)
{
    for (size_t i = 0; i < bytes.length; i++) {
        char byte = bytes.bytes[i];
        bool escape_or_dos_end = byte == 0x1B || byte == 0x1A;
        if ((unsigned char)byte < 0x20 && !platen_is_space(byte) && !escape_or_dos_end) {
            return true;
        }
    }
    return false;
}

static bool has_nul_unit(platen_text bytes)
{
    for (size_t i = 0; i + 1 < bytes.length; i += 2) {
        if (bytes.bytes[i] == 0 && bytes.bytes[i + 1] == 0) {
            return true;
        }
    }
    return false;
}

/* Windows-1252 text seldom forms a UTF-8 sequence by chance. */
static bool is_mostly_utf8(platen_text bytes)
{
    size_t sequences = 0;
    size_t strays = 0;
    for (size_t at = 0; at < bytes.length;) {
        size_t size = platen_utf8_character_size(platen_text_from(bytes, at));
        sequences += size > 1;
        strays += size == 0;
        at += size ? size : 1;
    }
    return sequences >= strays;
}

platen_encoding platen_encoding_of_file(platen_text *bytes)
{
    platen_encoding encoding = platen_encoding_of_unicode(bytes);
    if (encoding != PLATEN_ENCODING_UTF8) {
        /* UTF-32 starts with UTF-16's mark too. */
        return has_nul_unit(*bytes) ? PLATEN_ENCODING_BINARY : encoding;
    }
    if (platen_utf8_valid_length(*bytes) == bytes->length) {
        return encoding;
    }
    if (has_control_bytes(*bytes)) {
        return PLATEN_ENCODING_BINARY;
    }
    return is_mostly_utf8(*bytes) ? PLATEN_ENCODING_MIXED : PLATEN_ENCODING_WINDOWS_1252;
}

uint32_t platen_windows_1252(unsigned char byte)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static uint32_t unit_at(platen_text bytes, size_t at, bool big_endian)
{
    uint32_t first = (unsigned char)bytes.bytes[at];
    uint32_t second = (unsigned char)bytes.bytes[at + 1];
    return big_endian ? first << 8 | second : second << 8 | first;
}

static void convert_utf16(platen_buffer *out, platen_text bytes, bool big_endian)
{
    for (size_t at = 0; at + 1 < bytes.length; at += 2) {
        uint32_t unit = unit_at(bytes, at, big_endian);
        uint32_t next = at + 3 < bytes.length ? unit_at(bytes, at + 2, big_endian) : 0;
        if (platen_is_high_surrogate(unit) && platen_is_low_surrogate(next)) {
            unit = platen_join_surrogates(unit, next);
            at += 2;
        }
        platen_buffer_add_code_point(out, unit);
    }
    if (bytes.length % 2 != 0) {
        platen_buffer_add_code_point(out, PLATEN_REPLACEMENT_CHARACTER);
    }
}

static void convert_1252(platen_buffer *out, platen_text bytes, bool keeps_utf8)
{
    for (size_t at = 0; at < bytes.length;) {
        size_t size = keeps_utf8 ? platen_utf8_character_size(platen_text_from(bytes, at)) : 0;
        platen_buffer_add(out, platen_text_slice(bytes, at, at + size));
        at += size;
        if (size == 0) {
            platen_buffer_add_code_point(out,
                                         platen_windows_1252((unsigned char)bytes.bytes[at++]));
        }
    }
}

void platen_encoding_convert(platen_buffer *out, platen_text bytes, platen_encoding encoding)
{
    if (encoding == PLATEN_ENCODING_UTF8) {
        platen_buffer_add(out, bytes);
    } else if (platen_encoding_is_guess(encoding)) {
        convert_1252(out, bytes, encoding == PLATEN_ENCODING_MIXED);
    } else {
        convert_utf16(out, bytes, encoding == PLATEN_ENCODING_UTF16_BIG);
    }
}

platen_status platen_decode_text(const char *bytes, size_t length, platen_output *out,
                                 bool *guessed)
{
    platen_text text = {bytes, length};
    platen_encoding encoding = platen_encoding_of_file(&text);
    if (guessed) {
        *guessed = platen_encoding_is_guess(encoding);
    }
    if (encoding == PLATEN_ENCODING_BINARY) {
        return PLATEN_ERROR_ARGUMENT;
    }
    platen_buffer decoded = platen_buffer_on_heap(SIZE_MAX);
    platen_encoding_convert(&decoded, text, encoding);
    return platen_buffer_take(&decoded, out) ? PLATEN_OK : PLATEN_ERROR_MEMORY;
}
