/* The grammar inside a tag. Spaces may stand between any two tokens, and a name or literal
 * ends only before certain characters, so that `1st` is a name while `1` is a number. */
#include "syntax/handlebars/tags.h"

#include "core/number.h"
#include "core/utf8.h"
#include "syntax/javascript/values.h"

static platen_text rest_of(const platen_hbs_reader *reader)
{
    return platen_text_from(reader->source, reader->at);
}

static bool is_one_of(const platen_hbs_reader *reader, size_t at, const char *bytes)
{
    return at < reader->source.length && reader->source.bytes[at] != '\0' &&
           strchr(bytes, reader->source.bytes[at]);
}

static bool is_space_at(const platen_hbs_reader *reader, size_t at)
{
    return at < reader->source.length && platen_js_is_space(platen_utf8_next(reader->source, &at));
}

bool platen_hbs_take(platen_hbs_reader *reader, const char *literal)
{
    bool found = platen_text_starts_with(rest_of(reader), platen_text_of(literal));
    reader->at += found ? strlen(literal) : 0;
    return found;
}

void platen_hbs_skip_spaces(platen_hbs_reader *reader)
{
    reader->at = platen_js_skip_spaces(reader->source, reader->at);
}

/* The end of the characters from `at` on that a name may have. */
static size_t end_of_word(const platen_hbs_reader *reader, size_t at)
{
    while (at < reader->source.length && !is_space_at(reader, at) &&
           !is_one_of(reader, at, "!\"#%&'()*+,./;<=>@[\\]^`{|}~")) {
        platen_utf8_next(reader->source, &at);
    }
    return at;
}

bool platen_hbs_fail_expected(platen_hbs_reader *reader, const char *wanted)
{
    size_t end = end_of_word(reader, reader->at);
    if (end == reader->source.length) {
        return platen_parse_fail(reader->parse, reader->at, "expected %s, but the file ends",
                                 wanted);
    }
    if (end == reader->at) {
        end++;
    }
    return platen_parse_fail(reader->parse, reader->at, "expected %s, got '%.*s'", wanted,
                             PLATEN_SHOW(platen_text_slice(reader->source, reader->at, end)));
}

static platen_hbs_expression *new_expression(platen_hbs_reader *reader)
{
    platen_hbs_expression *expression = platen_allocate(reader->parse->runtime, sizeof *expression);
    if (expression) {
        *expression = (platen_hbs_expression){.offset = reader->at};
    }
    return expression;
}

/* Appends a segment, and moves `*end` to its link. */
static bool add_segment(platen_hbs_reader *reader, platen_hbs_segment ***end, platen_text name)
{
    platen_hbs_segment *segment = platen_allocate(reader->parse->runtime, sizeof *segment);
    if (segment) {
        *segment = (platen_hbs_segment){.name = name};
        **end = segment;
        *end = &segment->next;
    }
    return segment != NULL;
}

/* Takes the text between the byte at the reader and `close`. A backslash before a byte of
 * `escapable` is dropped. If no `close` is left unescaped, the last one counts after all. */
static bool read_quoted(platen_hbs_reader *reader, char close, const char *escapable,
                        platen_text *out)
{
    const char *bytes = reader->source.bytes;
    size_t end = PLATEN_NOT_FOUND;
    for (size_t at = reader->at + 1; at < reader->source.length; at++) {
        end = bytes[at] == close ? at : end;
        if (end == at && bytes[at - 1] != '\\') {
            break;
        }
    }
    if (end == PLATEN_NOT_FOUND) {
        return platen_parse_fail(reader->parse, reader->at, "this %c is never closed",
                                 bytes[reader->at]);
    }
    platen_buffer text = platen_buffer_in(reader->parse->runtime->arena);
    for (size_t at = reader->at + 1; at < end; at++) {
        at += bytes[at] == '\\' && at + 1 < end && is_one_of(reader, at + 1, escapable);
        platen_buffer_add_byte(&text, bytes[at]);
    }
    reader->at = end + 1;
    *out = platen_buffer_text(&text);
    return !text.failed || platen_fail_memory(reader->parse->runtime);
}

/* ---- Literals ---- */

static size_t end_of_digits(const platen_hbs_reader *reader, size_t at)
{
    while (is_one_of(reader, at, "0123456789")) {
        at++;
    }
    return at;
}

static size_t end_of_number(const platen_hbs_reader *reader)
{
    size_t start = reader->at + is_one_of(reader, reader->at, "-");
    size_t end = end_of_digits(reader, start);
    if (end == start) {
        return reader->at;
    }
    size_t with_fraction = is_one_of(reader, end, ".") ? end_of_digits(reader, end + 1) : end;
    return with_fraction > end + 1 ? with_fraction : end;
}

/* The number or keyword at the reader, and where it ends. Missing if there is none. */
static platen_value peek_constant(const platen_hbs_reader *reader, size_t *end)
{
    platen_value value = platen_missing();
    *end = end_of_number(reader);
    bool is_number = *end > reader->at;
    *end = is_number ? *end : end_of_word(reader, reader->at);
    platen_text word = platen_text_slice(reader->source, reader->at, *end);
    if (!is_one_of(reader, *end, "~})") && !is_space_at(reader, *end)) {
        return value;
    }
    if (is_number) {
        value.type = platen_parse_integer(word, &value.as.integer) ? PLATEN_INTEGER : PLATEN_REAL;
        if (value.type == PLATEN_REAL) {
            platen_parse_real(word, &value.as.real);
        }
    } else if (platen_text_is(word, "true") || platen_text_is(word, "false")) {
        value = platen_boolean(word.bytes[0] == 't');
    } else if (platen_text_is(word, "null")) {
        value = platen_none();
    } else if (platen_text_is(word, "undefined")) {
        value = platen_undefined(word);
    }
    return value;
}

static bool starts_literal(const platen_hbs_reader *reader)
{
    size_t end;
    return is_one_of(reader, reader->at, "\"'") || !platen_is_missing(peek_constant(reader, &end));
}

static bool read_literal(platen_hbs_reader *reader, platen_hbs_expression *literal)
{
    literal->kind = PLATEN_HBS_LITERAL;
    if (is_one_of(reader, reader->at, "\"'")) {
        const char quote[] = {reader->source.bytes[reader->at], '\0'};
        bool closed = read_quoted(reader, quote[0], quote, &literal->name);
        literal->value = platen_string_with(literal->name, PLATEN_TRUSTED);
        return closed;
    }
    size_t end;
    literal->value = peek_constant(reader, &end);
    reader->at = end;
    platen_value text = platen_missing();
    bool printed = platen_js_to_string(reader->parse->runtime, literal->value, &text);
    literal->name = platen_bytes(text);
    return printed;
}

/* ---- Paths ---- */

static bool ends_name(const platen_hbs_reader *reader, size_t at)
{
    return is_one_of(reader, at, "=~}/.)]|") || is_space_at(reader, at);
}

/* The length of the `.` or `..` that stands for a context here; 0 for a separator or no dot. */
static size_t dots_at(const platen_hbs_reader *reader)
{
    if (platen_text_starts_with(rest_of(reader), PLATEN_TEXT(".."))) {
        return 2;
    }
    return is_one_of(reader, reader->at, ".") && ends_name(reader, reader->at + 1);
}

static bool read_identifier(platen_hbs_reader *reader, platen_text *out)
{
    if (is_one_of(reader, reader->at, "[")) {
        return read_quoted(reader, ']', "\\]", out);
    }
    size_t dots = dots_at(reader);
    size_t end = dots > 0 ? reader->at + dots : end_of_word(reader, reader->at);
    *out = platen_text_slice(reader->source, reader->at, end);
    if (out->length == 0) {
        return platen_hbs_fail_expected(reader, "a name");
    }
    if (starts_literal(reader)) {
        return platen_parse_fail(reader->parse, reader->at, "write '%.*s' in brackets here: [%.*s]",
                                 PLATEN_SHOW(*out), PLATEN_SHOW(*out));
    }
    reader->at = end;
    return dots > 0 || ends_name(reader, end) ||
           platen_hbs_fail_expected(reader, "a space or the end of the tag");
}

static bool read_path(platen_hbs_reader *reader, platen_hbs_expression *path)
{
    platen_buffer spelling = platen_buffer_in(reader->parse->runtime->arena);
    platen_hbs_segment **end = &path->segments;
    path->is_data = platen_hbs_take(reader, "@");
    platen_buffer_add_string(&spelling, path->is_data ? "@" : "");
    for (bool goes_on = true; goes_on;) {
        platen_hbs_skip_spaces(reader);
        size_t start = reader->at;
        bool is_bracketed = is_one_of(reader, start, "[");
        platen_text name = {0};
        if (!read_identifier(reader, &name)) {
            return false;
        }
        if (is_bracketed || (name.bytes[0] != '.' && !platen_text_is(name, "this"))) {
            if (!add_segment(reader, &end, name)) {
                return false;
            }
        } else if (path->segments) {
            return platen_parse_fail(reader->parse, start, "'%.*s' can only begin a path",
                                     PLATEN_SHOW(name));
        } else {
            path->is_scoped = true;
            path->levels_up += platen_text_is(name, "..");
        }
        platen_buffer_add(&spelling, name);
        platen_hbs_skip_spaces(reader);
        goes_on = is_one_of(reader, reader->at, "./") && dots_at(reader) == 0;
        if (goes_on) {
            platen_buffer_add_byte(&spelling, reader->source.bytes[reader->at++]);
        }
    }
    path->name = platen_buffer_text(&spelling);
    return !spelling.failed || platen_fail_memory(reader->parse->runtime);
}

static platen_hbs_expression *read_path_or_literal(platen_hbs_reader *reader)
{
    platen_hbs_expression *expression = new_expression(reader);
    return expression && (starts_literal(reader) ? read_literal : read_path)(reader, expression)
               ? expression
               : NULL;
}

platen_hbs_expression *platen_hbs_read_name(platen_hbs_reader *reader)
{
    platen_hbs_skip_spaces(reader);
    platen_hbs_expression *name = read_path_or_literal(reader);
    if (!name || name->kind == PLATEN_HBS_PATH) {
        return name;
    }
    platen_hbs_segment **end = &name->segments;
    name->kind = PLATEN_HBS_PATH;
    return add_segment(reader, &end, name->name) ? name : NULL;
}

/* ---- Calls ---- */

static platen_hbs_expression *read_argument(platen_hbs_reader *reader)
{
    platen_hbs_skip_spaces(reader);
    if (!platen_hbs_take(reader, "(")) {
        return read_path_or_literal(reader);
    }
    if (!platen_parse_enter(reader->parse, reader->at)) {
        return NULL;
    }
    platen_hbs_expression *call = platen_hbs_read_call(reader, false);
    platen_parse_leave(reader->parse);
    return call && (platen_hbs_take(reader, ")") || platen_hbs_fail_expected(reader, "')'")) ? call
                                                                                             : NULL;
}

static bool starts_parameters(const platen_hbs_reader *reader)
{
    return platen_text_starts_with(rest_of(reader), PLATEN_TEXT("as")) &&
           is_space_at(reader, reader->at + 2) &&
           is_one_of(reader, platen_js_skip_spaces(reader->source, reader->at + 2), "|");
}

static bool has_argument(platen_hbs_reader *reader)
{
    platen_hbs_skip_spaces(reader);
    return reader->at < reader->source.length && !is_one_of(reader, reader->at, "~})|") &&
           !starts_parameters(reader);
}

platen_hbs_expression *platen_hbs_read_call(platen_hbs_reader *reader, bool names_partial)
{
    platen_hbs_skip_spaces(reader);
    platen_hbs_expression *call = new_expression(reader);
    if (!call) {
        return NULL;
    }
    call->kind = PLATEN_HBS_CALL;
    call->callee = names_partial ? read_argument(reader) : platen_hbs_read_name(reader);
    if (!call->callee) {
        return NULL;
    }
    size_t end = reader->at;
    for (platen_hbs_expression **last = &call->arguments; has_argument(reader);) {
        platen_hbs_expression *argument = read_argument(reader);
        platen_text key = argument ? platen_hbs_simple_name(argument) : (platen_text){0};
        if (key.bytes && platen_hbs_take(reader, "=")) {
            argument = read_argument(reader);
            last = call->hash ? last : &call->hash;
        } else if (argument && call->hash) {
            platen_parse_fail(reader->parse, argument->offset,
                              "plain arguments come before those written as key=value");
            return NULL;
        }
        if (!argument) {
            return NULL;
        }
        argument->key = key;
        *last = argument;
        last = &argument->next;
        end = reader->at;
    }
    call->name = platen_text_trim(platen_text_slice(reader->source, call->offset, end));
    return call;
}

bool platen_hbs_read_parameters(platen_hbs_reader *reader, platen_hbs_segment **out)
{
    if (!starts_parameters(reader)) {
        return true;
    }
    reader->at = platen_js_skip_spaces(reader->source, reader->at + 2) + 1;
    do {
        platen_hbs_skip_spaces(reader);
        platen_text name = {0};
        if (!read_identifier(reader, &name) || !add_segment(reader, &out, name)) {
            return false;
        }
        platen_hbs_skip_spaces(reader);
    } while (!platen_hbs_take(reader, "|"));
    return true;
}
