/* Files whose extension named no syntax in the last release, such as page.hbs.
 *
 * That release read them like any file with a neutral name, which is as Jinja unless the
 * `syntax` setting says otherwise. One that was evidently written for that reading keeps it,
 * with the media type and the lack of escaping that its name had then. */
#include "snapshot/snapshot.h"

static bool compiles(const platen_snapshot *snapshot, const platen_entry *entry,
                     const platen_syntax *syntax, platen_arena *scratch, bool *out)
{
    platen_unit *unit = platen_unit_compile(snapshot, entry->content, syntax, scratch);
    bool tried = unit != NULL;
    *out = tried && !unit->error;
    platen_unit_release(unit);
    return tried;
}

bool platen_needs_released_reading(const platen_snapshot *snapshot, const platen_entry *entry,
                                   const platen_syntax *released, platen_arena *scratch, bool *out)
{
    const platen_syntax *own = entry->syntax;
    if (!compiles(snapshot, entry, released, scratch, out)) {
        return false;
    }
    if (!*out || (own->looks_like_jinja && own->looks_like_jinja(entry->content->source.text))) {
        return true;
    }
    bool compiles_as_named;
    bool tried = compiles(snapshot, entry, own, scratch, &compiles_as_named);
    *out = !compiles_as_named;
    return tried;
}

bool platen_keep_released_reading(platen_entry *entry, const platen_syntax *released,
                                  platen_runtime *runtime)
{
    platen_buffer warning = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&warning,
                             "the extension means %s, but this file is written in %s and is read "
                             "as such; add %s to its name",
                             entry->syntax->name, released->name, released->extensions[0]);
    platen_buffer_add_byte(&warning, '\0');
    /* page.hbs is now to all name rules what page.hbs.j2 would be. */
    platen_buffer name = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&name, "%s%s", entry->file.name, released->extensions[0]);
    if (warning.failed || name.failed) {
        return platen_fail_memory(runtime);
    }
    entry->effective_name = platen_buffer_text(&name);
    entry->file.warning = warning.bytes;
    entry->file.content_type = platen_media_of(entry->effective_name)->content_type;
    entry->syntax = released;
    entry->names_its_syntax = false;
    entry->keeps_released_reading = true;
    return true;
}
