/* Building scopes, macros and calls for a front end. */
#include "syntax/common/scopes.h"

#include "core/number.h"

platen_text platen_numbered_variable(platen_parse *parse, const char *prefix, unsigned number)
{
    char digits[PLATEN_NUMBER_SIZE];
    return platen_own_variable(parse, prefix,
                               (platen_text){digits, platen_print_integer(number, digits)});
}

static platen_node *named(platen_node *node, platen_text name)
{
    if (node) {
        node->name = name;
    }
    return name.bytes ? node : NULL;
}

platen_node *platen_node_inherited(platen_parse *parse, platen_text name, platen_node *fallback)
{
    return named(platen_node_wrap(parse, PLATEN_NODE_INHERITED, fallback), name);
}

platen_node *platen_node_inherit(platen_parse *parse, platen_text name, platen_node *fallback)
{
    return platen_node_assignment(parse, name, platen_node_inherited(parse, name, fallback));
}

platen_node *platen_node_keyword(platen_parse *parse, platen_text name, platen_node *value)
{
    return named(platen_node_wrap(parse, PLATEN_NODE_KEYWORD, value), name);
}

platen_node *platen_node_scope(platen_parse *parse, platen_node *body)
{
    platen_node *node =
        body ? platen_node_new(parse, PLATEN_NODE_WITH, body->location.offset) : NULL;
    if (node) {
        node->body = body;
    }
    return node;
}

platen_node *platen_node_with(platen_parse *parse, platen_text name, platen_node *value,
                              platen_node *body)
{
    platen_node *binding = platen_node_assignment(parse, name, value);
    platen_node *node = binding ? platen_node_scope(parse, body) : NULL;
    if (node) {
        node->operands = binding;
    }
    return node;
}

platen_node *platen_node_macro(platen_parse *parse, platen_text name, const platen_text *parameters,
                               size_t count, size_t offset)
{
    platen_nodes list = {0};
    for (size_t i = 0; i < count; i++) {
        platen_node *parameter = platen_node_new(parse, PLATEN_NODE_PARAMETER, offset);
        if (!platen_nodes_add(&list, named(parameter, parameters[i]))) {
            return NULL;
        }
    }
    platen_node *macro = named(platen_node_new(parse, PLATEN_NODE_MACRO, offset), name);
    if (macro) {
        macro->operands = list.first;
    }
    return macro;
}

static platen_node *with_operands(platen_node *node, platen_node *const *operands, size_t count)
{
    platen_nodes list = {0};
    for (size_t i = 0; node && i < count; i++) {
        node = platen_nodes_add(&list, operands[i]) ? node : NULL;
    }
    if (node) {
        node->operands = list.first;
    }
    return node;
}

platen_node *platen_node_call(platen_parse *parse, platen_node *callee,
                              platen_node *const *arguments, size_t count)
{
    return with_operands(platen_node_wrap(parse, PLATEN_NODE_CALL, callee), arguments, count);
}

platen_node *platen_node_apply_all(platen_parse *parse, const platen_builtin *helper,
                                   platen_node *subject, platen_node *const *arguments,
                                   size_t count)
{
    return with_operands(platen_node_apply(parse, helper, subject, NULL), arguments, count);
}

platen_node *platen_node_map(platen_parse *parse, platen_node *members)
{
    return with_operands(platen_node_new(parse, PLATEN_NODE_MAP, members->location.offset),
                         &members, 1);
}
