/* format_date, format_time and format_datetime. */
#include "locale/builtins.h"
#include "locale/time/date_formatter.h"
#include "locale/time/pattern.h"

enum { FORMAT, LOCALE, TIMEZONE, SKELETON };
enum { MAX_PATTERN_LENGTH = 200 };

#define PATTERN_LETTERS "GyYuUrQqMLwWdDFgEecabBhHKkmsSAzZOvVXx"

typedef struct parts {
    bool date;
    bool time;
} parts;

/* ---- Formats ---- */

/* ICU would print garbage for a strftime pattern, and does not say which letter it refuses. */
static bool check_pattern(platen_call *call, platen_text pattern, const char *letters)
{
    const char *filter = call->builtin->name;
    if (pattern.length == 0 || pattern.length > MAX_PATTERN_LENGTH ||
        memchr(pattern.bytes, '\0', pattern.length)) {
        return platen_fail(call->runtime, "%s: a pattern has 1 to %d bytes, none of them NUL",
                           filter, MAX_PATTERN_LENGTH);
    }
    bool quoted = false;
    for (size_t i = 0; i < pattern.length; i++) {
        char c = pattern.bytes[i];
        quoted ^= c == '\'';
        if (quoted || !platen_is_letter(c)) {
            continue;
        }
        if (i > 0 && pattern.bytes[i - 1] == '%') {
            return platen_fail(call->runtime,
                               "%s: '%.*s' is for strftime; use a CLDR pattern such as "
                               "'yyyy-MM-dd HH:mm'",
                               filter, PLATEN_SHOW(pattern));
        }
        if (!strchr(letters, c)) {
            return platen_fail(call->runtime,
                               "%s: in '%.*s', '%c' is no pattern letter; quote literal text, or "
                               "give the format short, medium, long or full",
                               filter, PLATEN_SHOW(pattern), c);
        }
    }
    return !quoted || platen_fail(call->runtime, "%s: a quote is not closed in the pattern %.*s",
                                  filter, PLATEN_SHOW(pattern));
}

static bool describe_pattern(platen_call *call, char form, platen_text pattern, char *description)
{
    /* In a skeleton, j, J and C ask for the locale's own clock of 12 or 24 hours. */
    const char *letters = form == PLATEN_DATE_SKELETON ? PATTERN_LETTERS "jJC" : PATTERN_LETTERS;
    if (!check_pattern(call, pattern, letters)) {
        return false;
    }
    description[0] = form;
    memcpy(description + 1, pattern.bytes, pattern.length);
    platen_mend_date_pattern(description + 1);
    return true;
}

static bool describe_format(platen_call *call, parts shown, char *description)
{
    static const char *const styles[] = {"full", "long", "medium", "short"};
    platen_text format = PLATEN_TEXT("medium");
    if (platen_has_option(call, SKELETON)) {
        if (platen_has_option(call, FORMAT)) {
            return platen_fail(call->runtime, "%s takes a format or a skeleton, not both",
                               call->builtin->name);
        }
        return platen_text_argument(call, SKELETON, &format) &&
               describe_pattern(call, PLATEN_DATE_SKELETON, format, description);
    }
    if (!platen_text_option(call, FORMAT, &format)) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(styles); i++) {
        if (platen_text_is(format, styles[i])) {
            description[0] = PLATEN_DATE_STYLES;
            description[1] = (char)(shown.date ? PLATEN_DATE_STYLE_LETTERS[i] : '-');
            description[2] = (char)(shown.time ? PLATEN_DATE_STYLE_LETTERS[i] : '-');
            return true;
        }
    }
    return describe_pattern(call, PLATEN_DATE_PATTERN, format, description);
}

/* ---- Built-ins ---- */

static bool format_moment(platen_call *call, platen_value input, platen_value *out)
{
    const parts *shown = call->builtin->data;
    platen_format_key key = {0};
    if (!platen_locale_option(call, LOCALE, &key.tag) ||
        !describe_format(call, *shown, key.description)) {
        return false;
    }
    const platen_zone *zone = platen_zone_option(call, TIMEZONE);
    platen_moment moment;
    if (!zone || !platen_moment_read(call, input, zone, &moment)) {
        return false;
    }
    if (moment.is_unset) {
        *out = platen_unset_time();
        return true;
    }
    if (shown->date && !moment.has_date) {
        return platen_fail(call->runtime, "%s: a time of day has no date; use format_time",
                           call->builtin->name);
    }
    return platen_format_moment(call, &key, moment, platen_text_of(zone->name), out);
}

static const parts date_only = {.date = true};
static const parts time_only = {.time = true};
static const parts both = {.date = true, .time = true};

#define OPTIONS "format", "locale", "timezone", "skeleton"

static const platen_builtin filters[] = {
    {.name = "format_date", .apply = format_moment, .parameters = {OPTIONS}, .data = &date_only},
    {.name = "format_time", .apply = format_moment, .parameters = {OPTIONS}, .data = &time_only},
    {.name = "format_datetime", .apply = format_moment, .parameters = {OPTIONS}, .data = &both},
};

const platen_builtin_table platen_date_format_filters = {filters, PLATEN_COUNT(filters)};
