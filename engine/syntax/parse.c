/* Running a front end, and the helpers that all front ends use for nodes and errors. */
#include "core/path.h"
#include "syntax/recognition.h"
#include "syntax/syntax.h"

/* Chains such as a + b + c nest the tree without nesting the parser. */
enum { MAX_TREE_DEPTH = 2 * PLATEN_MAX_NESTING + 200 };

/* The compiler visits a node once for each scope around it, so its time is the sum of the nodes'
 * depths. The size limit bounds that sum at usual depths, and MAX_NESTED_WORK bounds the rest, at
 * about half a second. Unlike a clock, a count gives the same verdict on every machine. */
enum { USUAL_TREE_DEPTH = 24, MAX_NESTED_WORK = 6000000 };

bool platen_parse_fail(platen_parse *parse, size_t offset, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(parse->runtime->error, PLATEN_ERROR_SYNTAX, format, arguments);
    va_end(arguments);
    platen_error_locate(parse->runtime->error, (platen_location){parse->source, (uint32_t)offset});
    return false;
}

bool platen_parse_enter(platen_parse *parse, size_t offset)
{
    if (parse->depth >= PLATEN_MAX_NESTING) {
        return platen_parse_fail(parse, offset, "nested more than %d levels deep",
                                 PLATEN_MAX_NESTING);
    }
    parse->depth++;
    return true;
}

static bool fail_at(platen_parse *parse, const platen_node *node)
{
    platen_error_locate(parse->runtime->error, node->location);
    return false;
}

/* Bounds the tree's depth, and with `*work` the time that compiling it takes. */
static bool check_tree(platen_parse *parse, const platen_node *list, unsigned depth, size_t *work)
{
    platen_error *error = parse->runtime->error;
    for (; list; list = list->next) {
        *work += depth > USUAL_TREE_DEPTH ? depth - USUAL_TREE_DEPTH : 0;
        if (depth > MAX_TREE_DEPTH) {
            platen_error_set(error, PLATEN_ERROR_SYNTAX,
                             "nested or chained more than %d levels deep", MAX_TREE_DEPTH);
            return fail_at(parse, list);
        }
        if (*work > MAX_NESTED_WORK) {
            platen_error_set(error, PLATEN_ERROR_SYNTAX,
                             "this would take too long to compile: too much of it is nested "
                             "more than %d levels deep",
                             USUAL_TREE_DEPTH);
            return fail_at(parse, list);
        }
        for (size_t i = 0; i < PLATEN_NODE_CHILDREN; i++) {
            const platen_node *child = platen_node_child(list, i);
            if (child && !check_tree(parse, child, depth + 1, work)) {
                return false;
            }
        }
    }
    return true;
}

bool platen_syntax_parse(const platen_syntax *syntax, platen_parse *parse, platen_node **out)
{
    *out = NULL;
    size_t work = 0;
    return syntax->parse(parse, out) && check_tree(parse, *out, 0, &work) &&
           (!syntax->has_new_extensions || platen_refuse_other_language(parse, syntax));
}

platen_node *platen_node_new(platen_parse *parse, platen_node_kind kind, size_t offset)
{
    platen_node *node = platen_allocate(parse->runtime, sizeof *node);
    if (node) {
        *node = (platen_node){.kind = kind, .location = {parse->source, (uint32_t)offset}};
    }
    return node;
}

platen_node *platen_node_constant(platen_parse *parse, platen_value value, size_t offset)
{
    platen_node *node = platen_node_new(parse, PLATEN_NODE_CONSTANT, offset);
    if (node) {
        node->value = value;
    }
    return node;
}

platen_node *platen_node_string(platen_parse *parse, platen_text text, size_t offset)
{
    return platen_node_constant(parse, platen_string_with(text, PLATEN_TRUSTED), offset);
}

platen_node *platen_node_name(platen_parse *parse, platen_text name, size_t offset)
{
    platen_node *node = platen_node_new(parse, PLATEN_NODE_NAME, offset);
    if (node) {
        node->name = name;
    }
    return node;
}

platen_node *platen_node_text(platen_parse *parse, platen_text text, size_t offset)
{
    platen_node *node = platen_node_string(parse, text, offset);
    if (node) {
        node->kind = PLATEN_NODE_TEXT;
    }
    return node;
}

platen_node *platen_node_wrap(platen_parse *parse, platen_node_kind kind, platen_node *subject)
{
    platen_node *node = subject ? platen_node_new(parse, kind, 0) : NULL;
    if (node) {
        node->location = subject->location;
        node->subject = subject;
    }
    return node;
}

platen_node *platen_node_apply(platen_parse *parse, const platen_builtin *helper,
                               platen_node *subject, platen_node *operands)
{
    platen_node *node = platen_node_wrap(parse, PLATEN_NODE_FILTER, subject);
    if (node) {
        node->builtin = helper;
        node->name = platen_text_of(helper->name);
        node->operands = operands;
    }
    return node;
}

bool platen_parse_relative_name(platen_parse *parse, platen_text path, size_t offset,
                                platen_text *out)
{
    if (platen_text_starts_with(path, PLATEN_TEXT("/"))) {
        return platen_parse_fail(parse, offset,
                                 "'%.*s' is absolute; names are relative to this file",
                                 PLATEN_SHOW(path));
    }
    platen_buffer name = platen_buffer_in(parse->runtime->arena);
    if (!platen_path_resolve(&name, platen_text_of(parse->source->name), path)) {
        return platen_parse_fail(parse, offset, "'%.*s' leaves the template directory",
                                 PLATEN_SHOW(path));
    }
    *out = platen_buffer_text(&name);
    return !name.failed || platen_fail_memory(parse->runtime);
}
