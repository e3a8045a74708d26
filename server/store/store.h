/* The current snapshot of the template directory, and how it is reloaded.
 *
 * A reload lists the directory, reads the files whose size or times have changed, compiles
 * them into a new snapshot and swaps that in. Requests keep the snapshot that they began with.
 * The hard part is timing, because a deployment writes one file after another:
 *
 *   0 ms   cp opens layout.html and empties it
 *   5 ms   it closes layout.html, and opens page.html and empties it
 *   20 ms  a reload finds page.html open for writing, and tries again later
 *   45 ms  cp closes page.html
 *   145 ms nothing has changed for 100 ms, so both files go live together
 *
 * Two rules follow, which changes.c applies. The first is absolute: a file is taken up only
 * when it is whole, and its last version serves until then. The second is best effort: a
 * reload waits for a quiet moment, so that files which belong together arrive together. Had
 * cp stalled for RELOAD_DEADLINE_MS, the new layout would have gone live with the old page.
 *
 * One thread, the control thread, opens, reloads and closes a store. The functions
 * under "Any thread" may run beside it. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "platen.h"

struct file_events;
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

enum { RELOAD_RETRY_MS = 20, RELOAD_DEADLINE_MS = 3000 };

typedef struct reload_options {
    bool everything;                      /* read every file again, and accept an empty directory */
    bool is_past_deadline;                /* wait no longer: take the files that are whole */
    int quiet_ms;                         /* how long ago the latest change must be, at least */
    const struct folder_visitor *visitor; /* may be NULL */
    struct file_events *events;           /* may be NULL */
} reload_options;

typedef enum reload_result {
    RELOAD_DONE,      /* the snapshot agrees with the directory, but for files held back */
    RELOAD_UNSETTLED, /* files are in mid-change: try again soon */
    RELOAD_FAILED     /* logged, unless the last reload failed in the same way */
} reload_result;

/* Swaps in a new snapshot if any file differs. */
reload_result store_reload(struct store *store, const reload_options *options);
/* Whether the snapshot has the last version of a file that was not whole yet. */
bool store_holds_files_back(const struct store *store);

#endif
