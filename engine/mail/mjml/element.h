/* An element is a component of the body that is being written: its node, the value of each of
 * its attributes, and the room that it has. A writer goes through its children like this:
 *
 *     platen_mjml_element child;
 *     platen_mjml_begin_children(element, width, &child);
 *     while (platen_mjml_next_child(compiler, &child)) {
 *         platen_mjml_write(compiler, &child);
 *     }
 */
#ifndef PLATEN_MAIL_MJML_ELEMENT_H
#define PLATEN_MAIL_MJML_ELEMENT_H

#include "mail/mjml/markup.h"

typedef struct platen_mjml_element {
    const platen_mjml_node *node;
    const struct platen_mjml_element *parent;
    double room;             /* the width that the parent offers, in pixels; may be NAN */
    size_t position;         /* among the parent's children, from 1 */
    size_t sibling_count;    /* with itself, and without raw HTML */
    platen_text class_scope; /* the nearest mj-class, on itself or around it */
    platen_mjml_values values;
} platen_mjml_element;

void platen_mjml_begin_children(const platen_mjml_element *parent, double room,
                                platen_mjml_element *child);
/* False after the last, and once anything has failed. */
bool platen_mjml_next_child(platen_mjml_compiler *compiler, platen_mjml_element *child);
/* Gives its values to an element that the author left out. The head's defaults do not reach it. */
void platen_mjml_resolve_implied(platen_mjml_element *element);

typedef void platen_mjml_writer(platen_mjml_compiler *compiler, const platen_mjml_element *element);

/* Calls the writer of the element's component, which is one of those below. */
platen_mjml_writer platen_mjml_write;

platen_mjml_writer platen_mjml_write_section; /* and wrapper */
platen_mjml_writer platen_mjml_write_group;
platen_mjml_writer platen_mjml_write_column;
platen_mjml_writer platen_mjml_write_hero;
platen_mjml_writer platen_mjml_write_text;
platen_mjml_writer platen_mjml_write_button;
platen_mjml_writer platen_mjml_write_image;
platen_mjml_writer platen_mjml_write_divider;
platen_mjml_writer platen_mjml_write_spacer;
platen_mjml_writer platen_mjml_write_table;
platen_mjml_writer platen_mjml_write_social;
platen_mjml_writer platen_mjml_write_social_element;
platen_mjml_writer platen_mjml_write_navbar;
platen_mjml_writer platen_mjml_write_navbar_link;
platen_mjml_writer platen_mjml_write_accordion;
platen_mjml_writer platen_mjml_write_accordion_element;
platen_mjml_writer platen_mjml_write_accordion_title;
platen_mjml_writer platen_mjml_write_accordion_text;
platen_mjml_writer platen_mjml_write_carousel;
platen_mjml_writer platen_mjml_write_carousel_image;

/* Writes the children with nothing between them. */
void platen_mjml_write_children(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                                double room);
/* Writes each child in a table row of its own, as columns and heroes do. */
void platen_mjml_write_rows(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                            double room);
/* Writes the children side by side for Outlook, as sections and groups do. */
void platen_mjml_write_columns(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                               double room);

static inline bool platen_mjml_is_raw(const platen_mjml_node *node)
{
    return node->component == PLATEN_MJML_RAW || node->component == PLATEN_MJML_COMMENT;
}

/* Left and right together. */
double platen_mjml_paddings(const platen_mjml_values *values);
double platen_mjml_borders(const platen_mjml_values *values);

/* The element's room less its paddings and borders. */
double platen_mjml_content_width(const platen_mjml_element *element);

/* `first` if it is not empty. */
static inline platen_text platen_mjml_either(platen_text first, platen_text second)
{
    return first.length > 0 ? first : second;
}

#endif
