/* A fast path for number formats: what ICU wrote for one number serves the next of its shape. */
#ifndef PLATEN_LOCALE_NUMBERS_LAYOUTS_H
#define PLATEN_LOCALE_NUMBERS_LAYOUTS_H

#include "core/number.h"
#include "value/runtime.h"

enum { PLATEN_LAYOUT_WHOLE_DIGITS = 10, PLATEN_LAYOUT_DECIMALS = 3, PLATEN_LAYOUT_SIZE = 39 };

typedef struct platen_number_layout {
    uint8_t length; /* 0 until it is learnt */
    char text[PLATEN_LAYOUT_SIZE];
} platen_number_layout;

/* One formatter's, by sign, count of whole digits and count of decimals. All zero is empty. Only
 * for formats whose words do not depend on the number, and that do not scale it. */
typedef struct platen_number_layouts {
    platen_number_layout shapes[2][PLATEN_LAYOUT_WHOLE_DIGITS][PLATEN_LAYOUT_DECIMALS + 1];
} platen_number_layouts;

typedef struct platen_number_shape {
    platen_number_layout *layout;
    char digits[PLATEN_LAYOUT_WHOLE_DIGITS + PLATEN_LAYOUT_DECIMALS];
    size_t digit_count;
} platen_number_shape;

/* False for a value that is too long, or is not a plainly written number. */
bool platen_number_shape_of(platen_number_layouts *layouts, platen_value number,
                            platen_number_shape *out);
/* Keeps ICU's text for the shape, if that shows the number's digits as they are. */
void platen_number_layout_learn(const platen_number_shape *shape, platen_text formatted);
/* The shape's layout must have been learnt. */
bool platen_number_layout_fill(platen_runtime *runtime, const platen_number_shape *shape,
                               platen_value *out);

#endif
