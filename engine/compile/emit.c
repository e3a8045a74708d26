/* Appending instructions to a function, and keeping count of its stack's height. */
#include "compile/compiler.h"
#include "core/invariant.h"

static const signed char stack_effects[] = {
#define EFFECT(name, effect, operand) (effect),
    PLATEN_OPCODES(EFFECT)
#undef EFFECT
};

void platen_compiler_fail(platen_compiler *compiler, const platen_node *node, const char *format,
                          ...)
{
    if (compiler->failed) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(compiler->scratch->error, PLATEN_ERROR_SYNTAX, format, arguments);
    va_end(arguments);
    platen_error_locate(compiler->scratch->error, node->location);
    compiler->failed = true;
}

bool platen_compiler_check(platen_compiler *compiler, bool succeeded)
{
    compiler->failed = compiler->failed || !succeeded;
    return succeeded;
}

void *platen_keep(platen_compiler *compiler, const void *data, size_t size)
{
    void *copy = compiler->failed ? NULL : platen_allocate(&compiler->kept, size);
    compiler->failed = !copy;
    return copy && size > 0 ? memcpy(copy, data, size) : copy;
}

platen_text platen_keep_text(platen_compiler *compiler, platen_text text)
{
    platen_text source = compiler->program->source->text;
    if ((uintptr_t)text.bytes - (uintptr_t)source.bytes < source.length) {
        return text;
    }
    const char *copy = platen_keep(compiler, text.bytes, text.length);
    return copy ? (platen_text){copy, text.length} : PLATEN_TEXT("");
}

platen_value platen_keep_value(platen_compiler *compiler, platen_value value)
{
    bool has_bytes = value.type == PLATEN_STRING || value.type == PLATEN_UNDEFINED ||
                     value.type == PLATEN_BIG_INTEGER;
    return has_bytes ? platen_string_like(value, platen_keep_text(compiler, platen_bytes(value)))
                     : value;
}

void platen_keep_name(platen_compiler *compiler, platen_map *names, platen_text name,
                      platen_value value)
{
    platen_value key = platen_keep_value(compiler, platen_string(name));
    compiler->failed = compiler->failed || !platen_map_set(&compiler->kept, names, key, value);
}

void platen_adjust_stack(platen_compiler *compiler, int64_t change)
{
    platen_function_draft *draft = compiler->draft;
    PLATEN_ASSERT(compiler->failed || (int64_t)draft->height + change >= 0);
    draft->height = (uint32_t)(draft->height + change);
    if (draft->height > draft->function.stack_size) {
        draft->function.stack_size = draft->height;
    }
}

void platen_emit(platen_compiler *compiler, platen_instruction instruction)
{
    if (compiler->failed) {
        return;
    }
    platen_function_draft *draft = compiler->draft;
    platen_arena *arena = compiler->scratch->arena;
    uint32_t at = draft->function.length;
    draft->code =
        platen_arena_grow(arena, draft->code, at, &draft->code_capacity, sizeof *draft->code);
    draft->locations = platen_arena_grow(arena, draft->locations, at, &draft->location_capacity,
                                         sizeof *draft->locations);
    if (!draft->code || !draft->locations) {
        platen_compiler_check(compiler, platen_fail_memory(compiler->scratch));
        return;
    }
    draft->code[at] = instruction;
    draft->locations[at] = compiler->location;
    draft->function.length++;
    platen_adjust_stack(compiler, stack_effects[instruction.opcode]);
}

void platen_emit_op(platen_compiler *compiler, platen_opcode opcode, unsigned mode, size_t index)
{
    platen_emit(compiler, (platen_instruction){
                              .opcode = opcode, .mode = (uint8_t)mode, .index = (uint32_t)index});
}

void platen_emit_value(platen_compiler *compiler, platen_opcode opcode, size_t index,
                       platen_value value)
{
    value = platen_keep_value(compiler, value);
    platen_emit(compiler,
                (platen_instruction){.opcode = opcode,
                                     .index = (uint32_t)index,
                                     .as.value = platen_keep(compiler, &value, sizeof value)});
}

void platen_emit_constant(platen_compiler *compiler, platen_value value)
{
    platen_emit_value(compiler, PLATEN_OP_CONSTANT, 0, value);
}

void platen_emit_jump(platen_compiler *compiler, platen_instruction jump, platen_label *label)
{
    jump.index = label->latest;
    platen_emit(compiler, jump);
    label->latest = compiler->draft->function.length;
}

void platen_jump(platen_compiler *compiler, platen_opcode opcode, platen_label *label)
{
    platen_emit_jump(compiler, (platen_instruction){.opcode = opcode}, label);
}

void platen_place_label(platen_compiler *compiler, platen_label *label)
{
    platen_function_draft *draft = compiler->draft;
    while (label->latest > 0 && !compiler->failed) {
        platen_instruction *jump = &draft->code[label->latest - 1];
        label->latest = jump->index;
        jump->index = draft->function.length;
    }
}

uint32_t platen_new_slot(platen_compiler *compiler)
{
    return compiler->draft->function.slot_count++;
}

uint32_t platen_new_hint_slot(platen_compiler *compiler)
{
    const platen_enclosure *enclosure = compiler->draft->enclosure;
    while (enclosure && enclosure->kind != PLATEN_IN_LOOP) {
        enclosure = enclosure->outer;
    }
    return enclosure ? platen_new_slot(compiler) : PLATEN_NO_SLOT;
}

void platen_begin_function(platen_compiler *compiler, platen_function_draft *draft,
                           platen_function_kind kind)
{
    *draft = (platen_function_draft){.function = {.kind = kind,
                                                  .program = compiler->program,
                                                  .marking = kind == PLATEN_FUNCTION_LOOP
                                                                 ? compiler->autoescape
                                                                 : PLATEN_IF_AUTOESCAPING,
                                                  .caller_slot = PLATEN_NO_SLOT,
                                                  .varargs_slot = PLATEN_NO_SLOT,
                                                  .kwargs_slot = PLATEN_NO_SLOT},
                                     .within_block = kind == PLATEN_FUNCTION_BLOCK,
                                     .outer = compiler->draft};
    if (kind != PLATEN_FUNCTION_TEMPLATE && kind != PLATEN_FUNCTION_BLOCK) {
        draft->level = draft->outer->level + 1;
        draft->within_block = draft->outer->within_block;
        draft->outer->function.has_closures = true;
    }
    compiler->draft = draft;
}

static void keep_name_slots(platen_compiler *compiler, platen_function_draft *draft)
{
    const platen_map *names = &draft->name_slots;
    uint32_t *slots = compiler->failed
                          ? NULL
                          : platen_allocate_array(&compiler->kept, names->count, sizeof *slots);
    for (size_t i = 0; slots && i < names->count; i++) {
        slots[i] = (uint32_t)names->members[i].value.as.integer;
    }
    compiler->failed = !slots;
    draft->function.name_slots = slots;
    draft->function.name_count = names->count;
}

const platen_function *platen_end_function(platen_compiler *compiler)
{
    platen_function_draft *draft = compiler->draft;
    platen_function *function = &draft->function;
    PLATEN_ASSERT(compiler->failed || draft->height == (function->kind == PLATEN_FUNCTION_FILTER));
    platen_emit_op(compiler, PLATEN_OP_RETURN, function->kind == PLATEN_FUNCTION_FILTER, 0);
    function->code = platen_keep(compiler, draft->code, function->length * sizeof *draft->code);
    function->locations =
        platen_keep(compiler, draft->locations, function->length * sizeof *draft->locations);
    if (draft->forgets_names) {
        keep_name_slots(compiler, draft);
    }
    compiler->draft = draft->outer;
    return platen_keep(compiler, function, sizeof *function);
}
