/* Writing files, for the commands that do. Each function prints what is wrong if it fails. */
#ifndef SERVER_CLI_WRITING_H
#define SERVER_CLI_WRITING_H

#include "platen.h"

#include <limits.h>

/* Gives "DIRECTORY/NAME". */
bool join_path(char path[PATH_MAX], const char *directory, const char *name);

/* Writes the file `name` below `directory`, and makes the folders on the way. A symbolic link in
 * the file's place is refused. */
bool write_file(const char *directory, const char *name, platen_text content);

#endif
