/* Pairs the lines of neighbouring cells. */
#include "mail/text/columns.h"

enum { LONGEST_VALUE = 40, LETTERS_IN_AMOUNT = 3 /* "EUR", "kg" */ };

/* The next line that is not empty; empty when none is left. */
static platen_text take_line(platen_text *rest)
{
    *rest = platen_text_trim(*rest);
    size_t end = platen_text_find(*rest, PLATEN_TEXT("\n"), 0);
    platen_text line = platen_text_slice(*rest, 0, end == PLATEN_NOT_FOUND ? rest->length : end);
    *rest = platen_text_from(*rest, line.length);
    return line;
}

static bool is_amount(platen_text line)
{
    size_t digits = 0;
    size_t letters = 0;
    for (size_t i = 0; i < line.length; i++) {
        digits += platen_is_digit(line.bytes[i]);
        /* Beyond ASCII, each character's first byte counts. */
        letters += platen_is_letter(line.bytes[i]) || (unsigned char)line.bytes[i] >= 0xC0;
    }
    return digits > 0 && letters <= LETTERS_IN_AMOUNT;
}

typedef struct cell_shape {
    size_t lines;
    size_t amounts;
    size_t labels; /* lines that end with a colon */
    bool has_long_line;
} cell_shape;

static cell_shape shape_of(platen_text cell)
{
    cell_shape shape = {0};
    for (platen_text line; (line = take_line(&cell)).length > 0; shape.lines++) {
        shape.amounts += is_amount(line);
        shape.labels += platen_text_ends_with(line, PLATEN_TEXT(":"));
        shape.has_long_line |= line.length > LONGEST_VALUE;
    }
    return shape;
}

static bool belong_together(const platen_text *cells, size_t count)
{
    cell_shape first = shape_of(cells[0]);
    cell_shape last = first;
    for (size_t i = 1; i < count && last.lines == first.lines; i++) {
        last = shape_of(cells[i]);
    }
    /* A stack of figures over their captions has amounts in the first cell too. */
    bool has_amounts = !last.has_long_line && last.amounts * 2 >= last.lines &&
                       (first.amounts < last.amounts || last.amounts == last.lines);
    return first.lines > 1 && last.lines == first.lines &&
           (has_amounts || first.labels == first.lines);
}

bool platen_text_pair_lines(platen_line_writer *writer, const platen_text *cells, size_t count,
                            platen_gap between)
{
    if (!belong_together(cells, count)) {
        return false;
    }
    platen_text rests[PLATEN_MOST_PAIRED_CELLS];
    memcpy(rests, cells, count * sizeof *cells);
    for (platen_text line; (line = take_line(&rests[0])).length > 0;) {
        platen_line_writer_break(writer, PLATEN_BREAK_LINE);
        platen_line_writer_word(writer, line);
        for (size_t i = 1; i < count; i++) {
            platen_line_writer_gap(writer, between);
            platen_line_writer_word(writer, take_line(&rests[i]));
        }
    }
    platen_line_writer_break(writer, PLATEN_BREAK_LINE);
    return true;
}
