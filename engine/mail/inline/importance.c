/* Decides which inlined declarations carry "!important".
 *
 * Outlook ignores an inline declaration that has it, so `.go { color: #fff !important }` is
 * inlined as plain "color:#fff". Inline it already beats every ordinary rule. Only an important
 * rule that stays in the head could now win where it used to lose, and then a copy follows:
 * "color:#fff;color:#fff !important".
 *
 * Sheets in <!--[if mso]> must still beat what they did. Their declarations are promoted like
 * any that stay (see promotion.h). Where that would do harm on another element, the inlined
 * declaration is written with "!important" alone, which hides it from Outlook. */
#include "mail/inline/cascade.h"

/* How far apart in a rule `color:red` and `color:red !important` are still taken as a pair. */
enum { TWIN_DISTANCE = 32 };

/* Each member is a set of one family's parts. */
typedef struct family_state {
    uint16_t written_above;
    uint16_t written_below;
    uint16_t staying_above;
    uint16_t outlook_above; /* set by Outlook's sheets, in declarations that are not promoted */
    uint16_t staying_important_below;
    uint16_t inline_important_below;
    const platen_candidate *latest_outlook;
} family_state;

static family_state *new_states(platen_cascade *cascade, const platen_candidates *list)
{
    family_state *states =
        platen_cascade_scratch(cascade, &cascade->families, list->family_count, sizeof *states);
    return states && platen_charge(cascade->styling->runtime, list->count)
               ? memset(states, 0, list->family_count * sizeof *states)
               : NULL;
}

static bool is_promoted(const platen_cascade *cascade, const platen_candidate *each)
{
    return platen_is_promoted(&cascade->styling->promotions, each->number);
}

/* Whether it is an ordinary declaration that Outlook takes from its own sheet. */
static bool is_outlook_override(const platen_candidate *each)
{
    return each->selector && each->selector->rule->for_outlook && !each->declaration->important &&
           !each->declaration->custom;
}

static bool is_seen_by_outlook(const platen_candidate *each)
{
    return each->written && !each->declaration->custom && (each->selector || !each->important);
}

bool platen_mark_outlook_overrides(platen_cascade *cascade, const platen_candidates *list)
{
    platen_promotions *promotions = &cascade->styling->promotions;
    family_state *states = new_states(cascade, list);
    for (size_t i = 0; states && i < list->count; i++) {
        const platen_candidate *each = &list->items[i];
        family_state *state = &states[each->family];
        if (is_seen_by_outlook(each)) {
            state->written_above |= platen_parts_of(each);
        } else if (is_outlook_override(each)) {
            const platen_candidate *higher = state->latest_outlook;
            if (platen_parts_of(each) & state->written_above) {
                platen_promotion_mark(promotions, each->number, PLATEN_PROMOTION_HARMFUL);
            }
            if (higher && higher->number != each->number &&
                !platen_promotion_link(cascade->styling->runtime, promotions, each->number,
                                       higher->number)) {
                return false;
            }
            state->latest_outlook = each;
        }
    }
    for (size_t i = list->count; states && i-- > 0;) {
        const platen_candidate *each = &list->items[i];
        family_state *state = &states[each->family];
        if (is_seen_by_outlook(each)) {
            state->written_below |= platen_parts_of(each);
        } else if (is_outlook_override(each) && (platen_parts_of(each) & state->written_below)) {
            platen_promotion_mark(promotions, each->number, PLATEN_PROMOTION_NEEDED);
        }
    }
    return states;
}

/* Whether the candidate's rule may still reach the element from the head, in a browser. */
static bool stays(const platen_styling *styling, const platen_candidate *candidate)
{
    const platen_css_rule *rule = candidate->selector ? candidate->selector->rule : NULL;
    if (!rule || rule->for_outlook || rule->layered || candidate->declaration->custom) {
        return false;
    }
    bool found = rule->exempt || rule->is_nested || rule->nested;
    for (const platen_css_selector *each = rule->selectors; each && !found; each = each->next) {
        found = (each->conditional && each->last) ||
                (styling->selector_fates[each->number] & PLATEN_SELECTOR_STILL_NEEDED);
    }
    return found;
}

/* The declaration of the same property, without "!important", that the author paired with it. */
static const platen_css_declaration *find_twin(const platen_candidate *candidate)
{
    const platen_css_rule *rule = candidate->selector->rule;
    size_t own = candidate->number - rule->first_declaration;
    const platen_css_declaration *twin = NULL;
    for (size_t i = own > TWIN_DISTANCE ? own - TWIN_DISTANCE : 0;
         i < rule->block.count && i <= own + TWIN_DISTANCE; i++) {
        const platen_css_declaration *each = &rule->block.declarations[i];
        if (!each->important && platen_text_equal(each->name, candidate->declaration->name)) {
            twin = each->uses_variables ? candidate->declaration : each;
        }
    }
    return twin;
}

/* From the highest rank down. An important inline value would also beat the rules that stay. */
static void hide_from_outlook(const platen_cascade *cascade, const platen_candidates *list,
                              family_state *states)
{
    for (size_t i = 0; i < list->count; i++) {
        platen_candidate *each = &list->items[i];
        family_state *state = &states[each->family];
        unsigned parts = platen_parts_of(each);
        if (is_outlook_override(each)) {
            state->outlook_above |= is_promoted(cascade, each) ? 0 : parts;
        } else if (!each->written) {
            state->staying_above |= stays(cascade->styling, each) ? parts : 0;
        } else if (each->selector && !state->staying_above && !(parts & ~state->outlook_above)) {
            each->plain_form = NULL;
            each->has_important_form = true;
        }
    }
}

bool platen_choose_importance(platen_cascade *cascade, const platen_candidates *list)
{
    family_state *states = new_states(cascade, list);
    if (!states) {
        return false;
    }
    if (list->has_outlook_rules) {
        hide_from_outlook(cascade, list, states);
    }
    for (size_t i = list->count; i-- > 0;) {
        platen_candidate *each = &list->items[i];
        family_state *state = &states[each->family];
        unsigned parts = each->declaration->custom ? 0 : platen_parts_of(each);
        if (each->written) {
            const platen_css_declaration *twin =
                each->important && each->selector ? find_twin(each) : NULL;
            each->plain_form = twin ? twin : each->plain_form;
            each->has_important_form |=
                twin || (parts & state->inline_important_below) ||
                (each->important && (parts & state->staying_important_below));
            state->inline_important_below |= each->has_important_form ? parts : 0;
        }
        if (each->selector && (each->declaration->important || is_promoted(cascade, each)) &&
            stays(cascade->styling, each)) {
            state->staying_important_below |= parts;
        }
    }
    return true;
}
