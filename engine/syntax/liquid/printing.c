/* Values as Ruby writes them, and what an output does about nil and missing values. */
#include <math.h>

#include "core/unicode.h"
#include "core/utf8.h"
#include "syntax/common/values.h"
#include "syntax/liquid/rules.h"
#include "value/null.h"
#include "value/print.h"
#include "value/warning.h"

/* ---- Ruby's text for a value ---- */

enum { SMALLEST_FIXED_EXPONENT = -4, LARGEST_FIXED_EXPONENT = 14 };

void platen_liquid_add_real(platen_buffer *out, double real)
{
    if (!isfinite(real)) {
        platen_buffer_add_string(out, isnan(real) ? "NaN" : real < 0 ? "-Infinity" : "Infinity");
        return;
    }
    platen_decimal decimal = platen_decimal_shortest(real);
    bool is_fixed =
        decimal.exponent >= SMALLEST_FIXED_EXPONENT &&
        (decimal.exponent <= LARGEST_FIXED_EXPONENT || decimal.count > decimal.exponent + 1);
    char digits[2 * PLATEN_NUMBER_SIZE];
    size_t length = is_fixed ? platen_decimal_print_fixed(&decimal, digits)
                             : platen_decimal_print_mantissa(&decimal, digits);
    platen_buffer_add_format(out, "%s%.*s%s", signbit(real) ? "-" : "", (int)length, digits,
                             memchr(digits, '.', length) ? "" : ".0");
    if (!is_fixed) {
        platen_buffer_add_format(out, "e%+03d", decimal.exponent);
    }
}

static void add_quoted(platen_buffer *out, platen_text text)
{
    static const char escaped[] = "\"\\\a\b\t\n\v\f\r\033";
    static const char letters[] = "\"\\abtnvfre";
    platen_buffer_add_byte(out, '"');
    for (size_t at = 0; at < text.length;) {
        uint32_t c = platen_utf8_next(text, &at);
        const char *short_form = c > 0 && c < 0x80 ? strchr(escaped, (int)c) : NULL;
        if (short_form) {
            platen_buffer_add_format(out, "\\%c", letters[short_form - escaped]);
        } else if (c < ' ' || (c >= 0x7F && c < 0xA0) || platen_unicode_is_line_break(c)) {
            platen_buffer_add_format(out, "\\u%04X", (unsigned)c);
        } else if (c == '#' && at < text.length && text.bytes[at] &&
                   strchr("{$@", text.bytes[at])) {
            platen_buffer_add_string(out, "\\#");
        } else {
            platen_buffer_add_code_point(out, c);
        }
    }
    platen_buffer_add_byte(out, '"');
}

static bool add_container(platen_runtime *runtime, platen_buffer *out, platen_value container)
{
    bool is_hash = container.type == PLATEN_MAP;
    size_t count = is_hash ? container.as.map->count : container.as.list->count;
    bool ok = true;
    platen_buffer_add_byte(out, is_hash ? '{' : '[');
    for (size_t i = 0; ok && i < count; i++) {
        platen_buffer_add_string(out, i > 0 ? ", " : "");
        if (is_hash) {
            ok = platen_liquid_add_inspected(runtime, out, container.as.map->members[i].key);
            platen_buffer_add_string(out, "=>");
        }
        ok = ok && platen_liquid_add_inspected(runtime, out,
                                               is_hash ? container.as.map->members[i].value
                                                       : container.as.list->items[i]);
    }
    platen_buffer_add_byte(out, is_hash ? '}' : ']');
    return ok;
}

bool platen_liquid_add_inspected(platen_runtime *runtime, platen_buffer *out, platen_value value)
{
    if (platen_liquid_is_list(value) || value.type == PLATEN_MAP) {
        if (!platen_charge(runtime, 1) || !platen_enter(runtime)) {
            return false;
        }
        bool added = add_container(runtime, out, value);
        platen_leave(runtime);
        return added;
    }
    platen_text text = PLATEN_TEXT("nil");
    if (!platen_liquid_is_nil(value) && !platen_liquid_plain_text(runtime, value, &text)) {
        return false;
    }
    (value.type == PLATEN_STRING ? add_quoted : platen_buffer_add)(out, text);
    return platen_charge(runtime, 1 + text.length);
}

bool platen_liquid_to_string(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (value.type == PLATEN_STRING) {
        /* A literal is markup only while its file escapes, and a text part may include that file.
         */
        *out = platen_is_trusted(value) && !runtime->autoescape
                   ? platen_string_with(platen_bytes(value), PLATEN_TRUSTED)
                   : value;
        return true;
    }
    if (platen_liquid_is_nil(value) || value.type == PLATEN_BOOLEAN) {
        const char *word = value.type != PLATEN_BOOLEAN ? "" : value.as.integer ? "true" : "false";
        *out = platen_string_with(platen_text_of(word), PLATEN_TRUSTED);
        return true;
    }
    platen_buffer text = platen_buffer_in(runtime->arena);
    if (value.type == PLATEN_REAL) {
        platen_liquid_add_real(&text, value.as.real);
    } else if (value.type == PLATEN_RANGE) {
        platen_buffer_add_format(&text, "%lld..%lld", (long long)value.as.range->start,
                                 (long long)platen_liquid_range_end(value.as.range));
    } else if (platen_liquid_is_list(value) || value.type == PLATEN_MAP) {
        return platen_liquid_add_inspected(runtime, &text, value) &&
               platen_finish_string(runtime, &text, 0, out);
    } else {
        return platen_to_string(runtime, value, out);
    }
    return platen_finish_string(runtime, &text, PLATEN_TRUSTED, out);
}

/* ---- Outputs ---- */

static platen_value as_undefined(platen_value absent)
{
    return absent.type == PLATEN_BUILTIN ? platen_undefined(platen_text_of(absent.as.builtin->name))
                                         : absent;
}

bool platen_liquid_check_strict(platen_runtime *runtime, platen_value value)
{
    return platen_check_strict(runtime, as_undefined(value));
}

static bool check_present(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return input.type == PLATEN_NONE || !platen_liquid_is_nil(input) ||
           platen_warn_undefined(call->runtime, as_undefined(input));
}

static bool check_printed(platen_call *call, platen_value input, platen_value *out)
{
    platen_text path = platen_bytes(call->arguments[0]);
    return check_present(call, input, out) &&
           (input.type != PLATEN_NONE || path.length == 0 ||
            platen_warn_null(call->runtime, platen_null_named(input, path)));
}

static bool name_nil(platen_call *call, platen_value input, platen_value *out)
{
    platen_text path = platen_bytes(call->arguments[0]);
    *out = input.type == PLATEN_NONE ? platen_null_named(input, path) : input;
    return true;
}

bool platen_liquid_printed(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (!platen_liquid_is_list(value)) {
        return platen_liquid_to_string(runtime, value, out);
    }
    const platen_list *items = platen_liquid_flatten(runtime, value);
    platen_liquid_joiner joiner = {.runtime = runtime};
    for (size_t i = 0; items && i < items->count; i++) {
        items = platen_liquid_join_value(&joiner, items->items[i]) ? items : NULL;
    }
    return items && platen_liquid_finish_join(&joiner, out);
}

static bool make_printable(platen_call *call, platen_value input, platen_value *out)
{
    /* PRINT writes integers, and reals of a modest size, as Ruby does. */
    *out = input;
    return input.type == PLATEN_INTEGER ||
           (input.type == PLATEN_REAL && fabs(input.as.real) >= 1e-4 &&
            fabs(input.as.real) < 1e15) ||
           (check_printed(call, input, out) && platen_liquid_printed(call->runtime, input, out) &&
            platen_keep_json_form(call->runtime, input, out));
}

/* ---- Mistakes ---- */

static bool fail(platen_call *call, platen_value message, platen_value *out)
{
    (void)out;
    return platen_fail(call->runtime, "%.*s", (int)message.length, message.as.bytes);
}

static bool warn_of_unknown_filter(platen_call *call, platen_value message, platen_value *out)
{
    *out = message;
    return call->runtime->undefined == PLATEN_UNDEFINED_STRICT
               ? fail(call, message, out)
               : platen_warn(call->runtime, PLATEN_WARNING_UNKNOWN_FILTER, "%.*s",
                             (int)message.length, message.as.bytes);
}

static bool pass(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = input;
    return true;
}

const platen_builtin platen_liquid_printable = {.name = "printable",
                                                .apply = make_printable,
                                                .parameters = {"path"},
                                                .shape = PLATEN_SHAPE_SAME,
                                                .passes = PLATEN_STRINGS_AND_INTEGERS,
                                                .passes_usual_reals = true};
const platen_builtin platen_liquid_to_print = {.name = "to_print",
                                               .apply = check_printed,
                                               .parameters = {"path"},
                                               .shape = PLATEN_SHAPE_SAME,
                                               .passes = PLATEN_PRESENT_VALUES &
                                                         ~PLATEN_TYPE_BIT(PLATEN_NONE)};
const platen_builtin platen_liquid_to_assign = {.name = "to_assign",
                                                .apply = check_present,
                                                .parameters = {"path"},
                                                .shape = PLATEN_SHAPE_SAME,
                                                .passes = PLATEN_PRESENT_VALUES};
const platen_builtin platen_liquid_name_nil = {.name = "name_nil",
                                               .apply = name_nil,
                                               .parameters = {"path"},
                                               .shape = PLATEN_SHAPE_SAME,
                                               .passes = ~PLATEN_TYPE_BIT(PLATEN_NONE)};
const platen_builtin platen_liquid_fault = {
    .name = "fault", .apply = fail, .shape = PLATEN_SHAPE_FAULT};
const platen_builtin platen_liquid_unknown_filter = {
    .name = "unknown_filter", .apply = warn_of_unknown_filter, .shape = PLATEN_SHAPE_FAULT};
const platen_builtin platen_liquid_unchanged = {
    .name = "unchanged", .apply = pass, .parameters = {"warning"}, .shape = PLATEN_SHAPE_SAME};
