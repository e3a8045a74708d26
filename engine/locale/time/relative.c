/* format_relative: "in 3 days", "vor 2 Stunden". The unit is chosen here, and ICU has the words. */
#include <math.h>
#include <stdlib.h>
#include <unicode/ureldatefmt.h>

#include "locale/builtins.h"
#include "locale/icu.h"
#include "locale/time/arithmetic.h"

enum { UNIT, LOCALE, TIMEZONE, STYLE, NUMERIC };
enum { LONGEST_PHRASE = 256 };

#define AVERAGE_YEAR 365.2425
#define ANY_UNIT PLATEN_TIME_UNIT_COUNT

static const struct {
    URelativeDateTimeUnit icu_unit;
    double length; /* in days for days and longer units, and else in seconds */
    int64_t most;  /* beyond this many, the next longer unit is used */
} units[PLATEN_TIME_UNIT_COUNT] = {
    [PLATEN_YEARS] = {UDAT_REL_UNIT_YEAR, AVERAGE_YEAR, INT64_MAX},
    [PLATEN_MONTHS] = {UDAT_REL_UNIT_MONTH, AVERAGE_YEAR / 12, 11},
    [PLATEN_WEEKS] = {UDAT_REL_UNIT_WEEK, 7, 0},
    [PLATEN_DAYS] = {UDAT_REL_UNIT_DAY, 1, 29},
    [PLATEN_HOURS] = {UDAT_REL_UNIT_HOUR, PLATEN_HOUR, 23},
    [PLATEN_MINUTES] = {UDAT_REL_UNIT_MINUTE, 60, 59},
    [PLATEN_SECONDS] = {UDAT_REL_UNIT_SECOND, 1, 59},
};

/* ---- Choosing the unit ---- */

static int64_t rounded_distance(platen_moment now, platen_moment then, platen_time_unit unit)
{
    platen_time_unit measure = unit <= PLATEN_DAYS ? PLATEN_DAYS : PLATEN_SECONDS;
    return llround((double)platen_moment_distance(now, then, measure) / units[unit].length);
}

/* Only whole weeks are called weeks: a bill due in ten days is not due "in 1 week". */
static platen_time_unit best_unit(platen_moment now, platen_moment then)
{
    platen_time_unit unit = then.has_time ? PLATEN_SECONDS : PLATEN_DAYS;
    while (llabs(rounded_distance(now, then, unit)) > units[unit].most) {
        unit--;
    }
    int64_t days = rounded_distance(now, then, PLATEN_DAYS);
    if (unit == PLATEN_DAYS && days == 0) {
        return then.has_time ? PLATEN_HOURS : PLATEN_DAYS;
    }
    return unit == PLATEN_DAYS && days % 7 == 0 ? PLATEN_WEEKS : unit;
}

/* "Last month" and "next year" speak of the calendar, which a rounded distance may not match. */
static bool words_would_be_true(platen_moment now, platen_moment then, platen_time_unit unit,
                                int64_t count)
{
    platen_date from = platen_moment_fields(now).date;
    platen_date to = platen_moment_fields(then).date;
    int years = to.year - from.year;
    return unit > PLATEN_MONTHS ||
           count == (unit == PLATEN_YEARS ? years : years * 12 + to.month - from.month);
}

/* ---- Formatting ---- */

static const char *const styles[] = {
    [UDAT_STYLE_LONG] = "long", [UDAT_STYLE_SHORT] = "short", [UDAT_STYLE_NARROW] = "narrow"};

/* The description is the style's number, as a digit. */
static void *open_formatter(const char *locale_id, const char *description, UErrorCode *status)
{
    return ureldatefmt_open(locale_id, NULL,
                            (UDateRelativeDateTimeFormatterStyle)(description[0] - '0'),
                            UDISPCTX_CAPITALIZATION_NONE, status);
}

static void release_formatter(void *formatter)
{
    ureldatefmt_close(formatter);
}

static const platen_formatter_kind relative_formatters = {PLATEN_SHELF_RELATIVE_FORMATS,
                                                          open_formatter, release_formatter};

static const URelativeDateTimeFormatter *formatter_for(platen_call *call)
{
    platen_format_key key = {0};
    platen_text style = PLATEN_TEXT("long");
    if (!platen_locale_option(call, LOCALE, &key.tag) || !platen_text_option(call, STYLE, &style)) {
        return NULL;
    }
    for (size_t i = 0; i < PLATEN_COUNT(styles); i++) {
        if (platen_text_is(style, styles[i])) {
            key.description[0] = (char)('0' + i);
            return platen_icu_formatter(call, &relative_formatters, &key);
        }
    }
    platen_fail(call->runtime, "format_relative: style must be long, short or narrow, not '%.*s'",
                PLATEN_SHOW(style));
    return NULL;
}

static bool format_relative(platen_call *call, platen_value input, platen_value *out)
{
    const platen_zone *zone = platen_zone_option(call, TIMEZONE);
    const URelativeDateTimeFormatter *formatter = zone ? formatter_for(call) : NULL;
    platen_time_unit unit = ANY_UNIT;
    bool is_numeric = true;
    platen_moment then;
    if (!formatter || !platen_time_unit_option(call, UNIT, &unit) ||
        (platen_has_option(call, NUMERIC) && !platen_truth_argument(call, NUMERIC, &is_numeric)) ||
        !platen_moment_read(call, input, zone, &then)) {
        return false;
    }
    if (then.is_unset) {
        *out = platen_unset_time();
        return true;
    }
    platen_moment now = platen_moment_now(call->runtime, zone);
    unit = unit == ANY_UNIT ? best_unit(now, then) : unit;
    int64_t count = rounded_distance(now, then, unit);
    /* Zero always gets its word: "now" or "today", not "in 0 days". */
    bool uses_words = (!is_numeric || count == 0) && words_would_be_true(now, then, unit, count);

    UChar phrase[LONGEST_PHRASE];
    UErrorCode status = U_ZERO_ERROR;
    int32_t length = (uses_words ? ureldatefmt_format : ureldatefmt_formatNumeric)(
        formatter, (double)count, units[unit].icu_unit, phrase, LONGEST_PHRASE, &status);
    return platen_icu_check(call, status) && platen_icu_string(call, phrase, length, out);
}

static const platen_builtin filters[] = {
    {.name = "format_relative",
     .apply = format_relative,
     .parameters = {"unit", "locale", "timezone", "style", "numeric"}},
};

const platen_builtin_table platen_relative_time_filters = {filters, PLATEN_COUNT(filters)};
