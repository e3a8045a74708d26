/* The instructions that the dispatch loop passes on. Anything longer than a few
 * lines lives in the file of its subject. */
#include "value/list.h"
#include "value/null.h"
#include "value/print.h"
#include "vm/loop.h"

static platen_value or_else(platen_value value, const platen_value *fallback)
{
    return platen_is_missing(value) ? *fallback : value;
}

void platen_name_null(const platen_instruction *producer, platen_value *null)
{
    const platen_value *undefined = NULL;
    if (producer->opcode == PLATEN_OP_GET_KEY || producer->opcode == PLATEN_OP_LOOK_UP) {
        undefined = &producer->as.lookup->undefined;
    } else if (producer->opcode == PLATEN_OP_LOAD || producer->opcode == PLATEN_OP_LOAD_NAME ||
               producer->opcode == PLATEN_OP_LOAD_OUTER) {
        undefined = producer->as.value;
    }
    /* A front end's own variables mean nothing to an author. */
    if (undefined && !(undefined->flags & PLATEN_UNDEFINED_EXPLAINED) &&
        !platen_text_starts_with(platen_bytes(*undefined), PLATEN_TEXT("$"))) {
        *null = platen_null_named(*null, platen_bytes(*undefined));
    }
}

static platen_value load_outer(const platen_frame *frame, const platen_instruction *instruction)
{
    platen_value value = *platen_outer_slot(frame, instruction);
    if (value.type == PLATEN_NONE) {
        platen_name_null(instruction, &value);
    }
    return instruction->as.value ? or_else(value, instruction->as.value) : value;
}

static bool look_up(platen_runtime *runtime, const platen_instruction *instruction,
                    platen_value key, platen_value *subject)
{
    /* An object, such as `loop`, has attributes only. */
    bool sought = subject->type == PLATEN_OBJECT && key.type == PLATEN_STRING
                      ? platen_find_attribute(runtime, *subject, platen_bytes(key), subject)
                      : platen_look_up(runtime, *subject, key, instruction->mode, subject);
    if (!sought) {
        return false;
    }
    *subject = or_else(*subject, &instruction->as.lookup->undefined);
    if (subject->type == PLATEN_NONE) {
        platen_name_null(instruction, subject);
    }
    return true;
}

static bool make_sequence(platen_runtime *runtime, const platen_instruction *instruction,
                          platen_value *items)
{
    platen_list *list = platen_list_of(runtime, items, instruction->index);
    *items = (platen_value){.type = instruction->mode, .as.list = list};
    return list != NULL;
}

static bool make_map(platen_runtime *runtime, size_t count, platen_value *items)
{
    platen_map *map = platen_map_new(runtime, count / 2);
    for (size_t i = 0; map && i < count; i += 2) {
        map = platen_map_set(runtime, map, items[i], items[i + 1]) ? map : NULL;
    }
    *items = platen_map_value(map);
    return map != NULL;
}

/* Replaces `*out` with its `count` items, the last one first. */
static bool unpack(platen_runtime *runtime, size_t count, platen_value *out)
{
    platen_iterator items;
    int64_t length;
    if (!platen_is_iterable(*out)) {
        return platen_fail(runtime, "cannot unpack %s", platen_value_type_name(*out));
    }
    if (!platen_iterate(runtime, *out, &items) || !platen_length(runtime, *out, &length)) {
        return false;
    }
    if ((size_t)length != count) {
        return platen_fail(runtime, "expected %zu values to unpack, got %lld", count,
                           (long long)length);
    }
    while (count > 0) {
        if (!platen_next(runtime, &items, &out[--count])) {
            return false;
        }
    }
    return true;
}

static bool set_attribute(platen_runtime *runtime, platen_value owner, platen_value name,
                          platen_value value)
{
    if (owner.type != PLATEN_NAMESPACE) {
        return platen_fail(runtime, "only a namespace() can have attributes set, not %s",
                           platen_value_type_name(owner));
    }
    return platen_map_set(runtime, owner.as.map, name, value);
}

/* The mark on the stack points to the capture. */
static bool begin_capture(platen_vm *vm, const platen_instruction *instruction, platen_value *mark)
{
    platen_capture *capture = platen_allocate(&vm->runtime, sizeof *capture);
    if (capture) {
        *capture = platen_output_begin_capture(
            &vm->output, platen_is_marked(&vm->runtime, instruction->mode), instruction->index);
    }
    *mark = (platen_value){.as.bytes = (const char *)capture};
    return capture != NULL;
}

static bool end_capture(platen_vm *vm, platen_value *mark)
{
    const void *capture = mark->as.bytes;
    return platen_output_end_capture(&vm->runtime, &vm->output, capture, mark);
}

static bool mark_safe(platen_runtime *runtime, platen_value *value)
{
    if (!runtime->autoescape) {
        return true;
    }
    bool printed = platen_to_string(runtime, *value, value);
    value->flags |= PLATEN_MARKUP;
    return printed;
}

static bool swap_autoescape(platen_vm *vm, platen_context *context, platen_value *setting)
{
    bool previous = context->autoescape;
    bool known = platen_truth(&vm->runtime, *setting, &context->autoescape);
    vm->runtime.autoescape = context->autoescape;
    *setting = platen_boolean(previous);
    return known;
}

static bool import_name(platen_runtime *runtime, platen_value module, const platen_value *undefined,
                        platen_value *out)
{
    bool sought = platen_find_attribute(runtime, module, platen_bytes(*undefined), out);
    *out = or_else(*out, undefined);
    return sought;
}

/* Appending to the output is not checked each time; loops and returns do it. */
static bool output_is_intact(platen_vm *vm)
{
    return !vm->output.text.failed || platen_fail_output(&vm->runtime, &vm->output.text);
}

platen_cursor platen_step(platen_vm *vm, platen_frame *frame, platen_cursor cursor)
{
    platen_runtime *runtime = &vm->runtime;
    const platen_instruction *code = frame->function->code;
    const platen_instruction *at = cursor.at;
    const platen_instruction *next = at + 1;
    platen_value *slots = frame->slots;
    platen_value *top = cursor.top;
    bool ok = true;
    bool holds = false;
    switch ((platen_opcode)at->opcode) {
    case PLATEN_OP_POP:
        top--;
        break;
    case PLATEN_OP_LOAD_OUTER:
        *top++ = load_outer(frame, at);
        break;
    case PLATEN_OP_RESOLVE:
        ok = platen_resolve(vm, frame->context, platen_bytes(*at->as.value), top++);
        break;
    case PLATEN_OP_EXPORT:
        ok = platen_export(vm, frame->context, *at->as.value, top[-1], at->mode);
        break;
    case PLATEN_OP_SHARE:
        ok = platen_share(vm, frame, at, *--top);
        break;
    case PLATEN_OP_FORGET_NAMES:
        ok = platen_forget_names(vm, frame);
        break;
    case PLATEN_OP_CONTEXT:
        ok = platen_context_as_value(vm, frame->context, top++) &&
             (!at->mode || platen_add_render_global(vm, top - 1));
        break;
    case PLATEN_OP_SELF:
        ok = platen_self(vm, frame, top++);
        break;
    case PLATEN_OP_SUPER:
        ok = platen_super(vm, frame, at->mode, top++);
        break;

    case PLATEN_OP_SEQUENCE:
        top -= at->index;
        ok = make_sequence(runtime, at, top++);
        break;
    case PLATEN_OP_MAP:
        top -= at->index;
        ok = make_map(runtime, at->index, top++);
        break;
    case PLATEN_OP_UNPACK:
        ok = unpack(runtime, at->index, --top);
        top += at->index;
        break;
    case PLATEN_OP_GET_KEY:
        ok = look_up(runtime, at, at->as.lookup->key, top - 1);
        break;
    case PLATEN_OP_LOOK_UP:
        top--;
        ok = look_up(runtime, at, top[0], top - 1);
        break;
    case PLATEN_OP_SLICE:
        top -= 3;
        ok = platen_get_slice(runtime, top[-1], top[0], top[1], top[2], top - 1);
        break;
    case PLATEN_OP_SET_ATTRIBUTE:
        top -= 2;
        ok = set_attribute(runtime, top[1], *at->as.value, top[0]);
        break;
    case PLATEN_OP_UNARY:
        ok = platen_unary(runtime, at->mode, top[-1], top - 1);
        break;
    case PLATEN_OP_COMPARE_CHAINED:
        top--;
        ok = platen_compare(runtime, at->mode, top[-1], top[0], &holds);
        top[-1] = holds ? top[0] : platen_boolean(false);
        next = holds ? next : code + at->index;
        break;
    case PLATEN_OP_CONCAT:
        top -= at->index;
        ok = platen_concat(runtime, top, at->index, at->mode, top);
        top++;
        break;

    case PLATEN_OP_APPLY:
        top -= at->as.call->width;
        ok = platen_vm_apply(vm, at->as.call, top - 1);
        break;
    case PLATEN_OP_RETURN:
        ok = output_is_intact(vm);
        break;

    case PLATEN_OP_JUMP_BACK:
        next = code + at->index;
        ok = platen_charge(runtime, (size_t)(at - next)) && output_is_intact(vm);
        break;
    case PLATEN_OP_JUMP_IF_FALSE:
        ok = platen_truth(runtime, *--top, &holds);
        next = holds ? next : code + at->index;
        break;
    case PLATEN_OP_JUMP_OR_POP:
        ok = platen_truth(runtime, top[-1], &holds);
        top -= holds != at->mode;
        next = holds != at->mode ? next : code + at->index;
        break;
    case PLATEN_OP_JUMP_IF_EXTENDED:
        next = frame->owner->parent ? code + at->index : next;
        break;
    case PLATEN_OP_ITERATE:
        ok = platen_loop_begin(vm, frame, at->as.loop, *--top);
        break;
    case PLATEN_OP_NEXT:
        ok = platen_loop_next(vm, slots[at->as.loop->slot].as.object, top);
        holds = ok && !platen_is_missing(*top);
        top += holds;
        next = holds ? next : code + at->index;
        break;

    case PLATEN_OP_CAPTURE:
        ok = begin_capture(vm, at, top++);
        break;
    case PLATEN_OP_END_CAPTURE:
        ok = end_capture(vm, top - 1);
        break;
    case PLATEN_OP_MARK_SAFE:
        ok = mark_safe(runtime, top - 1);
        break;
    case PLATEN_OP_AUTOESCAPE:
        ok = swap_autoescape(vm, frame->context, top - 1);
        break;

    case PLATEN_OP_BLOCK:
        top -= 2 * at->index;
        ok = platen_run_block(vm, frame, at, top);
        break;
    case PLATEN_OP_EXTENDS:
        ok = platen_extend(vm, frame, *--top);
        break;
    case PLATEN_OP_INCLUDE:
        top -= 2 * at->index + 1;
        ok = platen_include(vm, frame, at, top);
        break;
    case PLATEN_OP_TRY_INCLUDE:
        top -= 2 * at->index;
        ok = platen_include(vm, frame, at, top - 1);
        break;
    case PLATEN_OP_IMPORT:
        top -= 2 * at->index;
        ok = platen_import(vm, frame, at, top - 1);
        break;
    case PLATEN_OP_IMPORT_NAME:
        ok = import_name(runtime, top[-1], at->as.value, top);
        top++;
        break;

    case PLATEN_OP_CONSTANT:
    case PLATEN_OP_LOAD:
    case PLATEN_OP_LOAD_NAME:
    case PLATEN_OP_STORE:
    case PLATEN_OP_CLEAR:
    case PLATEN_OP_BINARY:
    case PLATEN_OP_COMPARE:
    case PLATEN_OP_PIPE:
    case PLATEN_OP_READ_MEMBER:
    case PLATEN_OP_PRINT:
    case PLATEN_OP_CALL:
    case PLATEN_OP_CLOSURE:
    case PLATEN_OP_CALL_METHOD:
    case PLATEN_OP_JUMP_IF_SET:
    case PLATEN_OP_JUMP:
    case PLATEN_OP_TEXT:
    case PLATEN_OP_HTML:
        /* The dispatch loop never passes these on. */
        break;
    }
    return (platen_cursor){ok ? next : NULL, top};
}
