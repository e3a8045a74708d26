/* Teruel's filters, which hide Jinja2's of the same name. */
#include <math.h>

#include "core/unicode.h"
#include "core/utf8.h"
#include "output/html/print.h"
#include "syntax/teruel/rules.h"
#include "value/access.h"
#include "value/list.h"
#include "value/string_builder.h"

static bool fail_input(platen_call *call, const char *expected, platen_value input)
{
    return platen_fail_type(call->runtime, call->builtin->name, expected, input);
}

static bool check_string(platen_call *call, platen_value input)
{
    return input.type == PLATEN_STRING || fail_input(call, "a string", input);
}

static bool check_array(platen_call *call, platen_value input)
{
    return platen_is_array(input) || fail_input(call, "an array", input);
}

static bool count_argument(platen_call *call, int64_t *out)
{
    platen_value count = call->arguments[0];
    if (count.type != PLATEN_INTEGER) {
        return fail_input(call, "an integer argument", count);
    }
    *out = count.as.integer;
    return *out >= 0 || platen_fail(call->runtime, "%s cannot take a negative '%s'",
                                    call->builtin->name, call->builtin->parameters[0]);
}

/* Calls a method that the engine has for Jinja2. */
static bool call_method(platen_call *call, platen_value owner, const char *name, platen_value *out)
{
    platen_value method;
    return platen_get_attribute(call->runtime, owner, platen_text_of(name), &method) &&
           platen_invoke(method, call, out);
}

/* ---- Strings ---- */

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static platen_text trim_start(platen_text text)
{
    while (text.length > 0 && is_space(text.bytes[0])) {
        text = platen_text_from(text, 1);
    }
    return text;
}

static platen_text trim_end(platen_text text)
{
    while (text.length > 0 && is_space(text.bytes[text.length - 1])) {
        text.length--;
    }
    return text;
}

static platen_text trim_both(platen_text text)
{
    return trim_end(trim_start(text));
}

/* Takes the next word off `rest`; it is empty when none is left. */
static platen_text take_word(platen_text *rest)
{
    platen_text text = trim_start(*rest);
    size_t length = 0;
    while (length < text.length && !is_space(text.bytes[length])) {
        length++;
    }
    *rest = platen_text_from(text, length);
    return platen_text_slice(text, 0, length);
}

static void add_capitalized(platen_buffer *out, platen_text text)
{
    size_t second = platen_utf8_offset(text, 1);
    platen_unicode_add_upper(out, platen_text_slice(text, 0, second));
    platen_unicode_add_lower(out, platen_text_from(text, second));
}

static void add_title(platen_buffer *out, platen_text text)
{
    for (platen_text word; (word = take_word(&text)).length > 0;) {
        platen_buffer_add_string(out, out->length > 0 ? " " : "");
        add_capitalized(out, word);
    }
}

/* A filter that cuts a part from its input, or one that writes it anew. */
typedef struct edit {
    platen_text (*cut)(platen_text text);
    void (*add)(platen_buffer *out, platen_text text);
} edit;

static bool filter_edit(platen_call *call, platen_value input, platen_value *out)
{
    const edit *how = call->builtin->data;
    if (!check_string(call, input)) {
        return false;
    }
    if (how->cut) {
        *out = platen_string_like(input, how->cut(platen_bytes(input)));
        return true;
    }
    return platen_recase(call->runtime, input, how->add, out);
}

/* It also drops white space, so the spans of a mixed string cannot follow. */
static bool filter_title(platen_call *call, platen_value input, platen_value *out)
{
    return check_string(call, input) && platen_html_escape_within(call->runtime, &input) &&
           platen_recase(call->runtime, platen_is_mixed(input) ? platen_as_opaque(input) : input,
                         add_title, out);
}

static bool filter_truncate(platen_call *call, platen_value input, platen_value *out)
{
    int64_t length = 0;
    return check_string(call, input) && count_argument(call, &length) &&
           platen_get_slice(call->runtime, input, platen_none(), platen_integer(length),
                            platen_none(), out);
}

static bool filter_replace(platen_call *call, platen_value input, platen_value *out)
{
    platen_text checked;
    return check_string(call, input) && platen_text_argument(call, 0, &checked) &&
           platen_text_argument(call, 1, &checked) && call_method(call, input, "replace", out);
}

static bool filter_wordcount(platen_call *call, platen_value input, platen_value *out)
{
    if (!check_string(call, input)) {
        return false;
    }
    *out = platen_integer(0);
    for (platen_text rest = platen_bytes(input); take_word(&rest).length > 0;) {
        out->as.integer++;
    }
    return true;
}

/* ---- Strings and containers alike ---- */

static bool filter_length(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type != PLATEN_STRING && input.type != PLATEN_MAP && !platen_is_array(input)) {
        return fail_input(call, "a string, an array or an object", input);
    }
    *out = platen_integer(0);
    return platen_length(call->runtime, input, &out->as.integer);
}

static bool filter_reverse(platen_call *call, platen_value input, platen_value *out)
{
    if (input.type != PLATEN_STRING && !platen_is_array(input)) {
        return fail_input(call, "a string or an array", input);
    }
    return platen_get_slice(call->runtime, input, platen_none(), platen_none(), platen_integer(-1),
                            out);
}

/* ---- Arrays ---- */

static bool pick(platen_call *call, platen_value input, int64_t index, platen_value *out)
{
    if (!check_array(call, input) ||
        !platen_find_item(call->runtime, input, platen_integer(index), out)) {
        return false;
    }
    return !platen_is_missing(*out) ||
           platen_fail(call->runtime, "%s finds no such element in an array of %u",
                       call->builtin->name, (unsigned)input.as.list->count);
}

static bool filter_first(platen_call *call, platen_value input, platen_value *out)
{
    return pick(call, input, 0, out);
}

static bool filter_last(platen_call *call, platen_value input, platen_value *out)
{
    return pick(call, input, -1, out);
}

static bool filter_nth(platen_call *call, platen_value input, platen_value *out)
{
    int64_t index = 0;
    return count_argument(call, &index) && pick(call, input, index, out);
}

static bool filter_join(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_text separator;
    if (!check_array(call, input) || !platen_text_argument(call, 0, &separator)) {
        return false;
    }
    const platen_list *list = input.as.list;
    platen_value *parts =
        platen_allocate_array(runtime, 2 * (size_t)list->count + 1, sizeof *parts);
    if (!parts) {
        return false;
    }
    parts[0] = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].type != PLATEN_STRING) {
            return fail_input(call, "strings in the array", list->items[i]);
        }
        parts[2 * i] = list->items[i];
        parts[2 * i + 1] = call->arguments[0];
    }
    size_t count = list->count > 0 ? 2 * (size_t)list->count - 1 : 1;
    return platen_concat(runtime, parts, count, runtime->autoescape, out);
}

static bool find_sort_key(platen_call *call, platen_value item, platen_value *out)
{
    platen_text name = {0};
    if (!platen_text_argument(call, 0, &name)) {
        return false;
    }
    const platen_value *key = &item;
    if (name.bytes) {
        if (item.type != PLATEN_MAP) {
            return fail_input(call, "objects in the array when it has a key", item);
        }
        key = platen_map_find(item.as.map, name);
    }
    if (!key) {
        return platen_fail(call->runtime, "sort found an object without the key '%.*s'",
                           PLATEN_SHOW(name));
    }
    *out = *key;
    return key->type == PLATEN_STRING || platen_teruel_is_number(*key) ||
           fail_input(call, "numbers or strings to sort by", *key);
}

/* Sorts pairs of key and position, and then puts each item in its pair's place. */
static bool filter_sort(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_list *sorted =
        check_array(call, input) ? platen_list_new(runtime, input.as.list->count) : NULL;
    if (!sorted) {
        return false;
    }
    const platen_list *items = input.as.list;
    for (size_t i = 0; i < items->count; i++) {
        platen_value key = {0};
        platen_value pair;
        if (!find_sort_key(call, items->items[i], &key) ||
            !platen_pair(runtime, key, platen_integer((int64_t)i), &pair) ||
            !platen_list_append(runtime, sorted, pair)) {
            return false;
        }
    }
    if (!call_method(&(platen_call){.runtime = runtime}, platen_list_value(sorted), "sort", out)) {
        return false;
    }
    for (size_t i = 0; i < sorted->count; i++) {
        sorted->items[i] = items->items[sorted->items[i].as.list->items[1].as.integer];
    }
    *out = platen_list_value(sorted);
    return true;
}

/* `seen` leads from a hash to an item. One that collides takes the next free number. */
static bool add_if_new(platen_runtime *runtime, platen_map *seen, platen_list *kept,
                       platen_value item)
{
    uint64_t hash;
    if (!platen_teruel_hash(runtime, item, &hash)) {
        return false;
    }
    for (bool equal = false; !equal; hash++) {
        platen_value slot = platen_integer((int64_t)hash);
        platen_value other;
        if (!platen_map_get(runtime, seen, slot, &other)) {
            return false;
        }
        if (platen_is_missing(other)) {
            return platen_map_set(runtime, seen, slot, item) &&
                   platen_list_append(runtime, kept, item);
        }
        if (!platen_teruel_equal(runtime, item, other, &equal)) {
            return false;
        }
    }
    return true;
}

static bool filter_unique(platen_call *call, platen_value input, platen_value *out)
{
    platen_list *kept = check_array(call, input) ? platen_list_new(call->runtime, 0) : NULL;
    if (!kept) {
        return false;
    }
    platen_map seen = {0};
    for (size_t i = 0; i < input.as.list->count; i++) {
        if (!add_if_new(call->runtime, &seen, kept, input.as.list->items[i])) {
            return false;
        }
    }
    *out = platen_list_value(kept);
    return true;
}

/* ---- Numbers ---- */

static bool round_with(platen_call *call, platen_value input, double (*rounding)(double),
                       platen_value *out)
{
    *out = input;
    if (input.type != PLATEN_REAL) {
        return platen_teruel_is_number(input) || fail_input(call, "a number", input);
    }
    double whole = rounding(input.as.real);
    if (!(whole >= -0x1p63 && whole < 0x1p63)) {
        return platen_fail(call->runtime, "the result of %s does not fit in 64 bits",
                           call->builtin->name);
    }
    *out = platen_integer((int64_t)whole);
    return true;
}

static bool filter_floor(platen_call *call, platen_value input, platen_value *out)
{
    return round_with(call, input, floor, out);
}

static bool filter_ceiling(platen_call *call, platen_value input, platen_value *out)
{
    return round_with(call, input, ceil, out);
}

static const platen_builtin filters[] = {
    {.name = "lower", .apply = filter_edit, .data = &(const edit){.add = platen_unicode_add_lower}},
    {.name = "upper", .apply = filter_edit, .data = &(const edit){.add = platen_unicode_add_upper}},
    {.name = "capitalize", .apply = filter_edit, .data = &(const edit){.add = add_capitalized}},
    {.name = "title", .apply = filter_title},
    {.name = "trim", .apply = filter_edit, .data = &(const edit){.cut = trim_both}},
    {.name = "trim_start", .apply = filter_edit, .data = &(const edit){.cut = trim_start}},
    {.name = "trim_end", .apply = filter_edit, .data = &(const edit){.cut = trim_end}},
    {.name = "truncate", .apply = filter_truncate, .parameters = {"length"}, .required = 1},
    {.name = "replace", .apply = filter_replace, .parameters = {"from", "to"}, .required = 2},
    {.name = "wordcount", .apply = filter_wordcount},
    {.name = "length", .apply = filter_length},
    {.name = "reverse", .apply = filter_reverse, .shape = PLATEN_SHAPE_SAME},
    {.name = "first", .apply = filter_first, .shape = PLATEN_SHAPE_ELEMENT},
    {.name = "last", .apply = filter_last, .shape = PLATEN_SHAPE_ELEMENT},
    {.name = "nth",
     .apply = filter_nth,
     .parameters = {"n"},
     .required = 1,
     .shape = PLATEN_SHAPE_ELEMENT},
    {.name = "join", .apply = filter_join, .parameters = {"sep"}, .required = 1},
    {.name = "sort", .apply = filter_sort, .parameters = {"key"}, .shape = PLATEN_SHAPE_SAME},
    {.name = "unique", .apply = filter_unique, .shape = PLATEN_SHAPE_SUBSET},
    {.name = "floor", .apply = filter_floor},
    {.name = "ceiling", .apply = filter_ceiling},
};

const platen_builtin *platen_teruel_filter(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(filters); i++) {
        if (platen_text_is(name, filters[i].name)) {
            return &filters[i];
        }
    }
    return NULL;
}
