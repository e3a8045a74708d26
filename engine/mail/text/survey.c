/* Measures what each node shows, from the leaves up, and classifies tables by that. */
#include "mail/text/survey.h"

#include "core/entities.h"
#include "mail/text/columns.h"

enum { SHORT_CELL = 32, LONGEST_WRAPPED_CELL = 72, MARKER_CELL = 4, LARGEST_STACKED_ROW = 4096 };

/* A preheader is often hidden by a tiny font in a box of no height. Layouts use the same two for
 * other ends, and then give the text within a size again. */
static bool is_squeezed(const platen_appearance *appearance, unsigned holds)
{
    return appearance->font_size == PLATEN_SIZE_TINY &&
           (appearance->no_height || appearance->no_max_height) &&
           !(holds & PLATEN_HOLDS_SIZED_TEXT);
}

PLATEN_INLINE bool is_hidden(const platen_styling *styling, uint32_t index)
{
    const platen_html_node *node = &styling->document->nodes[index];
    const platen_style *style = styling->of_node[index];
    if ((node->traits & PLATEN_TRAIT_UNSEEN) || node->tag == PLATEN_TAG_IFRAME ||
        node->tag == PLATEN_TAG_SELECT || node->tag == PLATEN_TAG_DESC ||
        (style && platen_appearance_is_hidden(&style->appearance))) {
        return true;
    }
    return platen_html_find(styling->document, node, PLATEN_TEXT("hidden")) &&
           !(style && style->appearance.display);
}

__attribute__((always_inline)) static inline bool read_attribute(const platen_styling *styling,
                                                                 const platen_html_node *node,
                                                                 platen_text name,
                                                                 platen_node_content *content)
{
    content->text = platen_html_keyword(styling->document, node, name);
    return platen_html_decode(styling->runtime, &content->text);
}

/* Anchors and scripts mean nothing outside the HTML. */
static bool is_worth_showing(platen_text address)
{
    switch (address.length > 0 ? platen_lower(address.bytes[0]) : '#') {
    case '#':
        return false;
    case 'j':
        return !platen_text_starts_caseless(address, PLATEN_TEXT("javascript:"));
    case 'd':
        return !platen_text_starts_caseless(address, PLATEN_TEXT("data:"));
    default:
        return true;
    }
}

static inline void measure(platen_node_content *content)
{
    platen_text text = content->text;
    if (text.length > 0 && (signed char)text.bytes[0] > ' ' &&
        !platen_is_space(text.bytes[text.length - 1])) {
        content->size = (uint32_t)text.length;
    } else if (!platen_line_writer_is_blank(text)) {
        content->size = (uint32_t)platen_text_trim(text).length;
    }
}

/* `*ampersand` is just past the last '&' before the end of a later text: one search serves many. */
static bool survey_text(const platen_styling *styling, const platen_html_node *node,
                        size_t *ampersand, platen_node_content *content)
{
    const platen_html_document *document = styling->document;
    content->text = platen_html_source(document, node);
    if (*ampersand > node->end) {
        size_t found =
            platen_text_find_last_byte(platen_text_slice(document->html, 0, node->end), '&');
        *ampersand = found == PLATEN_NOT_FOUND ? 0 : found + 1;
    }
    if (*ampersand > node->start && document->nodes[node->parent].tag != PLATEN_TAG_XMP) {
        /* A preheader's padding is a long run of entities, which need not be decoded. */
        if (is_hidden(styling, node->parent)) {
            return true;
        }
        platen_buffer decoded = platen_buffer_in(styling->runtime->arena);
        platen_entities_decode(&decoded, content->text);
        content->text = platen_buffer_text(&decoded);
        if (!platen_mail_check(styling->runtime, &decoded)) {
            return false;
        }
    }
    measure(content);
    return true;
}

/* An image under aria-hidden is decoration. Text under it still shows to those who see. */
static bool drop_if_decorative(const platen_styling *styling, const platen_html_node *image,
                               platen_node_content *content)
{
    const platen_html_node *nodes = styling->document->nodes;
    size_t depth = 0;
    for (const platen_html_node *node = image; node != nodes && content->text.length > 0;
         node = &nodes[node->parent], depth++) {
        platen_text hidden =
            platen_html_keyword(styling->document, node, PLATEN_TEXT("aria-hidden"));
        if (hidden.length > 0 && platen_mail_is_among(hidden, "true")) {
            content->text.length = 0;
        }
    }
    return platen_charge(styling->runtime, depth);
}

static bool survey_element(const platen_styling *styling, const platen_html_node *node,
                           platen_node_content *content)
{
    bool ok = true;
    if (node->tag == PLATEN_TAG_IMG) {
        ok = read_attribute(styling, node, PLATEN_TEXT("alt"), content) &&
             drop_if_decorative(styling, node, content);
        measure(content);
    } else if (node->tag == PLATEN_TAG_A) {
        ok = read_attribute(styling, node, PLATEN_TEXT("href"), content) &&
             platen_charge(styling->runtime, content->text.length);
        if (!is_worth_showing(content->text)) {
            content->text.length = 0;
        }
    }
    return ok;
}

static unsigned holds_by_itself(const platen_styling *styling, uint32_t index,
                                const platen_node_content *content)
{
    uint32_t tag = styling->document->nodes[index].tag;
    unsigned traits = styling->document->nodes[index].traits;
    if (tag == PLATEN_TAG_BR || tag == PLATEN_TAG_HR) {
        return content->hidden ? 0 : PLATEN_HOLDS_LINES;
    }
    unsigned holds = tag == PLATEN_TAG_A && content->text.length > 0 ? PLATEN_HOLDS_LINK : 0;
    if (content->size == 0) {
        return holds;
    }
    const platen_appearance *appearance = platen_appearance_of(styling, index);
    holds |= appearance->font_size == PLATEN_SIZE_OTHER ? PLATEN_HOLDS_SIZED_TEXT : 0;
    if (tag == PLATEN_TAG_TABLE || (traits & PLATEN_TRAIT_HEADING)) {
        return holds | PLATEN_HOLDS_LINES | PLATEN_HOLDS_STRUCTURE;
    }
    bool block = (traits & PLATEN_TRAIT_BLOCK) || platen_appearance_is_block(appearance);
    return holds | (block ? PLATEN_HOLDS_LINES : 0);
}

/* `content` has been given the sums of the element's children. */
static bool survey_parent(const platen_styling *styling, uint32_t index,
                          platen_node_content *content)
{
    const platen_style *style = styling->of_node[index];
    if (is_hidden(styling, index) || (style && is_squeezed(&style->appearance, content->holds))) {
        *content = (platen_node_content){.hidden = true};
        return true;
    }
    return survey_element(styling, &styling->document->nodes[index], content);
}

const platen_node_content *platen_text_survey(const platen_styling *styling)
{
    const platen_html_document *document = styling->document;
    const platen_html_node *nodes = document->nodes;
    platen_node_content *contents =
        platen_mail_zeroed(styling->runtime, document->node_count, sizeof *contents);
    if (!contents) {
        return NULL;
    }
    size_t ampersand = document->html.length;
    /* Backwards, so that children come before their parent. */
    for (uint32_t i = (uint32_t)document->node_count - 1; i > 0; i--) {
        bool is_text = nodes[i].tag == PLATEN_TAG_TEXT;
        if (!(is_text ? survey_text(styling, &nodes[i], &ampersand, &contents[i])
                      : survey_parent(styling, i, &contents[i]))) {
            return NULL;
        }
        platen_node_content *parent = &contents[nodes[i].parent];
        parent->size += contents[i].size;
        if (!is_text) {
            parent->holds |= contents[i].holds | holds_by_itself(styling, i, &contents[i]);
        }
    }
    contents[0] = (platen_node_content){0}; /* it stands for no node */
    return contents;
}

typedef struct table_shape {
    size_t full_rows; /* with text in two cells or more */
    bool has_headers;
    bool has_header_section;
} table_shape;

static void add_rows(const platen_html_node *nodes, const platen_node_content *contents,
                     uint32_t section, table_shape *shape)
{
    for (uint32_t row = nodes[section].first_child; row; row = nodes[row].next) {
        size_t filled = 0;
        for (uint32_t cell = nodes[row].first_child; cell; cell = nodes[cell].next) {
            filled += contents[cell].size > 0;
            shape->has_headers |= nodes[cell].tag == PLATEN_TAG_TH;
        }
        shape->full_rows += filled > 1 && !contents[row].hidden;
    }
}

bool platen_text_is_data_table(const platen_html_document *document,
                               const platen_node_content *contents, uint32_t table)
{
    const platen_html_node *nodes = document->nodes;
    platen_text role = platen_html_keyword(document, &nodes[table], PLATEN_TEXT("role"));
    if (role.length > 0) {
        return platen_mail_is_among(role, "table grid");
    }
    table_shape shape = {0};
    for (uint32_t part = nodes[table].first_child; part; part = nodes[part].next) {
        shape.has_header_section |= nodes[part].tag == PLATEN_TAG_THEAD;
        if (nodes[part].tag != PLATEN_TAG_CAPTION) {
            add_rows(nodes, contents, part, &shape);
        }
    }
    if (contents[table].holds & PLATEN_HOLDS_STRUCTURE) {
        return shape.has_header_section || (shape.has_headers && shape.full_rows > 1);
    }
    return shape.has_header_section || shape.full_rows > 1 ||
           (shape.has_headers && shape.full_rows > 0 &&
            !(contents[table].holds & PLATEN_HOLDS_LINES));
}

/* Whether all of a cell's text is one line, however many paragraphs or tables wrap it. */
static bool is_one_line(const platen_html_node *nodes, const platen_node_content *contents,
                        uint32_t cell)
{
    for (uint32_t node = cell; contents[node].holds & PLATEN_HOLDS_LINES;) {
        uint32_t child = nodes[node].first_child;
        while (child && contents[child].size == 0) {
            child = nodes[child].next;
        }
        if (!child) {
            return true;
        }
        if (contents[child].size < contents[node].size || nodes[child].tag == PLATEN_TAG_LI) {
            return false;
        }
        node = child;
    }
    return true;
}

bool platen_text_has_stacked_cells(const platen_html_document *document,
                                   const platen_node_content *contents, uint32_t row)
{
    if ((contents[row].holds & (PLATEN_HOLDS_LINES | PLATEN_HOLDS_STRUCTURE)) !=
            PLATEN_HOLDS_LINES ||
        contents[row].size > LARGEST_STACKED_ROW) {
        return false;
    }
    size_t filled = 0;
    for (uint32_t cell = document->nodes[row].first_child; cell;
         cell = document->nodes[cell].next) {
        if (contents[cell].size > 0 ? is_one_line(document->nodes, contents, cell)
                                    : contents[cell].holds & PLATEN_HOLDS_LINK) {
            return false;
        }
        filled += contents[cell].size > 0;
    }
    return filled > 1 && filled <= PLATEN_MOST_PAIRED_CELLS;
}

bool platen_text_is_short_row(const platen_html_document *document,
                              const platen_node_content *contents, uint32_t row)
{
    size_t filled = 0;
    size_t long_cells = 0;
    for (uint32_t cell = document->nodes[row].first_child; cell;
         cell = document->nodes[cell].next) {
        const platen_node_content *content = &contents[cell];
        /* A lone cell is tested first, or nested tables would each be searched to the bottom. */
        if ((content->holds & PLATEN_HOLDS_LINES) &&
            (content->size == contents[row].size || content->size > LONGEST_WRAPPED_CELL ||
             !is_one_line(document->nodes, contents, cell))) {
            return false;
        }
        filled += content->size > 0;
        long_cells += content->size > SHORT_CELL || (content->holds & PLATEN_HOLDS_LINK);
    }
    return filled > 1 && long_cells <= 1;
}

uint32_t platen_text_marker_cell(const platen_html_document *document,
                                 const platen_node_content *contents, uint32_t row)
{
    uint32_t first = 0;
    size_t filled = 0;
    for (uint32_t cell = document->nodes[row].first_child; cell;
         cell = document->nodes[cell].next) {
        filled += contents[cell].size > 0;
        first = !first && contents[cell].size > 0 ? cell : first;
    }
    return filled == 2 && contents[first].size <= MARKER_CELL &&
                   !(contents[first].holds & PLATEN_HOLDS_LINK)
               ? first
               : 0;
}
