/* The current snapshot of the template directory.
 *
 * One thread, the control thread, opens, reloads and closes a store. The functions
 * under "Any thread" may run beside it. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "platen.h"

struct folder_visitor;
struct settings;
struct store;

/* ---- Any thread ---- */

/* The caller releases the result with platen_snapshot_release(). Takes a lock briefly. */
platen_snapshot *store_acquire(struct store *store);

/* The platen_snapshot_generation() of the current snapshot, by one atomic load. A
 * thread may keep its snapshot for as long as the two are equal. */
uint64_t store_generation(const struct store *store);

typedef struct store_counts {
    uint64_t reloads;        /* swaps since the first load */
    uint64_t failed_reloads; /* the directory could not be read, or memory ran out */
    size_t templates;
    size_t stale;  /* files of any kind whose newest text is broken while an older one serves */
    size_t broken; /* files of any kind with no good version */
} store_counts;

store_counts store_read_counts(struct store *store);

/* ---- The control thread ---- */

/* Loads the directory and logs its faults. The arguments must outlive the store. On
 * failure it logs the cause and returns an errno value; a broken file is no failure. */
int store_open(const struct settings *settings, platen_engine *engine, struct store **out);
void store_close(struct store *store);

typedef struct reload_options {
    bool everything; /* read every file again, and accept an empty directory */
    bool at_once;    /* take the files as they are, even if they seem to be in mid-change */
    int quiet_ms;    /* how long ago a file must have been written to count as whole */
    const struct folder_visitor *visitor;   /* may be NULL */
    bool (*being_written)(void *user_data); /* may be NULL */
    void *user_data;
} reload_options;

typedef enum reload_result {
    RELOAD_DONE,      /* the snapshot agrees with the directory */
    RELOAD_UNSETTLED, /* files are in mid-change: try again soon */
    RELOAD_FAILED     /* logged, unless the last reload failed in the same way */
} reload_result;

/* Swaps in a new snapshot if any file differs. */
reload_result store_reload(struct store *store, const reload_options *options);

#endif
