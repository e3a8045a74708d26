/* Renders what an envelope asks for, and writes the result. The routes, batches, the preview
 * and the command line all come through here, so they cannot differ. */
#ifndef SERVER_API_RENDERING_H
#define SERVER_API_RENDERING_H

#include "api/envelope.h"

#define JSON_TYPE "application/json"

typedef struct rendering {
    platen_renderer *renderer;
    size_t max_output;
    bool lists_warnings;
    const platen_report *report; /* set on failure too, unless no render was begun */
    platen_email email;          /* all NULL unless an e-mail was asked for */
    platen_output output; /* a template's text or a MIME message; NULL for an e-mail as JSON */
} rendering;

/* On success, release `*out` with rendering_free(). It is valid until the renderer is reset. */
platen_status rendering_perform(platen_renderer *renderer, const platen_options *options,
                                const platen_snapshot *snapshot, const envelope *order,
                                rendering *out, platen_error *error);
void rendering_free(rendering *self);

/* Gives the text, the MIME message, or the e-mail's JSON. The caller frees `out->bytes`. */
platen_status rendering_take_body(rendering *self, platen_output *out, platen_error *error);
const char *rendering_content_type(const rendering *self);

/* Gives {"output"} if there is one, and else the e-mail's JSON, with no line break after it.
 * It has "warnings" too if the envelope asked for them. The caller frees `out->bytes`. */
platen_status rendering_to_json(rendering *self, platen_output *out, platen_error *error);
/* The e-mail's JSON: {"subject", "html", "text"}. "html" is null if it has no such part. */
platen_status rendering_email_to_json(const rendering *self, platen_output *out,
                                      platen_error *error);

#endif
