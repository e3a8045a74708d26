/* Searching for the file that a partial's name means; partials.h has the rule. */
#include "snapshot/partials.h"

#include "core/path.h"
#include "core/utf8.h"
#include "snapshot/layouts.h"

typedef struct search {
    const platen_reference *reference;
    bool (*accept)(void *state, platen_text name);
    void *state;
    platen_text extensions;       /* of the referrer, as it spells them: ".html.hbs" */
    platen_text media_extension;  /* that its output goes by: ".html" */
    platen_text syntax_extension; /* ".hbs" */
} search;

static bool offer(const search *seeking, platen_buffer *name, platen_text inner, platen_text outer)
{
    size_t length = name->length;
    platen_buffer_add(name, inner);
    platen_buffer_add(name, outer);
    bool accepted = !name->failed && seeking->accept(seeking->state, platen_buffer_text(name));
    name->length = length;
    return accepted;
}

/* Tries each ending in `subfolder` of the folder that holds the file `origin`. */
static bool search_in(const search *seeking, platen_text origin, const char *subfolder)
{
    const platen_text none = PLATEN_TEXT("");
    platen_name_room folder_room;
    platen_name_room name_room;
    platen_buffer folder = platen_buffer_over(&folder_room);
    platen_buffer name = platen_buffer_over(&name_room);
    origin.length -= platen_path_base(origin).length;
    platen_buffer_add(&folder, origin);
    platen_buffer_add_string(&folder, subfolder);
    if (folder.failed ||
        !platen_path_resolve(&name, platen_buffer_text(&folder), seeking->reference->name) ||
        name.length == 0) {
        return false;
    }
    if (offer(seeking, &name, seeking->extensions, none)) {
        return true;
    }
    const platen_syntax *syntax = seeking->reference->syntax;
    for (size_t i = 0; i < PLATEN_COUNT(syntax->extensions) && syntax->extensions[i]; i++) {
        if (offer(seeking, &name, none, platen_text_of(syntax->extensions[i]))) {
            return true;
        }
    }
    return offer(seeking, &name, none, none) ||
           offer(seeking, &name, seeking->media_extension, seeking->syntax_extension) ||
           offer(seeking, &name, seeking->media_extension, none);
}

/* The name of the folder that holds `name`, without its slash; empty at the top. */
static platen_text folder_of(platen_text name)
{
    name.length -= platen_path_base(name).length;
    name.length -= name.length > 0;
    return name;
}

/* Where else the languages' own tools keep such files, in any folder above the referrer. */
static bool search_upwards(const search *seeking)
{
    static const char *const customary[] = {"", "partials/", "layouts/", "snippets/", "_includes/"};
    for (platen_text origin = seeking->reference->referrer; origin.length > 0;
         origin = folder_of(origin)) {
        for (size_t i = 0; i < PLATEN_COUNT(customary); i++) {
            if (search_in(seeking, origin, customary[i])) {
                return true;
            }
        }
    }
    return false;
}

static bool is_relative(platen_text name)
{
    return platen_text_starts_with(name, PLATEN_TEXT("./")) ||
           platen_text_starts_with(name, PLATEN_TEXT("../"));
}

/* Offers `name` as seen from the folder that holds the file `origin`. */
PLATEN_OUT_OF_LINE bool offer_from(platen_text origin, platen_text name,
                                   bool (*accept)(void *state, platen_text name), void *state)
{
    platen_name_room room;
    platen_buffer path = platen_buffer_over(&room);
    return platen_path_resolve(&path, origin, name) && !path.failed && path.length > 0 &&
           accept(state, platen_buffer_text(&path));
}

/* Jinja2 reads "./a" from the top of the directory, and refuses any "..". */
static bool offer_from_top(platen_text name, bool (*accept)(void *state, platen_text name),
                           void *state)
{
    return platen_text_find(name, PLATEN_TEXT("../"), 0) == PLATEN_NOT_FOUND &&
           offer_from(PLATEN_TEXT(""), name, accept, state);
}

bool platen_offer_referenced_names(const platen_reference *reference,
                                   bool (*accept)(void *state, platen_text name), void *state)
{
    if (!reference->syntax->finds_partials) {
        return is_relative(reference->name)
                   ? offer_from_top(reference->name, accept, state) ||
                         offer_from(reference->referrer, reference->name, accept, state)
                   : accept(state, reference->name);
    }
    if (reference->name.length == 0 || reference->name.length > PLATEN_LONGEST_NAME) {
        return false;
    }
    const platen_text top = PLATEN_TEXT("");
    platen_text beside = reference->referrer;
    platen_text stem;
    bool names_syntax = platen_syntax_of_file(beside, &stem) != NULL;
    search seeking = {.reference = reference,
                      .accept = accept,
                      .state = state,
                      .extensions = platen_extensions_of(beside),
                      .media_extension = platen_text_of(platen_media_of(beside)->extension),
                      .syntax_extension = names_syntax
                                              ? platen_text_from(beside, stem.length)
                                              : platen_text_of(reference->syntax->extensions[0])};
    bool is_below_top = folder_of(beside).length > 0;
    return search_in(&seeking, beside, "") || (is_below_top && search_in(&seeking, top, "")) ||
           search_in(&seeking, beside, "partials/") ||
           (is_below_top && search_in(&seeking, top, "partials/")) || search_upwards(&seeking);
}

typedef struct finding {
    const platen_snapshot *snapshot;
    platen_entry *entry;
    const platen_variant *family;
} finding;

static bool accept_template(void *state, platen_text name)
{
    finding *found = state;
    /* The path has been resolved, so only accents could be spelt in another way. */
    bool may_exist = !platen_utf8_is_ascii(name) || platen_snapshot_entry(found->snapshot, name);
    found->entry = may_exist ? platen_snapshot_template(found->snapshot, name) : NULL;
    return found->entry != NULL;
}

static bool accept_family(void *state, platen_text name)
{
    finding *found = state;
    found->family = platen_snapshot_family(found->snapshot, name);
    return found->family != NULL;
}

/* The partial's place among the entries, none if it has no file in any locale, or NULL if it has
 * not been looked up. */
static const platen_value *find_indexed(const platen_snapshot *snapshot,
                                        const platen_reference *reference)
{
    const platen_entry *referrer = platen_snapshot_entry(snapshot, reference->referrer);
    return referrer && referrer->syntax == reference->syntax
               ? platen_map_find(&referrer->partials, reference->name)
               : NULL;
}

platen_entry *platen_snapshot_referenced(const platen_snapshot *snapshot,
                                         const platen_reference *reference)
{
    if (!reference->syntax->finds_partials && !is_relative(reference->name)) {
        return platen_snapshot_template(snapshot, reference->name);
    }
    const platen_value *number = find_indexed(snapshot, reference);
    if (number) {
        return number->type == PLATEN_NONE ? NULL : &snapshot->entries[number->as.integer];
    }
    finding found = {.snapshot = snapshot};
    platen_offer_referenced_names(reference, accept_template, &found);
    return found.entry;
}

const platen_variant *platen_snapshot_referenced_family(const platen_snapshot *snapshot,
                                                        const platen_reference *reference)
{
    finding found = {.snapshot = snapshot};
    if (!reference->syntax->finds_partials || !find_indexed(snapshot, reference)) {
        platen_offer_referenced_names(reference, accept_family, &found);
    }
    return found.family;
}

bool platen_fail_no_referenced(const platen_snapshot *snapshot, const platen_reference *reference,
                               platen_status status, platen_error *error)
{
    if (!reference->syntax->finds_partials) {
        return platen_fail_no_template(snapshot, reference->name, status, error);
    }
    platen_suggestion suggestion = {.wanted = platen_path_base(reference->name)};
    for (size_t i = 0; i < snapshot->count; i++) {
        platen_text name = platen_path_base(platen_text_of(snapshot->entries[i].file.name));
        name.length -= platen_extensions_of(name).length;
        if (snapshot->entries[i].syntax) {
            platen_suggestion_offer(&suggestion, name);
        }
    }
    platen_error_set(error, status,
                     "there is no partial '%.*s' beside this file, at the top of the directory or "
                     "in a partials/ folder",
                     PLATEN_SHOW(reference->name));
    platen_error_suggest(error, &suggestion);
    return false;
}

static bool index_partial(platen_snapshot *snapshot, platen_runtime *runtime,
                          platen_entry *referrer, platen_text name)
{
    platen_reference reference = {name, platen_text_of(referrer->file.name), referrer->syntax};
    const platen_entry *partial = platen_snapshot_referenced(snapshot, &reference);
    if (!partial && platen_snapshot_referenced_family(snapshot, &reference)) {
        return true;
    }
    return platen_map_set(runtime, &referrer->partials, platen_string(name),
                          partial ? platen_integer(partial - snapshot->entries) : platen_none());
}

static bool index_partials_of(platen_snapshot *snapshot, platen_runtime *runtime,
                              platen_entry *entry)
{
    const platen_unit *unit =
        platen_unit_serving(snapshot, atomic_load(platen_entry_slot(entry, entry->syntax)));
    const platen_map *names = unit ? &unit->as.program->references : NULL;
    for (size_t i = 0; names && i < names->count; i++) {
        if (!index_partial(snapshot, runtime, entry, platen_bytes(names->members[i].key))) {
            return false;
        }
    }
    platen_reference layout;
    return !unit || !platen_layout_reference(entry, unit->as.program, &layout) ||
           index_partial(snapshot, runtime, entry, layout.name);
}

/* Warns of a name such as "./a.html" that leads past the file beside the template. */
static bool warn_of_hidden_file(platen_snapshot *snapshot, platen_runtime *runtime,
                                platen_entry *entry)
{
    const platen_unit *unit = atomic_load(platen_entry_slot(entry, entry->syntax));
    const platen_map *names = unit && !unit->error ? &unit->as.program->references : NULL;
    for (size_t i = 0; names && i < names->count && !entry->file.warning; i++) {
        platen_text name = platen_bytes(names->members[i].key);
        finding top = {.snapshot = snapshot};
        finding beside = {.snapshot = snapshot};
        if (is_relative(name) && offer_from_top(name, accept_template, &top) &&
            offer_from(platen_text_of(entry->file.name), name, accept_template, &beside) &&
            top.entry != beside.entry) {
            platen_fail(runtime,
                        "'%.*s' means '%s' at the top of the directory, not '%s'; write "
                        "the whole name of the one you want",
                        PLATEN_SHOW(name), top.entry->file.name, beside.entry->file.name);
            entry->file.warning =
                platen_arena_copy(runtime->arena, platen_text_of(runtime->error->message));
            return entry->file.warning != NULL;
        }
    }
    return true;
}

bool platen_snapshot_index_partials(platen_snapshot *snapshot, platen_runtime *runtime)
{
    for (size_t i = 0; i < snapshot->count; i++) {
        platen_entry *entry = &snapshot->entries[i];
        if (entry->file.kind == PLATEN_FILE_TEMPLATE &&
            !(entry->syntax->finds_partials ? index_partials_of(snapshot, runtime, entry)
                                            : warn_of_hidden_file(snapshot, runtime, entry))) {
            return false;
        }
    }
    return true;
}
