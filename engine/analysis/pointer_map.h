/* A platen_map from names to pointers. */
#ifndef PLATEN_ANALYSIS_POINTER_MAP_H
#define PLATEN_ANALYSIS_POINTER_MAP_H

#include "value/map.h"

static inline void *platen_pointer_map_pointer(platen_value entry)
{
    return (void *)entry.as.bytes;
}

/* NULL if the name is absent. */
static inline void *platen_pointer_map_get(const platen_map *table, platen_text name)
{
    const platen_value *entry = platen_map_find(table, name);
    return entry ? platen_pointer_map_pointer(*entry) : NULL;
}

static inline bool platen_pointer_map_put(platen_runtime *runtime, platen_map *table,
                                          platen_text name, const void *pointer)
{
    return platen_map_set(runtime, table, platen_string(name),
                          (platen_value){.type = PLATEN_NONE, .as.bytes = pointer});
}

static inline platen_text platen_pointer_map_name_at(const platen_map *table, size_t index)
{
    return platen_bytes(table->members[index].key);
}

static inline void *platen_pointer_map_at(const platen_map *table, size_t index)
{
    return platen_pointer_map_pointer(table->members[index].value);
}

#endif
