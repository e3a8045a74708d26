/* str.format(): text with fields of the form {name.attribute[key]!conversion:spec} */
#include "builtins/methods/methods.h"
#include "core/number.h"
#include "value/access.h"
#include "value/format/spec.h"
#include "value/print.h"
#include "value/string_builder.h"

typedef enum numbering { UNDECIDED, AUTOMATIC, MANUAL } numbering;

typedef struct formatter {
    platen_runtime *runtime;
    platen_text format;
    const platen_value *arguments;
    size_t count;
    const platen_map *keywords; /* may be NULL */
    numbering numbering;
    size_t next_argument;
} formatter;

typedef struct field {
    platen_text name;
    char conversion; /* 0 for none */
    platen_text spec;
} field;

static bool malformed(const formatter *f, const char *fault)
{
    platen_fail(f->runtime, "%s in the format '%.*s'", fault, PLATEN_SHOW(f->format));
    return false;
}

/* The offset of the first of `stops` from `at` on, or the length. */
static size_t span_until(platen_text text, size_t at, const char *stops)
{
    for (; at < text.length; at++) {
        for (const char *stop = stops; *stop; stop++) {
            if (text.bytes[at] == *stop) {
                return at;
            }
        }
    }
    return text.length;
}

static bool is_at(platen_text text, size_t at, char c)
{
    return at < text.length && text.bytes[at] == c;
}

/* ---- Reading a field ---- */

static size_t end_of_name(platen_text text, size_t at)
{
    at = span_until(text, at, "{}[:!");
    while (is_at(text, at, '[')) {
        at = span_until(text, span_until(text, at, "]"), "{}[:!");
    }
    return at;
}

static size_t end_of_spec(platen_text text, size_t at)
{
    for (size_t depth = 1; at < text.length; at++) {
        depth += text.bytes[at] == '{';
        depth -= text.bytes[at] == '}';
        if (depth == 0) {
            break;
        }
    }
    return at;
}

/* Reads from after the opening brace to after the closing one. */
static bool read_field(const formatter *f, platen_text text, size_t *at, field *out)
{
    size_t end = end_of_name(text, *at);
    *out = (field){.name = platen_text_slice(text, *at, end), .spec = PLATEN_TEXT("")};
    if (is_at(text, end, '!')) {
        end++;
        if (!is_at(text, end, 's') && !is_at(text, end, 'r') && !is_at(text, end, 'a')) {
            return malformed(f, "'!' must be followed by s, r or a");
        }
        out->conversion = text.bytes[end++];
    }
    if (is_at(text, end, ':')) {
        size_t start = end + 1;
        end = end_of_spec(text, start);
        out->spec = platen_text_slice(text, start, end);
    }
    *at = end + 1;
    return is_at(text, end, '}') || malformed(f, "a field is not closed (write {{ for a brace)");
}

/* ---- Finding its value ---- */

/* Digits make an integer, anything else a string. */
static platen_value as_key(platen_text text)
{
    int64_t index;
    bool is_index =
        text.length > 0 && platen_is_digit(text.bytes[0]) && platen_parse_integer(text, &index);
    return is_index ? platen_integer(index) : platen_string(text);
}

static bool find_argument(formatter *f, platen_text name, platen_value *out)
{
    platen_value key = as_key(name);
    if (name.length > 0 && key.type == PLATEN_STRING) {
        const platen_value *found = f->keywords ? platen_map_find(f->keywords, name) : NULL;
        *out = found ? *found : platen_missing();
        return found || platen_fail(f->runtime, "format got no value for the field '%.*s'",
                                    PLATEN_SHOW(name));
    }
    numbering wanted = name.length == 0 ? AUTOMATIC : MANUAL;
    if (f->numbering != UNDECIDED && f->numbering != wanted) {
        return malformed(f, "numbered fields are mixed with {}");
    }
    f->numbering = wanted;
    size_t index = wanted == AUTOMATIC ? f->next_argument++ : (size_t)key.as.integer;
    if (index >= f->count) {
        return malformed(f, "too few arguments for the fields");
    }
    *out = f->arguments[index];
    return true;
}

/* Applies the `.attribute` or `[key]` at `*at` to `*value`. */
static bool follow_step(const formatter *f, platen_text name, size_t *at, platen_value *value)
{
    bool is_item = is_at(name, *at, '[');
    size_t end = span_until(name, *at + 1, is_item ? "]" : ".[");
    platen_text step = platen_text_slice(name, *at + 1, end);
    if (step.length == 0 || (is_item ? end == name.length : !is_at(name, *at, '.'))) {
        return malformed(f, "a field's name is malformed");
    }
    *at = end + is_item;
    platen_value subject = *value;
    if (subject.type == PLATEN_UNDEFINED) {
        return platen_reach_through_undefined(f->runtime, subject, value);
    }
    /* As in Python, {0.name} reads no key, unless a method of that name would be printed instead.
     */
    bool is_key = subject.type == PLATEN_MAP && platen_map_find(subject.as.map, step) &&
                  platen_registry_find(&f->runtime->registry->methods[PLATEN_MAP], step);
    if (!(is_item  ? platen_find_item(f->runtime, subject, as_key(step), value)
          : is_key ? platen_find_item(f->runtime, subject, platen_string(step), value)
                   : platen_find_attribute(f->runtime, subject, step, value))) {
        return false;
    }
    return !platen_is_missing(*value) ||
           platen_fail(f->runtime, "in the field '%.*s', %s has no %s '%.*s'", PLATEN_SHOW(name),
                       platen_value_type_name(subject), is_item ? "item" : "attribute",
                       PLATEN_SHOW(step));
}

static bool find_value(formatter *f, const field *wanted, platen_value *out)
{
    size_t at = span_until(wanted->name, 0, ".[");
    if (!find_argument(f, platen_text_slice(wanted->name, 0, at), out)) {
        return false;
    }
    while (at < wanted->name.length) {
        if (!follow_step(f, wanted->name, &at, out)) {
            return false;
        }
    }
    return !wanted->conversion || platen_format_convert(f->runtime, *out, wanted->conversion, out);
}

/* ---- Writing ---- */

/* The flags of `value` once it is laid out by `spec`, which may supply a fill character. */
static unsigned flags_of_field(const formatter *f, platen_value value, platen_value spec)
{
    if (!platen_is_trusted(spec) || platen_text_ends_with(platen_bytes(spec), PLATEN_TEXT("c"))) {
        return PLATEN_OPAQUE;
    }
    if (value.type == PLATEN_STRING) {
        return value.flags;
    }
    return memchr(spec.as.bytes, ',', spec.length) ? platen_wording_flags(f->runtime)
                                                   : PLATEN_TRUSTED;
}

static bool lay_out(const formatter *f, bool in_markup, platen_value spec, platen_value *value)
{
    platen_runtime *runtime = f->runtime;
    if (in_markup && platen_is_markup(*value)) {
        return malformed(f, "a field that is Markup has a specification");
    }
    platen_buffer text = platen_buffer_in(runtime->arena);
    return platen_format_value(runtime, &text, *value, platen_bytes(spec)) &&
           platen_finish_string(runtime, &text, flags_of_field(f, *value, spec), value);
}

static bool fill_fields(formatter *f, platen_value format, bool in_spec, platen_value *out);

/* Reads from after the opening brace. */
static bool evaluate_field(formatter *f, platen_value format, size_t *at, bool in_spec,
                           platen_value *out)
{
    field next;
    if (!read_field(f, platen_bytes(format), at, &next) || !find_value(f, &next, out) ||
        !platen_charge(f->runtime, out->length)) {
        return false;
    }
    platen_value spec = platen_string_like(format, next.spec);
    if (memchr(next.spec.bytes, '{', next.spec.length)) {
        if (in_spec) {
            return malformed(f, "fields are nested too deeply");
        }
        if (!fill_fields(f, spec, true, &spec)) {
            return false;
        }
    }
    return spec.length == 0 || lay_out(f, platen_is_markup(format), spec, out);
}

static bool fill_fields(formatter *f, platen_value format, bool in_spec, platen_value *out)
{
    platen_text text = platen_bytes(format);
    platen_string_editor editor = platen_begin_edit(f->runtime, format);
    size_t at = 0;
    size_t brace;
    while ((brace = span_until(text, at, "{}")) < text.length && !editor.result.text.failed) {
        platen_value value = PLATEN_OWN_STRING("");
        at = brace + 1;
        if (is_at(text, at, text.bytes[brace])) {
            brace = at++;
        } else if (text.bytes[brace] == '}') {
            return malformed(f, "a '}' stands alone (write }} for a brace)");
        } else if (!evaluate_field(f, format, &at, in_spec, &value)) {
            return false;
        }
        platen_edit(&editor, brace, at, value);
    }
    return platen_end_edit(&editor, out);
}

static bool format_string(platen_call *call, platen_value string, platen_value *out)
{
    formatter f = {.runtime = call->runtime,
                   .format = platen_bytes(string),
                   .arguments = call->arguments,
                   .count = call->count,
                   .keywords = call->keywords};
    return fill_fields(&f, string, false, out);
}

static bool format_map(platen_call *call, platen_value string, platen_value *out)
{
    platen_value mapping = call->arguments[0];
    if (mapping.type != PLATEN_MAP) {
        return platen_fail_type(call->runtime, "format_map", "a dict", mapping);
    }
    platen_call by_keywords = {.runtime = call->runtime, .keywords = mapping.as.map};
    return format_string(&by_keywords, platen_without_markup(string), out);
}

static const platen_builtin rows[] = {
    {"format", format_string, .variadic = true, .data_flow = PLATEN_KEEPS_SPANS},
    {"format_map", format_map, {"mapping"}, .required = 1, .data_flow = PLATEN_KEEPS_SPANS},
};

const platen_builtin_table platen_format_methods = {rows, PLATEN_COUNT(rows)};
