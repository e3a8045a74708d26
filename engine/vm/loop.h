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

/* The next item of a list with no condition; NULL, with nothing done, otherwise and at the end. */
static inline const platen_value *platen_loop_next_fast(platen_object *object)
{
    platen_loop *loop = (platen_loop *)object;
    platen_iterator *items = &loop->items;
    if (PLATEN_UNLIKELY(items->subject.type != PLATEN_LIST || loop->filter ||
                        !platen_is_missing(loop->upcoming) ||
                        items->position >= items->subject.as.list->count)) {
        return NULL;
    }
    const platen_value *item = &items->subject.as.list->items[items->position++];
    platen_loop_hand_out(loop, *item);
    return item;
}

#endif
