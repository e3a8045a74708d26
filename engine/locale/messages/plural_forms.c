/* Parses a Plural-Forms expression into a list of nodes, and evaluates that for a count. */
#include "locale/messages/plural_forms.h"

enum { MAX_NESTING = 64 };

typedef enum operation {
    COUNT,
    CONSTANT,
    NOT,
    CHOICE,
    OR,
    AND,
    EQUAL,
    UNEQUAL,
    AT_MOST,
    AT_LEAST,
    LESS,
    GREATER,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER
} operation;

/* Of two symbols that start alike, the longer comes first. */
static const struct binary_operator {
    const char *symbol;
    operation operation;
    int precedence;
} binary_operators[] = {
    {"||", OR, 1},       {"&&", AND, 2},      {"==", EQUAL, 3},   {"!=", UNEQUAL, 3},
    {"<=", AT_MOST, 4},  {">=", AT_LEAST, 4}, {"<", LESS, 4},     {">", GREATER, 4},
    {"+", ADD, 5},       {"-", SUBTRACT, 5},  {"*", MULTIPLY, 6}, {"/", DIVIDE, 6},
    {"%", REMAINDER, 6},
};

/* The first problem sticks, and parsing then winds down without reading on. */
typedef struct parser {
    platen_text rest;
    platen_plural_rule *rule;
    const char *problem;
} parser;

static uint8_t refuse(parser *p, const char *problem)
{
    p->problem = p->problem ? p->problem : problem;
    p->rest.length = 0;
    return 0;
}

static bool take(parser *p, const char *symbol)
{
    p->rest = platen_text_trim(p->rest);
    if (!platen_text_starts_with(p->rest, platen_text_of(symbol))) {
        return false;
    }
    p->rest = platen_text_from(p->rest, strlen(symbol));
    return true;
}

static uint8_t add_node(parser *p, platen_plural_node node)
{
    if (p->rule->count == PLATEN_MAX_PLURAL_NODES) {
        return refuse(p, "it is too long");
    }
    p->rule->nodes[p->rule->count] = node;
    return (uint8_t)p->rule->count++;
}

static uint8_t parse_constant(parser *p)
{
    uint64_t constant = 0;
    size_t length = 0;
    for (; length < p->rest.length && platen_is_digit(p->rest.bytes[length]); length++) {
        constant = constant * 10 + (uint64_t)(p->rest.bytes[length] - '0');
        if (constant > UINT32_MAX) {
            return refuse(p, "a number is too large");
        }
    }
    if (length == 0) {
        return refuse(p, "expected 'n', a number or '('");
    }
    p->rest = platen_text_from(p->rest, length);
    return add_node(p, (platen_plural_node){.operation = CONSTANT, .constant = (uint32_t)constant});
}

static uint8_t parse_choice(parser *p, int depth);

static uint8_t parse_operand(parser *p, int depth)
{
    if (depth > MAX_NESTING) {
        return refuse(p, "it is nested too deeply");
    }
    if (take(p, "!")) {
        uint8_t operand = parse_operand(p, depth + 1);
        return add_node(p, (platen_plural_node){.operation = NOT, .operands = {operand}});
    }
    if (take(p, "(")) {
        uint8_t inner = parse_choice(p, depth + 1);
        return take(p, ")") ? inner : refuse(p, "expected ')'");
    }
    return take(p, "n") ? add_node(p, (platen_plural_node){.operation = COUNT}) : parse_constant(p);
}

static const struct binary_operator *take_operator(parser *p, int least_precedence)
{
    for (size_t i = 0; i < PLATEN_COUNT(binary_operators); i++) {
        const struct binary_operator *binary = &binary_operators[i];
        if (binary->precedence >= least_precedence && take(p, binary->symbol)) {
            return binary;
        }
    }
    return NULL;
}

static uint8_t parse_binary(parser *p, int least_precedence, int depth)
{
    uint8_t left = parse_operand(p, depth);
    const struct binary_operator *binary;
    while ((binary = take_operator(p, least_precedence))) {
        uint8_t right = parse_binary(p, binary->precedence + 1, depth);
        left = add_node(
            p, (platen_plural_node){.operation = binary->operation, .operands = {left, right}});
    }
    return left;
}

static uint8_t parse_choice(parser *p, int depth)
{
    uint8_t condition = parse_binary(p, 0, depth);
    if (!take(p, "?")) {
        return condition;
    }
    uint8_t yes = parse_choice(p, depth + 1);
    uint8_t no = take(p, ":") ? parse_choice(p, depth + 1) : refuse(p, "expected ':'");
    return add_node(p, (platen_plural_node){.operation = CHOICE, .operands = {condition, yes, no}});
}

const char *platen_plural_parse(platen_text expression, platen_plural_rule *out)
{
    parser p = {.rest = expression, .rule = out};
    out->count = 0;
    parse_choice(&p, 0);
    if (platen_text_trim(p.rest).length > 0) {
        refuse(&p, "expected an operator");
    }
    return p.problem;
}

static uint64_t evaluate(const platen_plural_node *node, const uint64_t *values, uint64_t n)
{
    if (node->operation == COUNT || node->operation == CONSTANT) {
        return node->operation == COUNT ? n : node->constant;
    }
    uint64_t a = values[node->operands[0]];
    uint64_t b = values[node->operands[1]];
    switch (node->operation) {
    case NOT:
        return !a;
    case CHOICE:
        return a ? b : values[node->operands[2]];
    case OR:
        return a || b;
    case AND:
        return a && b;
    case EQUAL:
        return a == b;
    case UNEQUAL:
        return a != b;
    case AT_MOST:
        return a <= b;
    case AT_LEAST:
        return a >= b;
    case LESS:
        return a < b;
    case GREATER:
        return a > b;
    case ADD:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
        return a * b;
    case DIVIDE:
        return b ? a / b : 0;
    default:
        return b ? a % b : 0;
    }
}

/* Nothing has side effects, so one pass over all nodes does the work of recursion. */
uint64_t platen_plural_form(const platen_plural_rule *rule, uint64_t n)
{
    uint64_t values[PLATEN_MAX_PLURAL_NODES] = {0};
    for (size_t i = 0; i < rule->count; i++) {
        values[i] = evaluate(&rule->nodes[i], values, n);
    }
    return values[rule->count - 1];
}
