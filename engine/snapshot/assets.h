/* Assets: the files of a snapshot that are kept byte for byte, to be shown or attached.
 *
 * They are its images and other binary files, and those text files that decoding would change.
 * They stand beside the snapshot's entries, so nothing that lists or compiles files meets them.
 * Like contents they are immutable, and shared between snapshots. */
#ifndef PLATEN_SNAPSHOT_ASSETS_H
#define PLATEN_SNAPSHOT_ASSETS_H

#include <stdatomic.h>

#include "value/map.h"

#define PLATEN_UNKNOWN_TYPE "application/octet-stream"

typedef struct platen_stored_asset {
    platen_asset file;
    atomic_size_t references;
    uint64_t digest;        /* of the bytes alone */
    _Atomic(char *) base64; /* made by the first mail that needs it */
    char storage[];
} platen_stored_asset;

/* All zero is an empty set. Its tables are in the arena of the runtime that fills it. */
typedef struct platen_asset_set {
    platen_stored_asset **assets; /* NULL where one was removed */
    size_t capacity;
    platen_map numbers; /* from a name to its place in `assets` */
} platen_asset_set;

/* By its exact name; NULL if there is none. */
platen_stored_asset *platen_assets_find(const platen_asset_set *set, platen_text name);

/* The functions that return bool return false if memory runs out. */

/* Copies the bytes, unless `earlier` (which may be NULL) holds the same and can be shared.
 * With a `problem`, the asset stands for a file whose bytes could not be had. */
bool platen_assets_add(platen_runtime *runtime, platen_asset_set *set, platen_asset file,
                       platen_stored_asset *earlier);
bool platen_assets_share(platen_runtime *runtime, platen_asset_set *set,
                         platen_stored_asset *asset);
bool platen_assets_share_all(platen_runtime *runtime, platen_asset_set *set,
                             const platen_asset_set *from);
void platen_assets_remove(platen_asset_set *set, platen_text name);
void platen_assets_release(platen_asset_set *set);

/* Stands for all names and bytes, whatever their order. 0 for an empty set. */
uint64_t platen_assets_digest(const platen_asset_set *set);

/* `*out` lives as long as the asset. Safe on any thread. */
bool platen_asset_base64(platen_stored_asset *asset, platen_text *out);

/* asset_types.c */

/* The media type, with no parameters, that a file's extension stands for. NULL if unknown. */
const char *platen_type_of_name(platen_text name);
/* With its dot; empty if unknown. */
const char *platen_extension_of_type(platen_text content_type);

#endif
