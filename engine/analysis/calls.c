/* Calls. A macro's body is walked anew for each call, with that call's arguments. */
#include "analysis/inference.h"
#include "snapshot/layouts.h"

enum {
    MOST_ACTIVATIONS = 2, /* enough to show a recursive structure's first step */
    STEPS_FOR_REPEATS = 300000,
    DEEPEST_ENTRY = 600 /* a tree's own depth comes on top */
};

static platen_value identity(const void *code)
{
    return platen_integer((int64_t)(uintptr_t)code);
}

/* How often `code` is active; missing if it was never entered. */
static platen_value activations(platen_inference *inference, const void *code)
{
    platen_value count = platen_missing();
    inference->failed =
        inference->failed ||
        !platen_map_get(inference->runtime, &inference->entries, identity(code), &count);
    return count;
}

static void set_activations(platen_inference *inference, const void *code, int64_t count)
{
    inference->failed =
        inference->failed || !platen_map_set(inference->runtime, &inference->entries,
                                             identity(code), platen_integer(count));
}

bool platen_infer_enter(platen_inference *inference, const void *code)
{
    platen_value count = activations(inference, code);
    bool is_repeat = !platen_is_missing(count);
    if (inference->depth > DEEPEST_ENTRY || count.as.integer >= MOST_ACTIVATIONS ||
        (is_repeat && inference->steps > STEPS_FOR_REPEATS)) {
        return false;
    }
    set_activations(inference, code, count.as.integer + 1);
    return !inference->failed;
}

void platen_infer_leave(platen_inference *inference, const void *code)
{
    set_activations(inference, code, activations(inference, code).as.integer - 1);
}

static const platen_abstract_value *positional_at(const platen_bindings *positional, size_t index)
{
    return positional && index < positional->names.count
               ? platen_pointer_map_at(&positional->names, index)
               : NULL;
}

static void bind_parameters(platen_inference *inference, const platen_node *macro,
                            const platen_bindings *positional,
                            const platen_abstract_value *keywords)
{
    platen_bindings *scope = inference->at.scope;
    platen_text caller = PLATEN_TEXT("caller");
    platen_bindings_bind(inference, scope, caller,
                         platen_abstract_member(inference, keywords, caller));
    platen_bindings_bind(inference, scope, PLATEN_TEXT("kwargs"), keywords);

    size_t index = 0;
    size_t count = positional ? positional->names.count : 0;
    for (const platen_node *parameter = macro->operands; parameter; parameter = parameter->next) {
        const platen_abstract_value *argument = positional_at(positional, index);
        if (index++ >= count) {
            bool is_passed = keywords && platen_map_find(&keywords->scope->names, parameter->name);
            argument = is_passed ? platen_abstract_member(inference, keywords, parameter->name)
                                 : platen_infer_value(inference, parameter->subject);
        }
        platen_bindings_bind(inference, scope, parameter->name, argument);
    }
    const platen_abstract_value *surplus = NULL;
    for (; index < count; index++) {
        surplus = platen_abstract_join(inference, surplus, positional_at(positional, index));
    }
    surplus = platen_abstract_given(inference, surplus, PLATEN_PERHAPS);
    platen_bindings_bind(inference, scope, PLATEN_TEXT("varargs"),
                         platen_abstract_list(inference, surplus));
}

static void run(platen_inference *inference, const platen_abstract_value *code,
                const platen_bindings *positional, const platen_abstract_value *keywords)
{
    if (!platen_infer_enter(inference, code->node)) {
        return;
    }
    platen_position outside = inference->at;
    inference->at =
        (platen_position){.tree = code->tree,
                          .chain = code->chain,
                          .scope = platen_bindings_new(inference, code->scope),
                          .condition = platen_condition_both(outside.condition, code->given)};
    if (code->node->kind == PLATEN_NODE_FOR) {
        platen_infer_loop(inference, code->node, positional_at(positional, 0));
    } else {
        bind_parameters(inference, code->node, positional, keywords);
        platen_infer_statements(inference, code->node->body);
    }
    inference->at = outside;
    platen_infer_leave(inference, code->node);
}

void platen_infer_invoke(platen_inference *inference, const platen_abstract_value *callee,
                         const platen_bindings *positional, const platen_abstract_value *keywords)
{
    for (; callee; callee = callee->next) {
        if (callee->kind == PLATEN_ABSTRACT_CODE) {
            run(inference, callee, positional, keywords);
        } else if (callee->kind == PLATEN_ABSTRACT_BLOCK) {
            platen_infer_block(inference, callee);
        }
    }
}

static bool names_a_function(platen_inference *inference, const platen_node *callee)
{
    return callee->kind == PLATEN_NODE_NAME &&
           platen_registry_find(&inference->runtime->registry->functions, callee->name) &&
           !platen_bindings_find(inference, inference->at.scope, callee->name);
}

static const platen_abstract_value *call_function(platen_inference *inference,
                                                  const platen_node *call)
{
    platen_text name = call->subject->name;
    if (platen_text_is(name, "dict") || platen_text_is(name, "namespace")) {
        return platen_infer_arguments(inference, call, platen_bindings_new(inference, NULL));
    }
    platen_infer_uses(inference, call->operands);
    return NULL;
}

const platen_abstract_value *platen_infer_call(platen_inference *inference, const platen_node *call,
                                               const platen_abstract_value *caller)
{
    const platen_node *subject = call->subject;
    const platen_abstract_value *callee;
    if (names_a_function(inference, subject)) {
        return call_function(inference, call);
    }
    bool is_helper = subject->builtin && subject->builtin->shape == PLATEN_SHAPE_METHOD;
    if (is_helper || subject->kind == PLATEN_NODE_ATTRIBUTE) {
        platen_text name = is_helper ? platen_bytes(subject->operands->value) : subject->name;
        const platen_abstract_value *owner = platen_infer_value(inference, subject->subject);
        const platen_abstract_value *result;
        if (platen_infer_method(inference, call, owner, name, &result)) {
            return result;
        }
        callee = platen_abstract_member(inference, owner, name);
    } else {
        callee = platen_infer_value(inference, subject);
    }
    platen_bindings *positional = platen_bindings_new(inference, NULL);
    const platen_abstract_value *keywords = platen_infer_arguments(inference, call, positional);
    if (keywords && caller) {
        platen_bindings_bind(inference, keywords->scope, PLATEN_TEXT("caller"), caller);
    }
    platen_infer_invoke(inference, callee, positional, keywords);
    if (caller && platen_is_missing(activations(inference, caller->node))) {
        /* The macro is not known, so neither is whether it calls back. */
        platen_infer_invoke(inference, platen_abstract_given(inference, caller, PLATEN_PERHAPS),
                            NULL, NULL);
    }
    return NULL;
}

/* A macro that seems never to be called may still be, in a way that was not followed. */
static void run_remaining_macros(platen_inference *inference, const platen_tree *tree)
{
    inference->at.condition = PLATEN_PERHAPS;
    for (const platen_abstract_value *macro = inference->macros; macro; macro = macro->next) {
        if (macro->tree == tree && platen_is_missing(activations(inference, macro->node))) {
            run(inference, macro, NULL, NULL);
        }
    }
}

/* The layout sees the page's context, and the page itself under a few names. */
static void run_layout(platen_inference *inference, const platen_tree *page,
                       platen_bindings *context)
{
    const platen_tree *layout = NULL;
    platen_bindings *names = platen_bindings_new(inference, context);
    inference->failed =
        inference->failed || !platen_trees_find_file(inference->trees, page, page->layout, &layout);
    for (size_t i = 0; platen_page_name(i); i++) {
        platen_bindings_bind(inference, names, platen_text_of(platen_page_name(i)), NULL);
    }
    if (layout) {
        platen_infer_template(inference, layout, platen_bindings_new(inference, names));
    }
}

platen_access_path *platen_infer(platen_trees *trees, const platen_tree *tree)
{
    platen_inference inference = {.trees = trees,
                                  .runtime = &trees->runtime,
                                  .context = platen_access_path_new(&trees->runtime, NULL),
                                  .at.tree = tree};
    if (!inference.context) {
        return NULL;
    }
    platen_bindings outermost = {.sees_context = true};
    platen_infer_template(&inference, tree, platen_bindings_new(&inference, &outermost));
    if (tree->layout.bytes) {
        run_layout(&inference, tree, &outermost);
    }
    run_remaining_macros(&inference, tree);
    return inference.failed ? NULL : inference.context;
}
