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

/* Gives ENOENT if another file has taken the name since the listing: that one has
 * not been checked, and could be a pipe or lie outside the directory. */
static int read_entry(const listing *files, const listing_entry *entry, size_t most,
                      platen_output *out)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", files->root, entry->name);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0) {
        return errno;
    }
    struct stat status;
    int failure = ENOENT;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_dev == entry->stamp.device && status.st_ino == entry->stamp.inode) {
        failure = file_read(descriptor, (size_t)status.st_size, most, out);
    }
    close(descriptor);
    return failure;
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

/* A size other than the listing's means that the file was caught in mid-write. */
static platen_status add_content(platen_builder *builder, const listing_entry *entry,
                                 platen_output content)
{
    platen_status status = PLATEN_ERROR_NOT_FOUND;
    if (content.length != (uint64_t)entry->stamp.size) {
        status = platen_builder_keep(builder, entry->name);
    }
    if (status == PLATEN_ERROR_NOT_FOUND) {
        status = platen_builder_add(builder, entry->name, content.bytes, content.length);
    }
    return status;
}

static int add_file(platen_builder *builder, const listing *files, const listing_entry *entry)
{
    size_t limit = size_limit(entry->name);
    bool oversized = (uint64_t)entry->stamp.size > limit;
    platen_output content = {0};
    int failure = read_entry(files, entry, oversized ? SNIFFED_BYTES : limit + 1, &content);
    if (is_resource_failure(failure)) {
        return failure;
    }
    platen_status status;
    if (failure == ENOENT) {
        status = platen_builder_keep(builder, entry->name); /* the next listing will tell */
    } else if (failure) {
        char reason[128];
        snprintf(reason, sizeof reason, "the file cannot be read: %s", strerror(failure));
        status = platen_builder_add_unreadable(builder, entry->name, reason);
    } else if (oversized || content.length > limit) {
        status = add_oversized(builder, entry->name, content);
    } else {
        status = add_content(builder, entry, content);
    }
    free(content.bytes);
    return as_errno(status);
}

int load_files(platen_engine *engine, const listing *files, platen_snapshot *previous,
               const listing *earlier, platen_builder **out)
{
    if (platen_builder_new(engine, previous, out) != PLATEN_OK) {
        return ENOMEM;
    }
    int failure = 0;
    for (size_t i = 0; i < files->count && !failure; i++) {
        const listing_entry *entry = &files->entries[i];
        if (entry->skipped) {
            continue;
        }
        const listing_entry *before = listing_find(earlier, entry->name);
        if (listing_entries_equal(entry, before) && !before->recent) {
            failure = as_errno(platen_builder_keep(*out, entry->name));
        } else {
            failure = add_file(*out, files, entry);
        }
    }
    if (failure) {
        platen_builder_free(*out);
    }
    return failure;
}
