/* Teruel's rules for looking up, printing, truth and operators. */
#include <math.h>

#include "core/number.h"
#include "syntax/common/values.h"
#include "syntax/teruel/rules.h"
#include "value/access.h"
#include "value/key.h"
#include "value/list.h"
#include "value/null.h"

enum { SMALLEST_FIXED_EXPONENT = -5, LARGEST_FIXED_EXPONENT = 15 };

/* ---- Lookups ---- */

/* A variable that is absent from the context may find a global function of its name. */
static bool check_present(platen_runtime *runtime, platen_value value)
{
    if (value.type == PLATEN_BUILTIN) {
        value = platen_undefined(platen_text_of(value.as.builtin->name));
    }
    return value.type != PLATEN_UNDEFINED || platen_fail_undefined(runtime, value);
}

static bool require_present(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return check_present(call->runtime, input);
}

/* Jinja2's constructs bring indexes, loops, namespaces and modules with them. */
static bool find_other_member(platen_runtime *runtime, platen_value owner, platen_text key,
                              platen_value *out)
{
    int64_t index;
    if (owner.type == PLATEN_OBJECT || owner.type == PLATEN_NAMESPACE) {
        return platen_find_attribute(runtime, owner, key, out);
    }
    if (platen_is_array(owner) && platen_parse_integer(key, &index)) {
        return platen_find_item(runtime, owner, platen_integer(index), out);
    }
    *out = platen_missing();
    return check_present(runtime, owner);
}

static bool get_member(platen_call *call, platen_value input, platen_value *out)
{
    platen_text key = platen_bytes(call->arguments[0]);
    if (input.type == PLATEN_MAP) {
        const platen_value *found = platen_map_find(input.as.map, key);
        *out = found ? *found : platen_missing();
    } else if (!find_other_member(call->runtime, input, key, out)) {
        return false;
    }
    if (platen_is_missing(*out)) {
        *out = platen_undefined(platen_bytes(call->arguments[1]));
    }
    return true;
}

static bool require_array(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return platen_is_array(input) || input.type == PLATEN_RANGE ||
           (check_present(call->runtime, input) &&
            platen_fail_type(call->runtime, "'for'", "an array", input));
}

static bool require_number(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return platen_teruel_is_number(input) ||
           (check_present(call->runtime, input) &&
            platen_fail_type(call->runtime, "'<', '>' or a sign", "a number", input));
}

/* ---- Printing ---- */

static bool print_unlike_python(platen_runtime *runtime, double real, platen_value *out)
{
    platen_decimal decimal = platen_decimal_shortest(real);
    bool is_fixed =
        decimal.exponent >= SMALLEST_FIXED_EXPONENT && decimal.exponent <= LARGEST_FIXED_EXPONENT;
    char digits[2 * PLATEN_NUMBER_SIZE];
    size_t length = is_fixed ? platen_decimal_print_fixed(&decimal, digits)
                             : platen_decimal_print_mantissa(&decimal, digits);
    platen_buffer text = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&text, "%s%.*s%s", real < 0 ? "-" : "", (int)length, digits,
                             memchr(digits, '.', length) ? "" : ".0");
    if (!is_fixed) {
        platen_buffer_add_format(&text, "e%d", decimal.exponent);
    }
    return platen_finish_string(runtime, &text, PLATEN_TRUSTED, out);
}

static bool prints_like_python(double real)
{
    return (fabs(real) >= 1e-4 && fabs(real) < 1e16) || real == 0 || !isfinite(real);
}

static bool prints_nothing(platen_value value)
{
    return value.type == PLATEN_NONE || (platen_is_array(value) && value.as.list->count == 0) ||
           (value.type == PLATEN_MAP && value.as.map->count == 0) ||
           (value.type == PLATEN_UNDEFINED && (value.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT));
}

/* What Jinja2 prints the same way is left for PRINT. */
static bool make_printable(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    switch (input.type) {
    case PLATEN_STRING:
    case PLATEN_INTEGER:
    case PLATEN_BIG_INTEGER:
        return true;
    case PLATEN_REAL:
        return prints_like_python(input.as.real) ||
               print_unlike_python(call->runtime, input.as.real, out);
    case PLATEN_BOOLEAN:
        *out =
            platen_string_with(platen_text_of(input.as.integer ? "true" : "false"), PLATEN_TRUSTED);
        return true;
    default:
        *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
        if (input.type == PLATEN_NONE) {
            return platen_warn_blank_null(call->runtime, input);
        }
        return prints_nothing(input) ||
               (check_present(call->runtime, input) &&
                platen_fail(call->runtime, "a %s cannot be printed; use 'for' or a filter",
                            platen_value_type_name(input)));
    }
}

/* ---- Truth ---- */

static bool is_boolean(platen_value value, bool wanted)
{
    return value.type == PLATEN_BOOLEAN && (value.as.integer != 0) == wanted;
}

static bool test_condition(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_boolean(is_boolean(input, true) || (input.type == PLATEN_STRING &&
                                                      platen_text_is(platen_bytes(input), "true")));
    return check_present(call->runtime, input);
}

static bool test_true(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_boolean(is_boolean(input, true));
    return check_present(call->runtime, input);
}

static bool test_false(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_boolean(is_boolean(input, false));
    return check_present(call->runtime, input);
}

static bool test_not_false(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_boolean(!is_boolean(input, false));
    return check_present(call->runtime, input);
}

/* ---- Equality ---- */

static bool arrays_equal(platen_runtime *runtime, const platen_list *left, const platen_list *right,
                         bool *out)
{
    *out = left->count == right->count;
    for (size_t i = 0; *out && i < left->count; i++) {
        if (!platen_teruel_equal(runtime, left->items[i], right->items[i], out)) {
            return false;
        }
    }
    return true;
}

static bool objects_equal(platen_runtime *runtime, const platen_map *left, const platen_map *right,
                          bool *out)
{
    *out = left->count == right->count;
    for (size_t i = 0; *out && i < left->count; i++) {
        platen_value other;
        if (!platen_map_get(runtime, right, left->members[i].key, &other) ||
            !platen_teruel_equal(runtime, left->members[i].value, other, out)) {
            return false;
        }
    }
    return true;
}

/* Python's, except that a boolean is no number, at any depth. */
bool platen_teruel_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out)
{
    if (!platen_charge(runtime, 1)) {
        return false;
    }
    if (left.type != right.type &&
        !(platen_teruel_is_number(left) && platen_teruel_is_number(right))) {
        *out = false;
        return true;
    }
    if (!platen_is_array(left) && left.type != PLATEN_MAP) {
        return platen_compare(runtime, PLATEN_EQUAL, left, right, out);
    }
    if (!platen_enter(runtime)) {
        return false;
    }
    bool compared = left.type == PLATEN_MAP
                        ? objects_equal(runtime, left.as.map, right.as.map, out)
                        : arrays_equal(runtime, left.as.list, right.as.list, out);
    platen_leave(runtime);
    return compared;
}

static uint64_t hash_pair(uint64_t first, uint64_t second)
{
    uint64_t pair[] = {first, second};
    return platen_text_hash((platen_text){(const char *)pair, sizeof pair});
}

/* A sum, so that the order of an object's members does not count. */
static bool hash_container(platen_runtime *runtime, platen_value container, uint64_t *out)
{
    bool is_object = container.type == PLATEN_MAP;
    size_t count = is_object ? container.as.map->count : container.as.list->count;
    *out = container.type;
    for (size_t i = 0; i < count; i++) {
        uint64_t hash;
        if (!platen_teruel_hash(runtime,
                                is_object ? container.as.map->members[i].value
                                          : container.as.list->items[i],
                                &hash)) {
            return false;
        }
        *out += hash_pair(is_object ? platen_key_hash(container.as.map->members[i].key) : i, hash);
    }
    return true;
}

bool platen_teruel_hash(platen_runtime *runtime, platen_value value, uint64_t *out)
{
    if (value.type == PLATEN_BIG_INTEGER) {
        double real = 0;
        platen_parse_real(platen_bytes(value), &real);
        *out = platen_key_hash(platen_real(real));
    } else if (!platen_is_array(value) && value.type != PLATEN_MAP) {
        *out = platen_key_hash(value) + (value.type == PLATEN_BOOLEAN);
    } else {
        if (!platen_enter(runtime)) {
            return false;
        }
        bool hashed = hash_container(runtime, value, out);
        platen_leave(runtime);
        return hashed && platen_charge(runtime, 1);
    }
    return platen_charge(runtime, (size_t)value.length + 1);
}

/* ---- Operators ---- */

static platen_operator operator_of(const platen_call *call)
{
    return *(const platen_operator *)call->builtin->data;
}

static bool apply_equality(platen_call *call, platen_value left, platen_value *out)
{
    bool equal = false;
    bool compared = check_present(call->runtime, left) &&
                    check_present(call->runtime, call->arguments[0]) &&
                    platen_teruel_equal(call->runtime, left, call->arguments[0], &equal);
    *out = platen_boolean(equal == (operator_of(call) == PLATEN_EQUAL));
    return compared;
}

static bool check_operand(platen_call *call, platen_value operand)
{
    bool needs_integer = operator_of(call) == PLATEN_MODULO;
    if (platen_teruel_is_number(operand) && !(needs_integer && operand.type == PLATEN_REAL)) {
        return true;
    }
    return check_present(call->runtime, operand) &&
           platen_fail_type(call->runtime, call->builtin->name,
                            needs_integer ? "integers" : "numbers", operand);
}

static bool divides_exactly(platen_value left, platen_value right)
{
    return left.type == PLATEN_INTEGER && right.type == PLATEN_INTEGER && right.as.integer != 0 &&
           (right.as.integer == -1 || left.as.integer % right.as.integer == 0);
}

static bool apply_arithmetic(platen_call *call, platen_value left, platen_value *out)
{
    platen_value right = call->arguments[0];
    platen_operator op = operator_of(call);
    if (op == PLATEN_DIVIDE && divides_exactly(left, right)) {
        op = PLATEN_FLOOR_DIVIDE;
    }
    return check_operand(call, left) && check_operand(call, right) &&
           platen_binary(call->runtime, op, left, right, out);
}

#define OPERATOR(op, spelling, function)                                                           \
    [op] = {.name = (spelling),                                                                    \
            .apply = (function),                                                                   \
            .parameters = {"right"},                                                               \
            .data = &(const platen_operator){op}}

static const platen_builtin operators[PLATEN_NOT_IN + 1] = {
    OPERATOR(PLATEN_ADD, "'+'", apply_arithmetic),
    OPERATOR(PLATEN_SUBTRACT, "'-'", apply_arithmetic),
    OPERATOR(PLATEN_MULTIPLY, "'*'", apply_arithmetic),
    OPERATOR(PLATEN_DIVIDE, "'/'", apply_arithmetic),
    OPERATOR(PLATEN_MODULO, "'%'", apply_arithmetic),
    OPERATOR(PLATEN_EQUAL, "'=='", apply_equality),
    OPERATOR(PLATEN_NOT_EQUAL, "'!='", apply_equality),
};

const platen_builtin *platen_teruel_operator(platen_operator op)
{
    return operators[op].name ? &operators[op] : NULL;
}

const platen_builtin platen_teruel_present = {.name = "present",
                                              .apply = require_present,
                                              .shape = PLATEN_SHAPE_SAME,
                                              .passes = PLATEN_PRESENT_VALUES};
const platen_builtin platen_teruel_member = {.name = "member",
                                             .apply = get_member,
                                             .parameters = {"key", "path"},
                                             .shape = PLATEN_SHAPE_MEMBER,
                                             .reads_member = true};
const platen_builtin platen_teruel_printable = {.name = "printable",
                                                .apply = make_printable,
                                                .shape = PLATEN_SHAPE_SAME,
                                                .passes = PLATEN_STRINGS_AND_INTEGERS};
const platen_builtin platen_teruel_array = {
    .name = "array", .apply = require_array, .shape = PLATEN_SHAPE_SAME};
const platen_builtin platen_teruel_number = {
    .name = "number", .apply = require_number, .shape = PLATEN_SHAPE_SAME};
const platen_builtin platen_teruel_condition = {
    .name = "if", .apply = test_condition, .passes = PLATEN_TYPE_BIT(PLATEN_BOOLEAN)};
const platen_builtin platen_teruel_is_true = {.name = "and", .apply = test_true};
const platen_builtin platen_teruel_is_false = {.name = "not", .apply = test_false};
const platen_builtin platen_teruel_is_not_false = {.name = "or", .apply = test_not_false};
