/* Searching templates for the names of linked files. */
#include "snapshot/links.h"

#include "core/path.h"
#include "snapshot/partials.h"

static bool is_stylesheet(const platen_entry *file)
{
    return platen_text_ends_caseless(platen_text_of(file->file.name), PLATEN_TEXT(".css"));
}

/* Whether a tag that starts with `opening` has `name` as a path's last part, less any ending. */
static bool is_named_in_tag(platen_text text, platen_text opening, platen_text name)
{
    for (size_t at = 0; (at = platen_text_find(text, opening, at)) != PLATEN_NOT_FOUND;) {
        size_t end = platen_text_find(text, PLATEN_TEXT(">"), at);
        platen_text tag = platen_text_slice(text, at, end == PLATEN_NOT_FOUND ? text.length : end);
        for (size_t i = 1; (i = platen_text_find(tag, name, i)) != PLATEN_NOT_FOUND; i++) {
            size_t after = i + name.length;
            if (strchr("\"'=/", tag.bytes[i - 1]) &&
                (after == tag.length || strchr("\"'.?# ", tag.bytes[after]))) {
                return true;
            }
        }
        at += tag.length;
    }
    return false;
}

bool platen_has_links(const platen_entry *user)
{
    platen_text text = user->file.source;
    return text.length > 0 &&
           (platen_text_find(text, PLATEN_TEXT("<link"), 0) != PLATEN_NOT_FOUND ||
            platen_text_find(text, PLATEN_TEXT("<mj-include"), 0) != PLATEN_NOT_FOUND);
}

bool platen_is_linked_from(const platen_entry *file, const platen_entry *user)
{
    platen_text name = platen_path_base(platen_text_of(file->file.name));
    platen_text text = user->file.source;
    if (file == user || text.length == 0) {
        return false;
    }
    if (is_stylesheet(file)) {
        return is_named_in_tag(text, PLATEN_TEXT("<link"), name) ||
               is_named_in_tag(text, PLATEN_TEXT("<mj-include"), name);
    }
    size_t mark = platen_text_find(name, PLATEN_TEXT(".mjml"), 0);
    name.length = mark == PLATEN_NOT_FOUND ? name.length : mark;
    return name.length > 0 && strstr(user->file.name, ".mjml") &&
           is_named_in_tag(text, PLATEN_TEXT("<mj-include"), name);
}

static bool includes(const platen_snapshot *snapshot, const platen_entry *user,
                     const platen_unit *unit, const platen_entry *file)
{
    for (size_t i = 0; unit && i < unit->joined_count; i++) {
        if (unit->joined[i].content == file->content) {
            return true;
        }
    }
    const platen_program *program = unit && !unit->error ? unit->as.program : NULL;
    for (size_t i = 0; program && i < program->references.count; i++) {
        platen_reference reference = {platen_bytes(program->references.members[i].key),
                                      platen_text_of(user->file.name), program->syntax};
        if (platen_snapshot_referenced(snapshot, &reference) == file) {
            return true;
        }
    }
    return false;
}

bool platen_is_only_linked(const platen_snapshot *snapshot, const platen_entry *file)
{
    if (!is_stylesheet(file) || file->content->problem) {
        return false;
    }
    bool is_linked = false;
    for (size_t i = 0; i < snapshot->count; i++) {
        const platen_entry *user = &snapshot->entries[i];
        for (size_t j = 0; user->syntax && platen_syntax_at(j); j++) {
            if (includes(snapshot, user, atomic_load(&user->units[j]), file)) {
                return false;
            }
        }
        is_linked = is_linked || (user->syntax && platen_is_linked_from(file, user));
    }
    return is_linked;
}
