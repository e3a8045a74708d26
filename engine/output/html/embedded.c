/* Following URLs, scripts and styles, one character at a time. */
#include "output/html/html_state.h"

enum { JAVASCRIPT, VBSCRIPT, DATA, BRACE_STACK_TOP = 1 << 8 };

static const char *const schemes[] = {
    [JAVASCRIPT] = "javascript:", [VBSCRIPT] = "vbscript:", [DATA] = "data:image/svg"};

static bool settle_scheme(platen_html_state *state, bool dangerous)
{
    bool allowed = !dangerous || !state->has_data;
    bool is_script = dangerous && allowed && state->token == JAVASCRIPT;
    *state = (platen_html_state){.place = state->place,
                                 .is_xml = state->is_xml,
                                 .element = state->element,
                                 .language =
                                     is_script ? PLATEN_LANGUAGE_SCRIPT_URL : PLATEN_LANGUAGE_NONE};
    return allowed;
}

bool platen_url_step(platen_html_state *state, char c)
{
    /* Browsers skip some white space and control characters here; skip them all. */
    if ((unsigned char)c <= ' ') {
        return true;
    }
    c = platen_lower(c);
    if (state->detail == 0) {
        state->token = c == 'j' ? JAVASCRIPT : c == 'v' ? VBSCRIPT : DATA;
    }
    const char *scheme = schemes[state->token];
    if (c != scheme[state->detail]) {
        return settle_scheme(state, state->token == DATA && state->detail >= strlen("data:") &&
                                        state->detail < strlen("data:image/"));
    }
    state->detail++;
    if (scheme[state->detail] != '\0') {
        return true;
    }
    return settle_scheme(state,
                         state->token != DATA || state->element != PLATEN_ELEMENT_SHOWS_IMAGE);
}

/* Handles what scripts and styles share: backslashes, strings and block comments. */
static bool step_quoted(platen_html_state *state, char c)
{
    if (state->token == PLATEN_TOKEN_COMMENT || state->token == PLATEN_TOKEN_COMMENT_STAR) {
        bool ends = c == '/' && state->token == PLATEN_TOKEN_COMMENT_STAR;
        state->token = ends       ? PLATEN_TOKEN_CODE
                       : c == '*' ? PLATEN_TOKEN_COMMENT_STAR
                                  : PLATEN_TOKEN_COMMENT;
        return true;
    }
    if (state->token == PLATEN_TOKEN_SLASH && c == '*') {
        state->token = PLATEN_TOKEN_COMMENT;
        return true;
    }
    if (state->after_backslash) {
        state->after_backslash = c == '\r';
        return true;
    }
    if (state->token == PLATEN_TOKEN_DOUBLE_QUOTED || state->token == PLATEN_TOKEN_SINGLE_QUOTED) {
        state->after_backslash = c == '\\';
        if (c == '\n' || c == (state->token == PLATEN_TOKEN_DOUBLE_QUOTED ? '"' : '\'')) {
            state->token = PLATEN_TOKEN_CODE;
            state->after_operand = true;
        }
        return true;
    }
    return false;
}

/* Starts a string or what may be a comment. */
static bool open_token(platen_html_state *state, char c)
{
    state->token = c == '"'    ? PLATEN_TOKEN_DOUBLE_QUOTED
                   : c == '\'' ? PLATEN_TOKEN_SINGLE_QUOTED
                   : c == '/'  ? PLATEN_TOKEN_SLASH
                               : PLATEN_TOKEN_CODE;
    return state->token != PLATEN_TOKEN_CODE;
}

bool platen_script_is_word_byte(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || c == '_' || c == '$' ||
           (unsigned char)c >= 0x80;
}

/* After these words a slash starts a regular expression, not a division. */
static bool ends_in_keyword(platen_text code)
{
    static const char *const keywords[] = {"return", "typeof", "case",  "in",        "of",
                                           "void",   "delete", "throw", "else",      "do",
                                           "yield",  "await",  "new",   "instanceof"};
    while (code.length > 0 && platen_is_space(code.bytes[code.length - 1])) {
        code.length--;
    }
    size_t start = code.length;
    while (start > 0 && platen_script_is_word_byte(code.bytes[start - 1])) {
        start--;
    }
    for (size_t i = 0; i < PLATEN_COUNT(keywords); i++) {
        if (platen_text_is(platen_text_from(code, start), keywords[i])) {
            return start == 0 || code.bytes[start - 1] != '.';
        }
    }
    return false;
}

static void push_brace(platen_html_state *state, bool resumes_template)
{
    state->detail = state->detail < BRACE_STACK_TOP
                        ? (unsigned)state->detail << 1 | resumes_template
                        : PLATEN_TOO_MANY_BRACES;
}

static void step_script_code(platen_html_state *state, char c, platen_text before)
{
    if (open_token(state, c)) {
        state->after_operand = c == '/' && state->after_operand && !ends_in_keyword(before);
        return;
    }
    if (c == '`' || (c == '}' && state->detail % 2 == 1)) {
        state->token = PLATEN_TOKEN_TEMPLATE;
    }
    if (c == '}' && state->detail != PLATEN_TOO_MANY_BRACES) {
        state->detail /= 2;
    } else if (c == '{') {
        push_brace(state, false);
    }
    bool increments =
        (c == '+' || c == '-') && before.length > 0 && before.bytes[before.length - 1] == c;
    if (!platen_is_space(c)) {
        state->after_operand = platen_script_is_word_byte(c) || c == ')' || c == ']' || increments;
    }
}

static void step_template(platen_html_state *state, char c)
{
    bool substitutes = c == '{' && state->token == PLATEN_TOKEN_TEMPLATE_DOLLAR;
    if (substitutes) {
        push_brace(state, true);
    }
    state->after_backslash = c == '\\';
    state->after_operand = c == '`';
    state->token = substitutes || c == '`' ? PLATEN_TOKEN_CODE
                   : c == '$'              ? PLATEN_TOKEN_TEMPLATE_DOLLAR
                                           : PLATEN_TOKEN_TEMPLATE;
}

static void step_regex(platen_html_state *state, char c)
{
    bool in_class = state->token == PLATEN_TOKEN_REGEX_CLASS ? c != ']' : c == '[';
    state->after_backslash = c == '\\';
    state->after_operand = true;
    state->token = c == '\n' || (c == '/' && !in_class) ? PLATEN_TOKEN_CODE
                   : in_class                           ? PLATEN_TOKEN_REGEX_CLASS
                                                        : PLATEN_TOKEN_REGEX;
}

void platen_script_step(platen_html_state *state, char c, platen_text before)
{
    if (step_quoted(state, c)) {
        return;
    }
    switch (state->token) {
    case PLATEN_TOKEN_SLASH:
        if (c == '/') {
            state->token = PLATEN_TOKEN_LINE_COMMENT;
        } else if (state->after_operand) {
            state->after_operand = false;
            step_script_code(state, c, before);
        } else {
            step_regex(state, c);
        }
        break;
    case PLATEN_TOKEN_LINE_COMMENT:
        state->token = c == '\n' || c == '\r' ? PLATEN_TOKEN_CODE : PLATEN_TOKEN_LINE_COMMENT;
        break;
    case PLATEN_TOKEN_TEMPLATE:
    case PLATEN_TOKEN_TEMPLATE_DOLLAR:
        step_template(state, c);
        break;
    case PLATEN_TOKEN_REGEX:
    case PLATEN_TOKEN_REGEX_CLASS:
        step_regex(state, c);
        break;
    default:
        step_script_code(state, c, before);
        break;
    }
}

size_t platen_style_skip(platen_html_state *state, platen_text text)
{
    static const bool matters[256] = {['<'] = true,  ['&'] = true, ['"'] = true, ['\''] = true,
                                      ['\\'] = true, ['/'] = true, ['u'] = true, ['U'] = true};
    if (state->token != PLATEN_TOKEN_CODE || state->detail || state->progress ||
        state->after_backslash ||
        (state->place != PLATEN_HTML_RAW_TEXT && state->place != PLATEN_HTML_DOUBLE_QUOTED)) {
        return 0;
    }
    size_t count = 0;
    while (count < text.length && !matters[(unsigned char)text.bytes[count]]) {
        count++;
    }
    size_t end = count;
    while (end > 0 && platen_is_space(text.bytes[end - 1])) {
        end--;
    }
    if (end > 0) {
        char last = text.bytes[end - 1];
        state->after_operand = last != ';' && last != '{' && last != '}';
    }
    return count;
}

void platen_style_step(platen_html_state *state, char c)
{
    static const char url[] = "url(";
    if (step_quoted(state, c) || (state->token == PLATEN_TOKEN_URL_START && platen_is_space(c))) {
        return;
    }
    state->after_backslash = c == '\\';
    if (state->token == PLATEN_TOKEN_URL ||
        (state->token == PLATEN_TOKEN_URL_START && c != '"' && c != '\'')) {
        state->token = c == ')' ? PLATEN_TOKEN_CODE : PLATEN_TOKEN_URL;
        return;
    }
    state->detail = platen_lower(c) == url[state->detail] ? state->detail + 1 : 0;
    if (state->detail == strlen(url)) {
        state->token = PLATEN_TOKEN_URL_START;
        state->detail = 0;
    } else if (!open_token(state, c) && !platen_is_space(c)) {
        state->after_operand = c != ';' && c != '{' && c != '}';
    }
}
