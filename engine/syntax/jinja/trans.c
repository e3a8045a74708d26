/* {% trans %}: a call to gettext or one of its kin, with the message ids that
 * `pybabel extract` writes and a keyword for each variable that they use. */
#include "core/utf8.h"
#include "syntax/jinja/parser.h"

typedef struct variable {
    platen_text name;
    platen_node *value;
    bool is_used;
} variable;

typedef struct translation {
    platen_parser *parser;
    platen_node *context;
    bool trimmed;
    platen_map indexes; /* name to place in `variables` */
    variable *variables;
    size_t count;
    size_t capacity;
    size_t declared; /* how many of them the tag names */
    size_t counter;  /* which one picks the plural form */
    bool has_placeholder;
    platen_nodes forms[2]; /* TEXT and NAME nodes */
} translation;

static variable *find_variable(const translation *trans, platen_text name)
{
    const platen_value *index = platen_map_find(&trans->indexes, name);
    return index ? &trans->variables[index->as.integer] : NULL;
}

/* Passes a NULL `value` through. */
static variable *add_variable(translation *trans, platen_text name, platen_node *value)
{
    platen_runtime *runtime = trans->parser->parse->runtime;
    if (!value || !platen_map_set(runtime, &trans->indexes, platen_string(name),
                                  platen_integer((int64_t)trans->count))) {
        return NULL;
    }
    trans->variables = platen_arena_grow(runtime->arena, trans->variables, trans->count,
                                         &trans->capacity, sizeof(variable));
    if (!trans->variables) {
        platen_fail_memory(runtime);
        return NULL;
    }
    trans->variables[trans->count] = (variable){.name = name, .value = value};
    return &trans->variables[trans->count++];
}

/* ---- Reading ---- */

static bool parse_declaration(translation *trans)
{
    platen_parser *parser = trans->parser;
    size_t offset = parser->token.offset;
    platen_text name;
    if (!platen_parser_expect_name(parser, "the name of a variable", &name)) {
        return false;
    }
    if (find_variable(trans, name)) {
        return platen_parse_fail(parser->parse, offset, "the variable '%.*s' is given twice",
                                 PLATEN_SHOW(name));
    }
    platen_node *value = platen_parser_accept(parser, "=")
                             ? platen_parser_expression(parser)
                             : platen_node_name(parser->parse, name, offset);
    return add_variable(trans, name, value) != NULL;
}

static bool at_trimming_word(platen_parser *parser)
{
    return (platen_parser_at(parser, "trimmed") || platen_parser_at(parser, "notrimmed")) &&
           !platen_token_is(platen_parser_peek(parser), "=");
}

static bool parse_head(translation *trans)
{
    platen_parser *parser = trans->parser;
    if (parser->token.kind == PLATEN_TOKEN_STRING) {
        trans->context =
            platen_node_constant(parser->parse, parser->token.value, parser->token.offset);
        if (!trans->context) {
            return false;
        }
        platen_parser_advance(parser);
    }
    bool trimming_is_set = false;
    while (!platen_parser_at_tag_end(parser)) {
        if (trans->count > 0 && !platen_parser_expect(parser, ",")) {
            return false;
        }
        if (platen_parser_accept(parser, ":")) {
            break;
        }
        if (!trimming_is_set && at_trimming_word(parser)) {
            trimming_is_set = true;
            trans->trimmed = platen_parser_at(parser, "trimmed");
            platen_parser_advance(parser);
        } else if (!parse_declaration(trans)) {
            return false;
        }
    }
    trans->declared = trans->count;
    return true;
}

static platen_node *parse_placeholder(translation *trans)
{
    platen_parser *parser = trans->parser;
    platen_parser_advance(parser);
    size_t offset = parser->token.offset;
    platen_text name;
    if (!platen_parser_expect_name(parser, "the name of a variable", &name)) {
        return NULL;
    }
    if (!platen_parser_at_tag_end(parser)) {
        platen_parser_fail_expected(parser, "a plain name (give expressions a name in the "
                                            "'trans' tag, as in 'trans name=user.name')");
        return NULL;
    }
    platen_parser_advance(parser);
    variable *used = find_variable(trans, name);
    used = used ? used : add_variable(trans, name, platen_node_name(parser->parse, name, offset));
    if (!used) {
        return NULL;
    }
    used->is_used = trans->has_placeholder = true;
    return platen_node_name(parser->parse, name, offset);
}

/* Ends the current tag and reads on to the name in the next statement. */
static bool parse_form(translation *trans, platen_nodes *form)
{
    platen_parser *parser = trans->parser;
    if (!platen_parser_expect_tag_end(parser)) {
        return false;
    }
    while (parser->token.kind != PLATEN_TOKEN_STATEMENT_BEGIN) {
        platen_token token = parser->token;
        platen_node *piece = NULL;
        if (token.kind == PLATEN_TOKEN_TEXT) {
            platen_parser_advance(parser);
            piece = platen_node_text(parser->parse, platen_bytes(token.value), token.offset);
        } else if (token.kind == PLATEN_TOKEN_PRINT_BEGIN) {
            piece = parse_placeholder(trans);
        } else {
            platen_parser_fail_unclosed(parser);
        }
        if (!platen_nodes_add(form, piece)) {
            return false;
        }
    }
    platen_parser_advance(parser);
    return true;
}

/* The count is the variable named here, else the first in the tag, else the first in the text. */
static bool parse_plural(translation *trans)
{
    platen_parser *parser = trans->parser;
    if (parser->token.kind == PLATEN_TOKEN_NAME) {
        const variable *counter = find_variable(trans, parser->token.spelling);
        trans->counter = counter ? (size_t)(counter - trans->variables) : SIZE_MAX;
        if (trans->counter >= trans->declared) {
            platen_parse_fail(parser->parse, parser->token.offset,
                              "to pluralize by '%.*s', name it in the 'trans' tag",
                              PLATEN_SHOW(parser->token.spelling));
            return false;
        }
        platen_parser_advance(parser);
    } else if (trans->count == 0) {
        platen_parse_fail(parser->parse, parser->token.offset,
                          "'pluralize' needs a count: name a variable in the 'trans' tag");
        return false;
    }
    return parse_form(trans, &trans->forms[1]);
}

/* ---- Message ids ---- */

static void add_piece(const translation *trans, platen_buffer *id, const platen_node *piece)
{
    if (piece->kind == PLATEN_NODE_NAME) {
        platen_buffer_add_string(id, "%(");
        platen_buffer_add(id, piece->name);
        platen_buffer_add_string(id, ")s");
        return;
    }
    platen_text text = platen_bytes(piece->value);
    for (size_t i = 0; i < text.length; i++) {
        platen_buffer_add_byte(id, text.bytes[i]);
        if (text.bytes[i] == '%' && trans->has_placeholder) {
            platen_buffer_add_byte(id, '%');
        }
    }
}

/* Strips both ends and turns white space that holds a line break into one space. */
static void trim_lines(platen_buffer *id)
{
    if (!id->bytes) {
        return;
    }
    platen_text text = platen_lexer_trim_end(platen_buffer_text(id));
    id->length = 0;
    for (size_t at = platen_lexer_skip_space(text, 0), end; at < text.length; at = end) {
        end = platen_lexer_skip_space(text, at);
        if (end == at) {
            platen_utf8_next(text, &end);
        }
        if (memchr(text.bytes + at, '\n', end - at) || memchr(text.bytes + at, '\r', end - at)) {
            id->bytes[id->length++] = ' ';
        } else {
            memmove(id->bytes + id->length, text.bytes + at, end - at);
            id->length += end - at;
        }
    }
}

static platen_node *message_id(const translation *trans, const platen_nodes *form, size_t offset)
{
    platen_parse *parse = trans->parser->parse;
    platen_buffer id = platen_buffer_in(parse->runtime->arena);
    for (const platen_node *piece = form->first; piece; piece = piece->next) {
        add_piece(trans, &id, piece);
    }
    if (id.failed) {
        platen_fail_memory(parse->runtime);
        return NULL;
    }
    if (trans->trimmed) {
        trim_lines(&id);
    }
    return platen_node_string(parse, platen_buffer_text(&id), offset);
}

/* ---- The call ---- */

static bool add_keywords(const translation *trans, platen_nodes *arguments)
{
    for (size_t i = 0; i < trans->count; i++) {
        const variable *used = &trans->variables[i];
        if (!used->is_used) {
            continue;
        }
        platen_node *keyword =
            platen_node_wrap(trans->parser->parse, PLATEN_NODE_KEYWORD, used->value);
        if (!platen_nodes_add(arguments, keyword)) {
            return false;
        }
        keyword->name = used->name;
    }
    return true;
}

/* `count` is NULL for a message with one form. */
static platen_node *make_call(const translation *trans, platen_node *count, size_t offset)
{
    static const char *const functions[2][2] = {{"gettext", "ngettext"}, {"pgettext", "npgettext"}};
    platen_parse *parse = trans->parser->parse;
    platen_nodes arguments = {trans->context, trans->context};
    if (!platen_nodes_add(&arguments, message_id(trans, &trans->forms[0], offset)) ||
        (count && !(platen_nodes_add(&arguments, message_id(trans, &trans->forms[1], offset)) &&
                    platen_nodes_add(&arguments, count))) ||
        !add_keywords(trans, &arguments)) {
        return NULL;
    }
    platen_text function = platen_text_of(functions[trans->context != NULL][count != NULL]);
    platen_node *call =
        platen_node_wrap(parse, PLATEN_NODE_CALL, platen_node_name(parse, function, offset));
    if (call) {
        call->operands = arguments.first;
    }
    return call;
}

/* The count may be printed as well, so a WITH evaluates it once for both uses. */
static bool make_plural_call(translation *trans, platen_node *node)
{
    platen_parse *parse = trans->parser->parse;
    variable *counter = &trans->variables[trans->counter];
    size_t offset = counter->value->location.offset;
    platen_node *set = platen_node_wrap(parse, PLATEN_NODE_SET, counter->value);
    platen_node *count = NULL;
    if (!set) {
        return false;
    }
    platen_node **uses[] = {&set->target, &counter->value, &count};
    for (size_t i = 0; i < PLATEN_COUNT(uses); i++) {
        *uses[i] = platen_node_name(parse, PLATEN_TEXT("$count"), offset);
        if (!*uses[i]) {
            return false;
        }
    }
    node->kind = PLATEN_NODE_WITH;
    node->operands = set;
    node->body =
        platen_node_wrap(parse, PLATEN_NODE_PRINT, make_call(trans, count, node->location.offset));
    return node->body != NULL;
}

static bool expect_closer(platen_parser *parser)
{
    return platen_parser_accept(parser, "endtrans") || platen_parser_fail_unclosed(parser);
}

bool platen_parser_trans(platen_parser *parser, platen_node *node)
{
    translation trans = {.parser = parser, .trimmed = parser->parse->options->trans_trimmed};
    if (!parse_head(&trans) || !parse_form(&trans, &trans.forms[0])) {
        return false;
    }
    if (platen_parser_accept(parser, "pluralize")) {
        return parse_plural(&trans) && expect_closer(parser) && make_plural_call(&trans, node);
    }
    node->subject = make_call(&trans, NULL, node->location.offset);
    return node->subject && expect_closer(parser);
}
