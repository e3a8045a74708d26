/* str.format(): text with fields of the form {name.attribute[key]!conversion:spec} */
#include "builtins/methods/methods.h"
#include "core/escape.h"
#include "core/number.h"
#include "value/access.h"
#include "value/format/spec.h"
#include "value/print.h"

typedef enum numbering { UNDECIDED, AUTOMATIC, MANUAL } numbering;

typedef struct formatter {
    platen_runtime *runtime;
    platen_text format;
    const platen_value *arguments;
    size_t count;
    const platen_map *keywords; /* may be NULL */
    numbering numbering;
    size_t next_argument;
    unsigned flags; /* of the result */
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
    if (!(is_item ? platen_find_item(f->runtime, subject, as_key(step), value)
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

/* Numbers are harmless, unless the type 'c' turns them into characters. */
static bool gives_trusted_text(platen_value value, platen_text spec)
{
    if (value.type == PLATEN_STRING) {
        return value.flags & PLATEN_TRUSTED;
    }
    return !platen_text_ends_with(spec, PLATEN_TEXT("c"));
}

static bool add_value(formatter *f, platen_buffer *out, platen_value value, platen_text spec)
{
    platen_runtime *runtime = f->runtime;
    if (spec.length == 0 && !platen_to_string(runtime, value, &value)) {
        return false;
    }
    if (!gives_trusted_text(value, spec)) {
        f->flags &= ~(unsigned)PLATEN_TRUSTED;
    }
    if (!platen_charge(runtime, value.length)) {
        return false;
    }
    if (!(f->flags & PLATEN_MARKUP)) {
        return platen_format_value(runtime, out, value, spec);
    }
    if (platen_is_markup(value)) {
        platen_buffer_add(out, platen_bytes(value));
        return spec.length == 0 || malformed(f, "a field that is Markup has a specification");
    }
    platen_buffer unescaped = platen_buffer_in(runtime->arena);
    if (!platen_format_value(runtime, &unescaped, value, spec) ||
        !platen_finish_string(runtime, &unescaped, 0, &value)) {
        return false;
    }
    platen_escape_html(out, platen_bytes(value));
    return true;
}

static bool add_formatted(formatter *f, platen_buffer *out, platen_text text, bool in_spec);

static bool expand_spec(formatter *f, platen_text *spec)
{
    platen_buffer buffer = platen_buffer_in(f->runtime->arena);
    platen_value expanded;
    if (!add_formatted(f, &buffer, *spec, true) ||
        !platen_finish_string(f->runtime, &buffer, 0, &expanded)) {
        return false;
    }
    *spec = platen_bytes(expanded);
    return true;
}

static bool add_field(formatter *f, platen_buffer *out, platen_text text, size_t *at, bool in_spec)
{
    field next;
    platen_value value;
    if (!read_field(f, text, at, &next) || !find_value(f, &next, &value)) {
        return false;
    }
    if (memchr(next.spec.bytes, '{', next.spec.length)) {
        if (in_spec) {
            return malformed(f, "fields are nested too deeply");
        }
        if (!expand_spec(f, &next.spec)) {
            return false;
        }
    }
    return add_value(f, out, value, next.spec);
}

static bool add_formatted(formatter *f, platen_buffer *out, platen_text text, bool in_spec)
{
    for (size_t at = 0; at < text.length && !out->failed;) {
        size_t brace = span_until(text, at, "{}");
        platen_buffer_add(out, platen_text_slice(text, at, brace));
        if (brace == text.length) {
            break;
        }
        at = brace + 1;
        if (is_at(text, at, text.bytes[brace])) {
            platen_buffer_add_byte(out, text.bytes[at++]);
        } else if (text.bytes[brace] == '}') {
            return malformed(f, "a '}' stands alone (write }} for a brace)");
        } else if (!add_field(f, out, text, &at, in_spec)) {
            return false;
        }
    }
    return true;
}

static bool format_string(platen_call *call, platen_value string, platen_value *out)
{
    formatter f = {.runtime = call->runtime,
                   .format = platen_bytes(string),
                   .arguments = call->arguments,
                   .count = call->count,
                   .keywords = call->keywords,
                   .flags = string.flags};
    platen_buffer result = platen_buffer_in(call->runtime->arena);
    return add_formatted(&f, &result, f.format, false) &&
           platen_finish_string(call->runtime, &result, f.flags, out);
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
    {"format", format_string, .variadic = true},
    {"format_map", format_map, {"mapping"}, .required = 1},
};

const platen_builtin_table platen_format_methods = {rows, PLATEN_COUNT(rows)};
