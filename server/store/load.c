/* Reads one file at a time, within the size limit of its kind. */
#include "store/load.h"

#include "files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_DATA_FILE = 64 << 20, SNIFFED_BYTES = 8192 };

static int as_errno(platen_status status)
{
    return status == PLATEN_ERROR_MEMORY ? ENOMEM : 0;
}

static size_t size_limit(const char *name)
{
    bool is_template = platen_file_kind_of(name) == PLATEN_FILE_TEMPLATE;
    return is_template ? PLATEN_MAX_TEMPLATE_SIZE : LARGEST_DATA_FILE;
}

static bool is_oversized(const listing_entry *entry)
{
    return entry->over_limit || (uint64_t)entry->stamp.size > size_limit(entry->name);
}

/* Gives ENOENT if another file has taken the name since the listing: that one has
 * not been checked, and could be a pipe or lie outside the directory. */
static int read_open_file(int descriptor, const listing_entry *entry, file_reading *out)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_dev != entry->stamp.device || status.st_ino != entry->stamp.inode) {
        return ENOENT;
    }
    out->writer = take_read_lease(descriptor);
    size_t most = is_oversized(entry) ? SNIFFED_BYTES : size_limit(entry->name) + 1;
    int failure = file_read(descriptor, (size_t)status.st_size, most, &out->content);
    bool is_cut =
        !failure && !is_oversized(entry) && out->content.length != (uint64_t)entry->stamp.size;
    out->has_changed =
        is_cut || fstat(descriptor, &status) != 0 || !listing_entry_matches(entry, &status);
    return failure;
}

int read_listed_file(const listing *files, const listing_entry *entry, file_reading *out)
{
    *out = (file_reading){0};
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", files->root, entry->name);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    out->failure = descriptor < 0 ? errno : read_open_file(descriptor, entry, out);
    if (descriptor >= 0) {
        close(descriptor);
    }
    /* EWOULDBLOCK means that a writer holds a lease of its own, as Samba does. */
    out->has_changed = out->has_changed || out->failure == ENOENT || out->failure == EWOULDBLOCK;
    return is_resource_failure(out->failure) ? out->failure : 0;
}

/* Its start tells a video, which is no fault, from a template that is too long. */
static platen_status add_oversized(platen_builder *builder, const char *name, platen_output start)
{
    platen_output text;
    bool guessed;
    platen_status status = platen_decode_text(start.bytes, start.length, &text, &guessed);
    if (status != PLATEN_OK) {
        return status;
    }
    bool is_binary = strlen(text.bytes) < text.length;
    free(text.bytes);
    if (is_binary) {
        return PLATEN_OK;
    }
    char reason[64];
    snprintf(reason, sizeof reason, "the file is larger than %zu MiB", size_limit(name) >> 20);
    return platen_builder_add_unreadable(builder, name, reason);
}

int add_reading(platen_builder *builder, const listing_entry *entry, const file_reading *reading)
{
    platen_output content = reading->content;
    if (reading->failure) {
        char reason[128];
        snprintf(reason, sizeof reason, "the file cannot be read: %s", strerror(reading->failure));
        return as_errno(platen_builder_add_unreadable(builder, entry->name, reason));
    }
    if (entry->over_limit) {
        return as_errno(platen_builder_add_unreadable(builder, entry->name, entry->over_limit));
    }
    if (is_oversized(entry) || content.length > size_limit(entry->name)) {
        return as_errno(add_oversized(builder, entry->name, content));
    }
    return as_errno(platen_builder_add(builder, entry->name, content.bytes, content.length));
}

int load_files(platen_engine *engine, const listing *files, platen_builder **out)
{
    if (platen_builder_new(engine, NULL, out) != PLATEN_OK) {
        return ENOMEM;
    }
    int failure = 0;
    for (size_t i = 0; i < files->count && !failure; i++) {
        const listing_entry *entry = &files->entries[i];
        if (!entry->skipped) {
            file_reading reading;
            failure = read_listed_file(files, entry, &reading);
            failure = failure ? failure : add_reading(*out, entry, &reading);
            free(reading.content.bytes);
        }
    }
    if (failure) {
        platen_builder_free(*out);
    }
    return failure;
}
