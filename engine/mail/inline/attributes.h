/* Repeats inlined styles as attributes, for clients that ignore the CSS.
 *
 * Outlook shows an image at its own size whatever the style says, so `img { width: 120px }` also
 * gives width="120". A browser ranks such an attribute below the style, so nothing changes there.
 * An attribute that the author wrote is never touched. */
#ifndef PLATEN_MAIL_INLINE_ATTRIBUTES_H
#define PLATEN_MAIL_INLINE_ATTRIBUTES_H

#include "mail/inline/styling.h"

/* Belongs to one style. */
typedef struct platen_presentation {
    const platen_css_declaration *winners[PLATEN_ASPECT_COUNT]; /* NULL where none is inline */

    /* The latest result, which the next element of that style is likely to share. */
    uint32_t tag;
    unsigned allowed;
    platen_text text; /* in one document's arena; empty before that is made */

    /* Its attributes alone, if they fit. With a known style, they outlast the document. */
    bool knows_added;
    uint8_t added_length;
    char added[46];
} platen_presentation;

static inline bool platen_takes_presentation(uint32_t tag)
{
    return tag == PLATEN_TAG_TD || tag == PLATEN_TAG_TH || tag == PLATEN_TAG_TABLE ||
           tag == PLATEN_TAG_TR || tag == PLATEN_TAG_IMG;
}

/* `*text` becomes the style's attribute, followed by those that the element lacks. */
bool platen_add_presentation(const platen_styling *styling, const platen_html_node *element,
                             const platen_style *style, platen_text *text);

#endif
