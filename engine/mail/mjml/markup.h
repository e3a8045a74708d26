/* The pieces that the writers make HTML from. Every value is sanitized already, and one that is
 * not set writes nothing, so a writer just lists what its element may have. */
#ifndef PLATEN_MAIL_MJML_MARKUP_H
#define PLATEN_MAIL_MJML_MARKUP_H

#include "mail/mjml/compiler.h"

/* The start of a table that only lays out, open for more attributes. */
#define LAYOUT_TABLE "<table border=\"0\" cellpadding=\"0\" cellspacing=\"0\" role=\"presentation\""

#define END_CELL_TABLE "</td></tr></tbody></table>"

/* A cell that adds no line of its own in Outlook. */
#define OUTLOOK_TIGHT_CELL                                                                         \
    "<tr><td style=\"line-height:0;font-size:0;mso-line-height-rule:exactly\">"

#define NOT_OUTLOOK "<!--[if !mso]><!-->"
#define END_NOT_OUTLOOK "<!--<![endif]-->"

PLATEN_INLINE void put(platen_buffer *out, const char *markup)
{
    platen_buffer_add(out, platen_text_of(markup));
}

void platen_mjml_put_attribute(platen_buffer *out, platen_text name, platen_text value);
void platen_mjml_put_declaration(platen_buffer *out, platen_text property, platen_text value);

/* ` name="value"` */
PLATEN_INLINE void put_attribute(platen_buffer *out, const char *name, platen_text value)
{
    if (value.bytes) {
        platen_mjml_put_attribute(out, platen_text_of(name), value);
    }
}

/* `property:value;` */
PLATEN_INLINE void put_style(platen_buffer *out, const char *property, platen_text value)
{
    if (value.length > 0) {
        platen_mjml_put_declaration(out, platen_text_of(property), value);
    }
}

/* A shorthand and its four sides, such as `padding` and `padding-top`. */
#define PUT_SIDES(out, property, values, member)                                                   \
    (put_style(out, property, (values)->member),                                                   \
     put_style(out, property "-top", (values)->member##_top),                                      \
     put_style(out, property "-right", (values)->member##_right),                                  \
     put_style(out, property "-bottom", (values)->member##_bottom),                                \
     put_style(out, property "-left", (values)->member##_left))

/* Room for a number and its unit. */
typedef struct platen_mjml_digits {
    char bytes[40];
} platen_mjml_digits;

/* Prints "33.5" and a unit of at most two bytes into `room`. NAN gives a value that is not set. */
platen_text platen_mjml_print(platen_mjml_digits *room, double number, platen_text unit);

/* These last until the end of the enclosing block. */
#define NUMBER(number) platen_mjml_print(&(platen_mjml_digits){0}, number, PLATEN_TEXT(""))
#define PIXELS(number) platen_mjml_print(&(platen_mjml_digits){0}, number, PLATEN_TEXT("px"))
#define PERCENT(number) platen_mjml_print(&(platen_mjml_digits){0}, number, PLATEN_TEXT("%"))

/* The font, spacing, decoration and color of text. */
void platen_mjml_put_typography(platen_buffer *out, const platen_mjml_values *values);

/* ` class="own classes"`, where `own` is a component's fixed classes. */
void platen_mjml_put_classes(platen_buffer *out, const char *own, platen_text classes);

/* The classes with "-outlook" after each, by which authors style the tables that Outlook sees. */
void platen_mjml_put_outlook_classes(platen_buffer *out, platen_text classes);

/* An attribute such as bgcolor, which knows no "none" and no three-digit colors. */
void platen_mjml_put_color_attribute(platen_buffer *out, const char *name, platen_text color);

/* Outlook for Windows knows no max-width and no inline blocks, so it gets tables of fixed width
 * inside conditional comments. What is written between these two calls is for it alone. A
 * comment that starts where another has just ended continues that one. */
void platen_mjml_begin_outlook(platen_mjml_compiler *compiler);
void platen_mjml_end_outlook(platen_mjml_compiler *compiler);

PLATEN_INLINE void put_for_outlook(platen_mjml_compiler *compiler, const char *markup)
{
    platen_mjml_begin_outlook(compiler);
    put(&compiler->body, markup);
    platen_mjml_end_outlook(compiler);
}

#endif
