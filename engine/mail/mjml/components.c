/* The table of components. */
#include "mail/mjml/components.h"

/* An attribute that a component takes: as it is elsewhere, with a default, or with its own type. */
#define TAKES(member)                                                                              \
    {                                                                                              \
        .id = PLATEN_MJML_ID(member)                                                               \
    }
#define PRESET(member, value)                                                                      \
    {                                                                                              \
        .id = PLATEN_MJML_ID(member), .default_value = { value, sizeof(value) - 1 }                \
    }
#define TYPED(member, own_type)                                                                    \
    {                                                                                              \
        .id = PLATEN_MJML_ID(member), .type = PLATEN_MJML_TYPE_##own_type                          \
    }
#define TYPED_PRESET(member, own_type, value)                                                      \
    {                                                                                              \
        PLATEN_MJML_ID(member), PLATEN_MJML_TYPE_##own_type,                                       \
        {                                                                                          \
            value, sizeof(value) - 1                                                               \
        }                                                                                          \
    }

#define SIDES(member)                                                                              \
    TAKES(member##_top), TAKES(member##_right), TAKES(member##_bottom), TAKES(member##_left)
#define FONT_STACK "Ubuntu, Helvetica, Arial, sans-serif"
#define FONT PRESET(font_family, FONT_STACK), PRESET(font_size, "13px")
/* The cell that a column puts around each piece of content. */
#define CELL PRESET(padding, "10px 25px"), SIDES(padding), TAKES(container_background_color)
#define LINK TAKES(href), PRESET(target, "_blank"), TAKES(rel)
#define SECTION                                                                                    \
    PRESET(padding, "20px 0"), SIDES(padding), TAKES(background_color), TAKES(background_url),     \
        PRESET(background_repeat, "repeat"), PRESET(background_size, "auto"),                      \
        PRESET(background_position, "top center"), TAKES(background_position_x),                   \
        TAKES(background_position_y), TAKES(border), SIDES(border), TAKES(border_radius),          \
        PRESET(direction, "ltr"), TAKES(full_width), PRESET(text_align, "center"),                 \
        TAKES(text_padding)

static const platen_mjml_rule text[] = {FONT,
                                        PRESET(color, "#000000"),
                                        TYPED_PRESET(align, TEXT_ALIGNMENT, "left"),
                                        PRESET(line_height, "1"),
                                        CELL,
                                        TAKES(font_weight),
                                        TAKES(font_style),
                                        TAKES(letter_spacing),
                                        TAKES(text_decoration),
                                        TAKES(text_transform),
                                        TAKES(height),
                                        TAKES(vertical_align),
                                        TAKES(background_color)};

static const platen_mjml_rule column[] = {TAKES(width),
                                          PRESET(vertical_align, "top"),
                                          PRESET(direction, "ltr"),
                                          TAKES(padding),
                                          SIDES(padding),
                                          TAKES(background_color),
                                          TAKES(border),
                                          SIDES(border),
                                          TYPED(border_radius, LENGTHS),
                                          TAKES(inner_background_color),
                                          TAKES(inner_border),
                                          SIDES(inner_border),
                                          TAKES(inner_border_radius)};

static const platen_mjml_rule section[] = {SECTION};
static const platen_mjml_rule wrapper[] = {SECTION, TAKES(gap)};

static const platen_mjml_rule image[] = {TAKES(src),
                                         PRESET(alt, ""),
                                         TYPED(width, PIXELS),
                                         TYPED_PRESET(height, PIXELS_OR_AUTO, "auto"),
                                         PRESET(align, "center"),
                                         CELL,
                                         LINK,
                                         TAKES(name),
                                         TAKES(title),
                                         TAKES(srcset),
                                         TAKES(sizes),
                                         TAKES(usemap),
                                         PRESET(border, "0"),
                                         SIDES(border),
                                         TYPED(border_radius, LENGTHS),
                                         TAKES(fluid_on_mobile),
                                         PRESET(font_size, "13px"),
                                         TAKES(max_height)};

static const platen_mjml_rule button[] = {LINK,
                                          PRESET(background_color, "#414141"),
                                          PRESET(color, "#ffffff"),
                                          FONT,
                                          PRESET(align, "center"),
                                          CELL,
                                          PRESET(inner_padding, "10px 25px"),
                                          PRESET(border, "none"),
                                          SIDES(border),
                                          PRESET(border_radius, "3px"),
                                          PRESET(font_weight, "normal"),
                                          TAKES(font_style),
                                          TAKES(letter_spacing),
                                          PRESET(line_height, "120%"),
                                          TAKES(text_align),
                                          PRESET(text_decoration, "none"),
                                          PRESET(text_transform, "none"),
                                          PRESET(vertical_align, "middle"),
                                          TAKES(width),
                                          TAKES(height),
                                          TAKES(name),
                                          TAKES(title)};

static const platen_mjml_rule divider[] = {
    PRESET(border_color, "#000000"), PRESET(border_style, "solid"), PRESET(border_width, "4px"),
    PRESET(width, "100%"),           PRESET(align, "center"),       CELL};

static const platen_mjml_rule spacer[] = {PRESET(height, "20px"), TAKES(padding),
                                          SIDES(padding),         TAKES(container_background_color),
                                          TAKES(border),          SIDES(border)};

static const platen_mjml_rule table[] = {FONT,
                                         PRESET(color, "#000000"),
                                         PRESET(align, "left"),
                                         CELL,
                                         PRESET(border, "none"),
                                         PRESET(cellpadding, "0"),
                                         PRESET(cellspacing, "0"),
                                         TAKES(font_weight),
                                         PRESET(line_height, "22px"),
                                         TAKES(role),
                                         PRESET(table_layout, "auto"),
                                         TAKES(vertical_align),
                                         TYPED_PRESET(width, LENGTH_OR_AUTO, "100%")};

static const platen_mjml_rule raw[] = {TAKES(position)};

static const platen_mjml_rule group[] = {TAKES(width), TAKES(background_color),
                                         PRESET(direction, "ltr"), TAKES(vertical_align)};

static const platen_mjml_rule hero[] = {TYPED_PRESET(mode, HERO_MODE, "fixed-height"),
                                        PRESET(height, "0px"),
                                        PRESET(background_color, "#ffffff"),
                                        TAKES(background_url),
                                        TAKES(background_width),
                                        TAKES(background_height),
                                        PRESET(background_position, "center center"),
                                        TAKES(border_radius),
                                        TAKES(container_background_color),
                                        TAKES(inner_background_color),
                                        TAKES(inner_padding),
                                        SIDES(inner_padding),
                                        PRESET(padding, "0px"),
                                        SIDES(padding),
                                        PRESET(vertical_align, "top")};

static const platen_mjml_rule social[] = {TYPED_PRESET(mode, SOCIAL_MODE, "horizontal"),
                                          PRESET(align, "center"),
                                          FONT,
                                          CELL,
                                          PRESET(color, "#333333"),
                                          TYPED_PRESET(border_radius, LENGTH, "3px"),
                                          TAKES(font_style),
                                          TAKES(font_weight),
                                          PRESET(icon_size, "20px"),
                                          TAKES(icon_height),
                                          TAKES(icon_padding),
                                          TAKES(inner_padding),
                                          TAKES(text_padding),
                                          PRESET(line_height, "22px"),
                                          PRESET(text_decoration, "none"),
                                          TAKES(table_layout),
                                          TAKES(vertical_align)};

static const platen_mjml_rule social_element[] = {TAKES(name),
                                                  LINK,
                                                  TAKES(src),
                                                  TAKES(srcset),
                                                  TAKES(sizes),
                                                  PRESET(alt, ""),
                                                  TAKES(title),
                                                  PRESET(align, "left"),
                                                  TAKES(background_color),
                                                  TYPED_PRESET(border_radius, PIXELS, "3px"),
                                                  PRESET(color, "#000"),
                                                  FONT,
                                                  TAKES(font_style),
                                                  TAKES(font_weight),
                                                  TAKES(icon_size),
                                                  TAKES(icon_height),
                                                  TAKES(icon_padding),
                                                  PRESET(icon_position, "left"),
                                                  PRESET(line_height, "1"),
                                                  PRESET(padding, "4px"),
                                                  SIDES(padding),
                                                  PRESET(text_padding, "4px 4px 4px 0"),
                                                  PRESET(text_decoration, "none"),
                                                  PRESET(vertical_align, "middle")};

static const platen_mjml_rule navbar[] = {PRESET(align, "center"),
                                          TAKES(base_url),
                                          TAKES(hamburger),
                                          TAKES(padding),
                                          SIDES(padding),
                                          PRESET(ico_align, "center"),
                                          PRESET(ico_open, "&#9776;"),
                                          PRESET(ico_close, "&#8855;"),
                                          PRESET(ico_color, "#000000"),
                                          PRESET(ico_font_family, FONT_STACK),
                                          PRESET(ico_font_size, "30px"),
                                          PRESET(ico_line_height, "30px"),
                                          PRESET(ico_padding, "10px"),
                                          SIDES(ico_padding),
                                          PRESET(ico_text_decoration, "none"),
                                          PRESET(ico_text_transform, "uppercase")};

static const platen_mjml_rule navbar_link[] = {LINK,
                                               TAKES(name),
                                               PRESET(color, "#000000"),
                                               FONT,
                                               TAKES(font_style),
                                               PRESET(font_weight, "normal"),
                                               TAKES(letter_spacing),
                                               PRESET(line_height, "22px"),
                                               PRESET(padding, "15px 10px"),
                                               SIDES(padding),
                                               PRESET(text_decoration, "none"),
                                               PRESET(text_transform, "uppercase")};

static const platen_mjml_rule accordion[] = {
    CELL,
    PRESET(border, "2px solid black"),
    PRESET(font_family, FONT_STACK),
    PRESET(icon_align, "middle"),
    PRESET(icon_position, "right"),
    PRESET(icon_width, "32px"),
    PRESET(icon_height, "32px"),
    PRESET(icon_wrapped_url, "https://i.imgur.com/bIXv1bk.png"),
    PRESET(icon_wrapped_alt, "+"),
    PRESET(icon_unwrapped_url, "https://i.imgur.com/w4uTygT.png"),
    PRESET(icon_unwrapped_alt, "-")};

static const platen_mjml_rule accordion_element[] = {
    TAKES(background_color),  TAKES(border),
    TAKES(font_family),       TAKES(icon_align),
    TAKES(icon_position),     TAKES(icon_width),
    TAKES(icon_height),       TAKES(icon_wrapped_url),
    TAKES(icon_wrapped_alt),  TAKES(icon_unwrapped_url),
    TAKES(icon_unwrapped_alt)};

#define ACCORDION_PART                                                                             \
    TAKES(background_color), TAKES(color), TAKES(font_family), PRESET(font_size, "13px"),          \
        TAKES(font_weight), PRESET(padding, "16px"), SIDES(padding)
static const platen_mjml_rule accordion_title[] = {ACCORDION_PART};
static const platen_mjml_rule accordion_text[] = {ACCORDION_PART, TAKES(letter_spacing),
                                                  PRESET(line_height, "1")};

static const platen_mjml_rule carousel[] = {PRESET(align, "center"),
                                            TYPED_PRESET(border_radius, LENGTHS, "6px"),
                                            TAKES(container_background_color),
                                            TAKES(padding),
                                            SIDES(padding),
                                            PRESET(icon_width, "44px"),
                                            PRESET(left_icon, "https://i.imgur.com/xTh3hln.png"),
                                            PRESET(right_icon, "https://i.imgur.com/os7o9kz.png"),
                                            PRESET(thumbnails, "visible"),
                                            PRESET(tb_border, "2px solid transparent"),
                                            PRESET(tb_border_radius, "6px"),
                                            PRESET(tb_hover_border_color, "#fead0d"),
                                            PRESET(tb_selected_border_color, "#cccccc"),
                                            TAKES(tb_width)};

static const platen_mjml_rule carousel_image[] = {TAKES(src),
                                                  PRESET(alt, ""),
                                                  TAKES(title),
                                                  LINK,
                                                  TAKES(thumbnails_src),
                                                  TYPED(border_radius, LENGTHS),
                                                  TAKES(tb_border),
                                                  TAKES(tb_border_radius)};

static const platen_mjml_rule body[] = {TYPED_PRESET(width, PIXELS, "600px"),
                                        TAKES(background_color)};
static const platen_mjml_rule root[] = {TAKES(lang), TAKES(dir), TAKES(owa)};
static const platen_mjml_rule style[] = {TAKES(is_inline)};
static const platen_mjml_rule font[] = {TAKES(name), TAKES(href)};
static const platen_mjml_rule breakpoint[] = {TYPED(width, PIXELS)};
static const platen_mjml_rule selector[] = {TAKES(path)};
static const platen_mjml_rule html_attribute[] = {TAKES(name)};
static const platen_mjml_rule include[] = {TAKES(path), TAKES(type), TAKES(css_inline)};

#define NAME(name)                                                                                 \
    {                                                                                              \
        name, sizeof(name) - 1                                                                     \
    }
#define IN(parent) (UINT64_C(1) << PLATEN_MJML_##parent)
#define IN_COLUMN (IN(COLUMN) | IN(HERO))
#define RULES(list) .rules = (list), .rule_count = PLATEN_COUNT(list)

const platen_mjml_component_row platen_mjml_components[] = {
    [PLATEN_MJML_TEXT] = {NAME("mj-text"), IN_COLUMN, RULES(text), .is_ending = true},
    [PLATEN_MJML_COLUMN] = {NAME("mj-column"), IN(SECTION) | IN(GROUP), RULES(column)},
    [PLATEN_MJML_SECTION] = {NAME("mj-section"), IN(BODY) | IN(WRAPPER), RULES(section)},
    [PLATEN_MJML_IMAGE] = {NAME("mj-image"), IN_COLUMN, RULES(image)},
    [PLATEN_MJML_BUTTON] = {NAME("mj-button"), IN_COLUMN, RULES(button), .is_ending = true},
    [PLATEN_MJML_DIVIDER] = {NAME("mj-divider"), IN_COLUMN, RULES(divider)},
    [PLATEN_MJML_SPACER] = {NAME("mj-spacer"), IN_COLUMN, RULES(spacer)},
    [PLATEN_MJML_TABLE] = {NAME("mj-table"), IN_COLUMN, RULES(table), .is_ending = true},
    [PLATEN_MJML_RAW] = {NAME("mj-raw"),
                         IN(ROOT) | IN(HEAD) | IN(BODY) | IN(WRAPPER) | IN(SECTION) | IN(GROUP) |
                             IN_COLUMN | IN(SOCIAL) | IN(NAVBAR) | IN(ACCORDION) |
                             IN(ACCORDION_ELEMENT),
                         RULES(raw), .is_ending = true},
    [PLATEN_MJML_GROUP] = {NAME("mj-group"), IN(SECTION), RULES(group)},
    [PLATEN_MJML_WRAPPER] = {NAME("mj-wrapper"), IN(BODY), RULES(wrapper)},
    [PLATEN_MJML_HERO] = {NAME("mj-hero"), IN(BODY) | IN(WRAPPER), RULES(hero)},
    [PLATEN_MJML_SOCIAL] = {NAME("mj-social"), IN_COLUMN, RULES(social)},
    [PLATEN_MJML_SOCIAL_ELEMENT] = {NAME("mj-social-element"), IN(SOCIAL), RULES(social_element),
                                    .is_ending = true},
    [PLATEN_MJML_NAVBAR] = {NAME("mj-navbar"), IN_COLUMN, RULES(navbar)},
    [PLATEN_MJML_NAVBAR_LINK] = {NAME("mj-navbar-link"), IN(NAVBAR), RULES(navbar_link),
                                 .is_ending = true},
    [PLATEN_MJML_ACCORDION] = {NAME("mj-accordion"), IN_COLUMN, RULES(accordion)},
    [PLATEN_MJML_ACCORDION_ELEMENT] = {NAME("mj-accordion-element"), IN(ACCORDION),
                                       RULES(accordion_element)},
    [PLATEN_MJML_ACCORDION_TITLE] = {NAME("mj-accordion-title"), IN(ACCORDION_ELEMENT),
                                     RULES(accordion_title), .is_ending = true},
    [PLATEN_MJML_ACCORDION_TEXT] = {NAME("mj-accordion-text"), IN(ACCORDION_ELEMENT),
                                    RULES(accordion_text), .is_ending = true},
    [PLATEN_MJML_CAROUSEL] = {NAME("mj-carousel"), IN_COLUMN, RULES(carousel)},
    [PLATEN_MJML_CAROUSEL_IMAGE] = {NAME("mj-carousel-image"), IN(CAROUSEL), RULES(carousel_image),
                                    .is_ending = true},
    [PLATEN_MJML_BODY] = {NAME("mj-body"), IN(ROOT), RULES(body)},

    [PLATEN_MJML_ROOT] = {NAME("mjml"), 0, RULES(root)},
    [PLATEN_MJML_HEAD] = {NAME("mj-head"), .parents = IN(ROOT)},
    [PLATEN_MJML_DEFAULTS] = {NAME("mj-attributes"), .parents = IN(HEAD)},
    [PLATEN_MJML_ALL] = {NAME("mj-all"), .parents = IN(DEFAULTS)},
    [PLATEN_MJML_CLASS] = {NAME("mj-class"), .parents = IN(DEFAULTS)},
    [PLATEN_MJML_TITLE] = {NAME("mj-title"), IN(HEAD), .is_ending = true},
    [PLATEN_MJML_PREVIEW] = {NAME("mj-preview"), IN(HEAD), .is_ending = true},
    [PLATEN_MJML_STYLE] = {NAME("mj-style"), IN(HEAD), RULES(style), .is_ending = true},
    [PLATEN_MJML_FONT] = {NAME("mj-font"), IN(HEAD), RULES(font)},
    [PLATEN_MJML_BREAKPOINT] = {NAME("mj-breakpoint"), IN(HEAD), RULES(breakpoint),
                                .is_ending = true},
    [PLATEN_MJML_HTML_ATTRIBUTES] = {NAME("mj-html-attributes"), .parents = IN(HEAD)},
    [PLATEN_MJML_SELECTOR] = {NAME("mj-selector"), IN(HTML_ATTRIBUTES), RULES(selector)},
    [PLATEN_MJML_HTML_ATTRIBUTE] = {NAME("mj-html-attribute"), IN(SELECTOR), RULES(html_attribute),
                                    .is_ending = true},
    [PLATEN_MJML_INCLUDE] = {NAME("mj-include"), UINT64_MAX, RULES(include)},
};

platen_mjml_component platen_mjml_component_named(platen_text name)
{
    for (size_t i = 0; i < PLATEN_MJML_UNKNOWN; i++) {
        platen_text known = platen_mjml_components[i].name;
        if (known.length == name.length && known.bytes[3] == platen_lower(name.bytes[3]) &&
            (platen_text_equal(known, name) || platen_text_equal_caseless(known, name))) {
            return (platen_mjml_component)i;
        }
    }
    return PLATEN_MJML_UNKNOWN;
}
