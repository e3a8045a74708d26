/* Errors, the time limit, the depth limit and the making of strings. */
#include "value/runtime.h"

#include <time.h>

#include "core/supervisor.h"

/* Well under a millisecond of work, and more than most e-mails need in all. */
enum { FUEL_BETWEEN_CLOCK_READS = 20000 };

platen_runtime platen_runtime_make(platen_arena *arena, platen_error *error)
{
    return (platen_runtime){.arena = arena,
                            .error = error,
                            .undefined = PLATEN_UNDEFINED_LENIENT,
                            .newline = PLATEN_TEXT("\n"),
                            .fuel = FUEL_BETWEEN_CLOCK_READS};
}

bool platen_fail(platen_runtime *runtime, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(runtime->error, PLATEN_ERROR_RENDER, format, arguments);
    va_end(arguments);
    return false;
}

static bool fail_memory_limit(platen_runtime *runtime)
{
    return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                            "this needs more than %zu bytes of memory (max_memory)",
                            runtime->arena->limit);
}

bool platen_fail_memory(platen_runtime *runtime)
{
    return runtime->arena->over_limit ? fail_memory_limit(runtime)
                                      : platen_error_out_of_memory(runtime->error);
}

bool platen_fail_undefined(platen_runtime *runtime, platen_value undefined)
{
    platen_text text = platen_bytes(undefined);
    if (undefined.flags & PLATEN_UNDEFINED_EXPLAINED) {
        return platen_error_set(runtime->error, PLATEN_ERROR_UNDEFINED, "%.*s", (int)text.length,
                                text.bytes);
    }
    return platen_error_set(runtime->error, PLATEN_ERROR_UNDEFINED, "'%.*s' is undefined",
                            PLATEN_SHOW(text));
}

void platen_set_type_error(platen_runtime *runtime, const char *what, const char *expected,
                           platen_value got)
{
    if (got.type == PLATEN_UNDEFINED) {
        platen_fail_undefined(runtime, got);
    } else {
        platen_fail(runtime, "%s expects %s, got %s", what, expected, platen_value_type_name(got));
    }
}

bool platen_refuel(platen_runtime *runtime)
{
    runtime->fuel = FUEL_BETWEEN_CLOCK_READS;
    /* Only a render, which has a locale, is stopped: a compiler's error would outlast it. */
    if (runtime->locale && !platen_may_go_on()) {
        return platen_error_set(runtime->error, PLATEN_ERROR_TIMEOUT, "the render was stopped");
    }
    if (runtime->timeout <= 0) {
        return true;
    }
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = (double)clock.tv_sec + (double)clock.tv_nsec / 1e9;
    if (runtime->deadline == 0) {
        runtime->deadline = now + runtime->timeout;
    }
    return now < runtime->deadline ||
           platen_error_set(runtime->error, PLATEN_ERROR_TIMEOUT,
                            "rendering took longer than %.0f ms (render_timeout)",
                            runtime->timeout * 1e3);
}

bool platen_enter(platen_runtime *runtime)
{
    if (runtime->depth >= PLATEN_MAX_DEPTH) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "calls or values are nested more than %d levels deep",
                                PLATEN_MAX_DEPTH);
    }
    runtime->depth++;
    return true;
}

bool platen_finish_string(platen_runtime *runtime, platen_buffer *buffer, unsigned flags,
                          platen_value *out)
{
    if (buffer->failed) {
        return buffer->over_limit ? fail_memory_limit(runtime) : platen_fail_memory(runtime);
    }
    if (buffer->bytes) {
        /* Gives the unused room back. */
        platen_arena_resize(runtime->arena, buffer->bytes, buffer->capacity, buffer->length + 1);
        buffer->capacity = buffer->length + 1;
    }
    *out = platen_string_with(platen_buffer_text(buffer), flags);
    return platen_charge(runtime, buffer->length / 8);
}

bool platen_copy_string(platen_runtime *runtime, platen_text text, unsigned flags,
                        platen_value *out)
{
    if (text.length > UINT32_MAX) {
        return fail_memory_limit(runtime);
    }
    char *copy = platen_arena_copy(runtime->arena, text);
    if (!copy) {
        return platen_fail_memory(runtime);
    }
    *out = platen_string_with((platen_text){copy, text.length}, flags);
    return true;
}
