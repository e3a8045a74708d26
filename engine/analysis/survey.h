/* Reading the trees of many files, for lint, the outline and the review. */
#ifndef PLATEN_ANALYSIS_SURVEY_H
#define PLATEN_ANALYSIS_SURVEY_H

#include "analysis/trees.h"
#include "snapshot/snapshot.h"

/* A file's tree in its own syntax. `*out` is NULL if it is broken or no template. */
static inline bool platen_trees_find_entry(platen_trees *trees, const platen_entry *entry,
                                           const platen_tree **out)
{
    *out = NULL;
    return !entry->syntax || platen_trees_find_file(trees, &(platen_tree){.syntax = entry->syntax},
                                                    platen_text_of(entry->file.name), out);
}

/* The `extends` that is sure to run, if it names its parent with a literal. */
static inline const platen_node *platen_find_extends(const platen_tree *tree)
{
    const platen_node *node = tree->statements;
    while (node && node->kind != PLATEN_NODE_EXTENDS) {
        node = node->next;
    }
    return node && platen_node_is_string(node->subject) ? node : NULL;
}

static inline bool platen_is_no_computed_name(void *state, const platen_node *node)
{
    (void)state;
    return !platen_node_names_template(node) || platen_node_is_string(node->subject);
}

/* Whether it names some template with other than a literal. `tree` may be NULL. */
static inline bool platen_has_computed_names(const platen_tree *tree)
{
    return tree && !platen_visit_nodes(tree->statements, platen_is_no_computed_name, NULL);
}

#endif
