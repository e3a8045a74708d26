/* Showing how two texts differ, line by line, as `diff -u` does. */
#ifndef SERVER_CLI_DIFF_H
#define SERVER_CLI_DIFF_H

#include "platen.h"

/* Gives printable lines, which the caller frees; NULL if memory runs out. `*first_line` is the
 * number of the first line of `before` that differs. */
char *diff_texts(platen_text before, platen_text after, unsigned *first_line);

#endif
