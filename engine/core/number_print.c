/* Integers and reals as text, two digits at a time. */
#include <math.h>
#include <stdio.h>

#include "core/digits.h"

static const char digit_pairs[] = "00010203040506070809101112131415161718192021222324"
                                  "25262728293031323334353637383940414243444546474849"
                                  "50515253545556575859606162636465666768697071727374"
                                  "75767778798081828384858687888990919293949596979899";

/* Each of these returns the end of what it wrote. The first two keep leading zeros. */

static inline char *write_two(uint32_t number, char *out)
{
    memcpy(out, digit_pairs + 2 * (size_t)number, 2);
    return out + 2;
}

static inline char *write_four(uint32_t number, char *out)
{
    return write_two(number % 100, write_two(number / 100, out));
}

static inline char *write_up_to_two(uint32_t number, char *out)
{
    bool is_one_digit = number < 10;
    memcpy(out, digit_pairs + 2 * (size_t)number + is_one_digit, 2);
    return out + 2 - is_one_digit;
}

static inline char *write_up_to_four(uint32_t number, char *out)
{
    return number < 100 ? write_up_to_two(number, out)
                        : write_two(number % 100, write_up_to_two(number / 100, out));
}

PLATEN_INLINE char *write_up_to_eight(uint32_t number, char *out)
{
    return number < 10000 ? write_up_to_four(number, out)
                          : write_four(number % 10000, write_up_to_four(number / 10000, out));
}

PLATEN_OUT_OF_LINE char *write_any(uint64_t number, char *out)
{
    return number < 10000 ? write_up_to_four((uint32_t)number, out)
                          : write_four((uint32_t)(number % 10000), write_any(number / 10000, out));
}

size_t platen_print_integer(int64_t integer, char out[PLATEN_NUMBER_SIZE])
{
    if (PLATEN_LIKELY(integer >= 0 && integer < 100000000)) {
        return (size_t)(write_up_to_eight((uint32_t)integer, out) - out);
    }
    out[0] = '-';
    uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    return (size_t)(write_any(magnitude, out + (integer < 0)) - out);
}

PLATEN_OUT_OF_LINE size_t print_any_real(double real, char out[PLATEN_NUMBER_SIZE])
{
    if (!isfinite(real)) {
        return (size_t)snprintf(out, PLATEN_NUMBER_SIZE, "%s",
                                isnan(real) ? "nan"
                                : real < 0  ? "-inf"
                                            : "inf");
    }
    size_t length = 0;
    if (signbit(real)) {
        out[length++] = '-';
    }
    platen_decimal decimal = platen_decimal_shortest(real);
    if (decimal.exponent < -4 || decimal.exponent >= 16) {
        length += platen_decimal_print_mantissa(&decimal, out + length);
        return length + (size_t)snprintf(out + length, PLATEN_NUMBER_SIZE - length, "e%+03d",
                                         decimal.exponent);
    }
    length += platen_decimal_print_fixed(&decimal, out + length);
    if (decimal.count <= decimal.exponent + 1) {
        out[length++] = '.';
        out[length++] = '0';
    }
    return length;
}

PLATEN_OUT_OF_LINE size_t print_beyond_cents(double real, char out[PLATEN_NUMBER_SIZE])
{
    int64_t scaled = fabs(real) >= 1e-4 ? platen_scale_short_decimal(fabs(real), 1e8) : -1;
    if (scaled < 0) {
        return print_any_real(real, out);
    }
    uint32_t decimals = (uint32_t)(scaled % 100000000);
    out[0] = '-';
    char *end = write_up_to_eight((uint32_t)(scaled / 100000000), out + (real < 0));
    *end++ = '.';
    end = write_four(decimals % 10000, write_four(decimals / 10000, end));
    while (end[-1] == '0' && end[-2] != '.') {
        end--;
    }
    return (size_t)(end - out);
}

size_t platen_print_real(double real, char out[PLATEN_NUMBER_SIZE])
{
    int64_t scaled = !signbit(real) && real < 1e7 ? platen_scale_short_decimal(real, 100) : -1;
    if (PLATEN_UNLIKELY(scaled < 0)) {
        return print_beyond_cents(real, out);
    }
    uint32_t cents = (uint32_t)scaled;
    char *end = write_up_to_eight((uint32_t)real, out);
    *end++ = '.';
    return (size_t)(write_two(cents % 100, end) - out) - (cents % 10 == 0);
}
