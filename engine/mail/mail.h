/* Turning rendered HTML into the parts of an e-mail. */
#ifndef PLATEN_MAIL_MAIL_H
#define PLATEN_MAIL_MAIL_H

#include "value/runtime.h"

/* A bounded cache of parsed stylesheets, which threads may share. NULL if out of memory. */
typedef struct platen_style_cache platen_style_cache;
platen_style_cache *platen_style_cache_new(void);
void platen_style_cache_free(platen_style_cache *cache);

/* What the steps after inlining need to know about the HTML that they get. */
typedef struct platen_mail_summary {
    size_t css_length;        /* of its <style> elements together */
    bool may_have_local_urls; /* see urls.h */
} platen_mail_summary;

typedef struct platen_mail_job {
    platen_text html;
    platen_style_cache *styles;
    /* Finds the file that a <link>'s decoded href names, if the template directory has it. */
    bool (*find_stylesheet)(void *finder, platen_text href, platen_text *css);
    void *finder;

    /* Where each result goes; NULL if it is not wanted. The caller checks them for failure. */
    platen_buffer *inlined;
    platen_buffer *text;
    platen_buffer *title; /* entities decoded; stays empty without a <title> */
    platen_mail_summary *summary;

    const struct platen_html_document *document; /* of `html`, if it is parsed already */
} platen_mail_job;

/* Tokenizes the HTML once and writes the wanted results. Working memory and time
 * count against the runtime's limits. */
bool platen_mail_process(platen_runtime *runtime, const platen_mail_job *job);

#endif
