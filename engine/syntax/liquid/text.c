/* Measuring, searching, cutting and joining strings, whether they are plain or escaped. */
#include "syntax/liquid/text.h"

#include "core/utf8.h"
#include "value/operators.h"

enum { LONGEST_ENTITY = 34 };

platen_text platen_liquid_trim(platen_text text, platen_sides sides)
{
    size_t start = 0;
    size_t end = text.length;
    while ((sides & PLATEN_LEFT) && start < end &&
           (platen_liquid_is_space(text.bytes[start]) || text.bytes[start] == '\0')) {
        start++;
    }
    while ((sides & PLATEN_RIGHT) && start < end &&
           (platen_liquid_is_space(text.bytes[end - 1]) || text.bytes[end - 1] == '\0')) {
        end--;
    }
    return platen_text_slice(text, start, end);
}

/* ---- Characters ---- */

static bool has_entities(platen_value string)
{
    return platen_liquid_is_escaped(string) && memchr(string.as.bytes, '&', string.length);
}

/* What escaping replaced with `entity`, or else the entity itself. */
static platen_text unescaped(platen_text entity)
{
    static const char *const escapes[][2] = {{"&amp;", "&"},   {"&lt;", "<"},   {"&gt;", ">"},
                                             {"&quot;", "\""}, {"&#34;", "\""}, {"&#39;", "'"}};
    for (size_t i = 0; entity.length > 1 && i < PLATEN_COUNT(escapes); i++) {
        if (platen_text_equal_caseless(entity, platen_text_of(escapes[i][0]))) {
            return platen_text_of(escapes[i][1]);
        }
    }
    return entity;
}

/* The entities in the author's own text stay, as they would in Shopify. */
bool platen_liquid_plain_text(platen_runtime *runtime, platen_value value, platen_text *out)
{
    if (!platen_liquid_to_string(runtime, value, &value)) {
        return false;
    }
    *out = platen_bytes(value);
    if (!has_entities(value)) {
        return true;
    }
    platen_buffer plain = platen_buffer_in(runtime->arena);
    platen_piece_reader reader = platen_read_pieces(runtime, value);
    for (platen_value piece; platen_next_piece(&reader, &piece);) {
        for (size_t at = 0, end; at < piece.length; at = end) {
            end = platen_liquid_character_end(piece, at);
            platen_buffer_add(&plain, unescaped(platen_text_slice(platen_bytes(piece), at, end)));
        }
    }
    *out = platen_buffer_text(&plain);
    return !plain.failed || platen_fail_memory(runtime);
}

size_t platen_liquid_entity_length(platen_text text)
{
    if (text.length < 3 || text.bytes[0] != '&') {
        return 0;
    }
    size_t first = 1 + (text.bytes[1] == '#');
    size_t at = first;
    while (at < text.length && at < LONGEST_ENTITY &&
           (platen_is_letter(text.bytes[at]) || platen_is_digit(text.bytes[at]))) {
        at++;
    }
    return at > first && at < text.length && text.bytes[at] == ';' ? at + 1 : 0;
}

size_t platen_liquid_character_end(platen_value string, size_t at)
{
    platen_text text = platen_bytes(string);
    size_t entity = platen_liquid_is_escaped(string)
                        ? platen_liquid_entity_length(platen_text_from(text, at))
                        : 0;
    if (entity == 0) {
        platen_utf8_next(text, &at);
    }
    return at + entity;
}

size_t platen_liquid_character_count(platen_value string)
{
    if (!has_entities(string)) {
        return platen_utf8_count(platen_bytes(string));
    }
    size_t count = 0;
    for (size_t at = 0; at < string.length; count++) {
        at = platen_liquid_character_end(string, at);
    }
    return count;
}

size_t platen_liquid_character_offset(platen_value string, size_t index)
{
    size_t at = 0;
    for (; index > 0 && at < string.length; index--) {
        at = platen_liquid_character_end(string, at);
    }
    return at;
}

/* ---- Searching ---- */

/* Compares character by character. Returns where the match ends, or PLATEN_NOT_FOUND. */
static size_t match_at(platen_value string, size_t at, platen_text needle)
{
    while (needle.length > 0 && at < string.length) {
        size_t end = platen_liquid_character_end(string, at);
        platen_text character = platen_text_slice(platen_bytes(string), at, end);
        if (!platen_text_starts_with(needle, character) &&
            !platen_text_starts_with(needle, character = unescaped(character))) {
            break;
        }
        needle = platen_text_from(needle, character.length);
        at = end;
    }
    return needle.length == 0 ? at : PLATEN_NOT_FOUND;
}

bool platen_liquid_find(platen_runtime *runtime, platen_value string, platen_text needle,
                        size_t from, platen_liquid_match *out)
{
    if (!platen_liquid_is_escaped(string)) {
        out->start = platen_text_find(platen_bytes(string), needle, from);
        out->end = out->start + needle.length;
        return true;
    }
    for (size_t at = from;; at = platen_liquid_character_end(string, at)) {
        out->end = match_at(string, at, needle);
        out->start = out->end == PLATEN_NOT_FOUND ? PLATEN_NOT_FOUND : at;
        if (!platen_charge(runtime, needle.length)) {
            return false;
        }
        if (out->start == at || at == string.length) {
            return true;
        }
    }
}

/* ---- Joining ---- */

bool platen_liquid_join_value(platen_liquid_joiner *joiner, platen_value value)
{
    return platen_liquid_to_string(joiner->runtime, value, &value) &&
           platen_charge(joiner->runtime, 1 + value.length) &&
           (value.length == 0 || platen_list_append(joiner->runtime, &joiner->parts, value));
}

bool platen_liquid_finish_join(platen_liquid_joiner *joiner, platen_value *out)
{
    if (joiner->parts.count <= 1) {
        *out = joiner->parts.count == 1 ? joiner->parts.items[0]
                                        : platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
        return true;
    }
    return platen_concat(joiner->runtime, joiner->parts.items, joiner->parts.count, true, out);
}
