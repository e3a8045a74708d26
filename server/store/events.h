/* File events, which hint that the template directory has changed and tell who is writing.
 *
 * This uses inotify itself: libuv's wrapper tells neither that a writer has closed
 * a file nor that events were lost. */
#ifndef SERVER_STORE_EVENTS_H
#define SERVER_STORE_EVENTS_H

#include "store/listing.h"
#include "store/writers.h"

typedef struct file_events file_events;

/* NULL on failure, with errno set. */
file_events *events_open(void);
void events_close(file_events *events);

/* Readable when there are events. */
int events_descriptor(const file_events *events);

/* Each of these first reads the events that are waiting. */

/* Whether any event since the last call may mean a change. */
bool events_take_hint(file_events *events);
writer_state events_writer(file_events *events, const listing *files, const listing_entry *entry);
/* Whether rsync has just finished a file, so that another is likely to come. */
bool events_show_transfer(file_events *events);

/* A watch stays with its inode, so each scan renews them all. This watches every
 * step of the path to `directory`, any of which may be a link that gets repointed. */
void events_begin_scan(file_events *events, const char *directory);
/* Returns 0 or an errno value. */
int events_watch_folder(file_events *events, const char *path);
/* Drops the watches that were not renewed. */
void events_end_scan(file_events *events);

#endif
