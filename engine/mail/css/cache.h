/* Parsed stylesheets, kept from one mail to the next and shared by an engine's threads.
 *
 * An entry is found by the whole text of its sheets, so it can never be stale. A thread takes
 * the entry out of the cache and puts it back afterwards, so it needs no lock in between.
 * Another thread that wants the same sheets meanwhile parses a second copy.
 *
 * The cache starts with a small budget, because a sheet with data in it may never be seen again.
 * The budget grows only when sheets come back that were dropped for lack of room. */
#ifndef PLATEN_MAIL_CSS_CACHE_H
#define PLATEN_MAIL_CSS_CACHE_H

#include "mail/css/styles.h"

enum {
    PLATEN_STYLE_CACHE_ENTRIES = 1024,
    PLATEN_STYLE_CACHE_FIRST_BYTES = 4 << 20, /* and the most that one entry may hold */
    PLATEN_STYLE_CACHE_MOST_BYTES = 64 << 20,
};

typedef struct platen_style_entry {
    platen_arena arena;      /* what every mail reads, and the entry itself */
    platen_arena rule_arena; /* what a mail with known styles does not */
    const platen_css_styles *styles;
    struct platen_known_styles *known; /* see inline/known_styles.h; NULL until it is needed */
    uint64_t hash;
    const void *user; /* the runtime that took it last; only compared */
    bool was_missed;  /* the cache had dropped the same sheets */
} platen_style_entry;

/* The sources, parsed. Only the caller uses them until it puts them back. NULL on failure. */
const platen_css_styles *platen_style_cache_take(platen_runtime *runtime, platen_style_cache *cache,
                                                 const platen_css_source *sources, size_t count,
                                                 bool quirks);

/* Drops the least recently used entries to make room, and returns the bytes that the cache then
 * holds. `styles` may be NULL. */
size_t platen_style_cache_put_back(platen_style_cache *cache, const platen_css_styles *styles);

#endif
