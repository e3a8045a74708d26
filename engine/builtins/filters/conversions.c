/* `string`, `int` and `float`. */
#include "builtins/filters/conversions.h"

#include <math.h>
#include <unicode/uchar.h>

#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/number.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/format/format.h"
#include "value/print.h"
#include "value/warning.h"

enum { LARGEST_BASE = 36 };

/* A numeral's text in ASCII, with the digits of every script and no space around it. */
static bool plain_numeral(platen_runtime *runtime, platen_text text, platen_text *out)
{
    char *bytes = platen_allocate(runtime, text.length);
    if (!bytes) {
        return false;
    }
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (c >= 0x80 && platen_unicode_is_decimal(c)) {
            c = (uint32_t)('0' + u_charDigitValue((UChar32)c));
        } else if (c >= 0x80 || c == '\v') {
            c = platen_unicode_is_space(c) ? ' ' : '?';
        }
        bytes[length++] = (char)c;
    }
    *out = platen_text_trim((platen_text){bytes, length});
    return true;
}

/* Returns whether the sign was a minus. */
static bool skip_sign(platen_text *text)
{
    bool negative = text->length > 0 && text->bytes[0] == '-';
    *text = platen_text_from(*text, negative || (text->length > 0 && text->bytes[0] == '+'));
    return negative;
}

/* Underscores that do not stand between two digits stay, and spoil the numeral. */
static bool drop_underscores(platen_runtime *runtime, platen_text *text)
{
    if (!memchr(text->bytes, '_', text->length)) {
        return true;
    }
    char *bytes = platen_allocate(runtime, text->length);
    size_t length = 0;
    for (size_t at = 0; bytes && at < text->length; at++) {
        if (text->bytes[at] != '_' || at == 0 || at + 1 == text->length ||
            !platen_is_digit(text->bytes[at - 1]) || !platen_is_digit(text->bytes[at + 1])) {
            bytes[length++] = text->bytes[at];
        }
    }
    *text = (platen_text){bytes, length};
    return bytes != NULL;
}

static platen_value parse_real(platen_text numeral)
{
    double real;
    if (platen_parse_real(numeral, &real)) {
        return platen_real(real);
    }
    bool negative = skip_sign(&numeral);
    if (platen_text_equal_caseless(numeral, PLATEN_TEXT("inf")) ||
        platen_text_equal_caseless(numeral, PLATEN_TEXT("infinity"))) {
        return platen_real(negative ? -INFINITY : INFINITY);
    }
    return platen_text_equal_caseless(numeral, PLATEN_TEXT("nan")) ? platen_real(NAN)
                                                                   : platen_missing();
}

bool platen_to_real(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (value.type == PLATEN_STRING || value.type == PLATEN_BIG_INTEGER) {
        platen_text numeral;
        if (!plain_numeral(runtime, platen_bytes(value), &numeral) ||
            !drop_underscores(runtime, &numeral)) {
            return false;
        }
        *out = parse_real(numeral);
        return true;
    }
    *out = platen_is_number(value) ? platen_real(platen_number_as_real(value)) : platen_missing();
    return value.type != PLATEN_UNDEFINED || platen_fail_undefined(runtime, value);
}

/* `*out` is missing if `input` is no number. It then becomes the filter's default, or `zero`. */
static bool fall_back(platen_call *call, platen_value input, platen_value zero, platen_value *out)
{
    if (!platen_is_missing(*out)) {
        return true;
    }
    *out = platen_argument_or(call, 0, zero);
    return input.type != PLATEN_STRING || !platen_is_missing(platen_argument(call, 0)) ||
           platen_warn(call->runtime, PLATEN_WARNING_NOT_A_NUMBER, "%s gave 0 for the text '%.*s'",
                       call->builtin->name, PLATEN_SHOW(platen_bytes(input)));
}

static bool filter_float(platen_call *call, platen_value input, platen_value *out)
{
    return platen_to_real(call->runtime, input, out) && fall_back(call, input, platen_real(0), out);
}

static bool finish_big_integer(platen_runtime *runtime, platen_buffer *digits, platen_value *out)
{
    if (!platen_finish_string(runtime, digits, 0, out)) {
        return false;
    }
    out->type = PLATEN_BIG_INTEGER;
    return true;
}

bool platen_real_to_integer(platen_runtime *runtime, double real, platen_value *out)
{
    if (isinf(real)) {
        return platen_fail(runtime, "cannot convert infinity to an integer");
    }
    if (real < -0x1p63 || real >= 0x1p63) {
        platen_buffer digits = platen_buffer_in(runtime->arena);
        platen_format_real(&digits, real, 'f', 0);
        return finish_big_integer(runtime, &digits, out);
    }
    *out = isnan(real) ? platen_missing() : platen_integer((int64_t)real);
    return true;
}

static int digit_value(char c)
{
    if (platen_is_digit(c)) {
        return c - '0';
    }
    return platen_is_letter(c) ? platen_lower(c) - 'a' + 10 : LARGEST_BASE;
}

/* Drops a "0x", "0o" or "0b" that agrees with `base`, and settles a base of 0. */
static int64_t skip_base_prefix(platen_text *text, int64_t base)
{
    static const struct {
        char prefix[3];
        int base;
    } prefixes[] = {{"0x", 16}, {"0o", 8}, {"0b", 2}};
    for (size_t i = 0; i < PLATEN_COUNT(prefixes); i++) {
        if ((base == 0 || base == prefixes[i].base) &&
            platen_text_starts_caseless(*text, platen_text_of(prefixes[i].prefix))) {
            *text = platen_text_from(*text, text->length > 2 && text->bytes[2] == '_' ? 3 : 2);
            return prefixes[i].base;
        }
    }
    return base == 0 ? 10 : base;
}

static bool are_digits(platen_text text, int64_t base)
{
    bool after_digit = false;
    for (size_t at = 0; at < text.length; at++) {
        bool underscore = text.bytes[at] == '_';
        if (underscore ? !after_digit : digit_value(text.bytes[at]) >= base) {
            return false;
        }
        after_digit = !underscore;
    }
    return after_digit;
}

static bool big_integer(platen_runtime *runtime, platen_text digits, bool negative,
                        platen_value *out)
{
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    platen_buffer_add_string(&buffer, negative ? "-" : "");
    bool significant = false;
    for (size_t at = 0; at < digits.length; at++) {
        char c = digits.bytes[at];
        significant = significant || (c != '0' && c != '_');
        if (significant && c != '_') {
            platen_buffer_add_byte(&buffer, c);
        }
    }
    return finish_big_integer(runtime, &buffer, out);
}

/* Leaves `*out` alone if `text` is no integer in `base`. */
static bool parse_integer(platen_runtime *runtime, platen_text text, int64_t base,
                          platen_value *out)
{
    if (!plain_numeral(runtime, text, &text)) {
        return false;
    }
    bool negative = skip_sign(&text);
    base = skip_base_prefix(&text, base);
    if (base < 2 || base > LARGEST_BASE || !are_digits(text, base)) {
        return true;
    }
    int64_t sum = 0;
    for (size_t at = 0; at < text.length; at++) {
        int digit = digit_value(text.bytes[at]);
        if (text.bytes[at] != '_' &&
            (__builtin_mul_overflow(sum, base, &sum) ||
             __builtin_add_overflow(sum, negative ? -digit : digit, &sum))) {
            return base == 10 ? big_integer(runtime, text, negative, out)
                              : platen_fail(runtime, "int: the number does not fit in 64 bits");
        }
    }
    *out = platen_integer(sum);
    return true;
}

/* What is no integer is read as a float, so that "42.5" gives 42. */
static bool filter_int(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value base = platen_argument_or(call, 1, platen_integer(10));
    *out = platen_missing();
    if (platen_is_whole(input)) {
        *out = platen_integer(input.as.integer);
    } else if (input.type == PLATEN_BIG_INTEGER) {
        *out = input;
    } else if (input.type == PLATEN_STRING && platen_is_whole(base) &&
               !parse_integer(runtime, platen_bytes(input), base.as.integer, out)) {
        return false;
    }
    if (platen_is_missing(*out) &&
        (!platen_to_real(runtime, input, out) ||
         (out->type == PLATEN_REAL && !platen_real_to_integer(runtime, out->as.real, out)))) {
        return false;
    }
    return fall_back(call, input, platen_integer(0), out);
}

static const platen_builtin rows[] = {
    {.name = "string", .apply = platen_apply_string},
    {.name = "int", .apply = filter_int, .parameters = {"default", "base"}},
    {.name = "float", .apply = filter_float, .parameters = {"default"}},
};

const platen_builtin_table platen_conversion_filters = {rows, PLATEN_COUNT(rows)};
