/* Lowering blocks: #if, #unless, #with, #each, plain sections, and helpers that take a body. */
#include "syntax/handlebars/lowering.h"

/* The two branches of a block, lowered. */
typedef struct branches {
    platen_node *body;
    platen_node *inverse;
} branches;

/* Lowers `program` within `level`, or in the current context if that is NULL. */
static bool lower_within(platen_hbs_lowerer *lowerer, const platen_hbs_program *program,
                         platen_hbs_level *level, platen_node **out)
{
    platen_hbs_level *outside = lowerer->level;
    if (level) {
        level->parent = level->outer = outside;
        level->parameters = program ? program->parameters : NULL;
        lowerer->level = level;
    }
    bool lowered = platen_hbs_lower_program(lowerer, program, outside, out);
    lowerer->level = outside;
    return lowered;
}

static bool lower_branches(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                           platen_hbs_level *level, branches *out)
{
    lowerer->offset = block->offset;
    return lower_within(lowerer, block->body, level, &out->body) &&
           lower_within(lowerer, block->inverse, NULL, &out->inverse);
}

static platen_node *lower_choice(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                                 platen_node *test)
{
    branches both;
    return test && lower_branches(lowerer, block, NULL, &both)
               ? platen_node_if_else(lowerer->parse, test, both.body, both.inverse)
               : NULL;
}

/* ---- The built-in blocks. Each is given its one argument. ---- */

static platen_node *condition(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                              platen_node *value)
{
    const platen_hbs_expression *option = block->call->hash;
    while (option && !platen_text_is(option->key, "includeZero")) {
        option = option->next;
    }
    if (!option) {
        return platen_js_truth(lowerer->parse, value);
    }
    platen_node *include_zero = platen_hbs_lower_expression(lowerer, option);
    return platen_node_apply_all(lowerer->parse, &platen_hbs_truth_with_zero, value, &include_zero,
                                 1);
}

static platen_node *lower_if(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                             platen_node *value)
{
    return lower_choice(lowerer, block, condition(lowerer, block, value));
}

static platen_node *lower_unless(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                                 platen_node *value)
{
    return lower_choice(lowerer, block,
                        platen_node_negated(lowerer->parse, condition(lowerer, block, value)));
}

static platen_node *lower_with(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                               platen_node *value)
{
    platen_parse *parse = lowerer->parse;
    platen_hbs_level level = {.context = platen_hbs_new_variable(lowerer, "$this")};
    branches both;
    if (!level.context.bytes || !lower_branches(lowerer, block, &level, &both)) {
        return NULL;
    }
    platen_node *include_zero = platen_node_constant(parse, platen_boolean(true), block->offset);
    platen_node *test =
        platen_node_apply_all(parse, &platen_hbs_truth_with_zero,
                              platen_hbs_variable_node(lowerer, level.context), &include_zero, 1);
    return platen_node_with(parse, level.context, value,
                            platen_node_if_else(parse, test, both.body, both.inverse));
}

static platen_node *items_of(platen_hbs_lowerer *lowerer, platen_node *value, bool is_each)
{
    if (is_each) {
        return platen_node_apply(lowerer->parse, &platen_hbs_each_items, value, NULL);
    }
    platen_node *context = platen_hbs_variable_node(lowerer, lowerer->level->context);
    return platen_node_apply_all(lowerer->parse, &platen_hbs_section_items, value, &context, 1);
}

static platen_node *loop_over(platen_hbs_lowerer *lowerer, const platen_hbs_level *level,
                              platen_node *value, branches both)
{
    platen_node *loop = platen_node_for_each(lowerer->parse, level->context,
                                             items_of(lowerer, value, level->is_each), both.body);
    if (loop) {
        loop->otherwise = both.inverse;
    }
    return loop;
}

/* The frame that a new one links to. An outer loop that nothing reads has none. */
static platen_node *outer_frame(platen_hbs_lowerer *lowerer)
{
    const platen_hbs_level *level = lowerer->level;
    while (!level->frame.bytes) {
        level = level->outer;
    }
    return level->is_frame_used
               ? platen_hbs_variable_node(lowerer, level->frame)
               : platen_node_constant(lowerer->parse, platen_none(), lowerer->offset);
}

/* with $items = value: with $frame = frame($items): for ...: advance($frame); body */
static platen_node *loop_with_frame(platen_hbs_lowerer *lowerer, const platen_hbs_level *level,
                                    platen_node *value, branches both)
{
    platen_parse *parse = lowerer->parse;
    platen_text items = platen_hbs_new_variable(lowerer, "$items");
    platen_node *outer = outer_frame(lowerer);
    platen_node *frame = platen_node_apply_all(
        parse, level->is_each ? &platen_hbs_each_frame : &platen_hbs_section_frame,
        platen_hbs_variable_node(lowerer, items), &outer, 1);
    /* The VM stores a value faster than it drops one. */
    platen_node *step = platen_node_assignment(
        parse, PLATEN_TEXT("$advanced"),
        platen_node_apply(parse, &platen_hbs_advance,
                          platen_hbs_variable_node(lowerer, level->frame), NULL));
    if (!step) {
        return NULL;
    }
    step->next = both.body;
    both.body = step;
    platen_node *loop = loop_over(lowerer, level, platen_hbs_variable_node(lowerer, items), both);
    return platen_node_with(parse, items, value,
                            platen_node_with(parse, level->frame, frame, loop));
}

static platen_node *lower_loop(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                               platen_node *value, bool is_each)
{
    platen_hbs_level level = {.context = platen_hbs_new_variable(lowerer, "$this"),
                              .frame = platen_hbs_new_variable(lowerer, "$frame"),
                              .is_each = is_each};
    branches both;
    if (!value || !level.context.bytes || !level.frame.bytes ||
        !lower_branches(lowerer, block, &level, &both)) {
        return NULL;
    }
    return (level.is_frame_used ? loop_with_frame : loop_over)(lowerer, &level, value, both);
}

static platen_node *lower_each(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block,
                               platen_node *value)
{
    return lower_loop(lowerer, block, value, true);
}

/* ---- Other helpers ---- */

static platen_node *as_statement(platen_hbs_lowerer *lowerer, platen_node *fault)
{
    return platen_node_wrap(lowerer->parse, PLATEN_NODE_DO, fault);
}

/* Defines a branch as a macro, which takes a context or stays in the current one, and adds it
 * to `call` as the keyword `keyword`. */
static bool pass_branch(platen_hbs_lowerer *lowerer, const platen_hbs_program *branch,
                        const char *keyword, platen_node *call, platen_nodes *out)
{
    platen_parse *parse = lowerer->parse;
    platen_text name = platen_hbs_new_variable(lowerer, "$branch");
    platen_hbs_level level = {.context = platen_hbs_new_variable(lowerer, "$this")};
    platen_node *macro = platen_node_macro(parse, name, &level.context, 1, lowerer->offset);
    if (!macro || !lower_within(lowerer, branch, &level, &macro->body)) {
        return false;
    }
    macro->operands->subject = platen_hbs_variable_node(lowerer, lowerer->level->context);
    platen_nodes arguments = {0};
    platen_nodes_add(&arguments, call->operands);
    bool added =
        macro->operands->subject && platen_nodes_add(out, macro) &&
        platen_nodes_add(&arguments, platen_node_keyword(parse, platen_text_of(keyword),
                                                         platen_hbs_variable_node(lowerer, name)));
    call->operands = arguments.first;
    return added;
}

/* A macro of _filters.j2 renders the body with caller(), and the `else` part with inverse(). */
static platen_node *lower_macro_block(platen_hbs_lowerer *lowerer,
                                      const platen_hbs_statement *block, platen_node *call)
{
    platen_nodes statements = {0};
    lowerer->offset = block->offset;
    bool lowered =
        pass_branch(lowerer, block->body, "caller", call, &statements) &&
        (!block->inverse || pass_branch(lowerer, block->inverse, "inverse", call, &statements)) &&
        platen_nodes_add(&statements,
                         platen_js_print(lowerer->parse, call, block->call->name, false));
    return lowered ? platen_node_scope(lowerer->parse, statements.first) : NULL;
}

static platen_node *lower_helper_block(platen_hbs_lowerer *lowerer,
                                       const platen_hbs_statement *block)
{
    platen_node *call = platen_hbs_lower_tag(lowerer, block->call);
    if (!call || (call->builtin && call->builtin->shape == PLATEN_SHAPE_FAULT)) {
        return as_statement(lowerer, call);
    }
    if (call->kind == PLATEN_NODE_TEST ||
        (call->builtin && platen_hbs_is_condition(call->builtin))) {
        return lower_choice(lowerer, block, platen_js_truth(lowerer->parse, call));
    }
    if (platen_hbs_is_custom_call(lowerer, call)) {
        return lower_macro_block(lowerer, block, call);
    }
    lowerer->offset = block->offset;
    return as_statement(
        lowerer, platen_hbs_fault_node(lowerer, "'%.*s' takes no block; write {{%.*s}}",
                                       PLATEN_SHOW(call->name), PLATEN_SHOW(block->call->name)));
}

platen_node *platen_hbs_lower_block(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block)
{
    static const struct {
        const char *name;
        platen_node *(*lower)(platen_hbs_lowerer *, const platen_hbs_statement *, platen_node *);
    } built_in[] = {
        {"if", lower_if}, {"unless", lower_unless}, {"with", lower_with}, {"each", lower_each}};

    const platen_hbs_expression *call = block->call;
    platen_text name = platen_hbs_simple_name(call->callee);
    bool may_be_helper = name.bytes && !platen_hbs_is_block_parameter(lowerer, name);
    for (size_t i = 0; may_be_helper && i < PLATEN_COUNT(built_in); i++) {
        if (!platen_text_is(name, built_in[i].name)) {
            continue;
        }
        if (!call->arguments || call->arguments->next) {
            return as_statement(
                lowerer,
                platen_hbs_fault_node(lowerer, "#%s takes exactly one argument", built_in[i].name));
        }
        platen_node *value = platen_hbs_lower_expression(lowerer, call->arguments);
        return value ? built_in[i].lower(lowerer, block, value) : NULL;
    }
    if (may_be_helper && block->is_raw &&
        (platen_text_is(name, "raw") || platen_text_is(name, "raw-helper"))) {
        return lower_choice(
            lowerer, block,
            platen_node_constant(lowerer->parse, platen_boolean(true), block->offset));
    }
    if (platen_hbs_calls_helper(lowerer, call)) {
        return lower_helper_block(lowerer, block);
    }
    return lower_loop(lowerer, block, platen_hbs_lower_path(lowerer, call->callee), false);
}
