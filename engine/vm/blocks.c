/* Blocks, `super` and `self`. */
#include "vm/machine.h"

typedef struct block_reference {
    platen_renderable renderable;
    platen_context *context;
    platen_inheritance_chain *owner;
    const platen_function *function;
} block_reference;

typedef struct template_reference {
    platen_object object;
    platen_context *context;
} template_reference;

/* Moves `*chain` to the first template from there up that has the block. */
static const platen_function *find_block(platen_inheritance_chain **chain, platen_text name)
{
    for (; *chain; *chain = (*chain)->parent) {
        const platen_function *block = platen_program_block((*chain)->program, name);
        if (block) {
            return block;
        }
    }
    return NULL;
}

static bool run_in(platen_vm *vm, const platen_function *block, platen_context *context,
                   platen_inheritance_chain *owner)
{
    platen_frame *frame = platen_frame_new(vm, block, NULL);
    if (!frame) {
        return false;
    }
    frame->context = context;
    frame->owner = owner;
    return platen_run(vm, frame, NULL);
}

bool platen_run_block(platen_vm *vm, platen_frame *frame, const platen_instruction *instruction,
                      const platen_value *locals)
{
    platen_text name = platen_bytes(*instruction->as.value);
    platen_context *context = frame->context;
    platen_inheritance_chain *owner = context->chain;
    const platen_function *block = find_block(&owner, name);
    if (!block || ((instruction->hops & PLATEN_BLOCK_REQUIRED) && owner == frame->owner)) {
        return platen_fail(&vm->runtime, "no template fills the required block '%.*s'",
                           PLATEN_SHOW(name));
    }
    if (instruction->hops & PLATEN_BLOCK_SCOPED) {
        context = platen_context_new(vm, context, locals, instruction->index);
        if (!context) {
            return false;
        }
        context->chain = frame->context->chain;
        context->shares_variables = instruction->hops & PLATEN_SHARES_VARIABLES;
        context->autoescape = frame->context->autoescape;
    }
    return run_in(vm, block, context, owner);
}

static bool write_block(platen_call *call, platen_renderable *renderable)
{
    const block_reference *block = (block_reference *)renderable;
    if (call->count > 0 || call->keywords) {
        return platen_fail(call->runtime, "a block takes no arguments");
    }
    return run_in(platen_vm_of(call->runtime), block->function, block->context, block->owner);
}

static bool block_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                            platen_value *out);

static const platen_class block_class = {
    .name = "block", .attribute = block_attribute, .call = platen_call_renderable};

/* Leaves `*out` alone if no template from `chain` up has the block. */
static bool refer_to_block(platen_runtime *runtime, platen_context *context,
                           platen_inheritance_chain *chain, platen_text name, platen_value *out)
{
    const platen_function *function = find_block(&chain, name);
    block_reference *block = function ? platen_allocate(runtime, sizeof *block) : NULL;
    if (block) {
        *block = (block_reference){
            {{&block_class}, write_block, function->marking}, context, chain, function};
        *out = platen_object_value(&block->renderable.object);
    }
    return block || !function;
}

static platen_value no_parent_block(void)
{
    return platen_undefined_because("'super' is undefined: no parent template has this block");
}

static bool block_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                            platen_value *out)
{
    const block_reference *block = (block_reference *)object;
    if (platen_text_is(name, "name")) {
        *out = platen_string(block->function->name);
    } else if (platen_text_is(name, "super")) {
        *out = no_parent_block();
        return refer_to_block(runtime, block->context, block->owner->parent, block->function->name,
                              out);
    }
    return true;
}

bool platen_super(platen_vm *vm, const platen_frame *frame, bool rendered, platen_value *out)
{
    while (frame->outer) {
        frame = frame->outer;
    }
    *out = no_parent_block();
    if (frame->function->kind == PLATEN_FUNCTION_BLOCK &&
        !refer_to_block(&vm->runtime, frame->context, frame->owner->parent, frame->function->name,
                        out)) {
        return false;
    }
    return !rendered || out->type == PLATEN_UNDEFINED ||
           platen_invoke(*out, &(platen_call){.runtime = &vm->runtime}, out);
}

static bool template_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                               platen_value *out)
{
    platen_context *context = ((template_reference *)object)->context;
    return refer_to_block(runtime, context, context->chain, name, out);
}

static bool print_template(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    const platen_program *program = ((template_reference *)object)->context->chain->program;
    platen_buffer text = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&text, "<TemplateReference '%s'>", program->source->name);
    return platen_finish_string(runtime, &text, 0, out);
}

static const platen_class template_class = {
    .name = "template", .attribute = template_attribute, .to_string = print_template};

bool platen_self(platen_vm *vm, const platen_frame *frame, platen_value *out)
{
    template_reference *self = platen_allocate(&vm->runtime, sizeof *self);
    if (!self) {
        return false;
    }
    *self = (template_reference){{&template_class}, frame->context};
    *out = platen_object_value(&self->object);
    return true;
}
