/* What the dispatch loop does itself with ordinary data. Each function either does
 * the whole job or changes nothing, and the general code then takes over. */
#ifndef PLATEN_VM_FAST_PATHS_H
#define PLATEN_VM_FAST_PATHS_H

#include "core/escape.h"
#include "core/number.h"
#include "output/html/follow.h"
#include "value/operators.h"
#include "value/print.h"
#include "vm/machine.h"

/* As platen_map_find(), but faster in a loop. The JSON reader gives all rows of a list the same
 * bytes for their keys. So `row.name` remembers, in a slot of its frame, the position and the
 * address of the key that it found last (in the slot's `length` and `bytes`). If the next row has
 * that address at that position, it has that key, and no text need be compared. */
PLATEN_INLINE const platen_value *platen_find_with_hint(platen_frame *frame, uint32_t hint_slot,
                                                        const platen_map *map,
                                                        const platen_value *key)
{
    if (PLATEN_UNLIKELY(hint_slot == PLATEN_NO_SLOT)) {
        return platen_map_find(map, platen_bytes(*key));
    }
    platen_value *hint = &frame->slots[hint_slot];
    if (PLATEN_LIKELY(hint->length < map->count)) {
        const platen_member *guess = &map->members[hint->length];
        if (PLATEN_LIKELY(guess->key.as.bytes == hint->as.bytes &&
                          guess->key.length == key->length && guess->key.type == PLATEN_STRING)) {
            return &guess->value;
        }
    }
    const platen_value *found = platen_map_find(map, platen_bytes(*key));
    if (found) {
        hint->length = platen_map_position(map, found);
        hint->as.bytes = map->members[hint->length].key.as.bytes;
    }
    return found;
}

static inline bool platen_looks_up_key(const platen_instruction *at)
{
    return at->opcode == PLATEN_OP_GET_KEY || at->opcode == PLATEN_OP_READ_MEMBER;
}

/* Carries out one of those two on `*value`, if it is a dict. */
PLATEN_INLINE bool platen_look_up_fast(platen_frame *frame, const platen_instruction *at,
                                       const platen_value **value)
{
    if (PLATEN_UNLIKELY((*value)->type != PLATEN_MAP)) {
        return false;
    }
    const platen_lookup *lookup = at->as.lookup;
    const platen_value *found =
        platen_find_with_hint(frame, at->index, (*value)->as.map, &lookup->key);
    if (PLATEN_UNLIKELY(!found && platen_is_missing(lookup->undefined))) {
        return false;
    }
    *value = PLATEN_LIKELY(found) ? found : &lookup->undefined;
    return true;
}

/* Whether the built-in's row says that it would give `input` back unchanged. */
PLATEN_INLINE bool platen_pipe_passes(const platen_call_site *site, const platen_value *input)
{
    return PLATEN_LIKELY(site->passes >> input->type & 1) ||
           (input->type == PLATEN_REAL && site->builtin->passes_usual_reals &&
            platen_prints_alike(*input));
}

/* The usual arithmetic of templates, on two integers. The result replaces the first operand. */
PLATEN_INLINE bool platen_binary_fast(platen_operator op, platen_value *operands)
{
    if (operands[0].type != PLATEN_INTEGER || operands[1].type != PLATEN_INTEGER) {
        return false;
    }
    int64_t left = operands[0].as.integer;
    int64_t right = operands[1].as.integer;
    /* No sum or product of such numbers overflows, and remainders are the same as Python's. */
    if ((uint64_t)(left | right) > INT32_MAX) {
        return false;
    }
    if (op == PLATEN_ADD) {
        operands->as.integer = left + right;
    } else if (op == PLATEN_MULTIPLY) {
        operands->as.integer = left * right;
    } else if (op == PLATEN_MODULO && right > 0) {
        operands->as.integer = (uint32_t)left % (uint32_t)right;
    } else {
        return false;
    }
    return true;
}

/* For booleans, integers and strings. */
PLATEN_INLINE bool platen_truth_fast(const platen_value *value, bool *out)
{
    *out = value->type == PLATEN_STRING ? value->length > 0 : value->as.integer != 0;
    return platen_is_whole(*value) || value->type == PLATEN_STRING;
}

/* Whether a number may be added as it is: it leaves a plain state alone, and an
 * unknown one is worked out later if need be. */
static inline bool platen_takes_number(const platen_render_output *output,
                                       const platen_instruction *print)
{
    return PLATEN_LIKELY(output->state.is_plain) ||
           (output->state.bits == 0 && print->mode <= PLATEN_ESCAPING_PLAIN);
}

PLATEN_INLINE bool platen_print_string_fast(platen_vm *vm, const platen_instruction *print,
                                            const platen_value *string)
{
    platen_render_output *output = &vm->output;
    if (PLATEN_UNLIKELY(output->needs_every_string)) {
        return false;
    }
    if (PLATEN_LIKELY(print->mode == PLATEN_ESCAPING_CONTEXTUAL && print->index == 0 &&
                      !(string->flags & PLATEN_MARKUP) &&
                      (PLATEN_LIKELY(output->state.is_plain) ||
                       platen_html_settle_url(&output->state, platen_bytes(*string))))) {
        platen_escape_html_as(&output->text, platen_bytes(*string), output->entities);
        return true;
    }
    if (print->mode == PLATEN_ESCAPING_NONE ||
        (print->mode == PLATEN_ESCAPING_INHERITED && !output->inherited.markup)) {
        platen_output_add(output, platen_bytes(*string));
        return true;
    }
    return false;
}

/* Numbers and plain text, where nothing is escaped or Jinja2's escaping is all it takes. */
PLATEN_INLINE bool platen_print_fast(platen_vm *vm, const platen_instruction *print,
                                     const platen_value *value)
{
    platen_render_output *output = &vm->output;
    platen_buffer *text = &output->text;
    if (PLATEN_LIKELY(value->type == PLATEN_STRING)) {
        return platen_print_string_fast(vm, print, value);
    }
    if (PLATEN_UNLIKELY(!platen_takes_number(output, print) ||
                        text->length + PLATEN_NUMBER_SIZE >= text->capacity)) {
        return false;
    }
    if (value->type == PLATEN_INTEGER) {
        text->length += platen_print_integer(value->as.integer, text->bytes + text->length);
        return true;
    }
    if (value->type == PLATEN_REAL) {
        text->length += platen_print_real(value->as.real, text->bytes + text->length);
        return true;
    }
    return false;
}

#endif
