/* The simple things in a column: text, button, image, divider, spacer and table. The column has
 * written the cell around each, with its padding, alignment and classes. */
#include <math.h>

#include "mail/mjml/element.h"

void platen_mjml_write_text(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool has_height = values->height.length > 0;
    if (has_height) { /* Outlook gives a height to cells only */
        platen_mjml_begin_outlook(compiler);
        put(out, LAYOUT_TABLE "><tr><td");
        put_attribute(out, "height", NUMBER(platen_mjml_whole(values->height)));
        put(out, " style=\"vertical-align:top;");
        put_style(out, "height", values->height);
        put(out, "\">");
        platen_mjml_end_outlook(compiler);
    }
    put(out, "<div style=\"");
    platen_mjml_put_typography(out, values);
    put_style(out, "text-align", values->align);
    put_style(out, "height", values->height);
    put(out, "\">");
    platen_buffer_add(out, element->node->content);
    put(out, "</div>\n");
    if (has_height) {
        put_for_outlook(compiler, "</td></tr></table>");
    }
}

/* The link fills a button whose width is in pixels, so that all of it can be clicked. */
static double link_width(const platen_mjml_values *values)
{
    platen_text width = values->width;
    if (width.length == 0 || !(platen_is_digit(width.bytes[width.length - 1]) ||
                               platen_text_ends_with(width, PLATEN_TEXT("px")))) {
        return NAN;
    }
    return platen_mjml_whole(width) - platen_mjml_borders(values) -
           platen_mjml_padding(values->inner_padding, values->inner_padding_left,
                               PLATEN_MJML_LEFT) -
           platen_mjml_padding(values->inner_padding, values->inner_padding_right,
                               PLATEN_MJML_RIGHT);
}

static void put_link_attributes(platen_buffer *out, const platen_mjml_values *values)
{
    if (values->href.length > 0) {
        put_attribute(out, "href", values->href);
        put_attribute(out, "target", values->target);
    }
    put_attribute(out, "rel", values->rel);
    put_attribute(out, "name", values->name);
}

/* Outlook ignores a link's padding, so it is told to pad the cell instead. */
void platen_mjml_write_button(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool is_link = values->href.length > 0;
    put(out, LAYOUT_TABLE " style=\"border-collapse:separate;");
    put_style(out, "width", values->width);
    put(out, "line-height:100%\"><tbody><tr><td align=\"center\"");
    platen_mjml_put_color_attribute(out, "bgcolor", values->background_color);
    put_attribute(out, "valign", values->vertical_align);
    put(out, " style=\"");
    PUT_SIDES(out, "border", values, border);
    put_style(out, "border-radius", values->border_radius);
    put_style(out, "font-style", values->font_style);
    put_style(out, "height", values->height);
    put_style(out, "mso-padding-alt", values->inner_padding);
    put_style(out, "text-align", values->text_align);
    put_style(out, "background", values->background_color);
    put(out, is_link ? "cursor:auto\"><a" : "cursor:auto\"><p");
    put_link_attributes(out, values);
    put_attribute(out, "title", values->title);
    put(out, " style=\"display:inline-block;");
    put_style(out, "width", PIXELS(link_width(values)));
    put_style(out, "background", values->background_color);
    platen_mjml_put_typography(out, values);
    put_style(out, "padding", values->inner_padding);
    put_style(out, "border-radius", values->border_radius);
    put(out, "margin:0;mso-padding-alt:0\">");
    platen_buffer_add(out, element->node->content);
    put(out, is_link ? "</a>" END_CELL_TABLE : "</p>" END_CELL_TABLE);
}

static void put_img(platen_buffer *out, const platen_mjml_values *values, double width,
                    bool is_full_width)
{
    bool has_natural_height = platen_text_is(values->height, "auto");
    put(out, "<img");
    put_attribute(out, "alt", values->alt);
    put_attribute(out, "src", values->src);
    put_attribute(out, "srcset", values->srcset);
    put_attribute(out, "sizes", values->sizes);
    put_attribute(out, "title", values->title);
    put_attribute(out, "usemap", values->usemap);
    put_attribute(out, "width", NUMBER(width));
    put_attribute(out, "height",
                  has_natural_height ? values->height : NUMBER(platen_mjml_whole(values->height)));
    put(out, " style=\"");
    PUT_SIDES(out, "border", values, border);
    put_style(out, "border-radius", values->border_radius);
    put_style(out, "height", values->height);
    put_style(out, "max-height", values->max_height);
    put_style(out, "font-size", values->font_size);
    put(out, is_full_width ? "min-width:100%;max-width:100%;" : "");
    put(out, "display:block;outline:none;text-decoration:none;width:100%\">");
}

void platen_mjml_write_image(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    double width = fmin(platen_mjml_content_width(element), platen_mjml_whole(values->width));
    bool is_full_width = platen_text_is(values->full_width, "full-width");
    bool is_fluid =
        values->fluid_on_mobile.length > 0 && !platen_text_is(values->fluid_on_mobile, "false");
    const char *class = is_fluid ? " class=\"mj-full-width-mobile\"" : "";
    compiler->uses |= PLATEN_MJML_USES_IMAGE;

    put(out, LAYOUT_TABLE);
    put(out, class);
    put(out, " style=\"");
    if (is_full_width) {
        put(out, "min-width:100%;max-width:100%;");
        put_style(out, "width", PIXELS(width));
    }
    put(out, "border-collapse:collapse;border-spacing:0\"><tbody><tr><td");
    put(out, class);
    put(out, " style=\"");
    put_style(out, "width", PIXELS(is_full_width ? NAN : width));
    put(out, "\">");
    if (values->href.length > 0) {
        put(out, "<a");
        put_link_attributes(out, values);
        put_attribute(out, "title", values->title);
        put(out, ">");
    }
    put_img(out, values, width, is_full_width);
    put(out, values->href.length > 0 ? "</a>" END_CELL_TABLE : END_CELL_TABLE);
}

static void put_divider_style(platen_buffer *out, const platen_mjml_values *values,
                              platen_text width)
{
    put(out, " style=\"border-top:");
    platen_buffer_add(out, values->border_style);
    put(out, " ");
    platen_buffer_add(out, values->border_width);
    put(out, " ");
    platen_buffer_add(out, values->border_color);
    put(out, ";font-size:1px;");
    put_style(out, "width", width);
    if (platen_text_is(values->align, "left")) {
        put(out, "margin:0\">");
    } else {
        put(out,
            platen_text_is(values->align, "right") ? "margin:0 0 0 auto\">" : "margin:0 auto\">");
    }
}

void platen_mjml_write_divider(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    double room = trunc(element->room) - platen_mjml_paddings(values);
    double width = platen_mjml_whole(values->width);
    width = platen_mjml_is_percentage(values->width) ? trunc(room * width / 100) : width;
    put(out, "<p");
    put_divider_style(out, values, values->width);
    put(out, "</p>");
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE);
    put_attribute(out, "align", values->align);
    put_attribute(out, "width", NUMBER(width));
    put_divider_style(out, values, PIXELS(width));
    put(out, "<tr><td style=\"height:0;line-height:0\">&nbsp;</td></tr></table>");
    platen_mjml_end_outlook(compiler);
}

/* Some clients collapse an empty block, so it holds a hair space. */
void platen_mjml_write_spacer(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    put(out, "<div style=\"");
    put_style(out, "height", element->values.height);
    put_style(out, "line-height", element->values.height);
    put(out, "\">&#8202;</div>");
}

void platen_mjml_write_table(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool is_relative =
        platen_mjml_is_percentage(values->width) || platen_text_is(values->width, "auto");
    put(out, "<table border=\"0\"");
    put_attribute(out, "cellpadding", values->cellpadding);
    put_attribute(out, "cellspacing", values->cellspacing);
    put_attribute(out, "role", values->role);
    put_attribute(out, "width",
                  is_relative ? values->width : NUMBER(platen_mjml_whole(values->width)));
    put(out, " style=\"");
    put_style(out, "color", values->color);
    put_style(out, "font-family", values->font_family);
    put_style(out, "font-size", values->font_size);
    put_style(out, "line-height", values->line_height);
    put_style(out, "table-layout", values->table_layout);
    put_style(out, "width", values->width);
    put_style(out, "border", values->border);
    put(out, platen_mjml_number(values->cellspacing) > 0 ? "border-collapse:separate\">" : "\">");
    platen_buffer_add(out, element->node->content);
    put(out, "</table>");
}
