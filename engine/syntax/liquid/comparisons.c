/* Liquid's truth and operators. Only nil and false are false. */
#include "syntax/common/values.h"
#include "syntax/liquid/rules.h"

static bool is_numeric(platen_value value)
{
    return value.type >= PLATEN_INTEGER && value.type <= PLATEN_BIG_INTEGER;
}

/* ---- Truth ---- */

bool platen_liquid_is_empty(platen_value value)
{
    return (value.type == PLATEN_STRING || platen_liquid_is_list(value) ||
            value.type == PLATEN_MAP) &&
           platen_weight(&value) == 0;
}

static bool test_true(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(platen_liquid_is_true(input));
    return true;
}

static bool test_not_nil(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(!platen_liquid_is_nil(input));
    return true;
}

static bool test_not_empty(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(!platen_liquid_is_empty(input));
    return true;
}

static bool test_not_blank(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(input.type == PLATEN_STRING
                              ? platen_strip_space(platen_bytes(input), PLATEN_LEFT).length > 0
                              : platen_liquid_is_true(input) && !platen_liquid_is_empty(input));
    return true;
}

/* ---- Equality ---- */

static bool containers_equal(platen_runtime *runtime, platen_value left, platen_value right,
                             bool *out)
{
    size_t count = platen_weight(&left);
    bool ok = true;
    *out = count == platen_weight(&right);
    for (size_t i = 0; ok && *out && i < count; i++) {
        if (left.type != PLATEN_MAP) {
            ok = platen_liquid_equal(runtime, left.as.list->items[i], right.as.list->items[i], out);
            continue;
        }
        platen_member member = left.as.map->members[i];
        platen_value other = platen_missing();
        ok = platen_map_get(runtime, right.as.map, member.key, &other) &&
             platen_liquid_equal(runtime, member.value, other, out);
        *out = *out && !platen_is_missing(other);
    }
    return ok;
}

static bool compare_strings(platen_runtime *runtime, platen_value left, platen_value right,
                            int *out)
{
    platen_text first = platen_bytes(left);
    platen_text second = platen_bytes(right);
    bool are_plain = !platen_liquid_is_escaped(left) && !platen_liquid_is_escaped(right);
    if (!are_plain && !platen_text_equal(first, second) &&
        (!platen_liquid_plain_text(runtime, left, &first) ||
         !platen_liquid_plain_text(runtime, right, &second))) {
        return false;
    }
    *out = platen_text_compare(first, second);
    return true;
}

bool platen_liquid_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out)
{
    *out = false;
    if (!platen_charge(runtime, 1 + (size_t)left.length)) {
        return false;
    }
    if (left.type == PLATEN_STRING && right.type == PLATEN_STRING) {
        int order = 1;
        bool compared = compare_strings(runtime, left, right, &order);
        *out = order == 0;
        return compared;
    }
    if (platen_liquid_is_nil(left) || platen_liquid_is_nil(right)) {
        *out = platen_liquid_is_nil(left) && platen_liquid_is_nil(right);
        return true;
    }
    if ((platen_liquid_is_list(left) && platen_liquid_is_list(right)) ||
        (left.type == PLATEN_MAP && right.type == PLATEN_MAP)) {
        if (!platen_enter(runtime)) {
            return false;
        }
        bool compared = containers_equal(runtime, left, right, out);
        platen_leave(runtime);
        return compared;
    }
    if (left.type == PLATEN_RANGE && right.type == PLATEN_RANGE) {
        *out = left.as.range->start == right.as.range->start &&
               left.as.range->stop == right.as.range->stop;
        return true;
    }
    bool are_alike = left.type == right.type || (is_numeric(left) && is_numeric(right));
    return !are_alike || platen_compare(runtime, PLATEN_EQUAL, left, right, out);
}

static bool test_equal(platen_call *call, platen_value left, platen_value *out)
{
    bool equal = false;
    bool compared = platen_liquid_equal(call->runtime, left, call->arguments[0], &equal);
    *out = platen_boolean(equal);
    return compared;
}

static bool keep_true(platen_call *call, platen_value tests, platen_value *out)
{
    platen_list *kept = platen_list_new(call->runtime, tests.as.list->count);
    for (size_t i = 0; kept && i < tests.as.list->count; i++) {
        if (platen_liquid_is_true(tests.as.list->items[i])) {
            kept->items[kept->count++] = tests.as.list->items[i];
        }
    }
    *out = platen_list_value(kept);
    return kept != NULL;
}

/* ---- Order ---- */

/* Only numbers and strings have an order, and mixing those two is an error. */
static bool test_order(platen_call *call, platen_value left, platen_value *out)
{
    platen_operator op = *(const platen_operator *)call->builtin->data;
    platen_value right = call->arguments[0];
    bool holds = false;
    if (left.type == PLATEN_STRING && right.type == PLATEN_STRING) {
        int order = 0;
        if (!compare_strings(call->runtime, left, right, &order)) {
            return false;
        }
        left = platen_integer(order);
        right = platen_integer(0);
    }
    if ((is_numeric(left) && right.type == PLATEN_STRING) ||
        (is_numeric(right) && left.type == PLATEN_STRING)) {
        return platen_fail(call->runtime,
                           "'%s' cannot compare a string with a number; '| plus: 0' in an "
                           "'assign' makes a number of the string",
                           call->builtin->name);
    }
    bool compared = !is_numeric(left) || !is_numeric(right) ||
                    platen_compare(call->runtime, op, left, right, &holds);
    *out = platen_boolean(holds);
    return compared;
}

/* ---- contains ---- */

static bool contains(platen_runtime *runtime, platen_value whole, platen_value part, bool *out)
{
    if (whole.type == PLATEN_STRING) {
        platen_text needle;
        platen_liquid_match match = {0};
        bool sought = platen_liquid_plain_text(runtime, part, &needle) &&
                      platen_liquid_find(runtime, whole, needle, 0, &match);
        *out = match.start != PLATEN_NOT_FOUND;
        return sought;
    }
    if (whole.type == PLATEN_MAP) {
        bool sought = platen_liquid_hash_value(runtime, whole.as.map, part, &part);
        *out = !platen_is_missing(part);
        return sought;
    }
    if (whole.type == PLATEN_RANGE && is_numeric(part)) {
        platen_value last = platen_integer(platen_liquid_range_end(whole.as.range));
        return platen_compare(runtime, PLATEN_LESS_EQUAL, platen_integer(whole.as.range->start),
                              part, out) &&
               (!*out || platen_compare(runtime, PLATEN_LESS_EQUAL, part, last, out));
    }
    for (size_t i = 0; platen_liquid_is_list(whole) && !*out && i < whole.as.list->count; i++) {
        if (!platen_liquid_equal(runtime, whole.as.list->items[i], part, out)) {
            return false;
        }
    }
    return true;
}

/* Nothing contains nil or false. */
static bool test_contains(platen_call *call, platen_value whole, platen_value *out)
{
    platen_value part = call->arguments[0];
    bool holds = false;
    bool sought = !platen_liquid_is_true(part) || contains(call->runtime, whole, part, &holds);
    *out = platen_boolean(holds);
    return sought;
}

#define OPERATOR(spelling, function)                                                               \
    .name = (spelling), .apply = (function), .parameters = {"right"}, .shape = PLATEN_SHAPE_LENIENT
#define ORDER(spelling, op)                                                                        \
    OPERATOR(spelling, test_order), .data = &(const platen_operator)                               \
    {                                                                                              \
        op                                                                                         \
    }

static const platen_builtin operators[] = {
    {ORDER("<", PLATEN_LESS)},
    {ORDER("<=", PLATEN_LESS_EQUAL)},
    {ORDER(">", PLATEN_GREATER)},
    {ORDER(">=", PLATEN_GREATER_EQUAL)},
    {OPERATOR("contains", test_contains)},
};

const platen_builtin *platen_liquid_operator(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(operators); i++) {
        if (platen_text_is(name, operators[i].name)) {
            return &operators[i];
        }
    }
    return NULL;
}

const platen_builtin platen_liquid_equals = {OPERATOR("==", test_equal)};
const platen_builtin platen_liquid_matches = {.name = "when", .apply = keep_true};
const platen_builtin platen_liquid_truth = {.name = "if",
                                            .apply = test_true,
                                            .shape = PLATEN_SHAPE_GUARD,
                                            .passes = PLATEN_TYPE_BIT(PLATEN_BOOLEAN)};
const platen_builtin platen_liquid_is_not_nil = {
    .name = "not_nil", .apply = test_not_nil, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_liquid_is_not_empty = {
    .name = "not_empty", .apply = test_not_empty, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_liquid_is_not_blank = {
    .name = "not_blank", .apply = test_not_blank, .shape = PLATEN_SHAPE_GUARD};
