/* Dates and times in text. There are two families, which end in the same ways:
 *
 *     digits    2025-03-09T13:30:00Z    2025/03/09 13:30    09.03.2025    3/25/2025 1:30 PM
 *     words     Sun, 09 Mar 2025 13:30:00 GMT    Sun Mar 09 13:30:00 CET 2025    Mar 9, 2025
 *
 * Each take_ function moves `*rest` past what it accepts. Ranges are checked in moment.c. */
#include "locale/time/written.h"
#include "locale/time/zone.h"

/* ---- Pieces ---- */

static bool take_any(platen_text *rest, const char *bytes)
{
    while (*bytes && !platen_take_byte(rest, *bytes)) {
        bytes++;
    }
    return *bytes != '\0';
}

static bool take_text(platen_text *rest, platen_text wanted)
{
    bool found = platen_text_starts_caseless(*rest, wanted);
    *rest = platen_text_from(*rest, found ? wanted.length : 0);
    return found;
}

/* Newer versions of Java, JavaScript and .NET put a narrow no-break space before PM. */
static bool take_spaces(platen_text *rest)
{
    size_t before = rest->length;
    while (platen_take_byte(rest, ' ') || take_text(rest, PLATEN_TEXT("\u202f")) ||
           take_text(rest, PLATEN_TEXT("\u00a0"))) {
    }
    return rest->length < before;
}

static bool take_through(platen_text *rest, platen_text end, platen_text *inside)
{
    size_t length = platen_text_find(*rest, end, 0);
    if (length == PLATEN_NOT_FOUND) {
        return false;
    }
    *inside = platen_text_slice(*rest, 0, length);
    *rest = platen_text_from(*rest, length + end.length);
    return true;
}

static size_t count_leading(platen_text text, bool (*accepts)(char c))
{
    size_t count = 0;
    while (count < text.length && accepts(text.bytes[count])) {
        count++;
    }
    return count;
}

/* An English name, or three or more of its first letters. Gives its place from 1, or 0. */
static int take_name(platen_text *rest, const char *const *names, int count)
{
    platen_text word = {rest->bytes, count_leading(*rest, platen_is_letter)};
    for (int i = 0; word.length >= 3 && i < count; i++) {
        if (platen_text_starts_caseless(platen_text_of(names[i]), word)) {
            *rest = platen_text_from(*rest, word.length);
            platen_take_byte(rest, '.');
            return i + 1;
        }
    }
    return 0;
}

/* ---- The time of day ---- */

/* Minutes or seconds, which may be left out, with or without a colon. */
static bool take_sixtieths(platen_text *rest, int *out)
{
    bool has_colon = platen_take_byte(rest, ':');
    return platen_take_digits(rest, 2, 2, out) || !has_colon;
}

static bool take_fraction(platen_text *rest, int32_t *nanoseconds)
{
    int digit = 0;
    bool any = false;
    for (int weight = PLATEN_NANOSECONDS / 10; platen_take_digits(rest, 1, 1, &digit);
         weight /= 10) {
        *nanoseconds += digit * weight;
        any = true;
    }
    return any;
}

static bool take_half_of_day(platen_text *rest, int *hour)
{
    platen_text ahead = *rest;
    take_spaces(&ahead);
    bool is_two_letters = count_leading(ahead, platen_is_letter) == 2;
    bool is_afternoon = take_text(&ahead, PLATEN_TEXT("PM"));
    if (!is_two_letters || !(is_afternoon || take_text(&ahead, PLATEN_TEXT("AM")))) {
        return true;
    }
    *rest = ahead;
    bool is_valid = *hour >= 1 && *hour <= 12;
    *hour = *hour % 12 + (is_afternoon ? 12 : 0);
    return is_valid;
}

static bool take_time(platen_text *rest, platen_written_time *out)
{
    platen_clock_fields *fields = &out->fields;
    size_t hour_digits = rest->length > 1 && rest->bytes[1] == ':' ? 1 : 2;
    if (!platen_take_digits(rest, hour_digits, 2, &fields->hour) ||
        !take_sixtieths(rest, &fields->minute)) {
        return false;
    }
    size_t before_seconds = rest->length;
    if (!take_sixtieths(rest, &fields->second)) {
        return false;
    }
    out->has_time = true;
    bool has_fraction = rest->length < before_seconds && take_any(rest, ".,");
    return (!has_fraction || take_fraction(rest, &out->nanoseconds)) &&
           take_half_of_day(rest, &fields->hour);
}

static bool starts_with_time(platen_text text)
{
    size_t digits = count_leading(text, platen_is_digit);
    return digits > 0 && digits < text.length && text.bytes[digits] == ':';
}

/* ---- Zones ---- */

static bool is_zone_name_byte(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || c == '/' || c == '_' || c == '-' ||
           c == '+';
}

/* Go repeats an offset that has no name, "+0545 +0545", and then the two must agree. */
static bool take_offset(platen_text *rest, platen_written_time *out)
{
    int32_t offset = 0;
    if (!platen_take_offset(rest, &offset) || (out->has_offset && offset != out->offset)) {
        return false;
    }
    out->has_offset = true;
    out->offset = offset;
    return true;
}

/* "CET", "Europe/Berlin", or the "GMT" of "GMT+0100". */
static bool take_zone_name(platen_text *rest, platen_written_time *out)
{
    size_t length = count_leading(*rest, platen_is_letter);
    if (length < rest->length && rest->bytes[length] == '/') {
        length = count_leading(*rest, is_zone_name_byte);
    }
    platen_text name = platen_text_slice(*rest, 0, length);
    *rest = platen_text_from(*rest, length);
    bool is_first = !out->zone_name.bytes;
    out->zone_name = name;
    /* PostgreSQL's "BC" must not pass for the name of the offset before it. */
    return is_first && (length > 2 || platen_text_equal_caseless(name, PLATEN_TEXT("Z")) ||
                        platen_text_is(name, "UT"));
}

/* RFC 9557's "[Europe/Berlin]" and "[u-ca=iso8601]". */
static bool take_annotation(platen_text *rest, platen_written_time *out)
{
    platen_text inside;
    platen_take_byte(rest, '!');
    if (!take_through(rest, PLATEN_TEXT("]"), &inside) || inside.length == 0) {
        return false;
    }
    if (!out->zone_name.bytes && !memchr(inside.bytes, '=', inside.length)) {
        out->zone_name = inside;
    }
    return true;
}

/* Offsets, names and remarks, up to the end or to a year. */
static bool take_zone(platen_text *rest, platen_written_time *out)
{
    bool taken = true;
    for (take_spaces(rest); taken && rest->length > 0 && !platen_is_digit(rest->bytes[0]);
         take_spaces(rest)) {
        platen_text remark;
        if (platen_take_byte(rest, '[')) {
            taken = take_annotation(rest, out);
        } else if (platen_take_byte(rest, '(')) {
            /* JavaScript's name for the offset, which may hold brackets of its own. */
            taken = (out->has_offset || out->zone_name.bytes) &&
                    platen_text_ends_with(*rest, PLATEN_TEXT(")"));
            rest->length = 0;
        } else if (take_text(rest, PLATEN_TEXT("m="))) {
            /* Go's reading of the monotonic clock. */
            taken = take_any(rest, "+-") && take_through(rest, PLATEN_TEXT("."), &remark);
            *rest = platen_text_from(*rest, count_leading(*rest, platen_is_digit));
        } else {
            taken = platen_is_letter(rest->bytes[0]) ? take_zone_name(rest, out)
                                                     : take_offset(rest, out);
        }
    }
    return taken;
}

/* ---- Dates in digits ---- */

/* "2025-03-09", "2025/3/9", "20250309" or "2025-03". */
static bool take_year_first(platen_text *rest, platen_date *out)
{
    if (!platen_take_digits(rest, 4, 4, &out->year) || rest->length == 0) {
        return false;
    }
    char separator = rest->bytes[0];
    if (!take_any(rest, "-/.")) {
        return platen_take_digits(rest, 2, 2, &out->month) &&
               platen_take_digits(rest, 2, 2, &out->day);
    }
    if (separator == '-' && rest->length == 2) {
        out->day = 1;
        return platen_take_digits(rest, 2, 2, &out->month);
    }
    return platen_take_digits(rest, 1, 2, &out->month) && platen_take_byte(rest, separator) &&
           platen_take_digits(rest, 1, 2, &out->day);
}

/* With dots the day comes first everywhere. With slashes or dashes that depends on the country. */
static bool take_year_last(platen_text *rest, platen_written_time *out)
{
    int first = 0;
    int second = 0;
    if (!platen_take_digits(rest, 1, 2, &first) || rest->length == 0) {
        return false;
    }
    char separator = rest->bytes[0];
    platen_date *date = &out->fields.date;
    if (!take_any(rest, "-/.") || !platen_take_digits(rest, 1, 2, &second) ||
        !platen_take_byte(rest, separator) || !platen_take_digits(rest, 4, 4, &date->year)) {
        return false;
    }
    bool is_day_first = separator == '.' || first > 12;
    date->day = is_day_first ? first : second;
    date->month = is_day_first ? second : first;
    out->may_swap = !is_day_first && second <= 12 && first != second;
    return true;
}

static bool parse_digits(platen_text text, platen_written_time *out)
{
    size_t digits = count_leading(text, platen_is_digit);
    out->has_date = !starts_with_time(text);
    if (out->has_date) {
        if (!(digits >= 4 ? take_year_first(&text, &out->fields.date)
                          : take_year_last(&text, out))) {
            return false;
        }
        bool is_compact = digits == 12 || digits == 14; /* 20250309133000 */
        platen_take_byte(&text, ',');
        if (!is_compact && !take_any(&text, "Tt") && !take_spaces(&text)) {
            /* XML Schema lets a date have a zone. It is that day all the same. */
            return text.length == 0 ||
                   ((take_any(&text, "Zz") ? (out->has_offset = true) : take_offset(&text, out)) &&
                    text.length == 0);
        }
    }
    return take_time(&text, out) && take_zone(&text, out) && text.length == 0;
}

/* ---- Dates with the month's name ---- */

static void take_gap(platen_text *rest)
{
    take_any(rest, ",-");
    take_spaces(rest);
}

static bool take_month(platen_text *rest, platen_date *out)
{
    out->month = take_name(rest, platen_month_names, 12);
    take_gap(rest);
    return out->month > 0;
}

static bool take_day(platen_text *rest, platen_date *out)
{
    if (!platen_take_digits(rest, 1, 2, &out->day) || count_leading(*rest, platen_is_digit) > 0) {
        return false;
    }
    (void)(take_text(rest, PLATEN_TEXT("st")) || take_text(rest, PLATEN_TEXT("nd")) ||
           take_text(rest, PLATEN_TEXT("rd")) || take_text(rest, PLATEN_TEXT("th")));
    take_gap(rest);
    return true;
}

static bool take_year(platen_text *rest, platen_written_time *out)
{
    int *year = &out->fields.date.year;
    size_t digits = count_leading(*rest, platen_is_digit);
    bool is_short = digits == 2 && out->is_mail_date && rest->length > digits;
    if ((digits != 4 && !is_short) || !platen_take_digits(rest, digits, digits, year)) {
        return false;
    }
    if (is_short) {
        *year += *year < 50 ? 2000 : 1900; /* RFC 5322, section 4.3 */
    }
    take_gap(rest);
    return true;
}

static bool parse_words(platen_text text, platen_written_time *out)
{
    platen_date *date = &out->fields.date;
    if (take_name(&text, platen_weekday_names, 7)) {
        take_gap(&text);
    }
    out->has_date = true;
    out->is_mail_date = count_leading(text, platen_is_digit) > 0;
    if (!(out->is_mail_date ? take_day(&text, date) && take_month(&text, date)
                            : take_month(&text, date) && take_day(&text, date))) {
        return false;
    }
    /* C's ctime() and Java's Date put the year after the time. */
    bool is_year_last = starts_with_time(text);
    if (!is_year_last && !take_year(&text, out)) {
        return false;
    }
    if (text.length == 0) {
        return true;
    }
    take_text(&text, PLATEN_TEXT("at "));
    return starts_with_time(text) && take_time(&text, out) && take_zone(&text, out) &&
           (!is_year_last || (take_year(&text, out) && take_zone(&text, out))) && text.length == 0;
}

bool platen_parse_time_text(platen_text text, platen_written_time *out)
{
    if (parse_digits(text, out)) {
        return true;
    }
    *out = (platen_written_time){0};
    return parse_words(text, out);
}
