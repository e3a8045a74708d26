/* Filters that escape, vouch for, write or remove HTML. */
#include "builtins/strings.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/entities.h"
#include "value/json/json.h"
#include "value/print.h"

static bool filter_escape(platen_call *call, platen_value input, platen_value *out)
{
    return platen_to_markup(call->runtime, input, out);
}

static bool filter_forceescape(platen_call *call, platen_value input, platen_value *out)
{
    return platen_to_string(call->runtime, input, &input) &&
           platen_to_markup(call->runtime, platen_without_markup(input), out);
}

static bool filter_safe(platen_call *call, platen_value input, platen_value *out)
{
    if (!platen_to_string(call->runtime, input, &input)) {
        return false;
    }
    *out = platen_string_with(platen_bytes(input), PLATEN_MARKUP | PLATEN_TRUSTED);
    return true;
}

/* Appends `text` less each span from `open` to `close`. One that is never closed stays. */
static void add_without_spans(platen_buffer *out, platen_text text, platen_text open,
                              platen_text close)
{
    size_t start;
    size_t end;
    while ((start = platen_text_find(text, open, 0)) != PLATEN_NOT_FOUND &&
           (end = platen_text_find(text, close, start + open.length)) != PLATEN_NOT_FOUND) {
        platen_buffer_add(out, platen_text_slice(text, 0, start));
        text = platen_text_from(text, end + close.length);
    }
    platen_buffer_add(out, text);
}

static void add_without_comments(platen_buffer *out, platen_text text)
{
    add_without_spans(out, text, PLATEN_TEXT("<!--"), PLATEN_TEXT("-->"));
}

static void add_without_tags(platen_buffer *out, platen_text text)
{
    add_without_spans(out, text, PLATEN_TEXT("<"), PLATEN_TEXT(">"));
}

static void add_decoded_words(platen_buffer *out, platen_text text)
{
    size_t at = 0;
    platen_text word;
    for (bool first = true; platen_next_word(text, &at, &word); first = false) {
        if (!first) {
            platen_buffer_add_byte(out, ' ');
        }
        platen_entities_decode(out, word);
    }
}

static bool filter_striptags(platen_call *call, platen_value input, platen_value *out)
{
    static void (*const passes[])(platen_buffer *, platen_text) = {
        add_without_comments, add_without_tags, add_decoded_words};
    if (!platen_to_string(call->runtime, input, out)) {
        return false;
    }
    unsigned trust = out->flags & PLATEN_TRUSTED;
    for (size_t i = 0; i < PLATEN_COUNT(passes); i++) {
        platen_buffer buffer = platen_buffer_in(call->runtime->arena);
        passes[i](&buffer, platen_bytes(*out));
        if (!platen_finish_string(call->runtime, &buffer, trust, out)) {
            return false;
        }
    }
    return true;
}

/* Escaping leaves alone the characters that would end an attribute's name. */
static bool check_attribute_name(platen_call *call, platen_value name)
{
    if (!platen_require(call, name, PLATEN_STRING, "strings as keys")) {
        return false;
    }
    for (size_t at = 0; at < name.length; at++) {
        char c = name.as.bytes[at];
        if (platen_is_space(c) || c == '\v' || c == '/' || c == '>' || c == '=') {
            return platen_fail(call->runtime, "xmlattr: '%.*s' is not a valid attribute name",
                               PLATEN_SHOW(platen_bytes(name)));
        }
    }
    return true;
}

static bool filter_xmlattr(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    bool leading_space = true;
    if (!platen_require(call, input, PLATEN_MAP, "a dict") ||
        !platen_truth_argument(call, 0, &leading_space)) {
        return false;
    }
    platen_string_builder result = platen_begin_string(runtime, true);
    for (size_t i = 0; i < input.as.map->count && !result.text.failed; i++) {
        platen_value name = input.as.map->members[i].key;
        platen_value value = input.as.map->members[i].value;
        if (value.type == PLATEN_NONE || value.type == PLATEN_UNDEFINED) {
            continue;
        }
        if (!check_attribute_name(call, name)) {
            return false;
        }
        if (leading_space || result.text.length > 0) {
            platen_append_own(&result, PLATEN_TEXT(" "));
        }
        platen_append(&result, name);
        platen_append_own(&result, PLATEN_TEXT("=\""));
        platen_append(&result, value);
        platen_append_own(&result, PLATEN_TEXT("\""));
    }
    if (!platen_end_string(&result, out)) {
        return false;
    }
    *out = runtime->autoescape ? *out : platen_without_markup(*out);
    return true;
}

/* Jinja2 escapes the indentation with the rest, so that it cannot end a script. */
static bool read_json_indent(platen_call *call, platen_text *out)
{
    platen_value indent;
    if (!platen_indentation(call, call->arguments[0], &indent)) {
        return false;
    }
    platen_buffer buffer = platen_buffer_in(call->runtime->arena);
    for (size_t at = 0; at < indent.length && !buffer.failed; at++) {
        char c = indent.as.bytes[at];
        if (c == '<' || c == '>' || c == '&' || c == '\'') {
            platen_json_add_escape(&buffer, (uint32_t)c);
        } else {
            platen_buffer_add_byte(&buffer, c);
        }
    }
    if (!platen_finish_string(call->runtime, &buffer, 0, &indent)) {
        return false;
    }
    *out = platen_bytes(indent);
    return true;
}

static bool filter_tojson(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_json_style style = {.spaced = true, .ascii = true, .html_safe = true, .sort_keys = true};
    if (platen_has_argument(call, 0) && !read_json_indent(call, &style.indent)) {
        return false;
    }
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    return platen_json_write(runtime, &buffer, input, &style) &&
           platen_finish_string(runtime, &buffer, PLATEN_MARKUP | PLATEN_JSON, out);
}

static const platen_builtin rows[] = {
    {.name = "escape", .apply = filter_escape},
    {.name = "e", .apply = filter_escape},
    {.name = "forceescape", .apply = filter_forceescape},
    {.name = "safe", .apply = filter_safe},
    {.name = "striptags", .apply = filter_striptags, .data_flow = PLATEN_UNESCAPES},
    {.name = "xmlattr",
     .apply = filter_xmlattr,
     .parameters = {"autospace"},
     .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "tojson", .apply = filter_tojson, .writes_null = true, .parameters = {"indent"}},
};

const platen_builtin_table platen_html_filters = {rows, PLATEN_COUNT(rows)};
