/* templatelite at run time: paths, missing values, comparisons and bitwise operators. */
#include "syntax/templatelite/rules.h"

#include "syntax/common/values.h"
#include "value/access.h"
#include "value/list.h"
#include "value/print.h"
#include "value/warning.h"

/* A missing value in a directive is the empty string with these bytes. */
static const char absent[] = "";

/* A name that is not in the context may find one of Jinja2's global functions. */
static bool is_missing(platen_value value)
{
    return value.type == PLATEN_UNDEFINED || value.type == PLATEN_BUILTIN;
}

static platen_value as_undefined(platen_value missing)
{
    return missing.type == PLATEN_BUILTIN
               ? platen_undefined(platen_text_of(missing.as.builtin->name))
               : missing;
}

/* ---- Steps of a path ---- */

/* If the step found nothing, names the first thing along the path that is missing. */
static bool finish_step(platen_value spelling, platen_value input, platen_value *out)
{
    if (platen_is_missing(*out)) {
        *out = is_missing(input) ? as_undefined(input) : platen_undefined(platen_bytes(spelling));
    }
    return true;
}

static const platen_builtin *find_method(const platen_call *call, platen_value owner)
{
    const platen_map *methods = &call->runtime->registry->methods[owner.type];
    return platen_registry_find(methods, platen_bytes(call->arguments[0]));
}

static bool get_part(platen_call *call, platen_value input, platen_value *out)
{
    platen_text name = platen_bytes(call->arguments[0]);
    *out = platen_missing();
    if (input.type == PLATEN_MAP) {
        const platen_value *found = platen_map_find(input.as.map, name);
        if (found) {
            *out = *found;
        }
    } else if ((input.type == PLATEN_STRING || platen_is_array(input)) &&
               platen_text_is(name, "__len__")) {
        return platen_apply_length(call, input, out);
    } else if (input.type == PLATEN_STRING) {
        const platen_builtin *method = find_method(call, input);
        if (method) {
            return platen_apply(method, &(platen_call){.runtime = call->runtime}, input, out);
        }
    }
    return finish_step(call->arguments[1], input, out);
}

static bool get_item(platen_call *call, platen_value input, platen_value *out)
{
    return platen_find_item(call->runtime, input, call->arguments[0], out) &&
           finish_step(call->arguments[1], input, out);
}

static bool get_slice(platen_call *call, platen_value input, platen_value *out)
{
    const platen_value *bounds = call->arguments;
    bool fits = (input.type == PLATEN_STRING || platen_is_array(input)) &&
                !(platen_is_whole(bounds[2]) && bounds[2].as.integer == 0);
    for (size_t i = 0; i < 3; i++) {
        fits &= bounds[i].type == PLATEN_NONE || platen_is_whole(bounds[i]);
    }
    *out = platen_missing();
    return fits ? platen_get_slice(call->runtime, input, bounds[0], bounds[1], bounds[2], out)
                : finish_step(bounds[3], input, out);
}

static bool give_input(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = input;
    return true;
}

/* A method that is not there gives a missing value when it is called. */
static bool get_method(platen_call *call, platen_value input, platen_value *out)
{
    static const platen_builtin no_method = {
        .name = "method", .apply = give_input, .variadic = true};
    bool has_methods =
        input.type == PLATEN_STRING || input.type == PLATEN_MAP || platen_is_array(input);
    const platen_builtin *method = has_methods ? find_method(call, input) : NULL;
    if (method) {
        return platen_bind_method(call->runtime, method, input, out);
    }
    platen_value missing = platen_missing();
    return finish_step(call->arguments[1], input, &missing) &&
           platen_bind_method(call->runtime, &no_method, missing, out);
}

/* ---- Ends of a path ---- */

static bool or_fail(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return !is_missing(input) || platen_fail_undefined(call->runtime, as_undefined(input));
}

static bool or_empty(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = is_missing(input) ? platen_string((platen_text){absent, 0}) : input;
    return true;
}

static bool or_stand_in(platen_call *call, platen_value input, platen_value *out)
{
    if (!is_missing(input)) {
        *out = input;
        return true;
    }
    *out = call->arguments[0];
    return platen_warn_undefined(call->runtime, as_undefined(input));
}

static bool test_missing(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_boolean(is_missing(input));
    return true;
}

/* ---- Comparisons ---- */

static bool is_absent(platen_value value)
{
    return value.type == PLATEN_STRING && value.length == 0 && value.as.bytes == absent;
}

static bool is_absent_and_none(platen_value left, platen_value right)
{
    return (is_absent(left) && right.type == PLATEN_NONE) ||
           (is_absent(right) && left.type == PLATEN_NONE);
}

static bool test_equal(platen_call *call, platen_value left, platen_value *out)
{
    bool equal = is_absent_and_none(left, call->arguments[0]);
    bool compared =
        equal || platen_compare(call->runtime, PLATEN_EQUAL, left, call->arguments[0], &equal);
    *out = platen_boolean(equal);
    return compared;
}

static bool test_identical(platen_call *call, platen_value left, platen_value *out)
{
    platen_value right = call->arguments[0];
    *out = platen_boolean(is_absent_and_none(left, right) || platen_identical(left, right));
    return true;
}

static bool hold(platen_call *call, platen_value input, platen_value *out)
{
    platen_list *cell = call->arguments[0].as.list;
    *out = input;
    if (!platen_list_unshare(call->runtime, cell)) {
        return false;
    }
    cell->count = 0;
    return platen_list_append(call->runtime, cell, input);
}

static bool get_held(platen_call *call, platen_value cell, platen_value *out)
{
    (void)call;
    *out = cell.as.list->items[0];
    return true;
}

/* ---- Bitwise operators ---- */

static bool check_whole(platen_call *call, platen_value operand)
{
    return platen_is_whole(operand) || platen_fail_type(call->runtime, call->builtin->name,
                                                        "integers of up to 64 bits", operand);
}

/* As in Python, two booleans give a boolean. */
static bool combine_bits(platen_call *call, platen_value left, platen_value *out)
{
    platen_value right = call->arguments[0];
    if (!check_whole(call, left) || !check_whole(call, right)) {
        return false;
    }
    int64_t a = left.as.integer;
    int64_t b = right.as.integer;
    *out = platen_integer(call->builtin == &platen_tlite_bit_or    ? a | b
                          : call->builtin == &platen_tlite_bit_and ? a & b
                                                                   : a ^ b);
    out->type = left.type == right.type ? left.type : PLATEN_INTEGER;
    return true;
}

static bool shift(platen_call *call, platen_value left, platen_value *out)
{
    platen_value right = call->arguments[0];
    if (!check_whole(call, left) || !check_whole(call, right)) {
        return false;
    }
    if (right.as.integer < 0) {
        return platen_fail(call->runtime, "%s cannot shift by a negative count",
                           call->builtin->name);
    }
    int64_t bits = left.as.integer;
    int count = right.as.integer < 63 ? (int)right.as.integer : 63;
    if (call->builtin == &platen_tlite_shift_right) {
        *out = platen_integer(bits >> count);
        return true;
    }
    *out = platen_integer((int64_t)((uint64_t)bits << count));
    return (out->as.integer >> count == bits && (bits == 0 || right.as.integer == count)) ||
           platen_fail(call->runtime, "the result of '<<' does not fit in 64 bits");
}

static bool invert(platen_call *call, platen_value input, platen_value *out)
{
    *out = platen_integer(~input.as.integer);
    return check_whole(call, input);
}

/* The front end passes the right arguments, so `variadic` spares the checks. */
#define HELPER(text, function, form)                                                               \
    {                                                                                              \
        .name = (text), .apply = (function), .variadic = true, .shape = PLATEN_SHAPE_##form        \
    }

const platen_builtin platen_tlite_part = {.name = "part",
                                          .apply = get_part,
                                          .variadic = true,
                                          .shape = PLATEN_SHAPE_PART,
                                          .reads_member = true};
const platen_builtin platen_tlite_key = HELPER("key", get_item, MEMBER);
const platen_builtin platen_tlite_item = HELPER("item", get_item, ELEMENT);
const platen_builtin platen_tlite_slice = HELPER("slice", get_slice, SUBSET);
const platen_builtin platen_tlite_method = HELPER("method", get_method, METHOD);
const platen_builtin platen_tlite_is_missing = HELPER("is_missing", test_missing, OPAQUE);
const platen_builtin platen_tlite_printed = HELPER("printed", platen_apply_string, OPAQUE);
const platen_builtin platen_tlite_len = HELPER("len", platen_apply_length, OPAQUE);
const platen_builtin platen_tlite_equal = HELPER("'=='", test_equal, OPAQUE);
const platen_builtin platen_tlite_identical = HELPER("'is'", test_identical, GUARD);
const platen_builtin platen_tlite_hold = HELPER("hold", hold, SAME);
const platen_builtin platen_tlite_held = HELPER("held", get_held, OPAQUE);
const platen_builtin platen_tlite_bit_or = HELPER("'|'", combine_bits, OPAQUE);
const platen_builtin platen_tlite_bit_xor = HELPER("'^'", combine_bits, OPAQUE);
const platen_builtin platen_tlite_bit_and = HELPER("'&'", combine_bits, OPAQUE);
const platen_builtin platen_tlite_shift_left = HELPER("'<<'", shift, OPAQUE);
const platen_builtin platen_tlite_shift_right = HELPER("'>>'", shift, OPAQUE);
const platen_builtin platen_tlite_invert = HELPER("'~'", invert, OPAQUE);

#define ENDING(function)                                                                           \
    {                                                                                              \
        .name = #function, .apply = (function), .variadic = true, .shape = PLATEN_SHAPE_SAME,      \
        .passes = PLATEN_PRESENT_VALUES                                                            \
    }

const platen_builtin platen_tlite_or_fail = ENDING(or_fail);
const platen_builtin platen_tlite_or_empty = ENDING(or_empty);
const platen_builtin platen_tlite_or_stand_in = ENDING(or_stand_in);
