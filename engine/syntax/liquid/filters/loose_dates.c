/* Dates that Ruby reads and platen's other filters do not: those with parts left out, or in an
 * unusual order. Each is written out in full, for the reader of dates that all syntaxes share.
 *
 *     March 2016          2016-03-01 00:00:00
 *     Mar 4               the same, for 4 March of the current year
 *     2016-03-14 5pm EST  2016-03-14 17:00:00 EST
 *
 * Ruby passes over words that it does not know. Here such a word means that the text is no date,
 * so that "May vary" is printed as it is. */
#include "syntax/liquid/filters/loose_dates.h"

#include "locale/time/written.h"

/* What has been read so far. A part of the date that is still 0 has not been named. */
typedef struct loose_date {
    platen_clock_fields fields;
    bool has_time;
    platen_text zone;
} loose_date;

static bool take_caseless(platen_text *rest, const char *word)
{
    platen_text wanted = platen_text_of(word);
    bool found = platen_text_starts_caseless(*rest, wanted);
    *rest = platen_text_from(*rest, found ? wanted.length : 0);
    return found;
}

static void skip_separators(platen_text *rest)
{
    while (platen_take_byte(rest, ' ') || platen_take_byte(rest, ',')) {
    }
}

static platen_text first_word(platen_text text)
{
    size_t length = 0;
    while (length < text.length && text.bytes[length] != ' ' && text.bytes[length] != ',') {
        length++;
    }
    return platen_text_slice(text, 0, length);
}

/* The place from 1 of the name that `word` spells or abbreviates, or 0. */
static int place_of_name(platen_text word, const char *const *names, int count)
{
    word.length -= platen_text_ends_with(word, PLATEN_TEXT("."));
    for (int i = 0; word.length >= 3 && i < count; i++) {
        if (platen_text_starts_caseless(platen_text_of(names[i]), word)) {
            return i + 1;
        }
    }
    return 0;
}

/* "5pm", "5:30 p.m." or "17:30:15". */
static bool take_time(platen_text *rest, platen_clock_fields *out)
{
    platen_text ahead = *rest;
    platen_clock_fields read = *out;
    if (!platen_take_digits(&ahead, 1, 2, &read.hour)) {
        return false;
    }
    bool has_minutes = platen_take_byte(&ahead, ':');
    if ((has_minutes && !platen_take_digits(&ahead, 2, 2, &read.minute)) ||
        (platen_take_byte(&ahead, ':') && !platen_take_digits(&ahead, 2, 2, &read.second))) {
        return false;
    }
    platen_text half = ahead;
    platen_take_byte(&half, ' ');
    bool is_afternoon = take_caseless(&half, "pm") || take_caseless(&half, "p.m.");
    bool has_half = is_afternoon || take_caseless(&half, "am") || take_caseless(&half, "a.m.");
    if (has_half ? read.hour > 12 : !has_minutes) {
        return false;
    }
    read.hour = has_half ? read.hour % 12 + (is_afternoon ? 12 : 0) : read.hour;
    *out = read;
    *rest = has_half ? half : ahead;
    return true;
}

static bool set_once(int *part, int value)
{
    bool is_new = *part == 0 && value != 0;
    *part = value;
    return is_new;
}

/* A year, a day such as "4" or "4th", or a whole date in digits. */
static bool read_digits(platen_text word, platen_date *out)
{
    platen_written_time whole = {0};
    if (platen_parse_time_text(word, &whole)) {
        platen_date date = whole.fields.date;
        return !whole.has_time && !whole.may_swap && set_once(&out->year, date.year) &&
               set_once(&out->month, date.month) && set_once(&out->day, date.day);
    }
    bool is_year = word.length == 4 && platen_is_digit(word.bytes[3]);
    int number = 0;
    if (!platen_take_digits(&word, is_year ? 4 : 1, is_year ? 4 : 2, &number)) {
        return false;
    }
    (void)(take_caseless(&word, "st") || take_caseless(&word, "nd") || take_caseless(&word, "rd") ||
           take_caseless(&word, "th") || take_caseless(&word, "."));
    return word.length == 0 && set_once(is_year ? &out->year : &out->day, number);
}

/* "+0100" or "EST". */
static bool looks_like_zone(platen_text word)
{
    return word.bytes[0] == '+' || word.bytes[0] == '-' ||
           (word.length >= 3 && platen_lower(word.bytes[2]) != word.bytes[2]);
}

static bool read_word(platen_text word, loose_date *out)
{
    if (platen_is_digit(word.bytes[0])) {
        return read_digits(word, &out->fields.date);
    }
    int month = place_of_name(word, platen_month_names, 12);
    if (month > 0) {
        return set_once(&out->fields.date.month, month);
    }
    if (place_of_name(word, platen_weekday_names, 7) > 0 || platen_text_is(word, "at") ||
        platen_text_is(word, "of") || platen_text_is(word, "on") || platen_text_is(word, "the")) {
        return true;
    }
    bool is_zone = out->has_time && out->zone.length == 0 && looks_like_zone(word);
    out->zone = word;
    return is_zone;
}

static bool read_loose_date(platen_text rest, loose_date *out)
{
    for (skip_separators(&rest); rest.length > 0; skip_separators(&rest)) {
        if (!out->has_time && take_time(&rest, &out->fields)) {
            out->has_time = true;
            continue;
        }
        platen_text word = first_word(rest);
        if (!read_word(word, out)) {
            return false;
        }
        rest = platen_text_from(rest, word.length);
    }
    platen_date date = out->fields.date;
    return date.month > 0 || (out->has_time && date.year == 0 && date.day == 0);
}

bool platen_liquid_complete_date(platen_buffer *out, platen_text text, platen_date today)
{
    loose_date read = {.zone = PLATEN_TEXT("")};
    if (!read_loose_date(text, &read)) {
        return false;
    }
    platen_date date = read.fields.date.month > 0 ? read.fields.date : today;
    platen_buffer_add_format(
        out, "%04d-%02d-%02d %02d:%02d:%02d ", date.year > 0 ? date.year : today.year, date.month,
        date.day > 0 ? date.day : 1, read.fields.hour, read.fields.minute, read.fields.second);
    platen_buffer_add(out, read.zone);
    return true;
}
