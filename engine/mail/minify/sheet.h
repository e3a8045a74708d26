/* Shortens one stylesheet. */
#ifndef PLATEN_MAIL_MINIFY_SHEET_H
#define PLATEN_MAIL_MINIFY_SHEET_H

#include "mail/table.h"

/* The classes and ids that a document uses, in lower case. Only the keys matter. */
typedef struct platen_used_names {
    platen_mail_table classes;
    platen_mail_table ids;
} platen_used_names;

/* Appends `css` without comments, spare white space, and selectors that can match nothing. */
bool platen_minify_sheet(platen_runtime *runtime, platen_text css, const platen_used_names *used,
                         platen_buffer *out);

#endif
