/* Growing a buffer within its limit, and handing its bytes over. */
#include "core/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/supervisor.h"
#include "core/utf8.h"

enum { SMALLEST_CAPACITY = 64 };

static char *resize(const platen_buffer *buffer, size_t capacity)
{
    if (!buffer->arena && !platen_may_allocate(capacity - buffer->capacity)) {
        return NULL;
    }
    if (!buffer->bytes) {
        return buffer->arena ? platen_arena_alloc(buffer->arena, capacity) : malloc(capacity);
    }
    return buffer->arena
               ? platen_arena_resize(buffer->arena, buffer->bytes, buffer->capacity, capacity)
               : realloc(buffer->bytes, capacity);
}

/* The capacity always exceeds the length, which leaves room for a final NUL. */
bool platen_buffer_grow(platen_buffer *buffer, size_t extra)
{
    if (buffer->failed) {
        return false;
    }
    size_t limit = buffer->limit < PTRDIFF_MAX / 2 ? buffer->limit : PTRDIFF_MAX / 2;
    if (extra > limit - buffer->length) {
        buffer->failed = buffer->over_limit = true;
        return false;
    }
    size_t needed = buffer->length + extra + 1;
    size_t capacity = buffer->capacity ? buffer->capacity * 2 : SMALLEST_CAPACITY;
    capacity = capacity < needed ? needed : capacity;
    capacity = capacity > limit ? limit + 1 : capacity;

    char *bytes = resize(buffer, capacity);
    if (!bytes) {
        buffer->failed = true;
        buffer->over_limit = buffer->arena && buffer->arena->over_limit;
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void platen_buffer_add_code_point(platen_buffer *buffer, uint32_t code_point)
{
    char bytes[PLATEN_UTF8_MAX];
    platen_buffer_add(buffer, (platen_text){bytes, platen_utf8_encode(code_point, bytes)});
}

void platen_buffer_add_repeated(platen_buffer *buffer, platen_text text, size_t times)
{
    size_t total = platen_size_product(text.length, times);
    if (total == 0 || !platen_buffer_reserve(buffer, total)) {
        return;
    }
    char *start = buffer->bytes + buffer->length;
    memcpy(start, text.bytes, text.length);
    for (size_t done = text.length; done < total; done *= 2) {
        memcpy(start + done, start, done < total - done ? done : total - done);
    }
    buffer->length += total;
}

void platen_buffer_add_format(platen_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length > 0 && platen_buffer_reserve(buffer, (size_t)length)) {
        va_start(arguments, format);
        vsnprintf(buffer->bytes + buffer->length, (size_t)length + 1, format, arguments);
        va_end(arguments);
        buffer->length += (size_t)length;
    }
}

bool platen_buffer_take(platen_buffer *buffer, platen_output *out)
{
    if (buffer->failed || !platen_buffer_reserve(buffer, 0)) {
        platen_buffer_free(buffer);
        return false;
    }
    buffer->bytes[buffer->length] = '\0';
    *out = (platen_output){buffer->bytes, buffer->length};
    *buffer = platen_buffer_on_heap(buffer->limit);
    return true;
}

void platen_buffer_free(platen_buffer *buffer)
{
    if (!buffer->arena) {
        platen_note_freed(buffer->capacity);
        free(buffer->bytes);
    }
    buffer->bytes = NULL;
    buffer->length = buffer->capacity = 0;
}
