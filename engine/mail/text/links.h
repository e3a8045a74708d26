/* A link's address, after its label. */
#ifndef PLATEN_MAIL_TEXT_LINKS_H
#define PLATEN_MAIL_TEXT_LINKS_H

#include "mail/text/writer.h"

/* The label starts at the writer's mark. An address that repeats it is written only once. */
void platen_text_write_address(platen_line_writer *writer, platen_text address, bool on_own_line);

#endif
