/* One escaper for each format that a render can write.
 *
 * An escaper follows the author's text to learn where the next byte will land, and writes
 * data so that it stays one value there. In   {"a": "{{ x }}", "b": {{ x }}}   the JSON
 * escaper sees that the first x is inside a string and the second is not, so for x = say "hi"
 * it writes   {"a": "say \"hi\"", "b": "say \"hi\""}.
 *
 * A new format is a file in this folder, and a row in snapshot/file_names.c. */
#ifndef PLATEN_OUTPUT_ESCAPER_H
#define PLATEN_OUTPUT_ESCAPER_H

#include "value/runtime.h"

typedef struct platen_render_output platen_render_output;

typedef struct platen_escaper {
    /* HTML or XML. The other formats hold records, and Markup means nothing to them. */
    bool is_markup;
    /* Prints any value. The author's part of a string goes out as it is. */
    bool (*write)(platen_runtime *runtime, platen_render_output *output, platen_value value);
    /* For records: moves the state over the author's text, from `output->followed` to the end.
     * It may rewrite the output, and the position is moved to the end afterwards. */
    bool (*follow)(platen_runtime *runtime, platen_render_output *output);
    /* For records: runs once all text has been followed. May be NULL. */
    bool (*finish)(platen_runtime *runtime, platen_render_output *output);
    size_t state_size; /* of `output->record_state`, which starts as zeros */
} platen_escaper;

extern const platen_escaper platen_html_escaper;
extern const platen_escaper platen_xhtml_escaper; /* also for SVG */
extern const platen_escaper platen_mjml_escaper;
extern const platen_escaper platen_xml_escaper;
extern const platen_escaper platen_json_escaper;
extern const platen_escaper platen_csv_escaper;
extern const platen_escaper platen_tsv_escaper;
extern const platen_escaper platen_icalendar_escaper;

/* How one print in a template treats its value. */
typedef enum platen_escaping {
    PLATEN_ESCAPING_NONE,       /* autoescape was turned off */
    PLATEN_ESCAPING_INHERITED,  /* the file has no autoescape: the output's escaper sees to data */
    PLATEN_ESCAPING_PLAIN,      /* Jinja2's, wherever the value lands */
    PLATEN_ESCAPING_CONTEXTUAL, /* Jinja2's, and data is escaped for its place in the HTML */
    PLATEN_ESCAPING_FILTERED    /* the same for a filter block, whose text is HTML already */
} platen_escaping;

#endif
