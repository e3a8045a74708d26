/* The digits of floating-point numbers. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/digits.h"
#include "value/format/format.h"
#include "value/format/spec.h"

enum {
    DEFAULT_PRECISION = 6,
    LAST_NONZERO_DECIMAL = 1074, /* of any double */
    LONGEST_WHOLE_PART = 309,
    MOST_QUICK_DECIMALS = 9
};

static void add_zeros(platen_buffer *out, size_t count)
{
    platen_buffer_add_repeated(out, PLATEN_TEXT("0"), count);
}

/* `magnitude * 10^decimals`, rounded exactly and half to even, for magnitudes
 * from 2^-20 to 2^32. Prices take this way, at a tenth of printf()'s cost. */
static uint64_t scale_exactly(double magnitude, int decimals)
{
    platen_binary_real real = platen_split_real(magnitude);
    int shift = -real.exponent - decimals;
    platen_uint128 scaled =
        (platen_uint128)real.mantissa * platen_power_of_five((unsigned)decimals);
    uint64_t is_odd = (uint64_t)(scaled >> shift) & 1;
    return (uint64_t)((scaled + ((platen_uint128)1 << (shift - 1)) - 1 + is_odd) >> shift);
}

static void add_scaled(platen_buffer *out, uint64_t scaled, int decimals)
{
    char digits[PLATEN_NUMBER_SIZE];
    size_t start = sizeof digits;
    for (int place = -decimals; place <= 0 || scaled > 0; place++) {
        if (place == 0 && decimals > 0) {
            digits[--start] = '.';
        }
        digits[--start] = (char)('0' + scaled % 10);
        scaled /= 10;
    }
    platen_buffer_add(out, (platen_text){digits + start, sizeof digits - start});
}

/* Appends what printf() gives for "%.*f", or for "%.*e" up to the exponent, which it returns. */
static int add_printed(platen_buffer *out, double magnitude, int decimals, bool scientific)
{
    static const char digits[] = "0123456789";
    char printed[LONGEST_WHOLE_PART + LAST_NONZERO_DECIMAL + PLATEN_NUMBER_SIZE];
    int computed = decimals < LAST_NONZERO_DECIMAL ? decimals : LAST_NONZERO_DECIMAL;
    if (snprintf(printed, sizeof printed, scientific ? "%.*e" : "%.*f", computed, magnitude) < 0) {
        out->failed = true;
        return 0;
    }
    const char *at = printed + strspn(printed, digits);
    platen_buffer_add(out, (platen_text){printed, (size_t)(at - printed)});
    if (decimals > 0) {
        at += strcspn(at, digits); /* the locale's decimal point */
        platen_buffer_add_byte(out, '.');
        platen_buffer_add(out, (platen_text){at, (size_t)computed});
        add_zeros(out, (size_t)(decimals - computed));
        at += computed;
    }
    return scientific ? (int)strtol(at + 1, NULL, 10) : 0;
}

static void add_fixed(platen_buffer *out, double magnitude, int decimals)
{
    if (decimals <= MOST_QUICK_DECIMALS && magnitude == 0) {
        add_scaled(out, 0, decimals);
    } else if (decimals <= MOST_QUICK_DECIMALS && magnitude >= 0x1p-20 && magnitude < 0x1p32) {
        add_scaled(out, scale_exactly(magnitude, decimals), decimals);
    } else {
        add_printed(out, magnitude, decimals, false);
    }
}

static bool has_point(const platen_buffer *out, size_t start)
{
    return !out->failed && memchr(out->bytes + start, '.', out->length - start);
}

static void ensure_point(platen_buffer *out, size_t start)
{
    if (!has_point(out, start)) {
        platen_buffer_add_byte(out, '.');
    }
}

static void drop_final_zeros(platen_buffer *out, size_t start)
{
    if (has_point(out, start)) {
        while (out->bytes[out->length - 1] == '0') {
            out->length--;
        }
        out->length -= out->bytes[out->length - 1] == '.';
    }
}

static void add_exponent(platen_buffer *out, int exponent, char type)
{
    platen_buffer_add_format(out, "%c%+03d", type == 'E' || type == 'G' ? 'E' : 'e', exponent);
}

/* Type g, or no type, which also keeps a digit after the point of a whole number. */
static void add_general(platen_buffer *out, double magnitude, int digits,
                        const platen_format_spec *spec)
{
    if (digits > LAST_NONZERO_DECIMAL && !spec->alternate) {
        digits = LAST_NONZERO_DECIMAL;
    }
    bool keeps_fraction = spec->type == 0;
    size_t start = out->length;
    int exponent = add_printed(out, magnitude, digits - 1, true);
    bool fixed = exponent >= -4 && exponent < digits - keeps_fraction && !out->failed;
    if (fixed) {
        out->length = start;
        add_fixed(out, magnitude, digits - 1 - exponent);
    }
    if (spec->alternate) {
        ensure_point(out, start);
    } else {
        drop_final_zeros(out, start);
    }
    if (!fixed) {
        add_exponent(out, exponent, spec->type);
    } else if (keeps_fraction && !has_point(out, start)) {
        platen_buffer_add(out, PLATEN_TEXT(".0"));
    }
}

static void add_shortest(platen_buffer *out, double magnitude, bool alternate)
{
    char digits[PLATEN_NUMBER_SIZE];
    platen_text text = {digits, platen_print_real(magnitude, digits)};
    platen_buffer_add_byte(out, digits[0]);
    if (alternate && digits[1] == 'e') {
        platen_buffer_add_byte(out, '.');
    }
    platen_buffer_add(out, platen_text_from(text, 1));
}

void platen_format_magnitude(platen_buffer *out, double magnitude, const platen_format_spec *spec)
{
    int precision = spec->precision < 0 ? DEFAULT_PRECISION : spec->precision;
    char type = platen_lower(spec->type);
    size_t start = out->length;
    if (type == 'f' || type == '%') {
        add_fixed(out, magnitude, precision);
        if (spec->alternate) {
            ensure_point(out, start);
        }
    } else if (type == 'e') {
        int exponent = add_printed(out, magnitude, precision, true);
        if (spec->alternate) {
            ensure_point(out, start);
        }
        add_exponent(out, exponent, spec->type);
    } else if (type == 0 && spec->precision < 0) {
        add_shortest(out, magnitude, spec->alternate);
    } else {
        add_general(out, magnitude, precision > 0 ? precision : 1, spec);
    }
}

void platen_format_real(platen_buffer *out, double real, char conversion, int precision)
{
    platen_format_spec spec = platen_format_spec_default();
    spec.type = conversion;
    spec.precision = precision < PLATEN_LARGEST_COUNT ? precision : PLATEN_LARGEST_COUNT;
    platen_format_float(out, real, &spec);
}
