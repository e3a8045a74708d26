/* `layout` and `block`, as LiquidJS has them, on the tree's EXTENDS and BLOCK.
 *
 * What follows the `layout` tag runs first, and its text fills the layout's nameless block.
 * The blocks among it only define text, so they move behind the EXTENDS:
 *
 *     {% layout 'frame' %}                        set content_for_layout to: "Hi"
 *     Hi{% block title %}Bill{% endblock %}       extends 'frame'
 *                                                 block title: "Bill"
 *                                                 block (nameless): content_for_layout
 */
#include "syntax/liquid/parser.h"

#define LAYOUT_NAME PLATEN_TEXT("$layout")

static platen_node *known_block(const platen_liquid_parser *parser, platen_text name)
{
    const platen_value *known = platen_map_find(&parser->blocks, name);
    return known ? (platen_node *)known->as.object : NULL;
}

static platen_node *new_block(platen_liquid_parser *parser, platen_text name, platen_node *body)
{
    platen_node *block = platen_liquid_node(parser, PLATEN_NODE_BLOCK, NULL, body);
    if (!block || !platen_map_set(parser->parse->runtime, &parser->blocks, platen_string(name),
                                  platen_object_value((platen_object *)block))) {
        return NULL;
    }
    block->name = name;
    block->flags = PLATEN_SHARES_VARIABLES;
    return block;
}

/* A shared variable that no other place in any file has. */
static platen_text variable_of_this_place(platen_liquid_parser *parser)
{
    platen_buffer name = platen_buffer_in(parser->parse->runtime->arena);
    platen_buffer_add_format(&name, "$%s:%zu", parser->parse->source->name, parser->offset);
    if (name.failed) {
        platen_fail_memory(parser->parse->runtime);
        return (platen_text){0};
    }
    return platen_buffer_text(&name);
}

static platen_node *set_mark(platen_liquid_parser *parser, platen_text name)
{
    return platen_liquid_assignment(parser, name,
                                    platen_liquid_constant(parser, platen_boolean(true)));
}

static platen_node *if_marked(platen_liquid_parser *parser, platen_text name, platen_node *body,
                              platen_node *otherwise)
{
    platen_node *is_marked =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_truth, platen_liquid_state(parser, name));
    return platen_node_if_else(parser->parse, is_marked, body, otherwise);
}

/* Set once a file that has a layout has defined the block. */
static platen_text override_mark(platen_liquid_parser *parser, platen_text name)
{
    return platen_own_variable(parser->parse, "$block ", name);
}

/* ---- block ---- */

/* A definition inside an `if` counts only if it was reached. Returns what stands in its place. */
static platen_node *define_block(platen_liquid_parser *parser, platen_text name, platen_node *body)
{
    platen_node *block = known_block(parser, name);
    platen_node *mark = set_mark(parser, override_mark(parser, name));
    if (!block && parser->parse->depth == parser->layout_depth) {
        return platen_nodes_add(&parser->definitions, new_block(parser, name, body)) ? mark : NULL;
    }
    if (!block) {
        platen_node *inherited =
            PLATEN_LIQUID_APPLY(parser, &platen_liquid_default,
                                platen_liquid_node(parser, PLATEN_NODE_RENDERED_SUPER, NULL, NULL));
        platen_node *print = platen_liquid_print(parser, inherited, PLATEN_TEXT(""));
        block = print ? new_block(parser, name, print) : NULL;
        if (!block) {
            return NULL;
        }
        platen_nodes_add(&parser->definitions, block);
    }
    platen_text reached = variable_of_this_place(parser);
    block->body = if_marked(parser, reached, body, block->body);
    return block->body ? PLATEN_LIQUID_LIST(mark, set_mark(parser, reached)) : NULL;
}

/* A layout may show one block in several places, where the tree has it only once. */
static platen_node *show_block_again(platen_liquid_parser *parser, platen_text name,
                                     platen_node *body)
{
    platen_parse *parse = parser->parse;
    platen_node *block = platen_node_wrap(
        parse, PLATEN_NODE_ATTRIBUTE, platen_node_name(parse, PLATEN_TEXT("self"), parser->offset));
    if (!block) {
        return NULL;
    }
    block->name = name;
    platen_node *print = platen_node_wrap(parse, PLATEN_NODE_PRINT,
                                          platen_node_wrap(parse, PLATEN_NODE_CALL, block));
    return print ? if_marked(parser, override_mark(parser, name), print, body) : NULL;
}

/* The `layout` setting overrides no block, but passes the page in this variable. */
static bool show_content_first(platen_liquid_parser *parser, platen_liquid_body *body)
{
    platen_node *print = platen_liquid_print(
        parser, platen_liquid_state(parser, PLATEN_LAYOUT_CONTENT), PLATEN_LAYOUT_CONTENT);
    body->nodes.first =
        print ? if_marked(parser, PLATEN_LAYOUT_CONTENT, print, body->nodes.first) : NULL;
    return body->nodes.first != NULL;
}

bool platen_liquid_parse_block(platen_liquid_parser *parser, const platen_liquid_token *tag,
                               platen_liquid_body *out)
{
    platen_text rest = tag->content;
    if (!platen_liquid_take_byte(&rest, '"')) {
        platen_liquid_take_byte(&rest, '\'');
    }
    platen_text name = platen_liquid_take_word(&rest, "-");
    name = name.length > 0 ? name : PLATEN_NAMELESS_BLOCK;
    platen_liquid_enclosure block = {.kind = PLATEN_LIQUID_BLOCK};
    platen_liquid_body body = {0};
    if (!platen_liquid_parse_within(parser, &block, tag, &body)) {
        return false;
    }
    out->has_output = true;
    if (parser->extends && !platen_liquid_is_in_block(parser)) {
        return platen_nodes_add(&out->nodes, define_block(parser, name, body.nodes.first));
    }
    platen_liquid_expose_forloop(parser);
    if (platen_text_equal(name, PLATEN_NAMELESS_BLOCK) && !show_content_first(parser, &body)) {
        return false;
    }
    platen_node *shown =
        known_block(parser, name)
            ? show_block_again(parser, name, body.nodes.first)
            : platen_liquid_flagged(new_block(parser, name, body.nodes.first), PLATEN_BLOCK_SCOPED);
    return platen_nodes_add(&out->nodes, shown) &&
           (!block.is_interrupted ||
            platen_nodes_add(&out->nodes, platen_liquid_pass_on_interrupt(parser)));
}

/* ---- layout ---- */

static bool define_nameless_block(platen_liquid_parser *parser, platen_liquid_body *out)
{
    if (known_block(parser, PLATEN_NAMELESS_BLOCK)) {
        return true;
    }
    /* The layout's own layout assigns content_for_layout anew. */
    platen_text own = variable_of_this_place(parser);
    platen_node *print =
        platen_node_wrap(parser->parse, PLATEN_NODE_PRINT, platen_liquid_state(parser, own));
    return print &&
           platen_nodes_add(&parser->definitions,
                            new_block(parser, PLATEN_NAMELESS_BLOCK, print)) &&
           platen_nodes_add(
               &out->nodes,
               PLATEN_LIQUID_LIST(
                   platen_liquid_assignment(parser, own,
                                            platen_liquid_state(parser, PLATEN_LAYOUT_CONTENT)),
                   set_mark(parser, override_mark(parser, PLATEN_NAMELESS_BLOCK))));
}

static bool name_layout(platen_liquid_parser *parser, platen_node *name, platen_liquid_body *out)
{
    if (name->kind != PLATEN_NODE_CONSTANT) {
        if (!platen_nodes_add(&out->nodes, platen_liquid_assignment(parser, LAYOUT_NAME, name))) {
            return false;
        }
        name = platen_liquid_variable(parser, LAYOUT_NAME);
    }
    parser->extends = platen_node_wrap(parser->parse, PLATEN_NODE_EXTENDS, name);
    parser->layout_depth = parser->parse->depth + 1;
    return parser->extends != NULL;
}

bool platen_liquid_parse_layout(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                platen_liquid_body *out)
{
    platen_text rest = tag->content;
    if (rest.length == 0) {
        return platen_liquid_fail_form(parser, tag, "layout 'name'");
    }
    parser->parse->chooses_layout = true;
    if (platen_liquid_take_keyword(&rest, "none")) {
        return true;
    }
    if (parser->parse->depth > 1) {
        return platen_parse_fail(parser->parse, tag->offset,
                                 "a file has one 'layout', which stands outside all other tags");
    }
    platen_node *name = platen_liquid_parse_value(parser, &rest);
    platen_liquid_enclosure capture = {.kind = PLATEN_LIQUID_BARRIER};
    platen_liquid_body content = {0};
    if (!name || !name_layout(parser, name, out) ||
        !platen_liquid_parse_within(parser, &capture, NULL, &content) ||
        !platen_nodes_add(&out->nodes, platen_liquid_capture(parser, PLATEN_LAYOUT_CONTENT,
                                                             content.nodes.first))) {
        return false;
    }
    for (platen_node *option; platen_liquid_parse_option(parser, &rest, &option);) {
        if (!option) {
            return define_nameless_block(parser, out);
        }
        if (!platen_nodes_add(&out->nodes,
                              platen_liquid_assignment(parser, option->name, option->subject))) {
            return false;
        }
    }
    return false;
}

void platen_liquid_finish_layout(platen_liquid_parser *parser, platen_liquid_body *file)
{
    platen_nodes_add(&file->nodes, parser->extends);
    platen_nodes_add(&file->nodes, parser->definitions.first);
}

bool platen_liquid_is_in_block(const platen_liquid_parser *parser)
{
    const platen_liquid_enclosure *enclosure = parser->enclosure;
    while (enclosure && enclosure->kind != PLATEN_LIQUID_BLOCK) {
        enclosure = enclosure->outer;
    }
    return enclosure != NULL;
}
