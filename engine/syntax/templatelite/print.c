/* {{ name.part.part | filter argument name:value }}, which is no expression. */
#include "core/number.h"
#include "core/utf8.h"
#include "syntax/templatelite/reader.h"
#include "syntax/templatelite/rules.h"

typedef struct tag {
    platen_parser *parser;
    platen_parse *parse;
    platen_text text; /* the source up to the end of the tag's content */
    size_t at;
} tag;

static bool at_byte(const tag *reading, char byte)
{
    return reading->at < reading->text.length && reading->text.bytes[reading->at] == byte;
}

static platen_node *fail_at(const tag *reading, size_t offset, const char *message)
{
    platen_parse_fail(reading->parse, offset, "%s", message);
    return NULL;
}

/* ---- The dotted name ---- */

static size_t end_of_part(platen_text path, size_t at)
{
    size_t dot = platen_text_find(path, PLATEN_TEXT("."), at);
    return dot == PLATEN_NOT_FOUND ? path.length : dot;
}

static bool is_literal(platen_text name)
{
    return platen_text_is(name, "True") || platen_text_is(name, "False") ||
           platen_text_is(name, "None");
}

/* Stops at the '|', if there is one. */
static platen_node *read_path(tag *reading)
{
    size_t start = reading->at;
    size_t bar = platen_text_find(reading->text, PLATEN_TEXT("|"), start);
    reading->at = bar == PLATEN_NOT_FOUND ? reading->text.length : bar;
    platen_text path = platen_lexer_trim_end(platen_text_slice(reading->text, 0, reading->at));
    size_t end = platen_lexer_skip_name(path, start);
    if (end == start || end != end_of_part(path, start) ||
        is_literal(platen_text_slice(path, start, end))) {
        return fail_at(reading, start,
                       "expected a name or a dotted name; {{ }} takes no expression");
    }
    platen_node *node =
        platen_tlite_variable(reading->parser, platen_text_slice(path, start, end), start);
    while (node && end < path.length) {
        start = end + 1;
        end = end_of_part(path, start);
        platen_node *key =
            platen_node_string(reading->parse, platen_text_slice(path, start, end), start);
        node = platen_tlite_step(reading->parse, &platen_tlite_part, node, key, end);
    }
    return node;
}

/* ---- The filter ---- */

static bool ends_word(const tag *reading)
{
    return reading->at == reading->text.length || at_byte(reading, '|') ||
           platen_lexer_skip_space(reading->text, reading->at) > reading->at;
}

static platen_node *read_quoted(tag *reading)
{
    size_t start = reading->at;
    platen_text quote = platen_text_slice(reading->text, start, start + 1);
    size_t end = platen_text_find(reading->text, quote, start + 1);
    if (end == PLATEN_NOT_FOUND) {
        return fail_at(reading, start, "this string is never closed");
    }
    reading->at = end + 1;
    if (!ends_word(reading)) {
        return fail_at(reading, reading->at, "white space separates arguments, and nothing else");
    }
    return platen_node_string(reading->parse, platen_text_slice(reading->text, start + 1, end),
                              start);
}

static platen_node *read_value(tag *reading, bool reads_numbers)
{
    size_t start = reading->at;
    if (at_byte(reading, '\'') || at_byte(reading, '"')) {
        return read_quoted(reading);
    }
    while (!ends_word(reading)) {
        platen_utf8_next(reading->text, &reading->at);
    }
    platen_text word = platen_text_slice(reading->text, start, reading->at);
    int64_t integer;
    double real;
    if (reads_numbers && platen_parse_integer(word, &integer)) {
        return platen_node_constant(reading->parse, platen_integer(integer), start);
    }
    if (reads_numbers && platen_parse_real(word, &real)) {
        return platen_node_constant(reading->parse, platen_real(real), start);
    }
    return platen_node_string(reading->parse, word, start);
}

static platen_node *read_argument(tag *reading, bool reads_numbers)
{
    size_t start = reading->at;
    tag value = *reading;
    value.at = platen_lexer_skip_name(reading->text, start);
    platen_text name = platen_text_slice(reading->text, start, value.at);
    bool has_colon = name.length > 0 && at_byte(&value, ':');
    value.at += has_colon;
    if (!has_colon || ends_word(&value)) {
        return read_value(reading, reads_numbers);
    }
    *reading = value;
    platen_node *keyword =
        platen_node_wrap(reading->parse, PLATEN_NODE_KEYWORD, read_value(reading, reads_numbers));
    if (keyword) {
        keyword->name = name;
        keyword->location.offset = (uint32_t)start;
    }
    return keyword;
}

static bool read_arguments(tag *reading, platen_node *filter)
{
    platen_nodes positional = {0};
    platen_nodes keywords = {0};
    platen_map seen = {0};
    bool reads_numbers = !platen_tlite_is_own_filter(filter->name);
    while ((reading->at = platen_lexer_skip_space(reading->text, reading->at)) <
           reading->text.length) {
        if (at_byte(reading, '|')) {
            return fail_at(reading, reading->at, "a value takes only one filter");
        }
        platen_node *argument = read_argument(reading, reads_numbers);
        bool is_keyword = argument && argument->kind == PLATEN_NODE_KEYWORD;
        if (!platen_nodes_add(is_keyword ? &keywords : &positional, argument) ||
            (is_keyword &&
             !platen_parser_check_new(reading->parser, &seen, argument, "the argument"))) {
            return false;
        }
    }
    platen_nodes_add(&positional, keywords.first);
    filter->operands = positional.first;
    return true;
}

/* Starts at the '|'. */
static platen_node *read_filter(tag *reading, platen_node *subject)
{
    size_t start = platen_lexer_skip_space(reading->text, reading->at + 1);
    reading->at = platen_lexer_skip_name(reading->text, start);
    if (reading->at == start || !ends_word(reading)) {
        return fail_at(reading, reading->at,
                       "expected a filter's name and then its arguments, with no brackets");
    }
    platen_node *filter = platen_node_wrap(reading->parse, PLATEN_NODE_FILTER, subject);
    if (!filter) {
        return NULL;
    }
    filter->name = platen_text_slice(reading->text, start, reading->at);
    filter->location.offset = (uint32_t)start;
    return read_arguments(reading, filter) ? platen_tlite_filter(reading->parse, filter) : NULL;
}

/* ---- The tag ---- */

static platen_node *or_stand_in(platen_parse *parse, platen_node *value, const platen_token *source)
{
    const char *setting = parse->options->tlite_default;
    platen_node *text = platen_node_string(
        parse, setting ? platen_text_of(setting) : source->spelling, source->offset);
    return text ? platen_node_apply(parse, &platen_tlite_or_stand_in, value, text) : NULL;
}

/* Keeps the value in a variable, so that the filter runs only if it is there. */
static platen_node *print_filtered(tag *reading, platen_node *path, const platen_token *source)
{
    platen_parse *parse = reading->parse;
    platen_node *uses[4];
    for (size_t i = 0; i < PLATEN_COUNT(uses); i++) {
        uses[i] = platen_node_name(parse, PLATEN_TEXT("$value"), path->location.offset);
        if (!uses[i]) {
            return NULL;
        }
    }
    platen_node *set = platen_node_wrap(parse, PLATEN_NODE_SET, path);
    platen_node *choice = platen_node_new(parse, PLATEN_NODE_CONDITIONAL, path->location.offset);
    if (!set || !choice) {
        return NULL;
    }
    set->target = uses[0];
    set->next = platen_node_wrap(parse, PLATEN_NODE_PRINT, choice);
    choice->test = platen_node_apply(parse, &platen_tlite_is_missing, uses[1], NULL);
    choice->body = or_stand_in(parse, uses[2], source);
    choice->otherwise = read_filter(reading, uses[3]);
    return set->next && choice->test && choice->body && choice->otherwise ? set : NULL;
}

/* A part may end in '-', but not with white space before it. */
static bool ends_in_marker(platen_text text)
{
    char last = text.bytes[text.length - 1];
    return (last == '-' || last == '+') && platen_is_space(text.bytes[text.length - 2]);
}

platen_node *platen_tlite_print(platen_parser *parser)
{
    platen_parse *parse = parser->parse;
    platen_token source = parser->token;
    platen_text text =
        platen_text_slice(parse->source->text, 0, source.offset + source.spelling.length - 2);
    tag reading = {parser, parse, text, platen_lexer_skip_space(text, source.offset + 2)};
    platen_node *value = read_path(&reading);
    if (!value) {
        return NULL;
    }
    bool has_filter = at_byte(&reading, '|');
    if (!has_filter && ends_in_marker(text)) {
        return fail_at(&reading, text.length - 1, "templatelite has no markers for white space");
    }
    platen_node *statements;
    if (parse->options->tlite_errors) {
        value = platen_node_apply(parse, &platen_tlite_or_fail, value, NULL);
        statements = platen_node_wrap(parse, PLATEN_NODE_PRINT,
                                      value && has_filter ? read_filter(&reading, value) : value);
    } else if (has_filter) {
        statements = print_filtered(&reading, value, &source);
    } else {
        statements = platen_node_wrap(parse, PLATEN_NODE_PRINT, or_stand_in(parse, value, &source));
    }
    if (statements) {
        platen_parser_advance(parser);
    }
    return statements;
}
