/* The arena: blocks from malloc, handed out piece by piece and dropped together. */
#include "core/arena.h"

#include <stdlib.h>

#include "core/supervisor.h"

enum { FIRST_BLOCK = 1024, LARGEST_BLOCK = 1 << 20 };

/* With a block for each allocation, AddressSanitizer sees every overrun and
 * tests can make every allocation fail. */
#ifdef PLATEN_SEPARATE_ALLOCATIONS
static const bool share_blocks = false;
#else
static const bool share_blocks = true;
#endif

typedef struct platen_arena_block {
    struct platen_arena_block *next;
    size_t size;
    char bytes[];
} block;

static size_t aligned(size_t size)
{
    return (size + 7) & ~(size_t)7;
}

static block *add_block(platen_arena *arena, size_t size)
{
    block *added = platen_may_allocate(size) ? malloc(sizeof *added + size) : NULL;
    if (added) {
        added->next = arena->blocks;
        added->size = size;
        arena->blocks = added;
        arena->size += aligned(size);
    }
    return added;
}

void *platen_arena_alloc_slow(platen_arena *arena, size_t size)
{
    size_t room = arena->limit > arena->size ? (arena->limit - arena->size) & ~(size_t)7 : 0;
    if (size >= room || size > PTRDIFF_MAX / 2) {
        arena->over_limit = true;
        return NULL;
    }
    size_t usual = arena->size < FIRST_BLOCK ? FIRST_BLOCK : arena->size;
    usual = usual < LARGEST_BLOCK ? usual : LARGEST_BLOCK;
    usual = usual < room ? usual : room;

    /* A large allocation gets a block to itself, and the current one stays in use. */
    bool alone = !share_blocks || size > usual / 2;
    block *added = add_block(arena, alone ? size : usual);
    if (!added) {
        return NULL;
    }
    if (!alone) {
        arena->next = added->bytes + aligned(size);
        arena->end = added->bytes + usual;
    }
    return added->bytes;
}

void *platen_arena_resize(platen_arena *arena, void *memory, size_t old_size, size_t new_size)
{
    char *bytes = memory;
    if (bytes && bytes + aligned(old_size) == arena->next &&
        new_size < (size_t)(arena->end - bytes)) {
        arena->next = bytes + aligned(new_size);
        return bytes;
    }
    if (bytes && new_size <= old_size) {
        return bytes;
    }
    char *moved = platen_arena_alloc(arena, new_size);
    if (moved && bytes) {
        memcpy(moved, bytes, old_size);
    }
    return moved;
}

void *platen_arena_grow(platen_arena *arena, void *array, size_t count, size_t *capacity,
                        size_t element_size)
{
    if (count < *capacity) {
        return array;
    }
    size_t wanted = count < 2 ? 4 : count * 2;
    void *grown = platen_arena_resize(arena, array, count * element_size,
                                      platen_size_product(wanted, element_size));
    if (grown) {
        *capacity = wanted;
    }
    return grown;
}

char *platen_arena_copy(platen_arena *arena, platen_text text)
{
    char *copy = platen_arena_alloc(arena, text.length + 1);
    if (copy) {
        if (text.length > 0) {
            memcpy(copy, text.bytes, text.length);
        }
        copy[text.length] = '\0';
    }
    return copy;
}

void platen_arena_prefetch(const platen_arena *arena, size_t most)
{
    for (const block *each = arena->blocks; each && most > 0; each = each->next) {
        bool is_current = each->bytes + each->size == arena->end;
        size_t used = is_current ? (size_t)(arena->next - each->bytes) : each->size;
        used = used < most ? used : most;
        __builtin_prefetch(each->next);
        platen_text_prefetch((platen_text){each->bytes, used});
        most -= used;
    }
}

void platen_arena_reset(platen_arena *arena)
{
    /* Keep one block as large as the last request needed, so that the next needs no malloc. */
    if (arena->blocks && (arena->blocks->next || !arena->end)) {
        size_t size = arena->size < LARGEST_BLOCK ? arena->size : LARGEST_BLOCK;
        platen_arena_free(arena);
        if (share_blocks && size <= arena->limit / 4) {
            add_block(arena, size);
        }
    }
    if (arena->blocks) {
        arena->next = arena->blocks->bytes;
        arena->end = arena->next + arena->blocks->size;
    }
    arena->over_limit = false;
}

void platen_arena_free(platen_arena *arena)
{
    while (arena->blocks) {
        block *first = arena->blocks;
        arena->blocks = first->next;
        free(first);
    }
    arena->next = arena->end = NULL;
    platen_note_freed(arena->size);
    arena->size = 0;
    arena->over_limit = false;
}
