/* Checks a written time and places it on a zone's clocks. */
#include "locale/time/moment.h"

#include <stdlib.h>
#include <time.h>

#include "locale/builtins.h"
#include "locale/time/written.h"

/* What looking up a zone counts against the time limit, since it may read a file. */
enum { ZONE_LOOKUP_WORK = 1000 };

static const char unset_reason[] = "the date is missing (its value stands for an unset time)";

/* ---- Zones ---- */

static const platen_zone *find_zone(platen_runtime *runtime, platen_text name)
{
    if (!platen_charge(runtime, ZONE_LOOKUP_WORK)) {
        return NULL;
    }
    const platen_zone *zone = platen_zone_find(runtime->locale->cache, name, runtime->error);
    if (!zone && runtime->error->status == PLATEN_ERROR_ARGUMENT) {
        runtime->error->status = PLATEN_ERROR_RENDER; /* the template named it, not the request */
    }
    return zone;
}

const platen_zone *platen_render_zone(platen_call *call)
{
    return platen_require_locale(call) ? find_zone(call->runtime, call->runtime->locale->timezone)
                                       : NULL;
}

const platen_zone *platen_zone_option(platen_call *call, size_t index)
{
    platen_text name = {0};
    if (!platen_require_locale(call) || !platen_text_option(call, index, &name)) {
        return NULL;
    }
    return find_zone(call->runtime, name.bytes ? name : call->runtime->locale->timezone);
}

/* The offset that a written name, "CET" or "Europe/Berlin", has at `local_seconds`. */
static bool offset_of_name(platen_call *call, const platen_written_time *written,
                           int64_t local_seconds, const platen_zone *shown_in, int32_t *out)
{
    int32_t offsets[PLATEN_MAX_ABBREVIATION_MEANINGS];
    size_t count = platen_abbreviation_offsets(written->zone_name, offsets);
    if (count == 0) {
        const platen_zone *zone = find_zone(call->runtime, written->zone_name);
        *out = zone ? platen_zone_offset_of_local(zone, local_seconds) : 0;
        return zone != NULL;
    }
    *out = offsets[0];
    if (count == 1 || (written->is_mail_date && platen_text_is(written->zone_name, "CST"))) {
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        *out = offsets[i];
        if (platen_zone_offset(shown_in, local_seconds - offsets[i]) == offsets[i]) {
            return true;
        }
    }
    return platen_fail(
        call->runtime,
        "%s: several zones are called '%.*s'; send an offset, or set the timezone to "
        "the one that is meant",
        call->builtin->name, PLATEN_SHOW(written->zone_name));
}

/* ---- Reading ---- */

platen_value platen_unset_time(void)
{
    return platen_undefined_because(unset_reason);
}

/* MySQL's zeros, or the first instant of the year 1, which Go may have moved into a local zone. */
static bool is_zero_time(const platen_written_time *written)
{
    platen_date date = written->fields.date;
    if (!written->has_date || date.year > 1) {
        return false;
    }
    if (date.month < 1 || date.month > 12) {
        return date.year == 0 && date.month == 0 && date.day == 0;
    }
    int64_t elapsed = platen_seconds_from_fields(&written->fields) - PLATEN_START_OF_YEAR_1;
    return written->has_time ? elapsed == 0 || llabs(elapsed - written->offset) < 60
                             : elapsed == 0 && !written->has_offset;
}

static bool check_fields(platen_call *call, platen_value input, const platen_written_time *written)
{
    platen_text text = input.type == PLATEN_STRING ? platen_bytes(input) : PLATEN_TEXT("the date");
    const char *field = platen_impossible_field(&written->fields);
    if (field) {
        return platen_fail(call->runtime, "%s: the %s in '%.*s' is out of range",
                           call->builtin->name, field, PLATEN_SHOW(text));
    }
    platen_date date = written->fields.date;
    return !written->may_swap ||
           platen_fail(
               call->runtime,
               "%s: '%.*s' could be %d %s or %d %s; send ISO 8601, such as '%04d-%02d-%02d'",
               call->builtin->name, PLATEN_SHOW(text), date.day, platen_month_names[date.month - 1],
               date.month, platen_month_names[date.day - 1], date.year, date.month, date.day);
}

static bool read_moment(platen_call *call, platen_value input, const platen_zone *zone,
                        bool keeps_clock, platen_moment *out)
{
    platen_written_time written = {.is_unset = input.type == PLATEN_UNDEFINED &&
                                               input.as.bytes == unset_reason};
    if (!written.is_unset && !platen_parse_time_value(call, input, &written)) {
        return false;
    }
    if (written.is_unset || is_zero_time(&written)) {
        *out = (platen_moment){.is_unset = true};
        return true;
    }
    if (!written.has_date) {
        written.fields.date = platen_moment_fields(platen_moment_now(call->runtime, zone)).date;
    }
    if (!check_fields(call, input, &written)) {
        return false;
    }
    if (keeps_clock && written.fields.hour == 24) {
        return platen_fail(call->runtime, "%s: the hour 24 is out of range", call->builtin->name);
    }
    *out = (platen_moment){.local_seconds = platen_seconds_from_fields(&written.fields),
                           .nanoseconds = written.nanoseconds,
                           .offset = written.offset,
                           .has_date = written.has_date,
                           .has_time = written.has_time,
                           .is_floating = !written.has_time ||
                                          (!written.has_offset && !written.zone_name.bytes)};
    if (out->is_floating) {
        out->offset = platen_zone_offset_of_local(zone, out->local_seconds);
        return true;
    }
    if (!written.has_offset &&
        !offset_of_name(call, &written, out->local_seconds, zone, &out->offset)) {
        return false;
    }
    if (!keeps_clock || written.is_epoch) {
        platen_moment converted = platen_moment_at(zone, platen_moment_epoch(*out));
        out->local_seconds = converted.local_seconds;
        out->offset = converted.offset;
    }
    return true;
}

bool platen_moment_read(platen_call *call, platen_value input, const platen_zone *zone,
                        platen_moment *out)
{
    return read_moment(call, input, zone, false, out);
}

bool platen_moment_read_as_written(platen_call *call, platen_value input, const platen_zone *zone,
                                   platen_moment *out)
{
    return read_moment(call, input, zone, true, out);
}

platen_moment platen_moment_at(const platen_zone *zone, int64_t epoch_seconds)
{
    int32_t offset = platen_zone_offset(zone, epoch_seconds);
    return (platen_moment){.local_seconds = epoch_seconds + offset,
                           .offset = offset,
                           .has_date = true,
                           .has_time = true};
}

/* ---- The present ---- */

platen_moment platen_moment_now(platen_runtime *runtime, const platen_zone *zone)
{
    platen_locale *locale = runtime->locale;
    if (!locale->knows_now) {
        /* time() reads a coarser clock, which can lag behind the caller's. */
        struct timespec clock;
        clock_gettime(CLOCK_REALTIME, &clock);
        locale->now = clock.tv_sec;
        locale->knows_now = true;
    }
    return platen_moment_at(zone, locale->now);
}

bool platen_locale_fix_now(platen_runtime *runtime, platen_text instant)
{
    static const platen_builtin member = {.name = "now"};
    platen_call call = {.runtime = runtime, .builtin = &member};
    const platen_zone *zone = platen_render_zone(&call);
    platen_moment moment;
    if (zone && platen_moment_read(&call, platen_string(instant), zone, &moment)) {
        runtime->locale->now = platen_moment_epoch(moment);
        runtime->locale->knows_now = true;
        if (moment.has_date) {
            return true;
        }
        platen_fail(runtime, "now: '%.*s' names no day", PLATEN_SHOW(instant));
    }
    if (runtime->error->status == PLATEN_ERROR_RENDER) {
        runtime->error->status = PLATEN_ERROR_ARGUMENT;
    }
    return false;
}

/* ---- Writing ---- */

static void add_fraction(platen_buffer *out, int32_t nanoseconds)
{
    int digits = 9;
    for (; digits > 0 && nanoseconds % 1000 == 0; digits -= 3) {
        nanoseconds /= 1000;
    }
    if (digits > 0) {
        platen_buffer_add_format(out, ".%0*d", digits, nanoseconds);
    }
}

void platen_moment_add_iso(platen_buffer *out, platen_moment moment)
{
    platen_clock_fields fields = platen_moment_fields(moment);
    if (moment.has_date) {
        platen_buffer_add_format(out, "%04d-%02d-%02d%s", fields.date.year, fields.date.month,
                                 fields.date.day, moment.has_time ? "T" : "");
    }
    if (moment.has_time) {
        platen_buffer_add_format(out, "%02d:%02d:%02d", fields.hour, fields.minute, fields.second);
        add_fraction(out, moment.nanoseconds);
    }
    if (!moment.is_floating) {
        char offset[PLATEN_OFFSET_SIZE];
        platen_buffer_add_string(out, platen_print_offset(moment.offset, offset));
    }
}
