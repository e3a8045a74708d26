/* The text being rendered, and where in an HTML page its end lies. */
#ifndef PLATEN_VM_PAGE_H
#define PLATEN_VM_PAGE_H

#include "compile/program.h"
#include "output/html/html_state.h"

/* Where data was printed during a capture. */
typedef struct platen_hole {
    size_t start;
    size_t end;
    platen_value data;
} platen_hole;

/* Captured text was escaped as if it stood between tags. If it is printed
 * elsewhere, its holes are filled again to suit that place. */
typedef struct platen_capture {
    platen_text text;
    const platen_hole *holes;
    size_t hole_count;
} platen_capture;

typedef struct platen_page {
    platen_buffer text;
    platen_html_state state;
    /* While the state is unknown: how far it was known, and what it was there. */
    size_t known_length;
    platen_html_state known_state;

    bool is_html; /* so its state will most likely be needed */

    unsigned open_captures;
    platen_hole *holes; /* of the open captures */
    size_t hole_count;
    size_t hole_capacity;
    platen_capture *captures; /* a string's `capture` is its place here plus one */
    size_t capture_count;
    size_t capture_capacity;
} platen_page;

/* Turns the failure of a buffer of output, such as a page's text, into an error. */
bool platen_fail_output(platen_runtime *runtime, const platen_buffer *output);

/* Adds text without following it. The state catches up when it is next needed. */
static inline void platen_page_add(platen_page *page, platen_text text)
{
    if (page->state.bits != 0) {
        page->known_state = page->state;
        page->known_length = page->text.length;
        page->state.bits = 0;
    }
    platen_buffer_add(&page->text, text);
}

void platen_page_catch_up(platen_page *page);

/* Who wrote some text, which decides what happens if it spells a dangerous URL. */
typedef enum platen_origin {
    PLATEN_FROM_AUTHOR, /* stays, unless data began the URL */
    PLATEN_FROM_DATA,   /* is dropped */
    PLATEN_FROM_BOTH    /* loses the scheme */
} platen_origin;

/* Adds text and follows it. Returns false if a URL had to be blocked. */
bool platen_page_add_followed(platen_page *page, platen_text text, platen_origin origin);

void platen_page_add_new_chunk(platen_page *page, platen_chunk *chunk);

PLATEN_INLINE void platen_page_add_chunk(platen_page *page, platen_chunk *chunk)
{
    uint64_t known = atomic_load_explicit(&chunk->transitions[0], memory_order_relaxed);
    if (PLATEN_UNLIKELY(known >> 32 != page->state.bits || known == 0)) {
        platen_page_add_new_chunk(page, chunk);
        return;
    }
    page->state.bits = (uint32_t)known;
    platen_buffer *text = &page->text;
    size_t length = text->length;
    if (PLATEN_LIKELY(chunk->text.length <= sizeof chunk->head &&
                      length + sizeof chunk->head < text->capacity)) {
        text->length = length + chunk->text.length;
        memcpy(text->bytes + length, chunk->head, sizeof chunk->head);
    } else {
        platen_buffer_add(text, chunk->text);
    }
}

/* For text from where autoescape is off, such as an included stylesheet. It comes out as
 * with platen_page_add(), but need not be scanned in every render. */
void platen_page_add_unescaped_chunk(platen_page *page, platen_chunk *chunk);

bool platen_page_print(platen_runtime *runtime, platen_page *page, platen_value value,
                       platen_escaping escaping);

/* Starts setting text aside, and returns the mark that ends it. Text that is
 * captured `in_place` is escaped for the current place. */
platen_value platen_page_begin_capture(platen_page *page, bool in_place);
bool platen_page_end_capture(platen_runtime *runtime, platen_page *page, platen_value mark,
                             bool as_markup, platen_value *out);
bool platen_page_note_hole(platen_runtime *runtime, platen_page *page, size_t start,
                           platen_value data);
/* The capture that `markup` was cut from, or NULL. */
const platen_capture *platen_page_find_capture(const platen_page *page, platen_value markup);

#endif
