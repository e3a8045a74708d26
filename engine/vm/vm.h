/* The virtual machine that runs every syntax. */
#ifndef PLATEN_VM_VM_H
#define PLATEN_VM_VM_H

#include "compile/program.h"
#include "output/output.h"

typedef struct platen_vm {
    /* First, so that the runtime that a built-in or an object is given leads back here. */
    platen_runtime runtime;
    platen_render_output output;
    const platen_map *globals;         /* NULL for none; shared, so each is copied on first use */
    const platen_error *globals_error; /* if they are broken: what a name that may be one gives */

    /* Finds the template that `referrer` names. `*out` is NULL if there is none,
     * which is an error only if it is `required`. */
    bool (*find_template)(struct platen_vm *vm, const platen_program *referrer, platen_text name,
                          bool required, const platen_program **out);

    /* What is running, for warnings. Only instructions that may raise one note themselves. */
    const platen_function *function; /* NULL between renders */
    const platen_instruction *instruction;

    platen_value context; /* the request's, for platen.context */
    platen_map used_globals;
    struct platen_module *modules;
    struct platen_frame *spare_frames;
} platen_vm;

static inline platen_vm *platen_vm_of(platen_runtime *runtime)
{
    return (platen_vm *)runtime;
}

/* Starts an empty output and forgets the last render. The caller frees the output's text. */
void platen_vm_prepare(platen_vm *vm, size_t max_output);

/* Renders onto the output. `context` is a map, or a list for a syntax that takes one. */
bool platen_vm_render(platen_vm *vm, const platen_program *program, platen_value context);

/* Where in its template the running instruction stands. */
platen_location platen_vm_locate(const platen_runtime *runtime);

/* Calls the macro `name` of `program`, which is imported once a render, with
 * the caller's autoescape setting. */
bool platen_vm_call_macro(platen_vm *vm, const platen_program *program, platen_text name,
                          const platen_call *call, platen_value *out);

#endif
