/* TemplatePro at run time: lookups, truth and printing. */
#include "syntax/templatepro/helpers.h"

#include "core/utf8.h"
#include "syntax/common/values.h"
#include "value/json/json.h"
#include "value/list.h"
#include "value/null.h"
#include "value/operators.h"
#include "value/warning.h"

/* Beyond the flags that value.h gives an undefined value. */
enum { ABSENT_MEMBER = 0x80 };

enum { FIRST_NAMED_CHARACTER = 0xA0 };

static const char *const latin1_names[0x100 - FIRST_NAMED_CHARACTER] = {
    "nbsp",   "iexcl",  "cent",   "pound",  "curren", "yen",    "brvbar", "sect",   "uml",
    "copy",   "ordf",   "laquo",  "not",    "shy",    "reg",    "macr",   "deg",    "plusmn",
    "sup2",   "sup3",   "acute",  "micro",  "para",   "middot", "cedil",  "sup1",   "ordm",
    "raquo",  "frac14", "frac12", "frac34", "iquest", "Agrave", "Aacute", "Acirc",  "Atilde",
    "Auml",   "Aring",  "AElig",  "Ccedil", "Egrave", "Eacute", "Ecirc",  "Euml",   "Igrave",
    "Iacute", "Icirc",  "Iuml",   "ETH",    "Ntilde", "Ograve", "Oacute", "Ocirc",  "Otilde",
    "Ouml",   "times",  "Oslash", "Ugrave", "Uacute", "Ucirc",  "Uuml",   "Yacute", "THORN",
    "szlig",  "agrave", "aacute", "acirc",  "atilde", "auml",   "aring",  "aelig",  "ccedil",
    "egrave", "eacute", "ecirc",  "euml",   "igrave", "iacute", "icirc",  "iuml",   "eth",
    "ntilde", "ograve", "oacute", "ocirc",  "otilde", "ouml",   "divide", "oslash", "ugrave",
    "uacute", "ucirc",  "uuml",   "yacute", "thorn",  "yuml",
};

static bool is_absent_member(platen_value value)
{
    return value.type == PLATEN_UNDEFINED && (value.flags & ABSENT_MEMBER);
}

platen_value platen_tpro_data(platen_value value)
{
    if (value.type != PLATEN_UNDEFINED) {
        return value;
    }
    return is_absent_member(value) ? platen_string(PLATEN_TEXT("")) : platen_none();
}

/* ---- Paths ---- */

/* `*value` becomes its member, or missing. */
static inline bool step(platen_runtime *runtime, platen_value *value, platen_text name)
{
    const platen_value *member = NULL;
    bool is_object = value->type == PLATEN_MAP || value->type == PLATEN_NAMESPACE;
    if (is_object && !platen_find_any_case(runtime, value->as.map, name, &member)) {
        return false;
    }
    *value = member ? *member : platen_missing();
    return true;
}

static bool follow(platen_runtime *runtime, platen_value value, platen_text path,
                   platen_text spelling, platen_value *out)
{
    while (path.bytes) {
        if (value.type <= PLATEN_NONE) {
            *out = platen_undefined(spelling);
            return true;
        }
        if (!step(runtime, &value, platen_path_next(&path))) {
            return false;
        }
        if (platen_is_missing(value)) {
            *out = platen_undefined(spelling);
            out->flags = ABSENT_MEMBER;
            return true;
        }
    }
    *out = value;
    return true;
}

static bool look_up(platen_call *call, platen_value value, platen_value *out)
{
    platen_text spelling = platen_bytes(call->arguments[0]);
    platen_text path = spelling;
    platen_text first = platen_path_next(&path);
    if (!step(call->runtime, &value, first)) {
        return false;
    }
    if (platen_is_missing(value)) {
        *out = platen_undefined(first);
        return true;
    }
    return follow(call->runtime, value, path, spelling, out);
}

static bool members(platen_call *call, platen_value value, platen_value *out)
{
    return follow(call->runtime, value, platen_bytes(call->arguments[0]),
                  platen_bytes(call->arguments[1]), out);
}

static bool elements(platen_call *call, platen_value source, platen_value *out)
{
    *out = source;
    if (platen_is_array(source) || source.type == PLATEN_VIEW || source.type == PLATEN_RANGE) {
        return true;
    }
    if (is_absent_member(source)) {
        *out = platen_tpro_data(source);
        return platen_check_strict(call->runtime, source);
    }
    if (source.type == PLATEN_UNDEFINED) {
        return platen_fail_undefined(call->runtime, source);
    }
    return platen_fail(call->runtime, "a loop needs an array, but '%.*s' is of type %s",
                       PLATEN_SHOW(platen_bytes(call->arguments[0])),
                       platen_value_type_name(source));
}

static bool has_parity(platen_call *call, platen_value index, platen_value *out)
{
    *out = platen_boolean(index.as.integer % 2 == (call->builtin == &platen_tpro_is_odd));
    return true;
}

/* ---- Truth and text ---- */

static bool truth(platen_call *call, platen_value value, platen_value *out)
{
    bool holds = value.type != PLATEN_UNDEFINED;
    if (value.type == PLATEN_BOOLEAN) {
        holds = value.as.integer;
    } else if (value.type == PLATEN_STRING) {
        platen_text text = platen_bytes(value);
        holds = text.length > 0 && !platen_text_is(text, "0") &&
                !platen_text_equal_caseless(text, PLATEN_TEXT("false"));
    } else if (holds && !platen_truth(call->runtime, value, &holds)) {
        return false;
    }
    *out = platen_boolean(holds);
    return true;
}

static void add_json_real(platen_buffer *out, double real)
{
    size_t start = out->length;
    platen_pascal_add_real(out, real);
    for (size_t i = start; i < out->length; i++) {
        if (out->bytes[i] == '.' || out->bytes[i] == 'E') {
            return;
        }
    }
    platen_buffer_add_string(out, ".0");
}

bool platen_tpro_text(platen_runtime *runtime, platen_value value, platen_value *out)
{
    static const platen_json_style style = {.add_real = add_json_real};
    if (value.type == PLATEN_UNDEFINED || value.type == PLATEN_NONE) {
        *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
        return true;
    }
    if (value.type != PLATEN_MAP && !platen_is_array(value)) {
        return platen_pascal_text(runtime, value, out);
    }
    platen_buffer json = platen_buffer_in(runtime->arena);
    return platen_json_write(runtime, &json, value, &style) &&
           platen_finish_string(runtime, &json, 0, out);
}

static bool to_be_printed(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    if (value.type == PLATEN_NONE) {
        return platen_warn_blank_null(call->runtime, value);
    }
    return value.type != PLATEN_UNDEFINED || platen_warn_undefined(call->runtime, value);
}

static bool print_raw(platen_call *call, platen_value value, platen_value *out)
{
    if (!to_be_printed(call, value, out) || !platen_tpro_text(call->runtime, value, out)) {
        return false;
    }
    out->flags |= PLATEN_MARKUP | PLATEN_TRUSTED;
    return true;
}

/* The bytes that start a character which may need a reference. */
static const bool is_special[256] = {['&'] = true,  ['<'] = true,  ['>'] = true, ['"'] = true,
                                     ['\''] = true, [0xC2] = true, [0xC3] = true};

static size_t clean_length(platen_text text)
{
    size_t at = 0;
    while (at < text.length && !is_special[(unsigned char)text.bytes[at]]) {
        at++;
    }
    return at;
}

static const char *reference_name(uint32_t c)
{
    static const char *const ascii_names[] = {
        ['&'] = "amp", ['<'] = "lt", ['>'] = "gt", ['"'] = "#34", ['\''] = "#39"};
    if (c >= FIRST_NAMED_CHARACTER) {
        return latin1_names[c - FIRST_NAMED_CHARACTER];
    }
    return c < PLATEN_COUNT(ascii_names) ? ascii_names[c] : NULL;
}

static void add_escaped(platen_buffer *out, platen_text text, size_t clean)
{
    for (; clean < text.length; clean = clean_length(text)) {
        size_t end = clean;
        const char *name = reference_name(platen_utf8_next(text, &end));
        platen_buffer_add(out, platen_text_slice(text, 0, name ? clean : end));
        if (name) {
            platen_buffer_add_byte(out, '&');
            platen_buffer_add_string(out, name);
            platen_buffer_add_byte(out, ';');
        }
        text = platen_text_from(text, end);
    }
    platen_buffer_add(out, text);
}

static bool print(platen_call *call, platen_value value, platen_value *out)
{
    /* A boolean prints as in Jinja2, and JSON's escaper must see that it is one. */
    if (value.type == PLATEN_BOOLEAN) {
        *out = value;
        return true;
    }
    if (value.type == PLATEN_STRING ? platen_is_markup(value) : platen_prints_alike(value)) {
        *out = value;
        return true;
    }
    if (value.type != PLATEN_STRING &&
        (!to_be_printed(call, value, out) || !platen_tpro_text(call->runtime, value, &value))) {
        return false;
    }
    unsigned flags = PLATEN_MARKUP | (value.flags & PLATEN_TRUSTED);
    size_t clean = clean_length(platen_bytes(value));
    if (clean == value.length) {
        *out = platen_string_with(platen_bytes(value), flags);
        return true;
    }
    platen_buffer escaped = platen_buffer_in(call->runtime->arena);
    add_escaped(&escaped, platen_bytes(value), clean);
    return platen_finish_string(call->runtime, &escaped, flags, out);
}

static bool print_in_html(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    bool is_ready = value.type == PLATEN_STRING ? platen_utf8_is_ascii(platen_bytes(value))
                                                : platen_prints_alike(value);
    return is_ready || print(call, value, out);
}

static bool as_data(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_tpro_data(value);
    return true;
}

static bool mark(platen_call *call, platen_value list, platen_value *out)
{
    *out = platen_none();
    return platen_list_append(call->runtime, list.as.list, *out);
}

static bool fail(platen_call *call, platen_value message, platen_value *out)
{
    (void)out;
    return platen_fail(call->runtime, "%.*s", (int)message.length, message.as.bytes);
}

const platen_builtin platen_tpro_look_up = {
    .name = "look_up", .apply = look_up, .variadic = true, .shape = PLATEN_SHAPE_PATH};
const platen_builtin platen_tpro_members = {
    .name = "members", .apply = members, .variadic = true, .shape = PLATEN_SHAPE_PATH};
const platen_builtin platen_tpro_member = {.name = "member",
                                           .apply = members,
                                           .variadic = true,
                                           .shape = PLATEN_SHAPE_PATH,
                                           .reads_member = true};
const platen_builtin platen_tpro_elements = {
    .name = "elements", .apply = elements, .variadic = true, .shape = PLATEN_SHAPE_SAME};
const platen_builtin platen_tpro_is_odd = {.name = "@@odd", .apply = has_parity};
const platen_builtin platen_tpro_is_even = {.name = "@@even", .apply = has_parity};
const platen_builtin platen_tpro_truth = {.name = "truth",
                                          .apply = truth,
                                          .shape = PLATEN_SHAPE_GUARD,
                                          .passes = PLATEN_TYPE_BIT(PLATEN_BOOLEAN)};
const platen_builtin platen_tpro_print = {.name = "print",
                                          .apply = print,
                                          .passes = PLATEN_TYPE_BIT(PLATEN_INTEGER),
                                          .passes_usual_reals = true};
const platen_builtin platen_tpro_print_in_html = {.name = "print_in_html",
                                                  .apply = print_in_html,
                                                  .passes = PLATEN_TYPE_BIT(PLATEN_INTEGER),
                                                  .passes_usual_reals = true};
const platen_builtin platen_tpro_print_raw = {.name = "print_raw", .apply = print_raw};
const platen_builtin platen_tpro_to_be_printed = {
    .name = "to_be_printed", .apply = to_be_printed, .passes = ~PLATEN_TYPE_BIT(PLATEN_UNDEFINED)};
const platen_builtin platen_tpro_as_data = {
    .name = "as_data", .apply = as_data, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_tpro_mark = {.name = "mark", .apply = mark};
const platen_builtin platen_tpro_mistake = {
    .name = "mistake", .apply = fail, .shape = PLATEN_SHAPE_FAULT};
const platen_builtin platen_tpro_refusal = {.name = "refusal", .apply = fail};
