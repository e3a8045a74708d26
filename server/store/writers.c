/* Read leases, and the state that a file's events leave it in. */
#include "store/writers.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <sys/inotify.h>
#include <sys/vfs.h>

/* On a network or FUSE file system a lease says nothing about writers on other machines. */
static bool is_local(int descriptor)
{
    static const uint32_t local_types[] = {
        0xEF53,     /* ext2, ext3 and ext4 */
        0x58465342, /* XFS */
        0x9123683E, /* Btrfs */
        0x2FC12FC1, /* ZFS */
        0xF2F52010, /* F2FS */
        0xCA451A4E, /* bcachefs */
        0x01021994, /* tmpfs */
        0x794C7630, /* overlay */
    };
    struct statfs system;
    if (fstatfs(descriptor, &system) != 0) {
        return false;
    }
    for (size_t i = 0; i < sizeof local_types / sizeof *local_types; i++) {
        if ((uint32_t)system.f_type == local_types[i]) {
            return true;
        }
    }
    return false;
}

writer_state take_read_lease(int descriptor)
{
    /* A writer that has to wait sends the holder a signal. The default, SIGIO, would end this
     * process, whereas SIGURG is ignored. */
    if (!is_local(descriptor) || fcntl(descriptor, F_SETSIG, SIGURG) != 0) {
        return WRITER_UNKNOWN;
    }
    if (fcntl(descriptor, F_SETLEASE, F_RDLCK) == 0) {
        return WRITER_NONE;
    }
    return errno == EAGAIN ? WRITER_PRESENT : WRITER_UNKNOWN;
}

/* An ordinary write is IN_OPEN, IN_MODIFY, IN_CLOSE_WRITE. `touch -m -c` is IN_MODIFY alone,
 * with no close to wait for. */
void history_note_event(file_history *history, uint32_t mask, int64_t now)
{
    if (mask & IN_OPEN) {
        history->open_count++;
    } else if (mask & IN_CLOSE && history->open_count > 0) {
        history->open_count--;
    }
    if (mask & IN_CREATE) {
        *history = (file_history){.is_complete = true, .is_modified = true};
    } else if (mask & IN_MODIFY) {
        history->is_modified = true;
        history->has_writer = history->has_writer || history->open_count > 0;
    } else if (mask & IN_CLOSE_WRITE) {
        history->is_complete = true;
        history->is_modified = history->has_writer = false;
    } else if (mask & IN_MOVED_TO && !history->is_modified) {
        history->is_complete = true;
    } else if (history->has_writer && history->open_count == 0) {
        /* Either only readers had it open, or inotify merged two opens into one event. */
        history_note_lost_events(history);
    }
    if (!(mask & (IN_OPEN | IN_CLOSE_NOWRITE))) {
        history->change_time = now;
    }
}

void history_note_lost_events(file_history *history)
{
    *history = (file_history){.is_modified = history->is_modified};
}

bool history_is_blank(const file_history *history)
{
    return history->open_count == 0 && !history->is_complete && !history->is_modified;
}

writer_state history_writer(const file_history *history, int64_t changed)
{
    if (history->has_writer || (history->is_modified && history->open_count > 0)) {
        return WRITER_PRESENT;
    }
    if (!history->is_complete) {
        return history->is_modified ? WRITER_LIKELY : WRITER_UNKNOWN;
    }
    return changed <= history->change_time ? WRITER_NONE : WRITER_UNKNOWN;
}
