/* ICU takes thousands of instructions for a number, and a receipt has many. But where the sign,
 * the separators and the currency go depends only on how many digits a number has. Once ICU has
 * made "1.234,50 €" of 1234.5, the text for 9876.1 is the same with other digits: "9.876,10 €".
 *
 * Nothing is learnt from a number that was rounded or written in other digits than ASCII's,
 * so those always go to ICU. */
#include "locale/numbers/layouts.h"

static size_t count_digits(platen_text text, size_t from)
{
    size_t end = from;
    while (end < text.length && platen_is_digit(text.bytes[end])) {
        end++;
    }
    return end - from;
}

static bool shape_of_text(platen_number_layouts *layouts, platen_text text,
                          platen_number_shape *out)
{
    bool is_negative = text.length > 0 && text.bytes[0] == '-';
    text = platen_text_from(text, is_negative);
    size_t whole = count_digits(text, 0);
    bool has_point = whole < text.length && text.bytes[whole] == '.';
    size_t decimals = has_point ? count_digits(text, whole + 1) : 0;
    if (whole == 0 || whole > PLATEN_LAYOUT_WHOLE_DIGITS ||
        whole + has_point + decimals != text.length) {
        return false;
    }
    while (decimals > 0 && text.bytes[whole + decimals] == '0') {
        decimals--;
    }
    /* ICU drops the zeros of "007" and the sign of "-0". */
    bool loses_something = text.bytes[0] == '0' && (whole > 1 || (is_negative && decimals == 0));
    if (decimals > PLATEN_LAYOUT_DECIMALS || loses_something) {
        return false;
    }
    out->layout = &layouts->shapes[is_negative][whole - 1][decimals];
    out->digit_count = whole + decimals;
    memcpy(out->digits, text.bytes, whole);
    memcpy(out->digits + whole, text.bytes + whole + has_point, decimals);
    return true;
}

bool platen_number_shape_of(platen_number_layouts *layouts, platen_value number,
                            platen_number_shape *out)
{
    char printed[PLATEN_NUMBER_SIZE];
    platen_text text = {printed, 0};
    if (number.type == PLATEN_INTEGER) {
        text.length = platen_print_integer(number.as.integer, printed);
    } else if (number.type == PLATEN_REAL) {
        text.length = platen_print_real(number.as.real, printed);
    } else if (number.type == PLATEN_STRING && number.length <= PLATEN_NUMBER_SIZE) {
        text = platen_bytes(number);
    }
    return shape_of_text(layouts, text, out);
}

void platen_number_layout_learn(const platen_number_shape *shape, platen_text formatted)
{
    size_t seen = 0;
    for (size_t i = 0; i < formatted.length; i++) {
        char c = formatted.bytes[i];
        if (platen_is_digit(c) && c != (seen < shape->digit_count ? shape->digits[seen] : '0')) {
            return;
        }
        seen += platen_is_digit(c);
    }
    if (seen >= shape->digit_count && formatted.length <= PLATEN_LAYOUT_SIZE) {
        shape->layout->length = (uint8_t)formatted.length;
        memcpy(shape->layout->text, formatted.bytes, formatted.length);
    }
}

bool platen_number_layout_fill(platen_runtime *runtime, const platen_number_shape *shape,
                               platen_value *out)
{
    const platen_number_layout *layout = shape->layout;
    char *text = platen_allocate(runtime, layout->length);
    if (!text) {
        return false;
    }
    memcpy(text, layout->text, layout->length);
    for (size_t at = 0, placed = 0; placed < shape->digit_count; at++) {
        if (platen_is_digit(text[at])) {
            text[at] = shape->digits[placed++];
        }
    }
    *out = platen_string((platen_text){text, layout->length});
    return true;
}
