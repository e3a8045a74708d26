/* Floating-point formats, held to the C library's. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "value/format/format.h"

static void assert_as_printf(double real, char conversion, int precision)
{
    char wanted[2048];
    const char *format = conversion == 'f' ? "%.*f" : conversion == 'e' ? "%.*e" : "%.*g";
    snprintf(wanted, sizeof wanted, format, precision, real);
    platen_buffer got = platen_buffer_on_heap(sizeof wanted);
    platen_format_real(&got, real, conversion, precision);
    if (!platen_text_is(platen_buffer_text(&got), wanted)) {
        cr_assert_fail("%%.%d%c of %a gave %.*s, not %s", precision, conversion, real,
                       PLATEN_SHOW(platen_buffer_text(&got)), wanted);
    }
    platen_buffer_free(&got);
}

Test(format, random_reals_print_as_in_c)
{
    unsigned short seed[3] = {3, 8, 9};
    for (int round = 0; round < 60000; round++) {
        /* Few bits give exact ties, which must round to even. */
        double mantissa = round % 2 ? erand48(seed) - 0.5 : (double)(nrand48(seed) % 2000);
        double real = ldexp(mantissa, (int)(nrand48(seed) % 70) - 30);
        assert_as_printf(real, "feg"[round % 3], (int)(nrand48(seed) % 12));
    }
}

Test(format, extreme_reals_print_as_in_c)
{
    const double reals[] = {0,
                            -0.0,
                            0x1p-1074,
                            0x1.fffffffffffffp1023,
                            0x1p-20,
                            0x1p32,
                            0x1.fffffffffffffp31,
                            9.9999995e-5,
                            999999.5,
                            -INFINITY};
    const int precisions[] = {0, 1, 6, 9, 10, 17, 1074, 1200};
    for (size_t i = 0; i < PLATEN_COUNT(reals); i++) {
        for (size_t j = 0; j < PLATEN_COUNT(precisions); j++) {
            for (const char *conversion = "feg"; *conversion; conversion++) {
                assert_as_printf(reals[i], *conversion, precisions[j]);
            }
        }
    }
}
