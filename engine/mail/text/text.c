/* Derives the text part: one walk over the tree, which tells the line writer what each
 * element means (a paragraph, a list item, a cell, a link). */
#include "mail/text/text.h"

#include "core/number.h"
#include "mail/text/links.h"
#include "mail/text/survey.h"

enum { MAX_COLUMNS = 64, LARGEST_ROMAN = 3999, LETTERS = 26 };

/* What an element takes from its parent, and what its children may count in. */
typedef struct frame {
    struct frame *list; /* the nearest of each, or NULL */
    struct frame *table;
    struct frame *heading;
    uint8_t white_space;
    bool one_line; /* the writer's state outside the element */
    uint8_t margin_length;
    uint8_t breaks; /* before and after it */
    bool is_box;    /* stands apart within a line, like a button */

    union {
        struct {
            int64_t number;
            int8_t increment;
            char numbering; /* '1', 'a', 'A', 'i' or 'I'; '-' for bullets, ' ' for nothing */
        } items;
        struct {
            uint64_t headed; /* the columns with a header */
            uint32_t column;
            uint32_t marker_cell;
            bool is_data;
            bool row_is_line;
            bool row_has_text;
        } rows;
        struct {
            uint32_t size;
            platen_text address; /* of a link that spans the heading */
        } title;
    };
} frame;

typedef struct converter {
    const platen_styling *styling;
    const platen_html_document *document;
    const platen_node_content *contents;
    platen_line_writer writer;
    frame *frame; /* the innermost of a stack */
} converter;

__attribute__((always_inline)) static inline int64_t number_attribute(const converter *c,
                                                                      const platen_html_node *node,
                                                                      platen_text name,
                                                                      int64_t otherwise)
{
    platen_text text = platen_html_keyword(c->document, node, name);
    int64_t number;
    return text.length > 0 && platen_parse_integer(text, &number) && number >= INT32_MIN &&
                   number <= INT32_MAX
               ? number
               : otherwise;
}

/* ---- Lists ---- */

static void open_list(converter *c, const platen_html_node *node, platen_appearance appearance)
{
    frame *list = c->frame;
    list->breaks = list->list ? PLATEN_BREAK_LINE : PLATEN_BREAK_PARAGRAPH;
    list->list = list;
    list->items.increment = 1;
    list->items.number = 1;
    list->items.numbering = appearance.no_markers ? ' ' : '-';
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

static size_t print_roman(int64_t number, char *out)
{
    static const struct {
        int value;
        char letters[3];
    } numerals[] = {{1000, "m"}, {900, "cm"}, {500, "d"}, {400, "cd"}, {100, "c"},
                    {90, "xc"},  {50, "l"},   {40, "xl"}, {10, "x"},   {9, "ix"},
                    {5, "v"},    {4, "iv"},   {1, "i"}};
    char *end = out;
    for (size_t i = 0; i < PLATEN_COUNT(numerals); i++) {
        for (; number >= numerals[i].value; number -= numerals[i].value) {
            end = stpcpy(end, numerals[i].letters);
        }
    }
    return (size_t)(end - out);
}

static size_t print_letters(int64_t number, char *out)
{
    size_t length = number > LETTERS ? print_letters((number - 1) / LETTERS, out) : 0;
    out[length] = (char)('a' + (number - 1) % LETTERS);
    return length + 1;
}

static size_t print_item_number(int64_t number, char numbering, char *out)
{
    if (numbering == '1' || number < 1 || number > LARGEST_ROMAN) {
        return platen_print_integer(number, out);
    }
    size_t length =
        platen_lower(numbering) == 'i' ? print_roman(number, out) : print_letters(number, out);
    for (size_t i = 0; numbering != platen_lower(numbering) && i < length; i++) {
        out[i] = platen_upper(out[i]);
    }
    return length;
}

static void open_item(converter *c, const platen_html_node *node)
{
    frame *list = c->frame->list;
    if (!list || list->items.numbering == '-') {
        platen_line_writer_indent(&c->writer, PLATEN_TEXT("- "));
    } else if (list->items.numbering != ' ') {
        char marker[PLATEN_NUMBER_SIZE + 2];
        int64_t number = number_attribute(c, node, PLATEN_TEXT("value"), list->items.number);
        size_t length = print_item_number(number, list->items.numbering, marker);
        marker[length++] = '.';
        marker[length++] = ' ';
        platen_line_writer_indent(&c->writer, (platen_text){marker, length});
        list->items.number = number + list->items.increment;
    }
}

/* ---- Tables ---- */

static void open_table(converter *c, uint32_t index)
{
    frame *table = c->frame;
    table->table = table;
    table->breaks = PLATEN_BREAK_PARAGRAPH;
    table->rows.headed = 0;
    table->rows.marker_cell = 0;
    table->rows.is_data = platen_text_is_data_table(c->document, c->contents, index);
}

static void open_row(converter *c, uint32_t index)
{
    frame *table = c->frame->table;
    table->rows.column = 0;
    table->rows.row_has_text = false;
    table->rows.row_is_line =
        table->rows.is_data || platen_text_is_short_row(c->document, c->contents, index);
    table->rows.marker_cell = table->rows.row_is_line || c->writer.one_line
                                  ? 0
                                  : platen_text_marker_cell(c->document, c->contents, index);
}

static void open_cell(converter *c, uint32_t index)
{
    const platen_html_node *node = &c->document->nodes[index];
    frame *table = c->frame->table;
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

/* ---- Headings and links ---- */

static void open_heading(converter *c, uint32_t index)
{
    if (!c->frame->heading) {
        c->frame->heading = c->frame;
        c->writer.heading_start = PLATEN_NOT_FOUND;
        c->frame->title.size = c->contents[index].size;
        c->frame->title.address = PLATEN_TEXT("");
    }
}

static void close_heading(converter *c, uint32_t tag)
{
    const frame *heading = c->frame;
    if (heading->heading != heading || heading->title.size == 0) {
        return;
    }
    if (tag <= PLATEN_TAG_H2 && !c->writer.one_line) {
        platen_line_writer_underline(&c->writer, tag == PLATEN_TAG_H1 ? '=' : '-');
    }
    if (heading->title.address.length > 0) {
        platen_text_write_address(&c->writer, heading->title.address, true);
    }
}

static void close_link(converter *c, const platen_node_content *link)
{
    frame *heading = c->frame->heading;
    if (heading && link->size > 0 && heading->title.size == link->size) {
        heading->title.address = link->text;
    } else {
        platen_text_write_address(&c->writer, link->text, link->holds & PLATEN_HOLDS_STRUCTURE);
    }
}

/* ---- The walk ---- */

static void write_text(converter *c, platen_text text)
{
    if (c->frame->white_space == PLATEN_SPACE_COLLAPSED) {
        platen_line_writer_flow(&c->writer, text);
    } else {
        platen_line_writer_lines(&c->writer, text, c->frame->white_space == PLATEN_SPACE_KEPT);
    }
}

static uint8_t usual_breaks(uint32_t tag, unsigned traits)
{
    if (!(traits & PLATEN_TRAIT_BLOCK)) {
        return tag == PLATEN_TAG_TR || tag == PLATEN_TAG_CAPTION ? PLATEN_BREAK_LINE : 0;
    }
    if (tag == PLATEN_TAG_P || tag == PLATEN_TAG_PRE || tag == PLATEN_TAG_BLOCKQUOTE ||
        tag == PLATEN_TAG_DL || tag == PLATEN_TAG_FIGURE || tag == PLATEN_TAG_HR ||
        (traits & PLATEN_TRAIT_HEADING)) {
        return PLATEN_BREAK_PARAGRAPH;
    }
    return PLATEN_BREAK_LINE;
}

/* Sets up the new frame for what is special about the element. */
static void open_by_tag(converter *c, uint32_t index, platen_appearance appearance)
{
    const platen_html_node *node = &c->document->nodes[index];
    switch (node->foreign ? PLATEN_TAG_SPAN : node->tag) {
    case PLATEN_TAG_UL:
    case PLATEN_TAG_OL:
    case PLATEN_TAG_MENU:
        open_list(c, node, appearance);
        break;
    case PLATEN_TAG_LI:
        if (appearance.display == 0 || appearance.display == PLATEN_DISPLAY_BLOCK) {
            open_item(c, node);
        }
        break;
    case PLATEN_TAG_DD:
        platen_line_writer_indent(&c->writer, PLATEN_TEXT("  "));
        break;
    case PLATEN_TAG_BLOCKQUOTE:
        platen_line_writer_indent(&c->writer, PLATEN_TEXT("> "));
        break;
    case PLATEN_TAG_PRE:
    case PLATEN_TAG_LISTING:
    case PLATEN_TAG_XMP:
    case PLATEN_TAG_TEXTAREA:
        c->frame->white_space = PLATEN_SPACE_KEPT;
        break;
    case PLATEN_TAG_TABLE:
        open_table(c, index);
        break;
    case PLATEN_TAG_TR:
        open_row(c, index);
        break;
    case PLATEN_TAG_TD:
    case PLATEN_TAG_TH:
        open_cell(c, index);
        break;
    case PLATEN_TAG_A:
        c->writer.mark = PLATEN_NOT_FOUND;
        break;
    default:
        if (node->traits & PLATEN_TRAIT_HEADING) {
            open_heading(c, index);
        }
        break;
    }
}

static inline void separate(converter *c)
{
    if (c->frame->breaks) {
        platen_line_writer_break(&c->writer, c->frame->breaks);
    } else if (c->frame->is_box) {
        platen_line_writer_gap(&c->writer, PLATEN_GAP_SOFT);
    }
}

static void open_element(converter *c, uint32_t index)
{
    const platen_html_node *node = &c->document->nodes[index];
    platen_appearance appearance = platen_appearance_of(c->styling, index);
    frame *own = ++c->frame;
    *own = own[-1];
    own->one_line = c->writer.one_line;
    own->margin_length = (uint8_t)c->writer.margin_length;
    own->breaks = usual_breaks(node->tag, node->traits);
    open_by_tag(c, index, appearance);

    own->white_space = appearance.white_space ? appearance.white_space : own->white_space;
    /* Mails change the display of table parts for small screens, not for their meaning. */
    if (appearance.display && !(node->traits & (PLATEN_TRAIT_TABLE_PART | PLATEN_TRAIT_ROWS))) {
        if (appearance.display == PLATEN_DISPLAY_BLOCK) {
            own->breaks = own->breaks ? own->breaks : PLATEN_BREAK_LINE;
        } else if (!(c->contents[index].holds & PLATEN_HOLDS_LINES)) {
            own->breaks = 0;
        }
    }
    own->is_box = appearance.display == PLATEN_DISPLAY_BOX;
    separate(c);
}

static void write_void(converter *c, uint32_t tag, const platen_node_content *content)
{
    if (tag == PLATEN_TAG_BR) {
        platen_line_writer_new_line(&c->writer);
    } else if (tag == PLATEN_TAG_HR && !c->writer.one_line) {
        platen_line_writer_word(&c->writer,
                                PLATEN_TEXT("----------------------------------------"));
    } else if (tag == PLATEN_TAG_IMG && content->size > 0) {
        platen_line_writer_gap(&c->writer, PLATEN_GAP_SOFT);
        platen_line_writer_flow(&c->writer, content->text);
        platen_line_writer_gap(&c->writer, PLATEN_GAP_SOFT);
    }
}

static void close_element(converter *c, uint32_t index)
{
    uint32_t tag = c->document->nodes[index].tag;
    unsigned traits = c->document->nodes[index].traits;
    if (tag == PLATEN_TAG_A && c->contents[index].text.length > 0) {
        close_link(c, &c->contents[index]);
    } else if (traits & PLATEN_TRAIT_HEADING) {
        close_heading(c, tag);
    } else if (traits & PLATEN_TRAIT_VOID) {
        write_void(c, tag, &c->contents[index]);
    }
    c->writer.one_line = c->frame->one_line;
    platen_line_writer_outdent(&c->writer, c->frame->margin_length);
    separate(c);
    c->frame--;
    if (index == c->frame->table->rows.marker_cell) {
        platen_line_writer_hang(&c->writer);
    }
}

bool platen_text_write_part(const platen_styling *styling, platen_buffer *out)
{
    const platen_html_document *document = styling->document;
    converter c = {
        .styling = styling,
        .document = document,
        .contents = platen_text_survey(styling),
        .writer = {.out = out, .origin = out->length},
    };
    c.frame = c.contents
                  ? platen_allocate_array(styling->runtime, document->depth + 2, sizeof(frame))
                  : NULL;
    if (!c.frame || !platen_charge(styling->runtime, document->html.length)) {
        return false;
    }
    /* It stands in for a table where there is none. */
    *c.frame = (frame){.table = c.frame, .white_space = PLATEN_SPACE_COLLAPSED};
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; walk.node && !out->failed;
         platen_html_advance(document->nodes, &walk)) {
        const platen_node_content *content = &c.contents[walk.node];
        if (walk.leaving) {
            close_element(&c, walk.node);
        } else if (content->hidden) {
            walk.leaving = true;
        } else if (document->nodes[walk.node].tag == PLATEN_TAG_TEXT) {
            write_text(&c, content->text);
            walk.leaving = true;
        } else {
            open_element(&c, walk.node);
        }
    }
    platen_line_writer_finish(&c.writer);
    return true;
}
