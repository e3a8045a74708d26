/* Jinja2's statements. */
#include "syntax/jinja/parser.h"

/* Stores `node`, and returns false if parsing it failed. */
static bool put(platen_node **place, platen_node *part)
{
    *place = part;
    return part != NULL;
}

static bool parse_subject(platen_parser *parser, platen_node *node)
{
    return put(&node->subject, platen_parser_expression(parser));
}

/* ---- Targets ---- */

/* A NAME that is being defined. */
static platen_node *parse_new_name(platen_parser *parser)
{
    platen_token token = parser->token;
    if (token.kind != PLATEN_TOKEN_NAME) {
        platen_parser_fail_expected(parser, "a name");
        return NULL;
    }
    platen_node *name = platen_parser_name(parser);
    if (name && name->kind != PLATEN_NODE_NAME) {
        platen_parse_fail(parser->parse, token.offset, "'%.*s' is a constant and cannot be a name",
                          PLATEN_SHOW(token.spelling));
        return NULL;
    }
    return name;
}

/* The lexer bounds the depth of brackets, and with it this recursion. */
static platen_node *parse_single_target(platen_parser *parser)
{
    if (!platen_parser_accept(parser, "(")) {
        return parse_new_name(parser);
    }
    platen_node *target = platen_parser_at(parser, ")")
                              ? platen_parser_node(parser, PLATEN_NODE_TUPLE)
                              : platen_parser_target(parser);
    return target && platen_parser_expect(parser, ")") ? target : NULL;
}

platen_node *platen_parser_target(platen_parser *parser)
{
    platen_node *first = parse_single_target(parser);
    if (!first || !platen_parser_at(parser, ",")) {
        return first;
    }
    platen_node *tuple = platen_node_new(parser->parse, PLATEN_NODE_TUPLE, first->location.offset);
    if (!tuple) {
        return NULL;
    }
    tuple->operands = first;
    platen_nodes names = {first, first};
    while (platen_parser_continue_tuple(parser)) {
        if (!platen_nodes_add(&names, parse_single_target(parser))) {
            return NULL;
        }
    }
    return tuple;
}

/* ---- Control flow ---- */

static bool parse_else(platen_parser *parser, platen_node *node)
{
    if (!platen_parser_accept(parser, "else")) {
        return platen_parser_expect(parser, parser->statement->closer);
    }
    if (platen_parser_at(parser, "if")) {
        return platen_parse_fail(parser->parse, parser->token.offset,
                                 "'else' takes no condition; write 'elif'");
    }
    return platen_parser_body(parser, &node->otherwise);
}

bool platen_parser_if(platen_parser *parser, platen_node *node)
{
    static const char *const followers[] = {"elif", "else", NULL};
    platen_nodes branches = {0};
    do {
        platen_node *branch = platen_parser_node(parser, PLATEN_NODE_BRANCH);
        if (!platen_nodes_add(&branches, branch) ||
            !put(&branch->test, platen_parser_tuple(parser, PLATEN_BINDS_HEAD)) ||
            !platen_parser_branch(parser, followers, &branch->body)) {
            return false;
        }
    } while (platen_parser_accept(parser, "elif"));
    node->operands = branches.first;
    return parse_else(parser, node);
}

bool platen_parser_loop_body(platen_parser *parser, platen_node *node)
{
    static const char *const followers[] = {"else", NULL};
    return platen_parser_branch(parser, followers, &node->body) && parse_else(parser, node);
}

static bool parse_for(platen_parser *parser, platen_node *node)
{
    if (!put(&node->target, platen_parser_target(parser)) || !platen_parser_expect(parser, "in") ||
        !put(&node->subject, platen_parser_tuple(parser, PLATEN_BINDS_HEAD))) {
        return false;
    }
    if (platen_parser_accept(parser, "if") && !put(&node->test, platen_parser_expression(parser))) {
        return false;
    }
    node->flags = platen_parser_accept(parser, "recursive") ? PLATEN_FOR_RECURSIVE : 0;
    return platen_parser_loop_body(parser, node);
}

/* ---- Values and output ---- */

static bool parse_do(platen_parser *parser, platen_node *node)
{
    return put(&node->subject, platen_parser_tuple(parser, PLATEN_BINDS_CONDITIONAL));
}

/* `node` stays an empty text, with a PRINT after it for each value. */
static bool parse_print(platen_parser *parser, platen_node *node)
{
    node->value = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    platen_nodes prints = {node, node};
    while (!platen_parser_at_tag_end(parser)) {
        if ((node->next && !platen_parser_expect(parser, ",")) ||
            !platen_nodes_add(&prints, platen_node_wrap(parser->parse, PLATEN_NODE_PRINT,
                                                        platen_parser_expression(parser)))) {
            return false;
        }
    }
    return true;
}

/* Any further filters on the captured body, then that body. */
static bool parse_captured(platen_parser *parser, platen_node *node)
{
    while (node->subject && platen_parser_accept(parser, "|")) {
        node->subject = platen_parser_filter(parser, node->subject);
    }
    return node->subject && platen_parser_body(parser, &node->body);
}

static bool parse_filter_block(platen_parser *parser, platen_node *node)
{
    platen_node *captured = platen_parser_node(parser, PLATEN_NODE_CAPTURED);
    node->subject = captured ? platen_parser_filter(parser, captured) : NULL;
    return parse_captured(parser, node);
}

static platen_node *parse_namespace_target(platen_parser *parser)
{
    platen_node *target =
        platen_node_wrap(parser->parse, PLATEN_NODE_ATTRIBUTE, parse_new_name(parser));
    if (!target || !platen_parser_expect(parser, ".") ||
        !platen_parser_expect_name(parser, "a name after '.'", &target->name)) {
        return NULL;
    }
    return target;
}

static bool parse_set(platen_parser *parser, platen_node *node)
{
    bool in_namespace = platen_token_is(platen_parser_peek(parser), ".");
    if (!put(&node->target,
             in_namespace ? parse_namespace_target(parser) : platen_parser_target(parser))) {
        return false;
    }
    if (platen_parser_accept(parser, "=")) {
        return put(&node->subject, platen_parser_tuple(parser, PLATEN_BINDS_CONDITIONAL));
    }
    if (!platen_parser_at_tag_end(parser) && !platen_parser_at(parser, "|") &&
        !platen_parser_at(parser, ":")) {
        return platen_parser_expect(parser, "=");
    }
    node->kind = PLATEN_NODE_SET_BLOCK;
    node->subject = platen_parser_node(parser, PLATEN_NODE_CAPTURED);
    return parse_captured(parser, node);
}

static bool parse_with(platen_parser *parser, platen_node *node)
{
    platen_nodes assignments = {0};
    while (!platen_parser_at_tag_end(parser)) {
        if (assignments.first && !platen_parser_expect(parser, ",")) {
            return false;
        }
        platen_node *set = platen_parser_node(parser, PLATEN_NODE_SET);
        if (!platen_nodes_add(&assignments, set) ||
            !put(&set->target, platen_parser_target(parser)) ||
            !platen_parser_expect(parser, "=") || !parse_subject(parser, set)) {
            return false;
        }
    }
    node->operands = assignments.first;
    return platen_parser_body(parser, &node->body);
}

static bool parse_autoescape(platen_parser *parser, platen_node *node)
{
    return parse_subject(parser, node) && platen_parser_body(parser, &node->body);
}

/* ---- Macros ---- */

static platen_node *parse_parameter(platen_parser *parser, bool needs_default)
{
    platen_node *parameter = parse_new_name(parser);
    if (!parameter) {
        return NULL;
    }
    parameter->kind = PLATEN_NODE_PARAMETER;
    if (platen_parser_accept(parser, "=")) {
        return parse_subject(parser, parameter) ? parameter : NULL;
    }
    if (needs_default) {
        platen_parse_fail(parser->parse, parameter->location.offset,
                          "'%.*s' needs a default, because the parameter before it has one",
                          PLATEN_SHOW(parameter->name));
        return NULL;
    }
    return parameter;
}

static bool parse_parameters(platen_parser *parser, platen_node *node)
{
    if (!platen_parser_expect(parser, "(")) {
        return false;
    }
    if (platen_parser_accept(parser, ")")) {
        return true;
    }
    platen_nodes parameters = {0};
    platen_map seen = {0};
    do {
        bool needs_default = parameters.last && parameters.last->subject;
        platen_node *parameter = parse_parameter(parser, needs_default);
        if (!platen_nodes_add(&parameters, parameter) ||
            !platen_parser_check_new(parser, &seen, parameter, "the parameter")) {
            return false;
        }
    } while (platen_parser_accept(parser, ","));
    node->operands = parameters.first;
    return platen_parser_expect(parser, ")");
}

static bool parse_macro(platen_parser *parser, platen_node *node)
{
    const platen_node *name = parse_new_name(parser);
    if (!name) {
        return false;
    }
    node->name = name->name;
    return parse_parameters(parser, node) && platen_parser_body(parser, &node->body);
}

static bool parse_call_block(platen_parser *parser, platen_node *node)
{
    if ((platen_parser_at(parser, "(") && !parse_parameters(parser, node)) ||
        !parse_subject(parser, node)) {
        return false;
    }
    if (node->subject->kind != PLATEN_NODE_CALL) {
        return platen_parse_fail(parser->parse, node->subject->location.offset,
                                 "'call' needs a macro with brackets after it, as in name()");
    }
    return platen_parser_body(parser, &node->body);
}

/* ---- Other templates ---- */

static bool check_blank(platen_parser *parser, const platen_node *body)
{
    for (; body; body = body->next) {
        if (body->kind != PLATEN_NODE_TEXT ||
            platen_lexer_trim_end(platen_bytes(body->value)).length > 0) {
            return platen_parse_fail(parser->parse, body->location.offset,
                                     "a required block may hold only white space and comments");
        }
    }
    return true;
}

static bool parse_block(platen_parser *parser, platen_node *node)
{
    if (!platen_parser_expect_name(parser, "the name of the block", &node->name)) {
        return false;
    }
    if (platen_parser_at(parser, "-")) {
        return platen_parse_fail(parser->parse, parser->token.offset,
                                 "the name of a block cannot hold '-'; write '_'");
    }
    node->flags |= platen_parser_accept(parser, "scoped") ? PLATEN_BLOCK_SCOPED : 0;
    node->flags |= platen_parser_accept(parser, "required") ? PLATEN_BLOCK_REQUIRED : 0;
    if (!platen_parser_body(parser, &node->body) ||
        ((node->flags & PLATEN_BLOCK_REQUIRED) && !check_blank(parser, node->body))) {
        return false;
    }
    if (parser->token.kind != PLATEN_TOKEN_NAME) {
        return true;
    }
    if (!platen_text_equal(parser->token.spelling, node->name)) {
        return platen_parse_fail(parser->parse, parser->token.offset,
                                 "the block that ends here is '%.*s', not '%.*s'",
                                 PLATEN_SHOW(node->name), PLATEN_SHOW(parser->token.spelling));
    }
    platen_parser_advance(parser);
    return true;
}

/* Tells whether `with context` or `without context` was there. */
static bool accept_context(platen_parser *parser, platen_node *node)
{
    if (platen_parser_accept_pair(parser, "with", "context")) {
        node->flags |= PLATEN_WITH_CONTEXT;
        return true;
    }
    if (platen_parser_accept_pair(parser, "without", "context")) {
        node->flags &= ~(unsigned)PLATEN_WITH_CONTEXT;
        return true;
    }
    return false;
}

static bool parse_include(platen_parser *parser, platen_node *node)
{
    if (!parse_subject(parser, node)) {
        return false;
    }
    node->flags = PLATEN_WITH_CONTEXT;
    if (platen_parser_accept_pair(parser, "ignore", "missing")) {
        node->flags |= PLATEN_INCLUDE_IGNORE_MISSING;
    }
    accept_context(parser, node);
    return true;
}

static bool parse_import(platen_parser *parser, platen_node *node)
{
    if (!parse_subject(parser, node) || !platen_parser_expect(parser, "as") ||
        !put(&node->target, parse_new_name(parser))) {
        return false;
    }
    accept_context(parser, node);
    return true;
}

static platen_node *parse_imported(platen_parser *parser)
{
    platen_node *imported = platen_parser_node(parser, PLATEN_NODE_IMPORTED);
    if (!imported || !put(&imported->target, parse_new_name(parser))) {
        return NULL;
    }
    imported->name = imported->target->name;
    if (platen_text_starts_with(imported->name, PLATEN_TEXT("_"))) {
        platen_parse_fail(parser->parse, imported->location.offset,
                          "'%.*s' starts with an underscore, so it cannot be imported",
                          PLATEN_SHOW(imported->name));
        return NULL;
    }
    bool renamed = platen_parser_accept(parser, "as");
    return !renamed || put(&imported->target, parse_new_name(parser)) ? imported : NULL;
}

static bool parse_from_import(platen_parser *parser, platen_node *node)
{
    if (!parse_subject(parser, node) || !platen_parser_expect(parser, "import")) {
        return false;
    }
    platen_nodes names = {0};
    while (!accept_context(parser, node)) {
        if (!platen_nodes_add(&names, parse_imported(parser))) {
            return false;
        }
        if (accept_context(parser, node) || !platen_parser_accept(parser, ",")) {
            break;
        }
    }
    node->operands = names.first;
    return true;
}

const platen_statement_rule platen_jinja_statements[] = {
    {"if", PLATEN_NODE_IF, platen_parser_if, "endif"},
    {"for", PLATEN_NODE_FOR, parse_for, "endfor"},
    {"break", PLATEN_NODE_BREAK, NULL, NULL},
    {"continue", PLATEN_NODE_CONTINUE, NULL, NULL},
    {"set", PLATEN_NODE_SET, parse_set, "endset"},
    {"with", PLATEN_NODE_WITH, parse_with, "endwith"},
    {"do", PLATEN_NODE_DO, parse_do, NULL},
    {"print", PLATEN_NODE_TEXT, parse_print, NULL},
    {"filter", PLATEN_NODE_FILTER_BLOCK, parse_filter_block, "endfilter"},
    {"autoescape", PLATEN_NODE_AUTOESCAPE, parse_autoescape, "endautoescape"},
    {"trans", PLATEN_NODE_PRINT, platen_parser_trans, "endtrans"},
    {"macro", PLATEN_NODE_MACRO, parse_macro, "endmacro"},
    {"call", PLATEN_NODE_CALL_BLOCK, parse_call_block, "endcall"},
    {"block", PLATEN_NODE_BLOCK, parse_block, "endblock"},
    {"extends", PLATEN_NODE_EXTENDS, parse_subject, NULL},
    {"include", PLATEN_NODE_INCLUDE, parse_include, NULL},
    {"import", PLATEN_NODE_IMPORT, parse_import, NULL},
    {"from", PLATEN_NODE_FROM_IMPORT, parse_from_import, NULL},
    {0},
};
