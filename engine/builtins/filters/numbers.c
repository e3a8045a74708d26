/* `abs`, `round` and `filesizeformat`. */
#include <math.h>

#include "builtins/filters/conversions.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/number.h"
#include "value/format/format.h"
#include "value/operators.h"

/* Rounding to more places than these leaves every float as it is, or makes it zero. */
enum { MOST_PLACES = 323, FEWEST_PLACES = -308 };

static bool require_number(platen_call *call, platen_value value)
{
    return platen_is_number(value) ||
           platen_fail_type(call->runtime, call->builtin->name, "a number", value);
}

static bool filter_abs(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type == PLATEN_BIG_INTEGER) {
        *out = platen_string_like(input,
                                  platen_text_from(platen_bytes(input), input.as.bytes[0] == '-'));
        return true;
    }
    return require_number(call, input) &&
           platen_unary(call->runtime,
                        signbit(platen_number_as_real(input)) ? PLATEN_NEGATE : PLATEN_PLUS, input,
                        out);
}

static bool fail_too_large(platen_runtime *runtime)
{
    return platen_fail(runtime, "round: the result is too large");
}

/* Halves go to the even neighbour, here and for floats. */
static bool round_integer(platen_runtime *runtime, int64_t integer, int64_t places,
                          platen_value *out)
{
    *out = platen_integer(0);
    uint64_t unit = 1;
    for (; places < 0; places++) {
        if (__builtin_mul_overflow(unit, 10, &unit)) {
            return true;
        }
    }
    uint64_t magnitude = integer < 0 ? -(uint64_t)integer : (uint64_t)integer;
    uint64_t units = magnitude / unit;
    uint64_t below = magnitude % unit;
    units += below > unit - below || (below == unit - below && units % 2 == 1);
    return !__builtin_mul_overflow(units * unit, integer < 0 ? -1 : 1, &out->as.integer) ||
           fail_too_large(runtime);
}

/* Scaling is inexact, so this gives up on what is large or close to a half. */
static bool round_by_scaling(double real, int64_t places, double *out)
{
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8};
    if (places < 0 || places >= (int64_t)PLATEN_COUNT(scales)) {
        return false;
    }
    double scaled = real * scales[places];
    double whole = round(scaled);
    *out = whole / scales[places];
    return fabs(scaled) < 1e12 && fabs(scaled - whole) < 0.499;
}

/* Writes `magnitude` rounded to a multiple of 10 to the power `zeros`. */
static void add_rounded_to_tens(platen_buffer *out, double magnitude, int zeros)
{
    platen_format_real(out, floor(magnitude), 'f', 0);
    if (out->failed) {
        return;
    }
    int kept = (int)out->length - zeros;
    bool above_half = out->bytes[0] > '5';
    if (out->bytes[0] == '5') {
        above_half = magnitude != floor(magnitude);
        for (size_t at = 1; at < out->length; at++) {
            above_half = above_half || out->bytes[at] != '0';
        }
    }
    out->length = 0;
    if (kept > 0) {
        platen_format_real(out, magnitude, 'e', kept - 1);
    } else {
        platen_buffer_add_format(out, "%de%d", kept == 0 && above_half, zeros);
    }
}

/* Rounds the float's exact value, so 2.675, which is a little less, gives 2.67. */
static bool round_real(platen_runtime *runtime, double real, int64_t places, platen_value *out)
{
    *out = platen_real(real);
    if (!isfinite(real) || places > MOST_PLACES || round_by_scaling(real, places, &out->as.real)) {
        return true;
    }
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    if (places >= 0) {
        platen_format_real(&buffer, fabs(real), 'f', (int)places);
    } else {
        add_rounded_to_tens(&buffer, fabs(real),
                            places < FEWEST_PLACES ? 2 - FEWEST_PLACES : (int)-places);
    }
    platen_value numeral;
    double magnitude = 0;
    if (!platen_finish_string(runtime, &buffer, 0, &numeral)) {
        return false;
    }
    if (!platen_parse_real(platen_bytes(numeral), &magnitude) || isinf(magnitude)) {
        return fail_too_large(runtime);
    }
    *out = platen_real(copysign(magnitude, real));
    return true;
}

static bool round_to_nearest(platen_call *call, platen_value number, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    bool to_integer = platen_argument(call, 0).type == PLATEN_NONE;
    int64_t places = 0;
    if (!to_integer && !platen_integer_argument(call, 0, &places)) {
        return false;
    }
    if (number.type != PLATEN_REAL) {
        return round_integer(runtime, number.as.integer, places, out);
    }
    if (to_integer && isnan(number.as.real)) {
        return platen_fail(runtime, "cannot convert NaN to an integer");
    }
    return round_real(runtime, number.as.real, places, out) &&
           (!to_integer || platen_real_to_integer(runtime, out->as.real, out));
}

static bool round_towards(platen_call *call, platen_value number, double (*direction)(double),
                          platen_value *out)
{
    platen_value places = platen_argument_or(call, 0, platen_integer(0));
    if (!require_number(call, places)) {
        return false;
    }
    double real = platen_number_as_real(number);
    if (platen_is_whole(number) && platen_is_whole(places) && places.as.integer >= 0) {
        *out = platen_real(real);
        return true;
    }
    double scale = pow(10, platen_number_as_real(places));
    /* Adding zero drops the sign of -0.0, as Python's detour through an integer does. */
    *out = platen_real((direction(real * scale) + 0.0) / scale);
    return isfinite(out->as.real) || platen_fail(call->runtime, "round: the result is not finite");
}

static bool filter_round(platen_call *call, platen_value input, platen_value *out)
{
    platen_text method = PLATEN_TEXT("common");
    if (!platen_text_argument(call, 1, &method) || !require_number(call, input)) {
        return false;
    }
    if (platen_text_is(method, "common")) {
        return round_to_nearest(call, input, out);
    }
    if (platen_text_is(method, "ceil")) {
        return round_towards(call, input, ceil, out);
    }
    if (platen_text_is(method, "floor")) {
        return round_towards(call, input, floor, out);
    }
    return platen_fail(call->runtime,
                       "round expects the method 'common', 'ceil' or 'floor', got '%.*s'",
                       PLATEN_SHOW(method));
}

static void add_file_size(platen_buffer *out, double bytes, bool binary)
{
    const char *prefix = binary ? "KMGTPEZY" : "kMGTPEZY";
    double base = binary ? 1024 : 1000;
    if (bytes < base) {
        platen_format_real(out, trunc(bytes) + 0.0, 'f', 0);
        platen_buffer_add_string(out, bytes == 1 ? " Byte" : " Bytes");
        return;
    }
    /* A double cannot hold 1000 to the eighth exactly. */
    long double next_unit = base * base;
    for (; prefix[1] && !(bytes < next_unit); prefix++) {
        next_unit *= base;
    }
    platen_format_real(out, base * bytes / (double)next_unit, 'f', 1);
    platen_buffer_add_format(out, " %c%s", *prefix, binary ? "iB" : "B");
}

static bool filter_filesizeformat(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value bytes;
    bool binary = false;
    if (!platen_to_real(runtime, input, &bytes) || !platen_truth_argument(call, 0, &binary)) {
        return false;
    }
    if (platen_is_missing(bytes) || bytes.as.real == -INFINITY) {
        return platen_fail_type(runtime, "filesizeformat", "a number of bytes", input);
    }
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    add_file_size(&buffer, bytes.as.real, binary);
    return platen_finish_string(runtime, &buffer, 0, out);
}

static const platen_builtin rows[] = {
    {.name = "abs", .apply = filter_abs, .input = PLATEN_TAKES_NUMBER},
    {.name = "round",
     .apply = filter_round,
     .parameters = {"precision", "method"},
     .input = PLATEN_TAKES_NUMBER},
    {.name = "filesizeformat", .apply = filter_filesizeformat, .parameters = {"binary"}},
};

const platen_builtin_table platen_number_filters = {rows, PLATEN_COUNT(rows)};
