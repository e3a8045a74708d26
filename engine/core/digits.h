/* Exact arithmetic for code that prints or reads the digits of a double. */
#ifndef PLATEN_CORE_DIGITS_H
#define PLATEN_CORE_DIGITS_H

#include "core/number.h"

__extension__ typedef unsigned __int128 platen_uint128;

enum { PLATEN_LARGEST_POWER_OF_FIVE = 27 }; /* that fits in 63 bits */

static inline uint64_t platen_power_of_five(unsigned exponent)
{
    uint64_t power = 1;
    for (uint64_t square = 5; exponent > 0; exponent /= 2, square *= square) {
        power *= exponent % 2 ? square : 1;
    }
    return power;
}

/* A positive, normal double is `mantissa * 2^exponent`, with 53 bits in the mantissa. */
typedef struct platen_binary_real {
    uint64_t mantissa;
    int exponent;
} platen_binary_real;

#define PLATEN_HIDDEN_BIT (UINT64_C(1) << 52)

static inline platen_binary_real platen_split_real(double magnitude)
{
    uint64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    return (platen_binary_real){(bits & (PLATEN_HIDDEN_BIT - 1)) | PLATEN_HIDDEN_BIT,
                                (int)(bits >> 52) - 1075};
}

/* Prices and measures have few decimals. Up to 15 digits no two decimals share a double,
 * so one that divides back exactly is the shortest. Returns `magnitude * power_of_ten`
 * if that is such a decimal's digits, and else -1. */
static inline int64_t platen_scale_short_decimal(double magnitude, double power_of_ten)
{
    double scaled = magnitude * power_of_ten;
    /* NOLINTNEXTLINE(bugprone-incorrect-roundings): it is not negative, and is checked */
    int64_t nearest = scaled < 1e15 ? (int64_t)(scaled + 0.5) : -1;
    return (double)nearest / power_of_ten == magnitude ? nearest : -1;
}

#endif
