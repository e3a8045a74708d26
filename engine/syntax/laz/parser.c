/* Laz text to the common tree. Bad nesting is no error here, so the open
 * constructs are kept on a stack that any closing tag may cut back. */
#include "syntax/laz/laz.h"

#include "core/number.h"
#include "syntax/common/nodes.h"
#include "syntax/laz/helpers.h"

#define CONTEXT PLATEN_TEXT("$context")
#define CURSORS PLATEN_TEXT("$cursors")

/* An `if` or `for` whose end has not been seen, or the template itself. */
typedef struct construct {
    struct construct *outer;
    platen_node *node;
    platen_node **end; /* where the next statement goes */
    bool in_else;
} construct;

typedef struct laz_parser {
    platen_parse *parse;
    size_t offset; /* of the tag being read */
    construct *innermost;
    platen_map variables;  /* for each name as it is spelt, the variable that holds it */
    platen_nodes prologue; /* sets those variables */
} laz_parser;

/* Text cut at a separator, both pieces trimmed. */
typedef struct halves {
    platen_text before;
    platen_text after;
    bool is_cut;
} halves;

static platen_text trim(platen_text text)
{
    while (text.length > 0 && (unsigned char)text.bytes[0] <= ' ') {
        text = platen_text_from(text, 1);
    }
    while (text.length > 0 && (unsigned char)text.bytes[text.length - 1] <= ' ') {
        text.length--;
    }
    return text;
}

static halves cut(platen_text text, platen_text separator)
{
    size_t at = platen_text_find(text, separator, 0);
    if (at == PLATEN_NOT_FOUND) {
        return (halves){.before = text};
    }
    return (halves){trim(platen_text_slice(text, 0, at)),
                    trim(platen_text_from(text, at + separator.length)), true};
}

static bool add(laz_parser *parser, platen_node *statement)
{
    if (statement) {
        *parser->innermost->end = statement;
        parser->innermost->end = &statement->next;
    }
    return statement != NULL;
}

static bool add_to_prologue(laz_parser *parser, platen_text variable, platen_node *value)
{
    return platen_nodes_add(&parser->prologue,
                            platen_node_assignment(parser->parse, variable, value));
}

static bool start_prologue(laz_parser *parser)
{
    platen_parse *parse = parser->parse;
    return add_to_prologue(parser, CONTEXT, platen_node_new(parse, PLATEN_NODE_CONTEXT, 0)) &&
           add_to_prologue(parser, CURSORS, platen_node_new(parse, PLATEN_NODE_MAP, 0));
}

static bool declare(laz_parser *parser, platen_text name)
{
    platen_parse *parse = parser->parse;
    platen_text variable = platen_own_variable(parse, "$name:", name);
    platen_node *opened = platen_node_apply_texts(
        parse, &platen_laz_open, platen_node_name(parse, CONTEXT, parser->offset), &name, 1);
    if (!opened || (!parser->prologue.first && !start_prologue(parser))) {
        return false;
    }
    opened->operands->next = platen_node_name(parse, CURSORS, parser->offset);
    return opened->operands->next && add_to_prologue(parser, variable, opened) &&
           platen_map_set(parse->runtime, &parser->variables, platen_string(name),
                          platen_string(variable));
}

static platen_node *opened_name(laz_parser *parser, platen_text name)
{
    if (!platen_map_find(&parser->variables, name) && !declare(parser, name)) {
        return NULL;
    }
    platen_text variable = platen_bytes(*platen_map_find(&parser->variables, name));
    return platen_node_name(parser->parse, variable, parser->offset);
}

static bool names_a_field(platen_text reference)
{
    return cut(reference, PLATEN_TEXT(".")).is_cut;
}

/* `name` or `set.field`. */
static platen_node *value_of(laz_parser *parser, platen_text reference)
{
    halves parts = cut(reference, PLATEN_TEXT("."));
    platen_node *opened = opened_name(parser, parts.before);
    if (!parts.is_cut) {
        return opened;
    }
    platen_text arguments[] = {parts.after, reference};
    return platen_node_apply_texts(parser->parse, &platen_laz_field, opened, arguments,
                                   PLATEN_COUNT(arguments));
}

static platen_node *condition_of(laz_parser *parser, platen_text reference)
{
    if (reference.length == 0) {
        return platen_node_constant(parser->parse, platen_boolean(false), parser->offset);
    }
    const platen_builtin *test =
        names_a_field(reference) ? &platen_laz_not_null : &platen_laz_holds;
    return platen_node_apply(parser->parse, test, value_of(parser, reference), NULL);
}

static bool read_output(laz_parser *parser, platen_text content)
{
    platen_parse *parse = parser->parse;
    halves parts = cut(content, PLATEN_TEXT("??"));
    if (parts.is_cut && !names_a_field(parts.before)) {
        return true;
    }
    platen_node *text =
        platen_node_apply(parse, &platen_laz_print, value_of(parser, parts.before), NULL);
    platen_node *print = platen_node_wrap(parse, PLATEN_NODE_PRINT, text);
    if (!print || !parts.is_cut) {
        return add(parser, print);
    }
    platen_node *fallback = platen_node_text(parse, parts.after, parser->offset);
    return fallback && add(parser, platen_node_if_else(parse, condition_of(parser, parts.before),
                                                       print, fallback));
}

static bool open_construct(laz_parser *parser, platen_node *node, platen_node **body)
{
    construct *opened = platen_allocate(parser->parse->runtime, sizeof *opened);
    if (!opened || !add(parser, node) || !platen_parse_enter(parser->parse, parser->offset)) {
        return false;
    }
    *opened = (construct){.outer = parser->innermost, .node = node, .end = body};
    parser->innermost = opened;
    return true;
}

/* The innermost open construct of `kind`, or else the template. */
static construct *find_open(const laz_parser *parser, platen_node_kind kind)
{
    construct *open = parser->innermost;
    while (open->outer && open->node->kind != kind) {
        open = open->outer;
    }
    return open;
}

static void close_inside(laz_parser *parser, const construct *kept)
{
    while (parser->innermost != kept) {
        parser->innermost = parser->innermost->outer;
        platen_parse_leave(parser->parse);
    }
}

static bool close_construct(laz_parser *parser, platen_node_kind kind)
{
    const construct *open = find_open(parser, kind);
    close_inside(parser, open->outer ? open->outer : open);
    return true;
}

static bool read_if(laz_parser *parser, platen_text operand)
{
    platen_node *node =
        platen_node_if_else(parser->parse, condition_of(parser, operand), NULL, NULL);
    return node && open_construct(parser, node, &node->operands->body);
}

static bool read_else(laz_parser *parser, platen_text operand)
{
    (void)operand;
    construct *open = find_open(parser, PLATEN_NODE_IF);
    if (open->outer) {
        close_inside(parser, open);
        open->end = open->in_else ? open->end : &open->node->otherwise;
        open->in_else = true;
    }
    return true;
}

static bool read_endif(laz_parser *parser, platen_text operand)
{
    (void)operand;
    return close_construct(parser, PLATEN_NODE_IF);
}

/* The body moves a line list's position, so the passes cannot be listed beforehand. */
static bool read_for(laz_parser *parser, platen_text operand)
{
    platen_parse *parse = parser->parse;
    char digits[PLATEN_NUMBER_SIZE];
    platen_text depth = {digits, platen_print_integer(parse->depth, digits)};
    platen_text variable = platen_own_variable(parse, "$loop:", depth);
    platen_node *loop =
        platen_node_apply(parse, &platen_laz_loop, opened_name(parser, operand), NULL);
    if (!add(parser, platen_node_assignment(parse, variable, loop))) {
        return false;
    }
    platen_node *test = platen_node_apply(parse, &platen_laz_next_pass,
                                          platen_node_name(parse, variable, parser->offset), NULL);
    platen_node *node = test ? platen_node_new(parse, PLATEN_NODE_WHILE, parser->offset) : NULL;
    if (!node) {
        return false;
    }
    node->test = test;
    return open_construct(parser, node, &node->body);
}

static bool read_endfor(laz_parser *parser, platen_text operand)
{
    (void)operand;
    return close_construct(parser, PLATEN_NODE_WHILE);
}

static const struct {
    const char *name;
    bool (*read)(laz_parser *parser, platen_text operand);
} keywords[] = {
    {"if", read_if},   {"else", read_else},     {"endif", read_endif},
    {"for", read_for}, {"endfor", read_endfor},
};

static bool ends_keyword(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool read_keyword(laz_parser *parser, platen_text content)
{
    platen_text keyword = {content.bytes, 0};
    while (keyword.length < content.length && !ends_keyword(content.bytes[keyword.length])) {
        keyword.length++;
    }
    for (size_t i = 0; i < PLATEN_COUNT(keywords); i++) {
        if (platen_text_equal_caseless(keyword, platen_text_of(keywords[i].name))) {
            return keywords[i].read(parser, trim(platen_text_from(content, keyword.length)));
        }
    }
    return true;
}

/* Reads the tag at `*at` and moves past it. */
static bool read_tag(laz_parser *parser, platen_text source, size_t *at)
{
    bool is_output = source.bytes[*at + 1] == '{';
    const char *closer = is_output ? "}}" : "%}";
    size_t start = *at + 2;
    /* The two markers of a keyword tag may share their percent sign. */
    size_t end = platen_text_find(source, platen_text_of(closer), start - 1);
    if (end == PLATEN_NOT_FOUND) {
        return platen_parse_fail(parser->parse, *at, "this tag has no closing '%s'", closer);
    }
    platen_text content = trim(platen_text_slice(source, start, end < start ? start : end));
    parser->offset = *at;
    *at = end + 2;
    return is_output ? read_output(parser, content) : read_keyword(parser, content);
}

static size_t find_tag(platen_text source, size_t at)
{
    for (; at + 1 < source.length; at++) {
        if (source.bytes[at] == '{' &&
            (source.bytes[at + 1] == '{' || source.bytes[at + 1] == '%')) {
            return at;
        }
    }
    return source.length;
}

bool platen_laz_parse(platen_parse *parse, platen_node **out)
{
    platen_text source = parse->source->text;
    platen_node *statements = NULL;
    construct whole = {.end = &statements};
    laz_parser parser = {.parse = parse, .innermost = &whole};

    for (size_t start = 0, at; start < source.length; start = at) {
        at = find_tag(source, start);
        platen_text text = platen_text_slice(source, start, at);
        if ((text.length > 0 && !add(&parser, platen_node_text(parse, text, start))) ||
            (at < source.length && !read_tag(&parser, source, &at))) {
            return false;
        }
    }
    close_inside(&parser, &whole);
    platen_nodes_add(&parser.prologue, statements);
    *out = parser.prologue.first;
    return true;
}
