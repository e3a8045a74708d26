/* Small builders for the trees that Liquid's tags become. */
#include "syntax/liquid/parser.h"

platen_node *platen_liquid_constant(platen_liquid_parser *parser, platen_value value)
{
    return platen_node_constant(parser->parse, value, parser->offset);
}

platen_node *platen_liquid_string(platen_liquid_parser *parser, platen_text text)
{
    return text.bytes ? platen_node_string(parser->parse, text, parser->offset) : NULL;
}

platen_node *platen_liquid_flagged(platen_node *node, unsigned flags)
{
    if (node) {
        node->flags |= flags;
    }
    return node;
}

platen_node *platen_liquid_variable(platen_liquid_parser *parser, platen_text name)
{
    platen_node *node = name.bytes ? platen_node_name(parser->parse, name, parser->offset) : NULL;
    return platen_liquid_flagged(node, PLATEN_NAME_ORDINARY);
}

platen_node *platen_liquid_state(platen_liquid_parser *parser, platen_text name)
{
    return platen_liquid_flagged(platen_liquid_variable(parser, name), PLATEN_BOOKKEEPING);
}

platen_node *platen_liquid_assignment(platen_liquid_parser *parser, platen_text name,
                                      platen_node *value)
{
    platen_node *set = platen_node_assignment(parser->parse, name, value);
    if (set) {
        set->target->flags |= PLATEN_NAME_SHARED;
    }
    return set;
}

platen_node *platen_liquid_node(platen_liquid_parser *parser, platen_node_kind kind,
                                platen_node *operands, platen_node *body)
{
    platen_node *node = platen_node_new(parser->parse, kind, parser->offset);
    if (node) {
        node->operands = operands;
        node->body = body;
    }
    return node;
}

platen_node *platen_liquid_when(platen_liquid_parser *parser, platen_node *value, platen_node *body)
{
    platen_node *test = body ? PLATEN_LIQUID_APPLY(parser, &platen_liquid_truth, value) : NULL;
    return platen_node_if_else(parser->parse, test, body, NULL);
}

platen_node *platen_liquid_print(platen_liquid_parser *parser, platen_node *value, platen_text path)
{
    return platen_node_wrap(parser->parse, PLATEN_NODE_PRINT,
                            PLATEN_LIQUID_APPLY(parser, &platen_liquid_printable, value,
                                                platen_liquid_string(parser, path)));
}

platen_node *platen_liquid_mistake(platen_liquid_parser *parser, const platen_builtin *row,
                                   const char *format, ...)
{
    platen_error error;
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(&error, PLATEN_ERROR_SYNTAX, format, arguments);
    va_end(arguments);
    platen_value message;
    return platen_copy_string(parser->parse->runtime, platen_text_of(error.message), 0, &message)
               ? PLATEN_LIQUID_APPLY(parser, row, platen_liquid_constant(parser, message))
               : NULL;
}

/* Expressions have no other children than these two. */
platen_node *platen_liquid_copy(platen_liquid_parser *parser, const platen_node *expression)
{
    platen_node *copy = platen_liquid_node(parser, expression->kind, NULL, NULL);
    if (!copy || !platen_parse_enter(parser->parse, parser->offset)) {
        return NULL;
    }
    *copy = *expression;
    copy->next = NULL;
    platen_nodes operands = {0};
    bool copied = !copy->subject || (copy->subject = platen_liquid_copy(parser, copy->subject));
    for (const platen_node *operand = copy->operands; copied && operand; operand = operand->next) {
        copied = platen_nodes_add(&operands, platen_liquid_copy(parser, operand));
    }
    copy->operands = operands.first;
    platen_parse_leave(parser->parse);
    return copied ? copy : NULL;
}

platen_node *platen_liquid_link(platen_node *const *nodes, size_t count)
{
    platen_nodes list = {0};
    for (size_t i = 0; i < count; i++) {
        if (!platen_nodes_add(&list, nodes[i])) {
            return NULL;
        }
    }
    return list.first;
}

/* The first of `operands` is the input. */
platen_node *platen_liquid_apply(platen_liquid_parser *parser, const platen_builtin *row,
                                 platen_node *operands)
{
    if (!operands) {
        return NULL;
    }
    platen_node *arguments = operands->next;
    operands->next = NULL;
    return platen_node_apply(parser->parse, row, operands, arguments);
}
