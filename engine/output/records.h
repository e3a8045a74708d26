/* What the escapers for JSON, CSV and iCalendar share. */
#ifndef PLATEN_OUTPUT_RECORDS_H
#define PLATEN_OUTPUT_RECORDS_H

#include "output/output.h"

/* Writes one piece of data. `source` is the value that it was printed from. */
typedef bool platen_data_writer(platen_runtime *runtime, platen_render_output *output,
                                platen_value data, platen_value source);

/* Prints the author's pieces of `string` as they are, and its data through `write`. The state
 * has followed all text before each call, and does not follow what `write` adds. */
bool platen_write_pieces(platen_runtime *runtime, platen_render_output *output, platen_value string,
                         platen_data_writer *write);
/* The same for a single piece of data. */
bool platen_write_data(platen_runtime *runtime, platen_render_output *output, platen_value data,
                       platen_value source, platen_data_writer *write);

/* Whether `string` is plain text that may be treated as one value although the author wrote
 * some of it, as in {{ city ~ ', ' ~ country }}. It is not if the author's part holds one of the
 * bytes of `syntax`, or if the author has escaped some of its data. */
bool platen_is_wording(const platen_runtime *runtime, platen_value string, const char *syntax);

#endif
