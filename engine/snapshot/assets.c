/* Stores assets, shares them between snapshots and encodes each at most once. */
#include "snapshot/assets.h"

#include <stdlib.h>

#include "mail/mime/base64.h"
#include "snapshot/digest.h"

static void release(platen_stored_asset *asset)
{
    if (asset && atomic_fetch_sub_explicit(&asset->references, 1, memory_order_acq_rel) == 1) {
        free(atomic_load(&asset->base64));
        free(asset);
    }
}

static platen_stored_asset **find_place(const platen_asset_set *set, platen_text name)
{
    const platen_value *number = platen_map_find(&set->numbers, name);
    return number ? &set->assets[number->as.integer] : NULL;
}

platen_stored_asset *platen_assets_find(const platen_asset_set *set, platen_text name)
{
    platen_stored_asset **place = find_place(set, name);
    return place ? *place : NULL;
}

/* The key is a copy of the name, because the asset may be replaced. */
static platen_stored_asset **add_place(platen_runtime *runtime, platen_asset_set *set,
                                       platen_text name)
{
    size_t count = set->numbers.count;
    platen_stored_asset **assets = platen_arena_grow(runtime->arena, set->assets, count,
                                                     &set->capacity, sizeof(platen_stored_asset *));
    set->assets = assets ? assets : set->assets;
    platen_value key;
    if (!assets || !platen_copy_string(runtime, name, 0, &key) ||
        !platen_map_set(runtime, &set->numbers, key, platen_integer((int64_t)count))) {
        return NULL;
    }
    assets[count] = NULL;
    return &assets[count];
}

bool platen_assets_share(platen_runtime *runtime, platen_asset_set *set, platen_stored_asset *asset)
{
    platen_text name = platen_text_of(asset->file.name);
    platen_stored_asset **place = find_place(set, name);
    if (!place && !(place = add_place(runtime, set, name))) {
        return false;
    }
    atomic_fetch_add_explicit(&asset->references, 1, memory_order_relaxed);
    release(*place);
    *place = asset;
    return true;
}

bool platen_assets_share_all(platen_runtime *runtime, platen_asset_set *set,
                             const platen_asset_set *from)
{
    for (size_t i = 0; i < from->numbers.count; i++) {
        if (from->assets[i] && !platen_assets_share(runtime, set, from->assets[i])) {
            return false;
        }
    }
    return true;
}

/* What is stored after the name. */
static platen_text payload_of(const platen_asset *file)
{
    return file->problem ? platen_text_of(file->problem) : file->bytes;
}

static platen_stored_asset *new_asset(platen_asset file)
{
    size_t name_size = strlen(file.name) + 1;
    platen_text payload = payload_of(&file);
    platen_stored_asset *asset = malloc(sizeof *asset + name_size + payload.length + 1);
    if (!asset) {
        return NULL;
    }
    char *stored = asset->storage + name_size;
    memcpy(asset->storage, file.name, name_size);
    memcpy(stored, payload.bytes, payload.length);
    stored[payload.length] = '\0';
    const char *type = platen_type_of_name(platen_text_of(file.name));
    asset->file = (platen_asset){.name = asset->storage,
                                 .content_type = type ? type : PLATEN_UNKNOWN_TYPE,
                                 .bytes = {stored, file.problem ? 0 : payload.length},
                                 .problem = file.problem ? stored : NULL};
    asset->digest = platen_digest_text(file.problem != NULL, payload);
    atomic_init(&asset->references, 1);
    atomic_init(&asset->base64, NULL);
    return asset;
}

bool platen_assets_add(platen_runtime *runtime, platen_asset_set *set, platen_asset file,
                       platen_stored_asset *earlier)
{
    if (earlier && !earlier->file.problem == !file.problem &&
        platen_text_equal(payload_of(&earlier->file), payload_of(&file))) {
        return platen_assets_share(runtime, set, earlier);
    }
    platen_stored_asset *asset = new_asset(file);
    bool added = asset && platen_assets_share(runtime, set, asset);
    release(asset);
    return added;
}

void platen_assets_remove(platen_asset_set *set, platen_text name)
{
    platen_stored_asset **place = find_place(set, name);
    if (place) {
        release(*place);
        *place = NULL;
    }
}

void platen_assets_release(platen_asset_set *set)
{
    for (size_t i = 0; i < set->numbers.count; i++) {
        release(set->assets[i]);
    }
    *set = (platen_asset_set){0};
}

uint64_t platen_assets_digest(const platen_asset_set *set)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < set->numbers.count; i++) {
        const platen_stored_asset *asset = set->assets[i];
        digest += asset ? platen_digest_text(asset->digest, platen_text_of(asset->file.name)) : 0;
    }
    return digest;
}

bool platen_asset_base64(platen_stored_asset *asset, platen_text *out)
{
    char *base64 = atomic_load(&asset->base64);
    if (!base64) {
        platen_buffer buffer = platen_buffer_on_heap(SIZE_MAX);
        platen_output made;
        platen_base64_encode(&buffer, asset->file.bytes);
        if (!platen_buffer_take(&buffer, &made)) {
            return false;
        }
        if (atomic_compare_exchange_strong(&asset->base64, &base64, made.bytes)) {
            base64 = made.bytes;
        } else {
            free(made.bytes); /* another thread was quicker */
        }
    }
    *out = (platen_text){base64, platen_base64_length(asset->file.bytes.length)};
    return true;
}
