/* A request's body as it arrives: in memory, or for a large batch in a nameless file. */
#ifndef SERVER_TRANSPORT_UPLOAD_H
#define SERVER_TRANSPORT_UPLOAD_H

#include <sys/types.h>

#include "transport/transport.h"

#define UPLOAD_UNKNOWN_LENGTH SIZE_MAX

typedef struct upload {
    transport *transport;
    bool is_batch;
    size_t announced; /* or UPLOAD_UNKNOWN_LENGTH */
    size_t length;

    char *bytes;
    size_t capacity;
    size_t buffered_share;

    bool is_spooled;
    int spool;
    size_t spooled_share;
} upload;

/* Refuses what can be refused from the announced length alone. */
refusal upload_begin(upload *self, transport *owner, bool is_batch, size_t announced);
refusal upload_add(upload *self, platen_text piece);
/* Harmless on an upload that is all zero or was freed before. */
void upload_free(upload *self);

/* Not for a batch, which may be spooled. */
platen_text upload_text(const upload *self);
/* Like pread(). */
ssize_t upload_read(const upload *self, char *out, size_t size, size_t offset);

#endif
