/* Lowering Mustache's tokens to the common tree.
 *
 * A section is a loop that pushes each item on the stack of contexts, and a partial is an include
 * that inherits the stack and the indentation. A parent is a partial that also inherits a macro
 * for each block that it overrides:
 *
 *     {{<page}}{{$title}}Hi{{/title}}{{/page}}
 *
 * becomes
 *
 *     macro $override1(stack, indent, first indent): "Hi"
 *     with $block.title = the one that this file has inherited, or else $override1: include "page"
 */
#include "syntax/mustache/mustache.h"

#include "syntax/javascript/lowering.h"
#include "syntax/mustache/stack.h"
#include "syntax/mustache/tokens.h"

#define STACK PLATEN_TEXT("$mustache.stack")
#define INDENT PLATEN_TEXT("$mustache.indent")
#define FIRST_INDENT PLATEN_TEXT("$first-indent")
#define ITEM PLATEN_TEXT("$item")
#define OVERRIDE PLATEN_TEXT("$override")

const platen_entity_spelling platen_mustache_entities = {{
    ['&'] = PLATEN_ENTITY("&amp;"),
    ['<'] = PLATEN_ENTITY("&lt;"),
    ['>'] = PLATEN_ENTITY("&gt;"),
    ['"'] = PLATEN_ENTITY("&quot;"),
    ['\''] = PLATEN_ENTITY("&#39;"),
    ['`'] = PLATEN_ENTITY("&#x60;"),
    ['='] = PLATEN_ENTITY("&#x3D;"),
    ['/'] = PLATEN_ENTITY("&#x2F;"),
}};

typedef platen_mustache_token token;

typedef struct lowerer {
    platen_parse *parse;
    const token *tokens;
    unsigned override_count;
} lowerer;

static bool lower_tokens(lowerer *work, size_t from, size_t to, platen_node **out);

static platen_node *variable(lowerer *work, platen_text name, const token *at)
{
    return platen_node_name(work->parse, name, at->offset);
}

static platen_node *value_of(lowerer *work, const token *tag)
{
    platen_parse *parse = work->parse;
    platen_node *value = variable(work, STACK, tag);
    if (platen_text_is(tag->text, ".")) {
        return platen_node_apply(parse, &platen_mustache_top, value, NULL);
    }
    platen_text rest = tag->text;
    platen_text first = platen_path_next(&rest);
    const platen_text arguments[] = {
        platen_text_is(first, "@content") ? PLATEN_JS_PAGE_CONTENT : first, tag->text};
    value = platen_node_apply_texts(parse, &platen_mustache_find, value, arguments,
                                    PLATEN_COUNT(arguments));
    if (platen_text_is(first, "platen")) {
        value = platen_js_or_global(parse, value, first);
    }
    while (rest.bytes) {
        value = platen_js_member(parse, value, platen_path_next(&rest), tag->text);
    }
    return value;
}

/* ---- Text and its indentation ---- */

static platen_node *margin_node(lowerer *work, platen_mustache_margin margin, const token *at)
{
    if (margin == PLATEN_MUSTACHE_NO_MARGIN) {
        return platen_node_string(work->parse, PLATEN_TEXT(""), at->offset);
    }
    return variable(work, margin == PLATEN_MUSTACHE_LINE_MARGIN ? INDENT : FIRST_INDENT, at);
}

/* `margin`, and then what `tag` adds to it. */
static platen_node *indent_node(lowerer *work, platen_mustache_margin margin, const token *tag)
{
    platen_node *outer = margin_node(work, margin, tag);
    if (!outer || tag->indent.length == 0) {
        return outer;
    }
    platen_node *both = platen_node_new(work->parse, PLATEN_NODE_CONCAT, tag->offset);
    if (!both || !(outer->next = platen_node_string(work->parse, tag->indent, tag->offset))) {
        return NULL;
    }
    both->operands = outer;
    return both;
}

static bool add_margin(lowerer *work, platen_nodes *out, const token *at)
{
    return at->margin == PLATEN_MUSTACHE_NO_MARGIN ||
           platen_nodes_add(out, platen_node_wrap(work->parse, PLATEN_NODE_PRINT,
                                                  margin_node(work, at->margin, at)));
}

static bool add_text(lowerer *work, platen_nodes *out, const token *text)
{
    return platen_nodes_add(out, platen_node_text(work->parse, text->text, text->offset));
}

/* Lowers the text from `*at` on, and the margin of the tag after it. A file that is not
 * indented, as most are not, prints all of that as one piece. */
static bool lower_text(lowerer *work, size_t *at, size_t end, platen_nodes *out)
{
    const token *first = &work->tokens[*at];
    platen_nodes plain = {0};
    platen_nodes indented = {0};
    bool has_margin = false;
    for (; *at < end; ++*at) {
        const token *one = &work->tokens[*at];
        has_margin = has_margin || one->margin != PLATEN_MUSTACHE_NO_MARGIN;
        if (!add_margin(work, &indented, one)) {
            return false;
        }
        if (one->kind != PLATEN_MUSTACHE_TEXT) {
            break;
        }
        if (!add_text(work, &plain, one) || !add_text(work, &indented, one)) {
            return false;
        }
    }
    if (!has_margin) {
        platen_nodes_add(out, plain.first);
        return true;
    }
    return platen_nodes_add(out, platen_node_if_else(work->parse, variable(work, INDENT, first),
                                                     indented.first, plain.first));
}

/* ---- Sections ---- */

static bool lower_body(lowerer *work, size_t tag, platen_node **out)
{
    return lower_tokens(work, tag + 1, work->tokens[tag].close + 1, out);
}

static platen_node *lower_section(lowerer *work, size_t at)
{
    platen_parse *parse = work->parse;
    const token *tag = &work->tokens[at];
    platen_node *stacks[] = {variable(work, STACK, tag), variable(work, STACK, tag)};
    platen_node *items = platen_node_apply_all(parse, &platen_mustache_section_items,
                                               value_of(work, tag), stacks, 1);
    platen_node *push =
        platen_node_assignment(parse, STACK,
                               platen_node_apply_all(parse, &platen_mustache_push,
                                                     variable(work, ITEM, tag), stacks + 1, 1));
    return push && lower_body(work, at, &push->next)
               ? platen_node_for_each(parse, ITEM, items, push)
               : NULL;
}

static platen_node *lower_inverted(lowerer *work, size_t at)
{
    platen_parse *parse = work->parse;
    platen_node *test = platen_js_truth(parse, value_of(work, &work->tokens[at]));
    platen_node *body;
    return test && lower_body(work, at, &body) ? platen_node_if_else(parse, test, NULL, body)
                                               : NULL;
}

/* ---- Partials and inheritance ---- */

/* A missing partial prints nothing, and is warned of as a missing value is. */
static platen_node *missing_partial(lowerer *work, const token *tag)
{
    platen_text name = platen_own_variable(
        work->parse, tag->is_dynamic ? "the partial named by " : "the partial ", tag->text);
    platen_node *undefined =
        name.bytes ? platen_node_constant(work->parse, platen_undefined(name), tag->offset) : NULL;
    return platen_js_print(work->parse, undefined, name, false);
}

static platen_node *lower_partial(lowerer *work, size_t at)
{
    platen_parse *parse = work->parse;
    const token *tag = &work->tokens[at];
    platen_node *include =
        platen_node_wrap(parse, PLATEN_NODE_INCLUDE,
                         tag->is_dynamic ? platen_js_text(parse, value_of(work, tag))
                                         : platen_node_string(parse, tag->text, tag->offset));
    if (!include || !(include->otherwise = missing_partial(work, tag))) {
        return NULL;
    }
    include->flags = PLATEN_WITH_CONTEXT;
    return platen_node_with(parse, INDENT, indent_node(work, tag->content_margin, tag), include);
}

static platen_text block_variable(lowerer *work, const token *block)
{
    return platen_own_variable(work->parse, "$mustache.block.", block->text);
}

/* Of several overrides, the one from furthest out wins. */
static bool add_override(lowerer *work, size_t at, platen_nodes *macros, platen_nodes *bindings)
{
    platen_parse *parse = work->parse;
    const token *block = &work->tokens[at];
    const platen_text parameters[] = {STACK, INDENT, FIRST_INDENT};
    platen_text name = platen_numbered_variable(parse, "$override", ++work->override_count);
    platen_text key = block_variable(work, block);
    platen_node *macro =
        platen_node_macro(parse, name, parameters, PLATEN_COUNT(parameters), block->offset);
    return platen_nodes_add(macros, macro) && lower_body(work, at, &macro->body) &&
           platen_nodes_add(bindings, platen_node_inherit(parse, key, variable(work, name, block)));
}

static platen_node *lower_parent(lowerer *work, size_t parent)
{
    const token *tokens = work->tokens;
    platen_nodes statements = {0};
    platen_nodes bindings = {0};
    for (size_t at = parent + 1; at < tokens[parent].close; at = platen_mustache_skip(tokens, at)) {
        if (tokens[at].kind == PLATEN_MUSTACHE_BLOCK &&
            !add_override(work, at, &statements, &bindings)) {
            return NULL;
        }
    }
    platen_node *scope = platen_node_scope(work->parse, lower_partial(work, parent));
    if (!platen_nodes_add(&statements, scope)) {
        return NULL;
    }
    scope->operands = bindings.first;
    return platen_node_scope(work->parse, statements.first);
}

static platen_node *lower_block(lowerer *work, size_t at)
{
    platen_parse *parse = work->parse;
    const token *tag = &work->tokens[at];
    platen_node *arguments[] = {variable(work, STACK, tag),
                                indent_node(work, PLATEN_MUSTACHE_LINE_MARGIN, tag),
                                indent_node(work, tag->content_margin, tag)};
    platen_node *print = platen_node_wrap(
        parse, PLATEN_NODE_PRINT,
        platen_node_call(parse, variable(work, OVERRIDE, tag), arguments, PLATEN_COUNT(arguments)));
    platen_node *own;
    if (!print || !lower_body(work, at, &own)) {
        return NULL;
    }
    platen_node *override = platen_node_inherited(
        parse, block_variable(work, tag), platen_node_constant(parse, platen_none(), tag->offset));
    return platen_node_with(parse, OVERRIDE, override,
                            platen_node_if_else(parse, variable(work, OVERRIDE, tag), print, own));
}

/* ---- The file ---- */

static platen_node *lower_tag(lowerer *work, size_t at)
{
    const token *tag = &work->tokens[at];
    switch (tag->kind) {
    case PLATEN_MUSTACHE_SECTION:
        return lower_section(work, at);
    case PLATEN_MUSTACHE_INVERTED:
        return lower_inverted(work, at);
    case PLATEN_MUSTACHE_PARTIAL:
        return lower_partial(work, at);
    case PLATEN_MUSTACHE_PARENT:
        return lower_parent(work, at);
    case PLATEN_MUSTACHE_BLOCK:
        return lower_block(work, at);
    default:
        return platen_js_print(work->parse, value_of(work, tag), tag->text,
                               tag->kind == PLATEN_MUSTACHE_RAW_VALUE);
    }
}

/* A body's range takes in its closing tag, whose margin belongs to the body. */
static bool lower_tokens(lowerer *work, size_t from, size_t to, platen_node **out)
{
    platen_nodes statements = {0};
    for (size_t at = from; at < to; at = platen_mustache_skip(work->tokens, at)) {
        if (!lower_text(work, &at, to, &statements)) {
            return false;
        }
        if (at == to) {
            break;
        }
        platen_mustache_kind kind = work->tokens[at].kind;
        if (kind != PLATEN_MUSTACHE_SILENT && kind != PLATEN_MUSTACHE_CLOSE &&
            !platen_nodes_add(&statements, lower_tag(work, at))) {
            return false;
        }
    }
    *out = statements.first;
    return true;
}

bool platen_mustache_parse(platen_parse *parse, platen_node **out)
{
    platen_mustache_tokens tokens;
    if (!platen_mustache_scan(parse, &tokens)) {
        return false;
    }
    platen_mustache_lay_out(tokens);
    lowerer work = {.parse = parse, .tokens = tokens.items};
    platen_nodes prologue = {0};
    bool begun =
        platen_nodes_add(
            &prologue,
            platen_node_inherit(parse, STACK, platen_node_new(parse, PLATEN_NODE_CONTEXT, 0))) &&
        platen_nodes_add(
            &prologue,
            platen_node_inherit(parse, INDENT, platen_node_string(parse, PLATEN_TEXT(""), 0)));
    *out = prologue.first;
    return begun && lower_tokens(&work, 0, tokens.count, &prologue.last->next);
}
