/* Where in an HTML document the next byte will land. */
#ifndef PLATEN_OUTPUT_HTML_HTML_STATE_H
#define PLATEN_OUTPUT_HTML_HTML_STATE_H

#include "core/text.h"

typedef enum platen_html_place {
    PLATEN_HTML_UNKNOWN, /* text was added without being scanned */
    PLATEN_HTML_TEXT,
    PLATEN_HTML_TAG_OPEN,
    PLATEN_HTML_TAG_NAME,
    PLATEN_HTML_BEFORE_NAME,
    PLATEN_HTML_NAME,
    PLATEN_HTML_AFTER_NAME,
    PLATEN_HTML_BEFORE_VALUE,
    PLATEN_HTML_DOUBLE_QUOTED,
    PLATEN_HTML_SINGLE_QUOTED,
    PLATEN_HTML_UNQUOTED,
    PLATEN_HTML_DECLARATION, /* after "<!" */
    PLATEN_HTML_TO_BRACKET,  /* an end tag, a doctype and the like */
    PLATEN_HTML_COMMENT,
    PLATEN_HTML_RAW_TEXT /* which only the element's end tag ends */
} platen_html_place;

typedef enum platen_html_element {
    PLATEN_ELEMENT_OTHER,
    PLATEN_ELEMENT_SHOWS_IMAGE, /* where an SVG image cannot run script */
    PLATEN_ELEMENT_COMPONENT,   /* of MJML, whose attributes mostly end up in CSS */
    PLATEN_ELEMENT_SCRIPT,      /* this one and those below hold raw text */
    PLATEN_ELEMENT_STYLE,
    PLATEN_ELEMENT_MJ_STYLE,
    PLATEN_ELEMENT_TITLE,
    PLATEN_ELEMENT_TEXTAREA
} platen_html_element;

/* The language of an attribute's value or of raw text. */
typedef enum platen_html_language {
    PLATEN_LANGUAGE_NONE,
    PLATEN_LANGUAGE_URL, /* until its scheme is known */
    PLATEN_LANGUAGE_SCRIPT,
    PLATEN_LANGUAGE_SCRIPT_URL, /* after the author's own "javascript:" */
    PLATEN_LANGUAGE_STYLE,
    PLATEN_LANGUAGE_DOCUMENT,   /* srcdoc */
    PLATEN_LANGUAGE_SCRIPT_TYPE /* <script type> */
} platen_html_language;

/* The token within a script or style. */
typedef enum platen_embedded_token {
    PLATEN_TOKEN_CODE,
    PLATEN_TOKEN_SLASH,
    PLATEN_TOKEN_DOUBLE_QUOTED,
    PLATEN_TOKEN_SINGLE_QUOTED,
    PLATEN_TOKEN_COMMENT,
    PLATEN_TOKEN_COMMENT_STAR,
    PLATEN_TOKEN_LINE_COMMENT,
    PLATEN_TOKEN_TEMPLATE,
    PLATEN_TOKEN_TEMPLATE_DOLLAR,
    PLATEN_TOKEN_REGEX,
    PLATEN_TOKEN_REGEX_CLASS,
    PLATEN_TOKEN_URL_START, /* after "url(" */
    PLATEN_TOKEN_URL
} platen_embedded_token;

/* Small enough for a chunk to remember where it leads in one atomic word. */
typedef union platen_html_state {
    uint32_t bits;
    struct {
        unsigned is_plain : 1; /* Jinja2's escaping is right here, and leaves the state as it is */
        unsigned place : 4;
        unsigned element : 3;
        unsigned language : 3;
        unsigned token : 4;    /* in a URL: which scheme it may turn out to have */
        unsigned progress : 4; /* through "<!--", "-->" or an end tag */
        unsigned has_data : 1; /* a value had a part in the attribute's beginning */
        unsigned is_xml : 1;   /* so <script/> has no content */
        unsigned after_backslash : 1;
        unsigned after_operand : 1; /* in a style: past the start of a declaration or rule */
        /* Bytes matched of a scheme or of "url("; in a script, a stack of the
         * braces open within template literals, with a 1 for each "${". */
        unsigned detail : 9;
    };
} platen_html_state;

/* A script's `detail` once its stack is full. It stays so until the script ends, and no data may
 * be written meanwhile, since there is no telling what is code. */
enum { PLATEN_TOO_MANY_BRACES = (1 << 9) - 1 };

_Static_assert(sizeof(platen_html_state) == 4, "two states must fit in one word");

static inline platen_html_state platen_html_start(void)
{
    return (platen_html_state){.is_plain = 1, .place = PLATEN_HTML_TEXT};
}

/* The one byte that can change the state, or NUL if there are more. */
static inline char platen_html_awaited_byte(platen_html_state state)
{
    static const char bytes[PLATEN_HTML_RAW_TEXT + 1] = {
        [PLATEN_HTML_TEXT] = '<',           [PLATEN_HTML_RAW_TEXT] = '<',
        [PLATEN_HTML_DOUBLE_QUOTED] = '"',  [PLATEN_HTML_TO_BRACKET] = '>',
        [PLATEN_HTML_SINGLE_QUOTED] = '\'', [PLATEN_HTML_COMMENT] = '-'};
    return (char)(state.language != PLATEN_LANGUAGE_NONE || state.progress > 0
                      ? '\0'
                      : bytes[state.place]);
}

/* Moves `*state` over `text` from `from` on. Returns the text's length or, if
 * data has made a URL dangerous, the position of the byte that settles it.
 * With `all_data`, every URL that begins counts as data. */
size_t platen_html_scan(platen_html_state *state, platen_text text, size_t from, bool all_data);

/* Most URLs show with their first byte that their scheme is harmless. Then this
 * makes the state plain, as scanning `url` would, and returns true. */
static inline bool platen_html_settle_url(platen_html_state *state, platen_text url)
{
    if (state->language != PLATEN_LANGUAGE_URL || state->detail != 0 || url.length == 0 ||
        (state->place != PLATEN_HTML_DOUBLE_QUOTED && state->place != PLATEN_HTML_SINGLE_QUOTED) ||
        (url.bytes[0] != 'h' && url.bytes[0] != '/' && url.bytes[0] != 'm')) {
        return false;
    }
    *state = (platen_html_state){
        .is_plain = 1, .is_xml = state->is_xml, .place = state->place, .element = state->element};
    return true;
}

/* Whether the outcome of scanning from `state` can depend on earlier text. */
bool platen_html_looks_back(platen_html_state state);

/* One character of an embedded language. `before` is the text that leads up to it. */
void platen_script_step(platen_html_state *state, char c, platen_text before);
bool platen_script_is_word_byte(char c);
void platen_style_step(platen_html_state *state, char c);
/* Passes over the first bytes of `text`, as long as they can change nothing in a style but
 * `after_operand`. Returns their count. */
size_t platen_style_skip(platen_html_state *state, platen_text text);
/* False if `c` makes the scheme dangerous and data had a part in it. */
bool platen_url_step(platen_html_state *state, char c);

#endif
