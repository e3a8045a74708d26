/* Character classes and case as Python's str has them: ICU behind an ASCII fast path. */
#ifndef PLATEN_CORE_UNICODE_H
#define PLATEN_CORE_UNICODE_H

#include "core/buffer.h"

bool platen_unicode_is_space(uint32_t c);
bool platen_unicode_is_line_break(uint32_t c); /* where str.splitlines() cuts */
bool platen_unicode_is_alpha(uint32_t c);
bool platen_unicode_is_decimal(uint32_t c);
bool platen_unicode_is_digit(uint32_t c);
bool platen_unicode_is_numeric(uint32_t c);
bool platen_unicode_is_alnum(uint32_t c);
bool platen_unicode_is_word(uint32_t c); /* \w in a regular expression */
bool platen_unicode_is_lower(uint32_t c);
bool platen_unicode_is_upper(uint32_t c);
bool platen_unicode_is_title(uint32_t c);
bool platen_unicode_is_printable(uint32_t c);
bool platen_unicode_starts_name(uint32_t c);
bool platen_unicode_continues_name(uint32_t c);

/* These write as many bytes as they read. They return false, with `out` spoilt, for text
 * in which a character's size would change or its neighbours matter. */
bool platen_unicode_write_upper(char *out, platen_text text);
bool platen_unicode_write_lower(char *out, platen_text text);

/* Full mappings, so the length may change: "ß" gives "SS". */
void platen_unicode_add_upper(platen_buffer *out, platen_text text);
void platen_unicode_add_lower(platen_buffer *out, platen_text text);
void platen_unicode_add_folded(platen_buffer *out, platen_text text);
/* As str.capitalize(), str.title() and str.swapcase(). */
void platen_unicode_add_capitalized(platen_buffer *out, platen_text text);
void platen_unicode_add_titled(platen_buffer *out, platen_text text);
void platen_unicode_add_swapped(platen_buffer *out, platen_text text);

/* Appends `text` in composed form (NFC). */
void platen_unicode_add_composed(platen_buffer *out, platen_text text);

#endif
