/* <mj-navbar>: a line of links. With a hamburger, a hidden checkbox folds them away on a phone,
 * in the clients whose CSS can tell that it is checked. document.c has that sheet. */
#include "mail/mjml/element.h"
#include "mail/mjml/sanitize.h"

static void put_menu_id(platen_mjml_compiler *compiler, const char *attribute)
{
    put(&compiler->body, attribute);
    put(&compiler->body, "=\"mj-menu-");
    platen_buffer_add(&compiler->body, NUMBER(compiler->widget_count));
    put(&compiler->body, "\"");
}

static void write_hamburger(platen_mjml_compiler *compiler, const platen_mjml_values *values)
{
    platen_buffer *out = &compiler->body;
    compiler->uses |= PLATEN_MJML_USES_HAMBURGER;
    compiler->widget_count++;
    put(out, NOT_OUTLOOK "<input type=\"checkbox\" class=\"mj-menu-checkbox\"");
    put_menu_id(compiler, " id");
    put(out, " style=\"display:none !important;max-height:0;visibility:hidden\">" END_NOT_OUTLOOK
             "<div class=\"mj-menu-trigger\" "
             "style=\"display:none;max-height:0;max-width:0;font-size:0;overflow:hidden\">"
             "<label class=\"mj-menu-label\"");
    put_menu_id(compiler, " for");
    put_attribute(out, "align", values->ico_align);
    put(out, " style=\"display:block;cursor:pointer;mso-hide:all;-moz-user-select:none;user-select:"
             "none;");
    put_style(out, "color", values->ico_color);
    put_style(out, "font-family", values->ico_font_family);
    put_style(out, "font-size", values->ico_font_size);
    put_style(out, "line-height", values->ico_line_height);
    put_style(out, "text-decoration", values->ico_text_decoration);
    put_style(out, "text-transform", values->ico_text_transform);
    PUT_SIDES(out, "padding", values, ico_padding);
    put(out, "\"><span class=\"mj-menu-icon-open\" style=\"mso-hide:all\">");
    platen_buffer_add(out, values->ico_open);
    put(out, "</span><span class=\"mj-menu-icon-close\" style=\"display:none;mso-hide:all\">");
    platen_buffer_add(out, values->ico_close);
    put(out, "</span></label></div>");
}

void platen_mjml_write_navbar(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    if (platen_text_is(element->values.hamburger, "hamburger")) {
        write_hamburger(compiler, &element->values);
    }
    put(out, "<div class=\"mj-inline-links\">");
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE);
    put_attribute(out, "align", element->values.align);
    put(out, "><tr>");
    platen_mjml_end_outlook(compiler);
    platen_mjml_write_children(compiler, element, element->room);
    put_for_outlook(compiler, "</tr></table>");
    put(out, "</div>");
}

/* Two harmless halves may make a dangerous link, so the whole is sanitized again. */
static bool join_base_url(platen_mjml_compiler *compiler, const platen_mjml_element *link,
                          platen_text *href)
{
    platen_text base = link->parent->values.base_url;
    if (base.length == 0) {
        return true;
    }
    platen_buffer joined = platen_buffer_in(compiler->runtime->arena);
    platen_buffer_add(&joined, base);
    platen_buffer_add(&joined, *href);
    *href = platen_buffer_text(&joined);
    const char *loss = NULL;
    return platen_mail_check(compiler->runtime, &joined) &&
           platen_mjml_sanitize(compiler->runtime, PLATEN_MJML_TYPE_LINK, href, &loss) &&
           (!loss || platen_mjml_warn(compiler, link->node->file, link->node->start,
                                      "'href' of <mj-navbar-link> %s", loss));
}

void platen_mjml_write_navbar_link(platen_mjml_compiler *compiler,
                                   const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    platen_text href = values->href;
    if (!join_base_url(compiler, element, &href)) {
        compiler->failed = true;
        return;
    }
    platen_mjml_begin_outlook(compiler);
    put(out, "<td");
    platen_mjml_put_outlook_classes(out, values->css_class);
    put(out, " style=\"");
    PUT_SIDES(out, "padding", values, padding);
    put(out, "\">");
    platen_mjml_end_outlook(compiler);
    put(out, "<a");
    platen_mjml_put_classes(out, "mj-link", values->css_class);
    put_attribute(out, "href", href);
    put_attribute(out, "rel", values->rel);
    put_attribute(out, "target", values->target);
    put_attribute(out, "name", values->name);
    put(out, " style=\"display:inline-block;");
    platen_mjml_put_typography(out, values);
    PUT_SIDES(out, "padding", values, padding);
    put(out, "\">");
    platen_buffer_add(out, element->node->content);
    put(out, "</a>");
    put_for_outlook(compiler, "</td>");
}
