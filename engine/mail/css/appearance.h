/* The little of an element's style that matters in plain text. */
#ifndef PLATEN_MAIL_CSS_APPEARANCE_H
#define PLATEN_MAIL_CSS_APPEARANCE_H

#include "core/buffer.h"

/* Zero stands for a property that is not set, or not understood. */
enum {
    PLATEN_DISPLAY_NONE = 1,
    PLATEN_DISPLAY_BLOCK,
    PLATEN_DISPLAY_INLINE,
    PLATEN_DISPLAY_BOX,
    PLATEN_DISPLAY_FLEX, /* or grid: a block whose children are boxes */
    PLATEN_DISPLAY_INLINE_FLEX
};
enum { PLATEN_DECORATION_STRUCK = 1, PLATEN_DECORATION_OTHER };
enum { PLATEN_SCRIPT_RAISED = 1, PLATEN_SCRIPT_LOWERED };
enum { PLATEN_SIZE_TINY = 1, PLATEN_SIZE_OTHER };
enum { PLATEN_SPACING_NONE = 1, PLATEN_SPACING_SOME };
enum { PLATEN_SPACE_COLLAPSED = 1, PLATEN_SPACE_LINES_KEPT, PLATEN_SPACE_KEPT };

typedef struct platen_appearance {
    /* How the text is laid out. Most elements set none of these, which one test finds. */
    union {
        uint64_t has_layout;
        struct {
            uint8_t display;
            uint8_t white_space;
            uint8_t floats;
            uint8_t stacks; /* flex-direction: column */
            uint8_t decoration;
            uint8_t script;
            uint8_t space_before; /* a margin or padding of its own on that side */
            uint8_t space_after;
        };
    };
    uint8_t invisible;
    uint8_t transparent;
    uint8_t clipped;
    uint8_t no_height;
    uint8_t no_max_height;
    uint8_t no_markers;
    uint8_t font_size;
} platen_appearance;

/* What one declaration does to an appearance. */
typedef struct platen_effect {
    bool any;
    uint8_t member; /* an offset */
    uint8_t value;
} platen_effect;

platen_effect platen_effect_of(platen_text name, platen_text value);

/* What a list of declarations does: the last effect on each member of an appearance. */
typedef struct platen_effects {
    platen_effect by_member[sizeof(platen_appearance)];
} platen_effects;

/* Of a raw style attribute or a part of one, where a character reference may stand for anything. */
static inline bool platen_may_name_variable(platen_text style)
{
    return platen_text_find(style, PLATEN_TEXT("--"), 0) != PLATEN_NOT_FOUND ||
           platen_text_find(style, PLATEN_TEXT("&"), 0) != PLATEN_NOT_FOUND;
}

/* Reads the effects of a raw style attribute without parsing it. False if that is not enough:
 * the style may involve variables, or a declaration with an effect is more than plain words. */
bool platen_read_effects(platen_text style, platen_effects *effects);

/* Appends a raw style attribute without declarations that surely have no effect. */
void platen_add_declarations_with_effect(platen_buffer *out, platen_text style);

/* Call from the lowest rank up. */
static inline void platen_appearance_apply(platen_appearance *appearance, platen_effect effect)
{
    if (effect.any) {
        ((uint8_t *)appearance)[effect.member] = effect.value;
    }
}

static inline bool platen_appearance_is_block(const platen_appearance *appearance)
{
    return appearance->display == PLATEN_DISPLAY_BLOCK ||
           appearance->display == PLATEN_DISPLAY_FLEX;
}

static inline bool platen_appearance_is_hidden(const platen_appearance *appearance)
{
    return appearance->display == PLATEN_DISPLAY_NONE || appearance->invisible ||
           appearance->transparent ||
           (appearance->clipped && (appearance->no_height || appearance->no_max_height));
}

#endif
