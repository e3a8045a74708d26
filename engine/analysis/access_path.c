/* Combining conditions, and marking access paths as required. */
#include "analysis/access_path.h"

/* Whether `inner` is `outer` or lies below it. Everything lies within NULL. */
static bool is_within(const platen_access_path *inner, const platen_access_path *outer)
{
    if (!outer) {
        return true;
    }
    while (inner->parent && inner->depth > outer->depth) {
        inner = inner->parent;
    }
    return inner == outer;
}

/* If a.b.c is present then so is a.b, so the longer path covers both conditions. */
platen_condition platen_condition_both(platen_condition a, platen_condition b)
{
    if (a.is_unknown || b.is_unknown) {
        return PLATEN_PERHAPS;
    }
    if (a.path == b.path) {
        return a.needs_truth ? a : b;
    }
    if (!a.path || !b.path) {
        return a.path ? a : b;
    }
    if (is_within(a.path, b.path)) {
        return a;
    }
    return is_within(b.path, a.path) ? b : PLATEN_PERHAPS;
}

platen_access_path *platen_access_path_new(platen_runtime *runtime, platen_access_path *parent)
{
    platen_access_path *path = platen_allocate(runtime, sizeof *path);
    if (path) {
        *path = (platen_access_path){
            .parent = parent, .depth = parent ? parent->depth + 1 : 0, .types = PLATEN_JSON_ANY};
    }
    return path;
}

void platen_access_path_require(platen_access_path *path, platen_condition condition,
                                unsigned types)
{
    if (condition.is_unknown || !is_within(path, condition.path)) {
        return;
    }
    for (; path->parent && path != condition.path; path = path->parent) {
        platen_access_path *parent = path->parent;
        bool is_member = path != parent->elements && path != parent->values;
        bool follows_test = parent == condition.path && condition.needs_truth;
        platen_need need = follows_test ? PLATEN_NEEDED_UNLESS_EMPTY : PLATEN_NEEDED;
        path->types &= types;
        types = PLATEN_JSON_ANY;
        if (is_member && !path->may_be_built_in) {
            path->need = need > path->need ? need : path->need;
            types = PLATEN_JSON_OBJECT;
        }
    }
    if (!condition.needs_truth) {
        path->types &= types;
    }
}
