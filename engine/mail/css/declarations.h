/* The declarations of a rule or a style attribute. */
#ifndef PLATEN_MAIL_CSS_DECLARATIONS_H
#define PLATEN_MAIL_CSS_DECLARATIONS_H

#include "mail/css/appearance.h"
#include "mail/css/presentation.h"
#include "mail/css/properties.h"
#include "mail/table.h"

typedef struct platen_css_declaration {
    platen_text name;    /* lower case, unless it is a custom property's */
    platen_text value;   /* without comments and !important */
    platen_text source;  /* as written, up to where "!important" can be added */
    platen_text written; /* "name:value", escaped for an attribute */
    const platen_css_property *property;
    uint64_t family;  /* equal for properties that may overlap */
    uint16_t aspects; /* see presentation.h */
    platen_effect effect;
    bool important;
    bool custom;
    bool uses_variables;
    bool plain; /* see platen_css_is_plain() */
} platen_css_declaration;

typedef struct platen_css_block {
    platen_css_declaration *declarations;
    size_t count;
    size_t important_count;
    bool has_custom;
    bool has_nested_rules;
    bool continues_after_at_rule; /* has a declaration after a nested @media or the like */
} platen_css_block;

/* Leaves out what a browser would skip as malformed. The block borrows from `css`. */
bool platen_css_parse_block(platen_runtime *runtime, platen_text css, platen_css_block *block);

/* Escapes for an attribute in double quotes. Some mail clients trip over &quot; in a style, so
 * strings get single quotes where the caller knows that they can. */
void platen_css_add_escaped(platen_buffer *out, platen_text text, bool may_swap_quotes);

/* Sets the value and what follows from it. */
bool platen_css_set_value(platen_runtime *runtime, platen_css_declaration *declaration,
                          platen_text value);

#endif
