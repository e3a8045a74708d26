/* Parsing templates again for analysis, each at most once. */
#include "analysis/trees.h"

#include "snapshot/layouts.h"

bool platen_visit_nodes(const platen_node *list,
                        bool (*visit)(void *state, const platen_node *node), void *state)
{
    for (; list; list = list->next) {
        if (!visit(state, list)) {
            return false;
        }
        for (size_t i = 0; i < PLATEN_NODE_CHILDREN; i++) {
            if (!platen_visit_nodes(platen_node_child(list, i), visit, state)) {
                return false;
            }
        }
    }
    return true;
}

const platen_node *platen_node_argument(const platen_node *call, size_t index, const char *keyword)
{
    size_t position = 0;
    for (const platen_node *argument = call->operands; argument; argument = argument->next) {
        if (argument->kind != PLATEN_NODE_KEYWORD) {
            if (position++ == index) {
                return argument;
            }
        } else if (keyword && platen_text_is(argument->name, keyword)) {
            return argument->subject;
        }
    }
    return NULL;
}

typedef struct survey {
    platen_runtime *runtime;
    platen_tree *tree;
} survey;

static bool note_node(void *state, const platen_node *node)
{
    survey *of = state;
    of->tree->has_exit = of->tree->has_exit ||
                         (node->kind == PLATEN_NODE_EXIT && !(node->flags & PLATEN_BOOKKEEPING));
    return node->kind != PLATEN_NODE_BLOCK ||
           platen_pointer_map_put(of->runtime, &of->tree->blocks, node->name, node);
}

/* Under the name that the snapshot has for it, if it has one. */
static bool note_reference(platen_trees *trees, platen_tree *tree, platen_text name)
{
    const platen_entry *entry = platen_snapshot_referenced(
        trees->snapshot, &(platen_reference){name, tree->name, tree->syntax});
    return platen_pointer_map_put(&trees->runtime, &tree->references,
                                  entry ? platen_text_of(entry->file.name) : name, NULL);
}

static void note_layout(const platen_trees *trees, platen_tree *tree, const platen_program *program)
{
    const platen_entry *page = platen_snapshot_entry(trees->snapshot, tree->name);
    platen_reference reference;
    if (!platen_layout_reference(page, program, &reference)) {
        return;
    }
    const platen_entry *layout = platen_snapshot_referenced(trees->snapshot, &reference);
    tree->lacks_layout = !layout && !platen_snapshot_referenced_family(trees->snapshot, &reference);
    if (layout && platen_layout_suits(layout, page)) {
        tree->layout = platen_text_of(layout->file.name);
    }
}

static platen_tree *parse_again(platen_trees *trees, const platen_unit *unit)
{
    const platen_program *program = unit->as.program;
    platen_node *statements;
    platen_tree *tree = platen_allocate(&trees->runtime, sizeof *tree);
    if (!tree || !platen_unit_parse(trees->snapshot, unit, &trees->runtime, &statements)) {
        return NULL;
    }
    *tree = (platen_tree){.name = platen_text_of(unit->content->source.name),
                          .syntax = program->syntax,
                          .program = program,
                          .statements = statements};
    note_layout(trees, tree, program);
    bool ok = platen_visit_nodes(statements, note_node, &(survey){&trees->runtime, tree});
    for (size_t i = 0; ok && i < program->references.count; i++) {
        ok = note_reference(trees, tree, platen_pointer_map_name_at(&program->references, i));
    }
    for (size_t i = 0; ok && i < unit->joined_count; i++) {
        ok = note_reference(trees, tree, unit->joined[i].name);
    }
    return ok ? tree : NULL;
}

/* If the template is broken, `*out` is NULL and the error says why. */
static bool load(platen_trees *trees, platen_entry *entry, const platen_syntax *syntax,
                 const platen_tree **out)
{
    platen_map *parsed = &trees->parsed[syntax - platen_syntax_at(0)];
    platen_text name = platen_text_of(entry->file.name);
    *out = platen_pointer_map_get(parsed, name);
    if (*out) {
        return true;
    }
    const platen_unit *unit = platen_snapshot_unit(trees->snapshot, entry, syntax);
    if (!unit) {
        return platen_error_out_of_memory(&trees->error);
    }
    const platen_unit *serving = platen_unit_serving(trees->snapshot, unit);
    if (!serving) {
        trees->error = *unit->error;
        return true;
    }
    *out = parse_again(trees, serving);
    return *out && platen_pointer_map_put(&trees->runtime, parsed, name, *out);
}

void platen_trees_begin(platen_trees *trees, const platen_snapshot *snapshot)
{
    *trees =
        (platen_trees){.snapshot = snapshot, .arena = platen_arena_make(PLATEN_COMPILE_MEMORY)};
    trees->runtime = platen_runtime_make(&trees->arena, &trees->error);
    trees->runtime.registry = &snapshot->registry;
    /* A tight limit for renders is not meant for this. */
    double timeout = snapshot->engine->options.render_timeout;
    double usual_timeout = platen_default_options().render_timeout;
    trees->runtime.timeout = timeout > usual_timeout ? timeout : usual_timeout;
}

/* NULL, with the error set, if there is no such template. */
static platen_entry *begin(platen_trees *trees, const platen_snapshot *snapshot, platen_text name)
{
    platen_trees_begin(trees, snapshot);
    platen_entry *entry = platen_snapshot_template(snapshot, name);
    if (!entry) {
        platen_fail_no_template(snapshot, name, PLATEN_ERROR_NOT_FOUND, &trees->error);
    }
    return entry;
}

/* `entry` is the template that was asked for, or NULL after a failure. */
static const platen_tree *load_first(platen_trees *trees, platen_entry *entry)
{
    const platen_tree *tree = NULL;
    return entry && load(trees, entry, entry->syntax, &tree) ? tree : NULL;
}

const platen_tree *platen_trees_open(platen_trees *trees, const platen_snapshot *snapshot,
                                     platen_text name)
{
    return load_first(trees, begin(trees, snapshot, name));
}

const platen_tree *platen_trees_open_newest(platen_trees *trees, const platen_snapshot *snapshot,
                                            platen_text name)
{
    platen_entry *entry = begin(trees, snapshot, name);
    if (!entry || !entry->file.error) {
        return load_first(trees, entry);
    }
    const platen_content *content = entry->content;
    if (content->problem || content->source.text.length > PLATEN_MAX_TEMPLATE_SIZE) {
        trees->error = *entry->file.error;
        return NULL;
    }
    platen_node *statements;
    platen_tree *tree = platen_allocate(&trees->runtime, sizeof *tree);
    if (!tree ||
        !platen_content_parse(snapshot, content, entry->syntax, &trees->runtime, &statements)) {
        return NULL;
    }
    *tree = (platen_tree){.name = platen_text_of(content->source.name),
                          .syntax = entry->syntax,
                          .statements = statements};
    return tree;
}

void platen_trees_close(platen_trees *trees)
{
    platen_arena_free(&trees->arena);
}

bool platen_trees_find(platen_trees *trees, const platen_tree *user, platen_text name,
                       const platen_tree **out)
{
    const platen_entry *entry = platen_snapshot_referenced(
        trees->snapshot, &(platen_reference){name, user->name, user->syntax});
    *out = NULL;
    return !entry || platen_trees_find_file(trees, user, platen_text_of(entry->file.name), out);
}

bool platen_trees_find_file(platen_trees *trees, const platen_tree *user, platen_text name,
                            const platen_tree **out)
{
    platen_entry *entry = platen_snapshot_template(trees->snapshot, name);
    *out = NULL;
    return !entry || load(trees, entry, platen_entry_syntax(entry, user->syntax), out);
}

const platen_map *platen_trees_globals(const platen_trees *trees)
{
    platen_entry *entry = trees->snapshot->globals;
    const platen_unit *unit = entry ? platen_snapshot_unit(trees->snapshot, entry, NULL) : NULL;
    unit = unit ? platen_unit_serving(trees->snapshot, unit) : NULL;
    return unit ? unit->as.globals : NULL;
}
