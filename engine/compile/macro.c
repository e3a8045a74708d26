/* Macros and call blocks. */
#include "compile/compiler.h"

static const platen_node *find_parameter(const platen_node *macro, const char *name)
{
    const platen_node *parameter = macro->operands;
    while (parameter && !platen_text_is(parameter->name, name)) {
        parameter = parameter->next;
    }
    return parameter;
}

static void declare_parameters(platen_compiler *compiler, const platen_node *macro)
{
    platen_function *function = &compiler->draft->function;
    platen_text *names =
        compiler->failed ? NULL
                         : platen_allocate_array(&compiler->kept,
                                                 platen_node_count(macro->operands), sizeof *names);
    if (!names) {
        compiler->failed = true;
        return;
    }
    function->parameters = names;
    for (const platen_node *parameter = macro->operands; parameter; parameter = parameter->next) {
        if (platen_declare(compiler, parameter->name) != function->parameter_count) {
            platen_compiler_fail(compiler, parameter, "the parameter '%.*s' is listed twice",
                                 PLATEN_SHOW(parameter->name));
        }
        names[function->parameter_count++] = platen_keep_text(compiler, parameter->name);
        function->required_count += !parameter->subject;
    }
}

/* A macro takes `caller`, `varargs` or `kwargs` by using it. */
static uint32_t declare_if_used(platen_compiler *compiler, const platen_node *macro,
                                const char *name)
{
    return platen_reads_first(macro->body, name) && !find_parameter(macro, name)
               ? platen_declare(compiler, platen_text_of(name))
               : PLATEN_NO_SLOT;
}

static void declare_implicit_parameters(platen_compiler *compiler, const platen_node *macro)
{
    platen_function *function = &compiler->draft->function;
    const platen_node *caller = find_parameter(macro, "caller");
    function->uses_caller = platen_reads_first(macro->body, "caller");
    if (function->uses_caller && caller && !caller->subject) {
        platen_compiler_fail(compiler, caller,
                             "leave the parameter 'caller' out, or give it a default");
    }
    function->caller_slot = declare_if_used(compiler, macro, "caller");
    function->varargs_slot = declare_if_used(compiler, macro, "varargs");
    function->kwargs_slot = declare_if_used(compiler, macro, "kwargs");
}

static void compile_defaults(platen_compiler *compiler, const platen_node *macro)
{
    uint32_t slot = 0;
    for (const platen_node *parameter = macro->operands; parameter;
         parameter = parameter->next, slot++) {
        if (parameter->subject) {
            platen_label given = {0};
            platen_emit_op(compiler, PLATEN_OP_LOAD_OUTER, 0, slot);
            platen_jump(compiler, PLATEN_OP_JUMP_IF_SET, &given);
            platen_compile_expression(compiler, parameter->subject);
            platen_emit_op(compiler, PLATEN_OP_STORE, 0, slot);
            platen_place_label(compiler, &given);
        }
    }
}

static const platen_function *compile_function(platen_compiler *compiler, const platen_node *macro)
{
    platen_function_draft draft;
    platen_scope scope;
    platen_begin_function(compiler, &draft, PLATEN_FUNCTION_MACRO);
    if (macro->kind == PLATEN_NODE_MACRO) {
        draft.function.name = platen_keep_text(compiler, macro->name);
    }
    platen_open_scope(compiler, &scope);
    scope.is_muted = false;
    declare_parameters(compiler, macro);
    declare_implicit_parameters(compiler, macro);
    platen_survey(compiler, macro->operands);
    platen_survey(compiler, macro->body);
    platen_enter_scope(compiler);
    compile_defaults(compiler, macro);
    platen_compile_statements(compiler, macro->body);
    platen_close_scope(compiler);
    compiler->location = macro->location;
    return platen_end_function(compiler);
}

void platen_compile_macro(platen_compiler *compiler, const platen_node *node)
{
    const platen_function *function = compile_function(compiler, node);
    platen_emit(compiler,
                (platen_instruction){.opcode = PLATEN_OP_CLOSURE, .as.function = function});
    platen_emit_store(compiler, node->name, false);
    if (compiler->scope->is_top_level) {
        platen_keep_name(compiler, &compiler->program->macros, node->name, platen_none());
    }
}

void platen_compile_call_block(platen_compiler *compiler, const platen_node *node)
{
    platen_compile_call(compiler, node->subject, compile_function(compiler, node), true);
    platen_emit_op(compiler, PLATEN_OP_PRINT, PLATEN_ESCAPING_NONE, 0);
}
