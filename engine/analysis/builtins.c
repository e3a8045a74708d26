/* What filters, methods and the dialects' helpers do with the data they are given. */
#include "analysis/inference.h"
#include "snapshot/file_names.h"

#define NO_POSITION SIZE_MAX

/* A filter's input, and the parts of it that its `attribute` argument names. */
typedef struct application {
    const platen_node *node;
    const platen_abstract_value *input;
    const platen_abstract_value *element;
    const platen_abstract_value *attribute; /* the element itself if none is named */
} application;

typedef const platen_abstract_value *effect(platen_inference *inference, const application *filter);

static const platen_abstract_value *perhaps(platen_inference *inference,
                                            const platen_abstract_value *value)
{
    return platen_abstract_given(inference, value, PLATEN_PERHAPS);
}

/* A list of pairs. Their parts are also "grouper" and "list", as `groupby` has them. */
static const platen_abstract_value *pairs(platen_inference *inference,
                                          const platen_abstract_value *first,
                                          const platen_abstract_value *second)
{
    platen_bindings *parts = platen_bindings_new(inference, NULL);
    platen_bindings_append(inference, parts, first);
    platen_bindings_append(inference, parts, second);
    platen_bindings_bind(inference, parts, PLATEN_TEXT("grouper"), first);
    platen_bindings_bind(inference, parts, PLATEN_TEXT("list"), second);
    platen_abstract_value pair = {.kind = PLATEN_ABSTRACT_SEQUENCE, .scope = parts};
    return platen_abstract_list(inference, platen_abstract_new(inference, pair));
}

/* ---- Filters ---- */

static const platen_abstract_value *keeps_all(platen_inference *inference,
                                              const application *filter)
{
    return platen_abstract_list(inference, filter->element);
}

static const platen_abstract_value *keeps_some(platen_inference *inference,
                                               const application *filter)
{
    return platen_abstract_list(inference, perhaps(inference, filter->element));
}

static const platen_abstract_value *picks_one(platen_inference *inference,
                                              const application *filter)
{
    return perhaps(inference, filter->element);
}

static const platen_abstract_value *makes_rows(platen_inference *inference,
                                               const application *filter)
{
    return platen_abstract_list(inference, keeps_all(inference, filter));
}

static const platen_abstract_value *makes_groups(platen_inference *inference,
                                                 const application *filter)
{
    return pairs(inference, perhaps(inference, filter->attribute), keeps_all(inference, filter));
}

static const platen_abstract_value *makes_items(platen_inference *inference,
                                                const application *filter)
{
    return pairs(inference, NULL, platen_abstract_values(inference, filter->input));
}

static const platen_abstract_value *maps(platen_inference *inference, const application *filter)
{
    if (!platen_node_argument(filter->node, NO_POSITION, "attribute")) {
        return NULL;
    }
    bool has_default = platen_node_argument(filter->node, NO_POSITION, "default") != NULL;
    return platen_abstract_list(inference, has_default ? perhaps(inference, filter->attribute)
                                                       : filter->attribute);
}

static const platen_abstract_value *consumes(platen_inference *inference, const application *filter)
{
    platen_abstract_use(inference, filter->attribute, PLATEN_JSON_ANY);
    return NULL;
}

static effect *const effects[] = {
    [PLATEN_SHAPE_ALL] = keeps_all,       [PLATEN_SHAPE_FILTERED] = keeps_some,
    [PLATEN_SHAPE_ONE] = picks_one,       [PLATEN_SHAPE_ROWS] = makes_rows,
    [PLATEN_SHAPE_GROUPS] = makes_groups, [PLATEN_SHAPE_MAPPED] = maps,
    [PLATEN_SHAPE_REDUCED] = consumes,    [PLATEN_SHAPE_ITEMS] = makes_items,
};

/* `sort` takes several paths, with commas between them. */
static const platen_abstract_value *attribute_of(platen_inference *inference,
                                                 const platen_abstract_value *element,
                                                 const platen_node *paths)
{
    if (!platen_node_is_string(paths)) {
        return paths ? NULL : element;
    }
    platen_text text = platen_bytes(paths->value);
    const platen_abstract_value *attribute = NULL;
    for (size_t start = 0, end; start < text.length; start = end + 1) {
        end = platen_text_find(text, PLATEN_TEXT(","), start);
        end = end == PLATEN_NOT_FOUND ? text.length : end;
        attribute = platen_abstract_path(inference, element, platen_text_slice(text, start, end));
    }
    return attribute;
}

/* `row` is NULL for a filter that does not exist. */
static const platen_abstract_value *by_row(platen_inference *inference, const platen_builtin *row,
                                           const platen_node *node,
                                           const platen_abstract_value *input)
{
    static const unsigned types[] = {[PLATEN_TAKES_ANY] = PLATEN_JSON_ANY,
                                     [PLATEN_TAKES_NUMBER] = PLATEN_JSON_NUMBER,
                                     [PLATEN_TAKES_ITERABLE] = PLATEN_JSON_ITERABLE,
                                     [PLATEN_TAKES_DICT] = PLATEN_JSON_OBJECT};
    platen_abstract_use(inference, input, row ? types[row->input] : PLATEN_JSON_ANY);
    if (!row || row->shape >= PLATEN_COUNT(effects) || !effects[row->shape]) {
        return NULL;
    }
    application filter = {.node = node, .input = input};
    if (row->input != PLATEN_TAKES_DICT) {
        size_t position = platen_parameter_position(row, "attribute");
        filter.element = platen_abstract_each(inference, input);
        filter.attribute = attribute_of(inference, filter.element,
                                        platen_node_argument(node, position, "attribute"));
    }
    return effects[row->shape](inference, &filter);
}

static const platen_abstract_value *with_default(platen_inference *inference,
                                                 const platen_node *node,
                                                 const platen_abstract_value *input)
{
    const platen_node *flag = platen_node_argument(node, 1, "boolean");
    const platen_abstract_value *fallback =
        platen_infer_value(inference, platen_node_argument(node, 0, "default_value"));
    platen_infer_uses(inference, flag);
    return platen_abstract_join(inference, platen_abstract_guarded(inference, input, flag != NULL),
                                perhaps(inference, fallback));
}

/* A macro of _filters.j2 is followed. A C function may accept anything, or nothing. */
static void custom_filter(platen_inference *inference, const platen_node *node,
                          const platen_abstract_value *input)
{
    platen_bindings *positional = platen_bindings_new(inference, NULL);
    platen_bindings_append(inference, positional, input);
    const platen_abstract_value *keywords = platen_infer_arguments(inference, node, positional);
    if (!inference->filters) {
        inference->filters = platen_infer_module(inference, PLATEN_TEXT(PLATEN_FILTERS_FILE), NULL);
    }
    platen_infer_invoke(inference,
                        platen_abstract_member(inference, inference->filters, node->name),
                        positional, keywords);
}

static const platen_abstract_value *part(platen_inference *inference,
                                         const platen_abstract_value *owner, platen_text name)
{
    if (platen_text_is(name, "__len__")) {
        platen_abstract_use(inference, owner, PLATEN_JSON_ITERABLE);
        return NULL;
    }
    const platen_abstract_value *member = platen_abstract_member(inference, owner, name);
    if (platen_registry_find(&inference->runtime->registry->methods[PLATEN_STRING], name)) {
        platen_abstract_may_be_built_in(member);
    }
    return member;
}

/* Any one of `value` and the helper's arguments. */
static const platen_abstract_value *or_arguments(platen_inference *inference,
                                                 const platen_node *node,
                                                 const platen_abstract_value *value)
{
    for (const platen_node *argument = node->operands; argument; argument = argument->next) {
        value = platen_abstract_join(inference, value, platen_infer_value(inference, argument));
    }
    return perhaps(inference, value);
}

static const platen_abstract_value *overlay(platen_inference *inference, const platen_node *node,
                                            const platen_abstract_value *below)
{
    const platen_abstract_value *above = platen_infer_value(inference, node->operands);
    if (!above) {
        return NULL;
    }
    platen_abstract_value both = *above;
    both.element = below;
    return platen_abstract_new(inference, both);
}

static const platen_abstract_value *member_or_built_in(platen_inference *inference,
                                                       const platen_abstract_value *owner,
                                                       platen_text name)
{
    const platen_abstract_value *member = platen_abstract_member(inference, owner, name);
    platen_abstract_may_be_built_in(member);
    return perhaps(inference, member);
}

static const platen_abstract_value *helper(platen_inference *inference, const platen_node *node,
                                           const platen_abstract_value *input)
{
    switch (node->builtin->shape) {
    case PLATEN_SHAPE_SECTION:
        input = platen_abstract_join(inference, platen_abstract_each(inference, input), input);
        return platen_abstract_list(inference, or_arguments(inference, node, input));
    case PLATEN_SHAPE_OVERLAY:
        return overlay(inference, node, input);
    case PLATEN_SHAPE_EITHER:
        return or_arguments(inference, node, input);
    case PLATEN_SHAPE_LENIENT:
        or_arguments(inference, node, input);
        return NULL;
    default:
        break;
    }
    bool has_name = platen_node_is_string(node->operands);
    platen_text name = has_name ? platen_bytes(node->operands->value) : PLATEN_TEXT("");
    platen_infer_uses(inference, node->operands);
    switch (node->builtin->shape) {
    case PLATEN_SHAPE_SAME:
        return input;
    case PLATEN_SHAPE_MEMBER:
        return platen_abstract_member(inference, input, name);
    case PLATEN_SHAPE_MEMBER_OR_SIZE:
        return member_or_built_in(inference, input, name);
    case PLATEN_SHAPE_MEMBER_OR_ELEMENT:
        return platen_abstract_join(inference, member_or_built_in(inference, input, name),
                                    platen_abstract_some(inference, input));
    case PLATEN_SHAPE_ITEM:
        return platen_abstract_join(
            inference, platen_abstract_some(inference, input),
            node->operands->kind == PLATEN_NODE_CONSTANT
                ? NULL
                : perhaps(inference, platen_abstract_values(inference, input)));
    case PLATEN_SHAPE_PART:
        return part(inference, input, name);
    case PLATEN_SHAPE_PATH:
        return platen_abstract_path(inference, input, name);
    case PLATEN_SHAPE_ELEMENT:
        platen_abstract_use(inference, input, PLATEN_JSON_ANY);
        return platen_abstract_some(inference, input);
    case PLATEN_SHAPE_SUBSET:
        platen_abstract_use(inference, input, PLATEN_JSON_ANY);
        return platen_abstract_list(inference, platen_abstract_some(inference, input));
    case PLATEN_SHAPE_FIELD:
        return platen_abstract_member(
            inference, perhaps(inference, platen_abstract_each(inference, input)), name);
    case PLATEN_SHAPE_ELEMENTS:
        return platen_abstract_list(inference, platen_abstract_each(inference, input));
    default:
        return by_row(inference, node->builtin, node, input);
    }
}

const platen_abstract_value *platen_infer_filter(platen_inference *inference,
                                                 const platen_node *filter)
{
    const platen_abstract_value *input = platen_infer_value(inference, filter->subject);
    if (filter->builtin) {
        return helper(inference, filter, input);
    }
    const platen_builtin *row =
        platen_registry_find(&inference->runtime->registry->filters, filter->name);
    if (row && row->is_custom) {
        custom_filter(inference, filter, input);
        return NULL;
    }
    if (row && row->shape == PLATEN_SHAPE_DEFAULT) {
        return with_default(inference, filter, input);
    }
    platen_infer_uses(inference, filter->operands);
    return by_row(inference, row, filter, input);
}

/* ---- Methods ---- */

static unsigned types_with_method(const platen_registry *registry, platen_text name)
{
    static const struct {
        platen_type owner;
        unsigned types;
    } owners[] = {{PLATEN_LIST, PLATEN_JSON_ARRAY},
                  {PLATEN_MAP, PLATEN_JSON_OBJECT},
                  {PLATEN_STRING, PLATEN_JSON_STRING},
                  {PLATEN_INTEGER, PLATEN_JSON_NUMBER},
                  {PLATEN_REAL, PLATEN_JSON_NUMBER}};
    unsigned types = 0;
    for (size_t i = 0; i < PLATEN_COUNT(owners); i++) {
        if (platen_registry_find(&registry->methods[owners[i].owner], name)) {
            types |= owners[i].types;
        }
    }
    return types;
}

static bool adds_to_its_owner(platen_text method)
{
    static const char *const methods[] = {"append", "extend", "insert", "setdefault", "update"};
    for (size_t i = 0; i < PLATEN_COUNT(methods); i++) {
        if (platen_text_is(method, methods[i])) {
            return true;
        }
    }
    return false;
}

static void add_to(platen_inference *inference, const platen_abstract_value *owner,
                   const platen_abstract_value *appended)
{
    for (; owner; owner = owner->next) {
        if (owner->kind == PLATEN_ABSTRACT_DATA) {
            owner->path->is_changed = true;
        } else if (owner->kind == PLATEN_ABSTRACT_SEQUENCE) {
            platen_bindings_append(inference, owner->scope, perhaps(inference, appended));
        }
    }
}

static const platen_abstract_value *get(platen_inference *inference, const platen_node *call,
                                        const platen_abstract_value *owner)
{
    const platen_node *key = call->operands;
    const platen_abstract_value *found;
    if (platen_node_is_string(key)) {
        found = platen_abstract_member(inference, owner, platen_bytes(key->value));
    } else {
        platen_abstract_use(inference, platen_infer_value(inference, key), PLATEN_JSON_ANY);
        found = perhaps(inference, platen_abstract_values(inference, owner));
    }
    const platen_abstract_value *fallback = platen_infer_value(inference, key->next);
    return platen_abstract_join(inference, platen_abstract_guarded(inference, found, false),
                                perhaps(inference, fallback));
}

/* A module's macro may have a method's name. */
static bool has_member(const platen_abstract_value *owner, platen_text name)
{
    const platen_abstract_value *member = owner && owner->kind == PLATEN_ABSTRACT_RECORD
                                              ? platen_pointer_map_get(&owner->scope->names, name)
                                              : NULL;
    return (member && member->kind == PLATEN_ABSTRACT_CODE) ||
           (owner && owner->kind == PLATEN_ABSTRACT_SELF);
}

bool platen_infer_method(platen_inference *inference, const platen_node *call,
                         const platen_abstract_value *owner, platen_text name,
                         const platen_abstract_value **out)
{
    unsigned types = types_with_method(inference->runtime->registry, name);
    if (types == 0 || has_member(owner, name)) {
        return false;
    }
    platen_abstract_use(inference, owner, types);
    *out = NULL;
    if (platen_text_is(name, "get") && call->operands) {
        *out = get(inference, call, owner);
    } else if (platen_text_is(name, "append")) {
        add_to(inference, owner, platen_infer_value(inference, call->operands));
    } else {
        platen_infer_uses(inference, call->operands);
        add_to(inference, adds_to_its_owner(name) ? owner : NULL, NULL);
    }
    if (platen_text_is(name, "items")) {
        *out = pairs(inference, NULL, platen_abstract_values(inference, owner));
    } else if (platen_text_is(name, "values")) {
        *out = platen_abstract_list(inference, platen_abstract_values(inference, owner));
    } else if (platen_text_is(name, "copy")) {
        *out = owner;
    }
    return true;
}
