/* Putting a snapshot together from contents and its predecessor. */
#include "snapshot/snapshot.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "locale/match.h"
#include "snapshot/catalogs.h"
#include "snapshot/digest.h"
#include "snapshot/layouts.h"
#include "snapshot/links.h"
#include "snapshot/mjml_names.h"

typedef struct assembly {
    platen_snapshot *snapshot;
    const platen_snapshot *previous;
    platen_runtime runtime; /* allocates for the snapshot */
    platen_arena scratch;
    bool filters_changed; /* then every template may mean something else */

    /* Units whose includes have yet to be compiled for their syntax. */
    struct pending {
        const platen_unit *unit;
        const platen_syntax *syntax;
    } * pending;
    size_t pending_count;
    size_t pending_capacity;
} assembly;

static int compare_entries(const void *a, const void *b)
{
    return strcmp(((const platen_entry *)a)->file.name, ((const platen_entry *)b)->file.name);
}

static void describe_entry(const platen_snapshot *snapshot, platen_entry *entry,
                           platen_content *content)
{
    entry->content = platen_content_retain(content);
    entry->folder = &snapshot->outermost;
    entry->file = (platen_file){
        .name = content->source.name, .kind = content->kind, .source = content->source.text};
    if (content->encoding_was_guessed) {
        entry->file.warning = "this is not UTF-8, so it was read as Windows-1252";
    }
    if (content->kind == PLATEN_FILE_TEMPLATE) {
        platen_text name = platen_text_of(content->source.name);
        entry->effective_name = name;
        entry->file.content_type = platen_media_of(name)->content_type;
        entry->syntax = platen_syntax_of_file(name, &name);
        entry->names_its_syntax = entry->syntax != NULL;
        entry->syntax = entry->syntax ? entry->syntax : snapshot->engine->syntax;
    }
}

static platen_entry *predecessor(const assembly *work, const platen_entry *entry)
{
    return work->previous ? platen_snapshot_entry(work->previous, platen_text_of(entry->file.name))
                          : NULL;
}

static bool list_entries(assembly *work, platen_content *const *contents, size_t count)
{
    platen_snapshot *snapshot = work->snapshot;
    snapshot->entries = platen_arena_zeroed(&snapshot->arena, count * sizeof(platen_entry));
    if (!snapshot->entries) {
        return false;
    }
    for (; snapshot->count < count; snapshot->count++) {
        describe_entry(snapshot, &snapshot->entries[snapshot->count], contents[snapshot->count]);
    }
    qsort(snapshot->entries, count, sizeof(platen_entry), compare_entries);

    snapshot->changed =
        !work->previous || work->previous->count != count ||
        platen_assets_digest(&work->previous->assets) != platen_assets_digest(&snapshot->assets);
    for (size_t i = 0; i < count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        const platen_entry *before = predecessor(work, entry);
        platen_text name = platen_text_of(entry->file.name);
        snapshot->changed = snapshot->changed || !before || before->content != entry->content;
        if (entry->file.kind == PLATEN_FILE_GLOBALS) {
            snapshot->globals = entry;
        } else if (platen_text_equal_caseless(name, PLATEN_TEXT(PLATEN_FILTERS_FILE))) {
            snapshot->filters = entry;
        }
        if (name.length > snapshot->longest_name) {
            snapshot->longest_name = name.length;
        }
        if (!platen_map_set(&work->runtime, &snapshot->numbers, platen_string(name),
                            platen_integer((int64_t)i))) {
            return false;
        }
    }
    return true;
}

static bool is_current(const assembly *work, const platen_entry *entry, const platen_unit *unit)
{
    if (unit->content != entry->content || (entry->syntax && work->filters_changed) ||
        (entry->syntax && unit->folder_digest != entry->folder->digest)) {
        return false;
    }
    for (size_t i = 0; i < unit->joined_count; i++) {
        const platen_entry *now = platen_snapshot_template(work->snapshot, unit->joined[i].name);
        if ((now ? now->content : NULL) != unit->joined[i].content) {
            return false;
        }
    }
    return true;
}

static bool add_pending(assembly *work, const platen_unit *unit, const platen_syntax *syntax)
{
    work->pending = platen_arena_grow(&work->snapshot->arena, work->pending, work->pending_count,
                                      &work->pending_capacity, sizeof *work->pending);
    if (work->pending) {
        work->pending[work->pending_count++] = (struct pending){unit, syntax};
    }
    return work->pending != NULL;
}

/* Gives `entry` its unit for `syntax`: the predecessor's if that is still right. */
static bool provide_unit(assembly *work, platen_entry *entry, const platen_syntax *syntax)
{
    if (atomic_load(platen_entry_slot(entry, syntax))) {
        return true;
    }
    platen_entry *before = predecessor(work, entry);
    platen_unit *old = before ? atomic_load(platen_entry_slot(before, syntax)) : NULL;
    platen_unit *unit = old && is_current(work, entry, old) ? platen_unit_retain(old) : NULL;
    if (!unit) {
        unit = platen_unit_compile(work->snapshot, entry->content, syntax, &work->scratch);
        entry->file.changed = true;
    }
    if (!unit) {
        return false;
    }
    if (!old && before && syntax && syntax == entry->syntax) {
        /* Its folder has another syntax now. */
        old = atomic_load(platen_entry_slot(before, before->syntax));
    }
    if (unit != old && unit->error && old) {
        unit->last_good = platen_unit_retain(old->error ? old->last_good : old);
    }
    atomic_store(platen_entry_slot(entry, syntax), unit);
    return !syntax || syntax == work->snapshot->engine->syntax || add_pending(work, unit, syntax);
}

static bool provide_included(assembly *work, platen_text name, const struct pending *includer)
{
    platen_reference reference = {name, platen_text_of(includer->unit->content->source.name),
                                  includer->syntax};
    platen_entry *entry = platen_snapshot_referenced(work->snapshot, &reference);
    return !entry || provide_unit(work, entry, platen_entry_syntax(entry, includer->syntax));
}

/* A layout with a neutral name is compiled for the syntax of the pages that it wraps. */
static bool provide_layout(assembly *work, const platen_unit *page, const struct pending *includer)
{
    const platen_entry *entry =
        platen_snapshot_entry(work->snapshot, platen_text_of(page->content->source.name));
    platen_reference layout;
    return !platen_layout_reference(entry, page->as.program, &layout) ||
           provide_included(work, layout.name, includer);
}

static bool provide_pending(assembly *work)
{
    while (work->pending_count > 0) {
        struct pending next = work->pending[--work->pending_count];
        /* What a stale version includes must keep its own last good version too. */
        const platen_unit *good = next.unit->error ? next.unit->last_good : next.unit;
        if (good && !provide_layout(work, good, &next)) {
            return false;
        }
        const platen_map *references = good ? &good->as.program->references : NULL;
        for (size_t i = 0; references && i < references->count; i++) {
            if (!provide_included(work, platen_bytes(references->members[i].key), &next)) {
                return false;
            }
        }
        for (size_t i = 0; i < next.unit->joined_count; i++) {
            if (!provide_included(work, next.unit->joined[i].name, &next)) {
                return false;
            }
        }
    }
    return true;
}

static bool provide_settings(void *work, platen_entry *entry)
{
    return provide_unit(work, entry, NULL);
}

static bool use_engine_registry(assembly *work)
{
    platen_snapshot *snapshot = work->snapshot;
    snapshot->registry = snapshot->engine->registry;
    const platen_map *own = platen_map_copy(&work->runtime, &snapshot->registry.filters);
    if (own) {
        snapshot->registry.filters = *own;
    }
    return own != NULL;
}

/* Within _filters.j2 the macros are filters too, but do not hide the built-in
 * ones, so that a macro can wrap the filter of its own name. */
static bool announce_macros(assembly *work)
{
    platen_snapshot *snapshot = work->snapshot;
    platen_runtime scratch = platen_runtime_make(&work->scratch, work->runtime.error);
    platen_node *node;
    if (!platen_content_parse(snapshot, snapshot->filters->content, snapshot->filters->syntax,
                              &scratch, &node)) {
        return scratch.error->status != PLATEN_ERROR_MEMORY;
    }
    for (; node; node = node->next) {
        if (node->kind == PLATEN_NODE_MACRO &&
            !platen_registry_find(&snapshot->registry.filters, node->name) &&
            !platen_add_macro_filter(snapshot, &work->runtime, node->name)) {
            return false;
        }
    }
    return true;
}

static bool register_filters(assembly *work)
{
    platen_snapshot *snapshot = work->snapshot;
    platen_entry *filters = snapshot->filters;
    const platen_entry *before = work->previous ? work->previous->filters : NULL;
    work->filters_changed =
        (filters ? filters->content : NULL) != (before ? before->content : NULL) ||
        (filters && before && filters->folder->digest != before->folder->digest);
    snapshot->registry = snapshot->engine->registry;
    if (!filters) {
        return true;
    }
    if (!use_engine_registry(work) || !announce_macros(work) ||
        !provide_unit(work, filters, filters->syntax) || !use_engine_registry(work)) {
        return false;
    }
    const platen_unit *unit = atomic_load(platen_entry_slot(filters, filters->syntax));
    unit = unit->error ? unit->last_good : unit;
    for (size_t i = 0; unit && i < unit->as.program->macros.count; i++) {
        platen_text name = platen_bytes(unit->as.program->macros.members[i].key);
        if (!platen_add_macro_filter(snapshot, &work->runtime, name)) {
            return false;
        }
    }
    return true;
}

/* The syntax whose unit gives a file's status. Settings and catalogs are templates only on demand.
 */
static const platen_syntax *own_syntax(const platen_entry *entry)
{
    return entry->file.kind == PLATEN_FILE_TEMPLATE ? entry->syntax : NULL;
}

/* A part that is only meant for another syntax's templates is listed with that syntax. */
static void settle_status(const platen_snapshot *snapshot, platen_entry *entry)
{
    const platen_unit *own = atomic_load(platen_entry_slot(entry, own_syntax(entry)));
    const platen_unit *reported = own;
    for (size_t i = 0; own_syntax(entry) && platen_syntax_at(i); i++) {
        const platen_unit *other = atomic_load(&entry->units[i]);
        if (other && other != own && own->error) {
            entry->syntax = platen_syntax_at(i);
        }
        if (other && other != own && (own->error || other->error)) {
            reported = other;
        }
    }
    entry->file.syntax = own_syntax(entry) ? entry->syntax->name : NULL;
    entry->file.error =
        reported->error && !platen_is_only_linked(snapshot, entry) ? reported->error : NULL;
    if (entry->file.error) {
        bool serves = platen_unit_serving(snapshot, reported) != NULL;
        entry->file.status = serves ? PLATEN_FILE_STALE : PLATEN_FILE_BROKEN;
    }
}

/* Stands for the texts that serve in the unit's place: its own and those it joined. */
static uint64_t digest_served(const platen_snapshot *snapshot, const platen_unit *unit)
{
    const platen_unit *serving = platen_unit_serving(snapshot, unit);
    if (!serving) {
        return ~unit->content->digest;
    }
    uint64_t digest = serving->content->digest;
    for (size_t i = 0; i < serving->joined_count; i++) {
        const platen_content *joined = serving->joined[i].content;
        digest = platen_digest_number(digest, joined ? joined->digest : 0);
    }
    return digest;
}

static void write_digest(platen_snapshot *snapshot)
{
    uint64_t digest = platen_assets_digest(&snapshot->assets);
    for (size_t i = 0; i < snapshot->count; i++) {
        const platen_entry *entry = &snapshot->entries[i];
        for (size_t slot = 0; slot <= PLATEN_MAX_SYNTAXES; slot++) {
            const platen_unit *unit =
                atomic_load(slot < PLATEN_MAX_SYNTAXES ? &entry->units[slot] : &entry->data);
            digest = unit ? platen_digest_number(digest, digest_served(snapshot, unit)) : digest;
        }
    }
    snprintf(snapshot->digest, sizeof snapshot->digest, "%016" PRIx64, digest);
}

/* Before anything is compiled, as includers must know each file's syntax. */
static bool choose_reading(assembly *work, platen_entry *entry)
{
    const platen_syntax *released = work->snapshot->engine->syntax;
    if (!entry->names_its_syntax || !entry->syntax->has_new_extensions ||
        released->has_new_extensions || entry->folder->syntax) {
        return true;
    }
    const platen_entry *before = predecessor(work, entry);
    bool is_settled = before && before->content == entry->content && !work->filters_changed &&
                      !before->folder->syntax && before->folder->digest == entry->folder->digest;
    bool keeps = is_settled && before->keeps_released_reading;
    return (is_settled || platen_needs_released_reading(work->snapshot, entry, released,
                                                        &work->scratch, &keeps)) &&
           (!keeps || platen_keep_released_reading(entry, released, &work->runtime));
}

static bool assemble(assembly *work, platen_content *const *contents, size_t count)
{
    platen_snapshot *snapshot = work->snapshot;
    platen_folder_job folders = {snapshot, work->previous, &work->runtime, provide_settings, work};
    if (!list_entries(work, contents, count) || !platen_assign_folders(&folders) ||
        !platen_recognize_catalogs(snapshot, work->previous, &work->scratch) ||
        !register_filters(work)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!choose_reading(work, &snapshot->entries[i])) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        if (!provide_unit(work, entry, own_syntax(entry)) || !provide_pending(work)) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        settle_status(snapshot, &snapshot->entries[i]);
    }
    write_digest(snapshot);
    snapshot->default_locale = snapshot->engine->locale;
    if (!platen_snapshot_index_families(snapshot, &work->runtime)) {
        return false;
    }
    platen_note_shadowed_mjml(snapshot);
    return platen_snapshot_index_catalogs(snapshot, &work->runtime) &&
           (!snapshot->has_locales || platen_locale_tag_expand(&snapshot->default_locale)) &&
           platen_snapshot_index_partials(snapshot, &work->runtime);
}

platen_status platen_snapshot_build(platen_engine *engine, const platen_snapshot *previous,
                                    platen_content *const *contents, size_t count,
                                    const platen_asset_set *assets, platen_snapshot **out)
{
    platen_snapshot *snapshot = calloc(1, sizeof *snapshot);
    *out = NULL;
    if (!snapshot) {
        return PLATEN_ERROR_MEMORY;
    }
    atomic_init(&snapshot->references, 1);
    snapshot->arena = platen_arena_make(SIZE_MAX);
    snapshot->engine = engine;
    snapshot->outermost = platen_folder_of_engine(&engine->options);
    snapshot->generation = previous ? previous->generation + 1 : 1;

    platen_error error;
    assembly work = {.snapshot = snapshot,
                     .previous = previous,
                     .runtime = platen_runtime_make(&snapshot->arena, &error),
                     .scratch = platen_arena_make(PLATEN_COMPILE_MEMORY)};
    bool assembled = platen_assets_share_all(&work.runtime, &snapshot->assets, assets) &&
                     assemble(&work, contents, count);
    platen_arena_free(&work.scratch);
    if (!assembled) {
        platen_snapshot_release(snapshot);
        return PLATEN_ERROR_MEMORY;
    }
    *out = snapshot;
    return PLATEN_OK;
}

platen_snapshot *platen_snapshot_retain(platen_snapshot *snapshot)
{
    if (snapshot) {
        atomic_fetch_add_explicit(&snapshot->references, 1, memory_order_relaxed);
    }
    return snapshot;
}

void platen_snapshot_release(platen_snapshot *snapshot)
{
    if (!snapshot ||
        atomic_fetch_sub_explicit(&snapshot->references, 1, memory_order_acq_rel) != 1) {
        return;
    }
    for (size_t i = 0; i < snapshot->count; i++) {
        for (size_t syntax = 0; syntax < PLATEN_MAX_SYNTAXES; syntax++) {
            platen_unit_release(atomic_load(&snapshot->entries[i].units[syntax]));
        }
        platen_unit_release(atomic_load(&snapshot->entries[i].data));
        platen_content_release(snapshot->entries[i].content);
    }
    platen_assets_release(&snapshot->assets);
    platen_arena_free(&snapshot->arena);
    free(snapshot);
}

uint64_t platen_snapshot_generation(const platen_snapshot *snapshot)
{
    return snapshot->generation;
}

bool platen_snapshot_changed(const platen_snapshot *snapshot)
{
    return snapshot->changed;
}

const char *platen_snapshot_digest(const platen_snapshot *snapshot)
{
    return snapshot->digest;
}

size_t platen_snapshot_count(const platen_snapshot *snapshot)
{
    return snapshot->count;
}

const platen_file *platen_snapshot_file(const platen_snapshot *snapshot, size_t index)
{
    return index < snapshot->count ? &snapshot->entries[index].file : NULL;
}
