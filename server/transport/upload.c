/* Stores a request's body within the limits on its size and on all bodies together. */
#include "transport/upload.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Bodies this small are bounded by `max_connections` alone, so that ordinary
 * requests go on while large ones fill `max_buffered`. */
#define UNCOUNTED_SIZE ((size_t)16 << 10)
/* The most that is allocated on a client's word, before the bytes come. */
#define TRUSTED_SIZE ((size_t)128 << 10)
#define SPOOL_FROM_SIZE ((size_t)1 << 20)

static const refusal accepted = {0};
static const refusal no_memory = {MHD_HTTP_SERVICE_UNAVAILABLE,
                                  "request bodies fill the memory that max_buffered allows"};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t limit_of(const upload *self)
{
    const struct settings *settings = self->transport->settings;
    return self->is_batch ? settings->max_batch : settings->max_body;
}

static refusal too_large(const upload *self)
{
    return (refusal){MHD_HTTP_CONTENT_TOO_LARGE, self->is_batch
                                                     ? "the batch is larger than max_batch"
                                                     : "the body is larger than max_body"};
}

refusal upload_begin(upload *self, transport *owner, bool is_batch, size_t announced)
{
    *self = (upload){.transport = owner, .is_batch = is_batch, .announced = announced};
    if (announced == UPLOAD_UNKNOWN_LENGTH) {
        return accepted;
    }
    if (announced > limit_of(self)) {
        return too_large(self);
    }
    bool fits =
        is_batch || announced <= UNCOUNTED_SIZE || quota_has_room(&owner->buffered, announced);
    return fits ? accepted : no_memory;
}

static size_t next_capacity(const upload *self, size_t needed)
{
    size_t first = self->announced == UPLOAD_UNKNOWN_LENGTH ? UNCOUNTED_SIZE : TRUSTED_SIZE;
    size_t wanted = self->capacity ? 2 * self->capacity : first;
    wanted = smaller(wanted, smaller(self->announced, limit_of(self)));
    return wanted < needed ? needed : wanted;
}

static refusal add_to_memory(upload *self, platen_text piece)
{
    size_t needed = self->length + piece.length;
    if (!self->bytes || needed > self->capacity) {
        size_t capacity = next_capacity(self, needed);
        quota *buffered = &self->transport->buffered;
        bool fits =
            capacity <= UNCOUNTED_SIZE ||
            (needed <= buffered->limit && quota_hold(buffered, &self->buffered_share, capacity));
        char *bytes = fits ? realloc(self->bytes, capacity) : NULL;
        if (!bytes) {
            return no_memory;
        }
        self->bytes = bytes;
        self->capacity = capacity;
    }
    memcpy(self->bytes + self->length, piece.bytes, piece.length);
    self->length = needed;
    return accepted;
}

static void free_memory(upload *self)
{
    free(self->bytes);
    self->bytes = NULL;
    self->capacity = 0;
    quota_release(&self->transport->buffered, &self->buffered_share);
}

static refusal add_to_spool(upload *self, platen_text piece)
{
    if (!quota_hold(&self->transport->spooled, &self->spooled_share, self->length + piece.length)) {
        return (refusal){MHD_HTTP_SERVICE_UNAVAILABLE,
                         "batches fill the space that max_batch allows"};
    }
    for (size_t done = 0; done < piece.length;) {
        ssize_t written = write(self->spool, piece.bytes + done, piece.length - done);
        if (written <= 0) {
            return (refusal){MHD_HTTP_SERVICE_UNAVAILABLE,
                             "the batch cannot be written to spool_dir"};
        }
        done += (size_t)written;
    }
    self->length += piece.length;
    return accepted;
}

static int open_nameless_file(const char *directory)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/platen-batch-XXXXXX", directory);
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0) {
        unlink(path);
    }
    return fd;
}

static void warn_of_spool(transport *owner, int cause)
{
    if (!atomic_exchange(&owner->has_warned_of_spool, true)) {
        LOG(owner->settings->log_format, LEVEL_WARNING,
            "no file can be made in spool_dir, so batches stay in memory",
            log_string("directory", owner->settings->spool_dir),
            log_string("error", strerror(cause)));
    }
}

/* Where nothing can be written, as on a read-only root, the batch stays in memory. */
static refusal move_to_spool(upload *self)
{
    self->spool = open_nameless_file(self->transport->settings->spool_dir);
    if (self->spool < 0) {
        warn_of_spool(self->transport, errno);
        return accepted;
    }
    self->is_spooled = true;
    platen_text so_far = {self->bytes, self->length};
    self->length = 0;
    refusal refused = add_to_spool(self, so_far);
    free_memory(self);
    return refused;
}

refusal upload_add(upload *self, platen_text piece)
{
    if (piece.length > limit_of(self) - self->length) {
        return too_large(self);
    }
    if (self->is_spooled) {
        return add_to_spool(self, piece);
    }
    bool outgrows_memory = self->is_batch && self->length <= SPOOL_FROM_SIZE &&
                           self->length + piece.length > SPOOL_FROM_SIZE;
    refusal refused = outgrows_memory ? no_memory : add_to_memory(self, piece);
    if (!refused.detail || !self->is_batch) {
        return refused;
    }
    refused = move_to_spool(self);
    if (refused.detail) {
        return refused;
    }
    return self->is_spooled ? add_to_spool(self, piece) : add_to_memory(self, piece);
}

void upload_free(upload *self)
{
    if (!self->transport) {
        return;
    }
    free_memory(self);
    if (self->is_spooled) {
        close(self->spool);
        quota_release(&self->transport->spooled, &self->spooled_share);
    }
    *self = (upload){0};
}

platen_text upload_text(const upload *self)
{
    return (platen_text){self->bytes ? self->bytes : "", self->length};
}

ssize_t upload_read(const upload *self, char *out, size_t size, size_t offset)
{
    if (self->is_spooled) {
        return pread(self->spool, out, size, (off_t)offset);
    }
    size = smaller(size, self->length - offset);
    if (size > 0) {
        memcpy(out, self->bytes + offset, size);
    }
    return (ssize_t)size;
}
