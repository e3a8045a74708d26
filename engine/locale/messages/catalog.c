/* The table of messages that every kind of catalog file is read into. */
#include "locale/messages/catalog.h"

platen_catalog *platen_catalog_new(platen_runtime *runtime, const platen_source *source,
                                   const platen_locale_tag *tag)
{
    platen_catalog *catalog = platen_arena_zeroed(runtime->arena, sizeof *catalog);
    const char *file = platen_arena_copy(runtime->arena, platen_text_of(source->name));
    if (!catalog || !file) {
        platen_fail_memory(runtime);
        return NULL;
    }
    catalog->file = file;
    catalog->tag = *tag;
    platen_plural_parse(PLATEN_TEXT("n != 1"), &catalog->plural_rule);
    return catalog;
}

bool platen_catalog_add(platen_runtime *runtime, platen_catalog *catalog, platen_text key,
                        platen_message message)
{
    const platen_value *earlier = platen_map_find(&catalog->positions, key);
    if (earlier) {
        catalog->messages[earlier->as.integer] = message;
        return true;
    }
    uint32_t index = catalog->positions.count;
    catalog->messages = platen_arena_grow(runtime->arena, catalog->messages, index,
                                          &catalog->capacity, sizeof message);
    if (!catalog->messages) {
        return platen_fail_memory(runtime);
    }
    catalog->messages[index] = message;
    return platen_map_set(runtime, &catalog->positions, platen_string(key), platen_integer(index));
}

/* CLDR's rule stands in where the file's is absent, or is English's left on a Polish message. */
static uint64_t choose_form(const platen_catalog *catalog, const platen_message *message,
                            uint64_t count)
{
    size_t by_cldr = catalog->cldr_rule.form_count;
    bool suits_cldr = by_cldr > catalog->declared_forms && by_cldr <= message->form_count &&
                      (by_cldr > 1 || message->form_count == 1);
    return suits_cldr ? platen_plural_table_form(&catalog->cldr_rule, count)
                      : platen_plural_form(&catalog->plural_rule, count);
}

bool platen_catalog_find(const platen_catalog *catalog, platen_text key, const uint64_t *count,
                         platen_translation *out)
{
    const platen_value *position = platen_map_find(&catalog->positions, key);
    if (!position) {
        return false;
    }
    const platen_message *message = &catalog->messages[position->as.integer];
    if (count && !message->is_plural && *count != 1) {
        return false;
    }
    uint64_t form = message->is_plural ? choose_form(catalog, message, count ? *count : 1) : 0;
    if (form >= message->form_count || message->forms[form].length == 0) {
        return false;
    }
    *out = (platen_translation){message->forms[form], catalog, message->line};
    return true;
}
