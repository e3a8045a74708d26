/* Checks and writes the value of a Date header. */
#include "mail/mime/date.h"

#include "locale/time/calendar.h"

static const char *const weekdays[] = {"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", NULL};
static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul",
                                     "Aug", "Sep", "Oct", "Nov", "Dec", NULL};
static const char *const zones[] = {"GMT", "UTC", "UT",  "EST", "EDT", "CST",
                                    "CDT", "MST", "MDT", "PST", "PDT", NULL};

/* The name's position, from 1; 0 if none of them comes next. */
static int take_name(platen_text *rest, const char *const *names)
{
    for (int i = 0; names[i]; i++) {
        if (platen_text_starts_caseless(*rest, platen_text_of(names[i]))) {
            *rest = platen_text_from(*rest, strlen(names[i]));
            return i + 1;
        }
    }
    return 0;
}

static bool take_spaces(platen_text *rest)
{
    size_t before = rest->length;
    *rest = platen_text_trim(*rest);
    return rest->length < before;
}

static bool take_below(platen_text *rest, int bound)
{
    int number = 0;
    return platen_take_digits(rest, 2, 2, &number) && number < bound;
}

static bool take_date(platen_text *rest)
{
    platen_date date = {0};
    if (take_name(rest, weekdays) && !(platen_take_byte(rest, ',') && take_spaces(rest))) {
        return false;
    }
    if (!platen_take_digits(rest, 1, 2, &date.day) || !take_spaces(rest)) {
        return false;
    }
    date.month = take_name(rest, months);
    return date.month && take_spaces(rest) && platen_take_digits(rest, 4, 4, &date.year) &&
           date.year >= 1900 && date.day >= 1 &&
           date.day <= platen_days_in_month(date.year, date.month);
}

static bool take_time(platen_text *rest)
{
    return take_below(rest, 24) && platen_take_byte(rest, ':') && take_below(rest, 60) &&
           (!platen_take_byte(rest, ':') || take_below(rest, 60));
}

static bool take_zone(platen_text *rest)
{
    if (platen_take_byte(rest, '+') || platen_take_byte(rest, '-')) {
        return take_below(rest, 24) && take_below(rest, 60);
    }
    return take_name(rest, zones);
}

bool platen_mime_is_date(platen_text text)
{
    if (!take_date(&text) || !take_spaces(&text) || !take_time(&text) || !take_spaces(&text) ||
        !take_zone(&text)) {
        return false;
    }
    /* A comment such as "(CET)" may follow. */
    return text.length == 0 || (take_spaces(&text) && platen_take_byte(&text, '(') &&
                                platen_text_ends_with(text, PLATEN_TEXT(")")));
}

void platen_mime_add_date(platen_buffer *out, int64_t epoch_seconds)
{
    int64_t days = platen_floor_divide(epoch_seconds, PLATEN_DAY);
    platen_date date = platen_date_from_days(days);
    int seconds = (int)(epoch_seconds - days * PLATEN_DAY);
    platen_buffer_add_format(out, "%s, %02d %s %04d %02d:%02d:%02d +0000",
                             weekdays[platen_weekday(days)], date.day, months[date.month - 1],
                             date.year, seconds / PLATEN_HOUR, seconds / 60 % 60, seconds % 60);
}
