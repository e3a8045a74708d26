/* The warnings of `platen check`: what platen_review() finds in each file and each sample's render.
 */
#ifndef SERVER_CLI_CHECK_WARNINGS_H
#define SERVER_CLI_CHECK_WARNINGS_H

#include "cli/findings.h"
#include "cli/sample_runs.h"

/* Call it once the faults are in `found`, so that a render which fails is not told of twice. */
void check_for_warnings(const sample_plan *plan, findings *found);

#endif
