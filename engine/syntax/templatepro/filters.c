/* TemplatePro's filters for text, numbers and comparisons. */
#include "syntax/templatepro/filters.h"

#include <math.h>

#include "core/number.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "syntax/common/values.h"
#include "syntax/templatepro/dates.h"
#include "syntax/templatepro/helpers.h"
#include "value/operators.h"

/* A decimal place beyond all the digits of any double. */
enum { FARTHEST_PLACE = 400 };

static platen_text argument(const platen_call *call, size_t index)
{
    return platen_bytes(call->arguments[index]);
}

static bool integer_argument(platen_call *call, int64_t *out)
{
    return platen_parse_integer(argument(call, 0), out) ||
           platen_fail(call->runtime, "%s expects a whole number as its argument, got '%.*s'",
                       call->builtin->name, PLATEN_SHOW(argument(call, 0)));
}

/* Changed markup is no longer known to be sound, so only trust is passed on. */
static bool finish_text(platen_call *call, platen_buffer *text, platen_value source,
                        platen_value *out)
{
    return platen_finish_string(call->runtime, text, source.flags & PLATEN_TRUSTED, out);
}

/* ---- Text ---- */

/* Makes `*out` a copy of the value's text, and returns its bytes to be changed. */
static char *copy_text(platen_call *call, platen_value value, platen_value *out)
{
    if (!platen_tpro_text(call->runtime, value, &value)) {
        return NULL;
    }
    char *bytes = platen_allocate(call->runtime, value.length + (size_t)1);
    if (bytes) {
        memcpy(bytes, value.as.bytes, value.length);
        *out = platen_string_with((platen_text){bytes, value.length}, value.flags & PLATEN_TRUSTED);
    }
    return bytes;
}

static bool uppercase(platen_call *call, platen_value value, platen_value *out)
{
    char *bytes = copy_text(call, value, out);
    for (size_t i = 0; bytes && i < out->length; i++) {
        bytes[i] = platen_upper(bytes[i]);
    }
    return bytes != NULL;
}

static bool lowercase(platen_call *call, platen_value value, platen_value *out)
{
    char *bytes = copy_text(call, value, out);
    for (size_t i = 0; bytes && i < out->length; i++) {
        bytes[i] = platen_lower(bytes[i]);
    }
    return bytes != NULL;
}

static bool capitalize(platen_call *call, platen_value value, platen_value *out)
{
    char *bytes = copy_text(call, value, out);
    bool raises = true;
    for (size_t i = 0; bytes && i < out->length; i++) {
        if (!platen_utf8_is_continuation(bytes[i])) {
            bytes[i] = (char)(raises ? platen_upper(bytes[i]) : platen_lower(bytes[i]));
            raises = !raises && !platen_is_letter(bytes[i]) && bytes[i] != '_';
        }
    }
    return bytes != NULL;
}

static bool pad(platen_call *call, platen_value value, bool on_left, platen_value *out)
{
    int64_t width;
    if (!integer_argument(call, &width) || !platen_tpro_text(call->runtime, value, &value)) {
        return false;
    }
    platen_text filler = call->count > 1 ? argument(call, 1) : PLATEN_TEXT(" ");
    if (filler.length == 0) {
        return platen_fail(call->runtime, "%s needs a character to fill with", call->builtin->name);
    }
    filler.length = platen_utf8_offset(filler, 1);
    int64_t length = (int64_t)platen_utf8_count(platen_bytes(value));
    size_t lacking = width > length ? (size_t)(width - length) : 0;

    platen_buffer padded = platen_buffer_in(call->runtime->arena);
    platen_buffer_add_repeated(&padded, filler, on_left ? lacking : 0);
    platen_buffer_add(&padded, platen_bytes(value));
    platen_buffer_add_repeated(&padded, filler, on_left ? 0 : lacking);
    return finish_text(call, &padded, value, out) && platen_charge(call->runtime, lacking);
}

static bool pad_left(platen_call *call, platen_value value, platen_value *out)
{
    return pad(call, value, true, out);
}

static bool pad_right(platen_call *call, platen_value value, platen_value *out)
{
    return pad(call, value, false, out);
}

static bool truncate_text(platen_call *call, platen_value value, platen_value *out)
{
    int64_t limit;
    if (!integer_argument(call, &limit) || !platen_tpro_text(call->runtime, value, &value)) {
        return false;
    }
    platen_text text = platen_bytes(value);
    while (text.length > 0 && (unsigned char)text.bytes[text.length - 1] <= ' ') {
        text.length--;
    }
    size_t end = platen_utf8_offset(text, limit > 0 ? (size_t)limit : 0);
    platen_buffer cut = platen_buffer_in(call->runtime->arena);
    platen_buffer_add(&cut, platen_text_slice(text, 0, end));
    platen_buffer_add_string(&cut, end < text.length || limit < 0 ? "..." : "");
    return finish_text(call, &cut, value, out);
}

static bool contains(platen_call *call, platen_value value, platen_value *out)
{
    if (!platen_tpro_text(call->runtime, value, &value)) {
        return false;
    }
    *out = platen_boolean(platen_text_find(platen_bytes(value), argument(call, 0), 0) !=
                          PLATEN_NOT_FOUND);
    return true;
}

static bool lowered(platen_runtime *runtime, platen_text text, platen_value *out)
{
    platen_buffer lower = platen_buffer_in(runtime->arena);
    platen_unicode_add_lower(&lower, text);
    return platen_finish_string(runtime, &lower, 0, out);
}

static bool contains_ignore_case(platen_call *call, platen_value value, platen_value *out)
{
    platen_value part;
    if (!platen_tpro_text(call->runtime, value, &value) ||
        !lowered(call->runtime, platen_bytes(value), &value) ||
        !lowered(call->runtime, argument(call, 0), &part)) {
        return false;
    }
    *out = platen_boolean(platen_text_find(platen_bytes(value), platen_bytes(part), 0) !=
                          PLATEN_NOT_FOUND);
    return true;
}

/* ---- Numbers ---- */

/* The digits that the number is written with, so that 1.245 is a tie as it looks. */
static platen_decimal digits_of(platen_value number)
{
    if (number.type == PLATEN_REAL) {
        return platen_decimal_shortest(number.as.real);
    }
    char printed[PLATEN_NUMBER_SIZE];
    size_t sign = number.as.integer < 0;
    size_t count = platen_print_integer(number.as.integer, printed) - sign;
    platen_decimal decimal = {.count = (int)count, .exponent = (int)count - 1};
    memcpy(decimal.digits, printed + sign, count);
    while (decimal.count > 1 && decimal.digits[decimal.count - 1] == '0') {
        decimal.count--;
    }
    return decimal;
}

static int digit_at(const platen_decimal *decimal, int place)
{
    int index = decimal->exponent - place;
    return index >= 0 && index < decimal->count ? decimal->digits[index] - '0' : 0;
}

/* To a multiple of 10^place, ties to even. */
static platen_decimal round_decimal(platen_decimal decimal, int place)
{
    int kept = decimal.exponent - place + 1;
    if (kept >= decimal.count) {
        return decimal;
    }
    int next = digit_at(&decimal, place - 1);
    bool is_tie = next == 5 && kept + 1 == decimal.count;
    if (is_tie ? digit_at(&decimal, place) % 2 == 0 : next < 5) {
        decimal.count = kept;
        return kept > 0 ? decimal : (platen_decimal){.digits = "0", .count = 1};
    }
    while (kept > 0 && decimal.digits[kept - 1] == '9') {
        kept--;
    }
    if (kept == 0) {
        return (platen_decimal){.digits = "1", .count = 1, .exponent = decimal.exponent + 1};
    }
    decimal.digits[kept - 1]++;
    decimal.count = kept;
    return decimal;
}

static bool round_number(platen_call *call, platen_value value, platen_value *out)
{
    int64_t wanted;
    if (!integer_argument(call, &wanted)) {
        return false;
    }
    value = platen_without_big_integer(value);
    if (value.type != PLATEN_INTEGER && (value.type != PLATEN_REAL || !isfinite(value.as.real))) {
        return platen_fail_type(call->runtime, "round", "a number", value);
    }
    int place = (int)fmax(-FARTHEST_PLACE, fmin((double)wanted, FARTHEST_PLACE));
    platen_decimal decimal = round_decimal(digits_of(value), place);

    platen_buffer text = platen_buffer_in(call->runtime->arena);
    if (platen_number_as_real(value) < 0 && decimal.digits[0] != '0') {
        platen_buffer_add_byte(&text, '-');
    }
    for (int at = decimal.exponent > 0 ? decimal.exponent : 0; at >= 0 || at >= place; at--) {
        platen_buffer_add_string(&text, at == -1 ? "." : "");
        platen_buffer_add_byte(&text, (char)('0' + digit_at(&decimal, at)));
    }
    platen_buffer_add_repeated(&text, PLATEN_TEXT("0"),
                               wanted < place ? (size_t) - (wanted - place) : 0);
    return platen_finish_string(call->runtime, &text, PLATEN_TRUSTED, out) &&
           platen_charge(call->runtime, out->length);
}

/* ---- Comparisons and constants ---- */

static bool number_argument(platen_call *call, platen_value *out)
{
    *out = platen_integer(0);
    if (platen_parse_integer(argument(call, 0), &out->as.integer)) {
        return true;
    }
    *out = platen_real(0);
    return platen_parse_real(argument(call, 0), &out->as.real) ||
           platen_fail(call->runtime, "%s cannot compare a number with '%.*s'", call->builtin->name,
                       PLATEN_SHOW(argument(call, 0)));
}

static bool compare(platen_call *call, platen_value value, platen_value *out)
{
    platen_value left = platen_without_big_integer(platen_tpro_data(value));
    platen_value right = call->arguments[0];
    if (left.type != PLATEN_STRING && !platen_is_number(left)) {
        return platen_fail_type(call->runtime, call->builtin->name, "a number or a string", value);
    }
    const platen_operator *op = call->builtin->data;
    bool holds;
    if ((left.type != PLATEN_STRING && !number_argument(call, &right)) ||
        !platen_compare(call->runtime, *op, left, right, &holds)) {
        return false;
    }
    *out = platen_boolean(holds);
    return true;
}

static bool constant(platen_call *call, platen_value value, platen_value *out)
{
    (void)value;
    *out = *(const platen_value *)call->builtin->data;
    return true;
}

static const platen_value yes = {.type = PLATEN_BOOLEAN, .as.integer = 1};
static const platen_value no = {.type = PLATEN_BOOLEAN};
static const platen_value version = {.type = PLATEN_STRING,
                                     .flags = PLATEN_TRUSTED,
                                     .length = sizeof "0.7.0" - 1,
                                     .as.bytes = "0.7.0"};

/* These filters take an absent member for the empty string, so none requires its input. */
#define ROW(filter_name, function, row_data)                                                       \
    {                                                                                              \
        .name = (filter_name), .apply = (function), .variadic = true, .shape = PLATEN_SHAPE_GUARD, \
        .data = (row_data)                                                                         \
    }
#define COMPARISON(filter_name, op) ROW(filter_name, compare, &(const platen_operator){op})

static const platen_tpro_filter filters[] = {
    {ROW("uppercase", uppercase, NULL), 0, SIZE_MAX, false},
    {ROW("lowercase", lowercase, NULL), 0, SIZE_MAX, false},
    {ROW("capitalize", capitalize, NULL), 0, SIZE_MAX, false},
    {ROW("lpad", pad_left, NULL), 1, 2, false},
    {ROW("rpad", pad_right, NULL), 1, 2, false},
    {ROW("trunc", truncate_text, NULL), 1, 1, false},
    {ROW("round", round_number, NULL), 1, 1, false},
    {ROW("contains", contains, NULL), 1, 1, false},
    {ROW("contains_ignore_case", contains_ignore_case, NULL), 1, 1, false},
    {COMPARISON("eq", PLATEN_EQUAL), 1, 1, false},
    {COMPARISON("ne", PLATEN_NOT_EQUAL), 1, 1, false},
    {COMPARISON("gt", PLATEN_GREATER), 1, 1, false},
    {COMPARISON("ge", PLATEN_GREATER_EQUAL), 1, 1, false},
    {COMPARISON("lt", PLATEN_LESS), 1, 1, false},
    {COMPARISON("le", PLATEN_LESS_EQUAL), 1, 1, false},
    {ROW("totrue", constant, &yes), 0, 0, true},
    {ROW("tofalse", constant, &no), 0, 0, true},
    {ROW("version", constant, &version), 0, 0, true},
    {ROW("datetostr", platen_tpro_format_date, NULL), 0, 1, false},
    {ROW("datetimetostr", platen_tpro_format_date_time, NULL), 0, 1, false},
    {ROW("formatdatetime", platen_tpro_format_date_time, NULL), 0, 1, false},
};

const platen_tpro_filter *platen_tpro_find_filter(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(filters); i++) {
        if (platen_text_equal_caseless(name, platen_text_of(filters[i].row.name))) {
            return &filters[i];
        }
    }
    return NULL;
}

void platen_tpro_offer_filters(platen_suggestion *suggestion)
{
    for (size_t i = 0; i < PLATEN_COUNT(filters); i++) {
        platen_suggestion_offer(suggestion, platen_text_of(filters[i].row.name));
    }
}
