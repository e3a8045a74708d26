/* Parses selectors into steps, and works out their specificity. */
#include "mail/css/selectors.h"

#include "mail/css/presentation.h"
#include "mail/css/scan.h"

/* Specificity is three counts in one number. */
enum { COUNT_LIMIT = 1023, TYPE_WEIGHT = 1, CLASS_WEIGHT = 1 << 10, ID_WEIGHT = 1 << 20 };

/* States that the HTML alone does not decide. */
static const char changing_states[] =
    "hover active focus focus-within focus-visible visited target checked disabled enabled "
    "required optional valid invalid in-range out-of-range read-only read-write default "
    "indeterminate placeholder-shown";
static const char old_pseudo_elements[] = "before after first-line first-letter";
static const char new_pseudo_elements[] = "marker selection placeholder backdrop";

/* HTML compares these attributes' values without regard to case. */
static const char caseless_attributes[] =
    "accept accept-charset align alink axis bgcolor charset checked clear codetype color compact "
    "declare defer dir direction disabled enctype face frame hreflang http-equiv lang language "
    "link media method multiple nohref noresize noshade nowrap readonly rel rev rules scope "
    "scrolling selected shape target text type valign valuetype vlink";

/* Reads one selector. Functions return false to stop: if `failed` the runtime has an error,
 * and otherwise the selector is not understood. */
typedef struct parser {
    platen_runtime *runtime;
    platen_css_index *index;
    platen_text css;
    size_t at;
    unsigned depth;
    platen_css_selector *selector;
    platen_css_test *tests; /* of the step being read */
    bool pseudo_element;
    bool doubtful; /* an argument was not understood */
    bool failed;
} parser;

static bool parse_list(parser *outer, platen_text css, platen_css_selector **list,
                       bool *understood);

static bool check(parser *p, bool ok)
{
    p->failed |= !ok;
    return ok;
}

static char peek(const parser *p)
{
    return platen_css_peek(p->css, p->at);
}

static bool accept(parser *p, char c)
{
    bool found = peek(p) == c;
    p->at += found;
    return found;
}

static void skip_blank(parser *p)
{
    p->at = platen_css_skip_blank(p->css, p->at);
}

static bool read_identifier(parser *p, bool lower, platen_text *name)
{
    size_t start = p->at;
    p->at = platen_css_skip_identifier(p->css, start);
    *name = platen_text_slice(p->css, start, p->at);
    return p->at > start && check(p, platen_css_unescape(p->runtime, name) &&
                                         (!lower || platen_mail_lower(p->runtime, name)));
}

static void add_specificity(parser *p, uint32_t added)
{
    uint32_t sum = 0;
    for (uint32_t weight = TYPE_WEIGHT; weight <= ID_WEIGHT; weight *= COUNT_LIMIT + 1) {
        uint32_t count =
            (p->selector->specificity / weight & COUNT_LIMIT) + (added / weight & COUNT_LIMIT);
        sum += (count < COUNT_LIMIT ? count : COUNT_LIMIT) * weight;
    }
    p->selector->specificity = sum;
}

static bool add_test(parser *p, platen_css_test model, uint32_t specificity)
{
    platen_css_test *test = platen_allocate(p->runtime, sizeof *test);
    if (!test) {
        return check(p, false);
    }
    *test = model;
    test->next = p->tests;
    p->tests = test;
    p->index->counts_positions |= test->type == PLATEN_CSS_POSITION;
    p->index->looks_beyond_ancestors |=
        test->type == PLATEN_CSS_POSITION || test->type == PLATEN_CSS_EMPTY;
    add_specificity(p, specificity);
    return true;
}

/* ---- Attributes ---- */

static bool read_attribute_value(parser *p, platen_text *value)
{
    if (peek(p) != '"' && peek(p) != '\'') {
        return read_identifier(p, false, value);
    }
    platen_css_token string = platen_css_next_token(p->css, p->at);
    if (string.bad || string.missing) {
        return false;
    }
    *value = platen_text_slice(p->css, p->at + 1, string.end - 1);
    p->at = string.end;
    return check(p, platen_css_unescape(p->runtime, value));
}

static bool parse_comparison(parser *p, platen_css_test *test)
{
    test->comparison = peek(p);
    p->at += test->comparison != '\0' && strchr("~|^$*", test->comparison);
    if (!accept(p, '=')) {
        return false;
    }
    skip_blank(p);
    if (!read_attribute_value(p, &test->value)) {
        return false;
    }
    skip_blank(p);
    test->caseless =
        accept(p, 'i') || accept(p, 'I') || platen_mail_is_among(test->name, caseless_attributes);
    skip_blank(p);
    return !test->caseless || check(p, platen_mail_lower(p->runtime, &test->value));
}

static bool parse_attribute(parser *p)
{
    platen_css_test test = {.type = PLATEN_CSS_ATTRIBUTE};
    skip_blank(p);
    if (!read_identifier(p, true, &test.name)) {
        return false;
    }
    p->index->tested_attributes |= platen_presentational_attribute(test.name);
    skip_blank(p);
    return (peek(p) == ']' || parse_comparison(p, &test)) && accept(p, ']') &&
           add_test(p, test, CLASS_WEIGHT);
}

/* ---- Pseudo-classes ---- */

static int32_t read_sign(parser *p)
{
    return accept(p, '-') ? -1 : accept(p, '+');
}

/* -1 if there are no digits. */
static int32_t read_count(parser *p)
{
    int32_t count = -1;
    for (; platen_is_digit(peek(p)); p->at++) {
        int64_t larger = (int64_t)(count < 0 ? 0 : count) * 10 + (peek(p) - '0');
        count = larger < INT32_MAX ? (int32_t)larger : INT32_MAX;
    }
    return count;
}

/* "2n + 1", "odd", "3" */
static bool parse_formula(platen_text formula, platen_css_test *test)
{
    parser p = {.css = platen_text_trim(formula)};
    if (platen_mail_is_among(p.css, "odd even")) {
        test->stride = 2;
        test->offset = p.css.length == strlen("odd");
        return true;
    }
    int32_t sign = read_sign(&p) < 0 ? -1 : 1;
    int32_t count = read_count(&p);
    if (accept(&p, 'n') || accept(&p, 'N')) {
        test->stride = sign * (count < 0 ? 1 : count);
        skip_blank(&p);
        if (p.at == p.css.length) {
            return true;
        }
        sign = read_sign(&p);
        skip_blank(&p);
        count = read_count(&p);
    }
    test->offset = sign * count;
    return sign != 0 && count >= 0 && p.at == p.css.length;
}

static bool add_condition(parser *p)
{
    p->selector->conditional = true;
    add_specificity(p, CLASS_WEIGHT);
    return true;
}

/* :not(), :is() and :where() */
static bool parse_logic(parser *p, platen_text name, platen_text argument)
{
    bool negated = platen_text_is(name, "not");
    platen_css_test test = {.type = negated ? PLATEN_CSS_NONE_OF : PLATEN_CSS_ANY_OF};
    bool understood;
    if (p->depth == PLATEN_CSS_MAX_NESTING ||
        !parse_list(p, argument, &test.arguments, &understood)) {
        return false;
    }
    uint32_t specificity = 0;
    bool conditional = false;
    for (const platen_css_selector *each = test.arguments; each; each = each->next) {
        specificity = each->specificity > specificity ? each->specificity : specificity;
        conditional |= each->conditional;
    }
    p->doubtful |= !understood;
    p->selector->conditional |= conditional;
    add_specificity(p, platen_text_is(name, "where") ? 0 : specificity);
    return (negated && conditional) || add_test(p, test, 0);
}

static bool parse_function(parser *p, platen_text name)
{
    static const char *const by_counting[PLATEN_CSS_COUNTINGS] = {
        "nth-child", "nth-last-child", "nth-of-type", "nth-last-of-type"};
    size_t start = p->at;
    p->at = platen_css_find(p->css, start, ")");
    platen_text argument = platen_text_slice(p->css, start, p->at);
    if (!accept(p, ')')) {
        return false;
    }
    if (platen_mail_is_among(name, "not is where")) {
        return parse_logic(p, name, argument);
    }
    for (unsigned counting = 0; counting < PLATEN_CSS_COUNTINGS; counting++) {
        platen_css_test test = {.type = PLATEN_CSS_POSITION, .counting = (uint8_t)counting};
        if (platen_text_is(name, by_counting[counting])) {
            return parse_formula(argument, &test) && add_test(p, test, CLASS_WEIGHT);
        }
    }
    /* Assuming that :has() holds everywhere would make too many rules seem to compete. */
    return platen_mail_is_among(name, "lang dir") && add_condition(p);
}

static bool parse_pseudo_class(parser *p, platen_text name)
{
    enum { FROM_END = PLATEN_CSS_FROM_END, OF_TYPE = PLATEN_CSS_OF_TYPE };
    static const struct {
        const char *name;
        platen_css_test_type type;
        uint8_t counting;
        bool from_both_ends;
    } structural[] = {
        {"root", PLATEN_CSS_ROOT, 0, false},
        {"empty", PLATEN_CSS_EMPTY, 0, false},
        {"any-link", PLATEN_CSS_LINK, 0, false},
        {"link", PLATEN_CSS_LINK, 0, false}, /* Gmail lacks it, and most links are unvisited */
        {"first-child", PLATEN_CSS_POSITION, 0, false},
        {"last-child", PLATEN_CSS_POSITION, FROM_END, false},
        {"only-child", PLATEN_CSS_POSITION, 0, true},
        {"first-of-type", PLATEN_CSS_POSITION, OF_TYPE, false},
        {"last-of-type", PLATEN_CSS_POSITION, OF_TYPE | FROM_END, false},
        {"only-of-type", PLATEN_CSS_POSITION, OF_TYPE, true},
    };
    for (size_t i = 0; i < PLATEN_COUNT(structural); i++) {
        if (platen_text_is(name, structural[i].name)) {
            platen_css_test test = {
                .type = structural[i].type, .counting = structural[i].counting, .offset = 1};
            platen_css_test mirrored = test;
            mirrored.counting |= FROM_END;
            return add_test(p, test, CLASS_WEIGHT) &&
                   (!structural[i].from_both_ends || add_test(p, mirrored, 0));
        }
    }
    if (platen_text_is(name, "visited")) {
        p->selector->visited_at = p->at;
        if (!add_test(p, (platen_css_test){.type = PLATEN_CSS_LINK}, 0)) {
            return false;
        }
    }
    return platen_mail_is_among(name, changing_states) && add_condition(p);
}

static bool parse_pseudo(parser *p)
{
    bool two_colons = accept(p, ':');
    platen_text name;
    if (!read_identifier(p, true, &name)) {
        return false;
    }
    if (platen_mail_is_among(name, old_pseudo_elements) || two_colons) {
        p->pseudo_element = true;
        return p->depth == 1 && (platen_mail_is_among(name, old_pseudo_elements) ||
                                 platen_mail_is_among(name, new_pseudo_elements));
    }
    return accept(p, '(') ? parse_function(p, name) : parse_pseudo_class(p, name);
}

/* ---- Steps and lists ---- */

static bool parse_named(parser *p, platen_css_test_type type, uint32_t specificity)
{
    platen_css_test test = {.type = type};
    if (!read_identifier(p, type == PLATEN_CSS_TAG || p->index->quirks, &test.name)) {
        return false;
    }
    test.tag = type == PLATEN_CSS_TAG ? platen_html_find_tag(test.name) : 0;
    return add_test(p, test, specificity);
}

static bool parse_tests(parser *p)
{
    size_t start = p->at;
    p->tests = NULL;
    bool ok = accept(p, '*') || platen_css_skip_identifier(p->css, start) == start ||
              parse_named(p, PLATEN_CSS_TAG, TYPE_WEIGHT);
    while (ok && !p->pseudo_element) {
        if (accept(p, '.')) {
            ok = parse_named(p, PLATEN_CSS_CLASS, CLASS_WEIGHT);
        } else if (accept(p, '#')) {
            ok = parse_named(p, PLATEN_CSS_ID, ID_WEIGHT);
        } else if (accept(p, '[')) {
            ok = parse_attribute(p);
        } else if (accept(p, ':')) {
            ok = parse_pseudo(p);
        } else if (p->at > start && platen_css_starts_comment(p->css, p->at)) {
            p->at = platen_css_next_token(p->css, p->at).end;
        } else {
            break;
        }
    }
    return ok && p->at > start;
}

static bool parse_combinator(parser *p, platen_css_step *step)
{
    bool spaced = platen_is_space(peek(p));
    skip_blank(p);
    char c = peek(p);
    bool written = c == '>' || c == '+' || c == '~';
    step->direction = c == '+' || c == '~' ? PLATEN_CSS_ACROSS : PLATEN_CSS_DOWN;
    step->adjacent = c == '>' || c == '+';
    p->at += written;
    skip_blank(p);
    return spaced || written;
}

static bool parse_selector(parser *p)
{
    platen_css_step step = {0};
    skip_blank(p);
    for (;;) {
        size_t start = p->at;
        if (!parse_tests(p)) {
            return false;
        }
        bool at_end = platen_css_skip_blank(p->css, p->at) == p->css.length;
        if (p->pseudo_element) {
            p->selector->conditional = true;
            return at_end;
        }
        step.tests = p->tests;
        step.before = platen_css_index_step(p->runtime, p->index, &step,
                                            platen_text_slice(p->css, start, p->at));
        if (at_end || !check(p, step.before)) {
            p->selector->last = step.before;
            return check(p, step.before);
        }
        if (!parse_combinator(p, &step)) {
            return false;
        }
    }
}

/* Returns false only for the runtime's errors. */
static bool parse_list(parser *outer, platen_text css, platen_css_selector **list, bool *understood)
{
    *understood = true;
    for (size_t at = 0, end; at <= css.length; at = end + 1) {
        end = platen_css_find(css, at, ",");
        parser p = {.runtime = outer->runtime,
                    .index = outer->index,
                    .css = platen_text_slice(css, at, end),
                    .depth = outer->depth + 1,
                    .selector = platen_mail_zeroed(outer->runtime, 1, sizeof *p.selector)};
        if (!p.selector || !platen_charge(p.runtime, end - at + 1)) {
            return check(outer, false);
        }
        p.selector->source = p.css;
        if (!parse_selector(&p) || p.doubtful) {
            *understood = false;
            p.selector->conditional = true;
        }
        if (p.failed) {
            return check(outer, false);
        }
        *list = p.selector;
        list = &p.selector->next;
    }
    return true;
}

/* Whether `link` is `visited` with ":link" in the place of its ":visited". */
static bool is_unvisited_twin(const platen_css_selector *visited, const platen_css_selector *link)
{
    platen_text before =
        platen_text_trim(platen_text_slice(visited->source, 0, visited->visited_at));
    platen_text after = platen_text_from(visited->source, visited->visited_at);
    platen_text other = platen_text_trim(link->source);
    if (!platen_text_ends_caseless(before, PLATEN_TEXT(":visited")) || link->conditional) {
        return false;
    }
    before.length -= strlen(":visited");
    return platen_text_starts_with(other, before) &&
           platen_text_starts_caseless(platen_text_from(other, before.length),
                                       PLATEN_TEXT(":link")) &&
           platen_text_equal(
               platen_text_trim(platen_text_from(other, before.length + strlen(":link"))),
               platen_text_trim(after)) &&
           visited->specificity == link->specificity;
}

/* "a:link, a:visited" always holds, so neither has to stay in the head. */
static bool join_link_states(platen_runtime *runtime, platen_css_selector *list)
{
    for (platen_css_selector *each = list; each; each = each->next) {
        for (const platen_css_selector *other = list;
             each->visited_at && each->conditional && other; other = other->next) {
            each->conditional = !is_unvisited_twin(each, other);
            if (!platen_charge(runtime, each->source.length)) {
                return false;
            }
        }
    }
    return true;
}

bool platen_css_parse_selectors(platen_runtime *runtime, platen_css_index *index, platen_text css,
                                platen_css_selector **list)
{
    parser outer = {.runtime = runtime, .index = index};
    bool understood;
    if (!parse_list(&outer, css, list, &understood)) {
        return false;
    }
    for (platen_css_selector *each = *list; each && !understood; each = each->next) {
        each->conditional = true;
    }
    return join_link_states(runtime, *list);
}
