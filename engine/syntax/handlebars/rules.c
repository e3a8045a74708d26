/* The rows behind `../`, partials' arguments and indentation, and deferred errors. */
#include "syntax/handlebars/rules.h"

#include "core/number.h"
#include "syntax/javascript/values.h"
#include "value/print.h"
#include "value/string_builder.h"
#include "value/warning.h"

static bool truth_with_zero(platen_call *call, platen_value value, platen_value *out)
{
    bool is_number = value.type == PLATEN_INTEGER || value.type == PLATEN_REAL;
    *out = platen_boolean(platen_js_has_content(value) ||
                          (is_number && platen_js_is_truthy(call->arguments[0])));
    return true;
}

const platen_builtin platen_hbs_truth_with_zero = {.name = "truth",
                                                   .apply = truth_with_zero,
                                                   .parameters = {"includeZero"},
                                                   .shape = PLATEN_SHAPE_GUARD};

/* A block whose context equals the one around it, as in {{#with this}}, is no level. */
static bool outer_context(platen_call *call, platen_value likely, platen_value *out)
{
    (void)likely;
    int64_t levels = call->arguments[0].as.integer;
    size_t at = 1;
    for (; at + 1 < call->count; at++) {
        const platen_value *inner = &call->arguments[at];
        const platen_value *outer = inner + 1;
        bool are_maps = inner->type == PLATEN_MAP && outer->type == PLATEN_MAP;
        bool is_same = are_maps && inner->as.map == outer->as.map;
        if (!are_maps && !platen_js_loosely_equal(call->runtime, *inner, *outer, &is_same)) {
            return false;
        }
        if (levels == 0 && !is_same) {
            break;
        }
        levels -= !is_same;
    }
    *out = levels == 0 ? call->arguments[at] : platen_undefined(PLATEN_TEXT(".."));
    return true;
}

const platen_builtin platen_hbs_outer_context = {
    .name = "..", .apply = outer_context, .variadic = true, .shape = PLATEN_SHAPE_SAME};

/* ---- Partials ---- */

/* The elements of an array or string become members under their indexes. */
static platen_map *copy_as_object(platen_runtime *runtime, platen_value value, size_t extra)
{
    if (value.type == PLATEN_MAP) {
        return platen_map_copy(runtime, value.as.map);
    }
    platen_map *map = platen_map_new(runtime, extra);
    bool has_elements = platen_js_is_array(value) || value.type == PLATEN_STRING;
    for (int64_t i = 0; map && has_elements; i++) {
        char digits[PLATEN_NUMBER_SIZE];
        platen_text index = {digits, platen_print_integer(i, digits)};
        platen_value key;
        platen_value element;
        if (!platen_js_property(runtime, value, index, &element)) {
            return NULL;
        }
        has_elements = !platen_is_missing(element);
        if (has_elements && !(platen_copy_string(runtime, index, 0, &key) &&
                              platen_map_set(runtime, map, key, element))) {
            return NULL;
        }
    }
    return map;
}

static bool overlay(platen_call *call, platen_value below, platen_value *out)
{
    const platen_map *above = call->arguments[0].as.map;
    platen_map *both = copy_as_object(call->runtime, below, above->count);
    for (size_t i = 0; both && i < above->count; i++) {
        if (!platen_map_set(call->runtime, both, above->members[i].key, above->members[i].value)) {
            return false;
        }
    }
    *out = platen_map_value(both);
    return both != NULL;
}

const platen_builtin platen_hbs_overlay = {
    .name = "overlay", .apply = overlay, .parameters = {"members"}, .shape = PLATEN_SHAPE_OVERLAY};

static bool find_inline(platen_call *call, platen_value inlines, platen_value *out)
{
    const platen_value *macro =
        inlines.type == PLATEN_MAP
            ? platen_map_find(inlines.as.map, platen_bytes(call->arguments[0]))
            : NULL;
    *out = macro ? *macro : platen_none();
    return true;
}

const platen_builtin platen_hbs_find_inline = {.name = "inline",
                                               .apply = find_inline,
                                               .parameters = {"name"},
                                               .shape = PLATEN_SHAPE_MEMBER,
                                               .passes = PLATEN_TYPE_BIT(PLATEN_NONE)};

static bool indent(platen_call *call, platen_value captured, platen_value *out)
{
    platen_text text = platen_bytes(captured);
    platen_string_editor editor = platen_begin_edit(call->runtime, captured);
    for (size_t start = 0; start < text.length && !editor.result.text.failed;) {
        platen_edit(&editor, start, start, call->arguments[0]);
        size_t end = platen_text_find(text, PLATEN_TEXT("\n"), start);
        start = end == PLATEN_NOT_FOUND ? text.length : end + 1;
    }
    return platen_end_edit(&editor, out);
}

const platen_builtin platen_hbs_indent = {
    .name = "indent", .apply = indent, .parameters = {"indent"}, .data_flow = PLATEN_KEEPS_SPANS};

/* ---- Helpers ---- */

static bool without_null(platen_call *call, platen_value value, platen_value *out)
{
    *out = value.type == PLATEN_NONE ? platen_undefined(platen_bytes(call->arguments[0])) : value;
    return true;
}

const platen_builtin platen_hbs_filter_input = {.name = "input",
                                                .apply = without_null,
                                                .parameters = {"spelling"},
                                                .shape = PLATEN_SHAPE_SAME,
                                                .passes = ~PLATEN_TYPE_BIT(PLATEN_NONE)};

static bool read_macro_result(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = value;
    if (value.type != PLATEN_STRING) {
        return true;
    }
    platen_text text = platen_text_trim(platen_bytes(value));
    platen_value number = platen_integer(0);
    if (!platen_parse_integer(text, &number.as.integer)) {
        number.type = platen_parse_real(text, &number.as.real) ? PLATEN_REAL : PLATEN_MISSING;
    }
    /* "007" and "1.50" stay text, since a number would not print so. */
    char room[PLATEN_NUMBER_SIZE];
    if (!platen_is_missing(number) && platen_text_equal(platen_print_scalar(number, room), text)) {
        *out = number;
    } else if (platen_text_is(text, "True") || platen_text_is(text, "true")) {
        *out = platen_boolean(true);
    } else if (platen_text_is(text, "False") || platen_text_is(text, "false")) {
        *out = platen_boolean(false);
    } else if (text.length == 0) {
        *out = platen_string_with(text, PLATEN_TRUSTED);
    }
    return true;
}

const platen_builtin platen_hbs_macro_result = {
    .name = "result", .apply = read_macro_result, .data_flow = PLATEN_KEEPS_SPANS};

static bool fail(platen_call *call, platen_value message, platen_value *out)
{
    (void)out;
    return platen_fail(call->runtime, "%.*s", (int)message.length, message.as.bytes);
}

const platen_builtin platen_hbs_fault = {
    .name = "fault", .apply = fail, .shape = PLATEN_SHAPE_FAULT};
const platen_builtin platen_hbs_failure = {.name = "failure", .apply = fail};

static bool warn_of_helper(platen_call *call, platen_value message, platen_value *out)
{
    *out = platen_undefined(platen_bytes(message));
    out->flags = PLATEN_UNDEFINED_EXPLAINED;
    bool may_go_on = platen_warn_undefined(call->runtime, *out);
    out->flags |= PLATEN_UNDEFINED_ALWAYS_LENIENT;
    return may_go_on;
}

const platen_builtin platen_hbs_missing_helper = {
    .name = "fault", .apply = warn_of_helper, .shape = PLATEN_SHAPE_FAULT};
