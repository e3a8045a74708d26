/* The state of the walk that derives the text part, which text.c and structure.c share. */
#ifndef PLATEN_MAIL_TEXT_CONVERTER_H
#define PLATEN_MAIL_TEXT_CONVERTER_H

#include "mail/text/survey.h"
#include "mail/text/writer.h"

/* What an element takes from its parent, and what its children may count in. */
typedef struct platen_text_frame {
    struct platen_text_frame *list; /* the nearest of each, or NULL */
    struct platen_text_frame *table;
    struct platen_text_frame *heading;
    uint8_t white_space;
    bool one_line; /* the writer's state outside the element */
    uint8_t margin_length;
    uint8_t breaks; /* before and after it */
    bool is_box;    /* stands apart within a line, like a button */
    bool is_struck;
    uint8_t children_display; /* what a flex container makes of its children; else 0 */

    union {
        struct {
            int64_t number;
            int8_t increment;
            char numbering; /* '1', 'a', 'A', 'i' or 'I'; '-' for bullets, ' ' for nothing */
        } items;
        struct {
            uint64_t headed; /* the columns with a header */
            uint32_t column;
            uint32_t marker_cell;
            bool is_data;
            bool row_is_line;
            bool row_has_text;
        } rows;
        struct {
            uint32_t size;
            platen_text address; /* of a link that spans the heading */
        } title;
    };
} platen_text_frame;

typedef struct platen_text_converter {
    const platen_styling *styling;
    const platen_html_document *document;
    const platen_node_content *contents;
    platen_line_writer writer;
    platen_text_frame *frame; /* the innermost of a stack */
} platen_text_converter;

/* structure.c: each sets up the innermost frame, which is the element's own. */
void platen_text_open_list(platen_text_converter *c, const platen_html_node *node,
                           const platen_appearance *appearance);
void platen_text_open_item(platen_text_converter *c, const platen_html_node *node);
void platen_text_open_table(platen_text_converter *c, uint32_t index);
void platen_text_open_row(platen_text_converter *c, uint32_t index);
void platen_text_open_cell(platen_text_converter *c, uint32_t index);

#endif
