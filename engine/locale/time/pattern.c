/* In CLDR, "DD/MM/YYYY" is the day of the year, the month and the week's year, so 30 December
 * 2024 would read 365/12/2025. Nobody wants that: the author knows Moment.js or a spreadsheet.
 * The other letters of the pattern show what is meant. Beside a month, D is the day of the month,
 * and with no week, Y is the plain year. "YYYY-'W'ww" and "yyyy-DDD" stay as they are. */
#include "locale/time/pattern.h"

#include "core/text.h"

/* A run of one letter outside quotes. */
typedef struct field {
    char *start;
    size_t width;
} field;

static bool next_field(field *current)
{
    char *at = current->start + current->width;
    for (bool quoted = false; *at && (quoted || !platen_is_letter(*at)); at++) {
        quoted ^= *at == '\'';
    }
    *current = (field){at, strspn(at, (char[]){*at, '\0'})};
    return *at != '\0';
}

static uint64_t bit_of(char letter)
{
    return UINT64_C(1) << (letter - 'A');
}

static bool has_any(uint64_t present, const char *letters)
{
    while (*letters && !(present & bit_of(*letters))) {
        letters++;
    }
    return *letters != '\0';
}

/* Whether a colon joins the field to one of `letters` before it. */
static bool continues_clock(field current, const char *pattern, const char *letters)
{
    return current.width <= 2 && current.start - pattern >= 2 && current.start[-1] == ':' &&
           strchr(letters, current.start[-2]);
}

/* The first "mm" of "dd/mm/yyyy hh:mm": the date has no month, and no clock needs this minute. */
static bool stands_for_month(field current, uint64_t present)
{
    char after = current.start[current.width];
    return has_any(present, "yYdD") && !has_any(present, "ML") &&
           (!has_any(present, "HhKkjJCs") || after == '-' || after == '/');
}

/* The corrections that need no other field to go by. */
static char plain_letter(field current, const char *pattern)
{
    switch (current.start[0]) {
    case 'd':
        return current.width > 2 ? 'E' : 'd';
    case 'M':
        return continues_clock(current, pattern, "Hh") ? 'm' : 'M';
    case 'S':
        return continues_clock(current, pattern, "m") ? 's' : 'S';
    default:
        return current.start[0];
    }
}

static char intended_letter(field current, uint64_t present)
{
    char letter = current.start[0];
    switch (letter) {
    case 'Y':
        return has_any(present, "w") ? 'Y' : 'y';
    case 'D':
        return current.width <= 2 && has_any(present, "MLm") && !has_any(present, "d") ? 'd' : 'D';
    case 'A':
        return current.width == 1 && has_any(present, "h") ? 'a' : 'A';
    case 'm':
        return stands_for_month(current, present) ? 'M' : 'm';
    default:
        return letter;
    }
}

void platen_mend_date_pattern(char *pattern)
{
    uint64_t present = 0;
    for (field current = {pattern, 0}; next_field(&current);) {
        memset(current.start, plain_letter(current, pattern), current.width);
        present |= bit_of(current.start[0]);
    }
    for (field current = {pattern, 0}; next_field(&current);) {
        memset(current.start, intended_letter(current, present), current.width);
    }
}
