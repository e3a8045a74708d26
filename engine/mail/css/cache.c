/* The cache of parsed stylesheets: its order of use, its budget and its lock. */
#include "mail/css/cache.h"

#include <pthread.h>
#include <stdlib.h>

/* The sheets of so many mails ago may have left the processor's caches. */
enum { WARM_ENTRIES = 8, MOST_PREFETCHED = 128 << 10 };

typedef struct slot {
    uint64_t hash;
    const void *user;
    platen_style_entry *entry;
} slot;

struct platen_style_cache {
    pthread_mutex_t lock;
    slot slots[PLATEN_STYLE_CACHE_ENTRIES]; /* the most recently used comes last */
    size_t count;
    size_t bytes;
    size_t budget;
    uint64_t dropped[PLATEN_STYLE_CACHE_ENTRIES]; /* a ring of the latest hashes */
    size_t drop_count;
};

platen_style_cache *platen_style_cache_new(void)
{
    platen_style_cache *cache = calloc(1, sizeof *cache);
    if (!cache || pthread_mutex_init(&cache->lock, NULL) != 0) {
        free(cache);
        return NULL;
    }
    cache->budget = PLATEN_STYLE_CACHE_FIRST_BYTES;
    return cache;
}

static size_t size_of(const platen_style_entry *entry)
{
    return entry->arena.size + entry->rule_arena.size;
}

static void free_entry(platen_style_entry *entry)
{
    platen_arena_free(&entry->rule_arena);
    platen_arena arena = entry->arena;
    platen_arena_free(&arena);
}

void platen_style_cache_free(platen_style_cache *cache)
{
    if (cache) {
        for (size_t i = 0; i < cache->count; i++) {
            free_entry(cache->slots[i].entry);
        }
        pthread_mutex_destroy(&cache->lock);
        free(cache);
    }
}

/* ---- With the lock held ---- */

static platen_style_entry *remove_slot(platen_style_cache *cache, size_t index)
{
    platen_style_entry *entry = cache->slots[index].entry;
    cache->bytes -= size_of(entry);
    cache->count--;
    memmove(&cache->slots[index], &cache->slots[index + 1], (cache->count - index) * sizeof(slot));
    return entry;
}

/* Of several copies, a thread prefers the one that it used last, which is in its core's cache. */
static size_t prefer_own_copy(const platen_style_cache *cache, size_t latest, const void *user)
{
    for (size_t i = latest + 1; i-- > 0 && latest - i < WARM_ENTRIES;) {
        if (cache->slots[i].hash == cache->slots[latest].hash && cache->slots[i].user == user) {
            return i;
        }
    }
    return latest;
}

static platen_style_entry *remove_by_hash(platen_style_cache *cache, uint64_t hash,
                                          const void *user, bool *is_cold)
{
    for (size_t i = cache->count; i-- > 0;) {
        if (cache->slots[i].hash == hash) {
            *is_cold = cache->count - i > WARM_ENTRIES;
            return remove_slot(cache, prefer_own_copy(cache, i, user));
        }
    }
    return NULL;
}

/* Tells of each drop only once. */
static bool recall_drop(platen_style_cache *cache, uint64_t hash)
{
    for (size_t i = 0; i < cache->drop_count && i < PLATEN_COUNT(cache->dropped); i++) {
        if (cache->dropped[i] == hash) {
            cache->dropped[i] = 0;
            return true;
        }
    }
    return false;
}

static void add_entry(platen_style_cache *cache, platen_style_entry *entry)
{
    size_t size = size_of(entry);
    if (entry->was_missed && cache->budget + size <= PLATEN_STYLE_CACHE_MOST_BYTES) {
        cache->budget += size;
    }
    entry->was_missed = false;
    while (cache->count == PLATEN_COUNT(cache->slots) || cache->bytes + size > cache->budget) {
        cache->dropped[cache->drop_count++ % PLATEN_COUNT(cache->dropped)] = cache->slots[0].hash;
        free_entry(remove_slot(cache, 0));
    }
    cache->slots[cache->count++] = (slot){entry->hash, entry->user, entry};
    cache->bytes += size;
}

/* ---- Taking and putting back ---- */

static uint64_t hash_sources(const platen_css_source *sources, size_t count, bool quirks)
{
    uint64_t hash = quirks;
    for (size_t i = 0; i < count; i++) {
        const platen_css_source *source = &sources[i];
        unsigned flags = source->conditional + 2U * source->exempt + 4U * source->for_outlook;
        hash = hash * 31 + (platen_text_hash(source->css) ^ flags);
    }
    return hash;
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

/* The entry gets arenas of its own, which together may be as large as what the render has left. */
static platen_style_entry *parse_entry(platen_runtime *runtime, const platen_css_source *sources,
                                       size_t count, bool quirks)
{
    platen_arena *own = runtime->arena;
    size_t room = own->limit > own->size ? own->limit - own->size : 0;
    platen_style_entry made = {.arena = platen_arena_make(room),
                               .rule_arena = platen_arena_make(room)};
    runtime->arena = &made.arena;
    platen_style_entry *entry = platen_allocate(runtime, sizeof *entry);
    platen_css_styles *styles =
        entry ? platen_css_parse(runtime, sources, count, quirks, &made.rule_arena) : NULL;
    runtime->arena = own;
    if (made.arena.over_limit || made.rule_arena.over_limit || size_of(&made) > room) {
        own->over_limit = true;
        platen_fail_memory(runtime); /* with the render's arena, to name the whole limit */
        styles = NULL;
    }
    if (!styles) {
        free_entry(&made);
        return NULL;
    }
    made.arena.limit = SIZE_MAX; /* known_styles.c bounds what it adds */
    made.styles = styles;
    *entry = made;
    styles->entry = entry;
    return entry;
}

const platen_css_styles *platen_style_cache_take(platen_runtime *runtime, platen_style_cache *cache,
                                                 const platen_css_source *sources, size_t count,
                                                 bool quirks)
{
    uint64_t hash = hash_sources(sources, count, quirks);
    bool is_cold = false;
    pthread_mutex_lock(&cache->lock);
    platen_style_entry *entry = remove_by_hash(cache, hash, runtime, &is_cold);
    bool was_missed = !entry && recall_drop(cache, hash);
    pthread_mutex_unlock(&cache->lock);

    if (is_cold) {
        platen_arena_prefetch(&entry->arena, MOST_PREFETCHED);
    }
    if (entry && was_parsed_from(entry->styles, sources, count, quirks)) {
        entry->user = runtime;
        return entry->styles;
    }
    if (entry) {
        free_entry(entry); /* other sheets with the same hash */
    }
    entry = parse_entry(runtime, sources, count, quirks);
    if (!entry) {
        return NULL;
    }
    entry->hash = hash;
    entry->user = runtime;
    entry->was_missed = was_missed;
    return entry->styles;
}

size_t platen_style_cache_put_back(platen_style_cache *cache, const platen_css_styles *styles)
{
    platen_style_entry *entry = styles ? styles->entry : NULL;
    /* One giant must not push out all the others. */
    if (entry && size_of(entry) > PLATEN_STYLE_CACHE_FIRST_BYTES) {
        free_entry(entry);
        entry = NULL;
    }
    pthread_mutex_lock(&cache->lock);
    if (entry) {
        add_entry(cache, entry);
    }
    size_t bytes = cache->bytes;
    pthread_mutex_unlock(&cache->lock);
    return bytes;
}
