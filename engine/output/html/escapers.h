/* Making data harmless in each place of a page. Harmless data stays as it is.
 * `before` is the page so far. The results for scripts and styles still need
 * HTML escaping if they stand in an attribute. */
#ifndef PLATEN_OUTPUT_HTML_ESCAPERS_H
#define PLATEN_OUTPUT_HTML_ESCAPERS_H

#include "core/buffer.h"
#include "output/html/html_state.h"

void platen_escape_script(platen_buffer *out, platen_text data, platen_html_state state,
                          platen_text before);
void platen_escape_style(platen_buffer *out, platen_text data, platen_html_state state,
                         platen_text before);

/* Adds text that is HTML-escaped already, so that it stays within the tag's
 * name, the attribute's name or the unquoted value that `state` is in. */
void platen_escape_in_tag(platen_buffer *out, platen_text html, platen_html_state state);

/* Whether `state` is in a script, outside any string, comment or regular expression. */
bool platen_is_script_code(platen_html_state state);

#endif
