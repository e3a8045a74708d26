/* What joins templates: blocks, extends, include and import. */
#include "compile/compiler.h"

/* Their code grows with the product of variables and includes. */
enum { MAX_HANDED_LOCALS = 250000 };

/* Reserves the block's place, since blocks inside it are finished first. */
static size_t add_block(platen_compiler *compiler, const platen_node *node)
{
    platen_program *program = compiler->program;
    size_t number = program->block_numbers.count;
    if (platen_map_find(&program->block_numbers, node->name)) {
        platen_compiler_fail(compiler, node, "the block '%.*s' is defined twice",
                             PLATEN_SHOW(node->name));
        return number;
    }
    program->blocks = platen_arena_grow(compiler->kept.arena, program->blocks, number,
                                        &compiler->block_capacity, sizeof(platen_function *));
    platen_compiler_check(compiler, program->blocks || platen_fail_memory(&compiler->kept));
    platen_keep_name(compiler, &program->block_numbers, node->name,
                     platen_integer((int64_t)number));
    return number;
}

/* A block sees neither the variables nor the autoescape setting around it. */
static void compile_block_body(platen_compiler *compiler, const platen_node *node)
{
    size_t number = add_block(compiler, node);
    platen_scope *around = compiler->scope;
    platen_marking autoescape = compiler->autoescape;
    platen_function_draft draft;
    platen_scope scope;
    compiler->scope = NULL;
    compiler->autoescape = compiler->program->autoescape ? PLATEN_ALWAYS : PLATEN_NEVER;

    platen_begin_function(compiler, &draft, PLATEN_FUNCTION_BLOCK);
    draft.function.name = platen_keep_text(compiler, node->name);
    platen_open_scope(compiler, &scope);
    platen_compile_scope_body(compiler, node->body);
    const platen_function *function = platen_end_function(compiler);
    if (function) {
        compiler->program->blocks[number] = function;
    }
    compiler->scope = around;
    compiler->autoescape = autoescape;
    compiler->location = node->location;
}

/* Emits `instruction` for `node`, over the visible locals if `with_locals`. */
static void emit_handing_over(platen_compiler *compiler, const platen_node *node,
                              platen_instruction instruction, bool with_locals)
{
    size_t locals = with_locals ? platen_emit_locals(compiler) : 0;
    compiler->handed_locals += locals;
    if (compiler->handed_locals > MAX_HANDED_LOCALS) {
        platen_compiler_fail(compiler, node,
                             "the includes of this file are handed more than %d local variables "
                             "in all",
                             MAX_HANDED_LOCALS);
    }
    if (node->kind == PLATEN_NODE_INCLUDE) {
        for (const platen_node *given = node->operands; given; given = given->next) {
            platen_compile_expression(compiler, given);
        }
        locals += platen_node_count(node->operands) / 2;
    }
    instruction.hops = (uint16_t)node->flags;
    instruction.index = (uint32_t)locals;
    platen_emit(compiler, instruction);
    platen_adjust_stack(compiler, -2 * (int64_t)locals);
    if (node->flags & PLATEN_SHARES_VARIABLES) {
        platen_emit_op(compiler, PLATEN_OP_FORGET_NAMES, 0, 0);
        compiler->draft->forgets_names = true;
    }
}

void platen_compile_block(platen_compiler *compiler, const platen_node *node)
{
    compile_block_body(compiler, node);
    platen_label end = {0};
    if (compiler->scope->is_top_level && compiler->extended == PLATEN_EXTENDED) {
        return;
    }
    if (compiler->scope->is_top_level && compiler->extended == PLATEN_MAYBE_EXTENDED) {
        platen_jump(compiler, PLATEN_OP_JUMP_IF_EXTENDED, &end);
    }
    platen_value name = platen_keep_value(compiler, platen_string(node->name));
    platen_instruction block = {.opcode = PLATEN_OP_BLOCK,
                                .as.value = platen_keep(compiler, &name, sizeof name)};
    emit_handing_over(compiler, node, block, node->flags & PLATEN_BLOCK_SCOPED);
    platen_place_label(compiler, &end);
}

static void note_references(platen_compiler *compiler, const platen_node *name)
{
    if (!name) {
        return;
    }
    if (name->kind == PLATEN_NODE_CONSTANT && name->value.type == PLATEN_STRING) {
        platen_keep_name(compiler, &compiler->program->references, platen_bytes(name->value),
                         platen_none());
    } else if (name->kind == PLATEN_NODE_CONDITIONAL) {
        note_references(compiler, name->body);
        note_references(compiler, name->otherwise);
    } else if (name->kind == PLATEN_NODE_LIST || name->kind == PLATEN_NODE_TUPLE) {
        for (const platen_node *choice = name->operands; choice; choice = choice->next) {
            note_references(compiler, choice);
        }
    }
}

void platen_compile_extends(platen_compiler *compiler, const platen_node *node)
{
    if (!compiler->scope->is_top_level) {
        platen_compiler_fail(compiler, node, "'extends' must stand at the top level or in an 'if'");
    }
    note_references(compiler, node->subject);
    platen_compile_expression(compiler, node->subject);
    platen_emit_op(compiler, PLATEN_OP_EXTENDS, 0, 0);
    if (compiler->extended != PLATEN_EXTENDED) {
        compiler->extended =
            compiler->scope->open_branches > 0 ? PLATEN_MAYBE_EXTENDED : PLATEN_EXTENDED;
    }
}

static void compile_file_or_stand_in(platen_compiler *compiler, const platen_node *node)
{
    platen_label file = {0};
    platen_label end = {0};
    platen_node plain = *node;
    plain.test = NULL;
    platen_compile_expression(compiler, node->test);
    platen_jump(compiler, PLATEN_OP_JUMP_IF_FALSE, &file);
    platen_compile_statements(compiler, node->body);
    platen_jump(compiler, PLATEN_OP_JUMP, &end);
    platen_place_label(compiler, &file);
    compiler->location = node->location;
    platen_compile_inclusion(compiler, &plain);
    platen_place_label(compiler, &end);
}

static void compile_unless_included(platen_compiler *compiler, const platen_node *fallback)
{
    platen_label missing = {0};
    platen_label end = {0};
    platen_jump(compiler, PLATEN_OP_JUMP_IF_FALSE, &missing);
    platen_jump(compiler, PLATEN_OP_JUMP, &end);
    platen_place_label(compiler, &missing);
    platen_compile_statements(compiler, fallback);
    platen_place_label(compiler, &end);
}

void platen_compile_inclusion(platen_compiler *compiler, const platen_node *node)
{
    if (node->test) {
        compile_file_or_stand_in(compiler, node);
        return;
    }
    platen_instruction inclusion = {.opcode = node->kind == PLATEN_NODE_INCLUDE ? PLATEN_OP_INCLUDE
                                                                                : PLATEN_OP_IMPORT};
    if (node->otherwise) {
        inclusion.opcode = PLATEN_OP_TRY_INCLUDE;
    }
    note_references(compiler, node->subject);
    platen_compile_expression(compiler, node->subject);
    emit_handing_over(compiler, node, inclusion, node->flags & PLATEN_WITH_CONTEXT);

    if (node->otherwise) {
        compile_unless_included(compiler, node->otherwise);
    } else if (node->kind == PLATEN_NODE_IMPORT) {
        platen_emit_store(compiler, node->target->name, true);
    } else if (node->kind == PLATEN_NODE_FROM_IMPORT) {
        for (const platen_node *imported = node->operands; imported; imported = imported->next) {
            platen_emit_value(compiler, PLATEN_OP_IMPORT_NAME, 0, platen_undefined(imported->name));
            platen_emit_store(compiler, imported->target->name, true);
        }
        platen_emit_op(compiler, PLATEN_OP_POP, 0, 0);
    }
}
