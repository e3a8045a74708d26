/* Cutting a TemplatePro file into text and tags. */
#include "syntax/templatepro/lexer.h"

#include "core/encoding.h"

typedef platen_tpro_lexer lexer;
typedef platen_tpro_token token;

platen_tpro_lexer platen_tpro_lexer_make(platen_parse *parse, const platen_source *source)
{
    platen_text mark = PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK);
    size_t start = platen_text_starts_with(source->text, mark) ? mark.length : 0;
    return (lexer){.parse = parse, .source = source, .at = start};
}

static platen_text rest(const lexer *lex)
{
    return platen_text_from(lex->source->text, lex->at);
}

static platen_text since(const lexer *lex, size_t start)
{
    return platen_text_slice(lex->source->text, start, lex->at);
}

static char peek(const lexer *lex)
{
    return (char)(lex->at < lex->source->text.length ? lex->source->text.bytes[lex->at] : '\0');
}

static bool take(lexer *lex, const char *wanted)
{
    platen_text text = platen_text_of(wanted);
    bool found = platen_text_starts_with(rest(lex), text);
    lex->at += found ? text.length : 0;
    return found;
}

static bool take_spaces(lexer *lex)
{
    size_t start = lex->at;
    while (peek(lex) == ' ') {
        lex->at++;
    }
    return lex->at > start;
}

static bool take_line_end(lexer *lex)
{
    return take(lex, "\n") || take(lex, "\r\n");
}

static bool expected(lexer *lex, const char *what)
{
    return platen_parse_fail(lex->parse, lex->at, "expected %s%s", what,
                             rest(lex).length == 0 ? " before the end of the file" : "");
}

/* ---- The parts of a tag ---- */

static bool read_name(lexer *lex, const char *what, platen_text *out)
{
    size_t start = lex->at;
    if (!take(lex, "@@") && !take(lex, "@") && !platen_is_letter(peek(lex)) && peek(lex) != '_') {
        return expected(lex, what);
    }
    while (platen_is_letter(peek(lex)) || platen_is_digit(peek(lex)) || peek(lex) == '_') {
        lex->at++;
    }
    *out = since(lex, start);
    return true;
}

static bool read_path(lexer *lex, platen_text *out)
{
    size_t start = lex->at;
    do {
        if (!read_name(lex, "a name", out)) {
            return false;
        }
    } while (take(lex, "."));
    *out = since(lex, start);
    return true;
}

static bool read_string(lexer *lex, platen_text *out)
{
    if (!take(lex, "\"")) {
        return expected(lex, "a name in double quotes");
    }
    size_t length = platen_text_find(rest(lex), PLATEN_TEXT("\""), 0);
    if (length == PLATEN_NOT_FOUND) {
        return platen_parse_fail(lex->parse, lex->at - 1, "this string has no closing quote");
    }
    *out = platen_text_slice(rest(lex), 0, length);
    lex->at += length + 1;
    return true;
}

static bool read_argument(lexer *lex, platen_text *out)
{
    if (peek(lex) == '"') {
        return read_string(lex, out);
    }
    size_t start = lex->at;
    lex->at += peek(lex) == '+' || peek(lex) == '-';
    if (!platen_is_digit(peek(lex))) {
        return expected(lex, "a whole number or a string in double quotes");
    }
    while (platen_is_digit(peek(lex))) {
        lex->at++;
    }
    *out = since(lex, start);
    return true;
}

static bool read_filter(lexer *lex, token *tag)
{
    take_spaces(lex);
    if (!take(lex, "|")) {
        return true;
    }
    take_spaces(lex);
    tag->filter_offset = lex->at;
    if (!read_name(lex, "the name of a filter", &tag->filter)) {
        return false;
    }
    platen_nodes arguments = {0};
    for (take_spaces(lex); take(lex, ","); take_spaces(lex)) {
        take_spaces(lex);
        size_t start = lex->at;
        platen_text argument = {0};
        if (!read_argument(lex, &argument) ||
            !platen_nodes_add(&arguments, platen_node_string(lex->parse, argument, start))) {
            return false;
        }
    }
    tag->arguments = arguments.first;
    return peek(lex) != '|' || platen_parse_fail(lex->parse, lex->at, "a tag takes one filter");
}

/* ---- Tags ---- */

static bool read_condition(lexer *lex, token *tag)
{
    tag->is_negated = take(lex, "!");
    take_spaces(lex);
    return read_path(lex, &tag->text) && read_filter(lex, tag);
}

static bool read_loop(lexer *lex, token *tag)
{
    if (!read_name(lex, "the name of the loop's variable", &tag->variable)) {
        return false;
    }
    if (!take_spaces(lex) || !platen_text_starts_caseless(rest(lex), PLATEN_TEXT("in "))) {
        return expected(lex, "'in' between spaces");
    }
    lex->at += strlen("in");
    take_spaces(lex);
    return read_path(lex, &tag->text);
}

static bool read_quoted_name(lexer *lex, token *tag)
{
    return read_string(lex, &tag->text);
}

static const struct {
    const char *name;
    bool (*read_operand)(lexer *lex, token *tag);
    bool prints;
} keywords[] = {
    [PLATEN_TPRO_IF] = {.name = "if", .read_operand = read_condition},
    [PLATEN_TPRO_ELSE] = {.name = "else"},
    [PLATEN_TPRO_ENDIF] = {.name = "endif"},
    [PLATEN_TPRO_FOR] = {.name = "for", .read_operand = read_loop},
    [PLATEN_TPRO_CONTINUE] = {.name = "continue"},
    [PLATEN_TPRO_ENDFOR] = {.name = "endfor"},
    [PLATEN_TPRO_INCLUDE] = {.name = "include", .read_operand = read_quoted_name, .prints = true},
    [PLATEN_TPRO_EXTENDS] = {.name = "extends", .read_operand = read_quoted_name, .prints = true},
    [PLATEN_TPRO_BLOCK] = {.name = "block", .read_operand = read_quoted_name},
    [PLATEN_TPRO_ENDBLOCK] = {.name = "endblock"},
    [PLATEN_TPRO_EXIT] = {.name = "exit"},
};

const char *platen_tpro_keyword(platen_tpro_kind kind)
{
    return keywords[kind].name;
}

static bool read_keyword_tag(lexer *lex, token *tag)
{
    platen_text word = {0};
    if (!read_name(lex, "':', a string, '#' or a keyword right after '{{'", &word)) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(keywords); i++) {
        if (platen_text_equal_caseless(word, platen_text_of(keywords[i].name))) {
            tag->kind = (platen_tpro_kind)i;
            lex->line_prints |= keywords[i].prints;
            return !keywords[i].read_operand ||
                   (take_spaces(lex) ? keywords[i].read_operand(lex, tag)
                                     : expected(lex, "a space and an operand"));
        }
    }
    return platen_parse_fail(lex->parse, tag->offset,
                             "unknown tag '%.*s'; a value is printed with {{:%.*s}}",
                             PLATEN_SHOW(word), PLATEN_SHOW(word));
}

static bool read_print_tag(lexer *lex, token *tag)
{
    bool is_value = take(lex, ":");
    if (!(is_value ? read_path(lex, &tag->text) : read_string(lex, &tag->text))) {
        return false;
    }
    tag->kind = is_value ? PLATEN_TPRO_VALUE : PLATEN_TPRO_LITERAL;
    tag->is_raw = take(lex, "$");
    lex->line_prints = true;
    return read_filter(lex, tag);
}

/* From just after the opening braces. */
static bool read_tag(lexer *lex, token *tag)
{
    if (take(lex, "{")) {
        tag->kind = PLATEN_TPRO_TEXT;
        tag->text = PLATEN_TEXT("{{");
        return true;
    }
    bool prints = peek(lex) == ':' || peek(lex) == '"';
    if (!(prints ? read_print_tag(lex, tag) : read_keyword_tag(lex, tag))) {
        return false;
    }
    take_spaces(lex);
    return take(lex, "}}") || expected(lex, "'}}'");
}

static bool skip_comment(lexer *lex, size_t start)
{
    size_t length = platen_text_find(rest(lex), PLATEN_TEXT("}}"), 0);
    if (length == PLATEN_NOT_FOUND) {
        return platen_parse_fail(lex->parse, start, "this comment has no closing '}}'");
    }
    lex->at += length + strlen("}}");
    return true;
}

/* Reads up to the next tag. Only line ends at the very start can be dropped: any
 * later one follows text or closes an empty line. */
static platen_text read_text(lexer *lex)
{
    size_t start = lex->at;
    if (!lex->line_prints) {
        take_line_end(lex);
    }
    if (lex->starts_else && take_line_end(lex)) {
        lex->starts_else = false;
    }
    size_t kept = lex->at;
    size_t length = platen_text_find(rest(lex), PLATEN_TEXT("{{"), 0);
    lex->at += length == PLATEN_NOT_FOUND ? rest(lex).length : length;
    if (platen_text_find(since(lex, start), PLATEN_TEXT("\n"), 0) != PLATEN_NOT_FOUND) {
        lex->line_prints = false;
    }
    return since(lex, kept);
}

bool platen_tpro_next(platen_tpro_lexer *lex, platen_tpro_token *out)
{
    while (rest(lex).length > 0) {
        *out = (token){.kind = PLATEN_TPRO_TEXT, .offset = lex->at};
        if (take(lex, "{{#")) {
            if (!skip_comment(lex, out->offset)) {
                return false;
            }
        } else if (take(lex, "{{")) {
            bool ok = read_tag(lex, out);
            lex->starts_else = out->kind == PLATEN_TPRO_ELSE;
            return ok;
        } else {
            out->text = read_text(lex);
            if (out->text.length > 0) {
                lex->starts_else = false;
                return true;
            }
        }
    }
    *out = (token){.kind = PLATEN_TPRO_END, .offset = lex->at};
    return true;
}
