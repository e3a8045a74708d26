/* The steps of inlining: find the sheets, work out every element's style, splice. */
#ifndef PLATEN_MAIL_INLINE_STYLING_H
#define PLATEN_MAIL_INLINE_STYLING_H

#include "mail/css/styles.h"
#include "mail/html/document.h"
#include "mail/inline/promotion.h"
#include "mail/inline/variables.h"

/* Shared by all elements that the same rules reach in the same surroundings. */
typedef struct platen_style {
    platen_text attribute;                    /* ` style="..."`; empty to leave the element alone */
    struct platen_presentation *presentation; /* NULL if no attribute could repeat it */
    platen_appearance appearance;
    platen_binding *bindings;
} platen_style;

/* What became of a selector. */
enum {
    PLATEN_SELECTOR_INLINED = 1,
    PLATEN_SELECTOR_STILL_NEEDED = 2, /* by an element that could not take its declarations */
};

typedef struct platen_styling {
    platen_runtime *runtime;
    const platen_html_document *document;
    bool is_for_text_only; /* nothing will be spliced, so only appearances are needed */
    bool is_for_html_only; /* no text part will be written, so appearances are not needed */

    platen_css_source *sources;
    uint32_t *sheet_elements; /* the <style> or <link> of each source; 0 in a comment */
    size_t sheet_count;
    bool has_unread_link; /* to a stylesheet that the directory does not have */
    const platen_css_styles *styles;
    struct platen_known_styles *known; /* see known_styles.h; may be NULL */

    const platen_style **of_node; /* NULL where there is none */
    size_t styled_count;
    uint8_t *selector_fates;
    platen_promotions promotions;
    platen_text outcome;     /* the fates and then the promotions' marks, as one run of bytes */
    size_t remaining_length; /* of the sheets that splicing left */
} platen_styling;

bool platen_styling_find_sheets(platen_styling *styling, const platen_mail_job *job);
bool platen_styling_compute(platen_styling *styling);
bool platen_styling_splice(platen_styling *styling, platen_buffer *out);

/* What must stay of each sheet; the bytes are NULL where that is nothing. NULL on failure. */
const platen_text *platen_styling_find_remainders(const platen_styling *styling);

/* data-inline="false" */
__attribute__((always_inline)) static inline bool
platen_is_exempt(const platen_html_document *document, const platen_html_node *element)
{
    platen_text value = platen_html_keyword(document, element, PLATEN_TEXT("data-inline"));
    return value.length > 0 && platen_mail_is_among(value, "false");
}

/* The same, or data-embed, which is how the inliner juice spells it. */
static inline bool platen_is_exempt_sheet(const platen_html_document *document,
                                          const platen_html_node *element)
{
    return platen_is_exempt(document, element) ||
           platen_html_find(document, element, PLATEN_TEXT("data-embed"));
}

#endif
