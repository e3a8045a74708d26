/* The numbers of an ordered list's items. */
#ifndef PLATEN_MAIL_TEXT_MARKERS_H
#define PLATEN_MAIL_TEXT_MARKERS_H

#include "core/number.h"

/* `numbering` is '1', 'a', 'A', 'i' or 'I', as in <ol type>. `out` has PLATEN_NUMBER_SIZE bytes.
 * Returns the length. */
size_t platen_print_item_number(int64_t number, char numbering, char *out);

#endif
