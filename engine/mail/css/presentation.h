/* The CSS properties that HTML also has attributes for, such as `width` and `bgcolor`. */
#ifndef PLATEN_MAIL_CSS_PRESENTATION_H
#define PLATEN_MAIL_CSS_PRESENTATION_H

#include "core/text.h"

typedef enum platen_aspect {
    PLATEN_ASPECT_WIDTH,
    PLATEN_ASPECT_MAX_WIDTH,
    PLATEN_ASPECT_HEIGHT,
    PLATEN_ASPECT_BACKGROUND,
    PLATEN_ASPECT_TEXT_ALIGN,
    PLATEN_ASPECT_VERTICAL_ALIGN,
    PLATEN_ASPECT_FLOAT,
    PLATEN_ASPECT_MARGIN_LEFT,
    PLATEN_ASPECT_MARGIN_RIGHT,
    PLATEN_ASPECT_COUNT
} platen_aspect;

/* One bit for each aspect that the property sets. `name` is lower case. */
uint16_t platen_aspects_of(platen_text name);

/* The attributes, as a set. */
enum {
    PLATEN_ATTRIBUTE_WIDTH = 1,
    PLATEN_ATTRIBUTE_HEIGHT = 2,
    PLATEN_ATTRIBUTE_BGCOLOR = 4,
    PLATEN_ATTRIBUTE_ALIGN = 8,
    PLATEN_ATTRIBUTE_VALIGN = 16,
};

/* 0 for any other name. `name` is lower case. */
unsigned platen_presentational_attribute(platen_text name);

#endif
