/* The cascade for one element: from the rules that reach it to its style attribute. */
#ifndef PLATEN_MAIL_INLINE_CASCADE_H
#define PLATEN_MAIL_INLINE_CASCADE_H

#include "mail/inline/matcher.h"
#include "mail/inline/styling.h"

/* One declaration that competes for the element. */
typedef struct platen_candidate {
    const platen_css_declaration *declaration; /* with var() replaced, if it can be */
    const platen_css_declaration *changeable;  /* see platen_substitution; or NULL */
    const platen_css_selector *selector;       /* NULL if it is from the style attribute */
    uint32_t number;                           /* of the declaration in the sheets */
    bool substituted;

    bool written;   /* whether it goes into the style attribute */
    bool important; /* as it will be written */
} platen_candidate;

typedef struct platen_cascade {
    platen_styling *styling;
    platen_variables variables;
    uint32_t round;
    uint32_t *round_of_rule; /* by the number of its first selector */

    /* Working memory that each element reuses. */
    platen_buffer selectors;
    platen_buffer candidates;
    platen_buffer families;
} platen_cascade;

/* `authored` is the raw style attribute. An element that is not `writable` keeps relying
 * on the rules in the head. Leaves the style's bindings in effect. */
bool platen_cascade_run(platen_cascade *cascade, platen_matches matches, platen_text authored,
                        bool writable, platen_style *style);

/* Sets `written` and `important` of candidates that are sorted from the highest rank down. */
bool platen_cascade_resolve(platen_cascade *cascade, platen_candidate *candidates, size_t count,
                            bool writable);

static inline void *platen_cascade_scratch(platen_cascade *cascade, platen_buffer *scratch,
                                           size_t count, size_t size)
{
    platen_buffer_reserve(scratch, platen_size_product(count, size));
    return platen_mail_check(cascade->styling->runtime, scratch) ? scratch->bytes : NULL;
}

#endif
