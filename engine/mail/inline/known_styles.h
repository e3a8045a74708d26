/* What the cascade has made of combinations of rules, kept with the parsed sheets.
 *
 * Given    p { color: gray; margin: 0 }    .note { color: teal }
 * an element that matches both gets "margin:0;color:teal" in any document. Nothing but the
 * sheets goes into such a style, so it is worked out once. An element with a style attribute,
 * or whose rules involve variables or "!important", goes through the cascade each time.
 *
 * What stays of the sheets after inlining depends only on their *outcome*: which selectors were
 * inlined, and which declarations promoted. It is kept here too, for a few outcomes. */
#ifndef PLATEN_MAIL_INLINE_KNOWN_STYLES_H
#define PLATEN_MAIL_INLINE_KNOWN_STYLES_H

#include "mail/inline/cascade.h"

typedef struct platen_known_styles platen_known_styles;

/* Call once for each document. `*known` becomes NULL if its sheets are not from the cache. */
bool platen_known_styles_open(platen_styling *styling, platen_known_styles **known);

/* Sets `*style`, or leaves it if the combination is new. Applies the style's verdicts. */
bool platen_known_styles_find(platen_known_styles *known, platen_matches matches,
                              const platen_style **style);

/* Keeps a copy of the style that the cascade has just made from rules alone, if there is room. */
bool platen_known_styles_add(platen_known_styles *known, platen_matches matches,
                             const platen_cascade *cascade, const platen_style *style);

/* What stays of each sheet, as in platen_styling_find_remainders(). NULL for a new outcome. */
const platen_text *platen_known_remainders_find(const platen_known_styles *known);

/* Keeps a copy of them, if there is room. */
bool platen_known_remainders_add(platen_known_styles *known, const platen_text *remainders);

#endif
