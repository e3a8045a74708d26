/* Liquid's arithmetic filters. numbers.c has the rules that they compute by. */
#include <math.h>

#include "syntax/liquid/filters/filters.h"

static platen_operator operator_of(const platen_call *call)
{
    return *(const platen_operator *)call->builtin->data;
}

static bool read_operands(platen_call *call, platen_value *left, platen_value *right)
{
    return platen_liquid_to_number(call->runtime, *left, left) &&
           platen_liquid_to_number(call->runtime, platen_argument(call, 0), right);
}

static bool filter_arithmetic(platen_call *call, platen_value left, platen_value *out)
{
    platen_value right;
    return read_operands(call, &left, &right) &&
           platen_liquid_compute(call->runtime, operator_of(call), left, right, out);
}

/* The bound replaces a number that stands to it as the row's operator says. */
static bool filter_bound(platen_call *call, platen_value number, platen_value *out)
{
    platen_value bound;
    bool is_beyond;
    if (!read_operands(call, &number, &bound) ||
        !platen_compare(call->runtime, operator_of(call), number, bound, &is_beyond)) {
        return false;
    }
    *out = is_beyond ? bound : number;
    return true;
}

static bool filter_abs(platen_call *call, platen_value input, platen_value *out)
{
    return platen_liquid_to_number(call->runtime, input, out) &&
           (!signbit(platen_number_as_real(*out)) ||
            platen_unary(call->runtime, PLATEN_NEGATE, *out, out));
}

static bool make_whole(platen_call *call, platen_value number, double (*direction)(double),
                       platen_value *out)
{
    if (!platen_liquid_to_number(call->runtime, number, &number)) {
        return false;
    }
    *out = platen_integer(0);
    return platen_liquid_whole_part(
        call->runtime, number.type == PLATEN_REAL ? platen_real(direction(number.as.real)) : number,
        &out->as.integer);
}

static bool filter_ceil(platen_call *call, platen_value input, platen_value *out)
{
    return make_whole(call, input, ceil, out);
}

static bool filter_floor(platen_call *call, platen_value input, platen_value *out)
{
    return make_whole(call, input, floor, out);
}

static bool filter_round(platen_call *call, platen_value number, platen_value *out)
{
    platen_value given;
    int64_t places;
    return read_operands(call, &number, &given) &&
           platen_liquid_whole_part(call->runtime, given, &places) &&
           platen_liquid_round(call->runtime, number, places, out);
}

#define BINARY(spelling, function, op)                                                             \
    .name = (spelling), .apply = (function), .parameters = {"operand"}, .required = 1,             \
    .data = &(const platen_operator)                                                               \
    {                                                                                              \
        op                                                                                         \
    }

static const platen_builtin rows[] = {
    {BINARY("plus", filter_arithmetic, PLATEN_ADD)},
    {BINARY("minus", filter_arithmetic, PLATEN_SUBTRACT)},
    {BINARY("times", filter_arithmetic, PLATEN_MULTIPLY)},
    {BINARY("divided_by", filter_arithmetic, PLATEN_DIVIDE)},
    {BINARY("modulo", filter_arithmetic, PLATEN_MODULO)},
    {BINARY("at_least", filter_bound, PLATEN_LESS)},
    {BINARY("at_most", filter_bound, PLATEN_GREATER)},
    {.name = "abs", .apply = filter_abs},
    {.name = "ceil", .apply = filter_ceil},
    {.name = "floor", .apply = filter_floor},
    {.name = "round", .apply = filter_round, .parameters = {"places"}},
};

const platen_builtin_table platen_liquid_math_filters = {rows, PLATEN_COUNT(rows)};
