/* SendGrid's formatDate: {{formatDate sent "dddd, MMMM D, h:mm A" "-0800"}}. As there, the names
 * are English; platen's format_date and format_datetime follow the locale. */
#include <stdlib.h>

#include "locale/time/moment.h"
#include "syntax/handlebars/rules.h"
#include "syntax/javascript/values.h"

enum { SHORT_NAME = 3 };

static void add_number(platen_buffer *out, int number, size_t digits)
{
    platen_buffer_add_format(out, "%0*d", (int)digits, number);
}

static void add_name(platen_buffer *out, const char *name, size_t letters)
{
    platen_buffer_add(out, (platen_text){name, letters == SHORT_NAME ? SHORT_NAME : strlen(name)});
}

static void add_ordinal(platen_buffer *out, int day)
{
    static const char *const endings[] = {"th", "st", "nd", "rd"};
    int last = day / 10 == 1 || day % 10 > 3 ? 0 : day % 10;
    platen_buffer_add_format(out, "%d%s", day, endings[last]);
}

static void add_token(platen_buffer *out, platen_moment moment, platen_text token)
{
    platen_clock_fields fields = platen_moment_fields(moment);
    size_t width = token.length;
    int offset_minutes = abs(moment.offset) / 60;
    switch (token.bytes[0]) {
    case 'Y':
        add_number(out, width == 2 ? fields.date.year % 100 : fields.date.year, width);
        break;
    case 'M':
        if (width < SHORT_NAME) {
            add_number(out, fields.date.month, width);
        } else {
            add_name(out, platen_month_names[fields.date.month - 1], width);
        }
        break;
    case 'D':
        if (platen_text_is(token, "Do")) {
            add_ordinal(out, fields.date.day);
        } else {
            add_number(out, fields.date.day, width);
        }
        break;
    case 'd':
        add_name(out, platen_weekday_names[platen_weekday(platen_moment_day(moment))], width);
        break;
    case 'H':
        add_number(out, fields.hour, width);
        break;
    case 'h':
        add_number(out, (fields.hour + 11) % 12 + 1, width);
        break;
    case 'm':
        add_number(out, fields.minute, width);
        break;
    case 's':
        add_number(out, fields.second, width);
        break;
    case 'A':
        platen_buffer_add_string(out, fields.hour < 12 ? "AM" : "PM");
        break;
    case 'a':
        platen_buffer_add_string(out, fields.hour < 12 ? "am" : "pm");
        break;
    default:
        platen_buffer_add_format(out, "%c%02d%s%02d", moment.offset < 0 ? '-' : '+',
                                 offset_minutes / 60, width == 1 ? ":" : "", offset_minutes % 60);
    }
}

/* The length of the token that starts `format`, or 0. */
static size_t token_length(platen_text format)
{
    static const char *const tokens[] = {"YYYY", "YY",   "MMMM", "MMM", "MM", "M",  "DD", "Do",
                                         "D",    "dddd", "ddd",  "HH",  "H",  "hh", "h",  "mm",
                                         "m",    "ss",   "s",    "A",   "a",  "ZZ", "Z"};
    for (size_t i = 0; i < PLATEN_COUNT(tokens); i++) {
        if (platen_text_starts_with(format, platen_text_of(tokens[i]))) {
            return strlen(tokens[i]);
        }
    }
    return 0;
}

/* The length of the letters that start `format`, and whether they are tokens alone. The T of
 * ISO 8601 may stand among them. Any other word, such as "at", is text. */
static size_t word_length(platen_text format, bool *is_tokens)
{
    size_t length = 0;
    *is_tokens = true;
    while (length < format.length && platen_is_letter(format.bytes[length])) {
        size_t token = token_length(platen_text_from(format, length));
        *is_tokens = *is_tokens && (token > 0 || format.bytes[length] == 'T');
        length += token > 0 ? token : 1;
    }
    return length;
}

static void add_formatted(platen_buffer *out, platen_moment moment, platen_text format)
{
    for (size_t tokens_left = 0; format.length > 0;) {
        size_t length = 1;
        if (tokens_left > 0) {
            size_t token = token_length(format);
            if (token > 0) {
                add_token(out, moment, platen_text_slice(format, 0, token));
            } else {
                platen_buffer_add_byte(out, format.bytes[0]);
            }
            length = token > 0 ? token : 1;
            tokens_left -= length;
        } else if (format.bytes[0] == '[') {
            size_t end = platen_text_find(format, PLATEN_TEXT("]"), 0);
            length = end == PLATEN_NOT_FOUND ? format.length : end + 1;
            platen_buffer_add(out, platen_text_slice(format, 1, length - (end < length)));
        } else {
            bool is_tokens;
            size_t word = word_length(format, &is_tokens);
            tokens_left = is_tokens ? word : 0;
            length = word == 0 ? 1 : word - tokens_left;
            platen_buffer_add(out, platen_text_slice(format, 0, length));
        }
        format = platen_text_from(format, length);
    }
}

bool platen_hbs_format_date(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    if (platen_js_is_nullish(input)) {
        return true;
    }
    platen_text format = {0};
    platen_value offset = platen_argument(call, 1);
    bool has_offset = platen_js_is_truthy(offset);
    const platen_zone *zone = has_offset ? platen_zone_option(call, 1) : platen_render_zone(call);
    platen_moment moment;
    if (!zone || !platen_text_argument(call, 0, &format) ||
        !platen_moment_read(call, input, zone, &moment)) {
        return false;
    }
    if (moment.is_unset) {
        *out = platen_unset_time();
        return true;
    }
    platen_buffer text = platen_buffer_in(call->runtime->arena);
    add_formatted(&text, moment, format);
    return platen_finish_string(call->runtime, &text, 0, out);
}
