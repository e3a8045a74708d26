/* <mj-social>: icons of social networks with labels, in a line or one below the other. */
#include "mail/mjml/element.h"

#define ICONS "https://www.mailjet.com/images/theme/v1/icons/ico-social/"

/* A network with a page for sharing gets the element's href between `share` and `share_end`. */
typedef struct network {
    const char *name;
    const char *color;
    const char *icon;
    const char *share;
    const char *share_end;
} network;

static const network networks[] = {
    {"facebook", "#3b5998", ICONS "facebook.png",
     "https://www.facebook.com/sharer/sharer.php?u=", ""},
    {"twitter", "#55acee", ICONS "twitter.png", "https://twitter.com/intent/tweet?url=", ""},
    {"x", "#000000", ICONS "twitter-x.png", "https://twitter.com/intent/tweet?url=", ""},
    {"google", "#dc4e41", ICONS "google-plus.png", "https://plus.google.com/share?url=", ""},
    {"pinterest", "#bd081c", ICONS "pinterest.png",
     "https://pinterest.com/pin/create/button/?url=", "&media=&description="},
    {"linkedin", "#0077b5", ICONS "linkedin.png",
     "https://www.linkedin.com/shareArticle?mini=true&url=", "&title=&summary=&source="},
    {"tumblr", "#344356", ICONS "tumblr.png",
     "https://www.tumblr.com/widgets/share/tool?canonicalUrl=", ""},
    {"xing", "#296366", ICONS "xing.png", "https://www.xing.com/app/user?op=share&url=", ""},
    {"github", "#000000", ICONS "github.png", "", ""},
    {"instagram", "#3f729b", ICONS "instagram.png", "", ""},
    {"web", "#4bade9", ICONS "web.png", "", ""},
    {"snapchat", "#fffa54", ICONS "snapchat.png", "", ""},
    {"youtube", "#eb3323", ICONS "youtube.png", "", ""},
    {"vimeo", "#53b4e7", ICONS "vimeo.png", "", ""},
    {"medium", "#000000", ICONS "medium.png", "", ""},
    {"soundcloud", "#ef7f31", ICONS "soundcloud.png", "", ""},
    {"dribbble", "#d95988", ICONS "dribbble.png", "", ""},
};

/* With "-noshare" after its name, a network leaves the href alone. */
static network find_network(platen_text name)
{
    bool shares = !platen_text_ends_with(name, PLATEN_TEXT("-noshare"));
    name.length -= shares ? 0 : strlen("-noshare");
    for (const network *each = networks; each < networks + PLATEN_COUNT(networks); each++) {
        if (platen_text_is(name, each->name)) {
            return shares ? *each : (network){each->name, each->color, each->icon, "", ""};
        }
    }
    return (network){"", "", "", "", ""};
}

/* Leaves the tag open. */
static void begin_link(platen_buffer *out, const platen_mjml_values *values, const network *known)
{
    put(out, "<a href=\"");
    put(out, known->share);
    platen_buffer_add(out, values->href);
    put(out, known->share_end);
    put(out, "\"");
    put_attribute(out, "rel", values->rel);
    put_attribute(out, "target", values->target);
}

static void put_icon(platen_buffer *out, const platen_mjml_values *values, const network *known)
{
    platen_text source = platen_mjml_either(values->src, platen_text_of(known->icon));
    put(out, "<td style=\"");
    PUT_SIDES(out, "padding", values, padding);
    put_style(out, "vertical-align", values->vertical_align);
    put(out, "\">" LAYOUT_TABLE " style=\"");
    put_style(out, "background",
              platen_mjml_either(values->background_color, platen_text_of(known->color)));
    put_style(out, "border-radius", values->border_radius);
    put_style(out, "width", values->icon_size);
    put(out, "\"><tbody><tr><td style=\"");
    put_style(out, "padding", values->icon_padding);
    put_style(out, "height", platen_mjml_either(values->icon_height, values->icon_size));
    put_style(out, "width", values->icon_size);
    put(out, "font-size:0;vertical-align:middle\">");
    if (values->href.length > 0) {
        begin_link(out, values, known);
        put(out, ">");
    }
    put(out, "<img");
    put_attribute(out, "alt", values->alt);
    put_attribute(out, "title", values->title);
    put_attribute(out, "src", platen_mjml_either(source, (platen_text){0}));
    put_attribute(out, "srcset", values->srcset);
    put_attribute(out, "sizes", values->sizes);
    put_attribute(out, "width", NUMBER(platen_mjml_whole(values->icon_size)));
    put(out, " style=\"");
    put_style(out, "border-radius", values->border_radius);
    put(out, values->href.length > 0 ? "display:block\"></a>" : "display:block\">");
    put(out, END_CELL_TABLE "</td>");
}

static void put_label(platen_buffer *out, const platen_mjml_element *element, const network *known)
{
    const platen_mjml_values *values = &element->values;
    if (element->node->content.length == 0) {
        return;
    }
    put(out, "<td style=\"vertical-align:middle;");
    put_style(out, "padding", values->text_padding);
    put_style(out, "text-align", values->align);
    put(out, "\">");
    if (values->href.length > 0) {
        begin_link(out, values, known);
    } else {
        put(out, "<span");
    }
    put(out, " style=\"");
    put_style(out, "color", values->color);
    put_style(out, "font-family", values->font_family);
    put_style(out, "font-size", values->font_size);
    put_style(out, "font-style", values->font_style);
    put_style(out, "font-weight", values->font_weight);
    put_style(out, "line-height", values->line_height);
    put_style(out, "text-decoration", values->text_decoration);
    put(out, "\">");
    platen_buffer_add(out, element->node->content);
    put(out, values->href.length > 0 ? "</a></td>" : "</span></td>");
}

void platen_mjml_write_social_element(platen_mjml_compiler *compiler,
                                      const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    network known = find_network(values->name);
    put(out, "<tr");
    put_attribute(out, "class", values->css_class);
    put(out, ">");
    if (platen_text_is(values->icon_position, "left")) {
        put_icon(out, values, &known);
        put_label(out, element, &known);
    } else {
        put_label(out, element, &known);
        put_icon(out, values, &known);
    }
    put(out, "</tr>");
}

/* Each element is an inline table, so that the line can wrap. */
static void write_line(platen_mjml_compiler *compiler, const platen_mjml_element *social)
{
    platen_buffer *out = &compiler->body;
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE);
    put_attribute(out, "align", social->values.align);
    put(out, "><tr>");
    platen_mjml_end_outlook(compiler);
    platen_mjml_element child;
    platen_mjml_begin_children(social, social->room, &child);
    while (platen_mjml_next_child(compiler, &child)) {
        if (platen_mjml_is_raw(child.node)) {
            platen_mjml_write(compiler, &child);
            continue;
        }
        put_for_outlook(compiler, "<td>");
        put(out, LAYOUT_TABLE);
        put_attribute(out, "align", social->values.align);
        put(out, " style=\"float:none;display:inline-table\"><tbody>");
        platen_mjml_write(compiler, &child);
        put(out, "</tbody></table>");
        put_for_outlook(compiler, "</td>");
    }
    put_for_outlook(compiler, "</tr></table>");
}

void platen_mjml_write_social(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    if (platen_text_is(element->values.mode, "horizontal")) {
        write_line(compiler, element);
        return;
    }
    put(&compiler->body, LAYOUT_TABLE " style=\"margin:0\"><tbody>");
    platen_mjml_write_children(compiler, element, element->room);
    put(&compiler->body, "</tbody></table>");
}
