/* The stack of contexts: an immutable chain, so that partials and blocks can be handed it. */
#include "syntax/mustache/stack.h"

#include "syntax/javascript/values.h"

typedef struct layer {
    platen_object object;
    platen_value context;
    platen_value below;
} layer;

static const platen_class layer_class = {.name = "context stack"};

/* NULL at the bottom. */
static const layer *layer_of(platen_value stack)
{
    return platen_is_instance(stack, &layer_class) ? (const layer *)stack.as.object : NULL;
}

static platen_value top_of(platen_value stack)
{
    return layer_of(stack) ? layer_of(stack)->context : stack;
}

/* A section over `true` stays in the context around it. */
static bool section_items(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    if (platen_js_is_array(value)) {
        return true;
    }
    platen_value context = value.type == PLATEN_BOOLEAN ? top_of(call->arguments[0]) : value;
    *out = platen_list_value(platen_list_of(call->runtime, &context, platen_js_is_truthy(value)));
    return out->as.list != NULL;
}

static bool push(platen_call *call, platen_value context, platen_value *out)
{
    layer *pushed = platen_allocate(call->runtime, sizeof *pushed);
    if (pushed) {
        *pushed = (layer){{&layer_class}, context, call->arguments[0]};
        *out = platen_object_value(&pushed->object);
    }
    return pushed != NULL;
}

static bool top(platen_call *call, platen_value stack, platen_value *out)
{
    (void)call;
    *out = top_of(stack);
    return true;
}

static bool find(platen_call *call, platen_value stack, platen_value *out)
{
    for (size_t passed = 0;; passed++) {
        platen_value context = top_of(stack);
        *out = platen_missing();
        /* A string's own `length` hides no name further down. */
        if (context.type != PLATEN_STRING &&
            !platen_js_property(call->runtime, context, platen_bytes(call->arguments[0]), out)) {
            return false;
        }
        if (!platen_is_missing(*out) || !layer_of(stack)) {
            *out =
                platen_is_missing(*out) ? platen_undefined(platen_bytes(call->arguments[1])) : *out;
            return platen_charge(call->runtime, passed);
        }
        stack = layer_of(stack)->below;
    }
}

const platen_builtin platen_mustache_section_items = {.name = "section",
                                                      .apply = section_items,
                                                      .parameters = {"stack"},
                                                      .shape = PLATEN_SHAPE_SECTION};
const platen_builtin platen_mustache_push = {
    .name = "push", .apply = push, .parameters = {"stack"}, .shape = PLATEN_SHAPE_EITHER};
const platen_builtin platen_mustache_top = {
    .name = "top", .apply = top, .shape = PLATEN_SHAPE_SAME};
const platen_builtin platen_mustache_find = {.name = "find",
                                             .apply = find,
                                             .parameters = {"name", "spelling"},
                                             .shape = PLATEN_SHAPE_MEMBER,
                                             .reads_member = true};
