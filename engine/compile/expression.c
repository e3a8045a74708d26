/* Compiling expressions. Each leaves one value on the stack. */
#include "compile/compiler.h"
#include "value/access.h"

/* Works out arithmetic on literal numbers. What would fail is left to fail when it runs. */
static bool fold(platen_compiler *compiler, const platen_node *node, unsigned depth,
                 platen_value *out)
{
    enum { DEEPEST_FOLDED = 8 };
    if (node->kind == PLATEN_NODE_CONSTANT) {
        *out = node->value;
        return platen_is_number(*out);
    }
    platen_value left;
    platen_value right;
    if (compiler->failed || depth == DEEPEST_FOLDED ||
        (node->kind != PLATEN_NODE_UNARY && node->kind != PLATEN_NODE_BINARY) ||
        !fold(compiler, node->subject, depth + 1, &left)) {
        return false;
    }
    if (node->kind == PLATEN_NODE_UNARY) {
        return platen_unary(compiler->scratch, node->op, left, out);
    }
    return fold(compiler, node->operands, depth + 1, &right) &&
           platen_binary(compiler->scratch, node->op, left, right, out);
}

static size_t compile_each(platen_compiler *compiler, const platen_node *nodes)
{
    size_t count = 0;
    for (; nodes; nodes = nodes->next, count++) {
        platen_compile_expression(compiler, nodes);
    }
    return count;
}

static void compile_gathering(platen_compiler *compiler, const platen_node *node,
                              platen_opcode opcode, unsigned mode)
{
    size_t count = compile_each(compiler, node->operands);
    platen_adjust_stack(compiler, -(int64_t)count);
    platen_emit_op(compiler, opcode, mode, count);
}

platen_lookup platen_make_lookup(platen_compiler *compiler, const platen_node *node,
                                 platen_value key)
{
    platen_value undefined = platen_undefined_because("there is no such item");
    if (node->spelling.length > 0) {
        undefined = platen_undefined(node->spelling);
    } else if (key.type == PLATEN_STRING) {
        undefined = platen_undefined(platen_bytes(key));
    }
    return (platen_lookup){platen_keep_value(compiler, key),
                           platen_keep_value(compiler, undefined)};
}

static void compile_lookup(platen_compiler *compiler, const platen_node *node)
{
    bool is_attribute = node->kind == PLATEN_NODE_ATTRIBUTE;
    platen_value key = platen_missing();
    if (is_attribute) {
        key = platen_string(node->name);
    } else if (node->operands->kind == PLATEN_NODE_CONSTANT) {
        key = node->operands->value;
    }
    const platen_map *methods = &compiler->scratch->registry->methods[PLATEN_MAP];
    bool is_plain_key = key.type == PLATEN_STRING && !platen_map_find(methods, platen_bytes(key));

    platen_compile_expression(compiler, node->subject);
    if (platen_is_missing(key)) {
        platen_compile_expression(compiler, node->operands);
    } else if (!is_plain_key) {
        platen_emit_constant(compiler, key);
    }
    platen_lookup lookup = platen_make_lookup(compiler, node, key);
    platen_emit(compiler, (platen_instruction){
                              .opcode = is_plain_key ? PLATEN_OP_GET_KEY : PLATEN_OP_LOOK_UP,
                              .mode = is_attribute ? PLATEN_ATTRIBUTE_FIRST : PLATEN_ITEM_FIRST,
                              .index = is_plain_key ? platen_new_hint_slot(compiler) : 0,
                              .as.lookup = platen_keep(compiler, &lookup, sizeof lookup)});
}

static void compile_operation(platen_compiler *compiler, const platen_node *node,
                              platen_opcode opcode)
{
    platen_value folded;
    if (fold(compiler, node, 0, &folded)) {
        platen_emit_constant(compiler, folded);
        return;
    }
    platen_compile_expression(compiler, node->subject);
    compile_each(compiler, node->operands);
    platen_emit_op(compiler, opcode, node->op, 0);
}

static void compile_logic(platen_compiler *compiler, const platen_node *node)
{
    platen_label end = {0};
    platen_instruction jump = {.opcode = PLATEN_OP_JUMP_OR_POP,
                               .mode = node->kind == PLATEN_NODE_OR};
    platen_compile_expression(compiler, node->subject);
    platen_emit_jump(compiler, jump, &end);
    platen_compile_expression(compiler, node->operands);
    platen_place_label(compiler, &end);
}

static void compile_comparison(platen_compiler *compiler, const platen_node *node)
{
    platen_label end = {0};
    platen_compile_expression(compiler, node->subject);
    for (const platen_node *link = node->operands; link; link = link->next) {
        platen_compile_expression(compiler, link->subject);
        if (link->next) {
            platen_instruction jump = {.opcode = PLATEN_OP_COMPARE_CHAINED, .mode = link->op};
            platen_emit_jump(compiler, jump, &end);
        } else {
            platen_emit_op(compiler, PLATEN_OP_COMPARE, link->op, 0);
        }
    }
    platen_place_label(compiler, &end);
}

static void compile_conditional(platen_compiler *compiler, const platen_node *node)
{
    platen_label otherwise = {0};
    platen_label end = {0};
    compiler->scope->open_branches++;
    bool is_printed = compiler->is_printed;
    compiler->is_printed = false;
    platen_compile_expression(compiler, node->test);
    compiler->is_printed = is_printed;
    platen_jump(compiler, PLATEN_OP_JUMP_IF_FALSE, &otherwise);
    platen_compile_expression(compiler, node->body);
    platen_jump(compiler, PLATEN_OP_JUMP, &end);
    platen_adjust_stack(compiler, -1);
    platen_place_label(compiler, &otherwise);
    if (node->otherwise) {
        platen_compile_expression(compiler, node->otherwise);
    } else {
        platen_value nothing =
            platen_undefined_because("an inline 'if' was false and has no 'else'");
        nothing.flags |= PLATEN_UNDEFINED_ALWAYS_LENIENT;
        platen_emit_constant(compiler, nothing);
    }
    platen_place_label(compiler, &end);
    compiler->scope->open_branches--;
}

static void compile_inherited(platen_compiler *compiler, const platen_node *node)
{
    platen_label end = {0};
    platen_emit_value(compiler, PLATEN_OP_RESOLVE, 0, platen_undefined(node->name));
    platen_emit_jump(compiler, (platen_instruction){.opcode = PLATEN_OP_JUMP_IF_SET, .mode = true},
                     &end);
    platen_compile_expression(compiler, node->subject);
    platen_place_label(compiler, &end);
}

static void compile_node(platen_compiler *compiler, const platen_node *node)
{
    switch (node->kind) {
    case PLATEN_NODE_CONSTANT:
        platen_emit_constant(compiler, node->value);
        break;
    case PLATEN_NODE_NAME:
        platen_emit_load(compiler, node);
        break;
    case PLATEN_NODE_CONTEXT:
        platen_emit_op(compiler, PLATEN_OP_CONTEXT, compiler->names_render_global, 0);
        break;
    case PLATEN_NODE_INHERITED:
        compile_inherited(compiler, node);
        break;
    case PLATEN_NODE_LIST:
        compile_gathering(compiler, node, PLATEN_OP_SEQUENCE, PLATEN_LIST);
        break;
    case PLATEN_NODE_TUPLE:
        compile_gathering(compiler, node, PLATEN_OP_SEQUENCE, PLATEN_TUPLE);
        break;
    case PLATEN_NODE_MAP:
        compile_gathering(compiler, node, PLATEN_OP_MAP, 0);
        break;
    case PLATEN_NODE_CONCAT:
        /* Jinja2 joins constants as plain text, even those that are Markup. */
        compile_gathering(compiler, node, PLATEN_OP_CONCAT,
                          compiler->autoescape == PLATEN_ALWAYS && !platen_is_constant(node));
        break;
    case PLATEN_NODE_ATTRIBUTE:
    case PLATEN_NODE_ITEM:
        compile_lookup(compiler, node);
        break;
    case PLATEN_NODE_SLICE:
        compile_operation(compiler, node, PLATEN_OP_SLICE);
        break;
    case PLATEN_NODE_UNARY:
        compile_operation(compiler, node, PLATEN_OP_UNARY);
        break;
    case PLATEN_NODE_BINARY:
        compile_operation(compiler, node, PLATEN_OP_BINARY);
        break;
    case PLATEN_NODE_AND:
    case PLATEN_NODE_OR:
        compile_logic(compiler, node);
        break;
    case PLATEN_NODE_COMPARE:
        compile_comparison(compiler, node);
        break;
    case PLATEN_NODE_CONDITIONAL:
        compile_conditional(compiler, node);
        break;
    case PLATEN_NODE_CALL:
        platen_compile_call(compiler, node, NULL, false);
        break;
    case PLATEN_NODE_FILTER:
    case PLATEN_NODE_TEST:
        platen_compile_filter(compiler, node);
        break;
    case PLATEN_NODE_CAPTURED:
        platen_compile_captured(compiler);
        break;
    case PLATEN_NODE_RENDERED_SUPER:
        platen_emit_op(compiler, PLATEN_OP_SUPER, true, 0);
        break;
    default:
        platen_compiler_fail(compiler, node, "expected an expression");
        break;
    }
}

/* Whether printing `node` prints its operands too, in some form. */
static bool passes_data_on(const platen_node *node)
{
    return node->kind == PLATEN_NODE_FILTER || node->kind == PLATEN_NODE_BINARY ||
           node->kind == PLATEN_NODE_UNARY || node->kind == PLATEN_NODE_CONCAT ||
           node->kind == PLATEN_NODE_CONDITIONAL || node->kind == PLATEN_NODE_ATTRIBUTE ||
           node->kind == PLATEN_NODE_SLICE;
}

void platen_compile_expression(platen_compiler *compiler, const platen_node *node)
{
    platen_location outer = compiler->location;
    bool is_printed = compiler->is_printed;
    compiler->location = node->location;
    compiler->is_printed = is_printed && passes_data_on(node);
    if (!compiler->failed) {
        compile_node(compiler, node);
    }
    compiler->is_printed = is_printed;
    compiler->location = outer;
}
