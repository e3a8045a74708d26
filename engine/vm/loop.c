/* Running a for loop, and the attributes of its `loop` object. */
#include "vm/loop.h"

static bool passes_filter(platen_vm *vm, platen_loop *loop, platen_value item, bool *out)
{
    if (loop->filtering) {
        return platen_fail(&vm->runtime, "a loop's condition cannot look ahead in the same loop");
    }
    platen_frame *frame = platen_frame_new(vm, loop->filter, loop->frame);
    if (!frame) {
        return false;
    }
    platen_value verdict;
    frame->slots[0] = item;
    loop->filtering = true;
    bool judged = platen_run(vm, frame, &verdict) && platen_truth(&vm->runtime, verdict, out);
    loop->filtering = false;
    return judged;
}

static bool take_item(platen_vm *vm, platen_loop *loop, platen_value *out)
{
    for (bool wanted = false; !wanted;) {
        if (!platen_next(&vm->runtime, &loop->items, out)) {
            return false;
        }
        wanted = !loop->filter || platen_is_missing(*out);
        if (!wanted && !passes_filter(vm, loop, *out, &wanted)) {
            return false;
        }
    }
    return true;
}

static bool look_ahead(platen_vm *vm, platen_loop *loop)
{
    platen_value item = loop->upcoming;
    bool taken = !platen_is_missing(item) || take_item(vm, loop, &item);
    loop->upcoming = item;
    return taken;
}

bool platen_loop_next(platen_vm *vm, platen_object *object, platen_value *out)
{
    platen_loop *loop = (platen_loop *)object;
    if (!look_ahead(vm, loop)) {
        return false;
    }
    *out = loop->upcoming;
    if (!platen_is_missing(*out)) {
        platen_loop_hand_out(loop, *out);
        loop->upcoming = platen_missing();
    }
    return true;
}

/* To count what a condition lets through, it must run on all the remaining items. */
static bool filter_the_rest(platen_vm *vm, platen_loop *loop)
{
    platen_list *rest = platen_list_new(&vm->runtime, 0);
    for (platen_value item; rest && take_item(vm, loop, &item);) {
        if (platen_is_missing(item)) {
            loop->length = loop->count + !platen_is_missing(loop->upcoming) + rest->count;
            loop->filter = NULL;
            return platen_iterate(&vm->runtime, platen_list_value(rest), &loop->items);
        }
        rest = platen_list_append(&vm->runtime, rest, item) ? rest : NULL;
    }
    return false;
}

static bool loop_length(platen_runtime *runtime, platen_object *object, int64_t *out)
{
    platen_loop *loop = (platen_loop *)object;
    bool known = loop->length >= 0 ||
                 (loop->filter ? filter_the_rest(platen_vm_of(runtime), loop)
                               : platen_length(runtime, loop->items.subject, &loop->length));
    *out = loop->length;
    return known;
}

static int64_t depth_of(const platen_loop *loop)
{
    return loop->recursive ? loop->frame->slots[1].as.integer : 0;
}

static bool loop_cycle(platen_call *call, platen_value input, platen_value *out)
{
    const platen_loop *loop = (platen_loop *)input.as.object;
    *out = call->arguments[(size_t)(loop->count - 1) % call->count];
    return !call->keywords || platen_fail(call->runtime, "loop.cycle takes no keyword arguments");
}

static bool loop_changed(platen_call *call, platen_value input, platen_value *out)
{
    platen_loop *loop = (platen_loop *)input.as.object;
    platen_list *values = platen_list_of(call->runtime, call->arguments, call->count);
    bool changed = true;
    if (!values || (!platen_is_missing(loop->last_changed) &&
                    !platen_compare(call->runtime, PLATEN_NOT_EQUAL, loop->last_changed,
                                    platen_tuple_value(values), &changed))) {
        return false;
    }
    loop->last_changed = changed ? platen_tuple_value(values) : loop->last_changed;
    *out = platen_boolean(changed);
    return !call->keywords || platen_fail(call->runtime, "loop.changed takes no keyword arguments");
}

static const platen_builtin cycle_method = {
    .name = "cycle", .apply = loop_cycle, .required = 1, .variadic = true};
static const platen_builtin changed_method = {
    .name = "changed", .apply = loop_changed, .variadic = true};

static platen_value or_undefined(platen_value item, const char *reason)
{
    return platen_is_missing(item) ? platen_undefined_because(reason) : item;
}

/* The attributes that need more than the loop has at hand. */
static bool forward_attribute(platen_runtime *runtime, platen_loop *loop, platen_text name,
                              platen_value *out)
{
    platen_object *object = &loop->renderable.object;
    bool asks_last = platen_text_is(name, "last");
    if (asks_last || platen_text_is(name, "nextitem")) {
        bool looked = look_ahead(platen_vm_of(runtime), loop);
        *out = asks_last ? platen_boolean(platen_is_missing(loop->upcoming))
                         : or_undefined(loop->upcoming, "there is no next item");
        return looked;
    }
    int64_t passed;
    if (platen_text_is(name, "length")) {
        passed = 0;
    } else if (platen_text_is(name, "revindex")) {
        passed = loop->count - 1;
    } else if (platen_text_is(name, "revindex0")) {
        passed = loop->count;
    } else {
        return true;
    }
    int64_t length;
    bool counted = loop_length(runtime, object, &length);
    *out = platen_integer(length - passed);
    return counted;
}

static bool loop_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                           platen_value *out)
{
    platen_loop *loop = (platen_loop *)object;
    if (platen_text_is(name, "index")) {
        *out = platen_integer(loop->count);
    } else if (platen_text_is(name, "index0")) {
        *out = platen_integer(loop->count - 1);
    } else if (platen_text_is(name, "first")) {
        *out = platen_boolean(loop->count == 1);
    } else if (platen_text_is(name, "depth")) {
        *out = platen_integer(depth_of(loop) + 1);
    } else if (platen_text_is(name, "depth0")) {
        *out = platen_integer(depth_of(loop));
    } else if (platen_text_is(name, "previtem")) {
        *out = or_undefined(loop->previous, "there is no previous item");
    } else if (platen_text_is(name, "cycle")) {
        return platen_bind_method(runtime, &cycle_method, platen_object_value(object), out);
    } else if (platen_text_is(name, "changed")) {
        return platen_bind_method(runtime, &changed_method, platen_object_value(object), out);
    } else {
        return forward_attribute(runtime, loop, name, out);
    }
    return true;
}

static bool print_loop(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    int64_t length;
    if (!loop_length(runtime, object, &length)) {
        return false;
    }
    platen_buffer text = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&text, "<LoopContext %lld/%lld>",
                             (long long)((platen_loop *)object)->count, (long long)length);
    return platen_finish_string(runtime, &text, 0, out);
}

bool platen_run_recursive_loop(platen_call *call, const platen_function *function,
                               platen_frame *outer, int64_t depth)
{
    if (call->count != 1 || call->keywords) {
        return platen_fail(call->runtime, "loop() takes one argument, the items to loop over");
    }
    platen_vm *vm = platen_vm_of(call->runtime);
    platen_frame *frame = platen_frame_new(vm, function, outer);
    if (!frame) {
        return false;
    }
    frame->slots[0] = call->arguments[0];
    frame->slots[1] = platen_integer(depth);
    return platen_run(vm, frame, NULL);
}

static bool write_recursion(platen_call *call, platen_renderable *renderable)
{
    const platen_loop *loop = (platen_loop *)renderable;
    if (!loop->recursive) {
        return platen_fail(call->runtime, "loop() can be called only in a 'recursive' for loop");
    }
    return platen_run_recursive_loop(call, loop->frame->function, loop->frame->outer,
                                     depth_of(loop) + 1);
}

const platen_class platen_loop_class = {.name = "loop",
                                        .attribute = loop_attribute,
                                        .call = platen_call_renderable,
                                        .length = loop_length,
                                        .to_string = print_loop};

bool platen_loop_begin(platen_vm *vm, platen_frame *frame, const platen_loop_site *site,
                       platen_value items)
{
    /* An inner loop would otherwise take new memory on every pass of the outer one. */
    platen_value *slot = &frame->slots[site->slot];
    platen_loop *loop = site->reusable && platen_is_instance(*slot, &platen_loop_class)
                            ? (platen_loop *)slot->as.object
                            : platen_allocate(&vm->runtime, sizeof *loop);
    if (!loop) {
        return false;
    }
    *loop = (platen_loop){
        .renderable = {{&platen_loop_class}, write_recursion, frame->function->marking},
        .filter = site->filter,
        .frame = frame,
        .recursive = site->recursive,
        .length = -1};
    *slot = platen_object_value(&loop->renderable.object);
    return platen_iterate(&vm->runtime, items, &loop->items);
}
