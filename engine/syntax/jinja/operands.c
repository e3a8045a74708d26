/* Names and literals, and what may follow them: members, subscripts, calls, filters, tests. */
#include "syntax/jinja/parser.h"

/* Each step of a.b.c stores the path so far for messages. The limit keeps that linear. */
enum { MAX_SPELLING = 200 };

/* ---- Primaries ---- */

platen_node *platen_parser_name(platen_parser *parser)
{
    static const struct {
        const char *spelling;
        platen_value value;
    } constants[] = {
        {"true", {.type = PLATEN_BOOLEAN, .as.integer = 1}},
        {"True", {.type = PLATEN_BOOLEAN, .as.integer = 1}},
        {"false", {.type = PLATEN_BOOLEAN}},
        {"False", {.type = PLATEN_BOOLEAN}},
        {"none", {.type = PLATEN_NONE, .length = 4, .as.bytes = "none"}},
        {"None", {.type = PLATEN_NONE, .length = 4, .as.bytes = "none"}},
    };
    platen_token name = parser->token;
    platen_parser_advance(parser);
    bool may_be_constant =
        parser->grammar->has_lower_case_constants || name.spelling.bytes[0] <= 'Z';
    for (size_t i = 0; may_be_constant && i < PLATEN_COUNT(constants); i++) {
        if (platen_token_is(&name, constants[i].spelling)) {
            return platen_node_constant(parser->parse, constants[i].value, name.offset);
        }
    }
    return platen_node_name(parser->parse, name.spelling, name.offset);
}

static platen_node *parse_literal(platen_parser *parser)
{
    platen_token literal = parser->token;
    platen_parser_advance(parser);
    return platen_node_constant(parser->parse, literal.value, literal.offset);
}

/* Neighbouring strings are one. */
static platen_node *parse_strings(platen_parser *parser)
{
    platen_node *node = parse_literal(parser);
    if (!node || parser->token.kind != PLATEN_TOKEN_STRING) {
        return node;
    }
    platen_runtime *runtime = parser->parse->runtime;
    platen_buffer joined = platen_buffer_in(runtime->arena);
    platen_buffer_add(&joined, platen_bytes(node->value));
    for (; parser->token.kind == PLATEN_TOKEN_STRING; platen_parser_advance(parser)) {
        platen_buffer_add(&joined, platen_bytes(parser->token.value));
    }
    return platen_finish_string(runtime, &joined, PLATEN_TRUSTED, &node->value) ? node : NULL;
}

static platen_node *parse_parentheses(platen_parser *parser)
{
    size_t offset = parser->token.offset;
    platen_parser_advance(parser);
    platen_node *node = platen_parser_at(parser, ")")
                            ? platen_node_new(parser->parse, PLATEN_NODE_TUPLE, offset)
                            : platen_parser_tuple(parser, PLATEN_BINDS_CONDITIONAL);
    return node && platen_parser_expect(parser, ")") ? node : NULL;
}

/* Takes the comma after an item, unless the list ends there. */
static bool end_item(platen_parser *parser, const char *closer)
{
    if (platen_parser_at(parser, closer) || platen_parser_accept(parser, ",")) {
        return true;
    }
    char expected[] = "',' or '?'";
    expected[sizeof expected - 3] = closer[0];
    return platen_parser_fail_expected(parser, expected);
}

static platen_node *parse_collection(platen_parser *parser, platen_node_kind kind,
                                     const char *closer)
{
    platen_node *node = platen_parser_node(parser, kind);
    if (!node) {
        return NULL;
    }
    platen_nodes items = {0};
    platen_parser_advance(parser);
    while (!platen_parser_accept(parser, closer)) {
        if (kind == PLATEN_NODE_MAP &&
            !(platen_nodes_add(&items, platen_parser_expression(parser)) &&
              platen_parser_expect(parser, ":"))) {
            return NULL;
        }
        if (!platen_nodes_add(&items, platen_parser_expression(parser)) ||
            !end_item(parser, closer)) {
            return NULL;
        }
    }
    node->operands = items.first;
    return node;
}

static platen_node *parse_map(platen_parser *parser)
{
    const platen_token *next = platen_parser_peek(parser);
    if (platen_token_is(next, "{") && next->offset == parser->token.offset + 1) {
        platen_parse_fail(parser->parse, parser->token.offset,
                          "'{{' cannot stand inside a tag; write the expression without braces");
        return NULL;
    }
    return parse_collection(parser, PLATEN_NODE_MAP, "}");
}

platen_node *platen_parser_primary(platen_parser *parser)
{
    switch (parser->token.kind) {
    case PLATEN_TOKEN_NAME:
        return platen_parser_name(parser);
    case PLATEN_TOKEN_STRING:
        return parse_strings(parser);
    case PLATEN_TOKEN_NUMBER:
        return parse_literal(parser);
    default:
        break;
    }
    if (platen_parser_at(parser, "(")) {
        return parse_parentheses(parser);
    }
    if (platen_parser_at(parser, "[")) {
        return parse_collection(parser, PLATEN_NODE_LIST, "]");
    }
    if (platen_parser_at(parser, "{")) {
        return parse_map(parser);
    }
    platen_parser_fail_expected(parser, "an expression");
    return NULL;
}

/* ---- Members and subscripts ---- */

/* For a `node` that has just been read, if it ends a path that starts at a name. */
static void set_spelling(const platen_parser *parser, platen_node *node)
{
    platen_text source = parser->parse->source->text;
    const platen_node *subject = node->subject;
    size_t start = subject->location.offset;
    size_t length =
        subject->kind == PLATEN_NODE_NAME ? subject->name.length : subject->spelling.length;
    if (length > 0 && parser->consumed - start <= MAX_SPELLING &&
        source.bytes[platen_lexer_skip_space(source, start + length)] != ')') {
        node->spelling = platen_text_slice(source, start, parser->consumed);
    }
}

static platen_node *parse_member(platen_parser *parser, platen_node *subject)
{
    platen_parser_advance(parser);
    bool is_index =
        parser->token.kind == PLATEN_TOKEN_NUMBER && parser->token.value.type != PLATEN_REAL;
    platen_node *node = platen_node_wrap(
        parser->parse, is_index ? PLATEN_NODE_ITEM : PLATEN_NODE_ATTRIBUTE, subject);
    if (!node) {
        return NULL;
    }
    if (is_index) {
        node->operands = parse_literal(parser);
    }
    if (is_index ? !node->operands
                 : !platen_parser_expect_name(parser, "a name after '.'", &node->name)) {
        return NULL;
    }
    set_spelling(parser, node);
    return node;
}

static platen_node *parse_slice_bound(platen_parser *parser)
{
    if (platen_parser_at(parser, ":") || platen_parser_at(parser, "]")) {
        return platen_node_constant(parser->parse, platen_none(), parser->token.offset);
    }
    return platen_parser_expression(parser);
}

/* Starts at the first colon. */
static bool parse_slice(platen_parser *parser, platen_node *start, platen_node *node)
{
    platen_nodes bounds = {start, start};
    node->kind = PLATEN_NODE_SLICE;
    node->operands = start;
    platen_parser_advance(parser);
    if (!platen_nodes_add(&bounds, parse_slice_bound(parser))) {
        return false;
    }
    return (platen_parser_at(parser, "]") || platen_parser_expect(parser, ":")) &&
           platen_nodes_add(&bounds, parse_slice_bound(parser));
}

/* No key, or several, make a tuple. */
static bool parse_keys(platen_parser *parser, platen_node *first, platen_node *node)
{
    platen_nodes keys = {first, first};
    while (platen_parser_accept(parser, ",")) {
        if (!platen_nodes_add(&keys, platen_parser_expression(parser))) {
            return false;
        }
    }
    if (first && !first->next) {
        node->operands = first;
        return true;
    }
    node->operands = platen_parser_node(parser, PLATEN_NODE_TUPLE);
    if (node->operands) {
        node->operands->operands = first;
    }
    return node->operands != NULL;
}

platen_node *platen_parser_subscript(platen_parser *parser, platen_node *subject)
{
    platen_node *node = platen_node_wrap(parser->parse, PLATEN_NODE_ITEM, subject);
    if (!node) {
        return NULL;
    }
    platen_parser_advance(parser);
    platen_node *first = NULL;
    if (!platen_parser_at(parser, "]")) {
        first = parse_slice_bound(parser);
        if (!first) {
            return NULL;
        }
    }
    bool parsed = platen_parser_at(parser, ":") ? parse_slice(parser, first, node)
                                                : parse_keys(parser, first, node);
    if (!parsed || !platen_parser_expect(parser, "]")) {
        return NULL;
    }
    set_spelling(parser, node);
    return node;
}

/* ---- Calls ---- */

typedef struct arguments {
    platen_nodes nodes;
    platen_map keywords;
    bool has_spread;
    bool has_keyword_spread;
} arguments;

static platen_node *parse_argument(platen_parser *parser)
{
    platen_token first = parser->token;
    platen_node_kind kind;
    if (platen_parser_accept(parser, "*")) {
        kind = PLATEN_NODE_SPREAD;
    } else if (platen_parser_accept(parser, "**")) {
        kind = PLATEN_NODE_SPREAD_KEYWORDS;
    } else if (first.kind == PLATEN_TOKEN_NAME &&
               platen_token_is(platen_parser_peek(parser), "=")) {
        kind = PLATEN_NODE_KEYWORD;
        platen_parser_advance(parser);
        platen_parser_advance(parser);
    } else {
        return platen_parser_expression(parser);
    }
    platen_node *node = platen_node_wrap(parser->parse, kind, platen_parser_expression(parser));
    if (node) {
        node->location.offset = (uint32_t)first.offset;
        node->name = first.spelling;
    }
    return node;
}

static bool add_argument(platen_parser *parser, arguments *list, platen_node *argument)
{
    const char *fault = list->has_keyword_spread ? "no argument may follow one with **" : NULL;
    if (argument->kind == PLATEN_NODE_SPREAD_KEYWORDS) {
        list->has_keyword_spread = true;
    } else if (argument->kind == PLATEN_NODE_SPREAD) {
        fault = list->has_spread ? "only one argument may have *" : fault;
        list->has_spread = true;
    } else if (argument->kind == PLATEN_NODE_KEYWORD) {
        if (!platen_parser_check_new(parser, &list->keywords, argument, "the argument")) {
            return false;
        }
    } else if (list->has_spread || list->keywords.count > 0) {
        fault = "a positional argument must come before keyword and * arguments";
    }
    return fault ? platen_parse_fail(parser->parse, argument->location.offset, "%s", fault)
                 : platen_nodes_add(&list->nodes, argument);
}

static bool parse_arguments(platen_parser *parser, platen_node *node)
{
    arguments list = {0};
    platen_parser_advance(parser);
    while (!platen_parser_accept(parser, ")")) {
        platen_node *argument = parse_argument(parser);
        if (!argument || !add_argument(parser, &list, argument) || !end_item(parser, ")")) {
            return false;
        }
    }
    node->operands = list.nodes.first;
    return true;
}

platen_node *platen_parser_call(platen_parser *parser, platen_node *subject)
{
    platen_node *node = platen_node_wrap(parser->parse, PLATEN_NODE_CALL, subject);
    return node && parse_arguments(parser, node) ? node : NULL;
}

static platen_node *parse_postfixes(platen_parser *parser, platen_node *subject)
{
    while (subject) {
        if (platen_parser_at(parser, ".")) {
            subject = parse_member(parser, subject);
        } else if (platen_parser_at(parser, "[")) {
            subject = platen_parser_subscript(parser, subject);
        } else if (platen_parser_at(parser, "(")) {
            subject = platen_parser_call(parser, subject);
        } else {
            break;
        }
    }
    return subject;
}

/* A sign binds tighter than filters and than **, unlike Python's: -2 ** 2 is 4. */
platen_node *platen_parser_signed(platen_parser *parser)
{
    if (!platen_parser_at(parser, "-") && !platen_parser_at(parser, "+")) {
        return parse_postfixes(parser, platen_parser_primary(parser));
    }
    platen_operator op = platen_parser_at(parser, "-") ? PLATEN_NEGATE : PLATEN_PLUS;
    size_t offset = parser->token.offset;
    if (!platen_parse_enter(parser->parse, offset)) {
        return NULL;
    }
    platen_parser_advance(parser);
    platen_node *subject = platen_parser_signed(parser);
    platen_parse_leave(parser->parse);
    return platen_parser_unary(parser, op, subject, offset);
}

/* ---- Filters and tests ---- */

static bool parse_dotted_name(platen_parser *parser, const char *what, platen_text *out)
{
    if (!platen_parser_expect_name(parser, what, out)) {
        return false;
    }
    if (!platen_parser_at(parser, ".")) {
        return true;
    }
    platen_buffer name = platen_buffer_in(parser->parse->runtime->arena);
    platen_buffer_add(&name, *out);
    while (platen_parser_accept(parser, ".")) {
        platen_text part;
        if (!platen_parser_expect_name(parser, "a name after '.'", &part)) {
            return false;
        }
        platen_buffer_add_byte(&name, '.');
        platen_buffer_add(&name, part);
    }
    *out = platen_buffer_text(&name);
    return !name.failed || platen_fail_memory(parser->parse->runtime);
}

platen_node *platen_parser_filter(platen_parser *parser, platen_node *subject)
{
    platen_node *node = platen_parser_node(parser, PLATEN_NODE_FILTER);
    if (!node || !parse_dotted_name(parser, "the name of a filter", &node->name)) {
        return NULL;
    }
    node->subject = subject;
    return !platen_parser_at(parser, "(") || parse_arguments(parser, node) ? node : NULL;
}

/* A test takes one argument without brackets: `x is divisibleby 3`. */
static bool at_bare_argument(const platen_parser *parser)
{
    platen_token_kind kind = parser->token.kind;
    if (kind == PLATEN_TOKEN_NAME) {
        return !platen_parser_at(parser, "else") && !platen_parser_at(parser, "or") &&
               !platen_parser_at(parser, "and");
    }
    return kind == PLATEN_TOKEN_STRING || kind == PLATEN_TOKEN_NUMBER ||
           platen_parser_at(parser, "[") || platen_parser_at(parser, "{");
}

static bool parse_test_arguments(platen_parser *parser, platen_node *node)
{
    if (platen_parser_at(parser, "(")) {
        return parse_arguments(parser, node);
    }
    if (platen_parser_at(parser, "is")) {
        return platen_parse_fail(parser->parse, parser->token.offset,
                                 "tests cannot be chained; put the first one in brackets");
    }
    if (!at_bare_argument(parser)) {
        return true;
    }
    node->operands = parse_postfixes(parser, platen_parser_primary(parser));
    return node->operands != NULL;
}

platen_node *platen_parser_test(platen_parser *parser, platen_node *subject)
{
    platen_parser_advance(parser);
    bool negated = platen_parser_accept(parser, "not");
    platen_node *node = platen_parser_node(parser, PLATEN_NODE_TEST);
    if (!node || !parse_dotted_name(parser, "the name of a test", &node->name) ||
        !parse_test_arguments(parser, node)) {
        return NULL;
    }
    node->subject = subject;
    return negated ? platen_parser_unary(parser, PLATEN_NOT, node, node->location.offset) : node;
}
