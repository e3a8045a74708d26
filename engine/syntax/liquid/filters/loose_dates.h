/* Completing dates such as "March 2016" and "Mar 4, 5pm" as Ruby does. */
#ifndef PLATEN_SYNTAX_LIQUID_FILTERS_LOOSE_DATES_H
#define PLATEN_SYNTAX_LIQUID_FILTERS_LOOSE_DATES_H

#include "core/buffer.h"
#include "locale/time/calendar.h"

/* Appends the date and time that `text` means, with `today` for the larger parts that it leaves
 * out. Ranges are not checked. False if `text` is no date. */
bool platen_liquid_complete_date(platen_buffer *out, platen_text text, platen_date today);

#endif
