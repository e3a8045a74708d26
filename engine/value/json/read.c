/* The context reader: JSON text straight into values.
 *
 * The text is made to end in a bracket or a NUL, which no number, word or run of
 * white space can pass. So only strings and closing brackets watch for the end.
 *
 * The rows of a table repeat their keys, so each container is read with a model: the
 * value before it, or the one at the same place in its parent's model. Keys that the
 * model foretells need no scan and no check for duplicates, and share its bytes. From
 * the first key that it does not foretell, the rest of the object is read in full. */
#include <float.h>

#include "core/encoding.h"
#include "core/number.h"
#include "value/json/tokens.h"
#include "value/list.h"
#include "value/map.h"

enum { FIRST_STACK_SIZE = 128, DIGITS_THAT_ALWAYS_FIT = 18 };

typedef struct reader {
    platen_json_text json;
    /* A stack of the items of all open containers, which get exact storage when they close. */
    platen_value *items;
    platen_value *items_end;
    unsigned depth;
    /* Such a key lies in the arena and not in the text, so from then on no key is foretold. */
    bool has_escaped_key;
} reader;

static inline const char *skip_space(const char *at)
{
    if (PLATEN_LIKELY((unsigned char)*at > ' ')) {
        return at;
    }
    while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t') {
        at++;
    }
    return at;
}

static inline const char *read_string(const platen_json_text *json, const char *quote,
                                      platen_value *out)
{
    const char *start = quote + 1;
    const char *at = platen_json_skip_plain(start, json->last);
    if (PLATEN_UNLIKELY(*at != '"')) {
        return platen_json_read_string(json, start, at, out);
    }
    *out = platen_string((platen_text){start, (size_t)(at - start)});
    return at + 1;
}

static inline const char *add_digits(const char *at, uint64_t *sum)
{
    for (unsigned digit; (digit = (unsigned char)*at - (unsigned)'0') <= 9; at++) {
        *sum = *sum * 10 + digit;
    }
    return at;
}

static inline bool ends_number(char c)
{
    return PLATEN_LIKELY(c == ',') || (c != 'e' && c != 'E' && !platen_is_digit(c));
}

/* Short integers and decimals, from their first digit on. NULL for any other, right or wrong. */
PLATEN_INLINE const char *read_magnitude(const char *digits, platen_value *out)
{
    uint64_t sum = 0;
    const char *end = PLATEN_UNLIKELY(*digits == '0') ? digits + 1 : add_digits(digits, &sum);
    if (*end != '.') {
        *out = platen_integer((int64_t)sum);
        bool is_usual = (size_t)(end - digits) - 1 < DIGITS_THAT_ALWAYS_FIT;
        return is_usual && ends_number(*end) ? end : NULL;
    }
    const char *fraction = end + 1;
    end = add_digits(fraction, &sum);
    if (fraction == digits + 1 || end == fraction || end - digits > DBL_DIG + 1 ||
        !ends_number(*end)) {
        return NULL;
    }
    /* Both operands are exact, so one rounding gives the right result. */
    *out = platen_real((double)(int64_t)sum / platen_powers_of_ten[end - fraction]);
    return end;
}

PLATEN_OUT_OF_LINE const char *read_other_number(const platen_json_text *json, const char *start,
                                                 platen_value *out)
{
    const char *end = *start == '-' ? read_magnitude(start + 1, out) : NULL;
    if (!end) {
        return platen_json_read_number(json, start, out);
    }
    *out = out->type == PLATEN_REAL ? platen_real(-out->as.real) : platen_integer(-out->as.integer);
    return end;
}

PLATEN_INLINE const char *read_number(const platen_json_text *json, const char *start,
                                      platen_value *out)
{
    const char *end = read_magnitude(start, out);
    return PLATEN_LIKELY(end) ? end : read_other_number(json, start, out);
}

PLATEN_INLINE const char *read_word(const platen_json_text *json, const char *at, platen_text word)
{
    return (size_t)(json->last - at) >= word.length && memcmp(at, word.bytes, word.length) == 0
               ? at + word.length
               : platen_json_fail_value(json, at);
}

PLATEN_INLINE const char *read_constant(const platen_json_text *json, const char *at,
                                        platen_value *out)
{
    if (*at == 'n') {
        *out = platen_none();
        return read_word(json, at, PLATEN_TEXT("null"));
    }
    *out = platen_boolean(*at == 't');
    return *at == 't' ? read_word(json, at, PLATEN_TEXT("true"))
                      : read_word(json, at, PLATEN_TEXT("false"));
}

/* Whether the text at `quote` spells `key`, which lies earlier in the text, between its quotes. */
static inline bool repeats_key(const char *quote, const char *last, const platen_value *key)
{
    size_t length = (size_t)key->length + 2;
#ifdef PLATEN_SIMD
    if (PLATEN_LIKELY(last - quote >= 16)) {
        platen_block same = platen_block_load(quote) == platen_block_load(key->as.bytes - 1);
        size_t matched = platen_first_bit(platen_block_bits(same) + 1);
        if (PLATEN_LIKELY(matched >= length)) {
            return true;
        }
    }
#endif
    return (size_t)(last - quote) >= length && quote[1] == key->as.bytes[0] &&
           memcmp(quote, key->as.bytes - 1, length) == 0;
}

static inline const char *read_key(reader *self, const char *quote, platen_value *out)
{
    if (*quote != '"') {
        return platen_json_fail(&self->json, quote, "expected a key in double quotes");
    }
    const char *end = read_string(&self->json, quote, out);
    if (PLATEN_UNLIKELY(end && out->as.bytes != quote + 1)) {
        self->has_escaped_key = true;
    }
    return end;
}

static inline const char *skip_colon(const platen_json_text *json, const char *at)
{
    at = PLATEN_LIKELY(*at == ':') ? at : skip_space(at);
    return *at == ':' ? skip_space(at + 1)
                      : platen_json_fail(json, at, "expected ':' after the key");
}

/* The first `distinct` keys are known to differ. One bit for each key tells whether comparing it
 * with the earlier ones is worthwhile. */
static inline bool keys_repeat(platen_member *members, size_t count, size_t distinct)
{
    if (count <= distinct + 1) {
        platen_map earlier = {.members = members, .count = (uint32_t)distinct};
        return count > distinct && platen_map_find(&earlier, platen_bytes(members[distinct].key));
    }
    uint64_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        /* Only a key without escapes can be empty, and its closing quote follows it. */
        const platen_value *key = &members[i].key;
        unsigned mark = ((unsigned char)key->as.bytes[0] + key->length * 23U) % 64;
        for (size_t j = 0; (seen >> mark & 1) && j < i; j++) {
            if (platen_text_equal(platen_bytes(members[j].key), platen_bytes(*key))) {
                return true;
            }
        }
        seen |= UINT64_C(1) << mark;
    }
    return false;
}

/* These two turn `*slot` into a container of the items from there up to `top`. */

static bool close_array(platen_runtime *runtime, platen_value *slot, const platen_value *top)
{
    uint32_t count = (uint32_t)(top - slot - 1);
    platen_list *list = platen_allocate(runtime, sizeof *list + count * sizeof *slot);
    if (!list) {
        return false;
    }
    platen_value *items = memcpy(list + 1, slot + 1, count * sizeof *slot);
    *list = (platen_list){.items = items, .count = count, .capacity = count};
    *slot = platen_list_value(list);
    return true;
}

/* The first `foretold` keys are the first ones of `alike`, which may be NULL. */
static inline bool close_object(platen_runtime *runtime, platen_value *slot,
                                const platen_value *top, const platen_map *alike, size_t foretold)
{
    uint32_t count = (uint32_t)((top - slot) / 2);
    platen_map *map = platen_allocate(runtime, sizeof *map + count * sizeof(platen_member));
    if (!map) {
        return false;
    }
    platen_member *members = memcpy(map + 1, slot + 1, count * sizeof *members);
    *map = (platen_map){.members = members, .count = count, .capacity = count};
    *slot = platen_map_value(map);
    /* A model that had duplicates has more room, and an index to suit that. */
    if (alike && alike->capacity == count && foretold == count) {
        return !alike->index || platen_map_copy_index(runtime, map, alike);
    }
    return (count <= PLATEN_LARGEST_SCANNED_MAP && !keys_repeat(members, count, foretold)) ||
           platen_map_adopt(runtime, map, members, count);
}

/* Makes room for `needed` more items at least. Returns where `top` has moved to. */
static platen_value *grow_stack(reader *self, const platen_value *top, size_t needed)
{
    size_t count = (size_t)(top - self->items);
    size_t capacity = 2 * (size_t)(self->items_end - self->items);
    capacity = capacity < count + needed ? count + needed : capacity;
    platen_value *items = platen_allocate_array(self->json.runtime, capacity, sizeof *items);
    if (!items) {
        return NULL;
    }
    self->items = memcpy(items, self->items, count * sizeof *items);
    self->items_end = items + capacity;
    return items + count;
}

/* These two read the container that starts at `at` into `top[-1]`, a place that may move. */
static const char *read_array(reader *self, const char *at, platen_value *top,
                              const platen_value *model);
static const char *read_object(reader *self, const char *at, platen_value *top,
                               const platen_value *model);

/* Pushes the value at `at`. There must be room for it. */
PLATEN_INLINE const char *read_value(reader *self, const char *at, platen_value **top,
                                     const platen_value *model)
{
    if (PLATEN_LIKELY(*at == '"')) {
        return read_string(&self->json, at, (*top)++);
    }
    if (PLATEN_LIKELY(*at <= '9' && *at >= '-')) {
        return read_number(&self->json, at, (*top)++);
    }
    if (*at != '{' && *at != '[') {
        return read_constant(&self->json, at, (*top)++);
    }
    if (self->depth == PLATEN_MAX_JSON_DEPTH) {
        return platen_json_fail(&self->json, at, "nested more than 256 levels deep");
    }
    size_t count = (size_t)(*top + 1 - self->items);
    self->depth++;
    at =
        *at == '{' ? read_object(self, at, *top + 1, model) : read_array(self, at, *top + 1, model);
    self->depth--;
    *top = self->items + count;
    return at && self->depth > 0 && at > self->json.last ? platen_json_fail(&self->json, at, "")
                                                         : at;
}

/* Moves from the end of an item to the next one, or to `closer`. */
static inline const char *skip_comma(const platen_json_text *json, const char *at, char closer)
{
    const char *comma = PLATEN_LIKELY(*at == ',') ? at : skip_space(at);
    if (*comma != ',') {
        return *comma == closer ? comma
                                : platen_json_fail(json, comma,
                                                   closer == '}' ? "expected ',' or '}'"
                                                                 : "expected ',' or ']'");
    }
    at = skip_space(comma + 1);
    return *at != closer ? at : platen_json_fail(json, comma, "a trailing comma is not allowed");
}

static const char *read_array(reader *self, const char *at, platen_value *top,
                              const platen_value *model)
{
    size_t slot = (size_t)(top - 1 - self->items);
    model = model->type == PLATEN_LIST && model->as.list->count > 0 ? model->as.list->items : model;
    for (at = skip_space(at + 1); *at != ']'; model = top - 1) {
        if ((top == self->items_end && !(top = grow_stack(self, top, 1))) ||
            !(at = read_value(self, at, &top, model)) || !(at = skip_comma(&self->json, at, ']'))) {
            return NULL;
        }
    }
    return close_array(self->json.runtime, self->items + slot, top) ? at + 1 : NULL;
}

/* Pushes the members from the opening brace at `at` on, for as long as they have the keys of
 * `alike`. Returns the end of the last one, or `at` if there is none. */
PLATEN_INLINE const char *read_foretold_members(reader *self, const char *at, platen_value **top,
                                                const platen_map *alike)
{
    const platen_json_text *json = &self->json;
    const platen_member *expected = alike->members;
    const platen_member *end = expected + alike->count;
    do {
        const char *quote = skip_space(at + 1);
        if (PLATEN_UNLIKELY(!repeats_key(quote, json->last, &expected->key))) {
            break;
        }
        at = skip_colon(json, quote + expected->key.length + 2);
        *(*top)++ = expected->key;
        at = at ? read_value(self, at, top, &expected->value) : NULL;
    } while (PLATEN_LIKELY(at && *at == ',' && ++expected < end));
    return at;
}

static const char *read_object(reader *self, const char *at, platen_value *top,
                               const platen_value *model)
{
    const platen_json_text *json = &self->json;
    size_t slot = (size_t)(top - 1 - self->items);
    const platen_map *alike =
        model->type == PLATEN_MAP && !self->has_escaped_key ? model->as.map : NULL;
    const char *brace = at;
    if (alike && alike->count > 0) {
        size_t needed = 2 * (size_t)alike->count;
        if (((size_t)(self->items_end - top) < needed && !(top = grow_stack(self, top, needed))) ||
            !(at = read_foretold_members(self, at, &top, alike))) {
            return NULL;
        }
        model = at == brace ? model : top - 1;
    }
    size_t foretold = ((size_t)(top - self->items) - slot) / 2;
    at = at == brace ? skip_space(at + 1) : skip_comma(json, at, '}');
    for (; at && *at != '}'; model = top - 1) {
        if ((self->items_end - top < 2 && !(top = grow_stack(self, top, 2))) ||
            !(at = read_key(self, at, top++)) || !(at = skip_colon(json, at)) ||
            !(at = read_value(self, at, &top, model))) {
            return NULL;
        }
        at = skip_comma(json, at, '}');
    }
    return at && close_object(json->runtime, self->items + slot, top, alike, foretold) ? at + 1
                                                                                       : NULL;
}

/* Makes `json` of `text`: as UTF-8, and with a byte at the end that stops every scan. */
static bool prepare(platen_runtime *runtime, platen_text text, platen_json_text *json)
{
    /* JSON starts with ASCII, so in UTF-16 or after a byte order mark one of these is not. */
    bool starts_plainly =
        text.length >= 2 && (signed char)text.bytes[0] > 0 && (signed char)text.bytes[1] > 0;
    platen_encoding encoding =
        starts_plainly ? PLATEN_ENCODING_UTF8 : platen_encoding_of_unicode(&text);
    size_t length = text.length;
    while (length > 0 && text.bytes[length - 1] != '\f' &&
           platen_is_space(text.bytes[length - 1])) {
        length--;
    }
    if (text.length >= UINT32_MAX) {
        platen_error_set(runtime->error, PLATEN_ERROR_LIMIT, "the JSON text exceeds 4 GiB");
        return false;
    }
    if (encoding == PLATEN_ENCODING_UTF8 && length > 0 &&
        (text.bytes[length - 1] == '}' || text.bytes[length - 1] == ']')) {
        *json =
            (platen_json_text){runtime, text.bytes, text.bytes + length, text.bytes + length - 1};
        return true;
    }
    platen_buffer copy = platen_buffer_in(runtime->arena);
    platen_value string;
    platen_encoding_convert(&copy, text, encoding);
    platen_buffer_add_byte(&copy, '\0');
    if (!platen_finish_string(runtime, &copy, 0, &string)) {
        return false;
    }
    const char *end = string.as.bytes + string.length - 1;
    *json = (platen_json_text){runtime, string.as.bytes, end, end};
    return true;
}

bool platen_json_read(platen_runtime *runtime, platen_text text, platen_value *out)
{
    static const platen_value no_model = {.type = PLATEN_MISSING};
    platen_value first_items[FIRST_STACK_SIZE];
    reader self = {.items = first_items, .items_end = first_items + FIRST_STACK_SIZE};
    const platen_json_text *json = &self.json;
    if (!prepare(runtime, text, &self.json)) {
        return false;
    }
    platen_value *top = self.items;
    const char *at = read_value(&self, skip_space(json->start), &top, &no_model);
    if (!at) {
        return false;
    }
    *out = self.items[0];
    at = at < json->end ? skip_space(at) : at;
    return at == json->end || platen_json_fail(json, at, "unexpected text after the JSON value");
}
