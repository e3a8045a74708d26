/* Inference across templates: layouts, blocks, includes and imports. */
#include "analysis/inference.h"

/* One template of an inheritance chain: the one that is rendered, its layout, and so on. */
typedef struct layer {
    const platen_tree *tree;
    struct layer *parent;
} layer;

struct platen_abstract_chain {
    layer own;
    platen_bindings *top;
    bool extends;                        /* whether the template being walked has an `extends` */
    const platen_abstract_value *layout; /* the names that it gives */
};

static const platen_tree *find(platen_inference *inference, platen_text name)
{
    const platen_tree *tree = NULL;
    inference->failed =
        inference->failed || !platen_trees_find(inference->trees, inference->at.tree, name, &tree);
    return tree;
}

/* The template that one alternative of a name means: of a list, the first that exists. */
static const platen_tree *choose(platen_inference *inference, const platen_abstract_value *name)
{
    if (name->kind == PLATEN_ABSTRACT_TEXT) {
        return find(inference, platen_bytes(name->node->value));
    }
    const platen_tree *tree = NULL;
    const platen_map *choices = name->kind == PLATEN_ABSTRACT_SEQUENCE ? &name->scope->names : NULL;
    for (size_t i = 0; choices && !tree && i < choices->count; i++) {
        const platen_abstract_value *choice = platen_pointer_map_at(choices, i);
        if (choice && choice->kind == PLATEN_ABSTRACT_TEXT) {
            tree = choose(inference, choice);
        }
    }
    return tree;
}

/* A name that comes from data may win over the literals after it. */
static platen_condition condition_of_choice(const platen_abstract_value *name)
{
    const platen_map *choices = name->kind == PLATEN_ABSTRACT_SEQUENCE ? &name->scope->names : NULL;
    for (size_t i = 0; choices && i < choices->count; i++) {
        const platen_abstract_value *choice = platen_pointer_map_at(choices, i);
        if (!choice || choice->kind != PLATEN_ABSTRACT_TEXT || choice->given.is_unknown) {
            return PLATEN_PERHAPS;
        }
    }
    return name->given;
}

static const platen_abstract_value *names_of(platen_inference *inference,
                                             const platen_node *statement)
{
    const platen_abstract_value *names = platen_infer_value(inference, statement->subject);
    platen_abstract_use(inference, names, PLATEN_JSON_ANY);
    return names;
}

/* ---- Blocks ---- */

const platen_abstract_value *platen_infer_find_block(platen_inference *inference,
                                                     platen_abstract_chain *chain, platen_text name,
                                                     size_t level)
{
    size_t at = 0;
    for (const layer *one = &chain->own; one; one = one->parent, at++) {
        const platen_node *node =
            at >= level ? platen_pointer_map_get(&one->tree->blocks, name) : NULL;
        if (node) {
            return platen_abstract_new(inference,
                                       (platen_abstract_value){.kind = PLATEN_ABSTRACT_BLOCK,
                                                               .node = node,
                                                               .scope = chain->top,
                                                               .tree = one->tree,
                                                               .chain = chain,
                                                               .level = at});
        }
    }
    return NULL;
}

static const platen_abstract_value *
within(platen_inference *inference, const platen_abstract_value *block, platen_bindings *scope)
{
    if (!block) {
        return NULL;
    }
    platen_abstract_value moved = *block;
    moved.scope = scope;
    return platen_abstract_new(inference, moved);
}

void platen_infer_block(platen_inference *inference, const platen_abstract_value *block)
{
    if (!block || !platen_infer_enter(inference, block->node)) {
        return;
    }
    platen_position outside = inference->at;
    inference->at =
        (platen_position){.tree = block->tree,
                          .chain = block->chain,
                          .scope = platen_bindings_new(inference, block->scope),
                          .condition = platen_condition_both(outside.condition, block->given)};
    const platen_abstract_value *overridden =
        platen_infer_find_block(inference, block->chain, block->node->name, block->level + 1);
    platen_bindings_bind(inference, inference->at.scope, PLATEN_TEXT("super"),
                         within(inference, overridden, block->scope));
    platen_infer_statements(inference, block->node->body);
    inference->at = outside;
    platen_infer_leave(inference, block->node);
}

void platen_infer_block_in_place(platen_inference *inference, const platen_node *block)
{
    if (inference->at.is_muted) {
        return;
    }
    const platen_abstract_value *chosen =
        platen_infer_find_block(inference, inference->at.chain, block->name, 0);
    if (block->flags & PLATEN_BLOCK_SCOPED) {
        chosen = within(inference, chosen, inference->at.scope);
    }
    platen_infer_block(inference, chosen);
}

/* With a layout that is not known, any block of the chain may be rendered. */
static void walk_every_block(platen_inference *inference, platen_abstract_chain *chain)
{
    for (const layer *one = &chain->own; one; one = one->parent) {
        for (size_t i = 0; i < one->tree->blocks.count; i++) {
            platen_text name = platen_pointer_map_name_at(&one->tree->blocks, i);
            const platen_abstract_value *block = platen_infer_find_block(inference, chain, name, 0);
            if (block && block->tree == one->tree) {
                platen_infer_block(inference,
                                   platen_abstract_given(inference, block, PLATEN_PERHAPS));
            }
        }
    }
}

/* ---- Layouts ---- */

void platen_infer_extends(platen_inference *inference, const platen_node *extends)
{
    platen_abstract_chain *chain = inference->at.chain;
    const platen_abstract_value *names = names_of(inference, extends);
    chain->extends = true;
    chain->layout = platen_abstract_join(
        inference, chain->layout, platen_abstract_given(inference, names, inference->at.condition));
    inference->at.is_muted = true;
}

/* Whether there is an `extends`, perhaps inside an `if`. */
static bool may_extend(const platen_node *list)
{
    for (; list; list = list->next) {
        if (list->kind == PLATEN_NODE_EXTENDS || may_extend(list->otherwise) ||
            (list->kind == PLATEN_NODE_IF && may_extend(list->operands)) ||
            (list->kind == PLATEN_NODE_BRANCH && may_extend(list->body))) {
            return true;
        }
    }
    return false;
}

static bool always_extends(const platen_node *list)
{
    while (list && list->kind != PLATEN_NODE_EXTENDS) {
        list = list->next;
    }
    return list != NULL;
}

static void walk_layer(platen_inference *inference, platen_abstract_chain *chain, layer *current,
                       platen_condition given);

static void walk_layouts(platen_inference *inference, platen_abstract_chain *chain, layer *child)
{
    bool is_known = chain->layout != NULL;
    for (const platen_abstract_value *name = chain->layout; name; name = name->next) {
        const platen_tree *tree = choose(inference, name);
        child->parent = tree ? platen_infer_allocate(inference, sizeof(layer)) : NULL;
        if (child->parent) {
            *child->parent = (layer){.tree = tree};
            walk_layer(inference, chain, child->parent, condition_of_choice(name));
        }
        is_known = is_known && tree;
    }
    if (!is_known) {
        walk_every_block(inference, chain);
    }
}

static void walk_layer(platen_inference *inference, platen_abstract_chain *chain, layer *current,
                       platen_condition given)
{
    const platen_tree *tree = current->tree;
    if (!platen_infer_enter(inference, tree)) {
        return;
    }
    if (!always_extends(tree->statements) && may_extend(tree->statements)) {
        given = PLATEN_PERHAPS;
    }
    platen_position outside = inference->at;
    inference->at = (platen_position){.tree = tree,
                                      .chain = chain,
                                      .scope = chain->top,
                                      .condition = platen_condition_both(outside.condition, given)};
    chain->extends = false;
    chain->layout = NULL;
    inference->depth++;
    platen_infer_statements(inference, tree->statements);
    if (chain->extends) {
        walk_layouts(inference, chain, current);
    }
    inference->depth--;
    inference->at = outside;
    platen_infer_leave(inference, tree);
}

static void walk_chain(platen_inference *inference, const platen_tree *tree, platen_bindings *scope,
                       platen_condition given)
{
    platen_abstract_chain *chain = platen_infer_allocate(inference, sizeof *chain);
    if (chain) {
        *chain = (platen_abstract_chain){.own.tree = tree, .top = scope};
        platen_abstract_value self = {.kind = PLATEN_ABSTRACT_SELF, .chain = chain};
        platen_bindings_bind(inference, scope, PLATEN_TEXT("self"),
                             platen_abstract_new(inference, self));
        walk_layer(inference, chain, &chain->own, given);
    }
}

void platen_infer_template(platen_inference *inference, const platen_tree *tree,
                           platen_bindings *scope)
{
    walk_chain(inference, tree, scope, PLATEN_SURELY);
}

/* ---- Includes and imports ---- */

static platen_bindings *scope_passed_by(const platen_inference *inference,
                                        const platen_node *statement)
{
    return statement->flags & PLATEN_WITH_CONTEXT ? inference->at.scope : NULL;
}

/* The top level of the file that `include` runs. */
static platen_bindings *scope_of_included(platen_inference *inference, const platen_node *include)
{
    platen_bindings *scope = platen_bindings_new(inference, scope_passed_by(inference, include));
    if (!scope) {
        return NULL;
    }
    scope->sees_context = scope->sees_context || (include->flags & PLATEN_INCLUDE_ISOLATED);
    scope->owns_shared_names = !(include->flags & PLATEN_SHARES_VARIABLES);
    for (const platen_node *name = include->operands; name; name = name->next->next) {
        const platen_abstract_value *value = platen_infer_value(inference, name->next);
        if (platen_node_is_string(name)) {
            platen_bindings_bind(inference, scope, platen_bytes(name->value), value);
        }
    }
    return scope;
}

void platen_infer_include(platen_inference *inference, const platen_node *include)
{
    if (platen_infer_value(inference, include->test)) {
        platen_infer_statements(inference, include->body);
        return;
    }
    for (const platen_abstract_value *name = names_of(inference, include); name;
         name = name->next) {
        const platen_tree *tree = choose(inference, name);
        if (tree) {
            walk_chain(inference, tree, scope_of_included(inference, include),
                       condition_of_choice(name));
        } else if (include->otherwise) {
            platen_condition outside = inference->at.condition;
            bool is_literal = name->kind == PLATEN_ABSTRACT_TEXT;
            inference->at.condition =
                platen_condition_both(outside, is_literal ? name->given : PLATEN_PERHAPS);
            platen_infer_statements(inference, include->otherwise);
            inference->at.condition = outside;
        }
    }
}

const platen_abstract_value *platen_infer_module(platen_inference *inference, platen_text name,
                                                 platen_bindings *outer)
{
    const platen_tree *tree = find(inference, name);
    platen_abstract_value module = {.kind = PLATEN_ABSTRACT_RECORD,
                                    .scope = platen_bindings_new(inference, outer)};
    if (tree) {
        platen_infer_template(inference, tree, module.scope);
    }
    return platen_abstract_new(inference, module);
}

void platen_infer_import(platen_inference *inference, const platen_node *import)
{
    const platen_abstract_value *module = NULL;
    platen_condition outside = inference->at.condition;
    for (const platen_abstract_value *name = names_of(inference, import); name; name = name->next) {
        if (name->kind == PLATEN_ABSTRACT_TEXT) {
            inference->at.condition = platen_condition_both(outside, name->given);
            const platen_abstract_value *one = platen_infer_module(
                inference, platen_bytes(name->node->value), scope_passed_by(inference, import));
            module = platen_abstract_join(inference, module,
                                          platen_abstract_given(inference, one, name->given));
        }
    }
    inference->at.condition = outside;
    if (import->kind == PLATEN_NODE_IMPORT) {
        platen_bindings_bind(inference, inference->at.scope, import->target->name, module);
    }
    for (const platen_node *imported = import->operands; imported; imported = imported->next) {
        platen_bindings_bind(inference, inference->at.scope,
                             imported->target ? imported->target->name : imported->name,
                             platen_abstract_member(inference, module, imported->name));
    }
}
