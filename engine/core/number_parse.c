/* Integers and reals from text. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/digits.h"

const double platen_powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Rounding a decimal to a double never depends on more digits than this. */
enum { SIGNIFICANT_DIGITS = 800 };
enum { LARGEST_EXACT_POWER = PLATEN_COUNT(platen_powers_of_ten) - 1, DIGITS_IN_64_BITS = 19 };

/* Skips a sign and tells whether it was a minus. */
static bool read_sign(platen_text text, size_t *at)
{
    if (*at < text.length && (text.bytes[*at] == '-' || text.bytes[*at] == '+')) {
        return text.bytes[(*at)++] == '-';
    }
    return false;
}

static bool read_exponent(platen_text text, size_t at, int64_t *out)
{
    *out = 0;
    if (at == text.length) {
        return true;
    }
    if (platen_lower(text.bytes[at++]) != 'e') {
        return false;
    }
    bool negative = read_sign(text, &at);
    size_t start = at;
    for (; at < text.length && platen_is_digit(text.bytes[at]); at++) {
        if (*out < (INT64_C(1) << 40)) {
            *out = *out * 10 + (text.bytes[at] - '0');
        }
    }
    *out = negative ? -*out : *out;
    return at > start && at == text.length;
}

/* `whole / 10^decimals`. The quotient has over 64 bits, so its last can stand for the remainder. */
static double divide_exactly(uint64_t whole, unsigned decimals)
{
    int shift = 64 + __builtin_clzll(whole);
    platen_uint128 dividend = (platen_uint128)whole << shift;
    uint64_t divisor = platen_power_of_five(decimals);
    platen_uint128 quotient = dividend / divisor;
    return ldexp((double)(quotient | (quotient * divisor != dividend)), -shift - (int)decimals);
}

bool platen_parse_real(platen_text text, double *out)
{
    char digits[SIGNIFICANT_DIGITS + PLATEN_NUMBER_SIZE];
    size_t count = 0;
    size_t at = 0;
    uint64_t whole = 0;
    int64_t scale = 0;
    bool negative = read_sign(text, &at);
    bool in_fraction = false;
    bool any_digit = false;
    for (; at < text.length; at++) {
        char c = text.bytes[at];
        if (c == '.' && !in_fraction) {
            in_fraction = true;
            continue;
        }
        if (!platen_is_digit(c)) {
            break;
        }
        any_digit = true;
        scale -= in_fraction;
        if (count == SIGNIFICANT_DIGITS) {
            /* Of the remaining digits it only matters whether any is not zero. */
            digits[count - 1] = (char)(c != '0' ? c : digits[count - 1]);
            scale++;
        } else if (count > 0 || c != '0') {
            digits[count++] = c;
            whole = whole * 10 + (uint64_t)(c - '0');
        }
    }
    int64_t exponent;
    if (!any_digit || !read_exponent(text, at, &exponent)) {
        return false;
    }
    scale = count == 0 ? 0 : scale + exponent;

    double magnitude;
    if (count <= DBL_DIG && llabs(scale) <= LARGEST_EXACT_POWER) {
        /* Both operands are exact, so one rounding gives the right result. */
        magnitude = scale < 0 ? (double)whole / platen_powers_of_ten[-scale]
                              : (double)whole * platen_powers_of_ten[scale];
    } else if (count <= DIGITS_IN_64_BITS && scale <= 0 && scale >= -PLATEN_LARGEST_POWER_OF_FIVE) {
        magnitude = divide_exactly(whole, (unsigned)-scale);
    } else {
        snprintf(digits + count, sizeof digits - count, "e%lld", (long long)scale);
        magnitude = strtod(digits, NULL);
    }
    *out = negative ? -magnitude : magnitude;
    return true;
}

bool platen_parse_integer(platen_text text, int64_t *out)
{
    size_t at = 0;
    bool negative = read_sign(text, &at);
    if (at == text.length) {
        return false;
    }
    /* The sum is kept negative, because INT64_MIN has no positive counterpart. */
    int64_t sum = 0;
    for (; at < text.length; at++) {
        if (!platen_is_digit(text.bytes[at]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_sub_overflow(sum, text.bytes[at] - '0', &sum)) {
            return false;
        }
    }
    if (!negative && sum == INT64_MIN) {
        return false;
    }
    *out = negative ? sum : -sum;
    return true;
}
