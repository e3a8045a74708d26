/* Filters that change text. Most take any value and print it first. */
#include "builtins/strings.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/access.h"
#include "value/format/format.h"
#include "value/operators.h"
#include "value/print.h"

/* Unlike str.title(), the filter starts no new word after an apostrophe or a digit. */
static bool precedes_word(uint32_t c)
{
    if (c > ' ' && c < 0x80) {
        return c == '-' || c == '(' || c == '{' || c == '[' || c == '<';
    }
    return c == ' ' || platen_unicode_is_space(c);
}

/* These two work as platen_unicode_write_upper() does. */
static bool write_capitalized(char *out, platen_text text)
{
    return text.length == 0 ||
           ((unsigned char)text.bytes[0] < 0x80 && platen_unicode_write_lower(out, text) &&
            platen_unicode_write_upper(out, platen_text_slice(text, 0, 1)));
}

static bool write_title(char *out, platen_text text)
{
    if (!platen_unicode_write_lower(out, text)) {
        return false;
    }
    bool starts_word = true;
    for (size_t at = 0; at < text.length; at++) {
        unsigned char c = (unsigned char)text.bytes[at];
        /* Beyond ASCII, only the letters from U+00C0 to U+00FF within a word are taken here. */
        if (c >= 0x80 && (starts_word || (c >= 0xC0 && c != 0xC3))) {
            return false;
        }
        if (starts_word) {
            out[at] = platen_upper((char)c);
        }
        starts_word = c < 0x80 && !platen_is_letter((char)c) && precedes_word(c);
    }
    return true;
}

static void add_title(platen_buffer *out, platen_text text)
{
    for (size_t start = 0, end = 0; start < text.length; start = end) {
        for (bool ended = false; !ended && end < text.length;) {
            uint32_t c = platen_utf8_next(text, &end);
            ended = !platen_is_letter((char)(c < 0x80 ? c : 0)) && precedes_word(c);
        }
        platen_text word = platen_text_slice(text, start, end);
        if (platen_buffer_reserve(out, word.length) &&
            write_capitalized(out->bytes + out->length, word)) {
            out->length += word.length;
        } else {
            size_t first = 0;
            platen_utf8_next(word, &first);
            platen_unicode_add_upper(out, platen_text_slice(word, 0, first));
            platen_unicode_add_lower(out, platen_text_from(word, first));
        }
    }
}

static const platen_casing upper = {platen_unicode_add_upper, platen_unicode_write_upper, false};
static const platen_casing lower = {platen_unicode_add_lower, platen_unicode_write_lower, false};
static const platen_casing capitalized = {platen_unicode_add_capitalized, write_capitalized, false};
static const platen_casing title = {add_title, write_title, true};

static bool filter_trim(platen_call *call, platen_value input, platen_value *out)
{
    return platen_to_string(call->runtime, input, &input) &&
           platen_string_strip(call->runtime, input, platen_argument(call, 0), PLATEN_BOTH_SIDES,
                               out);
}

static bool filter_center(platen_call *call, platen_value input, platen_value *out)
{
    int64_t width = 80;
    return platen_to_string(call->runtime, input, &input) &&
           platen_integer_argument(call, 0, &width) &&
           platen_string_pad(call->runtime, input, width, platen_missing(), PLATEN_BOTH_SIDES, out);
}

static bool filter_replace(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value strings[] = {input, call->arguments[0], call->arguments[1]};
    int64_t count = -1;
    if (platen_has_argument(call, 2) && !platen_integer_argument(call, 2, &count)) {
        return false;
    }
    if (runtime->autoescape &&
        (platen_is_html(runtime, strings[1]) ||
         (platen_is_html(runtime, strings[2]) && !platen_is_html(runtime, input))) &&
        !platen_to_markup(runtime, input, &strings[0])) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(strings); i++) {
        if (!platen_to_string(runtime, strings[i], &strings[i])) {
            return false;
        }
        strings[i] = runtime->autoescape ? strings[i] : platen_without_markup(strings[i]);
    }
    return platen_string_replace(runtime, strings[0], strings[1], strings[2], count, out);
}

static bool filter_format(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    bool by_name = call->keywords && call->keywords->count > 0;
    if (by_name && call->count > 0) {
        return platen_fail(runtime, "format takes positional or keyword arguments, not both");
    }
    platen_map *named = by_name ? platen_map_copy(runtime, call->keywords) : NULL;
    platen_list *listed = by_name ? NULL : platen_list_of(runtime, call->arguments, call->count);
    return (named || listed) && platen_to_string(runtime, input, &input) &&
           platen_format_percent(runtime, input,
                                 named ? platen_map_value(named) : platen_tuple_value(listed), out);
}

static bool filter_wordcount(platen_call *call, platen_value input, platen_value *out)
{
    if (!platen_to_string(call->runtime, input, &input)) {
        return false;
    }
    int64_t count = 0;
    bool in_word = false;
    for (size_t at = 0; at < input.length;) {
        bool was_in_word = in_word;
        in_word = platen_unicode_is_word(platen_utf8_next(platen_bytes(input), &at));
        count += in_word && !was_in_word;
    }
    *out = platen_integer(count);
    return true;
}

static bool filter_truncate(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    int64_t limit = 255;
    int64_t leeway = 5;
    platen_value end = platen_argument_or(call, 2, PLATEN_OWN_STRING("..."));
    int64_t end_length;
    int64_t length;
    /* Like a missing value, such a null is passed on to be printed as nothing. */
    if (input.type == PLATEN_NONE && runtime->nulls != PLATEN_NULL_IS_NONE) {
        *out = input;
        return true;
    }
    if (!platen_integer_argument(call, 0, &limit) ||
        (platen_has_argument(call, 3) && !platen_integer_argument(call, 3, &leeway)) ||
        !platen_length(runtime, end, &end_length) || !platen_length(runtime, input, &length)) {
        return false;
    }
    if (limit < end_length) {
        return platen_fail(runtime, "truncate expects a length no less than that of 'end'");
    }
    if (leeway < 0) {
        return platen_fail(runtime, "truncate expects a leeway that is not negative");
    }
    if (length - limit <= leeway) {
        *out = input;
        return true;
    }

    bool cut_words = false;
    if (!platen_require(call, input, PLATEN_STRING, "a string") ||
        !platen_truth_argument(call, 1, &cut_words)) {
        return false;
    }
    platen_text kept = platen_bytes(input);
    kept.length = platen_utf8_offset(kept, (size_t)(limit - end_length));
    size_t space = cut_words ? PLATEN_NOT_FOUND : platen_text_find_last_byte(kept, ' ');
    kept.length = space == PLATEN_NOT_FOUND ? kept.length : space;
    return platen_binary(runtime, PLATEN_ADD, platen_string_like(input, kept), end, out);
}

/* Every kind of line break becomes LF. With `escaping`, a line that is joined to
 * Markup is escaped: each indented one, and the first one too if `blank`. */
static bool indent_lines(platen_string_editor *editor, platen_value indentation, bool blank,
                         bool escaping)
{
    platen_value string = editor->original.string;
    platen_text text = platen_bytes(string);
    platen_text line;
    for (size_t start = 0, at = 0;
         !editor->result.text.failed && platen_next_line(text, &at, &line); start = at) {
        size_t end = start + line.length;
        if (start > 0 && line.length > 0 && !blank) {
            platen_edit(editor, start, start, indentation);
        }
        if (escaping && (blank || start > 0)) {
            platen_value escaped;
            if (!platen_to_markup(editor->result.runtime, platen_string_like(string, line),
                                  &escaped)) {
                return false;
            }
            platen_edit(editor, start, end, escaped);
        }
        /* Jinja2 appends LF before it splits, which a final CR absorbs. */
        bool is_last = at == text.length && (end == at || text.bytes[at - 1] == '\r');
        if (end < at && text.bytes[end] != '\n') {
            /* The LF of a CRLF stays, and so does its being data or the author's. */
            bool has_lf = text.bytes[at - 1] == '\n';
            platen_edit(editor, end, at - has_lf,
                        is_last || has_lf ? PLATEN_OWN_STRING("") : PLATEN_OWN_STRING("\n"));
        }
        if (blank && !is_last) {
            platen_edit(editor, at, at, indentation);
        }
    }
    return true;
}

static bool filter_indent(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value indentation;
    bool first = false;
    bool blank = false;
    if (!platen_require(call, input, PLATEN_STRING, "a string") ||
        !platen_indentation(call, platen_argument_or(call, 0, platen_integer(4)), &indentation) ||
        !platen_truth_argument(call, 1, &first) || !platen_truth_argument(call, 2, &blank)) {
        return false;
    }
    bool escaping = platen_is_markup(indentation) && !platen_is_markup(input);
    /* Jinja2 takes the indentation of Markup for Markup. Only data is escaped, here. */
    indentation.flags |= platen_is_trusted(indentation) ? input.flags & PLATEN_MARKUP : 0;
    platen_string_editor editor = platen_begin_edit(runtime, input);
    if (first && !escaping) {
        platen_edit(&editor, 0, 0, indentation);
    }
    if (!indent_lines(&editor, indentation, blank, escaping) || !platen_end_edit(&editor, out)) {
        return false;
    }
    out->flags |= escaping && blank ? PLATEN_MARKUP : 0;
    return !(first && escaping) || platen_binary(runtime, PLATEN_ADD, indentation, *out, out);
}

static const platen_builtin rows[] = {
    {.name = "upper", .apply = platen_change_case, .data = &upper},
    {.name = "lower", .apply = platen_change_case, .data = &lower},
    {.name = "capitalize", .apply = platen_change_case, .data = &capitalized},
    {.name = "title", .apply = platen_change_case, .data = &title},
    {.name = "trim", .apply = filter_trim, .parameters = {"chars"}},
    {.name = "center", .apply = filter_center, .parameters = {"width"}},
    {.name = "replace",
     .apply = filter_replace,
     .parameters = {"old", "new", "count"},
     .required = 2,
     .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "format", .apply = filter_format, .variadic = true, .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "wordcount", .apply = filter_wordcount},
    {.name = "truncate",
     .apply = filter_truncate,
     .parameters = {"length", "killwords", "end", "leeway"},
     .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "indent",
     .apply = filter_indent,
     .parameters = {"width", "first", "blank"},
     .data_flow = PLATEN_KEEPS_SPANS},
};

const platen_builtin_table platen_text_filters = {rows, PLATEN_COUNT(rows)};
