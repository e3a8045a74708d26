/* Decides which declarations end up in one element's style attribute.
 *
 * Given    p { color: gray; margin: 0 }    .note { color: teal }
 * <p class="note" style="padding:0"> has four candidates. They are sorted as a browser ranks
 * them: by importance, then the style attribute before the sheets, then by specificity and
 * source order. resolve.c goes down that list and drops `color: gray`, which is beaten.
 * The rest is written from the lowest rank up: "margin:0;color:teal;padding:0".
 *
 * A beaten candidate is kept in front of the winner when some mail client would not
 * understand the winner, so that the client has something to fall back on. */
#include "mail/inline/cascade.h"

#include <stdlib.h>

#include "mail/inline/attributes.h"

enum { USUAL_STYLE_LENGTH = 160, FEW_SELECTORS = 12 };

typedef const platen_css_selector *selector_pointer;

/* The selectors and declarations that apply to one element, from the highest rank down. */
typedef struct element_cascade {
    selector_pointer *selectors;
    size_t selector_count;
    platen_css_block authored;
    platen_candidate *candidates;
    size_t count;
    bool has_variables; /* some candidate sets or uses one */
} element_cascade;

static int compare_ranks(const void *left, const void *right)
{
    selector_pointer a = *(const selector_pointer *)left;
    selector_pointer b = *(const selector_pointer *)right;
    if (a->specificity != b->specificity) {
        return a->specificity > b->specificity ? -1 : 1;
    }
    return (a->number < b->number) - (a->number > b->number);
}

/* Most elements match a handful, for which qsort() costs several times as much. */
static void sort_by_rank(selector_pointer *selectors, size_t count)
{
    if (count > FEW_SELECTORS) {
        qsort(selectors, count, sizeof(selector_pointer), compare_ranks);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        selector_pointer moved = selectors[i];
        size_t at = i;
        for (; at > 0 && compare_ranks(&moved, &selectors[at - 1]) < 0; at--) {
            selectors[at] = selectors[at - 1];
        }
        selectors[at] = moved;
    }
}

static bool rank_selectors(platen_cascade *cascade, platen_matches matches, element_cascade *c)
{
    size_t count = 0;
    for (size_t i = 0; i < matches.count; i++) {
        for (selector_pointer each = matches.steps[i]->selectors; each; each = each->next_of_step) {
            count++;
        }
    }
    c->selectors =
        platen_cascade_scratch(cascade, &cascade->selectors, count, sizeof(selector_pointer));
    if (!c->selectors) {
        return false;
    }
    for (size_t i = 0; i < matches.count; i++) {
        for (selector_pointer each = matches.steps[i]->selectors; each; each = each->next_of_step) {
            c->selectors[c->selector_count++] = each;
        }
    }
    sort_by_rank(c->selectors, count);
    return platen_charge(cascade->styling->runtime, count);
}

/* A rule competes with its strongest selector that always matches, and with stronger ones
 * that sometimes do. Returns how many declarations that makes. */
static size_t keep_strongest(platen_cascade *cascade, element_cascade *c, bool writable)
{
    size_t kept = 0;
    size_t declarations = 0;
    cascade->round++;
    for (size_t i = 0; i < c->selector_count; i++) {
        selector_pointer selector = c->selectors[i];
        uint32_t *round = &cascade->round_of_rule[selector->rule->selectors->number];
        if (*round != cascade->round) {
            c->selectors[kept++] = selector;
            declarations += selector->rule->block.count;
        }
        if (!selector->conditional) {
            *round = cascade->round;
            uint32_t fate = writable ? PLATEN_SELECTOR_INLINED : PLATEN_SELECTOR_STILL_NEEDED;
            platen_cascade_note(cascade,
                                (platen_verdict){PLATEN_VERDICT_FATE, selector->number, fate});
        }
    }
    c->selector_count = kept;
    return declarations;
}

static void add_candidates(element_cascade *c, const platen_css_block *block,
                           selector_pointer selector, bool important)
{
    if (block->important_count == (important ? 0 : block->count)) {
        return;
    }
    for (size_t i = block->count; i-- > 0;) {
        if (block->declarations[i].important == important) {
            c->has_variables |=
                block->declarations[i].custom || block->declarations[i].uses_variables;
            c->candidates[c->count++] = (platen_candidate){
                .declaration = &block->declarations[i],
                .selector = selector,
                .number = (selector ? selector->rule->first_declaration : 0) + (uint32_t)i,
                .important = important,
            };
        }
    }
}

static bool collect_candidates(platen_cascade *cascade, element_cascade *c, bool writable)
{
    size_t count = keep_strongest(cascade, c, writable) + c->authored.count;
    c->candidates =
        platen_cascade_scratch(cascade, &cascade->candidates, count, sizeof *c->candidates);
    if (!c->candidates || !platen_charge(cascade->styling->runtime, count)) {
        return false;
    }
    for (int important = 1; important >= 0; important--) {
        add_candidates(c, &c->authored, NULL, important);
        for (size_t i = 0; i < c->selector_count; i++) {
            add_candidates(c, &c->selectors[i]->rule->block, c->selectors[i], important);
        }
    }
    return true;
}

static bool is_conditional(const platen_candidate *candidate)
{
    return candidate->selector && candidate->selector->conditional;
}

static const platen_css_declaration *
with_value(platen_runtime *runtime, const platen_css_declaration *model, platen_text value)
{
    platen_css_declaration *copy = platen_allocate(runtime, sizeof *copy);
    if (!copy) {
        return NULL;
    }
    *copy = *model;
    return platen_css_set_value(runtime, copy, value) ? copy : NULL;
}

static bool substitute(platen_variables *variables, platen_candidate *candidate)
{
    const platen_css_declaration *model = candidate->declaration;
    platen_substitution result;
    if (!platen_variables_substitute(variables, model->value, &result)) {
        return false;
    }
    if (result.value.length == 0) {
        return true;
    }
    candidate->substituted = true;
    candidate->declaration = with_value(variables->runtime, model, result.value);
    if (candidate->declaration && result.changeable.length > 0) {
        candidate->changeable = with_value(variables->runtime, model, result.changeable);
        return candidate->changeable;
    }
    return candidate->declaration;
}

static bool apply_variables(platen_variables *variables, element_cascade *c, platen_style *style)
{
    if (!c->has_variables) {
        return true;
    }
    for (size_t i = 0; i < c->count; i++) {
        const platen_candidate *each = &c->candidates[i];
        if (each->declaration->custom && !(each->selector && each->selector->rule->for_outlook) &&
            !platen_variables_define(variables, each->declaration, is_conditional(each),
                                     &style->bindings)) {
            return false;
        }
    }
    if (!platen_variables_resolve(variables, style->bindings)) {
        return false;
    }
    for (size_t i = 0; i < c->count; i++) {
        platen_candidate *each = &c->candidates[i];
        if (each->declaration->uses_variables && !each->declaration->custom &&
            !is_conditional(each) && !substitute(variables, each)) {
            return false;
        }
    }
    return true;
}

static void write_declaration(platen_buffer *out, const platen_css_declaration *declaration,
                              bool important)
{
    platen_buffer_add(out, declaration->written);
    if (important) {
        platen_buffer_add(out, PLATEN_TEXT(" !important"));
    }
    platen_buffer_add_byte(out, ';');
}

static void write_candidate(platen_buffer *out, const platen_candidate *candidate)
{
    if (candidate->plain_form) {
        write_declaration(out, candidate->plain_form, false);
        if (candidate->changeable) {
            write_declaration(out, candidate->changeable, false);
        }
    }
    if (candidate->has_important_form) {
        write_declaration(out, candidate->declaration, true);
        if (candidate->changeable) {
            write_declaration(out, candidate->changeable, true);
        }
    }
}

/* Call from the lowest rank up. */
static bool note_aspects(platen_runtime *runtime, const platen_css_declaration *declaration,
                         platen_style *style)
{
    if (!style->presentation &&
        !(style->presentation = platen_mail_zeroed(runtime, 1, sizeof *style->presentation))) {
        return false;
    }
    for (unsigned aspects = declaration->aspects; aspects; aspects &= aspects - 1) {
        style->presentation->winners[__builtin_ctz(aspects)] = declaration;
    }
    return true;
}

/* From the lowest rank up, so that shorthands and longhands settle as they did in the sheets. */
static bool write_style(platen_runtime *runtime, const platen_candidates *list, platen_style *style)
{
    platen_buffer out = platen_buffer_in(runtime->arena);
    bool changed = false;
    platen_buffer_reserve(&out, USUAL_STYLE_LENGTH);
    platen_buffer_add(&out, PLATEN_TEXT(" style=\""));
    for (size_t i = list->count; i-- > 0;) {
        const platen_candidate *each = &list->items[i];
        if (!is_conditional(each)) {
            platen_appearance_apply(&style->appearance, each->declaration->effect);
        }
        if (!each->written) {
            continue;
        }
        changed |= each->selector || each->substituted;
        write_candidate(&out, each);
        if (each->declaration->aspects && each->plain_form &&
            !note_aspects(runtime, each->plain_form, style)) {
            return false;
        }
    }
    if (changed && !out.failed) {
        out.bytes[out.length - 1] = '"'; /* in place of the last semicolon */
        style->attribute = platen_buffer_text(&out);
    }
    return platen_mail_check(runtime, &out) && platen_charge(runtime, out.length);
}

/* A style whose "!important"s can be chosen only when the whole document has been seen. */
typedef struct platen_waiting_style {
    struct platen_waiting_style *next;
    platen_style *style;
    platen_candidates list;
    platen_candidate items[];
} waiting_style;

static bool put_off(platen_cascade *cascade, const platen_candidates *list, platen_style *style)
{
    size_t size = list->count * sizeof *list->items;
    waiting_style *waiting = platen_allocate(cascade->styling->runtime, sizeof *waiting + size);
    if (!waiting) {
        return false;
    }
    *waiting = (waiting_style){cascade->waiting, style, *list};
    waiting->list.items = memcpy(waiting->items, list->items, size);
    cascade->waiting = waiting;
    return !list->has_outlook_rules || platen_mark_outlook_overrides(cascade, list);
}

bool platen_apply_verdicts(platen_styling *styling, platen_text verdicts)
{
    platen_promotions *promotions = &styling->promotions;
    platen_verdict each;
    for (size_t at = 0; at < verdicts.length; at += sizeof each) {
        memcpy(&each, verdicts.bytes + at, sizeof each);
        if (each.kind == PLATEN_VERDICT_FATE) {
            styling->selector_fates[each.subject] |= each.detail;
        } else if (each.kind == PLATEN_VERDICT_MARK) {
            platen_promotion_mark(promotions, each.subject, each.detail);
        } else if (!platen_promotion_link(styling->runtime, promotions, each.subject,
                                          each.detail)) {
            return false;
        }
    }
    return true;
}

bool platen_cascade_run(platen_cascade *cascade, platen_matches matches, platen_text authored,
                        bool writable, platen_style *style)
{
    platen_runtime *runtime = cascade->styling->runtime;
    element_cascade c = {0};
    cascade->verdicts.length = 0;
    if ((authored.length > 0 && (!platen_html_decode(runtime, &authored) ||
                                 !platen_css_parse_block(runtime, authored, &c.authored))) ||
        !rank_selectors(cascade, matches, &c) || !collect_candidates(cascade, &c, writable) ||
        !apply_variables(&cascade->variables, &c, style)) {
        return false;
    }
    platen_candidates list = {.items = c.candidates, .count = c.count};
    if (!platen_cascade_resolve(cascade, &list, writable) ||
        !platen_mail_check(runtime, &cascade->verdicts) ||
        !platen_apply_verdicts(cascade->styling, platen_buffer_text(&cascade->verdicts))) {
        return false;
    }
    bool waits = list.has_inlined_importance || list.has_outlook_rules;
    cascade->is_from_rules_alone = !waits && !c.has_variables && writable && authored.length == 0;
    /* The appearance does not depend on what is waited for. */
    return waits && !cascade->styling->is_for_text_only ? put_off(cascade, &list, style)
                                                        : write_style(runtime, &list, style);
}

bool platen_cascade_finish(platen_cascade *cascade)
{
    for (const waiting_style *each = cascade->waiting; each; each = each->next) {
        if (!platen_choose_importance(cascade, &each->list) ||
            !write_style(cascade->styling->runtime, &each->list, each->style)) {
            return false;
        }
    }
    return true;
}
