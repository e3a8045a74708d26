/* Every way in which a directory's samples can be rendered: each e-mail and each other template,
 * with each of its samples, in each locale that has a catalog or a variant of it. */
#ifndef SERVER_CLI_SAMPLE_RUNS_H
#define SERVER_CLI_SAMPLE_RUNS_H

#include "cli/workspace.h"

#include <jansson.h>

typedef struct sample_run {
    const char *name;
    bool is_email;
    const platen_file *sample; /* NULL for an e-mail that has none */
    const char *locale;        /* NULL for the default */
} sample_run;

typedef struct sample_plan {
    const workspace *space;
    const json_t *outline; /* from platen_snapshot_outline() */
    const char *default_locale;
    const char *now; /* NULL for the present */
} sample_plan;

typedef void sample_visitor(void *state, const sample_run *run);

/* Broken samples are passed over. */
void sample_runs_visit(const sample_plan *plan, sample_visitor *visit, void *state);

/* Resets the renderer and reads the sample afresh, since a template may change its context.
 * Warnings will not fail the request. */
platen_status sample_run_request(const sample_plan *plan, const sample_run *run,
                                 platen_request *out, platen_error *error);

#endif
