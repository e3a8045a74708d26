/* Paired MooTools tags to the common tree. The current context is one variable,
 * which the scope of each section that replaces it binds anew. */
#include "syntax/mootools/mootools.h"

#include "syntax/common/nodes.h"
#include "syntax/mootools/helpers.h"
#include "syntax/mootools/scanner.h"
#include "value/json/json.h"

#define CONTEXT PLATEN_TEXT("$context")

typedef struct moo_parser {
    platen_parse *parse;
    const platen_moo_piece *pieces;
    size_t offset; /* of the tag being read */
} moo_parser;

static bool read_pieces(moo_parser *parser, size_t from, size_t to, platen_node **out);

static platen_node *apply(moo_parser *parser, const platen_builtin *helper, platen_node *subject)
{
    return platen_node_apply(parser->parse, helper, subject, NULL);
}

static platen_node *context(moo_parser *parser)
{
    return platen_node_name(parser->parse, CONTEXT, parser->offset);
}

static platen_node *value_at(moo_parser *parser, platen_text path)
{
    if (path.length == 0 || platen_text_is(path, ".")) {
        return context(parser);
    }
    const platen_builtin *helper =
        platen_path_is_one_name(path) ? &platen_moo_key : &platen_moo_follow;
    return platen_node_apply_texts(parser->parse, helper, context(parser), &path, 1);
}

static const platen_builtin *find_filter(const moo_parser *parser, platen_text name)
{
    return platen_registry_find(&parser->parse->runtime->registry->filters, name);
}

/* ---- Value tags ---- */

static platen_node *argument(moo_parser *parser, platen_text word)
{
    platen_parse *parse = parser->parse;
    bool may_be_number = (word.bytes[0] == '-' || platen_is_digit(word.bytes[0])) &&
                         platen_is_digit(word.bytes[word.length - 1]);
    if (may_be_number || platen_text_is(word, "true") || platen_text_is(word, "false")) {
        platen_value value;
        if (platen_json_read(parse->runtime, word, &value)) {
            return platen_node_constant(parse, value, parser->offset);
        }
        if (parse->runtime->error->status != PLATEN_ERROR_JSON) {
            return NULL;
        }
    }
    return platen_node_string(parse, word, parser->offset);
}

static platen_node *modified(moo_parser *parser, platen_text name, platen_node *input,
                             platen_text words)
{
    platen_nodes arguments = {0};
    while (input && words.length > 0) {
        if (!platen_nodes_add(&arguments, argument(parser, platen_moo_next_word(&words)))) {
            return NULL;
        }
    }
    return platen_node_filter_named(parser->parse, name, input, arguments.first);
}

/* Only the data tells whether the first word is the input or an argument. */
static platen_node *custom_modifier(moo_parser *parser, platen_text name, platen_text words)
{
    platen_node *on_context = modified(parser, name, context(parser), words);
    if (!on_context || words.length == 0) {
        return on_context;
    }
    platen_text path = platen_moo_next_word(&words);
    platen_node *on_path = modified(parser, name, value_at(parser, path), words);
    platen_node *test = apply(parser, &platen_moo_is_present, value_at(parser, path));
    return platen_node_either(parser->parse, test, on_path, on_context);
}

/* `filtered` unless the value at `path` is missing or null. */
static platen_node *unless_nothing(moo_parser *parser, platen_text path, platen_node *filtered)
{
    platen_node *test = apply(parser, &platen_moo_is_defined, value_at(parser, path));
    return platen_node_either(parser->parse, test, filtered, value_at(parser, path));
}

static platen_node *value_text(moo_parser *parser, platen_text words)
{
    platen_text name = platen_moo_next_word(&words);
    const platen_builtin *filter = find_filter(parser, name);
    if (filter && filter->is_custom) {
        return apply(parser, &platen_moo_print, custom_modifier(parser, name, words));
    }
    if (words.length > 0) {
        platen_text path = platen_moo_next_word(&words);
        if (platen_text_is(name, "raw")) {
            return apply(parser, &platen_moo_print_raw, value_at(parser, path));
        }
        if (platen_text_is(name, "escape")) {
            return apply(parser, &platen_moo_print_escaped, value_at(parser, path));
        }
        if (filter) {
            platen_node *result = modified(parser, name, value_at(parser, path), words);
            return apply(parser, &platen_moo_print, unless_nothing(parser, path, result));
        }
    }
    return apply(parser, &platen_moo_print, value_at(parser, name));
}

/* ---- Sections ---- */

static platen_node *filtered(moo_parser *parser, platen_node *value, platen_text names,
                             bool skips_unknown)
{
    while (value && names.length > 0) {
        platen_text name = platen_moo_next_word(&names);
        if (!skips_unknown || find_filter(parser, name)) {
            value = platen_node_filter_named(parser->parse, name, value, NULL);
        }
    }
    return value;
}

static platen_node *iteration(moo_parser *parser, platen_text path, platen_text filters,
                              platen_node *body)
{
    platen_node *value = value_at(parser, path);
    if (filters.length > 0) {
        value = unless_nothing(parser, path, filtered(parser, value, filters, true));
    }
    return platen_node_for_each(parser->parse, CONTEXT, apply(parser, &platen_moo_items, value),
                                body);
}

static platen_node *in_context(moo_parser *parser, platen_node *value, platen_node *body)
{
    platen_node *binding = platen_node_assignment(parser->parse, CONTEXT, value);
    platen_node *node =
        binding ? platen_node_new(parser->parse, PLATEN_NODE_WITH, parser->offset) : NULL;
    if (node) {
        node->operands = binding;
        node->body = body;
    }
    return node;
}

static platen_node *context_within(moo_parser *parser, platen_moo_kind kind, platen_text path)
{
    if (kind != PLATEN_MOO_IF) {
        return context(parser);
    }
    platen_node *test = apply(parser, &platen_moo_is_container, value_at(parser, path));
    platen_node *entered = value_at(parser, path);
    return platen_node_either(parser->parse, test, entered, context(parser));
}

static bool is_plain_text(const platen_node *body)
{
    while (body && body->kind == PLATEN_NODE_TEXT) {
        body = body->next;
    }
    return body == NULL;
}

static platen_node *conditional(moo_parser *parser, platen_moo_kind kind,
                                platen_moo_heading heading, platen_node *first, platen_node *second)
{
    if (heading.filters.length > 0 || (kind == PLATEN_MOO_IF && !is_plain_text(first))) {
        platen_node *value = context_within(parser, kind, heading.path);
        first = in_context(parser, filtered(parser, value, heading.filters, false), first);
        if (!first) {
            return NULL;
        }
    }
    platen_node *test =
        apply(parser, kind == PLATEN_MOO_DEFINED ? &platen_moo_is_defined : &platen_moo_is_truthy,
              value_at(parser, heading.path));
    if (kind == PLATEN_MOO_EMPTY) {
        test = platen_node_negated(parser->parse, test);
    }
    return platen_node_if_else(parser->parse, test, first, second);
}

static platen_node *list_of_words(moo_parser *parser, platen_text words)
{
    platen_nodes items = {0};
    while (words.length > 0) {
        platen_text word = platen_moo_next_word(&words);
        if (!platen_nodes_add(&items, platen_node_string(parser->parse, word, parser->offset))) {
            return NULL;
        }
    }
    platen_node *list = platen_node_new(parser->parse, PLATEN_NODE_LIST, parser->offset);
    if (list) {
        list->operands = items.first;
    }
    return list;
}

static platen_node *other_section(moo_parser *parser, const platen_moo_piece *section)
{
    platen_parse *parse = parser->parse;
    platen_moo_heading heading = platen_moo_heading_of(section);
    platen_text body =
        platen_text_slice(parse->source->text, section->end, parser->pieces[section->closer].start);
    platen_text texts[] = {heading.kind, heading.path, body};
    platen_node *call = platen_node_apply_texts(parse, &platen_moo_other_section, context(parser),
                                                texts, PLATEN_COUNT(texts));
    platen_nodes arguments = {0};
    if (!call || !platen_nodes_add(&arguments, call->operands) ||
        !platen_nodes_add(&arguments, list_of_words(parser, heading.filters))) {
        return NULL;
    }
    return platen_node_wrap(parse, PLATEN_NODE_PRINT, call);
}

static platen_node *read_section(moo_parser *parser, size_t index)
{
    const platen_moo_piece *section = &parser->pieces[index];
    if (section->kind == PLATEN_MOO_OTHER) {
        return other_section(parser, section);
    }
    if (!platen_parse_enter(parser->parse, section->start)) {
        return NULL;
    }
    size_t divider = section->divider ? section->divider : section->closer;
    platen_node *first;
    platen_node *second;
    bool ok = read_pieces(parser, index + 1, divider, &first) &&
              read_pieces(parser, divider, section->closer, &second);
    platen_parse_leave(parser->parse);
    if (!ok) {
        return NULL;
    }
    parser->offset = section->start;
    platen_moo_heading heading = platen_moo_heading_of(section);
    if (section->kind <= PLATEN_MOO_DEFINED) {
        return conditional(parser, section->kind, heading, first, second);
    }
    platen_text path = section->kind == PLATEN_MOO_LOOP ? PLATEN_TEXT("") : heading.path;
    return iteration(parser, path, heading.filters, first);
}

static bool read_pieces(moo_parser *parser, size_t from, size_t to, platen_node **out)
{
    platen_parse *parse = parser->parse;
    platen_nodes statements = {0};
    for (size_t i = from; i < to; i++) {
        const platen_moo_piece *piece = &parser->pieces[i];
        platen_node *statement;
        parser->offset = piece->start;
        switch (piece->role) {
        case PLATEN_MOO_TEXT:
            statement = platen_node_text(parse, piece->content, piece->start);
            break;
        case PLATEN_MOO_VALUE:
            statement =
                platen_node_wrap(parse, PLATEN_NODE_PRINT, value_text(parser, piece->content));
            break;
        case PLATEN_MOO_SECTION:
            statement = read_section(parser, i);
            i = piece->closer;
            break;
        default:
            continue;
        }
        if (!platen_nodes_add(&statements, statement)) {
            return false;
        }
    }
    *out = statements.first;
    return true;
}

bool platen_mootools_parse(platen_parse *parse, platen_node **out)
{
    platen_moo_piece *pieces;
    size_t count;
    if (!platen_moo_scan(parse, &pieces, &count)) {
        return false;
    }
    moo_parser parser = {.parse = parse, .pieces = pieces};
    *out = platen_node_assignment(parse, CONTEXT, platen_node_new(parse, PLATEN_NODE_CONTEXT, 0));
    return *out && read_pieces(&parser, 0, count, &(*out)->next);
}
