/* Writing values as JSON. */
#include <math.h>
#include <stdlib.h>

#include "core/simd.h"
#include "core/utf8.h"
#include "value/json/json.h"
#include "value/list.h"
#include "value/map.h"
#include "value/operators.h"
#include "value/print.h"

typedef struct json_writer {
    platen_runtime *runtime;
    platen_buffer *out;
    const platen_json_style *style;
    size_t level;
    bool keys_are_unordered;
} json_writer;

static bool write_value(json_writer *writer, platen_value value);

static bool needs_escape(const platen_json_style *style, char byte)
{
    return (unsigned char)byte < ' ' || byte == '"' || byte == '\\' ||
           (style->ascii && (unsigned char)byte >= 0x7F) ||
           (style->html_safe && (byte == '<' || byte == '>' || byte == '&' || byte == '\''));
}

static size_t skip_unescaped(const platen_json_style *style, platen_text text, size_t at)
{
    while (at < text.length && !needs_escape(style, text.bytes[at])) {
        at++;
    }
    return at;
}

bool platen_json_starts_escape(platen_text text)
{
    if (text.length < 2 || text.bytes[0] != '\\') {
        return false;
    }
    size_t end = 2;
    while (end < 6 && end < text.length && platen_hex_digit(text.bytes[end]) >= 0) {
        end++;
    }
    return text.bytes[1] == 'u' ? end == 6 : text.bytes[1] && strchr("\"\\/bfnrt", text.bytes[1]);
}

void platen_json_add_escape(platen_buffer *out, uint32_t c)
{
    static const char digits[] = "0123456789abcdef";
    static const char letters[] = {
        ['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f', ['\r'] = 'r'};
    if (c >= 0x10000) {
        platen_json_add_escape(out, 0xD800 + ((c - 0x10000) >> 10));
        c = 0xDC00 + (c & 0x3FF);
    }
    if (c == '\\' || (c < sizeof letters && letters[c])) {
        char escape[] = {'\\', (char)(c == '\\' ? '\\' : letters[c])};
        platen_buffer_add(out, (platen_text){escape, sizeof escape});
    } else {
        char escape[] = {
            '\\', 'u', digits[c >> 12], digits[c >> 8 & 15], digits[c >> 4 & 15], digits[c & 15]};
        platen_buffer_add(out, (platen_text){escape, sizeof escape});
    }
}

#ifdef PLATEN_SIMD
/* Writes the text from `at` on, 16 bytes at a time, and returns how far it got. It leaves the rest
 * to its caller: the last bytes, a rare control character, and growing the buffer.
 *
 * Each block is stored whole. After each escape in it, the rest is stored again one place later. */
PLATEN_OUT_OF_LINE size_t write_blocks(platen_buffer *out, platen_text text, size_t at)
{
    enum { MOST_READ = 2 * PLATEN_BLOCK_SIZE, MOST_WRITTEN = 3 * PLATEN_BLOCK_SIZE };
    static const char escapes['\\' + 1][4] = {
        ['"'] = "\\\"", ['\\'] = "\\\\", ['\n'] = "\\n", ['\r'] = "\\r", ['\t'] = "\\t"};
    if (text.length - at < MOST_READ || out->capacity - out->length <= MOST_WRITTEN) {
        return at;
    }
    const char *from = text.bytes + at;
    const char *last_from = text.bytes + text.length - MOST_READ;
    char *to = out->bytes + out->length;
    const char *last_to = out->bytes + out->capacity - 1 - MOST_WRITTEN;
    for (; from <= last_from && to <= last_to; from += PLATEN_BLOCK_SIZE, to += PLATEN_BLOCK_SIZE) {
        platen_block block = platen_block_load(from);
        platen_block_store(to, block);
        unsigned found =
            platen_block_bits(((block & ~0x1F) == 0) | (block == '"') | (block == '\\'));
        for (; found; found &= found - 1) {
            size_t place = platen_first_bit(found);
            const char *escape = escapes[(unsigned char)from[place]];
            if (!escape[0]) {
                out->length = (size_t)(to + place - out->bytes);
                return (size_t)(from + place - text.bytes);
            }
            memcpy(to + place, escape, 2);
            platen_block_store(++to + place + 1, platen_block_load(from + place + 1));
        }
    }
    out->length = (size_t)(to - out->bytes);
    return (size_t)(from - text.bytes);
}
#endif

static bool write_string(json_writer *writer, platen_text text)
{
    platen_buffer *out = writer->out;
    platen_buffer_add_byte(out, '"');
    platen_buffer_reserve(out, text.length);
    for (size_t at = 0; at < text.length && !out->failed;) {
#ifdef PLATEN_SIMD
        if (!writer->style->ascii && !writer->style->html_safe) {
            at = write_blocks(out, text, at);
        }
#endif
        size_t start = at;
        at = skip_unescaped(writer->style, text, at);
        platen_buffer_add(out, platen_text_slice(text, start, at));
        if (at < text.length && text.bytes[at] == '"') {
            platen_buffer_add(out, PLATEN_TEXT("\\\""));
            at++;
        } else if (at < text.length) {
            platen_json_add_escape(out, platen_utf8_next(text, &at));
        }
    }
    platen_buffer_add_byte(out, '"');
    return platen_charge(writer->runtime, text.length / 4);
}

/* False, with no error set, for a value that is not a number, boolean or none. */
static bool write_scalar(json_writer *writer, platen_value value)
{
    char room[PLATEN_NUMBER_SIZE];
    platen_text text = platen_print_scalar(value, room);
    if (value.type == PLATEN_NONE) {
        text = PLATEN_TEXT("null");
    } else if (value.type == PLATEN_BOOLEAN) {
        text = platen_text_of(value.as.integer ? "true" : "false");
    } else if (value.type == PLATEN_REAL && !isfinite(value.as.real)) {
        const char *infinity = value.as.real < 0 ? "-Infinity" : "Infinity";
        text = platen_text_of(isnan(value.as.real) ? "NaN" : infinity);
    } else if (value.type == PLATEN_REAL && writer->style->add_real) {
        writer->style->add_real(writer->out, value.as.real);
        return true;
    }
    platen_buffer_add(writer->out, text);
    return text.bytes != NULL;
}

static void break_line(json_writer *writer)
{
    if (writer->style->indent.bytes) {
        platen_buffer_add_byte(writer->out, '\n');
        platen_buffer_add_repeated(writer->out, writer->style->indent, writer->level);
    }
}

static void start_item(json_writer *writer, size_t index)
{
    if (index > 0) {
        bool spaced = writer->style->spaced && !writer->style->indent.bytes;
        platen_buffer_add_string(writer->out, spaced ? ", " : ",");
    }
    break_line(writer);
}

static bool write_items(json_writer *writer, const platen_list *list)
{
    for (size_t i = 0; i < list->count && !writer->out->failed; i++) {
        start_item(writer, i);
        if (!write_value(writer, list->items[i])) {
            return false;
        }
    }
    return true;
}

static int compare_keys(const void *first, const void *second, void *context)
{
    json_writer *writer = context;
    bool less = false;
    writer->keys_are_unordered =
        writer->keys_are_unordered ||
        !platen_compare(writer->runtime, PLATEN_LESS, ((const platen_member *)first)->key,
                        ((const platen_member *)second)->key, &less);
    return less ? -1 : 1;
}

static const platen_member *sorted_members(json_writer *writer, const platen_map *map)
{
    platen_member *members = platen_allocate_array(writer->runtime, map->count, sizeof *members);
    if (members) {
        memcpy(members, map->members, map->count * sizeof *members);
        qsort_r(members, map->count, sizeof *members, compare_keys, writer);
    }
    return writer->keys_are_unordered ? NULL : members;
}

static bool write_key(json_writer *writer, platen_value key)
{
    if (key.type == PLATEN_STRING) {
        return write_string(writer, platen_bytes(key));
    }
    platen_buffer_add_byte(writer->out, '"');
    bool written = write_scalar(writer, key);
    platen_buffer_add_byte(writer->out, '"');
    return written || platen_fail_type(writer->runtime, "JSON", "strings or numbers as keys", key);
}

static bool write_members(json_writer *writer, const platen_map *map)
{
    const platen_member *members =
        writer->style->sort_keys ? sorted_members(writer, map) : map->members;
    for (size_t i = 0; members && i < map->count && !writer->out->failed; i++) {
        start_item(writer, i);
        if (!write_key(writer, members[i].key)) {
            return false;
        }
        platen_buffer_add_string(writer->out, writer->style->spaced ? ": " : ":");
        if (!write_value(writer, members[i].value)) {
            return false;
        }
    }
    return members != NULL;
}

static bool write_container(json_writer *writer, platen_value value)
{
    bool is_map = value.type == PLATEN_MAP;
    platen_buffer_add_byte(writer->out, is_map ? '{' : '[');
    if ((is_map ? value.as.map->count : value.as.list->count) > 0) {
        if (!platen_enter(writer->runtime)) {
            return false;
        }
        writer->level++;
        bool written =
            is_map ? write_members(writer, value.as.map) : write_items(writer, value.as.list);
        writer->level--;
        platen_leave(writer->runtime);
        if (!written) {
            return false;
        }
        break_line(writer);
    }
    platen_buffer_add_byte(writer->out, is_map ? '}' : ']');
    return true;
}

static bool write_value(json_writer *writer, platen_value value)
{
    if (!platen_charge(writer->runtime, 4)) {
        return false;
    }
    if (value.type == PLATEN_STRING) {
        return write_string(writer, platen_bytes(value));
    }
    if (value.type == PLATEN_MAP || platen_is_array(value)) {
        return write_container(writer, value);
    }
    return write_scalar(writer, value) ||
           platen_fail_type(writer->runtime, "JSON", "strings, numbers, lists and dicts", value);
}

/* The strings at the top of a reply are nearly all of it. */
static size_t guess_length(platen_value value)
{
    size_t length = value.type == PLATEN_STRING ? value.length : 0;
    for (size_t i = 0; value.type == PLATEN_MAP && i < value.as.map->count; i++) {
        platen_value member = value.as.map->members[i].value;
        length += member.type == PLATEN_STRING ? member.length : 0;
    }
    return length + length / 8;
}

bool platen_json_write(platen_runtime *runtime, platen_buffer *out, platen_value value,
                       const platen_json_style *style)
{
    json_writer writer = {.runtime = runtime, .out = out, .style = style};
    if (!out->arena) {
        platen_buffer_expect(out, guess_length(value));
    }
    return write_value(&writer, value);
}
