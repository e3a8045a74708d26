#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/text.h"

#define NBSP "\u00a0"
#define T "'2025-03-09T14:30:00Z'"

/* An expression, and what it prints or a part of its error's message. */
typedef const char *const example[2];

typedef struct outcome {
    platen_status status;
    char text[1024];
} outcome;

static outcome evaluate(const char *expression, const char *locale, const char *timezone)
{
    char source[512];
    snprintf(source, sizeof source, "{{ %s }}", expression);
    platen_engine *engine = NULL;
    platen_builder *builder = NULL;
    platen_snapshot *snapshot = NULL;
    platen_renderer *renderer = NULL;
    cr_assert(
        !platen_engine_new(NULL, &engine, NULL) && !platen_builder_new(engine, NULL, &builder) &&
        !platen_builder_add(builder, "t.txt", source, strlen(source)) &&
        !platen_builder_finish(builder, &snapshot) && !platen_renderer_new(engine, &renderer));

    platen_request request = {.name = PLATEN_TEXT("t.txt"),
                              .locale = platen_text_of(locale),
                              .timezone = platen_text_of(timezone)};
    platen_output output = {0};
    platen_error error;
    outcome result = {.status = platen_render(renderer, snapshot, &request, &output, &error)};
    snprintf(result.text, sizeof result.text, "%s", result.status ? error.message : output.bytes);
    free(output.bytes);
    platen_renderer_free(renderer);
    platen_snapshot_release(snapshot);
    platen_engine_free(engine);
    return result;
}

static void expect_outputs(const char *locale, const char *timezone, const example *cases)
{
    for (; (*cases)[0]; cases++) {
        outcome result = evaluate((*cases)[0], locale, timezone);
        cr_expect(result.status == PLATEN_OK && strcmp(result.text, (*cases)[1]) == 0,
                  "%s gave \"%s\", not \"%s\"", (*cases)[0], result.text, (*cases)[1]);
    }
}

Test(formats, numbers)
{
    static example cases[] = {
        {"1234567.8915|format_number", "1,234,567.892"},
        {"1234|format_number(2)", "1,234.00"},
        {"1234.5|format_number(locale='de')", "1.234,5"},
        {"1234567|format_number(locale='en_IN')", "12,34,567"},
        {"12|format_number(locale='th-u-nu-thai')", "๑๒"},
        {"12|format_number(locale='en-u-nu-roman')", "12"},
        {"1.5|format_number(locale='de-u-nu-unknown')", "1,5"},
        {"1234.5|format_number(locale='de-Latn-CH-1996')", "1’234.5"},
        {"1234|format_number(grouping=false)", "1234"},
        {"1234|format_number(none, absent)", "1,234"},
        {"2.5|format_number(0)", "3"},
        {"2.5|format_number(0, rounding='half-even')", "2"},
        {"1.005|format_number(2)", "1.01"},
        {"(-0.0001)|format_number", "0"},
        {"' 12345678901234567890.125 '|format_number", "12,345,678,901,234,567,890.125"},
        {"123456789012345678901234|format_number", "123,456,789,012,345,678,901,234"},
        {"'+.5e3'|format_number", "500"},
        {"'5.'|format_number", "5"},
        {"(-9223372036854775807 - 1)|format_number", "-9,223,372,036,854,775,808"},
        {"0.256|format_percent", "26%"},
        {"0.256|format_percent(1, 'de')", "25,6" NBSP "%"},
        {0},
    };
    expect_outputs("en", "UTC", cases);
}

Test(formats, money)
{
    static example cases[] = {
        {"1234.5|format_currency('EUR')", "1.234,50" NBSP "€"},
        {"1234.5|format_currency('usd', locale='en')", "$1,234.50"},
        {"'-0.125'|format_currency('USD', locale='en')", "-$0.13"},
        {"1234.5|format_currency('JPY', locale='en')", "¥1,235"},
        {"1|format_currency('KWD')", "1,000" NBSP "KWD"},
        {"20|format_currency(code='EUR', digits=0)", "20" NBSP "€"},
        {"2|format_currency('EUR', display='code')", "2,00" NBSP "EUR"},
        {"2|format_currency('USD', display='name')", "2,00 US-Dollar"},
        {0},
    };
    expect_outputs("de", "UTC", cases);
}

Test(formats, dates)
{
    static example cases[] = {
        {T "|format_date", "09.03.2025"},
        {T "|format_date('short')", "09.03.25"},
        {T "|format_date('full')", "Sonntag, 9. März 2025"},
        {T "|format_date('long', 'en')", "March 9, 2025"},
        {T "|format_date(skeleton='MMMMd')", "9. März"},
        {T "|format_date('EEE', 'zh-TW')", "週日"},
        {T "|format_date('MMMM', 'sr-Latn-QQ')", "mart"},
        {T "|format_date('y G', 'en-u-ca-buddhist')", "2568 BE"},
        {T "|format_date('y', 'de-u-ca-unknown-nu-unknown')", "2025"},
        {T "|format_time", "15:30:00"},
        {T "|format_time('long')", "15:30:00 MEZ"},
        {"'2025-07-01T12:00Z'|format_time('long')", "14:00:00 MESZ"},
        {T "|format_time('long', timezone='UTC')", "14:30:00 UTC"},
        {T "|format_time('HH:mm xxx', timezone='Asia/Almaty')", "19:30 +05:00"},
        {T "|format_datetime('short')", "09.03.25, 15:30"},
        {T "|format_datetime(\"H 'Uhr' '' ✓\")", "15 Uhr ' ✓"},
        {T "|format_date('EEEE ' * 40)|length", "320"},
        {"'1500-03-01'|format_date('yyyy-MM-dd EEE')", "1500-03-01 Do."},
        {0},
    };
    expect_outputs("de", "Europe/Berlin", cases);
}

#define ISO "|format_datetime('yyyy-MM-dd HH:mm:ss.SSS xxx')"

Test(formats, date_input)
{
    static example cases[] = {
        {"'2025-03-01T01:30:00+01:00'" ISO, "2025-02-28 19:30:00.000 -05:00"},
        {"'20250301t013000,25-0130'" ISO, "2025-02-28 22:00:00.250 -05:00"},
        {"'2025-03-01 12:00:00.123456789+00'" ISO, "2025-03-01 07:00:00.123 -05:00"},
        {"'2025-03-01 12:00:00 UTC'" ISO, "2025-03-01 07:00:00.000 -05:00"},
        {"'2025-07-01T12:00'" ISO, "2025-07-01 12:00:00.000 -04:00"},
        {"'2025-03-09T02:30'" ISO, "2025-03-09 02:30:00.000 -05:00"},
        {"'2025-03-01'" ISO, "2025-03-01 00:00:00.000 -05:00"},
        {"'2025-03'" ISO, "2025-03-01 00:00:00.000 -05:00"},
        {"'2024-02-29T24:00'" ISO, "2024-03-01 00:00:00.000 -05:00"},
        {"'2016-12-31T23:59:60Z'" ISO, "2016-12-31 18:59:59.000 -05:00"},
        {"1741527000.123" ISO, "2025-03-09 09:30:00.123 -04:00"},
        {"'1741527000'" ISO, "2025-03-09 09:30:00.000 -04:00"},
        {"(-0.5)" ISO, "1969-12-31 18:59:59.500 -05:00"},
        {"'14:30'|format_time('HH.mm')", "14.30"},
        {"now('Asia/Kathmandu')[-6:]", "+05:45"},
        {0},
    };
    expect_outputs("en", "America/New_York", cases);
}

Test(formats, bad_input_names_its_cause)
{
    static example cases[] = {
        {"'1,5'|format_number", "'1,5' is not a number"},
        {"''|format_number", "'' is not a number"},
        {"none|format_number", "expects a number"},
        {"true|format_percent", "expects a number"},
        {"'1e999999999'|format_number", "more than 400 digits"},
        {"('1' * 401)|format_number", "more than 400 digits"},
        {"('inf'|float)|format_number", "not finite"},
        {"1|format_number(21)", "digits must be from 0 to 20"},
        {"1|format_number(rounding='up')", "rounding must be 'half-up'"},
        {"1|format_number(locale='../x')", "'../x' is not a locale"},
        {"1|format_currency('€')", "'€' is not a currency code"},
        {"1|format_currency", "code"},
        {"'9 March'|format_date", "'9 March' is neither ISO 8601"},
        {"'2025'|format_date", "'2025' is neither ISO 8601"},
        {"'2025-03-01T10:00+25:00'|format_date", "is neither ISO 8601"},
        {"'2025-02-29'|format_date", "the day in '2025-02-29'"},
        {"'2025-13-01'|format_date", "the month in"},
        {"'25:00'|format_time", "the hour in"},
        {"'14:30'|format_date", "has no date"},
        {"1e30|format_date", "outside the years 1 to 9999"},
        {"[]|format_date", "expects ISO 8601"},
        {"0|format_date('%Y-%m-%d')", "strftime"},
        {"0|format_date('shrot')", "'o' is no pattern letter"},
        {"0|format_date(\"d 'of\")", "not closed"},
        {"0|format_date('d' * 201)", "1 to 200 bytes"},
        {"0|format_date('long', skeleton='y')", "not both"},
        {"0|format_date(timezone='Mars/Olympus')", "unknown time zone 'Mars/Olympus'"},
    };
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        outcome result = evaluate(cases[i][0], "en", "UTC");
        cr_expect(result.status == PLATEN_ERROR_RENDER && strstr(result.text, cases[i][1]),
                  "%s gave %d: %s", cases[i][0], result.status, result.text);
    }
}
