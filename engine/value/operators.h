/* Python's operators, with Jinja2's rules for undefined values and Markup. */
#ifndef PLATEN_VALUE_OPERATORS_H
#define PLATEN_VALUE_OPERATORS_H

#include "value/runtime.h"

typedef enum platen_operator {
    PLATEN_ADD,
    PLATEN_SUBTRACT,
    PLATEN_MULTIPLY,
    PLATEN_DIVIDE,
    PLATEN_FLOOR_DIVIDE,
    PLATEN_MODULO,
    PLATEN_POWER,

    PLATEN_NEGATE,
    PLATEN_PLUS,
    PLATEN_NOT,

    PLATEN_EQUAL,
    PLATEN_NOT_EQUAL,
    PLATEN_LESS,
    PLATEN_LESS_EQUAL,
    PLATEN_GREATER,
    PLATEN_GREATER_EQUAL,
    PLATEN_IN,
    PLATEN_NOT_IN
} platen_operator;

/* As Jinja spells it. */
const char *platen_operator_symbol(platen_operator op);

/* PLATEN_ADD to PLATEN_POWER. Integer overflow is an error. */
bool platen_binary(platen_runtime *runtime, platen_operator op, platen_value left,
                   platen_value right, platen_value *out);
/* PLATEN_NEGATE to PLATEN_NOT. */
bool platen_unary(platen_runtime *runtime, platen_operator op, platen_value operand,
                  platen_value *out);
/* PLATEN_EQUAL to PLATEN_NOT_IN. */
bool platen_compare(platen_runtime *runtime, platen_operator op, platen_value left,
                    platen_value right, bool *out);

bool platen_truth(platen_runtime *runtime, platen_value value, bool *out);
/* Python's `is`. */
bool platen_identical(platen_value left, platen_value right);

/* Jinja2's `~`: prints and joins `parts`, which it overwrites. With `escaping`,
 * one part that is Markup has the others escaped and makes the result Markup. */
bool platen_concat(platen_runtime *runtime, platen_value *parts, size_t count, bool escaping,
                   platen_value *out);

#endif
