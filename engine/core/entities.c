/* Decoding HTML character references, named and numeric. */
#include "core/entities.h"

#include "core/encoding.h"
#include "core/utf8.h"

typedef struct entity {
    uint16_t name_offset; /* within entity_names */
    uint16_t name_length; /* with the semicolon, if the name needs one */
    uint32_t code_points[2];
} entity;

/* `entities`, sorted by name. */
#include "entity_table.h"

enum { PAST_UNICODE = 0x110000 };

static bool is_alphanumeric(char c)
{
    return platen_is_letter(c) || platen_is_digit(c);
}

static const entity *find_entity(platen_text name)
{
    size_t low = 0;
    size_t high = PLATEN_COUNT(entities);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const entity *row = &entities[middle];
        int order = platen_text_compare(
            name, (platen_text){entity_names + row->name_offset, row->name_length});
        if (order == 0) {
            return row;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return NULL;
}

static const entity *longest_entity(platen_text text)
{
    size_t length = 0;
    while (length < text.length && length < LONGEST_NAME && is_alphanumeric(text.bytes[length])) {
        length++;
    }
    const entity *found = NULL;
    if (length < text.length && text.bytes[length] == ';') {
        found = find_entity(platen_text_slice(text, 0, length + 1));
    }
    length = length < LONGEST_BARE_NAME ? length : LONGEST_BARE_NAME;
    for (; !found && length > 0; length--) {
        found = find_entity(platen_text_slice(text, 0, length));
    }
    return found;
}

/* These three take what follows "&" and return how much of it they decoded. */

/* Nearly every name in rendered HTML is one of these, so they skip the search. */
static size_t decode_common_name(platen_buffer *out, platen_text text)
{
    static const struct {
        char name[6];
        uint8_t length;
        uint8_t code_point;
    } common[] = {
        {"amp;", 4, '&'}, {"lt;", 3, '<'}, {"gt;", 3, '>'}, {"quot;", 5, '"'}, {"nbsp;", 5, 0xA0}};
    for (size_t i = 0; i < PLATEN_COUNT(common) && text.length > 0; i++) {
        if (text.bytes[0] == common[i].name[0] &&
            platen_text_starts_with(text, (platen_text){common[i].name, common[i].length})) {
            platen_buffer_add_code_point(out, common[i].code_point);
            return common[i].length;
        }
    }
    return 0;
}

static size_t decode_name(platen_buffer *out, platen_text text, bool in_attribute)
{
    const entity *found = longest_entity(text);
    if (!found) {
        return 0;
    }
    size_t end = found->name_length;
    if (in_attribute && text.bytes[end - 1] != ';' && end < text.length &&
        (text.bytes[end] == '=' || is_alphanumeric(text.bytes[end]))) {
        return 0;
    }
    platen_buffer_add_code_point(out, found->code_points[0]);
    if (found->code_points[1]) {
        platen_buffer_add_code_point(out, found->code_points[1]);
    }
    return end;
}

/* Noncharacters, and controls other than white space. */
static bool is_dropped(uint32_t c)
{
    if (c < 0x80) {
        return c == 0x7F || (c < ' ' && !platen_is_space((char)c));
    }
    return (c >= 0xFDD0 && c <= 0xFDEF) || (c & 0xFFFE) == 0xFFFE;
}

static void add_numbered(platen_buffer *out, uint32_t number)
{
    if (number == 0 || number >= PAST_UNICODE) {
        platen_buffer_add_code_point(out, PLATEN_REPLACEMENT_CHARACTER);
    } else if (number >= 0x80 && number < 0xA0) {
        platen_buffer_add_code_point(out, platen_windows_1252((unsigned char)number));
    } else if (!is_dropped(number)) {
        platen_buffer_add_code_point(out, number);
    }
}

static size_t decode_number(platen_buffer *out, platen_text text)
{
    bool hexadecimal = text.length > 1 && platen_lower(text.bytes[1]) == 'x';
    int base = hexadecimal ? 16 : 10;
    size_t start = hexadecimal ? 2 : 1;
    size_t at = start;
    uint32_t number = 0;
    for (; at < text.length; at++) {
        int digit = platen_hex_digit(text.bytes[at]);
        if (digit < 0 || digit >= base) {
            break;
        }
        number = number < PAST_UNICODE ? number * (uint32_t)base + (uint32_t)digit : number;
    }
    if (at == start) {
        return 0;
    }
    add_numbered(out, number);
    return at < text.length && text.bytes[at] == ';' ? at + 1 : at;
}

static void decode(platen_buffer *out, platen_text text, bool in_attribute)
{
    const char *ampersand;
    while (text.length > 0 && (ampersand = memchr(text.bytes, '&', text.length))) {
        size_t at = (size_t)(ampersand - text.bytes);
        platen_buffer_add(out, platen_text_slice(text, 0, at));
        text = platen_text_from(text, at + 1);
        size_t used = decode_common_name(out, text);
        if (used == 0) {
            used = text.length > 0 && text.bytes[0] == '#' ? decode_number(out, text)
                                                           : decode_name(out, text, in_attribute);
        }
        if (used == 0) {
            platen_buffer_add_byte(out, '&');
        }
        text = platen_text_from(text, used);
    }
    platen_buffer_add(out, text);
}

void platen_entities_decode(platen_buffer *out, platen_text text)
{
    decode(out, text, false);
}

void platen_entities_decode_attribute(platen_buffer *out, platen_text text)
{
    decode(out, text, true);
}
