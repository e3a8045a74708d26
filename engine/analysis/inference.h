/* Schema inference: finds out what a template needs of its context, without any data.
 *
 * The template's tree is "run" on abstract values, which record where in the context a
 * value would have come from. Given
 *
 *     {% for line in order.lines %}{{ line.price|round }}{% endfor %}
 *     {% if coupon %}{{ coupon.code }}{% endif %}
 *
 * `line` stands for the access path order.lines[], so `round` proves that
 * order.lines[].price is a number. `coupon.code` is used only when `coupon` is true, so
 * `coupon` stays optional and needs a `code` only if it is given.
 *
 * Whatever cannot be followed proves nothing. A schema may therefore accept a context
 * that fails, but it never refuses one that renders. */
#ifndef PLATEN_ANALYSIS_INFERENCE_H
#define PLATEN_ANALYSIS_INFERENCE_H

#include "analysis/abstract_value.h"

/* The access path of the whole context, with all that was found below it; NULL on failure. */
platen_access_path *platen_infer(platen_trees *trees, const platen_tree *tree);

/* The rest is what the parts of the walk need of each other. */

/* statements.c */

void platen_infer_statements(platen_inference *inference, const platen_node *list);
/* The passes of the FOR `loop` over `source`, and its else part. */
void platen_infer_loop(platen_inference *inference, const platen_node *loop,
                       const platen_abstract_value *source);

/* expressions.c */

/* The conditions under which a test turns out true and false. */
typedef struct platen_outcomes {
    platen_condition if_true;
    platen_condition if_false;
} platen_outcomes;

const platen_abstract_value *platen_infer_value(platen_inference *inference,
                                                const platen_node *node);
/* Evaluates and uses each node of `list`. */
void platen_infer_uses(platen_inference *inference, const platen_node *list);
platen_outcomes platen_infer_test(platen_inference *inference, const platen_node *node);
/* A RECORD of the keyword arguments of `call`, and a SEQUENCE's scope of the others. */
const platen_abstract_value *platen_infer_arguments(platen_inference *inference,
                                                    const platen_node *call,
                                                    platen_bindings *positional);

/* builtins.c */

const platen_abstract_value *platen_infer_filter(platen_inference *inference,
                                                 const platen_node *filter);
/* `owner.name(...)`. False if no built-in method is meant. */
bool platen_infer_method(platen_inference *inference, const platen_node *call,
                         const platen_abstract_value *owner, platen_text name,
                         const platen_abstract_value **out);

/* calls.c */

/* A template being rendered, with its layouts. */
typedef struct platen_abstract_chain platen_abstract_chain;

/* Brackets a step into a macro, block or template, which `code` identifies. Refuses
 * to go round a recursion more than twice, or to repeat anything once work runs long. */
bool platen_infer_enter(platen_inference *inference, const void *code);
void platen_infer_leave(platen_inference *inference, const void *code);

/* `caller` is the CODE of a call block, or NULL. */
const platen_abstract_value *platen_infer_call(platen_inference *inference, const platen_node *call,
                                               const platen_abstract_value *caller);
/* Calls each alternative of `callee` that is code. `keywords` is a RECORD or NULL. */
void platen_infer_invoke(platen_inference *inference, const platen_abstract_value *callee,
                         const platen_bindings *positional, const platen_abstract_value *keywords);

/* composition.c */

/* Renders `tree` with `scope` as its top level. */
void platen_infer_template(platen_inference *inference, const platen_tree *tree,
                           platen_bindings *scope);
/* The RECORD that importing the template `name` gives. `outer` may be NULL. */
const platen_abstract_value *platen_infer_module(platen_inference *inference, platen_text name,
                                                 platen_bindings *outer);
void platen_infer_include(platen_inference *inference, const platen_node *include);
void platen_infer_import(platen_inference *inference, const platen_node *import);
void platen_infer_extends(platen_inference *inference, const platen_node *extends);
void platen_infer_block_in_place(platen_inference *inference, const platen_node *block);
void platen_infer_block(platen_inference *inference, const platen_abstract_value *block);
/* The first block of that name in the chain's templates from number `level` on. */
const platen_abstract_value *platen_infer_find_block(platen_inference *inference,
                                                     platen_abstract_chain *chain, platen_text name,
                                                     size_t level);

#endif
