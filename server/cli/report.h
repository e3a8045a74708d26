/* Messages for a person at a terminal, on standard error. */
#ifndef SERVER_CLI_REPORT_H
#define SERVER_CLI_REPORT_H

#include "platen.h"

/* Prints "platen: MESSAGE". */
void report_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints the place, the message, the source line with a caret, and the callers.
 * `file` stands in if the error names no template; it may be NULL. */
void report_error(const platen_error *error, const char *file);

/* Prints a line for each of a render's warnings. */
void report_warnings(const platen_report *report);

/* Returns `status`, or EXIT_FAULT with a message if standard output could not be written. */
int finish_output(int status);

#endif
