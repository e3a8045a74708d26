/* Converts between dates and counts of days or seconds. */
#include "locale/time/calendar.h"

enum { DAYS_FROM_YEAR_1_TO_1970 = 719162, DAYS_IN_400_YEARS = 146097, THURSDAY = 4 };

const char *const platen_month_names[12] = {"January",   "February", "March",    "April",
                                            "May",       "June",     "July",     "August",
                                            "September", "October",  "November", "December"};
const char *const platen_weekday_names[7] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                             "Thursday", "Friday", "Saturday"};

int platen_days_in_month(int year, int month)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return lengths[month - 1] + (month == 2 && is_leap);
}

static int64_t first_day_of(int year)
{
    int64_t past = (int64_t)year - 1;
    return past * 365 + platen_floor_divide(past, 4) - platen_floor_divide(past, 100) +
           platen_floor_divide(past, 400) - DAYS_FROM_YEAR_1_TO_1970;
}

int64_t platen_days_from_date(platen_date date)
{
    int64_t days = first_day_of(date.year) + date.day - 1;
    for (int month = 1; month < date.month; month++) {
        days += platen_days_in_month(date.year, month);
    }
    return days;
}

platen_date platen_date_from_days(int64_t days)
{
    /* The average year's length gives a guess that is at most one too high or low. */
    int year = (int)platen_floor_divide(days * 400, DAYS_IN_400_YEARS) + 1971;
    while (first_day_of(year) > days) {
        year--;
    }
    platen_date date = {year, 1, (int)(days - first_day_of(year)) + 1};
    while (date.day > platen_days_in_month(year, date.month)) {
        date.day -= platen_days_in_month(year, date.month++);
    }
    return date;
}

int platen_weekday(int64_t days)
{
    return (int)((days % 7 + 7 + THURSDAY) % 7);
}

platen_clock_fields platen_fields_from_seconds(int64_t seconds)
{
    int64_t days = platen_floor_divide(seconds, PLATEN_DAY);
    int in_day = (int)(seconds - days * PLATEN_DAY);
    return (platen_clock_fields){platen_date_from_days(days), in_day / PLATEN_HOUR,
                                 in_day / 60 % 60, in_day % 60};
}

int64_t platen_seconds_from_fields(const platen_clock_fields *fields)
{
    int in_day = fields->hour * PLATEN_HOUR + fields->minute * 60 +
                 (fields->second < 60 ? fields->second : 59);
    return platen_days_from_date(fields->date) * PLATEN_DAY + in_day;
}

const char *platen_impossible_field(const platen_clock_fields *fields)
{
    platen_date date = fields->date;
    if (date.year < 1) {
        return "year";
    }
    if (date.month < 1 || date.month > 12) {
        return "month";
    }
    if (date.day < 1 || date.day > platen_days_in_month(date.year, date.month)) {
        return "day";
    }
    bool ends_day = fields->hour == 24 && fields->minute + fields->second == 0;
    if (fields->hour > 23 && !ends_day) {
        return "hour";
    }
    if (fields->minute > 59) {
        return "minute";
    }
    return fields->second > 60 ? "second" : NULL;
}

bool platen_take_byte(platen_text *rest, char byte)
{
    if (rest->length == 0 || rest->bytes[0] != byte) {
        return false;
    }
    *rest = platen_text_from(*rest, 1);
    return true;
}

bool platen_take_digits(platen_text *rest, size_t fewest, size_t most, int *out)
{
    int number = 0;
    size_t count = 0;
    for (; count < most && count < rest->length && platen_is_digit(rest->bytes[count]); count++) {
        number = number * 10 + (rest->bytes[count] - '0');
    }
    if (count < fewest) {
        return false;
    }
    *rest = platen_text_from(*rest, count);
    *out = number;
    return true;
}
