/* The iCalendar escaper (RFC 5545). A line is   NAME;PARAMETER=value:VALUE   and data stays
 * within the part that it lands in:
 *
 *     ATTENDEE;CN={{ name }}:mailto:...     CN="Lovelace, Ada"
 *     SUMMARY:{{ title }}                   Tea\, cake\nand talks
 *
 * When the render is done, every line gets CRLF, and long ones are folded. */
#include "core/utf8.h"
#include "output/records.h"
#include "value/print.h"

enum { LONGEST_LINE = 75, LONGEST_NAME = 15 };

typedef enum line_part { NAME, PARAMETER_NAME, PARAMETER, QUOTED_PARAMETER, VALUE } line_part;

typedef struct calendar_state {
    line_part part;
    bool after_line_break; /* the line goes on if a space or tab comes next */
    bool owes_quote;       /* data made the parameter quoted, and its end must close that */
    size_t parameter_start;
    bool is_uri;                 /* by a VALUE=URI parameter */
    char name[LONGEST_NAME + 1]; /* a longer one fills this, and is none that matters here */
    size_t name_length;
} calendar_state;

static bool property_is_among(const calendar_state *state, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (platen_text_equal_caseless((platen_text){state->name, state->name_length},
                                       platen_text_of(names[i]))) {
            return true;
        }
    }
    return false;
}

/* The characters that get a backslash in the property's value. */
static const char *special_characters(const calendar_state *state, bool is_whole_value)
{
    static const char *const lists[] = {"CATEGORIES", "RESOURCES"};
    static const char *const not_text[] = {"RRULE",    "EXRULE",    "RDATE",         "EXDATE",
                                           "FREEBUSY", "GEO",       "URL",           "TZURL",
                                           "ATTACH",   "ORGANIZER", "ATTENDEE",      "CONFERENCE",
                                           "IMAGE",    "SOURCE",    "REQUEST-STATUS"};
    if (state->is_uri || property_is_among(state, not_text, PLATEN_COUNT(not_text))) {
        return "";
    }
    return is_whole_value && property_is_among(state, lists, PLATEN_COUNT(lists)) ? "\\;" : "\\;,";
}

static void add_to_name(calendar_state *state, char c)
{
    if (state->part == NAME && state->name_length < sizeof state->name) {
        state->name[state->name_length++] = c;
    }
}

/* Puts in a quote at `*at`, and moves past it. */
static void insert_quote(platen_render_output *output, size_t *at)
{
    platen_output_splice(output, *at, *at, PLATEN_TEXT("\""));
    ++*at;
}

static void step(calendar_state *state, platen_text text, size_t at)
{
    char c = text.bytes[at];
    if (state->part == QUOTED_PARAMETER) {
        state->part = c == '"' ? PARAMETER : QUOTED_PARAMETER;
    } else if (c == ':' || c == ';') {
        state->is_uri = state->is_uri || platen_text_ends_caseless(platen_text_slice(text, 0, at),
                                                                   PLATEN_TEXT(";VALUE=URI"));
        state->part = c == ':' ? VALUE : PARAMETER_NAME;
    } else if (c == (state->part == PARAMETER ? ',' : '=') && state->part != NAME) {
        state->part = PARAMETER;
        state->parameter_start = at + 1;
    } else if (c == '"' && state->part == PARAMETER) {
        state->part = QUOTED_PARAMETER;
    } else {
        add_to_name(state, c);
    }
}

static bool follow(platen_runtime *runtime, platen_render_output *output)
{
    calendar_state *state = output->record_state;
    for (size_t at = output->followed; at < output->text.length && !output->text.failed; at++) {
        char c = output->text.bytes[at];
        bool breaks = c == '\n' || c == '\r';
        bool unfolds = state->after_line_break && (c == ' ' || c == '\t');
        if (state->after_line_break && !breaks && !unfolds) {
            *state = (calendar_state){0};
        }
        state->after_line_break = breaks;
        if (breaks || unfolds || state->part == VALUE) {
            continue;
        }
        if (state->owes_quote && (c == ':' || c == ';' || c == ',')) {
            insert_quote(output, &at);
            state->owes_quote = false;
        }
        if (!output->text.failed) {
            step(state, platen_buffer_text(&output->text), at);
        }
    }
    return !output->text.failed || platen_fail_output(runtime, &output->text);
}

/* ---- Data ---- */

static bool write_name(platen_runtime *runtime, platen_render_output *output, platen_text data)
{
    for (size_t at = 0; at < data.length; at++) {
        char c = data.bytes[at];
        if (!platen_is_letter(c) && !platen_is_digit(c) && c != '-') {
            return platen_fail(runtime, "this value stands where iCalendar expects a name, but is "
                                        "none; if it is meant as whole lines, mark it as safe");
        }
        add_to_name(output->record_state, c);
    }
    platen_buffer_add(&output->text, data);
    return true;
}

/* Whether the byte at `at` is left out: the format has no way to write a control character,
 * and CRLF is one line break. */
static bool is_dropped(platen_text text, size_t at)
{
    char c = text.bytes[at];
    if (c == '\r') {
        return at + 1 < text.length && text.bytes[at + 1] == '\n';
    }
    return c == 0x7F || ((unsigned char)c < ' ' && c != '\t' && c != '\n');
}

static bool is_followed_by(platen_text text, size_t at, const char *set)
{
    return at + 1 < text.length && text.bytes[at + 1] && strchr(set, text.bytes[at + 1]);
}

/* Quotes and line breaks are written as RFC 6868 says. */
static void write_parameter(platen_render_output *output, platen_text data)
{
    calendar_state *state = output->record_state;
    for (size_t at = 0; at < data.length && !output->text.failed; at++) {
        char c = data.bytes[at];
        if ((c == ':' || c == ';' || c == ',') && state->part == PARAMETER && !state->owes_quote) {
            if (platen_text_ends_with(platen_buffer_text(&output->text), PLATEN_TEXT("\"")) ||
                (state->parameter_start < output->text.length &&
                 output->text.bytes[state->parameter_start] == '"')) {
                state->parameter_start = output->text.length;
            }
            insert_quote(output, &state->parameter_start);
            state->owes_quote = true;
        }
        if (is_dropped(data, at)) {
            continue;
        }
        if (c == '"' || c == '\n' || c == '\r') {
            platen_buffer_add_string(&output->text, c == '"' ? "^'" : "^n");
        } else if (c == '^' && (at + 1 == data.length || is_followed_by(data, at, "n'^\"\r\n"))) {
            platen_buffer_add_string(&output->text, "^^");
        } else {
            platen_buffer_add_byte(&output->text, c);
        }
    }
}

static void write_text(platen_buffer *out, platen_value data, const char *special)
{
    platen_text text = platen_bytes(data);
    for (size_t at = 0; at < text.length; at++) {
        char c = text.bytes[at];
        if (is_dropped(text, at)) {
            continue;
        }
        if (c == '\\' && (data.flags & PLATEN_BACKSLASHED) && is_followed_by(text, at, "\\;,nN")) {
            platen_buffer_add(out, platen_text_slice(text, at, at + 2));
            at++;
        } else if (c == '\n' || c == '\r') {
            platen_buffer_add_string(out, "\\n");
        } else {
            platen_buffer_add_string(out, strchr(special, c) ? "\\" : "");
            platen_buffer_add_byte(out, c);
        }
    }
}

static bool write_piece(platen_runtime *runtime, platen_render_output *output, platen_value data,
                        bool is_whole_value)
{
    calendar_state *state = output->record_state;
    if (data.length == 0) {
        return true;
    }
    if (state->after_line_break) {
        *state = (calendar_state){0};
    }
    if (state->part == NAME || state->part == PARAMETER_NAME) {
        return write_name(runtime, output, platen_bytes(data));
    }
    if (data.flags & PLATEN_JSON) {
        output->followed = output->text.length;
        platen_buffer_add(&output->text, platen_bytes(data));
        return follow(runtime, output);
    }
    if (state->part == VALUE) {
        write_text(&output->text, data, special_characters(state, is_whole_value));
    } else {
        write_parameter(output, platen_bytes(data));
    }
    return true;
}

/* A value on its own may be a whole list of categories. */
static bool write_whole(platen_runtime *runtime, platen_render_output *output, platen_value data,
                        platen_value source)
{
    (void)source;
    return write_piece(runtime, output, data, true);
}

/* In {{ names|join(',') }}, each name is one category. */
static bool write_part(platen_runtime *runtime, platen_render_output *output, platen_value data,
                       platen_value source)
{
    (void)source;
    return write_piece(runtime, output, data, false);
}

static bool write_value(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    const calendar_state *state = output->record_state;
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    if (!platen_is_mixed(value)) {
        return platen_write_pieces(runtime, output, value, write_whole);
    }
    /* In a text, the commas and line breaks of {{ lines|join('\n') }} are text too. */
    bool is_in_text = state->part == VALUE && !state->after_line_break &&
                      strchr(special_characters(state, true), ',');
    bool is_in_parameter = state->part == PARAMETER || state->part == QUOTED_PARAMETER;
    if ((is_in_text && platen_is_wording(runtime, value, "\\\r")) ||
        (is_in_parameter && !state->after_line_break &&
         platen_is_wording(runtime, value, "\";:="))) {
        return platen_write_data(runtime, output, platen_as_opaque(value), value, write_whole);
    }
    return platen_write_pieces(runtime, output, value, write_part);
}

/* ---- Lines ---- */

static void add_folded(platen_buffer *out, platen_text line)
{
    for (size_t room = LONGEST_LINE; line.length > room; room = LONGEST_LINE - 1) {
        while (platen_utf8_is_continuation(line.bytes[room])) {
            room--;
        }
        platen_buffer_add(out, platen_text_slice(line, 0, room));
        platen_buffer_add_string(out, "\r\n ");
        line = platen_text_from(line, room);
    }
    platen_buffer_add(out, line);
}

static bool finish(platen_runtime *runtime, platen_render_output *output)
{
    platen_text text = platen_buffer_text(&output->text);
    platen_buffer lines = platen_buffer_on_heap(output->text.limit);
    for (size_t start = 0, end = 0; start < text.length; start = ++end) {
        while (end < text.length && text.bytes[end] != '\n' && text.bytes[end] != '\r') {
            end++;
        }
        platen_text line = platen_text_slice(text, start, end);
        add_folded(&lines, line);
        /* Jinja drops a template's last line break, which the format requires. */
        if (end < text.length || platen_text_equal_caseless(line, PLATEN_TEXT("END:VCALENDAR"))) {
            platen_buffer_add_string(&lines, "\r\n");
        }
        end += platen_text_starts_with(platen_text_from(text, end), PLATEN_TEXT("\r\n"));
    }
    platen_buffer_free(&output->text);
    output->text = lines;
    return !lines.failed || platen_fail_output(runtime, &lines);
}

const platen_escaper platen_icalendar_escaper = {
    .write = write_value, .follow = follow, .finish = finish, .state_size = sizeof(calendar_state)};
