/* Applying a filter or test whose arguments need no binding, straight from the dispatch loop.
 * The result replaces `*input`. A call that may blend the author's text with data takes the
 * general way, platen_apply(), which marks that. */
#ifndef PLATEN_VM_DIRECT_CALLS_H
#define PLATEN_VM_DIRECT_CALLS_H

#include "vm/machine.h"

/* `weight` and `flags` are those of all the arguments together. */
PLATEN_INLINE bool platen_apply_directly(platen_runtime *runtime, const platen_call_site *site,
                                         platen_value *input, const platen_value *arguments,
                                         size_t weight, unsigned flags)
{
    platen_call call = {runtime, site->builtin, arguments, site->positional, NULL};
    if (PLATEN_UNLIKELY((flags | input->flags) & (PLATEN_MIXED | PLATEN_OPAQUE))) {
        return platen_apply(site->builtin, &call, *input, input);
    }
    return platen_charge_for_call(runtime, input, weight) &&
           site->builtin->apply(&call, *input, input);
}

/* For a PIPE or READ_MEMBER, whose arguments are constants. */
PLATEN_INLINE bool platen_run_pipe(platen_vm *vm, const platen_instruction *pipe,
                                   platen_value *input)
{
    const platen_call_site *site = pipe->as.call;
    vm->instruction = pipe;
    return platen_apply_directly(&vm->runtime, site, input, site->constants, site->weight, 0);
}

/* For an APPLY, whose arguments lie after the input on the stack. */
PLATEN_INLINE bool platen_run_apply(platen_vm *vm, const platen_instruction *apply,
                                    platen_value *input)
{
    const platen_call_site *site = apply->as.call;
    size_t weight = 0;
    unsigned flags = 0;
    for (const platen_value *argument = input + site->positional; argument > input; argument--) {
        weight += platen_weight(argument);
        flags |= argument->flags;
    }
    vm->instruction = apply;
    return platen_apply_directly(&vm->runtime, site, input, input + 1, weight, flags);
}

#endif
