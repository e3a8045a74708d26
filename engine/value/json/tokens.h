/* The context reader's less common tokens, and its errors. Each function returns
 * the position after what it read, or NULL on failure. */
#ifndef PLATEN_VALUE_JSON_TOKENS_H
#define PLATEN_VALUE_JSON_TOKENS_H

#include "core/simd.h"
#include "value/json/json.h"

typedef struct platen_json_text {
    platen_runtime *runtime;
    const char *start;
    const char *end;
    const char *last; /* the last byte that may be read: a closing bracket, or a NUL at `end` */
} platen_json_text;

/* Stops at a quote, a backslash, a control character, a byte beyond ASCII, or `last`. */
static inline const char *platen_json_skip_plain(const char *at, const char *last)
{
#ifdef PLATEN_SIMD
    for (; last - at >= 16; at += 16) {
        platen_block block = platen_block_load(at);
        /* The bytes beyond ASCII are below a space too. */
        unsigned found = platen_block_bits((block == '"') | (block == '\\') | (block < ' '));
        if (PLATEN_LIKELY(found)) {
            return at + platen_first_bit(found);
        }
    }
#endif
    while (at < last && (signed char)*at >= ' ' && *at != '"' && *at != '\\') {
        at++;
    }
    return at;
}

/* Any string whose text begins at `start`. All before `at` is known to be plain. */
const char *platen_json_read_string(const platen_json_text *json, const char *start, const char *at,
                                    platen_value *out);
const char *platen_json_read_number(const platen_json_text *json, const char *start,
                                    platen_value *out);

/* The end of the text, invalid UTF-8 or a comment at `at` takes the place of `cause`. */
const char *platen_json_fail(const platen_json_text *json, const char *at, const char *cause)
    __attribute__((cold));
/* For something that is no value where one should be. */
const char *platen_json_fail_value(const platen_json_text *json, const char *at)
    __attribute__((cold));

#endif
