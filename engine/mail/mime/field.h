/* Writing one header field: folding (RFC 5322) and encoded words (RFC 2047). */
#ifndef PLATEN_MAIL_MIME_FIELD_H
#define PLATEN_MAIL_MIME_FIELD_H

#include "core/buffer.h"
#include "core/error.h"

/* Lines are folded at the first width where they can be, and never pass the second. */
enum { PLATEN_MIME_WIDTH = 76, PLATEN_MIME_MAX_LINE = 998 };

typedef struct platen_mime_field {
    platen_buffer *out;
    platen_text name;
    size_t line_start;
    bool is_empty;
} platen_mime_field;

platen_mime_field platen_mime_field_begin(platen_buffer *out, platen_text name);
void platen_mime_field_end(platen_mime_field *field);

/* Writes the space before a token of `length` bytes, on a new line if need be. */
void platen_mime_field_space(platen_mime_field *field, size_t length);

/* Free text, which reads back exactly. Words that would make a line longer than
 * `longest_line` are encoded, since encoded words can be split anywhere. */
void platen_mime_field_add_text(platen_mime_field *field, platen_text text, size_t longest_line);
/* The name of a person or a group. Returns whether it ends in an encoded word. */
bool platen_mime_field_add_phrase(platen_mime_field *field, platen_text name);

/* URLs, ids and keywords, which programs read and which may hold no encoded word. White space
 * is trimmed and what is not ASCII is percent-encoded. Fails if a token cannot fit a line. */
bool platen_mime_field_add_tokens(platen_mime_field *field, platen_text text, platen_error *error);

/* NULL if `text` may stand in a header. Otherwise "a line break" or "a control character". */
const char *platen_mime_find_control(platen_text text);

/* What RFC 5322 allows in a word without quotes. */
bool platen_mime_is_atom(platen_text text);
/* Atoms joined by single dots. */
bool platen_mime_is_dot_atom(platen_text text);

/* Fails with PLATEN_ERROR_ARGUMENT and "header 'name': ...". */
bool platen_mime_fail(platen_error *error, platen_text name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
