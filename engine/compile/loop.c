/* Loops, and the statements that leave them. */
#include "compile/compiler.h"

void platen_compile_enclosed(platen_compiler *compiler, platen_enclosure *enclosure,
                             const platen_node *body)
{
    enclosure->outer = compiler->draft->enclosure;
    compiler->draft->enclosure = enclosure;
    platen_compile_statements(compiler, body);
    compiler->draft->enclosure = enclosure->outer;
}

void platen_compile_leap(platen_compiler *compiler, const platen_node *node)
{
    unsigned wanted = node->kind == PLATEN_NODE_EXIT ? PLATEN_IN_SECTION : PLATEN_IN_LOOP;
    uint32_t height = compiler->draft->height;
    platen_enclosure *enclosure = compiler->draft->enclosure;
    for (; enclosure && enclosure->kind != wanted; enclosure = enclosure->outer) {
        if (enclosure->kind == PLATEN_IN_CAPTURE || enclosure->kind == PLATEN_IN_AUTOESCAPE) {
            bool captures = enclosure->kind == PLATEN_IN_CAPTURE;
            platen_emit_op(compiler, captures ? PLATEN_OP_END_CAPTURE : PLATEN_OP_AUTOESCAPE, 0, 0);
            platen_emit_op(compiler, PLATEN_OP_POP, 0, 0);
        }
    }
    compiler->draft->height = height;
    bool continues = node->kind == PLATEN_NODE_CONTINUE;
    if (enclosure) {
        platen_jump(compiler, PLATEN_OP_JUMP, continues ? &enclosure->next : &enclosure->end);
    } else {
        platen_compiler_fail(compiler, node, "'%s' is not inside a loop",
                             continues ? "continue" : "break");
    }
}

void platen_compile_section(platen_compiler *compiler, const platen_node *node)
{
    platen_enclosure section = {.kind = PLATEN_IN_SECTION};
    platen_compile_enclosed(compiler, &section, node->body);
    platen_place_label(compiler, &section.end);
}

static void repeat_from(platen_compiler *compiler, const platen_node *node, platen_enclosure *loop,
                        uint32_t top)
{
    compiler->location = node->location;
    platen_place_label(compiler, &loop->next);
    platen_emit_op(compiler, PLATEN_OP_JUMP_BACK, 0, top);
}

void platen_compile_while(platen_compiler *compiler, const platen_node *node)
{
    platen_enclosure loop = {.kind = PLATEN_IN_LOOP};
    uint32_t top = compiler->draft->function.length;
    platen_compile_expression(compiler, node->test);
    platen_jump(compiler, PLATEN_OP_JUMP_IF_FALSE, &loop.end);
    platen_compile_enclosed(compiler, &loop, node->body);
    repeat_from(compiler, node, &loop, top);
    platen_place_label(compiler, &loop.end);
}

/* Starts a loop over the value on the stack and takes its next item, or jumps to
 * `exhausted`. Returns the position to repeat from. */
static uint32_t begin_passes(platen_compiler *compiler, const platen_node *node,
                             platen_loop_site site, platen_label *exhausted)
{
    platen_instruction step = {.opcode = PLATEN_OP_ITERATE,
                               .as.loop = platen_keep(compiler, &site, sizeof site)};
    compiler->location = node->subject->location;
    platen_emit(compiler, step);
    uint32_t top = compiler->draft->function.length;
    step.opcode = PLATEN_OP_NEXT;
    platen_emit_jump(compiler, step, exhausted);
    return top;
}

static void compile_python_for(platen_compiler *compiler, const platen_node *node)
{
    platen_enclosure loop = {.kind = PLATEN_IN_LOOP};
    platen_label exhausted = {0};
    platen_loop_site site = {.slot = platen_new_slot(compiler), .reusable = true};
    platen_compile_expression(compiler, node->subject);
    uint32_t top = begin_passes(compiler, node, site, &exhausted);
    platen_compile_assignment(compiler, node->target);
    platen_compile_enclosed(compiler, &loop, node->body);
    repeat_from(compiler, node, &loop, top);
    platen_place_label(compiler, &exhausted);
    platen_compile_statements(compiler, node->otherwise);
    platen_place_label(compiler, &loop.end);
}

/* A function of its own, since `loop.last` and `loop.length` must test items ahead. */
static const platen_function *compile_condition(platen_compiler *compiler, const platen_node *node)
{
    platen_function_draft draft;
    platen_scope scope;
    platen_begin_function(compiler, &draft, PLATEN_FUNCTION_FILTER);
    platen_open_scope(compiler, &scope);
    platen_emit_op(compiler, PLATEN_OP_LOAD_OUTER, 0, platen_new_slot(compiler));
    platen_declare_target(compiler, node->target);
    platen_compile_assignment(compiler, node->target);
    platen_compile_expression(compiler, node->test);
    platen_close_scope(compiler);
    return platen_end_function(compiler);
}

static void compile_otherwise(platen_compiler *compiler, const platen_node *node, uint32_t finished)
{
    platen_label end = {0};
    platen_scope scope;
    platen_emit_op(compiler, PLATEN_OP_LOAD_OUTER, 0, finished);
    platen_jump(compiler, PLATEN_OP_JUMP_IF_SET, &end);
    platen_open_scope(compiler, &scope);
    platen_compile_scope_body(compiler, node->otherwise);
    platen_close_scope(compiler);
    platen_place_label(compiler, &end);
}

/* As in Jinja2, `loop` exists only where it is named, so an include alone does not see it. */
static bool defines_loop(const platen_node *node)
{
    return !(node->flags & PLATEN_FOR_NO_LOOP_VARIABLE) &&
           ((node->flags & PLATEN_FOR_RECURSIVE) ||
            platen_reads_first(node->body, platen_loop_name(node).bytes) ||
            platen_has_node(node->body, PLATEN_NODE_BLOCK, PLATEN_BLOCK_SCOPED));
}

/* Loops over the value on the stack. */
static void compile_passes(platen_compiler *compiler, const platen_node *node)
{
    platen_loop_site site = {.recursive = node->flags & PLATEN_FOR_RECURSIVE,
                             .reusable =
                                 !platen_passes_on(node->body, platen_loop_name(node).bytes),
                             .filter = node->test ? compile_condition(compiler, node) : NULL};
    /* Jinja2 runs the else part unless some pass reached the end of the body. */
    uint32_t finished = node->otherwise ? platen_new_slot(compiler) : PLATEN_NO_SLOT;
    if (node->otherwise) {
        platen_emit_op(compiler, PLATEN_OP_CLEAR, 0, finished);
    }

    platen_enclosure loop = {.kind = PLATEN_IN_LOOP};
    platen_scope scope;
    platen_open_scope(compiler, &scope);
    site.slot = defines_loop(node) ? platen_declare(compiler, platen_loop_name(node))
                                   : platen_new_slot(compiler);
    platen_declare_target(compiler, node->target);
    platen_survey(compiler, node->body);
    uint32_t top = begin_passes(compiler, node, site, &loop.end);
    platen_compile_assignment(compiler, node->target);
    platen_enter_scope(compiler);
    platen_compile_enclosed(compiler, &loop, node->body);
    if (node->otherwise) {
        platen_emit_constant(compiler, platen_boolean(true));
        platen_emit_op(compiler, PLATEN_OP_STORE, 0, finished);
    }
    repeat_from(compiler, node, &loop, top);
    platen_place_label(compiler, &loop.end);
    platen_close_scope(compiler);

    if (node->otherwise) {
        compile_otherwise(compiler, node, finished);
    }
}

/* The loop becomes a function that is called here and by `loop(...)`. */
static void compile_recursive_for(platen_compiler *compiler, const platen_node *node)
{
    platen_function_draft draft;
    platen_begin_function(compiler, &draft, PLATEN_FUNCTION_LOOP);
    draft.function.slot_count = 2;
    draft.function.has_closures = true; /* its `loop` refers to the frame */
    platen_emit_op(compiler, PLATEN_OP_LOAD_OUTER, 0, 0);
    compile_passes(compiler, node);
    const platen_function *function = platen_end_function(compiler);

    platen_call_site site = {.positional = 1, .width = 1, .prints = true};
    compiler->location = node->location;
    platen_emit(compiler,
                (platen_instruction){.opcode = PLATEN_OP_CLOSURE, .as.function = function});
    platen_compile_expression(compiler, node->subject);
    platen_emit(compiler,
                (platen_instruction){.opcode = PLATEN_OP_CALL,
                                     .as.call = platen_keep(compiler, &site, sizeof site)});
    platen_adjust_stack(compiler, -1);
    platen_emit_op(compiler, PLATEN_OP_PRINT, PLATEN_ESCAPING_NONE, 0);
}

void platen_compile_for(platen_compiler *compiler, const platen_node *node)
{
    if (node->flags & PLATEN_FOR_PYTHON) {
        compile_python_for(compiler, node);
        return;
    }
    platen_node alone = *node;
    alone.next = NULL;
    const platen_node *clash = node->flags & PLATEN_FOR_NO_LOOP_VARIABLE
                                   ? NULL
                                   : platen_find_assignment(&alone, platen_loop_name(node).bytes);
    if (clash) {
        platen_compiler_fail(compiler, clash, "'loop' cannot be assigned inside a for loop");
    } else if (node->flags & PLATEN_FOR_RECURSIVE) {
        compile_recursive_for(compiler, node);
    } else {
        platen_compile_expression(compiler, node->subject);
        compile_passes(compiler, node);
    }
}
