/* The proleptic Gregorian calendar, with days counted from 1970-01-01. */
#ifndef PLATEN_LOCALE_TIME_CALENDAR_H
#define PLATEN_LOCALE_TIME_CALENDAR_H

#include "core/text.h"

enum { PLATEN_HOUR = 3600, PLATEN_DAY = 24 * PLATEN_HOUR, PLATEN_NANOSECONDS = 1000000000 };

/* In seconds since 1970. */
#define PLATEN_START_OF_YEAR_1 INT64_C(-62135596800)
#define PLATEN_START_OF_YEAR_10000 INT64_C(253402300800)

typedef struct platen_date {
    int year;
    int month; /* from 1 */
    int day;   /* from 1 */
} platen_date;

typedef struct platen_clock_fields {
    platen_date date;
    int hour;
    int minute;
    int second;
} platen_clock_fields;

/* In English, from January and from Sunday. */
extern const char *const platen_month_names[12];
extern const char *const platen_weekday_names[7];

/* Rounds down. `divisor` must be positive. */
static inline int64_t platen_floor_divide(int64_t dividend, int64_t divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

int platen_days_in_month(int year, int month);
int64_t platen_days_from_date(platen_date date);
/* The year must fit an int. */
platen_date platen_date_from_days(int64_t days);
/* 0 for Sunday. */
int platen_weekday(int64_t days);

platen_clock_fields platen_fields_from_seconds(int64_t seconds);
/* A leap second stays in its minute. */
int64_t platen_seconds_from_fields(const platen_clock_fields *fields);
/* The name of the first field that is out of range, or NULL. 24:00 and a leap second are in it. */
const char *platen_impossible_field(const platen_clock_fields *fields);

/* Helpers for reading dates. Each moves `*rest` past what it takes, and only if it succeeds. */
bool platen_take_byte(platen_text *rest, char byte);
/* Takes as many digits as there are, up to `most`. */
bool platen_take_digits(platen_text *rest, size_t fewest, size_t most, int *out);

#endif
