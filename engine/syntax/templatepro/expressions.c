/* TemplatePro's paths, loop variables and filters, turned into nodes. */
#include "syntax/templatepro/expressions.h"

#include "syntax/common/nodes.h"
#include "syntax/common/values.h"
#include "syntax/templatepro/filters.h"
#include "syntax/templatepro/helpers.h"

static const struct {
    const char *name;
    const platen_builtin *of_index; /* NULL for the index itself */
} pseudo_variables[] = {
    {"@@index", NULL}, {"@@odd", &platen_tpro_is_odd}, {"@@even", &platen_tpro_is_even}};

static platen_node *pseudo_variable(platen_parse *parse, platen_tpro_loop *loop, platen_text name,
                                    size_t offset)
{
    for (size_t i = 0; i < PLATEN_COUNT(pseudo_variables); i++) {
        if (!platen_text_is(name, pseudo_variables[i].name)) {
            continue;
        }
        loop->index_variable = platen_own_variable(parse, "$index:", loop->name);
        platen_node *index = loop->index_variable.bytes
                                 ? platen_node_name(parse, loop->index_variable, offset)
                                 : NULL;
        const platen_builtin *helper = pseudo_variables[i].of_index;
        return helper ? platen_node_apply(parse, helper, index, NULL) : index;
    }
    return platen_node_constant(parse, platen_none(), offset);
}

static platen_node *value_of(platen_parse *parse, platen_tpro_loop *loop,
                             const platen_tpro_token *tag)
{
    if (tag->kind == PLATEN_TPRO_LITERAL) {
        return platen_node_string(parse, tag->text, tag->offset);
    }
    platen_text path = tag->text;
    platen_text first = platen_path_next(&path);
    while (loop && !platen_text_equal_caseless(loop->name, first)) {
        loop = loop->outer;
    }
    if (!loop) {
        platen_node *context = platen_node_name(parse, PLATEN_TPRO_CONTEXT, tag->offset);
        return platen_node_apply_texts(parse, &platen_tpro_look_up, context, &tag->text, 1);
    }
    platen_node *value = platen_text_starts_with(path, PLATEN_TEXT("@@"))
                             ? pseudo_variable(parse, loop, platen_path_next(&path), tag->offset)
                             : platen_node_name(parse, loop->item_variable, tag->offset);
    if (!path.bytes) {
        return value;
    }
    platen_text arguments[] = {path, tag->text};
    const platen_builtin *helper =
        platen_path_is_one_name(path) ? &platen_tpro_member : &platen_tpro_members;
    return platen_node_apply_texts(parse, helper, value, arguments, PLATEN_COUNT(arguments));
}

platen_node *platen_tpro_postpone_error(platen_parse *parse, const platen_builtin *helper,
                                        size_t offset)
{
    platen_value message;
    if (!platen_copy_string(parse->runtime, platen_text_of(parse->runtime->error->message), 0,
                            &message)) {
        return NULL;
    }
    return platen_node_apply(parse, helper, platen_node_constant(parse, message, offset), NULL);
}

/* The name under which a filter of the C API or _filters.j2 is registered; NULL
 * bytes if there is none. Offers all of those names to `nearest`. */
static platen_text find_custom_filter(const platen_parse *parse, platen_suggestion *nearest)
{
    const platen_map *filters = &parse->runtime->registry->filters;
    const platen_builtin *exact = platen_registry_find(filters, nearest->wanted);
    if (exact && exact->is_custom) {
        return nearest->wanted;
    }
    for (size_t i = 0; i < filters->count; i++) {
        platen_text name = platen_bytes(filters->members[i].key);
        if (filters->members[i].value.as.builtin->is_custom) {
            if (platen_text_equal_caseless(name, nearest->wanted)) {
                return name;
            }
            platen_suggestion_offer(nearest, name);
        }
    }
    return (platen_text){0};
}

static platen_node *custom_filtered(platen_parse *parse, const platen_tpro_token *tag,
                                    platen_node *value)
{
    platen_suggestion nearest = {.wanted = tag->filter};
    platen_text name = find_custom_filter(parse, &nearest);
    if (name.bytes) {
        platen_node *input = platen_node_apply(parse, &platen_tpro_as_data, value, NULL);
        return platen_node_filter_named(parse, name, input, tag->arguments);
    }
    platen_tpro_offer_filters(&nearest);
    platen_fail(parse->runtime, "unknown filter '%.*s'", PLATEN_SHOW(tag->filter));
    platen_error_suggest(parse->runtime->error, &nearest);
    return platen_tpro_postpone_error(parse, &platen_tpro_mistake, tag->filter_offset);
}

static platen_node *built_in_filtered(platen_parse *parse, const platen_tpro_token *tag,
                                      const platen_tpro_filter *filter, platen_node *value)
{
    size_t count = platen_node_count(tag->arguments);
    if (count >= filter->least_arguments && count <= filter->most_arguments) {
        return platen_node_apply(parse, &filter->row, value, tag->arguments);
    }
    bool is_short = count < filter->least_arguments;
    size_t bound = is_short ? filter->least_arguments : filter->most_arguments;
    const char *qualifier = is_short ? "at least " : "at most ";
    platen_fail(parse->runtime, "%s takes %s%zu argument%s, got %zu", filter->row.name,
                filter->least_arguments == filter->most_arguments ? "" : qualifier, bound,
                bound == 1 ? "" : "s", count);
    return platen_tpro_postpone_error(parse, &platen_tpro_mistake, tag->filter_offset);
}

static platen_node *filtered_value(platen_parse *parse, platen_tpro_loop *loops,
                                   const platen_tpro_token *tag)
{
    platen_node *value = value_of(parse, loops, tag);
    if (!value || tag->filter.length == 0) {
        return value;
    }
    const platen_tpro_filter *filter = platen_tpro_find_filter(tag->filter);
    if (filter && !filter->ignores_value && tag->kind == PLATEN_TPRO_VALUE) {
        value = platen_node_apply(parse, &platen_tpro_to_be_printed, value, NULL);
    }
    if (value) {
        value = filter ? built_in_filtered(parse, tag, filter, value)
                       : custom_filtered(parse, tag, value);
    }
    if (value) {
        value->location.offset = (uint32_t)tag->filter_offset;
    }
    return value;
}

platen_node *platen_tpro_printed(platen_parse *parse, platen_tpro_loop *loops,
                                 const platen_tpro_token *tag)
{
    const platen_builtin *escaper =
        parse->autoescape ? &platen_tpro_print_in_html : &platen_tpro_print;
    return platen_node_apply(parse, tag->is_raw ? &platen_tpro_print_raw : escaper,
                             filtered_value(parse, loops, tag), NULL);
}

platen_node *platen_tpro_condition(platen_parse *parse, platen_tpro_loop *loops,
                                   const platen_tpro_token *tag)
{
    platen_node *truth =
        platen_node_apply(parse, &platen_tpro_truth, filtered_value(parse, loops, tag), NULL);
    return tag->is_negated ? platen_node_negated(parse, truth) : truth;
}

platen_node *platen_tpro_loop_source(platen_parse *parse, platen_tpro_loop *loops,
                                     const platen_tpro_token *tag)
{
    return platen_node_apply_texts(parse, &platen_tpro_elements, value_of(parse, loops, tag),
                                   &tag->text, 1);
}
