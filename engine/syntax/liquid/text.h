/* Values as Ruby writes them, and the string operations that Liquid's filters share.
 *
 * In a file that escapes, a capture is markup: the data in it is escaped already. Shopify's
 * filters never meet that escaping, so here they see through it. In the captured text
 * "O&#39;Neil" the entity is one character, which equals an apostrophe. */
#ifndef PLATEN_SYNTAX_LIQUID_TEXT_H
#define PLATEN_SYNTAX_LIQUID_TEXT_H

#include "builtins/strings.h"
#include "core/number.h"
#include "value/call.h"

/* A name that is absent from the context may find one of Jinja's global functions. */
static inline bool platen_liquid_is_nil(platen_value value)
{
    return value.type <= PLATEN_NONE || value.type == PLATEN_BUILTIN;
}

static inline bool platen_liquid_is_true(platen_value value)
{
    return value.type == PLATEN_BOOLEAN ? value.as.integer != 0 : !platen_liquid_is_nil(value);
}

static inline bool platen_liquid_is_space(char c)
{
    return platen_is_space(c) || c == '\v';
}

/* Ruby's strip, which also takes NUL. */
platen_text platen_liquid_trim(platen_text text, platen_sides sides);

/* ---- Printing (printing.c) ---- */

/* Ruby's to_s: nil is empty, and an array or hash is inspected. */
bool platen_liquid_to_string(platen_runtime *runtime, platen_value value, platen_value *out);
/* What an output prints: the same, but of an array its items, with nothing between them. */
bool platen_liquid_printed(platen_runtime *runtime, platen_value value, platen_value *out);
/* Ruby's inspect. A failure of `out` is left for the caller to find. */
bool platen_liquid_add_inspected(platen_runtime *runtime, platen_buffer *out, platen_value value);
void platen_liquid_add_real(platen_buffer *out, double real);

/* ---- Strings (text.c) ---- */

/* Whether `string` is markup whose entities may stand for characters of the data. */
static inline bool platen_liquid_is_escaped(platen_value string)
{
    return platen_is_markup(string) && !(string.flags & PLATEN_TRUSTED);
}

/* Any value as the text that Shopify would have had: printed, and with that escaping undone. */
bool platen_liquid_plain_text(platen_runtime *runtime, platen_value value, platen_text *out);

/* The length of the entity, such as "&#39;", at the start of `text`; 0 if there is none. */
size_t platen_liquid_entity_length(platen_text text);
/* Where the character that starts at `at` ends. */
size_t platen_liquid_character_end(platen_value string, size_t at);
size_t platen_liquid_character_count(platen_value string);
/* Where character number `index` starts; the length if there are fewer. */
size_t platen_liquid_character_offset(platen_value string, size_t index);

typedef struct platen_liquid_match {
    size_t start; /* PLATEN_NOT_FOUND for none */
    size_t end;
} platen_liquid_match;

/* The first `needle` at or after `from`. */
bool platen_liquid_find(platen_runtime *runtime, platen_value string, platen_text needle,
                        size_t from, platen_liquid_match *out);

static inline platen_value platen_liquid_substring(platen_value string, size_t start, size_t end)
{
    return platen_string_like(string, platen_text_slice(platen_bytes(string), start, end));
}

/* A string being put together from others. If one is markup, the rest are escaped. */
typedef struct platen_liquid_joiner {
    platen_runtime *runtime;
    platen_list parts;
} platen_liquid_joiner;

/* Adds any value's to_s. */
bool platen_liquid_join_value(platen_liquid_joiner *joiner, platen_value value);
bool platen_liquid_finish_join(platen_liquid_joiner *joiner, platen_value *out);

#endif
