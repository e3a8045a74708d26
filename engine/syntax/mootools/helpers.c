/* MooTools at run time: paths, truth and JavaScript's way of printing. */
#include "syntax/mootools/helpers.h"

#include <math.h>

#include "core/escape.h"
#include "core/number.h"
#include "core/utf8.h"
#include "syntax/common/values.h"
#include "value/access.h"
#include "value/list.h"
#include "value/null.h"
#include "value/operators.h"
#include "value/print.h"
#include "value/warning.h"

/* JavaScript writes numbers without an exponent between these powers of ten. */
enum { SMALLEST_FIXED_EXPONENT = -6, LARGEST_FIXED_EXPONENT = 20 };

/* Any sequence from a filter or from an including template counts as an array. */
static bool is_array(platen_value value)
{
    return platen_is_array(value) || value.type == PLATEN_VIEW || value.type == PLATEN_RANGE;
}

static bool is_object(platen_value value)
{
    return value.type == PLATEN_MAP || value.type == PLATEN_NAMESPACE;
}

static bool is_nothing(platen_value value)
{
    return value.type == PLATEN_UNDEFINED || value.type == PLATEN_NONE;
}

static int64_t length_of(platen_value sequence)
{
    if (sequence.type == PLATEN_STRING) {
        return (int64_t)platen_utf8_count(platen_bytes(sequence));
    }
    return sequence.type == PLATEN_RANGE ? sequence.as.range->count : sequence.as.list->count;
}

static platen_value element_of(platen_value sequence, int64_t index)
{
    if (sequence.type == PLATEN_STRING) {
        platen_text text = platen_bytes(sequence);
        text = platen_text_from(text, platen_utf8_offset(text, (size_t)index));
        return platen_string(platen_text_slice(text, 0, platen_utf8_offset(text, 1)));
    }
    return sequence.type == PLATEN_RANGE ? platen_integer(platen_range_at(sequence.as.range, index))
                                         : sequence.as.list->items[index];
}

static platen_value part_of_sequence(platen_value sequence, platen_text part)
{
    if (platen_text_is(part, "length")) {
        return platen_integer(length_of(sequence));
    }
    int64_t index;
    bool is_index = part.length > 0 && platen_is_digit(part.bytes[0]) &&
                    platen_parse_integer(part, &index) && index < length_of(sequence);
    return is_index ? element_of(sequence, index) : platen_missing();
}

static bool follow(platen_call *call, platen_value value, platen_value *out)
{
    platen_text path = platen_bytes(call->arguments[0]);
    while (path.bytes && !platen_is_missing(value)) {
        platen_text part = platen_path_next(&path);
        if (is_object(value)) {
            const platen_value *member = platen_map_find(value.as.map, part);
            value = member ? *member : platen_missing();
        } else if (value.type == PLATEN_STRING) {
            if (!platen_charge(call->runtime, value.length)) {
                return false;
            }
            value = part_of_sequence(value, part);
        } else {
            value = is_array(value) ? part_of_sequence(value, part) : platen_missing();
        }
    }
    *out = platen_is_missing(value) ? platen_undefined(platen_bytes(call->arguments[0])) : value;
    return true;
}

static bool items(platen_call *call, platen_value value, platen_value *out)
{
    if (is_object(value)) {
        return platen_map_view(call->runtime, value.as.map, PLATEN_VIEW_VALUES, out);
    }
    /* A loop over anything else must not run, and an empty string needs no allocation. */
    *out = is_array(value) ? value : platen_string(PLATEN_TEXT(""));
    return true;
}

static bool is_truthy(platen_call *call, platen_value value, platen_value *out)
{
    bool truth = is_object(value);
    if (!truth && !is_nothing(value) && !platen_truth(call->runtime, value, &truth)) {
        return false;
    }
    *out = platen_boolean(truth);
    return true;
}

static bool is_present(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_boolean(value.type != PLATEN_UNDEFINED);
    return true;
}

static bool is_defined(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_boolean(!is_nothing(value));
    return true;
}

static bool is_container(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_boolean(is_object(value) || is_array(value));
    return true;
}

static bool real_text(platen_runtime *runtime, double real, platen_value *out)
{
    if (!isfinite(real)) {
        const char *word = isnan(real) ? "NaN" : real < 0 ? "-Infinity" : "Infinity";
        *out = platen_string_with(platen_text_of(word), PLATEN_TRUSTED);
        return true;
    }
    char printed[2 * PLATEN_NUMBER_SIZE];
    size_t length = 0;
    if (real < 0) {
        printed[length++] = '-';
    }
    platen_decimal decimal = platen_decimal_shortest(real);
    if (decimal.exponent >= SMALLEST_FIXED_EXPONENT && decimal.exponent <= LARGEST_FIXED_EXPONENT) {
        length += platen_decimal_print_fixed(&decimal, printed + length);
    } else {
        length += platen_decimal_print_mantissa(&decimal, printed + length);
        printed[length++] = 'e';
        if (decimal.exponent > 0) {
            printed[length++] = '+';
        }
        length += platen_print_integer(decimal.exponent, printed + length);
    }
    return platen_copy_string(runtime, (platen_text){printed, length}, PLATEN_TRUSTED, out);
}

static bool javascript_string(platen_runtime *runtime, platen_value value, platen_value *out);

static bool add_elements(platen_runtime *runtime, platen_buffer *joined, platen_value array)
{
    int64_t count = length_of(array);
    for (int64_t i = 0; i < count && !joined->failed; i++) {
        platen_value text;
        if (!javascript_string(runtime, element_of(array, i), &text) ||
            !platen_charge(runtime, text.length + 1)) {
            return false;
        }
        if (i > 0) {
            platen_buffer_add_byte(joined, ',');
        }
        platen_buffer_add(joined, platen_bytes(text));
    }
    return true;
}

static bool array_text(platen_runtime *runtime, platen_value array, platen_value *out)
{
    if (!platen_enter(runtime)) {
        return false;
    }
    platen_buffer joined = platen_buffer_in(runtime->arena);
    bool ok = add_elements(runtime, &joined, array);
    platen_leave(runtime);
    return ok && platen_finish_string(runtime, &joined, 0, out);
}

static bool word_text(const char *word, platen_value *out)
{
    *out = platen_string_with(platen_text_of(word), PLATEN_TRUSTED);
    return true;
}

/* JavaScript's String(), but with nothing for null. */
static bool javascript_string(platen_runtime *runtime, platen_value value, platen_value *out)
{
    switch (value.type) {
    case PLATEN_UNDEFINED:
        return platen_warn_undefined(runtime, value) && word_text("", out);
    case PLATEN_NONE:
        return platen_warn_blank_null(runtime, value) && word_text("", out);
    case PLATEN_BOOLEAN:
        return word_text(value.as.integer ? "true" : "false", out);
    case PLATEN_REAL:
    case PLATEN_BIG_INTEGER:
        return real_text(runtime, platen_without_big_integer(value).as.real, out);
    default:
        if (is_object(value)) {
            return word_text("[object Object]", out);
        }
        return is_array(value) ? array_text(runtime, value, out)
                               : platen_to_string(runtime, value, out);
    }
}

static bool print(platen_call *call, platen_value value, platen_value *out)
{
    if (platen_prints_alike(value)) {
        *out = value;
        return true;
    }
    return javascript_string(call->runtime, value, out);
}

static bool print_raw(platen_call *call, platen_value value, platen_value *out)
{
    if (!javascript_string(call->runtime, value, out)) {
        return false;
    }
    out->flags |= PLATEN_MARKUP | PLATEN_TRUSTED;
    return true;
}

static const char *entity_of(char c)
{
    switch (c) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    default:
        return "&apos;";
    }
}

static bool print_escaped(platen_call *call, platen_value value, platen_value *out)
{
    if (!javascript_string(call->runtime, value, &value)) {
        return false;
    }
    unsigned flags = PLATEN_MARKUP | (value.flags & PLATEN_TRUSTED);
    platen_text rest = platen_bytes(value);
    size_t clean = platen_escape_clean_length(rest);
    if (clean == rest.length) {
        *out = platen_string_with(rest, flags);
        return true;
    }
    platen_buffer escaped = platen_buffer_in(call->runtime->arena);
    for (; clean < rest.length; clean = platen_escape_clean_length(rest)) {
        platen_buffer_add(&escaped, platen_text_slice(rest, 0, clean));
        platen_buffer_add_string(&escaped, entity_of(rest.bytes[clean]));
        rest = platen_text_from(rest, clean + 1);
    }
    platen_buffer_add(&escaped, rest);
    return platen_finish_string(call->runtime, &escaped, flags, out);
}

static bool other_section(platen_call *call, platen_value context, platen_value *out)
{
    const platen_builtin *callback = call->runtime->registry->unknown_tag;
    platen_value result = call->arguments[2];
    return (!callback || platen_apply(callback, call, context, &result)) &&
           print_raw(call, result.type == PLATEN_UNDEFINED ? platen_none() : result, out);
}

const platen_builtin platen_moo_follow = {
    .name = "follow", .apply = follow, .variadic = true, .shape = PLATEN_SHAPE_PATH};
const platen_builtin platen_moo_key = {.name = "key",
                                       .apply = follow,
                                       .variadic = true,
                                       .shape = PLATEN_SHAPE_PATH,
                                       .reads_member = true};
const platen_builtin platen_moo_items = {
    .name = "items", .apply = items, .shape = PLATEN_SHAPE_ELEMENTS};
const platen_builtin platen_moo_is_truthy = {.name = "is_truthy",
                                             .apply = is_truthy,
                                             .shape = PLATEN_SHAPE_GUARD,
                                             .passes = PLATEN_TYPE_BIT(PLATEN_BOOLEAN)};
const platen_builtin platen_moo_is_present = {
    .name = "is_present", .apply = is_present, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_moo_is_defined = {
    .name = "is_defined", .apply = is_defined, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_moo_is_container = {
    .name = "is_container", .apply = is_container, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_moo_print = {.name = "print",
                                         .apply = print,
                                         .passes = PLATEN_STRINGS_AND_INTEGERS,
                                         .passes_usual_reals = true};
const platen_builtin platen_moo_print_raw = {.name = "raw", .apply = print_raw};
const platen_builtin platen_moo_print_escaped = {.name = "escape", .apply = print_escaped};
const platen_builtin platen_moo_other_section = {
    .name = "other_section", .apply = other_section, .variadic = true};
