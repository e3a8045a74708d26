/* Variables and paths, for both kinds of tag. */
#include "syntax/templatelite/reader.h"
#include "syntax/templatelite/rules.h"

/* Each step of a.b.c stores the path so far for messages. The limit keeps that linear. */
enum { MAX_SPELLING = 200 };

static bool remember(platen_parser *parser, platen_text name, bool is_target)
{
    return platen_map_set(parser->parse->runtime, &platen_tlite_reader_of(parser)->known_names,
                          platen_string(name), platen_boolean(is_target));
}

bool platen_tlite_declare(platen_parser *parser, const platen_node *target)
{
    for (const platen_node *item = target->operands; item; item = item->next) {
        if (!platen_tlite_declare(parser, item)) {
            return false;
        }
    }
    return target->kind != PLATEN_NODE_NAME || remember(parser, target->name, true);
}

/* To the compiler `self` is the template, unless a loop assigns it. */
static platen_node *load(platen_parser *parser, platen_text name, size_t offset)
{
    platen_parse *parse = parser->parse;
    const platen_value *is_target =
        platen_map_find(&platen_tlite_reader_of(parser)->known_names, name);
    if (!platen_text_is(name, "self") || (is_target && is_target->as.integer)) {
        return platen_node_name(parse, name, offset);
    }
    return platen_tlite_step(parse, &platen_tlite_key,
                             platen_node_new(parse, PLATEN_NODE_CONTEXT, offset),
                             platen_node_string(parse, name, offset), offset + name.length);
}

/* With tlite_errors, a name must be in the context even if its branch does not run. */
static bool check_in_prologue(platen_parser *parser, platen_text name, size_t offset)
{
    platen_parse *parse = parser->parse;
    platen_tlite_reader *reader = platen_tlite_reader_of(parser);
    if (platen_map_find(&reader->known_names, name)) {
        return true;
    }
    platen_node *check =
        platen_node_apply(parse, &platen_tlite_or_fail, load(parser, name, offset), NULL);
    return platen_nodes_add(&reader->prologue, platen_node_wrap(parse, PLATEN_NODE_DO, check)) &&
           remember(parser, name, false);
}

platen_node *platen_tlite_variable(platen_parser *parser, platen_text name, size_t offset)
{
    if (parser->parse->options->tlite_errors && !check_in_prologue(parser, name, offset)) {
        return NULL;
    }
    return load(parser, name, offset);
}

platen_node *platen_tlite_step(platen_parse *parse, const platen_builtin *helper,
                               platen_node *subject, platen_node *arguments, size_t end)
{
    platen_nodes all = {0};
    if (!subject || !platen_nodes_add(&all, arguments)) {
        return NULL;
    }
    size_t start = subject->location.offset;
    platen_text path = end - start <= MAX_SPELLING
                           ? platen_text_slice(parse->source->text, start, end)
                           : PLATEN_TEXT("the value");
    if (!platen_nodes_add(&all, platen_node_string(parse, path, start))) {
        return NULL;
    }
    return platen_node_apply(parse, helper, subject, arguments);
}
