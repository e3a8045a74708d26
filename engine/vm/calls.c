/* Turning what is on the stack into a call. */
#include "core/escape.h"
#include "value/list.h"
#include "value/print.h"
#include "value/string_builder.h"
#include "vm/machine.h"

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

/* Whether an argument holds data that Jinja2's escaping would change. */
static bool needs_escaping(platen_value argument)
{
    if (argument.type != PLATEN_STRING) {
        return platen_holds_data(argument);
    }
    return !(argument.flags & (PLATEN_TRUSTED | PLATEN_MARKUP)) &&
           platen_escape_clean_length(platen_bytes(argument)) < argument.length;
}

static bool any_argument(const platen_call *call, bool (*holds)(platen_value))
{
    bool found = false;
    for (size_t i = 0; i < call->count; i++) {
        found = found || holds(call->arguments[i]);
    }
    for (size_t i = 0; call->keywords && i < call->keywords->count; i++) {
        found = found || holds(call->keywords->members[i].value);
    }
    return found;
}

/* Makes Markup of plain text whose spans are right. Only data that is not escaped yet gets
 * escaped; all else is the block's own HTML. */
static bool escape_new_data(platen_runtime *runtime, platen_value *string)
{
    platen_string_builder result = platen_begin_string(runtime, true);
    platen_piece_reader reader = platen_read_pieces(runtime, *string);
    for (platen_value piece; platen_next_piece(&reader, &piece);) {
        piece.flags |= piece.flags & (PLATEN_TRUSTED | PLATEN_ESCAPED) ? PLATEN_MARKUP : 0;
        platen_append(&result, piece);
    }
    return platen_end_string(&result, string);
}

/* Jinja2 takes whatever the filters of a block give for HTML. That is right for the block's own
 * text, but not for data that a filter was given as an argument, or has unescaped. */
static bool escape_block_result(const platen_call *call, const platen_builtin *filter,
                                platen_value *result)
{
    platen_runtime *runtime = call->runtime;
    if (!runtime->autoescape || !platen_holds_data(*result) || platen_is_markup(*result)) {
        return true;
    }
    if (filter->data_flow == PLATEN_UNESCAPES ||
        (filter->data_flow == PLATEN_BLENDS_DATA && any_argument(call, needs_escaping)) ||
        (filter->data_flow == PLATEN_KEEPS_SPANS && result->type != PLATEN_STRING)) {
        bool escaped = platen_to_markup(runtime, *result, result);
        result->flags &= (uint8_t)~PLATEN_OPAQUE;
        return escaped;
    }
    if (filter->data_flow == PLATEN_KEEPS_SPANS && any_argument(call, platen_holds_data)) {
        return escape_new_data(runtime, result);
    }
    if (result->type == PLATEN_STRING && !platen_is_mixed(*result)) {
        result->flags |= PLATEN_ESCAPED | PLATEN_OPAQUE;
    }
    return true;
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
           platen_apply(site->builtin, &call, *operands, operands) &&
           (!site->filters_block || escape_block_result(&call, site->builtin, operands));
}

bool platen_call_renderable(platen_call *call, platen_object *object, platen_value *out)
{
    platen_renderable *renderable = (platen_renderable *)object;
    platen_render_output *output = &platen_vm_of(call->runtime)->output;
    platen_capture capture = platen_output_begin_capture(
        output, platen_is_marked(call->runtime, renderable->marking), false);
    return renderable->write(call, renderable) &&
           platen_output_end_capture(call->runtime, output, &capture, out);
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

bool platen_vm_call(platen_vm *vm, const platen_instruction *instruction, platen_value *operands)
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
        return platen_apply(method, &call, callee, operands);
    }
    if (instruction->as.call->prints && callee.type == PLATEN_OBJECT &&
        callee.as.object->class->call == platen_call_renderable) {
        platen_renderable *renderable = (platen_renderable *)callee.as.object;
        bool escapes = platen_escaping_of(vm, instruction + 1) >= PLATEN_ESCAPING_PLAIN;
        if (!escapes || platen_is_marked(&vm->runtime, renderable->marking)) {
            operands[0] = platen_missing();
            return renderable->write(&call, renderable);
        }
    }
    return platen_invoke(callee, &call, operands);
}
