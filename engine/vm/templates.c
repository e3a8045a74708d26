/* Running whole templates: the request's own, parents, includes and imports. */
#include "value/list.h"
#include "vm/machine.h"

typedef struct platen_module {
    platen_object object;
    const platen_program *program;
    platen_context *context;
    platen_map imports;
    platen_value text;
    struct platen_module *next; /* among those imported without context */
} module;

static platen_inheritance_chain *new_chain(platen_vm *vm, const platen_program *program)
{
    platen_inheritance_chain *chain = platen_allocate(&vm->runtime, sizeof *chain);
    if (chain) {
        *chain = (platen_inheritance_chain){program, NULL};
    }
    return chain;
}

/* Runs a template's top level, and then that of each parent that it turns out to have. */
static bool run_chain(platen_vm *vm, const platen_program *program, platen_context *context)
{
    context->chain = new_chain(vm, program);
    for (platen_inheritance_chain *owner = context->chain; owner; owner = owner->parent) {
        platen_frame *frame = platen_frame_new(vm, owner->program->main, NULL);
        if (!frame) {
            return false;
        }
        frame->context = context;
        frame->owner = owner;
        if (!platen_run(vm, frame, NULL)) {
            return false;
        }
    }
    return context->chain != NULL;
}

/* Files without autoescape that an HTML or XML file includes or extends are escaped as it is. */
static bool run_template(platen_vm *vm, const platen_program *program, platen_context *context)
{
    platen_inheritance outer = vm->output.inherited;
    context->autoescape = program->autoescape;
    if (program->escaper && program->escaper->is_markup && (!outer.markup || outer.is_deferred)) {
        vm->output.inherited = (platen_inheritance){program->escaper, false};
    }
    bool finished = run_chain(vm, program, context);
    vm->output.inherited = outer;
    return finished;
}

void platen_vm_prepare(platen_vm *vm, size_t max_output)
{
    vm->output = platen_output_make(platen_buffer_on_heap(max_output));
    vm->used_globals = (platen_map){0};
    vm->modules = NULL;
    vm->spare_frames = NULL;
}

bool platen_vm_render(platen_vm *vm, const platen_program *program, platen_value context)
{
    vm->context = platen_is_missing(context) ? platen_none() : context;
    platen_context *root = platen_context_new(vm, NULL, NULL, 0);
    if (!root) {
        return false;
    }
    root->given = context;
    vm->output.entities = program->syntax->entities;
    return platen_output_begin(&vm->runtime, &vm->output, program->escaper) &&
           run_template(vm, program, root) && platen_output_finish(&vm->runtime, &vm->output);
}

static bool find_named(platen_vm *vm, const platen_frame *frame, platen_value name, bool required,
                       const platen_program **out)
{
    if (name.type != PLATEN_STRING) {
        return platen_fail_type(&vm->runtime, "a template's name", "a string", name);
    }
    return platen_charge(&vm->runtime, name.length) &&
           vm->find_template(vm, frame->function->program, platen_bytes(name), required, out);
}

bool platen_extend(platen_vm *vm, platen_frame *frame, platen_value name)
{
    const platen_program *parent = NULL;
    if (frame->owner->parent) {
        return platen_fail(&vm->runtime, "a template can extend only one other");
    }
    if (!find_named(vm, frame, name, true, &parent)) {
        return false;
    }
    size_t generations = 0;
    for (const platen_inheritance_chain *child = frame->context->chain; child;
         child = child->parent) {
        if (child->program == parent) {
            return platen_fail(&vm->runtime, "'%s' extends itself", parent->source->name);
        }
        generations++;
    }
    frame->owner->parent = new_chain(vm, parent);
    return frame->owner->parent && platen_charge(&vm->runtime, generations);
}

/* The first of several names that exists. */
static bool find_first(platen_vm *vm, const platen_frame *frame, platen_value names, bool required,
                       const platen_program **out)
{
    bool has_any;
    if (!platen_truth(&vm->runtime, names, &has_any)) {
        return false;
    }
    platen_list *choices =
        has_any ? platen_collect(&vm->runtime, names) : platen_list_new(&vm->runtime, 0);
    if (!choices) {
        return false;
    }
    for (size_t i = 0; i < choices->count && !*out; i++) {
        if (choices->items[i].type == PLATEN_STRING &&
            !find_named(vm, frame, choices->items[i], false, out)) {
            return false;
        }
    }
    return *out || !required ||
           platen_fail(&vm->runtime, "none of the templates listed for this include exists");
}

static platen_context *context_of_included(platen_vm *vm, const platen_frame *frame,
                                           const platen_instruction *include,
                                           const platen_value *locals)
{
    platen_context *outer = include->hops & PLATEN_WITH_CONTEXT ? frame->context : NULL;
    if ((include->hops & PLATEN_INCLUDE_ISOLATED) &&
        !(outer = platen_context_of_request(vm, frame->context))) {
        return NULL;
    }
    platen_context *context = platen_context_new(vm, outer, locals, include->index);
    if (context) {
        context->shares_variables = outer && (include->hops & PLATEN_SHARES_VARIABLES);
    }
    return context;
}

bool platen_include(platen_vm *vm, const platen_frame *frame, const platen_instruction *instruction,
                    platen_value *operands)
{
    bool required = instruction->opcode == PLATEN_OP_INCLUDE &&
                    !(instruction->hops & PLATEN_INCLUDE_IGNORE_MISSING);
    platen_value name = operands[0];
    bool is_one = name.type == PLATEN_STRING || name.type == PLATEN_UNDEFINED;
    const platen_program *program = NULL;
    if (!(is_one ? find_named : find_first)(vm, frame, name, required, &program)) {
        return false;
    }
    operands[0] = platen_boolean(program != NULL);
    if (!program) {
        return true;
    }
    platen_context *context = context_of_included(vm, frame, instruction, operands + 1);
    /* A subject or a text part has no use for the entities of a partial that it shares with HTML.
     */
    if (context && program->escapes_as_includer &&
        program->syntax == frame->function->program->syntax && !frame->context->autoescape &&
        !vm->output.escaper) {
        return run_chain(vm, program, context);
    }
    return context && run_template(vm, program, context);
}

static bool module_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                             platen_value *out)
{
    (void)runtime;
    const module *imported = (module *)object;
    const platen_value *variable = platen_map_find(&imported->context->variables, name);
    const platen_value *is_import = platen_map_find(&imported->imports, name);
    if (variable && name.bytes[0] != '_' && !(is_import && is_import->as.integer)) {
        *out = *variable;
    }
    return true;
}

static bool print_module(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    (void)runtime;
    *out = ((module *)object)->text;
    return true;
}

static const platen_class module_class = {
    .name = "imported template", .attribute = module_attribute, .to_string = print_module};

static module *load_module(platen_vm *vm, const platen_program *program, platen_context *context)
{
    module *loaded = context ? platen_allocate(&vm->runtime, sizeof *loaded) : NULL;
    if (!loaded) {
        return NULL;
    }
    *loaded = (module){.object = {&module_class}, .program = program, .context = context};
    context->imports = &loaded->imports;
    platen_capture capture = platen_output_begin_capture(&vm->output, true, false);
    return run_template(vm, program, context) &&
                   platen_output_end_capture(&vm->runtime, &vm->output, &capture, &loaded->text)
               ? loaded
               : NULL;
}

/* Without context a module is the same for every importer, so it runs once. */
static module *shared_module(platen_vm *vm, const platen_program *program)
{
    for (module *known = vm->modules; known; known = known->next) {
        if (known->program == program) {
            return known;
        }
    }
    module *loaded = load_module(vm, program, platen_context_new(vm, NULL, NULL, 0));
    if (loaded) {
        loaded->next = vm->modules;
        vm->modules = loaded;
    }
    return loaded;
}

/* The module's macros run later, but see the importer's variables as they are now. */
static platen_context *context_as_of_now(platen_vm *vm, const platen_context *importer,
                                         const platen_value *locals, size_t count)
{
    platen_context *frozen = platen_allocate(&vm->runtime, sizeof *frozen);
    platen_map *variables = frozen ? platen_map_copy(&vm->runtime, &importer->variables) : NULL;
    if (!variables) {
        return NULL;
    }
    *frozen = *importer;
    frozen->variables = *variables;
    return platen_context_new(vm, frozen, locals, count);
}

bool platen_import(platen_vm *vm, const platen_frame *frame, const platen_instruction *instruction,
                   platen_value *operands)
{
    const platen_program *program = NULL;
    if (!find_named(vm, frame, operands[0], true, &program)) {
        return false;
    }
    module *imported =
        instruction->hops & PLATEN_WITH_CONTEXT
            ? load_module(vm, program,
                          context_as_of_now(vm, frame->context, operands + 1, instruction->index))
            : shared_module(vm, program);
    if (imported) {
        operands[0] = platen_object_value(&imported->object);
    }
    return imported != NULL;
}

bool platen_vm_call_macro(platen_vm *vm, const platen_program *program, platen_text name,
                          const platen_call *call, platen_value *out)
{
    const module *imported = shared_module(vm, program);
    if (!imported) {
        return false;
    }
    const platen_value *macro = platen_map_find(&imported->context->variables, name);
    if (!macro) {
        return platen_fail(&vm->runtime, "'%s' defines no macro '%.*s'", program->source->name,
                           PLATEN_SHOW(name));
    }
    bool own_autoescape = imported->context->autoescape;
    imported->context->autoescape = vm->runtime.autoescape;
    bool called = platen_invoke(*macro, call, out);
    imported->context->autoescape = own_autoescape;
    return called;
}
