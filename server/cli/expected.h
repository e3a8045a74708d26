/* `platen check --expected DIR`: regression tests against stored output. */
#ifndef SERVER_CLI_EXPECTED_H
#define SERVER_CLI_EXPECTED_H

#include "cli/findings.h"
#include "cli/sample_runs.h"

/* So that the output is the same on every day. */
#define EXPECTED_NOW "2026-01-01T12:00:00Z"

/* Compares every sample's output with its file in `directory`, and adds what differs to `found`.
 * With `updates`, it writes and removes files until nothing does. Returns EXIT_OK, or prints why
 * the directory cannot be used and returns the exit status. */
int check_expected(const sample_plan *plan, const char *directory, bool updates, findings *found);

#endif
