/* Access paths: the tree of all that a template reads of its context.
 *
 * Each node is one path, such as order.lines[].sku, with the types that it may have and
 * whether it is required. A use makes a path required only if the use is sure to happen
 * whenever the path's parent is there, so every use comes with the condition under which
 * it happens. */
#ifndef PLATEN_ANALYSIS_ACCESS_PATH_H
#define PLATEN_ANALYSIS_ACCESS_PATH_H

#include "analysis/pointer_map.h"

/* A set of JSON types. */
enum {
    PLATEN_JSON_ARRAY = 1 << 0,
    PLATEN_JSON_OBJECT = 1 << 1,
    PLATEN_JSON_STRING = 1 << 2,
    PLATEN_JSON_NUMBER = 1 << 3,
    PLATEN_JSON_OTHERS = 1 << 4,
    PLATEN_JSON_ITERABLE = PLATEN_JSON_ARRAY | PLATEN_JSON_OBJECT | PLATEN_JSON_STRING,
    PLATEN_JSON_ANY = PLATEN_JSON_ITERABLE | PLATEN_JSON_NUMBER | PLATEN_JSON_OTHERS
};

typedef enum platen_need {
    PLATEN_OPTIONAL,
    PLATEN_NEEDED_UNLESS_EMPTY, /* the parent is tested for truth first, so {} will do */
    PLATEN_NEEDED
} platen_need;

typedef struct platen_access_path {
    struct platen_access_path *parent;
    unsigned depth;
    platen_map members;
    struct platen_access_path *elements; /* of an array */
    struct platen_access_path *values;   /* of an object, under any key */

    unsigned types;
    platen_need need;
    bool is_read;     /* false for a name that only stands behind a local */
    bool is_iterated; /* gone through, and not just indexed */
    bool is_changed;  /* the template adds to it, so its uses prove nothing about the caller's */
    bool may_be_built_in; /* the syntax writes a length, index or method in the same way */
} platen_access_path;

/* All zero is "always". */
typedef struct platen_condition {
    const platen_access_path *path; /* only if this is there; for elements, once for each */
    bool needs_truth;               /* and if it is not null, empty or the like */
    bool is_unknown;                /* something else decides */
} platen_condition;

#define PLATEN_SURELY ((platen_condition){0})
#define PLATEN_PERHAPS ((platen_condition){.is_unknown = true})

platen_condition platen_condition_both(platen_condition a, platen_condition b);

/* Paths are not followed further than this. */
#define PLATEN_MAX_ACCESS_DEPTH 64

/* `parent` is NULL for the context itself. */
platen_access_path *platen_access_path_new(platen_runtime *runtime, platen_access_path *parent);

/* Records that, under `condition`, the path must be there and of one of `types`. */
void platen_access_path_require(platen_access_path *path, platen_condition condition,
                                unsigned types);

#endif
