/* Following the HTML state as text is added, and blocking URLs that data has made dangerous. */
#include "output/html/follow.h"

#include "core/invariant.h"

void platen_html_catch_up(platen_render_output *output)
{
    if (output->state.bits != 0) {
        return;
    }
    /* Text that was not escaped is the author's to answer for. */
    platen_text text = platen_buffer_text(&output->text);
    PLATEN_ASSERT(output->known_length <= text.length);
    output->state = output->known_state;
    size_t at = output->known_length;
    do {
        at = platen_html_scan(&output->state, text, at, false) + 1;
    } while (at <= text.length);
}

/* Removes the attribute value that ends at `end`. It holds nothing but a scheme. */
static void cut_url(platen_render_output *output, size_t end)
{
    const char *bytes = output->text.bytes;
    size_t floor = output->floor > output->followed ? output->floor : output->followed;
    while (end > floor && bytes[end - 1] != '"' && bytes[end - 1] != '\'' &&
           bytes[end - 1] != '=') {
        end--;
    }
    output->text.length = end;
    while (output->span_count > 0 && output->spans[output->span_count - 1].end > end) {
        output->span_count--;
    }
}

static bool add_scanned(platen_render_output *output, platen_text text, platen_origin origin)
{
    /* In pieces, so that what follows a blocked URL is not copied over and over. */
    enum { PIECE = 4096 };
    bool unharmed = true;
    while (text.length > 0 && !output->text.failed) {
        size_t start = output->text.length;
        size_t taken = unharmed || text.length < PIECE ? text.length : PIECE;
        platen_buffer_add(&output->text, platen_text_slice(text, 0, taken));
        size_t stop = platen_html_scan(&output->state, platen_buffer_text(&output->text), start,
                                       origin != PLATEN_FROM_AUTHOR);
        if (stop < output->text.length) {
            unharmed = false;
            taken = origin == PLATEN_FROM_DATA ? text.length : stop - start;
            cut_url(output, stop);
            platen_buffer_add(&output->text, PLATEN_TEXT("about:invalid#"));
        }
        text = platen_text_from(text, taken);
    }
    return unharmed;
}

bool platen_html_add(platen_render_output *output, platen_text text, platen_origin origin)
{
    platen_html_state *state = &output->state;
    PLATEN_ASSERT(state->bits != 0);
    if (text.length == 0) {
        return true;
    }
    /* Colours and lengths, which a stylesheet prints by the dozen, need no full scan. */
    platen_html_state after = *state;
    if (state->language == PLATEN_LANGUAGE_STYLE &&
        platen_style_skip(&after, text) == text.length) {
        *state = after;
        platen_buffer_add(&output->text, text);
        return true;
    }
    /* After an empty value, `title= class=x` would make the next attribute the title. */
    bool lacks_value = state->place == PLATEN_HTML_BEFORE_VALUE && state->has_data &&
                       platen_is_space(text.bytes[0]);
    if (lacks_value) {
        add_scanned(output, PLATEN_TEXT("\"\""), PLATEN_FROM_AUTHOR);
    }
    if (origin != PLATEN_FROM_AUTHOR && state->language == PLATEN_LANGUAGE_URL) {
        state->has_data = true;
    }
    return add_scanned(output, text, origin) && !lacks_value;
}

void platen_html_add_chunk_slowly(platen_render_output *output, platen_chunk *chunk)
{
    platen_html_catch_up(output);
    platen_html_state before = output->state;
    for (size_t i = 0; i < PLATEN_COUNT(chunk->transitions); i++) {
        uint64_t known = atomic_load_explicit(&chunk->transitions[i], memory_order_relaxed);
        if ((uint32_t)known == before.bits) {
            output->state.bits = (uint32_t)(known >> 32);
            platen_buffer_add(&output->text, chunk->text);
            return;
        }
    }
    if (!platen_html_add(output, chunk->text, PLATEN_FROM_AUTHOR) || output->text.failed ||
        platen_html_looks_back(before)) {
        return;
    }
    uint64_t transition = (uint64_t)output->state.bits << 32 | before.bits;
    for (size_t i = 0; i < PLATEN_COUNT(chunk->transitions); i++) {
        uint64_t known = PLATEN_NO_TRANSITION;
        if (atomic_compare_exchange_strong(&chunk->transitions[i], &known, transition) ||
            known == transition) {
            return;
        }
    }
}
