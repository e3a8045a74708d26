/* `for` and `tablerow`.
 *
 * `forloop.index` and the other counts are read from the VM's own record of the loop. A whole
 * `forloop` hash is made on each pass only if the body may need one: for `parentloop`, or for
 * a file that it includes. */
#include "syntax/liquid/parser.h"

#define ITEMS PLATEN_TEXT("$items")
#define START PLATEN_TEXT("$start")
/* The hash of the enclosing `for`. `forloop` itself may be data, or come from `render`. */
#define PARENT_LOOP PLATEN_TEXT("$forloop")

/* ---- forloop ---- */

static const char *vm_name_of_count(platen_text name)
{
    static const char *const counts[][2] = {
        {"index", "index"},   {"index0", "index0"},   {"first", "first"},      {"last", "last"},
        {"length", "length"}, {"rindex", "revindex"}, {"rindex0", "revindex0"}};
    for (size_t i = 0; i < PLATEN_COUNT(counts); i++) {
        if (platen_text_is(name, counts[i][0])) {
            return counts[i][1];
        }
    }
    return NULL;
}

/* A block runs as a function of its own, so it does not see the record. */
bool platen_liquid_is_loop_count(const platen_liquid_parser *parser, platen_text name)
{
    const platen_liquid_enclosure *loop = parser->enclosure;
    while (loop && loop->kind == PLATEN_LIQUID_BARRIER) {
        loop = loop->outer;
    }
    return loop && loop->kind == PLATEN_LIQUID_FOR && vm_name_of_count(name);
}

platen_node *platen_liquid_loop_count(platen_liquid_parser *parser, platen_text loop,
                                      platen_text name)
{
    platen_node *count =
        platen_node_wrap(parser->parse, PLATEN_NODE_ATTRIBUTE, platen_liquid_state(parser, loop));
    if (count) {
        count->name = platen_text_of(vm_name_of_count(name));
    }
    return count;
}

void platen_liquid_expose_forloop(platen_liquid_parser *parser)
{
    for (platen_liquid_enclosure *loop = parser->enclosure; loop; loop = loop->outer) {
        loop->needs_forloop = true;
    }
}

platen_node *platen_liquid_loop(platen_liquid_parser *parser, platen_text loop,
                                platen_text variable, platen_node *items, platen_node *body)
{
    platen_node *node = platen_node_for_each(parser->parse, variable, items, body);
    if (node) {
        node->flags = 0;
        node->name = loop;
    }
    return node;
}

static platen_node *define_forloop(platen_liquid_parser *parser, platen_text name)
{
    platen_node *hash = PLATEN_LIQUID_APPLY(
        parser, &platen_liquid_forloop,
        platen_liquid_loop_count(parser, PLATEN_LIQUID_LOOP, PLATEN_TEXT("index0")),
        platen_liquid_loop_count(parser, PLATEN_LIQUID_LOOP, PLATEN_TEXT("length")),
        platen_liquid_string(parser, name), platen_liquid_state(parser, PARENT_LOOP));
    return PLATEN_LIQUID_LIST(platen_node_assignment(parser->parse, PARENT_LOOP, hash),
                              platen_node_assignment(parser->parse, PLATEN_TEXT("forloop"),
                                                     platen_liquid_state(parser, PARENT_LOOP)));
}

/* ---- The opening tag ---- */

typedef struct heading {
    platen_text variable;
    platen_text name; /* "item-collection", by which `offset: continue` finds a loop */
    platen_node *collection;
    platen_node *offset; /* these three are NULL unless given */
    platen_node *limit;
    platen_node *columns;
    bool is_reversed;
} heading;

static bool parse_options(platen_liquid_parser *parser, platen_text rest, heading *out)
{
    for (platen_node *option; platen_liquid_parse_option(parser, &rest, &option);) {
        if (!option) {
            return true;
        }
        if (platen_text_is(option->name, "offset")) {
            out->offset = option->subject;
        } else if (platen_text_is(option->name, "limit")) {
            out->limit = option->subject;
        } else if (platen_text_is(option->name, "cols")) {
            out->columns = option->subject;
        }
    }
    return false;
}

static bool parse_heading(platen_liquid_parser *parser, const platen_liquid_token *tag,
                          const char *form, heading *out)
{
    platen_text rest = tag->content;
    *out = (heading){.variable = platen_liquid_take_word(&rest, "-")};
    if (out->variable.length == 0 || !platen_liquid_take_keyword(&rest, "in") || rest.length == 0) {
        platen_liquid_fail_form(parser, tag, form);
        return false;
    }
    out->collection = platen_liquid_parse_value(parser, &rest);
    if (!out->collection) {
        return false;
    }
    out->is_reversed = platen_liquid_take_keyword(&rest, "reversed");
    platen_buffer name = platen_buffer_in(parser->parse->runtime->arena);
    platen_buffer_add(&name, out->variable);
    platen_buffer_add_byte(&name, '-');
    platen_buffer_add(&name, out->collection->spelling);
    out->name = platen_buffer_text(&name);
    return (!name.failed || platen_fail_memory(parser->parse->runtime)) &&
           parse_options(parser, rest, out);
}

static platen_node *or_nil(platen_liquid_parser *parser, platen_node *option)
{
    return option ? option : platen_liquid_constant(parser, platen_none());
}

/* ---- for ---- */

/* Sets $items to the part of the collection that the loop takes, and notes where that ends. */
static platen_node *choose_items(platen_liquid_parser *parser, const heading *loop)
{
    platen_parse *parse = parser->parse;
    platen_text position = platen_own_variable(parse, "$offset ", loop->name);
    bool resumes = loop->offset && platen_text_is(loop->offset->spelling, "continue");
    platen_node *start = PLATEN_LIQUID_APPLY(parser, &platen_liquid_loop_offset,
                                             resumes ? platen_liquid_state(parser, position)
                                                     : or_nil(parser, loop->offset));
    platen_node *items =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_segment, loop->collection,
                            platen_liquid_state(parser, START), or_nil(parser, loop->limit),
                            platen_liquid_constant(parser, platen_boolean(loop->is_reversed)));
    platen_node *end =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_segment_end, platen_liquid_state(parser, ITEMS),
                            platen_liquid_state(parser, START));
    return PLATEN_LIQUID_LIST(platen_node_assignment(parse, START, start),
                              platen_node_assignment(parse, ITEMS, items),
                              platen_liquid_assignment(parser, position, end));
}

/* Jinja's `else` also runs after a `break` in the first pass, so an IF takes its place. */
static platen_node *lower_for(platen_liquid_parser *parser, const heading *loop, platen_node *body,
                              platen_node *otherwise)
{
    bool is_whole = !loop->offset && !loop->limit && !loop->is_reversed && !parser->resumes_loops;
    platen_node *items =
        is_whole ? PLATEN_LIQUID_APPLY(parser, &platen_liquid_elements, loop->collection) : NULL;
    if (is_whole && !otherwise) {
        return platen_liquid_loop(parser, PLATEN_LIQUID_LOOP, loop->variable, items, body);
    }
    platen_node *passes = platen_liquid_loop(parser, PLATEN_LIQUID_LOOP, loop->variable,
                                             platen_liquid_variable(parser, ITEMS), body);
    if (passes && otherwise) {
        passes = PLATEN_LIQUID_LIST(passes, platen_node_if_else(parser->parse,
                                                                platen_liquid_state(parser, ITEMS),
                                                                NULL, otherwise));
    }
    platen_node *statements = PLATEN_LIQUID_LIST(
        is_whole ? platen_node_assignment(parser->parse, ITEMS, items) : choose_items(parser, loop),
        passes);
    return platen_node_scope(parser->parse, statements);
}

bool platen_liquid_parse_for(platen_liquid_parser *parser, const platen_liquid_token *tag,
                             platen_liquid_body *out)
{
    heading loop;
    if (!parse_heading(parser, tag, "for item in collection", &loop)) {
        return false;
    }
    platen_liquid_enclosure enclosure = {
        .kind = PLATEN_LIQUID_FOR, .variable = loop.variable, .outer = parser->enclosure};
    platen_liquid_body body = {0};
    platen_liquid_body otherwise = {0};
    platen_liquid_token closer;
    parser->enclosure = &enclosure;
    bool parsed = platen_liquid_parse_statements(parser, &body, &closer);
    parser->enclosure = enclosure.outer;
    if (!parsed ||
        !(platen_text_is(closer.name, "else") ? platen_liquid_parse_body(parser, tag, &otherwise)
                                              : platen_liquid_expect_end(parser, tag, &closer))) {
        return false;
    }
    platen_node *pass = body.nodes.first;
    platen_node *instead = otherwise.nodes.first;
    if (body.has_output || otherwise.has_output) {
        out->has_output = true;
    } else {
        pass = platen_liquid_without_text(pass);
        instead = platen_liquid_without_text(instead);
    }
    platen_nodes statements = {0};
    if (enclosure.needs_forloop &&
        !platen_nodes_add(&statements, define_forloop(parser, loop.name))) {
        return false;
    }
    platen_nodes_add(&statements, pass);
    return platen_nodes_add(&out->nodes, lower_for(parser, &loop, statements.first, instead));
}

/* ---- tablerow ---- */

#define ROW PLATEN_TEXT("$row")
#define COLUMNS PLATEN_TEXT("$columns")
#define TABLEROWLOOP PLATEN_TEXT("tablerowloop")

static platen_node *text(platen_liquid_parser *parser, const char *html)
{
    return platen_node_text(parser->parse, platen_text_of(html), parser->offset);
}

static platen_node *open_cell(platen_liquid_parser *parser)
{
    platen_node *hash =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_tablerowloop,
                            platen_liquid_loop_count(parser, ROW, PLATEN_TEXT("index0")),
                            platen_liquid_loop_count(parser, ROW, PLATEN_TEXT("length")),
                            platen_liquid_state(parser, COLUMNS));
    platen_node *tags = PLATEN_LIQUID_APPLY(parser, &platen_liquid_cell_tags,
                                            platen_liquid_state(parser, TABLEROWLOOP));
    return PLATEN_LIQUID_LIST(platen_node_assignment(parser->parse, TABLEROWLOOP, hash),
                              platen_node_wrap(parser->parse, PLATEN_NODE_PRINT, tags));
}

/* Its options are read leniently, and nil counts as 0. */
static platen_node *table_option(platen_liquid_parser *parser, platen_node *option)
{
    return option ? PLATEN_LIQUID_APPLY(parser, &platen_liquid_table_option, option)
                  : or_nil(parser, NULL);
}

bool platen_liquid_parse_tablerow(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                  platen_liquid_body *out)
{
    heading loop;
    if (!parse_heading(parser, tag, "tablerow item in collection", &loop)) {
        return false;
    }
    platen_liquid_enclosure cell = {.kind = PLATEN_LIQUID_BARRIER, .variable = loop.variable};
    platen_liquid_body body = {0};
    if (!platen_liquid_parse_within(parser, &cell, tag, &body) ||
        !platen_nodes_add(&body.nodes, text(parser, "</td>")) ||
        (cell.is_interrupted &&
         !platen_nodes_add(&body.nodes, platen_liquid_obey_interrupt(parser)))) {
        return false;
    }
    out->has_output = out->has_output || body.has_output;
    platen_node *items =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_segment, platen_liquid_variable(parser, ITEMS),
                            table_option(parser, loop.offset), table_option(parser, loop.limit));
    platen_node *pass = PLATEN_LIQUID_LIST(open_cell(parser), body.nodes.first);
    platen_node *table = PLATEN_LIQUID_LIST(
        platen_node_assignment(parser->parse, COLUMNS, table_option(parser, loop.columns)),
        text(parser, "<tr class=\"row1\">\n"),
        pass ? platen_liquid_loop(parser, ROW, loop.variable, items, pass) : NULL,
        text(parser, "</tr>\n"));
    platen_node *unless_nil =
        platen_liquid_when(parser, platen_liquid_variable(parser, ITEMS), table);
    return platen_nodes_add(&out->nodes,
                            platen_node_with(parser->parse, ITEMS, loop.collection, unless_nil));
}
