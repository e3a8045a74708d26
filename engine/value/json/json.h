/* JSON text to values and back. */
#ifndef PLATEN_VALUE_JSON_H
#define PLATEN_VALUE_JSON_H

#include "value/runtime.h"

/* Strings without escapes borrow from `text`. Malformed text is PLATEN_ERROR_JSON
 * with a line and column but no template name. */
bool platen_json_read(platen_runtime *runtime, platen_text text, platen_value *out);

bool platen_json_from_jansson(platen_runtime *runtime, const struct json_t *json,
                              platen_value *out);

/* All zero is compact UTF-8 with members in their order. */
typedef struct platen_json_style {
    bool spaced;        /* ", " and ": " */
    bool ascii;         /* \u escapes beyond ASCII */
    bool html_safe;     /* \u escapes for < > & ' */
    bool sort_keys;     /* by Python's ordering */
    platen_text indent; /* one item a line, unless the bytes are NULL */
    /* Prints a finite real in place of platen_print_real(). */
    void (*add_real)(platen_buffer *out, double real);
} platen_json_style;

/* A failure of `out` is left for the caller to find. */
bool platen_json_write(platen_runtime *runtime, platen_buffer *out, platen_value value,
                       const platen_json_style *style);

/* Whether `text` begins with one of JSON's escapes. */
bool platen_json_starts_escape(platen_text text);
/* Appends a character as \n, \\ or \uXXXX. */
void platen_json_add_escape(platen_buffer *out, uint32_t c);

#endif
