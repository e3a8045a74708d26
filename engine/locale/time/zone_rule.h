/* The POSIX TZ string that ends a TZif file and covers all later years:
 * "CET-1CEST,M3.5.0,M10.5.0/3". Offsets here are seconds east of Greenwich. */
#ifndef PLATEN_LOCALE_TIME_ZONE_RULE_H
#define PLATEN_LOCALE_TIME_ZONE_RULE_H

#include "core/text.h"

/* When in each year the clocks change. */
typedef struct platen_clock_change {
    char form; /* 'M' for month.week.day, 'J' for a day that ignores leap days, else 0 */
    int month;
    int week; /* 5 is the last */
    int day;
    int32_t time; /* on the clock as it was before */
} platen_clock_change;

typedef struct platen_zone_rule {
    int32_t standard_offset;
    int32_t daylight_offset;
    bool has_daylight;
    platen_clock_change start;
    platen_clock_change end;
} platen_zone_rule;

bool platen_zone_rule_parse(platen_text text, platen_zone_rule *out);
int32_t platen_zone_rule_offset(const platen_zone_rule *rule, int64_t epoch_seconds);

#endif
