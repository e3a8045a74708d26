/* Joining strings, as `~` and `+` do.
 *
 * Nothing in an arena is freed, so `s = s ~ piece` in a loop would take quadratic memory if
 * each result were a copy. Long results are therefore remembered, with spare room around
 * them, and one that is joined again grows where it lies. The older, shorter string stays
 * valid, since its own bytes never change. A mixed string's spans grow in the same way. */
#include "core/invariant.h"
#include "value/operators.h"
#include "value/print.h"
#include "value/string_builder.h"

enum { WORTH_GROWING = 128, REMEMBERED = 64 };

typedef struct growing_array {
    char *start; /* of the bytes in use */
    char *end;
    size_t room_before;
    size_t room_after;
} growing_array;

/* Most recently used first. An array that drops out is merely copied once more. */
typedef struct platen_growing_arrays {
    growing_array arrays[REMEMBERED];
} growing_arrays;

/* Moves the entry that holds `text`, or else the oldest, to the front. */
static bool bring_forward(growing_arrays *recent, platen_text text)
{
    size_t at = 0;
    bool found = false;
    for (; !found && at < REMEMBERED; at++) {
        const growing_array *array = &recent->arrays[at];
        found = (uintptr_t)text.bytes >= (uintptr_t)array->start &&
                (uintptr_t)text.bytes < (uintptr_t)array->end;
    }
    growing_array entry = recent->arrays[at - 1];
    memmove(&recent->arrays[1], &recent->arrays[0], (at - 1) * sizeof entry);
    recent->arrays[0] = entry;
    return found;
}

static bool can_grow(const growing_array *array, platen_text core, size_t before, size_t after)
{
    return (before == 0 || (core.bytes == array->start && before <= array->room_before)) &&
           (after == 0 || (core.bytes + core.length == array->end && after <= array->room_after));
}

/* Finds `before + core.length + after` bytes with `core` already in its place. */
static char *make_room_around(platen_runtime *runtime, growing_arrays **recent, platen_text core,
                              size_t before, size_t after)
{
    size_t length = before + core.length + after;
    if (length < WORTH_GROWING) {
        char *bytes = platen_allocate(runtime, length);
        return bytes ? (char *)memcpy(bytes + before, core.bytes, core.length) - before : NULL;
    }
    if (!*recent) {
        *recent = platen_arena_zeroed(runtime->arena, sizeof **recent);
        if (!*recent) {
            platen_fail_memory(runtime);
            return NULL;
        }
    }
    bool joined_before = bring_forward(*recent, core);
    growing_array *array = &(*recent)->arrays[0];
    if (joined_before && can_grow(array, core, before, after)) {
        char *place = array->start + (core.bytes - array->start) - before;
        *array = (growing_array){array->start - before, array->end + after,
                                 array->room_before - before, array->room_after - after};
        return place;
    }

    size_t room = joined_before ? length / 16 * 8 : 0; /* half, but aligned for spans */
    size_t room_before = before > 0 || array->room_before > 0 ? room : 0;
    size_t room_after = after > 0 || array->room_after > 0 ? room : 0;
    char *bytes = platen_allocate(runtime, length <= UINT32_MAX ? room_before + length + room_after
                                                                : SIZE_MAX);
    if (!bytes || !platen_charge(runtime, length / 8)) {
        return NULL;
    }
    bytes += room_before;
    *array = (growing_array){bytes, bytes + length, room_before, room_after};
    memcpy(bytes + before, core.bytes, core.length);
    return bytes;
}

static bool join_bytes(platen_runtime *runtime, const platen_value *parts, size_t count,
                       platen_text *out)
{
    size_t length = 0;
    size_t longest = 0;
    size_t before_longest = 0;
    for (size_t i = 0; i < count; i++) {
        if (parts[i].length > parts[longest].length) {
            longest = i;
            before_longest = length;
        }
        length += parts[i].length;
    }
    char *bytes = make_room_around(runtime, &runtime->growing_strings, platen_bytes(parts[longest]),
                                   before_longest, length - before_longest - parts[longest].length);
    for (size_t i = 0, at = 0; bytes && i < count; at += parts[i++].length) {
        if (i != longest) {
            memcpy(bytes + at, parts[i].as.bytes, parts[i].length);
        }
    }
    *out = (platen_text){bytes, length};
    return bytes != NULL;
}

/* Counts the spans of `parts`, and writes them to `out` unless that is NULL. `position` is
 * what to add for the first part. */
static size_t copy_spans(const platen_runtime *runtime, const platen_value *parts, size_t count,
                         uint32_t position, platen_span *out)
{
    size_t total = 0;
    for (size_t i = 0; i < count; position += parts[i++].length) {
        if (platen_is_trusted(parts[i])) {
            continue;
        }
        platen_span_reader reader = platen_read_spans(runtime, parts[i]);
        for (platen_span span; platen_next_span(&reader, &span); total++) {
            if (out) {
                out[total] = (platen_span){span.start + position, span.end + position, span.flags,
                                           span.source};
            }
        }
    }
    return total;
}

/* The uncut part with the most spans keeps them, and the others' are put around them. */
static bool join_spans(platen_runtime *runtime, const platen_value *parts, size_t count,
                       platen_value *joined)
{
    platen_span_list core = {.spans = &(const platen_span){0}};
    size_t first_after = 0;
    uint32_t core_position = 0;
    for (size_t i = 0, position = 0; i < count; position += parts[i++].length) {
        const platen_span_list *list = platen_find_spans(runtime, parts[i]);
        if (list && list->text.length == parts[i].length && list->count > core.count &&
            (platen_is_markup(*joined) || !(parts[i].flags & (PLATEN_MARKUP | PLATEN_ESCAPED)))) {
            core = *list;
            first_after = i + 1;
            core_position = (uint32_t)position;
        }
    }
    size_t parts_before = first_after > 0 ? first_after - 1 : 0;
    size_t before = copy_spans(runtime, parts, parts_before, 0, NULL);
    size_t after = copy_spans(runtime, parts + first_after, count - first_after, 0, NULL);
    size_t size = sizeof(platen_span);
    platen_span *spans = (platen_span *)(void *)make_room_around(
        runtime, &runtime->growing_spans,
        (platen_text){(const char *)core.spans, core.count * size}, before * size, after * size);
    if (!spans) {
        return false;
    }
    uint32_t shift = core.shift + core_position;
    copy_spans(runtime, parts, parts_before, 0 - shift, spans);
    copy_spans(runtime, parts + first_after, count - first_after,
               (uint32_t)core.text.length - core.shift, spans + before + core.count);
    platen_span_list list = {platen_bytes(*joined), spans, (uint32_t)(before + core.count + after),
                             shift};
    return platen_charge(runtime, before + after) &&
           (core.count > 0 ? platen_attach_spans : platen_classify_string)(runtime, list, joined);
}

bool platen_concat(platen_runtime *runtime, platen_value *parts, size_t count, bool escaping,
                   platen_value *out)
{
    PLATEN_ASSERT(count > 0);
    bool markup = false;
    unsigned trust = PLATEN_TRUSTED;
    for (size_t i = 0; i < count; i++) {
        if (parts[i].type != PLATEN_STRING && !platen_to_string(runtime, parts[i], &parts[i])) {
            return false;
        }
        markup = markup || (escaping && platen_is_markup(parts[i]));
        trust &= parts[i].flags;
    }
    for (size_t i = 0; markup && i < count; i++) {
        if (!platen_to_markup(runtime, parts[i], &parts[i])) {
            return false;
        }
    }
    platen_text text;
    if (!join_bytes(runtime, parts, count, &text)) {
        return false;
    }
    platen_value joined = platen_string_with(text, trust | (markup ? PLATEN_MARKUP : 0));
    if (!trust && !platen_tracks_data(runtime)) {
        joined.flags |= PLATEN_OPAQUE;
    } else if (!trust && !join_spans(runtime, parts, count, &joined)) {
        return false;
    }
    *out = joined;
    return true;
}
