/* The two containers of the mail code, both in the runtime's arena: a hash table
 * keyed by bytes, and arrays that grow. */
#ifndef PLATEN_MAIL_TABLE_H
#define PLATEN_MAIL_TABLE_H

#include "value/runtime.h"

typedef struct platen_mail_table_entry {
    platen_text key;
    uint64_t hash;
    void *value;
} platen_mail_table_entry;

/* All zero is an empty table. */
typedef struct platen_mail_table {
    platen_mail_table_entry *entries;
    size_t count;
    size_t capacity;
} platen_mail_table;

/* NULL if the key is absent. */
void *platen_mail_table_get(const platen_mail_table *table, platen_text key);

/* The value for `key`. If there is none, the key is copied and given `size` zeroed bytes. */
void *platen_mail_table_intern(platen_runtime *runtime, platen_mail_table *table, platen_text key,
                               size_t size);

static inline void *platen_mail_zeroed(platen_runtime *runtime, size_t count, size_t size)
{
    void *memory = platen_allocate_array(runtime, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

/* platen_arena_grow() that sets the runtime's error. */
static inline void *platen_mail_grow(platen_runtime *runtime, void *array, size_t count,
                                     size_t *capacity, size_t size)
{
    if (count < *capacity) {
        return array;
    }
    void *grown = platen_arena_grow(runtime->arena, array, count, capacity, size);
    if (!grown) {
        platen_fail_memory(runtime);
    }
    return grown;
}

/* Sets the runtime's error if a buffer in its arena has failed. */
static inline bool platen_mail_check(platen_runtime *runtime, const platen_buffer *buffer)
{
    if (buffer->failed) {
        platen_fail_memory(runtime);
    }
    return !buffer->failed;
}

/* Makes `*text` lower case, copying it only if that changes it. */
bool platen_mail_lower(platen_runtime *runtime, platen_text *text);

/* Whether `word` is among the space-separated `words`, whatever its case. */
bool platen_mail_is_among(platen_text word, const char *words);

/* Takes the next word off the front of `*rest`; empty when none is left. */
static inline platen_text platen_mail_next_word(platen_text *rest)
{
    size_t start = 0;
    while (start < rest->length && platen_is_space(rest->bytes[start])) {
        start++;
    }
    size_t end = start;
    while (end < rest->length && !platen_is_space(rest->bytes[end])) {
        end++;
    }
    platen_text word = platen_text_slice(*rest, start, end);
    *rest = platen_text_from(*rest, end);
    return word;
}

#endif
