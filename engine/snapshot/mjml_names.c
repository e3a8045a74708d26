/* Recognising MJML files, and those that an HTML file of the same e-mail hides. */
#include "snapshot/mjml_names.h"

bool platen_is_mjml_name(platen_text name)
{
    platen_syntax_of_file(name, &name);
    return platen_text_ends_caseless(name, PLATEN_TEXT(PLATEN_MJML_EXTENSION));
}

/* `family` holds the name of an MJML family. */
static bool has_html_for_every_locale(const platen_snapshot *snapshot, platen_buffer *family)
{
    static const char *const endings[] = {".html", ".htm"};
    size_t stem_length = family->length - strlen(PLATEN_MJML_EXTENSION);
    for (size_t i = 0; i < PLATEN_COUNT(endings) && !family->failed; i++) {
        family->length = stem_length;
        platen_buffer_add_string(family, endings[i]);
        for (const platen_variant *each =
                 platen_snapshot_family(snapshot, platen_buffer_text(family));
             each; each = each->next) {
            if (each->tag.text[0] == '\0') {
                return true;
            }
        }
    }
    return false;
}

static bool is_shadowed(const platen_snapshot *snapshot, platen_text name)
{
    platen_name_room room;
    platen_buffer family = platen_buffer_over(&room);
    platen_add_family_name(&family, name);
    if (has_html_for_every_locale(snapshot, &family)) {
        return true;
    }
    platen_locale_tag tag;
    family.length = 0;
    return platen_add_variant_family_name(&family, name, &tag) &&
           has_html_for_every_locale(snapshot, &family);
}

void platen_note_shadowed_mjml(platen_snapshot *snapshot)
{
    for (platen_entry *entry = snapshot->entries; entry < snapshot->entries + snapshot->count;
         entry++) {
        if (entry->syntax && platen_is_mjml_name(entry->effective_name) &&
            is_shadowed(snapshot, entry->effective_name)) {
            entry->file.warning = "its e-mail has an .html file too, which is sent instead";
        }
    }
}
