/* Prints an item's number in digits, letters or Roman numerals. */
#include "mail/text/markers.h"

enum { LARGEST_ROMAN = 3999, LETTERS = 26 };

static size_t print_roman(int64_t number, char *out)
{
    static const struct {
        int value;
        char letters[3];
    } numerals[] = {{1000, "m"}, {900, "cm"}, {500, "d"}, {400, "cd"}, {100, "c"},
                    {90, "xc"},  {50, "l"},   {40, "xl"}, {10, "x"},   {9, "ix"},
                    {5, "v"},    {4, "iv"},   {1, "i"}};
    char *end = out;
    for (size_t i = 0; i < PLATEN_COUNT(numerals); i++) {
        for (; number >= numerals[i].value; number -= numerals[i].value) {
            end = stpcpy(end, numerals[i].letters);
        }
    }
    return (size_t)(end - out);
}

static size_t print_letters(int64_t number, char *out)
{
    size_t length = number > LETTERS ? print_letters((number - 1) / LETTERS, out) : 0;
    out[length] = (char)('a' + (number - 1) % LETTERS);
    return length + 1;
}

size_t platen_print_item_number(int64_t number, char numbering, char *out)
{
    if (numbering == '1' || number < 1 || number > LARGEST_ROMAN) {
        return platen_print_integer(number, out);
    }
    size_t length =
        platen_lower(numbering) == 'i' ? print_roman(number, out) : print_letters(number, out);
    for (size_t i = 0; numbering != platen_lower(numbering) && i < length; i++) {
        out[i] = platen_upper(out[i]);
    }
    return length;
}
