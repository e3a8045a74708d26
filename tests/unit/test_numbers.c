/* Numbers to text and back, held to the C library's. */
#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

#include "core/number.h"
#include "random.h"

static const char *printed(double real, char out[PLATEN_NUMBER_SIZE + 1])
{
    out[platen_print_real(real, out)] = '\0';
    return out;
}

Test(number, prints_as_python_does)
{
    static const struct {
        double real;
        const char *text;
    } cases[] = {{19.99, "19.99"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {-0.0, "-0.0"},
                 {0.0, "0.0"},
                 {0.05, "0.05"},
                 {100.0, "100.0"},
                 {-7.0, "-7.0"},
                 {-0.125, "-0.125"},
                 {9999999.99, "9999999.99"},
                 {12345678.5, "12345678.5"},
                 {1.00000001, "1.00000001"},
                 {0x1p53 - 1, "9007199254740991.0"},
                 {0x1p49 + 0.25, "562949953421312.2"},
                 {0x1p49 + 0.75, "562949953421312.8"},
                 {NAN, "nan"},
                 {1e15, "1000000000000000.0"},
                 {1e16, "1e+16"},
                 {0.0001, "0.0001"},
                 {0.00001, "1e-05"},
                 {1e23, "1e+23"},
                 {5e-324, "5e-324"},
                 {0x1p-44, "5.684341886080802e-14"},
                 {-DBL_MAX, "-1.7976931348623157e+308"},
                 {-INFINITY, "-inf"}};
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        char text[PLATEN_NUMBER_SIZE + 1];
        cr_expect_str_eq(printed(cases[i].real, text), cases[i].text);
    }
}

/* Whether no shorter decimal reads back, and no nearer one of the same length. */
static bool prints_best(double real)
{
    char text[PLATEN_NUMBER_SIZE + 1];
    char other[PLATEN_NUMBER_SIZE + 1];
    double back = 0;
    if (!platen_parse_real(platen_text_of(printed(real, text)), &back) || back != real ||
        strtod(text, NULL) != real) {
        return false;
    }
    platen_decimal shortest = platen_decimal_shortest(real);
    snprintf(other, sizeof other, "%.*e", shortest.count > 1 ? shortest.count - 2 : 0, real);
    if (shortest.count > 1 && strtod(other, NULL) == real) {
        return false;
    }
    snprintf(other, sizeof other, "%.*e", shortest.count - 1, real);
    return strtod(other, NULL) != real || strtold(other, NULL) == strtold(text, NULL);
}

Test(number, prints_the_fewest_digits_that_read_back)
{
    uint64_t seed = 2;
    for (int round = 0; round < 30000; round++) {
        uint64_t bits = random_next(&seed);
        double real =
            (double)(bits >> random_below(&seed, 64)) / pow(10, (double)random_below(&seed, 24));
        if (round % 3 == 1) {
            memcpy(&real, &bits, sizeof real);
        } else if (round % 3 == 2) {
            real = ldexp((double)(bits >> random_below(&seed, 64)), -(int)random_below(&seed, 100));
        }
        if (isfinite(real) && !prints_best(real)) {
            cr_assert_fail("%a", real);
        }
    }
}

Test(number, prints_powers_of_two_and_their_neighbours)
{
    for (int exponent = -70; exponent < 70; exponent++) {
        double power = ldexp(1, exponent);
        cr_expect(prints_best(nextafter(power, 0)) && prints_best(power) &&
                      prints_best(nextafter(power, INFINITY)),
                  "2^%d", exponent);
    }
}

static void expect_integer(int64_t integer)
{
    char got[PLATEN_NUMBER_SIZE + 1];
    char wanted[PLATEN_NUMBER_SIZE];
    got[platen_print_integer(integer, got)] = '\0';
    snprintf(wanted, sizeof wanted, "%lld", (long long)integer);
    cr_expect_str_eq(got, wanted);
}

Test(number, prints_integers_of_every_length)
{
    for (int64_t power = 1000000000000000000; power > 0; power /= 10) {
        expect_integer(power);
        expect_integer(power - 1);
        expect_integer(-power);
        expect_integer(INT64_MAX / power);
    }
    expect_integer(INT64_MIN);
}

Test(number, reads_long_decimals_as_strtod_does)
{
    uint64_t seed = 3;
    for (int round = 0; round < 30000; round++) {
        char text[64];
        /* Every other one lies at or beside a tie between two doubles. */
        uint64_t digits = round % 2
                              ? random_next(&seed) >> random_below(&seed, 16)
                              : (random_next(&seed) >> 10 | 1) * 125 + random_below(&seed, 3) - 1;
        snprintf(text, sizeof text, "%llue-%zu", (unsigned long long)digits,
                 round % 2 ? random_below(&seed, 30) : 3);
        double real = 0;
        if (!platen_parse_real(platen_text_of(text), &real) || real != strtod(text, NULL)) {
            cr_assert_fail("%s", text);
        }
    }
}

Test(number, rounds_by_the_last_of_very_many_digits)
{
    char text[2048];
    double real = 0;
    /* Halfway between 2^53 and the next double. */
    snprintf(text, sizeof text, "9007199254740993.%01500d", 0);
    cr_expect(platen_parse_real(platen_text_of(text), &real) && real == 0x1p53);
    snprintf(text, sizeof text, "9007199254740993.%01500d", 1);
    cr_expect(platen_parse_real(platen_text_of(text), &real) && real == 0x1p53 + 2);
}
