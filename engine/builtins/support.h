/* Small things that filters, tests and globals have in common. */
#ifndef PLATEN_BUILTINS_SUPPORT_H
#define PLATEN_BUILTINS_SUPPORT_H

#include "value/call.h"
#include "value/list.h"

/* Text that a built-in supplies itself, such as a default argument. */
#define PLATEN_OWN_STRING(literal) platen_string_with(PLATEN_TEXT(literal), PLATEN_TRUSTED)

static inline platen_value platen_argument_or(const platen_call *call, size_t index,
                                              platen_value fallback)
{
    platen_value argument = platen_argument(call, index);
    return platen_is_missing(argument) ? fallback : argument;
}

/* For a parameter whose default is none. */
static inline bool platen_has_argument(const platen_call *call, size_t index)
{
    return platen_argument_or(call, index, platen_none()).type != PLATEN_NONE;
}

/* Whether Jinja2 takes `value` for HTML already, as it does a chainable undefined. */
static inline bool platen_is_html(const platen_runtime *runtime, platen_value value)
{
    if (value.type == PLATEN_UNDEFINED) {
        return runtime->undefined == PLATEN_UNDEFINED_CHAINABLE &&
               !(value.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT);
    }
    return platen_is_markup(value);
}

/* Fails, naming the built-in being applied, unless `value` is of `type`. */
static inline bool platen_require(platen_call *call, platen_value value, platen_type type,
                                  const char *expected)
{
    return value.type == type ||
           platen_fail_type(call->runtime, call->builtin->name, expected, value);
}

/* A string as it is, or as many spaces as an integer says. */
bool platen_indentation(platen_call *call, platen_value width, platen_value *out);

/* The items of anything iterable, to be read only: a list comes back uncopied. */
const platen_list *platen_items_of(platen_call *call, platen_value subject);

/* The members of a dict, or of anything that yields (key, value) pairs. */
bool platen_members_of(platen_call *call, platen_value subject, const platen_member **members,
                       size_t *count);

#endif
