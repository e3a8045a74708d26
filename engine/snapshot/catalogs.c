/* Catalogs in a snapshot.
 *
 * A .po file in locales/ and a .mo file are catalogs by name. A .json file, or a .po file in one
 * of the other folders, is a template by name and becomes a catalog here. It keeps its syntax,
 * so that it can still be rendered, but is compiled as a template only on demand.
 *
 * A request gets a chain of catalogs: those that suit its locale, best first, and then those
 * that suit the default locale. A message is taken from the first that has it. */
#include "snapshot/catalogs.h"

#include "core/path.h"
#include "locale/match.h"
#include "locale/messages/catalog.h"
#include "value/json/json.h"

static bool has_extension(const char *name, const char *extension)
{
    return platen_text_ends_caseless(platen_text_of(name), platen_text_of(extension));
}

/* ---- Recognizing and reading ---- */

/* A file that has been a catalog still is, so that its last good version outlasts a slip. */
static bool recognize(platen_entry *entry, const platen_snapshot *previous, platen_arena *kept,
                      platen_arena *scratch)
{
    platen_file *file = &entry->file;
    platen_text name = platen_text_of(file->name);
    platen_locale_tag tag;
    if (!platen_catalog_locale(name, &tag)) {
        const char *explanation = platen_explain_unread_catalog(name, file->source);
        file->warning = explanation ? explanation : file->warning;
        return true;
    }
    const platen_entry *before = previous ? platen_snapshot_entry(previous, name) : NULL;
    if (!has_extension(file->name, ".json") ||
        (before && before->file.kind == PLATEN_FILE_CATALOG)) {
        file->kind = PLATEN_FILE_CATALOG;
        return true;
    }
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(scratch, &error);
    platen_value content;
    bool is_catalog = platen_json_read(&runtime, file->source, &content) &&
                      (content.type == PLATEN_MAP || platen_fail(&runtime, "it is not an object"));
    platen_arena_reset(scratch);
    if (is_catalog) {
        file->kind = PLATEN_FILE_CATALOG;
        return true;
    }
    platen_buffer warning = platen_buffer_in(kept);
    platen_buffer_add_format(&warning,
                             "this is no JSON catalog (line %u: %s), so it is a template and "
                             "translates nothing",
                             error.line > 0 ? error.line : 1, error.message);
    platen_buffer_add_byte(&warning, '\0');
    file->warning = warning.bytes;
    return error.status != PLATEN_ERROR_MEMORY && !warning.failed;
}

bool platen_recognize_catalogs(platen_snapshot *snapshot, const platen_snapshot *previous,
                               platen_arena *scratch)
{
    for (size_t i = 0; i < snapshot->count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        if (entry->file.kind == PLATEN_FILE_TEMPLATE &&
            !recognize(entry, previous, &snapshot->arena, scratch)) {
            return false;
        }
    }
    return true;
}

bool platen_read_catalog(platen_runtime *runtime, const platen_source *source,
                         const platen_catalog **out)
{
    platen_locale_tag tag;
    if (!platen_catalog_locale(platen_text_of(source->name), &tag)) {
        return platen_fail(runtime, "a catalog is named after its locale, as in locales/de-AT.po");
    }
    return has_extension(source->name, ".json")
               ? platen_catalog_parse_json(runtime, source, &tag, out)
               : platen_catalog_parse_po(runtime, source, &tag, out);
}

/* ---- Listing ---- */

static bool has_source_beside(const platen_snapshot *snapshot, platen_text name)
{
    platen_name_room room;
    platen_buffer source_name = platen_buffer_over(&room);
    platen_path_take_extension(&name);
    platen_buffer_add(&source_name, name);
    platen_buffer_add_string(&source_name, ".po");
    return !source_name.failed && platen_snapshot_entry(snapshot, platen_buffer_text(&source_name));
}

/* A .mo file is a by-product. Beside its .po file it can only be as new or older, so it is left
 * out. Whatever is wrong with one that is not used does not make the directory broken. */
static bool sets_aside(const platen_snapshot *snapshot, platen_file *file, bool has_locale)
{
    platen_text name = platen_text_of(file->name);
    if (!has_extension(file->name, ".mo")) {
        return !has_locale;
    }
    bool has_source = has_source_beside(snapshot, name);
    if (has_locale && !has_source) {
        return false;
    }
    file->status = PLATEN_FILE_OK;
    file->error = NULL;
    file->warning = has_source ? NULL : platen_explain_unread_catalog(name, file->source);
    return true;
}

static bool index_catalog(platen_snapshot *snapshot, platen_runtime *runtime, platen_entry *entry)
{
    platen_file *file = &entry->file;
    platen_variant member = {.entry = entry, .next = snapshot->catalogs};
    if (sets_aside(snapshot, file,
                   platen_catalog_locale(platen_text_of(file->name), &member.tag))) {
        return true;
    }
    platen_variant *kept = platen_allocate(runtime, sizeof *kept);
    if (!kept || !platen_locale_tag_expand(&member.tag)) {
        return false;
    }
    *kept = member;
    snapshot->catalogs = kept;
    snapshot->has_locales = true;
    snapshot->has_json_catalog |= has_extension(file->name, ".json");
    file->locale = kept->tag.text;
    const platen_unit *unit = atomic_load(&entry->data);
    if (!unit->error && unit->as.catalog->warning) {
        file->warning = unit->as.catalog->warning;
    }
    return true;
}

/* The list is built from its end. It has the .po files of locales/ first, then all others by name.
 */
bool platen_snapshot_index_catalogs(platen_snapshot *snapshot, platen_runtime *runtime)
{
    for (int is_primary = 0; is_primary <= 1; is_primary++) {
        for (size_t i = snapshot->count; i-- > 0;) {
            platen_entry *entry = &snapshot->entries[i];
            if (entry->file.kind == PLATEN_FILE_CATALOG &&
                (!entry->syntax && has_extension(entry->file.name, ".po")) == is_primary &&
                !index_catalog(snapshot, runtime, entry)) {
                return false;
            }
        }
    }
    return true;
}

/* ---- A request's chain ---- */

typedef struct chain_link {
    const platen_entry *entry;
    platen_match match;
} chain_link;

typedef struct chain {
    chain_link *links;
    size_t count;
    size_t capacity;
} chain;

/* A JSON catalog's ids are keys, not text for a reader, so any such catalog is better than none. */
static bool suits(const platen_locale *locale, const platen_locale_tag *wanted,
                  const platen_variant *catalog, platen_fit fit)
{
    return fit != PLATEN_FIT_NONE && (!platen_prefers_own_text(wanted, &locale->default_tag, fit) ||
                                      has_extension(catalog->entry->file.name, ".json"));
}

static bool has_link(const chain *found, size_t count, const platen_entry *entry)
{
    while (count > 0 && found->links[count - 1].entry != entry) {
        count--;
    }
    return count > 0;
}

/* Appends the catalogs that suit `wanted`, best first. */
static bool add_links(const platen_snapshot *snapshot, platen_runtime *runtime,
                      const platen_locale_tag *wanted, chain *found)
{
    size_t first = found->count;
    for (const platen_variant *catalog = snapshot->catalogs; catalog; catalog = catalog->next) {
        platen_match match = platen_locale_match(wanted, &catalog->tag);
        if (!suits(runtime->locale, wanted, catalog, match.fit) ||
            has_link(found, first, catalog->entry)) {
            continue;
        }
        found->links = platen_arena_grow(runtime->arena, found->links, found->count,
                                         &found->capacity, sizeof(chain_link));
        if (!found->links) {
            return platen_fail_memory(runtime);
        }
        size_t at = found->count++;
        for (; at > first && found->links[at - 1].match.rank > match.rank; at--) {
            found->links[at] = found->links[at - 1];
        }
        found->links[at] = (chain_link){catalog->entry, match};
    }
    /* One mail must not mix two scripts. */
    while (found->count > first && found->links[first].match.fit != PLATEN_FIT_OTHER_SCRIPT &&
           found->links[found->count - 1].match.fit == PLATEN_FIT_OTHER_SCRIPT) {
        found->count--;
    }
    return true;
}

bool platen_choose_catalogs(const platen_snapshot *snapshot, platen_runtime *runtime)
{
    platen_locale *locale = runtime->locale;
    chain found = {0};
    if (!add_links(snapshot, runtime, &locale->tag, &found)) {
        return false;
    }
    size_t own_count = found.count;
    if (strcmp(locale->tag.text, locale->default_tag.text) != 0 &&
        !add_links(snapshot, runtime, &locale->default_tag, &found)) {
        return false;
    }
    locale->catalogs = platen_allocate_array(runtime, found.count, sizeof(platen_catalog *));
    for (size_t i = 0; locale->catalogs && i < found.count; i++) {
        const platen_unit *unit = atomic_load(&found.links[i].entry->data);
        const platen_unit *serving = platen_unit_serving(snapshot, unit);
        if (serving) {
            locale->catalogs[locale->catalog_count++] = serving->as.catalog;
            locale->own_catalog_count += i < own_count;
        } else if (!snapshot->engine->options.serve_stale) {
            *runtime->error = *unit->error;
            return false;
        }
    }
    return locale->catalogs != NULL;
}
