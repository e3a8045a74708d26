/* Changing case, replacing, stripping, padding and splitting, for filters and methods alike. */
#include "builtins/strings.h"

#include <stdlib.h>

#include "builtins/support.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/operators.h"
#include "value/print.h"
#include "value/string_builder.h"

bool platen_string_admit(platen_runtime *runtime, platen_value string, platen_value *argument)
{
    return !platen_is_markup(string) || platen_to_markup(runtime, *argument, argument);
}

/* ---- Case ---- */

PLATEN_OUT_OF_LINE bool change_any_case(platen_call *call, platen_value input, platen_value *out)
{
    const platen_casing *casing = call->builtin->data;
    if (!platen_to_string(call->runtime, input, &input)) {
        return false;
    }
    input = casing->loses_markup ? platen_without_markup(input) : input;
    return platen_recase(call->runtime, input, casing->add, out);
}

bool platen_change_case(platen_call *call, platen_value input, platen_value *out)
{
    const platen_casing *casing = call->builtin->data;
    if (input.type != PLATEN_STRING || (input.flags & (PLATEN_MIXED | PLATEN_MARKUP)) ||
        !casing->write) {
        return change_any_case(call, input, out);
    }
    char *bytes = platen_allocate(call->runtime, input.length);
    if (!bytes) {
        return false;
    }
    if (!casing->write(bytes, platen_bytes(input))) {
        platen_arena_resize(call->runtime->arena, bytes, input.length, 0);
        return change_any_case(call, input, out);
    }
    *out = input;
    out->as.bytes = bytes;
    return true;
}

/* ---- Replacing ---- */

/* The flags that data earns by an author's own escaping, such as replace('"', '""'). */
static unsigned escaping_done_by(platen_value old, platen_value replacement)
{
    if (!platen_is_trusted(old) || !platen_is_trusted(replacement) || replacement.length < 2) {
        return 0;
    }
    platen_text special = platen_bytes(old);
    bool is_special = platen_text_is(special, "\r\n") || (special.length == 1 && *special.bytes &&
                                                          strchr("\"'\\,;\n\r\t", *special.bytes));
    return (platen_text_is(special, "\"") ? PLATEN_QUOTES_REPLACED : 0) |
           (is_special && replacement.as.bytes[0] == '\\' ? PLATEN_BACKSLASHED : 0);
}

bool platen_string_replace(platen_runtime *runtime, platen_value string, platen_value old,
                           platen_value replacement, int64_t count, platen_value *out)
{
    if (!platen_string_admit(runtime, string, &old) ||
        !platen_string_admit(runtime, string, &replacement)) {
        return false;
    }
    bool may_escape = runtime->tracking == PLATEN_TRACKS_FOR_RECORDS && count < 0;
    unsigned escaping = may_escape ? escaping_done_by(old, replacement) : 0;
    platen_text text = platen_bytes(string);
    size_t match = platen_text_find(text, platen_bytes(old), 0);
    if ((match == PLATEN_NOT_FOUND || count == 0) && !escaping) {
        *out = string;
        return true;
    }
    platen_string_editor editor = platen_begin_edit(runtime, string);
    editor.added_flags = escaping;
    for (int64_t done = 0; match != PLATEN_NOT_FOUND && done != count && !editor.result.text.failed;
         done++) {
        size_t from = match + old.length;
        platen_edit(&editor, match, from, replacement);
        if (from == text.length) {
            break;
        }
        if (old.length == 0) {
            platen_utf8_next(text, &from);
        }
        match = platen_text_find(text, platen_bytes(old), from);
    }
    return platen_end_edit(&editor, out);
}

/* ---- Stripping ---- */

enum { LONGEST_SCANNED_SET = 64 };

typedef struct character_set {
    platen_text characters;
    uint32_t *sorted; /* only for a long set */
    size_t count;
} character_set;

static int compare_code_points(const void *a, const void *b)
{
    return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

static bool make_set(platen_runtime *runtime, platen_text characters, character_set *out)
{
    *out = (character_set){.characters = characters};
    if (characters.length <= LONGEST_SCANNED_SET) {
        return true;
    }
    out->sorted =
        platen_allocate_array(runtime, platen_utf8_count(characters), sizeof *out->sorted);
    if (!out->sorted) {
        return false;
    }
    for (size_t at = 0; at < characters.length;) {
        out->sorted[out->count++] = platen_utf8_next(characters, &at);
    }
    qsort(out->sorted, out->count, sizeof *out->sorted, compare_code_points);
    return true;
}

/* No set stands for white space. */
static inline bool is_in_set(const character_set *set, uint32_t c)
{
    if (!set) {
        return platen_unicode_is_space(c);
    }
    if (set->sorted) {
        return bsearch(&c, set->sorted, set->count, sizeof c, compare_code_points) != NULL;
    }
    for (size_t at = 0; at < set->characters.length;) {
        if (platen_utf8_next(set->characters, &at) == c) {
            return true;
        }
    }
    return false;
}

static inline platen_text strip(platen_text text, const character_set *set, platen_sides sides)
{
    size_t start = 0;
    size_t end = text.length;
    if (sides & PLATEN_LEFT) {
        for (size_t at = start; at < end && is_in_set(set, platen_utf8_next(text, &at));) {
            start = at;
        }
    }
    if (sides & PLATEN_RIGHT) {
        for (size_t at = end; at > start && is_in_set(set, platen_utf8_previous(text, &at));) {
            end = at;
        }
    }
    return platen_text_slice(text, start, end);
}

platen_text platen_strip_space(platen_text text, platen_sides sides)
{
    return strip(text, NULL, sides);
}

bool platen_string_strip(platen_runtime *runtime, platen_value string, platen_value characters,
                         platen_sides sides, platen_value *out)
{
    if (platen_is_missing(characters) || characters.type == PLATEN_NONE) {
        *out = platen_string_like(string, platen_strip_space(platen_bytes(string), sides));
        return true;
    }
    if (characters.type != PLATEN_STRING) {
        return platen_fail_type(runtime, "stripping", "a string of characters", characters);
    }
    character_set set;
    if (!platen_string_admit(runtime, string, &characters) ||
        !make_set(runtime, platen_bytes(characters), &set)) {
        return false;
    }
    *out = platen_string_like(string, strip(platen_bytes(string), &set, sides));
    return true;
}

/* ---- Padding ---- */

bool platen_edit_repeated(platen_string_editor *editor, size_t start, size_t end, platen_value fill,
                          int64_t times)
{
    if (times <= 0 && start == end) {
        return true;
    }
    if (!platen_binary(editor->result.runtime, PLATEN_MULTIPLY, fill, platen_integer(times),
                       &fill)) {
        return false;
    }
    platen_edit(editor, start, end, fill);
    return true;
}

bool platen_string_pad(platen_runtime *runtime, platen_value string, int64_t width,
                       platen_value fill, platen_sides sides, platen_value *out)
{
    if (platen_is_missing(fill)) {
        fill = platen_string_with(PLATEN_TEXT(" "), PLATEN_MARKUP | PLATEN_TRUSTED);
    }
    if (fill.type != PLATEN_STRING) {
        return platen_fail_type(runtime, "padding", "a character to fill with", fill);
    }
    if (!platen_string_admit(runtime, string, &fill)) {
        return false;
    }
    if (platen_utf8_count(platen_bytes(fill)) != 1) {
        return platen_fail(runtime,
                           "padding expects exactly one character to fill with, got '%.*s'",
                           PLATEN_SHOW(platen_bytes(fill)));
    }
    int64_t length = (int64_t)platen_utf8_count(platen_bytes(string));
    if (width <= length) {
        *out = string;
        return true;
    }
    size_t margin = (size_t)(width - length);
    size_t left = sides == PLATEN_LEFT ? margin : 0;
    if (sides == PLATEN_BOTH_SIDES) {
        /* Python gives an odd margin's extra character to the left if the width is odd. */
        left = margin / 2 + (margin & (size_t)width & 1);
    }
    platen_string_editor editor = platen_begin_edit(runtime, string);
    return platen_edit_repeated(&editor, 0, 0, fill, (int64_t)left) &&
           platen_edit_repeated(&editor, string.length, string.length, fill,
                                (int64_t)(margin - left)) &&
           platen_end_edit(&editor, out);
}

/* ---- Lines and words ---- */

/* Moves `*at` past the next character that `is_end` accepts, and returns the text before it. */
static inline platen_text read_until(platen_text text, size_t *at, bool (*is_end)(uint32_t c))
{
    size_t start = *at;
    size_t end = start;
    while (*at < text.length && !is_end(platen_utf8_next(text, at))) {
        end = *at;
    }
    return platen_text_slice(text, start, end);
}

bool platen_next_line(platen_text text, size_t *at, platen_text *line)
{
    if (*at >= text.length) {
        return false;
    }
    *line = read_until(text, at, platen_unicode_is_line_break);
    if (*at < text.length && text.bytes[*at - 1] == '\r' && text.bytes[*at] == '\n') {
        ++*at;
    }
    return true;
}

bool platen_next_word(platen_text text, size_t *at, platen_text *word)
{
    while (*at < text.length) {
        *word = read_until(text, at, platen_unicode_is_space);
        if (word->length > 0) {
            return true;
        }
    }
    return false;
}
