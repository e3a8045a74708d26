/* The JSON escaper. Inside a string, data gets JSON's escapes. Outside, it becomes one value:
 *
 *     {"text": "{{ m }}", "ok": {{ b }}, "tags": {{ tags }}, "name": {{ name }}}
 *     {"text": "a \"b\"", "ok": true, "tags": ["x"], "name": "Ada"} */
#include "value/json/json.h"
#include "output/records.h"
#include "value/print.h"

typedef struct json_state {
    bool in_string;
    bool after_backslash;
    char last; /* the last byte outside strings that is not white space; NUL at the start */
    platen_buffer open; /* the brackets and braces that are not closed yet */
} json_state;

static bool follow(platen_runtime *runtime, platen_render_output *output)
{
    json_state *state = output->record_state;
    state->open = state->open.arena ? state->open : platen_buffer_in(runtime->arena);
    for (size_t at = output->followed; at < output->text.length; at++) {
        char c = output->text.bytes[at];
        if (state->in_string) {
            state->in_string = c != '"' || state->after_backslash;
            state->after_backslash = c == '\\' && !state->after_backslash;
        } else if (!platen_is_space(c)) {
            state->in_string = c == '"';
            state->last = c;
            if (c == '[' || c == '{') {
                platen_buffer_add_byte(&state->open, c);
            } else if ((c == ']' || c == '}') && state->open.length > 0) {
                state->open.length--;
            }
        }
    }
    return !state->open.failed || platen_fail_memory(runtime);
}

static bool awaits_key(const json_state *state)
{
    return (state->last == '{' || state->last == ',') &&
           platen_text_ends_with(platen_buffer_text(&state->open), PLATEN_TEXT("{"));
}

static void add_string_content(platen_buffer *out, platen_value data)
{
    platen_text text = platen_bytes(data);
    bool keeps_escapes = data.flags & (PLATEN_JSON | PLATEN_BACKSLASHED);
    size_t copied = 0;
    for (size_t at = 0; at < text.length; at++) {
        unsigned char c = (unsigned char)text.bytes[at];
        if (keeps_escapes && platen_json_starts_escape(platen_text_from(text, at))) {
            at++;
        } else if (c < ' ' || c == '"' || c == '\\') {
            platen_buffer_add(out, platen_text_slice(text, copied, at));
            if (c == '"') {
                platen_buffer_add(out, PLATEN_TEXT("\\\""));
            } else {
                platen_json_add_escape(out, c);
            }
            copied = at + 1;
        }
    }
    platen_buffer_add(out, platen_text_from(text, copied));
}

/* Sets `*out` to whether `text` is one whole JSON value. */
static bool check_json(platen_runtime *runtime, platen_text text, bool *out)
{
    platen_error error;
    platen_error *own_error = runtime->error;
    platen_value ignored;
    runtime->error = &error;
    *out = platen_json_read(runtime, text, &ignored);
    runtime->error = own_error;
    if (*out || error.status == PLATEN_ERROR_JSON) {
        /* The reader skips a byte order mark, which is not valid in the middle of a text. */
        *out = *out && (unsigned char)text.bytes[0] < 0x80;
        return true;
    }
    *own_error = error;
    return false;
}

static bool is_all_digits(platen_text text)
{
    size_t at = 0;
    while (at < text.length && platen_is_digit(text.bytes[at])) {
        at++;
    }
    return at == text.length;
}

static bool write_text_as_value(platen_runtime *runtime, platen_render_output *output,
                                platen_value data)
{
    const json_state *state = output->record_state;
    platen_text text = platen_bytes(data);
    bool awaits_value = state->last == '\0' || strchr("[{:,", state->last);
    /* Digits may go on with a number, as in {{ whole }}.{{ cents }}. */
    bool stays = (data.flags & PLATEN_JSON) || (!awaits_value && is_all_digits(text));
    bool needs_quotes = awaits_key(state) && !platen_text_starts_with(text, PLATEN_TEXT("\""));
    if (!stays && !needs_quotes && !check_json(runtime, text, &stays)) {
        return false;
    }
    if (stays) {
        platen_buffer_add(&output->text, text);
    } else {
        platen_buffer_add_byte(&output->text, '"');
        add_string_content(&output->text, data);
        platen_buffer_add_byte(&output->text, '"');
    }
    return true;
}

static bool has_json_form(platen_value value)
{
    return value.type == PLATEN_NONE || value.type == PLATEN_BOOLEAN || platen_is_array(value) ||
           value.type == PLATEN_MAP;
}

static bool write_data(platen_runtime *runtime, platen_render_output *output, platen_value data,
                       platen_value source)
{
    static const platen_json_style style = {.spaced = true};
    json_state *state = output->record_state;
    if (state->in_string) {
        /* The author's backslash must not swallow the first character, or an escape's. */
        if (state->after_backslash) {
            platen_buffer_add_byte(&output->text, '\\');
            state->after_backslash = false;
        }
        add_string_content(&output->text, data);
        return true;
    }
    /* A value is followed like the author's text, since a cut `tojson` may leave a string open. */
    output->followed = output->text.length;
    return (has_json_form(source) && !awaits_key(state)
                ? platen_json_write(runtime, &output->text, source, &style)
                : write_text_as_value(runtime, output, data)) &&
           follow(runtime, output);
}

/* The value that all of `string` was printed from, if its span tells that; else `string`. */
static platen_value source_of(const platen_runtime *runtime, platen_value string)
{
    platen_span_reader reader = platen_read_spans(runtime, string);
    platen_span span;
    bool is_known = platen_next_span(&reader, &span) && span.source && span.start == 0 &&
                    span.end == string.length && !(span.flags & PLATEN_ESCAPED);
    return is_known ? *span.source : string;
}

static bool write_value(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    const json_state *state = output->record_state;
    platen_value string;
    if (!platen_to_string(runtime, value, &string)) {
        return false;
    }
    if (value.type == PLATEN_STRING && platen_is_mixed(value) && !state->in_string) {
        value = source_of(runtime, value);
    }
    if (value.type == PLATEN_UNDEFINED) {
        if (state->in_string || state->last != ':') {
            return true;
        }
        value = platen_none();
    }
    if (has_json_form(value)) {
        return platen_write_data(runtime, output, string, value, write_data);
    }
    bool is_one_value = state->in_string ? string.length > 0 && !state->after_backslash &&
                                               platen_is_wording(runtime, string, "\"\\")
                                         : platen_is_mixed(string) &&
                                               platen_is_wording(runtime, string, "\"[]{}:,");
    return is_one_value
               ? platen_write_data(runtime, output, platen_as_opaque(string), string, write_data)
               : platen_write_pieces(runtime, output, string, write_data);
}

const platen_escaper platen_json_escaper = {
    .write = write_value, .follow = follow, .state_size = sizeof(json_state)};
