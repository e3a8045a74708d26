/* Walks the document and gives each element its style. The cascade runs once for each
 * distinct situation, and an element that repeats an earlier one takes that one's style. */
#include "mail/inline/known_styles.h"

/* Elements are in the same situation if they have the same custom properties around them,
 * match the same selectors and have the same style attribute. Situations form a trie whose
 * edges are those facts, so an element finds its own by following one edge for each. */
typedef struct situation {
    platen_style style;
    uint32_t number;
    bool styled;
} situation;

/* Steps are facts by their numbers. These are the others. */
enum { FACT_INSIDE = 0, FACT_WRITABLE = -1, FACT_NOT_WRITABLE = -2 };

typedef struct transition {
    uint64_t key;
    situation *to;
} transition;

enum { RECENT_TRANSITIONS = 64 };

typedef struct walker {
    platen_styling *styling;
    platen_matcher *matcher;
    platen_cascade cascade;
    platen_mail_table situations;
    transition recent[RECENT_TRANSITIONS];
    platen_buffer key;
    situation **surroundings; /* the top of a stack, which grows with each set of bindings */

    /* The elements around the walk, outermost first. The matcher has been told of the first
     * `entered` of them; it hears of a repeat only if something within that must be matched. */
    uint32_t *path;
    size_t depth;
    size_t entered;
} walker;

static uint64_t key_of(const situation *from, int32_t fact)
{
    return (uint64_t)from->number << 32 | (uint32_t)fact;
}

static situation *find_situation(walker *w, uint64_t key, platen_text detail)
{
    platen_runtime *runtime = w->styling->runtime;
    w->key.length = 0;
    platen_buffer_add(&w->key, (platen_text){(const char *)&key, sizeof key});
    platen_buffer_add(&w->key, detail);
    if (!platen_mail_check(runtime, &w->key) || !platen_charge(runtime, w->key.length)) {
        return NULL;
    }
    situation *found = platen_mail_table_intern(runtime, &w->situations,
                                                platen_buffer_text(&w->key), sizeof *found);
    if (found && found->number == 0) {
        found->number = (uint32_t)w->situations.count;
    }
    return found;
}

static inline situation *follow(walker *w, const situation *from, int32_t fact)
{
    uint64_t key = key_of(from, fact);
    transition *recent = &w->recent[(from->number * 11 + (uint32_t)fact) % RECENT_TRANSITIONS];
    if (recent->key != key || !recent->to) {
        *recent = (transition){key, find_situation(w, key, PLATEN_TEXT(""))};
    }
    return recent->to;
}

/* Parsing declarations is most of the work, and the text part needs few of them. */
static bool drop_unneeded(const platen_styling *styling, platen_text *authored)
{
    if (!styling->is_for_text_only) {
        return true;
    }
    platen_buffer needed = platen_buffer_in(styling->runtime->arena);
    platen_add_declarations_with_effect(&needed, *authored);
    *authored = platen_buffer_text(&needed);
    return platen_mail_check(styling->runtime, &needed);
}

static bool run_cascade(walker *w, platen_matches matches, platen_text authored, bool writable,
                        platen_style *style)
{
    bool may_keep = w->styling->known && authored.length == 0;
    return drop_unneeded(w->styling, &authored) &&
           platen_cascade_run(&w->cascade, matches, authored, writable, style) &&
           (!may_keep || !w->cascade.is_from_rules_alone ||
            platen_known_styles_add(w->styling->known, matches, &w->cascade, style));
}

/* Whether a style attribute beats all of these rules that always apply. */
static bool are_ordinary(platen_matches matches)
{
    for (size_t i = 0; i < matches.count; i++) {
        for (const platen_css_selector *each = matches.steps[i]->selectors; each;
             each = each->next_of_step) {
            if (!each->conditional && each->rule->block.important_count > 0) {
                return false;
            }
        }
    }
    return true;
}

static bool style_by_rules(walker *w, platen_matches matches, bool writable, platen_style *style)
{
    const platen_style *known = NULL;
    if (w->styling->known && writable &&
        !platen_known_styles_find(w->styling->known, matches, &known)) {
        return false;
    }
    if (!known) {
        return run_cascade(w, matches, PLATEN_TEXT(""), writable, style);
    }
    *style = *known;
    return true;
}

/* A style attribute that will not be rewritten matters only for the element's appearance. It is
 * then not parsed: its effects are laid over those of the rules. */
static bool work_out_style(walker *w, platen_matches matches, platen_text authored, bool writable,
                           platen_style *style)
{
    platen_effects effects;
    bool stays = matches.count == 0 || w->styling->is_for_text_only;
    if (authored.length == 0 || !stays || !are_ordinary(matches) ||
        !platen_read_effects(authored, &effects)) {
        return run_cascade(w, matches, authored, writable, style);
    }
    if (matches.count > 0 && !style_by_rules(w, matches, writable, style)) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(effects.by_member); i++) {
        platen_appearance_apply(&style->appearance, effects.by_member[i]);
    }
    return true;
}

static bool style_by_situation(walker *w, uint32_t element, platen_matches matches,
                               platen_text authored, bool writable)
{
    situation *own = *w->surroundings;
    for (size_t i = 0; own && i < matches.count; i++) {
        own = follow(w, own, (int32_t)matches.steps[i]->number);
    }
    if (own && (authored.length > 0 || !writable)) {
        own =
            find_situation(w, key_of(own, writable ? FACT_WRITABLE : FACT_NOT_WRITABLE), authored);
    }
    if (!own) {
        return false;
    }
    platen_style *style = &own->style;
    w->styling->of_node[element] = style;
    if (!own->styled && !work_out_style(w, matches, authored, writable, style)) {
        return false;
    }
    own->styled = true;
    if (!style->bindings) {
        return true;
    }
    *++w->surroundings = follow(w, own, FACT_INSIDE);
    return *w->surroundings && platen_variables_enter(&w->cascade.variables, style->bindings);
}

/* The element matches some rule, or has a style attribute. */
static bool give_style(walker *w, uint32_t element, platen_matches matches, platen_text authored)
{
    const platen_html_node *node = &w->styling->document->nodes[element];
    bool writable = !node->implied && !platen_is_exempt(w->styling->document, node);
    const platen_style **style = &w->styling->of_node[element];
    w->styling->styled_count++;
    if (w->styling->known && writable && authored.length == 0 &&
        !platen_known_styles_find(w->styling->known, matches, style)) {
        return false;
    }
    return *style || style_by_situation(w, element, matches, authored, writable);
}

/* Whether the style attribute of an element that matches no rule needs reading. */
static bool matters_alone(const platen_styling *styling, platen_text authored)
{
    return authored.length > 0 &&
           (!styling->is_for_html_only || platen_may_name_variable(authored));
}

static bool match(walker *w, uint32_t element, const platen_html_node *node)
{
    const platen_html_document *document = w->styling->document;
    platen_matches matches = {0};
    while (w->entered < w->depth) {
        if (!platen_matcher_enter(w->matcher, w->path[w->entered++], &matches)) {
            return false;
        }
    }
    platen_text authored =
        platen_html_raw_value(document, platen_html_find(document, node, PLATEN_TEXT("style")));
    return (matches.count == 0 && !matters_alone(w->styling, authored)) ||
           (node->traits & PLATEN_TRAIT_UNSEEN) || give_style(w, element, matches, authored);
}

static inline bool enter(walker *w, uint32_t element, const platen_html_node *node)
{
    platen_styling *styling = w->styling;
    const platen_style *same = styling->of_node[node->original];
    w->path[w->depth++] = element;
    if (node->original == element || styling->styles->index.looks_beyond_ancestors ||
        (same && same->bindings)) {
        return match(w, element, node);
    }
    styling->of_node[element] = same;
    styling->styled_count += same != NULL;
    return true;
}

static inline bool leave(walker *w, uint32_t element)
{
    if (w->entered < w->depth--) {
        return true;
    }
    w->entered--;
    const platen_style *style = w->styling->of_node[element];
    if (style && style->bindings) {
        platen_variables_leave(style->bindings);
        w->surroundings--;
    }
    return platen_matcher_leave(w->matcher, element);
}

static bool walk_document(walker *w)
{
    const platen_html_node *nodes = w->styling->document->nodes;
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; walk.node;
         platen_html_advance(nodes, &walk)) {
        const platen_html_node *node = &nodes[walk.node];
        if (node->tag == PLATEN_TAG_TEXT) {
            walk.leaving = true;
            continue;
        }
        if (!walk.leaving) {
            if (!enter(w, walk.node, node)) {
                return false;
            }
            walk.leaving = !node->first_child || node->tag == PLATEN_TAG_TEMPLATE;
        }
        if (walk.leaving && !leave(w, walk.node)) {
            return false;
        }
    }
    return true;
}

static bool start_outcome(platen_styling *styling)
{
    const platen_css_styles *styles = styling->styles;
    size_t length = (size_t)styles->selector_count + styles->declaration_count;
    uint8_t *bytes = platen_mail_zeroed(styling->runtime, length, 1);
    if (!bytes) {
        return false;
    }
    styling->outcome = (platen_text){(const char *)bytes, length};
    styling->selector_fates = bytes;
    styling->promotions = (platen_promotions){.count = styles->declaration_count,
                                              .marks = bytes + styles->selector_count};
    return true;
}

bool platen_styling_compute(platen_styling *styling)
{
    platen_runtime *runtime = styling->runtime;
    const platen_html_document *document = styling->document;
    const platen_css_styles *styles = styling->styles;
    platen_buffer empty = platen_buffer_in(runtime->arena);
    walker w = {
        .styling = styling,
        .matcher = platen_matcher_new(runtime, document, &styles->index),
        .cascade = {.styling = styling,
                    .variables = {.runtime = runtime, .registered = &styles->registered},
                    .round_of_rule =
                        platen_mail_zeroed(runtime, styles->selector_count, sizeof(uint32_t)),
                    .verdicts = empty,
                    .selectors = empty,
                    .candidates = empty,
                    .families = empty},
        .key = empty,
        .surroundings = platen_mail_zeroed(runtime, document->depth + 2, sizeof(void *)),
        .path = platen_allocate_array(runtime, document->depth + 1, sizeof *w.path),
    };
    styling->of_node = platen_mail_zeroed(runtime, document->node_count, sizeof(void *));
    if (!w.matcher || !w.cascade.round_of_rule || !w.surroundings || !w.path || !styling->of_node ||
        !start_outcome(styling) || !platen_known_styles_open(styling, &styling->known)) {
        return false;
    }
    situation outermost = {0};
    *w.surroundings = &outermost;
    if (!walk_document(&w)) {
        return false;
    }
    platen_promotion_settle(&styling->promotions);
    return platen_cascade_finish(&w.cascade);
}
