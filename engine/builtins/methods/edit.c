/* String methods that strip, pad and replace. */
#include "builtins/methods/methods.h"
#include "builtins/strings.h"
#include "core/utf8.h"

static const platen_sides left = PLATEN_LEFT;
static const platen_sides right = PLATEN_RIGHT;
static const platen_sides both_sides = PLATEN_BOTH_SIDES;

static platen_sides sides_of(const platen_call *call)
{
    return *(const platen_sides *)call->builtin->data;
}

static bool strip(platen_call *call, platen_value string, platen_value *out)
{
    return platen_string_strip(call->runtime, string, platen_argument(call, 0), sides_of(call),
                               out);
}

static bool remove_affix(platen_call *call, platen_value string, platen_value *out)
{
    platen_text text = platen_bytes(string);
    platen_text affix;
    if (!platen_text_argument(call, 0, &affix)) {
        return false;
    }
    if (sides_of(call) == PLATEN_LEFT && platen_text_starts_with(text, affix)) {
        text = platen_text_from(text, affix.length);
    } else if (sides_of(call) == PLATEN_RIGHT && platen_text_ends_with(text, affix)) {
        text.length -= affix.length;
    }
    *out = platen_string_like(platen_without_markup(string), text);
    return true;
}

static bool pad(platen_call *call, platen_value string, platen_value *out)
{
    int64_t width = 0;
    return platen_integer_argument(call, 0, &width) &&
           platen_string_pad(call->runtime, string, width, platen_argument(call, 1), sides_of(call),
                             out);
}

static bool zfill(platen_call *call, platen_value string, platen_value *out)
{
    platen_text text = platen_bytes(string);
    int64_t length = (int64_t)platen_utf8_count(text);
    int64_t width = 0;
    if (!platen_integer_argument(call, 0, &width)) {
        return false;
    }
    size_t sign = length > 0 && (text.bytes[0] == '+' || text.bytes[0] == '-');
    platen_string_editor editor = platen_begin_edit(call->runtime, string);
    return platen_edit_repeated(&editor, sign, sign, PLATEN_OWN_STRING("0"),
                                width > length ? width - length : 0) &&
           platen_end_edit(&editor, out);
}

static bool expandtabs(platen_call *call, platen_value string, platen_value *out)
{
    int64_t tab_size = 8;
    if (!platen_integer_argument(call, 0, &tab_size)) {
        return false;
    }
    platen_text text = platen_bytes(string);
    platen_string_editor editor = platen_begin_edit(call->runtime, string);
    int64_t since_stop = 0;
    for (size_t at = 0; at < text.length && !editor.result.text.failed; at++) {
        char c = text.bytes[at];
        if (c == '\t' &&
            !platen_edit_repeated(&editor, at, at + 1, PLATEN_OWN_STRING(" "),
                                  tab_size > 0 ? tab_size - since_stop % tab_size : 0)) {
            return false;
        }
        bool at_stop = c == '\t' || c == '\n' || c == '\r';
        since_stop = at_stop ? 0 : since_stop + !platen_utf8_is_continuation(c);
    }
    return platen_end_edit(&editor, out);
}

static bool replace(platen_call *call, platen_value string, platen_value *out)
{
    platen_value old;
    platen_value replacement;
    int64_t count = -1;
    return platen_string_argument(call, 0, &old) && platen_string_argument(call, 1, &replacement) &&
           platen_integer_argument(call, 2, &count) &&
           platen_string_replace(call->runtime, string, old, replacement, count, out);
}

static const platen_builtin rows[] = {
    {"strip", strip, {"chars"}, .data = &both_sides},
    {"lstrip", strip, {"chars"}, .data = &left},
    {"rstrip", strip, {"chars"}, .data = &right},
    {"removeprefix", remove_affix, {"prefix"}, .required = 1, .data = &left},
    {"removesuffix", remove_affix, {"suffix"}, .required = 1, .data = &right},
    {"center", pad, {"width", "fillchar"}, .required = 1, .data = &both_sides},
    {"ljust", pad, {"width", "fillchar"}, .required = 1, .data = &right},
    {"rjust", pad, {"width", "fillchar"}, .required = 1, .data = &left},
    {"zfill", zfill, {"width"}, .required = 1},
    {"expandtabs", expandtabs, .parameters = {"tabsize"}},
    {"replace", replace, {"old", "new", "count"}, .required = 2, .data_flow = PLATEN_KEEPS_SPANS},
};

const platen_builtin_table platen_edit_methods = {rows, PLATEN_COUNT(rows)};
