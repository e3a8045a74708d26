/* Lowering partials. `{{#> card item wide=true}}text{{/card}}` becomes
 *
 *     macro $body(context, frame): "text"
 *     with $this = overlay(item, {"wide": true}), $frame = ..., $partial-block = $body:
 *         call $inlines["card"] if there is one, else include "card", else call $body
 *
 * and `{{> @partial-block}}` calls the macro that it has inherited. */
#include "syntax/handlebars/lowering.h"

static platen_node *inlines(platen_hbs_lowerer *lowerer)
{
    lowerer->uses_inlines = true;
    return platen_hbs_variable_node(lowerer, PLATEN_HBS_INLINES);
}

static platen_node *partial_block(platen_hbs_lowerer *lowerer)
{
    lowerer->uses_partial_block = true;
    return platen_hbs_variable_node(lowerer, PLATEN_HBS_PARTIAL_BLOCK_BODY);
}

/* ---- Macros ---- */

/* A macro of the context and the frame. An inline partial also takes its caller's partial block,
 * while the body of a partial block keeps the one from around it. */
static platen_node *lower_macro(platen_hbs_lowerer *lowerer, platen_text name,
                                const platen_hbs_statement *block, platen_hbs_level *parent)
{
    bool is_inline = block->kind == PLATEN_HBS_INLINE;
    platen_hbs_level level = {.context = platen_hbs_new_variable(lowerer, "$this"),
                              .frame = platen_hbs_new_variable(lowerer, "$frame"),
                              .parent = parent,
                              .outer = lowerer->level};
    const platen_text parameters[] = {level.context, level.frame, PLATEN_HBS_PARTIAL_BLOCK_BODY};
    platen_node *macro =
        platen_node_macro(lowerer->parse, name, parameters, is_inline ? 3 : 2, block->offset);
    lowerer->level = &level;
    bool lowered =
        macro && platen_hbs_lower_program(lowerer, block->body, NULL, &macro->body) &&
        (!is_inline || platen_hbs_define_inlines(lowerer, block->body, parent, &macro->body));
    lowerer->level = level.outer;
    return lowered ? macro : NULL;
}

/* The name of an inline partial's macro, by which `check` finds it from other files. */
static platen_text inline_variable(platen_hbs_lowerer *lowerer, platen_text name)
{
    return platen_own_variable(lowerer->parse, "$inline.", name);
}

bool platen_hbs_define_inlines(platen_hbs_lowerer *lowerer, const platen_hbs_program *program,
                               platen_hbs_level *outside, platen_node **body)
{
    platen_parse *parse = lowerer->parse;
    platen_nodes statements = {0};
    platen_nodes members = {0};
    for (const platen_hbs_statement *one = program->first; one; one = one->next) {
        if (one->kind != PLATEN_HBS_INLINE) {
            continue;
        }
        platen_text name = one->call->arguments->name;
        platen_text variable = inline_variable(lowerer, name);
        if (!platen_nodes_add(&statements, lower_macro(lowerer, variable, one, outside)) ||
            !platen_nodes_add(&members, platen_node_string(parse, name, one->offset)) ||
            !platen_nodes_add(&members, platen_node_name(parse, variable, one->offset))) {
            return false;
        }
    }
    if (!statements.first) {
        return true;
    }
    /* The macros read the variable when they run, so they see each other and themselves. */
    platen_node *all = platen_node_map(parse, members.first);
    all = platen_node_apply_all(parse, &platen_hbs_overlay, inlines(lowerer), &all, 1);
    if (!platen_nodes_add(&statements, platen_node_assignment(parse, PLATEN_HBS_INLINES, all))) {
        return false;
    }
    platen_nodes_add(&statements, *body);
    *body = platen_node_scope(parse, statements.first);
    return *body != NULL;
}

/* ---- Calls ---- */

/* Calls `macro` with the context and frame that have been set for the partial. */
static platen_node *print_call(platen_hbs_lowerer *lowerer, platen_node *macro, bool is_inline)
{
    platen_node *arguments[] = {platen_hbs_variable_node(lowerer, PLATEN_HBS_THIS),
                                platen_hbs_variable_node(lowerer, PLATEN_HBS_FRAME),
                                is_inline ? partial_block(lowerer) : NULL};
    return platen_node_wrap(lowerer->parse, PLATEN_NODE_PRINT,
                            platen_node_call(lowerer->parse, macro, arguments, is_inline ? 3 : 2));
}

platen_node *platen_hbs_partial_block_text(platen_hbs_lowerer *lowerer)
{
    platen_parse *parse = lowerer->parse;
    platen_node *arguments[] = {platen_hbs_variable_node(lowerer, lowerer->level->context),
                                platen_hbs_frame(lowerer, true)};
    return platen_node_either(
        parse, partial_block(lowerer),
        platen_node_call(parse, partial_block(lowerer), arguments, PLATEN_COUNT(arguments)),
        platen_node_constant(parse, platen_undefined(PLATEN_TEXT("@partial-block")),
                             lowerer->offset));
}

static platen_node *failure(platen_hbs_lowerer *lowerer, const char *message)
{
    platen_parse *parse = lowerer->parse;
    platen_node *text = platen_node_string(parse, platen_text_of(message), lowerer->offset);
    return platen_node_wrap(parse, PLATEN_NODE_DO,
                            platen_node_apply(parse, &platen_hbs_failure, text, NULL));
}

/* In panini a layout has {{> body}} where express-handlebars has {{{body}}}. */
static platen_node *print_page(platen_hbs_lowerer *lowerer)
{
    platen_parse *parse = lowerer->parse;
    platen_text page = platen_hbs_new_variable(lowerer, "$page");
    platen_node *print =
        platen_js_print(parse, platen_hbs_variable_node(lowerer, page), PLATEN_TEXT("body"), false);
    platen_node *absent = failure(lowerer, "there is no partial 'body', and this file is not "
                                           "wrapping a page as the layout setting would have it");
    platen_node *content =
        platen_js_member(parse, platen_hbs_variable_node(lowerer, PLATEN_HBS_ROOT),
                         PLATEN_JS_PAGE_CONTENT, PLATEN_TEXT("body"));
    platen_node *test = platen_js_truth(parse, platen_hbs_variable_node(lowerer, page));
    return print && absent ? platen_node_with(parse, page, content,
                                              platen_node_if_else(parse, test, print, absent))
                           : NULL;
}

/* The names by which the parts of a lowered partial refer to each other. */
typedef struct site {
    const platen_hbs_statement *tag;
    platen_text name;   /* the variable that holds a computed name; NULL bytes for a literal */
    platen_text target; /* the one that holds the macro which the name means, if it means one */
    platen_text body;   /* a partial block's macro; NULL bytes for a plain partial */
} site;

static bool names_partial_block(const site *at)
{
    return !at->name.bytes && platen_text_is(at->tag->call->callee->name, "@partial-block");
}

static platen_node *name_of(platen_hbs_lowerer *lowerer, const site *at)
{
    return at->name.bytes
               ? platen_hbs_variable_node(lowerer, at->name)
               : platen_node_string(lowerer->parse, at->tag->call->callee->name, lowerer->offset);
}

static platen_node *find_macro(platen_hbs_lowerer *lowerer, const site *at)
{
    if (names_partial_block(at)) {
        return partial_block(lowerer);
    }
    platen_node *name = name_of(lowerer, at);
    return platen_node_apply_all(lowerer->parse, &platen_hbs_find_inline, inlines(lowerer), &name,
                                 1);
}

static platen_node *lower_invocation(platen_hbs_lowerer *lowerer, const site *at)
{
    platen_parse *parse = lowerer->parse;
    platen_text name = at->tag->call->callee->name;
    bool is_block = names_partial_block(at);
    bool has_fallback = at->body.bytes || is_block || platen_text_is(name, "body");
    platen_node *fallback = NULL;
    if (at->body.bytes) {
        fallback = print_call(lowerer, platen_hbs_variable_node(lowerer, at->body), false);
    } else if (is_block) {
        fallback = failure(lowerer, "there is no @partial-block, as this file was not called with "
                                    "{{#> name}}...{{/name}}");
    } else if (has_fallback) {
        fallback = print_page(lowerer);
    }
    platen_node *call =
        print_call(lowerer, platen_hbs_variable_node(lowerer, at->target), !is_block);
    platen_node *test = platen_hbs_variable_node(lowerer, at->target);
    if (!call || !test || (has_fallback && !fallback)) {
        return NULL;
    }
    if (is_block) {
        return platen_node_if_else(parse, test, call, fallback);
    }
    platen_node *include = platen_node_wrap(parse, PLATEN_NODE_INCLUDE, name_of(lowerer, at));
    if (!include) {
        return NULL;
    }
    include->flags = PLATEN_WITH_CONTEXT | (fallback ? PLATEN_INCLUDE_IGNORE_MISSING : 0);
    include->name = inline_variable(lowerer, name);
    include->test = test;
    include->body = call;
    include->otherwise = fallback;
    return include->name.bytes ? include : NULL;
}

/* Handlebars reads a hash from its end, so the first of equal keys wins. */
static platen_node *lower_context(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call)
{
    platen_parse *parse = lowerer->parse;
    platen_node *context = call->arguments
                               ? platen_hbs_lower_expression(lowerer, call->arguments)
                               : platen_hbs_variable_node(lowerer, lowerer->level->context);
    platen_node *members = NULL;
    for (const platen_hbs_expression *pair = call->hash; context && pair; pair = pair->next) {
        platen_node *key = platen_node_string(parse, pair->key, pair->offset);
        if (!key || !(key->next = platen_hbs_lower_expression(lowerer, pair))) {
            return NULL;
        }
        key->next->next = members;
        members = key;
    }
    if (!members) {
        return context;
    }
    platen_node *hash = platen_node_map(parse, members);
    return platen_node_apply_all(parse, &platen_hbs_overlay, context, &hash, 1);
}

/* Sets what the partial inherits, and invokes it. */
static platen_node *lower_handover(platen_hbs_lowerer *lowerer, const site *at)
{
    platen_parse *parse = lowerer->parse;
    platen_node *context = lower_context(lowerer, at->tag->call);
    lowerer->offset = at->tag->offset;
    platen_node *statement = context ? lower_invocation(lowerer, at) : NULL;
    if (at->body.bytes) {
        statement = platen_node_with(parse, PLATEN_HBS_PARTIAL_BLOCK_BODY,
                                     platen_hbs_variable_node(lowerer, at->body), statement);
    }
    statement =
        platen_node_with(parse, PLATEN_HBS_FRAME, platen_hbs_frame(lowerer, true), statement);
    return platen_node_with(parse, PLATEN_HBS_THIS, context, statement);
}

/* The inline partials in a partial block are known to the partial that it calls. */
static platen_node *lower_with_body(platen_hbs_lowerer *lowerer, site *at)
{
    at->body = platen_hbs_new_variable(lowerer, "$body");
    platen_node *statements = lower_macro(lowerer, at->body, at->tag, lowerer->level);
    if (!statements || !(statements->next = lower_handover(lowerer, at))) {
        return NULL;
    }
    return platen_hbs_define_inlines(lowerer, at->tag->body, lowerer->level, &statements)
               ? statements
               : NULL;
}

static platen_node *indented(platen_hbs_lowerer *lowerer, platen_node *statement,
                             platen_text indent)
{
    platen_parse *parse = lowerer->parse;
    platen_node *text = platen_node_new(parse, PLATEN_NODE_CAPTURED, lowerer->offset);
    platen_node *block =
        platen_node_wrap(parse, PLATEN_NODE_FILTER_BLOCK,
                         platen_node_apply_texts(parse, &platen_hbs_indent, text, &indent, 1));
    if (block) {
        block->body = statement;
    }
    return statement ? block : NULL;
}

platen_node *platen_hbs_lower_partial(platen_hbs_lowerer *lowerer,
                                      const platen_hbs_statement *partial)
{
    platen_parse *parse = lowerer->parse;
    const platen_hbs_expression *name = partial->call->callee;
    bool is_computed = name->kind == PLATEN_HBS_CALL;
    site at = {.tag = partial, .target = platen_hbs_new_variable(lowerer, "$partial")};
    if (is_computed) {
        at.name = platen_hbs_new_variable(lowerer, "$name");
    }
    if (!at.target.bytes || (is_computed && !at.name.bytes)) {
        return NULL;
    }
    lowerer->uses_root = true;
    platen_node *statement =
        partial->body ? lower_with_body(lowerer, &at) : lower_handover(lowerer, &at);
    lowerer->offset = partial->offset;
    statement = platen_node_with(parse, at.target, find_macro(lowerer, &at), statement);
    if (is_computed) {
        platen_node *value = statement ? platen_hbs_lower_expression(lowerer, name) : NULL;
        statement = platen_node_with(parse, at.name, platen_js_text(parse, value), statement);
    }
    return partial->indent.length > 0 ? indented(lowerer, statement, partial->indent) : statement;
}
