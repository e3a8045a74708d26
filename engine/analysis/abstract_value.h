/* Abstract values: what an expression may stand for, as far as that is known without data.
 *
 * An abstract value is a short, immutable list of alternatives. `a.name if a else "you"` is
 * either the data at a.name or a piece of text. NULL stands for a value that does not lead
 * to the context. Running out of memory also gives NULL, and sets `failed`, which the walk
 * checks. */
#ifndef PLATEN_ANALYSIS_ABSTRACT_VALUE_H
#define PLATEN_ANALYSIS_ABSTRACT_VALUE_H

#include "analysis/access_path.h"
#include "analysis/trees.h"

typedef struct platen_bindings {
    struct platen_bindings *outer;
    platen_map names;       /* each name's abstract value */
    bool sees_context;      /* for names that no scope has */
    bool owns_shared_names; /* those set within it reach no further out */
} platen_bindings;

typedef enum platen_abstract_kind {
    PLATEN_ABSTRACT_DATA,     /* path */
    PLATEN_ABSTRACT_CONTEXT,  /* all the names that `scope` sees */
    PLATEN_ABSTRACT_TEXT,     /* node: a string constant */
    PLATEN_ABSTRACT_LIST,     /* any number of `element` */
    PLATEN_ABSTRACT_SEQUENCE, /* scope: a literal's items, under their indexes */
    PLATEN_ABSTRACT_RECORD,   /* scope: a literal's members, a namespace or a module;
                               * `element` has those that it lacks */
    PLATEN_ABSTRACT_CODE,     /* node: a macro, call block or recursive loop, within `scope` */
    PLATEN_ABSTRACT_SELF,     /* the blocks of `chain` */
    PLATEN_ABSTRACT_BLOCK     /* node: a block of `chain`, in its template number `level` */
} platen_abstract_kind;

typedef struct platen_abstract_value {
    platen_abstract_kind kind;
    platen_condition given; /* when it is this alternative */
    platen_access_path *path;
    const struct platen_abstract_value *element;
    platen_bindings *scope;
    const platen_node *node;
    const platen_tree *tree; /* that holds `node` */
    struct platen_abstract_chain *chain;
    size_t level;
    const struct platen_abstract_value *next;
} platen_abstract_value;

/* Where the walk stands. Whatever changes a member puts it back. */
typedef struct platen_position {
    const platen_tree *tree;
    struct platen_abstract_chain *chain;
    platen_bindings *scope;
    platen_condition condition;
    bool is_muted; /* after `extends`, nothing outside blocks is printed */
} platen_position;

typedef struct platen_inference {
    platen_trees *trees;
    platen_runtime *runtime;
    platen_access_path *context;
    platen_position at;
    bool may_have_left_pass;    /* by `break` or `continue` */
    bool may_have_left_section; /* by `exit` */
    bool failed;

    size_t steps;
    unsigned depth;
    platen_map entries; /* for each piece of code entered, how often it is active */
    const platen_abstract_value
        *macros; /* every macro that can see the context, linked by `next` */
    const platen_abstract_value *filters; /* the module _filters.j2, once it is needed */
} platen_inference;

/* Counts work. False once the inference has failed. */
bool platen_infer_step(platen_inference *inference, size_t work);
void *platen_infer_allocate(platen_inference *inference, size_t size);

platen_bindings *platen_bindings_new(platen_inference *inference, platen_bindings *outer);
void platen_bindings_bind(platen_inference *inference, platen_bindings *scope, platen_text name,
                          const platen_abstract_value *value);
/* Adds an item to the scope of a SEQUENCE. */
void platen_bindings_append(platen_inference *inference, platen_bindings *scope,
                            const platen_abstract_value *item);
/* The scope that binds `name`, or NULL. */
const platen_bindings *platen_bindings_find(platen_inference *inference,
                                            const platen_bindings *scope, platen_text name);
/* What `name` would mean in `scope`; and the same, noting that it is read. */
const platen_abstract_value *platen_bindings_peek(platen_inference *inference,
                                                  const platen_bindings *scope, platen_text name);
const platen_abstract_value *platen_bindings_read(platen_inference *inference,
                                                  const platen_bindings *scope, platen_text name);

const platen_abstract_value *platen_abstract_new(platen_inference *inference,
                                                 platen_abstract_value content);
const platen_abstract_value *platen_abstract_list(platen_inference *inference,
                                                  const platen_abstract_value *element);
/* The alternatives of both. */
const platen_abstract_value *platen_abstract_join(platen_inference *inference,
                                                  const platen_abstract_value *a,
                                                  const platen_abstract_value *b);
const platen_abstract_value *platen_abstract_given(platen_inference *inference,
                                                   const platen_abstract_value *value,
                                                   platen_condition given);
/* The condition that `value` is there, or that it is true. */
platen_condition platen_abstract_presence(const platen_abstract_value *value, bool needs_truth);
/* `value` where its absence, or any false value, is provided for. */
const platen_abstract_value *platen_abstract_guarded(platen_inference *inference,
                                                     const platen_abstract_value *value,
                                                     bool needs_truth);

/* Looking up a member does not require it; only platen_abstract_use() does. */
const platen_abstract_value *platen_abstract_member(platen_inference *inference,
                                                    const platen_abstract_value *value,
                                                    platen_text name);
/* A dotted path, in which "length" and numbers may also apply to arrays. */
const platen_abstract_value *platen_abstract_path(platen_inference *inference,
                                                  const platen_abstract_value *value,
                                                  platen_text dotted);
/* Notes that a member's name is also built into arrays or strings, as `length` is. */
void platen_abstract_may_be_built_in(const platen_abstract_value *member);
/* Each element in turn, and one element that is not known. */
const platen_abstract_value *platen_abstract_each(platen_inference *inference,
                                                  const platen_abstract_value *value);
const platen_abstract_value *platen_abstract_some(platen_inference *inference,
                                                  const platen_abstract_value *value);
const platen_abstract_value *platen_abstract_at(platen_inference *inference,
                                                const platen_abstract_value *value, int64_t index);
/* Each value of an object in turn. */
const platen_abstract_value *platen_abstract_values(platen_inference *inference,
                                                    const platen_abstract_value *value);

/* Records that the walk's position needs the value, as one of `types`. */
void platen_abstract_use(platen_inference *inference, const platen_abstract_value *value,
                         unsigned types);

#endif
