/* Matches all selectors against all elements in one walk; selectors.h explains the steps. */
#include "mail/inline/matcher.h"

#include "core/entities.h"

enum { WORK_PER_CHARGE = 1024 };

/* What to restore when the element that reached a step is no longer a relative. */
typedef struct change {
    const platen_css_step *step;
    uint32_t direction;
    uint32_t reached_by;
    uint32_t until; /* the element whose end undoes it */
} change;

typedef struct step_state {
    uint32_t reached_by[PLATEN_CSS_DIRECTIONS]; /* the nearest ancestor, the latest sibling */
    const platen_css_step *next_woken;
} step_state;

typedef struct bucket_state {
    const platen_css_step *woken;
    uint32_t tried_by; /* a class may be named twice */
} bucket_state;

/* A step that leads on to later siblings once its element has ended. */
typedef struct waiting {
    const platen_css_step *step;
    uint32_t element;
} waiting;

typedef uint32_t positions[PLATEN_CSS_COUNTINGS];

struct platen_matcher {
    platen_runtime *runtime;
    const platen_html_document *document;
    const platen_css_index *index;
    step_state *steps;
    bucket_state *buckets;
    positions *positions; /* by node */
    uint32_t last_left;

    change *changes;
    size_t change_count;
    size_t change_capacity;
    waiting *waiting;
    size_t waiting_count;
    size_t waiting_capacity;

    /* The element being tried. */
    uint32_t element;
    const platen_html_node *node;
    platen_text id;
    platen_text classes;
    platen_buffer value;
    size_t work;
    const platen_css_step **found; /* has room for all steps */
    size_t found_count;
};

/* ---- Positions ---- */

static void count_children(platen_matcher *m, const platen_html_node *parent,
                           uint32_t *seen_of_type)
{
    const platen_html_node *nodes = m->document->nodes;
    uint32_t seen = 0;
    for (uint32_t child = parent->first_child; child; child = nodes[child].next) {
        if (nodes[child].tag != PLATEN_TAG_TEXT) {
            m->positions[child][0] = ++seen;
            m->positions[child][PLATEN_CSS_OF_TYPE] = ++seen_of_type[nodes[child].tag];
        }
    }
    for (uint32_t child = parent->first_child; child; child = nodes[child].next) {
        if (nodes[child].tag != PLATEN_TAG_TEXT) {
            m->positions[child][PLATEN_CSS_FROM_END] = seen--;
            m->positions[child][PLATEN_CSS_FROM_END | PLATEN_CSS_OF_TYPE] =
                seen_of_type[nodes[child].tag]--;
        }
    }
}

static bool count_positions(platen_matcher *m)
{
    const platen_html_document *document = m->document;
    uint32_t *seen_of_type = platen_mail_zeroed(m->runtime, document->tag_count, sizeof(uint32_t));
    m->positions = platen_allocate_array(m->runtime, document->node_count, sizeof *m->positions);
    if (!seen_of_type || !m->positions) {
        return false;
    }
    count_children(m, &(platen_html_node){.first_child = PLATEN_HTML_ROOT}, seen_of_type);
    for (size_t i = PLATEN_HTML_ROOT; i < document->node_count; i++) {
        count_children(m, &document->nodes[i], seen_of_type);
    }
    return true;
}

static bool is_at_position(const platen_matcher *m, const platen_css_test *test)
{
    int64_t distance = (int64_t)m->positions[m->element][test->counting] - test->offset;
    return test->stride == 0 ? distance == 0
                             : distance % test->stride == 0 && distance / test->stride >= 0;
}

/* ---- Tests ---- */

static bool has_word(platen_text words, platen_text wanted)
{
    for (platen_text word; (word = platen_mail_next_word(&words)).length > 0;) {
        if (platen_text_equal(word, wanted)) {
            return true;
        }
    }
    return false;
}

static bool compares(char comparison, platen_text value, platen_text wanted)
{
    switch (comparison) {
    case '=':
        return platen_text_equal(value, wanted);
    case '~':
        return has_word(value, wanted);
    case '|':
        return platen_text_starts_with(value, wanted) &&
               (value.length == wanted.length || value.bytes[wanted.length] == '-');
    case '^':
        return wanted.length > 0 && platen_text_starts_with(value, wanted);
    case '$':
        return wanted.length > 0 && platen_text_ends_with(value, wanted);
    default:
        return wanted.length > 0 && platen_text_find(value, wanted, 0) != PLATEN_NOT_FOUND;
    }
}

static bool has_attribute(platen_matcher *m, const platen_css_test *test)
{
    const platen_html_attribute *attribute = platen_html_find(m->document, m->node, test->name);
    m->work += m->node->attributes.count;
    if (!attribute || !test->comparison) {
        return attribute;
    }
    m->work += attribute->value_length;
    m->value.length = 0;
    platen_entities_decode_attribute(&m->value, platen_html_raw_value(m->document, attribute));
    for (size_t i = 0; test->caseless && i < m->value.length; i++) {
        m->value.bytes[i] = platen_lower(m->value.bytes[i]);
    }
    return compares(test->comparison, platen_buffer_text(&m->value), test->value);
}

static bool reaches(platen_matcher *m, const platen_css_step *step);

static bool matches_any(platen_matcher *m, const platen_css_selector *selector)
{
    while (selector && !(selector->last && reaches(m, selector->last))) {
        selector = selector->next;
    }
    return selector;
}

static bool passes(platen_matcher *m, const platen_css_test *test)
{
    const platen_html_node *node = m->node;
    m->work++;
    switch (test->type) {
    case PLATEN_CSS_TAG:
        return test->tag
                   ? node->tag == test->tag
                   : platen_text_equal_caseless(platen_html_name(m->document, node), test->name);
    case PLATEN_CSS_ID:
        return platen_text_equal(m->id, test->name);
    case PLATEN_CSS_CLASS:
        m->work += m->classes.length;
        return has_word(m->classes, test->name);
    case PLATEN_CSS_ATTRIBUTE:
        return has_attribute(m, test);
    case PLATEN_CSS_POSITION:
        return is_at_position(m, test);
    case PLATEN_CSS_ROOT:
        return m->element == PLATEN_HTML_ROOT;
    case PLATEN_CSS_EMPTY:
        return !node->first_child && !node->has_blank;
    case PLATEN_CSS_LINK:
        return (node->tag == PLATEN_TAG_A || node->tag == PLATEN_TAG_AREA) &&
               has_attribute(m, &(platen_css_test){.name = PLATEN_TEXT("href")});
    case PLATEN_CSS_ANY_OF:
        return matches_any(m, test->arguments);
    default:
        return !matches_any(m, test->arguments);
    }
}

static inline bool follows(const platen_matcher *m, const platen_css_step *step)
{
    uint32_t relative = m->steps[step->before->number].reached_by[step->direction];
    if (relative == 0) {
        return false;
    }
    if (step->direction == PLATEN_CSS_DOWN) {
        return !step->adjacent || relative == m->node->parent;
    }
    return m->document->nodes[relative].parent == m->node->parent &&
           (!step->adjacent || relative == m->last_left);
}

/* Passes over the test `known`. */
static inline bool reaches_given(platen_matcher *m, const platen_css_step *step,
                                 const platen_css_test *known)
{
    m->work++;
    if (step->before && !follows(m, step)) {
        return false;
    }
    for (const platen_css_test *test = step->tests; test; test = test->next) {
        if (test != known && !passes(m, test)) {
            return false;
        }
    }
    return true;
}

static bool reaches(platen_matcher *m, const platen_css_step *step)
{
    return reaches_given(m, step, NULL);
}

/* ---- The walk ---- */

static bool charge(platen_matcher *m)
{
    size_t work = m->work;
    m->work = 0;
    return platen_charge(m->runtime, work);
}

static inline bool try_step(platen_matcher *m, const platen_css_step *step)
{
    if (reaches_given(m, step, step->key)) {
        m->found[m->found_count++] = step;
    }
    return m->work < WORK_PER_CHARGE || charge(m);
}

PLATEN_INLINE bool try_steps(platen_matcher *m, const platen_css_bucket *bucket)
{
    if (m->buckets[bucket->number].tried_by == m->element) {
        return true;
    }
    bucket_state *state = &m->buckets[bucket->number];
    state->tried_by = m->element;
    bool ok = true;
    for (const platen_css_step *step = bucket->steps; ok && step; step = step->next) {
        ok = try_step(m, step);
    }
    for (const platen_css_step *step = state->woken; ok && step;
         step = m->steps[step->number].next_woken) {
        ok = try_step(m, step);
    }
    return ok;
}

PLATEN_INLINE bool try_bucket(platen_matcher *m, const platen_css_bucket *bucket)
{
    return !bucket || try_steps(m, bucket);
}

static inline bool read_name(platen_matcher *m, const platen_html_attribute *attribute,
                             platen_text *value)
{
    *value = platen_html_raw_value(m->document, attribute);
    return !attribute || (platen_html_decode(m->runtime, value) &&
                          (!m->index->quirks || platen_mail_lower(m->runtime, value)));
}

static bool try_attribute_values(platen_matcher *m)
{
    const platen_html_attribute *attributes = &m->document->attributes[m->node->attributes.first];
    for (uint32_t i = 0; i < m->node->attributes.count; i++) {
        platen_text value = platen_html_raw_value(m->document, &attributes[i]);
        if (!platen_html_decode(m->runtime, &value) ||
            !try_bucket(m, platen_mail_table_get(&m->index->values, value))) {
            return false;
        }
    }
    return true;
}

static bool try_buckets(platen_matcher *m)
{
    const platen_css_index *index = m->index;
    const platen_css_bucket *of_tag;
    if (m->node->tag < PLATEN_TAG_COUNT) {
        of_tag = index->tags[m->node->tag];
    } else {
        platen_text name = platen_html_name(m->document, m->node);
        if (!platen_mail_lower(m->runtime, &name)) {
            return false;
        }
        of_tag = platen_mail_table_get(&index->other_tags, name);
    }
    if (m->node->attributes.count == 0) {
        m->id.length = m->classes.length = 0;
        return try_bucket(m, index->universal) && try_bucket(m, of_tag);
    }
    bool ok =
        read_name(m, platen_html_find(m->document, m->node, PLATEN_TEXT("id")), &m->id) &&
        read_name(m, platen_html_find(m->document, m->node, PLATEN_TEXT("class")), &m->classes) &&
        try_bucket(m, index->universal) && try_bucket(m, of_tag) &&
        (m->id.length == 0 || try_bucket(m, platen_mail_table_get(&index->ids, m->id)));
    for (platen_text rest = m->classes; ok && rest.length > 0;) {
        ok = try_bucket(m, platen_mail_table_get(&index->classes, platen_mail_next_word(&rest)));
    }
    return ok &&
           platen_charge(m->runtime,
                         m->node->attributes.count + m->id.length + m->classes.length) &&
           (index->values.count == 0 || try_attribute_values(m)) &&
           platen_mail_check(m->runtime, &m->value);
}

static bool note_reached(platen_matcher *m, const platen_css_step *step, uint32_t direction,
                         uint32_t element)
{
    const platen_html_node *nodes = m->document->nodes;
    uint32_t earlier = m->steps[step->number].reached_by[direction];
    m->steps[step->number].reached_by[direction] = element;
    if (earlier && nodes[earlier].parent == nodes[element].parent) {
        return true; /* the sibling's change is undone at the same time */
    }
    m->changes = platen_mail_grow(m->runtime, m->changes, m->change_count, &m->change_capacity,
                                  sizeof *m->changes);
    if (!m->changes) {
        return false;
    }
    m->changes[m->change_count++] = (change){
        step, direction, earlier, direction == PLATEN_CSS_DOWN ? element : nodes[element].parent};
    if (earlier || !step->dormant[direction]) {
        return true;
    }
    for (const platen_css_step *each = step->dormant[direction]; each; each = each->next) {
        bucket_state *bucket = &m->buckets[each->bucket->number];
        m->steps[each->number].next_woken = bucket->woken;
        bucket->woken = each;
    }
    return platen_charge(m->runtime, step->follower_count[direction]);
}

static void undo(platen_matcher *m, const change *made)
{
    m->steps[made->step->number].reached_by[made->direction] = made->reached_by;
    for (const platen_css_step *each = made->step->dormant[made->direction];
         each && !made->reached_by; each = each->next) {
        bucket_state *bucket = &m->buckets[each->bucket->number];
        bucket->woken = m->steps[bucket->woken->number].next_woken;
    }
}

static bool add_waiting(platen_matcher *m, const platen_css_step *step)
{
    m->waiting = platen_mail_grow(m->runtime, m->waiting, m->waiting_count, &m->waiting_capacity,
                                  sizeof *m->waiting);
    if (m->waiting) {
        m->waiting[m->waiting_count++] = (waiting){step, m->element};
    }
    return m->waiting;
}

bool platen_matcher_enter(platen_matcher *matcher, uint32_t element, platen_matches *matches)
{
    matcher->element = element;
    matcher->node = &matcher->document->nodes[element];
    matcher->found_count = 0;
    if (!try_buckets(matcher)) {
        return false;
    }
    *matches = (platen_matches){matcher->found, 0};
    for (size_t i = 0; i < matcher->found_count; i++) {
        const platen_css_step *step = matcher->found[i];
        if ((step->follower_count[PLATEN_CSS_DOWN] &&
             !note_reached(matcher, step, PLATEN_CSS_DOWN, element)) ||
            (step->follower_count[PLATEN_CSS_ACROSS] && !add_waiting(matcher, step))) {
            return false;
        }
        if (step->selectors) {
            matches->steps[matches->count++] = step;
        }
    }
    return true;
}

static bool ends_change(const platen_matcher *m)
{
    return m->change_count > 0 && m->changes[m->change_count - 1].until == m->last_left;
}

static bool ends_wait(const platen_matcher *m)
{
    return m->waiting_count > 0 && m->waiting[m->waiting_count - 1].element == m->last_left;
}

__attribute__((noinline)) static bool update_relatives(platen_matcher *m)
{
    while (ends_change(m)) {
        undo(m, &m->changes[--m->change_count]);
    }
    while (ends_wait(m)) {
        if (!note_reached(m, m->waiting[--m->waiting_count].step, PLATEN_CSS_ACROSS,
                          m->last_left)) {
            return false;
        }
    }
    return true;
}

bool platen_matcher_leave(platen_matcher *matcher, uint32_t element)
{
    matcher->last_left = element;
    return !(ends_change(matcher) || ends_wait(matcher)) || update_relatives(matcher);
}

platen_matcher *platen_matcher_new(platen_runtime *runtime, const platen_html_document *document,
                                   const platen_css_index *index)
{
    platen_matcher *m = platen_allocate(runtime, sizeof *m);
    if (!m) {
        return NULL;
    }
    *m = (platen_matcher){
        .runtime = runtime,
        .document = document,
        .index = index,
        .steps = platen_mail_zeroed(runtime, index->step_count + 1, sizeof *m->steps),
        .buckets = platen_mail_zeroed(runtime, index->bucket_count + 1, sizeof *m->buckets),
        .found = platen_allocate_array(runtime, index->step_count, sizeof(const platen_css_step *)),
        .id = PLATEN_TEXT(""),
        .classes = PLATEN_TEXT(""),
        .value = platen_buffer_in(runtime->arena),
    };
    bool ok =
        m->steps && m->buckets && m->found && (!index->counts_positions || count_positions(m));
    return ok ? m : NULL;
}
