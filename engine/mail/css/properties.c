/* The table of CSS properties, and the test for values that every mail client knows. */
#include "mail/css/properties.h"

#include <stdlib.h>

#include "mail/css/scan.h"

enum { TOP = 1, RIGHT = 2, BOTTOM = 4, LEFT = 8, SIDES = 15, BORDER_IMAGE = 1 << 12 };

#define WIDTH_OF(sides) (sides)
#define STYLE_OF(sides) ((sides) << 4)
#define COLOR_OF(sides) ((sides) << 8)
#define BORDER(sides) (WIDTH_OF(sides) | STYLE_OF(sides) | COLOR_OF(sides))

/* What one word of a value can be. */
enum { IS_LENGTH = 1, IS_PERCENTAGE = 2, IS_NUMBER = 4, IS_NEGATIVE = 8, IS_COLOR = 16 };

enum {
    NOTHING,
    WORD,
    COLOR,
    NUMBER,
    THICKNESS,
    SPACING,
    SIZE,
    SIZES,
    SIZE_OR_NUMBER,
    OFFSET,
    OFFSETS,
    LINE,
    FAMILIES
};

static const struct {
    uint8_t kinds;
    uint8_t most_words;
} grammars[] = {
    [NOTHING] = {0, 0},
    [WORD] = {0, 1},
    [COLOR] = {IS_COLOR, 1},
    [NUMBER] = {IS_NUMBER, 1},
    [THICKNESS] = {IS_LENGTH, 1},
    [SPACING] = {IS_LENGTH | IS_NEGATIVE, 1},
    [SIZE] = {IS_LENGTH | IS_PERCENTAGE, 1},
    [SIZES] = {IS_LENGTH | IS_PERCENTAGE, 4},
    [SIZE_OR_NUMBER] = {IS_LENGTH | IS_PERCENTAGE | IS_NUMBER, 1},
    [OFFSET] = {IS_LENGTH | IS_PERCENTAGE | IS_NEGATIVE, 1},
    [OFFSETS] = {IS_LENGTH | IS_PERCENTAGE | IS_NEGATIVE, 4},
};

static const char line_styles[] = "none solid dashed dotted double groove ridge inset outset";

static const char color_names[] =
    "black white red green blue gray grey transparent silver maroon purple fuchsia lime olive "
    "yellow navy teal aqua orange pink brown gold cyan magenta";

/* Sorted by name. */
static const platen_css_property properties[] = {
    {"background", NULL, 0xFF, COLOR, "none"},
    {"background-attachment", "background", 0x20, NOTHING, ""},
    {"background-clip", "background", 0x80, NOTHING, ""},
    {"background-color", "background", 0x1, COLOR, ""},
    {"background-image", "background", 0x2, WORD, "none"},
    {"background-origin", "background", 0x40, NOTHING, ""},
    {"background-position", "background", 0x4, NOTHING, ""},
    {"background-repeat", "background", 0x8, WORD, "repeat no-repeat repeat-x repeat-y"},
    {"background-size", "background", 0x10, NOTHING, ""},
    {"border", NULL, BORDER(SIDES) | BORDER_IMAGE, LINE, ""},
    {"border-bottom", "border", BORDER(BOTTOM), LINE, ""},
    {"border-bottom-color", "border", COLOR_OF(BOTTOM), COLOR, ""},
    {"border-bottom-left-radius", "border-radius", 0x8, SIZE, ""},
    {"border-bottom-right-radius", "border-radius", 0x4, SIZE, ""},
    {"border-bottom-style", "border", STYLE_OF(BOTTOM), WORD, line_styles},
    {"border-bottom-width", "border", WIDTH_OF(BOTTOM), THICKNESS, ""},
    {"border-collapse", NULL, 1, WORD, "collapse separate"},
    {"border-color", "border", COLOR_OF(SIDES), COLOR, ""},
    {"border-image", "border", BORDER_IMAGE, NOTHING, ""},
    {"border-left", "border", BORDER(LEFT), LINE, ""},
    {"border-left-color", "border", COLOR_OF(LEFT), COLOR, ""},
    {"border-left-style", "border", STYLE_OF(LEFT), WORD, line_styles},
    {"border-left-width", "border", WIDTH_OF(LEFT), THICKNESS, ""},
    {"border-radius", NULL, 0xF, SIZES, ""},
    {"border-right", "border", BORDER(RIGHT), LINE, ""},
    {"border-right-color", "border", COLOR_OF(RIGHT), COLOR, ""},
    {"border-right-style", "border", STYLE_OF(RIGHT), WORD, line_styles},
    {"border-right-width", "border", WIDTH_OF(RIGHT), THICKNESS, ""},
    {"border-spacing", NULL, 1, THICKNESS, ""},
    {"border-style", "border", STYLE_OF(SIDES), WORD, line_styles},
    {"border-top", "border", BORDER(TOP), LINE, ""},
    {"border-top-color", "border", COLOR_OF(TOP), COLOR, ""},
    {"border-top-left-radius", "border-radius", 0x1, SIZE, ""},
    {"border-top-right-radius", "border-radius", 0x2, SIZE, ""},
    {"border-top-style", "border", STYLE_OF(TOP), WORD, line_styles},
    {"border-top-width", "border", WIDTH_OF(TOP), THICKNESS, ""},
    {"border-width", "border", WIDTH_OF(SIDES), THICKNESS, ""},
    {"bottom", "inset", BOTTOM, OFFSET, "auto"},
    {"box-sizing", NULL, 1, WORD, "content-box border-box"},
    {"clear", NULL, 1, WORD, "none left right both"},
    {"color", NULL, 1, COLOR, ""},
    {"column-gap", "gap", 0x2, NOTHING, ""},
    {"direction", NULL, 1, WORD, "ltr rtl"},
    {"display", NULL, 1, WORD,
     "none block inline inline-block list-item table inline-table table-row table-cell"},
    {"flex", NULL, 0x7, NOTHING, ""},
    {"flex-basis", "flex", 0x4, NOTHING, ""},
    {"flex-direction", "flex-flow", 0x1, NOTHING, ""},
    {"flex-flow", NULL, 0x3, NOTHING, ""},
    {"flex-grow", "flex", 0x1, NOTHING, ""},
    {"flex-shrink", "flex", 0x2, NOTHING, ""},
    {"flex-wrap", "flex-flow", 0x2, NOTHING, ""},
    {"float", NULL, 1, WORD, "none left right"},
    {"font", NULL, 0x7F, NOTHING, ""},
    {"font-family", "font", 0x1, FAMILIES, ""},
    {"font-size", "font", 0x2, SIZE,
     "xx-small x-small small medium large x-large xx-large smaller larger"},
    {"font-stretch", "font", 0x40, NOTHING, ""},
    {"font-style", "font", 0x4, WORD, "normal italic oblique"},
    {"font-variant", "font", 0x20, NOTHING, ""},
    {"font-weight", "font", 0x8, WORD,
     "normal bold bolder lighter 100 200 300 400 500 600 700 800 900"},
    {"gap", NULL, 0x3, NOTHING, ""},
    {"height", NULL, 1, SIZE, "auto"},
    {"inset", NULL, SIDES, NOTHING, ""},
    {"left", "inset", LEFT, OFFSET, "auto"},
    {"letter-spacing", NULL, 1, SPACING, "normal"},
    {"line-height", "font", 0x10, SIZE_OR_NUMBER, "normal"},
    {"list-style", NULL, 0x7, WORD,
     "none disc circle square decimal lower-alpha upper-alpha lower-roman upper-roman"},
    {"list-style-image", "list-style", 0x4, NOTHING, ""},
    {"list-style-position", "list-style", 0x2, NOTHING, ""},
    {"list-style-type", "list-style", 0x1, WORD,
     "none disc circle square decimal lower-alpha upper-alpha lower-roman upper-roman"},
    {"margin", NULL, SIDES, OFFSETS, "auto"},
    {"margin-block", "margin", TOP | BOTTOM, NOTHING, ""},
    {"margin-bottom", "margin", BOTTOM, OFFSET, "auto"},
    {"margin-inline", "margin", LEFT | RIGHT, NOTHING, ""},
    {"margin-left", "margin", LEFT, OFFSET, "auto"},
    {"margin-right", "margin", RIGHT, OFFSET, "auto"},
    {"margin-top", "margin", TOP, OFFSET, "auto"},
    {"max-height", NULL, 1, SIZE, "none"},
    {"max-width", NULL, 1, SIZE, "none"},
    {"min-height", NULL, 1, SIZE, ""},
    {"min-width", NULL, 1, SIZE, ""},
    {"opacity", NULL, 1, NUMBER, ""},
    {"outline", NULL, 0x7, NOTHING, ""},
    {"outline-color", "outline", 0x1, NOTHING, ""},
    {"outline-style", "outline", 0x2, NOTHING, ""},
    {"outline-width", "outline", 0x4, NOTHING, ""},
    {"overflow", NULL, 0x3, WORD, "visible hidden scroll auto"},
    {"overflow-x", "overflow", 0x1, NOTHING, ""},
    {"overflow-y", "overflow", 0x2, NOTHING, ""},
    {"padding", NULL, SIDES, SIZES, ""},
    {"padding-block", "padding", TOP | BOTTOM, NOTHING, ""},
    {"padding-bottom", "padding", BOTTOM, SIZE, ""},
    {"padding-inline", "padding", LEFT | RIGHT, NOTHING, ""},
    {"padding-left", "padding", LEFT, SIZE, ""},
    {"padding-right", "padding", RIGHT, SIZE, ""},
    {"padding-top", "padding", TOP, SIZE, ""},
    {"position", NULL, 1, WORD, "static relative absolute fixed"},
    {"right", "inset", RIGHT, OFFSET, "auto"},
    {"row-gap", "gap", 0x1, NOTHING, ""},
    {"table-layout", NULL, 1, WORD, "auto fixed"},
    {"text-align", NULL, 1, WORD, "left right center justify"},
    {"text-decoration", NULL, 0xF, WORD, "none underline overline line-through"},
    {"text-decoration-color", "text-decoration", 0x2, NOTHING, ""},
    {"text-decoration-line", "text-decoration", 0x1, NOTHING, ""},
    {"text-decoration-style", "text-decoration", 0x4, NOTHING, ""},
    {"text-decoration-thickness", "text-decoration", 0x8, NOTHING, ""},
    {"text-indent", NULL, 1, OFFSET, ""},
    {"text-transform", NULL, 1, WORD, "none uppercase lowercase capitalize"},
    {"top", "inset", TOP, OFFSET, "auto"},
    {"transition", NULL, 0xF, NOTHING, ""},
    {"transition-delay", "transition", 0x8, NOTHING, ""},
    {"transition-duration", "transition", 0x2, NOTHING, ""},
    {"transition-property", "transition", 0x1, NOTHING, ""},
    {"transition-timing-function", "transition", 0x4, NOTHING, ""},
    {"vertical-align", NULL, 1, OFFSET,
     "baseline top middle bottom sub super text-top text-bottom"},
    {"visibility", NULL, 1, WORD, "visible hidden collapse"},
    {"white-space", NULL, 1, WORD, "normal nowrap pre pre-wrap pre-line"},
    {"width", NULL, 1, SIZE, "auto"},
    {"word-break", NULL, 1, WORD, "normal break-all keep-all"},
    {"word-spacing", NULL, 1, SPACING, "normal"},
    {"word-wrap", "overflow-wrap", 1, NOTHING, ""},
};

static int compare_to_property(const void *name, const void *property)
{
    const platen_text *wanted = name;
    const char *known = ((const platen_css_property *)property)->name;
    for (size_t i = 0; i < wanted->length; i++) {
        if (known[i] == '\0' || wanted->bytes[i] != known[i]) {
            return known[i] == '\0' ? 1 : (unsigned char)wanted->bytes[i] - known[i];
        }
    }
    return -known[wanted->length];
}

const platen_css_property *platen_css_find_property(platen_text name)
{
    static const platen_css_property unlisted = {"", NULL, 1, NOTHING, ""};
    const platen_css_property *found = bsearch(&name, properties, PLATEN_COUNT(properties),
                                               sizeof properties[0], compare_to_property);
    return found ? found : &unlisted;
}

static size_t skip_digits(platen_text text, size_t at)
{
    while (platen_is_digit(platen_css_peek(text, at))) {
        at++;
    }
    return at;
}

static bool is_quantity(platen_text word, unsigned kinds)
{
    size_t start = (kinds & IS_NEGATIVE) && platen_css_peek(word, 0) == '-';
    size_t end = skip_digits(word, start);
    if (platen_css_peek(word, end) == '.' && platen_is_digit(platen_css_peek(word, end + 1))) {
        end = skip_digits(word, end + 1);
    }
    platen_text unit = platen_text_from(word, end);
    if (end == start) {
        return false;
    }
    if (unit.length == 0) {
        return (kinds & IS_NUMBER) || ((kinds & IS_LENGTH) && platen_text_is(word, "0"));
    }
    return platen_text_is(unit, "%")
               ? kinds & IS_PERCENTAGE
               : (kinds & IS_LENGTH) && platen_mail_is_among(unit, "px em pt ex cm mm in");
}

/* Only the oldest form: rgb(0, 128, 255). */
static bool is_rgb(platen_text value)
{
    if (!platen_text_starts_caseless(value, PLATEN_TEXT("rgb("))) {
        return false;
    }
    size_t at = strlen("rgb(");
    for (const char *after = ",,)"; *after; after++) {
        size_t start = platen_css_skip_blank(value, at);
        at = skip_digits(value, start);
        if (at == start || platen_css_peek(value, at++) != *after) {
            return false;
        }
    }
    return at == value.length;
}

static bool is_color(platen_text value)
{
    if (platen_css_peek(value, 0) != '#') {
        return is_rgb(value) || platen_mail_is_among(value, color_names);
    }
    size_t end = 1;
    while (platen_hex_digit(platen_css_peek(value, end)) >= 0) {
        end++;
    }
    return end == value.length && (end == 4 || end == 7);
}

/* A border's width, style and colour, in that order, each optional. */
static bool is_line(platen_text value)
{
    platen_text rest = value;
    if (is_quantity(platen_mail_next_word(&rest), IS_LENGTH)) {
        value = rest;
    }
    rest = value;
    if (platen_mail_is_among(platen_mail_next_word(&rest), line_styles)) {
        value = rest;
    }
    return value.length == 0 || is_color(platen_text_trim(value));
}

/* Past one font's name: a string or some words. `at` if there is none. */
static size_t skip_family(platen_text value, size_t at)
{
    char first = platen_css_peek(value, at);
    if (first == '"' || first == '\'') {
        return platen_css_next_token(value, at).end;
    }
    size_t start = at;
    for (size_t end; (end = platen_css_skip_identifier(value, at)) > at;) {
        platen_text word = platen_text_slice(value, at, end);
        at = platen_css_skip_blank(value, end);
        if (platen_mail_is_among(word, "inherit initial unset revert revert-layer default") ||
            (at < value.length && value.bytes[at] != ',' &&
             platen_mail_is_among(word, "serif sans-serif monospace cursive fantasy system-ui"))) {
            return start;
        }
    }
    return at;
}

static bool is_family_list(platen_text value)
{
    for (size_t at = 0;; at++) {
        size_t start = platen_css_skip_blank(value, at);
        at = skip_family(value, start);
        if (at == start || platen_css_peek(value, at) != ',') {
            return at > start && at == value.length;
        }
    }
}

static bool fits_grammar(const platen_css_property *property, platen_text value)
{
    unsigned kinds = grammars[property->grammar].kinds;
    if ((kinds & IS_COLOR) && is_color(value)) {
        return true;
    }
    for (unsigned left = grammars[property->grammar].most_words; left > 0; left--) {
        platen_text word = platen_mail_next_word(&value);
        if (!is_quantity(word, kinds) && !platen_mail_is_among(word, property->keywords)) {
            return false;
        }
        if (value.length == 0) {
            return true;
        }
    }
    return false;
}

bool platen_css_is_plain(const platen_css_property *property, platen_text value)
{
    if (property->grammar == NOTHING || value.length == 0) {
        return false;
    }
    if (platen_text_is(value, "inherit")) {
        return true;
    }
    if (property->grammar == LINE) {
        return is_line(value);
    }
    return property->grammar == FAMILIES ? is_family_list(value) : fits_grammar(property, value);
}
