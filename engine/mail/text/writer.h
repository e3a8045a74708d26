/* Lays out plain text. Spaces and line breaks are held back until a word follows, so that
 * they merge and none is left over at either end. */
#ifndef PLATEN_MAIL_TEXT_WRITER_H
#define PLATEN_MAIL_TEXT_WRITER_H

#include "core/buffer.h"

enum { PLATEN_BREAK_LINE = 1, PLATEN_BREAK_PARAGRAPH = 2 };

/* What separates the next word from the last on one line. The greater wins. */
typedef enum platen_gap {
    PLATEN_GAP_NONE,
    PLATEN_GAP_LOWERED, /* "_" between two digits */
    PLATEN_GAP_RAISED,  /* "^" before an exponent, cents or a footnote's number */
    PLATEN_GAP_SOFT,    /* a space, unless punctuation follows */
    PLATEN_GAP_SPACE,
    PLATEN_GAP_PAUSE,  /* stands for a line break within a table cell */
    PLATEN_GAP_COLUMN, /* between the cells of a layout table */
    PLATEN_GAP_CELL,   /* between the cells of a data table */
} platen_gap;

typedef struct platen_line_writer {
    platen_buffer *out;
    size_t origin; /* the buffer's length at the start */
    unsigned breaks;
    platen_gap gap;
    unsigned empty_cells; /* within a PLATEN_GAP_CELL */
    bool hanging;         /* the next word stays on this line, whatever breaks come first */
    bool one_line;        /* line breaks become pauses */

    /* Starts each line: list markers, which are written once, and quote marks. Deeper
     * nesting than fits is not indented further. */
    char margin[64];
    size_t margin_length;
    size_t shared_margin; /* how much of it the last line has too */

    /* Set one to PLATEN_NOT_FOUND and it gets the offset in `out` of the next... */
    size_t mark;          /* ...word */
    size_t heading_start; /* ...line's first word */

    size_t struck_end; /* the offset past the latest "~~" that ends struck text */
} platen_line_writer;

static inline void platen_line_writer_gap(platen_line_writer *writer, platen_gap gap)
{
    writer->gap = gap > writer->gap ? gap : writer->gap;
}

/* Makes sure of at least so many line ends, one or two. */
static inline void platen_line_writer_break(platen_line_writer *writer, unsigned breaks)
{
    if (writer->one_line) {
        platen_line_writer_gap(writer, PLATEN_GAP_PAUSE);
    } else if (breaks > writer->breaks) {
        writer->breaks = breaks;
    }
}

/* One more line end, but never two blank lines. */
static inline void platen_line_writer_new_line(platen_line_writer *writer)
{
    platen_line_writer_break(writer, writer->breaks ? PLATEN_BREAK_PARAGRAPH : PLATEN_BREAK_LINE);
}

/* Writes `word`, which is not empty, as it is. */
void platen_line_writer_word(platen_line_writer *writer, platen_text word);
/* Writes decoded text with its white space collapsed and its invisible padding dropped. */
void platen_line_writer_flow(platen_line_writer *writer, platen_text text);
/* The same, but keeps line breaks and perhaps spaces. */
void platen_line_writer_lines(platen_line_writer *writer, platen_text text, bool keep_spaces);
/* Writes decoded text that is not blank between "~~" and "~~", which runs of it share. */
void platen_line_writer_strike(platen_line_writer *writer, platen_text text);
/* Underlines the lines from `heading_start` on. */
void platen_line_writer_underline(platen_line_writer *writer, char stroke);

/* Makes what was written since the mark a list marker for what follows, unless it is a word. */
void platen_line_writer_hang(platen_line_writer *writer);
void platen_line_writer_indent(platen_line_writer *writer, platen_text marker);

static inline void platen_line_writer_outdent(platen_line_writer *writer, size_t margin_length)
{
    writer->margin_length = margin_length;
    if (writer->shared_margin > margin_length) {
        writer->shared_margin = margin_length;
    }
}

void platen_line_writer_finish(platen_line_writer *writer);

/* Whether platen_line_writer_flow() would write nothing. */
bool platen_line_writer_is_blank(platen_text text);

#endif
