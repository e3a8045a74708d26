/* Slices of strings, lists and ranges. */
#include "core/utf8.h"
#include "value/access.h"
#include "value/list.h"
#include "value/string_builder.h"

/* `count` positions from `first`, `step` apart; `stop` is where they end. */
typedef struct selection {
    int64_t first;
    int64_t stop;
    int64_t step;
    int64_t count;
} selection;

/* Leaves `*out` alone for none. */
static bool read_bound(platen_runtime *runtime, platen_value bound, int64_t *out)
{
    if (platen_is_whole(bound)) {
        *out = bound.as.integer < -INT64_MAX ? -INT64_MAX : bound.as.integer;
    } else if (bound.type == PLATEN_BIG_INTEGER) {
        *out = bound.as.bytes[0] == '-' ? -INT64_MAX : INT64_MAX;
    } else if (bound.type != PLATEN_NONE) {
        return platen_fail_type(runtime, "a slice", "integers or none", bound);
    }
    return true;
}

static int64_t clamp_bound(int64_t bound, int64_t length, bool backwards)
{
    int64_t position = bound < 0 ? bound + length : bound;
    int64_t lowest = backwards ? -1 : 0;
    return position < lowest ? lowest : position > length + lowest ? length + lowest : position;
}

static bool select_positions(platen_runtime *runtime, int64_t length, platen_value start,
                             platen_value stop, platen_value step, selection *out)
{
    out->step = 1;
    if (!read_bound(runtime, step, &out->step)) {
        return false;
    }
    if (out->step == 0) {
        return platen_fail(runtime, "a slice's step cannot be zero");
    }
    bool backwards = out->step < 0;
    out->first = backwards ? INT64_MAX : 0;
    out->stop = backwards ? INT64_MIN : INT64_MAX;
    if (!read_bound(runtime, start, &out->first) || !read_bound(runtime, stop, &out->stop)) {
        return false;
    }
    out->first = clamp_bound(out->first, length, backwards);
    out->stop = clamp_bound(out->stop, length, backwards);
    int64_t span = backwards ? out->first - out->stop : out->stop - out->first;
    out->count = span > 0 ? (span - 1) / (backwards ? -out->step : out->step) + 1 : 0;
    return true;
}

static bool slice_string(platen_runtime *runtime, platen_value string, selection picked,
                         platen_value *out)
{
    platen_text text = platen_bytes(string);
    size_t at = picked.count > 0 ? platen_utf8_offset(text, (size_t)picked.first) : 0;
    if (picked.step == 1) {
        text = platen_text_from(text, at);
        text.length = platen_utf8_offset(text, (size_t)picked.count);
        *out = platen_string_like(string, text);
        return true;
    }
    platen_string_builder result = platen_begin_string(runtime, platen_is_markup(string));
    for (int64_t left = picked.count; left > 0; left--) {
        size_t end = at;
        platen_utf8_next(text, &end);
        platen_value character = platen_string_like(string, platen_text_slice(text, at, end));
        character.flags &= (uint8_t)~PLATEN_ESCAPED_BY_AUTHOR;
        platen_append(&result, character);
        for (int64_t moved = 0; left > 1 && moved < picked.step; moved++) {
            platen_utf8_next(text, &at);
        }
        for (int64_t moved = 0; left > 1 && moved > picked.step; moved--) {
            platen_utf8_previous(text, &at);
        }
    }
    return platen_end_string(&result, out);
}

static bool slice_array(platen_runtime *runtime, platen_value array, selection picked,
                        platen_value *out)
{
    platen_list *list = platen_list_new(runtime, (size_t)picked.count);
    if (!list) {
        return false;
    }
    for (; list->count < picked.count; list->count++) {
        list->items[list->count] = array.as.list->items[picked.first + list->count * picked.step];
    }
    *out = (platen_value){.type = array.type, .as.list = list};
    return platen_charge(runtime, list->count);
}

static bool slice_range(platen_runtime *runtime, const platen_range *range, selection picked,
                        platen_value *out)
{
    int64_t start;
    int64_t stop;
    int64_t step;
    if (__builtin_mul_overflow(range->step, picked.step, &step) ||
        __builtin_mul_overflow(range->step, picked.first, &start) ||
        __builtin_add_overflow(start, range->start, &start) ||
        __builtin_mul_overflow(range->step, picked.stop, &stop) ||
        __builtin_add_overflow(stop, range->start, &stop)) {
        return platen_fail(runtime, "this slice of a range does not fit in 64-bit integers");
    }
    return platen_range_new(runtime, start, stop, step, out);
}

bool platen_get_slice(platen_runtime *runtime, platen_value subject, platen_value start,
                      platen_value stop, platen_value step, platen_value *out)
{
    if (subject.type == PLATEN_UNDEFINED) {
        return platen_reach_through_undefined(runtime, subject, out);
    }
    if (subject.type != PLATEN_STRING && subject.type != PLATEN_RANGE &&
        !platen_is_array(subject)) {
        return platen_fail_type(runtime, "a slice", "a string or list", subject);
    }
    int64_t length;
    selection picked = {0};
    if (!platen_length(runtime, subject, &length) ||
        !select_positions(runtime, length, start, stop, step, &picked)) {
        return false;
    }
    if (subject.type == PLATEN_STRING) {
        return slice_string(runtime, subject, picked, out);
    }
    return subject.type == PLATEN_RANGE ? slice_range(runtime, subject.as.range, picked, out)
                                        : slice_array(runtime, subject, picked, out);
}
