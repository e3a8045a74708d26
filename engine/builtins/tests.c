/* What may follow `is`. */
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/access.h"
#include "value/operators.h"
#include "value/print.h"

static bool answer(bool truth, platen_value *out)
{
    *out = platen_boolean(truth);
    return true;
}

#define TYPE(name) (1U << PLATEN_##name)

/* The row's data is a set of types. */
static bool test_type(platen_call *call, platen_value input, platen_value *out)
{
    const unsigned *types = call->builtin->data;
    return answer(*types >> input.type & 1, out);
}

static bool test_true(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    return answer(input.type == PLATEN_BOOLEAN && input.as.integer, out);
}

static bool test_false(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    return answer(input.type == PLATEN_BOOLEAN && !input.as.integer, out);
}

/* Whatever has both a length and items, as an undefined value does unless it is strict. */
static bool test_sequence(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type == PLATEN_UNDEFINED) {
        return answer(call->runtime->undefined != PLATEN_UNDEFINED_STRICT ||
                          (input.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT),
                      out);
    }
    unsigned types = TYPE(STRING) | TYPE(LIST) | TYPE(TUPLE) | TYPE(RANGE) | TYPE(MAP);
    return answer(types >> input.type & 1, out);
}

static bool test_iterable(platen_call *call, platen_value input, platen_value *out)
{
    /* In Python an object with a length, such as `loop`, can be iterated over too. */
    bool has_length = input.type == PLATEN_OBJECT && input.as.object->class->length;
    return platen_check_strict(call->runtime, input) &&
           answer(has_length || platen_is_iterable(input), out);
}

static bool test_callable(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    return answer(input.type == PLATEN_UNDEFINED || platen_is_callable(input), out);
}

static bool test_escaped(platen_call *call, platen_value input, platen_value *out)
{
    return answer(platen_is_html(call->runtime, input), out);
}

PLATEN_INLINE bool leaves_remainder(platen_runtime *runtime, platen_value dividend,
                                    platen_value divisor, int64_t wanted, platen_value *out)
{
    if (dividend.type == PLATEN_INTEGER && divisor.type == PLATEN_INTEGER &&
        dividend.as.integer >= 0 && divisor.as.integer > 0) {
        return answer(dividend.as.integer % divisor.as.integer == wanted, out);
    }
    platen_value remainder;
    return platen_binary(runtime, PLATEN_MODULO, dividend, divisor, &remainder) &&
           answer(platen_is_number(remainder) && platen_number_as_real(remainder) == (double)wanted,
                  out);
}

static bool test_odd(platen_call *call, platen_value input, platen_value *out)
{
    return leaves_remainder(call->runtime, input, platen_integer(2), 1, out);
}

static bool test_even(platen_call *call, platen_value input, platen_value *out)
{
    return leaves_remainder(call->runtime, input, platen_integer(2), 0, out);
}

static bool test_divisibleby(platen_call *call, platen_value input, platen_value *out)
{
    return leaves_remainder(call->runtime, input, call->arguments[0], 0, out);
}

/* Whether some letter has the case `wanted` and none has another. */
static bool has_only_case(platen_runtime *runtime, platen_value input, bool (*wanted)(uint32_t),
                          bool (*opposite)(uint32_t), platen_value *out)
{
    platen_value string;
    if (!platen_to_string(runtime, input, &string)) {
        return false;
    }
    bool found = false;
    for (size_t at = 0; at < string.length;) {
        uint32_t c = platen_utf8_next(platen_bytes(string), &at);
        if (opposite(c) || platen_unicode_is_title(c)) {
            return answer(false, out);
        }
        found = found || wanted(c);
    }
    return answer(found, out);
}

static bool test_lower(platen_call *call, platen_value input, platen_value *out)
{
    return has_only_case(call->runtime, input, platen_unicode_is_lower, platen_unicode_is_upper,
                         out);
}

static bool test_upper(platen_call *call, platen_value input, platen_value *out)
{
    return has_only_case(call->runtime, input, platen_unicode_is_upper, platen_unicode_is_lower,
                         out);
}

static bool is_registered(platen_runtime *runtime, const platen_map *names, platen_value name,
                          platen_value *out)
{
    platen_value found;
    return platen_map_get(runtime, names, name, &found) && answer(!platen_is_missing(found), out);
}

static bool test_filter(platen_call *call, platen_value input, platen_value *out)
{
    return is_registered(call->runtime, &call->runtime->registry->filters, input, out);
}

static bool test_test(platen_call *call, platen_value input, platen_value *out)
{
    return is_registered(call->runtime, &call->runtime->registry->tests, input, out);
}

static bool test_sameas(platen_call *call, platen_value input, platen_value *out)
{
    return answer(platen_identical(input, call->arguments[0]), out);
}

/* The row's data is an operator. */
static bool test_comparison(platen_call *call, platen_value input, platen_value *out)
{
    const platen_operator *op = call->builtin->data;
    bool holds;
    return platen_compare(call->runtime, *op, input, call->arguments[0], &holds) &&
           answer(holds, out);
}

#define TYPE_TEST(spelling, types)                                                                 \
    {                                                                                              \
        .name = (spelling), .apply = test_type, .data = &(const unsigned)                          \
        {                                                                                          \
            types                                                                                  \
        }                                                                                          \
    }

#define PRESENCE_TEST(spelling, types)                                                             \
    {                                                                                              \
        .name = (spelling), .apply = test_type, .shape = PLATEN_SHAPE_GUARD,                       \
        .data = &(const unsigned)                                                                  \
        {                                                                                          \
            types                                                                                  \
        }                                                                                          \
    }

#define COMPARISON(spelling, parameter, op)                                                        \
    {                                                                                              \
        .name = (spelling), .apply = test_comparison, .parameters = {parameter}, .required = 1,    \
        .data = &(const platen_operator)                                                           \
        {                                                                                          \
            op                                                                                     \
        }                                                                                          \
    }

static const platen_builtin rows[] = {
    PRESENCE_TEST("defined", ~TYPE(UNDEFINED)),
    PRESENCE_TEST("undefined", TYPE(UNDEFINED)),
    TYPE_TEST("none", TYPE(NONE)),
    TYPE_TEST("boolean", TYPE(BOOLEAN)),
    TYPE_TEST("integer", TYPE(INTEGER) | TYPE(BIG_INTEGER)),
    TYPE_TEST("float", TYPE(REAL)),
    TYPE_TEST("number", TYPE(BOOLEAN) | TYPE(INTEGER) | TYPE(BIG_INTEGER) | TYPE(REAL)),
    TYPE_TEST("string", TYPE(STRING)),
    TYPE_TEST("mapping", TYPE(MAP)),
    {.name = "true", .apply = test_true},
    {.name = "false", .apply = test_false},
    {.name = "sequence", .apply = test_sequence},
    {.name = "iterable", .apply = test_iterable},
    {.name = "callable", .apply = test_callable},
    {.name = "escaped", .apply = test_escaped},
    {.name = "odd", .apply = test_odd},
    {.name = "even", .apply = test_even},
    {.name = "divisibleby", .apply = test_divisibleby, .parameters = {"num"}, .required = 1},
    {.name = "lower", .apply = test_lower},
    {.name = "upper", .apply = test_upper},
    {.name = "filter", .apply = test_filter},
    {.name = "test", .apply = test_test},
    {.name = "sameas", .apply = test_sameas, .parameters = {"other"}, .required = 1},
    COMPARISON("in", "seq", PLATEN_IN),
    COMPARISON("==", "other", PLATEN_EQUAL),
    COMPARISON("eq", "other", PLATEN_EQUAL),
    COMPARISON("equalto", "other", PLATEN_EQUAL),
    COMPARISON("!=", "other", PLATEN_NOT_EQUAL),
    COMPARISON("ne", "other", PLATEN_NOT_EQUAL),
    COMPARISON("<", "other", PLATEN_LESS),
    COMPARISON("lt", "other", PLATEN_LESS),
    COMPARISON("lessthan", "other", PLATEN_LESS),
    COMPARISON("<=", "other", PLATEN_LESS_EQUAL),
    COMPARISON("le", "other", PLATEN_LESS_EQUAL),
    COMPARISON(">", "other", PLATEN_GREATER),
    COMPARISON("gt", "other", PLATEN_GREATER),
    COMPARISON("greaterthan", "other", PLATEN_GREATER),
    COMPARISON(">=", "other", PLATEN_GREATER_EQUAL),
    COMPARISON("ge", "other", PLATEN_GREATER_EQUAL),
};

const platen_builtin_table platen_tests = {rows, PLATEN_COUNT(rows)};
