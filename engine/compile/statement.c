/* Compiling statements. Each leaves the stack as it found it. */
#include "compile/compiler.h"

/* Whether text is to be left out here, since the parent will print the page. */
static bool skip_if_extended(platen_compiler *compiler, platen_label *end)
{
    if (compiler->scope->is_muted && compiler->extended == PLATEN_MAYBE_EXTENDED) {
        platen_jump(compiler, PLATEN_OP_JUMP_IF_EXTENDED, end);
    }
    return compiler->scope->is_muted && compiler->extended == PLATEN_EXTENDED;
}

static bool is_text(const platen_node *node)
{
    return node && node->kind == PLATEN_NODE_TEXT;
}

/* Neighbouring texts become one chunk. */
static void compile_text(platen_compiler *compiler, const platen_node *node)
{
    platen_chunk chunk = {.text = platen_bytes(node->value),
                          .transitions = {PLATEN_NO_TRANSITION, PLATEN_NO_TRANSITION}};
    if (is_text(node->next)) {
        platen_buffer joined = platen_buffer_in(compiler->scratch->arena);
        for (; is_text(node); node = node->next) {
            platen_buffer_add(&joined, platen_bytes(node->value));
        }
        platen_compiler_check(compiler, !joined.failed || platen_fail_memory(compiler->scratch));
        chunk.text = platen_buffer_text(&joined);
    }
    if (chunk.text.length == 0) {
        return;
    }
    chunk.text = platen_keep_text(compiler, chunk.text);
    memcpy(chunk.head, chunk.text.bytes,
           chunk.text.length < sizeof chunk.head ? chunk.text.length : sizeof chunk.head);

    platen_emit(compiler,
                (platen_instruction){.opcode = platen_follows_html(compiler) ? PLATEN_OP_HTML
                                                                             : PLATEN_OP_TEXT,
                                     .as.chunk = platen_keep(compiler, &chunk, sizeof chunk)});
}

static void compile_print(platen_compiler *compiler, const platen_node *node)
{
    if (node->subject->kind == PLATEN_NODE_CALL) {
        platen_compile_call(compiler, node->subject, NULL, true);
    } else {
        compiler->is_printed = true;
        compiler->print_subject = node->subject;
        platen_compile_expression(compiler, node->subject);
        compiler->is_printed = false;
    }
    compiler->location = node->subject->location;
    platen_emit_op(compiler, PLATEN_OP_PRINT,
                   compiler->autoescape == PLATEN_NEVER ? platen_fallback_escaping(compiler)
                                                        : compiler->escaping,
                   compiler->autoescape == PLATEN_IF_AUTOESCAPING);
}

static void compile_output(platen_compiler *compiler, const platen_node *node)
{
    platen_label end = {0};
    if (skip_if_extended(compiler, &end)) {
        return;
    }
    if (is_text(node)) {
        compile_text(compiler, node);
    } else {
        compile_print(compiler, node);
    }
    platen_place_label(compiler, &end);
}

static void compile_if(platen_compiler *compiler, const platen_node *node)
{
    platen_label end = {0};
    compiler->scope->open_branches++;
    for (const platen_node *branch = node->operands; branch; branch = branch->next) {
        platen_label next = {0};
        compiler->location = branch->test->location;
        platen_compile_expression(compiler, branch->test);
        platen_jump(compiler, PLATEN_OP_JUMP_IF_FALSE, &next);
        platen_compile_statements(compiler, branch->body);
        if (branch->next || node->otherwise) {
            platen_jump(compiler, PLATEN_OP_JUMP, &end);
        }
        platen_place_label(compiler, &next);
    }
    platen_compile_statements(compiler, node->otherwise);
    platen_place_label(compiler, &end);
    compiler->scope->open_branches--;
}

void platen_compile_assignment(platen_compiler *compiler, const platen_node *target)
{
    compiler->location = target->location;
    if (target->flags & PLATEN_NAME_SHARED) {
        platen_emit_share(compiler, target->name);
    } else if (target->kind == PLATEN_NODE_NAME) {
        platen_emit_store(compiler, target->name, false);
    } else if (target->kind == PLATEN_NODE_ATTRIBUTE) {
        platen_compile_expression(compiler, target->subject);
        platen_emit_value(compiler, PLATEN_OP_SET_ATTRIBUTE, 0, platen_string(target->name));
    } else {
        size_t count = platen_node_count(target->operands);
        platen_emit_op(compiler, PLATEN_OP_UNPACK, 0, count);
        platen_adjust_stack(compiler, (int64_t)count);
        for (const platen_node *part = target->operands; part; part = part->next) {
            platen_compile_assignment(compiler, part);
        }
    }
}

void platen_compile_scope_body(platen_compiler *compiler, const platen_node *body)
{
    platen_survey(compiler, body);
    platen_enter_scope(compiler);
    platen_compile_statements(compiler, body);
}

/* The capture is the innermost operand of its filters, so only its mark is on the stack. */
void platen_compile_captured(platen_compiler *compiler)
{
    const platen_node *block = compiler->capturing;
    bool is_bare_set =
        block->kind == PLATEN_NODE_SET_BLOCK && block->subject->kind == PLATEN_NODE_CAPTURED;
    platen_enclosure capture = {.kind = PLATEN_IN_CAPTURE};
    platen_emit_op(compiler, PLATEN_OP_CAPTURE,
                   is_bare_set ? PLATEN_IF_AUTOESCAPING : compiler->autoescape,
                   block->kind == PLATEN_NODE_FILTER_BLOCK);
    platen_compile_enclosed(compiler, &capture, block->body);
    platen_emit_op(compiler, PLATEN_OP_END_CAPTURE, 0, 0);
}

/* Pushes the filtered text of a set block or filter block. */
static void compile_capture(platen_compiler *compiler, const platen_node *node)
{
    platen_scope scope;
    platen_open_scope(compiler, &scope);
    scope.is_muted = scope.is_muted && node->kind != PLATEN_NODE_SET_BLOCK;
    platen_survey(compiler, node->body);
    platen_enter_scope(compiler);
    compiler->capturing = node;
    platen_compile_expression(compiler, node->subject);
    platen_close_scope(compiler);
}

static void compile_set_block(platen_compiler *compiler, const platen_node *node)
{
    compile_capture(compiler, node);
    platen_emit_op(compiler, PLATEN_OP_MARK_SAFE, 0, 0);
    platen_compile_assignment(compiler, node->target);
}

static void compile_with(platen_compiler *compiler, const platen_node *node)
{
    platen_scope scope;
    platen_open_scope(compiler, &scope);
    for (const platen_node *binding = node->operands; binding; binding = binding->next) {
        platen_declare_target(compiler, binding->target);
        /* The values see none of the new variables. */
        compiler->scope = scope.outer;
        platen_compile_expression(compiler, binding->subject);
        compiler->scope = &scope;
        platen_compile_assignment(compiler, binding->target);
    }
    platen_compile_scope_body(compiler, node->body);
    platen_close_scope(compiler);
}

static void compile_autoescape(platen_compiler *compiler, const platen_node *node)
{
    platen_marking outer = compiler->autoescape;
    platen_enclosure setting = {.kind = PLATEN_IN_AUTOESCAPE};
    platen_scope scope;
    platen_open_scope(compiler, &scope);
    platen_survey(compiler, node->subject);
    platen_survey(compiler, node->body);
    platen_enter_scope(compiler);
    platen_compile_expression(compiler, node->subject);
    platen_emit_op(compiler, PLATEN_OP_AUTOESCAPE, 0, 0);

    bool on = false;
    if (outer != PLATEN_IF_AUTOESCAPING && node->subject->kind == PLATEN_NODE_CONSTANT &&
        platen_truth(compiler->scratch, node->subject->value, &on)) {
        compiler->autoescape = on ? PLATEN_ALWAYS : PLATEN_NEVER;
    } else {
        compiler->autoescape = PLATEN_IF_AUTOESCAPING;
    }
    bool inherits = compiler->inherits_escaping;
    compiler->inherits_escaping = false;
    platen_compile_enclosed(compiler, &setting, node->body);
    compiler->inherits_escaping = inherits;
    compiler->autoescape = outer;

    platen_emit_op(compiler, PLATEN_OP_AUTOESCAPE, 0, 0);
    platen_emit_op(compiler, PLATEN_OP_POP, 0, 0);
    platen_close_scope(compiler);
}

static void compile_set(platen_compiler *compiler, const platen_node *node)
{
    platen_compile_expression(compiler, node->subject);
    platen_compile_assignment(compiler, node->target);
}

static void compile_do(platen_compiler *compiler, const platen_node *node)
{
    platen_compile_expression(compiler, node->subject);
    platen_emit_op(compiler, PLATEN_OP_POP, 0, 0);
}

static void compile_filter_block(platen_compiler *compiler, const platen_node *node)
{
    compile_capture(compiler, node);
    platen_emit_op(compiler, PLATEN_OP_PRINT,
                   platen_follows_html(compiler) ? PLATEN_ESCAPING_FILTERED
                                                 : platen_fallback_escaping(compiler),
                   0);
}

static void (*const statement_compilers[])(platen_compiler *, const platen_node *) = {
    [PLATEN_NODE_TEXT] = compile_output,
    [PLATEN_NODE_PRINT] = compile_output,
    [PLATEN_NODE_DO] = compile_do,
    [PLATEN_NODE_IF] = compile_if,
    [PLATEN_NODE_FOR] = platen_compile_for,
    [PLATEN_NODE_WHILE] = platen_compile_while,
    [PLATEN_NODE_BREAK] = platen_compile_leap,
    [PLATEN_NODE_CONTINUE] = platen_compile_leap,
    [PLATEN_NODE_SECTION] = platen_compile_section,
    [PLATEN_NODE_EXIT] = platen_compile_leap,
    [PLATEN_NODE_SET] = compile_set,
    [PLATEN_NODE_SET_BLOCK] = compile_set_block,
    [PLATEN_NODE_FILTER_BLOCK] = compile_filter_block,
    [PLATEN_NODE_WITH] = compile_with,
    [PLATEN_NODE_AUTOESCAPE] = compile_autoescape,
    [PLATEN_NODE_MACRO] = platen_compile_macro,
    [PLATEN_NODE_CALL_BLOCK] = platen_compile_call_block,
    [PLATEN_NODE_BLOCK] = platen_compile_block,
    [PLATEN_NODE_EXTENDS] = platen_compile_extends,
    [PLATEN_NODE_INCLUDE] = platen_compile_inclusion,
    [PLATEN_NODE_IMPORT] = platen_compile_inclusion,
    [PLATEN_NODE_FROM_IMPORT] = platen_compile_inclusion,
};

void platen_compile_statements(platen_compiler *compiler, const platen_node *nodes)
{
    for (const platen_node *node = nodes; node && !compiler->failed; node = node->next) {
        if (node->kind >= PLATEN_COUNT(statement_compilers) || !statement_compilers[node->kind]) {
            platen_compiler_fail(compiler, node, "expected a statement");
            return;
        }
        compiler->location = node->location;
        statement_compilers[node->kind](compiler, node);
        while (is_text(node) && is_text(node->next)) {
            node = node->next;
        }
    }
}
