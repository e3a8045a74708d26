/* Which pages the `layout` setting wraps, and what the layout is given. */
#include "snapshot/layouts.h"

#include "output/escaper.h"

const char *platen_page_name(size_t index)
{
    static const char *const names[] = {"body", "content", "content_for_layout"};
    return index < PLATEN_COUNT(names) ? names[index] : NULL;
}

static bool is_mjml(const platen_entry *entry)
{
    return platen_media_of(entry->effective_name)->escaper == &platen_mjml_escaper;
}

bool platen_layout_reference(const platen_entry *page, const platen_program *program,
                             platen_reference *out)
{
    const char *name = platen_file_options(page)->layout;
    if (!name || !*name || !program->syntax->takes_layout || program->chooses_layout) {
        return false;
    }
    *out =
        (platen_reference){platen_text_of(name), platen_text_of(page->file.name), program->syntax};
    return platen_media_of(page->effective_name)->kind == PLATEN_MEDIA_HTML || is_mjml(page);
}

bool platen_layout_suits(const platen_entry *layout, const platen_entry *page)
{
    bool is_variant = page->variant_of && (page->variant_of == layout->variants ||
                                           page->variant_of == layout->variant_of);
    bool has_variant = layout->variant_of && layout->variant_of == page->variants;
    return layout != page && !is_variant && !has_variant && is_mjml(layout) == is_mjml(page);
}

bool platen_fail_no_layout(const platen_entry *page, platen_status status, platen_error *error)
{
    platen_error_set(error, status,
                     "the layout '%s', which the `layout` setting names, is not beside this file, "
                     "in a folder above it, or in a layouts/ or partials/ folder",
                     platen_file_options(page)->layout);
    platen_error_locate(error, (platen_location){&page->content->source, 0});
    return false;
}

bool platen_add_page_to_context(platen_runtime *runtime, platen_text html, platen_value *context)
{
    platen_value page;
    platen_map *all = context->type == PLATEN_MAP ? platen_map_copy(runtime, context->as.map)
                                                  : platen_map_new(runtime, 0);
    /* Its data has been escaped, so the layout must leave all of it alone. */
    bool added = all && platen_copy_string(runtime, html, PLATEN_MARKUP | PLATEN_TRUSTED, &page);
    for (size_t i = 0; added && platen_page_name(i); i++) {
        added =
            platen_map_set(runtime, all, platen_string(platen_text_of(platen_page_name(i))), page);
    }
    *context = platen_map_value(all);
    return added;
}
