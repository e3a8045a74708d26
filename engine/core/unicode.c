/* Character classes and normalisation, through ICU. */
#include "core/unicode.h"

#include <stdlib.h>
#include <unicode/uchar.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>
#include <unicode/utf16.h>

#include "core/utf8.h"

enum {
    ASCII_END = 0x80,
    LONGEST_COMPOSITION = 3 /* times that NFC may lengthen UTF-16 text */
};

/* ---- Classes ---- */

static bool has_property(uint32_t c, UProperty property)
{
    return u_hasBinaryProperty((UChar32)c, property);
}

bool platen_unicode_is_space(uint32_t c)
{
    if (c < ASCII_END) {
        return c <= ' ' && (c >= 0x1C || (c >= '\t' && c <= '\r'));
    }
    return u_isUWhiteSpace((UChar32)c);
}

bool platen_unicode_is_line_break(uint32_t c)
{
    return (c >= '\n' && c <= '\r') || (c >= 0x1C && c <= 0x1E) || c == 0x85 || c == 0x2028 ||
           c == 0x2029;
}

bool platen_unicode_is_alpha(uint32_t c)
{
    return c < ASCII_END ? platen_is_letter((char)c) : u_isalpha((UChar32)c);
}

bool platen_unicode_is_decimal(uint32_t c)
{
    return c < ASCII_END ? platen_is_digit((char)c) : u_isdigit((UChar32)c);
}

bool platen_unicode_is_digit(uint32_t c)
{
    return platen_unicode_is_decimal(c) ||
           (c >= ASCII_END && u_getIntPropertyValue((UChar32)c, UCHAR_NUMERIC_TYPE) == U_NT_DIGIT);
}

bool platen_unicode_is_numeric(uint32_t c)
{
    return c < ASCII_END ? platen_is_digit((char)c)
                         : u_getIntPropertyValue((UChar32)c, UCHAR_NUMERIC_TYPE) != U_NT_NONE;
}

bool platen_unicode_is_alnum(uint32_t c)
{
    return platen_unicode_is_alpha(c) || platen_unicode_is_numeric(c);
}

bool platen_unicode_is_word(uint32_t c)
{
    return c == '_' || platen_unicode_is_alnum(c);
}

bool platen_unicode_is_lower(uint32_t c)
{
    return c < ASCII_END ? c >= 'a' && c <= 'z' : u_isULowercase((UChar32)c);
}

bool platen_unicode_is_upper(uint32_t c)
{
    return c < ASCII_END ? c >= 'A' && c <= 'Z' : u_isUUppercase((UChar32)c);
}

bool platen_unicode_is_title(uint32_t c)
{
    return c >= ASCII_END && u_istitle((UChar32)c);
}

bool platen_unicode_is_printable(uint32_t c)
{
    return c < ASCII_END ? c >= ' ' && c <= '~'
                         : !(U_GET_GC_MASK((UChar32)c) & (U_GC_C_MASK | U_GC_Z_MASK));
}

bool platen_unicode_starts_name(uint32_t c)
{
    return c < ASCII_END ? c == '_' || platen_is_letter((char)c) : has_property(c, UCHAR_XID_START);
}

bool platen_unicode_continues_name(uint32_t c)
{
    return c < ASCII_END ? platen_unicode_is_word(c) : has_property(c, UCHAR_XID_CONTINUE);
}

/* ---- Normal form ---- */

/* `units` has room for `text` and, after it, for its composed form. */
static bool compose(platen_buffer *out, platen_text text, UChar *units)
{
    UErrorCode status = U_ZERO_ERROR;
    int32_t room = (int32_t)text.length;
    int32_t count = 0;
    UChar *composed = units + room;
    u_strFromUTF8(units, room, &count, text.bytes, room, &status);
    const UNormalizer2 *normalizer = unorm2_getNFCInstance(&status);
    if (U_FAILURE(status)) {
        return false;
    }
    count =
        unorm2_normalize(normalizer, units, count, composed, room * LONGEST_COMPOSITION, &status);
    for (int32_t at = 0; U_SUCCESS(status) && at < count;) {
        UChar32 c;
        U16_NEXT(composed, at, count, c);
        platen_buffer_add_code_point(out, (uint32_t)c);
    }
    return U_SUCCESS(status);
}

void platen_unicode_add_composed(platen_buffer *out, platen_text text)
{
    if (platen_utf8_is_ascii(text)) {
        platen_buffer_add(out, text);
        return;
    }
    size_t count = platen_size_product(text.length, 1 + LONGEST_COMPOSITION);
    UChar *units = count < INT32_MAX ? malloc(count * sizeof *units) : NULL;
    if (!units || !compose(out, text, units)) {
        out->failed = true;
    }
    free(units);
}
