/* One version of one file, decoded. Immutable, and shared between snapshots. */
#ifndef PLATEN_SNAPSHOT_CONTENT_H
#define PLATEN_SNAPSHOT_CONTENT_H

#include <stdatomic.h>

#include "core/error.h"

typedef struct platen_content {
    atomic_size_t references;
    platen_source source;
    platen_file_kind kind;
    uint64_t digest;          /* of the name and the text */
    const char *problem;      /* why there is no text, or NULL */
    bool has_byte_order_mark; /* one to pass on; any other is forgotten */
    bool encoding_was_guessed;
    char storage[];
} platen_content;

/* `name` is in composed form. `*out` is NULL for a binary file, which is no fault. */
platen_status platen_content_decode(platen_text name, platen_text bytes, platen_content **out);
/* NULL if out of memory. */
platen_content *platen_content_unreadable(platen_text name, const char *problem);

bool platen_content_equal(const platen_content *a, const platen_content *b);

/* Both accept NULL. */
platen_content *platen_content_retain(platen_content *content);
void platen_content_release(platen_content *content);

#endif
