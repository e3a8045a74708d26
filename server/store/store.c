/* Runs one reload from listing to swap, and logs what came of it. */
#include "store/store.h"

#include "settings/settings.h"
#include "store/changes.h"

#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <uv.h>

/* Besides errno values and UNSETTLED. */
enum { REPLACED_BY_EMPTY = -2 };

struct store {
    const struct settings *settings;
    platen_engine *engine;
    listing seen; /* the latest listing, with notes on what `current` has of it */
    folder_id loaded_root;
    int last_failure;    /* as logged */
    bool was_unreadable; /* since `seen` was made */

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
        /* The fault may lie in its folder's settings, or in a file that it joins. */
        const char *origin = file->error->template_name;
        LOG(format, LEVEL_ERROR,
            stale ? "broken file; its last good version serves" : "broken file",
            log_string("file", file->name),
            log_string(strcmp(origin, file->name) != 0 ? "in" : NULL, origin),
            log_position("line", file->error->line), log_position("column", file->error->column),
            log_string("error", file->error->message));
    }
}

/* Notes that the snapshot now agrees with the listing, but for the files held back. */
static void mark_loaded(struct store *store, listing *files)
{
    log_format format = store->settings->log_format;
    for (size_t i = 0; i < files->count; i++) {
        listing_entry *entry = &files->entries[i];
        if (entry->is_held && !entry->is_overdue && !entry->skipped) {
            LOG(format, LEVEL_WARNING, "still being written; reloading without this file",
                log_string("file", entry->name));
        } else if (!entry->is_held && !entry->is_loaded && entry->skipped &&
                   entry->skipped != listing_gone) {
            LOG(format, LEVEL_WARNING, "skipped", log_string("file", entry->name),
                log_string("reason", entry->skipped));
        } else if (!entry->is_held && !entry->is_loaded && entry->over_limit) {
            LOG(format, LEVEL_WARNING, "cannot be attached or embedded",
                log_string("file", entry->name), log_string("reason", entry->over_limit));
        }
        entry->is_loaded = !entry->is_held;
        entry->is_overdue = entry->is_held;
    }
    store->loaded_root = files->root_id;
}

/* Old templates, and the cached stylesheets that newer ones push out, leave holes in the heap of
 * each thread. glibc would keep those pages, so resident memory would creep up over many reloads.
 */
static void trim_heaps(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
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
        trim_heaps();
    }
}

static int rebuild(struct store *store, changes *found)
{
    platen_builder *builder;
    if (platen_builder_new(store->engine, store->current, &builder) != PLATEN_OK) {
        return ENOMEM;
    }
    int failure = changes_load(found, builder);
    failure = failure ? failure : changes_confirm(found, store->settings->templates);
    if (failure) {
        platen_builder_free(builder);
        return failure;
    }
    platen_snapshot *next;
    if (platen_builder_finish(builder, &next) != PLATEN_OK) {
        return ENOMEM;
    }
    /* An author wants to see a mistake at once. */
    if (store->current && !store->settings->dev && changes_lack_a_file(found, next)) {
        platen_snapshot_release(next);
        return UNSETTLED;
    }
    mark_loaded(store, &found->files);
    if (!store->current || platen_snapshot_changed(next)) {
        swap(store, next);
    } else {
        platen_snapshot_release(next);
    }
    return 0;
}

static int update(struct store *store, changes *found)
{
    bool is_asked_for = found->options->everything;
    bool has_new_root = !folders_are_same(found->files.root_id, store->loaded_root);
    /* A volume that is not mounted, or a deployment that has not copied yet. */
    if (has_new_root && !is_asked_for && found->files.count == 0 &&
        platen_snapshot_count(store->current) > 0) {
        return REPLACED_BY_EMPTY;
    }
    found->is_deployment = has_new_root && is_asked_for;
    int failure = changes_compare(found, &store->seen, store->was_unreadable);
    if (failure || !changes_exist(found)) {
        return failure;
    }
    return changes_have_paused(found) ? rebuild(store, found) : UNSETTLED;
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
    changes found = {.served = store->current, .options = options, .now = monotonic_ms()};
    int failure =
        listing_make(store->settings->templates, &store->seen, options->visitor, &found.files);
    failure = failure ? failure : update(store, &found);
    if (failure && failure != UNSETTLED) {
        listing_free(&found.files);
        store->was_unreadable = true;
        note_outcome(store, failure, options->everything);
        return RELOAD_FAILED;
    }
    listing_free(&store->seen);
    store->seen = found.files;
    store->was_unreadable = false;
    if (failure == UNSETTLED) {
        return RELOAD_UNSETTLED;
    }
    note_outcome(store, 0, options->everything);
    return RELOAD_DONE;
}

bool store_holds_files_back(const struct store *store)
{
    bool found = false;
    for (size_t i = 0; i < store->seen.count && !found; i++) {
        found = store->seen.entries[i].is_overdue;
    }
    return found;
}

/* A start in the middle of a deployment waits as a reload would. */
static reload_result load_first(struct store *store)
{
    int64_t deadline = monotonic_ms() + RELOAD_DEADLINE_MS;
    for (;; uv_sleep(RELOAD_RETRY_MS)) {
        reload_options options = {.everything = true,
                                  .is_past_deadline = monotonic_ms() >= deadline};
        reload_result result = store_reload(store, &options);
        if (result != RELOAD_UNSETTLED) {
            return result;
        }
    }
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
    if (load_first(store) != RELOAD_DONE) {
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
    listing_free(&store->seen);
    pthread_mutex_destroy(&store->lock);
    free(store);
}
