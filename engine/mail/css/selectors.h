/* Selectors, compiled for matching from left to right in one walk down the tree.
 *
 * "ul > li a" is three steps. An element reaches a step if it passes the step's tests
 * and the step before was reached by the right relative. Selectors that start alike
 * share their first steps. */
#ifndef PLATEN_MAIL_CSS_SELECTORS_H
#define PLATEN_MAIL_CSS_SELECTORS_H

#include "mail/html/tags.h"
#include "mail/table.h"

typedef struct platen_css_step platen_css_step;
typedef struct platen_css_selector platen_css_selector;

typedef enum platen_css_test_type {
    PLATEN_CSS_TAG,
    PLATEN_CSS_ID,
    PLATEN_CSS_CLASS,
    PLATEN_CSS_ATTRIBUTE,
    PLATEN_CSS_POSITION,
    PLATEN_CSS_ROOT,
    PLATEN_CSS_EMPTY,
    PLATEN_CSS_LINK,
    PLATEN_CSS_ANY_OF,
    PLATEN_CSS_NONE_OF,
} platen_css_test_type;

/* Ways to count an element's position; they combine. */
enum { PLATEN_CSS_FROM_END = 1, PLATEN_CSS_OF_TYPE = 2, PLATEN_CSS_COUNTINGS = 4 };

typedef struct platen_css_test {
    platen_css_test_type type;
    struct platen_css_test *next;
    platen_text name;
    uint32_t tag; /* 0 for an unlisted one */

    platen_text value; /* of an attribute; lower case if `caseless` */
    char comparison;   /* the operator's first byte; NUL to test presence */
    bool caseless;

    uint8_t counting; /* the position is `stride * n + offset` for some n from 0 */
    int32_t stride;
    int32_t offset;

    platen_css_selector *arguments;
} platen_css_test;

/* Whether the step before is an ancestor's or an earlier sibling's. */
enum { PLATEN_CSS_DOWN, PLATEN_CSS_ACROSS, PLATEN_CSS_DIRECTIONS };

/* The steps that only elements with one id, class, attribute value or tag can reach. */
typedef struct platen_css_bucket {
    uint32_t number;
    uint32_t size;
    const platen_css_step *steps; /* those that are not dormant */
} platen_css_bucket;

struct platen_css_step {
    uint32_t number; /* from 1 */
    platen_css_step *before;
    uint8_t direction;
    bool adjacent; /* '>' or '+' */
    const platen_css_test *tests;
    const platen_css_test *key; /* the test that its bucket makes needless, if any */
    platen_css_bucket *bucket;
    const platen_css_step *next;          /* in its bucket or list of dormant steps */
    platen_css_step *older;               /* links all steps */
    const platen_css_selector *selectors; /* that end here */

    uint32_t follower_count[PLATEN_CSS_DIRECTIONS];
    /* Followers that join their bucket only while this step is reached. */
    const platen_css_step *dormant[PLATEN_CSS_DIRECTIONS];
};

struct platen_css_selector {
    platen_text source;
    platen_css_step *last; /* NULL if it styles no element: a pseudo-element, or not understood */
    uint32_t specificity;
    bool conditional;          /* matches only at times, as with :hover; the steps assume it does */
    size_t visited_at;         /* in `source`, past a ":visited"; 0 if there is none */
    platen_css_selector *next; /* in its comma-separated list */

    const struct platen_css_rule *rule;
    const platen_css_selector *next_of_step;
    uint32_t number;
};

typedef struct platen_css_index {
    bool quirks; /* ids and classes are caseless, and kept in lower case */
    bool counts_positions;
    bool looks_beyond_ancestors; /* at an element's siblings or content */
    unsigned tested_attributes;  /* of those in presentation.h */
    platen_mail_table steps;
    platen_css_step *newest;
    uint32_t step_count;

    platen_mail_table ids;
    platen_mail_table classes;
    platen_mail_table values; /* of attributes, whatever their name */
    platen_mail_table other_tags;
    platen_css_bucket *tags[PLATEN_TAG_COUNT];
    platen_css_bucket *universal;
    uint32_t bucket_count;
} platen_css_index;

/* Parses a selector list. If a browser might refuse one of them, and with it the whole
 * rule, all are conditional. */
bool platen_css_parse_selectors(platen_runtime *runtime, platen_css_index *index, platen_text css,
                                platen_css_selector **list);

/* The step like `model`, whose tests were written as `source`; added if it is new. */
platen_css_step *platen_css_index_step(platen_runtime *runtime, platen_css_index *index,
                                       const platen_css_step *model, platen_text source);

/* Sorts the steps into buckets, once every rule's selectors hang on their last step. */
bool platen_css_index_finish(platen_runtime *runtime, platen_css_index *index);

#endif
