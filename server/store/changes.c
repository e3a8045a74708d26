/* The rules for when a changed file is whole, and when a set of changes is complete. */
#include "store/changes.h"

#include "store/events.h"
#include "store/load.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* How long a file must stay as it is before it is believed. */
enum {
    /* Between one file and the next of a copy. */
    COPY_GAP_MS = 100,
    /* Editors, tar and git remove a file before they write its successor. A page may also
     * arrive before the file that it includes. */
    MISSING_MS = 500,
    NEW_EMPTY_MS = 100,
    /* A script may empty a file, and then append to it. */
    EMPTIED_MS = 1000,
    UNKNOWN_WRITER_MS = 1000,
    /* On a busy disk, truncating takes long, and raises no event until it is done. */
    EMPTIED_WITHOUT_LEASE_MS = 5000,
    LIKELY_WRITER_MS = 30000
};

/* What the snapshot that serves has of a file or an asset. */
typedef struct served_version {
    bool exists;
    bool is_broken;
    platen_text bytes;
} served_version;

static served_version find_served(const changes *self, const char *name)
{
    platen_text text = {name, strlen(name)};
    const platen_file *file = self->served ? platen_snapshot_find(self->served, text) : NULL;
    if (file) {
        return (served_version){true, file->error != NULL, file->source};
    }
    const platen_asset *asset = self->served ? platen_snapshot_asset(self->served, text) : NULL;
    return asset ? (served_version){true, asset->problem != NULL, asset->bytes}
                 : (served_version){0};
}

static bool is_emptied(const changes *self, const listing_entry *entry)
{
    return entry->stamp.size == 0 && find_served(self, entry->name).bytes.length > 0;
}

static void note_changes(const changes *self, listing_entry *entry, const listing_entry *before,
                         bool was_unreadable)
{
    entry->is_overdue = before && before->is_overdue;
    if (before && listing_entries_equal(entry, before)) {
        /* A directory that returns may still be filling, so its missing files get a new wait. */
        entry->since = entry->skipped && was_unreadable ? self->now : before->since;
        entry->is_loaded = before->is_loaded;
        entry->needs_reading = !before->is_loaded || before->recent || self->options->everything;
        return;
    }
    /* While a file is being truncated, its size changes before its times do. */
    bool has_time = !entry->skipped && !is_emptied(self, entry);
    entry->since = self->now - (has_time ? listing_age_ms(&self->files, entry) : 0);
    entry->needs_reading = true;
}

int changes_compare(changes *self, const listing *before, bool was_unreadable)
{
    listing *files = &self->files;
    listing present = *files; /* the part that is sorted */
    for (size_t i = 0; i < before->count; i++) {
        const listing_entry *entry = &before->entries[i];
        bool is_forgotten = entry->skipped && entry->is_loaded;
        present.entries = files->entries; /* adding may have moved them */
        if (!is_forgotten && !listing_find(&present, entry->name) &&
            find_served(self, entry->name).exists &&
            listing_add(files, entry->name, (listing_entry){.skipped = listing_gone}) != 0) {
            return ENOMEM;
        }
    }
    if (files->count > present.count) {
        listing_sort(files);
    }
    for (size_t i = 0; i < files->count; i++) {
        listing_entry *entry = &files->entries[i];
        note_changes(self, entry, listing_find(before, entry->name), was_unreadable);
    }
    return 0;
}

bool changes_exist(const changes *self)
{
    bool found = self->options->everything;
    for (size_t i = 0; i < self->files.count && !found; i++) {
        found = self->files.entries[i].needs_reading;
    }
    return found;
}

/* Gives the number of changed files, and the time of the latest change. */
static size_t count_changes(const changes *self, int64_t *latest)
{
    size_t count = 0;
    *latest = 0;
    for (size_t i = 0; i < self->files.count; i++) {
        const listing_entry *entry = &self->files.entries[i];
        if (!entry->is_loaded && !entry->is_overdue) {
            *latest = count++ == 0 || entry->since > *latest ? entry->since : *latest;
        }
    }
    return count;
}

bool changes_have_paused(const changes *self)
{
    const reload_options *options = self->options;
    bool is_in_transfer = options->events && events_show_transfer(options->events);
    if (options->is_past_deadline) {
        return true;
    }
    int64_t latest;
    size_t count = count_changes(self, &latest);
    if (count == 0 || self->is_deployment) {
        return count == 0 || !self->files.awaits_files;
    }
    int quiet_ms = count > 1 && options->quiet_ms < COPY_GAP_MS ? COPY_GAP_MS : options->quiet_ms;
    return !self->files.awaits_files && !is_in_transfer && self->now - latest >= quiet_ms;
}

static bool is_served_already(const changes *self, const listing_entry *entry,
                              const file_reading *reading)
{
    served_version served = find_served(self, entry->name);
    platen_output content = reading->content;
    return served.exists && !served.is_broken && !reading->failure &&
           served.bytes.length == content.length &&
           memcmp(served.bytes.bytes, content.bytes, content.length) == 0;
}

static bool is_whole(const changes *self, const listing_entry *entry, const file_reading *reading)
{
    if (reading->has_changed) {
        return false;
    }
    writer_state writer = reading->writer;
    if (writer == WRITER_UNKNOWN && self->options->events) {
        /* Asked after reading, so that a writer who came meanwhile is known too. */
        writer = events_writer(self->options->events, &self->files, entry);
    }
    if (is_served_already(self, entry, reading)) {
        return true;
    }
    int64_t age = self->now - entry->since;
    if (writer == WRITER_PRESENT || (writer == WRITER_LIKELY && age < LIKELY_WRITER_MS) ||
        (writer == WRITER_UNKNOWN && age < UNKNOWN_WRITER_MS)) {
        return false;
    }
    if (is_emptied(self, entry)) {
        return age >= (reading->writer == WRITER_NONE ? EMPTIED_MS : EMPTIED_WITHOUT_LEASE_MS);
    }
    return entry->stamp.size > 0 || age >= NEW_EMPTY_MS;
}

static bool is_settings_file(const char *name)
{
    const char *slash = strrchr(name, '/');
    return strcasecmp(slash ? slash + 1 : name, "_settings.json") == 0;
}

/* A file with no last version stays absent. Where its absence would go unnoticed and change
 * what others render, at start and for folder settings, it is broken instead. */
static int hold_back(const changes *self, platen_builder *builder, listing_entry *entry)
{
    entry->is_loaded = false;
    entry->is_held = true;
    if (!self->options->is_past_deadline && !entry->is_overdue) {
        return UNSETTLED;
    }
    platen_status status = platen_builder_keep(builder, entry->name);
    if (status == PLATEN_ERROR_NOT_FOUND && (!self->served || is_settings_file(entry->name))) {
        status = platen_builder_add_unreadable(builder, entry->name, "the file is being written");
    }
    return status == PLATEN_ERROR_MEMORY ? ENOMEM : 0;
}

static int load_entry(const changes *self, platen_builder *builder, listing_entry *entry)
{
    if (entry->skipped) {
        bool may_return = !self->is_deployment && self->now - entry->since < MISSING_MS &&
                          find_served(self, entry->name).exists;
        return may_return ? hold_back(self, builder, entry) : 0;
    }
    if (!entry->needs_reading) {
        return platen_builder_keep(builder, entry->name) == PLATEN_ERROR_MEMORY ? ENOMEM : 0;
    }
    file_reading reading;
    int failure = read_listed_file(&self->files, entry, &reading);
    if (!failure) {
        failure = is_whole(self, entry, &reading) ? add_reading(builder, entry, &reading)
                                                  : hold_back(self, builder, entry);
    }
    free(reading.content.bytes);
    return failure;
}

int changes_load(changes *self, platen_builder *builder)
{
    int failure = 0;
    for (size_t i = 0; i < self->files.count && !failure; i++) {
        failure = load_entry(self, builder, &self->files.entries[i]);
    }
    return failure;
}

static bool is_unchanged(const listing *files, const listing *again)
{
    size_t present = 0;
    for (size_t i = 0; i < files->count; i++) {
        const listing_entry *entry = &files->entries[i];
        const listing_entry *now = listing_find(again, entry->name);
        bool is_same = entry->skipped == listing_gone ? !now : listing_entries_equal(entry, now);
        if (!is_same && !entry->is_held) {
            return false;
        }
        present += now != NULL;
    }
    return present == again->count && folders_are_same(files->root_id, again->root_id);
}

int changes_confirm(const changes *self, const char *directory)
{
    if (self->options->is_past_deadline) {
        return 0;
    }
    listing again;
    int failure = listing_make(directory, &self->files, NULL, &again);
    if (!failure && !is_unchanged(&self->files, &again)) {
        failure = UNSETTLED;
    }
    listing_free(&again);
    return failure;
}

static void count_fault(void *count, const platen_error *fault)
{
    (void)fault;
    ++*(size_t *)count;
}

static size_t count_faults(const platen_snapshot *snapshot, const platen_file *file)
{
    size_t count = 0;
    platen_snapshot_lint(snapshot, (platen_text){file->name, strlen(file->name)}, count_fault,
                         &count);
    return count;
}

bool changes_lack_a_file(const changes *self, const platen_snapshot *next)
{
    int64_t latest;
    if (self->options->is_past_deadline || self->is_deployment ||
        count_changes(self, &latest) == 0) {
        return false;
    }
    for (size_t i = 0; i < platen_snapshot_count(next) && monotonic_ms() - latest < MISSING_MS;
         i++) {
        const platen_file *file = platen_snapshot_file(next, i);
        if (file->changed && file->kind == PLATEN_FILE_TEMPLATE && !file->error) {
            size_t faults = count_faults(next, file);
            if (faults > 0 && faults > count_faults(self->served, file)) {
                return true;
            }
        }
    }
    return false;
}
