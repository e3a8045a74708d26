/* <mj-carousel>: one image at a time, with arrows and thumbnails.
 *
 * Each image has a hidden radio button, and the arrows and thumbnails are labels of those buttons.
 * A sheet shows what belongs to the checked one. A client without it shows the first image. */
#include <math.h>

#include "mail/mjml/element.h"

typedef struct carousel {
    platen_mjml_compiler *compiler;
    const platen_mjml_element *element;
    unsigned number; /* keeps its ids and rules apart from other carousels' */
    size_t image_count;
} carousel;

/* Writes `pattern` with the carousel's number for each '@' and the image's for each '$'. */
static void put_numbered(platen_buffer *out, const carousel *c, const char *pattern, size_t image)
{
    while (*pattern != '\0') {
        size_t length = strcspn(pattern, "@$");
        platen_buffer_add(out, (platen_text){pattern, length});
        pattern += length;
        if (*pattern != '\0') {
            platen_buffer_add(out, NUMBER(*pattern++ == '@' ? c->number : (double)image));
        }
    }
}

static void put_value_rule(platen_buffer *out, const char *property, platen_text value)
{
    put(out, property);
    platen_buffer_add(out, value);
    put(out, "!important}\n");
}

#define CHECKED ".mj-carousel-@-radio-$:checked~.mj-carousel-content "

static void add_rules(const carousel *c)
{
    platen_buffer *out = &c->compiler->carousel_rules;
    const platen_mjml_values *values = &c->element->values;
    put_numbered(out, c, ".mj-carousel-@-icons-cell{display:table-cell!important;", 0);
    put_value_rule(out, "width:", values->icon_width);
    for (size_t i = 1; i <= c->image_count && !out->failed; i++) {
        put_numbered(out, c, CHECKED ".mj-carousel-previous-", i);
        platen_buffer_add(out, NUMBER((double)(i > 1 ? i - 1 : c->image_count)));
        put_numbered(out, c, "," CHECKED ".mj-carousel-next-", i);
        platen_buffer_add(out, NUMBER((double)(i < c->image_count ? i + 1 : 1)));
        put_numbered(out, c,
                     "," CHECKED ".mj-carousel-image-$,"
                     ".mj-carousel .mj-carousel-@-thumbnail-$:hover~.mj-carousel-main "
                     ".mj-carousel-images .mj-carousel-image-$"
                     "{display:block!important}\n" CHECKED ".mj-carousel-@-thumbnail-$",
                     i);
        put_value_rule(out, "{border-color:", values->tb_selected_border_color);
    }
    put_numbered(out, c, ".mj-carousel-@-thumbnail:hover", 0);
    put_value_rule(out, "{border-color:", values->tb_hover_border_color);
}

/* Goes through the images alone, and numbers them from 1. */
static bool next_image(const carousel *c, platen_mjml_element *image)
{
    size_t earlier = image->position;
    while (platen_mjml_next_child(c->compiler, image)) {
        if (image->node->component == PLATEN_MJML_CAROUSEL_IMAGE) {
            image->position = earlier + 1;
            return true;
        }
    }
    return false;
}

static void write_thumbnail(const carousel *c, const platen_mjml_element *image)
{
    platen_buffer *out = &c->compiler->body;
    const platen_mjml_values *values = &image->values;
    platen_text width = platen_mjml_either(c->element->values.tb_width, PLATEN_TEXT("110px"));
    put_numbered(out, c,
                 "<a href=\"#$\" class=\"mj-carousel-thumbnail mj-carousel-@-thumbnail "
                 "mj-carousel-@-thumbnail-$",
                 image->position);
    for (platen_text classes = values->css_class; classes.length > 0;) {
        put(out, " ");
        platen_buffer_add(out, platen_mail_next_word(&classes));
        put(out, "-thumbnail");
    }
    put(out, "\"");
    put_attribute(out, "target", values->target);
    put(out, platen_text_is(c->element->values.thumbnails, "supported")
                 ? " style=\"display:none;"
                 : " style=\"display:inline-block;");
    put_style(out, "border", values->tb_border);
    put_style(out, "border-radius", values->tb_border_radius);
    put_style(out, "width", width);
    put_numbered(out, c, "overflow:hidden\"><label for=\"mj-carousel-@-radio-$\"><img",
                 image->position);
    put_attribute(out, "src", platen_mjml_either(values->thumbnails_src, values->src));
    put_attribute(out, "alt", values->alt);
    put_attribute(out, "width", NUMBER(platen_mjml_whole(width)));
    put(out, " style=\"display:block;width:100%;height:auto\"></label></a>");
}

static void write_arrows(const carousel *c, bool is_next)
{
    platen_buffer *out = &c->compiler->body;
    const platen_mjml_values *values = &c->element->values;
    put_numbered(out, c,
                 "<td class=\"mj-carousel-@-icons-cell\" "
                 "style=\"font-size:0;display:none;mso-hide:all;padding:0\">",
                 0);
    put(out, is_next ? "<div class=\"mj-carousel-next-icons\""
                     : "<div class=\"mj-carousel-previous-icons\"");
    put(out, " style=\"display:none;mso-hide:all\">");
    for (size_t i = 1; i <= c->image_count && !out->failed; i++) {
        put_numbered(out, c, "<label for=\"mj-carousel-@-radio-$\" class=\"", i);
        put_numbered(out, c,
                     is_next
                         ? "mj-carousel-next mj-carousel-next-$\"><img alt=\"next\""
                         : "mj-carousel-previous mj-carousel-previous-$\"><img alt=\"previous\"",
                     i);
        put_attribute(out, "src", is_next ? values->right_icon : values->left_icon);
        put_attribute(out, "width", NUMBER(platen_mjml_whole(values->icon_width)));
        put(out, " style=\"display:block;height:auto;");
        put_style(out, "width", values->icon_width);
        put(out, "\"></label>");
    }
    put(out, "</div></td>");
}

void platen_mjml_write_carousel_image(platen_mjml_compiler *compiler,
                                      const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    put(out, "<div class=\"mj-carousel-image mj-carousel-image-");
    platen_buffer_add(out, NUMBER((double)element->position));
    put(out, values->css_class.length > 0 ? " " : "");
    platen_buffer_add(out, values->css_class);
    put(out, element->position > 1 ? "\" style=\"display:none;mso-hide:all\">" : "\">");
    if (values->href.length > 0) {
        put(out, "<a");
        put_attribute(out, "href", values->href);
        put_attribute(out, "rel", values->rel);
        put_attribute(out, "target", values->target);
        put(out, ">");
    }
    put(out, "<img");
    put_attribute(out, "src", values->src);
    put_attribute(out, "alt", values->alt);
    put_attribute(out, "title", values->title);
    put_attribute(out, "width", NUMBER(trunc(element->room)));
    put(out, " style=\"");
    put_style(out, "border-radius", values->border_radius);
    put_style(out, "width", PIXELS(element->room));
    put(out, "display:block;max-width:100%;height:auto\">");
    put(out, values->href.length > 0 ? "</a></div>" : "</div>");
}

static void write_gallery(const carousel *c)
{
    platen_buffer *out = &c->compiler->body;
    platen_mjml_element image;
    put(out, "<div class=\"mj-carousel\">");
    for (size_t i = 1; i <= c->image_count && !out->failed; i++) {
        put_numbered(
            out, c,
            "<input type=\"radio\" name=\"mj-carousel-@\" id=\"mj-carousel-@-radio-$\" "
            "class=\"mj-carousel-radio mj-carousel-@-radio-$\" style=\"display:none;mso-hide:all\"",
            i);
        put(out, i == 1 ? " checked=\"checked\">" : ">");
    }
    put(out,
        "<div class=\"mj-carousel-content\" "
        "style=\"display:table;width:100%;table-layout:fixed;text-align:center;font-size:0\">");
    platen_text thumbnails = c->element->values.thumbnails;
    platen_mjml_begin_children(c->element, c->element->room, &image);
    while (platen_mail_is_among(thumbnails, "visible supported") && next_image(c, &image)) {
        write_thumbnail(c, &image);
    }
    put(out, LAYOUT_TABLE " class=\"mj-carousel-main\" width=\"100%\" "
                          "style=\"caption-side:top;display:table-caption;table-layout:fixed;width:"
                          "100%\"><tbody><tr>");
    write_arrows(c, false);
    put(out, "<td style=\"padding:0\"><div class=\"mj-carousel-images\">");
    platen_mjml_begin_children(c->element, c->element->room, &image);
    while (next_image(c, &image)) {
        platen_mjml_write_carousel_image(c->compiler, &image);
    }
    put(out, "</div></td>");
    write_arrows(c, true);
    put(out, "</tr></tbody></table></div></div>");
}

void platen_mjml_write_carousel(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    carousel c = {compiler, element, ++compiler->widget_count, 0};
    for (const platen_mjml_node *node = element->node->children; node; node = node->next) {
        c.image_count += node->component == PLATEN_MJML_CAROUSEL_IMAGE;
    }
    if (c.image_count == 0) {
        return;
    }
    add_rules(&c);
    put(&compiler->body, NOT_OUTLOOK);
    write_gallery(&c);
    put(&compiler->body, END_NOT_OUTLOOK "<!--[if mso]>");
    platen_mjml_element first;
    platen_mjml_begin_children(element, element->room, &first);
    if (next_image(&c, &first)) {
        platen_mjml_write_carousel_image(compiler, &first);
    }
    put(&compiler->body, "<![endif]-->");
}
