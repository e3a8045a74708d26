/* Lookups and number formats that several dialects share. */
#include "syntax/common/values.h"

#include "value/spans.h"
#include <float.h>
#include <math.h>

#include "core/number.h"
#include "value/print.h"

enum { PASCAL_DIGITS = 15, SMALLEST_FIXED_EXPONENT = -4 };

platen_value platen_without_big_integer(platen_value value)
{
    double real;
    if (value.type == PLATEN_BIG_INTEGER && platen_parse_real(platen_bytes(value), &real)) {
        return platen_real(real);
    }
    return value;
}

static size_t print_real(double real, char out[PLATEN_NUMBER_SIZE])
{
    if (!isfinite(real)) {
        return platen_print_real(real, out);
    }
    /* The shortest digits are quick to find, and the same wherever there are few enough. */
    platen_decimal decimal = platen_decimal_shortest(real);
    if (decimal.count > PASCAL_DIGITS || fabs(real) < DBL_MIN) {
        decimal = platen_decimal_rounded(real, PASCAL_DIGITS);
    }
    size_t length = 0;
    if (signbit(real)) {
        out[length++] = '-';
    }
    if (decimal.exponent >= SMALLEST_FIXED_EXPONENT && decimal.exponent < PASCAL_DIGITS) {
        return length + platen_decimal_print_fixed(&decimal, out + length);
    }
    length += platen_decimal_print_mantissa(&decimal, out + length);
    out[length++] = 'E';
    char exponent[PLATEN_NUMBER_SIZE];
    size_t exponent_length = platen_print_integer(decimal.exponent, exponent);
    memcpy(out + length, exponent, exponent_length);
    return length + exponent_length;
}

void platen_pascal_add_real(platen_buffer *out, double real)
{
    char printed[PLATEN_NUMBER_SIZE];
    platen_buffer_add(out, (platen_text){printed, print_real(real, printed)});
}

bool platen_pascal_text(platen_runtime *runtime, platen_value value, platen_value *out)
{
    value = platen_without_big_integer(value);
    if (value.type != PLATEN_REAL) {
        return platen_to_string(runtime, value, out);
    }
    char printed[PLATEN_NUMBER_SIZE];
    platen_text text = {printed, print_real(value.as.real, printed)};
    return platen_copy_string(runtime, text, PLATEN_TRUSTED, out);
}

bool platen_keep_json_form(platen_runtime *runtime, platen_value value, platen_value *text)
{
    bool has_form = value.type == PLATEN_NONE || value.type == PLATEN_UNDEFINED ||
                    value.type == PLATEN_MAP || platen_is_array(value);
    if (runtime->tracking != PLATEN_TRACKS_FOR_RECORDS || !has_form || platen_is_markup(*text)) {
        return true;
    }
    platen_value *source = platen_allocate(runtime, sizeof *source);
    platen_span *span = source ? platen_allocate(runtime, sizeof *span) : NULL;
    if (!span) {
        return false;
    }
    *source = value;
    *span = (platen_span){0, text->length, text->flags & PLATEN_DATA_FLAGS, source};
    /* A copy, because a string's spans are found by the address of its bytes. */
    return platen_copy_string(runtime, platen_bytes(*text), 0, text) &&
           platen_attach_spans(runtime, (platen_span_list){platen_bytes(*text), span, 1, 0}, text);
}
