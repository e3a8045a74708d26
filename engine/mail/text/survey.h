/* What each node holds, so that tables and links can be laid out by their content. */
#ifndef PLATEN_MAIL_TEXT_SURVEY_H
#define PLATEN_MAIL_TEXT_SURVEY_H

#include "mail/inline/styling.h"

/* What a node is, or has within it, that will show. */
enum {
    PLATEN_HOLDS_LINES = 1, /* anything that breaks the line */
    PLATEN_HOLDS_LINK = 2,
    PLATEN_HOLDS_STRUCTURE = 4,  /* a table or a heading */
    PLATEN_HOLDS_SIZED_TEXT = 8, /* whose font-size is set, and not tiny */
};

typedef struct platen_node_content {
    platen_text text; /* decoded: of a text node, an image's alt or a link's address */
    uint32_t size;    /* bytes of text, roughly; 0 if nothing shows */
    uint8_t holds;    /* within it, not counting the node itself */
    bool hidden;
} platen_node_content;

/* By node. NULL on failure. */
const platen_node_content *platen_text_survey(const platen_styling *styling);

/* Whether a table holds rows of data, as opposed to laying out the page. */
bool platen_text_is_data_table(const platen_html_document *document,
                               const platen_node_content *contents, uint32_t table);

/* Whether a layout table's row reads best on one line, like a label and its value. */
bool platen_text_is_short_row(const platen_html_document *document,
                              const platen_node_content *contents, uint32_t row);

/* The first of a layout row's two cells, if it is short enough to be a bullet for the other.
 * Otherwise 0. */
uint32_t platen_text_marker_cell(const platen_html_document *document,
                                 const platen_node_content *contents, uint32_t row);

/* Whether the row's cells that have text each hold several lines, and nothing more involved. */
bool platen_text_has_stacked_cells(const platen_html_document *document,
                                   const platen_node_content *contents, uint32_t row);

static inline const platen_appearance *platen_appearance_of(const platen_styling *styling,
                                                            uint32_t node)
{
    static const platen_appearance unstyled = {0};
    return styling->of_node[node] ? &styling->of_node[node]->appearance : &unstyled;
}

#endif
