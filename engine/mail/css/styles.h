/* All the stylesheets of one document, parsed together. Nothing in them changes afterwards. */
#ifndef PLATEN_MAIL_CSS_STYLES_H
#define PLATEN_MAIL_CSS_STYLES_H

#include "mail/css/declarations.h"
#include "mail/css/selectors.h"
#include "mail/mail.h"

typedef struct platen_css_source {
    platen_text css;
    bool conditional; /* applies only to some media */
    bool exempt;      /* must stay as written */
    bool for_outlook; /* stands in <!--[if mso]>, where no other client sees it */
} platen_css_source;

typedef struct platen_css_rule {
    struct platen_css_rule *next; /* in its sheet */
    platen_css_selector *selectors;
    platen_css_block block;
    uint32_t first_declaration; /* declarations are numbered through all sheets */
    bool exempt;
    bool layered; /* in @layer, so any rule outside outranks it */
    bool for_outlook;

    /* Rules within a rule, such as `&:hover {}`, are not in the sheet's list. The outermost
     * rule lists them all, at any depth. */
    struct platen_css_rule *nested;
    bool is_nested;
    bool has_more; /* nested at-rules that were not read */

    /* Offsets into the sheet. */
    size_t lead; /* where the white space and comments before it start */
    size_t start;
    size_t brace;
    size_t close; /* where its block ends */
    size_t end;
} platen_css_rule;

typedef struct platen_css_sheet {
    platen_css_source source;
    platen_css_rule *rules; /* in order, those within @media and the like too */
    bool has_more;          /* at-rules, or anything else that is no style rule */
} platen_css_sheet;

typedef struct platen_css_styles {
    platen_css_sheet *sheets;
    size_t sheet_count;
    platen_css_index index;
    platen_mail_table registered; /* the names in @property rules */
    uint32_t selector_count;
    uint32_t declaration_count;
    struct platen_style_entry *entry; /* see cache.h; NULL if they are not from the cache */
} platen_css_styles;

/* Copies the sources into the runtime's arena and parses them there. The rules and their
 * declarations, which only the cascade reads, go into `rule_arena`. */
platen_css_styles *platen_css_parse(platen_runtime *runtime, const platen_css_source *sources,
                                    size_t count, bool quirks, platen_arena *rule_arena);

#endif
