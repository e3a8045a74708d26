/* Takes a test case through the C API, step by step, and writes down what comes of it. */
#ifndef PLATEN_TESTS_STEPS_H
#define PLATEN_TESTS_STEPS_H

#include <jansson.h>
#include <stdio.h>

#include "settings/settings.h"

/* A case of tests/cases/ whose context is JSON text and whose options are strings. It
 * may also name a "locale", a "timezone" and an "email", whose attachments are those of the
 * context. With "review", that e-mail is also checked for an author's mistakes. */
typedef struct test_case {
    json_t *json;
    struct settings settings;
} test_case;

/* Reads one line. Returns false at the end, and exits if the line is no case. */
bool test_case_read(FILE *input, test_case *out);
void test_case_free(test_case *test);

typedef struct subject {
    const test_case *test;
    platen_engine *engine;
    platen_snapshot *snapshot;
    platen_renderer *renderer;
} subject;

/* With the case's files loaded and nothing cached yet. Exits on failure. */
subject subject_open(const test_case *test);
/* Forgets what renders have cached. */
void subject_renew(subject *opened);
void subject_close(subject *opened);

typedef struct step {
    const char *name;
    bool fills_caches; /* and so allocates less the second time */
    /* Writes results and faults to `record`. Returns false only if the API said that
     * memory ran out, which leaves the record incomplete. */
    bool (*run)(subject *on, FILE *record);
} step;

/* Ends with a step whose name is NULL. */
extern const step steps[];

#endif
