/* String methods that cut a string into parts or join parts into one. */
#include "builtins/methods/methods.h"
#include "builtins/strings.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/access.h"
#include "value/list.h"

typedef struct cutter {
    platen_text rest;
    platen_text separator; /* empty for white space */
    bool from_the_end;
} cutter;

static bool read_separator(platen_call *call, platen_value separator, cutter *out)
{
    out->separator = platen_bytes(separator);
    return separator.length > 0 ||
           platen_fail(call->runtime, "%s expects a separator that is not empty",
                       call->builtin->name);
}

/* Takes the part up to the nearest separator off the rest. False if there is none. */
static bool cut_at_separator(cutter *cut, platen_text *part)
{
    size_t match = cut->from_the_end ? platen_find_last(cut->rest, cut->separator)
                                     : platen_text_find(cut->rest, cut->separator, 0);
    if (match == PLATEN_NOT_FOUND) {
        return false;
    }
    platen_text before = platen_text_slice(cut->rest, 0, match);
    platen_text after = platen_text_from(cut->rest, match + cut->separator.length);
    *part = cut->from_the_end ? after : before;
    cut->rest = cut->from_the_end ? before : after;
    return true;
}

static void skip_space(cutter *cut)
{
    cut->rest = platen_strip_space(cut->rest, cut->from_the_end ? PLATEN_RIGHT : PLATEN_LEFT);
}

static bool cut_word(cutter *cut, platen_text *word)
{
    size_t at = 0;
    if (!cut->from_the_end) {
        bool found = platen_next_word(cut->rest, &at, word);
        cut->rest = platen_text_from(cut->rest, at);
        return found;
    }
    skip_space(cut);
    size_t start = at = cut->rest.length;
    while (at > 0 && !platen_unicode_is_space(platen_utf8_previous(cut->rest, &at))) {
        start = at;
    }
    *word = platen_text_from(cut->rest, start);
    cut->rest.length = start;
    return word->length > 0;
}

static bool split(platen_call *call, platen_value string, platen_value *out)
{
    cutter cut = {.rest = platen_bytes(string), .from_the_end = platen_works_from_the_end(call)};
    bool by_space = !platen_has_argument(call, 0);
    platen_value separator;
    int64_t most = -1;
    if (!platen_integer_argument(call, 1, &most) ||
        !(by_space ||
          (platen_string_argument(call, 0, &separator) && read_separator(call, separator, &cut)))) {
        return false;
    }
    platen_list *parts = platen_list_new(call->runtime, 4);
    if (!parts) {
        return false;
    }
    platen_text part;
    while (parts->count != most &&
           (by_space ? cut_word(&cut, &part) : cut_at_separator(&cut, &part))) {
        if (!platen_list_append(call->runtime, parts, platen_string_like(string, part))) {
            return false;
        }
    }
    if (by_space) {
        skip_space(&cut);
    }
    if ((!by_space || cut.rest.length > 0) &&
        !platen_list_append(call->runtime, parts, platen_string_like(string, cut.rest))) {
        return false;
    }
    if (cut.from_the_end) {
        platen_reverse_items(parts);
    }
    *out = platen_list_value(parts);
    return true;
}

static bool partition(platen_call *call, platen_value string, platen_value *out)
{
    cutter cut = {.rest = platen_bytes(string), .from_the_end = platen_works_from_the_end(call)};
    platen_value separator;
    if (!platen_string_argument(call, 0, &separator) ||
        !platen_string_admit(call->runtime, string, &separator) ||
        !read_separator(call, separator, &cut)) {
        return false;
    }
    platen_value empty = platen_string_like(string, (platen_text){string.as.bytes, 0});
    platen_value three[] = {string, empty, empty};
    platen_text part;
    if (cut_at_separator(&cut, &part)) {
        three[0] = platen_string_like(string, part);
        const char *match =
            cut.from_the_end ? part.bytes - separator.length : part.bytes + part.length;
        three[1] = platen_string_like(string, (platen_text){match, separator.length});
        three[2] = platen_string_like(string, cut.rest);
    }
    platen_list *parts = platen_list_of(call->runtime, three, PLATEN_COUNT(three));
    if (parts && cut.from_the_end) {
        platen_reverse_items(parts);
    }
    *out = platen_tuple_value(parts);
    return parts != NULL;
}

static bool splitlines(platen_call *call, platen_value string, platen_value *out)
{
    int64_t keep_ends = 0;
    platen_list *lines = platen_list_new(call->runtime, 4);
    if (!lines || !platen_integer_argument(call, 0, &keep_ends)) {
        return false;
    }
    platen_text text = platen_bytes(string);
    platen_text line;
    for (size_t start = 0, at = 0; platen_next_line(text, &at, &line); start = at) {
        line = keep_ends ? platen_text_slice(text, start, at) : line;
        if (!platen_list_append(call->runtime, lines, platen_string_like(string, line))) {
            return false;
        }
    }
    *out = platen_list_value(lines);
    return true;
}

/* Markup joins values of any type; plain text only strings. */
static bool join(platen_call *call, platen_value separator, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_iterator items;
    if (!platen_iterate(runtime, call->arguments[0], &items)) {
        return false;
    }
    platen_string_builder joined = platen_begin_string(runtime, platen_is_markup(separator));
    for (bool first = true; !joined.text.failed; first = false) {
        platen_value item;
        if (!platen_next(runtime, &items, &item)) {
            return false;
        }
        if (platen_is_missing(item)) {
            break;
        }
        if (item.type != PLATEN_STRING && !joined.is_markup) {
            return platen_fail_type(runtime, "the method join", "only strings", item);
        }
        if (!first) {
            platen_append(&joined, separator);
        }
        platen_append(&joined, item);
    }
    return platen_end_string(&joined, out);
}

static const platen_builtin rows[] = {
    {"split", split, .parameters = {"sep", "maxsplit"}},
    {"rsplit", split, {"sep", "maxsplit"}, .data = &platen_from_the_end},
    {"partition", partition, {"sep"}, .required = 1},
    {"rpartition", partition, {"sep"}, .required = 1, .data = &platen_from_the_end},
    {"splitlines", splitlines, .parameters = {"keepends"}},
    {"join", join, {"iterable"}, .required = 1, .data_flow = PLATEN_KEEPS_SPANS},
};

const platen_builtin_table platen_split_methods = {rows, PLATEN_COUNT(rows)};
