#include <criterion/criterion.h>
#include <stdio.h>
#include <time.h>

#include "locale/cache.h"
#include "locale/time/calendar.h"
#include "locale/time/zone.h"

static int64_t utc(int year, int month, int day, int hour)
{
    return platen_days_from_date((platen_date){year, month, day}) * PLATEN_DAY + hour * PLATEN_HOUR;
}

Test(calendar, agrees_with_the_c_library)
{
    for (int64_t days = -719162; days < 2932897; days += 97) {
        time_t seconds = days * PLATEN_DAY;
        struct tm expected;
        gmtime_r(&seconds, &expected);
        platen_date date = platen_date_from_days(days);
        if (date.year != expected.tm_year + 1900 || date.month != expected.tm_mon + 1 ||
            date.day != expected.tm_mday || platen_weekday(days) != expected.tm_wday ||
            platen_days_from_date(date) != days) {
            cr_assert_fail("day %lld", (long long)days);
        }
    }
}

Test(zone_rules, change_the_offset_at_the_right_second)
{
    const struct {
        const char *rule;
        int64_t instant;
        int minutes_before;
        int minutes_after;
    } cases[] = {
        {"CET-1CEST,M3.5.0,M10.5.0/3", utc(2050, 3, 27, 1), 60, 120},
        {"CET-1CEST,M3.5.0,M10.5.0/3", utc(2050, 10, 30, 1), 120, 60},
        {"EST5EDT,M3.2.0,M11.1.0", utc(2040, 3, 11, 7), -300, -240},
        {"AEST-10AEDT,M10.1.0,M4.1.0/3", utc(2025, 4, 5, 16), 660, 600},
        {"IST-1GMT0,M10.5.0,M3.5.0/1", utc(2025, 10, 26, 1), 60, 0},
        {"<-02>2<-01>,M3.5.0/-1,M10.5.0/0", utc(2025, 3, 30, 1), -120, -60},
        {"IST-2IDT,M3.4.4/26,M10.5.0", utc(2025, 3, 28, 0), 120, 180},
        {"AAA0BBB,J60/0,J300", utc(2024, 3, 1, 0), 0, 60},
        {"AAA0BBB,59/0,300", utc(2024, 2, 29, 0), 0, 60},
        {"EST5EDT,0/0,J365/25", utc(2025, 1, 1, 5), -240, -240},
        {"<+0545>-5:45", 0, 345, 345},
    };
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        platen_zone_rule rule;
        cr_assert(platen_zone_rule_parse(platen_text_of(cases[i].rule), &rule), "case %zu", i);
        cr_expect_eq(platen_zone_rule_offset(&rule, cases[i].instant - 1),
                     cases[i].minutes_before * 60, "case %zu", i);
        cr_expect_eq(platen_zone_rule_offset(&rule, cases[i].instant), cases[i].minutes_after * 60,
                     "case %zu", i);
    }
}

Test(zone_rules, malformed_ones_are_refused)
{
    static const char *const cases[] = {
        "",          "CET",     "1", "<+01-1", "CET-99", "CET-1CEST", "A0B,M13.1.0,M1.1.0",
        "A0B,J0,J1", "A0B,1,2,"};
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        platen_zone_rule rule;
        cr_expect_not(platen_zone_rule_parse(platen_text_of(cases[i]), &rule), "%s", cases[i]);
    }
}

Test(zones, place_skipped_and_repeated_times_before_the_change)
{
    platen_locale_cache *cache = platen_locale_cache_new();
    platen_error error;
    const platen_zone *berlin = platen_zone_find(cache, PLATEN_TEXT("Europe/Berlin"), &error);
    cr_assert_not_null(berlin, "%s", error.message);
    cr_expect_eq(platen_zone_offset_of_local(berlin, utc(2025, 3, 30, 2)), 3600);
    cr_expect_eq(platen_zone_offset_of_local(berlin, utc(2025, 3, 30, 3)), 7200);
    cr_expect_eq(platen_zone_offset_of_local(berlin, utc(2025, 10, 26, 2)), 7200);
    cr_expect_eq(platen_zone_offset_of_local(berlin, utc(2025, 10, 26, 3)), 3600);
    platen_locale_cache_free(cache);
}

Test(zones, only_names_of_zones_pass)
{
    static const char *const cases[] = {"",
                                        "Europe",
                                        "Europe/",
                                        "Europe/Berln",
                                        "Europe//Berlin",
                                        "/UTC",
                                        "../zoneinfo/GB",
                                        "Europe/../GB",
                                        "Europe/Berlin/X",
                                        "localtime",
                                        "posixrules",
                                        "zone.tab",
                                        "right/UTC",
                                        "+24:00",
                                        "+01:60",
                                        "GMT+",
                                        "BST",
                                        "IST",
                                        "Eastern Time",
                                        "europe/berlin"};
    platen_locale_cache *cache = platen_locale_cache_new();
    platen_error error;
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        cr_assert_not(platen_locale_check_zone(cache, platen_text_of(cases[i]), &error), "%s",
                      cases[i]);
        cr_expect(error.status == PLATEN_ERROR_ARGUMENT && strstr(error.message, "unknown time"));
    }
    cr_expect_not(platen_locale_check_zone(cache, PLATEN_TEXT("Etc/UTC\0x"), &error));
    cr_expect(platen_locale_check_zone(cache, PLATEN_TEXT("Etc/GMT+5"), &error));
    cr_expect(platen_locale_check_zone(cache, PLATEN_TEXT("America/Port-au-Prince"), &error));
    platen_locale_cache_free(cache);
}

Test(zones, damaged_files_are_refused_or_harmless)
{
    char bytes[8192];
    FILE *file = fopen("/usr/share/zoneinfo/Australia/Lord_Howe", "rb");
    cr_assert_not_null(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    platen_zone zone;
    cr_assert(platen_zone_parse((platen_text){bytes, length}, &zone));
    for (size_t at = 0; at < length; at++) {
        cr_assert_not(platen_zone_parse((platen_text){bytes, at}, &zone), "cut at %zu", at);
        bytes[at] = (char)~bytes[at];
        if (platen_zone_parse((platen_text){bytes, length}, &zone)) {
            cr_assert_lt(abs(platen_zone_offset(&zone, utc(2000, 1, 1, 0))), PLATEN_DAY);
        }
        bytes[at] = (char)~bytes[at];
    }
}

static void count_release(void *item)
{
    ++*(int *)item;
}

Test(locale_cache, drops_the_least_recently_used)
{
    platen_locale_cache *cache = platen_locale_cache_new();
    int releases[PLATEN_SHELF_SIZE + 1] = {0};
    for (size_t i = 0; i < PLATEN_COUNT(releases); i++) {
        char key = (char)i;
        cr_assert(platen_locale_cache_put(cache, PLATEN_SHELF_ZONES, (platen_text){&key, 1},
                                          &releases[i], count_release));
        cr_assert_eq(platen_locale_cache_find(cache, PLATEN_SHELF_ZONES, PLATEN_TEXT("\0")),
                     &releases[0]);
    }
    for (size_t i = 0; i < PLATEN_COUNT(releases); i++) {
        cr_expect_eq(releases[i], i == 1);
    }
    platen_locale_cache_free(cache);
    for (size_t i = 0; i < PLATEN_COUNT(releases); i++) {
        cr_expect_eq(releases[i], 1);
    }
}
