#include "vm/page.h"

#include "vm/recipes.h"

/* A string's link to its capture has 16 bits; older captures are overwritten. */
enum { REMEMBERED_CAPTURES = UINT16_MAX };

bool platen_fail_output(platen_runtime *runtime, const platen_buffer *output)
{
    if (!output->over_limit) {
        return platen_error_out_of_memory(runtime->error);
    }
    return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                            "the output is longer than %zu bytes (max_output)", output->limit);
}

void platen_page_catch_up(platen_page *page)
{
    if (page->state.bits != 0) {
        return;
    }
    /* Text that was not escaped is the author's to answer for. */
    platen_text text = platen_buffer_text(&page->text);
    page->state = page->known_state;
    size_t at = page->known_length;
    do {
        at = platen_html_scan(&page->state, text, at, false) + 1;
    } while (at <= text.length);
}

/* Removes the attribute value that ends at `end`. It holds nothing but a scheme. */
static void cut_url(platen_page *page, size_t end)
{
    const char *bytes = page->text.bytes;
    while (end > 0 && bytes[end - 1] != '"' && bytes[end - 1] != '\'' && bytes[end - 1] != '=') {
        end--;
    }
    page->text.length = end;
    while (page->hole_count > 0 && page->holes[page->hole_count - 1].end > end) {
        page->hole_count--;
    }
}

bool platen_page_add_followed(platen_page *page, platen_text text, platen_origin origin)
{
    /* In pieces, so that what follows a blocked URL is not copied over and over. */
    enum { PIECE = 4096 };
    bool unharmed = true;
    if (origin != PLATEN_FROM_AUTHOR && text.length > 0 &&
        page->state.language == PLATEN_LANGUAGE_URL) {
        page->state.has_data = true;
    }
    while (text.length > 0 && !page->text.failed) {
        size_t start = page->text.length;
        size_t taken = unharmed || text.length < PIECE ? text.length : PIECE;
        platen_buffer_add(&page->text, platen_text_slice(text, 0, taken));
        size_t stop = platen_html_scan(&page->state, platen_buffer_text(&page->text), start,
                                       origin != PLATEN_FROM_AUTHOR);
        if (stop < page->text.length) {
            unharmed = false;
            taken = origin == PLATEN_FROM_DATA ? text.length : stop - start;
            cut_url(page, stop);
            platen_buffer_add(&page->text, PLATEN_TEXT("about:invalid#"));
        }
        text = platen_text_from(text, taken);
    }
    return unharmed;
}

/* Adds `chunk` if it has been met in the page's state before. */
static bool add_known_chunk(platen_page *page, platen_chunk *chunk)
{
    platen_page_catch_up(page);
    for (size_t i = 0; i < PLATEN_COUNT(chunk->transitions); i++) {
        uint64_t known = atomic_load_explicit(&chunk->transitions[i], memory_order_relaxed);
        if (known >> 32 == page->state.bits) {
            page->state.bits = (uint32_t)known;
            platen_buffer_add(&page->text, chunk->text);
            return true;
        }
    }
    return false;
}

/* Notes that `chunk` has led from `before` to the page's state. */
static void remember_transition(const platen_page *page, platen_chunk *chunk,
                                platen_html_state before)
{
    if (page->text.failed || platen_html_looks_back(before)) {
        return;
    }
    uint64_t transition = (uint64_t)before.bits << 32 | page->state.bits;
    for (size_t i = 0; i < PLATEN_COUNT(chunk->transitions); i++) {
        uint64_t known = atomic_load_explicit(&chunk->transitions[i], memory_order_relaxed);
        if ((known == 0 &&
             atomic_compare_exchange_strong(&chunk->transitions[i], &known, transition)) ||
            known == transition) {
            return;
        }
    }
}

void platen_page_add_new_chunk(platen_page *page, platen_chunk *chunk)
{
    if (add_known_chunk(page, chunk)) {
        return;
    }
    platen_html_state before = page->state;
    /* After an empty value, `title= class=x` would make the next attribute the title. */
    bool lacks_value = before.place == PLATEN_HTML_BEFORE_VALUE && before.has_data &&
                       platen_is_space(chunk->text.bytes[0]);
    if (lacks_value) {
        platen_page_add_followed(page, PLATEN_TEXT("\"\""), PLATEN_FROM_AUTHOR);
    }
    if (platen_page_add_followed(page, chunk->text, PLATEN_FROM_AUTHOR) && !lacks_value) {
        remember_transition(page, chunk, before);
    }
}

void platen_page_add_unescaped_chunk(platen_page *page, platen_chunk *chunk)
{
    enum { SHORTEST_WORTH_FOLLOWING = 16 };
    /* Perhaps nothing will ask for the state, so catching up must cost little. */
    size_t backlog = page->state.bits ? 0 : page->text.length - page->known_length;
    if (chunk->text.length < SHORTEST_WORTH_FOLLOWING || backlog > chunk->text.length) {
        platen_page_add(page, chunk->text);
    } else if (!add_known_chunk(page, chunk)) {
        platen_html_state before = page->state;
        platen_page_add(page, chunk->text);
        platen_page_catch_up(page);
        remember_transition(page, chunk, before);
    }
}

/* A mark holds where the capture starts and, for when it ends, the state that was
 * known last and how far that was. A page is shorter than 4 GiB, so all of it fits. */
platen_value platen_page_begin_capture(platen_page *page, bool in_place)
{
    bool is_known = page->state.bits != 0;
    platen_html_state state = is_known ? page->state : page->known_state;
    uint64_t known_length = is_known ? page->text.length : page->known_length;
    platen_value mark = {.length = state.bits,
                         .as.integer = (int64_t)(known_length << 32 | page->text.length)};
    if (!in_place) {
        page->state = platen_html_start();
    }
    page->open_captures++;
    return mark;
}

bool platen_page_note_hole(platen_runtime *runtime, platen_page *page, size_t start,
                           platen_value data)
{
    platen_hole *holes = platen_arena_grow(runtime->arena, page->holes, page->hole_count,
                                           &page->hole_capacity, sizeof *holes);
    if (!holes) {
        return platen_fail_memory(runtime);
    }
    page->holes = holes;
    holes[page->hole_count++] = (platen_hole){start, page->text.length, data};
    return true;
}

bool platen_page_remember(platen_runtime *runtime, platen_page *page, const platen_hole *holes,
                          size_t count, platen_value *string)
{
    size_t place = page->capture_count % REMEMBERED_CAPTURES;
    platen_capture *captures = platen_arena_grow(runtime->arena, page->captures, place,
                                                 &page->capture_capacity, sizeof *captures);
    if (!captures) {
        return platen_fail_memory(runtime);
    }
    captures[place] = (platen_capture){platen_bytes(*string), holes, count};
    page->captures = captures;
    page->capture_count++;
    string->capture = (uint16_t)(place + 1);
    return true;
}

static bool remember_capture(platen_runtime *runtime, platen_page *page, size_t start,
                             size_t first_hole, platen_value *markup)
{
    size_t count = page->hole_count - first_hole;
    platen_hole *holes = platen_allocate_array(runtime, count, sizeof *holes);
    for (size_t i = 0; holes && i < count; i++) {
        const platen_hole *hole = &page->holes[first_hole + i];
        holes[i] = (platen_hole){hole->start - start, hole->end - start, hole->data};
    }
    markup->flags = PLATEN_MARKUP;
    return holes && platen_page_remember(runtime, page, holes, count, markup);
}

bool platen_page_end_capture(platen_runtime *runtime, platen_page *page, platen_value mark,
                             bool as_markup, platen_value *out)
{
    if (page->text.failed) {
        return platen_fail_output(runtime, &page->text);
    }
    size_t start = (uint32_t)mark.as.integer;
    size_t known_length = (size_t)((uint64_t)mark.as.integer >> 32);
    /* A blocked URL may have taken text from before the capture with it. */
    start = start < page->text.length ? start : page->text.length;
    size_t first_hole = page->hole_count;
    while (first_hole > 0 && page->holes[first_hole - 1].start >= start) {
        first_hole--;
    }
    platen_text text = platen_text_from(platen_buffer_text(&page->text), start);
    bool kept =
        platen_copy_string(runtime, text, as_markup ? PLATEN_MARKUP | PLATEN_TRUSTED : 0, out) &&
        platen_charge(runtime, text.length / 8) &&
        (!as_markup || first_hole == page->hole_count ||
         remember_capture(runtime, page, start, first_hole, out));

    page->text.length = start;
    page->hole_count = first_hole;
    page->open_captures--;
    page->known_state.bits = mark.length;
    page->known_length = known_length < start ? known_length : start;
    page->state.bits = known_length == start ? mark.length : 0;
    return kept;
}

const platen_capture *platen_page_find_capture(const platen_page *page, platen_value markup)
{
    if (markup.capture == 0 || markup.capture > page->capture_count) {
        return NULL;
    }
    const platen_capture *capture = &page->captures[markup.capture - 1];
    uintptr_t offset = (uintptr_t)markup.as.bytes - (uintptr_t)capture->text.bytes;
    return offset <= capture->text.length && markup.length <= capture->text.length - offset
               ? capture
               : NULL;
}
