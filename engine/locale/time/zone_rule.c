/* Reads a POSIX TZ string, and works out the clock changes that it describes. */
#include "locale/time/zone_rule.h"

#include "locale/time/calendar.h"

/* "CET", or anything within angle brackets: "<+0530>". */
static bool take_abbreviation(platen_text *rest)
{
    bool bracketed = platen_take_byte(rest, '<');
    size_t length = 0;
    while (length < rest->length &&
           (bracketed ? rest->bytes[length] != '>' : platen_is_letter(rest->bytes[length]))) {
        length++;
    }
    *rest = platen_text_from(*rest, length);
    return length > 0 && (!bracketed || platen_take_byte(rest, '>'));
}

/* [sign] hours [:minutes [:seconds]] */
static bool take_duration(platen_text *rest, int32_t *out)
{
    bool negative = !platen_take_byte(rest, '+') && platen_take_byte(rest, '-');
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    if (!platen_take_digits(rest, 1, 3, &hours) ||
        (platen_take_byte(rest, ':') && !platen_take_digits(rest, 1, 2, &minutes)) ||
        (platen_take_byte(rest, ':') && !platen_take_digits(rest, 1, 2, &seconds))) {
        return false;
    }
    *out = (hours * PLATEN_HOUR + minutes * 60 + seconds) * (negative ? -1 : 1);
    return true;
}

/* POSIX counts westward. */
static bool take_offset(platen_text *rest, int32_t *out)
{
    if (!take_duration(rest, out)) {
        return false;
    }
    *out = -*out;
    return *out > -PLATEN_DAY && *out < PLATEN_DAY;
}

static bool take_between(platen_text *rest, int least, int most, int *out)
{
    return platen_take_digits(rest, 1, 3, out) && *out >= least && *out <= most;
}

static bool take_day(platen_text *rest, platen_clock_change *out)
{
    if (platen_take_byte(rest, 'M')) {
        out->form = 'M';
        return take_between(rest, 1, 12, &out->month) && platen_take_byte(rest, '.') &&
               take_between(rest, 1, 5, &out->week) && platen_take_byte(rest, '.') &&
               take_between(rest, 0, 6, &out->day);
    }
    if (platen_take_byte(rest, 'J')) {
        out->form = 'J';
        return take_between(rest, 1, 365, &out->day);
    }
    return take_between(rest, 0, 365, &out->day);
}

static bool take_change(platen_text *rest, platen_clock_change *out)
{
    out->time = 2 * PLATEN_HOUR;
    return platen_take_byte(rest, ',') && take_day(rest, out) &&
           (!platen_take_byte(rest, '/') || take_duration(rest, &out->time));
}

bool platen_zone_rule_parse(platen_text text, platen_zone_rule *out)
{
    *out = (platen_zone_rule){0};
    if (!take_abbreviation(&text) || !take_offset(&text, &out->standard_offset)) {
        return false;
    }
    if (text.length == 0) {
        return true;
    }
    out->has_daylight = true;
    out->daylight_offset = out->standard_offset + PLATEN_HOUR;
    if (!take_abbreviation(&text) || (!platen_text_starts_with(text, PLATEN_TEXT(",")) &&
                                      !take_offset(&text, &out->daylight_offset))) {
        return false;
    }
    return take_change(&text, &out->start) && take_change(&text, &out->end) && text.length == 0;
}

static int64_t day_of_change(const platen_clock_change *change, int year)
{
    if (change->form == 'M') {
        int64_t first = platen_days_from_date((platen_date){year, change->month, 1});
        int later = (change->day - platen_weekday(first) + 7) % 7 + (change->week - 1) * 7;
        return first + (later < platen_days_in_month(year, change->month) ? later : later - 7);
    }
    int64_t day = platen_days_from_date((platen_date){year, 1, 1}) + change->day;
    if (change->form == 'J') {
        bool after_leap_day = change->day > 31 + 28 && platen_days_in_month(year, 2) == 29;
        return day - 1 + after_leap_day;
    }
    return day;
}

/* The latest time that `change` happened, up to and including `now`. A change's
 * time of day may carry it into a neighbouring year. */
static int64_t latest_change(const platen_clock_change *change, int32_t offset_before, int64_t now)
{
    for (int year = platen_date_from_days(platen_floor_divide(now, PLATEN_DAY)).year + 1;; year--) {
        int64_t instant = day_of_change(change, year) * PLATEN_DAY + change->time - offset_before;
        if (instant <= now) {
            return instant;
        }
    }
}

int32_t platen_zone_rule_offset(const platen_zone_rule *rule, int64_t epoch_seconds)
{
    /* Where daylight time lasts all year, it starts at the instant it ends. */
    bool is_daylight =
        rule->has_daylight && latest_change(&rule->start, rule->standard_offset, epoch_seconds) >=
                                  latest_change(&rule->end, rule->daylight_offset, epoch_seconds);
    return is_daylight ? rule->daylight_offset : rule->standard_offset;
}
