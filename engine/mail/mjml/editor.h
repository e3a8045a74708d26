/* Setting attributes in finished HTML, and leaving every other byte as it is. */
#ifndef PLATEN_MAIL_MJML_EDITOR_H
#define PLATEN_MAIL_MJML_EDITOR_H

#include "mail/html/document.h"

typedef struct platen_mjml_editor {
    platen_runtime *runtime;
    platen_html_document document;
    struct platen_mjml_edit *edits; /* by node */
    size_t added_length;            /* the HTML grows by no more */
    size_t added_count;             /* of settings */
} platen_mjml_editor;

/* Parses `html`, which must stay as it is until the edits are finished. */
bool platen_mjml_editor_begin(platen_mjml_editor *editor, platen_runtime *runtime,
                              platen_text html);

/* The value must be safe between double quotes. Without a name, it is whole attributes to add. */
bool platen_mjml_editor_set(platen_mjml_editor *editor, size_t element, platen_text name,
                            platen_text value);

/* Replaces the heap buffer `html`, which the editor began with, by a changed copy.
 *
 * Unless `updated` is NULL, it gets the copy's document, which saves parsing that. No setting may
 * then be one that shapes the tree, as an <input>'s type does. It is left as it is if the HTML has
 * misplaced markup. */
bool platen_mjml_editor_finish(platen_mjml_editor *editor, platen_buffer *html,
                               platen_html_document *updated);

#endif
