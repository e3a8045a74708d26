/* What str methods and Jinja2's filters share. Each does what the Python method
 * of that name does: Markup escapes the strings that it is given and stays
 * Markup. Every value passed in must be a string, unless a comment says otherwise. */
#ifndef PLATEN_BUILTINS_STRINGS_H
#define PLATEN_BUILTINS_STRINGS_H

#include "value/string_builder.h"

typedef enum platen_sides { PLATEN_LEFT = 1, PLATEN_RIGHT = 2, PLATEN_BOTH_SIDES = 3 } platen_sides;

/* Escapes `*argument` if `string` is Markup. */
bool platen_string_admit(platen_runtime *runtime, platen_value string, platen_value *argument);

/* A change of case, from unicode.h. */
typedef struct platen_casing {
    void (*add)(platen_buffer *out, platen_text text);
    bool (*write)(char *out, platen_text text); /* a quick way that may decline, or NULL */
    bool loses_markup;
} platen_casing;

/* For a row whose data is a platen_casing. Any other input than a string is printed first. */
bool platen_change_case(platen_call *call, platen_value input, platen_value *out);

/* A negative `count` replaces every match. */
bool platen_string_replace(platen_runtime *runtime, platen_value string, platen_value old,
                           platen_value replacement, int64_t count, platen_value *out);

/* `characters` may be any value: missing or none means white space, and anything
 * else but a string is an error. */
bool platen_string_strip(platen_runtime *runtime, platen_value string, platen_value characters,
                         platen_sides sides, platen_value *out);
platen_text platen_strip_space(platen_text text, platen_sides sides);

/* As platen_edit(), with the string `fill` repeated. */
bool platen_edit_repeated(platen_string_editor *editor, size_t start, size_t end, platen_value fill,
                          int64_t times);

/* Adds `fill` on `sides` up to `width` characters, so both sides give center().
 * `fill` may be any value: missing means a space, and anything else but one
 * character is an error. */
bool platen_string_pad(platen_runtime *runtime, platen_value string, int64_t width,
                       platen_value fill, platen_sides sides, platen_value *out);

/* One step of splitlines(); start with `*at` at 0. False when no line is left.
 * `*line` lacks the line break, which lies between its end and the new `*at`. */
bool platen_next_line(platen_text text, size_t *at, platen_text *line);
/* One step of split() without a separator, in the same manner. */
bool platen_next_word(platen_text text, size_t *at, platen_text *word);

#endif
