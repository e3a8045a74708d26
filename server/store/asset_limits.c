/* Chooses the assets that fit the limits. The smallest come first, so that a folder of videos
 * cannot push out the logo, and the choice does not depend on the order in which files came. */
#include "store/asset_limits.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_ASSET = 16 << 20, ALL_ASSETS = 64 << 20 };

static const char too_large[] = "the file is larger than 16 MiB";
static const char too_many[] =
    "the directory's images and other binary files are over 64 MiB together";

static int compare_sizes(const void *a, const void *b)
{
    const listing_entry *first = *(listing_entry *const *)a;
    const listing_entry *second = *(listing_entry *const *)b;
    if (first->stamp.size != second->stamp.size) {
        return first->stamp.size < second->stamp.size ? -1 : 1;
    }
    return strcmp(first->name, second->name);
}

int limit_assets(listing *files)
{
    listing_entry **assets = NULL;
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) {
        listing_entry *entry = &files->entries[i];
        if (!entry->skipped && platen_is_asset_name(entry->name)) {
            if (!assets && !(assets = malloc((files->count - i) * sizeof(listing_entry *)))) {
                return ENOMEM;
            }
            assets[count++] = entry;
        }
    }
    if (count > 0) {
        qsort(assets, count, sizeof(listing_entry *), compare_sizes);
    }
    off_t total = 0;
    for (size_t i = 0; i < count; i++) {
        off_t size = assets[i]->stamp.size;
        total += size <= LARGEST_ASSET ? size : 0;
        assets[i]->over_limit = size > LARGEST_ASSET ? too_large
                                : total > ALL_ASSETS ? too_many
                                                     : NULL;
    }
    free(assets);
    return 0;
}
