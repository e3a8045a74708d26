/* Folder settings: which options apply to each file of a snapshot.
 *
 * A folder's _settings.json changes the options of the folder around it. Given
 *
 *   _settings.json        {"undefined": "strict", "trim_blocks": true}
 *   old/_settings.json    {"undefined": "lenient"}
 *
 * old/2019/a.html is lenient and trims blocks, and takes all else from the engine. This is
 * worked out while the snapshot is built, so a render only follows its entry's pointer.
 *
 * A broken settings file is replaced by its last good version. If there is none, the templates
 * below it take on its error, since compiling them with other options could give wrong mails. */
#ifndef PLATEN_SNAPSHOT_FOLDERS_H
#define PLATEN_SNAPSHOT_FOLDERS_H

#include "syntax/syntax.h"

#define PLATEN_SETTINGS_FILE "_settings.json"

struct platen_entry;

/* Lives as long as its snapshot. */
typedef struct platen_folder {
    const platen_options *options;
    const platen_syntax *syntax; /* NULL unless a settings file names one */
    const platen_error *error;   /* of a settings file that has no version to serve, or NULL */
    uint64_t digest;             /* equal for folders whose files compile alike */
} platen_folder;

bool platen_is_settings_name(platen_text name);

/* What applies where there is no settings file. */
platen_folder platen_folder_of_engine(const platen_options *options);

typedef struct platen_folder_job {
    platen_snapshot *snapshot;       /* being built; its entries are listed but not compiled */
    const platen_snapshot *previous; /* may be NULL */
    platen_runtime *runtime;         /* allocates for the snapshot */
    /* Gives a settings file its `data` unit; false if out of memory. */
    bool (*provide_data)(void *user_data, struct platen_entry *entry);
    void *user_data;
} platen_folder_job;

/* Reads the settings files, and gives each entry its folder and that folder's syntax. False if
 * out of memory. */
bool platen_assign_folders(const platen_folder_job *job);

#endif
