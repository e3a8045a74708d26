/* The macros of _filters.j2 as filters. */
#include "api/renderer.h"

/* Goes by name, so a stale template calls the current macro. */
static bool apply_macro(platen_call *call, platen_value input, platen_value *out)
{
    platen_renderer *renderer = platen_renderer_of(call->runtime);
    platen_entry *filters = renderer->snapshot->filters;
    if (!filters) {
        return platen_fail(call->runtime, "unknown filter '%s'", call->builtin->name);
    }
    const platen_program *program = platen_serving_program(renderer, filters, filters->syntax);
    /* A Handlebars helper may be called with nothing but a hash. */
    if (program && platen_is_missing(input)) {
        return platen_vm_call_macro(&renderer->vm, program, platen_text_of(call->builtin->name),
                                    call, out);
    }
    platen_value *arguments =
        program ? platen_allocate_array(call->runtime, call->count + 1, sizeof *arguments) : NULL;
    if (!arguments) {
        return false;
    }
    arguments[0] = input;
    for (size_t i = 0; i < call->count; i++) {
        arguments[i + 1] = call->arguments[i];
    }
    platen_call with_input = *call;
    with_input.arguments = arguments;
    with_input.count++;
    return platen_vm_call_macro(&renderer->vm, program, platen_text_of(call->builtin->name),
                                &with_input, out);
}

bool platen_add_macro_filter(platen_snapshot *snapshot, platen_runtime *runtime, platen_text name)
{
    platen_value copy;
    platen_builtin *row = platen_allocate(runtime, sizeof *row);
    if (!row || !platen_copy_string(runtime, name, 0, &copy)) {
        return false;
    }
    *row = (platen_builtin){
        .name = copy.as.bytes, .apply = apply_macro, .variadic = true, .is_custom = true};
    return platen_registry_add(runtime, &snapshot->registry.filters,
                               (platen_builtin_table){row, 1});
}
