/* Liquid's filters for strings. Any other input is printed first. */
#include "core/unicode.h"
#include "syntax/liquid/filters/filters.h"
#include "value/print.h"

static bool as_string(platen_call *call, platen_value *value)
{
    return (value->type == PLATEN_STRING && !platen_is_markup(*value)) ||
           platen_liquid_to_string(call->runtime, *value, value);
}

static bool join_part(platen_liquid_joiner *joiner, platen_value string, size_t start, size_t end)
{
    return platen_liquid_join_value(joiner, platen_liquid_substring(string, start, end));
}

/* Prints `*input`, and escapes it if markup is to be put into it. */
static bool prepare_for(platen_call *call, platen_value insertion, platen_value *input)
{
    return as_string(call, input) &&
           (!platen_is_markup(insertion) || platen_to_markup(call->runtime, *input, input));
}

/* ---- Joining, case and white space ---- */

static bool concatenate(platen_call *call, platen_value first, platen_value second,
                        platen_value *out)
{
    platen_value parts[] = {first, second};
    return as_string(call, &parts[0]) && as_string(call, &parts[1]) &&
           platen_concat(call->runtime, parts, PLATEN_COUNT(parts), true, out);
}

static bool filter_append(platen_call *call, platen_value input, platen_value *out)
{
    return concatenate(call, input, call->arguments[0], out);
}

static bool filter_prepend(platen_call *call, platen_value input, platen_value *out)
{
    return concatenate(call, call->arguments[0], input, out);
}

static bool filter_case(platen_call *call, platen_value input, platen_value *out)
{
    return as_string(call, &input) && platen_change_case(call, input, out);
}

static bool filter_strip(platen_call *call, platen_value input, platen_value *out)
{
    if (!as_string(call, &input)) {
        return false;
    }
    platen_text kept =
        platen_liquid_trim(platen_bytes(input), *(const platen_sides *)call->builtin->data);
    size_t start = (size_t)(kept.bytes - input.as.bytes);
    *out = platen_liquid_substring(input, start, start + kept.length);
    return true;
}

/* Moves `word` on to the next one. False if none is left. */
static bool next_word(platen_value string, platen_liquid_match *word)
{
    size_t at = word->end;
    while (at < string.length && platen_liquid_is_space(string.as.bytes[at])) {
        at++;
    }
    word->start = at;
    while (at < string.length && !platen_liquid_is_space(string.as.bytes[at])) {
        at++;
    }
    word->end = at;
    return word->end > word->start;
}

/* Adds up to `most` words with one space between them. */
static bool join_words(platen_liquid_joiner *joiner, platen_value string, int64_t most)
{
    platen_liquid_match word = {0};
    bool ok = true;
    for (int64_t count = 0; ok && count < most && next_word(string, &word); count++) {
        ok = (count == 0 || platen_liquid_join_value(joiner, PLATEN_OWN_STRING(" "))) &&
             join_part(joiner, string, word.start, word.end);
    }
    return ok;
}

static bool filter_squish(platen_call *call, platen_value input, platen_value *out)
{
    platen_liquid_joiner joiner = {.runtime = call->runtime};
    return as_string(call, &input) && join_words(&joiner, input, INT64_MAX) &&
           platen_liquid_finish_join(&joiner, out);
}

static bool replace_line_breaks(platen_call *call, platen_value input, platen_value replacement,
                                platen_value *out)
{
    if (!prepare_for(call, replacement, &input)) {
        return false;
    }
    platen_string_editor editor = platen_begin_edit(call->runtime, input);
    for (size_t at = 0; at < input.length; at++) {
        if (input.as.bytes[at] == '\n') {
            platen_edit(&editor, at - (at > 0 && input.as.bytes[at - 1] == '\r'), at + 1,
                        replacement);
        }
    }
    return platen_end_edit(&editor, out);
}

static bool filter_strip_newlines(platen_call *call, platen_value input, platen_value *out)
{
    return replace_line_breaks(call, input, PLATEN_OWN_STRING(""), out);
}

static bool filter_newline_to_br(platen_call *call, platen_value input, platen_value *out)
{
    platen_value line_break = PLATEN_OWN_STRING("<br />\n");
    line_break.flags |= call->runtime->autoescape ? PLATEN_MARKUP : 0;
    return replace_line_breaks(call, input, line_break, out);
}

/* ---- Replacing ---- */

typedef enum occurrence { EVERY, FIRST, LAST } occurrence;

static bool has_tag_or_entity(platen_text text)
{
    for (size_t at = 0; at + 1 < text.length; at++) {
        char next = text.bytes[at + 1];
        if ((text.bytes[at] == '<' && (platen_is_letter(next) || next == '/' || next == '!')) ||
            platen_liquid_entity_length(platen_text_from(text, at)) > 0) {
            return true;
        }
    }
    return false;
}

/* Data decides where a replacement lands. So a literal that is a mere quote or angle bracket is
 * escaped here, or `replace: "'", '"'` would let data end an attribute. */
static bool read_replacement(platen_call *call, platen_value *out)
{
    *out = platen_argument(call, 1);
    if (!as_string(call, out)) {
        return false;
    }
    if (platen_is_trusted(*out) && !has_tag_or_entity(platen_bytes(*out))) {
        *out = platen_without_markup(*out);
    }
    return true;
}

/* The part of the input that Ruby puts for a backslash and `c`. False if it keeps them. */
static bool find_referenced(char c, platen_liquid_match match, size_t length,
                            platen_liquid_match *out)
{
    *out = c == '0' || c == '&' ? match
           : c == '`'           ? (platen_liquid_match){0, match.start}
           : c == '\''          ? (platen_liquid_match){match.end, length}
                                : (platen_liquid_match){0, 0};
    return platen_is_digit(c) || c == '&' || c == '`' || c == '\'' || c == '+' || c == '\\';
}

static bool expand_references(platen_runtime *runtime, platen_value input,
                              platen_liquid_match match, platen_value *replacement)
{
    platen_value pattern = *replacement;
    if (!memchr(pattern.as.bytes, '\\', pattern.length)) {
        return true;
    }
    platen_liquid_joiner joiner = {.runtime = runtime};
    size_t done = 0;
    bool ok = true;
    for (size_t at = 0; ok && at + 1 < pattern.length; at++) {
        char next = pattern.as.bytes[at + 1];
        platen_liquid_match part;
        if (pattern.as.bytes[at] == '\\' && find_referenced(next, match, input.length, &part)) {
            ok = join_part(&joiner, pattern, done, at + (next == '\\')) &&
                 join_part(&joiner, input, part.start, part.end);
            done = ++at + 1;
        }
    }
    return ok && join_part(&joiner, pattern, done, pattern.length) &&
           platen_liquid_finish_join(&joiner, replacement);
}

/* The first match that starts after `position`. */
static bool find_after(platen_runtime *runtime, platen_value input, platen_text needle,
                       size_t position, platen_liquid_match *out)
{
    out->start = PLATEN_NOT_FOUND;
    return position == input.length ||
           (platen_charge(runtime, needle.length) &&
            platen_liquid_find(runtime, input, needle, platen_liquid_character_end(input, position),
                               out));
}

static bool move_to_last(platen_runtime *runtime, platen_value input, platen_text needle,
                         platen_liquid_match *match)
{
    for (platen_liquid_match later = *match; later.start != PLATEN_NOT_FOUND;) {
        *match = later;
        if (!find_after(runtime, input, needle, match->start, &later)) {
            return false;
        }
    }
    return true;
}

static bool filter_replace(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    occurrence which = *(const occurrence *)call->builtin->data;
    platen_value replacement;
    platen_text needle;
    platen_liquid_match match;
    if (!read_replacement(call, &replacement) || !prepare_for(call, replacement, &input) ||
        !platen_liquid_plain_text(runtime, call->arguments[0], &needle) ||
        !platen_liquid_find(runtime, input, needle, 0, &match) ||
        (which == LAST && !move_to_last(runtime, input, needle, &match))) {
        return false;
    }
    platen_string_editor editor = platen_begin_edit(runtime, input);
    while (match.start != PLATEN_NOT_FOUND && !editor.result.text.failed) {
        platen_value inserted = replacement;
        if (!platen_charge(runtime, inserted.length) ||
            (which != LAST && !expand_references(runtime, input, match, &inserted))) {
            return false;
        }
        platen_edit(&editor, match.start, match.end, inserted);
        match.start = PLATEN_NOT_FOUND;
        if (which == EVERY && !(needle.length > 0 ? platen_liquid_find : find_after)(
                                  runtime, input, needle, match.end, &match)) {
            return false;
        }
    }
    return platen_end_edit(&editor, out);
}

/* ---- Cutting ---- */

static bool add_piece(platen_runtime *runtime, platen_list *pieces, platen_value string,
                      size_t start, size_t end)
{
    return platen_list_append(runtime, pieces, platen_liquid_substring(string, start, end));
}

static bool split_at(platen_runtime *runtime, platen_value string, platen_text separator,
                     platen_list *pieces)
{
    for (size_t done = 0; done < string.length;) {
        platen_liquid_match match;
        match.start = match.end = platen_liquid_character_end(string, done);
        if (separator.length > 0 && !platen_liquid_find(runtime, string, separator, done, &match)) {
            return false;
        }
        if (match.start == PLATEN_NOT_FOUND) {
            match.start = match.end = string.length;
        }
        if (!add_piece(runtime, pieces, string, done, match.start)) {
            return false;
        }
        done = match.end;
    }
    while (pieces->count > 0 && pieces->items[pieces->count - 1].length == 0) {
        pieces->count--;
    }
    return true;
}

/* One space stands for any run of white space. Empty pieces at the end are dropped. */
static bool filter_split(platen_call *call, platen_value input, platen_value *out)
{
    platen_text separator;
    platen_list *pieces = platen_list_new(call->runtime, 0);
    *out = platen_list_value(pieces);
    if (!pieces || !as_string(call, &input) ||
        !platen_liquid_plain_text(call->runtime, call->arguments[0], &separator)) {
        return false;
    }
    if (!platen_text_is(separator, " ")) {
        return split_at(call->runtime, input, separator, pieces);
    }
    for (platen_liquid_match word = {0}; next_word(input, &word);) {
        if (!add_piece(call->runtime, pieces, input, word.start, word.end)) {
            return false;
        }
    }
    return true;
}

/* Leaves `*out` alone, as the default, if the argument was not passed. */
static bool read_count(platen_call *call, size_t index, int64_t *out)
{
    return index >= call->count || platen_liquid_to_integer(call->runtime, call->builtin->name,
                                                            call->arguments[index], out);
}

static bool filter_slice(platen_call *call, platen_value input, platen_value *out)
{
    bool is_list = platen_liquid_is_list(input);
    int64_t start = 0;
    int64_t length = 1;
    if (!read_count(call, 0, &start) ||
        (platen_liquid_is_true(platen_argument(call, 1)) && !read_count(call, 1, &length)) ||
        (!is_list && !as_string(call, &input))) {
        return false;
    }
    int64_t size = is_list ? input.as.list->count : (int64_t)platen_liquid_character_count(input);
    start += start < 0 ? size : 0;
    if (start < 0 || start >= size || length < 0) {
        start = length = 0;
    }
    size_t first = (size_t)start;
    size_t count = (size_t)(length < size - start ? length : size - start);
    if (is_list) {
        const platen_value *items = count > 0 ? &input.as.list->items[first] : NULL;
        *out = platen_list_value(platen_list_of(call->runtime, items, count));
        return out->as.list != NULL;
    }
    *out = platen_liquid_substring(input, platen_liquid_character_offset(input, first),
                                   platen_liquid_character_offset(input, first + count));
    return true;
}

static bool filter_truncate(platen_call *call, platen_value input, platen_value *out)
{
    platen_value ellipsis = platen_argument_or(call, 1, PLATEN_OWN_STRING("..."));
    int64_t most = 50;
    *out = input;
    if (platen_liquid_is_nil(input)) {
        return true;
    }
    if (!as_string(call, out) || !as_string(call, &ellipsis) || !read_count(call, 0, &most)) {
        return false;
    }
    if ((int64_t)platen_liquid_character_count(*out) <= most) {
        return true;
    }
    int64_t reserved = (int64_t)platen_liquid_character_count(ellipsis);
    size_t end =
        platen_liquid_character_offset(*out, (size_t)(most > reserved ? most - reserved : 0));
    return concatenate(call, platen_liquid_substring(*out, 0, end), ellipsis, out);
}

/* White space after the last word that is kept counts as more text. */
static bool filter_truncatewords(platen_call *call, platen_value input, platen_value *out)
{
    int64_t most = 15;
    *out = input;
    if (platen_liquid_is_nil(input)) {
        return true;
    }
    if (!as_string(call, out) || !read_count(call, 0, &most)) {
        return false;
    }
    most = most > 0 ? most : 1;
    platen_liquid_match word = {0};
    for (int64_t count = 0; count < most && next_word(*out, &word);) {
        count++;
    }
    platen_liquid_joiner joiner = {.runtime = call->runtime};
    return word.end == out->length ||
           (join_words(&joiner, *out, most) &&
            platen_liquid_join_value(&joiner,
                                     platen_argument_or(call, 1, PLATEN_OWN_STRING("..."))) &&
            platen_liquid_finish_join(&joiner, out));
}

static const platen_casing upper = {platen_unicode_add_upper, platen_unicode_write_upper, false};
static const platen_casing lower = {platen_unicode_add_lower, platen_unicode_write_lower, false};
static const platen_casing capitalized = {platen_unicode_add_capitalized, NULL, false};

#define REPLACING(spelling, which, least, ...)                                                     \
    .name = (spelling), .apply = filter_replace, .parameters = {__VA_ARGS__}, .required = (least), \
    .data = &(const occurrence)                                                                    \
    {                                                                                              \
        which                                                                                      \
    }

static const platen_builtin rows[] = {
    {.name = "append", .apply = filter_append, .parameters = {"suffix"}, .required = 1},
    {.name = "prepend", .apply = filter_prepend, .parameters = {"prefix"}, .required = 1},
    {.name = "upcase", .apply = filter_case, .data = &upper},
    {.name = "downcase", .apply = filter_case, .data = &lower},
    {.name = "capitalize", .apply = filter_case, .data = &capitalized},
    {.name = "strip", .apply = filter_strip, .data = &(const platen_sides){PLATEN_BOTH_SIDES}},
    {.name = "lstrip", .apply = filter_strip, .data = &(const platen_sides){PLATEN_LEFT}},
    {.name = "rstrip", .apply = filter_strip, .data = &(const platen_sides){PLATEN_RIGHT}},
    {.name = "squish", .apply = filter_squish},
    {.name = "strip_newlines", .apply = filter_strip_newlines},
    {.name = "newline_to_br", .apply = filter_newline_to_br},
    {REPLACING("replace", EVERY, 1, "old", "new")},
    {REPLACING("replace_first", FIRST, 1, "old", "new")},
    {REPLACING("replace_last", LAST, 2, "old", "new")},
    {REPLACING("remove", EVERY, 1, "old")},
    {REPLACING("remove_first", FIRST, 1, "old")},
    {REPLACING("remove_last", LAST, 1, "old")},
    {.name = "split", .apply = filter_split, .parameters = {"separator"}, .required = 1},
    {.name = "slice",
     .apply = filter_slice,
     .parameters = {"start", "length"},
     .required = 1,
     .shape = PLATEN_SHAPE_SUBSET},
    {.name = "truncate", .apply = filter_truncate, .parameters = {"length", "ellipsis"}},
    {.name = "truncatewords", .apply = filter_truncatewords, .parameters = {"words", "ellipsis"}},
};

const platen_builtin_table platen_liquid_string_filters = {rows, PLATEN_COUNT(rows)};
