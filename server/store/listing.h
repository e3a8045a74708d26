/* What the template directory holds, going by names and stat() alone. */
#ifndef SERVER_STORE_LISTING_H
#define SERVER_STORE_LISTING_H

#include "platen.h"

#include <sys/stat.h>

/* Differs after any change to a file, unless its times are too coarse. */
typedef struct file_stamp {
    dev_t device;
    ino_t inode;
    off_t size;
    int64_t modified; /* nanoseconds since 1970 */
    int64_t changed;
} file_stamp;

typedef struct listing_entry {
    char *name;             /* the path below the directory */
    const char *skipped;    /* NULL, or why this cannot be used */
    const char *over_limit; /* NULL, or why this asset is not read */
    file_stamp stamp;
    bool linked;
    bool recent; /* so new that another change could leave the stamp as it is */

    /* The store's notes, which a new listing leaves zero. */
    int64_t since;      /* when it came to be as it is, as monotonic_ms() gives it */
    bool is_loaded;     /* the snapshot that serves agrees with this stamp */
    bool needs_reading; /* in this reload */
    bool is_held;       /* this reload keeps its last version */
    bool is_overdue;    /* a reload has gone ahead without it, so later ones do not wait */
} listing_entry;

/* The `skipped` of an entry that stands for a file which is no longer there. */
extern const char listing_gone[];

typedef struct folder_id {
    ino_t inode;
    int64_t birth; /* tells folders apart when an inode number is used again; 0 if unknown */
} folder_id;

typedef struct listing {
    char *root; /* with no symbolic links */
    folder_id root_id;
    bool awaits_files;      /* rsync is writing one, or Kubernetes has yet to link a new key */
    int64_t time;           /* when the listing began, in nanoseconds since 1970 */
    listing_entry *entries; /* sorted by name */
    size_t count;
    size_t capacity;
} listing;

typedef struct folder_visitor {
    void (*visit)(void *user_data, const char *path); /* before the folder is read */
    void *user_data;
} folder_visitor;

/* Returns 0, or an errno value and an empty listing. `earlier` saves resolving
 * unchanged links again; it and `visitor` may be NULL. */
int listing_make(const char *directory, const listing *earlier, const folder_visitor *visitor,
                 listing *out);
void listing_free(listing *files);

/* Copies `name`. Returns 0 or ENOMEM. Sort the listing before searching it again. */
int listing_add(listing *files, const char *name, listing_entry entry);
void listing_sort(listing *files);

/* NULL if there is none, or if `files` is NULL. */
listing_entry *listing_find(const listing *files, const char *name);
/* False if `b` is NULL. */
bool listing_entries_equal(const listing_entry *a, const listing_entry *b);
bool listing_entry_matches(const listing_entry *entry, const struct stat *status);
bool folders_are_same(folder_id a, folder_id b);

/* The least time that has passed between the file's latest change and the listing. */
int64_t listing_age_ms(const listing *files, const listing_entry *entry);

/* Whether a file of that name goes into a snapshot. */
bool is_wanted_name(const char *name);

/* rsync writes a.html as .a.html.Xy12Zq, and then renames it. */
bool is_rsync_temporary(const char *name);

/* The clocks of `since` and of file stamps. */
int64_t monotonic_ms(void);
int64_t wall_clock_ns(void);

/* Whether an errno value tells of this process's state, and nothing about a file. */
bool is_resource_failure(int number);

#endif
