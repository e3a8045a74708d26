/* platen_snapshot_describe(): what a template needs, and which files belong to it. */
#include <stdlib.h>

#include "analysis/inference.h"
#include "analysis/samples.h"
#include "analysis/schema.h"

static int compare_names(const void *a, const void *b)
{
    return platen_text_compare(platen_bytes(((const platen_member *)a)->key),
                               platen_bytes(((const platen_member *)b)->key));
}

/* The keys of `names`, which is of no further use as a map. NULL if memory runs out. */
static json_t *sorted_array(platen_map *names)
{
    if (names->count > 0) {
        qsort(names->members, names->count, sizeof *names->members, compare_names);
    }
    json_t *array = json_array();
    for (size_t i = 0; array && i < names->count; i++) {
        platen_text name = platen_pointer_map_name_at(names, i);
        if (json_array_append_new(array, json_stringn(name.bytes, name.length)) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

/* Also makes the names that _globals.json supplies optional. */
static bool list_variables(platen_trees *trees, platen_access_path *context, platen_map *out)
{
    const platen_map *globals = platen_trees_globals(trees);
    for (size_t i = 0; i < context->members.count; i++) {
        platen_access_path *path = platen_pointer_map_at(&context->members, i);
        platen_text name = platen_pointer_map_name_at(&context->members, i);
        if (globals && platen_map_find(globals, name)) {
            path->need = PLATEN_OPTIONAL;
        }
        if (path->is_read && !platen_pointer_map_put(&trees->runtime, out, name, NULL)) {
            return false;
        }
    }
    return true;
}

static bool add_references(platen_trees *trees, const platen_tree *root, const platen_tree *user,
                           platen_map *found)
{
    for (size_t i = 0; user && i < user->references.count; i++) {
        platen_text name = platen_pointer_map_name_at(&user->references, i);
        const platen_tree *tree;
        if (!platen_text_equal(name, root->name) && !platen_map_find(found, name) &&
            (!platen_trees_find_file(trees, user, name, &tree) ||
             !platen_pointer_map_put(&trees->runtime, found, name, tree))) {
            return false;
        }
    }
    return true;
}

static bool list_dependencies(platen_trees *trees, const platen_tree *root, platen_map *out)
{
    const platen_tree *layout;
    bool ok = add_references(trees, root, root, out) &&
              (!root->layout.bytes ||
               (platen_trees_find_file(trees, root, root->layout, &layout) &&
                platen_pointer_map_put(&trees->runtime, out, root->layout, layout)));
    for (size_t i = 0; ok && i < out->count; i++) {
        ok = add_references(trees, root, platen_pointer_map_at(out, i), out);
    }
    return ok;
}

static bool describe(platen_trees *trees, const platen_tree *tree, json_t **out)
{
    platen_map variables = {0};
    platen_map dependencies = {0};
    platen_map samples = {0};
    platen_access_path *context = platen_infer(trees, tree);
    if (!context || !list_variables(trees, context, &variables) ||
        !list_dependencies(trees, tree, &dependencies) ||
        !platen_list_samples(trees, tree->name, &samples)) {
        return false;
    }
    json_t *description = json_object();
    if (json_object_set_new(description, "variables", sorted_array(&variables)) != 0 ||
        json_object_set_new(description, "schema",
                            platen_schema_of(context, tree->syntax->accepts_array_context)) != 0 ||
        json_object_set_new(description, "dependencies", sorted_array(&dependencies)) != 0 ||
        json_object_set_new(description, "samples", sorted_array(&samples)) != 0) {
        json_decref(description);
        return platen_error_out_of_memory(&trees->error);
    }
    *out = description;
    return true;
}

platen_status platen_snapshot_describe(const platen_snapshot *snapshot, platen_text name,
                                       json_t **out, platen_error *error)
{
    platen_trees trees;
    const platen_tree *tree = platen_trees_open(&trees, snapshot, name);
    bool ok = tree && describe(&trees, tree, out);
    platen_trees_close(&trees);
    return ok ? PLATEN_OK : platen_error_export(&trees.error, error);
}
