/* Making, joining and looking into abstract values, and the scopes that name them. */
#include "analysis/abstract_value.h"

#include "analysis/inference.h"
#include "core/number.h"
#include "syntax/common/values.h"
#include "value/render_global.h"

/* Further alternatives are forgotten, which makes a schema say less, never more. */
enum { MOST_ALTERNATIVES = 12 };

bool platen_infer_step(platen_inference *inference, size_t work)
{
    inference->steps += work;
    inference->failed = inference->failed || !platen_charge(inference->runtime, 16 * work);
    return !inference->failed;
}

void *platen_infer_allocate(platen_inference *inference, size_t size)
{
    void *memory =
        platen_infer_step(inference, 1) ? platen_allocate(inference->runtime, size) : NULL;
    inference->failed = memory == NULL;
    return memory;
}

/* ---- Access paths ---- */

static platen_access_path *new_path(platen_inference *inference, platen_access_path *parent)
{
    if (inference->failed || parent->depth >= PLATEN_MAX_ACCESS_DEPTH) {
        return NULL;
    }
    platen_access_path *path = platen_access_path_new(inference->runtime, parent);
    inference->failed = path == NULL;
    return path;
}

static platen_access_path *member_path(platen_inference *inference, platen_access_path *parent,
                                       platen_text name)
{
    platen_access_path *path = platen_pointer_map_get(&parent->members, name);
    if (!path) {
        path = new_path(inference, parent);
        if (path && !platen_pointer_map_put(inference->runtime, &parent->members, name, path)) {
            inference->failed = true;
        }
    }
    return path;
}

static const platen_abstract_value *data(platen_inference *inference, platen_access_path *path,
                                         platen_condition given)
{
    platen_abstract_value content = {.kind = PLATEN_ABSTRACT_DATA, .path = path, .given = given};
    return path ? platen_abstract_new(inference, content) : NULL;
}

/* `slot` is the `elements` or `values` of `parent`. */
static const platen_abstract_value *each_in(platen_inference *inference, platen_access_path *parent,
                                            platen_access_path **slot)
{
    *slot = *slot ? *slot : new_path(inference, parent);
    return data(inference, *slot, (platen_condition){.path = *slot});
}

/* ---- Scopes ---- */

platen_bindings *platen_bindings_new(platen_inference *inference, platen_bindings *outer)
{
    platen_bindings *scope = platen_infer_allocate(inference, sizeof *scope);
    if (scope) {
        *scope = (platen_bindings){.outer = outer, .sees_context = outer && outer->sees_context};
    }
    return scope;
}

void platen_bindings_bind(platen_inference *inference, platen_bindings *scope, platen_text name,
                          const platen_abstract_value *value)
{
    inference->failed = inference->failed ||
                        !platen_pointer_map_put(inference->runtime, &scope->names, name, value);
}

void platen_bindings_append(platen_inference *inference, platen_bindings *scope,
                            const platen_abstract_value *item)
{
    char *digits = platen_infer_allocate(inference, PLATEN_NUMBER_SIZE);
    if (digits) {
        platen_text index = {digits, platen_print_integer(scope->names.count, digits)};
        platen_bindings_bind(inference, scope, index, item);
    }
}

const platen_bindings *platen_bindings_find(platen_inference *inference,
                                            const platen_bindings *scope, platen_text name)
{
    while (scope && !platen_map_find(&scope->names, name)) {
        scope = platen_infer_step(inference, 1) ? scope->outer : NULL;
    }
    return scope;
}

const platen_abstract_value *platen_bindings_peek(platen_inference *inference,
                                                  const platen_bindings *scope, platen_text name)
{
    const platen_bindings *owner = platen_bindings_find(inference, scope, name);
    if (owner) {
        return platen_pointer_map_get(&owner->names, name);
    }
    if (!scope || !scope->sees_context || platen_text_is(name, PLATEN_RENDER_GLOBAL)) {
        return NULL;
    }
    return data(inference, member_path(inference, inference->context, name), PLATEN_SURELY);
}

const platen_abstract_value *platen_bindings_read(platen_inference *inference,
                                                  const platen_bindings *scope, platen_text name)
{
    const platen_abstract_value *value = platen_bindings_peek(inference, scope, name);
    for (const platen_abstract_value *one = value; one; one = one->next) {
        if (one->kind == PLATEN_ABSTRACT_DATA) {
            one->path->is_read = true;
        }
    }
    return value;
}

/* ---- Alternatives ---- */

const platen_abstract_value *platen_abstract_new(platen_inference *inference,
                                                 platen_abstract_value content)
{
    platen_abstract_value *value = platen_infer_allocate(inference, sizeof *value);
    if (value) {
        *value = content;
    }
    return value;
}

const platen_abstract_value *platen_abstract_list(platen_inference *inference,
                                                  const platen_abstract_value *element)
{
    platen_abstract_value list = {.kind = PLATEN_ABSTRACT_LIST, .element = element};
    return element ? platen_abstract_new(inference, list) : NULL;
}

static bool is_same(const platen_abstract_value *a, const platen_abstract_value *b)
{
    return a->kind == b->kind && a->path == b->path && a->element == b->element &&
           a->scope == b->scope && a->node == b->node && a->chain == b->chain;
}

/* Puts `one`, without its own successors, in front of `list`. */
static const platen_abstract_value *
add(platen_inference *inference, const platen_abstract_value *list, platen_abstract_value one)
{
    size_t count = 0;
    for (const platen_abstract_value *known = list; known; known = known->next) {
        if (is_same(known, &one) || ++count == MOST_ALTERNATIVES) {
            return list;
        }
    }
    one.next = list;
    return platen_abstract_new(inference, one);
}

static const platen_abstract_value *add_all(platen_inference *inference,
                                            const platen_abstract_value *list,
                                            const platen_abstract_value *more,
                                            platen_condition given)
{
    if (!list && !given.path && !given.is_unknown) {
        return more;
    }
    for (; more; more = more->next) {
        platen_abstract_value one = *more;
        one.given = platen_condition_both(one.given, given);
        list = add(inference, list, one);
    }
    return list;
}

const platen_abstract_value *platen_abstract_join(platen_inference *inference,
                                                  const platen_abstract_value *a,
                                                  const platen_abstract_value *b)
{
    return add_all(inference, a, b, PLATEN_SURELY);
}

const platen_abstract_value *platen_abstract_given(platen_inference *inference,
                                                   const platen_abstract_value *value,
                                                   platen_condition given)
{
    return add_all(inference, NULL, value, given);
}

static platen_condition presence_of(const platen_abstract_value *one, bool needs_truth)
{
    if (one->kind != PLATEN_ABSTRACT_DATA) {
        return one->given;
    }
    return platen_condition_both(one->given, (platen_condition){one->path, needs_truth, false});
}

platen_condition platen_abstract_presence(const platen_abstract_value *value, bool needs_truth)
{
    bool is_one_path = value && !value->next && value->kind == PLATEN_ABSTRACT_DATA;
    return is_one_path ? presence_of(value, needs_truth) : PLATEN_PERHAPS;
}

const platen_abstract_value *platen_abstract_guarded(platen_inference *inference,
                                                     const platen_abstract_value *value,
                                                     bool needs_truth)
{
    const platen_abstract_value *result = NULL;
    for (; value; value = value->next) {
        platen_abstract_value one = *value;
        one.given = presence_of(value, needs_truth);
        result = add(inference, result, one);
    }
    return result;
}

/* ---- Reaching in ---- */

typedef const platen_abstract_value *reach(platen_inference *inference,
                                           const platen_abstract_value *one, platen_text name);

static const platen_abstract_value *reach_into(platen_inference *inference,
                                               const platen_abstract_value *value, reach *step,
                                               platen_text name)
{
    const platen_abstract_value *result = NULL;
    for (; value && !inference->failed; value = value->next) {
        result = add_all(inference, result, step(inference, value, name), value->given);
    }
    return result;
}

static const platen_abstract_value *member_of(platen_inference *inference,
                                              const platen_abstract_value *one, platen_text name)
{
    switch (one->kind) {
    case PLATEN_ABSTRACT_DATA: {
        platen_access_path *path = member_path(inference, one->path, name);
        if (path) {
            path->is_read = true;
        }
        return data(inference, path, PLATEN_SURELY);
    }
    case PLATEN_ABSTRACT_CONTEXT:
        return platen_bindings_read(inference, one->scope, name);
    case PLATEN_ABSTRACT_SEQUENCE:
    case PLATEN_ABSTRACT_RECORD:
        if (one->element && !platen_map_find(&one->scope->names, name)) {
            return platen_abstract_member(inference, one->element, name);
        }
        return platen_pointer_map_get(&one->scope->names, name);
    case PLATEN_ABSTRACT_SELF:
        return platen_infer_find_block(inference, one->chain, name, 0);
    default:
        return NULL;
    }
}

static const platen_abstract_value *any_part(platen_inference *inference,
                                             const platen_bindings *scope)
{
    const platen_abstract_value *result = NULL;
    for (size_t i = 0; i < scope->names.count && platen_infer_step(inference, 1); i++) {
        result =
            add_all(inference, result, platen_pointer_map_at(&scope->names, i), PLATEN_PERHAPS);
    }
    return result;
}

static const platen_abstract_value *element_of(platen_inference *inference,
                                               const platen_abstract_value *one, platen_text unused)
{
    (void)unused;
    switch (one->kind) {
    case PLATEN_ABSTRACT_DATA:
        return each_in(inference, one->path, &one->path->elements);
    case PLATEN_ABSTRACT_CONTEXT:
        return each_in(inference, inference->context, &inference->context->elements);
    case PLATEN_ABSTRACT_LIST:
        return one->element;
    case PLATEN_ABSTRACT_SEQUENCE:
        return any_part(inference, one->scope);
    default:
        return NULL;
    }
}

static const platen_abstract_value *value_of(platen_inference *inference,
                                             const platen_abstract_value *one, platen_text unused)
{
    (void)unused;
    if (one->kind == PLATEN_ABSTRACT_DATA) {
        return each_in(inference, one->path, &one->path->values);
    }
    return one->kind == PLATEN_ABSTRACT_RECORD ? any_part(inference, one->scope) : NULL;
}

static const platen_abstract_value *indexed(platen_inference *inference,
                                            const platen_abstract_value *one, platen_text index)
{
    const platen_value *item =
        one->kind == PLATEN_ABSTRACT_SEQUENCE ? platen_map_find(&one->scope->names, index) : NULL;
    if (item) {
        return platen_pointer_map_pointer(*item);
    }
    return platen_abstract_given(inference, element_of(inference, one, index), PLATEN_PERHAPS);
}

void platen_abstract_may_be_built_in(const platen_abstract_value *member)
{
    for (; member; member = member->next) {
        if (member->kind == PLATEN_ABSTRACT_DATA) {
            member->path->may_be_built_in = true;
        }
    }
}

static const platen_abstract_value *path_part_of(platen_inference *inference,
                                                 const platen_abstract_value *one, platen_text name)
{
    int64_t index;
    bool is_index = platen_parse_integer(name, &index);
    const platen_abstract_value *member = member_of(inference, one, name);
    if (!is_index && !platen_text_is(name, "length")) {
        return member;
    }
    platen_abstract_may_be_built_in(member);
    return is_index ? platen_abstract_join(inference, member, indexed(inference, one, name))
                    : member;
}

const platen_abstract_value *platen_abstract_member(platen_inference *inference,
                                                    const platen_abstract_value *value,
                                                    platen_text name)
{
    return reach_into(inference, value, member_of, name);
}

const platen_abstract_value *platen_abstract_path(platen_inference *inference,
                                                  const platen_abstract_value *value,
                                                  platen_text dotted)
{
    while (value && dotted.bytes) {
        value = reach_into(inference, value, path_part_of, platen_path_next(&dotted));
    }
    return value;
}

const platen_abstract_value *platen_abstract_each(platen_inference *inference,
                                                  const platen_abstract_value *value)
{
    for (const platen_abstract_value *one = value; one; one = one->next) {
        if (one->kind == PLATEN_ABSTRACT_DATA || one->kind == PLATEN_ABSTRACT_CONTEXT) {
            (one->kind == PLATEN_ABSTRACT_DATA ? one->path : inference->context)->is_iterated =
                true;
        }
    }
    return reach_into(inference, value, element_of, PLATEN_TEXT(""));
}

const platen_abstract_value *platen_abstract_some(platen_inference *inference,
                                                  const platen_abstract_value *value)
{
    return reach_into(inference, value, indexed, PLATEN_TEXT(""));
}

const platen_abstract_value *platen_abstract_at(platen_inference *inference,
                                                const platen_abstract_value *value, int64_t index)
{
    char digits[PLATEN_NUMBER_SIZE];
    platen_text name = {digits, platen_print_integer(index, digits)};
    return reach_into(inference, value, indexed, name);
}

const platen_abstract_value *platen_abstract_values(platen_inference *inference,
                                                    const platen_abstract_value *value)
{
    return reach_into(inference, value, value_of, PLATEN_TEXT(""));
}

void platen_abstract_use(platen_inference *inference, const platen_abstract_value *value,
                         unsigned types)
{
    for (; value; value = value->next) {
        if (value->kind == PLATEN_ABSTRACT_DATA) {
            platen_condition when = platen_condition_both(inference->at.condition, value->given);
            platen_access_path_require(value->path, when, types);
        }
    }
}
