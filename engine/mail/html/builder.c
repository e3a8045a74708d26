/* Adds nodes to the tree and keeps the stack of open elements, for tree.c. */
#include "mail/html/builder.h"

enum { BYTES_PER_NODE = 16, LARGEST_FIRST_CAPACITY = 4096 };

bool platen_html_builder_start(platen_html_builder *builder)
{
    platen_runtime *runtime = builder->runtime;
    platen_html_document *document = builder->document;
    size_t guess = document->html.length / BYTES_PER_NODE + 2 * PLATEN_HTML_NODES_PER_TOKEN;
    builder->node_capacity = guess < LARGEST_FIRST_CAPACITY ? guess : LARGEST_FIRST_CAPACITY;
    builder->stack_capacity = 48;
    builder->tag_capacity = document->tag_count = PLATEN_TAG_COUNT;
    document->nodes =
        platen_allocate_array(runtime, builder->node_capacity, sizeof *document->nodes);
    builder->stack =
        platen_allocate_array(runtime, builder->stack_capacity, sizeof *builder->stack);
    builder->level_of = platen_mail_zeroed(runtime, PLATEN_TAG_COUNT, sizeof *builder->level_of);
    if (!document->nodes || !builder->stack || !builder->level_of) {
        return false;
    }
    builder->stack[0] = (platen_html_open){0};
    document->nodes[0] = (platen_html_node){0};
    document->nodes[PLATEN_HTML_ROOT] =
        (platen_html_node){.tag = PLATEN_TAG_HTML,
                           .original = PLATEN_HTML_ROOT,
                           .traits = platen_html_traits(PLATEN_TAG_HTML),
                           .implied = true};
    document->node_count = 2;
    builder->current = builder->stack;
    platen_html_push(builder, PLATEN_HTML_ROOT);
    return true;
}

/* Doubles an array whose `used` elements leave no room for another token. */
static void *with_room(platen_runtime *runtime, void *array, size_t used, size_t *capacity,
                       size_t size)
{
    return used + PLATEN_HTML_NODES_PER_TOKEN < *capacity
               ? array
               : platen_mail_grow(runtime, array, *capacity, capacity, size);
}

bool platen_html_builder_grow(platen_html_builder *builder)
{
    platen_html_document *document = builder->document;
    document->nodes = with_room(builder->runtime, document->nodes, document->node_count,
                                &builder->node_capacity, sizeof *document->nodes);
    builder->stack = with_room(builder->runtime, builder->stack, builder->level,
                               &builder->stack_capacity, sizeof *builder->stack);
    if (!document->nodes || !builder->stack) {
        return false;
    }
    builder->current = &builder->stack[builder->level];
    return true;
}

uint32_t platen_html_look_up_tag(platen_html_builder *builder, platen_text name)
{
    uint32_t known = platen_html_find_tag(name);
    if (known || !platen_mail_lower(builder->runtime, &name)) {
        return known;
    }
    uint32_t *tag =
        platen_mail_table_intern(builder->runtime, &builder->other_tags, name, sizeof *tag);
    if (!tag || *tag) {
        return tag ? *tag : 0;
    }
    builder->level_of =
        platen_mail_grow(builder->runtime, builder->level_of, builder->document->tag_count,
                         &builder->tag_capacity, sizeof *builder->level_of);
    if (!builder->level_of) {
        return 0;
    }
    *tag = builder->document->tag_count++;
    builder->level_of[*tag] = 0;
    return *tag;
}

void platen_html_move_before_table(platen_html_builder *builder, uint32_t index)
{
    if (builder->level_of[PLATEN_TAG_TABLE] <= builder->level_of[PLATEN_TAG_TEMPLATE]) {
        return;
    }
    platen_html_node *nodes = builder->document->nodes;
    platen_html_node *node = &nodes[index];
    builder->current->last_child = node->previous;
    *(node->previous ? &nodes[node->previous].next : &nodes[node->parent].first_child) = 0;

    node->next = builder->stack[builder->level_of[PLATEN_TAG_TABLE]].node;
    node->parent = nodes[node->next].parent;
    node->previous = nodes[node->next].previous;
    nodes[node->next].previous = index;
    *(node->previous ? &nodes[node->previous].next : &nodes[node->parent].first_child) = index;
}

/* Formatting neither enters nor leaves a cell, but a table itself is no barrier. */
static uint32_t enclosing_cell(const platen_html_builder *builder)
{
    uint32_t level = platen_html_current(builder)->scope;
    if (builder->stack[level].tag == PLATEN_TAG_TABLE) {
        level = builder->stack[level - 1].scope;
    }
    return builder->stack[level].node;
}

static void forget_interrupted(platen_html_builder *builder, size_t index)
{
    builder->interrupted_count--;
    memmove(&builder->interrupted[index], &builder->interrupted[index + 1],
            (builder->interrupted_count - index) * sizeof builder->interrupted[0]);
}

/* Elements close from the inside out, so each goes in front. */
static void note_interrupted(platen_html_builder *builder, uint32_t node)
{
    if (builder->interrupted_count < PLATEN_HTML_MAX_INTERRUPTED) {
        memmove(&builder->interrupted[1], &builder->interrupted[0],
                builder->interrupted_count++ * sizeof builder->interrupted[0]);
        builder->interrupted[0] = (platen_html_interrupted){node, enclosing_cell(builder)};
    }
}

void platen_html_close(platen_html_builder *builder, uint32_t level)
{
    while (builder->level >= level || platen_html_current(builder)->ended) {
        const platen_html_open *open = platen_html_current(builder);
        if ((open->traits & PLATEN_TRAIT_FORMATTING) && !open->ended) {
            note_interrupted(builder, open->node);
        }
        for (size_t i = builder->interrupted_count; i-- > 0;) {
            if (builder->interrupted[i].cell == open->node) {
                forget_interrupted(builder, i);
            }
        }
        builder->ended_count -= open->ended;
        platen_html_pop(builder);
    }
}

void platen_html_resume_formatting(platen_html_builder *builder)
{
    for (size_t i = 0; i < builder->interrupted_count;) {
        platen_html_interrupted waiting = builder->interrupted[i];
        if (waiting.cell != enclosing_cell(builder)) {
            i++;
            continue;
        }
        forget_interrupted(builder, i);
        platen_html_node original = builder->document->nodes[waiting.node];
        uint32_t copy = platen_html_add(builder, original.tag, NULL,
                                        platen_html_current(builder)->traits & PLATEN_TRAIT_ROWS);
        platen_html_push(builder, copy);
        builder->document->nodes[copy].attributes = original.attributes;
    }
}

/* Where a block is still open, as in <b><p></b></p>, a browser moves the block out of the
 * element. Here the element ends with the block. */
void platen_html_end_formatting(platen_html_builder *builder, uint32_t tag)
{
    for (size_t i = builder->interrupted_count; i-- > 0;) {
        if (builder->document->nodes[builder->interrupted[i].node].tag == tag &&
            builder->interrupted[i].cell == enclosing_cell(builder)) {
            forget_interrupted(builder, i);
            return;
        }
    }
    uint32_t level = builder->level_of[tag];
    if (level > platen_html_current(builder)->scope) {
        builder->stack[level].ended = true;
        builder->ended_count++;
        builder->level_of[tag] = builder->stack[level].same_tag;
        if (level > platen_html_current(builder)->special) {
            platen_html_close(builder, level);
        }
    }
}
