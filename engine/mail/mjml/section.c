/* <mj-section> and <mj-wrapper>: a centered band with a background, which holds columns or
 * sections. A full-width one has a table around it that carries the background to the edges. */
#include <math.h>

#include "mail/mjml/element.h"

typedef struct position {
    platen_text x;
    platen_text y;
} position;

static bool is_vertical(platen_text word)
{
    return platen_text_is(word, "top") || platen_text_is(word, "bottom");
}

/* Keywords may come in either order, and one alone is centered on the other axis. */
static position background_position(const platen_mjml_values *values)
{
    platen_text center = PLATEN_TEXT("center");
    platen_text rest = platen_mjml_either(values->background_position, center);
    platen_text first = platen_mail_next_word(&rest);
    platen_text second = platen_mjml_either(platen_mail_next_word(&rest), center);
    bool is_swapped =
        is_vertical(first) || (platen_text_equal(first, center) &&
                               (platen_text_is(second, "left") || platen_text_is(second, "right")));
    position found = is_swapped ? (position){second, first} : (position){first, second};
    /* Splitting anything else could cut through a string or a function. */
    bool is_simple = rest.length == 0 && !memchr(first.bytes, '(', first.length) &&
                     !memchr(first.bytes, '\'', first.length);
    found = is_simple ? found : (position){center, PLATEN_TEXT("top")};
    return (position){platen_mjml_either(values->background_position_x, found.x),
                      platen_mjml_either(values->background_position_y, found.y)};
}

static void put_pair(platen_buffer *out, platen_text first, const char *separator,
                     platen_text second)
{
    platen_buffer_add(out, first);
    put(out, separator);
    platen_buffer_add(out, second);
}

/* The longhands repeat the shorthand for clients that drop parts of it. */
static void put_background(platen_buffer *out, const platen_mjml_values *values)
{
    if (values->background_url.length == 0) {
        put_style(out, "background", values->background_color);
        put_style(out, "background-color", values->background_color);
        return;
    }
    position at = background_position(values);
    put(out, "background:");
    put_pair(out, values->background_color, " url('", values->background_url);
    put(out, "') ");
    put_pair(out, at.x, " ", at.y);
    put(out, " / ");
    put_pair(out, values->background_size, " ", values->background_repeat);
    put(out, ";background-position:");
    put_pair(out, at.x, " ", at.y);
    put(out, ";");
    put_style(out, "background-repeat", values->background_repeat);
    put_style(out, "background-size", values->background_size);
}

/* VML places a tile by a fraction from the corner, and a single image from the middle. */
static double vml_offset(platen_text value, double otherwise, bool is_tiled)
{
    double percent = platen_mjml_is_percentage(value) ? platen_mjml_whole(value) : otherwise;
    if (platen_mail_is_among(value, "left top")) {
        percent = 0;
    } else if (platen_mail_is_among(value, "right bottom")) {
        percent = 100;
    } else if (platen_text_is(value, "center")) {
        percent = 50;
    }
    return ((isnan(percent) ? otherwise : percent) - (is_tiled ? 0 : 50)) / 100;
}

static void put_vml_size(platen_buffer *out, platen_text size)
{
    platen_text width = platen_mail_next_word(&size);
    platen_text height = platen_mail_next_word(&size);
    if (platen_text_is(width, "cover")) {
        put(out, " size=\"1,1\" aspect=\"atleast\"");
    } else if (platen_text_is(width, "contain")) {
        put(out, " size=\"1,1\" aspect=\"atmost\"");
    } else {
        put(out, " size=\"");
        put_pair(out, width, height.length > 0 ? "," : "", height);
        put(out, height.length > 0 ? "\"" : "\" aspect=\"atmost\"");
    }
}

/* Outlook shows no CSS background image, so the section stands in a shape filled with it. */
static void begin_vml_background(platen_mjml_compiler *compiler, const platen_mjml_element *section,
                                 bool is_full_width)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &section->values;
    /* VML cannot show a single image at its natural size, so that one is tiled from the top. */
    bool is_natural =
        values->background_size.length == 0 || platen_text_is(values->background_size, "auto");
    bool is_tiled = is_natural || !platen_text_is(values->background_repeat, "no-repeat");
    position at = is_natural ? (position){PLATEN_TEXT("center"), PLATEN_TEXT("top")}
                             : background_position(values);
    platen_text x = NUMBER(vml_offset(at.x, 50, is_tiled));
    platen_text y = NUMBER(vml_offset(at.y, 0, is_tiled));

    platen_mjml_begin_outlook(compiler);
    put(out, "<v:rect xmlns:v=\"urn:schemas-microsoft-com:vml\" fill=\"true\" stroke=\"false\" "
             "style=\"");
    put_style(out, is_full_width ? "mso-width-percent" : "width",
              is_full_width ? PLATEN_TEXT("1000") : PIXELS(section->room));
    put(out, "\"><v:fill origin=\"");
    put_pair(out, x, ", ", y);
    put(out, "\" position=\"");
    put_pair(out, x, ", ", y);
    put(out, is_tiled ? "\" type=\"tile\"" : "\" type=\"frame\"");
    put_attribute(out, "src", values->background_url);
    platen_mjml_put_color_attribute(out, "color", values->background_color);
    if (!is_natural) {
        put_vml_size(out, values->background_size);
    }
    put(out, " /><v:textbox style=\"mso-fit-shape-to-text:true\" inset=\"0,0,0,0\">");
    platen_mjml_end_outlook(compiler);
}

/* The space above a section that follows another in a wrapper. */
static platen_text gap_above(const platen_mjml_element *section)
{
    bool has_gap = section->parent->node->component == PLATEN_MJML_WRAPPER && section->position > 1;
    return has_gap ? section->parent->values.gap : (platen_text){0};
}

static void begin_outlook_table(platen_mjml_compiler *compiler, const platen_mjml_element *section)
{
    platen_buffer *out = &compiler->body;
    platen_text gap = gap_above(section);
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE " align=\"center\"");
    platen_mjml_put_outlook_classes(out, section->values.css_class);
    put_attribute(out, "width", NUMBER(section->room));
    if (gap.length == 0) { /* it would fill the gap too */
        platen_mjml_put_color_attribute(out, "bgcolor", section->values.background_color);
    }
    put(out, " style=\"");
    put_style(out, "width", PIXELS(section->room));
    put_style(out, "padding-top", gap);
    put(out, "\">" OUTLOOK_TIGHT_CELL);
    platen_mjml_end_outlook(compiler);
}

static void write_wrapped_sections(platen_mjml_compiler *compiler,
                                   const platen_mjml_element *wrapper, double room)
{
    platen_buffer *out = &compiler->body;
    platen_mjml_element child;
    platen_mjml_begin_children(wrapper, room, &child);
    put_for_outlook(compiler, LAYOUT_TABLE ">");
    while (platen_mjml_next_child(compiler, &child)) {
        if (platen_mjml_is_raw(child.node)) {
            platen_mjml_write(compiler, &child);
            continue;
        }
        platen_mjml_begin_outlook(compiler);
        put(out, "<tr><td");
        platen_mjml_put_outlook_classes(out, child.values.css_class);
        put_attribute(out, "width", NUMBER(wrapper->room));
        put(out, ">");
        platen_mjml_end_outlook(compiler);
        platen_mjml_write(compiler, &child);
        put_for_outlook(compiler, "</td></tr>");
    }
    put_for_outlook(compiler, "</table>");
}

static void write_cell(platen_mjml_compiler *compiler, const platen_mjml_element *section)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &section->values;
    put(out, "<tbody><tr><td style=\"");
    PUT_SIDES(out, "border", values, border);
    put_style(out, "border-radius", values->border_radius);
    put_style(out, "direction", values->direction);
    put(out, "font-size:0;");
    PUT_SIDES(out, "padding", values, padding);
    put_style(out, "text-align", values->text_align);
    put(out, "\">");
    double room = platen_mjml_content_width(section);
    if (section->node->component == PLATEN_MJML_WRAPPER) {
        write_wrapped_sections(compiler, section, room);
    } else {
        platen_mjml_write_columns(compiler, section, room);
    }
    put(out, "</td></tr></tbody>");
}

/* Opens a table as wide as its surroundings, leaving its style attribute open. */
static void begin_table(platen_buffer *out, const platen_mjml_values *values, bool has_background,
                        platen_text classes)
{
    put(out, LAYOUT_TABLE " align=\"center\"");
    put_attribute(out, "class", classes);
    if (has_background && values->background_url.length > 0) {
        put_attribute(out, "background", values->background_url);
    }
    put(out, " style=\"");
    if (has_background) {
        put_background(out, values);
    }
    put(out, "width:100%");
}

/* The band itself. If it is not full width, the classes and the background are its own. */
static void write_band(platen_mjml_compiler *compiler, const platen_mjml_element *section,
                       bool is_outermost)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &section->values;
    bool is_rounded = values->border_radius.length > 0;
    bool has_image = values->background_url.length > 0;
    bool is_in_body = section->parent->node->component == PLATEN_MJML_BODY;
    put(out, "<div");
    put_attribute(out, "class", is_outermost ? values->css_class : (platen_text){0});
    put(out, " style=\"");
    if (is_outermost) {
        put_background(out, values);
    }
    put(out, "margin:0 auto;");
    put_style(out, "max-width", is_in_body ? section->parent->values.width : PIXELS(section->room));
    put_style(out, "margin-top", gap_above(section));
    put_style(out, "border-radius", values->border_radius);
    put(out, is_rounded ? "overflow:hidden\">" : "\">");
    put(out, has_image ? "<div style=\"line-height:0;font-size:0\">" : "");
    begin_table(out, values, is_outermost, (platen_text){0});
    put(out, is_rounded ? ";border-collapse:separate\">" : "\">");
    write_cell(compiler, section);
    put(out, has_image ? "</table></div></div>" : "</table></div>");
}

void platen_mjml_write_section(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool has_image = values->background_url.length > 0;
    const char *end_vml = has_image ? "</v:textbox></v:rect>" : "";
    if (platen_text_is(values->full_width, "full-width")) {
        begin_table(out, values, true, values->css_class);
        put(out, "\"><tbody><tr><td>");
        if (has_image) {
            begin_vml_background(compiler, element, true);
        }
        begin_outlook_table(compiler, element);
        write_band(compiler, element, false);
        put_for_outlook(compiler, "</td></tr></table>");
        put_for_outlook(compiler, end_vml);
        put(out, END_CELL_TABLE);
    } else {
        begin_outlook_table(compiler, element);
        if (has_image) {
            begin_vml_background(compiler, element, false);
        }
        write_band(compiler, element, true);
        put_for_outlook(compiler, end_vml);
        put_for_outlook(compiler, "</td></tr></table>");
    }
}
