/* The XML escaper. No place in XML needs more than Jinja2's escaping, so it has no state. */
#include "core/escape.h"
#include "output/output.h"
#include "value/print.h"

static bool write_value(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    platen_output_add(output, PLATEN_TEXT(""));
    platen_piece_reader reader = platen_read_pieces(runtime, value);
    for (platen_value piece; platen_next_piece(&reader, &piece);) {
        size_t start = output->text.length;
        bool is_ready = piece.flags & (PLATEN_TRUSTED | PLATEN_ESCAPED);
        (is_ready ? platen_buffer_add : platen_escape_html)(&output->text, platen_bytes(piece));
        if (!platen_is_trusted(piece) &&
            !platen_output_note_data(runtime, output, start, piece.flags | PLATEN_ESCAPED,
                                     platen_missing())) {
            return false;
        }
    }
    return true;
}

const platen_escaper platen_xml_escaper = {.is_markup = true, .write = write_value};
