/* Points in time as templates pass them. Every syntax reads its dates through this file.
 *
 *     platen_moment moment;
 *     const platen_zone *zone = platen_render_zone(call);
 *     if (!zone || !platen_moment_read(call, input, zone, &moment)) return false;
 *     if (moment.is_unset) { *out = platen_unset_time(); return true; }
 *     platen_clock_fields fields = platen_moment_fields(moment);
 *
 * docs/locales.md lists the forms of text, numbers and objects that are read. */
#ifndef PLATEN_LOCALE_TIME_MOMENT_H
#define PLATEN_LOCALE_TIME_MOMENT_H

#include "locale/time/calendar.h"
#include "locale/time/zone.h"

/* What a zone's clocks show. */
typedef struct platen_moment {
    int64_t local_seconds; /* since 1970-01-01 on those clocks */
    int32_t nanoseconds;
    int32_t offset;
    bool has_date;    /* false for "14:30", which is then placed on the current day */
    bool has_time;    /* false for "2025-03-09", which is then placed at midnight */
    bool is_floating; /* it was written without a zone, so it reads the same in every zone */
    bool is_unset;    /* the zero time of Go, .NET or MySQL; the other members mean nothing */
} platen_moment;

/* The request's zone. NULL, with the error set, outside a render. */
const platen_zone *platen_render_zone(platen_call *call);
/* The zone that the argument at `index` names, or else the request's. */
const platen_zone *platen_zone_option(platen_call *call, size_t index);

/* Reads any value as a moment on the clocks of `zone`. A time written without a zone is
 * already on them, and all others are converted. An error names the built-in of `call`. */
bool platen_moment_read(platen_call *call, platen_value input, const platen_zone *zone,
                        platen_moment *out);
/* The same, but a time that was written with a zone keeps that zone's clock and offset. */
bool platen_moment_read_as_written(platen_call *call, platen_value input, const platen_zone *zone,
                                   platen_moment *out);

/* What a filter gives for an unset moment: an undefined value that says why. */
platen_value platen_unset_time(void);

/* The request's `now`, or else the clock's time when the render first asked. Only in a render. */
platen_moment platen_moment_now(platen_runtime *runtime, const platen_zone *zone);

platen_moment platen_moment_at(const platen_zone *zone, int64_t epoch_seconds);

static inline int64_t platen_moment_epoch(platen_moment moment)
{
    return moment.local_seconds - moment.offset;
}

/* Days since 1970-01-01 on the moment's own calendar. */
static inline int64_t platen_moment_day(platen_moment moment)
{
    return platen_floor_divide(moment.local_seconds, PLATEN_DAY);
}

static inline platen_clock_fields platen_moment_fields(platen_moment moment)
{
    return platen_fields_from_seconds(moment.local_seconds);
}

/* Appends the parts that the moment has: "2025-03-09T14:30:00.250+01:00", "2025-03-09". */
void platen_moment_add_iso(platen_buffer *out, platen_moment moment);

#endif
