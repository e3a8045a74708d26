/* Inference over statements: assignments, branches and loops. */
#include "analysis/inference.h"

/* What the branches of one choice assign to a name. */
typedef struct assignments {
    const platen_abstract_value *value;
    size_t count;
} assignments;

/* A choice between branches, which share their scope with the code around them. */
typedef struct choice {
    platen_map assigned;
    size_t branch_count;
} choice;

/* A shared name outlives the scope that sets it. Further out, that scope may not have run. */
static void share(platen_inference *inference, platen_text name, const platen_abstract_value *value)
{
    platen_bindings *scope = inference->at.scope;
    while (!inference->failed && !scope->owns_shared_names && (scope = scope->outer)) {
        const platen_abstract_value *either =
            platen_abstract_join(inference, value, platen_bindings_peek(inference, scope, name));
        platen_bindings_bind(inference, scope, name,
                             platen_abstract_given(inference, either, PLATEN_PERHAPS));
    }
}

static void assign(platen_inference *inference, const platen_node *target,
                   const platen_abstract_value *value)
{
    if (target->flags & PLATEN_NAME_SHARED) {
        share(inference, target->name, value);
    }
    if (target->kind == PLATEN_NODE_NAME) {
        platen_bindings_bind(inference, inference->at.scope, target->name, value);
    } else if (target->kind == PLATEN_NODE_ATTRIBUTE) {
        const platen_abstract_value *space = platen_infer_value(inference, target->subject);
        if (space && space->kind == PLATEN_ABSTRACT_RECORD) {
            value = platen_abstract_join(
                inference, value, platen_pointer_map_get(&space->scope->names, target->name));
            platen_bindings_bind(inference, space->scope, target->name,
                                 platen_abstract_given(inference, value, PLATEN_PERHAPS));
        }
    } else {
        platen_abstract_use(inference, value, PLATEN_JSON_ITERABLE);
        int64_t index = 0;
        for (const platen_node *part = target->operands; part; part = part->next) {
            assign(inference, part, platen_abstract_at(inference, value, index++));
        }
    }
}

/* Opens a scope that holds only under `condition`. The caller restores the position. */
static void descend(platen_inference *inference, platen_condition condition)
{
    inference->at.scope = platen_bindings_new(inference, inference->at.scope);
    inference->at.condition = platen_condition_both(inference->at.condition, condition);
}

static void walk_scoped(platen_inference *inference, const platen_node *body,
                        platen_condition condition)
{
    platen_position outside = inference->at;
    descend(inference, condition);
    platen_infer_statements(inference, body);
    inference->at = outside;
}

static platen_abstract_value code_of(const platen_inference *inference, const platen_node *node)
{
    return (platen_abstract_value){.kind = PLATEN_ABSTRACT_CODE,
                                   .node = node,
                                   .scope = inference->at.scope,
                                   .tree = inference->at.tree,
                                   .chain = inference->at.chain};
}

/* ---- Choices ---- */

/* Records the assignments of the branch that has just been walked. */
static void note_branch(platen_inference *inference, choice *among)
{
    among->branch_count++;
    for (size_t i = 0; !inference->failed && i < inference->at.scope->names.count; i++) {
        const platen_map *names = &inference->at.scope->names;
        platen_text name = platen_pointer_map_name_at(names, i);
        assignments *known = platen_pointer_map_get(&among->assigned, name);
        assignments *all = platen_infer_allocate(inference, sizeof *all);
        if (!all || !platen_pointer_map_put(inference->runtime, &among->assigned, name, all)) {
            inference->failed = true;
            return;
        }
        *all = known ? *known : (assignments){0};
        all->count++;
        all->value =
            platen_abstract_join(inference, all->value,
                                 platen_abstract_given(inference, platen_pointer_map_at(names, i),
                                                       inference->at.condition));
    }
}

static void walk_branch(platen_inference *inference, choice *among, const platen_node *body,
                        platen_condition condition)
{
    platen_position outside = inference->at;
    descend(inference, condition);
    platen_infer_statements(inference, body);
    note_branch(inference, among);
    inference->at = outside;
}

/* Binds each assigned name after the choice. A name that some branch does not assign may
 * still have its earlier value. */
static void merge_branches(platen_inference *inference, const choice *among)
{
    for (size_t i = 0; i < among->assigned.count; i++) {
        platen_text name = platen_pointer_map_name_at(&among->assigned, i);
        const assignments *all = platen_pointer_map_at(&among->assigned, i);
        const platen_abstract_value *earlier =
            all->count < among->branch_count
                ? platen_bindings_peek(inference, inference->at.scope, name)
                : NULL;
        earlier = platen_abstract_given(inference, earlier, PLATEN_PERHAPS);
        platen_bindings_bind(inference, inference->at.scope, name,
                             platen_abstract_join(inference, all->value, earlier));
    }
}

static void walk_if(platen_inference *inference, const platen_node *node)
{
    platen_condition outside = inference->at.condition;
    choice among = {0};
    for (const platen_node *branch = node->operands; branch; branch = branch->next) {
        platen_outcomes test = platen_infer_test(inference, branch->test);
        walk_branch(inference, &among, branch->body, test.if_true);
        inference->at.condition = platen_condition_both(inference->at.condition, test.if_false);
    }
    walk_branch(inference, &among, node->otherwise, PLATEN_SURELY);
    inference->at.condition = outside;
    merge_branches(inference, &among);
}

/* ---- Loops ---- */

static bool has_own_break(const platen_node *list)
{
    for (; list; list = list->next) {
        if (list->flags & PLATEN_BOOKKEEPING) {
            continue;
        }
        bool is_loop = list->kind == PLATEN_NODE_FOR || list->kind == PLATEN_NODE_WHILE;
        if (list->kind == PLATEN_NODE_BREAK || (!is_loop && has_own_break(list->body)) ||
            (list->kind == PLATEN_NODE_IF && has_own_break(list->operands)) ||
            has_own_break(list->otherwise)) {
            return true;
        }
    }
    return false;
}

/* A pass happens once for each element of the data that `item` is or holds. */
static platen_condition condition_of_pass(const platen_abstract_value *item)
{
    platen_condition condition = PLATEN_SURELY;
    for (unsigned depth = 0; item && !item->next && depth < PLATEN_MAX_ACCESS_DEPTH; depth++) {
        condition = platen_condition_both(condition, item->given);
        if (item->kind == PLATEN_ABSTRACT_DATA) {
            return condition;
        }
        const platen_map *parts =
            item->kind == PLATEN_ABSTRACT_SEQUENCE ? &item->scope->names : NULL;
        item = parts && parts->count > 0 ? platen_pointer_map_at(parts, parts->count - 1)
                                         : item->element;
    }
    return PLATEN_PERHAPS;
}

static void walk_pass(platen_inference *inference, const platen_node *loop,
                      const platen_abstract_value *item)
{
    assign(inference, loop->target, item);
    if (loop->test) {
        platen_condition passes = platen_infer_test(inference, loop->test).if_true;
        inference->at.condition = platen_condition_both(inference->at.condition, passes);
    }
    if (!inference->failed && !(loop->flags & (PLATEN_FOR_PYTHON | PLATEN_FOR_NO_LOOP_VARIABLE))) {
        platen_abstract_value again = code_of(inference, loop);
        again.scope = again.scope->outer;
        platen_bindings_bind(inference, inference->at.scope, platen_loop_name(loop),
                             platen_abstract_new(inference, again));
    }
    platen_infer_statements(inference, loop->body);
}

void platen_infer_loop(platen_inference *inference, const platen_node *loop,
                       const platen_abstract_value *source)
{
    platen_abstract_use(inference, source, PLATEN_JSON_ITERABLE);
    const platen_abstract_value *item = platen_abstract_each(inference, source);
    bool may_stop_early = inference->at.tree->has_exit || has_own_break(loop->body);

    platen_position outside = inference->at;
    bool had_left_pass = inference->may_have_left_pass;
    choice passes_or_none = {.branch_count = 1};
    descend(inference, may_stop_early ? PLATEN_PERHAPS : condition_of_pass(item));
    walk_pass(inference, loop, item);
    if (loop->flags & PLATEN_FOR_PYTHON) {
        /* What a loop leaves behind is its last element, not each of them. */
        inference->at.condition = PLATEN_PERHAPS;
        note_branch(inference, &passes_or_none);
    }
    inference->at = outside;
    inference->may_have_left_pass = had_left_pass;
    merge_branches(inference, &passes_or_none);
    walk_scoped(inference, loop->otherwise, PLATEN_PERHAPS);
}

static void walk_while(platen_inference *inference, const platen_node *node)
{
    bool had_left_pass = inference->may_have_left_pass;
    choice passes_or_none = {.branch_count = 1};
    platen_infer_test(inference, node->test);
    walk_branch(inference, &passes_or_none, node->body, PLATEN_PERHAPS);
    inference->may_have_left_pass = had_left_pass;
    merge_branches(inference, &passes_or_none);
}

/* ---- Other statements ---- */

static void walk_section(platen_inference *inference, const platen_node *node)
{
    bool had_left_section = inference->may_have_left_section;
    platen_infer_statements(inference, node->body);
    inference->may_have_left_section = had_left_section;
}

static void walk_with(platen_inference *inference, const platen_node *node)
{
    platen_bindings *outer = inference->at.scope;
    platen_bindings *inner = platen_bindings_new(inference, outer);
    for (const platen_node *set = node->operands; set; set = set->next) {
        const platen_abstract_value *value = platen_infer_value(inference, set->subject);
        inference->at.scope = inner;
        assign(inference, set->target, value);
        inference->at.scope = outer;
    }
    inference->at.scope = inner;
    platen_infer_statements(inference, node->body);
    inference->at.scope = outer;
}

/* A body with an expression. What `set` captures is rendered even after `extends`. */
static void walk_captured(platen_inference *inference, const platen_node *node)
{
    bool was_muted = inference->at.is_muted;
    inference->at.is_muted = was_muted && !node->target;
    walk_scoped(inference, node->body, PLATEN_SURELY);
    inference->at.is_muted = was_muted;
    platen_infer_uses(inference, node->subject);
    if (node->target) {
        assign(inference, node->target, NULL);
    }
}

static void define_macro(platen_inference *inference, const platen_node *node)
{
    platen_abstract_value macro = code_of(inference, node);
    platen_bindings_bind(inference, macro.scope, node->name, platen_abstract_new(inference, macro));
    if (macro.scope->sees_context) {
        macro.next = inference->macros;
        inference->macros = platen_abstract_new(inference, macro);
    }
}

static void walk_statement(platen_inference *inference, const platen_node *node)
{
    switch (node->kind) {
    case PLATEN_NODE_PRINT:
        platen_infer_uses(inference, inference->at.is_muted ? NULL : node->subject);
        break;
    case PLATEN_NODE_DO:
        platen_infer_value(inference, node->subject);
        break;
    case PLATEN_NODE_IF:
        walk_if(inference, node);
        break;
    case PLATEN_NODE_FOR:
        platen_infer_loop(inference, node, platen_infer_value(inference, node->subject));
        break;
    case PLATEN_NODE_WHILE:
        walk_while(inference, node);
        break;
    case PLATEN_NODE_BREAK:
    case PLATEN_NODE_CONTINUE:
        inference->may_have_left_pass = true;
        break;
    case PLATEN_NODE_SECTION:
        walk_section(inference, node);
        break;
    case PLATEN_NODE_EXIT:
        inference->may_have_left_section = true;
        break;
    case PLATEN_NODE_SET:
        assign(inference, node->target, platen_infer_value(inference, node->subject));
        break;
    case PLATEN_NODE_SET_BLOCK:
    case PLATEN_NODE_FILTER_BLOCK:
    case PLATEN_NODE_AUTOESCAPE:
        walk_captured(inference, node);
        break;
    case PLATEN_NODE_WITH:
        walk_with(inference, node);
        break;
    case PLATEN_NODE_MACRO:
        define_macro(inference, node);
        break;
    case PLATEN_NODE_CALL_BLOCK:
        platen_infer_call(inference, node->subject,
                          platen_abstract_new(inference, code_of(inference, node)));
        break;
    case PLATEN_NODE_BLOCK:
        platen_infer_block_in_place(inference, node);
        break;
    case PLATEN_NODE_EXTENDS:
        platen_infer_extends(inference, node);
        break;
    case PLATEN_NODE_INCLUDE:
        platen_infer_include(inference, node);
        break;
    case PLATEN_NODE_IMPORT:
    case PLATEN_NODE_FROM_IMPORT:
        platen_infer_import(inference, node);
        break;
    default:
        break;
    }
}

void platen_infer_statements(platen_inference *inference, const platen_node *list)
{
    platen_condition outside = inference->at.condition;
    inference->depth++;
    for (; list && platen_infer_step(inference, 1); list = list->next) {
        if (!(list->flags & PLATEN_BOOKKEEPING)) {
            walk_statement(inference, list);
        }
        if (inference->may_have_left_pass || inference->may_have_left_section) {
            inference->at.condition = PLATEN_PERHAPS;
        }
    }
    inference->depth--;
    inference->at.condition = outside;
}
