/* Numbers to text and back, whatever the process's locale. */
#ifndef PLATEN_CORE_NUMBER_H
#define PLATEN_CORE_NUMBER_H

#include "core/text.h"

/* Room for any number that this file prints. No NUL is written, and the room past
 * the returned length may be overwritten. */
#define PLATEN_NUMBER_SIZE 32

/* Every power of ten that a double holds exactly. */
extern const double platen_powers_of_ten[23];

/* The magnitude `digits[0].digits[1...] * 10^exponent`, with no trailing zeros.
 * Zero is the one digit '0'. */
typedef struct platen_decimal {
    char digits[PLATEN_NUMBER_SIZE];
    int count;
    int exponent;
} platen_decimal;

/* The fewest digits that read back as the finite `real`. The sign is ignored. */
platen_decimal platen_decimal_shortest(double real);
/* The finite `real` rounded to `count` digits, from 1 to 17. The sign is ignored. */
platen_decimal platen_decimal_rounded(double real, int count);
/* Writes without an exponent and with no fraction if whole: "1200", "0.003".
 * `out` needs room for the digits, the exponent's zeros and two more bytes. */
size_t platen_decimal_print_fixed(const platen_decimal *decimal, char *out);
/* Writes the part before an exponent: "1.25", "3". */
size_t platen_decimal_print_mantissa(const platen_decimal *decimal, char *out);

size_t platen_print_integer(int64_t integer, char out[PLATEN_NUMBER_SIZE]);
/* As Python's repr: 19.99, 4.0, 1e+16, inf, nan. */
size_t platen_print_real(double real, char out[PLATEN_NUMBER_SIZE]);

/* Reads [sign] digits [. digits] [e [sign] digits], correctly rounded; either
 * run of digits around the point may be empty. False unless that is all of `text`. */
bool platen_parse_real(platen_text text, double *out);
/* Reads [sign] digits. False for anything else and beyond 64 bits. */
bool platen_parse_integer(platen_text text, int64_t *out);

#endif
