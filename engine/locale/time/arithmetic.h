/* Units of time, and the distance between two moments. */
#ifndef PLATEN_LOCALE_TIME_ARITHMETIC_H
#define PLATEN_LOCALE_TIME_ARITHMETIC_H

#include "locale/time/moment.h"

/* In the order of date_add's parameters. */
typedef enum platen_time_unit {
    PLATEN_YEARS,
    PLATEN_MONTHS,
    PLATEN_WEEKS,
    PLATEN_DAYS,
    PLATEN_HOURS,
    PLATEN_MINUTES,
    PLATEN_SECONDS,
    PLATEN_TIME_UNIT_COUNT
} platen_time_unit;

/* Reads "days" or "day". Leaves `*out` alone, as the default, if there is no such option. */
bool platen_time_unit_option(platen_call *call, size_t index, platen_time_unit *out);

/* Whole units from one moment to another in the same zone; negative if `to` is earlier.
 * Days and longer units compare the dates alone, so 23:00 to 01:00 is one day. */
int64_t platen_moment_distance(platen_moment from, platen_moment to, platen_time_unit unit);

#endif
