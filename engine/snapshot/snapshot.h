/* A snapshot's insides.
 *
 * An entry is a file. Its content, compiled for one syntax, is a unit. Contents
 * and units are reference-counted, so snapshots share all that has not changed. */
#ifndef PLATEN_SNAPSHOT_SNAPSHOT_H
#define PLATEN_SNAPSHOT_SNAPSHOT_H

#include "compile/program.h"
#include "options/folder_file.h"
#include "snapshot/assets.h"
#include "snapshot/content.h"
#include "snapshot/engine.h"
#include "snapshot/file_names.h"
#include "snapshot/folders.h"

/* For the tree of the largest template, with room to spare. */
#define PLATEN_COMPILE_MEMORY ((size_t)1 << 30)

/* A file that a front end asked for while it parsed. */
typedef struct platen_joined_file {
    platen_text name;
    platen_content *content; /* NULL if there was none */
} platen_joined_file;

typedef struct platen_unit {
    atomic_size_t references;
    platen_arena arena;
    platen_content *content;
    platen_joined_file *joined;
    size_t joined_count;
    const platen_options *options; /* what it was compiled with */
    uint64_t folder_digest;

    const platen_error *error;     /* NULL if it compiled */
    struct platen_unit *last_good; /* if it did not; may be NULL */
    union {
        const platen_program *program;
        const platen_catalog *catalog;
        const platen_map *globals;
        const platen_assignment *settings;
    } as;
} platen_unit;

/* One of a family's templates (see file_names.h), or a catalog. */
typedef struct platen_variant {
    platen_locale_tag tag; /* empty for the one that has no locale */
    struct platen_entry *entry;
    struct platen_variant *next;
} platen_variant;

typedef struct platen_entry {
    platen_file file;
    const platen_folder *folder; /* for a settings file, the one around its own */
    platen_content *content;
    const platen_syntax *syntax; /* when it is rendered directly; NULL unless a template */
    bool names_its_syntax;
    bool keeps_released_reading; /* see released_reading.c */
    platen_text effective_name;  /* which gives its family; the file's own but for that case */
    platen_map partials;         /* from a name that it uses to that file's place in `entries` */
    /* By syntax. A file with a neutral name is compiled for each syntax that includes
     * it: beforehand if the name is a literal, else by the first render to need it. */
    _Atomic(platen_unit *) units[PLATEN_MAX_SYNTAXES];
    _Atomic(platen_unit *) data;      /* the file read as what it is, if that is not a template */
    const platen_variant *variants;   /* its family, if that has any locales */
    const platen_variant *variant_of; /* the family in which it has a locale */
    atomic_size_t usual_output;       /* to size the next render's buffer */
} platen_entry;

struct platen_snapshot {
    atomic_size_t references;
    platen_arena arena;
    platen_engine *engine;
    uint64_t generation;
    bool changed;
    char digest[17];
    platen_folder outermost; /* with the engine's options */

    platen_entry *entries; /* sorted by name */
    size_t count;
    platen_map numbers;  /* from a name to its place in `entries` */
    size_t longest_name; /* a longer one is not even hashed */
    platen_asset_set assets;

    platen_map family_numbers; /* from a family's name to its place in `families` */
    platen_variant **families;
    platen_variant *catalogs;
    bool has_json_catalog;
    bool has_locales; /* any catalog or variant; only then are tags expanded, which needs ICU */
    platen_locale_tag default_locale;

    platen_registry registry; /* the engine's, with the macros of _filters.j2 */
    platen_entry *filters;    /* NULL if there is no such file, as is the next */
    platen_entry *globals;
};

/* The options of one file. Those of a whole render are platen_render_options(). */
static inline const platen_options *platen_file_options(const platen_entry *entry)
{
    return entry->folder->options;
}

/* snapshot.c */

/* Borrows `contents`, whose names must differ, and `assets`. */
platen_status platen_snapshot_build(platen_engine *engine, const platen_snapshot *previous,
                                    platen_content *const *contents, size_t count,
                                    const platen_asset_set *assets, platen_snapshot **out);

/* lookup.c */

#define PLATEN_LONGEST_NAME 4096

/* Room for a respelt name, so that looking up can never run out of memory. */
typedef struct platen_name_room {
    char bytes[2 * PLATEN_LONGEST_NAME];
} platen_name_room;

static inline platen_buffer platen_buffer_over(platen_name_room *room)
{
    return (platen_buffer){
        .bytes = room->bytes, .capacity = sizeof room->bytes, .limit = sizeof room->bytes - 1};
}

/* By its exact name; NULL if there is none. */
platen_entry *platen_snapshot_entry(const platen_snapshot *snapshot, platen_text name);
/* Also under another spelling of the name: decomposed, or with "./". Templates only. */
platen_entry *platen_snapshot_template(const platen_snapshot *snapshot, platen_text name);
/* Likewise under any spelling. */
platen_stored_asset *platen_snapshot_stored_asset(const platen_snapshot *snapshot,
                                                  platen_text name);
/* Places in `entries`, which are sorted by name, so that those with one prefix lie together. */
typedef struct platen_file_range {
    size_t first;
    size_t end;
} platen_file_range;

platen_file_range platen_snapshot_files_starting_with(const platen_snapshot *snapshot,
                                                      platen_text prefix);
/* NULL if there is none. */
const platen_variant *platen_snapshot_family(const platen_snapshot *snapshot, platen_text name);
/* The best for the expanded `tag`, else for the default locale, else `fallback`. */
platen_entry *platen_choose_variant(const platen_snapshot *snapshot, const platen_variant *family,
                                    const platen_locale_tag *tag, platen_entry *fallback);
/* Sets "there is no template ..." with the nearest name, and returns false. */
bool platen_fail_no_template(const platen_snapshot *snapshot, platen_text name,
                             platen_status status, platen_error *error);
bool platen_snapshot_index_families(platen_snapshot *snapshot, platen_runtime *runtime);

/* unit.c */

/* The syntax that `entry` has when a template in `includer` names it; NULL for directly. */
const platen_syntax *platen_entry_syntax(const platen_entry *entry, const platen_syntax *includer);
/* Where an entry keeps its unit for `syntax`, or for NULL its data. */
_Atomic(platen_unit *) *platen_entry_slot(platen_entry *entry, const platen_syntax *syntax);
/* Compiles it first if need be. NULL if out of memory. */
const platen_unit *platen_snapshot_unit(const platen_snapshot *snapshot, platen_entry *entry,
                                        const platen_syntax *syntax);
/* The unit itself, its last good version if that may serve, or NULL. */
const platen_unit *platen_unit_serving(const platen_snapshot *snapshot, const platen_unit *unit);
/* NULL if out of memory. A fault in the file is the unit's `error`. */
platen_unit *platen_unit_compile(const platen_snapshot *snapshot, platen_content *content,
                                 const platen_syntax *syntax, platen_arena *scratch);
/* Parses a unit's template again, into the runtime's arena, with the files it joined. */
bool platen_unit_parse(const platen_snapshot *snapshot, const platen_unit *unit,
                       platen_runtime *runtime, platen_node **out);
/* Parses a template as the snapshot has it. */
bool platen_content_parse(const platen_snapshot *snapshot, const platen_content *content,
                          const platen_syntax *syntax, platen_runtime *runtime, platen_node **out);
platen_unit *platen_unit_retain(platen_unit *unit);
void platen_unit_release(platen_unit *unit);

/* released_reading.c: `released` is the syntax of files with neutral names. Both return
 * false if memory runs out. */

bool platen_needs_released_reading(const platen_snapshot *snapshot, const platen_entry *entry,
                                   const platen_syntax *released, platen_arena *scratch, bool *out);
bool platen_keep_released_reading(platen_entry *entry, const platen_syntax *released,
                                  platen_runtime *runtime);

/* api/macro_filters.c, since the filter needs a renderer to run */

/* Adds a filter to the snapshot's registry that calls the macro `name` of _filters.j2. */
bool platen_add_macro_filter(platen_snapshot *snapshot, platen_runtime *runtime, platen_text name);

#endif
