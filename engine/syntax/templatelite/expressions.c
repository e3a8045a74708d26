/* The expressions in directives: Python's, with templatelite's paths and filters. */
#include "syntax/templatelite/reader.h"
#include "syntax/templatelite/rules.h"

/* ---- Paths ---- */

static platen_node *fail_at(platen_parser *parser, size_t offset, const char *message)
{
    platen_parse_fail(parser->parse, offset, "%s", message);
    return NULL;
}

static platen_node *parse_method_call(platen_parser *parser, platen_node *method)
{
    platen_node *call = method ? platen_parser_call(parser, method) : NULL;
    for (const platen_node *item = call ? call->operands : NULL; item; item = item->next) {
        if (item->kind == PLATEN_NODE_KEYWORD) {
            return fail_at(parser, item->location.offset,
                           "arguments are positional, or unpacked from an object with **");
        }
    }
    return call;
}

/* Starts after the dot. */
static platen_node *parse_part(platen_parser *parser, platen_node *subject, bool *ends_in_name)
{
    size_t offset = parser->token.offset;
    platen_text name;
    if (!platen_parser_expect_name(parser, "a name after '.'", &name)) {
        return NULL;
    }
    *ends_in_name = !platen_parser_at(parser, "(");
    platen_node *step = platen_tlite_step(
        parser->parse, *ends_in_name ? &platen_tlite_part : &platen_tlite_method, subject,
        platen_node_string(parser->parse, name, offset), parser->consumed);
    return *ends_in_name ? step : parse_method_call(parser, step);
}

static platen_node *parse_subscript(platen_parser *parser, platen_node *subject)
{
    const platen_node *parsed = platen_parser_subscript(parser, subject);
    if (!parsed) {
        return NULL;
    }
    platen_node *key = parsed->operands;
    bool is_literal = key->kind == PLATEN_NODE_CONSTANT && key->value.type == PLATEN_STRING;
    const platen_builtin *helper = parsed->kind == PLATEN_NODE_SLICE ? &platen_tlite_slice
                                   : is_literal                      ? &platen_tlite_key
                                                                     : &platen_tlite_item;
    return platen_tlite_step(parser->parse, helper, subject, key, parser->consumed);
}

/* A '|' with a name touching it on the left and a letter on the right. */
static bool at_filter(const platen_parser *parser)
{
    platen_text source = parser->parse->source->text;
    size_t next = parser->token.offset + 1;
    return platen_parser_at(parser, "|") && parser->consumed == parser->token.offset &&
           platen_lexer_skip_name(source, next) > next && source.bytes[next] != '_';
}

static bool parse_filter_arguments(platen_parser *parser, platen_node *filter)
{
    bool takes_text = platen_tlite_is_own_filter(filter->name);
    platen_nodes arguments = {0};
    const platen_token *token = &parser->token;
    while (token->kind == PLATEN_TOKEN_STRING || token->kind == PLATEN_TOKEN_NUMBER) {
        platen_node *argument =
            takes_text && token->kind == PLATEN_TOKEN_NUMBER
                ? platen_node_string(parser->parse, token->spelling, token->offset)
                : platen_node_constant(parser->parse, token->value, token->offset);
        if (!platen_nodes_add(&arguments, argument)) {
            return false;
        }
        platen_parser_advance(parser);
    }
    filter->operands = arguments.first;
    return true;
}

static platen_node *parse_filter(platen_parser *parser, platen_node *subject)
{
    platen_parser_advance(parser);
    platen_node *filter = platen_parser_node(parser, PLATEN_NODE_FILTER);
    if (!filter) {
        return NULL;
    }
    filter->subject = subject;
    parser->lexer->verbatim_strings = true;
    bool parsed = platen_parser_expect_name(parser, "the name of a filter", &filter->name) &&
                  parse_filter_arguments(parser, filter);
    parser->lexer->verbatim_strings = false;
    if (parsed && at_filter(parser)) {
        return fail_at(parser, parser->token.offset, "a value takes only one filter");
    }
    return parsed ? platen_tlite_filter(parser->parse, filter) : NULL;
}

static platen_node *parse_start(platen_parser *parser, bool *is_name)
{
    static const char *const keywords[] = {"and", "or",   "not", "in",    "is",
                                           "if",  "else", "for", "lambda"};
    for (size_t i = 0; i < PLATEN_COUNT(keywords); i++) {
        if (platen_parser_at(parser, keywords[i])) {
            platen_parser_fail_expected(parser, "an expression");
            return NULL;
        }
    }
    platen_node *node = platen_parser_primary(parser);
    *is_name = node && node->kind == PLATEN_NODE_NAME;
    return *is_name ? platen_tlite_variable(parser, node->name, node->location.offset) : node;
}

platen_node *platen_tlite_operand(platen_parser *parser)
{
    bool ends_in_name = false;
    platen_node *node = parse_start(parser, &ends_in_name);
    bool may_be_missing = ends_in_name;
    for (; node; may_be_missing = true) {
        if (platen_parser_accept(parser, ".")) {
            node = parse_part(parser, node, &ends_in_name);
        } else if (platen_parser_at(parser, "[")) {
            node = parse_subscript(parser, node);
            ends_in_name = false;
        } else if (platen_parser_at(parser, "(")) {
            return fail_at(parser, parser->token.offset,
                           "templatelite has no functions; only a method can be called");
        } else {
            break;
        }
    }
    if (may_be_missing) {
        bool fails = parser->parse->options->tlite_errors;
        node = platen_node_apply(
            parser->parse, fails ? &platen_tlite_or_fail : &platen_tlite_or_empty, node, NULL);
    }
    return node && ends_in_name && at_filter(parser) ? parse_filter(parser, node) : node;
}

/* ---- Comparisons ---- */

/* Where a chain keeps the operand that two of its links share. */
static platen_node *chain_cell(platen_parser *parser, size_t offset)
{
    platen_parse *parse = parser->parse;
    platen_tlite_reader *reader = platen_tlite_reader_of(parser);
    if (!reader->has_chain_cell) {
        reader->has_chain_cell = true;
        platen_node *set = platen_node_wrap(parse, PLATEN_NODE_SET,
                                            platen_node_new(parse, PLATEN_NODE_LIST, offset));
        if (!platen_nodes_add(&reader->prologue, set)) {
            return NULL;
        }
        set->target = chain_cell(parser, offset);
        if (!set->target) {
            return NULL;
        }
    }
    return platen_node_name(parse, PLATEN_TEXT("$held"), offset);
}

/* Makes `link`, a COMPARAND, a comparison of its own. Passes a NULL `left` through. */
static platen_node *close_link(platen_parser *parser, platen_node *left, platen_node *link)
{
    platen_parse *parse = parser->parse;
    size_t offset = link->location.offset;
    if (link->next) {
        platen_node *cell = chain_cell(parser, offset);
        link->subject =
            cell ? platen_node_apply(parse, &platen_tlite_hold, link->subject, cell) : NULL;
        link->next = NULL;
    }
    if (!link->subject) {
        return NULL;
    }
    if (link->builtin) {
        platen_node *same = platen_node_apply(parse, link->builtin, left, link->subject);
        return link->op == PLATEN_EQUAL ? same
                                        : platen_parser_unary(parser, PLATEN_NOT, same, offset);
    }
    platen_node *comparison = platen_node_wrap(parse, PLATEN_NODE_COMPARE, left);
    if (comparison) {
        comparison->operands = link;
        comparison->location = link->location;
    }
    return comparison;
}

/* Some links are helpers, which the VM cannot chain, so `and` joins them. */
static platen_node *parse_comparison(platen_parser *parser, const platen_operator_rule *rule,
                                     platen_node *left)
{
    const platen_node *chain = platen_parser_comparison(parser, rule, left);
    if (!chain) {
        return NULL;
    }
    platen_node *rest = chain->operands->next;
    platen_node *all = close_link(parser, left, chain->operands);
    while (all && rest) {
        platen_node *link = rest;
        rest = rest->next;
        left = platen_node_apply(parser->parse, &platen_tlite_held,
                                 chain_cell(parser, link->location.offset), NULL);
        platen_node *next = close_link(parser, left, link);
        all = next ? platen_node_wrap(parser->parse, PLATEN_NODE_AND, all) : NULL;
        if (all) {
            all->operands = next;
        }
    }
    return all;
}

/* ---- Operators ---- */

static platen_node *parse_conditional(platen_parser *parser, const platen_operator_rule *rule,
                                      platen_node *left)
{
    platen_node *node = platen_parser_conditional(parser, rule, left);
    return !node || node->otherwise ? node
                                    : fail_at(parser, parser->token.offset,
                                              "expected 'else': in templatelite an 'if' needs one, "
                                              "and cannot filter a loop");
}

#define SIGN(text, ...)                                                                            \
    {                                                                                              \
        .spelling = (text), .parse = platen_parser_prefix, .precedence = PLATEN_BINDS_SIGN,        \
        .right = PLATEN_BINDS_SIGN, __VA_ARGS__                                                    \
    }
#define COMPARISON(text, ...) PLATEN_COMPARISON(text, parse_comparison, __VA_ARGS__)
#define BITWISE(text, binds, helper)                                                               \
    PLATEN_INFIX(text, binds, .kind = PLATEN_NODE_FILTER, .builtin = &(helper))

const platen_operator_rule platen_tlite_prefixes[] = {
    {.spelling = "not",
     .parse = platen_parser_prefix,
     .precedence = PLATEN_BINDS_NOT,
     .right = PLATEN_BINDS_NOT,
     .op = PLATEN_NOT},
    SIGN("-", .op = PLATEN_NEGATE),
    SIGN("+", .op = PLATEN_PLUS),
    SIGN("~", .builtin = &platen_tlite_invert),
    {0},
};

const platen_operator_rule platen_tlite_infixes[] = {
    {.spelling = "if",
     .parse = parse_conditional,
     .precedence = PLATEN_BINDS_HEAD,
     .right = PLATEN_BINDS_OR,
     .kind = PLATEN_NODE_CONDITIONAL},
    COMPARISON("==", .op = PLATEN_EQUAL, .builtin = &platen_tlite_equal),
    COMPARISON("!=", .op = PLATEN_NOT_EQUAL, .builtin = &platen_tlite_equal),
    COMPARISON("is", .second_word = "not", .op = PLATEN_NOT_EQUAL,
               .builtin = &platen_tlite_identical),
    COMPARISON("is", .op = PLATEN_EQUAL, .builtin = &platen_tlite_identical),
    COMPARISON("<", .op = PLATEN_LESS),
    COMPARISON("<=", .op = PLATEN_LESS_EQUAL),
    COMPARISON(">", .op = PLATEN_GREATER),
    COMPARISON(">=", .op = PLATEN_GREATER_EQUAL),
    COMPARISON("in", .op = PLATEN_IN),
    COMPARISON("not", .second_word = "in", .op = PLATEN_NOT_IN),
    BITWISE("|", PLATEN_BINDS_BIT_OR, platen_tlite_bit_or),
    BITWISE("^", PLATEN_BINDS_BIT_XOR, platen_tlite_bit_xor),
    BITWISE("&", PLATEN_BINDS_BIT_AND, platen_tlite_bit_and),
    BITWISE("<<", PLATEN_BINDS_SHIFT, platen_tlite_shift_left),
    BITWISE(">>", PLATEN_BINDS_SHIFT, platen_tlite_shift_right),
    {.spelling = "**",
     .parse = platen_parser_binary,
     .precedence = PLATEN_BINDS_POWER,
     .right = PLATEN_BINDS_SIGN,
     .kind = PLATEN_NODE_BINARY,
     .op = PLATEN_POWER},
    {.spelling = "~"},
    {0},
};
