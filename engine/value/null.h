/* Nulls that are printed.
 *
 * Jinja2 prints a null as "None", which no recipient should read. The `nulls` setting can
 * make it print as nothing instead. Either way the render warns, and to name the culprit a
 * null carries the path that it was read by, as an undefined value does.
 *
 * In an e-mail, `default` replaces a null only where the result is printed. After
 *
 *     {% set name = user.name|default("there") %}
 *
 * `name is none` still holds, as in Jinja2, but {{ name }} prints "there". So `default` gives a
 * null that carries its replacement, and printing takes that out. */
#ifndef PLATEN_VALUE_NULL_H
#define PLATEN_VALUE_NULL_H

#include "value/call.h"

/* `null` with `path`, unless it carries something already. */
static inline platen_value platen_null_named(platen_value null, platen_text path)
{
    if (!null.as.bytes) {
        null.as.bytes = path.bytes;
        null.length = (uint32_t)path.length;
    }
    return null;
}

/* The replacement that `value` carries, if it is such a null; else `value`. */
static inline platen_value platen_as_printed(platen_value value)
{
    bool has_default = value.type == PLATEN_NONE && (value.flags & PLATEN_NULL_HAS_DEFAULT);
    return has_default ? *(const platen_value *)(const void *)value.as.bytes : value;
}

/* What `default` makes of a null, by the `nulls` setting. */
bool platen_null_or_default(platen_runtime *runtime, platen_value null, platen_value replacement,
                            platen_value *out);

/* platen_as_printed() as a helper, for a `default` whose result a printed expression goes on
 * to use: {{ discount|default(0)|round }}. */
extern const platen_builtin platen_use_default;

/* A null is being printed. Warns, or fails if a null counts as missing and the mode is strict. */
bool platen_warn_null(platen_runtime *runtime, platen_value null)
    __attribute__((warn_unused_result));
/* The same for a syntax whose own rule is that a null prints as nothing. Its templates fail
 * only if `nulls=missing` was asked for, not merely because they are e-mails. */
bool platen_warn_blank_null(platen_runtime *runtime, platen_value null)
    __attribute__((warn_unused_result));

#endif
