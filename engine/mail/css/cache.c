/* Parsed styles, found by their whole text, so that an entry can never be stale. */
#include <stdlib.h>

#include "mail/css/styles.h"

typedef struct entry {
    platen_arena arena;
    const platen_css_styles *styles;
} entry;

/* The most recently used comes first. One more than the bound fits until the next trim. */
struct platen_style_cache {
    entry entries[PLATEN_STYLE_CACHE_ENTRIES + 1];
    size_t count;
    size_t bytes;
};

platen_style_cache *platen_style_cache_new(void)
{
    return calloc(1, sizeof(platen_style_cache));
}

static void drop(platen_style_cache *cache, size_t index)
{
    cache->bytes -= cache->entries[index].arena.size;
    platen_arena_free(&cache->entries[index].arena);
    cache->count--;
    memmove(&cache->entries[index], &cache->entries[index + 1],
            (cache->count - index) * sizeof(entry));
}

void platen_style_cache_free(platen_style_cache *cache)
{
    while (cache && cache->count > 0) {
        drop(cache, cache->count - 1);
    }
    free(cache);
}

size_t platen_style_cache_trim(platen_style_cache *cache)
{
    /* One giant must not push out all the others. */
    if (cache->count > 0 && cache->entries[0].arena.size > PLATEN_STYLE_CACHE_BYTES) {
        drop(cache, 0);
    }
    while (cache->count > PLATEN_STYLE_CACHE_ENTRIES || cache->bytes > PLATEN_STYLE_CACHE_BYTES) {
        drop(cache, cache->count - 1);
    }
    return cache->bytes;
}

static bool was_parsed_from(const platen_css_styles *styles, const platen_css_source *sources,
                            size_t count, bool quirks)
{
    if (styles->sheet_count != count || styles->index.quirks != quirks) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const platen_css_source *known = &styles->sheets[i].source;
        if (known->conditional != sources[i].conditional || known->exempt != sources[i].exempt ||
            known->for_outlook != sources[i].for_outlook ||
            !platen_text_equal(known->css, sources[i].css)) {
            return false;
        }
    }
    return true;
}

/* The entry gets an arena of its own, as large as what the render has left. */
static bool parse_entry(platen_runtime *runtime, const platen_css_source *sources, size_t count,
                        bool quirks, entry *parsed)
{
    platen_arena *own = runtime->arena;
    parsed->arena = platen_arena_make(own->limit > own->size ? own->limit - own->size : 0);
    runtime->arena = &parsed->arena;
    parsed->styles = platen_css_parse(runtime, sources, count, quirks);
    runtime->arena = own;
    if (!parsed->styles) {
        if (parsed->arena.over_limit) {
            own->over_limit = true;
            platen_fail_memory(runtime); /* again, to name the whole limit */
        }
        platen_arena_free(&parsed->arena);
    }
    return parsed->styles;
}

const platen_css_styles *platen_style_cache_get(platen_runtime *runtime, platen_style_cache *cache,
                                                const platen_css_source *sources, size_t count,
                                                bool quirks)
{
    size_t index = 0;
    while (index < cache->count &&
           !was_parsed_from(cache->entries[index].styles, sources, count, quirks)) {
        index++;
    }
    if (index == cache->count) {
        if (!parse_entry(runtime, sources, count, quirks, &cache->entries[index])) {
            return NULL;
        }
        cache->bytes += cache->entries[cache->count++].arena.size;
    }
    entry used = cache->entries[index];
    memmove(&cache->entries[1], &cache->entries[0], index * sizeof(entry));
    cache->entries[0] = used;
    return used.styles;
}
