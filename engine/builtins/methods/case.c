/* String methods that change case or ask about classes of characters. */
#include "builtins/methods/methods.h"
#include "builtins/strings.h"
#include "core/unicode.h"
#include "core/utf8.h"

typedef struct character_class {
    bool (*has)(uint32_t c);
    bool accepts_empty;
} character_class;

static bool all_from(platen_text text, size_t at, bool (*has)(uint32_t c))
{
    while (at < text.length) {
        if (!has(platen_utf8_next(text, &at))) {
            return false;
        }
    }
    return true;
}

static bool is_all_of_class(platen_call *call, platen_value string, platen_value *out)
{
    const character_class *class = call->builtin->data;
    *out = platen_boolean(string.length == 0 ? class->accepts_empty
                                             : all_from(platen_bytes(string), 0, class->has));
    return true;
}

static bool is_ascii(uint32_t c)
{
    return c < 0x80;
}

static bool is_identifier(platen_call *call, platen_value string, platen_value *out)
{
    (void)call;
    platen_text text = platen_bytes(string);
    size_t at = 0;
    *out =
        platen_boolean(text.length > 0 && platen_unicode_starts_name(platen_utf8_next(text, &at)) &&
                       all_from(text, at, platen_unicode_continues_name));
    return true;
}

static bool is_cased(uint32_t c)
{
    return platen_unicode_is_lower(c) || platen_unicode_is_upper(c) || platen_unicode_is_title(c);
}

/* There is a cased letter, and every one is of the row's class. */
static bool is_in_case(platen_call *call, platen_value string, platen_value *out)
{
    const character_class *class = call->builtin->data;
    platen_text text = platen_bytes(string);
    *out = platen_boolean(false);
    for (size_t at = 0; at < text.length;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (is_cased(c)) {
            *out = platen_boolean(class->has(c));
            if (!out->as.integer) {
                break;
            }
        }
    }
    return true;
}

static bool is_title(platen_call *call, platen_value string, platen_value *out)
{
    (void)call;
    platen_text text = platen_bytes(string);
    bool in_word = false;
    *out = platen_boolean(false);
    for (size_t at = 0; at < text.length;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (is_cased(c)) {
            *out = platen_boolean(platen_unicode_is_lower(c) == in_word);
            if (!out->as.integer) {
                break;
            }
        }
        in_word = is_cased(c);
    }
    return true;
}

#define CHANGE(...) platen_change_case, .data = (&(const platen_casing){.add = __VA_ARGS__})
#define CLASS(...) .data = (&(const character_class){.has = __VA_ARGS__})

static const platen_builtin rows[] = {
    {"upper", CHANGE(platen_unicode_add_upper, .write = platen_unicode_write_upper)},
    {"lower", CHANGE(platen_unicode_add_lower, .write = platen_unicode_write_lower)},
    {"capitalize", CHANGE(platen_unicode_add_capitalized)},
    {"title", CHANGE(platen_unicode_add_titled)},
    {"swapcase", CHANGE(platen_unicode_add_swapped)},
    {"casefold", CHANGE(platen_unicode_add_folded, .loses_markup = true)},
    {"isalnum", is_all_of_class, CLASS(platen_unicode_is_alnum)},
    {"isalpha", is_all_of_class, CLASS(platen_unicode_is_alpha)},
    {"isdecimal", is_all_of_class, CLASS(platen_unicode_is_decimal)},
    {"isdigit", is_all_of_class, CLASS(platen_unicode_is_digit)},
    {"isnumeric", is_all_of_class, CLASS(platen_unicode_is_numeric)},
    {"isspace", is_all_of_class, CLASS(platen_unicode_is_space)},
    {"isascii", is_all_of_class, CLASS(is_ascii, .accepts_empty = true)},
    {"isprintable", is_all_of_class, CLASS(platen_unicode_is_printable, .accepts_empty = true)},
    {"islower", is_in_case, CLASS(platen_unicode_is_lower)},
    {"isupper", is_in_case, CLASS(platen_unicode_is_upper)},
    {"istitle", .apply = is_title},
    {"isidentifier", .apply = is_identifier},
};

const platen_builtin_table platen_case_methods = {rows, PLATEN_COUNT(rows)};
