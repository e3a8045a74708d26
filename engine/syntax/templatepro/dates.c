/* TemplatePro's date filters. They show a clock time as it was written, in Delphi's letters. */
#include "syntax/templatepro/dates.h"

#include <math.h>

#include "core/number.h"
#include "locale/time/moment.h"
#include "syntax/templatepro/helpers.h"
#include "value/warning.h"

enum {
    UNIX_EPOCH_SERIAL = 25569, /* 1970-01-01, in days since 1899-12-30 */
    FARTHEST_SERIAL = 10000000 /* a larger number counts seconds since 1970 */
};

/* ---- Reading ---- */

/* As in Delphi, the fraction of a negative number also counts on from midnight. */
static platen_moment moment_of_serial(double days)
{
    int64_t milliseconds = llround(fabs(days - trunc(days)) * PLATEN_DAY * 1000);
    return (platen_moment){.local_seconds = ((int64_t)days - UNIX_EPOCH_SERIAL) * PLATEN_DAY +
                                            milliseconds / 1000,
                           .nanoseconds = (int32_t)(milliseconds % 1000) * 1000000,
                           .has_date = true};
}

static bool read_date(platen_call *call, platen_value value, platen_moment *out)
{
    bool is_number = value.type == PLATEN_INTEGER || value.type == PLATEN_REAL;
    if (is_number && fabs(platen_number_as_real(value)) < FARTHEST_SERIAL) {
        *out = moment_of_serial(platen_number_as_real(value));
    } else {
        const platen_zone *zone = platen_render_zone(call);
        if (!zone || !platen_moment_read_as_written(call, value, zone, out)) {
            return false;
        }
    }
    if (out->is_unset || (out->has_date && out->local_seconds >= PLATEN_START_OF_YEAR_1 &&
                          out->local_seconds < PLATEN_START_OF_YEAR_10000)) {
        return true;
    }
    return platen_tpro_text(call->runtime, value, &value) &&
           platen_fail(call->runtime, "%s expects a date such as 2031-03-09T17:05:08, got '%.*s'",
                       call->builtin->name, PLATEN_SHOW(platen_bytes(value)));
}

/* ---- Writing ---- */

static bool is_half_of_day(platen_text item)
{
    return platen_text_equal_caseless(item, PLATEN_TEXT("am/pm")) ||
           platen_text_equal_caseless(item, PLATEN_TEXT("a/p"));
}

/* Takes quoted text, am/pm, a run of one letter or one other byte off `format`. */
static platen_text next_item(platen_text *format)
{
    char first = platen_lower(format->bytes[0]);
    size_t length = 1;
    if (first == '\'') {
        size_t quote = platen_text_find(*format, PLATEN_TEXT("'"), 1);
        length = quote == PLATEN_NOT_FOUND ? format->length : quote + 1;
    } else if (platen_text_starts_caseless(*format, PLATEN_TEXT("am/pm"))) {
        length = strlen("am/pm");
    } else if (platen_text_starts_caseless(*format, PLATEN_TEXT("a/p"))) {
        length = strlen("a/p");
    } else if (platen_is_letter(first)) {
        while (length < format->length && platen_lower(format->bytes[length]) == first) {
            length++;
        }
    }
    platen_text item = {format->bytes, length};
    *format = platen_text_from(*format, length);
    return item;
}

/* Whether am/pm comes before the next hour does. */
static bool has_twelve_hours(platen_text rest)
{
    while (rest.length > 0) {
        platen_text item = next_item(&rest);
        if (is_half_of_day(item) || platen_lower(item.bytes[0]) == 'h') {
            return is_half_of_day(item);
        }
    }
    return false;
}

static void add_number(platen_buffer *out, int number, size_t width)
{
    char digits[PLATEN_NUMBER_SIZE];
    size_t count = platen_print_integer(number, digits);
    platen_buffer_add_repeated(out, PLATEN_TEXT("0"), width > count ? width - count : 0);
    platen_buffer_add(out, (platen_text){digits, count});
}

/* One or two letters give the number, three the name's start and more all of it. */
static void add_named(platen_buffer *out, int number, const char *name, size_t letters)
{
    if (letters <= 2) {
        add_number(out, number, letters);
    } else {
        platen_buffer_add(out, (platen_text){name, letters == 3 ? 3 : strlen(name)});
    }
}

static platen_text literal_of(platen_text item, int hour)
{
    if (is_half_of_day(item)) {
        size_t half = item.length / 2;
        return (platen_text){item.bytes + (hour < 12 ? 0 : half + 1), half};
    }
    if (item.bytes[0] == '\'') {
        item = platen_text_from(item, 1);
        item.length -= platen_text_ends_with(item, PLATEN_TEXT("'"));
    }
    return item;
}

static void add_item(platen_buffer *out, const platen_moment *at, char letter, platen_text item,
                     platen_text rest)
{
    platen_clock_fields fields = platen_moment_fields(*at);
    int year = fields.date.year;
    size_t width = item.length > 1 ? 2 : 1;
    switch (letter) {
    case 'y':
        add_number(out, item.length > 2 ? year : year % 100, item.length > 2 ? 4 : 2);
        break;
    case 'm':
        add_named(out, fields.date.month, platen_month_names[fields.date.month - 1], item.length);
        break;
    case 'd':
        add_named(out, fields.date.day,
                  platen_weekday_names[platen_weekday(platen_moment_day(*at))], item.length);
        break;
    case 'h':
        add_number(out, has_twelve_hours(rest) ? (fields.hour + 11) % 12 + 1 : fields.hour, width);
        break;
    case 'n':
        add_number(out, fields.minute, width);
        break;
    case 's':
        add_number(out, fields.second, width);
        break;
    case 'z':
        add_number(out, at->nanoseconds / 1000000, item.length > 1 ? 3 : 1);
        break;
    default:
        platen_buffer_add(out, literal_of(item, fields.hour));
    }
}

static void add_moment(platen_buffer *out, const platen_moment *at, platen_text format)
{
    bool follows_hour = false;
    while (format.length > 0) {
        platen_text item = next_item(&format);
        char letter = platen_lower(item.bytes[0]);
        bool is_minute = letter == 'm' && follows_hour && item.length <= 2;
        add_item(out, at, (char)(is_minute ? 'n' : letter), item, format);
        follows_hour = platen_is_letter(letter) ? letter == 'h' : follows_hour;
    }
}

static bool is_midnight(const platen_moment *at)
{
    return at->local_seconds % PLATEN_DAY == 0 && at->nanoseconds == 0;
}

static bool format_moment(platen_call *call, platen_value value, bool shows_time, platen_value *out)
{
    platen_buffer text = platen_buffer_in(call->runtime->arena);
    value = platen_tpro_data(value);
    if (value.type != PLATEN_NONE) {
        platen_moment at;
        if (!read_date(call, value, &at)) {
            return false;
        }
        if (at.is_unset) {
            *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
            return platen_warn_undefined(call->runtime, platen_unset_time());
        }
        const char *usual = shows_time && !is_midnight(&at) ? "yyyy-mm-dd hh:nn:ss" : "yyyy-mm-dd";
        add_moment(&text, &at,
                   call->count > 0 ? platen_bytes(call->arguments[0]) : platen_text_of(usual));
    }
    return platen_finish_string(call->runtime, &text, platen_wording_flags(call->runtime), out);
}

bool platen_tpro_format_date(platen_call *call, platen_value value, platen_value *out)
{
    return format_moment(call, value, false, out);
}

bool platen_tpro_format_date_time(platen_call *call, platen_value value, platen_value *out)
{
    return format_moment(call, value, true, out);
}
