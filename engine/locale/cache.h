/* One thread's formatters and zones, which are slow to open and quick to use. */
#ifndef PLATEN_LOCALE_CACHE_H
#define PLATEN_LOCALE_CACHE_H

#include "locale/locale.h"

#define PLATEN_SHELF_SIZE 64

/* Each shelf is bounded apart, so many zones cannot push out the formatters. */
typedef enum platen_shelf {
    PLATEN_SHELF_ZONES,
    PLATEN_SHELF_NUMBER_FORMATS,
    PLATEN_SHELF_DATE_FORMATS,
    PLATEN_SHELF_RELATIVE_FORMATS,
    PLATEN_SHELF_SUBTAGS,
    PLATEN_SHELF_PLURAL_RULES,
    PLATEN_SHELF_COUNT
} platen_shelf;

/* NULL if there is none. An item lasts until PLATEN_SHELF_SIZE others on its shelf are used. */
void *platen_locale_cache_find(platen_locale_cache *cache, platen_shelf shelf, platen_text key);

/* Takes over `item`, and drops the least recently used one from a full shelf. If
 * memory runs out it releases `item` and returns false. */
bool platen_locale_cache_put(platen_locale_cache *cache, platen_shelf shelf, platen_text key,
                             void *item, void (*release)(void *item));

#endif
