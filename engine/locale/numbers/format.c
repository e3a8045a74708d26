/* format_number, format_percent and format_currency. Options become an ICU number skeleton. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unicode/unumberformatter.h>
#include <unicode/ustring.h>

#include "core/digits.h"
#include "locale/builtins.h"
#include "locale/icu.h"
#include "locale/numbers/currency.h"
#include "locale/numbers/layouts.h"

enum { MAX_FRACTION_DIGITS = 20, MAX_DECIMAL_LENGTH = 400, MAX_EXPONENT = 400 };

/* The options of all three filters, counted from the first that they share. */
enum { DIGITS, LOCALE, GROUPING, ROUNDING };
enum { CURRENCY_CODE = 0, CURRENCY_OPTIONS = 1, CURRENCY_DISPLAY = 5, CURRENCY_MINOR = 6 };

/* How many digits of a double can be relied on, and how many decimals most amounts have. */
enum { RELIABLE_DIGITS = 15, USUAL_DECIMALS = 2 };

typedef struct choice {
    const char *name;
    const char *stem;
} choice;

/* The first choice is the default, which adds nothing to a formatter's description. */
typedef struct choices {
    const char *expected;
    choice rows[4];
} choices;

static const choices roundings = {"'half-up', 'half-even', 'floor' or 'ceil'",
                                  {{"half-up", ""},
                                   {"half-even", "rounding-mode-half-even"},
                                   {"floor", "rounding-mode-floor"},
                                   {"ceil", "rounding-mode-ceiling"}}};

static const choices displays = {"'symbol', 'narrow', 'code' or 'name'",
                                 {{"symbol", ""},
                                  {"narrow", "unit-width-narrow"},
                                  {"code", "unit-width-iso-code"},
                                  {"name", "unit-width-full-name"}}};

/* ---- Formatters ---- */

typedef struct number_formatter {
    UNumberFormatter *format;
    UFormattedNumber *result;
    bool has_layouts;
    platen_number_layouts layouts;
} number_formatter;

static void *open_formatter(const char *locale_id, const char *description, UErrorCode *status)
{
    number_formatter *formatter = calloc(1, sizeof *formatter);
    if (!formatter) {
        *status = U_MEMORY_ALLOCATION_ERROR;
        return NULL;
    }
    /* Descriptions leave out what is usual, since one is put together for every number.
     * With "sign-negative" there is no "-0" for what rounds to zero. */
    char stems[sizeof(platen_format_key)];
    snprintf(stems, sizeof stems, "%s sign-negative %s", description,
             strstr(description, "rounding-mode") ? "" : "rounding-mode-half-up");
    UChar skeleton[sizeof stems];
    u_charsToUChars(stems, skeleton, (int32_t)strlen(stems) + 1);
    formatter->format = unumf_openForSkeletonAndLocale(skeleton, -1, locale_id, status);
    formatter->result = unumf_openResult(status);
    formatter->has_layouts = !strstr(description, "scale/") && !strstr(description, "full-name");
    return formatter;
}

static void release_formatter(void *item)
{
    number_formatter *formatter = item;
    unumf_closeResult(formatter->result);
    unumf_close(formatter->format);
    free(formatter);
}

static const platen_formatter_kind number_formatters = {PLATEN_SHELF_NUMBER_FORMATS, open_formatter,
                                                        release_formatter};

/* ---- Options ---- */

/* All stems of one skeleton together fit the key with room to spare. */
static void add_stem(platen_format_key *key, const char *stem)
{
    stpcpy(stpcpy(key->description + strlen(key->description), stem), " ");
}

static bool add_choice(platen_call *call, size_t index, const choices *among,
                       platen_format_key *key)
{
    if (!platen_has_option(call, index)) {
        return true;
    }
    platen_text name = PLATEN_TEXT("");
    if (!platen_text_argument(call, index, &name)) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(among->rows); i++) {
        if (platen_text_is(name, among->rows[i].name)) {
            add_stem(key, among->rows[i].stem);
            return true;
        }
    }
    return platen_fail(call->runtime, "%s: %s must be %s, not '%.*s'", call->builtin->name,
                       call->builtin->parameters[index], among->expected, PLATEN_SHOW(name));
}

static bool add_precision(platen_call *call, size_t index, const char *usual,
                          platen_format_key *key)
{
    if (!platen_has_option(call, index)) {
        add_stem(key, usual);
        return true;
    }
    int64_t digits = 0;
    if (!platen_integer_argument(call, index, &digits)) {
        return false;
    }
    if (digits < 0 || digits > MAX_FRACTION_DIGITS) {
        return platen_fail(call->runtime, "%s: digits must be from 0 to %d", call->builtin->name,
                           MAX_FRACTION_DIGITS);
    }
    char stem[MAX_FRACTION_DIGITS + 2] = ".";
    memset(stem + 1, '0', (size_t)digits);
    add_stem(key, stem);
    return true;
}

static bool add_options(platen_call *call, size_t first, const char *usual_precision,
                        platen_format_key *key)
{
    bool grouping = true;
    if (platen_has_option(call, first + GROUPING) &&
        !platen_truth_argument(call, first + GROUPING, &grouping)) {
        return false;
    }
    if (!grouping) {
        add_stem(key, "group-off");
    }
    return add_precision(call, first + DIGITS, usual_precision, key) &&
           add_choice(call, first + ROUNDING, &roundings, key) &&
           platen_locale_option(call, first + LOCALE, &key->tag);
}

static bool add_currency(platen_call *call, platen_format_key *key, char out[4])
{
    platen_text code = PLATEN_TEXT("");
    if (!platen_text_argument(call, CURRENCY_CODE, &code)) {
        return false;
    }
    for (size_t i = 0; i < 3; i++) {
        if (code.length != 3 || !platen_is_letter(code.bytes[i])) {
            return platen_fail(call->runtime,
                               "format_currency: '%.*s' is not a currency code such as 'EUR'",
                               PLATEN_SHOW(code));
        }
        out[i] = platen_upper(code.bytes[i]);
    }
    stpcpy(key->description + strlen(key->description), "currency/");
    add_stem(key, out);
    return true;
}

/* Locales write some currencies without their minor unit. An amount that has one still shows it. */
static bool add_minor_unit(platen_call *call, const char code[4], platen_value input,
                           platen_format_key *key, const char **precision)
{
    static const char *const scales[] = {"", "", "scale/0.01", "scale/0.001", "scale/0.0001"};
    static const char *const precisions[] = {"", "", ".00", ".000", ".0000"};
    int digits = platen_minor_unit_digits(code);
    if (digits < 0) {
        return platen_fail(call->runtime, "format_currency: ISO 4217 gives %s no minor unit", code);
    }
    double amount = platen_is_number(input) ? platen_number_as_real(input) : 0;
    if (input.type == PLATEN_STRING || input.type == PLATEN_BIG_INTEGER) {
        platen_parse_real(platen_text_trim(platen_bytes(input)), &amount);
    }
    if (digits > 0 && (fabs(amount) >= 0x1p53 || fmod(amount, platen_powers_of_ten[digits]) != 0)) {
        *precision = precisions[digits];
    }
    add_stem(key, scales[digits]);
    return true;
}

/* ---- Formatting ---- */

static bool check_decimal(platen_call *call, platen_text text)
{
    double ignored = 0;
    if (!platen_parse_real(text, &ignored)) {
        return platen_fail(call->runtime, "%s: '%.*s' is not a number such as '1234.5'",
                           call->builtin->name, PLATEN_SHOW(text));
    }
    size_t mark = 0;
    while (mark < text.length && platen_lower(text.bytes[mark]) != 'e') {
        mark++;
    }
    int64_t exponent = 0;
    bool fits = text.length <= MAX_DECIMAL_LENGTH &&
                (mark == text.length ||
                 platen_parse_integer(platen_text_from(text, mark + 1), &exponent)) &&
                exponent >= -MAX_EXPONENT && exponent <= MAX_EXPONENT;
    return fits || platen_fail(call->runtime, "%s: the number has more than %d digits",
                               call->builtin->name, MAX_DECIMAL_LENGTH);
}

/* 9.7 * 0.15 is 1.4549999999999998 in binary, but 1.455 on paper, which rounds up. So a float is
 * taken at 15 digits, as in a spreadsheet, unless that would touch a digit that is shown. */
static double without_binary_error(double real, size_t decimals_shown)
{
    if (decimals_shown > RELIABLE_DIGITS ||
        fabs(real) >= platen_powers_of_ten[RELIABLE_DIGITS - decimals_shown] ||
        platen_scale_short_decimal(fabs(real), 100) >= 0) {
        return real;
    }
    platen_decimal decimal = platen_decimal_rounded(real, RELIABLE_DIGITS);
    char text[2 * PLATEN_NUMBER_SIZE];
    size_t length = platen_decimal_print_mantissa(&decimal, text);
    text[length++] = 'e';
    length += platen_print_integer(decimal.exponent, text + length);
    double magnitude = fabs(real);
    platen_parse_real((platen_text){text, length}, &magnitude);
    return copysign(magnitude, real);
}

/* `digits` is the index of that option, which has been checked. */
static platen_value as_on_paper(const platen_call *call, size_t digits, platen_value input)
{
    if (input.type != PLATEN_REAL || !isfinite(input.as.real)) {
        return input;
    }
    platen_value wanted = platen_argument(call, digits);
    size_t decimals = platen_is_whole(wanted) ? (size_t)wanted.as.integer : USUAL_DECIMALS;
    return platen_real(without_binary_error(input.as.real, decimals > 0 ? decimals : 1));
}

/* Text is passed on as a decimal, so no digit is lost to a double. */
static bool format_into_result(platen_call *call, const number_formatter *formatter,
                               platen_value input)
{
    UErrorCode status = U_ZERO_ERROR;
    if (input.type == PLATEN_INTEGER) {
        unumf_formatInt(formatter->format, input.as.integer, formatter->result, &status);
    } else if (input.type == PLATEN_REAL) {
        if (!isfinite(input.as.real)) {
            return platen_fail(call->runtime, "%s: the number is not finite", call->builtin->name);
        }
        unumf_formatDouble(formatter->format, input.as.real, formatter->result, &status);
    } else if (input.type == PLATEN_STRING || input.type == PLATEN_BIG_INTEGER) {
        platen_text text = platen_text_trim(platen_bytes(input));
        if (!check_decimal(call, text)) {
            return false;
        }
        unumf_formatDecimal(formatter->format, text.bytes, (int32_t)text.length, formatter->result,
                            &status);
    } else {
        return platen_fail_type(call->runtime, call->builtin->name, "a number", input);
    }
    return platen_icu_check(call, status);
}

static bool format_with(platen_call *call, const platen_format_key *key, platen_value input,
                        platen_value *out)
{
    number_formatter *formatter = platen_icu_formatter(call, &number_formatters, key);
    if (!formatter) {
        return false;
    }
    platen_number_shape shape;
    bool has_shape =
        formatter->has_layouts && platen_number_shape_of(&formatter->layouts, input, &shape);
    if (has_shape && shape.layout->length > 0) {
        return platen_number_layout_fill(call->runtime, &shape, out);
    }
    if (!format_into_result(call, formatter, input)) {
        return false;
    }
    UErrorCode status = U_ZERO_ERROR;
    int32_t length = 0;
    const UChar *text =
        ufmtval_getString(unumf_resultAsValue(formatter->result, &status), &length, &status);
    if (!platen_icu_check(call, status) || !platen_icu_string(call, text, length, out)) {
        return false;
    }
    if (has_shape) {
        platen_number_layout_learn(&shape, platen_bytes(*out));
    }
    return true;
}

static bool format_number(platen_call *call, platen_value input, platen_value *out)
{
    platen_format_key key;
    key.description[0] = '\0';
    return add_options(call, 0, ".###", &key) &&
           format_with(call, &key, as_on_paper(call, DIGITS, input), out);
}

static bool format_percent(platen_call *call, platen_value input, platen_value *out)
{
    platen_format_key key = {.description = "percent scale/100 "};
    return add_options(call, 0, "precision-integer", &key) &&
           format_with(call, &key, as_on_paper(call, DIGITS, input), out);
}

static bool format_currency(platen_call *call, platen_value input, platen_value *out)
{
    platen_format_key key;
    key.description[0] = '\0';
    char code[4] = "";
    bool is_minor = false;
    const char *precision = "precision-currency-standard";
    if (!add_currency(call, &key, code) || !add_choice(call, CURRENCY_DISPLAY, &displays, &key) ||
        !platen_truth_argument(call, CURRENCY_MINOR, &is_minor) ||
        (is_minor && !add_minor_unit(call, code, input, &key, &precision)) ||
        !add_options(call, CURRENCY_OPTIONS, precision, &key)) {
        return false;
    }
    return format_with(call, &key, as_on_paper(call, CURRENCY_OPTIONS + DIGITS, input), out);
}

#define SHARED_OPTIONS "digits", "locale", "grouping", "rounding"

static const platen_builtin filters[] = {
    {.name = "format_number", .apply = format_number, .parameters = {SHARED_OPTIONS}},
    {.name = "format_percent", .apply = format_percent, .parameters = {SHARED_OPTIONS}},
    {.name = "format_currency",
     .apply = format_currency,
     .parameters = {"code", SHARED_OPTIONS, "display", "minor"},
     .required = 1},
};

const platen_builtin_table platen_number_format_filters = {filters, PLATEN_COUNT(filters)};
