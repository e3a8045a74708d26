/* date_add, date_diff, timestamp and now().
 *
 * Days and longer units move the calendar, and shorter ones count elapsed time. In Berlin,
 * noon on 29 March 2025 plus one day is noon again, but plus 24 hours is 13:00, because the
 * clocks go forward that night. */
#include "locale/time/arithmetic.h"

#include <math.h>

#include "core/number.h"
#include "locale/builtins.h"

#define UNIT_NAMES "years", "months", "weeks", "days", "hours", "minutes", "seconds"

static const int unit_seconds[PLATEN_TIME_UNIT_COUNT] = {
    [PLATEN_HOURS] = PLATEN_HOUR, [PLATEN_MINUTES] = 60, [PLATEN_SECONDS] = 1};

/* More of any unit than this leaves the years 1 to 9999; less cannot overflow. */
#define LARGEST_AMOUNT 1e12

bool platen_time_unit_option(platen_call *call, size_t index, platen_time_unit *out)
{
    static const char *const names[] = {UNIT_NAMES};
    platen_text name = {0};
    if (!platen_text_option(call, index, &name)) {
        return false;
    }
    for (size_t unit = 0; name.bytes && unit < PLATEN_COUNT(names); unit++) {
        platen_text plural = platen_text_of(names[unit]);
        if (name.length + 1 >= plural.length && platen_text_starts_with(plural, name)) {
            *out = (platen_time_unit)unit;
            return true;
        }
    }
    return !name.bytes ||
           platen_fail(call->runtime,
                       "%s: the unit must be years, months, weeks, days, hours, minutes or "
                       "seconds, not '%.*s'",
                       call->builtin->name, PLATEN_SHOW(name));
}

/* ---- Distances ---- */

/* A month has passed on the same day of a later month, or on its last day if it is shorter. */
static int64_t whole_months(platen_date from, platen_date to)
{
    int64_t months = (to.year - from.year) * 12 + to.month - from.month;
    int last_day = platen_days_in_month(to.year, to.month);
    int anniversary = from.day < last_day ? from.day : last_day;
    return months - (months > 0 && to.day < anniversary) + (months < 0 && to.day > anniversary);
}

int64_t platen_moment_distance(platen_moment from, platen_moment to, platen_time_unit unit)
{
    if (unit <= PLATEN_MONTHS) {
        return whole_months(platen_moment_fields(from).date, platen_moment_fields(to).date) /
               (unit == PLATEN_YEARS ? 12 : 1);
    }
    if (unit <= PLATEN_DAYS) {
        return (platen_moment_day(to) - platen_moment_day(from)) / (unit == PLATEN_WEEKS ? 7 : 1);
    }
    int64_t seconds = platen_moment_epoch(to) - platen_moment_epoch(from);
    seconds += (seconds < 0 && to.nanoseconds > from.nanoseconds) -
               (seconds > 0 && to.nanoseconds < from.nanoseconds);
    return seconds / unit_seconds[unit];
}

/* ---- Adding ---- */

typedef struct duration {
    int64_t months;
    int64_t days;
    int64_t seconds;
    int64_t nanoseconds;
} duration;

static bool fail_out_of_range(platen_call *call)
{
    return platen_fail(call->runtime, "date_add: the result is outside the years 1 to 9999");
}

static bool read_amount(platen_call *call, size_t unit, double *out)
{
    platen_value amount = platen_argument(call, unit);
    const char *name = call->builtin->parameters[unit];
    if (platen_is_missing(amount)) {
        return true;
    }
    /* An undefined or null amount is no zero: the mail would name the wrong day. */
    if (amount.type == PLATEN_INTEGER || amount.type == PLATEN_REAL) {
        *out = platen_number_as_real(amount);
    } else if ((amount.type != PLATEN_STRING && amount.type != PLATEN_BIG_INTEGER) ||
               !platen_parse_real(platen_text_trim(platen_bytes(amount)), out)) {
        return platen_fail_type(call->runtime, "date_add", "a number for each unit", amount);
    }
    if (!(fabs(*out) <= LARGEST_AMOUNT)) {
        return fail_out_of_range(call);
    }
    return unit > PLATEN_DAYS || *out == floor(*out) ||
           platen_fail(call->runtime, "date_add: %s must be a whole number", name);
}

static bool read_duration(platen_call *call, duration *out)
{
    double amounts[PLATEN_TIME_UNIT_COUNT] = {0};
    double seconds = 0;
    for (size_t unit = 0; unit < PLATEN_TIME_UNIT_COUNT; unit++) {
        if (!read_amount(call, unit, &amounts[unit])) {
            return false;
        }
        seconds += amounts[unit] * unit_seconds[unit];
    }
    *out = (duration){.months = (int64_t)(amounts[PLATEN_YEARS] * 12 + amounts[PLATEN_MONTHS]),
                      .days = (int64_t)(amounts[PLATEN_WEEKS] * 7 + amounts[PLATEN_DAYS]),
                      .seconds = (int64_t)floor(seconds),
                      .nanoseconds = llround((seconds - floor(seconds)) * 1e6) * 1000};
    return true;
}

static bool is_in_range(int64_t seconds)
{
    return seconds >= PLATEN_START_OF_YEAR_1 && seconds < PLATEN_START_OF_YEAR_10000;
}

/* Keeps the time of day. A day that the new month lacks becomes its last. */
static bool move_calendar(platen_moment *moment, duration by, const platen_zone *zone)
{
    platen_clock_fields fields = platen_moment_fields(*moment);
    int64_t month = fields.date.year * INT64_C(12) + fields.date.month - 1 + by.months;
    if (month < 12 || month >= INT64_C(12) * 10000) {
        return false;
    }
    fields.date.year = (int)(month / 12);
    fields.date.month = (int)(month % 12) + 1;
    int last_day = platen_days_in_month(fields.date.year, fields.date.month);
    fields.date.day = fields.date.day < last_day ? fields.date.day : last_day;
    moment->local_seconds = platen_seconds_from_fields(&fields) + by.days * PLATEN_DAY;
    if (!is_in_range(moment->local_seconds)) {
        return false;
    }
    moment->offset = platen_zone_offset_of_local(zone, moment->local_seconds);
    return true;
}

/* This also moves a time that the clocks skip to the one they show instead. */
static bool let_time_pass(platen_moment *moment, duration by, const platen_zone *zone)
{
    int64_t nanoseconds = moment->nanoseconds + by.nanoseconds;
    int64_t epoch = platen_moment_epoch(*moment) + by.seconds + nanoseconds / PLATEN_NANOSECONDS;
    if (!is_in_range(epoch + moment->offset)) {
        return false;
    }
    platen_moment later = platen_moment_at(zone, epoch);
    later.nanoseconds = (int32_t)(nanoseconds % PLATEN_NANOSECONDS);
    later.has_date = moment->has_date;
    /* The second of two equal clock times can be told from the first only by its offset. */
    later.is_floating = moment->is_floating &&
                        platen_zone_offset_of_local(zone, later.local_seconds) == later.offset;
    *moment = later;
    return true;
}

/* ---- Built-ins ---- */

static bool give_iso(platen_call *call, platen_moment moment, platen_value *out)
{
    platen_buffer text = platen_buffer_in(call->runtime->arena);
    platen_moment_add_iso(&text, moment);
    return platen_finish_string(call->runtime, &text, 0, out);
}

static bool date_add(platen_call *call, platen_value input, platen_value *out)
{
    const platen_zone *zone = platen_zone_option(call, PLATEN_TIME_UNIT_COUNT);
    platen_moment moment;
    duration by;
    if (!zone || !platen_moment_read(call, input, zone, &moment) || !read_duration(call, &by)) {
        return false;
    }
    if (moment.is_unset) {
        *out = platen_unset_time();
        return true;
    }
    bool moves_calendar = by.months != 0 || by.days != 0;
    bool has_time = moment.has_time || by.seconds != 0 || by.nanoseconds != 0;
    if ((moves_calendar && !move_calendar(&moment, by, zone)) ||
        (has_time && !let_time_pass(&moment, by, zone))) {
        return fail_out_of_range(call);
    }
    return give_iso(call, moment, out);
}

static bool date_diff(platen_call *call, platen_value input, platen_value *out)
{
    enum { OTHER, UNIT, TIMEZONE };
    const platen_zone *zone = platen_zone_option(call, TIMEZONE);
    platen_time_unit unit = PLATEN_DAYS;
    platen_moment from;
    platen_moment to;
    if (!zone || !platen_time_unit_option(call, UNIT, &unit) ||
        !platen_moment_read(call, input, zone, &to) ||
        !platen_moment_read(call, platen_argument(call, OTHER), zone, &from)) {
        return false;
    }
    *out = from.is_unset || to.is_unset ? platen_unset_time()
                                        : platen_integer(platen_moment_distance(from, to, unit));
    return true;
}

static bool timestamp(platen_call *call, platen_value input, platen_value *out)
{
    const platen_zone *zone = platen_zone_option(call, 0);
    platen_moment moment;
    if (!zone || !platen_moment_read(call, input, zone, &moment)) {
        return false;
    }
    *out = moment.is_unset ? platen_unset_time() : platen_integer(platen_moment_epoch(moment));
    return true;
}

static bool now(platen_call *call, platen_value input, platen_value *out)
{
    (void)input;
    const platen_zone *zone = platen_zone_option(call, 0);
    return zone && give_iso(call, platen_moment_now(call->runtime, zone), out);
}

static const platen_builtin filters[] = {
    {.name = "date_add", .apply = date_add, .parameters = {UNIT_NAMES, "timezone"}},
    {.name = "date_diff",
     .apply = date_diff,
     .parameters = {"other", "unit", "timezone"},
     .required = 1},
    {.name = "timestamp", .apply = timestamp, .parameters = {"timezone"}},
};

static const platen_builtin functions[] = {
    {.name = "now", .apply = now, .parameters = {"timezone"}},
};

const platen_builtin_table platen_date_arithmetic_filters = {filters, PLATEN_COUNT(filters)};
const platen_builtin_table platen_date_functions = {functions, PLATEN_COUNT(functions)};
