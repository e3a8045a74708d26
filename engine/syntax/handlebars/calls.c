/* Lowering calls of helpers. A name with arguments is, in this order: a filter of the team's own,
 * one of the helpers of helpers.c, or one of platen's filters, functions or tests. A filter's
 * input is its first argument, so {{truncate title 20}} is Jinja's title|truncate(20). */
#include "syntax/handlebars/lowering.h"

platen_node *platen_hbs_fault_node(platen_hbs_lowerer *lowerer, const char *format, ...)
{
    platen_error fault;
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(&fault, PLATEN_ERROR_SYNTAX, format, arguments);
    va_end(arguments);
    platen_value message;
    if (!platen_copy_string(lowerer->parse->runtime, platen_text_of(fault.message), 0, &message)) {
        return NULL;
    }
    return platen_node_apply(lowerer->parse, &platen_hbs_fault,
                             platen_node_constant(lowerer->parse, message, lowerer->offset), NULL);
}

static platen_node *unknown_helper(platen_hbs_lowerer *lowerer, platen_text name)
{
    static const char *const own[] = {"if", "unless", "each", "with", "lookup", "t"};
    const platen_map *filters = &lowerer->parse->runtime->registry->filters;
    platen_suggestion nearest = {.wanted = name};
    for (size_t i = 0; i < PLATEN_COUNT(own); i++) {
        if (platen_text_is(name, own[i])) {
            return platen_hbs_fault_node(lowerer, "'%s' opens a block: write {{#%s ...}}", own[i],
                                         own[i]);
        }
        platen_suggestion_offer(&nearest, platen_text_of(own[i]));
    }
    platen_hbs_offer_helpers(&nearest);
    for (size_t i = 0; i < filters->count; i++) {
        platen_suggestion_offer(&nearest, platen_bytes(filters->members[i].key));
    }
    platen_error fault;
    platen_error_set(&fault, PLATEN_ERROR_SYNTAX,
                     "there is no helper '%.*s', and no such macro in _filters.j2",
                     PLATEN_SHOW(name));
    platen_error_suggest(&fault, &nearest);
    return platen_hbs_fault_node(lowerer, "%s", fault.message);
}

/* The plain arguments from `first` on, and then the hash as keywords. */
static bool lower_arguments(platen_hbs_lowerer *lowerer, const platen_hbs_expression *first,
                            const platen_hbs_expression *hash, platen_node **out)
{
    platen_nodes arguments = {0};
    for (; first; first = first->next) {
        if (!platen_nodes_add(&arguments, platen_hbs_lower_expression(lowerer, first))) {
            return false;
        }
    }
    for (; hash; hash = hash->next) {
        if (!platen_nodes_add(&arguments,
                              platen_node_keyword(lowerer->parse, hash->key,
                                                  platen_hbs_lower_expression(lowerer, hash)))) {
            return false;
        }
    }
    *out = arguments.first;
    return true;
}

/* A FILTER or TEST of that name, with the call's first argument, if any, as its input. */
static platen_node *apply_named(platen_hbs_lowerer *lowerer, platen_node_kind kind,
                                const platen_hbs_expression *call)
{
    const platen_hbs_expression *input = call->arguments;
    platen_node *node = platen_node_new(lowerer->parse, kind, call->offset);
    if (!node || (input && !(node->subject = platen_hbs_lower_expression(lowerer, input))) ||
        !lower_arguments(lowerer, input ? input->next : NULL, call->hash, &node->operands)) {
        return NULL;
    }
    node->name = call->callee->name;
    return node;
}

static platen_node *apply_helper(platen_hbs_lowerer *lowerer, const platen_builtin *helper,
                                 const platen_hbs_expression *call)
{
    size_t count = 0;
    for (const platen_hbs_expression *one = call->arguments->next; one; one = one->next) {
        count++;
    }
    if (!call->hash && !platen_accepts_count(helper, count)) {
        return platen_hbs_fault_node(lowerer, "'%s' cannot take %zu argument%s", helper->name,
                                     count + 1, count == 0 ? "" : "s");
    }
    platen_node *node = apply_named(lowerer, PLATEN_NODE_FILTER, call);
    if (node) {
        node->builtin = helper;
    }
    return node;
}

static platen_node *apply_filter(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    platen_node *node = apply_named(lowerer, PLATEN_NODE_FILTER, call);
    if (!node || platen_text_is(node->name, "tojson")) {
        return node;
    }
    node->subject = platen_node_apply_texts(lowerer->parse, &platen_hbs_filter_input, node->subject,
                                            &call->arguments->name, 1);
    return node->subject ? node : NULL;
}

static platen_node *call_function(platen_hbs_lowerer *lowerer, const platen_builtin *function,
                                  const platen_hbs_expression *call)
{
    platen_node *node = platen_node_new(lowerer->parse, PLATEN_NODE_FILTER, call->offset);
    if (!node || !lower_arguments(lowerer, call->arguments, call->hash, &node->operands)) {
        return NULL;
    }
    node->name = call->callee->name;
    node->builtin = function;
    return node;
}

static platen_node *lower_lookup(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    const platen_hbs_expression *owner = call->arguments;
    if (!owner || !owner->next || owner->next->next) {
        return platen_hbs_fault_node(lowerer, "'lookup' takes an object or array, and a key");
    }
    platen_node *subject = platen_hbs_lower_expression(lowerer, owner);
    platen_node *arguments[] = {subject ? platen_hbs_lower_expression(lowerer, owner->next) : NULL,
                                platen_node_string(lowerer->parse, call->name, call->offset)};
    return platen_node_apply_all(lowerer->parse, &platen_hbs_lookup, subject, arguments,
                                 PLATEN_COUNT(arguments));
}

/* The team's own filter of that name, or NULL. */
static const platen_builtin *find_custom(const platen_hbs_lowerer *lowerer, platen_text name)
{
    const platen_builtin *row =
        platen_registry_find(&lowerer->parse->runtime->registry->filters, name);
    return row && row->is_custom ? row : NULL;
}

bool platen_hbs_is_custom_call(const platen_hbs_lowerer *lowerer, const platen_node *call)
{
    return call && call->kind == PLATEN_NODE_FILTER && !call->builtin &&
           find_custom(lowerer, call->name);
}

static const platen_builtin *find_function(const platen_hbs_lowerer *lowerer, platen_text name)
{
    const platen_map *functions = &lowerer->parse->runtime->registry->functions;
    const platen_value *found = platen_map_find(functions, name);
    if (!found && (platen_text_is(name, "t") || platen_text_is(name, "__"))) {
        found = platen_map_find(functions, PLATEN_TEXT("gettext"));
    }
    return found && found->type == PLATEN_BUILTIN ? found->as.builtin : NULL;
}

static platen_node *resolve_call(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    const platen_registry *registry = lowerer->parse->runtime->registry;
    platen_text name = platen_hbs_simple_name(call->callee);
    lowerer->offset = call->offset;
    if (!name.bytes) {
        return unknown_helper(lowerer, call->callee->name);
    }
    if (find_custom(lowerer, name)) {
        return apply_named(lowerer, PLATEN_NODE_FILTER, call);
    }
    if (platen_text_is(name, "lookup")) {
        return lower_lookup(lowerer, call);
    }
    const platen_builtin *helper = platen_hbs_find_helper(name);
    const platen_builtin *function = find_function(lowerer, name);
    bool is_filter = platen_registry_find(&registry->filters, name) != NULL;
    bool is_test = platen_registry_find(&registry->tests, name) != NULL;
    if (function && !helper && !(is_filter && call->arguments)) {
        return call_function(lowerer, function, call);
    }
    if (!helper && !is_filter && !is_test) {
        return unknown_helper(lowerer, name);
    }
    if (!call->arguments) {
        return platen_hbs_fault_node(lowerer, "'%.*s' needs a value as its first argument",
                                     PLATEN_SHOW(name));
    }
    return helper      ? apply_helper(lowerer, helper, call)
           : is_filter ? apply_filter(lowerer, call)
                       : apply_named(lowerer, PLATEN_NODE_TEST, call);
}

/* Handlebars takes an unknown helper for a missing value unless it has plain arguments. */
static platen_node *lower_call(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    platen_node *node = resolve_call(lowerer, call);
    if (node && node->builtin == &platen_hbs_fault && !call->arguments) {
        node->builtin = &platen_hbs_missing_helper;
    }
    return node;
}

platen_node *platen_hbs_lower_expression(platen_hbs_lowerer *lowerer,
                                         const platen_hbs_expression *expression)
{
    if (expression->kind == PLATEN_HBS_LITERAL) {
        return platen_node_constant(lowerer->parse, expression->value, expression->offset);
    }
    if (expression->kind == PLATEN_HBS_PATH) {
        return platen_hbs_lower_path(lowerer, expression);
    }
    platen_node *call = lower_call(lowerer, expression);
    return platen_hbs_is_custom_call(lowerer, call)
               ? platen_node_apply(lowerer->parse, &platen_hbs_macro_result, call, NULL)
               : call;
}

bool platen_hbs_calls_helper(const platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    platen_text name = platen_hbs_simple_name(call->callee);
    return (call->arguments || call->hash) &&
           !(name.bytes && platen_hbs_is_block_parameter(lowerer, name));
}

platen_node *platen_hbs_lower_tag(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    return platen_hbs_calls_helper(lowerer, call) ? lower_call(lowerer, call)
                                                  : platen_hbs_lower_path(lowerer, call->callee);
}
