/* Ruby's strftime: "%-d %B %Y" gives "9 March 2025". Names are English in every locale. */
#ifndef PLATEN_SYNTAX_LIQUID_FILTERS_STRFTIME_H
#define PLATEN_SYNTAX_LIQUID_FILTERS_STRFTIME_H

#include "locale/time/moment.h"

/* `zone_name` is for %Z. A directive that is not known is copied. */
void platen_liquid_strftime(platen_buffer *out, platen_text format, platen_moment moment,
                            platen_text zone_name);

#endif
