/* The HTML tokenizer's states, as far as they decide how a value must be escaped. */
#include "output/html/html_state.h"

typedef struct scanner {
    platen_html_state state;
    platen_text text;
    size_t from;
    size_t at;
    bool all_data;
} scanner;

static const char *const element_names[] = {[PLATEN_ELEMENT_SCRIPT] = "script",
                                            [PLATEN_ELEMENT_STYLE] = "style",
                                            [PLATEN_ELEMENT_MJ_STYLE] = "mj-style",
                                            [PLATEN_ELEMENT_TITLE] = "title",
                                            [PLATEN_ELEMENT_TEXTAREA] = "textarea"};

/* Names in lower case, listed by their length so that few are compared. */
enum { LONGEST_LISTED_NAME = 10 };
typedef const char *const name_list[LONGEST_LISTED_NAME + 1];

static name_list image_elements = {
    [2] = "td",
    [3] = "img",
    [4] = "link body",
    [5] = "image video table",
    [6] = "source v:fill",
    [7] = "v:image",
};

static name_list url_attributes = {
    [3] = "src",
    [4] = "href cite data ping icon",
    [6] = "action poster srcset usemap dynsrc lowsrc",
    [7] = "classid archive profile",
    [8] = "longdesc manifest codebase",
    [10] = "formaction background",
};

PLATEN_INLINE bool starts_with(platen_text name, platen_text start)
{
    return name.length >= start.length && platen_lower(name.bytes[0]) == start.bytes[0] &&
           platen_text_starts_caseless(name, start);
}

PLATEN_INLINE bool is_named(platen_text name, platen_text wanted)
{
    return name.length == wanted.length && starts_with(name, wanted);
}

PLATEN_INLINE bool is_one_of(platen_text name, name_list list)
{
    const char *next = name.length <= LONGEST_LISTED_NAME ? list[name.length] : NULL;
    for (; next; next = next[name.length] == ' ' ? next + name.length + 1 : NULL) {
        if (starts_with(name, (platen_text){next, name.length})) {
            return true;
        }
    }
    return false;
}

/* The text before the current byte, back to white space or one of `delimiters`. */
static platen_text word_before(const scanner *scan, const char *delimiters)
{
    size_t start = scan->at;
    for (; start > 0; start--) {
        char c = scan->text.bytes[start - 1];
        if (c < 'A' && (platen_is_space(c) || (c != '\0' && strchr(delimiters, c)))) {
            break;
        }
    }
    return platen_text_slice(scan->text, start, scan->at);
}

PLATEN_INLINE platen_html_element raw_text_element_named(platen_text name)
{
    enum { SHORTEST_NAME = 5 };
    for (unsigned element = PLATEN_ELEMENT_SCRIPT;
         name.length >= SHORTEST_NAME && element < PLATEN_COUNT(element_names); element++) {
        if (starts_with(name, (platen_text){element_names[element], 2}) &&
            is_named(name, platen_text_of(element_names[element]))) {
            return element;
        }
    }
    return PLATEN_ELEMENT_OTHER;
}

static platen_html_element element_named(platen_text name)
{
    platen_html_element raw = raw_text_element_named(name);
    if (raw != PLATEN_ELEMENT_OTHER) {
        return raw;
    }
    if (starts_with(name, PLATEN_TEXT("mj-"))) {
        return PLATEN_ELEMENT_COMPONENT;
    }
    return is_one_of(name, image_elements) ? PLATEN_ELEMENT_SHOWS_IMAGE : PLATEN_ELEMENT_OTHER;
}

static platen_html_language component_attribute_language(platen_text name)
{
    static name_list texts = {
        [2] = "id",     [3] = "alt rel dir", [4] = "name path lang role", [5] = "title sizes",
        [6] = "target", [8] = "mj-class",    [9] = "css-class",
    };
    if (platen_text_ends_caseless(name, PLATEN_TEXT("-src")) ||
        platen_text_ends_caseless(name, PLATEN_TEXT("-url")) ||
        platen_text_ends_caseless(name, PLATEN_TEXT("-icon"))) {
        return PLATEN_LANGUAGE_URL;
    }
    bool is_text = is_one_of(name, texts) || platen_text_ends_caseless(name, PLATEN_TEXT("-alt")) ||
                   starts_with(name, PLATEN_TEXT("aria-")) ||
                   starts_with(name, PLATEN_TEXT("data-"));
    return is_text ? PLATEN_LANGUAGE_NONE : PLATEN_LANGUAGE_STYLE;
}

static platen_html_language attribute_language(platen_text name, platen_html_element element)
{
    static name_list not_events = {[3] = "one", [4] = "once only", [6] = "online"};
    if (starts_with(name, PLATEN_TEXT("on")) && !is_one_of(name, not_events)) {
        return PLATEN_LANGUAGE_SCRIPT;
    }
    if (is_named(name, PLATEN_TEXT("style"))) {
        return PLATEN_LANGUAGE_STYLE;
    }
    if (is_named(name, PLATEN_TEXT("srcdoc"))) {
        return PLATEN_LANGUAGE_DOCUMENT;
    }
    if (element == PLATEN_ELEMENT_SCRIPT && is_named(name, PLATEN_TEXT("type"))) {
        return PLATEN_LANGUAGE_SCRIPT_TYPE;
    }
    bool is_url =
        platen_text_ends_caseless(name, PLATEN_TEXT(":href")) || is_one_of(name, url_attributes);
    if (is_url) {
        return PLATEN_LANGUAGE_URL;
    }
    return element == PLATEN_ELEMENT_COMPONENT ? component_attribute_language(name)
                                               : PLATEN_LANGUAGE_NONE;
}

/* Forgets all but the element. */
static void move_to(scanner *scan, platen_html_place place)
{
    unsigned element = place == PLATEN_HTML_TEXT ? PLATEN_ELEMENT_OTHER : scan->state.element;
    scan->state =
        (platen_html_state){.place = place, .element = element, .is_xml = scan->state.is_xml};
}

static void finish_tag(scanner *scan)
{
    platen_html_element element = scan->state.element;
    bool closes_itself = scan->at > scan->from && scan->text.bytes[scan->at - 1] == '/';
    bool can_close_itself = scan->state.is_xml || element > PLATEN_ELEMENT_STYLE;
    bool is_raw = element >= PLATEN_ELEMENT_SCRIPT && !(closes_itself && can_close_itself);
    move_to(scan, is_raw ? PLATEN_HTML_RAW_TEXT : PLATEN_HTML_TEXT);
    if (is_raw && element == PLATEN_ELEMENT_SCRIPT) {
        scan->state.language = PLATEN_LANGUAGE_SCRIPT;
    } else if (is_raw && (element == PLATEN_ELEMENT_STYLE || element == PLATEN_ELEMENT_MJ_STYLE)) {
        scan->state.language = PLATEN_LANGUAGE_STYLE;
    }
}

/* A script of a type such as text/x-template holds markup for a library to use. */
static bool names_markup(platen_text type)
{
    static const char *const endings[] = {"template", "tmpl",     "html", "plain", "handlebars",
                                          "mustache", "markdown", "xml",  "/tex"};
    for (size_t i = 0; i < PLATEN_COUNT(endings); i++) {
        if (platen_text_ends_caseless(type, platen_text_of(endings[i]))) {
            return platen_text_find(type, PLATEN_TEXT("script"), 0) == PLATEN_NOT_FOUND;
        }
    }
    return false;
}

static void finish_value(scanner *scan)
{
    if (scan->state.language == PLATEN_LANGUAGE_SCRIPT_TYPE &&
        names_markup(word_before(scan, "\"'="))) {
        scan->state.element = PLATEN_ELEMENT_OTHER;
    }
    move_to(scan, PLATEN_HTML_BEFORE_NAME);
}

/* Reads the character at the current byte; a reference to one that can matter to
 * a script, style or scheme is decoded, and the position moves to its end. */
static char read_attribute_character(scanner *scan)
{
    static const char *const names[] = {"&quot;", "&#34;",  "&apos;", "&#39;", "&amp;",  "&lt;",
                                        "&gt;",   "&#x22;", "&#x27;", "&#32;", "&#9;",   "&#10;",
                                        "&#12;",  "&#13;",  "&#96;",  "&#58;", "&colon;"};
    static const char characters[] = "\"\"''&<>\"' \t\n\f\r`::";
    platen_text rest = platen_text_from(scan->text, scan->at);
    for (size_t i = 0; rest.bytes[0] == '&' && i < PLATEN_COUNT(names); i++) {
        if (platen_text_starts_with(rest, platen_text_of(names[i]))) {
            scan->at += strlen(names[i]) - 1;
            return characters[i];
        }
    }
    return rest.bytes[0];
}

static bool step_language(scanner *scan, char c)
{
    switch (scan->state.language) {
    case PLATEN_LANGUAGE_URL:
        return platen_url_step(&scan->state, c);
    case PLATEN_LANGUAGE_SCRIPT:
    case PLATEN_LANGUAGE_SCRIPT_URL:
        platen_script_step(&scan->state, c, platen_text_slice(scan->text, scan->from, scan->at));
        return true;
    case PLATEN_LANGUAGE_STYLE:
        platen_style_step(&scan->state, c);
        return true;
    default:
        return true;
    }
}

static bool step_value(scanner *scan, char c)
{
    platen_html_place place = scan->state.place;
    bool ends = place == PLATEN_HTML_UNQUOTED
                    ? platen_is_space(c) || c == '>'
                    : c == (place == PLATEN_HTML_DOUBLE_QUOTED ? '"' : '\'');
    if (!ends) {
        return step_language(scan, read_attribute_character(scan));
    }
    finish_value(scan);
    if (c == '>') {
        finish_tag(scan);
    }
    return true;
}

static bool step_before_value(scanner *scan, char c)
{
    if (platen_is_space(c)) {
        return true;
    }
    scan->state.has_data =
        scan->state.language == PLATEN_LANGUAGE_URL && (scan->state.has_data || scan->all_data);
    if (c == '"' || c == '\'') {
        scan->state.place = c == '"' ? PLATEN_HTML_DOUBLE_QUOTED : PLATEN_HTML_SINGLE_QUOTED;
        return true;
    }
    scan->state.place = PLATEN_HTML_UNQUOTED;
    return step_value(scan, c);
}

/* From a tag's name to an attribute's equals sign. */
static void step_in_tag(scanner *scan, char c)
{
    platen_html_state *state = &scan->state;
    bool separates = platen_is_space(c) || c == '/' || c == '>';
    if (state->place == PLATEN_HTML_TAG_NAME) {
        if (!separates) {
            return;
        }
        state->element = element_named(word_before(scan, "<"));
        state->place = PLATEN_HTML_BEFORE_NAME;
    } else if (state->place == PLATEN_HTML_NAME) {
        if (!separates && c != '=') {
            return;
        }
        state->language = attribute_language(word_before(scan, "/\"'"), state->element);
        state->place = PLATEN_HTML_AFTER_NAME;
        /* A component's attribute is the value of one declaration. */
        state->after_operand =
            state->element == PLATEN_ELEMENT_COMPONENT && state->language == PLATEN_LANGUAGE_STYLE;
    }

    if (c == '>') {
        finish_tag(scan);
    } else if (c == '=' && state->place == PLATEN_HTML_AFTER_NAME) {
        state->place = PLATEN_HTML_BEFORE_VALUE;
    } else if (!platen_is_space(c)) {
        move_to(scan, c == '/' ? PLATEN_HTML_BEFORE_NAME : PLATEN_HTML_NAME);
    }
}

static void step_tag_open(scanner *scan, char c)
{
    if (platen_is_letter(c)) {
        move_to(scan, PLATEN_HTML_TAG_NAME);
    } else if (c == '!') {
        move_to(scan, PLATEN_HTML_DECLARATION);
    } else if (c != '<') {
        move_to(scan, c == '/' || c == '?' ? PLATEN_HTML_TO_BRACKET : PLATEN_HTML_TEXT);
    }
}

/* `progress` counts the dashes just passed. */
static void step_comment(scanner *scan, char c)
{
    platen_html_state *state = &scan->state;
    if (c == '>' && state->progress >= 2) {
        move_to(scan, PLATEN_HTML_TEXT);
    } else if (c == '-') {
        state->progress = state->progress == 0 || state->progress == 3 ? 1 : 2;
    } else {
        state->progress = c == '!' && state->progress == 2 ? 3 : 0;
    }
}

static void step_declaration(scanner *scan, char c)
{
    platen_html_state *state = &scan->state;
    if (c == '-' && state->progress < 2) {
        state->progress++;
    } else if (c == '>') {
        move_to(scan, PLATEN_HTML_TEXT);
    } else if (state->progress < 2 || c == '[') {
        /* To Outlook, what follows "<!--[if mso]>" is markup. */
        move_to(scan, PLATEN_HTML_TO_BRACKET);
    } else {
        state->place = PLATEN_HTML_COMMENT;
        state->progress = c == '-' ? 2 : 0;
    }
}

/* `progress` counts the bytes matched of the end tag. */
static void step_raw_text(scanner *scan, char c)
{
    platen_html_state *state = &scan->state;
    unsigned matched = state->progress;
    const char *expected =
        matched < 2 ? &"</"[matched] : &element_names[state->element][matched - 2];
    if (*expected == '\0' && (platen_is_space(c) || c == '/' || c == '>')) {
        move_to(scan, PLATEN_HTML_TEXT);
        state->place = c == '>' ? PLATEN_HTML_TEXT : PLATEN_HTML_TO_BRACKET;
        return;
    }
    state->progress = *expected && platen_lower(c) == *expected ? matched + 1 : c == '<';
    step_language(scan, c);
}

/* Passes over the tag that opens at the current byte, if it is all there, is plainly written and
 * starts no raw text. What its attributes are is then of no account, as the author's text cannot
 * make a URL dangerous by itself. */
static bool skip_tag(scanner *scan)
{
    const char *end = scan->text.bytes + scan->text.length;
    const char *name = scan->text.bytes + scan->at + 1;
    const char *at = name + (name < end && *name == '/');
    while (at < end && (platen_is_letter(*at) || (at > name && platen_is_digit(*at)))) {
        at++;
    }
    if (at == name || at == end || (*at != ' ' && *at != '>') || (*name == '/' && *at != '>') ||
        raw_text_element_named((platen_text){name, (size_t)(at - name)}) != PLATEN_ELEMENT_OTHER) {
        return false;
    }
    for (; at < end && *at != '>'; at++) {
        if (*at != '=') {
            continue;
        }
        bool opens_value = platen_is_letter(at[-1]) && at + 1 < end && at[1] == '"';
        at = opens_value ? memchr(at + 2, '"', (size_t)(end - at - 2)) : NULL;
        if (!at) {
            return false;
        }
    }
    scan->at = at < end ? (size_t)(at - scan->text.bytes) : scan->at;
    return at < end;
}

PLATEN_INLINE bool step(scanner *scan, char c)
{
    switch (scan->state.place) {
    case PLATEN_HTML_TEXT:
        move_to(scan, !scan->all_data && skip_tag(scan) ? PLATEN_HTML_TEXT : PLATEN_HTML_TAG_OPEN);
        return true;
    case PLATEN_HTML_TO_BRACKET:
        move_to(scan, PLATEN_HTML_TEXT);
        return true;
    case PLATEN_HTML_TAG_OPEN:
        step_tag_open(scan, c);
        return true;
    case PLATEN_HTML_BEFORE_VALUE:
        return step_before_value(scan, c);
    case PLATEN_HTML_DOUBLE_QUOTED:
    case PLATEN_HTML_SINGLE_QUOTED:
    case PLATEN_HTML_UNQUOTED:
        return step_value(scan, c);
    case PLATEN_HTML_DECLARATION:
        step_declaration(scan, c);
        return true;
    case PLATEN_HTML_COMMENT:
        step_comment(scan, c);
        return true;
    case PLATEN_HTML_RAW_TEXT:
        step_raw_text(scan, c);
        return true;
    default:
        step_in_tag(scan, c);
        return true;
    }
}

/* Whatever ends a name comes before the letters in ASCII. */
static void skip_letters(scanner *scan)
{
    size_t at = scan->at;
    while (at < scan->text.length && (unsigned char)scan->text.bytes[at] >= 'A') {
        at++;
    }
    scan->at = at;
}

size_t platen_html_scan(platen_html_state *state, platen_text text, size_t from, bool all_data)
{
    scanner scan = {*state, text, from, from, all_data};
    char awaited = platen_html_awaited_byte(scan.state);
    for (; scan.at < text.length; scan.at++) {
        if (awaited) {
            const char *next = memchr(text.bytes + scan.at, awaited, text.length - scan.at);
            scan.at = next ? (size_t)(next - text.bytes) : text.length;
        } else if (scan.state.place == PLATEN_HTML_TAG_NAME ||
                   scan.state.place == PLATEN_HTML_NAME) {
            skip_letters(&scan);
        } else if (scan.state.language == PLATEN_LANGUAGE_STYLE) {
            scan.at += platen_style_skip(&scan.state, platen_text_from(text, scan.at));
        }
        if (scan.at == text.length || !step(&scan, text.bytes[scan.at])) {
            break;
        }
        awaited = platen_html_awaited_byte(scan.state);
    }
    /* Escaped text holds no '<', '>' or quote, so it cannot end what awaits one. */
    scan.state.is_plain = awaited != '\0' && awaited != '-';
    *state = scan.state;
    return scan.at;
}

bool platen_html_looks_back(platen_html_state state)
{
    return state.place == PLATEN_HTML_TAG_NAME || state.place == PLATEN_HTML_NAME ||
           state.language == PLATEN_LANGUAGE_SCRIPT_TYPE;
}
