/* Printing a value in the way that its place on the page calls for. */
#include "value/print.h"
#include "core/entities.h"
#include "core/escape.h"
#include "output/html/escapers.h"
#include "value/json/json.h"
#include "vm/recipes.h"

static bool print_in_context(platen_runtime *runtime, platen_page *page, platen_value value,
                             unsigned depth);

static bool is_in_tag(platen_html_state state)
{
    return state.place >= PLATEN_HTML_TAG_OPEN && state.place <= PLATEN_HTML_UNQUOTED &&
           state.place != PLATEN_HTML_DOUBLE_QUOTED && state.place != PLATEN_HTML_SINGLE_QUOTED;
}

/* Adds data that is HTML-escaped already, or needs no such escaping where it stands. */
static bool add_data(platen_runtime *runtime, platen_page *page, platen_value data)
{
    if (is_in_tag(page->state)) {
        platen_buffer confined = platen_buffer_in(runtime->arena);
        platen_escape_in_tag(&confined, platen_bytes(data), page->state);
        if (!platen_finish_string(runtime, &confined, 0, &data)) {
            return false;
        }
    }
    platen_page_add_followed(page, platen_bytes(data), PLATEN_FROM_DATA);
    return true;
}

static bool add_code(platen_runtime *runtime, platen_page *page, platen_buffer *code)
{
    platen_value text;
    return platen_finish_string(runtime, code, 0, &text) &&
           (page->state.place == PLATEN_HTML_RAW_TEXT || platen_to_markup(runtime, text, &text)) &&
           add_data(runtime, page, text);
}

/* Markup that is not trusted, such as a translation, must not end the attribute it is in. */
static bool escape_delimiter(platen_runtime *runtime, platen_html_state state, platen_value *markup)
{
    char quote = state.place == PLATEN_HTML_DOUBLE_QUOTED ? '"' : '\'';
    platen_text text = platen_bytes(*markup);
    if ((state.place != PLATEN_HTML_DOUBLE_QUOTED && state.place != PLATEN_HTML_SINGLE_QUOTED) ||
        !memchr(text.bytes, quote, text.length)) {
        return true;
    }
    platen_buffer escaped = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < text.length; i++) {
        platen_text byte = platen_text_slice(text, i, i + 1);
        (text.bytes[i] == quote ? platen_escape_html : platen_buffer_add)(&escaped, byte);
    }
    return platen_finish_string(runtime, &escaped, PLATEN_MARKUP, markup);
}

/* Prints a string as data, whatever its flags say about trust. */
static bool print_data(platen_runtime *runtime, platen_page *page, platen_value string)
{
    platen_html_language language = page->state.language;
    bool in_value = page->state.place >= PLATEN_HTML_BEFORE_VALUE;
    bool in_style = language == PLATEN_LANGUAGE_STYLE;
    bool in_script = language == PLATEN_LANGUAGE_SCRIPT || language == PLATEN_LANGUAGE_SCRIPT_URL;
    if (!in_value || (!in_style && !in_script)) {
        if (!platen_to_markup(runtime, string, &string)) {
            return false;
        }
        string.flags = 0;
        bool escapes_twice = in_value && language == PLATEN_LANGUAGE_DOCUMENT;
        return (!escapes_twice || platen_to_markup(runtime, string, &string)) &&
               add_data(runtime, page, string);
    }
    if (platen_is_markup(string)) {
        platen_buffer plain = platen_buffer_in(runtime->arena);
        platen_entities_decode(&plain, platen_bytes(string));
        if (!platen_finish_string(runtime, &plain, 0, &string)) {
            return false;
        }
    }
    platen_buffer code = platen_buffer_in(runtime->arena);
    (in_style ? platen_escape_style : platen_escape_script)(
        &code, platen_bytes(string), page->state, platen_buffer_text(&page->text));
    return add_code(runtime, page, &code);
}

static bool print_authors(platen_runtime *runtime, platen_page *page, platen_value string)
{
    if (!platen_to_markup(runtime, string, &string)) {
        return false;
    }
    platen_page_add_followed(page, platen_bytes(string), PLATEN_FROM_AUTHOR);
    return true;
}

/* Prints a piece of a capture: the author's text as it is, and each hole anew. */
static bool refill(platen_runtime *runtime, platen_page *page, const platen_capture *capture,
                   platen_value piece, unsigned depth)
{
    platen_text text = platen_bytes(piece);
    size_t at = 0;
    platen_hole hole;
    for (size_t number = 0; platen_next_hole(capture, piece, &number, &hole); at = hole.end) {
        platen_text before = platen_text_slice(text, at, hole.start);
        if (!print_authors(runtime, page, platen_string_with(before, piece.flags)) ||
            !print_in_context(runtime, page, hole.data, depth + 1)) {
            return false;
        }
    }
    return print_authors(runtime, page,
                         platen_string_with(platen_text_from(text, at), piece.flags)) &&
           platen_charge(runtime, capture->hole_count);
}

/* For attributes from `xmlattr` and the like. Escaped data holds no quote, so each
 * quote, with the equals sign before it, is the author's. */
static bool print_attributes(platen_runtime *runtime, platen_page *page, platen_text markup)
{
    size_t start = 0;
    for (size_t at = 0; at <= markup.length; at++) {
        if (at < markup.length && markup.bytes[at] != '"' && markup.bytes[at] != '\'') {
            continue;
        }
        size_t end = at - (at < markup.length && at > start && markup.bytes[at - 1] == '=' &&
                           is_in_tag(page->state));
        platen_text data = platen_text_slice(markup, start, end);
        /* The space that ends a name is harmless, and `xmlattr` starts with one. */
        if (is_in_tag(page->state) && page->state.place < PLATEN_HTML_BEFORE_VALUE &&
            platen_text_starts_with(data, PLATEN_TEXT(" "))) {
            platen_page_add_followed(page, PLATEN_TEXT(" "), PLATEN_FROM_AUTHOR);
            data = platen_text_from(data, 1);
        }
        if (data.length > 0 &&
            !print_data(runtime, page, platen_string_with(data, PLATEN_MARKUP))) {
            return false;
        }
        start = at < markup.length ? at + 1 : at;
        platen_page_add_followed(page, platen_text_slice(markup, end, start), PLATEN_FROM_AUTHOR);
    }
    return true;
}

/* Markup in which the data cannot be told from the author's text. */
static bool print_markup(platen_runtime *runtime, platen_page *page, platen_value markup)
{
    if (!escape_delimiter(runtime, page->state, &markup)) {
        return false;
    }
    if (page->state.is_plain) {
        platen_page_add_followed(page, platen_bytes(markup), PLATEN_FROM_BOTH);
        return true;
    }
    return is_in_tag(page->state) ? print_attributes(runtime, page, platen_bytes(markup))
                                  : print_data(runtime, page, markup);
}

/* Where plain text, as in onclick="{{ 'open(' ~ id ~ ')' }}", is meant as more than one value. */
static bool takes_code(platen_html_state state)
{
    if (state.place != PLATEN_HTML_DOUBLE_QUOTED && state.place != PLATEN_HTML_SINGLE_QUOTED) {
        return state.place >= PLATEN_HTML_TAG_NAME && state.place <= PLATEN_HTML_AFTER_NAME;
    }
    return state.language == PLATEN_LANGUAGE_URL || platen_is_script_code(state) ||
           (state.language == PLATEN_LANGUAGE_STYLE && state.token == PLATEN_TOKEN_CODE);
}

/* A string that holds data, and perhaps the author's text around it. */
static bool print_untrusted(platen_runtime *runtime, platen_page *page, platen_value string,
                            unsigned depth)
{
    if (page->state.is_plain && platen_stems_from_capture(page, string)) {
        return print_authors(runtime, page, string);
    }
    bool is_markup = platen_is_markup(string);
    const platen_capture *capture = NULL;
    if (string.capture && depth < PLATEN_DEEPEST_REFILL && (is_markup || takes_code(page->state)) &&
        !platen_find_holes(runtime, page, string, &capture)) {
        return false;
    }
    if (!capture) {
        return (is_markup ? print_markup : print_data)(runtime, page, string);
    }
    return refill(runtime, page, capture, string, depth);
}

static bool print_as_json(platen_runtime *runtime, platen_page *page, platen_value container)
{
    static const platen_json_style style = {.spaced = true, .ascii = true, .html_safe = true};
    platen_buffer code = platen_buffer_in(runtime->arena);
    return platen_json_write(runtime, &code, container, &style) && add_code(runtime, page, &code);
}

static bool print_in_context(platen_runtime *runtime, platen_page *page, platen_value value,
                             unsigned depth)
{
    if ((platen_is_array(value) || value.type == PLATEN_MAP) &&
        page->state.place >= PLATEN_HTML_BEFORE_VALUE && platen_is_script_code(page->state)) {
        return print_as_json(runtime, page, value);
    }
    if (!platen_to_string(runtime, value, &value) || !platen_charge(runtime, value.length)) {
        return false;
    }
    if (value.length == 0 && page->state.place == PLATEN_HTML_BEFORE_VALUE) {
        page->state.has_data = true;
        return true;
    }
    return value.flags & PLATEN_TRUSTED ? print_authors(runtime, page, value)
                                        : print_untrusted(runtime, page, value, depth);
}

static bool note_data(platen_runtime *runtime, platen_page *page, size_t start, platen_value data)
{
    /* A blocked URL may have taken the start with it, and then no data is left. */
    size_t settled = page->hole_count > 0 ? page->holes[page->hole_count - 1].end : 0;
    return page->open_captures == 0 || start > page->text.length || start < settled ||
           platen_page_note_hole(runtime, page, start, data);
}

static bool print_contextually(platen_runtime *runtime, platen_page *page, platen_value value)
{
    platen_page_catch_up(page);
    size_t start = page->text.length;
    bool is_data =
        value.type == PLATEN_STRING ? !(value.flags & PLATEN_TRUSTED) : value.type > PLATEN_STRING;
    if (page->state.is_plain && value.type == PLATEN_STRING && !platen_is_markup(value)) {
        platen_escape_html(&page->text, platen_bytes(value));
    } else if (!print_in_context(runtime, page, value, 0)) {
        return false;
    }
    return !is_data || note_data(runtime, page, start, value);
}

/* A filter block's text is not escaped again, but it may still begin a URL or be empty. */
static bool print_filtered(platen_runtime *runtime, platen_page *page, platen_value value)
{
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    platen_page_catch_up(page);
    if (page->state.language == PLATEN_LANGUAGE_URL && !(value.flags & PLATEN_TRUSTED)) {
        page->state.has_data = true;
    }
    size_t start = page->text.length;
    bool is_data = !(value.flags & PLATEN_TRUSTED);
    value.flags = PLATEN_MARKUP | PLATEN_TRUSTED;
    if (!print_in_context(runtime, page, value, 0)) {
        return false;
    }
    value.flags = PLATEN_MARKUP;
    return !is_data || note_data(runtime, page, start, value);
}

bool platen_page_print(platen_runtime *runtime, platen_page *page, platen_value value,
                       platen_escaping escaping)
{
    char room[PLATEN_NUMBER_SIZE];
    platen_text scalar = platen_print_scalar(value, room);
    if (scalar.bytes && page->state.is_plain) {
        platen_buffer_add(&page->text, scalar);
        return true;
    }
    if (escaping == PLATEN_ESCAPING_CONTEXTUAL) {
        return print_contextually(runtime, page, value) &&
               platen_charge(runtime, value.length / 16);
    }
    if (escaping == PLATEN_ESCAPING_DONE) {
        return print_filtered(runtime, page, value);
    }
    if (scalar.bytes) {
        platen_page_add(page, scalar);
        return true;
    }
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    bool escapes = escaping == PLATEN_ESCAPING_PLAIN && !platen_is_markup(value);
    platen_page_add(page, escapes ? PLATEN_TEXT("") : platen_bytes(value));
    if (escapes) {
        platen_escape_html(&page->text, platen_bytes(value));
    }
    return platen_charge(runtime, value.length / 16);
}
