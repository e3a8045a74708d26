/* Rewrites the Jinja parser's tree in place, from the leaves up, to follow Teruel's rules. */
#include "syntax/teruel/rules.h"

typedef struct lowering {
    platen_parse *parse;
    bool in_block;
} lowering;

static bool lower_list(lowering state, platen_node *list);

static void make_application(platen_node *node, const platen_builtin *helper)
{
    node->kind = PLATEN_NODE_FILTER;
    node->builtin = helper;
    node->name = platen_text_of(helper->name);
}

/* Every lookup is checked when it is lowered. A consumer that checks for itself,
 * or that accepts a missing value, takes that off again. */
static void drop_presence_check(platen_node *node)
{
    if (node->builtin == &platen_teruel_present) {
        platen_node *next = node->next;
        *node = *node->subject;
        node->next = next;
    }
}

/* Passes `node`, if there is one, through `helper`. It keeps its place in its list. */
static bool pass_through(platen_parse *parse, platen_node *node, const platen_builtin *helper)
{
    if (!node) {
        return true;
    }
    drop_presence_check(node);
    platen_node *inner = platen_node_new(parse, node->kind, 0);
    if (!inner) {
        return false;
    }
    *inner = *node;
    inner->next = NULL;
    *node = (platen_node){.location = node->location, .subject = inner, .next = node->next};
    make_application(node, helper);
    return true;
}

/* ---- Expressions ---- */

static bool lower_member(platen_parse *parse, platen_node *node, platen_text key)
{
    size_t offset = node->location.offset;
    platen_text spelling = node->spelling.length > 0 ? node->spelling : key;
    platen_nodes arguments = {0};
    if (!platen_nodes_add(&arguments, platen_node_string(parse, key, offset)) ||
        !platen_nodes_add(&arguments, platen_node_string(parse, spelling, offset))) {
        return false;
    }
    drop_presence_check(node->subject);
    node->operands = arguments.first;
    make_application(node, &platen_teruel_member);
    return true;
}

/* To the parser `a.0` is a subscript, but here the digits may be a key. */
static bool lower_item(platen_parse *parse, platen_node *node)
{
    platen_text source = parse->source->text;
    size_t start = node->operands->location.offset;
    size_t end = start;
    while (end < source.length && platen_is_digit(source.bytes[end])) {
        end++;
    }
    return source.bytes[start - 1] != '.' ||
           lower_member(parse, node, platen_text_slice(source, start, end));
}

static void lower_binary(platen_node *node, platen_operator op, platen_node *right)
{
    const platen_builtin *helper = platen_teruel_operator(op);
    if (helper) {
        drop_presence_check(node->subject);
        drop_presence_check(right);
        node->operands = right;
        make_application(node, helper);
    }
}

static bool orders(const platen_node *link)
{
    return link->op >= PLATEN_LESS && link->op <= PLATEN_GREATER_EQUAL;
}

static bool lower_comparison(platen_parse *parse, platen_node *node)
{
    platen_node *first = node->operands;
    bool is_chain = first->next != NULL;
    if (orders(first) && !pass_through(parse, node->subject, &platen_teruel_number)) {
        return false;
    }
    for (platen_node *link = first; link; link = link->next) {
        if ((orders(link) || (link->next && orders(link->next))) &&
            !pass_through(parse, link->subject, &platen_teruel_number)) {
            return false;
        }
    }
    if (!is_chain) {
        lower_binary(node, first->op, first->subject);
    }
    return true;
}

static bool lower_filter(platen_parse *parse, platen_node *node)
{
    const platen_builtin *filter = platen_teruel_filter(node->name);
    if (!filter) {
        return true;
    }
    const platen_node *argument = node->operands;
    if (argument && argument->kind != PLATEN_NODE_KEYWORD) {
        return filter->parameters[0] ? platen_parse_fail(parse, argument->location.offset,
                                                         "arguments are named, as in %s(%s=...)",
                                                         filter->name, filter->parameters[0])
                                     : platen_parse_fail(parse, argument->location.offset,
                                                         "%s takes no arguments", filter->name);
    }
    drop_presence_check(node->subject);
    make_application(node, filter);
    return true;
}

static bool lower_expression(lowering state, platen_node *node)
{
    platen_parse *parse = state.parse;
    switch (node->kind) {
    case PLATEN_NODE_NAME:
        if (state.in_block && platen_text_is(node->name, "super")) {
            node->kind = PLATEN_NODE_RENDERED_SUPER;
        }
        return pass_through(parse, node, &platen_teruel_present);
    case PLATEN_NODE_ATTRIBUTE:
        return lower_member(parse, node, node->name) &&
               pass_through(parse, node, &platen_teruel_present);
    case PLATEN_NODE_ITEM:
        return lower_item(parse, node) && pass_through(parse, node, &platen_teruel_present);
    case PLATEN_NODE_UNARY:
        if (node->op != PLATEN_NOT) {
            return pass_through(parse, node->subject, &platen_teruel_number);
        }
        drop_presence_check(node->subject);
        make_application(node, &platen_teruel_is_false);
        return true;
    case PLATEN_NODE_BINARY:
        lower_binary(node, node->op, node->operands);
        return true;
    case PLATEN_NODE_AND:
        return pass_through(parse, node->subject, &platen_teruel_is_true);
    case PLATEN_NODE_OR:
        return pass_through(parse, node->subject, &platen_teruel_is_not_false);
    case PLATEN_NODE_COMPARE:
        return lower_comparison(parse, node);
    case PLATEN_NODE_FILTER:
        return lower_filter(parse, node);
    case PLATEN_NODE_TEST:
        if (platen_text_is(node->name, "defined") || platen_text_is(node->name, "undefined")) {
            drop_presence_check(node->subject);
        }
        return true;
    default:
        return true;
    }
}

/* ---- Statements ---- */

static bool lower_file_name(platen_parse *parse, platen_node *name)
{
    if (name->kind != PLATEN_NODE_CONSTANT || name->value.type != PLATEN_STRING) {
        return platen_parse_fail(parse, name->location.offset,
                                 "the name of the file must be a string in quotes");
    }
    platen_text path;
    if (!platen_parse_relative_name(parse, platen_bytes(name->value), name->location.offset,
                                    &path)) {
        return false;
    }
    name->value = platen_string_like(name->value, path);
    return true;
}

static bool lower_node(lowering state, platen_node *node)
{
    platen_parse *parse = state.parse;
    switch (node->kind) {
    case PLATEN_NODE_PRINT:
    case PLATEN_NODE_FILTER_BLOCK:
        return pass_through(parse, node->subject, &platen_teruel_printable);
    case PLATEN_NODE_FOR:
        if (platen_text_is(node->target->name, "loop")) {
            node->flags |= PLATEN_FOR_NO_LOOP_VARIABLE;
        }
        return pass_through(parse, node->subject, &platen_teruel_array);
    case PLATEN_NODE_INCLUDE:
    case PLATEN_NODE_EXTENDS:
        return lower_file_name(parse, node->subject);
    default:
        return lower_expression(state, node);
    }
}

static bool lower_children(lowering state, platen_node *node)
{
    /* A called name is a function or a macro, not a value. */
    bool calls_name = node->kind == PLATEN_NODE_CALL && node->subject->kind == PLATEN_NODE_NAME;
    state.in_block |= node->kind == PLATEN_NODE_BLOCK;
    if (!(calls_name || lower_list(state, node->subject)) || !lower_list(state, node->operands) ||
        !lower_list(state, node->test) || !lower_list(state, node->otherwise) ||
        !pass_through(state.parse, node->test, &platen_teruel_condition)) {
        return false;
    }
    /* A loop variable hides `super` as it hides any other. */
    state.in_block &=
        !(node->kind == PLATEN_NODE_FOR && platen_text_is(node->target->name, "super"));
    return lower_list(state, node->body);
}

static bool lower_list(lowering state, platen_node *list)
{
    if (!list) {
        return true;
    }
    if (!platen_parse_enter(state.parse, list->location.offset)) {
        return false;
    }
    while (list && lower_children(state, list) && lower_node(state, list)) {
        list = list->next;
    }
    platen_parse_leave(state.parse);
    return !list;
}

/* A child prints nothing outside its blocks. Jinja2's would print what stands
 * before `extends`, and any file that it includes. */
static void silence_child(platen_node **statements)
{
    platen_node **place = statements;
    while (*place && (*place)->kind != PLATEN_NODE_EXTENDS) {
        place = &(*place)->next;
    }
    platen_node *extends = *place;
    if (!extends) {
        return;
    }
    *place = extends->next;
    extends->next = *statements;
    *statements = extends;
    for (platen_node *node = extends; node; node = node->next) {
        while (node->next && node->next->kind == PLATEN_NODE_INCLUDE) {
            node->next = node->next->next;
        }
    }
}

bool platen_teruel_lower(platen_parse *parse, platen_node **statements)
{
    if (!lower_list((lowering){.parse = parse}, *statements)) {
        return false;
    }
    silence_child(statements);
    return true;
}
