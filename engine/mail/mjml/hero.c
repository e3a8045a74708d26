/* <mj-hero>: one column of content over an image. Its height is fixed, or follows the image's
 * proportions: a padding in percent refers to the width, so thin cells at the sides can keep them.
 */
#include <math.h>

#include "mail/mjml/element.h"

static void begin_outlook_frame(platen_mjml_compiler *compiler, const platen_mjml_element *hero)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &hero->values;
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE " align=\"center\"");
    put_attribute(out, "width", NUMBER(hero->room));
    put(out, " style=\"");
    put_style(out, "width", PIXELS(hero->room));
    put(out, "\">" OUTLOOK_TIGHT_CELL);
    if (values->background_url.length > 0) {
        put(out, "<v:image xmlns:v=\"urn:schemas-microsoft-com:vml\"");
        put_attribute(out, "src", values->background_url);
        put(out,
            " style=\"border:0;position:absolute;top:0;z-index:-3;mso-position-horizontal:center;");
        put_style(out, "width", platen_mjml_either(values->background_width, PIXELS(hero->room)));
        put_style(out, "height", values->background_height);
        put(out, "\" />");
    }
    platen_mjml_end_outlook(compiler);
}

static void write_content(platen_mjml_compiler *compiler, const platen_mjml_element *hero)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &hero->values;
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE);
    put_attribute(out, "align", values->align);
    put_attribute(out, "width", NUMBER(hero->room));
    put(out, " style=\"");
    put_style(out, "width", PIXELS(hero->room));
    put(out, "\"><tr><td style=\"");
    put_style(out, "background-color", values->inner_background_color);
    PUT_SIDES(out, "padding", values, inner_padding);
    put(out, "\">");
    platen_mjml_end_outlook(compiler);

    put(out, "<div class=\"mj-hero-content\"");
    put_attribute(out, "align", values->align);
    put(out, " style=\"");
    put_style(out, "background-color", values->inner_background_color);
    put_style(out, "float", values->align);
    put_style(out, "width", values->width);
    put(out, "margin:0 auto\">" LAYOUT_TABLE
             " style=\"width:100%;margin:0\"><tbody><tr><td>" LAYOUT_TABLE
             " style=\"width:100%;margin:0\"><tbody>");
    platen_mjml_write_rows(compiler, hero, trunc(hero->room) - platen_mjml_paddings(values));
    put(out, "</tbody></table>" END_CELL_TABLE "</div>");
    put_for_outlook(compiler, "</td></tr></table>");
}

static void put_background(platen_buffer *out, const platen_mjml_values *values)
{
    put(out, "background:");
    platen_buffer_add(out, values->background_color);
    if (values->background_url.length > 0) {
        put(out, " url('");
        platen_buffer_add(out, values->background_url);
        put(out, "') no-repeat ");
        platen_buffer_add(out, values->background_position);
        put(out, " / cover");
    }
    put(out, ";background-repeat:no-repeat;");
    put_style(out, "background-position", values->background_position);
}

static void put_proportion_cell(platen_buffer *out, const platen_mjml_values *values)
{
    double ratio =
        platen_mjml_whole(values->background_height) / platen_mjml_whole(values->background_width);
    put(out, "<td style=\"width:0.01%;");
    put_style(out, "padding-bottom", PERCENT(round(ratio * 100)));
    put(out, "mso-padding-bottom-alt:0\"></td>");
}

void platen_mjml_write_hero(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool is_fluid = platen_text_is(values->mode, "fluid-height");
    bool is_in_body = element->parent->node->component == PLATEN_MJML_BODY;
    double height =
        platen_mjml_whole(values->height) -
        platen_mjml_padding(values->padding, values->padding_top, PLATEN_MJML_TOP) -
        platen_mjml_padding(values->padding, values->padding_bottom, PLATEN_MJML_BOTTOM);
    height = is_fluid || height < 0 ? NAN : height;

    begin_outlook_frame(compiler, element);
    put(out, "<div");
    put_attribute(out, "align", values->align);
    put_attribute(out, "class", values->css_class);
    put(out, " style=\"margin:0 auto;");
    put_style(out, "max-width", is_in_body ? element->parent->values.width : PIXELS(element->room));
    put(out, "\">" LAYOUT_TABLE " style=\"width:100%\"><tbody><tr style=\"vertical-align:top\">");
    if (is_fluid) {
        put_proportion_cell(out, values);
    }
    put(out, "<td");
    put_attribute(out, "background", platen_mjml_either(values->background_url, (platen_text){0}));
    put_attribute(out, "height", NUMBER(height));
    put(out, " style=\"");
    put_background(out, values);
    put_style(out, "border-radius", values->border_radius);
    PUT_SIDES(out, "padding", values, padding);
    put_style(out, "vertical-align", values->vertical_align);
    put_style(out, "height", PIXELS(height));
    put(out, "\">");
    write_content(compiler, element);
    put(out, "</td>");
    if (is_fluid) {
        put_proportion_cell(out, values);
    }
    put(out, "</tr></tbody></table></div>");
    put_for_outlook(compiler, "</td></tr></table>");
}
