/* `include` and `render`.
 *
 * An included file shares the variables of the file that includes it, and may interrupt its
 * loops. A rendered file sees only the request's context and its arguments. */
#include "syntax/liquid/parser.h"

#define FILE_NAME PLATEN_TEXT("$file")
#define VALUE PLATEN_TEXT("$value")
#define ITEM PLATEN_TEXT("$item")
#define PASSES PLATEN_TEXT("$passes")
#define IS_RENDERED PLATEN_TEXT("$rendered")

/* {% render file with value as alias, name: argument %}, or with `for` in place of `with`. */
typedef struct invocation {
    bool is_render;
    platen_node *file;
    platen_node *value; /* NULL for none */
    bool is_for;
    platen_text alias;      /* empty for none */
    platen_nodes arguments; /* KEYWORDs */
} invocation;

static bool starts_with_label(platen_text text)
{
    platen_text label;
    return platen_liquid_take_label(&text, &label);
}

/* The words `with`, `for` and `as` may also name an argument. */
static bool take_clause(platen_text *rest, const char *keyword)
{
    return !starts_with_label(*rest) && platen_liquid_take_keyword(rest, keyword);
}

static bool parse_invocation(platen_liquid_parser *parser, const platen_liquid_token *tag,
                             invocation *out)
{
    platen_text rest = tag->content;
    bool is_quoted = rest.length > 0 && (rest.bytes[0] == '"' || rest.bytes[0] == '\'');
    if (rest.length == 0 || (out->is_render && !is_quoted)) {
        platen_liquid_fail_form(parser, tag, out->is_render ? "render 'name'" : "include 'name'");
        return false;
    }
    out->file = platen_liquid_parse_value(parser, &rest);
    if (!out->file) {
        return false;
    }
    out->is_for = take_clause(&rest, "for");
    if (out->is_for || take_clause(&rest, "with")) {
        /* In `with size: 2`, Shopify reads `size` as the value and also as an argument's name. */
        platen_text after = rest;
        out->value = platen_liquid_parse_value(parser, &after);
        if (!out->value) {
            return false;
        }
        rest = starts_with_label(rest) ? rest : after;
    }
    if (take_clause(&rest, "as")) {
        rest = platen_liquid_trim(rest, PLATEN_LEFT);
        out->alias = platen_liquid_take_word(&rest, "-");
    }
    for (platen_node *argument; platen_liquid_parse_option(parser, &rest, &argument);) {
        if (!platen_nodes_add(&out->arguments, argument)) {
            return true;
        }
    }
    return false;
}

/* A literal name stays one, so that `check` and the loader can follow it. */
static platen_node *file_name(platen_liquid_parser *parser, const invocation *call)
{
    return call->file->kind == PLATEN_NODE_CONSTANT ? platen_liquid_copy(parser, call->file)
                                                    : platen_liquid_variable(parser, FILE_NAME);
}

/* The variable that takes the value: the alias, or else the last part of the file's name. */
static platen_node *value_name(platen_liquid_parser *parser, const invocation *call)
{
    if (call->alias.length > 0) {
        return platen_liquid_string(parser, call->alias);
    }
    if (call->file->kind == PLATEN_NODE_CONSTANT && call->file->value.type == PLATEN_STRING) {
        return platen_liquid_string(parser,
                                    platen_liquid_base_name(platen_bytes(call->file->value)));
    }
    return PLATEN_LIQUID_APPLY(parser, &platen_liquid_partial_name, file_name(parser, call));
}

static bool hand_over(platen_liquid_parser *parser, platen_nodes *given, platen_text name,
                      platen_node *value)
{
    return platen_nodes_add(given, PLATEN_LIQUID_LIST(platen_liquid_string(parser, name), value));
}

static bool hand_over_for_render(platen_liquid_parser *parser, const invocation *call,
                                 bool is_repeated, platen_nodes *given)
{
    bool ok =
        hand_over(parser, given, IS_RENDERED, platen_liquid_constant(parser, platen_boolean(true)));
    if (ok && is_repeated) {
        platen_node *forloop =
            PLATEN_LIQUID_APPLY(parser, &platen_liquid_forloop,
                                platen_liquid_loop_count(parser, PASSES, PLATEN_TEXT("index0")),
                                platen_liquid_loop_count(parser, PASSES, PLATEN_TEXT("length")),
                                file_name(parser, call));
        ok = hand_over(parser, given, PLATEN_TEXT("forloop"), forloop);
    }
    for (const platen_node *one = call->arguments.first; ok && one; one = one->next) {
        ok = hand_over(parser, given, one->name, platen_liquid_copy(parser, one->subject));
    }
    return ok;
}

/* One run of the file: for $value, or for each $item of it. */
static platen_node *run_file(platen_liquid_parser *parser, const invocation *call, bool is_repeated)
{
    platen_nodes given = {0};
    if ((call->is_render && !hand_over_for_render(parser, call, is_repeated, &given)) ||
        (call->value &&
         !platen_nodes_add(&given, PLATEN_LIQUID_LIST(value_name(parser, call),
                                                      platen_liquid_variable(
                                                          parser, is_repeated ? ITEM : VALUE))))) {
        return NULL;
    }
    platen_node *node =
        platen_node_wrap(parser->parse, PLATEN_NODE_INCLUDE, file_name(parser, call));
    if (node) {
        node->location.offset = (uint32_t)parser->offset;
        node->operands = given.first;
        node->flags = call->is_render ? PLATEN_INCLUDE_ISOLATED
                                      : PLATEN_WITH_CONTEXT | PLATEN_SHARES_VARIABLES;
    }
    return node;
}

/* The value decides whether the file runs once or for each item. Inference follows only the
 * case that the author's `with` or `for` points to. */
static platen_node *run_by_value(platen_liquid_parser *parser, const invocation *call)
{
    if (!call->value || (call->is_render && !call->is_for)) {
        return run_file(parser, call, false);
    }
    platen_node *pass = run_file(parser, call, true);
    if (!call->is_render) {
        pass = PLATEN_LIQUID_LIST(pass, platen_liquid_stop_if_interrupted(parser));
    }
    platen_node *items =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_elements, platen_liquid_variable(parser, VALUE));
    platen_node *each = pass ? platen_liquid_loop(parser, PASSES, ITEM, items, pass) : NULL;
    platen_node *once = run_file(parser, call, false);
    platen_node *repeats = PLATEN_LIQUID_APPLY(
        parser, call->is_render ? &platen_liquid_is_collection : &platen_liquid_is_array,
        platen_liquid_state(parser, VALUE));
    platen_liquid_flagged(call->is_for ? once : each, PLATEN_BOOKKEEPING);
    return each && once ? platen_node_if_else(parser->parse, repeats, each, once) : NULL;
}

bool platen_liquid_parse_render(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                platen_liquid_body *out)
{
    invocation call = {.is_render = true};
    platen_node *run = parse_invocation(parser, tag, &call) ? run_by_value(parser, &call) : NULL;
    out->has_output = true;
    return platen_nodes_add(
        &out->nodes, call.value ? platen_node_with(parser->parse, VALUE, call.value, run) : run);
}

/* The arguments are locals, which an INCLUDE hands over. Each sees those before it. */
bool platen_liquid_parse_include(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                 platen_liquid_body *out)
{
    platen_parse *parse = parser->parse;
    invocation call = {0};
    platen_nodes scope = {0};
    if (!parse_invocation(parser, tag, &call)) {
        return false;
    }
    platen_node *permission = PLATEN_LIQUID_APPLY(parser, &platen_liquid_refuse_include,
                                                  platen_liquid_state(parser, IS_RENDERED));
    bool ok =
        platen_nodes_add(&scope, platen_node_wrap(parse, PLATEN_NODE_DO, permission)) &&
        (call.file->kind == PLATEN_NODE_CONSTANT ||
         platen_nodes_add(&scope, platen_node_assignment(parse, FILE_NAME, call.file))) &&
        (!call.value || platen_nodes_add(&scope, platen_node_assignment(parse, VALUE, call.value)));
    for (const platen_node *one = call.arguments.first; ok && one; one = one->next) {
        ok = platen_nodes_add(&scope, platen_node_assignment(parse, one->name, one->subject));
    }
    platen_liquid_expose_forloop(parser);
    out->has_output = true;
    return ok && platen_nodes_add(&scope, run_by_value(parser, &call)) &&
           platen_nodes_add(&out->nodes, platen_node_scope(parse, scope.first)) &&
           platen_nodes_add(&out->nodes, platen_liquid_pass_on_interrupt(parser));
}
