/* Escaping data for scripts, for styles and for the inside of a tag. */
#include "output/html/escapers.h"

#include "core/number.h"
#include "core/utf8.h"
#include "value/json/json.h"

enum { LINE_SEPARATOR = 0x2028, PARAGRAPH_SEPARATOR = 0x2029, LONGEST_REFERENCE = 32 };

static bool is_among(uint32_t c, const char *set)
{
    return c > 0 && c < 0x80 && strchr(set, (int)c);
}

static char last_byte(platen_text text)
{
    return (char)(text.length > 0 ? text.bytes[text.length - 1] : '\0');
}

/* Whether the data's first character could complete something that the output has
 * begun: an end tag, a character reference, a comment's end or an escape. */
static bool may_complete(platen_html_state state, platen_text before)
{
    if (state.progress > 0 || state.after_backslash || state.token == PLATEN_TOKEN_COMMENT_STAR) {
        return true;
    }
    if (state.place == PLATEN_HTML_RAW_TEXT) {
        return platen_text_ends_with(before, PLATEN_TEXT("<!")) ||
               platen_text_ends_with(before, PLATEN_TEXT("<!-"));
    }
    for (size_t i = 0; i < LONGEST_REFERENCE && before.length > 0; i++, before.length--) {
        char c = last_byte(before);
        if (!platen_is_letter(c) && !platen_is_digit(c) && c != '#') {
            return c == '&';
        }
    }
    /* Only leading zeros can make a reference this long. */
    return is_among((unsigned char)last_byte(before), "0#&");
}

static void add_script_text(platen_buffer *out, platen_text data, const char *also_escaped,
                            bool escapes_first, bool keeps_escapes)
{
    for (size_t at = 0; at < data.length && !out->failed; escapes_first = false) {
        if (keeps_escapes && !escapes_first &&
            platen_json_starts_escape(platen_text_from(data, at))) {
            platen_buffer_add(out, platen_text_slice(data, at, at + 2));
            at += 2;
            continue;
        }
        uint32_t c = platen_utf8_next(data, &at);
        if (escapes_first || c < ' ' || c == LINE_SEPARATOR || c == PARAGRAPH_SEPARATOR ||
            is_among(c, "\"'\\<>&") || is_among(c, also_escaped)) {
            platen_json_add_escape(out, c);
        } else {
            platen_buffer_add_code_point(out, c);
        }
    }
}

static bool is_word(platen_text data)
{
    size_t at = 0;
    while (at < data.length && (unsigned char)data.bytes[at] < 0x80 &&
           platen_script_is_word_byte(data.bytes[at])) {
        at++;
    }
    return at == data.length;
}

/* Such as "[1, [2.5, -3]]", which is how `string` and `pprint` write numbers. */
static bool is_list_of_numbers(platen_text data)
{
    size_t depth = 0;
    bool after_item = false;
    for (size_t at = 0, end = 1; at < data.length; at = end++) {
        char c = data.bytes[at];
        if ((depth == 0) != (at == 0) || (depth == 0 && c != '[')) {
            return false;
        }
        if (c == ']' || c == (after_item ? ',' : '[')) {
            depth = depth + (c == '[') - (c == ']');
            after_item = c == ']';
        } else if (c != ' ' && c != '\n') {
            while (end < data.length && !is_among((unsigned char)data.bytes[end], "], \n")) {
                end++;
            }
            double number;
            if (after_item || !platen_parse_real(platen_text_slice(data, at, end), &number)) {
                return false;
            }
            after_item = true;
        }
    }
    return depth == 0 && after_item;
}

/* Where only a name can stand, and data in it does no more than in object["{{ x }}"]:
 * chart_{{ id }}, settings.{{ key }}, var {{ name }}. */
static bool awaits_name(platen_text before)
{
    static const char *const declarations[] = {"var ", "let ", "const ", "function "};
    for (size_t i = 0; i < PLATEN_COUNT(declarations); i++) {
        platen_text keyword = platen_text_of(declarations[i]);
        if (platen_text_ends_with(before, keyword)) {
            before.length -= keyword.length;
            return !platen_script_is_word_byte(last_byte(before));
        }
    }
    if (last_byte(before) == '.') {
        return !platen_text_ends_with(before, PLATEN_TEXT("..."));
    }
    return before.length > 0 && is_word(platen_text_from(before, before.length - 1));
}

static bool is_literal(platen_text data)
{
    double number;
    return platen_parse_real(data, &number) || platen_text_is(data, "true") ||
           platen_text_is(data, "false") || platen_text_is(data, "null") ||
           is_list_of_numbers(data);
}

bool platen_is_script_code(platen_html_state state)
{
    return (state.language == PLATEN_LANGUAGE_SCRIPT ||
            state.language == PLATEN_LANGUAGE_SCRIPT_URL) &&
           (state.token == PLATEN_TOKEN_CODE ||
            (state.token == PLATEN_TOKEN_SLASH && state.after_operand));
}

void platen_escape_script(platen_buffer *out, const platen_code_data *code, platen_html_state state)
{
    platen_text data = code->text;
    platen_text before = code->before;
    bool escapes_first = may_complete(state, before);
    if (platen_is_script_code(state)) {
        if (is_literal(data) || (!escapes_first && is_word(data) && awaits_name(before))) {
            platen_buffer_add(out, data);
            return;
        }
        /* Without this punctuation it could do nothing even if the quotes were misjudged. */
        platen_buffer_add_byte(out, '"');
        add_script_text(out, data, "`$%()*/=;[]{}", false, code->keeps_escapes);
        platen_buffer_add_byte(out, '"');
        return;
    }
    switch (state.token) {
    case PLATEN_TOKEN_DOUBLE_QUOTED:
    case PLATEN_TOKEN_SINGLE_QUOTED:
        add_script_text(out, data, state.language == PLATEN_LANGUAGE_SCRIPT_URL ? "%" : "",
                        escapes_first, code->keeps_escapes);
        break;
    case PLATEN_TOKEN_SLASH:
    case PLATEN_TOKEN_REGEX:
    case PLATEN_TOKEN_REGEX_CLASS:
        /* An empty expression would read as a comment. */
        platen_buffer_add_string(out, data.length == 0 && state.token == PLATEN_TOKEN_SLASH ? "(?:)"
                                                                                            : "");
        add_script_text(out, data,
                        state.token == PLATEN_TOKEN_REGEX_CLASS ? "`$%()*+-./?[]^{|}"
                                                                : "`$%()*+./?[]^{|}",
                        escapes_first, code->keeps_escapes);
        break;
    default:
        add_script_text(out, data, state.language == PLATEN_LANGUAGE_SCRIPT_URL ? "`${*%" : "`${*",
                        escapes_first, code->keeps_escapes);
        break;
    }
}

/* Whether `data` closes all that it opens and, within a declaration, does not end it. */
static bool is_harmless_style(platen_text data, platen_html_state state, bool is_opaque)
{
    bool within_declaration = state.after_operand || is_opaque;
    /* Where a declaration or rule begins, ':' and '@' would make one of opaque data. */
    const char *structural = state.after_operand ? ";{}" : ";{}:@";
    int depth = 0;
    for (size_t i = 0; i < data.length; i++) {
        char c = data.bytes[i];
        bool in_code = state.token == PLATEN_TOKEN_CODE || state.token == PLATEN_TOKEN_SLASH;
        bool in_url = state.token == PLATEN_TOKEN_URL || state.token == PLATEN_TOKEN_URL_START;
        depth += (in_code && (c == '(' || c == '[')) - ((in_code || in_url) && c == ')') -
                 (in_code && c == ']');
        if (depth < 0 || c == '<' || c == '\\' || (!in_code && (unsigned char)c < ' ') ||
            (in_code && within_declaration && is_among((unsigned char)c, structural)) ||
            (within_declaration && state.token == PLATEN_TOKEN_SLASH && c == '*') ||
            platen_text_starts_caseless(platen_text_from(data, i), PLATEN_TEXT("expression(")) ||
            platen_text_starts_caseless(platen_text_from(data, i), PLATEN_TEXT("javascript:"))) {
            return false;
        }
        /* After a name, "url(" is no URL token, and the two would be read differently. */
        if (in_url && is_among((unsigned char)c, "([{*")) {
            return false;
        }
        if (state.token == PLATEN_TOKEN_URL && is_among((unsigned char)c, "\"'")) {
            return false;
        }
        platen_style_step(&state, c);
    }
    return depth == 0 && state.token == PLATEN_TOKEN_CODE;
}

void platen_escape_style(platen_buffer *out, const platen_code_data *code, platen_html_state state)
{
    platen_text data = code->text;
    bool escapes_first = may_complete(state, code->before);
    const char *escaped = "\"'\\<>;:{}()[]/*@!";
    if (state.token == PLATEN_TOKEN_DOUBLE_QUOTED || state.token == PLATEN_TOKEN_SINGLE_QUOTED) {
        escaped = state.token == PLATEN_TOKEN_DOUBLE_QUOTED ? "\"\\<>" : "'\\<>";
    } else if (state.token == PLATEN_TOKEN_URL || state.token == PLATEN_TOKEN_URL_START) {
        escaped = "\"'\\<>() ";
    } else if (state.token == PLATEN_TOKEN_COMMENT || state.token == PLATEN_TOKEN_COMMENT_STAR) {
        escaped = "<>*";
    } else if (!escapes_first && !code->escapes_ampersand &&
               is_harmless_style(data, state, code->is_opaque)) {
        platen_buffer_add(out, data);
        return;
    }
    for (size_t at = 0; at < data.length && !out->failed; escapes_first = false) {
        uint32_t c = platen_utf8_next(data, &at);
        if (escapes_first || c < ' ' || is_among(c, escaped) ||
            (c == '&' && code->escapes_ampersand)) {
            platen_buffer_add_format(out, "\\%x ", (unsigned)c);
        } else {
            platen_buffer_add_code_point(out, c);
        }
    }
}

/* These would change how the rest of the document is read, or load something. */
static bool names_powerful_element(platen_text name)
{
    static const char *const names[] = {"script",   "style",   "iframe",   "object",  "embed",
                                        "svg",      "math",    "base",     "meta",    "link",
                                        "xmp",      "title",   "textarea", "noembed", "plaintext",
                                        "noscript", "noframes"};
    for (size_t i = 0; i < PLATEN_COUNT(names); i++) {
        if (platen_text_equal_caseless(name, platen_text_of(names[i]))) {
            return true;
        }
    }
    return false;
}

void platen_escape_in_tag(platen_buffer *out, platen_text html, platen_html_state state,
                          bool is_opaque)
{
    bool in_value = state.place == PLATEN_HTML_BEFORE_VALUE || state.place == PLATEN_HTML_UNQUOTED;
    bool between_names =
        state.place == PLATEN_HTML_BEFORE_NAME || state.place == PLATEN_HTML_AFTER_NAME;
    const char *escaped = in_value                      ? "\"'<> \t\n\f\r`"
                          : between_names && !is_opaque ? "\"'<>="
                                                        : "\"'<> \t\n\f\r=/!?";
    bool escapes_first = state.place == PLATEN_HTML_TAG_OPEN ? names_powerful_element(html)
                                                             : between_names && is_opaque;
    for (size_t i = 0; i < html.length && !out->failed; i++, escapes_first = false) {
        unsigned char c = (unsigned char)html.bytes[i];
        if ((escapes_first && c < 0x80) || is_among(c, escaped)) {
            platen_buffer_add_format(out, "&#%d;", html.bytes[i]);
        } else {
            platen_buffer_add_byte(out, html.bytes[i]);
        }
    }
}
