/* The VM's insides, shared by its files. */
#ifndef PLATEN_VM_MACHINE_H
#define PLATEN_VM_MACHINE_H

#include "value/access.h"
#include "vm/vm.h"

/* A template and those it extends, the child first. */
typedef struct platen_inheritance_chain {
    const platen_program *program;
    struct platen_inheritance_chain *parent;
} platen_inheritance_chain;

/* What a template, its parents and their blocks share. Names are sought in
 * `variables`, in `given`, and then further out. */
typedef struct platen_context {
    platen_map variables; /* set at the top level */
    platen_value given;   /* the request's context, an includer's locals, or missing */
    struct platen_context *outer;
    platen_inheritance_chain *chain;
    platen_map *imports; /* in a module: the variables that it only imported */
    bool autoescape;
    bool shares_variables; /* shared names are set further out */
} platen_context;

/* One run of a function: its slots, then its stack. */
typedef struct platen_frame {
    const platen_function *function;
    struct platen_frame *outer; /* of the function around it; links spare frames too */
    platen_context *context;
    platen_inheritance_chain *owner; /* the template that the code stands in */
    size_t capacity;
    platen_value slots[];
} platen_frame;

/* An object that renders something when it is called: a macro, a block or a
 * recursive loop. It can write straight to the output or be captured as a string. */
typedef struct platen_renderable {
    platen_object object;
    bool (*write)(platen_call *call, struct platen_renderable *renderable);
    platen_marking marking;
} platen_renderable;

static inline bool platen_is_marked(const platen_runtime *runtime, platen_marking marking)
{
    return marking == PLATEN_IF_AUTOESCAPING ? runtime->autoescape : marking == PLATEN_ALWAYS;
}

/* The slot that a LOAD_OUTER instruction reads. */
static inline const platen_value *platen_outer_slot(const platen_frame *frame,
                                                    const platen_instruction *load)
{
    for (unsigned hops = load->hops; hops > 0; hops--) {
        frame = frame->outer;
    }
    return &frame->slots[load->index];
}

static inline platen_escaping platen_escaping_of(const platen_vm *vm,
                                                 const platen_instruction *print)
{
    return print->index && !vm->runtime.autoescape ? PLATEN_ESCAPING_NONE : print->mode;
}

/* interpreter.c */

/* `outer` may be NULL. The slots start out missing. */
platen_frame *platen_frame_new(platen_vm *vm, const platen_function *function, platen_frame *outer);
/* Runs a new frame and lets it go. `result` is for a function that returns a value. */
bool platen_run(platen_vm *vm, platen_frame *frame, platen_value *result);

/* instructions.c */

typedef struct platen_cursor {
    const platen_instruction *at;
    platen_value *top; /* one past the topmost value on the stack */
} platen_cursor;

/* Gives the null that `producer` has just pushed the path that it was read by. */
void platen_name_null(const platen_instruction *producer, platen_value *null);

/* Runs one instruction and moves on. `at` is NULL after a failure. */
platen_cursor platen_step(platen_vm *vm, platen_frame *frame, platen_cursor cursor);

/* context.c */

/* `*out` is missing if nothing has that name. */
bool platen_resolve(platen_vm *vm, const platen_context *context, platen_text name,
                    platen_value *out);
/* Fills the slot of a LOAD_NAME instruction. */
bool platen_cache_name(platen_vm *vm, platen_frame *frame, const platen_instruction *load);
bool platen_export(platen_vm *vm, platen_context *context, platen_value name, platen_value value,
                   bool is_import);
/* Carry out SHARE and FORGET_NAMES. */
bool platen_share(platen_vm *vm, platen_frame *frame, const platen_instruction *share,
                  platen_value value);
bool platen_forget_names(platen_vm *vm, platen_frame *frame);
/* A context that holds only what the request gave to `context` or one around it. */
platen_context *platen_context_of_request(platen_vm *vm, const platen_context *context);
bool platen_context_as_value(platen_vm *vm, const platen_context *context, platen_value *out);
/* Replaces such a value with a copy that also has the global `platen`, unless a key hides that. */
bool platen_add_render_global(platen_vm *vm, platen_value *context);
/* A context within `outer` (which may be NULL) that adds `count` names and values. */
platen_context *platen_context_new(platen_vm *vm, platen_context *outer, const platen_value *locals,
                                   size_t count);

/* calls.c: `operands` is the callee, owner or input, which the result replaces,
 * and then the arguments. */

bool platen_vm_apply(platen_vm *vm, const platen_call_site *site, platen_value *operands);
/* The result is missing if it went straight to the output. */
bool platen_vm_call(platen_vm *vm, const platen_instruction *instruction, platen_value *operands);
/* The `call` of every renderable's class. */
bool platen_call_renderable(platen_call *call, platen_object *object, platen_value *out);

/* macro.c and loop.c */

bool platen_closure_new(platen_vm *vm, const platen_function *function, platen_frame *outer,
                        platen_value *out);
bool platen_run_recursive_loop(platen_call *call, const platen_function *function,
                               platen_frame *outer, int64_t depth);

/* blocks.c */

bool platen_run_block(platen_vm *vm, platen_frame *frame, const platen_instruction *instruction,
                      const platen_value *locals);
bool platen_self(platen_vm *vm, const platen_frame *frame, platen_value *out);
bool platen_super(platen_vm *vm, const platen_frame *frame, bool rendered, platen_value *out);

/* templates.c: `operands` is the template's name and then the locals. */

bool platen_extend(platen_vm *vm, platen_frame *frame, platen_value name);
/* Whether the template exists replaces the name. */
bool platen_include(platen_vm *vm, const platen_frame *frame, const platen_instruction *instruction,
                    platen_value *operands);
/* The module replaces the name. */
bool platen_import(platen_vm *vm, const platen_frame *frame, const platen_instruction *instruction,
                   platen_value *operands);

#endif
