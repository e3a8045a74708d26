/* Growing bytes, on the heap or in an arena.
 *
 * A failed append sets `failed` for good and the content is then meaningless, so
 * a caller may append freely and check once. A loop that could run very long
 * must also stop on `failed`. */
#ifndef PLATEN_CORE_BUFFER_H
#define PLATEN_CORE_BUFFER_H

#include "core/arena.h"

typedef struct platen_buffer {
    char *bytes;
    size_t length;
    size_t capacity;
    size_t limit;
    platen_arena *arena; /* NULL for the heap */
    bool failed;
    bool over_limit; /* why it failed: a limit, not the system */
} platen_buffer;

/* Needs platen_buffer_free() or platen_buffer_take(). */
static inline platen_buffer platen_buffer_on_heap(size_t limit)
{
    return (platen_buffer){.limit = limit};
}

static inline platen_buffer platen_buffer_in(platen_arena *arena)
{
    return (platen_buffer){.limit = UINT32_MAX, .arena = arena};
}

bool platen_buffer_grow(platen_buffer *buffer, size_t extra);

/* Makes room for `extra` bytes at `bytes + length`. */
static inline bool platen_buffer_reserve(platen_buffer *buffer, size_t extra)
{
    return extra < buffer->capacity - buffer->length || platen_buffer_grow(buffer, extra);
}

/* Makes room for what is likely to be added, unless that would pass the buffer's limit. */
static inline void platen_buffer_expect(platen_buffer *buffer, size_t likely)
{
    if (likely <= buffer->limit - buffer->length) {
        platen_buffer_reserve(buffer, likely);
    }
}

static inline void platen_buffer_add(platen_buffer *buffer, platen_text text)
{
    if (text.length > 0 && platen_buffer_reserve(buffer, text.length)) {
        memcpy(buffer->bytes + buffer->length, text.bytes, text.length);
        buffer->length += text.length;
    }
}

static inline void platen_buffer_add_byte(platen_buffer *buffer, char byte)
{
    if (platen_buffer_reserve(buffer, 1)) {
        buffer->bytes[buffer->length++] = byte;
    }
}

static inline void platen_buffer_add_string(platen_buffer *buffer, const char *string)
{
    platen_buffer_add(buffer, platen_text_of(string));
}

/* Valid until the next append. */
static inline platen_text platen_buffer_text(const platen_buffer *buffer)
{
    return (platen_text){buffer->bytes ? buffer->bytes : "", buffer->length};
}

void platen_buffer_add_code_point(platen_buffer *buffer, uint32_t code_point);
void platen_buffer_add_repeated(platen_buffer *buffer, platen_text text, size_t times);
/* Not for floating point, which printf() writes by the process's locale. */
void platen_buffer_add_format(platen_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Hands a heap buffer's bytes over. If it has failed, frees them and returns false. */
bool platen_buffer_take(platen_buffer *buffer, platen_output *out);
void platen_buffer_free(platen_buffer *buffer);

#endif
