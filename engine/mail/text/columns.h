/* A row whose cells each hold several lines that belong together:
 *
 *     <td>Net<br>VAT</td><td>10.00<br>2.00</td>        Net  10.00
 *                                                      VAT  2.00
 *
 * Two addresses side by side have the same markup, but must be read one after the other. So the
 * lines are paired only if they look like labels and amounts. */
#ifndef PLATEN_MAIL_TEXT_COLUMNS_H
#define PLATEN_MAIL_TEXT_COLUMNS_H

#include "mail/text/writer.h"

enum { PLATEN_MOST_PAIRED_CELLS = 8 };

/* Returns false, having written nothing, if the cells' lines do not belong together. */
bool platen_text_pair_lines(platen_line_writer *writer, const platen_text *cells, size_t count,
                            platen_gap between);

#endif
