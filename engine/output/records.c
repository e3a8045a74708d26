/* Printing a string piece by piece into JSON, CSV or iCalendar. */
#include "output/records.h"

bool platen_write_data(platen_runtime *runtime, platen_render_output *output, platen_value data,
                       platen_value source, platen_data_writer *write)
{
    if (output->text.failed) {
        return platen_fail_output(runtime, &output->text);
    }
    bool written = platen_charge(runtime, 1 + data.length) &&
                   output->escaper->follow(runtime, output) && write(runtime, output, data, source);
    output->followed = output->text.length;
    return written;
}

bool platen_write_pieces(platen_runtime *runtime, platen_render_output *output, platen_value string,
                         platen_data_writer *write)
{
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    for (platen_value piece; platen_next_piece(&reader, &piece);) {
        if (platen_is_trusted(piece)) {
            platen_buffer_add(&output->text, platen_bytes(piece));
            continue;
        }
        /* HTML's escapes are part of the data here. */
        bool has_source = reader.span.source && !(piece.flags & PLATEN_ESCAPED);
        if (!platen_write_data(runtime, output, piece, has_source ? *reader.span.source : piece,
                               write)) {
            return false;
        }
    }
    return true;
}

bool platen_is_wording(const platen_runtime *runtime, platen_value string, const char *syntax)
{
    platen_span_reader reader = platen_read_spans(runtime, string);
    for (platen_span span; platen_next_span(&reader, &span);) {
        if (span.flags & PLATEN_ESCAPED_BY_AUTHOR) {
            return false;
        }
    }
    return !platen_is_markup(string) && !platen_authors_text_has(runtime, string, syntax);
}
