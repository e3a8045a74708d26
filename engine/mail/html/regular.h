/* The short way through regular markup, which needs none of the standard's repairs: text, end tags
 * that are in order, and start tags that repeat an earlier one.
 *
 *     <tr><td class="sum">1</td></tr>
 *     <tr><td class="sum">2</td></tr>
 *
 * The second cell is a *repeat* of the first, its *original*: its start tag is spelt the same, and
 * so are those of all the elements around it. The standard's rules would do to it what they did to
 * the original, so it is copied from that without being read. */
#ifndef PLATEN_MAIL_HTML_REGULAR_H
#define PLATEN_MAIL_HTML_REGULAR_H

#include "mail/html/builder.h"

enum { PLATEN_HTML_ORIGINALS_BITS = 8 };

/* Elements that may be repeated, by a hash. One that is pushed out is only read again. */
typedef struct platen_html_originals {
    uint32_t slots[1 << PLATEN_HTML_ORIGINALS_BITS];

    /* Where the short way last stopped, if that was before a new start tag. */
    uint32_t *wanted_slot; /* or NULL */
    uint32_t parent;
    uint32_t level;
} platen_html_originals;

/* Stops before the first token that needs the full rules, or when room for nodes runs short. */
void platen_html_take_regular(platen_html_builder *tree, platen_html_tokenizer *tokenizer,
                              platen_html_originals *originals);

/* Call after the full rules have taken a start tag. Its element may become an original. */
void platen_html_offer_original(const platen_html_builder *tree, platen_html_originals *originals,
                                const platen_html_token *token);

#endif
