/* MJML's components: where each may stand, its attributes and their defaults. */
#ifndef PLATEN_MAIL_MJML_COMPONENTS_H
#define PLATEN_MAIL_MJML_COMPONENTS_H

#include "mail/mjml/attributes.h"

/* The commonest come first, as names are searched in this order. */
typedef enum platen_mjml_component {
    PLATEN_MJML_TEXT,
    PLATEN_MJML_COLUMN,
    PLATEN_MJML_SECTION,
    PLATEN_MJML_IMAGE,
    PLATEN_MJML_BUTTON,
    PLATEN_MJML_DIVIDER,
    PLATEN_MJML_SPACER,
    PLATEN_MJML_TABLE,
    PLATEN_MJML_RAW,
    PLATEN_MJML_GROUP,
    PLATEN_MJML_WRAPPER,
    PLATEN_MJML_HERO,
    PLATEN_MJML_SOCIAL,
    PLATEN_MJML_SOCIAL_ELEMENT,
    PLATEN_MJML_NAVBAR,
    PLATEN_MJML_NAVBAR_LINK,
    PLATEN_MJML_ACCORDION,
    PLATEN_MJML_ACCORDION_ELEMENT,
    PLATEN_MJML_ACCORDION_TITLE,
    PLATEN_MJML_ACCORDION_TEXT,
    PLATEN_MJML_CAROUSEL,
    PLATEN_MJML_CAROUSEL_IMAGE,
    PLATEN_MJML_BODY, /* the last that writes HTML */

    PLATEN_MJML_ROOT,
    PLATEN_MJML_HEAD,
    PLATEN_MJML_DEFAULTS, /* <mj-attributes> */
    PLATEN_MJML_ALL,
    PLATEN_MJML_CLASS,
    PLATEN_MJML_TITLE,
    PLATEN_MJML_PREVIEW,
    PLATEN_MJML_STYLE,
    PLATEN_MJML_FONT,
    PLATEN_MJML_BREAKPOINT,
    PLATEN_MJML_HTML_ATTRIBUTES,
    PLATEN_MJML_SELECTOR,
    PLATEN_MJML_HTML_ATTRIBUTE,
    PLATEN_MJML_INCLUDE,

    PLATEN_MJML_UNKNOWN, /* an element that is no component */
    PLATEN_MJML_STRAY_TEXT,
    PLATEN_MJML_COMMENT,
} platen_mjml_component;

enum { PLATEN_MJML_BODY_COMPONENTS = PLATEN_MJML_BODY + 1 };

/* One attribute that a component takes. */
typedef struct platen_mjml_rule {
    uint8_t id;
    uint8_t type; /* a platen_mjml_type */
    platen_text default_value;
} platen_mjml_rule;

typedef struct platen_mjml_component_row {
    platen_text name;
    uint64_t parents; /* a bit for each component that it may stand in */
    const platen_mjml_rule *rules;
    size_t rule_count;
    bool is_ending; /* holds HTML or text, and no components */
} platen_mjml_component_row;

extern const platen_mjml_component_row platen_mjml_components[PLATEN_MJML_UNKNOWN];

static inline bool platen_mjml_is_ending(platen_mjml_component component)
{
    return component < PLATEN_MJML_UNKNOWN && platen_mjml_components[component].is_ending;
}

/* In any letter case. */
platen_mjml_component platen_mjml_component_named(platen_text name);

#endif
