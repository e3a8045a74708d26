/* Compiling MJML 4 to the HTML of an e-mail.
 *
 *     <mj-section><mj-column><mj-text>Hello</mj-text></mj-column></mj-section>
 *
 * becomes nested tables and blocks that stack on a phone, with a second set of tables in
 * conditional comments for Outlook. The steps, each in its own file:
 *
 *     parser.c     text to a tree of components, with included files spliced in
 *     check.c      warns about mistakes, and makes every attribute safe to write
 *     head.c       gathers what <mj-head> defines
 *     element.c    works out a component's attributes, and calls its writer
 *     document.c   puts the page around the body
 *     selectors.c  applies <mj-html-attributes> and inline <mj-style>, through editor.c
 *
 * The template has already run, so any attribute may hold data from the context. */
#ifndef PLATEN_MAIL_MJML_MJML_H
#define PLATEN_MAIL_MJML_MJML_H

#include "mail/html/document.h"
#include "mail/mail.h"

/* The text must last as long as the runtime's arena, or until the compiler returns. */
typedef struct platen_mjml_file {
    platen_text text;
    const void *origin; /* the host's handle, equal for equal files */
} platen_mjml_file;

typedef enum platen_mjml_include_type {
    PLATEN_MJML_INCLUDE_MJML,
    PLATEN_MJML_INCLUDE_HTML,
    PLATEN_MJML_INCLUDE_CSS,
} platen_mjml_include_type;

typedef struct platen_mjml_job {
    platen_mjml_file file;
    bool inline_css; /* if false, an inline <mj-style> is written like any other */
    platen_style_cache *styles;

    void *host;
    /* Gets the file that `path` names in `from`. On failure it sets the runtime's error. */
    bool (*include)(void *host, const platen_mjml_file *from, platen_text path,
                    platen_mjml_include_type type, platen_mjml_file *out);
    /* Tells where the author wrote what is at `offset`. Only a mistake leads to a call. If it
     * returns false, the location names a source alone. */
    bool (*locate)(void *host, const platen_mjml_file *file, size_t offset, platen_location *out);

    /* If it is not NULL, and compiling has parsed the HTML, it gets that parse. */
    platen_html_document *document;
} platen_mjml_job;

/* Whether the first element of `text` is <mjml>. */
bool platen_mjml_is_document(platen_text text);

/* Writes the HTML to `out`, an empty heap buffer that the caller checks for failure and frees.
 * Working memory and time count against the runtime's limits, and warnings go to its log. */
bool platen_mjml_compile(platen_runtime *runtime, const platen_mjml_job *job, platen_buffer *out);

#endif
