/* The directives of strftime. Each is '%', any flags, a width, and a letter:
 *
 *     -  no padding     _  pad with spaces     0  pad with zeros
 *     ^  upper case     #  the other case      :  colons in %z
 */
#include "syntax/liquid/filters/strftime.h"

#include <stdio.h>
#include <stdlib.h>

enum { WIDEST = 1024 };

typedef struct directive {
    char padding; /* a flag, or NUL */
    bool is_upper;
    bool swaps_case;
    int colons;
    int width; /* 0 if none is given */
    char letter;
} directive;

typedef struct subject {
    platen_moment moment;
    platen_clock_fields fields;
    platen_text zone_name;
} subject;

static void add_format(platen_buffer *out, platen_text format, const subject *time);

/* ---- Padding ---- */

static void add_number(platen_buffer *out, directive how, int64_t number, int width, char padding)
{
    padding = (char)(how.padding ? how.padding : padding);
    width = padding == '-' ? 0 : how.width > 0 ? how.width : width;
    platen_buffer_add_format(out, padding == '0' ? "%0*lld" : "%*lld", width, (long long)number);
}

static void add_text(platen_buffer *out, directive how, platen_text text)
{
    bool is_lower = how.swaps_case && strchr("pZ", how.letter);
    bool is_upper = !is_lower && (how.is_upper || (how.swaps_case && strchr("aAbBhP", how.letter)));
    if (how.padding != '-' && (size_t)how.width > text.length) {
        platen_buffer_add_repeated(out, how.padding == '0' ? PLATEN_TEXT("0") : PLATEN_TEXT(" "),
                                   (size_t)how.width - text.length);
    }
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        platen_buffer_add_byte(out, (char)(is_lower   ? platen_lower(c)
                                           : is_upper ? platen_upper(c)
                                                      : c));
    }
}

/* ---- Numbers ---- */

static int day_of_year(int64_t day)
{
    return (int)(day - platen_days_from_date((platen_date){platen_date_from_days(day).year, 1, 1}));
}

/* False if the letter stands for no number. */
static bool add_numeric(platen_buffer *out, directive how, const subject *time)
{
    platen_date date = time->fields.date;
    int64_t day = platen_moment_day(time->moment);
    int from_sunday = platen_weekday(day);
    int from_monday = (from_sunday + 6) % 7;
    /* An ISO week belongs to the year that has its Thursday. */
    int64_t thursday = day - from_monday + 3;
    int week_year = platen_date_from_days(thursday).year;
    int hour = time->fields.hour;
    const struct {
        char letter;
        char padding;
        int width;
        int64_t number;
    } numbers[] = {
        {'Y', '0', 4, date.year},
        {'C', '0', 2, date.year / 100},
        {'y', '0', 2, date.year % 100},
        {'m', '0', 2, date.month},
        {'d', '0', 2, date.day},
        {'e', '_', 2, date.day},
        {'j', '0', 3, day_of_year(day) + 1},
        {'H', '0', 2, hour},
        {'k', '_', 2, hour},
        {'I', '0', 2, (hour + 11) % 12 + 1},
        {'l', '_', 2, (hour + 11) % 12 + 1},
        {'M', '0', 2, time->fields.minute},
        {'S', '0', 2, time->fields.second},
        {'s', '0', 1, platen_moment_epoch(time->moment)},
        {'u', '0', 1, from_monday + 1},
        {'w', '0', 1, from_sunday},
        {'G', '0', 4, week_year},
        {'g', '0', 2, week_year % 100},
        {'V', '0', 2, day_of_year(thursday) / 7 + 1},
        {'U', '0', 2, (day_of_year(day) + 7 - from_sunday) / 7},
        {'W', '0', 2, (day_of_year(day) + 7 - from_monday) / 7},
    };
    for (size_t i = 0; i < PLATEN_COUNT(numbers); i++) {
        if (numbers[i].letter == how.letter) {
            add_number(out, how, numbers[i].number, numbers[i].width, numbers[i].padding);
            return true;
        }
    }
    return false;
}

/* The width is the count of digits. */
static void add_fraction(platen_buffer *out, directive how, int32_t nanoseconds)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%09d", (int)nanoseconds);
    int count = how.width > 0 ? how.width : how.letter == 'L' ? 3 : 9;
    for (int i = 0; i < count; i++) {
        platen_buffer_add_byte(out, (char)(i < 9 ? digits[i] : '0'));
    }
}

/* Three colons give only as much as is needed. */
static void add_offset(platen_buffer *out, directive how, int32_t offset)
{
    int minutes = abs(offset) / 60 % 60;
    int seconds = abs(offset) % 60;
    char rest[16] = "";
    if (how.colons == 2 || (how.colons == 3 && seconds != 0)) {
        snprintf(rest, sizeof rest, ":%02d:%02d", minutes, seconds);
    } else if (how.colons < 3 || minutes != 0) {
        snprintf(rest, sizeof rest, "%s%02d", how.colons > 0 ? ":" : "", minutes);
    }
    int hours = abs(offset) / PLATEN_HOUR;
    int width = how.width - (int)strlen(rest) - 1;
    width = width > 2 ? width : 2;
    int spaces = how.padding == '_' ? width - (hours > 9 ? 2 : 1) : 0;
    platen_buffer_add_format(out, "%*s%c%0*d%s", spaces, "", offset < 0 ? '-' : '+', width - spaces,
                             hours, rest);
}

/* ---- Words and combinations ---- */

/* NULL bytes if the letter stands for no word. */
static platen_text word_of(char letter, const subject *time)
{
    const char *month = platen_month_names[time->fields.date.month - 1];
    const char *weekday = platen_weekday_names[platen_weekday(platen_moment_day(time->moment))];
    bool is_morning = time->fields.hour < 12;
    switch (letter) {
    case 'A':
        return platen_text_of(weekday);
    case 'a':
        return (platen_text){weekday, 3};
    case 'B':
        return platen_text_of(month);
    case 'b':
    case 'h':
        return (platen_text){month, 3};
    case 'p':
        return platen_text_of(is_morning ? "AM" : "PM");
    case 'P':
        return platen_text_of(is_morning ? "am" : "pm");
    case 'Z':
        return time->zone_name;
    case 'n':
        return PLATEN_TEXT("\n");
    case 't':
        return PLATEN_TEXT("\t");
    default:
        return letter == '%' ? PLATEN_TEXT("%") : (platen_text){0};
    }
}

static bool add_combination(platen_buffer *out, directive how, const subject *time)
{
    /* Each is a letter and then what it stands for. */
    static const char *const combinations[] = {"c%a %b %e %H:%M:%S %Y",
                                               "D%m/%d/%y",
                                               "x%m/%d/%y",
                                               "F%Y-%m-%d",
                                               "T%H:%M:%S",
                                               "X%H:%M:%S",
                                               "R%H:%M",
                                               "r%I:%M:%S %p",
                                               "v%e-%^b-%Y"};
    for (size_t i = 0; i < PLATEN_COUNT(combinations); i++) {
        if (combinations[i][0] == how.letter) {
            char room[64];
            platen_buffer text = {.bytes = room, .capacity = sizeof room, .limit = sizeof room - 1};
            add_format(&text, platen_text_of(combinations[i] + 1), time);
            how.padding = (char)(how.padding == '-' ? '_' : how.padding);
            add_text(out, how, platen_buffer_text(&text));
            return true;
        }
    }
    return false;
}

static bool add_directive(platen_buffer *out, directive how, const subject *time)
{
    platen_text word = word_of(how.letter, time);
    if (how.colons > (how.letter == 'z' ? 3 : 0) || how.width > WIDEST) {
        return false;
    }
    if (word.bytes) {
        add_text(out, how, word);
    } else if (how.letter == 'z') {
        add_offset(out, how, time->moment.offset);
    } else if (how.letter == 'L' || how.letter == 'N') {
        add_fraction(out, how, time->moment.nanoseconds);
    } else {
        return add_numeric(out, how, time) || add_combination(out, how, time);
    }
    return true;
}

/* Reads what follows a '%'. The letter is NUL if the format ends first. */
static directive take_directive(platen_text *rest)
{
    directive how = {0};
    for (; rest->length > 0 && rest->bytes[0] && strchr("-_0^#", rest->bytes[0]);
         *rest = platen_text_from(*rest, 1)) {
        char flag = rest->bytes[0];
        how.is_upper = how.is_upper || flag == '^';
        how.swaps_case = how.swaps_case || flag == '#';
        how.padding = (char)(flag == '^' || flag == '#' || how.padding == '-' ? how.padding : flag);
    }
    platen_take_digits(rest, 1, 5, &how.width);
    while (platen_take_byte(rest, ':')) {
        how.colons++;
    }
    /* E and O ask for a locale's other form, and Ruby has none. */
    if (rest->length > 1 && rest->bytes[1] &&
        ((rest->bytes[0] == 'E' && strchr("cCxXyY", rest->bytes[1])) ||
         (rest->bytes[0] == 'O' && strchr("deHkIlmMSuUVwWy", rest->bytes[1])))) {
        *rest = platen_text_from(*rest, 1);
    }
    if (rest->length > 0) {
        how.letter = rest->bytes[0];
        *rest = platen_text_from(*rest, 1);
    }
    return how;
}

static void add_format(platen_buffer *out, platen_text format, const subject *time)
{
    while (format.length > 0 && !out->failed) {
        platen_text rest = platen_text_from(format, 1);
        if (format.bytes[0] == '%' && add_directive(out, take_directive(&rest), time)) {
            format = rest;
        } else {
            platen_buffer_add_byte(out, format.bytes[0]);
            format = platen_text_from(format, 1);
        }
    }
}

void platen_liquid_strftime(platen_buffer *out, platen_text format, platen_moment moment,
                            platen_text zone_name)
{
    subject time = {moment, platen_moment_fields(moment), zone_name};
    add_format(out, format, &time);
}
