/* Printing, lookup and truth as built-in rows. Each row tells the VM which ordinary values it
 * would leave alone, so that those cost no call. */
#include "syntax/javascript/lowering.h"

#include "syntax/common/values.h"
#include "value/null.h"
#include "value/warning.h"

/* ---- Printing ---- */

static bool to_printed_text(platen_call *call, platen_value value, platen_value *out)
{
    if (!platen_js_is_nullish(value)) {
        return platen_js_to_string(call->runtime, value, out);
    }
    *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    if (value.type == PLATEN_UNDEFINED) {
        return platen_warn_undefined(call->runtime, value);
    }
    return platen_warn_null(call->runtime,
                            platen_null_named(value, platen_bytes(call->arguments[0])));
}

static bool make_printable(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    return platen_prints_alike(value) ||
           (to_printed_text(call, value, out) && platen_keep_json_form(call->runtime, value, out));
}

static bool vouch(platen_call *call, platen_value value, platen_value *out)
{
    if (!to_printed_text(call, value, out)) {
        return false;
    }
    *out = platen_string_with(platen_bytes(*out), PLATEN_MARKUP | PLATEN_TRUSTED);
    return true;
}

platen_node *platen_js_print(platen_parse *parse, platen_node *value, platen_text spelling,
                             bool raw)
{
    static const platen_builtin escaped = {.name = "print",
                                           .apply = make_printable,
                                           .parameters = {"spelling"},
                                           .shape = PLATEN_SHAPE_SAME,
                                           .passes = PLATEN_STRINGS_AND_INTEGERS,
                                           .passes_usual_reals = true};
    static const platen_builtin unescaped = {
        .name = "print", .apply = vouch, .parameters = {"spelling"}, .shape = PLATEN_SHAPE_SAME};
    return platen_node_wrap(
        parse, PLATEN_NODE_PRINT,
        platen_node_apply_texts(parse, raw ? &unescaped : &escaped, value, &spelling, 1));
}

static bool convert_to_text(platen_call *call, platen_value value, platen_value *out)
{
    return platen_js_to_string(call->runtime, value, out);
}

platen_node *platen_js_text(platen_parse *parse, platen_node *value)
{
    static const platen_builtin row = {.name = "text",
                                       .apply = convert_to_text,
                                       .shape = PLATEN_SHAPE_SAME,
                                       .passes = PLATEN_TYPE_BIT(PLATEN_STRING)};
    return platen_node_apply(parse, &row, value, NULL);
}

/* ---- Lookup ---- */

static bool read_member(platen_call *call, platen_value owner, platen_value *out)
{
    if (!platen_js_property(call->runtime, owner, platen_bytes(call->arguments[0]), out)) {
        return false;
    }
    *out = platen_is_missing(*out) ? platen_undefined(platen_bytes(call->arguments[1])) : *out;
    return true;
}

platen_node *platen_js_member(platen_parse *parse, platen_node *owner, platen_text key,
                              platen_text spelling)
{
    static const platen_builtin member = {.name = "member",
                                          .apply = read_member,
                                          .parameters = {"key", "spelling"},
                                          .shape = PLATEN_SHAPE_MEMBER,
                                          .reads_member = true,
                                          .spells_absence = true};
    /* The same, but inference knows that arrays have it too. */
    static const platen_builtin length_or_element = {.name = "member",
                                                     .apply = read_member,
                                                     .parameters = {"key", "spelling"},
                                                     .shape = PLATEN_SHAPE_PATH,
                                                     .reads_member = true,
                                                     .spells_absence = true};
    uint32_t index;
    bool suits_arrays = platen_text_is(key, "length") || platen_js_is_index(key, &index);
    const platen_text arguments[] = {key, spelling};
    return platen_node_apply_texts(parse, suits_arrays ? &length_or_element : &member, owner,
                                   arguments, PLATEN_COUNT(arguments));
}

static bool first_present(platen_call *call, platen_value value, platen_value *out)
{
    bool has_global = call->arguments[0].type != PLATEN_UNDEFINED;
    *out = value.type == PLATEN_UNDEFINED && has_global ? call->arguments[0] : value;
    return true;
}

platen_node *platen_js_or_global(platen_parse *parse, platen_node *value, platen_text name)
{
    static const platen_builtin row = {.name = "global",
                                       .apply = first_present,
                                       .parameters = {"global"},
                                       .shape = PLATEN_SHAPE_EITHER};
    platen_node *global = value ? platen_node_name(parse, name, value->location.offset) : NULL;
    return global ? platen_node_apply(parse, &row, value, global) : NULL;
}

/* ---- Truth ---- */

static bool test_content(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    *out = platen_boolean(platen_js_has_content(value));
    return true;
}

platen_node *platen_js_truth(platen_parse *parse, platen_node *value)
{
    static const platen_builtin row = {.name = "truth",
                                       .apply = test_content,
                                       .shape = PLATEN_SHAPE_GUARD,
                                       .passes = PLATEN_STRINGS_AND_INTEGERS |
                                                 PLATEN_TYPE_BIT(PLATEN_BOOLEAN)};
    return platen_node_apply(parse, &row, value, NULL);
}

/* ---- Telling the languages from Jinja ---- */

static bool has_between(platen_text source, const char *open, const char *close)
{
    size_t start = platen_text_find(source, platen_text_of(open), 0);
    return start != PLATEN_NOT_FOUND &&
           platen_text_find(source, platen_text_of(close), start) != PLATEN_NOT_FOUND;
}

bool platen_js_looks_like_jinja(platen_text source)
{
    bool has_filter = false;
    size_t at = 0;
    while ((at = platen_text_find(source, PLATEN_TEXT("{{"), at)) != PLATEN_NOT_FOUND) {
        at += 2;
        if (at < source.length && source.bytes[at] != '\0' &&
            strchr("#^/>!&{~<$=", source.bytes[at])) {
            return false;
        }
        /* Mustache would take "name|upper" for a name. */
        for (; at < source.length && source.bytes[at] != '}'; at++) {
            has_filter = has_filter || source.bytes[at] == '|';
        }
    }
    return has_filter || has_between(source, "{%", "%}") || has_between(source, "{#", "#}");
}
