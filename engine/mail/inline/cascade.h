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
    uint32_t family;                           /* numbers its family among the element's */
    bool substituted;

    bool written;   /* whether it goes into the style attribute */
    bool important; /* whether it must beat the important rules that stay and rank lower */
    /* What is written: a declaration without "!important" or NULL, and then perhaps one with. */
    const platen_css_declaration *plain_form;
    bool has_important_form;
} platen_candidate;

/* One element's, from the highest rank down. */
typedef struct platen_candidates {
    platen_candidate *items;
    size_t count;
    size_t family_count;
    bool has_inlined_importance; /* an important declaration from a sheet is written */
    bool has_outlook_rules;
} platen_candidates;

static inline unsigned platen_parts_of(const platen_candidate *candidate)
{
    return candidate->declaration->property->parts;
}

/* What styling an element decides about the sheets, and so about what stays of them. */
typedef struct platen_verdict {
    enum {
        PLATEN_VERDICT_FATE,   /* the selector `subject` meets the fate `detail` */
        PLATEN_VERDICT_MARK,   /* the declaration `subject` gets the promotion mark `detail` */
        PLATEN_VERDICT_BEATEN, /* the declaration `subject` must stay below the one in `detail` */
    } kind;
    uint32_t subject;
    uint32_t detail;
} platen_verdict;

typedef struct platen_cascade {
    platen_styling *styling;
    platen_variables variables;
    uint32_t round;
    uint32_t *round_of_rule; /* by the number of its first selector */

    struct platen_waiting_style *waiting; /* for platen_cascade_finish() */

    /* Of the latest run: its verdicts, and whether the matching rules alone decided its style. */
    platen_buffer verdicts;
    bool is_from_rules_alone;

    /* Working memory that each element reuses. */
    platen_buffer selectors;
    platen_buffer candidates;
    platen_buffer families;
} platen_cascade;

/* `authored` is the raw style attribute. An element that is not `writable` keeps relying
 * on the rules in the head. Leaves the style's bindings in effect. */
bool platen_cascade_run(platen_cascade *cascade, platen_matches matches, platen_text authored,
                        bool writable, platen_style *style);

static inline void platen_cascade_note(platen_cascade *cascade, platen_verdict verdict)
{
    platen_buffer_add(&cascade->verdicts, (platen_text){(const char *)&verdict, sizeof verdict});
}

/* Enters verdicts, given as their bytes, in the document's fates and promotions. */
bool platen_apply_verdicts(platen_styling *styling, platen_text verdicts);

/* Writes the styles that depend on which rules stay and which are promoted. */
bool platen_cascade_finish(platen_cascade *cascade);

/* resolve.c: decides which candidates are written. */
bool platen_cascade_resolve(platen_cascade *cascade, platen_candidates *list, bool writable);

/* importance.c: the first comes before promotions are settled, and the second after. */
bool platen_mark_outlook_overrides(platen_cascade *cascade, const platen_candidates *list);
bool platen_choose_importance(platen_cascade *cascade, const platen_candidates *list);

static inline void *platen_cascade_scratch(platen_cascade *cascade, platen_buffer *scratch,
                                           size_t count, size_t size)
{
    platen_buffer_reserve(scratch, platen_size_product(count, size));
    return platen_mail_check(cascade->styling->runtime, scratch) ? scratch->bytes : NULL;
}

#endif
