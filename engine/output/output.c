/* Choosing how a value is printed, and capturing text with its data spans. */
#include "output/output.h"

#include "core/escape.h"
#include "core/invariant.h"
#include "output/html/print.h"
#include "value/null.h"
#include "value/print.h"
#include "value/string_builder.h"

bool platen_fail_output(platen_runtime *runtime, const platen_buffer *text)
{
    if (!text->over_limit) {
        return platen_error_out_of_memory(runtime->error);
    }
    return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                            "the output is longer than %zu bytes (max_output)", text->limit);
}

bool platen_output_begin(platen_runtime *runtime, platen_render_output *output,
                         const platen_escaper *escaper)
{
    output->escaper = escaper;
    output->state.is_xml = escaper == &platen_xhtml_escaper;
    if (!platen_output_holds_records(output)) {
        runtime->tracking = escaper ? PLATEN_TRACKS_FOR_MARKUP : PLATEN_TRACKS_NOTHING;
        return true;
    }
    runtime->tracking = PLATEN_TRACKS_FOR_RECORDS;
    output->needs_every_string = true;
    output->followed = output->text.length;
    output->record_state = platen_arena_zeroed(runtime->arena, escaper->state_size);
    return output->record_state || platen_fail_memory(runtime);
}

static bool follow_records(platen_runtime *runtime, platen_render_output *output)
{
    PLATEN_ASSERT(output->open_captures == 0 && output->followed <= output->text.length);
    if (output->text.failed) {
        return platen_fail_output(runtime, &output->text);
    }
    platen_output_add(output, PLATEN_TEXT(""));
    bool followed = platen_charge(runtime, output->text.length - output->followed) &&
                    output->escaper->follow(runtime, output);
    output->followed = output->text.length;
    return followed;
}

bool platen_output_finish(platen_runtime *runtime, platen_render_output *output)
{
    PLATEN_ASSERT(output->open_captures == 0 && output->span_count == 0);
    return !platen_output_holds_records(output) || !output->escaper->finish ||
           (follow_records(runtime, output) && output->escaper->finish(runtime, output));
}

void platen_output_splice(platen_render_output *output, size_t start, size_t end, platen_text text)
{
    platen_buffer *buffer = &output->text;
    size_t removed = end - start;
    PLATEN_ASSERT(output->open_captures == 0 && start <= end && end <= buffer->length);
    if (!platen_buffer_reserve(buffer, text.length > removed ? text.length - removed : 0)) {
        return;
    }
    memmove(buffer->bytes + start + text.length, buffer->bytes + end, buffer->length - end);
    memcpy(buffer->bytes + start, text.bytes, text.length);
    buffer->length = buffer->length - removed + text.length;
    output->known_length = output->known_length < start ? output->known_length : start;
}

/* ---- Captures ---- */

platen_capture platen_output_begin_capture(platen_render_output *output, bool is_markup,
                                           bool in_place)
{
    bool is_known = output->state.bits != 0;
    platen_capture capture = {.outer_floor = output->floor,
                              .first_span = output->span_count,
                              .known_length = is_known ? output->text.length : output->known_length,
                              .known_state = is_known ? output->state : output->known_state,
                              .was_deferred = output->inherited.is_deferred,
                              .is_markup = is_markup};
    if (!in_place) {
        output->state = platen_html_start();
        output->state.is_xml = capture.known_state.is_xml;
    }
    output->inherited.is_deferred = !is_markup || !output->inherited.markup;
    output->needs_every_string = true;
    output->floor = output->text.length;
    output->open_captures++;
    return capture;
}

bool platen_output_note_data(platen_runtime *runtime, platen_render_output *output, size_t start,
                             unsigned flags, platen_value source)
{
    if (output->open_captures == 0) {
        return true;
    }
    /* Blocking a URL shortens the text, perhaps to before `start`. */
    size_t earliest = output->span_count > 0 ? output->spans[output->span_count - 1].end : 0;
    if (start > output->text.length || start < earliest) {
        return true;
    }
    platen_value *kept = platen_is_missing(source) ? NULL : platen_allocate(runtime, sizeof *kept);
    platen_span *spans = platen_arena_grow(runtime->arena, output->spans, output->span_count,
                                           &output->span_capacity, sizeof *spans);
    if (!spans || (!kept && !platen_is_missing(source))) {
        return platen_fail_memory(runtime);
    }
    if (kept) {
        *kept = source;
    }
    output->spans = spans;
    spans[output->span_count++] = (platen_span){(uint32_t)start, (uint32_t)output->text.length,
                                                flags & PLATEN_DATA_FLAGS, kept};
    return true;
}

static bool keep_captured(platen_runtime *runtime, const platen_render_output *output, size_t start,
                          size_t first_span, bool is_markup, platen_value *out)
{
    platen_text text = platen_text_from(platen_buffer_text(&output->text), start);
    if (text.length == 0 && output->span_count == first_span) {
        *out =
            platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED | (is_markup ? PLATEN_MARKUP : 0));
        return true;
    }
    if (output->text.length > UINT32_MAX) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "text cannot be captured past the first 4 GiB of output");
    }
    if (!platen_copy_string(runtime, text, is_markup ? PLATEN_MARKUP : 0, out) ||
        !platen_charge(runtime, text.length / 8)) {
        return false;
    }
    if (!is_markup && !platen_tracks_data(runtime)) {
        out->flags = PLATEN_OPAQUE;
        return true;
    }
    size_t count = output->span_count - first_span;
    platen_span *spans = count > 0 ? platen_allocate_array(runtime, count, sizeof *spans) : NULL;
    if (spans) {
        memcpy(spans, output->spans + first_span, count * sizeof *spans);
    }
    platen_span_list list = {platen_bytes(*out), spans, (uint32_t)count, 0 - (uint32_t)start};
    return (spans || count == 0) && platen_classify_string(runtime, list, out);
}

bool platen_output_end_capture(platen_runtime *runtime, platen_render_output *output,
                               const platen_capture *capture, platen_value *out)
{
    PLATEN_ASSERT(output->open_captures > 0);
    if (output->text.failed) {
        return platen_fail_output(runtime, &output->text);
    }
    size_t start = output->floor;
    size_t first = capture->first_span;
    PLATEN_ASSERT(start <= output->text.length && first <= output->span_count);
    bool kept = keep_captured(runtime, output, start, first, capture->is_markup, out);

    output->text.length = start;
    output->span_count = first;
    output->floor = capture->outer_floor;
    output->open_captures--;
    output->needs_every_string = output->open_captures > 0 || platen_output_holds_records(output);
    output->inherited.is_deferred = capture->was_deferred;
    output->known_state = capture->known_state;
    output->known_length = capture->known_length;
    output->state.bits = capture->known_length == start ? capture->known_state.bits : 0;
    return kept;
}

/* ---- Printing ---- */

/* Adds a value unescaped to a plain capture, noting its data for when that is printed. */
static bool print_deferred(platen_runtime *runtime, platen_render_output *output,
                           platen_value value)
{
    platen_value string;
    size_t start = output->text.length;
    if (!platen_to_string(runtime, value, &string)) {
        return false;
    }
    /* JSON spells booleans, none, lists and dicts in its own way. */
    if (value.type == PLATEN_NONE || value.type == PLATEN_BOOLEAN || platen_is_array(value) ||
        value.type == PLATEN_MAP) {
        platen_output_add(output, platen_bytes(string));
        return platen_output_note_data(runtime, output, start, 0, value);
    }
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    for (platen_value piece; platen_next_piece(&reader, &piece); start = output->text.length) {
        platen_output_add(output, platen_bytes(piece));
        if (!platen_is_trusted(piece) &&
            !platen_output_note_data(runtime, output, start, piece.flags,
                                     reader.span.source ? *reader.span.source : platen_missing())) {
            return false;
        }
    }
    return true;
}

static bool print_unescaped(platen_runtime *runtime, platen_render_output *output,
                            platen_value value)
{
    if (output->inherited.is_deferred && platen_tracks_data(runtime)) {
        return print_deferred(runtime, output, value);
    }
    char room[PLATEN_NUMBER_SIZE];
    platen_text text = platen_print_scalar(value, room);
    if (!text.bytes && !platen_to_string(runtime, value, &value)) {
        return false;
    }
    platen_output_add(output, text.bytes ? text : platen_bytes(value));
    return true;
}

static bool print_plainly(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    size_t start = output->text.length;
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    platen_output_add(output, platen_is_markup(value) ? platen_bytes(value) : PLATEN_TEXT(""));
    if (!platen_is_markup(value)) {
        platen_escape_html_as(&output->text, platen_bytes(value), output->entities);
    }
    return platen_is_trusted(value) || !platen_output_holds_records(output) ||
           platen_output_note_data(runtime, output, start, PLATEN_ESCAPED, platen_missing());
}

static bool print_as_markup(platen_runtime *runtime, platen_render_output *output,
                            platen_value value, platen_escaping escaping)
{
    switch (escaping) {
    case PLATEN_ESCAPING_CONTEXTUAL:
        return platen_html_print(runtime, output, value);
    case PLATEN_ESCAPING_FILTERED:
        return platen_html_print_filtered(runtime, output, value);
    case PLATEN_ESCAPING_PLAIN:
        return print_plainly(runtime, output, value);
    default:
        return output->inherited.markup->write(runtime, output, value);
    }
}

static bool print_in_record(platen_runtime *runtime, platen_render_output *output,
                            platen_value value)
{
    bool written =
        follow_records(runtime, output) && output->escaper->write(runtime, output, value);
    PLATEN_ASSERT(output->followed <= output->text.length);
    return written;
}

PLATEN_OUT_OF_LINE bool print_any(platen_runtime *runtime, platen_render_output *output,
                                  platen_value value, platen_escaping escaping)
{
    value = platen_as_printed(value);
    bool reaches_record = platen_output_holds_records(output) && output->open_captures == 0;
    bool inherits = escaping == PLATEN_ESCAPING_INHERITED;
    if (!platen_charge(runtime, value.length / 16)) {
        return false;
    }
    if (inherits && reaches_record && !output->inherited.markup) {
        return print_in_record(runtime, output, value);
    }
    if (escaping == PLATEN_ESCAPING_NONE ||
        (inherits && (!output->inherited.markup || output->inherited.is_deferred))) {
        return print_unescaped(runtime, output, value);
    }
    if (!reaches_record) {
        return print_as_markup(runtime, output, value, escaping);
    }
    /* HTML that is included in a record: data is escaped for the one, then for the other. */
    platen_capture capture = platen_output_begin_capture(output, true, true);
    return print_as_markup(runtime, output, value, escaping) &&
           platen_output_end_capture(runtime, output, &capture, &value) &&
           print_in_record(runtime, output, value);
}

bool platen_output_print(platen_runtime *runtime, platen_render_output *output, platen_value value,
                         platen_escaping escaping)
{
    /* A string on its way into markup, the usual case, needs none of the other choices. */
    if (value.type == PLATEN_STRING && !platen_output_holds_records(output)) {
        if (escaping == PLATEN_ESCAPING_CONTEXTUAL) {
            return platen_html_print(runtime, output, value);
        }
        if (escaping == PLATEN_ESCAPING_INHERITED && output->inherited.markup &&
            !output->inherited.is_deferred) {
            return output->inherited.markup->write(runtime, output, value);
        }
    }
    return print_any(runtime, output, value, escaping);
}
