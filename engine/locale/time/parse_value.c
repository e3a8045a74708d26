/* Times that come as counts since 1970, or as the objects and lists that serializers write.
 *
 * A count's size tells its unit: it is in seconds if that gives a year from 1 to 9999, and
 * else in the first of milliseconds, microseconds and nanoseconds that does. That alone would
 * put a date of birth from 1968 to 1977, sent in milliseconds, thousands of years away. So a count
 * whose seconds are far from our time is looked at more closely. */
#include <inttypes.h>
#include <math.h>

#include "core/number.h"
#include "locale/time/written.h"
#include "value/warning.h"

/* Shorter runs of digits are years or dates far more often than times before 1973. */
enum { FEWEST_EPOCH_DIGITS = 9 };

/* .NET's ticks for the years 2000 to 2060. As nanoseconds they would all fall around 1990. */
#define FIRST_LIKELY_TICKS INT64_C(630822816000000000)
#define LAST_LIKELY_TICKS INT64_C(649756800000000000)

/* Seconds since 1970 at the start of these years. */
#define START_OF_1700 INT64_C(-8520336000)
#define START_OF_2200 INT64_C(7258118400)
#define START_OF_4000 INT64_C(64060588800)
#define START_OF_9999 INT64_C(253370764800)

/* In milliseconds. Midnight in any zone is a multiple of it. */
enum { QUARTER_HOUR = 15 * 60 * 1000 };

/* ---- Counts since 1970 ---- */

static bool set_epoch(platen_call *call, int64_t seconds, int64_t nanoseconds,
                      platen_written_time *out)
{
    /* The day before the year 1 holds the unset time of zones east of Greenwich. */
    if (seconds < PLATEN_START_OF_YEAR_1 - PLATEN_DAY || seconds >= PLATEN_START_OF_YEAR_10000 ||
        nanoseconds < 0 || nanoseconds >= PLATEN_NANOSECONDS) {
        return platen_fail(call->runtime, "%s: the time is outside the years 1 to 9999",
                           call->builtin->name);
    }
    *out = (platen_written_time){.fields = platen_fields_from_seconds(seconds),
                                 .nanoseconds = (int32_t)nanoseconds,
                                 .has_date = true,
                                 .has_time = true,
                                 .has_offset = true,
                                 .is_epoch = true,
                                 .is_unset = seconds < PLATEN_START_OF_YEAR_1 + PLATEN_DAY};
    return true;
}

static bool set_count(platen_call *call, int64_t count, int64_t per_second,
                      platen_written_time *out)
{
    int64_t part = (count % per_second + per_second) % per_second;
    return set_epoch(call, platen_floor_divide(count, per_second),
                     part * (PLATEN_NANOSECONDS / per_second), out);
}

static int64_t units_per_second(double count)
{
    int64_t units = 1;
    while (units < PLATEN_NANOSECONDS && (count / (double)units >= PLATEN_START_OF_YEAR_10000 ||
                                          count / (double)units < PLATEN_START_OF_YEAR_1)) {
        units *= 1000;
    }
    return units;
}

/* Whether the digits read as a recent date, with or without a time: 20260327, 202603271330. */
static bool spells_date(platen_text digits)
{
    platen_written_time written = {0};
    const platen_clock_fields *fields = &written.fields;
    return (digits.length == 8 || digits.length == 12 || digits.length == 14) &&
           platen_parse_time_text(digits, &written) && !platen_impossible_field(fields) &&
           fields->date.year >= (digits.length == 8 ? 1800 : 2000) && fields->date.year < 2100;
}

static bool is_likely_milliseconds(int64_t count)
{
    return (count < START_OF_1700 || count >= START_OF_2200) && count % QUARTER_HOUR == 0;
}

/* The year 9999 is not in doubt, because it often stands for "never". */
static bool warn_of_far_seconds(platen_call *call, int64_t count)
{
    return count < START_OF_4000 || count >= START_OF_9999 ||
           platen_warn(call->runtime, PLATEN_WARNING_NOT_A_NUMBER,
                       "%s: %" PRId64 " is read as seconds since 1970 (the year %d), but could be "
                       "milliseconds (%d); send ISO 8601 text",
                       call->builtin->name, count, platen_fields_from_seconds(count).date.year,
                       platen_fields_from_seconds(count / 1000).date.year);
}

static bool parse_integer(platen_call *call, int64_t count, platen_written_time *out)
{
    if (count >= FIRST_LIKELY_TICKS && count < LAST_LIKELY_TICKS) {
        return platen_fail(call->runtime,
                           "%s: %" PRId64 " could be .NET's ticks or nanoseconds since 1970; send "
                           "ISO 8601 text",
                           call->builtin->name, count);
    }
    int64_t units = units_per_second((double)count);
    units = units == 1 && is_likely_milliseconds(count) ? 1000 : units;
    if (!set_count(call, count, units, out)) {
        return false;
    }
    char digits[PLATEN_NUMBER_SIZE];
    platen_text text = {digits, platen_print_integer(count, digits)};
    platen_date date = out->fields.date;
    if (!spells_date(text)) {
        return units > 1 || warn_of_far_seconds(call, count);
    }
    return platen_fail(
        call->runtime,
        "%s: %.*s could be the date %.4s-%.2s-%.2s, or %s since 1970 (%04d-%02d-%02d)"
        "; for the date, pass it as text",
        call->builtin->name, PLATEN_SHOW(text), digits, digits + 4, digits + 6,
        units == 1 ? "seconds" : "milliseconds", date.year, date.month, date.day);
}

static bool parse_real(platen_call *call, double count, platen_written_time *out)
{
    if (!(fabs(count) < 0x1p63)) {
        return set_epoch(call, INT64_MAX, 0, out);
    }
    if (count == floor(count)) {
        return parse_integer(call, (int64_t)count, out);
    }
    /* Rounding to microseconds keeps .123, stored as .12299..., from becoming .122. */
    double seconds = count / (double)units_per_second(count);
    double whole = floor(seconds);
    long microseconds = lround((seconds - whole) * 1e6);
    return set_epoch(call, (int64_t)whole + microseconds / 1000000, microseconds % 1000000 * 1000,
                     out);
}

/* ---- Text ---- */

static bool starts_like_count(platen_text text)
{
    int ignored = 0;
    platen_take_byte(&text, '-');
    return platen_take_digits(&text, FEWEST_EPOCH_DIGITS, FEWEST_EPOCH_DIGITS, &ignored);
}

/* .NET's "/Date(1741527000000+0100)/". The count is in UTC whatever the offset. */
static bool is_dotnet_date(platen_text text, int64_t *milliseconds)
{
    platen_take_byte(&text, '\\');
    if (!platen_text_starts_with(text, PLATEN_TEXT("/Date("))) {
        return false;
    }
    text = platen_text_from(text, strlen("/Date("));
    size_t end = text.length > 0;
    while (end < text.length && platen_is_digit(text.bytes[end])) {
        end++;
    }
    platen_text rest = platen_text_from(text, end);
    int offset = 0;
    if ((platen_take_byte(&rest, '+') || platen_take_byte(&rest, '-')) &&
        !platen_take_digits(&rest, 4, 4, &offset)) {
        return false;
    }
    return (platen_text_is(rest, ")/") || platen_text_is(rest, ")\\/")) &&
           platen_parse_integer(platen_text_slice(text, 0, end), milliseconds);
}

static bool parse_text(platen_call *call, platen_text text, platen_written_time *out)
{
    int64_t count = 0;
    double real = 0;
    if (starts_like_count(text) && !spells_date(text)) {
        if (platen_parse_integer(text, &count)) {
            return parse_integer(call, count, out);
        }
        if (platen_parse_real(text, &real)) {
            return parse_real(call, real, out);
        }
    }
    if (platen_parse_time_text(text, out)) {
        return true;
    }
    if (is_dotnet_date(text, &count)) {
        return set_count(call, count, 1000, out);
    }
    /* What PHP makes of MySQL's zero date. */
    out->is_unset = platen_text_starts_with(text, PLATEN_TEXT("-0001-11-30")) ||
                    platen_text_starts_with(text, PLATEN_TEXT("-000001-11-30"));
    return out->is_unset ||
           platen_fail(call->runtime,
                       "%s: '%.*s' is neither ISO 8601, such as '2025-03-09T14:30:00Z', nor "
                       "another known form of date",
                       call->builtin->name, PLATEN_SHOW(text));
}

/* ---- Objects and lists ---- */

/* The member with the first of the space-separated names that the object has, or missing. */
static platen_value member(platen_value object, const char *names)
{
    while (object.type == PLATEN_MAP && *names) {
        platen_text name = {names, strcspn(names, " ")};
        const platen_value *found = platen_map_find_caseless(object.as.map, name);
        if (found) {
            return *found;
        }
        names += name.length + (names[name.length] == ' ');
    }
    return platen_missing();
}

/* Protocol Buffers and MongoDB write 64-bit integers as text. */
static bool as_integer(platen_value value, int64_t *out)
{
    *out = value.type == PLATEN_INTEGER ? value.as.integer : 0;
    return value.type == PLATEN_INTEGER ||
           (value.type == PLATEN_STRING && platen_parse_integer(platen_bytes(value), out));
}

enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, NANOSECOND, PART_COUNT };

/* The parts from HOUR on may be missing. */
static bool set_parts(const platen_value *parts, platen_written_time *out)
{
    int numbers[PART_COUNT] = {0};
    for (size_t i = 0; i < PART_COUNT; i++) {
        int64_t number = 0;
        int64_t end = i == NANOSECOND ? PLATEN_NANOSECONDS : 10000;
        if (!(i >= HOUR && platen_is_missing(parts[i])) &&
            !(as_integer(parts[i], &number) && number >= 0 && number < end)) {
            return false;
        }
        numbers[i] = (int)number;
    }
    out->fields = (platen_clock_fields){{numbers[YEAR], numbers[MONTH], numbers[DAY]},
                                        numbers[HOUR],
                                        numbers[MINUTE],
                                        numbers[SECOND]};
    out->nanoseconds = numbers[NANOSECOND];
    out->has_date = true;
    out->has_time = !platen_is_missing(parts[HOUR]);
    return true;
}

/* Jackson's [2025, 3, 9] and [2025, 3, 9, 13, 30]. A small first number is an hour. */
static bool parse_list(const platen_list *list, platen_written_time *out)
{
    platen_value parts[PART_COUNT];
    for (size_t i = 0; i < PART_COUNT; i++) {
        parts[i] = i < list->count ? list->items[i] : platen_missing();
    }
    return list->count <= PART_COUNT && set_parts(parts, out) && out->fields.date.year > 24;
}

/* Java's local dates, field by field. Gson nests them as {"date": {...}, "time": {...}}. */
static bool parse_parts(platen_value object, platen_written_time *out)
{
    static const char *const names[PART_COUNT] = {
        "year", "monthValue month", "dayOfMonth day", "hour", "minute", "second", "nano"};
    /* Dropping a zone would shift the time, and a Calendar counts its months from 0. */
    if (!platen_is_missing(member(object, "offset zone timezone hourOfDay"))) {
        return false;
    }
    platen_value parts[PART_COUNT];
    for (size_t i = 0; i < PART_COUNT; i++) {
        platen_value nested = member(object, i < HOUR ? "date" : "time");
        parts[i] = member(nested.type == PLATEN_MAP ? nested : object, names[i]);
    }
    return set_parts(parts, out);
}

static bool fail_unknown(platen_call *call, platen_value input)
{
    return platen_fail_type(call->runtime, call->builtin->name,
                            "ISO 8601 text, seconds since 1970 or another known form of date",
                            input);
}

static bool parse_object(platen_call *call, platen_value object, platen_written_time *out)
{
    /* Go's sql.NullTime and its like. */
    platen_value valid = member(object, "Valid");
    if (valid.type == PLATEN_BOOLEAN && !valid.as.integer) {
        out->is_unset = true;
        return true;
    }
    /* Those, PHP's DateTime and MongoDB's dates all wrap text. */
    platen_value inner = member(object, valid.type == PLATEN_BOOLEAN ? "Time" : "date $date");
    platen_value zone = member(object, "timezone");
    if (inner.type == PLATEN_STRING &&
        (zone.type == PLATEN_STRING || valid.type == PLATEN_BOOLEAN || object.as.map->count == 1)) {
        bool parsed = parse_text(call, platen_bytes(inner), out);
        if (zone.type == PLATEN_STRING && !out->zone_name.bytes) {
            out->zone_name = platen_bytes(zone);
        }
        return parsed;
    }
    int64_t count = 0;
    if (as_integer(member(inner, "$numberLong"), &count) ||
        as_integer(member(object, "$date"), &count)) {
        return set_count(call, count, 1000, out);
    }
    /* Protocol Buffers, Firestore and Java's Instant. */
    platen_value fraction = member(object, "nanos nano nanoseconds _nanoseconds");
    int64_t nanoseconds = 0;
    size_t members = 1 + as_integer(fraction, &nanoseconds);
    if (as_integer(member(object, "seconds _seconds epochSecond"), &count) &&
        (object.as.map->count == members || members == 2)) {
        return set_epoch(call, count, nanoseconds, out);
    }
    return parse_parts(object, out) || fail_unknown(call, object);
}

bool platen_parse_time_value(platen_call *call, platen_value input, platen_written_time *out)
{
    switch (input.type) {
    case PLATEN_INTEGER:
        return parse_integer(call, input.as.integer, out);
    case PLATEN_REAL:
        return parse_real(call, input.as.real, out);
    case PLATEN_STRING:
    case PLATEN_BIG_INTEGER:
        return parse_text(call, platen_text_trim(platen_bytes(input)), out);
    case PLATEN_MAP:
        return parse_object(call, input, out);
    default:
        return (platen_is_array(input) && parse_list(input.as.list, out)) ||
               fail_unknown(call, input);
    }
}
