#include "store/store.h"

#include "settings/settings.h"
#include "store/load.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <uv.h>

/* Editors save by moving a file away or emptying it, and only then write it again. */
enum { SAVE_GAP_MS = 100 };

/* Besides errno values. */
enum { UNSETTLED = -1, REPLACED_BY_EMPTY = -2 };

struct store {
    const struct settings *settings;
    platen_engine *engine;
    listing loaded; /* what `current` was read from */
    int last_failure;

    _Atomic uint64_t generation;
    pthread_mutex_t lock; /* the control thread needs it only to write the members below */
    platen_snapshot *current;
    store_counts counts;
};

platen_snapshot *store_acquire(struct store *store)
{
    pthread_mutex_lock(&store->lock);
    platen_snapshot *snapshot = platen_snapshot_retain(store->current);
    pthread_mutex_unlock(&store->lock);
    return snapshot;
}

uint64_t store_generation(const struct store *store)
{
    return atomic_load_explicit(&store->generation, memory_order_acquire);
}

store_counts store_read_counts(struct store *store)
{
    pthread_mutex_lock(&store->lock);
    store_counts counts = store->counts;
    pthread_mutex_unlock(&store->lock);
    return counts;
}

static log_field log_position(const char *key, unsigned position)
{
    return log_integer(position > 0 ? key : NULL, position);
}

static void log_file(log_format format, const platen_file *file)
{
    if (file->warning) {
        LOG(format, LEVEL_WARNING, file->warning, log_string("file", file->name));
    }
    if (file->error) {
        bool stale = file->status == PLATEN_FILE_STALE;
        LOG(format, LEVEL_ERROR,
            stale ? "broken file; its last good version serves" : "broken file",
            log_string("file", file->name), log_position("line", file->error->line),
            log_position("column", file->error->column), log_string("error", file->error->message));
    }
}

static void log_skipped(const struct store *store, const listing *files)
{
    for (size_t i = 0; i < files->count; i++) {
        const listing_entry *entry = &files->entries[i];
        if (entry->skipped &&
            !listing_entries_equal(entry, listing_find(&store->loaded, entry->name))) {
            LOG(store->settings->log_format, LEVEL_WARNING, "skipped",
                log_string("file", entry->name), log_string("reason", entry->skipped));
        }
    }
}

static void swap(struct store *store, platen_snapshot *next)
{
    log_format format = store->settings->log_format;
    platen_snapshot *previous = store->current;
    store_counts counts = {.reloads = store->counts.reloads + (previous != NULL),
                           .failed_reloads = store->counts.failed_reloads};
    for (size_t i = 0; i < platen_snapshot_count(next); i++) {
        const platen_file *file = platen_snapshot_file(next, i);
        counts.templates += file->kind == PLATEN_FILE_TEMPLATE;
        counts.stale += file->status == PLATEN_FILE_STALE;
        counts.broken += file->status == PLATEN_FILE_BROKEN;
        if (file->changed) {
            log_file(format, file);
        }
    }

    pthread_mutex_lock(&store->lock);
    store->current = next;
    store->counts = counts;
    atomic_store(&store->generation, platen_snapshot_generation(next));
    pthread_mutex_unlock(&store->lock);

    LOG(format, LEVEL_INFO, previous ? "templates reloaded" : "templates loaded",
        log_string("directory", store->settings->templates),
        log_integer("generation", (int64_t)platen_snapshot_generation(next)),
        log_string("digest", platen_snapshot_digest(next)),
        log_integer("templates", (int64_t)counts.templates),
        log_integer("broken", (int64_t)(counts.stale + counts.broken)));
    if (previous) {
        platen_snapshot_release(previous);
    }
}

static bool any_recent(const listing *files)
{
    bool found = false;
    for (size_t i = 0; i < files->count && !found; i++) {
        found = files->entries[i].recent;
    }
    return found;
}

/* Also notes when each file was first missed. */
static bool any_briefly_missing(listing *loaded, const listing *files)
{
    uint64_t now = uv_hrtime() / 1000000;
    bool found = false;
    for (size_t i = 0; i < loaded->count; i++) {
        listing_entry *entry = &loaded->entries[i];
        const listing_entry *present = listing_find(files, entry->name);
        if (entry->skipped || (present && !present->skipped)) {
            entry->missing_since = 0;
        } else {
            entry->missing_since = entry->missing_since ? entry->missing_since : now;
            found = found || now - entry->missing_since < SAVE_GAP_MS;
        }
    }
    return found;
}

static bool any_just_written(const listing *loaded, const listing *files, int quiet_ms)
{
    for (size_t i = 0; i < files->count; i++) {
        const listing_entry *entry = &files->entries[i];
        int needed = quiet_ms + (entry->stamp.size == 0 ? SAVE_GAP_MS : 0);
        if (listing_changed_within(files, entry, needed) &&
            !listing_entries_equal(entry, listing_find(loaded, entry->name))) {
            return true;
        }
    }
    return false;
}

static bool being_written(const reload_options *options)
{
    return options->being_written && options->being_written(options->user_data);
}

/* What was read belongs together only if nothing changed meanwhile. */
static int confirm(const struct store *store, const listing *files, const reload_options *options)
{
    listing again;
    int failure = listing_make(store->settings->templates, files, NULL, &again);
    if (!failure && (!listings_equal(files, &again) || being_written(options))) {
        failure = UNSETTLED;
    }
    listing_free(&again);
    return failure;
}

static int rebuild(struct store *store, const listing *files, const reload_options *options)
{
    platen_builder *builder;
    const listing *earlier = options->everything ? NULL : &store->loaded;
    int failure = load_files(store->engine, files, store->current, earlier, &builder);
    if (failure) {
        return failure;
    }
    failure = options->at_once ? 0 : confirm(store, files, options);
    if (failure) {
        platen_builder_free(builder);
        return failure;
    }
    platen_snapshot *next;
    if (platen_builder_finish(builder, &next) != PLATEN_OK) {
        return ENOMEM;
    }
    log_skipped(store, files);
    if (!store->current || platen_snapshot_changed(next)) {
        swap(store, next);
    } else {
        platen_snapshot_release(next);
    }
    return 0;
}

static int update(struct store *store, const listing *files, const reload_options *options)
{
    listing *loaded = &store->loaded;
    if (!options->everything) {
        if (listings_equal(files, loaded) && !any_recent(loaded)) {
            return 0;
        }
        /* A volume that is not mounted, or a deployment that has not copied yet. */
        if (files->count == 0 && loaded->count > 0 && !listings_share_root(files, loaded)) {
            return REPLACED_BY_EMPTY;
        }
    }
    /* Whoever puts another directory in place and then asks for a reload has finished. */
    bool is_deployment = options->everything && !listings_share_root(files, loaded);
    if (!options->at_once && !is_deployment &&
        (any_briefly_missing(loaded, files) || any_just_written(loaded, files, options->quiet_ms) ||
         being_written(options))) {
        return UNSETTLED;
    }
    return rebuild(store, files, options);
}

static void note_outcome(struct store *store, int failure, bool asked_for)
{
    log_format format = store->settings->log_format;
    log_field directory = log_string("directory", store->settings->templates);
    if (failure && (failure != store->last_failure || asked_for)) {
        const char *cause = failure == REPLACED_BY_EMPTY ? "An empty directory has taken its place"
                                                         : strerror(failure);
        LOG(format, LEVEL_ERROR,
            store->current ? "cannot reload the template directory; the loaded templates serve"
                           : "cannot load the template directory",
            directory, log_string("error", cause));
        pthread_mutex_lock(&store->lock);
        store->counts.failed_reloads++;
        pthread_mutex_unlock(&store->lock);
    } else if (!failure && store->last_failure) {
        LOG(format, LEVEL_INFO, "the template directory is readable again", directory);
    }
    store->last_failure = failure;
}

reload_result store_reload(struct store *store, const reload_options *options)
{
    listing files;
    int failure =
        listing_make(store->settings->templates, &store->loaded, options->visitor, &files);
    if (!failure) {
        failure = update(store, &files, options);
    }
    if (failure) {
        listing_free(&files);
    } else {
        listing_free(&store->loaded);
        store->loaded = files;
    }
    if (failure == UNSETTLED) {
        return RELOAD_UNSETTLED;
    }
    for (size_t i = 0; failure && i < store->loaded.count; i++) {
        store->loaded.entries[i].missing_since = 0; /* a directory that returns starts afresh */
    }
    note_outcome(store, failure, options->everything);
    return failure ? RELOAD_FAILED : RELOAD_DONE;
}

int store_open(const struct settings *settings, platen_engine *engine, struct store **out)
{
    struct store *store = malloc(sizeof *store);
    if (!store) {
        log_printf(settings->log_format, LEVEL_ERROR, "out of memory");
        return ENOMEM;
    }
    *store =
        (struct store){.settings = settings, .engine = engine, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (store_reload(store, &(reload_options){.everything = true, .at_once = true}) !=
        RELOAD_DONE) {
        int failure = store->last_failure;
        store_close(store);
        return failure;
    }
    *out = store;
    return 0;
}

void store_close(struct store *store)
{
    if (store->current) {
        platen_snapshot_release(store->current);
    }
    listing_free(&store->loaded);
    pthread_mutex_destroy(&store->lock);
    free(store);
}
