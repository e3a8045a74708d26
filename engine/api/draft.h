/* An e-mail while it is being put together, and the steps that email.c takes with it. */
#ifndef PLATEN_API_DRAFT_H
#define PLATEN_API_DRAFT_H

#include "api/renderer.h"
#include "mail/html/document.h"

/* Files of the snapshot, in the renderer's arena. */
typedef struct platen_entry_list {
    platen_entry **entries;
    size_t count;
    size_t capacity;
} platen_entry_list;

typedef struct platen_draft {
    platen_renderer *renderer;
    const platen_request *request;
    platen_email *email;
    platen_entry *page;            /* the HTML part's file, or NULL */
    platen_html_document document; /* of the HTML part, if MJML has parsed it; else all zero */

    size_t attachment_capacity;
    size_t attached_length;        /* of all contents, in base64 */
    platen_mail_table content_ids; /* of the attachments; the values are unused */

    platen_entry_list sheets;    /* that the page links to */
    platen_entry_list included;  /* by <mj-include> */
    platen_entry_list templates; /* the page and all that it names; listed when first needed */
    bool failed;                 /* in a callback that cannot say so; the error is set */
} platen_draft;

/* attachments.c */

/* Reads, checks and adds the request's attachments. */
bool platen_draft_add_requested(platen_draft *draft);
/* Copies all of `attachment` but its content, which must live as long as the snapshot. */
bool platen_draft_attach(platen_draft *draft, platen_attachment attachment);
void platen_email_free_attachments(platen_email *email);

/* linked_files.c */

/* Adds `entry` unless the list has it. */
bool platen_draft_list_once(platen_draft *draft, platen_entry_list *list, platen_entry *entry);

/* For a platen_mail_job, with the draft as its finder. */
bool platen_draft_find_stylesheet(void *finder, platen_text href, platen_text *css);
/* KEEP, URL or EMBED, by the request and the settings. */
platen_images platen_draft_image_mode(const platen_draft *draft);
/* Embeds the HTML's relative images or gives them URLs, and warns of those it cannot.
 * Leaves `out` empty if the HTML stays as it is. */
bool platen_draft_place_images(platen_draft *draft, platen_buffer *out);

#endif
