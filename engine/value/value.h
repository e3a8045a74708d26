/* The layout of platen_value, and its constructors. */
#ifndef PLATEN_VALUE_VALUE_H
#define PLATEN_VALUE_VALUE_H

#include "core/arena.h"

typedef struct platen_runtime platen_runtime;
typedef struct platen_list platen_list;
typedef struct platen_map platen_map;
typedef struct platen_object platen_object;
typedef struct platen_builtin platen_builtin;

typedef enum platen_type {
    PLATEN_MISSING,     /* an unset slot or an absent argument; templates never see it */
    PLATEN_UNDEFINED,   /* bytes: how the source spelt it, for messages */
    PLATEN_NONE,        /* see null.h */
    PLATEN_BOOLEAN,     /* integer: 0 or 1 */
    PLATEN_INTEGER,     /* integer */
    PLATEN_REAL,        /* real */
    PLATEN_BIG_INTEGER, /* bytes: its digits; prints and compares, but does not compute */
    PLATEN_STRING,      /* bytes: valid UTF-8 */
    PLATEN_LIST,        /* list */
    PLATEN_TUPLE,       /* list */
    PLATEN_VIEW,        /* list: what keys(), values() or items() found */
    PLATEN_RANGE,       /* range */
    PLATEN_MAP,         /* map */
    PLATEN_NAMESPACE,   /* map */
    PLATEN_BUILTIN,     /* builtin: a global function */
    PLATEN_OBJECT,      /* object */
    PLATEN_TYPE_COUNT
} platen_type;

#define PLATEN_TYPE_BIT(type) (UINT32_C(1) << (type))

/* Flags of a string. spans.h explains the author's text, data and mixed strings. */
enum {
    /* Jinja2's Markup: HTML already, so it is not escaped again. */
    PLATEN_MARKUP = 1,
    /* All of it is the author's text, or was vouched for by `safe`. This outranks the
     * flags below. */
    PLATEN_TRUSTED = 2,
    /* It has a list of data spans. If that cannot be found, it counts as opaque. */
    PLATEN_MIXED = 4,

    /* The others describe data: a whole string, or one span. */

    /* It is not one whole value, so it may not supply CSS declarations or attribute names. */
    PLATEN_OPAQUE = 8,
    /* It has been HTML-escaped, though the string may no longer be Markup. */
    PLATEN_ESCAPED = 16,
    /* It is JSON text, as from `tojson`. */
    PLATEN_JSON = 32,
    /* Its backslashes start escapes, as after replace('\n', '\\n'). */
    PLATEN_BACKSLASHED = 64,
    /* Its double quotes are the author's making, as after replace('"', '""'). */
    PLATEN_QUOTES_REPLACED = 128,

    PLATEN_ESCAPED_BY_AUTHOR = PLATEN_JSON | PLATEN_BACKSLASHED | PLATEN_QUOTES_REPLACED,
    PLATEN_DATA_FLAGS = PLATEN_OPAQUE | PLATEN_ESCAPED | PLATEN_ESCAPED_BY_AUTHOR
};

/* Flags of other types. */
enum {
    PLATEN_NULL_HAS_DEFAULT = 1, /* see null.h */

    PLATEN_TUPLE_GROUP = 1, /* from `groupby`: also has .grouper and .list */

    PLATEN_VIEW_KEYS = 0,
    PLATEN_VIEW_VALUES = 1,
    PLATEN_VIEW_ITEMS = 2,

    PLATEN_UNDEFINED_EXPLAINED = 1,     /* the bytes are a whole message, not a name */
    PLATEN_UNDEFINED_ALWAYS_LENIENT = 2 /* from `a if b` with no else */
};

typedef struct platen_range {
    int64_t start;
    int64_t stop;
    int64_t step;
    int64_t count;
} platen_range;

/* Macros, loops, modules, cyclers and the like. Only `name` is required. */
typedef struct platen_class {
    const char *name;
    /* Leaves `*out` missing if there is no such attribute. */
    bool (*attribute)(platen_runtime *runtime, platen_object *object, platen_text name,
                      platen_value *out);
    bool (*call)(platen_call *call, platen_object *object, platen_value *out);
    bool (*length)(platen_runtime *runtime, platen_object *object, int64_t *out);
    /* The string that it prints as; "<name>" without this. */
    bool (*to_string)(platen_runtime *runtime, platen_object *object, platen_value *out);
    /* The bytes by which it equals another of its class; without this it equals only itself. */
    platen_text (*content)(const platen_object *object);
} platen_class;

/* The first member of every object. */
struct platen_object {
    const platen_class *class;
};

static inline platen_value platen_missing(void)
{
    return (platen_value){.type = PLATEN_MISSING};
}

static inline platen_value platen_none(void)
{
    return (platen_value){.type = PLATEN_NONE};
}

static inline platen_value platen_boolean(bool boolean)
{
    return (platen_value){.type = PLATEN_BOOLEAN, .as.integer = boolean};
}

static inline platen_value platen_integer(int64_t integer)
{
    return (platen_value){.type = PLATEN_INTEGER, .as.integer = integer};
}

static inline platen_value platen_real(double real)
{
    return (platen_value){.type = PLATEN_REAL, .as.real = real};
}

/* Strings borrow their bytes, which are never NULL and shorter than 4 GiB. */
static inline platen_value platen_string_with(platen_text text, unsigned flags)
{
    return (platen_value){.type = PLATEN_STRING,
                          .flags = (uint8_t)flags,
                          .length = (uint32_t)text.length,
                          .as.bytes = text.bytes};
}

static inline platen_value platen_string(platen_text text)
{
    return platen_string_with(text, 0);
}

/* For `text` cut from, or made from nothing but, the string `model`: keeps its flags.
 * If `model` is mixed, a part of it keeps its spans, and any other text is opaque. */
static inline platen_value platen_string_like(platen_value model, platen_text text)
{
    model.length = (uint32_t)text.length;
    model.as.bytes = text.bytes;
    return model;
}

/* Reports as "'name' is undefined". */
static inline platen_value platen_undefined(platen_text name)
{
    return (platen_value){
        .type = PLATEN_UNDEFINED, .length = (uint32_t)name.length, .as.bytes = name.bytes};
}

/* Reports `reason`, which must outlast the render. */
static inline platen_value platen_undefined_because(const char *reason)
{
    platen_value value = platen_undefined(platen_text_of(reason));
    value.flags = PLATEN_UNDEFINED_EXPLAINED;
    return value;
}

static inline platen_value platen_list_value(platen_list *list)
{
    return (platen_value){.type = PLATEN_LIST, .as.list = list};
}

static inline platen_value platen_tuple_value(platen_list *list)
{
    return (platen_value){.type = PLATEN_TUPLE, .as.list = list};
}

static inline platen_value platen_map_value(platen_map *map)
{
    return (platen_value){.type = PLATEN_MAP, .as.map = map};
}

static inline platen_value platen_object_value(platen_object *object)
{
    return (platen_value){.type = PLATEN_OBJECT, .as.object = object};
}

static inline platen_value platen_builtin_value(const platen_builtin *builtin)
{
    return (platen_value){.type = PLATEN_BUILTIN, .as.builtin = builtin};
}

/* Copies a value in two halves, as a built-in writes it. One wide read of a value that has just
 * been written would have to wait until both halves had reached the cache. */
static inline void platen_move_value(platen_value *to, const platen_value *from)
{
    memmove(to, from, offsetof(platen_value, as));
    to->as = from->as;
}

/* The bytes of a string, a big integer or an undefined value. */
static inline platen_text platen_bytes(platen_value value)
{
    return (platen_text){value.as.bytes, value.length};
}

static inline bool platen_is_missing(platen_value value)
{
    return value.type == PLATEN_MISSING;
}

/* An integer or a boolean, which counts as one in Python. */
static inline bool platen_is_whole(platen_value value)
{
    return value.type == PLATEN_INTEGER || value.type == PLATEN_BOOLEAN;
}

/* A number that can be computed with. */
static inline bool platen_is_number(platen_value value)
{
    return platen_is_whole(value) || value.type == PLATEN_REAL;
}

static inline double platen_number_as_real(platen_value number)
{
    return number.type == PLATEN_REAL ? number.as.real : (double)number.as.integer;
}

static inline bool platen_is_markup(platen_value value)
{
    return value.type == PLATEN_STRING && (value.flags & PLATEN_MARKUP);
}

static inline bool platen_is_trusted(platen_value string)
{
    return string.flags & PLATEN_TRUSTED;
}

static inline bool platen_is_mixed(platen_value value)
{
    return (value.flags & (PLATEN_MIXED | PLATEN_TRUSTED)) == PLATEN_MIXED &&
           value.type == PLATEN_STRING;
}

/* Whether printing `value` may write text that the author did not. */
static inline bool platen_holds_data(platen_value value)
{
    return value.type == PLATEN_STRING ? !platen_is_trusted(value) : value.type > PLATEN_STRING;
}

static inline platen_value platen_without_markup(platen_value string)
{
    if (string.flags & PLATEN_MARKUP) {
        string.flags = (string.flags & ~PLATEN_MARKUP) | PLATEN_ESCAPED;
    }
    return string;
}

/* A list or a tuple. */
static inline bool platen_is_array(platen_value value)
{
    return value.type == PLATEN_LIST || value.type == PLATEN_TUPLE;
}

static inline bool platen_is_instance(platen_value value, const platen_class *class)
{
    return value.type == PLATEN_OBJECT && value.as.object->class == class;
}

/* What an object is compared by, or NULL bytes for any other value. */
static inline platen_text platen_object_content(platen_value value)
{
    return value.type == PLATEN_OBJECT && value.as.object->class->content
               ? value.as.object->class->content(value.as.object)
               : (platen_text){0};
}

/* `step` must not be zero. */
bool platen_range_new(platen_runtime *runtime, int64_t start, int64_t stop, int64_t step,
                      platen_value *out);

static inline int64_t platen_range_at(const platen_range *range, int64_t index)
{
    return (int64_t)((uint64_t)range->start + (uint64_t)index * (uint64_t)range->step);
}

/* Copies lists and maps at every depth; strings stay shared. For JSON data. */
bool platen_copy_deep(platen_runtime *runtime, platen_value value, platen_value *out);

#endif
