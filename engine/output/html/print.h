/* Printing values in HTML, each piece of data escaped for the place where it lands. */
#ifndef PLATEN_OUTPUT_HTML_PRINT_H
#define PLATEN_OUTPUT_HTML_PRINT_H

#include "output/output.h"

/* Where autoescape is on, so that the author's strings get Jinja2's escaping too. */
bool platen_html_print(platen_runtime *runtime, platen_render_output *output, platen_value value);
/* For the result of a filter block, which counts as HTML even if it is not Markup. */
bool platen_html_print_filtered(platen_runtime *runtime, platen_render_output *output,
                                platen_value value);

/* Escapes the data of mixed Markup for the places that it has within that Markup. The string
 * is then safe between tags even if it loses its spans. Other values are left alone. */
bool platen_html_escape_within(platen_runtime *runtime, platen_value *markup);

#endif
