/* Makes any bytes safe to show on one line of a log or a terminal. */
#ifndef SERVER_TELEMETRY_PRINTABLE_H
#define SERVER_TELEMETRY_PRINTABLE_H

#include "platen.h"

#include <stdio.h>

enum { ESCAPE_SIZE = 8 };

/* Takes one character off `text`, which must not be empty, and gives what to show
 * for it: itself, U+FFFD for an invalid byte, or for a control character or line
 * separator its JSON escape, which is written to `escape`. */
platen_text printable_next(platen_text *text, char escape[ESCAPE_SIZE]);

void printable_write(FILE *stream, const char *string);

#endif
