/* An e-mail's HTML part that is written in MJML. */
#ifndef PLATEN_API_MJML_PART_H
#define PLATEN_API_MJML_PART_H

#include "api/draft.h"

/* If the draft's HTML is MJML, by its file's name or by its root element, compiles it. MJML says
 * for itself which sheets are inlined, so `*inline_css` is then cleared for the later steps. */
bool platen_draft_compile_mjml(platen_draft *draft, bool *inline_css);

#endif
