/* A dictionary in insertion order. Small ones are scanned; large ones have an index. */
#ifndef PLATEN_VALUE_MAP_H
#define PLATEN_VALUE_MAP_H

#include "value/runtime.h"

#define PLATEN_LARGEST_SCANNED_MAP 16

typedef struct platen_member {
    platen_value key;
    platen_value value;
} platen_member;

/* All zero is an empty map. Reading never changes it, so threads may share one. */
struct platen_map {
    platen_member *members;
    uint32_t count;
    uint32_t capacity;
    struct platen_map_index *index;
};

platen_map *platen_map_new(platen_runtime *runtime, size_t capacity);
platen_map *platen_map_copy(platen_runtime *runtime, const platen_map *map);
/* Makes `*map` of `members`, whose keys are strings. Of equal keys, the first
 * place and the last value stay. */
bool platen_map_adopt(platen_runtime *runtime, platen_map *map, platen_member *members,
                      size_t count);

/* Gives `map` the index of `alike`, which has the same keys in the same order. */
bool platen_map_copy_index(platen_runtime *runtime, platen_map *map, const platen_map *alike);

/* Keys are short, so a few moves of a fixed size, which may overlap, beat a call. */
PLATEN_INLINE bool platen_key_bytes_equal(const char *a, const char *b, size_t length)
{
    if (length < 4) {
        return length == 0 ||
               (a[0] == b[0] && a[length / 2] == b[length / 2] && a[length - 1] == b[length - 1]);
    }
    if (length <= 8) {
        return memcmp(a, b, 4) == 0 && memcmp(a + length - 4, b + length - 4, 4) == 0;
    }
    for (size_t at = 0; at < length - 8; at += 8) {
        if (memcmp(a + at, b + at, 8) != 0) {
            return false;
        }
    }
    return memcmp(a + length - 8, b + length - 8, 8) == 0;
}

platen_value *platen_map_find_indexed(const platen_map *map, platen_text key);

/* The value under a string key, or NULL. Valid until the map changes. */
PLATEN_INLINE platen_value *platen_map_find(const platen_map *map, platen_text key)
{
    if (map->index) {
        return platen_map_find_indexed(map, key);
    }
    platen_member *member = map->members;
    for (uint32_t left = map->count; left > 0; left--, member++) {
        if (member->key.length == (uint32_t)key.length && member->key.type == PLATEN_STRING &&
            platen_key_bytes_equal(member->key.as.bytes, key.bytes, (uint32_t)key.length)) {
            return &member->value;
        }
    }
    return NULL;
}

/* Of the member whose value a search has found. */
static inline uint32_t platen_map_position(const platen_map *map, const platen_value *found)
{
    return (uint32_t)((size_t)((const char *)found - (const char *)map->members) /
                      sizeof *map->members);
}

/* The exact spelling if it is there, else the first key that differs only in ASCII case. */
platen_value *platen_map_find_caseless(const platen_map *map, platen_text key);

/* Keys are equal as in Python (1, 1.0 and true are one key), and a list or map
 * as a key is an error. `*out` is missing if the key is absent. */
bool platen_map_get(platen_runtime *runtime, const platen_map *map, platen_value key,
                    platen_value *out);
bool platen_map_set(platen_runtime *runtime, platen_map *map, platen_value key, platen_value value);
bool platen_map_remove(platen_runtime *runtime, platen_map *map, platen_value key,
                       platen_value *out);
void platen_map_clear(platen_map *map);

/* `kind` is PLATEN_VIEW_KEYS, PLATEN_VIEW_VALUES or PLATEN_VIEW_ITEMS. */
bool platen_map_view(platen_runtime *runtime, const platen_map *map, unsigned kind,
                     platen_value *out);

#endif
