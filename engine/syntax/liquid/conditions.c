/* `if`, `unless` and `case`, and the conditions that they test. */
#include "syntax/liquid/parser.h"

/* ---- Conditions ---- */

/* The test that comparing with the literal `node` stands for, or NULL for any other value. */
static const platen_builtin *test_of_literal(const platen_node *node)
{
    if (node->kind != PLATEN_NODE_CONSTANT) {
        return NULL;
    }
    if (node->value.type == PLATEN_NONE) {
        return &platen_liquid_is_not_nil;
    }
    if (platen_text_is(node->spelling, "blank")) {
        return &platen_liquid_is_not_blank;
    }
    return platen_text_is(node->spelling, "empty") ? &platen_liquid_is_not_empty : NULL;
}

static bool is_blank_or_empty(const platen_node *node)
{
    return test_of_literal(node) && node->value.type == PLATEN_STRING;
}

static platen_node *equality(platen_liquid_parser *parser, platen_node *left, platen_node *right)
{
    if (!left || !right) {
        return NULL;
    }
    if (is_blank_or_empty(left) && is_blank_or_empty(right)) {
        return platen_liquid_constant(parser, platen_boolean(false));
    }
    bool tests_right = is_blank_or_empty(left) || !test_of_literal(right);
    const platen_builtin *differs = test_of_literal(tests_right ? left : right);
    if (!differs) {
        return PLATEN_LIQUID_APPLY(parser, &platen_liquid_equals, left, right);
    }
    return platen_node_negated(parser->parse,
                               PLATEN_LIQUID_APPLY(parser, differs, tests_right ? right : left));
}

static platen_node *opposite(platen_liquid_parser *parser, platen_node *test)
{
    bool is_negation = test && test->kind == PLATEN_NODE_UNARY;
    return is_negation ? test->subject : platen_node_negated(parser->parse, test);
}

static bool is_connective(platen_text rest)
{
    return platen_liquid_take_keyword(&rest, "and") || platen_liquid_take_keyword(&rest, "or");
}

/* Empty if none follows. Any word in lower case is taken for one. */
static platen_text take_operator(platen_text *rest)
{
    *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    platen_text name = {rest->bytes, 0};
    bool is_word = rest->length > 0 && platen_is_letter(rest->bytes[0]);
    const char *bytes = is_word ? "abcdefghijklmnopqrstuvwxyz_" : "=!<>";
    if (is_connective(*rest)) {
        return name;
    }
    while (name.length < rest->length && name.bytes[name.length] != '\0' &&
           strchr(bytes, name.bytes[name.length])) {
        name.length++;
    }
    *rest = platen_text_from(*rest, name.length);
    return name;
}

static platen_node *parse_comparison(platen_liquid_parser *parser, platen_text *rest)
{
    platen_node *left = platen_liquid_parse_value(parser, rest);
    platen_text name = take_operator(rest);
    if (!left || name.length == 0) {
        return PLATEN_LIQUID_APPLY(parser, &platen_liquid_truth, left);
    }
    platen_node *right = is_connective(*rest) ? platen_liquid_constant(parser, platen_none())
                                              : platen_liquid_parse_value(parser, rest);
    if (platen_text_is(name, "==")) {
        return equality(parser, left, right);
    }
    if (platen_text_is(name, "!=") || platen_text_is(name, "<>")) {
        return opposite(parser, equality(parser, left, right));
    }
    const platen_builtin *row = platen_liquid_operator(name);
    if (!row && right) {
        return platen_liquid_mistake(
            parser, &platen_liquid_fault, "unknown operator '%.*s'%s", PLATEN_SHOW(name),
            platen_text_is(left->spelling, "not") ? "; Liquid has no 'not', so use 'unless'" : "");
    }
    if (right && (is_blank_or_empty(left) ||
                  (is_blank_or_empty(right) && !platen_text_is(name, "contains")))) {
        return platen_liquid_constant(parser, platen_boolean(false));
    }
    return right ? PLATEN_LIQUID_APPLY(parser, row, left, right) : NULL;
}

/* `and` and `or` bind alike and from the right: `a and b or c` is `a and (b or c)`. */
static platen_node *parse_condition(platen_liquid_parser *parser, const platen_liquid_token *tag)
{
    platen_node *condition = NULL;
    platen_text rest = tag->content;
    for (platen_node **place = &condition;; place = &(*place)->operands) {
        rest = platen_liquid_trim(rest, PLATEN_LEFT);
        if (rest.length == 0 || is_connective(rest)) {
            platen_parse_fail(parser->parse, platen_liquid_offset(parser->parse, rest),
                              "expected a condition");
            return NULL;
        }
        *place = parse_comparison(parser, &rest);
        while (rest.length > 0 && !is_connective(rest)) {
            platen_liquid_skip_junk(&rest);
        }
        if (!*place || rest.length == 0) {
            return *place ? condition : NULL;
        }
        bool is_or = platen_liquid_take_keyword(&rest, "or");
        if (!is_or) {
            platen_liquid_take_keyword(&rest, "and");
        }
        *place = platen_node_wrap(parser->parse, is_or ? PLATEN_NODE_OR : PLATEN_NODE_AND, *place);
        if (!*place) {
            return NULL;
        }
    }
}

/* ---- if and unless ---- */

/* A branch after the first `else` is read, but never runs. */
bool platen_liquid_parse_if(platen_liquid_parser *parser, const platen_liquid_token *tag,
                            platen_liquid_body *out)
{
    platen_node *choice = platen_liquid_node(parser, PLATEN_NODE_IF, NULL, NULL);
    platen_liquid_token heading = *tag;
    platen_nodes branches = {0};
    bool has_else = false;
    bool has_output = false;
    do {
        bool is_else = platen_text_is(heading.name, "else");
        parser->offset = heading.offset;
        platen_node *test = is_else || !choice ? choice : parse_condition(parser, &heading);
        test = platen_text_is(heading.name, "unless") ? opposite(parser, test) : test;
        platen_node *branch =
            test ? platen_liquid_node(parser, PLATEN_NODE_BRANCH, NULL, NULL) : NULL;
        platen_liquid_body body = {0};
        if (!branch || !platen_liquid_parse_statements(parser, &body, &heading)) {
            return false;
        }
        if (!has_else && is_else) {
            choice->otherwise = body.nodes.first;
        } else if (!has_else) {
            branch->test = test;
            branch->body = body.nodes.first;
            platen_nodes_add(&branches, branch);
        }
        has_else = has_else || is_else;
        has_output = has_output || body.has_output;
    } while (platen_text_is(heading.name, "elsif") || platen_text_is(heading.name, "else"));

    choice->operands = branches.first;
    for (platen_node *branch = branches.first; branch && !has_output; branch = branch->next) {
        branch->body = platen_liquid_without_text(branch->body);
    }
    choice->otherwise =
        has_output ? choice->otherwise : platen_liquid_without_text(choice->otherwise);
    out->has_output = out->has_output || has_output;
    return platen_liquid_expect_end(parser, tag, &heading) && platen_nodes_add(&out->nodes, choice);
}

/* ---- case ----
 *
 * A `when` runs once for each of its values that matches, whatever ran before it. An `else`
 * runs if no `when` before it has. */

typedef struct clause {
    platen_node *tests; /* NULL for `else` */
    bool may_repeat;
    platen_liquid_enclosure barrier; /* in use if it may repeat */
    platen_liquid_body body;
    struct clause *next;
} clause;

typedef struct selection {
    const platen_node *subject;
    platen_text matched; /* the variable that says whether a `when` has run */
    clause *first;
    bool has_output;
} selection;

/* Different strings and integers exclude each other. Of other values that is not known. */
static bool note_value(platen_liquid_parser *parser, platen_map *seen, const platen_node *value,
                       bool *may_overlap)
{
    bool is_known = value->kind == PLATEN_NODE_CONSTANT && !test_of_literal(value) &&
                    (value->value.type == PLATEN_STRING || value->value.type == PLATEN_INTEGER);
    size_t count = seen->count;
    bool noted =
        !is_known || platen_map_set(parser->parse->runtime, seen, value->value, value->value);
    *may_overlap = *may_overlap || seen->count == count;
    return noted;
}

static bool parse_when(platen_liquid_parser *parser, const selection *among,
                       const platen_liquid_token *tag, clause *out)
{
    platen_text rest = tag->content;
    platen_nodes tests = {0};
    platen_map seen = {0};
    if (rest.length == 0) {
        return platen_liquid_fail_form(parser, tag, "when value");
    }
    do {
        platen_node *value = platen_liquid_parse_value(parser, &rest);
        if (!value || !note_value(parser, &seen, value, &out->may_repeat) ||
            !platen_nodes_add(
                &tests, equality(parser, platen_liquid_copy(parser, among->subject), value))) {
            return false;
        }
    } while ((platen_liquid_take_byte(&rest, ',') || platen_liquid_take_keyword(&rest, "or")) &&
             rest.length > 0);
    out->tests = tests.first;
    out->may_repeat = out->may_repeat && tests.first != tests.last;
    return true;
}

static bool parse_clause(platen_liquid_parser *parser, const selection *among,
                         platen_liquid_token *heading, clause *out)
{
    *out = (clause){.barrier = {.kind = PLATEN_LIQUID_BARRIER, .outer = parser->enclosure}};
    parser->offset = heading->offset;
    if (platen_text_is(heading->name, "when")
            ? !parse_when(parser, among, heading, out)
            : heading->content.length > 0 && !platen_liquid_fail_form(parser, heading, "else")) {
        return false;
    }
    parser->enclosure = out->may_repeat ? &out->barrier : parser->enclosure;
    bool parsed = platen_liquid_parse_statements(parser, &out->body, heading);
    parser->enclosure = out->barrier.outer;
    return parsed;
}

static platen_node *set_matched(platen_liquid_parser *parser, const selection *among, bool matched)
{
    return platen_node_assignment(parser->parse, among->matched,
                                  platen_liquid_constant(parser, platen_boolean(matched)));
}

/* Loops over the tests that hold. The loop has a scope of its own, so `matched` is set outside. */
static platen_node *repeated_when(platen_liquid_parser *parser, const selection *among,
                                  clause *when)
{
    const platen_text matches = PLATEN_TEXT("$matches");
    bool is_interrupted = when->barrier.is_interrupted;
    if (!platen_liquid_finish_barrier(parser, &when->barrier, &when->body) ||
        (is_interrupted &&
         !platen_nodes_add(&when->body.nodes, platen_liquid_stop_if_interrupted(parser)))) {
        return NULL;
    }
    platen_node *tests = platen_liquid_node(parser, PLATEN_NODE_LIST, when->tests, NULL);
    platen_node *mark = set_matched(parser, among, true);
    platen_node *statements = PLATEN_LIQUID_LIST(
        platen_node_assignment(parser->parse, matches,
                               PLATEN_LIQUID_APPLY(parser, &platen_liquid_matches, tests)),
        mark ? platen_node_if_else(parser->parse, platen_liquid_state(parser, matches), mark, NULL)
             : NULL,
        platen_node_for_each(parser->parse, PLATEN_TEXT("$match"),
                             platen_liquid_state(parser, matches), when->body.nodes.first));
    return is_interrupted ? PLATEN_LIQUID_LIST(statements, platen_liquid_pass_on_interrupt(parser))
                          : statements;
}

static platen_node *any_of(platen_liquid_parser *parser, platen_node *tests, size_t count)
{
    if (count == 1) {
        tests->next = NULL;
        return tests;
    }
    platen_node *middle = tests;
    for (size_t i = 0; i < count / 2; i++) {
        middle = middle->next;
    }
    platen_node *either =
        platen_node_wrap(parser->parse, PLATEN_NODE_OR, any_of(parser, tests, count / 2));
    return either && (either->operands = any_of(parser, middle, count - count / 2)) ? either : NULL;
}

static platen_node *lower_clause(platen_liquid_parser *parser, const selection *among, clause *one)
{
    if (!among->has_output) {
        platen_node *kept = platen_liquid_without_text(one->body.nodes.first);
        one->body.nodes = (platen_nodes){0};
        platen_nodes_add(&one->body.nodes, kept);
    }
    if (!one->tests) {
        return platen_node_if_else(parser->parse, platen_liquid_state(parser, among->matched), NULL,
                                   one->body.nodes.first);
    }
    if (one->may_repeat) {
        return repeated_when(parser, among, one);
    }
    return platen_nodes_add(&one->body.nodes, set_matched(parser, among, true))
               ? platen_node_if_else(parser->parse,
                                     any_of(parser, one->tests, platen_node_count(one->tests)),
                                     one->body.nodes.first, NULL)
               : NULL;
}

bool platen_liquid_parse_case(platen_liquid_parser *parser, const platen_liquid_token *tag,
                              platen_liquid_body *out)
{
    platen_text rest = tag->content;
    if (rest.length == 0) {
        return platen_liquid_fail_form(parser, tag, "case value");
    }
    selection among = {.subject = platen_liquid_parse_value(parser, &rest)};
    platen_liquid_body dropped = {0};
    platen_liquid_token heading;
    if (!among.subject || !platen_liquid_parse_statements(parser, &dropped, &heading)) {
        return false;
    }
    among.has_output = dropped.has_output;
    for (clause **place = &among.first;
         platen_text_is(heading.name, "when") || platen_text_is(heading.name, "else");
         place = &(*place)->next) {
        *place = platen_allocate(parser->parse->runtime, sizeof **place);
        if (!*place || !parse_clause(parser, &among, &heading, *place)) {
            return false;
        }
        among.has_output = among.has_output || (*place)->body.has_output;
    }
    among.matched = platen_numbered_variable(parser->parse, "$matched", parser->parse->depth);
    bool ok = platen_liquid_expect_end(parser, tag, &heading) &&
              platen_nodes_add(&out->nodes, set_matched(parser, &among, false));
    for (clause *one = among.first; ok && one; one = one->next) {
        ok = platen_nodes_add(&out->nodes, lower_clause(parser, &among, one));
    }
    out->has_output = out->has_output || among.has_output;
    return ok;
}
