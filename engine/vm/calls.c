/* Turning what is on the stack into a call. */
#include "value/list.h"
#include "vm/machine.h"
#include "vm/recipes.h"

static bool spread_positional(platen_call *call, platen_value sequence)
{
    platen_list *given = platen_list_of(call->runtime, call->arguments, call->count);
    platen_list *more = given ? platen_collect(call->runtime, sequence) : NULL;
    platen_list *all = more ? platen_list_join(call->runtime, given, more) : NULL;
    if (all) {
        call->arguments = all->items;
        call->count = all->count;
    }
    return all != NULL;
}

static bool spread_keywords(platen_call *call, const platen_map *given, platen_value more)
{
    platen_runtime *runtime = call->runtime;
    if (more.type != PLATEN_MAP) {
        return platen_fail_type(runtime, "'**'", "a dict", more);
    }
    platen_map *all = platen_map_copy(runtime, given);
    for (size_t i = 0; all && i < more.as.map->count; i++) {
        platen_member member = more.as.map->members[i];
        if (member.key.type != PLATEN_STRING) {
            return platen_fail_type(runtime, "'**'", "strings as keys", member.key);
        }
        if (platen_map_find(all, platen_bytes(member.key))) {
            return platen_fail(runtime, "the argument '%.*s' is given twice",
                               PLATEN_SHOW(platen_bytes(member.key)));
        }
        if (!platen_map_set(runtime, all, member.key, member.value)) {
            return false;
        }
    }
    call->keywords = all && all->count > 0 ? all : NULL;
    return all && platen_charge(runtime, all->count);
}

/* `keywords` is room for a map over the names and values, where they lie on the stack. */
static inline bool gather(platen_vm *vm, const platen_call_site *site, platen_value *arguments,
                          platen_map *keywords, platen_call *call)
{
    *call =
        (platen_call){.runtime = &vm->runtime, .arguments = arguments, .count = site->positional};
    if (site->width == site->positional) {
        return true;
    }
    *keywords = (platen_map){.members = (platen_member *)(arguments + site->positional),
                             .count = site->keywords,
                             .capacity = site->keywords};
    call->keywords = site->keywords > 0 ? keywords : NULL;
    const platen_value *spread = arguments + site->positional + 2 * site->keywords;
    return (!site->spreads || spread_positional(call, *spread++)) &&
           (!site->spreads_keywords || spread_keywords(call, keywords, *spread));
}

bool platen_note_call(const platen_call *call, platen_value input, platen_value *result)
{
    platen_recipe recipe = {.kind = PLATEN_BY_BUILTIN,
                            .builtin = call->builtin,
                            .subject = input,
                            .arguments = call->arguments,
                            .count = call->count,
                            .keywords = call->keywords};
    return call->builtin->is_custom ||
           platen_note_recipe(call->runtime, &platen_vm_of(call->runtime)->page, &recipe, result);
}

/* The result replaces `*input`. */
static bool apply(const platen_call_site *site, const platen_builtin *builtin, platen_call *call,
                  platen_value *input)
{
    platen_value given = *input;
    call->builtin = builtin;
    return platen_apply(builtin, call, given, input) &&
           (!platen_may_mix(site, input) || platen_note_call(call, given, input));
}

bool platen_vm_apply(platen_vm *vm, const platen_call_site *site, platen_value *operands)
{
    if (!site->builtin) {
        const platen_registry *registry = vm->runtime.registry;
        return platen_fail_unknown(&vm->runtime,
                                   site->is_test ? &registry->tests : &registry->filters,
                                   site->is_test ? "test" : "filter", platen_bytes(site->name.key));
    }
    platen_map keywords;
    platen_call call;
    return gather(vm, site, operands + 1, &keywords, &call) &&
           apply(site, site->builtin, &call, operands);
}

bool platen_call_renderable(platen_call *call, platen_object *object, platen_value *out)
{
    platen_renderable *renderable = (platen_renderable *)object;
    platen_page *page = &platen_vm_of(call->runtime)->page;
    platen_value mark = platen_page_begin_capture(page, false);
    return renderable->write(call, renderable) &&
           platen_page_end_capture(call->runtime, page, mark,
                                   platen_is_marked(call->runtime, renderable->marking), out);
}

static bool find_method(platen_vm *vm, const platen_call_site *site, platen_value *owner,
                        const platen_builtin **method)
{
    platen_value name = site->name.key;
    *method = platen_registry_find(&vm->runtime.registry->methods[owner->type], platen_bytes(name));
    if (*method && !(*method)->is_property) {
        return true;
    }
    *method = NULL;
    if (!platen_look_up(&vm->runtime, *owner, name, PLATEN_ATTRIBUTE_FIRST, owner)) {
        return false;
    }
    *owner = platen_is_missing(*owner) ? site->name.undefined : *owner;
    return true;
}

bool platen_vm_call(platen_vm *vm, const platen_instruction *instruction, platen_value *operands,
                    bool escapes)
{
    const platen_builtin *method = NULL;
    platen_map keywords;
    platen_call call;
    if ((instruction->opcode == PLATEN_OP_CALL_METHOD &&
         !find_method(vm, instruction->as.call, operands, &method)) ||
        !gather(vm, instruction->as.call, operands + 1, &keywords, &call)) {
        return false;
    }
    platen_value callee = operands[0];
    if (method) {
        return apply(instruction->as.call, method, &call, operands);
    }
    if (instruction->as.call->prints && callee.type == PLATEN_OBJECT &&
        callee.as.object->class->call == platen_call_renderable) {
        platen_renderable *renderable = (platen_renderable *)callee.as.object;
        if (!escapes || platen_is_marked(&vm->runtime, renderable->marking)) {
            operands[0] = platen_missing();
            return renderable->write(&call, renderable);
        }
    }
    return platen_invoke(callee, &call, operands);
}
