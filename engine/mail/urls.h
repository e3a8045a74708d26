/* Finds the URLs by which a mail loads images, fonts and stylesheets, and replaces them.
 *
 * They stand in `src`, `srcset`, `background`, `poster` and a <link>'s `href`, and in `url()`
 * within style attributes and sheets. Outlook's conditional comments are searched too, since
 * its backgrounds (<v:fill src>) are written there. Every other byte is copied as it is. */
#ifndef PLATEN_MAIL_URLS_H
#define PLATEN_MAIL_URLS_H

#include "mail/html/document.h"

typedef enum platen_url_use { PLATEN_URL_IMAGE, PLATEN_URL_STYLESHEET } platen_url_use;

typedef struct platen_url_rewriter {
    platen_runtime *runtime;
    /* Called with each URL, decoded, that is relative or starts with "cid:". It may set
     * `*replacement` to bytes that platen_is_plain_in_url() accepts. False stops the work. */
    bool (*visit)(void *visitor, platen_url_use use, platen_text url, platen_text *replacement);
    void *visitor;
} platen_url_rewriter;

/* Leaves `out` empty if nothing was replaced. The caller checks it for failure. */
bool platen_rewrite_urls(const platen_url_rewriter *rewriter, platen_text html, platen_buffer *out);

/* Whether a URL may hold `c` with no escaping, in an attribute, in url() and in a comment. */
bool platen_is_plain_in_url(char c);

/* Whether it has no scheme and no host, and names more than a #fragment. */
bool platen_url_is_relative(platen_text url);

/* Quick tests that spare most mails the rewriting. They err only towards true. */
bool platen_css_may_have_local_urls(platen_text css);
bool platen_document_may_have_local_urls(const platen_html_document *document);

#endif
