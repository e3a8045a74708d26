/* Dicts that keep their order. Small ones are scanned, and larger ones get a hash index. */
#include "value/map.h"

#include "value/key.h"
#include "value/list.h"

typedef struct slot {
    uint32_t hash;
    uint32_t number; /* of the member; 0 for a free slot */
} slot;

/* Open addressing with linear probing, never more than half full. */
typedef struct platen_map_index {
    uint32_t mask;
    uint32_t first_number; /* of members[0]; dropping that one renumbers no other */
    slot slots[];
} map_index;

static size_t index_size(size_t slot_count)
{
    return sizeof(map_index) + slot_count * sizeof(slot);
}

static platen_member *member_of(const platen_map *map, const slot *used)
{
    return &map->members[used->number - map->index->first_number];
}

/* The key's slot, or the free one where it would go. */
static slot *find_slot(const platen_map *map, platen_value key, uint32_t hash)
{
    for (uint32_t at = hash;; at++) {
        slot *probed = &map->index->slots[at & map->index->mask];
        if (probed->number == 0 ||
            (probed->hash == hash && platen_key_equal(member_of(map, probed)->key, key))) {
            return probed;
        }
    }
}

static platen_value *find_indexed(const platen_map *map, platen_value key)
{
    const slot *found = find_slot(map, key, (uint32_t)platen_key_hash(key));
    return found->number ? &member_of(map, found)->value : NULL;
}

/* As find_indexed(), but for a string, which needs none of the rules for other keys. */
platen_value *platen_map_find_indexed(const platen_map *map, platen_text key)
{
    uint32_t hash = (uint32_t)platen_text_hash(key);
    for (uint32_t at = hash;; at++) {
        const slot *probed = &map->index->slots[at & map->index->mask];
        if (probed->number == 0) {
            return NULL;
        }
        platen_member *member = member_of(map, probed);
        if (probed->hash == hash && member->key.type == PLATEN_STRING &&
            platen_text_equal(platen_bytes(member->key), key)) {
            return &member->value;
        }
    }
}

static inline bool check_key(platen_runtime *runtime, platen_value key)
{
    return key.type == PLATEN_STRING ? platen_charge(runtime, key.length / 8)
                                     : platen_key_check(runtime, key);
}

/* The value under any key, or NULL. */
PLATEN_INLINE platen_value *find_value(const platen_map *map, platen_value key)
{
    if (key.type == PLATEN_STRING) {
        return platen_map_find(map, platen_bytes(key));
    }
    if (map->index) {
        return find_indexed(map, key);
    }
    for (size_t i = 0; i < map->count; i++) {
        if (platen_key_equal(map->members[i].key, key)) {
            return &map->members[i].value;
        }
    }
    return NULL;
}

platen_value *platen_map_find_caseless(const platen_map *map, platen_text key)
{
    platen_value *exact = platen_map_find(map, key);
    platen_member *member = exact ? NULL : map->members;
    for (size_t left = map->count; member && left > 0; left--, member++) {
        if (member->key.type == PLATEN_STRING && member->key.length == key.length &&
            platen_text_equal_caseless(platen_bytes(member->key), key)) {
            return &member->value;
        }
    }
    return exact;
}

static void index_member(platen_map *map, size_t position)
{
    platen_value key = map->members[position].key;
    uint32_t hash = (uint32_t)platen_key_hash(key);
    *find_slot(map, key, hash) = (slot){hash, map->index->first_number + (uint32_t)position};
}

/* Gives the map an index that suits its capacity. */
static bool build_index(platen_runtime *runtime, platen_map *map)
{
    if (map->capacity <= PLATEN_LARGEST_SCANNED_MAP) {
        map->index = NULL;
        return true;
    }
    size_t slot_count = 64;
    while (slot_count < (size_t)map->capacity * 2) {
        slot_count *= 2;
    }
    map->index = platen_arena_zeroed(runtime->arena, index_size(slot_count));
    if (!map->index) {
        return platen_fail_memory(runtime);
    }
    map->index->mask = (uint32_t)(slot_count - 1);
    map->index->first_number = 1;
    for (size_t i = 0; i < map->count; i++) {
        index_member(map, i);
    }
    return true;
}

static bool set_capacity(platen_runtime *runtime, platen_map *map, size_t capacity)
{
    platen_member *members = platen_allocate_array(
        runtime, capacity <= INT32_MAX ? capacity : SIZE_MAX, sizeof *members);
    if (!members) {
        return false;
    }
    if (map->count > 0) {
        memcpy(members, map->members, map->count * sizeof *members);
    }
    map->members = members;
    map->capacity = (uint32_t)capacity;
    return build_index(runtime, map);
}

static platen_map *allocate_map(platen_runtime *runtime, platen_map content)
{
    platen_map *map = platen_allocate(runtime, sizeof *map);
    if (map) {
        *map = content;
    }
    return map;
}

platen_map *platen_map_new(platen_runtime *runtime, size_t capacity)
{
    platen_map *map = allocate_map(runtime, (platen_map){0});
    return map && (capacity == 0 || set_capacity(runtime, map, capacity)) ? map : NULL;
}

platen_map *platen_map_copy(platen_runtime *runtime, const platen_map *map)
{
    platen_map *copy = allocate_map(runtime, *map);
    return copy && set_capacity(runtime, copy, map->count) && platen_charge(runtime, map->count)
               ? copy
               : NULL;
}

/* The map must have room. */
static inline void add_member(platen_map *map, platen_member member)
{
    map->members[map->count] = member;
    if (map->index) {
        index_member(map, map->count);
    }
    map->count++;
}

bool platen_map_adopt(platen_runtime *runtime, platen_map *map, platen_member *members,
                      size_t count)
{
    *map = (platen_map){.members = members, .capacity = (uint32_t)count};
    if (!build_index(runtime, map)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        platen_value *earlier = platen_map_find(map, platen_bytes(members[i].key));
        if (earlier) {
            *earlier = members[i].value;
        } else {
            add_member(map, members[i]);
        }
    }
    return true;
}

bool platen_map_copy_index(platen_runtime *runtime, platen_map *map, const platen_map *alike)
{
    size_t size = index_size((size_t)alike->index->mask + 1);
    map_index *index = platen_allocate(runtime, size);
    map->index = index ? memcpy(index, alike->index, size) : NULL;
    return index != NULL;
}

bool platen_map_get(platen_runtime *runtime, const platen_map *map, platen_value key,
                    platen_value *out)
{
    if (!check_key(runtime, key)) {
        return false;
    }
    const platen_value *found = find_value(map, key);
    *out = found ? *found : platen_missing();
    return true;
}

PLATEN_OUT_OF_LINE bool set_any(platen_runtime *runtime, platen_map *map, platen_value key,
                                platen_value value)
{
    if (!check_key(runtime, key)) {
        return false;
    }
    platen_value *found = find_value(map, key);
    if (found) {
        *found = value;
        return true;
    }
    size_t doubled = map->count < 2 ? 4 : (size_t)map->count * 2;
    if (map->count == map->capacity && !set_capacity(runtime, map, doubled)) {
        return false;
    }
    add_member(map, (platen_member){key, value});
    return true;
}

bool platen_map_set(platen_runtime *runtime, platen_map *map, platen_value key, platen_value value)
{
    /* Usually a name is added to a small map that has room. That needs no call at all. */
    enum { LONGEST_NAME = 64 };
    if (key.type != PLATEN_STRING || key.length > LONGEST_NAME || map->index ||
        map->count == map->capacity) {
        return set_any(runtime, map, key, value);
    }
    platen_value *place = platen_map_find(map, platen_bytes(key));
    if (!place) {
        platen_member *added = &map->members[map->count++];
        added->key = key;
        place = &added->value;
    }
    *place = value;
    return true;
}

/* Moves later slots of the same run back, so that no probe stops at the gap. */
static void free_slot(map_index *index, const slot *freed)
{
    uint32_t gap = (uint32_t)(freed - index->slots);
    for (uint32_t at = (gap + 1) & index->mask; index->slots[at].number;
         at = (at + 1) & index->mask) {
        uint32_t from_home = (at - index->slots[at].hash) & index->mask;
        if (from_home >= ((at - gap) & index->mask)) {
            index->slots[gap] = index->slots[at];
            gap = at;
        }
    }
    index->slots[gap] = (slot){0};
}

static void unindex_member(platen_map *map, size_t position)
{
    map_index *index = map->index;
    platen_value key = map->members[position].key;
    free_slot(index, find_slot(map, key, (uint32_t)platen_key_hash(key)));
    if (position == 0) {
        index->first_number++;
    } else if (position + 1 < map->count) {
        uint32_t removed = index->first_number + (uint32_t)position;
        for (size_t i = 0; i <= index->mask; i++) {
            index->slots[i].number -= index->slots[i].number > removed;
        }
    }
}

bool platen_map_remove(platen_runtime *runtime, platen_map *map, platen_value key,
                       platen_value *out)
{
    if (!check_key(runtime, key)) {
        return false;
    }
    const platen_value *found = find_value(map, key);
    *out = found ? *found : platen_missing();
    if (!found) {
        return true;
    }
    size_t position = platen_map_position(map, found);
    platen_member *member = &map->members[position];
    if (map->index) {
        unindex_member(map, position);
    }
    map->count--;
    if (position == 0) {
        map->members++;
        map->capacity--;
        return true;
    }
    memmove(member, member + 1, (map->count - position) * sizeof *member);
    return platen_charge(runtime, position < map->count ? map->capacity : 0);
}

void platen_map_clear(platen_map *map)
{
    *map = (platen_map){0};
}

bool platen_map_view(platen_runtime *runtime, const platen_map *map, unsigned kind,
                     platen_value *out)
{
    platen_list *list = platen_list_new(runtime, map->count);
    if (!list) {
        return false;
    }
    for (; list->count < map->count; list->count++) {
        const platen_member *member = &map->members[list->count];
        platen_value *item = &list->items[list->count];
        *item = kind == PLATEN_VIEW_KEYS ? member->key : member->value;
        if (kind == PLATEN_VIEW_ITEMS && !platen_pair(runtime, member->key, member->value, item)) {
            return false;
        }
    }
    *out = (platen_value){.type = PLATEN_VIEW, .flags = (uint8_t)kind, .as.list = list};
    return true;
}
