/* Makes a mail's finished HTML smaller without changing what any client shows.
 *
 * Conditional comments, and sheets that are exempt from inlining, stay exactly as they are. */
#ifndef PLATEN_MAIL_MINIFY_MINIFY_H
#define PLATEN_MAIL_MINIFY_MINIFY_H

#include "value/runtime.h"

typedef enum platen_minify_extent {
    PLATEN_MINIFY_SHEETS, /* their comments, white space and unused selectors */
    PLATEN_MINIFY_ALL     /* and the HTML's comments and white space */
} platen_minify_extent;

/* `*css_length` becomes that of the <style> elements together. The caller checks `out`. */
bool platen_minify(platen_runtime *runtime, platen_text html, platen_minify_extent extent,
                   platen_buffer *out, size_t *css_length);

#endif
