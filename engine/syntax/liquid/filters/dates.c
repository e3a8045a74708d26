/* Liquid's `date` filter. What is no date passes through it unchanged.
 *
 * As in Ruby, a time that is written with an offset keeps its own clock. It is converted only
 * when a zone has been asked for: in the second argument, or by a request that is not in UTC. */
#include "locale/builtins.h"
#include "locale/time/written.h"
#include "syntax/liquid/filters/filters.h"
#include "syntax/liquid/filters/loose_dates.h"
#include "syntax/liquid/filters/strftime.h"

/* What a directive costs, for each byte of the format. Reading a loose date costs as much. */
enum { WORK_PER_BYTE = 64 };

/* Shopify's `date: format: 'basic'`. */
static bool read_named_format(platen_call *call, platen_value name, platen_value *out)
{
    static const char *const formats[][2] = {
        {"abbreviated_date", "%b %-d, %Y"},
        {"basic", "%m/%d/%Y"},
        {"date", "%B %-d, %Y"},
        {"date_at_time", "%B %-d, %Y at %-l:%M %P"},
        {"default", "%a, %b %-d, %Y, %-l:%M %P %z"},
        {"long", "%B %d, %Y %H:%M"},
        {"month_day_year", "%B %-d, %Y"},
        {"on_date", "on %b %-d, %Y"},
        {"short", "%d %b %H:%M"},
    };
    for (size_t i = 0; name.type == PLATEN_STRING && i < PLATEN_COUNT(formats); i++) {
        if (platen_text_is(platen_bytes(name), formats[i][0])) {
            *out = platen_string(platen_text_of(formats[i][1]));
            return true;
        }
    }
    return platen_fail(call->runtime,
                       "date: no format has that name; write a pattern such as '%%d %%B %%Y'");
}

static bool read_format(platen_call *call, platen_value *out)
{
    platen_value name = platen_liquid_keyword(call, 0, PLATEN_TEXT("format"));
    return platen_is_missing(name) ? platen_liquid_to_string(call->runtime, call->arguments[0], out)
                                   : read_named_format(call, name, out);
}

static bool means_now(platen_value input)
{
    return input.type == PLATEN_STRING &&
           (platen_text_equal_caseless(platen_bytes(input), PLATEN_TEXT("now")) ||
            platen_text_equal_caseless(platen_bytes(input), PLATEN_TEXT("today")));
}

/* Whether `*input` is meant as a date. Digits that are nothing else become a number. */
static bool is_date(platen_call *call, platen_value *input)
{
    platen_written_time written = {0};
    int64_t seconds;
    bool is_dotnet = input->type == PLATEN_STRING &&
                     platen_text_starts_with(platen_bytes(*input), PLATEN_TEXT("/Date("));
    if (input->type == PLATEN_MAP || is_dotnet) {
        return platen_parse_time_value(call, *input, &written);
    }
    if (platen_is_array(*input)) {
        return platen_parse_time_value(call, *input, &written) && written.fields.date.year >= 1000;
    }
    if (input->type != PLATEN_STRING) {
        return input->type == PLATEN_INTEGER || input->type == PLATEN_REAL;
    }
    platen_text text = platen_bytes(*input);
    if (platen_parse_time_text(text, &written)) {
        return !written.has_date || written.fields.date.year == 0 ||
               !platen_impossible_field(&written.fields);
    }
    bool is_count =
        text.length > 0 && platen_is_digit(text.bytes[0]) && platen_parse_integer(text, &seconds);
    *input = is_count ? platen_integer(seconds) : *input;
    return is_count;
}

/* Writes out text such as "Mar 4". Any other `*input` stays as it is. */
static bool complete_date(platen_runtime *runtime, const platen_zone *zone, platen_value *input)
{
    if (input->type != PLATEN_STRING) {
        return true;
    }
    platen_date today = platen_moment_fields(platen_moment_now(runtime, zone)).date;
    platen_buffer text = platen_buffer_in(runtime->arena);
    return platen_charge(runtime, (size_t)WORK_PER_BYTE * input->length) &&
           (!platen_liquid_complete_date(&text, platen_text_trim(platen_bytes(*input)), today) ||
            platen_finish_string(runtime, &text, 0, input));
}

static bool filter_date(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value format = platen_missing();
    const platen_zone *zone = platen_zone_option(call, 1);
    if (!zone || !read_format(call, &format) ||
        !platen_charge(runtime, (size_t)WORK_PER_BYTE * format.length)) {
        return false;
    }
    *out = input;
    bool converts = platen_has_option(call, 1) || !platen_text_is(runtime->locale->timezone, "UTC");
    platen_moment moment;
    if (format.length == 0) {
        return true;
    }
    if (!means_now(input) && !is_date(call, &input)) {
        if (!complete_date(runtime, zone, &input)) {
            return false;
        }
        if (!is_date(call, &input)) {
            return true;
        }
    }
    if (means_now(input)) {
        moment = platen_moment_now(runtime, zone);
    } else if (!(converts ? platen_moment_read : platen_moment_read_as_written)(call, input, zone,
                                                                                &moment)) {
        return false;
    }
    if (moment.is_unset) {
        *out = platen_unset_time();
        return true;
    }
    char offset[PLATEN_OFFSET_SIZE];
    const char *zone_name = moment.offset == 0 ? "UTC" : platen_print_offset(moment.offset, offset);
    platen_buffer text = platen_buffer_in(runtime->arena);
    platen_liquid_strftime(&text, platen_bytes(format), moment, platen_text_of(zone_name));
    /* All but the format's own text is harmless. */
    return platen_finish_string(runtime, &text, format.flags & (PLATEN_MARKUP | PLATEN_TRUSTED),
                                out);
}

static const platen_builtin rows[] = {
    {.name = "date", .apply = filter_date, .parameters = {"format", "timezone"}, .required = 1},
};

const platen_builtin_table platen_liquid_date_filters = {rows, PLATEN_COUNT(rows)};
