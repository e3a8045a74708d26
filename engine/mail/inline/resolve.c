/* Goes through an element's declarations from the highest rank down, and decides which are
 * written inline.
 *
 * Some rules cannot be inlined and stay in the head. They still compete with those that are:
 *
 *     a { color: blue }    a:hover { color: red }
 *
 * Inline, `color:blue` would beat the :hover rule, so that rule is marked as needing
 * "!important" (see promotion.h). The state is kept for each family of properties, such as
 * margin and its four sides, because a shorthand competes with its longhands. */
#include "mail/inline/cascade.h"

/* For each part of a family, the lowest declaration so far among those in the head. */
typedef struct competing_declarations {
    const platen_candidate *ordinary[PLATEN_CSS_MAX_PARTS];
    uint64_t important_rank[PLATEN_CSS_MAX_PARTS]; /* 0 for none */
} competing_declarations;

/* What the higher declarations have done to a family's parts. */
typedef struct family {
    uint64_t hash;
    competing_declarations *competing;
    const platen_candidate *last_written;
    const platen_css_rule *substituted_by;
    uint16_t settled;     /* by a value that needs no fallback */
    uint16_t substituted; /* by a var(), which leaves only its own rule's fallbacks useful */
    uint16_t ordinary;    /* by one without !important, which a promoted rule would beat */
    uint16_t yielding;    /* to an !important in the head, which an inline one would beat */
    uint16_t exempt;      /* by an exempt sheet, which any inline value would beat */
    uint16_t masked;      /* by the style attribute's own !important, except in Outlook */
    bool used;
} family;

typedef struct cascade_state {
    platen_cascade *cascade;
    platen_candidates *list;
    family *families;
    size_t capacity;
    bool writable;
} cascade_state;

static family *family_of(const cascade_state *state, const platen_css_declaration *declaration)
{
    for (size_t at = declaration->family;; at++) {
        family *found = &state->families[at & (state->capacity - 1)];
        if (!found->used || found->hash == declaration->family) {
            found->used = true;
            found->hash = declaration->family;
            return found;
        }
    }
}

static void mark(const cascade_state *state, const platen_candidate *candidate, uint32_t which)
{
    platen_cascade_note(state->cascade,
                        (platen_verdict){PLATEN_VERDICT_MARK, candidate->number, which});
}

/* Notes a declaration that acts from the head. */
static bool add_competing(const cascade_state *state, family *f, const platen_candidate *candidate)
{
    platen_runtime *runtime = state->cascade->styling->runtime;
    if (!f->competing && !(f->competing = platen_mail_zeroed(runtime, 1, sizeof *f->competing))) {
        return false;
    }
    uint64_t rank = ((uint64_t)candidate->selector->specificity << 32 | candidate->number) + 1;
    for (unsigned parts = platen_parts_of(candidate); parts; parts &= parts - 1) {
        int part = __builtin_ctz(parts);
        uint64_t *important_rank = &f->competing->important_rank[part];
        const platen_candidate *higher = f->competing->ordinary[part];
        if (candidate->important) {
            *important_rank = rank;
            continue;
        }
        if (*important_rank != 0 && *important_rank < rank) {
            mark(state, candidate, PLATEN_PROMOTION_HARMFUL);
        }
        if (higher && higher->number != candidate->number) {
            platen_cascade_note(
                state->cascade,
                (platen_verdict){PLATEN_VERDICT_BEATEN, candidate->number, higher->number});
        }
        f->competing->ordinary[part] = candidate;
    }
    return true;
}

static bool resolve_staying(const cascade_state *state, family *f,
                            const platen_candidate *candidate)
{
    const platen_css_selector *selector = candidate->selector;
    unsigned parts = platen_parts_of(candidate);
    if (candidate->important) {
        f->yielding |= parts;
    } else if (selector->rule->exempt || (parts & f->ordinary)) {
        mark(state, candidate, PLATEN_PROMOTION_HARMFUL);
        f->exempt |= selector->conditional ? 0 : parts & ~(f->settled | f->masked);
    }
    return add_competing(state, f, candidate);
}

static bool is_redundant(const family *f, const platen_candidate *candidate)
{
    if (!candidate->selector) {
        return false;
    }
    const platen_candidate *previous = f->last_written;
    unsigned beaten = f->settled;
    if (candidate->selector->rule != f->substituted_by) {
        beaten |= f->substituted;
    }
    return (platen_parts_of(candidate) & ~beaten) == 0 ||
           (previous && !candidate->changeable &&
            platen_text_equal(previous->declaration->written, candidate->declaration->written));
}

static void write_inline(const cascade_state *state, family *f, platen_candidate *candidate)
{
    unsigned parts = platen_parts_of(candidate);
    candidate->written = true;
    if (!candidate->selector && candidate->important) {
        /* It stays as the author wrote it. Outlook ignores it, and needs the lower ones. */
        candidate->has_important_form = true;
        f->masked |= parts;
        return;
    }
    candidate->plain_form = candidate->declaration;
    if (candidate->important && (parts & f->yielding)) {
        candidate->important = false;
        f->yielding |= parts;
    }
    for (unsigned open = f->competing ? parts & ~(f->settled | f->masked) : 0; open;
         open &= open - 1) {
        const platen_candidate *higher = f->competing->ordinary[__builtin_ctz(open)];
        if (higher) {
            mark(state, higher, PLATEN_PROMOTION_NEEDED);
        }
    }
    f->ordinary |= candidate->important ? 0 : parts & ~f->masked;
    if (candidate->declaration->plain) {
        f->settled |= parts;
    } else if (candidate->substituted) {
        f->substituted |= parts;
        f->substituted_by = candidate->selector ? candidate->selector->rule : NULL;
    }
    f->last_written = candidate;
}

static bool resolve(const cascade_state *state, platen_candidate *candidate)
{
    const platen_css_selector *selector = candidate->selector;
    if (candidate->declaration->custom || (selector && selector->rule->layered)) {
        candidate->written =
            !selector && state->writable; /* the others stay in the head as they are */
        candidate->has_important_form = candidate->important;
        candidate->plain_form = candidate->important ? NULL : candidate->declaration;
        return true;
    }
    family *f = family_of(state, candidate->declaration);
    candidate->family = (uint32_t)(f - state->families);
    unsigned parts = platen_parts_of(candidate);
    if (selector && (selector->conditional || selector->rule->exempt)) {
        state->list->has_outlook_rules |= selector->rule->for_outlook;
        return selector->rule->for_outlook || resolve_staying(state, f, candidate);
    }
    if (!state->writable) {
        f->ordinary |= candidate->important ? 0 : parts;
        return !selector || !candidate->important || add_competing(state, f, candidate);
    }
    if (is_redundant(f, candidate)) {
        return true;
    }
    if (selector && (parts & f->exempt)) {
        platen_cascade_note(state->cascade, (platen_verdict){PLATEN_VERDICT_FATE, selector->number,
                                                             PLATEN_SELECTOR_STILL_NEEDED});
        f->exempt |= parts;
        f->ordinary |= parts;
    } else {
        write_inline(state, f, candidate);
        state->list->has_inlined_importance |= selector && candidate->important;
    }
    return true;
}

bool platen_cascade_resolve(platen_cascade *cascade, platen_candidates *list, bool writable)
{
    size_t count = list->count;
    cascade_state state = {.cascade = cascade, .list = list, .capacity = 4, .writable = writable};
    while (state.capacity <= count + count / 2) {
        state.capacity *= 2;
    }
    state.families =
        platen_cascade_scratch(cascade, &cascade->families, state.capacity, sizeof(family));
    if (!state.families) {
        return false;
    }
    list->family_count = state.capacity;
    memset(state.families, 0, state.capacity * sizeof(family));
    for (size_t i = 0; i < count; i++) {
        if (!resolve(&state, &list->items[i])) {
            return false;
        }
    }
    return true;
}
