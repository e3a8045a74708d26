/* Decides which of the directory's changes may be served yet. store.h explains the idea. */
#ifndef SERVER_STORE_CHANGES_H
#define SERVER_STORE_CHANGES_H

#include "store/listing.h"
#include "store/store.h"

/* One look at the directory. */
typedef struct changes {
    listing files;
    const platen_snapshot *served; /* NULL at start */
    const reload_options *options;
    bool is_deployment; /* another directory was put in place, and then a reload was asked for */
    int64_t now;        /* as monotonic_ms() gives it */
} changes;

/* The functions that return an int give 0, an errno value or this. */
enum { UNSETTLED = -1 };

/* Takes over the notes of the listing before, and adds an entry for each served file that has
 * gone. `was_unreadable` tells that the directory could not be listed in between. */
int changes_compare(changes *self, const listing *before, bool was_unreadable);

/* Whether any file needs reading. */
bool changes_exist(const changes *self);
/* Whether nothing suggests that more changes are about to follow. */
bool changes_have_paused(const changes *self);

/* Adds each file, or its last version if the file has to be held back. Before the deadline,
 * holding one back gives UNSETTLED instead. */
int changes_load(changes *self, platen_builder *builder);
/* Gives UNSETTLED if the directory has changed again since it was listed. */
int changes_confirm(const changes *self, const char *directory);
/* Whether a template that has just changed names another that is not there yet. */
bool changes_lack_a_file(const changes *self, const platen_snapshot *next);

#endif
