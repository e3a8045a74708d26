/* Which bytes of a string are data, and which did the template's author write?
 *
 * A string is one of three things:
 *
 *     'color:'        wholly the author's    PLATEN_TRUSTED
 *     c               wholly data            neither flag
 *     'color:' ~ c    mixed                  PLATEN_MIXED, and a list of data spans
 *
 * With c = "red;top:0", the mixed string has one span, over bytes 6 to 15. When it is
 * printed, "color:" is written as the author's CSS and the span is escaped as one value.
 *
 * Operations that copy text carry the spans forward (see string_builder.h), and a slice
 * shares the list of the string that it was cut from. Any other operation gives a string
 * that is wholly data and PLATEN_OPAQUE. So a mistake can make the author's text count as
 * data, but never the other way round. */
#ifndef PLATEN_VALUE_SPANS_H
#define PLATEN_VALUE_SPANS_H

#include "value/runtime.h"

/* A run of data within a string. It may be empty. */
typedef struct platen_span {
    uint32_t start;
    uint32_t end;
    unsigned flags; /* PLATEN_DATA_FLAGS */
    /* The value that was written here, if the bytes alone do not tell it: a list, or text
     * that was escaped for a script or a style. Else NULL. */
    const platen_value *source;
} platen_span;

/* The spans of a mixed string, in order. */
typedef struct platen_span_list {
    platen_text text;
    const platen_span *spans;
    uint32_t count;
    /* Added to each position, modulo 2^32. Text that is put in front of a string changes
     * only this, so the longer string can share the spans of the shorter one. */
    uint32_t shift;
} platen_span_list;

/* Makes `*string` mixed. `list` describes its bytes, and the spans must stay where they are. */
bool platen_attach_spans(platen_runtime *runtime, platen_span_list list, platen_value *string);
/* The list of `string` or of the string that it was cut from; NULL if it has none. */
const platen_span_list *platen_find_spans(const platen_runtime *runtime, platen_value string);

/* Reads the spans of any string: none if it is the author's, one if it is wholly data. */
typedef struct platen_span_reader {
    platen_value string;
    const platen_span_list *list;
    uint32_t next;
    uint32_t offset; /* of the string within the list's text */
} platen_span_reader;

platen_span_reader platen_read_spans(const platen_runtime *runtime, platen_value string);
/* Positions count from the start of the string. False when no span is left. */
bool platen_next_span(platen_span_reader *reader, platen_span *out);

/* Reads a string as pieces that are the author's text and data in turn. */
typedef struct platen_piece_reader {
    platen_span_reader spans;
    platen_span span; /* the latest one read */
    bool span_is_due;
    uint32_t at;
} platen_piece_reader;

static inline platen_piece_reader platen_read_pieces(const platen_runtime *runtime,
                                                     platen_value string)
{
    return (platen_piece_reader){.spans = platen_read_spans(runtime, string)};
}

/* `*out` is a string that is not mixed. If it is data, `reader->span` is its span. */
bool platen_next_piece(platen_piece_reader *reader, platen_value *out);

/* Whether the author's part of `string` holds one of the bytes of `set`. */
bool platen_authors_text_has(const platen_runtime *runtime, platen_value string, const char *set);

/* The same bytes, as one piece of opaque data. */
static inline platen_value platen_as_opaque(platen_value string)
{
    return platen_string_with(platen_bytes(string), (string.flags & PLATEN_MARKUP) | PLATEN_OPAQUE);
}

#endif
