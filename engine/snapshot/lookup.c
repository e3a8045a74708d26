/* Finding a snapshot's files by name and locale. */
#include "core/path.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "locale/match.h"
#include "snapshot/snapshot.h"

platen_entry *platen_snapshot_entry(const platen_snapshot *snapshot, platen_text name)
{
    const platen_value *number =
        name.length <= snapshot->longest_name ? platen_map_find(&snapshot->numbers, name) : NULL;
    return number ? &snapshot->entries[number->as.integer] : NULL;
}

/* The name as a snapshot would hold it; empty if it cannot be one. */
static platen_text respell(platen_text name, platen_name_room *room)
{
    platen_name_room plain_room;
    platen_buffer plain = platen_buffer_over(&plain_room);
    platen_buffer composed = platen_buffer_over(room);
    if (name.length > PLATEN_LONGEST_NAME || platen_utf8_valid_length(name) != name.length ||
        platen_text_find(name, PLATEN_TEXT("../"), 0) != PLATEN_NOT_FOUND ||
        !platen_path_resolve(&plain, PLATEN_TEXT(""), name)) {
        return PLATEN_TEXT("");
    }
    platen_unicode_add_composed(&composed, platen_buffer_text(&plain));
    return composed.failed ? PLATEN_TEXT("") : platen_buffer_text(&composed);
}

PLATEN_OUT_OF_LINE platen_entry *find_respelt(const platen_snapshot *snapshot, platen_text name)
{
    platen_name_room room;
    return platen_snapshot_entry(snapshot, respell(name, &room));
}

const platen_file *platen_snapshot_find(const platen_snapshot *snapshot, platen_text name)
{
    const platen_entry *entry = platen_snapshot_entry(snapshot, name);
    entry = entry ? entry : find_respelt(snapshot, name);
    return entry ? &entry->file : NULL;
}

platen_entry *platen_snapshot_template(const platen_snapshot *snapshot, platen_text name)
{
    platen_entry *entry = platen_snapshot_entry(snapshot, name);
    entry = entry ? entry : find_respelt(snapshot, name);
    return entry && entry->syntax ? entry : NULL;
}

platen_stored_asset *platen_snapshot_stored_asset(const platen_snapshot *snapshot, platen_text name)
{
    platen_name_room room;
    return platen_assets_find(&snapshot->assets, respell(name, &room));
}

const platen_asset *platen_snapshot_asset(const platen_snapshot *snapshot, platen_text name)
{
    const platen_stored_asset *asset = platen_snapshot_stored_asset(snapshot, name);
    return asset ? &asset->file : NULL;
}

platen_file_range platen_snapshot_files_starting_with(const platen_snapshot *snapshot,
                                                      platen_text prefix)
{
    size_t first = 0;
    for (size_t beyond = snapshot->count; first < beyond;) {
        size_t middle = first + (beyond - first) / 2;
        if (strncmp(snapshot->entries[middle].file.name, prefix.bytes, prefix.length) < 0) {
            first = middle + 1;
        } else {
            beyond = middle;
        }
    }
    size_t end = first;
    while (end < snapshot->count &&
           strncmp(snapshot->entries[end].file.name, prefix.bytes, prefix.length) == 0) {
        end++;
    }
    return (platen_file_range){first, end};
}

const platen_variant *platen_snapshot_family(const platen_snapshot *snapshot, platen_text name)
{
    platen_name_room room;
    const platen_value *number = platen_map_find(
        &snapshot->family_numbers, platen_utf8_is_ascii(name) ? name : respell(name, &room));
    return number ? snapshot->families[number->as.integer] : NULL;
}

/* With `has_fallback`, the file that has no locale competes as the default locale's own text. */
static platen_entry *best_variant(const platen_snapshot *snapshot, const platen_variant *family,
                                  const platen_locale_tag *tag, bool has_fallback)
{
    platen_entry *best = NULL;
    int best_rank = 0;
    bool are_all_regional = true;
    for (const platen_variant *variant = family; variant; variant = variant->next) {
        platen_match match = platen_locale_match(tag, &variant->tag);
        are_all_regional &= match.fit == PLATEN_FIT_NONE || match.fit == PLATEN_FIT_OTHER_REGION;
        if (variant->tag.text[0] != '\0' && match.fit != PLATEN_FIT_NONE &&
            (!best || match.rank < best_rank) &&
            !(has_fallback && platen_prefers_own_text(tag, &snapshot->default_locale, match.fit))) {
            best = variant->entry;
            best_rank = match.rank;
        }
    }
    /* A lone terms.de-AT.html may hold what is true in Austria only, so it does not serve de-CH. */
    return are_all_regional && has_fallback && tag->likely.names_region ? NULL : best;
}

platen_entry *platen_choose_variant(const platen_snapshot *snapshot, const platen_variant *family,
                                    const platen_locale_tag *tag, platen_entry *fallback)
{
    if (!snapshot->has_locales) {
        return fallback;
    }
    platen_entry *chosen = best_variant(snapshot, family, tag, fallback != NULL);
    chosen = chosen ? chosen
                    : best_variant(snapshot, family, &snapshot->default_locale, fallback != NULL);
    return chosen ? chosen : fallback;
}

bool platen_fail_no_template(const platen_snapshot *snapshot, platen_text name,
                             platen_status status, platen_error *error)
{
    platen_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < snapshot->count; i++) {
        if (snapshot->entries[i].syntax) {
            platen_suggestion_offer(&suggestion, platen_text_of(snapshot->entries[i].file.name));
        }
    }
    platen_error_set(error, status, "there is no template '%.*s'", PLATEN_SHOW(name));
    platen_error_suggest(error, &suggestion);
    return false;
}

/* Appends, so that of two files for one locale the first by name wins. */
static bool add_variant(platen_runtime *runtime, platen_variant **list, platen_variant variant)
{
    while (*list) {
        list = &(*list)->next;
    }
    *list = platen_allocate(runtime, sizeof variant);
    if (*list) {
        **list = variant;
    }
    return *list != NULL;
}

/* Returns the head of the family. */
static const platen_variant *join_family(platen_snapshot *snapshot, platen_runtime *runtime,
                                         platen_buffer *family_name, platen_variant member)
{
    platen_value name;
    if (!platen_finish_string(runtime, family_name, 0, &name)) {
        return NULL;
    }
    const platen_value *known = platen_map_find(&snapshot->family_numbers, platen_bytes(name));
    platen_value number = known ? *known : platen_integer(snapshot->family_numbers.count);
    platen_variant **family = &snapshot->families[number.as.integer];
    bool joined = (known || platen_map_set(runtime, &snapshot->family_numbers, name, number)) &&
                  add_variant(runtime, family, member);
    return joined ? *family : NULL;
}

static bool index_template(platen_snapshot *snapshot, platen_runtime *runtime, platen_entry *entry)
{
    platen_text name = entry->effective_name;
    platen_variant member = {.entry = entry};
    platen_buffer own = platen_buffer_in(runtime->arena);
    platen_add_family_name(&own, name);
    entry->variants = join_family(snapshot, runtime, &own, member);

    platen_buffer general = platen_buffer_in(runtime->arena);
    if (!entry->variants || !platen_add_variant_family_name(&general, name, &member.tag)) {
        return entry->variants != NULL;
    }
    snapshot->has_locales = true;
    entry->variant_of = platen_locale_tag_expand(&member.tag)
                            ? join_family(snapshot, runtime, &general, member)
                            : NULL;
    return entry->variant_of != NULL;
}

bool platen_snapshot_index_families(platen_snapshot *snapshot, platen_runtime *runtime)
{
    snapshot->families =
        platen_arena_zeroed(runtime->arena, 2 * snapshot->count * sizeof(platen_variant *));
    bool indexed = snapshot->families != NULL;
    /* In two rounds, so that welcome.html comes before welcome.hbs in their family. */
    for (size_t i = 0; indexed && i < 2 * snapshot->count; i++) {
        platen_entry *entry = &snapshot->entries[i % snapshot->count];
        indexed = entry->file.kind != PLATEN_FILE_TEMPLATE ||
                  platen_is_implied_html(entry->effective_name) != (i >= snapshot->count) ||
                  index_template(snapshot, runtime, entry);
    }
    for (size_t i = 0; i < snapshot->count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        entry->variants = entry->variants && entry->variants->next ? entry->variants : NULL;
    }
    return indexed;
}
