/* Finding where in a template a piece of its output was written.
 *
 * The MJML compiler sees only the output, and recording where each byte came from would cost
 * every render. But the author's text is copied as it stands, so after a mistake it can be
 * searched for. Of the places that have the word at fault, the one whose surroundings agree
 * longest with the output wins, and template tags stand for whatever they printed:
 *
 *     output      <mj-text colr="red">Hello Ada, your order</mj-text>
 *     template    <mj-text colr="{{ tone }}">Hello {{ name }}, your order</mj-text> */
#ifndef PLATEN_MAIL_MJML_ORIGIN_H
#define PLATEN_MAIL_MJML_ORIGIN_H

#include "core/error.h"

typedef struct platen_mjml_origin {
    platen_text output;
    size_t offset; /* of the word at fault */

    platen_location best; /* no source until a place is found */
    size_t score;
} platen_mjml_origin;

/* Looks for a better place in `source`. Of equally good ones the first stays. The work is
 * linear in the source's length. */
void platen_mjml_origin_offer(platen_mjml_origin *origin, const platen_source *source);

#endif
