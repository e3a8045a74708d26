/* The dispatch loop.
 *
 * Most of a render is text, variables, key lookups and prints. `{{ user.name }}` compiles to
 *
 *     LOAD_NAME user    GET_KEY name    PRINT
 *
 * Run one by one, each would cost a dispatch and a trip through the stack. Instead, an
 * instruction that yields a value hands a pointer to it to use_value(), which runs the lookups,
 * the filters and the print that follow in one go.
 *
 * That works for ordinary data only (see fast_paths.h). If `user` is not a dict, or the name
 * lands in a script, use_value() pushes what it has, and the next instruction is run by itself
 * with code that handles every case. The rarer instructions go to platen_step(). */
#include "core/invariant.h"
#include "vm/direct_calls.h"
#include "vm/fast_paths.h"
#include "vm/loop.h"

/* So that most spare frames fit the next function. */
enum { SMALLEST_SPARE_FRAME = 32 };

platen_frame *platen_frame_new(platen_vm *vm, const platen_function *function, platen_frame *outer)
{
    size_t capacity = (size_t)function->slot_count + function->stack_size;
    platen_frame *frame = function->has_closures ? NULL : vm->spare_frames;
    if (frame) {
        vm->spare_frames = frame->outer;
    }
    if (!frame || frame->capacity < capacity) {
        if (!function->has_closures && capacity < SMALLEST_SPARE_FRAME) {
            capacity = SMALLEST_SPARE_FRAME;
        }
        frame = platen_allocate(&vm->runtime, sizeof *frame + capacity * sizeof(platen_value));
        if (!frame) {
            return NULL;
        }
        frame->capacity = capacity;
    }
    frame->function = function;
    frame->outer = outer;
    frame->context = outer ? outer->context : NULL;
    frame->owner = outer ? outer->owner : NULL;
    memset(frame->slots, 0, function->slot_count * sizeof(platen_value));
    return frame;
}

/* Takes `value` through the lookups and filters at the cursor and into the print, branch or store
 * after them, as far as the fast paths go, and pushes what is left. `at` is NULL after a failure,
 * which is that of `vm->instruction`. */
PLATEN_INLINE platen_cursor use_value(platen_vm *vm, platen_frame *frame, platen_cursor cursor,
                                      const platen_value *value)
{
    const platen_instruction *at = cursor.at;
    while (platen_looks_up_key(at) && platen_look_up_fast(frame, at, &value)) {
        at++;
    }
    /* Outside Jinja, one helper stands before nearly every print. */
    if (at->opcode == PLATEN_OP_PIPE && PLATEN_LIKELY(at->as.call->passes >> value->type & 1)) {
        at++;
    }
    for (; PLATEN_UNLIKELY(at->opcode == PLATEN_OP_PIPE); at++) {
        if (platen_pipe_passes(at->as.call, value)) {
            continue;
        }
        /* A null is pushed first, which gives it its name. */
        if (PLATEN_UNLIKELY(value->type == PLATEN_NONE)) {
            break;
        }
        platen_move_value(cursor.top, value);
        value = cursor.top;
        if (PLATEN_UNLIKELY(!platen_run_pipe(vm, at, cursor.top))) {
            return (platen_cursor){0};
        }
    }

    if (PLATEN_LIKELY(at->opcode == PLATEN_OP_PRINT && platen_print_fast(vm, at, value))) {
        return (platen_cursor){at + 1, cursor.top};
    }
    bool holds;
    if (at->opcode == PLATEN_OP_JUMP_IF_FALSE && platen_truth_fast(value, &holds)) {
        return (platen_cursor){holds ? at + 1 : frame->function->code + at->index, cursor.top};
    }
    if (at->opcode == PLATEN_OP_STORE) {
        platen_move_value(&frame->slots[at->index], value);
        return (platen_cursor){at + 1, cursor.top};
    }
    platen_move_value(cursor.top, value);
    if (PLATEN_UNLIKELY(cursor.top->type == PLATEN_NONE)) {
        platen_name_null(at - 1, cursor.top);
    }
    return (platen_cursor){at, cursor.top + 1};
}

static inline bool print_value(platen_vm *vm, const platen_instruction *print,
                               const platen_value *value)
{
    return platen_print_fast(vm, print, value) ||
           platen_output_print(&vm->runtime, &vm->output, *value, platen_escaping_of(vm, print));
}

/* The result replaces the first operand. */
static inline bool compare(platen_runtime *runtime, platen_operator op, platen_value *operands)
{
    if (operands[0].type == PLATEN_INTEGER && operands[1].type == PLATEN_INTEGER &&
        op == PLATEN_EQUAL) {
        *operands = platen_boolean(operands[0].as.integer == operands[1].as.integer);
        return true;
    }
    bool holds = false;
    bool compared = platen_compare(runtime, op, operands[0], operands[1], &holds);
    *operands = platen_boolean(holds);
    return compared;
}

platen_location platen_vm_locate(const platen_runtime *runtime)
{
    const platen_vm *vm = (const platen_vm *)runtime;
    return vm->function ? vm->function->locations[vm->instruction - vm->function->code]
                        : (platen_location){0};
}

static bool fail_at(platen_vm *vm, const platen_function *function, const platen_instruction *at)
{
    platen_error_locate(vm->runtime.error, function->locations[at - function->code]);
    return false;
}

static bool execute(platen_vm *vm, platen_frame *frame, platen_value *result)
{
    const platen_function *function = frame->function;
    platen_cursor cursor = {function->code, frame->slots + function->slot_count};
    for (;;) {
        const platen_instruction *at = cursor.at;
        const platen_value *value = NULL;
        PLATEN_ASSERT(at >= function->code && at < function->code + function->length);
        PLATEN_ASSERT(cursor.top >= frame->slots + function->slot_count &&
                      cursor.top <= frame->slots + function->slot_count + function->stack_size);
        /* Text comes between almost any two other things. */
        if (PLATEN_LIKELY(at->opcode == PLATEN_OP_HTML)) {
            platen_html_add_chunk(&vm->output, at->as.chunk);
            cursor.at = ++at;
        }
        /* A local variable usually follows. A test for it is cheaper than the switch. */
        if (PLATEN_LIKELY(at->opcode == PLATEN_OP_LOAD)) {
            value = &frame->slots[at->index];
            value = PLATEN_UNLIKELY(value->type == PLATEN_MISSING) ? at->as.value : value;
            cursor.at++;
            goto has_value;
        }
        switch (at->opcode) {
        case PLATEN_OP_LOAD_NAME:
            value = &frame->slots[at->index];
            if (value->type == PLATEN_MISSING && !platen_cache_name(vm, frame, at)) {
                return fail_at(vm, function, at);
            }
            cursor.at++;
            break;
        case PLATEN_OP_LOAD_OUTER:
            value = platen_outer_slot(frame, at);
            if (!at->as.value) {
                platen_move_value(cursor.top++, value);
                cursor.at++;
                continue;
            }
            value = value->type > PLATEN_NONE ? value : NULL;
            cursor.at += value != NULL;
            break;
        case PLATEN_OP_CLEAR:
            frame->slots[at->index] = platen_missing();
            cursor.at++;
            continue;
        case PLATEN_OP_GET_KEY:
            if (cursor.top[-1].type == PLATEN_MAP) {
                value = --cursor.top;
            } else if (platen_loop_position_fast(at, cursor.top - 1)) {
                value = --cursor.top;
                cursor.at++;
            }
            break;
        case PLATEN_OP_PRINT:
            cursor = (platen_cursor){at + 1, cursor.top - 1};
            vm->instruction = at;
            /* A macro that wrote straight to the output leaves nothing to print. */
            if (cursor.top->type != PLATEN_MISSING && !print_value(vm, at, cursor.top)) {
                return fail_at(vm, function, at);
            }
            continue;
        case PLATEN_OP_HTML:
            continue;
        case PLATEN_OP_TEXT:
            if (vm->output.inherited.markup && !vm->output.inherited.is_deferred) {
                platen_html_add_chunk(&vm->output, at->as.chunk);
            } else {
                platen_output_add(&vm->output, at->as.chunk->text);
            }
            cursor.at++;
            continue;
        case PLATEN_OP_CONSTANT:
            *cursor.top++ = *at->as.value;
            cursor.at++;
            continue;
        case PLATEN_OP_STORE:
            platen_move_value(&frame->slots[at->index], --cursor.top);
            cursor.at++;
            continue;
        case PLATEN_OP_PIPE:
        case PLATEN_OP_READ_MEMBER:
            cursor = (platen_cursor){at + 1, cursor.top - 1};
            value = cursor.top;
            if ((at->opcode == PLATEN_OP_PIPE || !platen_look_up_fast(frame, at, &value)) &&
                !platen_run_pipe(vm, at, cursor.top)) {
                return fail_at(vm, function, at);
            }
            break;
        case PLATEN_OP_APPLY:
            if (!at->as.call->is_direct) {
                break;
            }
            cursor.top -= at->as.call->positional;
            if (!platen_run_apply(vm, at, cursor.top - 1)) {
                return fail_at(vm, function, at);
            }
            value = --cursor.top;
            cursor.at++;
            break;
        case PLATEN_OP_CALL:
        case PLATEN_OP_CALL_METHOD:
            cursor = (platen_cursor){at + 1, cursor.top - at->as.call->width};
            vm->instruction = at;
            if (!platen_vm_call(vm, at, cursor.top - 1)) {
                return fail_at(vm, function, at);
            }
            continue;
        case PLATEN_OP_CLOSURE:
            cursor.at++;
            if (!platen_closure_new(vm, at->as.function, frame, cursor.top++)) {
                return fail_at(vm, function, at);
            }
            continue;
        case PLATEN_OP_BINARY:
            cursor = (platen_cursor){at + 1, cursor.top - 2};
            value = cursor.top;
            vm->instruction = at;
            if (!platen_binary_fast(at->mode, cursor.top) &&
                !platen_binary(&vm->runtime, at->mode, value[0], value[1], cursor.top)) {
                return fail_at(vm, function, at);
            }
            break;
        case PLATEN_OP_COMPARE:
            cursor = (platen_cursor){at + 1, cursor.top - 2};
            value = cursor.top;
            if (!compare(&vm->runtime, at->mode, cursor.top)) {
                return fail_at(vm, function, at);
            }
            break;
        case PLATEN_OP_JUMP:
            cursor.at = function->code + at->index;
            continue;
        case PLATEN_OP_JUMP_IF_FALSE:
            value = cursor.top[-1].type == PLATEN_BOOLEAN ? --cursor.top : NULL;
            break;
        case PLATEN_OP_JUMP_IF_SET:
            cursor = platen_is_missing(cursor.top[-1])
                         ? (platen_cursor){at + 1, cursor.top - 1}
                         : (platen_cursor){function->code + at->index, cursor.top - !at->mode};
            continue;
        case PLATEN_OP_JUMP_BACK:
            if (PLATEN_UNLIKELY(vm->output.text.failed || vm->runtime.fuel <= function->length)) {
                break;
            }
            cursor.at = function->code + at->index;
            vm->runtime.fuel -= at - cursor.at;
            continue;
        case PLATEN_OP_NEXT:
            value = platen_loop_next_fast(frame->slots[at->as.loop->slot].as.object);
            cursor.at += value != NULL;
            break;
        case PLATEN_OP_RETURN:
            if (vm->output.text.failed) {
                break;
            }
            PLATEN_ASSERT(cursor.top == frame->slots + function->slot_count + (result != NULL));
            if (result) {
                *result = cursor.top[-1];
            }
            return true;
        default:
            break;
        }
        if (PLATEN_UNLIKELY(!value)) {
            vm->instruction = at;
            cursor = platen_step(vm, frame, cursor);
            if (!cursor.at) {
                return fail_at(vm, function, at);
            }
            continue;
        }
    has_value:
        cursor = use_value(vm, frame, cursor, value);
        if (PLATEN_UNLIKELY(!cursor.at)) {
            return fail_at(vm, function, vm->instruction);
        }
    }
}

bool platen_run(platen_vm *vm, platen_frame *frame, platen_value *result)
{
    platen_runtime *runtime = &vm->runtime;
    const platen_function *function = frame->function;
    if (!platen_charge(runtime, function->length) || !platen_enter(runtime)) {
        return false;
    }
    bool callers_autoescape = runtime->autoescape;
    runtime->autoescape = frame->context->autoescape;
    const platen_function *caller = vm->function;
    const platen_instruction *call = vm->instruction;
    vm->function = function;
    vm->instruction = function->code;
    bool finished = execute(vm, frame, result);
    vm->function = caller;
    vm->instruction = call;
    runtime->autoescape = callers_autoescape;
    platen_leave(runtime);

    /* Only a closure can keep hold of a frame, so any other is free for the next call. */
    if (!function->has_closures) {
        PLATEN_ASSERT(frame != vm->spare_frames);
        frame->outer = vm->spare_frames;
        vm->spare_frames = frame;
    }
    return finished;
}
