/* The types of attribute values: which values are right, and the numbers in them. */
#ifndef PLATEN_MAIL_MJML_TYPES_H
#define PLATEN_MAIL_MJML_TYPES_H

#include "core/text.h"

typedef enum platen_mjml_type {
    PLATEN_MJML_TYPE_USUAL, /* in a component's list: the type that the attribute has elsewhere */

    /* These go into HTML attributes. */
    PLATEN_MJML_TYPE_TEXT,
    PLATEN_MJML_TYPE_LINK,
    PLATEN_MJML_TYPE_IMAGE,
    PLATEN_MJML_TYPE_BACKGROUND, /* and into url() */

    /* The rest may go into CSS declarations too. */
    PLATEN_MJML_TYPE_CSS,
    PLATEN_MJML_TYPE_COLOR,
    PLATEN_MJML_TYPE_PIXELS,
    PLATEN_MJML_TYPE_PIXELS_OR_AUTO,
    PLATEN_MJML_TYPE_LENGTH,
    PLATEN_MJML_TYPE_LENGTH_OR_AUTO,
    PLATEN_MJML_TYPE_LENGTHS,
    PLATEN_MJML_TYPE_LINE_HEIGHT,
    PLATEN_MJML_TYPE_SPACING,
    PLATEN_MJML_TYPE_ALIGNMENT,
    PLATEN_MJML_TYPE_TEXT_ALIGNMENT,
    PLATEN_MJML_TYPE_VERTICAL,
    PLATEN_MJML_TYPE_SIDE,
    PLATEN_MJML_TYPE_DIRECTION,
    PLATEN_MJML_TYPE_REPEAT,
    PLATEN_MJML_TYPE_BOOLEAN,
    PLATEN_MJML_TYPE_FULL_WIDTH,
    PLATEN_MJML_TYPE_HERO_MODE,
    PLATEN_MJML_TYPE_SOCIAL_MODE,
    PLATEN_MJML_TYPE_ROLE,
    PLATEN_MJML_TYPE_TABLE_LAYOUT,
    PLATEN_MJML_TYPE_THUMBNAILS,
    PLATEN_MJML_TYPE_INLINE,
    PLATEN_MJML_TYPE_FILE_START,
    PLATEN_MJML_TYPE_INCLUDE_TYPE,
    PLATEN_MJML_TYPE_COUNT
} platen_mjml_type;

/* NULL if `value` is right for the type; else what would be, such as "a length in px". */
const char *platen_mjml_expectation(platen_mjml_type type, platen_text value);

/* The number that `value` starts with, whatever its unit: 12.5 for "12.5px". NAN if there is
 * none, as in "auto". A width computed from NAN is unknown, and is not written. */
double platen_mjml_number(platen_text value);

/* The same without the fraction, which is how MJML reads pixels. */
double platen_mjml_whole(platen_text value);

static inline bool platen_mjml_is_percentage(platen_text value)
{
    return value.length > 0 && value.bytes[value.length - 1] == '%';
}

typedef enum platen_mjml_side {
    PLATEN_MJML_TOP,
    PLATEN_MJML_RIGHT,
    PLATEN_MJML_BOTTOM,
    PLATEN_MJML_LEFT,
} platen_mjml_side;

/* The padding on one side, from its `own` attribute or else from a shorthand like "10px 25px". */
double platen_mjml_padding(platen_text shorthand, platen_text own, platen_mjml_side side);

/* The width of one side's border, from its `own` attribute or else from "solid 2px red". */
double platen_mjml_border(platen_text shorthand, platen_text own);

#endif
