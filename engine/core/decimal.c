/* The decimal digits of a double. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/digits.h"

/* The decimal `whole * 10^scale`. */
static platen_decimal make_decimal(uint64_t whole, int scale)
{
    platen_decimal decimal;
    decimal.count = (int)platen_print_integer((int64_t)whole, decimal.digits);
    decimal.exponent = whole == 0 ? 0 : decimal.count - 1 + scale;
    while (decimal.count > 1 && decimal.digits[decimal.count - 1] == '0') {
        decimal.count--;
    }
    return decimal;
}

/* Rounds to `whole * 10^scale`, with `count` digits in `whole`. */
static uint64_t round_to_digits(double magnitude, int count, int *scale)
{
    char printed[64];
    snprintf(printed, sizeof printed, "%.*e", count - 1, magnitude);
    uint64_t whole = 0;
    const char *at = printed;
    for (; *at != 'e'; at++) {
        if (platen_is_digit(*at)) {
            whole = whole * 10 + (uint64_t)(*at - '0');
        }
    }
    *scale = (int)strtol(at + 1, NULL, 10) - (count - 1);
    return whole;
}

/* With no decimal point in its input, strtod() ignores the locale. */
static double read_back(uint64_t whole, int scale)
{
    char printed[64];
    snprintf(printed, sizeof printed, "%llue%d", (unsigned long long)whole, scale);
    return strtod(printed, NULL);
}

platen_decimal platen_decimal_rounded(double real, int count)
{
    int scale;
    uint64_t whole = round_to_digits(fabs(real), count, &scale);
    return make_decimal(whole, scale);
}

/* For magnitudes from 2^-33 to 2^53, where 128 bits hold every step exactly. The
 * numbers that read back as this double are scaled to 18 or 19 digits, and digits
 * are dropped while a whole number is left among them. */
static platen_decimal shortest_by_integers(double magnitude)
{
    platen_binary_real real = platen_split_real(magnitude);
    int decimals = 17 - (int)floor((real.exponent + 52) * (M_LN2 / M_LN10));
    uint64_t quarter_step = platen_power_of_five((unsigned)decimals);
    int shift = 2 - real.exponent - decimals;
    platen_uint128 fraction_mask = ((platen_uint128)1 << shift) - 1;
    platen_uint128 exact = (platen_uint128)(4 * real.mantissa) * quarter_step;

    /* A tie reads as the even neighbour, and below a power of two doubles lie closer. */
    uint64_t reach_up = 2 * quarter_step - real.mantissa % 2;
    uint64_t reach_down = real.mantissa == PLATEN_HIDDEN_BIT ? quarter_step : reach_up;
    uint64_t lowest = (uint64_t)((exact - reach_down + fraction_mask) >> shift);
    uint64_t highest = (uint64_t)((exact + reach_up) >> shift);
    uint64_t unit = 1;
    for (; (lowest + 9) / 10 <= highest / 10; unit *= 10, decimals--) {
        lowest = (lowest + 9) / 10;
        highest /= 10;
    }

    uint64_t whole = (uint64_t)(exact >> shift);
    uint64_t nearest = whole / unit;
    bool tie_goes_up = (exact & fraction_mask) != 0 || nearest % 2;
    nearest += 2 * (whole % unit) + tie_goes_up > unit;
    return make_decimal(nearest < lowest ? lowest : nearest, -decimals);
}

static platen_decimal shortest_by_trial(double magnitude)
{
    for (int count = magnitude < DBL_MIN ? 1 : DBL_DIG;; count++) {
        int scale;
        uint64_t whole = round_to_digits(magnitude, count, &scale);
        double nearest = read_back(whole, scale);
        if (nearest == magnitude || count == DBL_DECIMAL_DIG) {
            return make_decimal(whole, scale);
        }
        /* Above a power of two doubles lie wider apart, so the next decimal up may fit. */
        if (nearest < magnitude && read_back(whole + 1, scale) == magnitude) {
            return make_decimal(whole + 1, scale);
        }
    }
}

platen_decimal platen_decimal_shortest(double real)
{
    double magnitude = fabs(real);
    int64_t scaled = platen_scale_short_decimal(magnitude, 1e4);
    if (scaled >= 0) {
        return make_decimal((uint64_t)scaled, -4);
    }
    return magnitude >= 0x1p-33 && magnitude < 0x1p53 ? shortest_by_integers(magnitude)
                                                      : shortest_by_trial(magnitude);
}

size_t platen_decimal_print_fixed(const platen_decimal *decimal, char *out)
{
    size_t length = 0;
    int last = decimal->count - 1 > decimal->exponent ? decimal->count - 1 : decimal->exponent;
    for (int i = decimal->exponent < 0 ? decimal->exponent : 0; i <= last; i++) {
        out[length++] = (char)(i >= 0 && i < decimal->count ? decimal->digits[i] : '0');
        if (i == decimal->exponent && i < last) {
            out[length++] = '.';
        }
    }
    return length;
}

size_t platen_decimal_print_mantissa(const platen_decimal *decimal, char *out)
{
    platen_decimal mantissa = *decimal;
    mantissa.exponent = 0;
    return platen_decimal_print_fixed(&mantissa, out);
}
