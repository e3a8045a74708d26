/* Works out each folder's options, from the outermost folder inwards. */
#include "snapshot/folders.h"

#include <stdlib.h>

#include "core/path.h"
#include "snapshot/digest.h"
#include "snapshot/snapshot.h"

bool platen_is_settings_name(platen_text name)
{
    return platen_text_equal_caseless(platen_path_base(name), PLATEN_TEXT(PLATEN_SETTINGS_FILE));
}

/* Hashes the options that matter to compiling a file. */
static uint64_t digest_options(platen_options options)
{
    uint64_t digest = 0;
    const platen_setting *setting;
    for (size_t i = 0; (setting = platen_setting_at(i)); i++) {
        if (setting->scope == PLATEN_SCOPE_FILE) {
            platen_text value = platen_setting_bytes(setting, &options);
            digest =
                value.bytes ? platen_digest_text(digest, value) : platen_digest_number(digest, 0);
        }
    }
    return digest;
}

platen_folder platen_folder_of_engine(const platen_options *options)
{
    return (platen_folder){.options = options, .digest = digest_options(*options)};
}

static bool names_syntax(const platen_assignment *list)
{
    while (list && list->setting->type != PLATEN_SETTING_SYNTAX) {
        list = list->next;
    }
    return list != NULL;
}

/* `outer` as changed by `serving`, which stands for a settings file's `newest` version and may
 * be NULL. Returns NULL if out of memory. */
static const platen_folder *folder_within(platen_runtime *runtime, const platen_folder *outer,
                                          const platen_unit *newest, const platen_unit *serving)
{
    platen_folder *folder = platen_allocate(runtime, sizeof *folder);
    platen_options *options = platen_allocate(runtime, sizeof *options);
    if (!folder || !options) {
        return NULL;
    }
    *folder = *outer;
    *options = *outer->options;
    /* A last good version may no longer agree with the folder around it. */
    platen_error disagreement;
    if (serving && platen_folder_file_apply(serving->as.settings, options, &disagreement)) {
        folder->options = options;
        if (names_syntax(serving->as.settings)) {
            folder->syntax = platen_syntax_named(options->syntax);
        }
    } else if (!outer->error) {
        folder->error = newest->error;
        folder->digest = platen_digest_number(outer->digest, newest->content->digest);
    }
    uint64_t of_error = folder->error ? folder->digest : 0;
    folder->digest = digest_options(*folder->options) ^ of_error;
    return folder;
}

typedef struct folder_index {
    platen_map numbers; /* from "a/b/" to its place in `folders` */
    const platen_folder **folders;
} folder_index;

static platen_text folder_name(platen_text name)
{
    return platen_text_slice(name, 0, name.length - platen_path_base(name).length);
}

static const platen_folder *nearest_folder(const platen_folder_job *job, const folder_index *index,
                                           const platen_entry *entry)
{
    for (platen_text name = platen_text_of(entry->file.name);; name.length--) {
        name = folder_name(name);
        const platen_value *number = platen_map_find(&index->numbers, name);
        if (number || name.length == 0) {
            return number ? index->folders[number->as.integer] : &job->snapshot->outermost;
        }
    }
}

/* A file that has held settings still does, so that a slip cannot switch them off. */
static bool holds_settings(const platen_folder_job *job, platen_entry *entry)
{
    platen_text name = platen_text_of(entry->file.name);
    if (!platen_is_settings_name(name)) {
        return false;
    }
    const platen_entry *before = job->previous ? platen_snapshot_entry(job->previous, name) : NULL;
    if ((before && before->file.kind == PLATEN_FILE_SETTINGS) ||
        !platen_folder_file_is_template(entry->file.source, &job->snapshot->engine->options)) {
        return true;
    }
    entry->file.warning = "this has template tags or sets nothing that a folder can set, so it "
                          "is a template and not the folder's settings";
    return false;
}

static int compare_name_lengths(const void *a, const void *b)
{
    const platen_entry *first = *(platen_entry *const *)a;
    const platen_entry *second = *(platen_entry *const *)b;
    size_t length = strlen(first->file.name);
    size_t other = strlen(second->file.name);
    return length == other ? strcmp(first->file.name, second->file.name)
                           : (length > other) - (length < other);
}

/* Outer folders have shorter names, so they are ready before those within them. */
static bool read_settings_files(const platen_folder_job *job, platen_entry **files, size_t count,
                                folder_index *index)
{
    qsort(files, count, sizeof(platen_entry *), compare_name_lengths);
    for (size_t i = 0; i < count; i++) {
        platen_entry *file = files[i];
        file->folder = nearest_folder(job, index, file);
        if (!job->provide_data(job->user_data, file)) {
            return false;
        }
        const platen_unit *unit = atomic_load(&file->data);
        index->folders[i] = folder_within(job->runtime, file->folder, unit,
                                          platen_unit_serving(job->snapshot, unit));
        platen_value name = platen_string(folder_name(platen_text_of(file->file.name)));
        if (!index->folders[i] ||
            !platen_map_set(job->runtime, &index->numbers, name, platen_integer((int64_t)i))) {
            return false;
        }
    }
    return true;
}

bool platen_assign_folders(const platen_folder_job *job)
{
    platen_snapshot *snapshot = job->snapshot;
    size_t count = 0;
    for (size_t i = 0; i < snapshot->count; i++) {
        if (holds_settings(job, &snapshot->entries[i])) {
            snapshot->entries[i].file.kind = PLATEN_FILE_SETTINGS;
            count++;
        }
    }
    if (count == 0) {
        return true;
    }
    platen_entry **files = platen_allocate_array(job->runtime, count, sizeof(platen_entry *));
    folder_index index = {.folders =
                              platen_allocate_array(job->runtime, count, sizeof(platen_folder *))};
    for (size_t i = 0, found = 0; files && i < snapshot->count; i++) {
        if (snapshot->entries[i].file.kind == PLATEN_FILE_SETTINGS) {
            files[found++] = &snapshot->entries[i];
        }
    }
    if (!files || !index.folders || !read_settings_files(job, files, count, &index)) {
        return false;
    }
    for (size_t i = 0; i < snapshot->count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        if (entry->file.kind == PLATEN_FILE_SETTINGS) {
            continue;
        }
        entry->folder = nearest_folder(job, &index, entry);
        /* A folder's syntax binds as an extension does, whoever includes the file. */
        if (entry->syntax && !entry->names_its_syntax && entry->folder->syntax) {
            entry->syntax = entry->folder->syntax;
            entry->names_its_syntax = true;
        }
    }
    return true;
}
