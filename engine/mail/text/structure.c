/* Lists and tables in the text part: the markers of items, and what separates cells. */
#include "core/number.h"
#include "mail/text/converter.h"
#include "mail/text/markers.h"

enum { MAX_COLUMNS = 64 };

PLATEN_INLINE int64_t number_attribute(const platen_text_converter *c, const platen_html_node *node,
                                       platen_text name, int64_t otherwise)
{
    platen_text text = platen_html_keyword(c->document, node, name);
    int64_t number;
    return text.length > 0 && platen_parse_integer(text, &number) && number >= INT32_MIN &&
                   number <= INT32_MAX
               ? number
               : otherwise;
}

/* ---- Lists ---- */

void platen_text_open_list(platen_text_converter *c, const platen_html_node *node,
                           const platen_appearance *appearance)
{
    platen_text_frame *list = c->frame;
    list->breaks = list->list ? PLATEN_BREAK_LINE : PLATEN_BREAK_PARAGRAPH;
    list->list = list;
    list->items.increment = 1;
    list->items.number = 1;
    list->items.numbering = appearance->no_markers ? ' ' : '-';
    if (node->tag != PLATEN_TAG_OL) {
        return;
    }
    platen_text type = platen_html_keyword(c->document, node, PLATEN_TEXT("type"));
    list->items.numbering = (char)(platen_mail_is_among(type, "a i") ? type.bytes[0] : '1');
    if (platen_html_find(c->document, node, PLATEN_TEXT("reversed"))) {
        list->items.increment = -1;
        list->items.number = 0;
        for (uint32_t item = node->first_child; item; item = c->document->nodes[item].next) {
            list->items.number +=
                c->document->nodes[item].tag == PLATEN_TAG_LI && !c->contents[item].hidden;
        }
    }
    list->items.number = number_attribute(c, node, PLATEN_TEXT("start"), list->items.number);
}

void platen_text_open_item(platen_text_converter *c, const platen_html_node *node)
{
    platen_text_frame *list = c->frame->list;
    if (!list || list->items.numbering == '-') {
        platen_line_writer_indent(&c->writer, PLATEN_TEXT("- "));
    } else if (list->items.numbering != ' ') {
        char marker[PLATEN_NUMBER_SIZE + 2];
        int64_t number = number_attribute(c, node, PLATEN_TEXT("value"), list->items.number);
        size_t length = platen_print_item_number(number, list->items.numbering, marker);
        marker[length++] = '.';
        marker[length++] = ' ';
        platen_line_writer_indent(&c->writer, (platen_text){marker, length});
        list->items.number = number + list->items.increment;
    }
}

/* ---- Tables ---- */

void platen_text_open_table(platen_text_converter *c, uint32_t index)
{
    platen_text_frame *table = c->frame;
    table->table = table;
    table->breaks = PLATEN_BREAK_PARAGRAPH;
    table->rows.headed = 0;
    table->rows.marker_cell = 0;
    table->rows.is_data = platen_text_is_data_table(c->document, c->contents, index);
}

void platen_text_open_row(platen_text_converter *c, uint32_t index)
{
    platen_text_frame *table = c->frame->table;
    table->rows.column = 0;
    table->rows.row_has_text = false;
    table->rows.row_is_line =
        table->rows.is_data || platen_text_is_short_row(c->document, c->contents, index);
    table->rows.marker_cell = table->rows.row_is_line || c->writer.one_line
                                  ? 0
                                  : platen_text_marker_cell(c->document, c->contents, index);
}

void platen_text_open_cell(platen_text_converter *c, uint32_t index)
{
    const platen_html_node *node = &c->document->nodes[index];
    platen_text_frame *table = c->frame->table;
    bool has_text = c->contents[index].size > 0 || (c->contents[index].holds & PLATEN_HOLDS_LINK);
    if (!table->rows.row_is_line) {
        c->frame->breaks = has_text ? PLATEN_BREAK_PARAGRAPH : 0;
        if (index == table->rows.marker_cell) {
            c->writer.mark = PLATEN_NOT_FOUND;
        }
        return;
    }
    uint64_t column = table->rows.column < MAX_COLUMNS ? UINT64_C(1) << table->rows.column : 0;
    int64_t span = number_attribute(c, node, PLATEN_TEXT("colspan"), 1);
    table->rows.column += span > 1 && span < MAX_COLUMNS ? (uint32_t)span : 1;
    if (has_text && node->tag == PLATEN_TAG_TH) {
        table->rows.headed |= column;
    }
    if (c->writer.one_line) { /* in the cell of another table */
        platen_line_writer_gap(&c->writer, PLATEN_GAP_SPACE);
    } else if (has_text) {
        platen_line_writer_gap(&c->writer,
                               table->rows.is_data ? PLATEN_GAP_CELL : PLATEN_GAP_COLUMN);
    } else {
        c->writer.empty_cells += table->rows.row_has_text && (table->rows.headed & column);
    }
    table->rows.row_has_text |= has_text;
    c->writer.one_line = true;
}
