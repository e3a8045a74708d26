/* Derives the text part: one walk over the tree, which tells the line writer what each
 * element means (a paragraph, a list item, a cell, a link). */
#include "mail/text/text.h"

#include "mail/text/columns.h"
#include "mail/text/converter.h"
#include "mail/text/links.h"

/* ---- Headings and links ---- */

static void open_heading(platen_text_converter *c, uint32_t index)
{
    if (!c->frame->heading) {
        c->frame->heading = c->frame;
        c->writer.heading_start = PLATEN_NOT_FOUND;
        c->frame->title.size = c->contents[index].size;
        c->frame->title.address = PLATEN_TEXT("");
    }
}

static void close_heading(platen_text_converter *c, uint32_t tag)
{
    const platen_text_frame *heading = c->frame;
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

static void close_link(platen_text_converter *c, const platen_node_content *link)
{
    platen_text_frame *heading = c->frame->heading;
    if (heading && link->size > 0 && heading->title.size == link->size) {
        heading->title.address = link->text;
    } else {
        platen_text_write_address(&c->writer, link->text, link->holds & PLATEN_HOLDS_STRUCTURE);
    }
}

/* ---- The walk ---- */

static void write_text(platen_text_converter *c, platen_text text)
{
    if (c->frame->is_struck && !platen_line_writer_is_blank(text)) {
        platen_line_writer_strike(&c->writer, text);
    } else if (c->frame->white_space == PLATEN_SPACE_COLLAPSED) {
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

static void open_script(platen_text_converter *c, uint32_t index, bool is_raised)
{
    if (c->contents[index].size > 0) {
        platen_line_writer_gap(&c->writer, is_raised ? PLATEN_GAP_RAISED : PLATEN_GAP_LOWERED);
    }
}

/* Sets up the new frame for what is special about the element. */
PLATEN_INLINE void open_by_tag(platen_text_converter *c, uint32_t index,
                               const platen_appearance *appearance)
{
    const platen_html_node *node = &c->document->nodes[index];
    switch (node->foreign ? PLATEN_TAG_SPAN : node->tag) {
    case PLATEN_TAG_UL:
    case PLATEN_TAG_OL:
    case PLATEN_TAG_MENU:
        platen_text_open_list(c, node, appearance);
        break;
    case PLATEN_TAG_LI:
        if (appearance->display == 0 || platen_appearance_is_block(appearance)) {
            platen_text_open_item(c, node);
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
        platen_text_open_table(c, index);
        break;
    case PLATEN_TAG_TR:
        platen_text_open_row(c, index);
        break;
    case PLATEN_TAG_TD:
    case PLATEN_TAG_TH:
        platen_text_open_cell(c, index);
        break;
    case PLATEN_TAG_A:
        c->writer.mark = PLATEN_NOT_FOUND;
        break;
    case PLATEN_TAG_DEL:
    case PLATEN_TAG_S:
    case PLATEN_TAG_STRIKE:
        c->frame->is_struck |= appearance->decoration != PLATEN_DECORATION_OTHER;
        break;
    case PLATEN_TAG_SUP:
    case PLATEN_TAG_SUB:
        open_script(c, index, node->tag == PLATEN_TAG_SUP);
        break;
    default:
        if (node->traits & PLATEN_TRAIT_HEADING) {
            open_heading(c, index);
        }
        break;
    }
}

static inline void separate(platen_text_converter *c)
{
    if (c->frame->breaks) {
        platen_line_writer_break(&c->writer, c->frame->breaks);
    } else if (c->frame->is_box) {
        platen_line_writer_gap(&c->writer, PLATEN_GAP_SOFT);
    }
}

/* A floated letter is an initial, and belongs to the word after it. */
static bool stands_apart(const platen_text_converter *c, uint32_t index,
                         const platen_appearance *appearance)
{
    const platen_node_content *content = &c->contents[index];
    platen_text text = c->contents[c->document->nodes[index].first_child].text;
    if (appearance->floats) {
        return content->size != 1 || text.length != 1 || !platen_is_letter(text.bytes[0]);
    }
    return appearance->display == PLATEN_DISPLAY_BOX ||
           appearance->display == PLATEN_DISPLAY_INLINE_FLEX ||
           appearance->space_before == PLATEN_SPACING_SOME ||
           appearance->space_after == PLATEN_SPACING_SOME;
}

static void apply_appearance(platen_text_converter *c, uint32_t index,
                             const platen_appearance *appearance)
{
    platen_text_frame *own = c->frame;
    own->white_space = appearance->white_space ? appearance->white_space : own->white_space;
    own->is_struck |= appearance->decoration == PLATEN_DECORATION_STRUCK;
    /* Mails change the display of table parts for small screens, not for their meaning. */
    if (c->document->nodes[index].traits & (PLATEN_TRAIT_TABLE_PART | PLATEN_TRAIT_ROWS)) {
        own->is_box = appearance->display == PLATEN_DISPLAY_BOX;
        return;
    }
    if (platen_appearance_is_block(appearance)) {
        own->breaks = own->breaks ? own->breaks : PLATEN_BREAK_LINE;
    } else if (appearance->display && !(c->contents[index].holds & PLATEN_HOLDS_LINES)) {
        own->breaks = 0;
    }
    if (appearance->script) {
        open_script(c, index, appearance->script == PLATEN_SCRIPT_RAISED);
    }
    own->is_box = !own->breaks && stands_apart(c, index, appearance);
}

PLATEN_INLINE void open_element(platen_text_converter *c, uint32_t index)
{
    const platen_html_node *node = &c->document->nodes[index];
    const platen_appearance *appearance = platen_appearance_of(c->styling, index);
    platen_text_frame *own = ++c->frame;
    *own = own[-1];
    own->one_line = c->writer.one_line;
    own->margin_length = (uint8_t)c->writer.margin_length;
    own->breaks = usual_breaks(node->tag, node->traits);
    own->is_box = false;
    open_by_tag(c, index, appearance);
    if (appearance->has_layout) {
        apply_appearance(c, index, appearance);
    }
    if (own->children_display) { /* still the parent's */
        own->is_box = true;
        own->breaks = own->breaks ? own->breaks : own->children_display == PLATEN_DISPLAY_BLOCK;
    }
    own->children_display = appearance->display < PLATEN_DISPLAY_FLEX ? 0
                            : appearance->stacks                      ? PLATEN_DISPLAY_BLOCK
                                                                      : PLATEN_DISPLAY_BOX;
    separate(c);
}

static void write_void(platen_text_converter *c, uint32_t tag, const platen_node_content *content)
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

static void close_element(platen_text_converter *c, uint32_t index)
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

PLATEN_OUT_OF_LINE bool write_stacked_row(platen_text_converter *c, uint32_t row, bool *written);

/* Writes what the element `parent` holds. */
static bool write_children(platen_text_converter *c, uint32_t parent)
{
    const platen_html_node *nodes = c->document->nodes;
    for (platen_html_walk walk = {.node = nodes[parent].first_child};
         walk.node && walk.node != parent && !c->writer.out->failed;
         platen_html_advance(nodes, &walk)) {
        const platen_node_content *content = &c->contents[walk.node];
        uint32_t tag = nodes[walk.node].tag;
        if (walk.leaving) {
            close_element(c, walk.node);
        } else if (content->hidden) {
            walk.leaving = true;
        } else if (tag == PLATEN_TAG_TEXT) {
            write_text(c, content->text);
            walk.leaving = true;
        } else if (tag == PLATEN_TAG_TR && (content->holds & PLATEN_HOLDS_LINES) &&
                   !write_stacked_row(c, walk.node, &walk.leaving)) {
            return false;
        } else if (!walk.leaving) {
            open_element(c, walk.node);
        }
    }
    return true;
}

/* Tries each cell on a writer of its own. No table with text is within, so this does not recur. */
static bool write_stacked_row(platen_text_converter *c, uint32_t row, bool *written)
{
    if (c->writer.one_line || !platen_text_has_stacked_cells(c->document, c->contents, row)) {
        return true;
    }
    const platen_html_node *nodes = c->document->nodes;
    platen_text cells[PLATEN_MOST_PAIRED_CELLS];
    size_t count = 0;
    for (uint32_t cell = nodes[row].first_child; cell; cell = nodes[cell].next) {
        if (c->contents[cell].size > 0) {
            platen_buffer text = platen_buffer_in(c->styling->runtime->arena);
            platen_text_converter trial = *c;
            trial.writer = (platen_line_writer){.out = &text};
            *++trial.frame = (platen_text_frame){.table = c->frame->table,
                                                 .white_space = c->frame->white_space,
                                                 .is_struck = c->frame->is_struck};
            apply_appearance(&trial, row, platen_appearance_of(c->styling, row));
            apply_appearance(&trial, cell, platen_appearance_of(c->styling, cell));
            if (!write_children(&trial, cell) || !platen_mail_check(c->styling->runtime, &text)) {
                return false;
            }
            cells[count++] = platen_buffer_text(&text);
        }
    }
    *written =
        platen_text_pair_lines(&c->writer, cells, count,
                               c->frame->table->rows.is_data ? PLATEN_GAP_CELL : PLATEN_GAP_COLUMN);
    return true;
}

bool platen_text_write_part(const platen_styling *styling, platen_buffer *out)
{
    const platen_html_document *document = styling->document;
    platen_text_converter c = {
        .styling = styling,
        .document = document,
        .contents = platen_text_survey(styling),
        .writer = {.out = out, .origin = out->length},
    };
    c.frame = c.contents ? platen_allocate_array(styling->runtime, document->depth + 2,
                                                 sizeof(platen_text_frame))
                         : NULL;
    if (!c.frame || !platen_charge(styling->runtime, document->html.length)) {
        return false;
    }
    platen_buffer_expect(out, 2 * (size_t)c.contents[PLATEN_HTML_ROOT].size);
    /* It stands in for a table where there is none. */
    *c.frame = (platen_text_frame){.table = c.frame, .white_space = PLATEN_SPACE_COLLAPSED};
    apply_appearance(&c, PLATEN_HTML_ROOT, platen_appearance_of(styling, PLATEN_HTML_ROOT));
    bool ok = c.contents[PLATEN_HTML_ROOT].hidden || write_children(&c, PLATEN_HTML_ROOT);
    platen_line_writer_finish(&c.writer);
    return ok;
}
