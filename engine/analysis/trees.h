/* A snapshot's templates, parsed again on demand into scratch memory. */
#ifndef PLATEN_ANALYSIS_TREES_H
#define PLATEN_ANALYSIS_TREES_H

#include "analysis/pointer_map.h"
#include "syntax/syntax.h"

typedef struct platen_tree {
    platen_text name;

    const platen_syntax *syntax;
    const platen_node *statements;
    const struct platen_program *program;
    platen_map blocks;     /* their nodes, at any depth */
    platen_map references; /* the names of the templates it joins or names with literals */
    bool has_exit;
    platen_text
        layout; /* the file that wraps it when it is rendered directly; NULL bytes for none */
    bool lacks_layout; /* the `layout` setting names one that does not exist */
} platen_tree;

/* Refers to itself, so it must stay where it was opened. */
typedef struct platen_trees {
    const platen_snapshot *snapshot;
    platen_arena arena;
    platen_error error;
    platen_runtime runtime;
    platen_map parsed[PLATEN_MAX_SYNTAXES];
} platen_trees;

/* For work that starts from no one template. Close `trees` afterwards. */
void platen_trees_begin(platen_trees *trees, const platen_snapshot *snapshot);
/* Gives the template `name`, or NULL with the error set. Close `trees` either way. */
const platen_tree *platen_trees_open(platen_trees *trees, const platen_snapshot *snapshot,
                                     platen_text name);
/* Likewise, but from the file's newest text, which need only parse. If that does not
 * compile, the tree has its name, syntax and statements alone. */
const platen_tree *platen_trees_open_newest(platen_trees *trees, const platen_snapshot *snapshot,
                                            platen_text name);
void platen_trees_close(platen_trees *trees);

/* The template that `name` means in `user`. `*out` is NULL if it is absent or broken. */
bool platen_trees_find(platen_trees *trees, const platen_tree *user, platen_text name,
                       const platen_tree **out);

/* The same for a file's full name, such as one of the `references` of `user`. */
bool platen_trees_find_file(platen_trees *trees, const platen_tree *user, platen_text name,
                            const platen_tree **out);

/* What _globals.json supplies, or NULL. */
const platen_map *platen_trees_globals(const platen_trees *trees);

/* INCLUDE, EXTENDS, IMPORT or FROM_IMPORT. */
static inline bool platen_node_names_template(const platen_node *node)
{
    return node->kind == PLATEN_NODE_INCLUDE || node->kind == PLATEN_NODE_EXTENDS ||
           node->kind == PLATEN_NODE_IMPORT || node->kind == PLATEN_NODE_FROM_IMPORT;
}

static inline bool platen_node_is_string(const platen_node *node)
{
    return node && node->kind == PLATEN_NODE_CONSTANT && node->value.type == PLATEN_STRING;
}

/* The argument at `index`, or else the one named `keyword`; NULL for neither. */
const platen_node *platen_node_argument(const platen_node *call, size_t index, const char *keyword);

/* Calls `visit` on every node of `list` and below it, until that returns false. */
bool platen_visit_nodes(const platen_node *list,
                        bool (*visit)(void *state, const platen_node *node), void *state);

#endif
