/* What a file's name says about it. */
#ifndef PLATEN_SNAPSHOT_FILE_NAMES_H
#define PLATEN_SNAPSHOT_FILE_NAMES_H

#include "locale/locale.h"

#define PLATEN_FILTERS_FILE "_filters.j2"
#define PLATEN_GLOBALS_FILE "_globals.json"

typedef struct platen_media {
    const char *extension;
    const char *content_type;
    enum { PLATEN_MEDIA_TEXT, PLATEN_MEDIA_HTML, PLATEN_MEDIA_XML } kind;
    const struct platen_escaper *escaper; /* NULL for none */
} platen_media;

const platen_media *platen_media_of(platen_text name);
/* Whether the name promises text, so that other content is a fault worth reporting. */
bool platen_is_text_name(platen_text name);
/* Whether it is HTML only because no extension says what it is, as welcome.hbs is. */
bool platen_is_implied_html(platen_text name);
bool platen_is_subject_name(platen_text name);
/* The extensions that give the file's syntax and media type: ".html.hbs", ".hbs" or ".html". */
platen_text platen_extensions_of(platen_text name);

/* Templates that differ only in syntax and locale form a family, named as in
 * "receipt.html". This writes that name, for the file taken as having no locale. */
void platen_add_family_name(platen_buffer *out, platen_text name);
/* The same for the file taken as a locale's variant; false if it cannot be one. */
bool platen_add_variant_family_name(platen_buffer *out, platen_text name, platen_locale_tag *tag);

#endif
