/* Making data harmless in each place of an HTML document. Harmless data stays as it is. The
 * results for scripts and styles still need HTML escaping if they stand in an attribute. */
#ifndef PLATEN_OUTPUT_HTML_ESCAPERS_H
#define PLATEN_OUTPUT_HTML_ESCAPERS_H

#include "core/buffer.h"
#include "output/html/html_state.h"

typedef struct platen_code_data {
    platen_text text;
    platen_text before;     /* the output so far */
    bool keeps_escapes;     /* in a script: it has been escaped for a string already */
    bool is_opaque;         /* in a style: it may not supply whole declarations */
    bool escapes_ampersand; /* in a style: references would be decoded */
} platen_code_data;

void platen_escape_script(platen_buffer *out, const platen_code_data *code,
                          platen_html_state state);
void platen_escape_style(platen_buffer *out, const platen_code_data *code, platen_html_state state);

/* Adds text that is HTML-escaped already, so that it stays within the tag's
 * name, the attribute's name or the unquoted value that `state` is in. Opaque text
 * cannot begin a name that means anything. */
void platen_escape_in_tag(platen_buffer *out, platen_text html, platen_html_state state,
                          bool is_opaque);

/* Whether `state` is in a script, outside any string, comment or regular expression. */
bool platen_is_script_code(platen_html_state state);

#endif
