/* A bump allocator with a limit. Nothing in it is freed piece by piece. */
#ifndef PLATEN_CORE_ARENA_H
#define PLATEN_CORE_ARENA_H

#include "core/text.h"

typedef struct platen_arena {
    char *next;
    char *end;
    struct platen_arena_block *blocks;
    size_t size; /* of all blocks together */
    size_t limit;
    bool over_limit; /* tells a refused allocation from a failed one */
} platen_arena;

static inline platen_arena platen_arena_make(size_t limit)
{
    return (platen_arena){.limit = limit};
}

void *platen_arena_alloc_slow(platen_arena *arena, size_t size);

/* Uninitialised and aligned to 8 bytes. All allocators here return NULL on failure. */
static inline void *platen_arena_alloc(platen_arena *arena, size_t size)
{
    if (size >= (uintptr_t)arena->end - (uintptr_t)arena->next) {
        return platen_arena_alloc_slow(arena, size);
    }
    void *memory = arena->next;
    arena->next += (size + 7) & ~(size_t)7;
    return memory;
}

/* Saturates, so that an overflowing size is refused like any other huge one. */
static inline size_t platen_size_product(size_t count, size_t size)
{
    size_t product;
    return __builtin_mul_overflow(count, size, &product) ? SIZE_MAX : product;
}

static inline void *platen_arena_array(platen_arena *arena, size_t count, size_t size)
{
    return platen_arena_alloc(arena, platen_size_product(count, size));
}

static inline void *platen_arena_zeroed(platen_arena *arena, size_t size)
{
    void *memory = platen_arena_alloc(arena, size);
    return memory ? memset(memory, 0, size) : NULL;
}

/* Grows or shrinks an allocation; in place if it is the latest one and there is room. */
void *platen_arena_resize(platen_arena *arena, void *memory, size_t old_size, size_t new_size);

/* Makes room for one more element in an array that holds `count`, doubling
 * `*capacity` when it is full. Returns the array's possibly new address. */
void *platen_arena_grow(platen_arena *arena, void *array, size_t count, size_t *capacity,
                        size_t element_size);

/* A copy with a NUL after it. */
char *platen_arena_copy(platen_arena *arena, platen_text text);

/* Asks the processor to load up to `most` bytes of what the arena holds. Loading them together is
 * several times quicker than meeting them one pointer at a time. */
void platen_arena_prefetch(const platen_arena *arena, size_t most);

/* Drops everything but keeps a modest amount of memory for the next use. */
void platen_arena_reset(platen_arena *arena);
void platen_arena_free(platen_arena *arena);

#endif
