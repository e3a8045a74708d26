/* MJML's attributes: their names, and what each may hold. */
#ifndef PLATEN_MAIL_MJML_ATTRIBUTES_H
#define PLATEN_MAIL_MJML_ATTRIBUTES_H

#include <stddef.h>

#include "mail/mjml/types.h"

/* Member, name and usual type. */
#define PLATEN_MJML_ATTRIBUTES(X)                                                                  \
    X(align, "align", ALIGNMENT)                                                                   \
    X(alt, "alt", TEXT)                                                                            \
    X(background_color, "background-color", COLOR)                                                 \
    X(background_height, "background-height", LENGTH)                                              \
    X(background_position, "background-position", CSS)                                             \
    X(background_position_x, "background-position-x", CSS)                                         \
    X(background_position_y, "background-position-y", CSS)                                         \
    X(background_repeat, "background-repeat", REPEAT)                                              \
    X(background_size, "background-size", CSS)                                                     \
    X(background_url, "background-url", BACKGROUND)                                                \
    X(background_width, "background-width", LENGTH)                                                \
    X(base_url, "base-url", LINK)                                                                  \
    X(border, "border", CSS)                                                                       \
    X(border_bottom, "border-bottom", CSS)                                                         \
    X(border_color, "border-color", COLOR)                                                         \
    X(border_left, "border-left", CSS)                                                             \
    X(border_radius, "border-radius", CSS)                                                         \
    X(border_right, "border-right", CSS)                                                           \
    X(border_style, "border-style", CSS)                                                           \
    X(border_top, "border-top", CSS)                                                               \
    X(border_width, "border-width", PIXELS)                                                        \
    X(cellpadding, "cellpadding", TEXT)                                                            \
    X(cellspacing, "cellspacing", TEXT)                                                            \
    X(color, "color", COLOR)                                                                       \
    X(container_background_color, "container-background-color", COLOR)                             \
    X(css_class, "css-class", TEXT)                                                                \
    X(css_inline, "css-inline", INLINE)                                                            \
    X(dir, "dir", TEXT)                                                                            \
    X(direction, "direction", DIRECTION)                                                           \
    X(fluid_on_mobile, "fluid-on-mobile", BOOLEAN)                                                 \
    X(font_family, "font-family", CSS)                                                             \
    X(font_size, "font-size", PIXELS)                                                              \
    X(font_style, "font-style", CSS)                                                               \
    X(font_weight, "font-weight", CSS)                                                             \
    X(full_width, "full-width", FULL_WIDTH)                                                        \
    X(gap, "gap", PIXELS)                                                                          \
    X(hamburger, "hamburger", TEXT)                                                                \
    X(height, "height", LENGTH)                                                                    \
    X(href, "href", LINK)                                                                          \
    X(ico_align, "ico-align", ALIGNMENT)                                                           \
    X(ico_close, "ico-close", TEXT)                                                                \
    X(ico_color, "ico-color", COLOR)                                                               \
    X(ico_font_family, "ico-font-family", CSS)                                                     \
    X(ico_font_size, "ico-font-size", LENGTH)                                                      \
    X(ico_line_height, "ico-line-height", LINE_HEIGHT)                                             \
    X(ico_open, "ico-open", TEXT)                                                                  \
    X(ico_padding, "ico-padding", LENGTHS)                                                         \
    X(ico_padding_bottom, "ico-padding-bottom", LENGTH)                                            \
    X(ico_padding_left, "ico-padding-left", LENGTH)                                                \
    X(ico_padding_right, "ico-padding-right", LENGTH)                                              \
    X(ico_padding_top, "ico-padding-top", LENGTH)                                                  \
    X(ico_text_decoration, "ico-text-decoration", CSS)                                             \
    X(ico_text_transform, "ico-text-transform", CSS)                                               \
    X(icon_align, "icon-align", VERTICAL)                                                          \
    X(icon_height, "icon-height", LENGTH)                                                          \
    X(icon_padding, "icon-padding", LENGTHS)                                                       \
    X(icon_position, "icon-position", SIDE)                                                        \
    X(icon_size, "icon-size", LENGTH)                                                              \
    X(icon_unwrapped_alt, "icon-unwrapped-alt", TEXT)                                              \
    X(icon_unwrapped_url, "icon-unwrapped-url", IMAGE)                                             \
    X(icon_width, "icon-width", LENGTH)                                                            \
    X(icon_wrapped_alt, "icon-wrapped-alt", TEXT)                                                  \
    X(icon_wrapped_url, "icon-wrapped-url", IMAGE)                                                 \
    X(is_inline, "inline", INLINE)                                                                 \
    X(inner_background_color, "inner-background-color", COLOR)                                     \
    X(inner_border, "inner-border", CSS)                                                           \
    X(inner_border_bottom, "inner-border-bottom", CSS)                                             \
    X(inner_border_left, "inner-border-left", CSS)                                                 \
    X(inner_border_radius, "inner-border-radius", LENGTHS)                                         \
    X(inner_border_right, "inner-border-right", CSS)                                               \
    X(inner_border_top, "inner-border-top", CSS)                                                   \
    X(inner_padding, "inner-padding", LENGTHS)                                                     \
    X(inner_padding_bottom, "inner-padding-bottom", LENGTH)                                        \
    X(inner_padding_left, "inner-padding-left", LENGTH)                                            \
    X(inner_padding_right, "inner-padding-right", LENGTH)                                          \
    X(inner_padding_top, "inner-padding-top", LENGTH)                                              \
    X(lang, "lang", TEXT)                                                                          \
    X(left_icon, "left-icon", IMAGE)                                                               \
    X(letter_spacing, "letter-spacing", SPACING)                                                   \
    X(line_height, "line-height", LINE_HEIGHT)                                                     \
    X(max_height, "max-height", LENGTH)                                                            \
    X(mj_class, "mj-class", TEXT)                                                                  \
    X(mode, "mode", TEXT)                                                                          \
    X(name, "name", TEXT)                                                                          \
    X(owa, "owa", TEXT)                                                                            \
    X(padding, "padding", LENGTHS)                                                                 \
    X(padding_bottom, "padding-bottom", LENGTH)                                                    \
    X(padding_left, "padding-left", LENGTH)                                                        \
    X(padding_right, "padding-right", LENGTH)                                                      \
    X(padding_top, "padding-top", LENGTH)                                                          \
    X(path, "path", TEXT)                                                                          \
    X(position, "position", FILE_START)                                                            \
    X(rel, "rel", TEXT)                                                                            \
    X(right_icon, "right-icon", IMAGE)                                                             \
    X(role, "role", ROLE)                                                                          \
    X(sizes, "sizes", TEXT)                                                                        \
    X(src, "src", IMAGE)                                                                           \
    X(srcset, "srcset", TEXT)                                                                      \
    X(table_layout, "table-layout", TABLE_LAYOUT)                                                  \
    X(target, "target", TEXT)                                                                      \
    X(tb_border, "tb-border", CSS)                                                                 \
    X(tb_border_radius, "tb-border-radius", LENGTHS)                                               \
    X(tb_hover_border_color, "tb-hover-border-color", COLOR)                                       \
    X(tb_selected_border_color, "tb-selected-border-color", COLOR)                                 \
    X(tb_width, "tb-width", LENGTH)                                                                \
    X(text_align, "text-align", ALIGNMENT)                                                         \
    X(text_decoration, "text-decoration", CSS)                                                     \
    X(text_padding, "text-padding", LENGTHS)                                                       \
    X(text_transform, "text-transform", CSS)                                                       \
    X(thumbnails, "thumbnails", THUMBNAILS)                                                        \
    X(thumbnails_src, "thumbnails-src", IMAGE)                                                     \
    X(title, "title", TEXT)                                                                        \
    X(type, "type", INCLUDE_TYPE)                                                                  \
    X(usemap, "usemap", TEXT)                                                                      \
    X(vertical_align, "vertical-align", VERTICAL)                                                  \
    X(width, "width", LENGTH)

#define PLATEN_MJML_MEMBER(member, name, type) platen_text member;
struct platen_mjml_named_values {
    PLATEN_MJML_ATTRIBUTES(PLATEN_MJML_MEMBER)
};

/* An attribute's id is its place in the list. */
#define PLATEN_MJML_ID(member)                                                                     \
    (offsetof(struct platen_mjml_named_values, member) / sizeof(platen_text))
enum {
    PLATEN_MJML_ATTRIBUTE_COUNT = sizeof(struct platen_mjml_named_values) / sizeof(platen_text)
};

/* A value for every attribute, by name or by id. One that is not set has NULL bytes. */
typedef union platen_mjml_values {
    struct {
        PLATEN_MJML_ATTRIBUTES(PLATEN_MJML_MEMBER)
    };
    platen_text by_id[PLATEN_MJML_ATTRIBUTE_COUNT];
} platen_mjml_values;

typedef struct platen_mjml_attribute_row {
    platen_text name;
    platen_mjml_type type;
} platen_mjml_attribute_row;

extern const platen_mjml_attribute_row platen_mjml_attributes[PLATEN_MJML_ATTRIBUTE_COUNT];

/* PLATEN_MJML_ATTRIBUTE_COUNT if MJML has no attribute of that name. */
size_t platen_mjml_attribute_id(platen_text name);

#endif
