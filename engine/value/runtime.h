/* What every operation on values needs: memory, a budget and a place for its error.
 *
 * A function that takes a runtime and returns bool (or a pointer) has set the
 * runtime's error when it returns false (or NULL). */
#ifndef PLATEN_VALUE_RUNTIME_H
#define PLATEN_VALUE_RUNTIME_H

#include "core/buffer.h"
#include "core/error.h"
#include "value/value.h"

/* For values within values, and for macros, includes and blocks within each other. */
#define PLATEN_MAX_DEPTH 500

/* What the output of a render needs to know about data, even where autoescape is off. */
typedef enum platen_tracking {
    PLATEN_TRACKS_NOTHING,    /* plain text */
    PLATEN_TRACKS_FOR_MARKUP, /* HTML or XML */
    PLATEN_TRACKS_FOR_RECORDS /* JSON, CSV or iCalendar */
} platen_tracking;

/* What the `nulls` setting comes to for one render; see null.h. */
typedef enum platen_null_rule {
    PLATEN_NULL_IS_NONE,   /* it prints as "None" */
    PLATEN_NULL_IS_BLANK,  /* the same, for a syntax that has no such word */
    PLATEN_NULL_IN_EMAIL,  /* it is missing wherever it is printed */
    PLATEN_NULL_IS_MISSING /* and `default` replaces it anywhere */
} platen_null_rule;

struct platen_runtime {
    platen_arena *arena;
    platen_error *error;
    const struct platen_registry *registry;
    platen_undefined_mode undefined;
    platen_null_rule nulls;
    bool autoescape;     /* at the point being rendered */
    platen_text newline; /* the newline_sequence setting */
    unsigned depth;
    platen_tracking tracking;

    int64_t fuel;    /* work left until the clock is read */
    double timeout;  /* seconds; 0 for none */
    double deadline; /* 0 until the clock is first read */

    struct platen_span_table *span_table;          /* see spans.c */
    struct platen_growing_arrays *growing_strings; /* see concat.c */
    struct platen_growing_arrays *growing_spans;
    struct platen_locale *locale;        /* NULL outside a render */
    struct platen_warning_log *warnings; /* NULL outside a render */
};

/* A lenient runtime with no time limit, for work outside a render. */
platen_runtime platen_runtime_make(platen_arena *arena, platen_error *error);

/* Whether mixed strings get a list of spans. If not, they are opaque. */
static inline bool platen_tracks_data(const platen_runtime *runtime)
{
    return runtime->autoescape || runtime->tracking != PLATEN_TRACKS_NOTHING;
}

/* The flags of text that the engine spells out, such as 1,234.50, a date or a translation.
 * It is harmless in HTML, but its commas and quotes mean something in a record. */
static inline unsigned platen_wording_flags(const platen_runtime *runtime)
{
    return runtime->tracking == PLATEN_TRACKS_FOR_RECORDS ? 0 : PLATEN_TRUSTED;
}

/* These set the error and return false. The VM adds the location. */
bool platen_fail(platen_runtime *runtime, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* For when the arena has returned NULL: a limit or a true shortage. */
bool platen_fail_memory(platen_runtime *runtime);
bool platen_fail_undefined(platen_runtime *runtime, platen_value undefined);
/* "`what` expects `expected`, got integer", or the undefined error if `got` is undefined. */
void platen_set_type_error(platen_runtime *runtime, const char *what, const char *expected,
                           platen_value got);
static inline bool platen_fail_type(platen_runtime *runtime, const char *what, const char *expected,
                                    platen_value got)
{
    platen_set_type_error(runtime, what, expected, got);
    return false;
}

/* Fails if `value` is undefined and the mode is strict. */
static inline bool platen_check_strict(platen_runtime *runtime, platen_value value)
{
    return value.type != PLATEN_UNDEFINED || runtime->undefined != PLATEN_UNDEFINED_STRICT ||
           (value.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT) || platen_fail_undefined(runtime, value);
}

bool platen_refuel(platen_runtime *runtime);

/* Counts work against the time limit; a unit is about one item or one byte.
 * Calling a built-in already costs the size of its input and arguments, so a
 * built-in charges only where its work can exceed that. */
static inline bool platen_charge(platen_runtime *runtime, size_t work)
{
    runtime->fuel -= (int64_t)(work < UINT32_MAX ? work : UINT32_MAX);
    return runtime->fuel > 0 || platen_refuel(runtime);
}

/* Brackets a recursive step. Call platen_leave() only if entering succeeded. */
bool platen_enter(platen_runtime *runtime);
static inline void platen_leave(platen_runtime *runtime)
{
    runtime->depth--;
}

static inline void *platen_allocate(platen_runtime *runtime, size_t size)
{
    void *memory = platen_arena_alloc(runtime->arena, size);
    if (!memory) {
        platen_fail_memory(runtime);
    }
    return memory;
}

static inline void *platen_allocate_array(platen_runtime *runtime, size_t count, size_t size)
{
    return platen_allocate(runtime, platen_size_product(count, size));
}

/* Turns a buffer from platen_buffer_in(runtime->arena) into a string with `flags`. */
bool platen_finish_string(platen_runtime *runtime, platen_buffer *buffer, unsigned flags,
                          platen_value *out);
bool platen_copy_string(platen_runtime *runtime, platen_text text, unsigned flags,
                        platen_value *out);

#endif
