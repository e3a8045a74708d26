/* A time as a value spells it, before it is checked and placed in a zone. */
#ifndef PLATEN_LOCALE_TIME_WRITTEN_H
#define PLATEN_LOCALE_TIME_WRITTEN_H

#include "locale/time/calendar.h"
#include "value/call.h"

typedef struct platen_written_time {
    platen_clock_fields fields;
    int32_t nanoseconds;
    int32_t offset;
    platen_text zone_name; /* "CET" or "Europe/Berlin"; it counts only if there is no offset */
    bool has_date;
    bool has_time;
    bool has_offset;
    bool is_epoch;     /* a count since 1970, whose fields are given in UTC */
    bool is_mail_date; /* in the order of RFC 5322, which defines the American zone names */
    bool may_swap;     /* 3/9/2025: the month and the day could be either way round */
    bool is_unset;
} platen_written_time;

/* Fills in a zeroed `*out`. False if `text` has no known form. */
bool platen_parse_time_text(platen_text text, platen_written_time *out);

/* The same for text, a number, an object or a list, with the error set on failure. */
bool platen_parse_time_value(platen_call *call, platen_value input, platen_written_time *out);

#endif
