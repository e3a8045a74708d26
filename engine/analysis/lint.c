/* platen_snapshot_lint(): faults that rendering would find only on the path that has them. */
#include "analysis/survey.h"
#include "snapshot/layouts.h"
#include "syntax/recognition.h"

enum { WORK_PER_CANDIDATE = 64 };

typedef struct linter {
    platen_trees *trees;
    const platen_tree *tree;
    platen_fault_handler handler;
    void *user_data;
    /* Every name that the template binds: to its IMPORT if that is its only binding. */
    platen_map bindings;
    platen_map exports;       /* for each imported template, a map of the names it offers */
    bool has_sought_language; /* that the file looks like, which takes a pass over it */
} linter;

/* Passes on the error that was just set, after `candidates` names were tried for it. */
static bool report(linter *lint, const platen_node *node, size_t candidates)
{
    platen_error *fault = &lint->trees->error;
    fault->status = PLATEN_ERROR_SYNTAX;
    platen_error_locate(fault, node->location);
    lint->handler(lint->user_data, fault);
    /* Finding the line takes a pass over the source. */
    return platen_charge(&lint->trees->runtime,
                         node->location.offset + WORK_PER_CANDIDATE * candidates);
}

/* ---- Templates ---- */

static platen_reference reference_of(const linter *lint, const platen_node *name)
{
    return (platen_reference){platen_bytes(name->value), lint->tree->name, lint->tree->syntax};
}

static bool is_missing(const linter *lint, const platen_node *name)
{
    if (!platen_node_is_string(name)) {
        return false;
    }
    platen_reference reference = reference_of(lint, name);
    return !platen_snapshot_referenced(lint->trees->snapshot, &reference);
}

static bool check_template_name(linter *lint, const platen_node *statement, const platen_node *name)
{
    if (name && name->kind == PLATEN_NODE_CONDITIONAL) {
        return check_template_name(lint, statement, name->body) &&
               check_template_name(lint, statement, name->otherwise);
    }
    bool is_list = name && (name->kind == PLATEN_NODE_LIST || name->kind == PLATEN_NODE_TUPLE);
    const platen_node *first = is_list ? name->operands : name;
    for (const platen_node *choice = first; choice; choice = choice->next) {
        if (!is_missing(lint, choice)) {
            return true;
        }
    }
    if (!first) {
        return true;
    }
    const platen_snapshot *snapshot = lint->trees->snapshot;
    platen_reference reference = reference_of(lint, first);
    platen_fail_no_referenced(snapshot, &reference, PLATEN_ERROR_SYNTAX, &lint->trees->error);
    return report(lint, statement, snapshot->count);
}

static bool check_ancestry(linter *lint)
{
    const platen_node *first = platen_find_extends(lint->tree);
    const platen_tree *tree = lint->tree;
    const platen_node *link = first;
    /* A longer chain has a circle that this template is no part of. */
    for (size_t step = 0; link && step < lint->trees->snapshot->count; step++) {
        if (!platen_trees_find(lint->trees, tree, platen_bytes(link->subject->value), &tree)) {
            return false;
        }
        if (tree && platen_text_equal(tree->name, lint->tree->name)) {
            platen_fail(&lint->trees->runtime, "extending '%.*s' leads back to this template",
                        PLATEN_SHOW(platen_bytes(first->subject->value)));
            return report(lint, first, 0);
        }
        link = tree ? platen_find_extends(tree) : NULL;
    }
    return true;
}

static void check_layout(linter *lint)
{
    if (lint->tree->lacks_layout) {
        platen_fail_no_layout(platen_snapshot_entry(lint->trees->snapshot, lint->tree->name),
                              PLATEN_ERROR_SYNTAX, &lint->trees->error);
        lint->handler(lint->user_data, &lint->trees->error);
    }
}

/* ---- Filters and tests ---- */

static bool check_name(linter *lint, const platen_node *node, bool is_test, platen_text name)
{
    platen_runtime *runtime = &lint->trees->runtime;
    const platen_map *known = is_test ? &runtime->registry->tests : &runtime->registry->filters;
    if (platen_registry_find(known, name)) {
        return true;
    }
    platen_fail_unknown(runtime, known, is_test ? "test" : "filter", name);
    if (!lint->has_sought_language) {
        platen_suggest_language(&lint->trees->error, lint->tree->syntax, node->location.source);
        lint->has_sought_language = true;
    }
    return report(lint, node, known->count);
}

static bool check_filter(linter *lint, const platen_node *node)
{
    const platen_builtin *row =
        platen_registry_find(&lint->trees->runtime.registry->filters, node->name);
    /* Some filters take the name of a test or of another filter. */
    for (int is_test = 0; row && is_test <= 1; is_test++) {
        size_t position = platen_parameter_position(row, is_test ? "test" : "filter");
        const platen_node *named = platen_node_argument(node, position, NULL);
        if (platen_node_is_string(named)) {
            return check_name(lint, named, is_test, platen_bytes(named->value));
        }
    }
    return check_name(lint, node, false, node->name);
}

/* ---- Imported macros ---- */

static bool add_targets(platen_runtime *runtime, platen_map *names, const platen_node *target,
                        const platen_node *import)
{
    for (; target; target = target->next) {
        bool ok = target->kind == PLATEN_NODE_NAME
                      ? platen_pointer_map_put(runtime, names, target->name,
                                               platen_map_find(names, target->name) ? NULL : import)
                      : add_targets(runtime, names, target->operands, NULL);
        if (!ok) {
            return false;
        }
    }
    return true;
}

static bool note_binding(void *state, const platen_node *node)
{
    linter *lint = state;
    platen_runtime *runtime = &lint->trees->runtime;
    if (node->kind == PLATEN_NODE_MACRO || node->kind == PLATEN_NODE_PARAMETER) {
        return platen_pointer_map_put(runtime, &lint->bindings, node->name, NULL);
    }
    return add_targets(runtime, &lint->bindings, node->target,
                       node->kind == PLATEN_NODE_IMPORT ? node : NULL);
}

/* Adds what a module's top level defines. `*is_open` tells that a layout may define more. */
static bool add_exports(platen_runtime *runtime, const platen_node *list, platen_map *names,
                        bool *is_open)
{
    bool ok = true;
    for (; ok && list; list = list->next) {
        if (list->kind == PLATEN_NODE_MACRO) {
            ok = platen_pointer_map_put(runtime, names, list->name, NULL);
        } else if (list->kind == PLATEN_NODE_SET || list->kind == PLATEN_NODE_SET_BLOCK) {
            ok = add_targets(runtime, names, list->target, NULL);
        } else if (list->kind == PLATEN_NODE_IF) {
            ok = add_exports(runtime, list->operands, names, is_open) &&
                 add_exports(runtime, list->otherwise, names, is_open);
        } else if (list->kind == PLATEN_NODE_BRANCH) {
            ok = add_exports(runtime, list->body, names, is_open);
        }
        *is_open = *is_open || list->kind == PLATEN_NODE_EXTENDS;
    }
    return ok;
}

/* `*out` is NULL if what the template offers cannot be known. */
static bool find_exports(linter *lint, platen_text name, platen_map **out)
{
    platen_runtime *runtime = &lint->trees->runtime;
    const platen_tree *module;
    bool is_open = false;
    if (platen_map_find(&lint->exports, name)) {
        *out = platen_pointer_map_get(&lint->exports, name);
        return true;
    }
    platen_map *names = platen_map_new(runtime, 0);
    if (!names || !platen_trees_find(lint->trees, lint->tree, name, &module) ||
        (module && !add_exports(runtime, module->statements, names, &is_open))) {
        return false;
    }
    *out = module && !is_open ? names : NULL;
    return platen_pointer_map_put(runtime, &lint->exports, name, *out);
}

/* `user` is an IMPORTED or an ATTRIBUTE, which takes its name from what `import` names. */
static bool check_export(linter *lint, const platen_node *import, const platen_node *user)
{
    if (!platen_node_is_string(import->subject)) {
        return true;
    }
    platen_text module = platen_bytes(import->subject->value);
    platen_map *names;
    if (!find_exports(lint, module, &names)) {
        return false;
    }
    if (!names || platen_map_find(names, user->name)) {
        return true;
    }
    platen_suggestion nearest = {.wanted = user->name};
    for (size_t i = 0; i < names->count; i++) {
        platen_suggestion_offer(&nearest, platen_pointer_map_name_at(names, i));
    }
    platen_fail(&lint->trees->runtime, "'%.*s' has no macro '%.*s'", PLATEN_SHOW(module),
                PLATEN_SHOW(user->name));
    platen_error_suggest(&lint->trees->error, &nearest);
    return report(lint, user, names->count);
}

static bool check_call(linter *lint, const platen_node *callee)
{
    if (callee->kind != PLATEN_NODE_ATTRIBUTE || callee->subject->kind != PLATEN_NODE_NAME) {
        return true;
    }
    const platen_node *import = platen_pointer_map_get(&lint->bindings, callee->subject->name);
    return !import || check_export(lint, import, callee);
}

static bool is_other_than_macro(void *name, const platen_node *node)
{
    return node->kind != PLATEN_NODE_MACRO || !platen_text_equal(node->name, *(platen_text *)name);
}

/* Whether any template defines a macro that could stand in for the file that `include` names. */
static bool has_stand_in(linter *lint, const platen_node *include, bool *out)
{
    const platen_snapshot *snapshot = lint->trees->snapshot;
    platen_text wanted = platen_bytes(include->subject->value);
    platen_text macro = include->name;
    *out = !platen_visit_nodes(lint->tree->statements, is_other_than_macro, &macro);
    for (size_t i = 0; i < snapshot->count && !*out; i++) {
        const platen_entry *entry = &snapshot->entries[i];
        const platen_tree *tree = NULL;
        if (entry->syntax == lint->tree->syntax &&
            platen_text_find(entry->file.source, wanted, 0) != PLATEN_NOT_FOUND &&
            !platen_trees_find_file(lint->trees, lint->tree, platen_text_of(entry->file.name),
                                    &tree)) {
            return false;
        }
        *out = tree && !platen_visit_nodes(tree->statements, is_other_than_macro, &macro);
    }
    return platen_charge(&lint->trees->runtime, WORK_PER_CANDIDATE * snapshot->count);
}

static bool check_reference(linter *lint, const platen_node *node)
{
    bool may_be_missing = node->flags & PLATEN_INCLUDE_IGNORE_MISSING;
    if (!may_be_missing && node->test && is_missing(lint, node->subject) &&
        !has_stand_in(lint, node, &may_be_missing)) {
        return false;
    }
    bool ok = may_be_missing || check_template_name(lint, node, node->subject);
    const platen_node *imports = node->kind == PLATEN_NODE_FROM_IMPORT ? node->operands : NULL;
    for (const platen_node *imported = imports; ok && imported; imported = imported->next) {
        ok = check_export(lint, node, imported);
    }
    return ok;
}

static bool check_node(void *state, const platen_node *node)
{
    linter *lint = state;
    /* What a syntax joins from other files is checked with those. */
    if (!platen_text_is(lint->tree->name, node->location.source->name)) {
        return true;
    }
    if (node->builtin && node->builtin->shape == PLATEN_SHAPE_FAULT) {
        platen_text message = platen_bytes(node->subject->value);
        platen_fail(&lint->trees->runtime, "%.*s", (int)message.length, message.bytes);
        return report(lint, node, 0);
    }
    switch (node->kind) {
    case PLATEN_NODE_FILTER:
        return node->builtin || check_filter(lint, node);
    case PLATEN_NODE_TEST:
        return check_name(lint, node, true, node->name);
    case PLATEN_NODE_CALL:
        return check_call(lint, node->subject);
    default:
        return !platen_node_names_template(node) || check_reference(lint, node);
    }
}

platen_status platen_snapshot_lint(const platen_snapshot *snapshot, platen_text name,
                                   platen_fault_handler handler, void *user_data)
{
    platen_trees trees;
    linter lint = {.trees = &trees,
                   .tree = platen_trees_open_newest(&trees, snapshot, name),
                   .handler = handler,
                   .user_data = user_data};
    if (lint.tree) {
        check_layout(&lint);
    }
    bool ok = lint.tree && check_ancestry(&lint) &&
              platen_visit_nodes(lint.tree->statements, note_binding, &lint) &&
              platen_visit_nodes(lint.tree->statements, check_node, &lint);
    platen_trees_close(&trees);
    return ok ? PLATEN_OK : trees.error.status;
}
