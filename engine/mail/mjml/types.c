/* Checking attribute values against their types, and reading their numbers. */
#include "mail/mjml/types.h"

#include <math.h>

#include "core/number.h"
#include "mail/table.h"

enum { PX = 1, PERCENT = 2, EM = 4, UNITLESS = 8, AUTO = 16 };

/* A type has units, or keywords, or accepts anything. */
typedef struct type_row {
    const char *expectation;
    const char *keywords;
    unsigned units;
    unsigned most_lengths;
} type_row;

static const type_row types[PLATEN_MJML_TYPE_COUNT] = {
    [PLATEN_MJML_TYPE_PIXELS] = {"a length in px", NULL, PX, 1},
    [PLATEN_MJML_TYPE_PIXELS_OR_AUTO] = {"a length in px, or auto", NULL, PX | AUTO, 1},
    [PLATEN_MJML_TYPE_LENGTH] = {"a length in px or %", NULL, PX | PERCENT, 1},
    [PLATEN_MJML_TYPE_LENGTH_OR_AUTO] = {"a length in px or %, or auto", NULL, PX | PERCENT | AUTO,
                                         1},
    [PLATEN_MJML_TYPE_LENGTHS] = {"one to four lengths in px or %", NULL, PX | PERCENT, 4},
    [PLATEN_MJML_TYPE_LINE_HEIGHT] = {"a number, or a length in px or %", NULL,
                                      PX | PERCENT | UNITLESS, 1},
    [PLATEN_MJML_TYPE_SPACING] = {"a length in px or em", NULL, PX | EM, 1},
    [PLATEN_MJML_TYPE_ALIGNMENT] = {"left, center or right", .keywords = "center left right"},
    [PLATEN_MJML_TYPE_TEXT_ALIGNMENT] = {"left, center, right or justify",
                                         .keywords = "center left right justify"},
    [PLATEN_MJML_TYPE_VERTICAL] = {"top, middle or bottom", .keywords = "top middle bottom"},
    [PLATEN_MJML_TYPE_SIDE] = {"left or right", .keywords = "left right"},
    [PLATEN_MJML_TYPE_DIRECTION] = {"ltr or rtl", .keywords = "ltr rtl"},
    [PLATEN_MJML_TYPE_REPEAT] = {"repeat or no-repeat", .keywords = "repeat no-repeat"},
    [PLATEN_MJML_TYPE_BOOLEAN] = {"true or false", .keywords = "true false"},
    [PLATEN_MJML_TYPE_FULL_WIDTH] = {"full-width or false", .keywords = "full-width false"},
    [PLATEN_MJML_TYPE_HERO_MODE] = {"fixed-height or fluid-height",
                                    .keywords = "fixed-height fluid-height"},
    [PLATEN_MJML_TYPE_SOCIAL_MODE] = {"horizontal or vertical", .keywords = "horizontal vertical"},
    [PLATEN_MJML_TYPE_ROLE] = {"none or presentation", .keywords = "none presentation"},
    [PLATEN_MJML_TYPE_TABLE_LAYOUT] = {"auto, fixed, initial or inherit",
                                       .keywords = "auto fixed initial inherit"},
    [PLATEN_MJML_TYPE_THUMBNAILS] = {"visible, hidden or supported",
                                     .keywords = "visible hidden supported"},
    [PLATEN_MJML_TYPE_INLINE] = {"inline", .keywords = "inline"},
    [PLATEN_MJML_TYPE_FILE_START] = {"file-start", .keywords = "file-start"},
    [PLATEN_MJML_TYPE_INCLUDE_TYPE] = {"mjml, html or css", .keywords = "mjml html css"},
};

static const char color_names[] =
    "white black transparent inherit currentcolor red green blue gray grey aliceblue antiquewhite "
    "aqua aquamarine azure beige bisque blanchedalmond blueviolet brown burlywood cadetblue "
    "chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan "
    "darkgoldenrod darkgray darkgreen darkgrey darkkhaki darkmagenta darkolivegreen darkorange "
    "darkorchid darkred darksalmon darkseagreen darkslateblue darkslategray darkslategrey "
    "darkturquoise darkviolet deeppink deepskyblue dimgray dimgrey dodgerblue firebrick "
    "floralwhite forestgreen fuchsia gainsboro ghostwhite gold goldenrod greenyellow honeydew "
    "hotpink indianred indigo ivory khaki lavender lavenderblush lawngreen lemonchiffon lightblue "
    "lightcoral lightcyan lightgoldenrodyellow lightgray lightgreen lightgrey lightpink "
    "lightsalmon lightseagreen lightskyblue lightslategray lightslategrey lightsteelblue "
    "lightyellow lime limegreen linen magenta maroon mediumaquamarine mediumblue mediumorchid "
    "mediumpurple mediumseagreen mediumslateblue mediumspringgreen mediumturquoise "
    "mediumvioletred midnightblue mintcream mistyrose moccasin navajowhite navy oldlace olive "
    "olivedrab orange orangered orchid palegoldenrod palegreen paleturquoise palevioletred "
    "papayawhip peachpuff peru pink plum powderblue purple rebeccapurple rosybrown royalblue "
    "saddlebrown salmon sandybrown seagreen seashell sienna silver skyblue slateblue slategray "
    "slategrey snow springgreen steelblue tan teal thistle tomato turquoise violet wheat "
    "whitesmoke yellow yellowgreen";

static bool is_color(platen_text value)
{
    if (platen_text_starts_with(value, PLATEN_TEXT("#"))) {
        size_t digits = 0;
        while (digits + 1 < value.length && platen_hex_digit(value.bytes[digits + 1]) >= 0) {
            digits++;
        }
        return digits + 1 == value.length && (digits == 3 || digits == 6);
    }
    return platen_text_starts_caseless(value, PLATEN_TEXT("rgb(")) ||
           platen_text_starts_caseless(value, PLATEN_TEXT("rgba(")) ||
           platen_mail_is_among(value, color_names);
}

/* How many bytes at the start of `value` are a sign, digits and a fraction. */
static size_t number_length(platen_text value)
{
    size_t at = value.length > 0 && (value.bytes[0] == '-' || value.bytes[0] == '+');
    bool has_point = false;
    bool has_digit = false;
    for (; at < value.length; at++) {
        char c = value.bytes[at];
        if (!platen_is_digit(c) && (c != '.' || has_point)) {
            break;
        }
        has_point |= c == '.';
        has_digit |= c != '.';
    }
    return has_digit ? at : 0;
}

static bool is_length(platen_text word, unsigned units)
{
    size_t length = number_length(word);
    platen_text unit = platen_text_from(word, length);
    if (length == 0) {
        return (units & AUTO) && platen_text_is(word, "auto");
    }
    if (unit.length == 0) {
        return (units & UNITLESS) || platen_text_is(word, "0");
    }
    return ((units & PX) && platen_text_is(unit, "px")) ||
           ((units & PERCENT) && platen_text_is(unit, "%")) ||
           ((units & EM) && platen_text_is(unit, "em"));
}

static bool are_lengths(platen_text value, const type_row *row)
{
    unsigned count = 0;
    for (platen_text word; (word = platen_mail_next_word(&value)).length > 0;) {
        if (++count > row->most_lengths || !is_length(word, row->units)) {
            return false;
        }
    }
    return count > 0;
}

const char *platen_mjml_expectation(platen_mjml_type type, platen_text value)
{
    const type_row *row = &types[type];
    if (type == PLATEN_MJML_TYPE_COLOR) {
        return is_color(value) ? NULL : "a color";
    }
    if (row->keywords) {
        bool may_be_empty = type == PLATEN_MJML_TYPE_FULL_WIDTH;
        bool is_right =
            value.length > 0 ? platen_mail_is_among(value, row->keywords) : may_be_empty;
        return is_right ? NULL : row->expectation;
    }
    return !row->units || are_lengths(value, row) ? NULL : row->expectation;
}

/* No layout is wider, and sums of such numbers stay exact. */
static const double largest_number = 1e9;

double platen_mjml_number(platen_text value)
{
    double number;
    value.length = number_length(value);
    return value.length > 0 && platen_parse_real(value, &number) && fabs(number) <= largest_number
               ? number
               : NAN;
}

double platen_mjml_whole(platen_text value)
{
    bool is_negative = value.length > 0 && value.bytes[0] == '-';
    size_t start = is_negative || (value.length > 0 && value.bytes[0] == '+');
    size_t at = start;
    double number = 0;
    for (; at < value.length && platen_is_digit(value.bytes[at]); at++) {
        number = number * 10 + (value.bytes[at] - '0');
    }
    if (at == start || number > largest_number) {
        return NAN;
    }
    return is_negative ? -number : number;
}

double platen_mjml_padding(platen_text shorthand, platen_text own, platen_mjml_side side)
{
    /* Which word a side takes, by the number of words. */
    static const uint8_t word_of_side[4][4] = {
        {0, 0, 0, 0}, {0, 1, 0, 1}, {0, 1, 2, 1}, {0, 1, 2, 3}};
    if (own.length > 0) {
        return platen_mjml_whole(own);
    }
    platen_text words[5];
    size_t count = 0;
    while (count < PLATEN_COUNT(words) && shorthand.length > 0) {
        words[count++] = platen_mail_next_word(&shorthand);
    }
    if (count == 0) {
        return 0;
    }
    return platen_mjml_whole(words[count <= 4 ? word_of_side[count - 1][side] : 0]);
}

double platen_mjml_border(platen_text shorthand, platen_text own)
{
    for (platen_text rest = own.length > 0 ? own : shorthand; rest.length > 0;) {
        platen_text word = platen_mail_next_word(&rest);
        if (word.length > 0 && platen_is_digit(word.bytes[0])) {
            return platen_mjml_whole(word);
        }
    }
    return 0;
}
