/* Collecting the files of the next snapshot. */
#include <stdlib.h>

#include "core/encoding.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "snapshot/layouts.h"

struct platen_builder {
    platen_engine *engine;
    platen_snapshot *previous;
    platen_arena arena;
    platen_error error;
    platen_runtime runtime;

    platen_content **contents;
    size_t capacity;
    platen_map numbers; /* from a name to its place in `contents` */
    platen_map asked;   /* keys: the names that a loader has been asked for */
    platen_asset_set assets;
};

platen_status platen_builder_new(platen_engine *engine, platen_snapshot *previous,
                                 platen_builder **out)
{
    platen_builder *builder = calloc(1, sizeof *builder);
    *out = builder;
    if (!builder) {
        return PLATEN_ERROR_MEMORY;
    }
    builder->engine = engine;
    builder->previous = platen_snapshot_retain(previous);
    builder->arena = platen_arena_make(SIZE_MAX);
    builder->runtime = platen_runtime_make(&builder->arena, &builder->error);
    return PLATEN_OK;
}

void platen_builder_free(platen_builder *builder)
{
    if (!builder) {
        return;
    }
    for (size_t i = 0; i < builder->numbers.count; i++) {
        platen_content_release(builder->contents[i]);
    }
    platen_assets_release(&builder->assets);
    platen_snapshot_release(builder->previous);
    platen_arena_free(&builder->arena);
    free(builder);
}

/* A name on disk may be decomposed, or in an old encoding. The bytes are NULL on failure. */
static platen_text compose_name(platen_builder *builder, const char *name)
{
    platen_text given = platen_text_of(name);
    platen_buffer decoded = platen_buffer_in(&builder->arena);
    platen_buffer composed = platen_buffer_in(&builder->arena);
    if (platen_utf8_valid_length(given) != given.length) {
        platen_encoding_convert(&decoded, given, PLATEN_ENCODING_WINDOWS_1252);
        given = platen_buffer_text(&decoded);
    }
    platen_unicode_add_composed(&composed, given);
    return decoded.failed || composed.failed ? (platen_text){0} : platen_buffer_text(&composed);
}

/* Takes over `content`. `name` must last as long as the builder. */
static platen_status put(platen_builder *builder, platen_text name, platen_content *content)
{
    if (!content) {
        return PLATEN_ERROR_MEMORY;
    }
    const platen_entry *before =
        builder->previous ? platen_snapshot_entry(builder->previous, name) : NULL;
    if (before && before->content != content && platen_content_equal(before->content, content)) {
        platen_content_release(content);
        content = platen_content_retain(before->content);
    }
    const platen_value *known = platen_map_find(&builder->numbers, name);
    if (known) {
        platen_content_release(builder->contents[known->as.integer]);
        builder->contents[known->as.integer] = content;
        return PLATEN_OK;
    }
    size_t count = builder->numbers.count;
    platen_content **contents = platen_arena_grow(&builder->arena, builder->contents, count,
                                                  &builder->capacity, sizeof(platen_content *));
    builder->contents = contents ? contents : builder->contents;
    if (!contents || !platen_map_set(&builder->runtime, &builder->numbers, platen_string(name),
                                     platen_integer((int64_t)count))) {
        platen_content_release(content);
        return PLATEN_ERROR_MEMORY;
    }
    contents[count] = content;
    return PLATEN_OK;
}

static platen_stored_asset *earlier_asset(const platen_builder *builder, platen_text name)
{
    return builder->previous ? platen_assets_find(&builder->previous->assets, name) : NULL;
}

static platen_status put_asset(platen_builder *builder, platen_text name, platen_asset file)
{
    file.name = name.bytes ? platen_arena_copy(&builder->arena, name) : NULL;
    return file.name && platen_assets_add(&builder->runtime, &builder->assets, file,
                                          earlier_asset(builder, name))
               ? PLATEN_OK
               : PLATEN_ERROR_MEMORY;
}

/* Whether a file that has a text is an asset as well: an SVG, or one that decoding changed. */
static bool needs_its_bytes(const platen_content *content, platen_text bytes)
{
    return platen_text_ends_caseless(platen_text_of(content->source.name), PLATEN_TEXT(".svg")) ||
           !platen_text_equal(content->source.text, bytes);
}

platen_status platen_builder_add(platen_builder *builder, const char *name, const char *bytes,
                                 size_t length)
{
    bool is_asset = platen_is_asset_name(name);
    if (!is_asset && platen_file_kind_of(name) == PLATEN_FILE_IGNORED) {
        return PLATEN_OK;
    }
    platen_text composed = compose_name(builder, name);
    platen_text text = {length > 0 ? bytes : "", length};
    platen_content *content = NULL;
    if (!composed.bytes ||
        (!is_asset && platen_content_decode(composed, text, &content) != PLATEN_OK)) {
        return PLATEN_ERROR_MEMORY;
    }
    is_asset = !content || needs_its_bytes(content, text);
    platen_status status = content ? put(builder, composed, content) : PLATEN_OK;
    if (status == PLATEN_OK && is_asset) {
        return put_asset(builder, composed, (platen_asset){.bytes = text});
    }
    platen_assets_remove(&builder->assets, composed);
    return status;
}

platen_status platen_builder_add_unreadable(platen_builder *builder, const char *name,
                                            const char *reason)
{
    if (platen_is_asset_name(name)) {
        return put_asset(builder, compose_name(builder, name), (platen_asset){.problem = reason});
    }
    if (platen_file_kind_of(name) == PLATEN_FILE_IGNORED) {
        return PLATEN_OK;
    }
    platen_text composed = compose_name(builder, name);
    return put(builder, composed,
               composed.bytes ? platen_content_unreadable(composed, reason) : NULL);
}

static platen_status keep_entry(platen_builder *builder, const platen_entry *entry)
{
    return put(builder, platen_text_of(entry->file.name), platen_content_retain(entry->content));
}

platen_status platen_builder_keep(platen_builder *builder, const char *name)
{
    platen_text composed = compose_name(builder, name);
    if (!composed.bytes) {
        return PLATEN_ERROR_MEMORY;
    }
    const platen_entry *entry =
        builder->previous ? platen_snapshot_entry(builder->previous, composed) : NULL;
    platen_stored_asset *asset = earlier_asset(builder, composed);
    if (asset && !platen_assets_share(&builder->runtime, &builder->assets, asset)) {
        return PLATEN_ERROR_MEMORY;
    }
    return entry ? keep_entry(builder, entry) : asset ? PLATEN_OK : PLATEN_ERROR_NOT_FOUND;
}

platen_status platen_builder_keep_all(platen_builder *builder)
{
    bool has_assets =
        !builder->previous ||
        platen_assets_share_all(&builder->runtime, &builder->assets, &builder->previous->assets);
    platen_status status = has_assets ? PLATEN_OK : PLATEN_ERROR_MEMORY;
    for (size_t i = 0; builder->previous && i < builder->previous->count && status == PLATEN_OK;
         i++) {
        status = keep_entry(builder, &builder->previous->entries[i]);
    }
    return status;
}

typedef struct loading {
    platen_builder *builder;
    platen_loader loader;
    void *user_data;
    platen_status status;
} loading;

/* Returns whether the builder has the file afterwards. */
static bool ask_for(loading *load, platen_text name)
{
    platen_builder *builder = load->builder;
    if (load->status == PLATEN_OK && !platen_map_find(&builder->numbers, name) &&
        !platen_map_find(&builder->asked, name)) {
        platen_value copy;
        platen_text source;
        if (!platen_copy_string(&builder->runtime, name, 0, &copy) ||
            !platen_map_set(&builder->runtime, &builder->asked, copy, platen_none())) {
            load->status = PLATEN_ERROR_MEMORY;
        } else if (load->loader(load->user_data, copy.as.bytes, &source)) {
            load->status = platen_builder_add(builder, copy.as.bytes, source.bytes, source.length);
            return true;
        }
    }
    return platen_map_find(&builder->numbers, name) != NULL;
}

/* The same, with the settings files of the folders that lead to it. */
static bool load_file(loading *load, platen_text name)
{
    if (!ask_for(load, name)) {
        return false;
    }
    platen_buffer path = platen_buffer_on_heap(SIZE_MAX);
    for (size_t end = 0; end < name.length && load->status == PLATEN_OK; end++) {
        if (end > 0 && name.bytes[end - 1] != '/') {
            continue;
        }
        path.length = 0;
        platen_buffer_add(&path, platen_text_slice(name, 0, end));
        platen_buffer_add_string(&path, PLATEN_SETTINGS_FILE);
        if (path.failed) {
            load->status = PLATEN_ERROR_MEMORY;
        } else {
            ask_for(load, platen_buffer_text(&path));
        }
    }
    platen_buffer_free(&path);
    return true;
}

static bool load_candidate(void *load, platen_text name)
{
    return load_file(load, name);
}

static void load_named_by(loading *load, const platen_entry *entry, const platen_unit *unit)
{
    platen_reference layout;
    if (!unit->error && platen_layout_reference(entry, unit->as.program, &layout)) {
        platen_offer_referenced_names(&layout, load_candidate, load);
    }
    for (size_t i = 0; i < unit->joined_count; i++) {
        load_file(load, unit->joined[i].name);
    }
    for (size_t i = 0; !unit->error && i < unit->as.program->references.count; i++) {
        const platen_program *program = unit->as.program;
        platen_reference reference = {platen_bytes(program->references.members[i].key),
                                      platen_text_of(program->source->name), program->syntax};
        platen_offer_referenced_names(&reference, load_candidate, load);
    }
}

/* Only compiling shows what a template names, so trial snapshots are built until
 * one names nothing new. Each reuses the work of the one before. */
platen_status platen_builder_load(platen_builder *builder, const char *name, platen_loader loader,
                                  void *user_data)
{
    loading load = {builder, loader, user_data, PLATEN_OK};
    if (!load_file(&load, platen_text_of(name))) {
        return load.status == PLATEN_OK ? PLATEN_ERROR_NOT_FOUND : load.status;
    }
    load_file(&load, PLATEN_TEXT(PLATEN_FILTERS_FILE));
    load_file(&load, PLATEN_TEXT(PLATEN_GLOBALS_FILE));

    platen_snapshot *trial = NULL;
    while (load.status == PLATEN_OK && (!trial || trial->count < builder->numbers.count)) {
        platen_snapshot *earlier = trial;
        load.status = platen_snapshot_build(builder->engine, earlier, builder->contents,
                                            builder->numbers.count, &builder->assets, &trial);
        platen_snapshot_release(earlier);
        for (size_t i = 0; trial && i < trial->count; i++) {
            for (size_t syntax = 0; trial->entries[i].syntax && syntax < PLATEN_MAX_SYNTAXES;
                 syntax++) {
                const platen_unit *unit = atomic_load(&trial->entries[i].units[syntax]);
                if (unit) {
                    load_named_by(&load, &trial->entries[i], unit);
                }
            }
        }
    }
    platen_snapshot_release(trial);
    return load.status;
}

platen_status platen_builder_finish(platen_builder *builder, platen_snapshot **out)
{
    platen_status status =
        platen_snapshot_build(builder->engine, builder->previous, builder->contents,
                              builder->numbers.count, &builder->assets, out);
    platen_builder_free(builder);
    return status;
}
