/* Walks the template directory, following only the links that stay inside it. */
#include "store/listing.h"

#include "store/asset_limits.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unicode/ustring.h>
#include <unistd.h>

enum {
    DEEPEST_FOLDER = 64,
    /* Folders that link to each other have a number of paths that grows factorially. */
    MOST_NESTED_LINKS = 256,
    /* How long two changes may share a time: a clock tick, or FAT's two seconds. */
    FINE_TICK_MS = 50,
    COARSE_TICK_MS = 2500,
    /* Kubernetes makes the links of new keys well within this time of moving ..data. */
    LINKS_DUE_MS = 3000,
    /* A file that rsync has not written to for this long was left behind. */
    TRANSFER_DUE_MS = 10000,
    MILLION = 1000000,
    BILLION = 1000000000
};

/* A folder being read, and the chain of those around it. */
typedef struct open_folder {
    const struct open_folder *parent;
    int descriptor;
    dev_t device;
    ino_t inode;
    unsigned depth;
    bool linked; /* it or a parent was reached through a link */
} open_folder;

typedef struct walker {
    listing *files;
    const listing *earlier;
    const folder_visitor *visitor;
    unsigned nested_links;
    size_t root_length;
    char path[PATH_MAX]; /* of what is being looked at */
} walker;

const char listing_gone[] = "the file is gone";

bool is_resource_failure(int number)
{
    return number == ENOMEM || number == EMFILE || number == ENFILE;
}

/* Wraps around for absurd times, which still tells them apart. */
static int64_t nanoseconds(int64_t seconds, int64_t fraction)
{
    return (int64_t)((uint64_t)seconds * BILLION + (uint64_t)fraction);
}

int64_t monotonic_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return nanoseconds(now.tv_sec, now.tv_nsec) / MILLION;
}

int64_t wall_clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return nanoseconds(now.tv_sec, now.tv_nsec);
}

/* A file server's clock may run ahead, so a time far in the future is not recent. */
static bool changed_within(const listing *files, file_stamp stamp, int milliseconds)
{
    int64_t span = (int64_t)milliseconds * MILLION;
    return stamp.changed > files->time - span && stamp.changed < files->time + span;
}

static file_stamp stamp_of(const struct stat *status)
{
    return (file_stamp){status->st_dev, status->st_ino, status->st_size,
                        nanoseconds(status->st_mtim.tv_sec, status->st_mtim.tv_nsec),
                        nanoseconds(status->st_ctim.tv_sec, status->st_ctim.tv_nsec)};
}

static const char *current_name(const walker *walk)
{
    return walk->path + walk->root_length + 1;
}

int listing_add(listing *files, const char *name, listing_entry entry)
{
    if (files->count == files->capacity) {
        size_t capacity = files->capacity * 2 + 64;
        listing_entry *grown = realloc(files->entries, capacity * sizeof *grown);
        if (!grown) {
            return ENOMEM;
        }
        files->entries = grown;
        files->capacity = capacity;
    }
    entry.name = strdup(name);
    if (!entry.name) {
        return ENOMEM;
    }
    files->entries[files->count++] = entry;
    return 0;
}

static int skip(walker *walk, const char *reason)
{
    return listing_add(walk->files, current_name(walk), (listing_entry){.skipped = reason});
}

/* Skips what is itself at fault. Other failures, such as a disk's, end the listing. */
static int skip_or_fail(walker *walk, int failure, bool linked)
{
    switch (failure) {
    case ENOENT:
    case ENOTDIR:
        return linked ? skip(walk, "the link leads nowhere") : 0;
    case ELOOP:
        return skip(walk, "the link leads in a circle");
    case EACCES:
    case EPERM:
        return skip(walk, "permission denied");
    case ENAMETOOLONG:
        return skip(walk, "the path is too long");
    case EXDEV:
        return skip(walk, "the link leaves the template directory");
    default:
        return failure;
    }
}

/* Gives EXDEV if the current path leads out of the directory. */
static int check_link(const walker *walk)
{
    char target[PATH_MAX];
    if (!realpath(walk->path, target)) {
        return errno;
    }
    bool inside = strncmp(target, walk->path, walk->root_length) == 0 &&
                  (target[walk->root_length] == '/' || target[walk->root_length] == '\0');
    return inside ? 0 : EXDEV;
}

static bool is_utf8(const char *name)
{
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(NULL, 0, NULL, name, -1, &status);
    return status != U_INVALID_CHAR_FOUND;
}

static int list_file(walker *walk, const struct stat *status, bool linked)
{
    if (!S_ISREG(status->st_mode)) {
        return skip(walk, "not a regular file");
    }
    if (!is_utf8(current_name(walk))) {
        return skip(walk, "the name is not UTF-8");
    }
    listing_entry entry = {.stamp = stamp_of(status), .linked = linked};
    if (linked && !listing_entries_equal(&entry, listing_find(walk->earlier, current_name(walk)))) {
        int failure = check_link(walk);
        if (failure) {
            return skip_or_fail(walk, failure, linked);
        }
    }
    int tick = status->st_ctim.tv_nsec == 0 ? COARSE_TICK_MS : FINE_TICK_MS;
    entry.recent = changed_within(walk->files, entry.stamp, tick);
    return listing_add(walk->files, current_name(walk), entry);
}

static int read_folder(walker *walk, const open_folder *folder);

static int list_folder(walker *walk, const open_folder *parent, const char *name,
                       const struct stat *status, bool linked)
{
    for (const open_folder *outer = parent; outer; outer = outer->parent) {
        if (outer->device == status->st_dev && outer->inode == status->st_ino) {
            return skip_or_fail(walk, ELOOP, linked);
        }
    }
    if (parent->depth == DEEPEST_FOLDER) {
        return skip(walk, "folders are nested too deeply");
    }
    if (linked && parent->linked && ++walk->nested_links > MOST_NESTED_LINKS) {
        return skip(walk, "too many links inside linked folders");
    }
    int failure = linked ? check_link(walk) : 0;
    if (failure) {
        return skip_or_fail(walk, failure, linked);
    }
    int flags = O_RDONLY | O_DIRECTORY | O_CLOEXEC | (linked ? 0 : O_NOFOLLOW);
    open_folder folder = {.parent = parent,
                          .descriptor = openat(parent->descriptor, name, flags),
                          .device = status->st_dev,
                          .inode = status->st_ino,
                          .depth = parent->depth + 1,
                          .linked = linked || parent->linked};
    return folder.descriptor < 0 ? skip_or_fail(walk, errno, linked) : read_folder(walk, &folder);
}

bool is_wanted_name(const char *name)
{
    return platen_file_kind_of(name) != PLATEN_FILE_IGNORED || platen_is_asset_name(name);
}

static int list_member(walker *walk, const open_folder *folder, const struct dirent *member)
{
    bool wanted = is_wanted_name(current_name(walk));
    if (!wanted && member->d_type == DT_REG) {
        return 0;
    }
    struct stat status;
    bool linked = member->d_type == DT_LNK;
    int result = 0;
    if (!linked) {
        result = fstatat(folder->descriptor, member->d_name, &status, AT_SYMLINK_NOFOLLOW);
        linked = result == 0 && S_ISLNK(status.st_mode);
    }
    if (linked) {
        result = fstatat(folder->descriptor, member->d_name, &status, 0);
    }
    if (result != 0) {
        return wanted ? skip_or_fail(walk, errno, linked) : 0;
    }
    if (S_ISDIR(status.st_mode)) {
        return list_folder(walk, folder, member->d_name, &status, linked);
    }
    return wanted ? list_file(walk, &status, linked) : 0;
}

/* In a ConfigMap's volume, each key is a link into ..data. Kubernetes repoints ..data first,
 * and makes the links of new keys afterwards. */
static bool awaits_links(const walker *walk, int folder)
{
    struct stat status;
    if (fstatat(folder, "..data", &status, AT_SYMLINK_NOFOLLOW) != 0 ||
        !changed_within(walk->files, stamp_of(&status), LINKS_DUE_MS)) {
        return false;
    }
    int descriptor = openat(folder, "..data", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *keys = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!keys) {
        if (descriptor >= 0) {
            close(descriptor);
        }
        return false;
    }
    bool lacks_one = false;
    for (const struct dirent *key; !lacks_one && (key = readdir(keys));) {
        lacks_one = key->d_name[0] != '.' &&
                    fstatat(folder, key->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0;
    }
    closedir(keys);
    return lacks_one;
}

bool is_rsync_temporary(const char *name)
{
    const char *suffix = strrchr(name, '.');
    if (name[0] != '.' || suffix == name || strlen(suffix) != strlen(".XXXXXX")) {
        return false;
    }
    do {
        suffix++;
    } while (isalnum((unsigned char)*suffix));
    return *suffix == '\0';
}

/* Whether a hidden name in the folder shows that a deployment is under way. */
static bool announces_files(const walker *walk, int folder, const char *name)
{
    struct stat status;
    return strcmp(name, "..data") == 0
               ? awaits_links(walk, folder)
               : is_rsync_temporary(name) &&
                     fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
                     S_ISREG(status.st_mode) &&
                     changed_within(walk->files, stamp_of(&status), TRANSFER_DUE_MS);
}

/* Closes the folder's descriptor. */
static int read_folder(walker *walk, const open_folder *folder)
{
    if (walk->visitor) {
        walk->visitor->visit(walk->visitor->user_data, walk->path);
    }
    DIR *stream = fdopendir(folder->descriptor);
    if (!stream) {
        int failure = errno;
        close(folder->descriptor);
        return failure;
    }
    size_t length = strlen(walk->path);
    int failure = 0;
    while (!failure) {
        errno = 0;
        const struct dirent *member = readdir(stream);
        if (!member) {
            failure = errno;
            break;
        }
        size_t size = strlen(member->d_name) + 1;
        if (length + 1 + size > sizeof walk->path) {
            failure = ENAMETOOLONG;
        } else if (member->d_name[0] != '.') {
            walk->path[length] = '/';
            memcpy(walk->path + length + 1, member->d_name, size);
            failure = list_member(walk, folder, member);
            walk->path[length] = '\0';
        } else if (announces_files(walk, folder->descriptor, member->d_name)) {
            walk->files->awaits_files = true;
        }
    }
    closedir(stream);
    return failure;
}

/* 0 if unknown. musl has statx() only from version 1.2.5. */
static int64_t birth_time(const char *path)
{
#ifdef STATX_BTIME
    struct statx status;
    if (statx(AT_FDCWD, path, 0, STATX_BTIME, &status) == 0 && status.stx_mask & STATX_BTIME) {
        return nanoseconds(status.stx_btime.tv_sec, status.stx_btime.tv_nsec);
    }
#endif
    (void)path;
    return 0;
}

static int read_root(walker *walk, const char *directory)
{
    struct stat status;
    if (!realpath(directory, walk->path) || stat(walk->path, &status) != 0) {
        return errno;
    }
    listing *files = walk->files;
    files->root = strdup(walk->path);
    if (!files->root) {
        return ENOMEM;
    }
    files->root_id = (folder_id){status.st_ino, birth_time(walk->path)};
    walk->root_length = strlen(walk->path);
    open_folder root = {.descriptor = open(walk->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
                        .device = status.st_dev,
                        .inode = status.st_ino};
    return root.descriptor < 0 ? errno : read_folder(walk, &root);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const listing_entry *)a)->name, ((const listing_entry *)b)->name);
}

void listing_sort(listing *files)
{
    if (files->count > 0) {
        qsort(files->entries, files->count, sizeof *files->entries, compare_names);
    }
}

int listing_make(const char *directory, const listing *earlier, const folder_visitor *visitor,
                 listing *out)
{
    *out = (listing){.time = wall_clock_ns()};
    walker walk = {.files = out, .earlier = earlier, .visitor = visitor};
    int failure = read_root(&walk, directory);
    failure = failure ? failure : limit_assets(out);
    if (failure) {
        listing_free(out);
    } else {
        listing_sort(out);
    }
    return failure;
}

void listing_free(listing *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->entries[i].name);
    }
    free(files->entries);
    free(files->root);
    *files = (listing){0};
}

listing_entry *listing_find(const listing *files, const char *name)
{
    if (!files || files->count == 0) {
        return NULL;
    }
    listing_entry key = {.name = (char *)name};
    return bsearch(&key, files->entries, files->count, sizeof key, compare_names);
}

static bool stamps_equal(file_stamp a, file_stamp b)
{
    return a.device == b.device && a.inode == b.inode && a.size == b.size &&
           a.modified == b.modified && a.changed == b.changed;
}

bool listing_entries_equal(const listing_entry *a, const listing_entry *b)
{
    return b && a->skipped == b->skipped && a->over_limit == b->over_limit &&
           a->linked == b->linked && stamps_equal(a->stamp, b->stamp);
}

bool listing_entry_matches(const listing_entry *entry, const struct stat *status)
{
    return stamps_equal(entry->stamp, stamp_of(status));
}

bool folders_are_same(folder_id a, folder_id b)
{
    return a.inode == b.inode && a.birth == b.birth;
}

int64_t listing_age_ms(const listing *files, const listing_entry *entry)
{
    int64_t changed = entry->stamp.changed;
    int64_t age = files->time / MILLION - changed / MILLION;
    age -= changed % BILLION == 0 ? COARSE_TICK_MS : 0;
    return age > 0 ? age : 0;
}
