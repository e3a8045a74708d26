/* Adding text to the output while following its HTML state. */
#ifndef PLATEN_OUTPUT_HTML_FOLLOW_H
#define PLATEN_OUTPUT_HTML_FOLLOW_H

#include "output/output.h"

/* Works out the state, if text has been added without following it. */
void platen_html_catch_up(platen_render_output *output);

/* Who wrote some text, which decides what happens if it spells a dangerous URL. */
typedef enum platen_origin {
    PLATEN_FROM_AUTHOR, /* stays, unless data began the URL */
    PLATEN_FROM_DATA,   /* is dropped */
    PLATEN_FROM_BOTH    /* loses the scheme */
} platen_origin;

/* The state must be known. Returns false if the text could not be added just as it is. */
bool platen_html_add(platen_render_output *output, platen_text text, platen_origin origin);

void platen_html_add_chunk_slowly(platen_render_output *output, platen_chunk *chunk);

/* A chunk is nearly always met in the same state, and then need not be scanned again. */
PLATEN_INLINE void platen_html_add_chunk(platen_render_output *output, platen_chunk *chunk)
{
    uint64_t known = atomic_load_explicit(&chunk->transitions[0], memory_order_relaxed);
    if (PLATEN_UNLIKELY((uint32_t)known != output->state.bits)) {
        platen_html_add_chunk_slowly(output, chunk);
        return;
    }
    output->state.bits = (uint32_t)(known >> 32);
    platen_buffer *text = &output->text;
    size_t length = text->length;
    if (PLATEN_LIKELY(chunk->text.length <= sizeof chunk->head &&
                      length + sizeof chunk->head < text->capacity)) {
        text->length = length + chunk->text.length;
        memcpy(text->bytes + length, chunk->head, sizeof chunk->head);
    } else {
        platen_buffer_add(text, chunk->text);
    }
}

#endif
