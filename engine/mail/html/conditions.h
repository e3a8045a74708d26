/* Outlook's conditional comments. There are two forms:
 *
 *     <!--[if mso]> markup <![endif]-->                 one comment, which only Outlook opens
 *     <!--[if !mso]><!--> markup <!--<![endif]-->       two, around what only Outlook skips */
#ifndef PLATEN_MAIL_HTML_CONDITIONS_H
#define PLATEN_MAIL_HTML_CONDITIONS_H

#include "core/text.h"

/* Whether the comment belongs to either form. */
bool platen_html_is_conditional(platen_text comment);
/* Whether it is of the first form, and meant for Outlook. */
bool platen_html_is_for_outlook(platen_text comment);

/* Which conditions of the second form are open. All zero at the start of a document. */
typedef struct platen_html_conditions {
    size_t depth;
    size_t hiding_depth; /* of the outermost that Outlook skips; 0 if there is none */
} platen_html_conditions;

/* Call with each comment, in order. */
void platen_html_track_condition(platen_html_conditions *open, platen_text comment);

static inline bool platen_html_hides_from_outlook(const platen_html_conditions *open)
{
    return open->hiding_depth > 0;
}

#endif
