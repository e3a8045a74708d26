/* Where names that are not local come from. */
#include "value/render_global.h"
#include "vm/machine.h"

PLATEN_OUT_OF_LINE bool resolve_global(platen_vm *vm, platen_text name, platen_value *out)
{
    const platen_value *own = platen_map_find(&vm->used_globals, name);
    const platen_value *shared = own || !vm->globals ? NULL : platen_map_find(vm->globals, name);
    if (shared) {
        return platen_copy_deep(&vm->runtime, *shared, out) &&
               platen_map_set(&vm->runtime, &vm->used_globals, platen_string(name), *out);
    }
    own = own ? own : platen_map_find(&vm->runtime.registry->functions, name);
    *out = own ? *own : platen_missing();
    if (out->type == PLATEN_BUILTIN && out->as.builtin->is_property) {
        return platen_apply(out->as.builtin, &(platen_call){.runtime = &vm->runtime},
                            platen_missing(), out) &&
               platen_map_set(&vm->runtime, out->as.map, platen_string(PLATEN_TEXT("context")),
                              vm->context);
    }
    if (!own && vm->globals_error) {
        *vm->runtime.error = *vm->globals_error;
        return false;
    }
    return true;
}

bool platen_resolve(platen_vm *vm, const platen_context *context, platen_text name,
                    platen_value *out)
{
    for (; context; context = context->outer) {
        const platen_value *found =
            context->variables.count > 0 ? platen_map_find(&context->variables, name) : NULL;
        if (!found && context->given.type == PLATEN_MAP) {
            found = platen_map_find(context->given.as.map, name);
        }
        if (found) {
            *out = *found;
            return true;
        }
    }
    return resolve_global(vm, name, out);
}

bool platen_cache_name(platen_vm *vm, platen_frame *frame, const platen_instruction *load)
{
    platen_value *slot = &frame->slots[load->index];
    if (!platen_resolve(vm, frame->context, platen_bytes(*load->as.value), slot)) {
        return false;
    }
    if (slot->type == PLATEN_MISSING) {
        *slot = *load->as.value;
    }
    return true;
}

bool platen_export(platen_vm *vm, platen_context *context, platen_value name, platen_value value,
                   bool is_import)
{
    bool tracks = context->imports && (is_import || context->imports->count > 0);
    return platen_map_set(&vm->runtime, &context->variables, name, value) &&
           (!tracks ||
            platen_map_set(&vm->runtime, context->imports, name, platen_boolean(is_import)));
}

bool platen_share(platen_vm *vm, platen_frame *frame, const platen_instruction *share,
                  platen_value value)
{
    platen_context *owner = frame->context;
    while (owner->shares_variables) {
        owner = owner->outer;
    }
    /* An includer's local may hide the name, so only its owner can be sure of what it means. */
    frame->slots[share->index] = owner == frame->context ? value : platen_missing();
    return platen_export(vm, owner, platen_string(platen_bytes(*share->as.value)), value, false);
}

bool platen_forget_names(platen_vm *vm, platen_frame *frame)
{
    const platen_function *function = frame->function;
    for (uint32_t i = 0; i < function->name_count; i++) {
        frame->slots[function->name_slots[i]] = platen_missing();
    }
    return platen_charge(&vm->runtime, function->name_count);
}

platen_context *platen_context_of_request(platen_vm *vm, const platen_context *context)
{
    while (context->outer) {
        context = context->outer;
    }
    platen_context *bare = platen_context_new(vm, NULL, NULL, 0);
    if (bare) {
        bare->given = context->given;
    }
    return bare;
}

/* Adds the members whose keys are new. */
static bool add_unseen(platen_vm *vm, platen_map *all, const platen_map *more)
{
    for (size_t i = 0; i < more->count; i++) {
        platen_member member = more->members[i];
        if (member.key.type != PLATEN_STRING || platen_map_find(all, platen_bytes(member.key))) {
            continue;
        }
        if ((more == vm->globals && !resolve_global(vm, platen_bytes(member.key), &member.value)) ||
            !platen_map_set(&vm->runtime, all, member.key, member.value)) {
            return false;
        }
    }
    return platen_charge(&vm->runtime, more->count);
}

bool platen_context_as_value(platen_vm *vm, const platen_context *context, platen_value *out)
{
    while (context->outer && context->variables.count == 0 && platen_is_missing(context->given)) {
        context = context->outer;
    }
    bool stands_alone = !context->outer && context->variables.count == 0 && !vm->globals;
    bool has_no_names = context->given.type >= PLATEN_BOOLEAN && context->given.type <= PLATEN_LIST;
    if (has_no_names || (stands_alone && context->given.type == PLATEN_MAP)) {
        *out = context->given;
        return true;
    }
    platen_map *all = platen_map_new(&vm->runtime, 0);
    for (; all && context; context = context->outer) {
        if (!add_unseen(vm, all, &context->variables) ||
            (context->given.type == PLATEN_MAP && !add_unseen(vm, all, context->given.as.map))) {
            return false;
        }
    }
    *out = platen_map_value(all);
    return all && (!vm->globals || add_unseen(vm, all, vm->globals));
}

bool platen_add_render_global(platen_vm *vm, platen_value *context)
{
    platen_text name = PLATEN_TEXT(PLATEN_RENDER_GLOBAL);
    if (context->type != PLATEN_MAP || platen_map_find_caseless(context->as.map, name)) {
        return true;
    }
    platen_value global;
    platen_map *all = platen_map_copy(&vm->runtime, context->as.map);
    *context = platen_map_value(all);
    return all && platen_charge(&vm->runtime, all->count) && resolve_global(vm, name, &global) &&
           platen_map_set(&vm->runtime, all, platen_string(name), global);
}

platen_context *platen_context_new(platen_vm *vm, platen_context *outer, const platen_value *locals,
                                   size_t count)
{
    platen_context *context = platen_allocate(&vm->runtime, sizeof *context);
    if (!context) {
        return NULL;
    }
    *context = (platen_context){.outer = outer};
    if (count == 0) {
        return context;
    }
    platen_map *given = platen_map_new(&vm->runtime, count);
    for (size_t i = 0; given && i < count; i++) {
        platen_value value = locals[2 * i + 1];
        if (!platen_is_missing(value) &&
            !platen_map_set(&vm->runtime, given, locals[2 * i], value)) {
            return NULL;
        }
    }
    context->given = platen_map_value(given);
    return given ? context : NULL;
}
