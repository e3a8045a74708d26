/* Rules for values that more than one dialect has. */
#ifndef PLATEN_SYNTAX_COMMON_VALUES_H
#define PLATEN_SYNTAX_COMMON_VALUES_H

#include "value/call.h"
#include "value/print.h"

/* Takes the part before the first dot off `path`, whose bytes are NULL after the last part. */
static inline platen_text platen_path_next(platen_text *path)
{
    size_t length = 0;
    while (length < path->length && path->bytes[length] != '.') {
        length++;
    }
    platen_text part = {path->bytes, length};
    *path = length < path->length ? platen_text_from(*path, length + 1) : (platen_text){0};
    return part;
}

static inline bool platen_path_is_one_name(platen_text path)
{
    return platen_text_find_last_byte(path, '.') == PLATEN_NOT_FOUND;
}

/* As platen_map_find_caseless(), with the search counted against the time limit. */
static inline bool platen_find_any_case(platen_runtime *runtime, const platen_map *map,
                                        platen_text key, const platen_value **out)
{
    *out = platen_map_find(map, key);
    if (*out) {
        return true;
    }
    *out = platen_map_find_caseless(map, key);
    return platen_charge(runtime, platen_size_product(map->count, key.length));
}

/* For a row's `passes`. */
#define PLATEN_STRINGS_AND_INTEGERS                                                                \
    (PLATEN_TYPE_BIT(PLATEN_STRING) | PLATEN_TYPE_BIT(PLATEN_INTEGER))
/* A name that is absent from the context may find one of Jinja2's global functions. */
#define PLATEN_PRESENT_VALUES                                                                      \
    (~(PLATEN_TYPE_BIT(PLATEN_UNDEFINED) | PLATEN_TYPE_BIT(PLATEN_BUILTIN)))

/* An integer beyond 64 bits becomes the nearest real; other values stay as they are. */
platen_value platen_without_big_integer(platen_value value);

/* Delphi's and Free Pascal's text for a real: "3", "0.25", "1.5E20". */
void platen_pascal_add_real(platen_buffer *out, double real);
/* Their text for a string, number or boolean. */
bool platen_pascal_text(platen_runtime *runtime, platen_value value, platen_value *out);

/* `*text` is what the language prints for `value`. If that is a null, a list or an object, notes it
 * on the text, so that a JSON template can write null or [1, 2] where a value must stand. */
bool platen_keep_json_form(platen_runtime *runtime, platen_value value, platen_value *text);

#endif
