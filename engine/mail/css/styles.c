/* Splits stylesheets into rules, including those within @media and the like. */
#include "mail/css/styles.h"

#include "mail/css/scan.h"

typedef struct parser {
    platen_runtime *runtime;
    platen_arena *rule_arena;
    platen_css_styles *styles;
    platen_css_sheet *sheet;
    platen_css_rule **last_rule;
    platen_css_rule *outermost; /* the latest that is not nested */
} parser;

/* What the at-rules around a rule, or before it, mean for it. */
typedef struct context {
    unsigned depth;
    bool conditional;
    bool layered;
    bool in_at_rule;
    platen_text parent; /* the selectors of the rule around it, with no "&"; empty if none */
} context;

static bool parse_rules(parser *p, platen_text css, size_t at, context around);

static void add_parent(platen_buffer *out, platen_text parent)
{
    platen_buffer_add_string(out, ":is(");
    platen_buffer_add(out, parent);
    platen_buffer_add_byte(out, ')');
}

/* Within ".card", "&:hover, > p" means ":is(.card):hover, :is(.card) > p". */
static bool resolve_nesting(platen_runtime *runtime, platen_text parent, platen_text *selectors)
{
    platen_buffer out = platen_buffer_in(runtime->arena);
    for (size_t start = 0, end; start <= selectors->length; start = end + 1) {
        end = platen_css_find(*selectors, start, ",");
        platen_text one = platen_text_slice(*selectors, start, end);
        char first = platen_css_peek(one, platen_css_skip_blank(one, 0));
        bool has_ampersand = false;
        for (size_t at = 0; at < one.length; at = platen_css_next_token(one, at).end) {
            has_ampersand |= one.bytes[at] == '&';
        }
        platen_buffer_add_string(&out, start > 0 ? "," : "");
        if (first && (!has_ampersand || first == '>' || first == '+' || first == '~')) {
            add_parent(&out, parent);
            platen_buffer_add_byte(&out, ' ');
        }
        for (size_t at = 0, next; at < one.length && !out.failed; at = next) {
            next = platen_css_next_token(one, at).end;
            if (one.bytes[at] == '&') {
                add_parent(&out, parent);
            } else {
                platen_buffer_add(&out, platen_text_slice(one, at, next));
            }
        }
    }
    *selectors = platen_buffer_text(&out);
    return platen_mail_check(runtime, &out) && platen_charge(runtime, out.length);
}

static bool add_rule(parser *p, platen_css_rule model, platen_text selectors, context around);

/* `around.parent` holds the selectors of `outer`. */
static bool add_nested_rules(parser *p, const platen_css_rule *outer, context around)
{
    platen_text css = platen_text_slice(p->sheet->source.css, 0, outer->close);
    for (size_t at = outer->brace + 1, end; (at = platen_css_skip_blank(css, at)) < css.length;
         at = end + (end < css.length)) {
        bool custom = platen_text_starts_with(platen_text_from(css, at), PLATEN_TEXT("--"));
        end = platen_css_find(css, at, custom ? ";" : ";{");
        if (platen_css_peek(css, end) != '{') {
            continue;
        }
        platen_css_rule rule = {.start = at, .brace = end, .is_nested = true};
        end = rule.close = platen_css_find(css, end + 1, "}");
        platen_text selectors = platen_text_slice(css, at, rule.brace);
        context inner = around;
        if (css.bytes[at] == '@') {
            platen_text name =
                platen_text_slice(css, at + 1, platen_css_skip_identifier(css, at + 1));
            if (!platen_mail_is_among(name, "media supports container")) {
                p->outermost->has_more = true;
                continue;
            }
            inner.conditional = inner.in_at_rule = true;
            selectors = around.parent;
        } else if (!resolve_nesting(p->runtime, around.parent, &selectors)) {
            return false;
        }
        if (!platen_charge(p->runtime, end - at) || !add_rule(p, rule, selectors, inner)) {
            return false;
        }
    }
    return true;
}

/* Declarations are ranked rule by rule, which cannot express one that follows a nested @media. */
static bool can_read_nesting(const platen_css_rule *rule, context around)
{
    return around.depth < PLATEN_CSS_MAX_NESTING && !rule->block.continues_after_at_rule;
}

static bool add_rule(parser *p, platen_css_rule model, platen_text selectors, context around)
{
    platen_css_styles *styles = p->styles;
    platen_text block = platen_text_slice(p->sheet->source.css, model.brace + 1, model.close);
    platen_arena *usual = p->runtime->arena;
    p->runtime->arena = p->rule_arena;
    platen_css_rule *rule = platen_allocate(p->runtime, sizeof *rule);
    bool is_parsed = rule && platen_css_parse_block(p->runtime, block, &model.block);
    p->runtime->arena = usual;
    if (!is_parsed) {
        return false;
    }
    /* Of Outlook's own rules, only those that inlining could outrank are worth matching. */
    if (p->sheet->source.for_outlook &&
        (around.in_at_rule || model.block.important_count == model.block.count)) {
        return true;
    }
    if (!platen_css_parse_selectors(p->runtime, &styles->index, selectors, &model.selectors)) {
        return false;
    }
    *rule = model;
    rule->exempt = p->sheet->source.exempt;
    rule->for_outlook = p->sheet->source.for_outlook;
    rule->layered = around.layered;
    rule->first_declaration = styles->declaration_count;
    styles->declaration_count += (uint32_t)rule->block.count;
    if (rule->is_nested && p->outermost) {
        rule->next = p->outermost->nested;
        p->outermost->nested = rule;
    } else {
        *p->last_rule = p->outermost = rule;
        p->last_rule = &rule->next;
    }

    bool is_unread = rule->block.has_nested_rules && !can_read_nesting(rule, around);
    for (platen_css_selector *selector = rule->selectors; selector; selector = selector->next) {
        selector->rule = rule;
        selector->number = styles->selector_count++;
        selector->conditional |= around.conditional || is_unread;
        if (selector->last) {
            selector->next_of_step = selector->last->selectors;
            selector->last->selectors = selector;
        }
    }
    around.depth++;
    around.parent = selectors;
    return !rule->block.has_nested_rules || is_unread || add_nested_rules(p, rule, around);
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
                         .in_at_rule = true,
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
        platen_css_rule rule = {.lead = at,
                                .start = start,
                                .brace = brace,
                                .close = close,
                                .end = close + (close < css.length)};

        bool ok = platen_charge(p->runtime, rule.end - at);
        if (is_at_rule) {
            ok =
                ok && parse_at_rule(p, platen_text_slice(css, 0, close), start + 1, brace, &around);
        } else if (has_block) {
            ok = ok && add_rule(p, rule, platen_text_slice(css, start, brace), around);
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

platen_css_styles *platen_css_parse(platen_runtime *runtime, const platen_css_source *sources,
                                    size_t count, bool quirks, platen_arena *rule_arena)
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
        parser p = {runtime, rule_arena, styles, sheet, &sheet->rules, NULL};
        if (!parse_rules(&p, sheet->source.css, 0,
                         (context){.conditional = sheet->source.conditional})) {
            return NULL;
        }
    }
    return platen_css_index_finish(runtime, &styles->index) ? styles : NULL;
}
