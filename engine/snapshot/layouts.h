/* The `layout` setting: a template that wraps each HTML page of a syntax with `takes_layout`.
 *
 * The page is rendered first. The layout then gets the same context, and the page's HTML under
 * each of the names that the languages' own tools use for it. */
#ifndef PLATEN_SNAPSHOT_LAYOUTS_H
#define PLATEN_SNAPSHOT_LAYOUTS_H

#include "snapshot/partials.h"

/* NULL past the last one. */
const char *platen_page_name(size_t index);

/* Whether the setting applies to `page`, which compiles to `program`. If so, `*out` names the
 * layout, which is sought like a partial. */
bool platen_layout_reference(const platen_entry *page, const platen_program *program,
                             platen_reference *out);
/* False if `layout` is the page itself in any locale, or in another format, as HTML is to MJML. */
bool platen_layout_suits(const platen_entry *layout, const platen_entry *page);
/* Sets "the layout ... does not exist", placed in the page, and returns false. */
bool platen_fail_no_layout(const platen_entry *page, platen_status status, platen_error *error);

/* Replaces `*context` with the layout's. */
bool platen_add_page_to_context(platen_runtime *runtime, platen_text html, platen_value *context);

#endif
