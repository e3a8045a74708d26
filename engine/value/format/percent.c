/* Python's `%` on a string: %[(key)][flags][width][.precision][length]type */
#include <math.h>

#include "core/number.h"
#include "core/utf8.h"
#include "value/access.h"
#include "value/format/format.h"
#include "value/format/spec.h"
#include "value/list.h"
#include "value/print.h"
#include "value/string_builder.h"

typedef struct formatter {
    platen_runtime *runtime;
    platen_text format;
    size_t at;
    platen_value operand;
    const platen_value *values; /* those not yet used */
    size_t count;
    platen_value keyed; /* what the latest %(key) found */
    platen_string_editor editor;
    size_t directive_start;
    platen_buffer field; /* for a number or for padding, on its way to the editor */
} formatter;

static char peek(const formatter *f)
{
    return (char)(f->at < f->format.length ? f->format.bytes[f->at] : 0);
}

static bool accept(formatter *f, char wanted)
{
    bool found = peek(f) == wanted;
    f->at += found;
    return found;
}

static bool take_value(formatter *f, platen_value *out)
{
    if (f->count == 0) {
        platen_fail(f->runtime, "not enough values for the format '%.*s'", PLATEN_SHOW(f->format));
        return false;
    }
    f->count--;
    *out = *f->values++;
    return true;
}

/* ---- Reading a directive ---- */

/* Reads from after the opening parenthesis, and makes the key's value the only one left. */
static bool read_key(formatter *f)
{
    size_t start = f->at;
    size_t end = start;
    for (size_t depth = 1; depth > 0; end++) {
        if (end == f->format.length) {
            return platen_fail(f->runtime, "'%%(' is not closed in the format '%.*s'",
                               PLATEN_SHOW(f->format));
        }
        if (f->format.bytes[end] == '(') {
            depth++;
        } else if (f->format.bytes[end] == ')') {
            depth--;
        }
    }
    f->at = end;
    platen_text key = platen_text_slice(f->format, start, f->at - 1);
    if (f->operand.type != PLATEN_MAP) {
        return platen_fail_type(f->runtime, "a format with %(key)", "a dict", f->operand);
    }
    if (!platen_find_item(f->runtime, f->operand, platen_string(key), &f->keyed)) {
        return false;
    }
    f->values = &f->keyed;
    f->count = 1;
    return !platen_is_missing(f->keyed) ||
           platen_fail(f->runtime, "the format needs the key '%.*s'", PLATEN_SHOW(key));
}

/* Digits, or a star that takes the next value. */
static bool read_count(formatter *f, int *out)
{
    if (!accept(f, '*')) {
        *out = platen_format_read_count(f->format, &f->at);
        return true;
    }
    platen_value value;
    if (!take_value(f, &value)) {
        return false;
    }
    if (!platen_is_whole(value)) {
        return platen_fail_type(f->runtime, "'*' in a format", "an integer", value);
    }
    *out = (int)fmax(fmin((double)value.as.integer, PLATEN_LARGEST_COUNT), -PLATEN_LARGEST_COUNT);
    return true;
}

static void read_flags(formatter *f, platen_format_spec *spec)
{
    for (;; f->at++) {
        switch (peek(f)) {
        case '-':
            spec->align = '<';
            break;
        case '0':
            spec->align = spec->align == '<' ? '<' : '=';
            break;
        case '+':
            spec->sign = '+';
            break;
        case ' ':
            spec->sign = spec->sign == '+' ? '+' : ' ';
            break;
        case '#':
            spec->alternate = true;
            break;
        default:
            return;
        }
    }
}

/* Stops at the type. */
static bool read_spec(formatter *f, platen_format_spec *spec)
{
    *spec = platen_format_spec_default();
    spec->align = '>';
    if (accept(f, '(') && !read_key(f)) {
        return false;
    }
    if (peek(f) == 's') {
        spec->type = 's'; /* as in nearly every message */
        return true;
    }
    read_flags(f, spec);
    if (!read_count(f, &spec->width)) {
        return false;
    }
    if (spec->width < 0) {
        spec->width = -spec->width;
        spec->align = '<';
    }
    if (accept(f, '.')) {
        if (!read_count(f, &spec->precision)) {
            return false;
        }
        spec->precision = spec->precision < 0 ? 0 : spec->precision;
    }
    f->at += peek(f) == 'h' || peek(f) == 'l' || peek(f) == 'L';
    spec->type = peek(f);
    return f->at < f->format.length ||
           platen_fail(f->runtime, "the format '%.*s' ends within a directive; write %%%% for a %%",
                       PLATEN_SHOW(f->format));
}

/* ---- Writing a value ---- */

/* Puts `value` in place of the directive, or after what has replaced it already. */
static void put(formatter *f, platen_value value)
{
    platen_edit(&f->editor, f->directive_start, f->at, value);
    f->directive_start = f->at;
}

static bool put_field(formatter *f, unsigned flags)
{
    platen_value field;
    if (f->field.failed) {
        return platen_finish_string(f->runtime, &f->field, 0, &field);
    }
    put(f, platen_string_with(platen_buffer_text(&f->field), flags));
    f->field.length = 0;
    return true;
}

static bool put_spaces(formatter *f, size_t count)
{
    platen_buffer_add_repeated(&f->field, PLATEN_TEXT(" "), count);
    return count == 0 || put_field(f, PLATEN_TRUSTED);
}

static bool fail_value(formatter *f, char type, const char *expected, platen_value got)
{
    char directive[] = {'%', type, 0};
    return platen_fail_type(f->runtime, directive, expected, got);
}

/* Markup reads numbers out of strings, where plain text refuses them. */
static bool reads_number(const formatter *f, platen_value value)
{
    return (f->editor.result.is_markup) && value.type == PLATEN_STRING;
}

static bool add_text(formatter *f, platen_value value, const platen_format_spec *spec)
{
    bool escapes = f->editor.result.is_markup;
    if (spec->type == 's' && spec->width == 0 && spec->precision < 0) {
        put(f, value);
        return true;
    }
    if ((!escapes || spec->type != 's') &&
        !platen_format_convert(f->runtime, value, spec->type, &value)) {
        return false;
    }
    if (escapes && !platen_to_markup(f->runtime, value, &value)) {
        return false;
    }
    platen_text text = platen_bytes(value);
    if (spec->precision >= 0) {
        text.length = platen_utf8_offset(text, (size_t)spec->precision);
    }
    size_t length = platen_utf8_count(text);
    size_t margin = (size_t)spec->width > length ? (size_t)spec->width - length : 0;
    if (!put_spaces(f, spec->align == '<' ? 0 : margin)) {
        return false;
    }
    put(f, platen_string_like(value, text));
    return put_spaces(f, spec->align == '<' ? margin : 0);
}

static bool add_character(formatter *f, platen_value value, platen_format_spec *spec)
{
    if (f->editor.result.is_markup) {
        return platen_fail(f->runtime, "a format that is Markup cannot use %%c");
    }
    spec->precision = -1;
    if (platen_is_whole(value)) {
        return platen_format_whole(f->runtime, &f->field, value, spec) && put_field(f, 0);
    }
    if (value.type != PLATEN_STRING || platen_utf8_count(platen_bytes(value)) != 1) {
        return fail_value(f, 'c', "a code point or one character", value);
    }
    spec->type = 's';
    return add_text(f, value, spec);
}

/* Python's int() of a real, with all its digits if they exceed 64 bits. */
static bool truncate_real(platen_runtime *runtime, double real, platen_value *out)
{
    if (!isfinite(real)) {
        return platen_fail(runtime, "%%d expects a finite number");
    }
    if (fabs(real) < 0x1p63) {
        *out = platen_integer((int64_t)real);
        return true;
    }
    platen_buffer digits = platen_buffer_in(runtime->arena);
    platen_format_real(&digits, real, 'f', 0);
    if (!platen_finish_string(runtime, &digits, 0, out)) {
        return false;
    }
    out->type = PLATEN_BIG_INTEGER;
    return true;
}

static bool add_whole(formatter *f, platen_value value, const platen_format_spec *spec)
{
    bool is_decimal = spec->type == 'd' || spec->type == 'i' || spec->type == 'u';
    int64_t integer;
    if (is_decimal && value.type == PLATEN_REAL) {
        if (!truncate_real(f->runtime, value.as.real, &value)) {
            return false;
        }
    } else if (is_decimal && reads_number(f, value) &&
               platen_parse_integer(platen_text_trim(platen_bytes(value)), &integer)) {
        value = platen_integer(integer);
    }
    if (!platen_is_whole(value) && value.type != PLATEN_BIG_INTEGER) {
        return fail_value(f, spec->type, is_decimal ? "a number" : "an integer", value);
    }
    return platen_format_whole(f->runtime, &f->field, value, spec) && put_field(f, PLATEN_TRUSTED);
}

static bool add_real(formatter *f, platen_value value, const platen_format_spec *spec)
{
    double real;
    if (reads_number(f, value) ? !platen_parse_real(platen_text_trim(platen_bytes(value)), &real)
                               : !platen_format_as_real(value, &real)) {
        return fail_value(f, spec->type, "a number", value);
    }
    platen_format_float(&f->field, real, spec);
    return put_field(f, PLATEN_TRUSTED);
}

static bool fail_directive(formatter *f, size_t type_at)
{
    size_t end = type_at;
    platen_utf8_next(f->format, &end);
    return platen_fail(f->runtime, "unknown directive '%%%.*s' in the format '%.*s'",
                       (int)(end - type_at), f->format.bytes + type_at, PLATEN_SHOW(f->format));
}

/* Reads from after the percent sign. */
static bool add_directive(formatter *f)
{
    if (accept(f, '%')) {
        put(f, platen_string_with(PLATEN_TEXT("%"), PLATEN_TRUSTED));
        return true;
    }
    platen_format_spec spec;
    platen_value value;
    if (!read_spec(f, &spec)) {
        return false;
    }
    size_t type_at = f->at++;
    if (spec.type != 's' && (!spec.type || !strchr("fdFeEgGiuoxXrac", spec.type))) {
        return fail_directive(f, type_at);
    }
    if (!take_value(f, &value)) {
        return false;
    }
    if ((value.type == PLATEN_STRING || value.type == PLATEN_BIG_INTEGER) &&
        !platen_charge(f->runtime, value.length)) {
        return false;
    }
    char type = platen_lower(spec.type);
    if (type == 's' || type == 'r' || type == 'a' || type == 'c') {
        spec.align = spec.align == '<' ? '<' : '>';
        return type == 'c' ? add_character(f, value, &spec) : add_text(f, value, &spec);
    }
    if (spec.align == '=') {
        spec.fill = PLATEN_TEXT("0");
    }
    return type >= 'e' && type <= 'g' ? add_real(f, value, &spec) : add_whole(f, value, &spec);
}

/* Python does not mind an unused operand if %(key) could have been applied to it. */
static bool takes_keys(platen_value operand)
{
    return operand.type == PLATEN_MAP || operand.type == PLATEN_LIST ||
           operand.type == PLATEN_RANGE || operand.type == PLATEN_UNDEFINED;
}

bool platen_format_percent(platen_runtime *runtime, platen_value format, platen_value operand,
                           platen_value *out)
{
    bool is_tuple = operand.type == PLATEN_TUPLE;
    formatter f = {.runtime = runtime,
                   .format = platen_bytes(format),
                   .operand = operand,
                   .values = is_tuple ? operand.as.list->items : &operand,
                   .count = is_tuple ? operand.as.list->count : 1,
                   .editor = platen_begin_edit(runtime, format),
                   .field = platen_buffer_in(runtime->arena)};
    while (f.at < f.format.length && !f.editor.result.text.failed) {
        size_t start = f.at;
        const char *percent = memchr(f.format.bytes + start, '%', f.format.length - start);
        f.at = percent ? (size_t)(percent - f.format.bytes) : f.format.length;
        f.directive_start = f.at;
        if ((accept(&f, '%') && !add_directive(&f)) || !platen_charge(runtime, f.at - start)) {
            return false;
        }
    }
    if (f.count > 0 && !takes_keys(operand) && !f.editor.result.text.failed) {
        return platen_fail(runtime, "too many values for the format '%.*s'", PLATEN_SHOW(f.format));
    }
    return platen_end_edit(&f.editor, out);
}
