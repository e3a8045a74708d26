/* The helpers that hosted senders document, and those that most projects register. */
#include <math.h>

#include "syntax/handlebars/rules.h"
#include "syntax/javascript/values.h"
#include "value/operators.h"

/* ---- Comparisons ---- */

typedef struct comparison {
    platen_operator op;
    bool coerces; /* text that spells a number counts as one, as it does at SendGrid */
} comparison;

static bool test_equality(platen_call *call, platen_value left, platen_value *out)
{
    const comparison *rule = call->builtin->data;
    bool equal = platen_js_strictly_equal(left, call->arguments[0]);
    if (!equal && rule->coerces && !platen_js_is_nullish(left) &&
        !platen_js_is_nullish(call->arguments[0])) {
        /* By their text, since == would take "" for 0 and not "true" for true. */
        platen_value right = call->arguments[0];
        bool has_number = left.type != PLATEN_STRING || right.type != PLATEN_STRING;
        if (!platen_js_to_string(call->runtime, left, &left) ||
            !platen_js_to_string(call->runtime, right, &right)) {
            return false;
        }
        equal = platen_js_strictly_equal(left, right) ||
                (has_number && left.length > 0 && right.length > 0 &&
                 platen_js_to_number(left) == platen_js_to_number(right));
    }
    *out = platen_boolean(equal == (rule->op == PLATEN_EQUAL));
    return true;
}

static bool test_order(platen_call *call, platen_value left, platen_value *out)
{
    const comparison *rule = call->builtin->data;
    double order = NAN;
    if (rule->coerces) {
        order = platen_js_to_number(left) - platen_js_to_number(call->arguments[0]);
    }
    if (isnan(order) && !platen_js_order(call->runtime, left, call->arguments[0], &order)) {
        return false;
    }
    *out = platen_boolean(rule->op == PLATEN_LESS         ? order < 0
                          : rule->op == PLATEN_LESS_EQUAL ? order <= 0
                          : rule->op == PLATEN_GREATER    ? order > 0
                                                          : order >= 0);
    return true;
}

/* ---- Logic ---- */

/* The first value whose truth is `wanted`, or else the last. */
static platen_value first_that_is(bool wanted, const platen_call *call, platen_value value)
{
    for (size_t i = 0; i < call->count && platen_js_has_content(value) != wanted; i++) {
        value = call->arguments[i];
    }
    return value;
}

static bool all_of(platen_call *call, platen_value first, platen_value *out)
{
    *out = first_that_is(false, call, first);
    return true;
}

static bool any_of(platen_call *call, platen_value first, platen_value *out)
{
    *out = first_that_is(true, call, first);
    return true;
}

static bool negate(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_boolean(!platen_js_has_content(value));
    return true;
}

/* ---- Values ---- */

/* SendGrid writes {{insert name "default=Customer"}}. */
static bool insert(platen_call *call, platen_value value, platen_value *out)
{
    const platen_text prefix = PLATEN_TEXT("default=");
    bool is_empty =
        platen_js_is_nullish(value) || (value.type == PLATEN_STRING && value.length == 0);
    *out = is_empty && call->count > 0 ? call->arguments[0] : value;
    if (is_empty && out->type == PLATEN_STRING &&
        platen_text_starts_with(platen_bytes(*out), prefix)) {
        *out = platen_string_with(platen_text_from(platen_bytes(*out), prefix.length),
                                  out->flags & PLATEN_TRUSTED);
    }
    return true;
}

static bool length(platen_call *call, platen_value value, platen_value *out)
{
    *out = platen_integer(value.type == PLATEN_MAP ? value.as.map->count : 0);
    return (value.type != PLATEN_STRING && !platen_js_is_array(value)) ||
           platen_js_property(call->runtime, value, PLATEN_TEXT("length"), out);
}

/* The service's log is not the template's to write to. */
static bool log_nothing(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    (void)value;
    *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    return true;
}

static bool look_up(platen_call *call, platen_value owner, platen_value *out)
{
    platen_value key;
    *out = owner;
    if (!platen_js_is_truthy(owner)) {
        return true;
    }
    if (!platen_js_to_string(call->runtime, call->arguments[0], &key) ||
        !platen_js_property(call->runtime, owner, platen_bytes(key), out)) {
        return false;
    }
    *out = platen_is_missing(*out) ? platen_undefined(platen_bytes(call->arguments[1])) : *out;
    return true;
}

const platen_builtin platen_hbs_lookup = {.name = "lookup",
                                          .apply = look_up,
                                          .parameters = {"key", "spelling"},
                                          .shape = PLATEN_SHAPE_LENIENT};

/* ---- The table ---- */

#define COMPARISON(word, function, operator, is_coercing)                                          \
    {                                                                                              \
        .name = (word), .apply = (function), .parameters = {"other"}, .required = 1,               \
        .shape = PLATEN_SHAPE_LENIENT, .data = &(const comparison)                                 \
        {                                                                                          \
            (operator), (is_coercing)                                                              \
        }                                                                                          \
    }

static const platen_builtin helpers[] = {
    COMPARISON("eq", test_equality, PLATEN_EQUAL, false),
    COMPARISON("ne", test_equality, PLATEN_NOT_EQUAL, false),
    COMPARISON("lt", test_order, PLATEN_LESS, false),
    COMPARISON("lte", test_order, PLATEN_LESS_EQUAL, false),
    COMPARISON("gt", test_order, PLATEN_GREATER, false),
    COMPARISON("gte", test_order, PLATEN_GREATER_EQUAL, false),
    COMPARISON("equal", test_equality, PLATEN_EQUAL, true),
    COMPARISON("equals", test_equality, PLATEN_EQUAL, true),
    COMPARISON("notEquals", test_equality, PLATEN_NOT_EQUAL, true),
    COMPARISON("lessThan", test_order, PLATEN_LESS, true),
    COMPARISON("greaterThan", test_order, PLATEN_GREATER, true),
    {.name = "and", .apply = all_of, .variadic = true, .shape = PLATEN_SHAPE_EITHER},
    {.name = "or", .apply = any_of, .variadic = true, .shape = PLATEN_SHAPE_EITHER},
    {.name = "not", .apply = negate, .shape = PLATEN_SHAPE_LENIENT},
    {.name = "insert", .apply = insert, .parameters = {"default"}, .shape = PLATEN_SHAPE_EITHER},
    {.name = "length", .apply = length, .shape = PLATEN_SHAPE_LENIENT},
    {.name = "log", .apply = log_nothing, .variadic = true, .shape = PLATEN_SHAPE_LENIENT},
    {.name = "formatDate",
     .apply = platen_hbs_format_date,
     .parameters = {"format", "timezoneOffset"},
     .required = 1},
};

const platen_builtin *platen_hbs_find_helper(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(helpers); i++) {
        if (platen_text_is(name, helpers[i].name)) {
            return &helpers[i];
        }
    }
    return NULL;
}

bool platen_hbs_is_condition(const platen_builtin *helper)
{
    return helper->apply == test_equality || helper->apply == test_order ||
           helper->apply == all_of || helper->apply == any_of || helper->apply == negate;
}

void platen_hbs_offer_helpers(platen_suggestion *suggestion)
{
    for (size_t i = 0; i < PLATEN_COUNT(helpers); i++) {
        platen_suggestion_offer(suggestion, platen_text_of(helpers[i].name));
    }
}
