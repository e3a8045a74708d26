/* The tree under construction and its stack of open elements.
 *
 * The standard answers "is a <p> open within this cell?" by searching the stack,
 * which is quadratic for deep nesting. Here each answer compares two levels. */
#ifndef PLATEN_MAIL_HTML_BUILDER_H
#define PLATEN_MAIL_HTML_BUILDER_H

#include "mail/html/tokenizer.h"

/* A level is an index into the stack. The root is at 1; 0 is none. */
typedef struct platen_html_open {
    uint32_t node;
    uint32_t original; /* the node's */
    uint32_t last_child;
    uint32_t tag;
    uint16_t traits;
    bool foreign;       /* its children are SVG or MathML */
    bool ended;         /* its end tag came too early, inside a block */
    uint32_t same_tag;  /* the next level out with this tag */
    uint32_t scope;     /* the innermost levels, this one included, that stop... */
    uint32_t special;   /* ...a block's end tag, an inline end tag... */
    uint32_t item_stop; /* ...and a list item's search for the one before it */
} platen_html_open;

/* A formatting element that was closed by something other than its end tag. */
typedef struct platen_html_interrupted {
    uint32_t node;
    uint32_t cell; /* the node within which it resumes */
} platen_html_interrupted;

enum { PLATEN_HTML_MAX_INTERRUPTED = 8 };

/* Documents repeat a few short names, so their numbers are remembered. */
typedef struct platen_html_recent_tag {
    uint64_t spelling;
    uint32_t tag;
} platen_html_recent_tag;

enum { PLATEN_HTML_RECENT_TAGS = 64 };

typedef struct platen_html_builder {
    platen_runtime *runtime;
    platen_html_document *document;
    size_t node_capacity;
    platen_html_open *stack;
    size_t stack_capacity;
    uint32_t level;
    platen_html_open *current; /* the one at `level` */
    uint32_t *level_of;        /* by tag: the innermost open element */
    size_t tag_capacity;
    platen_mail_table other_tags;
    platen_html_recent_tag recent_tags[PLATEN_HTML_RECENT_TAGS];
    platen_html_interrupted interrupted[PLATEN_HTML_MAX_INTERRUPTED]; /* outermost first */
    size_t interrupted_count;
    size_t ended_count; /* on the stack */
} platen_html_builder;

static inline const platen_html_open *platen_html_current(const platen_html_builder *builder)
{
    return builder->current;
}

/* Starts with an implied, open root. */
bool platen_html_builder_start(platen_html_builder *builder);

/* A token adds at most the head, the body, a table's body and row, the interrupted elements,
 * its own element and a raw text. */
enum { PLATEN_HTML_NODES_PER_TOKEN = PLATEN_HTML_MAX_INTERRUPTED + 6 };

bool platen_html_builder_grow(platen_html_builder *builder);

static inline bool platen_html_has_room(const platen_html_builder *builder)
{
    return builder->document->node_count + PLATEN_HTML_NODES_PER_TOKEN < builder->node_capacity &&
           builder->level + PLATEN_HTML_NODES_PER_TOKEN < builder->stack_capacity;
}

/* Call before each token. Adding and pushing then cannot fail. */
static inline bool platen_html_make_room(platen_html_builder *builder)
{
    return platen_html_has_room(builder) || platen_html_builder_grow(builder);
}

/* Numbers any element name. 0 on failure. */
uint32_t platen_html_look_up_tag(platen_html_builder *builder, platen_text name);

/* The same, faster. */
static inline uint32_t platen_html_number_tag(platen_html_builder *builder, platen_text name)
{
    uint64_t spelling = 1;
    if (name.length >= sizeof spelling) {
        return platen_html_look_up_tag(builder, name);
    }
    for (size_t i = 0; i < name.length; i++) {
        spelling = spelling << 8 | (unsigned char)name.bytes[i];
    }
    platen_html_recent_tag *recent =
        &builder->recent_tags[(spelling + (spelling >> 6)) % PLATEN_HTML_RECENT_TAGS];
    if (recent->spelling != spelling) {
        *recent = (platen_html_recent_tag){spelling, platen_html_look_up_tag(builder, name)};
    }
    return recent->tag;
}

static inline void platen_html_give_tag(platen_html_node *element, const platen_html_token *token)
{
    element->implied = false;
    element->start = token->start;
    element->end = token->end;
    element->name_length = (uint32_t)token->name.length;
    element->attributes = token->attributes;
}

/* Moves the newest node from the end of a table part to just before the table. */
void platen_html_move_before_table(platen_html_builder *builder, uint32_t index);

/* Makes a node the last child of the current element. */
PLATEN_INLINE void platen_html_append(platen_html_builder *builder, uint32_t index)
{
    platen_html_node *nodes = builder->document->nodes;
    platen_html_open *open = builder->current;
    uint32_t parent = open->node;
    uint32_t previous = open->last_child;
    open->last_child = index;
    nodes[index].parent = parent;
    nodes[index].previous = previous;
    *(previous ? &nodes[previous].next : &nodes[parent].first_child) = index;
}

/* Adds a node for `token`, or an implied one for NULL, to the current element. One that is
 * `misplaced` in a table goes before the table. Returns its index. */
__attribute__((always_inline)) static inline uint32_t
platen_html_add(platen_html_builder *builder, uint32_t tag, const platen_html_token *token,
                bool misplaced)
{
    platen_html_document *document = builder->document;
    platen_html_node *nodes = document->nodes;
    uint32_t index = (uint32_t)document->node_count++;
    nodes[index] = (platen_html_node){
        .tag = tag, .original = index, .traits = platen_html_traits(tag), .implied = true};
    platen_html_append(builder, index);
    if (token) {
        platen_html_give_tag(&nodes[index], token);
    }
    if (misplaced) {
        platen_html_move_before_table(builder, index);
    }
    return index;
}

__attribute__((always_inline)) static inline void platen_html_push(platen_html_builder *builder,
                                                                   uint32_t element)
{
    uint32_t level = builder->level + 1;
    const platen_html_node *node = &builder->document->nodes[element];
    const platen_html_open *outer = builder->current++;
    uint32_t tag = node->tag;
    unsigned traits = node->traits;
    bool special = traits & (PLATEN_TRAIT_BLOCK | PLATEN_TRAIT_SCOPE | PLATEN_TRAIT_SPECIAL |
                             PLATEN_TRAIT_TABLE_PART);
    bool stops_items = special && !(traits & PLATEN_TRAIT_NO_ITEM_STOP);
    *builder->current = (platen_html_open){
        .node = element,
        .original = node->original,
        .tag = tag,
        .traits = (uint16_t)traits,
        .same_tag = builder->level_of[tag],
        .scope = traits & PLATEN_TRAIT_SCOPE ? level : outer->scope,
        .special = special ? level : outer->special,
        .item_stop = stops_items ? level : outer->item_stop,
        .foreign = node->foreign && !(traits & PLATEN_TRAIT_SCOPE),
    };
    builder->level = builder->level_of[tag] = level;
    if (level > builder->document->depth) {
        builder->document->depth = level;
    }
}

/* Closes the element at `level` and all within it. */
void platen_html_close(platen_html_builder *builder, uint32_t level);

/* Opens copies of the interrupted formatting elements. */
void platen_html_resume_formatting(platen_html_builder *builder);
void platen_html_end_formatting(platen_html_builder *builder, uint32_t tag);

/* Takes the current element off the stack, and nothing more. */
static inline void platen_html_pop(platen_html_builder *builder)
{
    const platen_html_open *open = builder->current--;
    if (builder->level_of[open->tag] == builder->level--) {
        builder->level_of[open->tag] = open->same_tag;
    }
}

#endif
