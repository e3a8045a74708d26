/* JavaScript's conversions and comparisons, after ECMA-262. */
#include "syntax/javascript/values.h"

#include <math.h>
#include <stdlib.h>

#include "core/number.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "syntax/common/values.h"
#include "value/print.h"

enum { SMALLEST_FIXED_EXPONENT = -6, LARGEST_FIXED_EXPONENT = 20, LARGEST_CODE_UNIT = 0xFFFF };

/* ---- White space ---- */

/* Python's set, without its separators and U+0085, and with the byte order mark. */
bool platen_js_is_space(uint32_t c)
{
    return c == 0xFEFF || (platen_unicode_is_space(c) && (c < 0x1C || c > 0x1F) && c != 0x85);
}

size_t platen_js_skip_spaces(platen_text text, size_t at)
{
    for (size_t next = at; at < text.length && platen_js_is_space(platen_utf8_next(text, &next));) {
        at = next;
    }
    return at;
}

size_t platen_js_trailing_spaces(platen_text text)
{
    size_t start = text.length;
    for (size_t at = start; at > 0 && platen_js_is_space(platen_utf8_previous(text, &at));) {
        start = at;
    }
    return start;
}

/* ---- Conversions ---- */

bool platen_js_is_truthy(platen_value value)
{
    if (platen_is_number(value)) {
        return fabs(platen_number_as_real(value)) > 0;
    }
    return value.type == PLATEN_STRING ? value.length > 0 : !platen_js_is_nullish(value);
}

bool platen_js_has_content(platen_value value)
{
    return platen_js_is_array(value) ? value.as.list->count > 0 : platen_js_is_truthy(value);
}

static size_t print_finite(double real, char out[PLATEN_NUMBER_SIZE])
{
    platen_decimal decimal = platen_decimal_shortest(real);
    size_t length = 0;
    if (real < 0) {
        out[length++] = '-';
    }
    if (decimal.exponent >= SMALLEST_FIXED_EXPONENT && decimal.exponent <= LARGEST_FIXED_EXPONENT) {
        return length + platen_decimal_print_fixed(&decimal, out + length);
    }
    length += platen_decimal_print_mantissa(&decimal, out + length);
    out[length++] = 'e';
    if (decimal.exponent > 0) {
        out[length++] = '+';
    }
    char exponent[PLATEN_NUMBER_SIZE];
    size_t exponent_length = platen_print_integer(decimal.exponent, exponent);
    memcpy(out + length, exponent, exponent_length);
    return length + exponent_length;
}

/* NULL bytes for a string, an array or one of platen's own objects. */
static platen_text print_simple(platen_value value, char room[PLATEN_NUMBER_SIZE])
{
    switch (value.type) {
    case PLATEN_MISSING:
    case PLATEN_UNDEFINED:
        return PLATEN_TEXT("undefined");
    case PLATEN_NONE:
        return PLATEN_TEXT("null");
    case PLATEN_BOOLEAN:
        return platen_text_of(value.as.integer ? "true" : "false");
    case PLATEN_REAL:
        if (isfinite(value.as.real)) {
            return (platen_text){room, print_finite(value.as.real, room)};
        }
        return platen_text_of(isnan(value.as.real) ? "NaN"
                              : value.as.real > 0  ? "Infinity"
                                                   : "-Infinity");
    case PLATEN_MAP:
        return PLATEN_TEXT("[object Object]");
    default:
        return platen_print_scalar(value, room);
    }
}

static bool add_joined(platen_runtime *runtime, platen_buffer *out, const platen_list *list)
{
    if (!platen_enter(runtime)) {
        return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && !out->failed && i < list->count; i++) {
        platen_value item = list->items[i];
        char room[PLATEN_NUMBER_SIZE];
        platen_text text = platen_js_is_nullish(item) ? PLATEN_TEXT("") : print_simple(item, room);
        platen_buffer_add_string(out, i > 0 ? "," : "");
        if (platen_js_is_array(item)) {
            ok = add_joined(runtime, out, item.as.list);
        } else if (text.bytes || (ok = platen_to_string(runtime, item, &item))) {
            platen_buffer_add(out, text.bytes ? text : platen_bytes(item));
        }
        ok = ok && platen_charge(runtime, 1 + item.length);
    }
    platen_leave(runtime);
    return ok;
}

bool platen_js_to_string(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (platen_js_is_array(value)) {
        platen_buffer joined = platen_buffer_in(runtime->arena);
        return add_joined(runtime, &joined, value.as.list) &&
               platen_finish_string(runtime, &joined, 0, out);
    }
    char room[PLATEN_NUMBER_SIZE];
    platen_text text = print_simple(value, room);
    if (!text.bytes) {
        return platen_to_string(runtime, value, out);
    }
    unsigned flags = value.type == PLATEN_MAP ? 0 : PLATEN_TRUSTED;
    if (text.bytes == room) {
        return platen_copy_string(runtime, text, flags, out);
    }
    *out = platen_string_with(text, flags);
    return true;
}

double platen_js_to_number(platen_value value)
{
    if (value.type != PLATEN_STRING && value.type != PLATEN_BIG_INTEGER) {
        return platen_is_number(value)     ? platen_number_as_real(value)
               : value.type == PLATEN_NONE ? 0
                                           : NAN;
    }
    platen_text text = platen_bytes(value);
    text = platen_text_from(text, platen_js_skip_spaces(text, 0));
    text.length = platen_js_trailing_spaces(text);
    double real = 0;
    return text.length == 0 || platen_parse_real(text, &real) ? real : NAN;
}

/* ---- Properties ---- */

bool platen_js_is_index(platen_text key, uint32_t *out)
{
    int64_t number;
    if (key.length == 0 || !platen_is_digit(key.bytes[0]) ||
        (key.bytes[0] == '0' && key.length > 1) || !platen_parse_integer(key, &number) ||
        number >= UINT32_MAX) {
        return false;
    }
    *out = (uint32_t)number;
    return true;
}

/* JavaScript counts a string in UTF-16 code units. Half of a pair reads as U+FFFD. */
static platen_value string_property(platen_value string, bool is_length, uint32_t index)
{
    platen_text text = platen_bytes(string);
    int64_t units = 0;
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        bool is_pair = platen_utf8_next(text, &at) > LARGEST_CODE_UNIT;
        units += 1 + is_pair;
        if (!is_length && units > index) {
            return platen_string(is_pair ? PLATEN_TEXT("\uFFFD")
                                         : platen_text_slice(text, start, at));
        }
    }
    return is_length ? platen_integer(units) : platen_missing();
}

bool platen_js_property(platen_runtime *runtime, platen_value owner, platen_text key,
                        platen_value *out)
{
    *out = platen_missing();
    if (owner.type == PLATEN_MAP) {
        const platen_value *member = platen_map_find(owner.as.map, key);
        *out = member ? *member : *out;
        return true;
    }
    if (owner.type == PLATEN_OBJECT) {
        const platen_class *class = owner.as.object->class;
        return !class->attribute || class->attribute(runtime, owner.as.object, key, out);
    }
    uint32_t index = 0;
    bool is_length = platen_text_is(key, "length");
    if (!is_length && !platen_js_is_index(key, &index)) {
        return true;
    }
    if (owner.type == PLATEN_STRING) {
        *out = string_property(owner, is_length, index);
        return platen_charge(runtime, owner.length);
    }
    if (platen_js_is_array(owner) && (is_length || index < owner.as.list->count)) {
        *out = is_length ? platen_integer(owner.as.list->count) : owner.as.list->items[index];
    }
    return true;
}

static bool has_index_key(const platen_member *member)
{
    uint32_t index;
    return member->key.type == PLATEN_STRING &&
           platen_js_is_index(platen_bytes(member->key), &index);
}

/* Indexes have no leading zeros, so the shorter is the smaller. */
static int compare_index_keys(const void *a, const void *b)
{
    platen_text first = platen_bytes(((const platen_member *)a)->key);
    platen_text second = platen_bytes(((const platen_member *)b)->key);
    return first.length == second.length ? platen_text_compare(first, second)
                                         : (int)first.length - (int)second.length;
}

const platen_map *platen_js_ordered(platen_runtime *runtime, const platen_map *map)
{
    size_t indexes = 0;
    for (size_t i = 0; i < map->count; i++) {
        indexes += has_index_key(&map->members[i]);
    }
    if (indexes == 0) {
        return map;
    }
    platen_map *ordered = platen_map_new(runtime, map->count);
    if (!ordered) {
        return NULL;
    }
    for (size_t i = 0, front = 0, back = indexes; i < map->count; i++) {
        ordered->members[has_index_key(&map->members[i]) ? front++ : back++] = map->members[i];
    }
    ordered->count = map->count;
    qsort(ordered->members, indexes, sizeof *ordered->members, compare_index_keys);
    return ordered;
}

/* ---- Comparisons ---- */

static bool is_number(platen_value value)
{
    return value.type >= PLATEN_INTEGER && value.type <= PLATEN_BIG_INTEGER;
}

static bool is_object(platen_value value)
{
    return value.type > PLATEN_STRING;
}

bool platen_js_strictly_equal(platen_value a, platen_value b)
{
    if (a.type != b.type) {
        return is_number(a) && is_number(b) && platen_js_to_number(a) == platen_js_to_number(b);
    }
    switch (a.type) {
    case PLATEN_BOOLEAN:
    case PLATEN_INTEGER:
        return a.as.integer == b.as.integer;
    case PLATEN_REAL:
        return a.as.real == b.as.real;
    case PLATEN_BIG_INTEGER:
    case PLATEN_STRING:
        return platen_text_equal(platen_bytes(a), platen_bytes(b));
    default:
        return platen_js_is_nullish(a) || a.as.object == b.as.object;
    }
}

static bool make_primitive(platen_runtime *runtime, platen_value *value)
{
    return !is_object(*value) || platen_js_to_string(runtime, *value, value);
}

bool platen_js_loosely_equal(platen_runtime *runtime, platen_value a, platen_value b, bool *out)
{
    if (is_object(a) && is_object(b)) {
        *out = a.as.object == b.as.object;
        return true;
    }
    if (platen_js_is_nullish(a) || platen_js_is_nullish(b)) {
        *out = platen_js_is_nullish(a) && platen_js_is_nullish(b);
        return true;
    }
    double difference;
    bool compared = platen_js_order(runtime, a, b, &difference);
    *out = compared && difference == 0;
    return compared;
}

bool platen_js_order(platen_runtime *runtime, platen_value a, platen_value b, double *out)
{
    if (!make_primitive(runtime, &a) || !make_primitive(runtime, &b)) {
        return false;
    }
    if (a.type == PLATEN_STRING && b.type == PLATEN_STRING) {
        *out = platen_text_compare(platen_bytes(a), platen_bytes(b));
    } else if (a.type == PLATEN_INTEGER && b.type == PLATEN_INTEGER) {
        *out = (a.as.integer > b.as.integer) - (a.as.integer < b.as.integer);
    } else {
        double left = platen_js_to_number(a);
        double right = platen_js_to_number(b);
        *out = left == right ? 0 : left - right;
    }
    return true;
}
