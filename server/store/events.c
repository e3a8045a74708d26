/* Keeps an inotify watch on each folder, and a history for each file that is in use. */
#include "store/events.h"

#include <errno.h>
#include <limits.h>
#include <search.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

enum {
    NAME_EVENTS = IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO,
    CONTENT_EVENTS = IN_MODIFY | IN_CLOSE_WRITE | IN_ATTRIB,
    READER_EVENTS = IN_OPEN | IN_CLOSE_NOWRITE, /* which change nothing */
    /* How long rsync may be silent between two files. */
    BETWEEN_TRANSFERS_MS = 1000
};

typedef struct watched_file {
    const char *name; /* stored after the struct */
    file_history history;
} watched_file;

typedef struct watch {
    int id;
    bool renewed;
    bool whole; /* a folder of templates, not just a step on the way there */
    dev_t device;
    ino_t inode;
    void *files; /* a tsearch() tree of watched_file */
} watch;

struct file_events {
    int descriptor;
    const char *directory;
    watch *watches; /* sorted by id */
    size_t watch_count;
    size_t watch_capacity;
    bool has_hint;
    int64_t transfer_until;
    /* A rename is two events with one cookie, and the history goes with the file. */
    uint32_t moving_cookie;
    file_history moving;
};

file_events *events_open(void)
{
    file_events *events = calloc(1, sizeof *events);
    if (!events) {
        return NULL;
    }
    events->descriptor = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (events->descriptor < 0) {
        free(events);
        return NULL;
    }
    return events;
}

void events_close(file_events *events)
{
    close(events->descriptor);
    for (size_t i = 0; i < events->watch_count; i++) {
        tdestroy(events->watches[i].files, free);
    }
    free(events->watches);
    free(events);
}

int events_descriptor(const file_events *events)
{
    return events->descriptor;
}

static int compare_ids(const void *a, const void *b)
{
    return ((const watch *)a)->id - ((const watch *)b)->id;
}

static watch *find_watch(const file_events *events, int id)
{
    watch key = {.id = id};
    return events->watch_count == 0
               ? NULL
               : bsearch(&key, events->watches, events->watch_count, sizeof key, compare_ids);
}

static watch *insert_watch(file_events *events, int id)
{
    if (events->watch_count == events->watch_capacity) {
        size_t capacity = events->watch_capacity * 2 + 16;
        watch *grown = realloc(events->watches, capacity * sizeof *grown);
        if (!grown) {
            return NULL;
        }
        events->watches = grown;
        events->watch_capacity = capacity;
    }
    /* The kernel counts upwards, so this rarely moves anything. */
    size_t at = events->watch_count++;
    for (; at > 0 && events->watches[at - 1].id > id; at--) {
        events->watches[at] = events->watches[at - 1];
    }
    events->watches[at] = (watch){.id = id};
    return &events->watches[at];
}

static int add_watch(file_events *events, const char *path, bool whole)
{
    uint32_t mask = IN_ONLYDIR | IN_MASK_ADD | IN_EXCL_UNLINK | NAME_EVENTS |
                    (whole ? CONTENT_EVENTS | READER_EVENTS : 0);
    int id = inotify_add_watch(events->descriptor, path, mask);
    if (id < 0) {
        return errno;
    }
    watch *known = find_watch(events, id);
    known = known ? known : insert_watch(events, id);
    if (!known) {
        inotify_rm_watch(events->descriptor, id);
        return ENOMEM;
    }
    struct stat status;
    if (whole && !known->whole && stat(path, &status) == 0) {
        known->device = status.st_dev;
        known->inode = status.st_ino;
    }
    known->renewed = true;
    known->whole = known->whole || whole;
    return 0;
}

void events_begin_scan(file_events *events, const char *directory)
{
    events->directory = directory;
    for (size_t i = 0; i < events->watch_count; i++) {
        events->watches[i].renewed = false;
    }
    /* A step that cannot be watched is left to the periodic rescan. */
    if (directory[0] != '/') {
        add_watch(events, ".", false);
    }
    for (const char *slash = strchr(directory, '/'); slash; slash = strchr(slash + 1, '/')) {
        char step[PATH_MAX];
        snprintf(step, sizeof step, "%.*s", (int)(slash + 1 - directory), directory);
        add_watch(events, step, false);
    }
}

int events_watch_folder(file_events *events, const char *path)
{
    return add_watch(events, path, true);
}

void events_end_scan(file_events *events)
{
    size_t kept = 0;
    for (size_t i = 0; i < events->watch_count; i++) {
        if (events->watches[i].renewed) {
            events->watches[kept++] = events->watches[i];
        } else {
            inotify_rm_watch(events->descriptor, events->watches[i].id);
            tdestroy(events->watches[i].files, free);
        }
    }
    events->watch_count = kept;
}

static bool is_step_of(const char *path, const char *name)
{
    while (*path) {
        size_t length = strcspn(path, "/");
        if (length == strlen(name) && strncmp(path, name, length) == 0) {
            return true;
        }
        path += length + (path[length] == '/');
    }
    return false;
}

static int compare_files(const void *a, const void *b)
{
    return strcmp(((const watched_file *)a)->name, ((const watched_file *)b)->name);
}

static watched_file *find_file(const watch *folder, const char *name)
{
    watched_file **found = tfind(&(watched_file){.name = name}, &folder->files, compare_files);
    return found ? *found : NULL;
}

/* NULL if out of memory, which leaves the file's writers unknown. */
static watched_file *add_file(watch *folder, const char *name)
{
    size_t size = strlen(name) + 1;
    watched_file *file = malloc(sizeof *file + size);
    if (!file) {
        return NULL;
    }
    *file = (watched_file){.name = memcpy(file + 1, name, size)};
    if (!tsearch(file, &folder->files, compare_files)) {
        free(file);
        return NULL;
    }
    return file;
}

static void track_file(file_events *events, watch *folder, const struct inotify_event *event)
{
    watched_file *file = find_file(folder, event->name);
    file = file ? file : add_file(folder, event->name);
    if (!file) {
        return;
    }
    if (event->mask & IN_MOVED_FROM) {
        events->moving_cookie = event->cookie;
        events->moving = file->history;
    } else if (event->mask & IN_MOVED_TO) {
        file->history = event->cookie == events->moving_cookie ? events->moving : (file_history){0};
    }
    history_note_event(&file->history, event->mask, wall_clock_ns());
    if (event->mask & (IN_MOVED_FROM | IN_DELETE) || history_is_blank(&file->history)) {
        tdelete(file, &folder->files, compare_files);
        free(file);
    }
}

static void note_lost_events(const void *node, VISIT visit, int depth)
{
    (void)depth;
    if (visit == postorder || visit == leaf) {
        history_note_lost_events(&(*(watched_file *const *)node)->history);
    }
}

/* Returns whether the event may mean a change. */
static bool take_event(file_events *events, const struct inotify_event *event)
{
    if (event->mask & IN_Q_OVERFLOW) {
        for (size_t i = 0; i < events->watch_count; i++) {
            twalk(events->watches[i].files, note_lost_events);
        }
        return true;
    }
    watch *source = find_watch(events, event->wd);
    bool is_change = !(event->mask & READER_EVENTS);
    if (!source || event->len == 0) {
        return source && source->whole && is_change;
    }
    if (!source->whole) {
        return is_step_of(events->directory, event->name);
    }
    if (!(event->mask & IN_ISDIR)) {
        track_file(events, source, event);
    }
    if (event->mask & IN_MOVED_FROM && is_rsync_temporary(event->name)) {
        events->transfer_until = monotonic_ms() + BETWEEN_TRANSFERS_MS;
    }
    if (!is_wanted_name(event->name)) {
        /* Kubernetes renames the hidden link ..data to switch every file. */
        return event->mask & NAME_EVENTS;
    }
    return is_change;
}

static void read_events(file_events *events)
{
    alignas(struct inotify_event) char buffer[16384];
    ssize_t length;
    while ((length = read(events->descriptor, buffer, sizeof buffer)) > 0) {
        for (const char *at = buffer; at < buffer + length;) {
            const struct inotify_event *event = (const struct inotify_event *)at;
            events->has_hint = take_event(events, event) || events->has_hint;
            at += sizeof *event + event->len;
        }
    }
}

bool events_take_hint(file_events *events)
{
    read_events(events);
    bool had_hint = events->has_hint;
    events->has_hint = false;
    return had_hint;
}

/* Events name a file by its own folder, whichever links lead to it. */
writer_state events_writer(file_events *events, const listing *files, const listing_entry *entry)
{
    read_events(events);
    char listed[PATH_MAX];
    char path[PATH_MAX];
    snprintf(listed, sizeof listed, "%s/%s", files->root, entry->name);
    char *slash = realpath(listed, path) ? strrchr(path, '/') : NULL;
    if (!slash) {
        return WRITER_UNKNOWN;
    }
    *slash = '\0';
    struct stat status;
    for (size_t i = stat(path, &status) == 0 ? events->watch_count : 0; i-- > 0;) {
        const watch *folder = &events->watches[i];
        const watched_file *file = folder->inode == status.st_ino && folder->device == status.st_dev
                                       ? find_file(folder, slash + 1)
                                       : NULL;
        if (file) {
            return history_writer(&file->history, entry->stamp.changed);
        }
    }
    return WRITER_UNKNOWN;
}

bool events_show_transfer(file_events *events)
{
    read_events(events);
    return monotonic_ms() < events->transfer_until;
}
