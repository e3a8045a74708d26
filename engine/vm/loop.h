/* A running for loop, which templates know as `loop`. */
#ifndef PLATEN_VM_LOOP_H
#define PLATEN_VM_LOOP_H

#include "value/list.h"
#include "vm/machine.h"

typedef struct platen_loop {
    platen_renderable renderable;
    platen_iterator items;
    const platen_function *filter; /* NULL if `items` gives only what is wanted */
    platen_frame *frame;
    bool recursive;
    bool filtering;
    int64_t count;  /* of the items handed out */
    int64_t length; /* -1 until it is asked for */
    platen_value previous;
    platen_value current;
    platen_value upcoming;     /* taken early by `last` or `nextitem`, or missing */
    platen_value last_changed; /* the arguments of the latest changed(), or missing */
} platen_loop;

extern const platen_class platen_loop_class;

bool platen_loop_begin(platen_vm *vm, platen_frame *frame, const platen_loop_site *site,
                       platen_value items);
/* `*out` is missing at the end. */
bool platen_loop_next(platen_vm *vm, platen_object *object, platen_value *out);

static inline void platen_loop_hand_out(platen_loop *loop, platen_value item)
{
    loop->previous = loop->current;
    loop->current = item;
    loop->count++;
}

/* The next item of a list or range with no condition; NULL, with nothing done, otherwise and at the
 * end. */
static inline const platen_value *platen_loop_next_fast(platen_object *object)
{
    platen_loop *loop = (platen_loop *)object;
    platen_iterator *items = &loop->items;
    if (PLATEN_UNLIKELY(loop->filter || !platen_is_missing(loop->upcoming))) {
        return NULL;
    }
    const platen_value *subject = &items->subject;
    if (PLATEN_LIKELY(subject->type == PLATEN_LIST && items->position < subject->as.list->count)) {
        const platen_value *item = &subject->as.list->items[items->position++];
        platen_loop_hand_out(loop, *item);
        return item;
    }
    if (subject->type == PLATEN_RANGE && (int64_t)items->position < subject->as.range->count) {
        int64_t number = platen_range_at(subject->as.range, (int64_t)items->position++);
        platen_loop_hand_out(loop, platen_integer(number));
        return &loop->current;
    }
    return NULL;
}

/* Carries out a GET_KEY on `*subject` if it is `loop.index` or `loop.index0`. */
static inline bool platen_loop_position_fast(const platen_instruction *get, platen_value *subject)
{
    platen_text name = platen_bytes(get->as.lookup->key);
    bool counts_from_one = platen_text_equal(PLATEN_TEXT("index"), name);
    if (!platen_is_instance(*subject, &platen_loop_class) ||
        !(counts_from_one || platen_text_equal(PLATEN_TEXT("index0"), name))) {
        return false;
    }
    *subject = platen_integer(((platen_loop *)subject->as.object)->count - !counts_from_one);
    return true;
}

#endif
