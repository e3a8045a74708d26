/* <mj-accordion>: titles that unfold their texts. Each pair is a label with a hidden checkbox.
 * Everything shows unless a client understands the sheet in document.c that folds it. */
#include "mail/mjml/element.h"

void platen_mjml_write_accordion(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    compiler->uses |= PLATEN_MJML_USES_ACCORDION;
    put(out, LAYOUT_TABLE " class=\"mj-accordion\" style=\"width:100%;border-collapse:collapse;");
    put_style(out, "border", element->values.border);
    put(out, "border-bottom:none;");
    put_style(out, "font-family", element->values.font_family);
    put(out, "\"><tbody>");
    platen_mjml_write_children(compiler, element, element->room);
    put(out, "</tbody></table>");
}

/* An element that lacks its title or its text gets an empty one. */
static void write_if_missing(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                             platen_mjml_component part)
{
    if (platen_mjml_first_child(parent->node, part)) {
        return;
    }
    platen_mjml_node node = {.component = part};
    platen_mjml_element child = {.node = &node, .parent = parent};
    platen_mjml_resolve_implied(&child);
    platen_mjml_write(compiler, &child);
}

void platen_mjml_write_accordion_element(platen_mjml_compiler *compiler,
                                         const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    put(out, "<tr");
    put_attribute(out, "class", values->css_class);
    put(out, "><td style=\"padding:0;");
    put_style(out, "background-color", values->background_color);
    put(out, "\"><label class=\"mj-accordion-element\" style=\"font-size:13px;");
    put_style(out, "font-family", values->font_family);
    put(out, "\">" NOT_OUTLOOK "<input class=\"mj-accordion-checkbox\" type=\"checkbox\" "
             "style=\"display:none\">" END_NOT_OUTLOOK "<div>");
    write_if_missing(compiler, element, PLATEN_MJML_ACCORDION_TITLE);
    platen_mjml_write_children(compiler, element, element->room);
    write_if_missing(compiler, element, PLATEN_MJML_ACCORDION_TEXT);
    put(out, "</div></label></td></tr>");
}

/* A title's or text's own font, else that of the element or the accordion around it. */
static platen_text font_of(const platen_mjml_element *part)
{
    const platen_mjml_element *element = part->parent;
    bool has_own = platen_mjml_own_value(part->node, PLATEN_MJML_ID(font_family)).length > 0;
    if (has_own || element->node->component != PLATEN_MJML_ACCORDION_ELEMENT) {
        return part->values.font_family;
    }
    return platen_mjml_either(element->values.font_family, element->parent->values.font_family);
}

static void begin_part(platen_buffer *out, const platen_mjml_values *values, const char *class)
{
    put(out, "<div");
    put_attribute(out, "class", platen_text_of(class));
    put(out, ">" LAYOUT_TABLE " style=\"width:100%;");
    put_style(out, "border-bottom", values->border);
    put(out, "\"><tbody><tr>");
}

static void put_cell(platen_buffer *out, const platen_mjml_element *part)
{
    const platen_mjml_values *values = &part->values;
    put(out, "<td");
    put_attribute(out, "class", values->css_class);
    put(out, " style=\"");
    if (part->node->component == PLATEN_MJML_ACCORDION_TITLE) {
        put(out, "width:100%;");
        put_style(out, "background-color", values->background_color);
    } else {
        put_style(out, "background", values->background_color);
        put_style(out, "letter-spacing", values->letter_spacing);
        put_style(out, "line-height", values->line_height);
    }
    put_style(out, "color", values->color);
    put_style(out, "font-family", font_of(part));
    put_style(out, "font-size", values->font_size);
    put_style(out, "font-weight", values->font_weight);
    PUT_SIDES(out, "padding", values, padding);
    put(out, "\">");
    platen_buffer_add(out, part->node->content);
    put(out, "</td>");
}

static void put_icon(platen_buffer *out, const platen_mjml_values *values, bool is_wrapped)
{
    put(out, is_wrapped ? "<img class=\"mj-accordion-more\"" : "<img class=\"mj-accordion-less\"");
    put_attribute(out, "src", is_wrapped ? values->icon_wrapped_url : values->icon_unwrapped_url);
    put_attribute(out, "alt", is_wrapped ? values->icon_wrapped_alt : values->icon_unwrapped_alt);
    put(out, " style=\"display:none;");
    put_style(out, "width", values->icon_width);
    put_style(out, "height", values->icon_height);
    put(out, "\">");
}

static void put_icons(platen_buffer *out, const platen_mjml_values *values)
{
    put(out, NOT_OUTLOOK "<td class=\"mj-accordion-ico\" style=\"padding:16px;");
    put_style(out, "background", values->background_color);
    put_style(out, "vertical-align", values->icon_align);
    put(out, "\">");
    put_icon(out, values, true);
    put_icon(out, values, false);
    put(out, "</td>" END_NOT_OUTLOOK);
}

void platen_mjml_write_accordion_title(platen_mjml_compiler *compiler,
                                       const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    begin_part(out, &element->values, "mj-accordion-title");
    if (platen_text_is(element->values.icon_position, "right")) {
        put_cell(out, element);
        put_icons(out, &element->values);
    } else {
        put_icons(out, &element->values);
        put_cell(out, element);
    }
    put(out, "</tr></tbody></table></div>");
}

void platen_mjml_write_accordion_text(platen_mjml_compiler *compiler,
                                      const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    begin_part(out, &element->values, "mj-accordion-content");
    put_cell(out, element);
    put(out, "</tr></tbody></table></div>");
}
