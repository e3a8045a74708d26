/* Finds out whether some process has a file open for writing. There are two witnesses: a read
 * lease, and the file's history of events. */
#ifndef SERVER_STORE_WRITERS_H
#define SERVER_STORE_WRITERS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum writer_state {
    WRITER_UNKNOWN,
    WRITER_NONE,
    WRITER_LIKELY, /* something changed the file and was not seen to close it */
    WRITER_PRESENT
} writer_state;

/* Asks for a read lease, which Linux grants only while nobody has the file open for writing.
 * New writers then wait until `descriptor` is closed. The answer is WRITER_UNKNOWN unless the
 * file system is local and this process owns the file or has CAP_LEASE. */
writer_state take_read_lease(int descriptor);

/* What inotify has told about one file. Zero means nothing. */
typedef struct file_history {
    unsigned open_count; /* readers too, since the event does not tell them apart */
    bool is_complete;    /* no writer can have opened it unseen */
    bool is_modified;    /* since a writer last closed it */
    bool has_writer;     /* it was modified while open */
    int64_t change_time; /* when the latest change was noted, in nanoseconds since 1970 */
} file_history;

void history_note_event(file_history *history, uint32_t mask, int64_t now);
void history_note_lost_events(file_history *history);
bool history_is_blank(const file_history *history);
/* `changed` is the file's ctime. A change that raised no event leaves the writer unknown. */
writer_state history_writer(const file_history *history, int64_t changed);

#endif
