/* Ruby's rules for numbers, as Liquid applies them.
 *
 * Integers stay integers, and their division rounds down. Once a fraction takes part, Liquid
 * computes with the decimal digits as they are written, so 0.1 plus 0.2 is 0.3, and only the
 * result becomes a real again. */
#include <math.h>

#include "syntax/liquid/rules.h"
#include "value/warning.h"

/* ---- Reading ---- */

/* The length of [sign] digits at the start of `text`. One '_' may stand between digits. */
static size_t integer_length(platen_text text)
{
    size_t sign = text.length > 0 && (text.bytes[0] == '-' || text.bytes[0] == '+');
    size_t length = 0;
    for (size_t at = sign; at < text.length && platen_is_digit(text.bytes[at]);) {
        length = ++at;
        at += at < text.length && text.bytes[at] == '_';
    }
    return length;
}

static bool fail_too_large(platen_runtime *runtime)
{
    platen_fail(runtime, "the number does not fit into 64 bits");
    return false;
}

static bool read_integer(platen_runtime *runtime, platen_text digits, int64_t *out)
{
    int sign = digits.length > 0 && digits.bytes[0] == '-' ? -1 : 1;
    *out = 0;
    for (size_t i = 0; i < digits.length; i++) {
        if (platen_is_digit(digits.bytes[i]) &&
            (__builtin_mul_overflow(*out, 10, out) ||
             __builtin_add_overflow(*out, sign * (digits.bytes[i] - '0'), out))) {
            return fail_too_large(runtime);
        }
    }
    return true;
}

bool platen_liquid_to_integer(platen_runtime *runtime, const char *what, platen_value value,
                              int64_t *out)
{
    if (value.type == PLATEN_INTEGER) {
        *out = value.as.integer;
        return true;
    }
    if (value.type == PLATEN_STRING || value.type == PLATEN_BIG_INTEGER) {
        platen_text text = platen_liquid_trim(platen_bytes(value), PLATEN_BOTH_SIDES);
        if (text.length > 0 && integer_length(text) == text.length) {
            return read_integer(runtime, text, out);
        }
    }
    return platen_fail_type(runtime, what, "an integer", value);
}

/* Only -?digits.digits counts as a fraction. */
static bool is_fraction(platen_text text)
{
    size_t points = 0;
    size_t first = text.length > 0 && text.bytes[0] == '-';
    for (size_t at = first; at < text.length; at++) {
        if (text.bytes[at] == '.' && at > first && at < text.length - 1) {
            points++;
        } else if (!platen_is_digit(text.bytes[at])) {
            return false;
        }
    }
    return points == 1;
}

bool platen_liquid_to_number(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (value.type != PLATEN_STRING && value.type != PLATEN_BIG_INTEGER) {
        *out =
            value.type == PLATEN_INTEGER || value.type == PLATEN_REAL ? value : platen_integer(0);
        return true;
    }
    platen_text text = platen_liquid_trim(platen_bytes(value), PLATEN_BOTH_SIDES);
    *out = platen_real(0);
    if (is_fraction(text) && platen_parse_real(text, &out->as.real)) {
        return true;
    }
    platen_text digits = {text.bytes, integer_length(text)};
    *out = platen_integer(0);
    return read_integer(runtime, digits, &out->as.integer) &&
           (digits.length == text.length ||
            platen_warn(runtime, PLATEN_WARNING_NOT_A_NUMBER, "text that is no number counts as %s",
                        digits.length > 0 ? "the digits that it starts with" : "0"));
}

bool platen_liquid_whole_part(platen_runtime *runtime, platen_value number, int64_t *out)
{
    if (number.type == PLATEN_REAL && !(number.as.real >= -0x1p63 && number.as.real < 0x1p63)) {
        return fail_too_large(runtime);
    }
    *out = number.type == PLATEN_REAL ? (int64_t)number.as.real : number.as.integer;
    return true;
}

/* ---- Decimals ---- */

__extension__ typedef __int128 wide;

/* `digits` times ten to the `exponent`. A number has at most 19 digits, so a product fits. */
typedef struct exact {
    wide digits;
    int exponent;
} exact;

static wide magnitude(wide number)
{
    return number < 0 ? -number : number;
}

static bool has_room_for_a_digit(wide digits)
{
    return magnitude(digits) < (wide)1 << 122;
}

static exact exact_of(platen_value number)
{
    if (number.type == PLATEN_INTEGER) {
        return (exact){number.as.integer, 0};
    }
    platen_decimal decimal = platen_decimal_shortest(number.as.real);
    int64_t digits = 0;
    for (int i = 0; i < decimal.count; i++) {
        digits = 10 * digits + (decimal.digits[i] - '0');
    }
    return (exact){number.as.real < 0 ? -digits : digits, decimal.exponent - decimal.count + 1};
}

static double nearest_real(exact number)
{
    enum { ROOM_FOR_DIGITS = 41 };
    char text[ROOM_FOR_DIGITS + 1 + PLATEN_NUMBER_SIZE];
    size_t start = ROOM_FOR_DIGITS;
    wide rest = magnitude(number.digits);
    do {
        text[--start] = (char)('0' + (int)(rest % 10));
        rest /= 10;
    } while (rest > 0);
    text[ROOM_FOR_DIGITS] = 'e';
    size_t end =
        ROOM_FOR_DIGITS + 1 + platen_print_integer(number.exponent, text + ROOM_FOR_DIGITS + 1);
    double real = 0;
    platen_parse_real((platen_text){text + start, end - start}, &real);
    return number.digits < 0 ? -real : real;
}

/* Gives both the same exponent. False if they lie too far apart for that. */
static bool align(exact *a, exact *b)
{
    exact *larger = a->exponent > b->exponent ? a : b;
    for (; a->exponent != b->exponent && has_room_for_a_digit(larger->digits); larger->exponent--) {
        larger->digits *= 10;
    }
    return a->exponent == b->exponent;
}

/* Long division, to twice as many digits as a real holds. */
static exact quotient(exact a, exact b)
{
    exact result = {a.digits / b.digits, a.exponent - b.exponent};
    for (wide rest = a.digits % b.digits; rest != 0 && has_room_for_a_digit(result.digits);) {
        rest *= 10;
        result = (exact){10 * result.digits + rest / b.digits, result.exponent - 1};
        rest %= b.digits;
    }
    return result;
}

/* `rough` is the result in binary arithmetic. It serves where the operands differ so much in size
 * that digits do not matter, and it tells the sign of a zero. */
static double compute_exactly(platen_operator op, exact a, exact b, double rough)
{
    if (op == PLATEN_MULTIPLY || op == PLATEN_DIVIDE) {
        exact product = {a.digits * b.digits, a.exponent + b.exponent};
        return copysign(nearest_real(op == PLATEN_DIVIDE ? quotient(a, b) : product), rough);
    }
    if (!align(&a, &b)) {
        return rough;
    }
    if (op == PLATEN_MODULO) {
        a.digits %= b.digits;
        a.digits += a.digits != 0 && (a.digits < 0) != (b.digits < 0) ? b.digits : 0;
        return nearest_real(a);
    }
    a.digits += op == PLATEN_ADD ? b.digits : -b.digits;
    return nearest_real(a);
}

bool platen_liquid_compute(platen_runtime *runtime, platen_operator op, platen_value left,
                           platen_value right, platen_value *out)
{
    if (left.type == PLATEN_INTEGER && right.type == PLATEN_INTEGER) {
        return platen_binary(runtime, op == PLATEN_DIVIDE ? PLATEN_FLOOR_DIVIDE : op, left, right,
                             out);
    }
    if (!platen_binary(runtime, op, left, right, out)) {
        return false;
    }
    if (isfinite(platen_number_as_real(left)) && isfinite(platen_number_as_real(right))) {
        *out = platen_real(compute_exactly(op, exact_of(left), exact_of(right), out->as.real));
    }
    return true;
}

bool platen_liquid_round(platen_runtime *runtime, platen_value number, int64_t places,
                         platen_value *out)
{
    enum { FURTHEST_PLACE = 400 };
    if (number.type == PLATEN_REAL && !isfinite(number.as.real)) {
        return fail_too_large(runtime);
    }
    int exponent = places > FURTHEST_PLACE    ? -FURTHEST_PLACE
                   : places < -FURTHEST_PLACE ? FURTHEST_PLACE
                                              : (int)-places;
    exact rounded = exact_of(number);
    for (; rounded.exponent < exponent; rounded.exponent++) {
        int half = rounded.exponent + 1 < exponent ? 0 : rounded.digits < 0 ? -5 : 5;
        rounded.digits = (rounded.digits + half) / 10;
    }
    if (places > 0 && number.type == PLATEN_REAL) {
        *out = platen_real(copysign(nearest_real(rounded), number.as.real));
        return true;
    }
    exact whole = {0, 0};
    if (!align(&rounded, &whole) || rounded.digits < INT64_MIN || rounded.digits > INT64_MAX) {
        return fail_too_large(runtime);
    }
    *out = platen_integer((int64_t)rounded.digits);
    return true;
}
