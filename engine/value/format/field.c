/* Signs, prefixes, digit groups and padding. A field is written at the end of
 * the buffer and then widened in place. */
#include <inttypes.h>
#include <math.h>

#include "core/number.h"
#include "core/utf8.h"
#include "value/format/spec.h"
#include "value/print.h"

int platen_format_read_count(platen_text text, size_t *at)
{
    int64_t count = 0;
    for (; *at < text.length && platen_is_digit(text.bytes[*at]); ++*at) {
        count = count * 10 + (text.bytes[*at] - '0');
        count = count < PLATEN_LARGEST_COUNT ? count : PLATEN_LARGEST_COUNT;
    }
    return (int)count;
}

/* Moves the bytes from `at` on to make room for `size` more. */
static bool open_gap(platen_buffer *out, size_t at, size_t size)
{
    if (out->failed || !platen_buffer_reserve(out, size)) {
        return false;
    }
    memmove(out->bytes + at + size, out->bytes + at, out->length - at);
    out->length += size;
    return true;
}

static void insert_repeated(platen_buffer *out, size_t at, platen_text text, size_t times)
{
    if (times > 0 && open_gap(out, at, text.length * times)) {
        for (size_t i = 0; i < times; i++) {
            memcpy(out->bytes + at + i * text.length, text.bytes, text.length);
        }
    }
}

/* Pads the field that begins at `start`; `body` is the place after its sign and prefix. */
static void pad(platen_buffer *out, size_t start, size_t body, const platen_format_spec *spec,
                char usual_align)
{
    if (spec->width == 0 || out->failed) {
        return;
    }
    size_t length = platen_utf8_count(platen_text_from(platen_buffer_text(out), start));
    if (length >= (size_t)spec->width) {
        return;
    }
    size_t margin = (size_t)spec->width - length;
    int align = spec->align ? spec->align : usual_align;
    size_t before = align == '<' ? 0 : align == '^' ? margin / 2 : margin;
    insert_repeated(out, align == '=' ? body : start, spec->fill, before);
    platen_buffer_add_repeated(out, spec->fill, margin - before);
}

/* Puts separators between the `count` digits at `body`. Zeros that pad are grouped too. */
static void group_digits(platen_buffer *out, size_t start, size_t body, size_t count, size_t group,
                         const platen_format_spec *spec)
{
    size_t others = out->length - start - count;
    if (spec->align == '=' && spec->fill.bytes[0] == '0' && (size_t)spec->width > others) {
        size_t room = (size_t)spec->width - others;
        size_t wanted = room - (room - 1) / (group + 1);
        if (wanted > count) {
            insert_repeated(out, body, spec->fill, wanted - count);
            count = wanted;
        }
    }
    size_t separators = (count - 1) / group;
    if (!open_gap(out, body, separators)) {
        return;
    }
    char *next = out->bytes + body;
    const char *digit = next + separators;
    for (size_t left = count; left > 0; left--) {
        *next++ = *digit++;
        if (left > 1 && (left - 1) % group == 0) {
            *next++ = spec->grouping;
        }
    }
}

static void add_sign(platen_buffer *out, bool negative, const platen_format_spec *spec)
{
    if (negative) {
        platen_buffer_add_byte(out, '-');
    } else if (spec->sign == '+' || spec->sign == ' ') {
        platen_buffer_add_byte(out, spec->sign);
    }
}

void platen_format_text(platen_buffer *out, platen_text text, const platen_format_spec *spec)
{
    size_t start = out->length;
    if (spec->precision >= 0) {
        text.length = platen_utf8_offset(text, (size_t)spec->precision);
    }
    platen_buffer_add(out, text);
    pad(out, start, start, spec, '<');
}

/* ---- Reals ---- */

static bool shows_zero(const platen_buffer *out, size_t body)
{
    for (size_t at = body; at < out->length && platen_lower(out->bytes[at]) != 'e'; at++) {
        if (out->bytes[at] != '0' && out->bytes[at] != '.') {
            return false;
        }
    }
    return true;
}

/* Returns where the digits begin. */
static size_t add_signed_real(platen_buffer *out, double real, const platen_format_spec *spec)
{
    static const char *const names[2][2] = {{"inf", "INF"}, {"nan", "NAN"}};
    add_sign(out, signbit(real) && !isnan(real), spec);
    size_t body = out->length;
    if (isfinite(real)) {
        platen_format_magnitude(out, fabs(real), spec);
    } else {
        platen_buffer_add_string(out,
                                 names[isnan(real) != 0][spec->type != platen_lower(spec->type)]);
    }
    return body;
}

void platen_format_float(platen_buffer *out, double real, const platen_format_spec *spec)
{
    size_t start = out->length;
    size_t body = add_signed_real(out, spec->type == '%' ? real * 100 : real, spec);
    if (spec->unsigned_zero && shows_zero(out, body)) {
        out->length = start;
        body = add_signed_real(out, 0, spec);
    }
    if (spec->type == '%') {
        platen_buffer_add_byte(out, '%');
    }
    if (spec->grouping) {
        size_t end = body;
        while (end < out->length && platen_is_digit(out->bytes[end])) {
            end++;
        }
        if (end > body) {
            group_digits(out, start, body, end - body, 3, spec);
        }
    }
    pad(out, start, body, spec, '>');
}

bool platen_format_as_real(platen_value value, double *out)
{
    if (platen_is_number(value)) {
        *out = platen_number_as_real(value);
        return true;
    }
    return value.type == PLATEN_BIG_INTEGER && platen_parse_real(platen_bytes(value), out);
}

/* ---- Integers ---- */

static unsigned base_of(char type)
{
    return type == 'b' ? 2 : type == 'o' ? 8 : platen_lower(type) == 'x' ? 16 : 10;
}

static void add_digits(platen_buffer *out, int64_t integer, char type)
{
    const char *symbols = type == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    unsigned base = base_of(type);
    char digits[64];
    size_t start = sizeof digits;
    do {
        digits[--start] = symbols[magnitude % base];
        magnitude /= base;
    } while (magnitude > 0);
    platen_buffer_add(out, (platen_text){digits + start, sizeof digits - start});
}

static bool format_character(platen_runtime *runtime, platen_buffer *out, int64_t code_point,
                             const platen_format_spec *spec)
{
    if (code_point < 0 || code_point > 0x10FFFF) {
        return platen_fail(runtime, "format 'c' expects a code point, got %" PRId64, code_point);
    }
    size_t start = out->length;
    platen_buffer_add_code_point(out, (uint32_t)code_point);
    pad(out, start, start, spec, '>');
    return true;
}

bool platen_format_whole(platen_runtime *runtime, platen_buffer *out, platen_value whole,
                         const platen_format_spec *spec)
{
    bool is_big = whole.type == PLATEN_BIG_INTEGER;
    bool is_decimal = base_of(spec->type) == 10;
    if (is_big && (!is_decimal || spec->type == 'c')) {
        return platen_fail(runtime, "format '%c' cannot show an integer beyond 64 bits",
                           spec->type);
    }
    if (spec->type == 'c') {
        return format_character(runtime, out, whole.as.integer, spec);
    }
    size_t start = out->length;
    bool negative = is_big ? whole.as.bytes[0] == '-' : whole.as.integer < 0;
    add_sign(out, negative, spec);
    if (spec->alternate && !is_decimal) {
        platen_buffer_add_byte(out, '0');
        platen_buffer_add_byte(out, spec->type);
    }
    size_t body = out->length;
    if (is_big) {
        platen_buffer_add(out, platen_text_from(platen_bytes(whole), negative));
    } else {
        add_digits(out, whole.as.integer, spec->type);
    }
    size_t count = out->length - body;
    if (spec->precision > 0 && (size_t)spec->precision > count) {
        insert_repeated(out, body, PLATEN_TEXT("0"), (size_t)spec->precision - count);
    }
    if (spec->grouping && !out->failed) {
        group_digits(out, start, body, out->length - body, is_decimal ? 3 : 4, spec);
    }
    pad(out, start, body, spec, '>');
    return true;
}

/* ---- Conversions ---- */

void platen_format_escape(platen_buffer *out, uint32_t code_point)
{
    platen_buffer_add_format(out,
                             code_point < 0x100     ? "\\x%02" PRIx32
                             : code_point < 0x10000 ? "\\u%04" PRIx32
                                                    : "\\U%08" PRIx32,
                             code_point);
}

static void add_as_ascii(platen_buffer *out, platen_text text)
{
    for (size_t at = 0; at < text.length && !out->failed;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (c < 0x80) {
            platen_buffer_add_byte(out, (char)c);
        } else {
            platen_format_escape(out, c);
        }
    }
}

bool platen_format_convert(platen_runtime *runtime, platen_value value, char conversion,
                           platen_value *out)
{
    if (conversion == 's' || platen_is_number(value)) {
        if (!platen_to_string(runtime, value, out)) {
            return false;
        }
        *out = platen_without_markup(*out);
        return true;
    }
    platen_buffer repr = platen_buffer_in(runtime->arena);
    unsigned flags = value.type == PLATEN_STRING ? value.flags & PLATEN_TRUSTED : 0;
    if (!platen_add_repr(runtime, &repr, value) ||
        !platen_finish_string(runtime, &repr, flags, out)) {
        return false;
    }
    if (conversion == 'r') {
        return true;
    }
    platen_buffer ascii = platen_buffer_in(runtime->arena);
    add_as_ascii(&ascii, platen_bytes(*out));
    return platen_finish_string(runtime, &ascii, flags, out);
}
