/* Opens ICU's date formatters, and hands them times whose offsets come from tzdata. */
#include "locale/time/date_formatter.h"

#include <stdlib.h>
#include <unicode/udat.h>
#include <unicode/udatpg.h>
#include <unicode/ustring.h>

#include "locale/time/calendar.h"

enum { PATTERN_CAPACITY = 512, USUAL_OUTPUT = 128, ZONE_ID_CAPACITY = PLATEN_MAX_ZONE_NAME + 1 };

typedef struct date_formatter {
    UDateFormat *format;
    UCalendar *calendar; /* in UTC unless the pattern shows the zone */
    bool shows_zone;
} date_formatter;

/* ---- Opening ---- */

static UDateFormatStyle style_of(char letter)
{
    static const UDateFormatStyle styles[] = {UDAT_FULL, UDAT_LONG, UDAT_MEDIUM, UDAT_SHORT};
    static const char letters[] = PLATEN_DATE_STYLE_LETTERS;
    const char *found = memchr(letters, letter, PLATEN_COUNT(styles));
    return found ? styles[found - letters] : UDAT_NONE;
}

static UDateFormat *open_format(const char *locale_id, const char *description, UErrorCode *status)
{
    if (description[0] == PLATEN_DATE_STYLES) {
        return udat_open(style_of(description[2]), style_of(description[1]), locale_id, u"UTC", -1,
                         NULL, 0, status);
    }
    UChar given[PATTERN_CAPACITY];
    UChar arranged[PATTERN_CAPACITY];
    const UChar *pattern = given;
    int32_t length = 0;
    u_strFromUTF8(given, PATTERN_CAPACITY, &length, description + 1, -1, status);
    if (description[0] == PLATEN_DATE_SKELETON && U_SUCCESS(*status)) {
        UDateTimePatternGenerator *generator = udatpg_open(locale_id, status);
        if (U_SUCCESS(*status)) {
            length =
                udatpg_getBestPattern(generator, given, length, arranged, PATTERN_CAPACITY, status);
        }
        udatpg_close(generator);
        pattern = arranged;
    }
    return udat_open(UDAT_PATTERN, UDAT_PATTERN, locale_id, u"UTC", -1, pattern, length, status);
}

static bool pattern_shows_zone(const UDateFormat *format, UErrorCode *status)
{
    UChar pattern[PATTERN_CAPACITY];
    int32_t length = udat_toPattern(format, false, pattern, PATTERN_CAPACITY, status);
    bool quoted = false;
    for (int32_t i = 0; U_SUCCESS(*status) && i < length; i++) {
        quoted ^= pattern[i] == '\'';
        if (!quoted && u_strchr(u"zZOvVXx", pattern[i])) {
            return true;
        }
    }
    return false;
}

/* ISO 8601 knows no Julian calendar, which ICU would use before 1582. */
static void make_proleptic(UCalendar *calendar)
{
    UErrorCode unless_gregorian = U_ZERO_ERROR;
    ucal_setGregorianChange(calendar, -1e15, &unless_gregorian);
}

static void *open_formatter(const char *locale_id, const char *description, UErrorCode *status)
{
    date_formatter *formatter = calloc(1, sizeof *formatter);
    if (!formatter) {
        *status = U_MEMORY_ALLOCATION_ERROR;
        return NULL;
    }
    formatter->format = open_format(locale_id, description, status);
    if (U_SUCCESS(*status)) {
        formatter->shows_zone = pattern_shows_zone(formatter->format, status);
        formatter->calendar = ucal_clone(udat_getCalendar(formatter->format), status);
    }
    if (U_SUCCESS(*status)) {
        make_proleptic(formatter->calendar);
    }
    return formatter;
}

static void release_formatter(void *item)
{
    date_formatter *formatter = item;
    ucal_close(formatter->calendar);
    udat_close(formatter->format);
    free(formatter);
}

static const platen_formatter_kind date_formatters = {PLATEN_SHELF_DATE_FORMATS, open_formatter,
                                                      release_formatter};

/* ---- Formatting ---- */

/* False if ICU does not know the zone. */
static bool set_zone(UCalendar *calendar, platen_text name, UErrorCode *status)
{
    UChar id[ZONE_ID_CAPACITY];
    UChar canonical[ZONE_ID_CAPACITY];
    UErrorCode known = U_ZERO_ERROR;
    u_charsToUChars(name.bytes, id, (int32_t)name.length);
    ucal_getCanonicalTimeZoneID(id, (int32_t)name.length, canonical, ZONE_ID_CAPACITY, NULL,
                                &known);
    ucal_setTimeZone(calendar, id, (int32_t)name.length, status);
    return U_SUCCESS(known);
}

/* ICU's zone data is older than the system's. Its zone, and so its name for it, is
 * used only where the two agree on the offset; otherwise the result says "GMT+5". */
static void set_zoned_time(UCalendar *calendar, UDate local, int32_t offset, platen_text zone_name,
                           UErrorCode *status)
{
    UDate instant = local - offset * 1000.0;
    bool known = set_zone(calendar, zone_name, status);
    ucal_setMillis(calendar, instant, status);
    int32_t assumed =
        ucal_get(calendar, UCAL_ZONE_OFFSET, status) + ucal_get(calendar, UCAL_DST_OFFSET, status);
    if (!known || assumed != offset * 1000) {
        char fixed[ZONE_ID_CAPACITY] = "GMT";
        platen_print_offset(offset, fixed + strlen("GMT"));
        set_zone(calendar, platen_text_of(fixed), status);
        ucal_setMillis(calendar, instant, status);
    }
}

bool platen_format_moment(platen_call *call, const platen_format_key *key, platen_moment moment,
                          platen_text zone_name, platen_value *out)
{
    const date_formatter *formatter = platen_icu_formatter(call, &date_formatters, key);
    if (!formatter) {
        return false;
    }
    UErrorCode status = U_ZERO_ERROR;
    int32_t milliseconds = moment.nanoseconds / 1000000;
    UDate local = (double)moment.local_seconds * 1000 + milliseconds;
    if (formatter->shows_zone) {
        set_zoned_time(formatter->calendar, local, moment.offset, zone_name, &status);
    } else {
        ucal_setMillis(formatter->calendar, local, &status);
    }

    UChar usual[USUAL_OUTPUT];
    UChar *text = usual;
    int32_t length = udat_formatCalendar(formatter->format, formatter->calendar, text, USUAL_OUTPUT,
                                         NULL, &status);
    if (status == U_BUFFER_OVERFLOW_ERROR) {
        text = platen_allocate_array(call->runtime, (size_t)length, sizeof *text);
        if (!text) {
            return false;
        }
        status = U_ZERO_ERROR;
        udat_formatCalendar(formatter->format, formatter->calendar, text, length, NULL, &status);
    }
    return platen_icu_check(call, status) && platen_icu_string(call, text, length, out);
}
