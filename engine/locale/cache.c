/* A few short lists, each kept in the order of use. */
#include "locale/cache.h"

#include <stdlib.h>

typedef struct entry {
    struct entry *older;
    void *item;
    void (*release)(void *item);
    size_t key_length;
    char key[];
} entry;

/* Each shelf is a list that starts with the most recently used entry. */
struct platen_locale_cache {
    entry *newest[PLATEN_SHELF_COUNT];
};

static void drop_entries(entry **first)
{
    while (*first) {
        entry *dropped = *first;
        *first = dropped->older;
        dropped->release(dropped->item);
        free(dropped);
    }
}

platen_locale_cache *platen_locale_cache_new(void)
{
    return calloc(1, sizeof(platen_locale_cache));
}

void platen_locale_cache_free(platen_locale_cache *cache)
{
    for (size_t shelf = 0; cache && shelf < PLATEN_SHELF_COUNT; shelf++) {
        drop_entries(&cache->newest[shelf]);
    }
    free(cache);
}

void *platen_locale_cache_find(platen_locale_cache *cache, platen_shelf shelf, platen_text key)
{
    for (entry **link = &cache->newest[shelf]; *link; link = &(*link)->older) {
        entry *found = *link;
        if (platen_text_equal((platen_text){found->key, found->key_length}, key)) {
            *link = found->older;
            found->older = cache->newest[shelf];
            cache->newest[shelf] = found;
            return found->item;
        }
    }
    return NULL;
}

bool platen_locale_cache_put(platen_locale_cache *cache, platen_shelf shelf, platen_text key,
                             void *item, void (*release)(void *item))
{
    entry *added = malloc(sizeof *added + key.length);
    if (!added) {
        release(item);
        return false;
    }
    *added = (entry){cache->newest[shelf], item, release, key.length};
    memcpy(added->key, key.bytes, key.length);
    cache->newest[shelf] = added;

    entry **link = &cache->newest[shelf];
    for (size_t kept = 0; *link && kept < PLATEN_SHELF_SIZE; kept++) {
        link = &(*link)->older;
    }
    drop_entries(link);
    return true;
}
