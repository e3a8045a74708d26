/* The HTML escaper. A string is printed piece by piece: the author's text moves the state on,
 * and each piece of data is escaped for the state that it then meets.
 *
 *     <a onclick="{{ "show('" ~ name ~ "')" }}">
 *
 * Here "show('" takes the state into a string within a script within an attribute. So the
 * name O'Neil gets a script's escapes, O\u0027Neil, and after that HTML's. */
#include "output/html/print.h"

#include "core/entities.h"
#include "core/escape.h"
#include "output/html/escapers.h"
#include "output/html/follow.h"
#include "value/json/json.h"
#include "value/print.h"

static bool is_quoted(platen_html_state state)
{
    return state.place == PLATEN_HTML_DOUBLE_QUOTED || state.place == PLATEN_HTML_SINGLE_QUOTED;
}

static bool is_among_names(platen_html_state state)
{
    return state.place >= PLATEN_HTML_TAG_OPEN && state.place <= PLATEN_HTML_AFTER_NAME;
}

static bool is_in_language(platen_html_state state, platen_html_language language)
{
    return state.place >= PLATEN_HTML_BEFORE_VALUE && state.language == language;
}

static bool is_in_script(platen_html_state state)
{
    return is_in_language(state, PLATEN_LANGUAGE_SCRIPT) ||
           is_in_language(state, PLATEN_LANGUAGE_SCRIPT_URL);
}

/* An e-mail's HTML part is MJML too if its root element says so. */
static bool is_mjml(platen_runtime *runtime, const platen_render_output *output)
{
    platen_text rest = platen_text_trim(platen_buffer_text(&output->text));
    while (platen_text_starts_with(rest, PLATEN_TEXT("<!--")) ||
           platen_text_starts_with(rest, PLATEN_TEXT("<?"))) {
        platen_text closer = rest.bytes[1] == '!' ? PLATEN_TEXT("-->") : PLATEN_TEXT("?>");
        size_t end = platen_text_find(rest, closer, 2);
        rest = platen_text_trim(
            platen_text_from(rest, end == PLATEN_NOT_FOUND ? rest.length : end + closer.length));
    }
    /* The fuel is checked at the next charge. */
    runtime->fuel -= rest.bytes - platen_buffer_text(&output->text).bytes;
    return output->escaper == &platen_mjml_escaper ||
           platen_text_starts_caseless(rest, PLATEN_TEXT("<mjml"));
}

/* ---- One piece of data ---- */

/* Markup that is not trusted, such as JSON or a translation, must not end its attribute. */
static void add_without_delimiter(platen_buffer *out, platen_text html, platen_html_state state)
{
    char quote = state.place == PLATEN_HTML_DOUBLE_QUOTED ? '"' : '\'';
    for (size_t at = 0; at < html.length; at++) {
        platen_text byte = platen_text_slice(html, at, at + 1);
        (html.bytes[at] == quote ? platen_escape_html : platen_buffer_add)(out, byte);
    }
}

/* Adds data that is HTML-escaped already, or needs no such escaping where it stands. */
static bool add_data(platen_runtime *runtime, platen_render_output *output, platen_value data)
{
    platen_html_state state = output->state;
    platen_text html = platen_bytes(data);
    platen_buffer confined = platen_buffer_in(runtime->arena);
    if (is_quoted(state)) {
        if (memchr(html.bytes, state.place == PLATEN_HTML_DOUBLE_QUOTED ? '"' : '\'',
                   html.length)) {
            add_without_delimiter(&confined, html, state);
        }
    } else if (state.place >= PLATEN_HTML_TAG_OPEN && state.place <= PLATEN_HTML_UNQUOTED) {
        platen_escape_in_tag(&confined, html, state, data.flags & PLATEN_OPAQUE);
    }
    if ((confined.bytes || confined.failed) &&
        !platen_finish_string(runtime, &confined, 0, &data)) {
        return false;
    }
    platen_html_add(output, platen_bytes(data),
                    state.is_plain ? PLATEN_FROM_BOTH : PLATEN_FROM_DATA);
    return true;
}

static bool add_code(platen_runtime *runtime, platen_render_output *output, platen_buffer *code)
{
    platen_value text;
    return platen_finish_string(runtime, code, 0, &text) &&
           (output->state.place == PLATEN_HTML_RAW_TEXT ||
            platen_to_markup(runtime, text, &text)) &&
           add_data(runtime, output, text);
}

/* In XML, and in an <svg> within HTML, the references in a <style> element are decoded. */
static bool style_decodes_references(platen_runtime *runtime, const platen_render_output *output,
                                     platen_text data, bool *out)
{
    platen_text before = platen_buffer_text(&output->text);
    *out = false;
    if (output->state.place != PLATEN_HTML_RAW_TEXT || !memchr(data.bytes, '&', data.length)) {
        return true;
    }
    *out = output->state.is_xml;
    for (size_t at = 0; !*out && at < before.length; at++) {
        *out = before.bytes[at] == '<' &&
               platen_text_starts_caseless(platen_text_from(before, at), PLATEN_TEXT("<svg"));
    }
    return platen_charge(runtime, before.length / 4);
}

static bool write_in_code(platen_runtime *runtime, platen_render_output *output, platen_value data)
{
    platen_html_state state = output->state;
    bool is_script = is_in_script(state);
    /* JSON is a script's value as it stands. It holds no single quote, so JSON.parse('...') is
     * safe too. */
    if (is_script && platen_is_markup(data) && (data.flags & PLATEN_JSON) &&
        (platen_is_script_code(state) ||
         (state.token == PLATEN_TOKEN_SINGLE_QUOTED && !memchr(data.as.bytes, '\'', data.length) &&
          !memchr(data.as.bytes, '&', data.length) &&
          !platen_text_ends_with(platen_bytes(data), PLATEN_TEXT("\\"))))) {
        return add_data(runtime, output, data);
    }
    platen_code_data code_data = {.text = platen_bytes(data),
                                  .before = platen_buffer_text(&output->text),
                                  .keeps_escapes = data.flags & (PLATEN_JSON | PLATEN_BACKSLASHED),
                                  .is_opaque = data.flags & PLATEN_OPAQUE};
    if (platen_is_markup(data)) {
        platen_buffer plain = platen_buffer_in(runtime->arena);
        platen_entities_decode(&plain, platen_bytes(data));
        if (!platen_finish_string(runtime, &plain, 0, &data)) {
            return false;
        }
        code_data.text = platen_bytes(data);
    }
    if (!is_script &&
        !style_decodes_references(runtime, output, code_data.text, &code_data.escapes_ampersand)) {
        return false;
    }
    platen_buffer code = platen_buffer_in(runtime->arena);
    (is_script ? platen_escape_script : platen_escape_style)(&code, &code_data, state);
    return add_code(runtime, output, &code);
}

static bool write_string(platen_runtime *runtime, platen_render_output *output, platen_value data)
{
    platen_html_state state = output->state;
    bool in_style = is_in_language(state, PLATEN_LANGUAGE_STYLE);
    if (data.length == 0 && state.place == PLATEN_HTML_BEFORE_VALUE) {
        output->state.has_data = true;
        return true;
    }
    if (data.length > 0 && (is_among_names(state) || (in_style && !state.after_operand)) &&
        is_mjml(runtime, output)) {
        if (!in_style) {
            return platen_fail(runtime, "in MJML, a value cannot name a component or an "
                                        "attribute; choose it with an if, or mark it as safe");
        }
        data.flags |= PLATEN_OPAQUE;
    }
    if (in_style || is_in_script(state)) {
        return write_in_code(runtime, output, data);
    }
    return platen_to_markup(runtime, data, &data) &&
           (!is_in_language(state, PLATEN_LANGUAGE_DOCUMENT) ||
            platen_to_markup(runtime, platen_without_markup(data), &data)) &&
           add_data(runtime, output, data);
}

/* What a capture's span says of data that was written in `state`. It counts once an edit has
 * parted the span from its source. */
static unsigned flags_as_written(platen_html_state state, platen_value data)
{
    unsigned flags = PLATEN_ESCAPED | (data.flags & PLATEN_OPAQUE);
    if (!is_in_script(state)) {
        return flags | (platen_is_markup(data) ? data.flags & PLATEN_ESCAPED_BY_AUTHOR : 0);
    }
    return flags | (platen_is_script_code(state) ? PLATEN_JSON : PLATEN_BACKSLASHED);
}

/* Gives the plain text that was escaped from `start` on the output's own entities. That comes
 * last, so that the state has followed the same bytes in every syntax. */
static bool respell(platen_runtime *runtime, platen_render_output *output, platen_html_state state,
                    size_t start)
{
    bool has_entities = state.is_plain || is_quoted(state) || state.place == PLATEN_HTML_COMMENT;
    if (!output->entities || !has_entities || start >= output->text.length) {
        return true;
    }
    platen_buffer respelt = platen_buffer_in(runtime->arena);
    platen_respell_html(&respelt, platen_text_from(platen_buffer_text(&output->text), start),
                        output->entities);
    output->text.length = start;
    platen_buffer_add(&output->text, platen_buffer_text(&respelt));
    return !respelt.failed || platen_fail_memory(runtime);
}

/* Writes a string, list or dict as one piece of data. */
static bool write_data(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    static const platen_json_style json = {.spaced = true, .ascii = true, .html_safe = true};
    platen_html_state state = output->state;
    size_t start = output->text.length;
    platen_value data = {0};
    if (is_in_script(state) && state.detail == PLATEN_TOO_MANY_BRACES) {
        return platen_fail(runtime, "braces are nested too deeply in this script's template "
                                    "literal to tell how a value must be escaped");
    }
    if (value.type != PLATEN_STRING && is_in_script(state) && platen_is_script_code(state)) {
        platen_buffer code = platen_buffer_in(runtime->arena);
        if (!platen_json_write(runtime, &code, value, &json) || !add_code(runtime, output, &code)) {
            return false;
        }
    } else {
        if (!platen_to_string(runtime, value, &data) || !platen_charge(runtime, data.length)) {
            return false;
        }
        data = platen_is_mixed(data) ? platen_as_opaque(data) : data;
        if (state.is_plain && !platen_is_markup(data)) {
            platen_escape_html_as(&output->text, platen_bytes(data), output->entities);
        } else if (!write_string(runtime, output, data) ||
                   (!platen_is_markup(data) && !respell(runtime, output, state, start))) {
            return false;
        }
    }
    bool bytes_tell_all = state.is_plain && value.type == PLATEN_STRING && value.length > 0 &&
                          !platen_is_mixed(value);
    return platen_output_note_data(runtime, output, start, flags_as_written(state, data),
                                   bytes_tell_all ? platen_missing() : value);
}

/* ---- Strings ---- */

static bool write_authors(platen_runtime *runtime, platen_render_output *output, platen_value text,
                          bool escapes)
{
    platen_html_state state = output->state;
    size_t start = output->text.length;
    escapes = escapes && !platen_is_markup(text);
    if (escapes && !platen_to_markup(runtime, text, &text)) {
        return false;
    }
    platen_html_add(output, platen_bytes(text), PLATEN_FROM_AUTHOR);
    return platen_charge(runtime, text.length) &&
           (!escapes || respell(runtime, output, state, start));
}

/* Where plain text, as in onclick="{{ 'open(' ~ id ~ ')' }}", is meant as more than one value. */
static bool takes_code(platen_html_state state)
{
    bool is_css = state.language == PLATEN_LANGUAGE_STYLE && state.token == PLATEN_TOKEN_CODE;
    if (is_quoted(state)) {
        return is_css || state.language == PLATEN_LANGUAGE_URL || platen_is_script_code(state);
    }
    return state.place == PLATEN_HTML_RAW_TEXT
               ? is_css
               : state.place >= PLATEN_HTML_TAG_NAME && state.place <= PLATEN_HTML_AFTER_NAME;
}

/* A script that was put together as 'f(' ~ x ~ ')' is whole without an empty x, and then
 * comes out as in Jinja2. Anywhere else, the empty value is written as "". */
static bool is_omitted_argument(platen_html_state state, const platen_piece_reader *reader)
{
    platen_text rest = platen_text_from(platen_bytes(reader->spans.string), reader->at);
    return reader->span.start == reader->span.end && !reader->span.source &&
           platen_is_script_code(state) && platen_text_starts_with(rest, PLATEN_TEXT(")"));
}

/* Most strings land in a plain state and leave it so. Those need no scan: they are escaped or,
 * if they are Markup, copied. */
static inline bool leaves_state_plain(platen_html_state state, platen_value string)
{
    return state.is_plain && string.length > 0 && !platen_is_mixed(string) &&
           (!platen_is_markup(string) ||
            !memchr(string.as.bytes, platen_html_awaited_byte(state), string.length));
}

static inline bool write_plain(platen_runtime *runtime, platen_render_output *output,
                               platen_value string)
{
    size_t start = output->text.length;
    if (platen_is_markup(string)) {
        platen_buffer_add(&output->text, platen_bytes(string));
    } else {
        platen_escape_html_as(&output->text, platen_bytes(string), output->entities);
    }
    return platen_charge(runtime, string.length) &&
           (output->open_captures == 0 || platen_is_trusted(string) ||
            platen_output_note_data(runtime, output, start, flags_as_written(output->state, string),
                                    platen_missing()));
}

static bool print_value(platen_runtime *runtime, platen_render_output *output, platen_value value,
                        bool autoescapes);

/* Without `autoescapes`, plain text that the author wrote is HTML, as it is to Jinja2. */
static bool print_pieces(platen_runtime *runtime, platen_render_output *output, platen_value string,
                         bool autoescapes)
{
    /* Plain text that was escaped once is escaped again, as in Jinja2. */
    bool escapes_again = autoescapes && !platen_is_markup(string);
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    bool printed = true;
    for (platen_value piece; printed && platen_next_piece(&reader, &piece);) {
        if (platen_is_trusted(piece)) {
            /* A <style> element would not decode the references. */
            bool is_raw = output->state.place == PLATEN_HTML_RAW_TEXT &&
                          !memchr(piece.as.bytes, '<', piece.length) &&
                          (!output->state.is_xml || !memchr(piece.as.bytes, '&', piece.length));
            printed = write_authors(runtime, output, piece, autoescapes && !is_raw);
        } else if (is_omitted_argument(output->state, &reader)) {
            continue;
        } else if (escapes_again && (piece.flags & PLATEN_ESCAPED)) {
            printed = write_data(runtime, output, piece);
        } else if (reader.span.source) {
            printed = platen_enter(runtime);
            if (printed) {
                printed = print_value(runtime, output, *reader.span.source, true);
                platen_leave(runtime);
            }
        } else {
            piece.flags |= piece.flags & PLATEN_ESCAPED ? PLATEN_MARKUP : 0;
            printed = leaves_state_plain(output->state, piece)
                          ? write_plain(runtime, output, piece)
                          : write_data(runtime, output, piece) && platen_charge(runtime, 1);
        }
    }
    return printed;
}

static bool print_value(platen_runtime *runtime, platen_render_output *output, platen_value value,
                        bool autoescapes)
{
    if (platen_is_array(value) || value.type == PLATEN_MAP) {
        return write_data(runtime, output, value);
    }
    char room[PLATEN_NUMBER_SIZE];
    platen_text scalar = platen_print_scalar(value, room);
    if (scalar.bytes) {
        platen_html_add(output, scalar, PLATEN_FROM_AUTHOR);
        return true;
    }
    if (value.type != PLATEN_STRING && !platen_to_string(runtime, value, &value)) {
        return false;
    }
    if (value.length == 0 && output->state.place == PLATEN_HTML_BEFORE_VALUE) {
        output->state.has_data = true;
    }
    if (platen_is_trusted(value)) {
        return write_authors(runtime, output, value, autoescapes);
    }
    bool is_one_value = platen_is_mixed(value)
                            ? autoescapes && !platen_is_markup(value) && !takes_code(output->state)
                            : autoescapes;
    return is_one_value ? write_data(runtime, output, value)
                        : print_pieces(runtime, output, value, autoescapes);
}

bool platen_html_print(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    if (value.type == PLATEN_STRING && leaves_state_plain(output->state, value)) {
        return write_plain(runtime, output, value);
    }
    platen_html_catch_up(output);
    return print_value(runtime, output, value, true);
}

bool platen_html_print_filtered(platen_runtime *runtime, platen_render_output *output,
                                platen_value value)
{
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    platen_html_catch_up(output);
    value.flags |= PLATEN_MARKUP;
    if (!(value.flags & PLATEN_OPAQUE) || platen_is_trusted(value) || value.length == 0) {
        return print_value(runtime, output, value, true);
    }
    /* Its data was escaped for this very place while the block was captured. But it may
     * still begin a URL. */
    size_t start = output->text.length;
    if (output->state.language == PLATEN_LANGUAGE_URL) {
        output->state.has_data = true;
    }
    return write_authors(runtime, output, value, false) &&
           platen_output_note_data(runtime, output, start, PLATEN_ESCAPED | PLATEN_OPAQUE,
                                   platen_missing());
}

bool platen_html_escape_within(platen_runtime *runtime, platen_value *markup)
{
    if (!platen_is_mixed(*markup) || !platen_is_markup(*markup)) {
        return true;
    }
    platen_render_output output = platen_output_make(platen_buffer_in(runtime->arena));
    platen_capture capture = platen_output_begin_capture(&output, true, false);
    return print_value(runtime, &output, *markup, true) &&
           (!output.text.failed || platen_fail_memory(runtime)) &&
           platen_output_end_capture(runtime, &output, &capture, markup);
}

static bool write_inherited(platen_runtime *runtime, platen_render_output *output,
                            platen_value value)
{
    platen_html_catch_up(output);
    if (value.type == PLATEN_STRING && platen_is_trusted(value) && value.length > 0) {
        platen_html_add(output, platen_bytes(value), PLATEN_FROM_AUTHOR);
        return platen_charge(runtime, value.length);
    }
    return print_value(runtime, output, value, false);
}

/* They differ only where the code asks which of them the output has. */
const platen_escaper platen_html_escaper = {.is_markup = true, .write = write_inherited};
const platen_escaper platen_xhtml_escaper = {.is_markup = true, .write = write_inherited};
const platen_escaper platen_mjml_escaper = {.is_markup = true, .write = write_inherited};
