/* Builders for the nodes that several front ends need. */
#include "syntax/common/nodes.h"

platen_text platen_own_variable(platen_parse *parse, const char *prefix, platen_text name)
{
    size_t length = strlen(prefix);
    char *bytes = platen_allocate(parse->runtime, length + name.length + 1);
    if (bytes) {
        memcpy(bytes, prefix, length + 1);
        memcpy(bytes + length, name.bytes, name.length);
    }
    return (platen_text){bytes, length + name.length};
}

platen_node *platen_node_apply_texts(platen_parse *parse, const platen_builtin *helper,
                                     platen_node *subject, const platen_text *texts, size_t count)
{
    platen_nodes arguments = {0};
    for (size_t i = 0; subject && i < count; i++) {
        platen_node *argument = platen_node_string(parse, texts[i], subject->location.offset);
        if (!platen_nodes_add(&arguments, argument)) {
            return NULL;
        }
    }
    return platen_node_apply(parse, helper, subject, arguments.first);
}

platen_node *platen_node_filter_named(platen_parse *parse, platen_text name, platen_node *subject,
                                      platen_node *operands)
{
    platen_node *node = platen_node_wrap(parse, PLATEN_NODE_FILTER, subject);
    if (node) {
        node->name = name;
        node->operands = operands;
        node->flags = PLATEN_FILTER_DEFERRED;
    }
    return node;
}

platen_node *platen_node_negated(platen_parse *parse, platen_node *subject)
{
    platen_node *node = platen_node_wrap(parse, PLATEN_NODE_UNARY, subject);
    if (node) {
        node->op = PLATEN_NOT;
    }
    return node;
}

static platen_node *tested(platen_parse *parse, platen_node_kind kind, platen_node *test,
                           platen_node *body)
{
    platen_node *node = test ? platen_node_new(parse, kind, test->location.offset) : NULL;
    if (node) {
        node->test = test;
        node->body = body;
    }
    return node;
}

platen_node *platen_node_either(platen_parse *parse, platen_node *test, platen_node *chosen,
                                platen_node *otherwise)
{
    platen_node *node =
        chosen && otherwise ? tested(parse, PLATEN_NODE_CONDITIONAL, test, chosen) : NULL;
    if (node) {
        node->otherwise = otherwise;
    }
    return node;
}

static platen_node *binding(platen_parse *parse, platen_node_kind kind, platen_text name,
                            platen_node *subject)
{
    platen_node *node = name.bytes ? platen_node_wrap(parse, kind, subject) : NULL;
    if (!node) {
        return NULL;
    }
    node->target = platen_node_name(parse, name, node->location.offset);
    return node->target ? node : NULL;
}

platen_node *platen_node_assignment(platen_parse *parse, platen_text name, platen_node *value)
{
    return binding(parse, PLATEN_NODE_SET, name, value);
}

platen_node *platen_node_if_else(platen_parse *parse, platen_node *test, platen_node *body,
                                 platen_node *otherwise)
{
    platen_node *branch = tested(parse, PLATEN_NODE_BRANCH, test, body);
    platen_node *node =
        branch ? platen_node_new(parse, PLATEN_NODE_IF, branch->location.offset) : NULL;
    if (node) {
        node->operands = branch;
        node->otherwise = otherwise;
    }
    return node;
}

platen_node *platen_node_for_each(platen_parse *parse, platen_text name, platen_node *items,
                                  platen_node *body)
{
    platen_node *node = binding(parse, PLATEN_NODE_FOR, name, items);
    if (node) {
        node->flags = PLATEN_FOR_NO_LOOP_VARIABLE;
        node->body = body;
    }
    return node;
}
