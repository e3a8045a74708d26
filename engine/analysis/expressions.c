/* Inference over expressions: their abstract values, and what their truth implies. */
#include "analysis/inference.h"

#define UNKNOWN_OUTCOMES ((platen_outcomes){PLATEN_PERHAPS, PLATEN_PERHAPS})

/* Evaluates `node` as a value and as a test. */
static const platen_abstract_value *evaluate(platen_inference *inference, const platen_node *node,
                                             platen_outcomes *outcomes);

const platen_abstract_value *platen_infer_value(platen_inference *inference,
                                                const platen_node *node)
{
    platen_outcomes ignored;
    return evaluate(inference, node, &ignored);
}

platen_outcomes platen_infer_test(platen_inference *inference, const platen_node *node)
{
    platen_outcomes outcomes;
    evaluate(inference, node, &outcomes);
    return outcomes;
}

static const platen_abstract_value *used(platen_inference *inference, const platen_node *node,
                                         unsigned types)
{
    const platen_abstract_value *value = platen_infer_value(inference, node);
    platen_abstract_use(inference, value, types);
    return value;
}

void platen_infer_uses(platen_inference *inference, const platen_node *list)
{
    for (; list; list = list->next) {
        used(inference, list, PLATEN_JSON_ANY);
    }
}

/* Evaluates `node`, which is reached only under `condition`. */
static const platen_abstract_value *evaluate_if(platen_inference *inference,
                                                platen_condition condition, const platen_node *node,
                                                platen_outcomes *outcomes)
{
    platen_condition outside = inference->at.condition;
    inference->at.condition = platen_condition_both(outside, condition);
    const platen_abstract_value *value = evaluate(inference, node, outcomes);
    inference->at.condition = outside;
    return platen_abstract_given(inference, value, condition);
}

/* ---- Literals ---- */

static const platen_abstract_value *container(platen_inference *inference,
                                              platen_abstract_kind kind, platen_bindings *parts)
{
    return platen_abstract_new(inference, (platen_abstract_value){.kind = kind, .scope = parts});
}

const platen_abstract_value *platen_infer_arguments(platen_inference *inference,
                                                    const platen_node *call,
                                                    platen_bindings *positional)
{
    platen_bindings *keywords = platen_bindings_new(inference, NULL);
    for (const platen_node *argument = call->operands; argument; argument = argument->next) {
        const platen_abstract_value *value = platen_infer_value(inference, argument);
        if (argument->kind == PLATEN_NODE_KEYWORD) {
            platen_bindings_bind(inference, keywords, argument->name, value);
        } else {
            platen_bindings_append(inference, positional, value);
        }
    }
    return container(inference, PLATEN_ABSTRACT_RECORD, keywords);
}

static const platen_abstract_value *sequence(platen_inference *inference, const platen_node *node)
{
    platen_bindings *items = platen_bindings_new(inference, NULL);
    platen_infer_arguments(inference, node, items);
    return container(inference, PLATEN_ABSTRACT_SEQUENCE, items);
}

static const platen_abstract_value *record(platen_inference *inference, const platen_node *node)
{
    platen_bindings *members = platen_bindings_new(inference, NULL);
    for (const platen_node *key = node->operands; key && key->next; key = key->next->next) {
        used(inference, key, PLATEN_JSON_ANY);
        const platen_abstract_value *value = platen_infer_value(inference, key->next);
        if (platen_node_is_string(key)) {
            platen_bindings_bind(inference, members, platen_bytes(key->value), value);
        } else {
            platen_bindings_append(inference, members, value);
        }
    }
    return container(inference, PLATEN_ABSTRACT_RECORD, members);
}

/* ---- Names and access ---- */

static const platen_abstract_value *name(platen_inference *inference, const platen_node *node)
{
    const platen_abstract_value *value =
        platen_bindings_read(inference, inference->at.scope, node->name);
    bool is_also_function =
        platen_registry_find(&inference->runtime->registry->functions, node->name) != NULL;
    return is_also_function ? platen_abstract_guarded(inference, value, false) : value;
}

static const platen_abstract_value *inherited(platen_inference *inference, const platen_node *node)
{
    const platen_bindings *owner = platen_bindings_find(inference, inference->at.scope, node->name);
    return owner ? platen_pointer_map_get(&owner->names, node->name)
                 : platen_infer_value(inference, node->subject);
}

static const platen_abstract_value *item(platen_inference *inference, const platen_node *node)
{
    const platen_abstract_value *subject = used(inference, node->subject, PLATEN_JSON_ANY);
    const platen_abstract_value *key = used(inference, node->operands, PLATEN_JSON_ANY);
    if (key && key->kind == PLATEN_ABSTRACT_TEXT) {
        const platen_abstract_value *result = NULL;
        for (; key; key = key->next) {
            const platen_abstract_value *member =
                key->kind == PLATEN_ABSTRACT_TEXT
                    ? platen_abstract_member(inference, subject, platen_bytes(key->node->value))
                    : NULL;
            result = platen_abstract_join(inference, result,
                                          platen_abstract_given(inference, member, key->given));
        }
        return result;
    }
    const platen_node *index = node->operands;
    if (index->kind == PLATEN_NODE_CONSTANT && index->value.type == PLATEN_INTEGER) {
        return platen_abstract_at(inference, subject, index->value.as.integer);
    }
    const platen_abstract_value *element = platen_abstract_some(inference, subject);
    if (index->kind == PLATEN_NODE_UNARY) {
        return element;
    }
    const platen_abstract_value *value = platen_abstract_values(inference, subject);
    return platen_abstract_join(inference, element,
                                platen_abstract_given(inference, value, PLATEN_PERHAPS));
}

static const platen_abstract_value *slice(platen_inference *inference, const platen_node *node)
{
    const platen_abstract_value *subject = used(inference, node->subject, PLATEN_JSON_ANY);
    platen_infer_uses(inference, node->operands);
    return platen_abstract_list(inference, platen_abstract_some(inference, subject));
}

/* ---- Operators ---- */

/* What can be added to `other`, or put in order with it. */
static unsigned types_matching(const platen_node *other)
{
    if (other->kind == PLATEN_NODE_CONSTANT && platen_is_number(other->value)) {
        return PLATEN_JSON_NUMBER;
    }
    return platen_node_is_string(other) ? PLATEN_JSON_STRING : PLATEN_JSON_ANY;
}

static const platen_abstract_value *binary(platen_inference *inference, const platen_node *node)
{
    if (node->op != PLATEN_ADD) {
        /* Text and lists can be repeated with *, and text formatted with %. */
        bool is_arithmetic = node->op != PLATEN_MULTIPLY && node->op != PLATEN_MODULO;
        used(inference, node->subject, is_arithmetic ? PLATEN_JSON_NUMBER : PLATEN_JSON_ANY);
        used(inference, node->operands, is_arithmetic ? PLATEN_JSON_NUMBER : PLATEN_JSON_ANY);
        return NULL;
    }
    const platen_abstract_value *left =
        used(inference, node->subject, types_matching(node->operands));
    const platen_abstract_value *right =
        used(inference, node->operands, types_matching(node->subject));
    return platen_abstract_list(
        inference, platen_abstract_join(inference, platen_abstract_some(inference, left),
                                        platen_abstract_some(inference, right)));
}

/* Only the first comparison of a chain is sure to be made. */
static void compare(platen_inference *inference, const platen_node *node)
{
    const platen_node *first = node->operands;
    bool orders = first->op >= PLATEN_LESS && first->op <= PLATEN_GREATER_EQUAL;
    bool searches = first->op == PLATEN_IN || first->op == PLATEN_NOT_IN;
    used(inference, node->subject, orders ? types_matching(first->subject) : PLATEN_JSON_ANY);
    used(inference, first->subject,
         orders     ? types_matching(node->subject)
         : searches ? PLATEN_JSON_ITERABLE
                    : PLATEN_JSON_ANY);
    for (const platen_node *later = first->next; later; later = later->next) {
        platen_outcomes ignored;
        evaluate_if(inference, PLATEN_PERHAPS, later->subject, &ignored);
    }
}

static const platen_abstract_value *logical(platen_inference *inference, const platen_node *node,
                                            platen_outcomes *outcomes)
{
    bool is_and = node->kind == PLATEN_NODE_AND;
    platen_outcomes left;
    platen_outcomes right;
    const platen_abstract_value *first = evaluate(inference, node->subject, &left);
    const platen_abstract_value *second =
        evaluate_if(inference, is_and ? left.if_true : left.if_false, node->operands, &right);
    if (is_and) {
        outcomes->if_true = platen_condition_both(left.if_true, right.if_true);
        return second;
    }
    outcomes->if_false = platen_condition_both(left.if_false, right.if_false);
    return platen_abstract_join(inference, platen_abstract_guarded(inference, first, true), second);
}

static const platen_abstract_value *conditional(platen_inference *inference,
                                                const platen_node *node)
{
    platen_outcomes test = platen_infer_test(inference, node->test);
    platen_outcomes ignored;
    const platen_abstract_value *chosen =
        evaluate_if(inference, test.if_true, node->body, &ignored);
    return platen_abstract_join(inference, chosen,
                                evaluate_if(inference, test.if_false, node->otherwise, &ignored));
}

static platen_outcomes unary(platen_inference *inference, const platen_node *node)
{
    if (node->op != PLATEN_NOT) {
        used(inference, node->subject, PLATEN_JSON_NUMBER);
        return UNKNOWN_OUTCOMES;
    }
    platen_outcomes inner = platen_infer_test(inference, node->subject);
    return (platen_outcomes){.if_true = inner.if_false, .if_false = inner.if_true};
}

/* Every test counts as a guard of its subject. */
static platen_outcomes test(platen_inference *inference, const platen_node *node)
{
    const platen_abstract_value *subject = platen_infer_value(inference, node->subject);
    platen_infer_uses(inference, node->operands);
    platen_outcomes outcomes = UNKNOWN_OUTCOMES;
    if (platen_text_is(node->name, "defined")) {
        outcomes.if_true = platen_abstract_presence(subject, false);
    } else if (platen_text_is(node->name, "undefined") || platen_text_is(node->name, "none")) {
        outcomes.if_false = platen_abstract_presence(subject, platen_text_is(node->name, "none"));
    }
    return outcomes;
}

static const platen_abstract_value *value_of(platen_inference *inference, const platen_node *node)
{
    switch (node->kind) {
    case PLATEN_NODE_CONSTANT:
        return platen_node_is_string(node)
                   ? platen_abstract_new(
                         inference,
                         (platen_abstract_value){.kind = PLATEN_ABSTRACT_TEXT, .node = node})
                   : NULL;
    case PLATEN_NODE_NAME:
        return name(inference, node);
    case PLATEN_NODE_CONTEXT:
        return container(inference, PLATEN_ABSTRACT_CONTEXT, inference->at.scope->outer);
    case PLATEN_NODE_INHERITED:
        return inherited(inference, node);
    case PLATEN_NODE_LIST:
    case PLATEN_NODE_TUPLE:
        return sequence(inference, node);
    case PLATEN_NODE_MAP:
        return record(inference, node);
    case PLATEN_NODE_ATTRIBUTE:
        return platen_abstract_member(inference, used(inference, node->subject, PLATEN_JSON_ANY),
                                      node->name);
    case PLATEN_NODE_ITEM:
        return item(inference, node);
    case PLATEN_NODE_SLICE:
        return slice(inference, node);
    case PLATEN_NODE_BINARY:
        return binary(inference, node);
    case PLATEN_NODE_COMPARE:
        compare(inference, node);
        return NULL;
    case PLATEN_NODE_CONDITIONAL:
        return conditional(inference, node);
    case PLATEN_NODE_CALL:
        return platen_infer_call(inference, node, NULL);
    case PLATEN_NODE_FILTER:
        return platen_infer_filter(inference, node);
    case PLATEN_NODE_RENDERED_SUPER:
        platen_infer_invoke(
            inference, platen_bindings_peek(inference, inference->at.scope, PLATEN_TEXT("super")),
            NULL, NULL);
        return NULL;
    case PLATEN_NODE_KEYWORD:
        return platen_infer_value(inference, node->subject);
    default:
        platen_infer_uses(inference, node->subject);
        platen_infer_uses(inference, node->operands);
        return NULL;
    }
}

static const platen_abstract_value *evaluate(platen_inference *inference, const platen_node *node,
                                             platen_outcomes *outcomes)
{
    *outcomes = UNKNOWN_OUTCOMES;
    if (!node || (node->flags & PLATEN_BOOKKEEPING) || !platen_infer_step(inference, 1)) {
        return NULL;
    }
    const platen_abstract_value *value = NULL;
    inference->depth++;
    if (node->kind == PLATEN_NODE_AND || node->kind == PLATEN_NODE_OR) {
        value = logical(inference, node, outcomes);
    } else if (node->kind == PLATEN_NODE_UNARY) {
        *outcomes = unary(inference, node);
    } else if (node->kind == PLATEN_NODE_TEST) {
        *outcomes = test(inference, node);
    } else if (node->builtin && node->builtin->shape == PLATEN_SHAPE_GUARD) {
        const platen_abstract_value *subject = platen_infer_value(inference, node->subject);
        platen_infer_uses(inference, node->operands);
        outcomes->if_true = platen_abstract_presence(subject, true);
    } else {
        value = value_of(inference, node);
        outcomes->if_true = platen_abstract_presence(value, true);
    }
    inference->depth--;
    return value;
}
