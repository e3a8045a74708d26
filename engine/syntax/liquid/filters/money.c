/* Shopify's filters for money. The input is in hundredths, whatever the currency.
 *
 * A currency named in the argument is formatted for the request's locale. Without one, the
 * variable `shop` decides: by its pattern, such as "€{{amount_with_comma_separator}}", or else by
 * its `currency`. Failing all that, the currency is USD. */
#include "syntax/liquid/filters/filters.h"

typedef enum style { PLAIN, WITH_CURRENCY, WITHOUT_CURRENCY, WITHOUT_TRAILING_ZEROS } style;

static platen_value shop_setting(const platen_call *call, platen_text name)
{
    return platen_liquid_keyword(call, 0, name);
}

/* ---- By the shop's pattern ---- */

static const struct placeholder {
    const char *name;
    char separator; /* of thousands */
    char point;     /* NUL for no decimals */
} placeholders[] = {
    {"amount", ',', '.'},
    {"amount_no_decimals", ',', '\0'},
    {"amount_with_comma_separator", '.', ','},
    {"amount_no_decimals_with_comma_separator", '.', '\0'},
    {"amount_with_apostrophe_separator", '\'', '.'},
    {"amount_with_space_separator", ' ', ','},
    {"amount_no_decimals_with_space_separator", ' ', '\0'},
    {"amount_with_period_and_space_separator", ' ', '.'},
};

static void add_amount(platen_buffer *out, int64_t cents, struct placeholder form)
{
    uint64_t size = cents < 0 ? -(uint64_t)cents : (uint64_t)cents;
    char digits[PLATEN_NUMBER_SIZE];
    size_t count = platen_print_integer((int64_t)((size + (form.point ? 0 : 50)) / 100), digits);
    platen_buffer_add_string(out, cents < 0 ? "-" : "");
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && (count - i) % 3 == 0) {
            platen_buffer_add_byte(out, form.separator);
        }
        platen_buffer_add_byte(out, digits[i]);
    }
    if (form.point) {
        platen_buffer_add_format(out, "%c%02u", form.point, (unsigned)(size % 100));
    }
}

static bool fill_pattern(platen_call *call, platen_text pattern, int64_t cents, style how,
                         platen_value *out)
{
    size_t open = platen_text_find(pattern, PLATEN_TEXT("{{"), 0);
    size_t close =
        open == PLATEN_NOT_FOUND ? open : platen_text_find(pattern, PLATEN_TEXT("}}"), open);
    for (size_t i = 0; close != PLATEN_NOT_FOUND && i < PLATEN_COUNT(placeholders); i++) {
        struct placeholder form = placeholders[i];
        if (!platen_text_is(platen_text_trim(platen_text_slice(pattern, open + 2, close)),
                            form.name)) {
            continue;
        }
        if (how == WITHOUT_TRAILING_ZEROS && cents % 100 == 0) {
            form.point = '\0';
        }
        bool is_bare = how == WITHOUT_CURRENCY;
        platen_buffer text = platen_buffer_in(call->runtime->arena);
        platen_buffer_add(&text, platen_text_slice(pattern, 0, is_bare ? 0 : open));
        add_amount(&text, cents, form);
        platen_buffer_add(&text, platen_text_from(pattern, is_bare ? pattern.length : close + 2));
        return platen_finish_string(call->runtime, &text, 0, out) &&
               platen_liquid_keep_entities(call->runtime, platen_bytes(*out), out);
    }
    return platen_fail(call->runtime, "%s: the shop's format has no placeholder such as {{amount}}",
                       call->builtin->name);
}

/* ---- By the locale ---- */

static bool apply_named(platen_runtime *runtime, const char *name, platen_value input,
                        const platen_value *arguments, size_t count, platen_value *out)
{
    const platen_builtin *row =
        platen_registry_find(&runtime->registry->filters, platen_text_of(name));
    platen_call call = {.runtime = runtime, .builtin = row, .arguments = arguments, .count = count};
    return platen_apply(row, &call, input, out);
}

static bool format_for_locale(platen_runtime *runtime, platen_value currency, int64_t cents,
                              style how, platen_value *out)
{
    platen_value amount;
    if (!platen_liquid_compute(runtime, PLATEN_MULTIPLY, platen_integer(cents), platen_real(0.01),
                               &amount)) {
        return false;
    }
    if (how == WITHOUT_CURRENCY) {
        platen_value digits = platen_integer(2);
        return apply_named(runtime, "format_number", amount, &digits, 1, out);
    }
    bool drops_zeros = how == WITHOUT_TRAILING_ZEROS && cents % 100 == 0;
    platen_value arguments[] = {currency, platen_integer(0)};
    if (!apply_named(runtime, "format_currency", amount, arguments, 1 + drops_zeros, out)) {
        return false;
    }
    /* Where a locale has no sign for the currency, the code is there already. */
    if (how != WITH_CURRENCY ||
        platen_text_find(platen_bytes(*out), platen_bytes(currency), 0) != PLATEN_NOT_FOUND) {
        return true;
    }
    platen_value parts[] = {*out, PLATEN_OWN_STRING(" "), currency};
    return platen_concat(runtime, parts, PLATEN_COUNT(parts), true, out);
}

static bool filter_money(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    style how = *(const style *)call->builtin->data;
    platen_value cents;
    *out = input;
    if (platen_liquid_is_nil(input) || platen_liquid_is_empty(input)) {
        return true;
    }
    if (input.type == PLATEN_BOOLEAN || input.type > PLATEN_STRING) {
        return platen_fail_type(runtime, call->builtin->name, "an amount in hundredths", input);
    }
    if (!platen_liquid_to_number(runtime, input, &cents) ||
        !platen_liquid_round(runtime, cents, 0, &cents)) {
        return false;
    }
    platen_value currency = platen_argument(call, 1);
    if (platen_liquid_is_nil(currency)) {
        platen_value pattern =
            shop_setting(call, how == WITH_CURRENCY ? PLATEN_TEXT("money_with_currency_format")
                                                    : PLATEN_TEXT("money_format"));
        if (pattern.type == PLATEN_STRING) {
            return fill_pattern(call, platen_bytes(pattern), cents.as.integer, how, out);
        }
        currency = shop_setting(call, PLATEN_TEXT("currency"));
    }
    currency = platen_liquid_is_nil(currency) ? PLATEN_OWN_STRING("USD") : currency;
    return platen_require(call, currency, PLATEN_STRING, "a currency's code") &&
           format_for_locale(runtime, currency, cents.as.integer, how, out);
}

#define MONEY(spelling, how)                                                                       \
    .name = (spelling), .apply = filter_money, .parameters = {"shop", "currency"},                 \
    .data = &(const style)                                                                         \
    {                                                                                              \
        how                                                                                        \
    }

static const platen_builtin rows[] = {
    {MONEY("money", PLAIN)},
    {MONEY("money_with_currency", WITH_CURRENCY)},
    {MONEY("money_without_currency", WITHOUT_CURRENCY)},
    {MONEY("money_without_trailing_zeros", WITHOUT_TRAILING_ZEROS)},
};

const platen_builtin_table platen_liquid_money_filters = {rows, PLATEN_COUNT(rows)};
