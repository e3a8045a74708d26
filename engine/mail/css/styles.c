/* Splits stylesheets into rules, including those within @media and the like. */
#include "mail/css/styles.h"

#include "mail/css/scan.h"

typedef struct parser {
    platen_runtime *runtime;
    platen_css_styles *styles;
    platen_css_sheet *sheet;
    platen_css_rule **last_rule;
} parser;

/* What the at-rules around a rule, or before it, mean for it. */
typedef struct context {
    unsigned depth;
    bool conditional;
    bool layered;
} context;

static bool parse_rules(parser *p, platen_text css, size_t at, context around);

static bool add_rule(parser *p, platen_css_rule model, platen_text block, context around)
{
    platen_css_styles *styles = p->styles;
    platen_text prelude = platen_text_slice(p->sheet->source.css, model.start, model.brace);
    platen_css_rule *rule = platen_allocate(p->runtime, sizeof *rule);
    if (!rule || !platen_css_parse_block(p->runtime, block, &model.block) ||
        !platen_css_parse_selectors(p->runtime, &styles->index, prelude, &model.selectors)) {
        return false;
    }
    *rule = model;
    rule->exempt = p->sheet->source.exempt;
    rule->layered = around.layered;
    rule->first_declaration = styles->declaration_count;
    styles->declaration_count += (uint32_t)rule->block.count;
    *p->last_rule = rule;
    p->last_rule = &rule->next;

    for (platen_css_selector *selector = rule->selectors; selector; selector = selector->next) {
        selector->rule = rule;
        selector->number = styles->selector_count++;
        selector->conditional |= around.conditional || rule->block.has_nested_rules;
        if (selector->last) {
            selector->next_of_step = selector->last->selectors;
            selector->last->selectors = selector;
        }
    }
    return true;
}

/* `css` ends where the rule's block does, and `at` is past the '@'. */
static bool parse_at_rule(parser *p, platen_text css, size_t at, size_t brace, context *around)
{
    size_t name_end = platen_css_skip_identifier(css, at);
    platen_text name = platen_text_slice(css, at, name_end);
    bool has_block = platen_css_peek(css, brace) == '{';
    p->sheet->has_more |= !platen_mail_is_among(name, "charset");

    if (platen_mail_is_among(name, "namespace")) {
        around->conditional = true; /* it changes what the selectors after it mean */
    } else if (has_block && platen_mail_is_among(name, "property")) {
        platen_text property = platen_text_trim(platen_text_slice(css, name_end, brace));
        return platen_mail_table_intern(p->runtime, &p->styles->registered, property, 1);
    } else if (has_block && around->depth < PLATEN_CSS_MAX_NESTING &&
               platen_mail_is_among(name, "media supports container layer")) {
        context inner = {.depth = around->depth + 1,
                         .conditional = true,
                         .layered = around->layered || platen_mail_is_among(name, "layer")};
        return parse_rules(p, css, brace + 1, inner);
    }
    return true;
}

/* Old mails wrap their rules in an HTML comment. */
static size_t skip_between_rules(platen_text css, size_t at)
{
    for (;;) {
        at = platen_css_skip_blank(css, at);
        if (platen_text_starts_with(platen_text_from(css, at), PLATEN_TEXT("<!--"))) {
            at += strlen("<!--");
        } else if (platen_text_starts_with(platen_text_from(css, at), PLATEN_TEXT("-->"))) {
            at += strlen("-->");
        } else {
            return at;
        }
    }
}

static bool parse_rules(parser *p, platen_text css, size_t at, context around)
{
    for (size_t start; (start = skip_between_rules(css, at)) < css.length;) {
        bool is_at_rule = css.bytes[start] == '@';
        size_t brace = platen_css_find(css, start, is_at_rule ? "{;" : "{");
        bool has_block = platen_css_peek(css, brace) == '{';
        size_t close = has_block ? platen_css_find(css, brace + 1, "}") : brace;
        platen_css_rule rule = {
            .lead = at, .start = start, .brace = brace, .end = close + (close < css.length)};

        bool ok = platen_charge(p->runtime, rule.end - at);
        if (is_at_rule) {
            ok =
                ok && parse_at_rule(p, platen_text_slice(css, 0, close), start + 1, brace, &around);
        } else if (has_block) {
            ok = ok && add_rule(p, rule, platen_text_slice(css, brace + 1, close), around);
        } else {
            p->sheet->has_more = true;
        }
        if (!ok) {
            return false;
        }
        at = rule.end;
    }
    return true;
}

const platen_css_styles *platen_css_parse(platen_runtime *runtime, const platen_css_source *sources,
                                          size_t count, bool quirks)
{
    platen_css_styles *styles = platen_mail_zeroed(runtime, 1, sizeof *styles);
    platen_css_sheet *sheets = platen_mail_zeroed(runtime, count, sizeof *sheets);
    if (!styles || !sheets) {
        return NULL;
    }
    styles->sheets = sheets;
    styles->sheet_count = count;
    styles->index.quirks = quirks;
    for (size_t i = 0; i < count; i++) {
        platen_css_sheet *sheet = &sheets[i];
        sheet->source = sources[i];
        sheet->source.css.bytes = platen_arena_copy(runtime->arena, sources[i].css);
        if (!sheet->source.css.bytes) {
            platen_fail_memory(runtime);
            return NULL;
        }
        parser p = {runtime, styles, sheet, &sheet->rules};
        if (!parse_rules(&p, sheet->source.css, 0,
                         (context){.conditional = sheet->source.conditional})) {
            return NULL;
        }
    }
    return platen_css_index_finish(runtime, &styles->index) ? styles : NULL;
}
