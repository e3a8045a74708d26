/* What a render writes to: a buffer, the place in it that the next byte will land in, and the
 * data spans of any text that is being captured for a macro or a set block. */
#ifndef PLATEN_OUTPUT_OUTPUT_H
#define PLATEN_OUTPUT_OUTPUT_H

#include "core/escape.h"
#include "output/chunk.h"
#include "output/escaper.h"
#include "output/html/html_state.h"
#include "value/spans.h"

/* How data is treated that a file without autoescape prints. */
typedef struct platen_inheritance {
    const platen_escaper *markup; /* that of the HTML or XML file around it; NULL for none */
    bool is_deferred; /* it goes into a plain string, and is escaped when that is printed */
} platen_inheritance;

struct platen_render_output {
    platen_buffer text;
    const platen_escaper *escaper; /* of the template that was asked for; NULL for plain text */
    platen_inheritance inherited;
    const platen_entity_spelling *entities; /* NULL for Jinja2's; set before the render begins */
    /* There are records or captures, so strings miss the usual fast path. */
    bool needs_every_string;

    /* The HTML state at the end of the text; all zero while that is unknown. Then
     * `known_state` is what it was at `known_length`. */
    platen_html_state state;
    platen_html_state known_state;
    size_t known_length;

    /* For JSON, CSV and iCalendar: the escaper's state, and how far it has followed the text. */
    void *record_state;
    size_t followed;

    unsigned open_captures;
    size_t floor;       /* where the innermost capture starts */
    platen_span *spans; /* of the open captures, by position in `text` */
    size_t span_count;
    size_t span_capacity;
};

/* The caller frees the text. */
static inline platen_render_output platen_output_make(platen_buffer text)
{
    return (platen_render_output){.text = text, .state = platen_html_start()};
}

/* These bracket a render. `escaper` may be NULL. */
bool platen_output_begin(platen_runtime *runtime, platen_render_output *output,
                         const platen_escaper *escaper);
bool platen_output_finish(platen_runtime *runtime, platen_render_output *output);

static inline bool platen_output_holds_records(const platen_render_output *output)
{
    return output->escaper && !output->escaper->is_markup;
}

/* Turns the failure of a buffer of output into an error. */
bool platen_fail_output(platen_runtime *runtime, const platen_buffer *text);

/* Adds text without following it. The state catches up when it is next needed. */
static inline void platen_output_add(platen_render_output *output, platen_text text)
{
    if (output->state.bits != 0) {
        output->known_state = output->state;
        output->known_length = output->text.length;
        output->state.bits = 0;
    }
    platen_buffer_add(&output->text, text);
}

/* Puts `text` in place of the bytes from `start` to `end`. Not while a capture is open. */
void platen_output_splice(platen_render_output *output, size_t start, size_t end, platen_text text);

bool platen_output_print(platen_runtime *runtime, platen_render_output *output, platen_value value,
                         platen_escaping escaping);

/* ---- Captures ---- */

/* What is put back when a capture ends. */
typedef struct platen_capture {
    size_t outer_floor;
    size_t first_span;
    size_t known_length;
    platen_html_state known_state;
    bool was_deferred;
    bool is_markup;
} platen_capture;

/* Starts setting text aside, to become a string. Data in Markup is escaped at once, as if the
 * text stood between tags or, with `in_place`, where the output is now. Either way its spans
 * are kept, so that it is escaped afresh for the place where the string is printed. */
platen_capture platen_output_begin_capture(platen_render_output *output, bool is_markup,
                                           bool in_place);
bool platen_output_end_capture(platen_runtime *runtime, platen_render_output *output,
                               const platen_capture *capture, platen_value *out);

/* If a capture is open, notes that the text from `start` on is data with `flags`. `source` may
 * be missing; see platen_span. */
bool platen_output_note_data(platen_runtime *runtime, platen_render_output *output, size_t start,
                             unsigned flags, platen_value source);

#endif
