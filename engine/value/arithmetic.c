/* Python's arithmetic operators, also on strings and lists. */
#include <math.h>

#include "core/number.h"
#include "value/format/format.h"
#include "value/list.h"
#include "value/operators.h"
#include "value/render_global.h"
#include "value/string_builder.h"
#include "value/warning.h"

static const char *const symbols[] = {[PLATEN_ADD] = "+",           [PLATEN_SUBTRACT] = "-",
                                      [PLATEN_MULTIPLY] = "*",      [PLATEN_DIVIDE] = "/",
                                      [PLATEN_MODULO] = "%",        [PLATEN_POWER] = "**",
                                      [PLATEN_FLOOR_DIVIDE] = "//", [PLATEN_NEGATE] = "-",
                                      [PLATEN_PLUS] = "+",          [PLATEN_NOT] = "not",
                                      [PLATEN_EQUAL] = "==",        [PLATEN_NOT_EQUAL] = "!=",
                                      [PLATEN_LESS] = "<",          [PLATEN_LESS_EQUAL] = "<=",
                                      [PLATEN_GREATER] = ">",       [PLATEN_GREATER_EQUAL] = ">=",
                                      [PLATEN_IN] = "in",           [PLATEN_NOT_IN] = "not in"};

const char *platen_operator_symbol(platen_operator op)
{
    return symbols[op];
}

static bool fail_overflow(platen_runtime *runtime, platen_operator op)
{
    return platen_fail(runtime, "the result of '%s' does not fit in a 64-bit integer", symbols[op]);
}

static bool fail_division(platen_runtime *runtime)
{
    return platen_fail(runtime, "division by zero");
}

/* Python's divmod(): the remainder takes the sign of the divisor. */
static double divide_floored(double left, double right, double *remainder)
{
    double rest = fmod(left, right);
    double quotient = (left - rest) / right;
    if (rest != 0 && (right < 0) != (rest < 0)) {
        rest += right;
        quotient -= 1;
    }
    *remainder = rest != 0 ? rest : copysign(0, right);
    if (quotient == 0) {
        return copysign(0, left / right);
    }
    double whole = floor(quotient);
    return quotient - whole > 0.5 ? whole + 1 : whole;
}

static bool real_power(platen_runtime *runtime, double base, double exponent, platen_value *out)
{
    bool finite = isfinite(base) && isfinite(exponent);
    if (finite && base == 0 && exponent < 0) {
        return fail_division(runtime);
    }
    if (finite && base < 0 && exponent != floor(exponent)) {
        return platen_fail(runtime, "a negative number has no fractional power");
    }
    *out = platen_real(pow(base, exponent));
    return !finite || isfinite(out->as.real) ||
           platen_fail(runtime, "the result of '**' is too large");
}

static bool real_arithmetic(platen_runtime *runtime, platen_operator op, double left, double right,
                            platen_value *out)
{
    switch (op) {
    case PLATEN_ADD:
        *out = platen_real(left + right);
        return true;
    case PLATEN_SUBTRACT:
        *out = platen_real(left - right);
        return true;
    case PLATEN_MULTIPLY:
        *out = platen_real(left * right);
        return true;
    case PLATEN_POWER:
        return real_power(runtime, left, right, out);
    default:
        break;
    }
    if (right == 0) {
        return fail_division(runtime);
    }
    double remainder = 0;
    double quotient = op == PLATEN_DIVIDE ? left / right : divide_floored(left, right, &remainder);
    *out = platen_real(op == PLATEN_MODULO ? remainder : quotient);
    return true;
}

static bool power_overflows(int64_t base, int64_t exponent, int64_t *out)
{
    for (*out = 1; exponent > 0; exponent /= 2) {
        if ((exponent % 2 && __builtin_mul_overflow(*out, base, out)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base))) {
            return true;
        }
    }
    return false;
}

static bool integer_division(platen_runtime *runtime, platen_operator op, int64_t left,
                             int64_t right, platen_value *out)
{
    if (right == 0) {
        return fail_division(runtime);
    }
    if (op == PLATEN_DIVIDE) {
        /* Beyond 2^53 the operands would be rounded before the quotient is. */
        bool exact = fabs((double)left) < 0x1p53 && fabs((double)right) < 0x1p53;
        *out = platen_real(exact ? (double)left / (double)right
                                 : (double)((long double)left / (long double)right));
        return true;
    }
    if (left == INT64_MIN && right == -1) {
        *out = platen_integer(0);
        return op == PLATEN_MODULO || fail_overflow(runtime, op);
    }
    int64_t remainder = left % right;
    bool rounded_up = remainder != 0 && (remainder < 0) != (right < 0);
    *out = platen_integer(op == PLATEN_MODULO ? remainder + (rounded_up ? right : 0)
                                              : left / right - rounded_up);
    return true;
}

static bool integer_arithmetic(platen_runtime *runtime, platen_operator op, int64_t left,
                               int64_t right, platen_value *out)
{
    int64_t result;
    bool overflowed;
    switch (op) {
    case PLATEN_ADD:
        overflowed = __builtin_add_overflow(left, right, &result);
        break;
    case PLATEN_SUBTRACT:
        overflowed = __builtin_sub_overflow(left, right, &result);
        break;
    case PLATEN_MULTIPLY:
        overflowed = __builtin_mul_overflow(left, right, &result);
        break;
    case PLATEN_POWER:
        if (right < 0) {
            return real_power(runtime, (double)left, (double)right, out);
        }
        overflowed = power_overflows(left, right, &result);
        break;
    default:
        return integer_division(runtime, op, left, right, out);
    }
    *out = platen_integer(result);
    return !overflowed || fail_overflow(runtime, op);
}

static bool repeat(platen_runtime *runtime, platen_value sequence, int64_t count, platen_value *out)
{
    size_t times = count > 0 ? (size_t)count : 0;
    if (platen_is_mixed(sequence) && sequence.length > 0) {
        platen_string_builder result = platen_begin_string(runtime, platen_is_markup(sequence));
        for (size_t i = 0; i < times && !result.text.failed; i++) {
            platen_append(&result, sequence);
        }
        return platen_end_string(&result, out);
    }
    if (sequence.type == PLATEN_STRING) {
        platen_buffer text = platen_buffer_in(runtime->arena);
        platen_buffer_add_repeated(&text, platen_bytes(sequence), times);
        return platen_finish_string(runtime, &text, sequence.flags, out);
    }
    const platen_list *once = sequence.as.list;
    size_t total = platen_size_product(once->count, times);
    platen_list *list = platen_list_new(runtime, total);
    if (!list || !platen_charge(runtime, total)) {
        return false;
    }
    for (; list->count < total; list->count++) {
        list->items[list->count] = once->items[list->count % once->count];
    }
    *out = (platen_value){.type = sequence.type, .as.list = list};
    return true;
}

static bool is_repeatable(platen_value value)
{
    return value.type == PLATEN_STRING || platen_is_array(value);
}

/* Data such as "20", which its sender probably meant as a number. */
static bool is_numeric_data(platen_value value)
{
    double number;
    return value.type == PLATEN_STRING && !(value.flags & (PLATEN_TRUSTED | PLATEN_MIXED)) &&
           platen_parse_real(platen_text_trim(platen_bytes(value)), &number);
}

static bool warn_if_numeric(platen_runtime *runtime, platen_operator op, platen_value text)
{
    return !is_numeric_data(text) ||
           platen_warn(runtime, PLATEN_WARNING_NOT_A_NUMBER,
                       "'%s' %s the text '%.*s'; use |float or |int for a number", symbols[op],
                       op == PLATEN_ADD ? "joined two texts, starting with" : "repeated",
                       PLATEN_SHOW(platen_bytes(text)));
}

/* {{ first-name }} is a subtraction, but a key with a hyphen was probably meant. */
static bool fail_hyphenated_key(platen_runtime *runtime, platen_value undefined, platen_text path)
{
    size_t hyphen = platen_text_find(path, PLATEN_TEXT("-"), 0);
    size_t start = hyphen;
    size_t end = hyphen;
    while (start > 0 && path.bytes[start - 1] != '.') {
        start--;
    }
    while (end < path.length && path.bytes[end] != '.' && path.bytes[end] != '|') {
        end++;
    }
    platen_text key = platen_text_slice(path, start, end);
    platen_text owner = start > 0 ? platen_text_slice(path, 0, start - 1)
                                  : PLATEN_TEXT(PLATEN_RENDER_GLOBAL ".context");
    return platen_error_set(
        runtime->error, PLATEN_ERROR_UNDEFINED,
        "'%.*s' is undefined; '-' subtracts, so to read the key '%.*s' write %.*s['%.*s']",
        PLATEN_SHOW(platen_bytes(undefined)), PLATEN_SHOW(key), PLATEN_SHOW(owner),
        PLATEN_SHOW(key));
}

static bool has_inner_hyphen(platen_text path)
{
    size_t hyphen = platen_text_find(path, PLATEN_TEXT("-"), 0);
    return hyphen != PLATEN_NOT_FOUND && hyphen > 0 && hyphen + 1 < path.length;
}

static bool fail_operands(platen_runtime *runtime, platen_operator op, platen_value left,
                          platen_value right)
{
    if (left.type == PLATEN_UNDEFINED || right.type == PLATEN_UNDEFINED) {
        platen_value undefined = left.type == PLATEN_UNDEFINED ? left : right;
        platen_text path = platen_running_path(runtime);
        return op == PLATEN_SUBTRACT && has_inner_hyphen(path)
                   ? fail_hyphenated_key(runtime, undefined, path)
                   : platen_fail_undefined(runtime, undefined);
    }
    bool meant_to_join =
        op == PLATEN_ADD && (left.type == PLATEN_STRING || right.type == PLATEN_STRING);
    return platen_fail(runtime, "cannot apply '%s' to %s and %s%s", symbols[op],
                       platen_value_type_name(left), platen_value_type_name(right),
                       meant_to_join ? "; '~' joins any values as text" : "");
}

bool platen_binary(platen_runtime *runtime, platen_operator op, platen_value left,
                   platen_value right, platen_value *out)
{
    if (platen_is_whole(left) && platen_is_whole(right)) {
        return integer_arithmetic(runtime, op, left.as.integer, right.as.integer, out);
    }
    if (platen_is_number(left) && platen_is_number(right)) {
        return real_arithmetic(runtime, op, platen_number_as_real(left),
                               platen_number_as_real(right), out);
    }
    if (op == PLATEN_ADD && left.type == PLATEN_STRING && right.type == PLATEN_STRING) {
        return (!is_numeric_data(right) || warn_if_numeric(runtime, op, left)) &&
               platen_concat(runtime, (platen_value[]){left, right}, 2, true, out);
    }
    if (op == PLATEN_ADD && platen_is_array(left) && left.type == right.type) {
        platen_list *joined = platen_list_join(runtime, left.as.list, right.as.list);
        *out = (platen_value){.type = left.type, .as.list = joined};
        return joined != NULL;
    }
    if (op == PLATEN_MULTIPLY && is_repeatable(left) && platen_is_whole(right)) {
        return warn_if_numeric(runtime, op, left) && repeat(runtime, left, right.as.integer, out);
    }
    if (op == PLATEN_MULTIPLY && is_repeatable(right) && platen_is_whole(left)) {
        return warn_if_numeric(runtime, op, right) && repeat(runtime, right, left.as.integer, out);
    }
    if (op == PLATEN_MODULO && left.type == PLATEN_STRING) {
        return platen_charge(runtime, left.length) &&
               platen_format_percent(runtime, left, right, out);
    }
    return fail_operands(runtime, op, left, right);
}

bool platen_unary(platen_runtime *runtime, platen_operator op, platen_value operand,
                  platen_value *out)
{
    if (op == PLATEN_NOT) {
        bool truth = false;
        bool known = platen_truth(runtime, operand, &truth);
        *out = platen_boolean(!truth);
        return known;
    }
    if (operand.type == PLATEN_REAL) {
        *out = platen_real(op == PLATEN_NEGATE ? -operand.as.real : operand.as.real);
        return true;
    }
    if (!platen_is_whole(operand)) {
        return platen_fail_type(runtime, op == PLATEN_NEGATE ? "'-'" : "'+'", "a number", operand);
    }
    return integer_arithmetic(runtime, op == PLATEN_NEGATE ? PLATEN_SUBTRACT : PLATEN_ADD, 0,
                              operand.as.integer, out);
}
