/* Lowering paths. What a path starts from is settled here: a context, a block parameter or a
 * data variable. Only `../` has to look at the contexts while the template runs. */
#include "syntax/handlebars/lowering.h"

platen_node *platen_hbs_variable_node(platen_hbs_lowerer *lowerer, platen_text name)
{
    return platen_node_name(lowerer->parse, name, lowerer->offset);
}

static platen_node *constant(platen_hbs_lowerer *lowerer, platen_value value)
{
    return platen_node_constant(lowerer->parse, value, lowerer->offset);
}

platen_node *platen_hbs_frame(platen_hbs_lowerer *lowerer, bool whole_chain)
{
    platen_text innermost = {0};
    for (platen_hbs_level *level = lowerer->level; level; level = level->outer) {
        if (!level->frame.bytes) {
            continue;
        }
        level->is_frame_used = true;
        innermost = innermost.bytes ? innermost : level->frame;
        if (level->is_each && !whole_chain) {
            break;
        }
    }
    return platen_hbs_variable_node(lowerer, innermost);
}

static platen_node *loop_variable(platen_hbs_lowerer *lowerer, platen_node *frame,
                                  platen_hbs_variable variable, const platen_hbs_expression *path)
{
    platen_node *arguments[] = {constant(lowerer, platen_integer(variable)),
                                constant(lowerer, platen_integer(path->levels_up)),
                                platen_node_string(lowerer->parse, path->name, path->offset)};
    return platen_node_apply_all(lowerer->parse, &platen_hbs_loop_variable, frame, arguments,
                                 PLATEN_COUNT(arguments));
}

static platen_node *root(platen_hbs_lowerer *lowerer)
{
    lowerer->uses_root = true;
    return platen_hbs_variable_node(lowerer, PLATEN_HBS_ROOT);
}

/* The value of the path's first segment, after an @. */
static platen_node *data_variable(platen_hbs_lowerer *lowerer, const platen_hbs_expression *path)
{
    static const char *const loop_variables[] = {[PLATEN_HBS_INDEX] = "index",
                                                 [PLATEN_HBS_KEY] = "key",
                                                 [PLATEN_HBS_FIRST] = "first",
                                                 [PLATEN_HBS_LAST] = "last"};
    platen_text name = path->segments ? path->segments->name : PLATEN_TEXT("");
    for (size_t i = 0; i < PLATEN_COUNT(loop_variables); i++) {
        if (platen_text_is(name, loop_variables[i])) {
            return loop_variable(lowerer, platen_hbs_frame(lowerer, path->levels_up > 0),
                                 (platen_hbs_variable)i, path);
        }
    }
    if (platen_text_is(name, "root")) {
        return root(lowerer);
    }
    if (platen_text_is(name, "partial-block")) {
        return platen_hbs_partial_block_text(lowerer);
    }
    if (platen_text_is(name, "content")) {
        return platen_js_member(lowerer->parse, root(lowerer), PLATEN_JS_PAGE_CONTENT, path->name);
    }
    return constant(lowerer, platen_undefined(path->name));
}

/* The level whose block has the parameter, or NULL. */
static platen_hbs_level *find_parameter(const platen_hbs_lowerer *lowerer, platen_text name,
                                        size_t *position)
{
    for (platen_hbs_level *level = lowerer->level; level; level = level->outer) {
        *position = 0;
        for (const platen_hbs_segment *one = level->parameters; one; one = one->next, ++*position) {
            if (platen_text_equal(one->name, name)) {
                return level;
            }
        }
    }
    return NULL;
}

bool platen_hbs_is_block_parameter(const platen_hbs_lowerer *lowerer, platen_text name)
{
    size_t position;
    return find_parameter(lowerer, name, &position) != NULL;
}

static platen_node *block_parameter(platen_hbs_lowerer *lowerer, const platen_hbs_expression *path)
{
    size_t position;
    platen_hbs_level *level = find_parameter(lowerer, path->segments->name, &position);
    if (position == 0) {
        return platen_hbs_variable_node(lowerer, level->context);
    }
    if (position > 1 || !level->frame.bytes) {
        return constant(lowerer, platen_undefined(path->name));
    }
    level->is_frame_used = true;
    return loop_variable(lowerer, platen_hbs_variable_node(lowerer, level->frame),
                         PLATEN_HBS_OWN_KEY, path);
}

static platen_node *outer_context(platen_hbs_lowerer *lowerer, const platen_hbs_expression *path)
{
    platen_nodes arguments = {0};
    const platen_hbs_level *likely = NULL;
    bool ok = platen_nodes_add(&arguments, constant(lowerer, platen_integer(path->levels_up)));
    unsigned up = 0;
    for (const platen_hbs_level *level = lowerer->level; ok && level; level = level->parent) {
        likely = up++ == path->levels_up ? level : likely;
        ok = platen_nodes_add(&arguments, platen_hbs_variable_node(lowerer, level->context));
    }
    if (!ok || !likely) {
        return ok ? constant(lowerer, platen_undefined(path->name)) : NULL;
    }
    return platen_node_apply(lowerer->parse, &platen_hbs_outer_context,
                             platen_hbs_variable_node(lowerer, likely->context), arguments.first);
}

platen_node *platen_hbs_lower_path(platen_hbs_lowerer *lowerer, const platen_hbs_expression *path)
{
    const platen_hbs_segment *rest = path->segments;
    platen_node *value;
    lowerer->offset = path->offset;
    if (path->is_data) {
        value = data_variable(lowerer, path);
        rest = rest ? rest->next : NULL;
    } else if (rest && !path->is_scoped && platen_hbs_is_block_parameter(lowerer, rest->name)) {
        value = block_parameter(lowerer, path);
        rest = rest->next;
    } else if (path->levels_up > 0) {
        value = outer_context(lowerer, path);
    } else {
        value = platen_hbs_variable_node(lowerer, lowerer->level->context);
    }
    for (const platen_hbs_segment *first = rest; rest; rest = rest->next) {
        value = platen_js_member(lowerer->parse, value, rest->name, path->name);
        if (rest == first && platen_text_is(rest->name, "platen")) {
            value = platen_js_or_global(lowerer->parse, value, rest->name);
        }
    }
    return value;
}
