/* Liquid's statements: the table of tags, and those that are too small for a file. */
#include "syntax/liquid/parser.h"

#include "syntax/liquid/liquid.h"

bool platen_liquid_fail_form(platen_liquid_parser *parser, const platen_liquid_token *tag,
                             const char *form)
{
    return platen_parse_fail(parser->parse, tag->offset, "write '%.*s' as {%% %s %%}",
                             PLATEN_SHOW(tag->name), form);
}

static bool add_text(platen_liquid_parser *parser, platen_text text, platen_liquid_body *out)
{
    size_t offset = platen_liquid_offset(parser->parse, text);
    return platen_nodes_add(&out->nodes, platen_node_text(parser->parse, text, offset));
}

static bool parse_echo(platen_liquid_parser *parser, const platen_liquid_token *tag,
                       platen_liquid_body *out)
{
    out->has_output = true;
    return tag->content.length == 0 ||
           platen_nodes_add(&out->nodes, platen_liquid_parse_output(parser, tag->content));
}

static bool parse_comment(platen_liquid_parser *parser, const platen_liquid_token *tag,
                          platen_liquid_body *out)
{
    (void)out;
    return platen_liquid_skip_comment(parser->lexer, tag);
}

static bool parse_inline_comment(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                 platen_liquid_body *out)
{
    (void)out;
    platen_text rest = tag->content;
    for (size_t at; (at = platen_text_find(rest, PLATEN_TEXT("\n"), 0)) != PLATEN_NOT_FOUND;) {
        rest = platen_text_from(rest, at);
        if (!platen_liquid_take_byte(&rest, '#')) {
            return platen_parse_fail(parser->parse, platen_liquid_offset(parser->parse, rest),
                                     "each line of an inline comment must start with '#'");
        }
    }
    return true;
}

/* `raw` prints its body and `doc` drops it. */
static bool parse_verbatim(platen_liquid_parser *parser, const platen_liquid_token *tag,
                           platen_liquid_body *out)
{
    bool is_raw = platen_text_is(tag->name, "raw");
    platen_text text = {0};
    if (tag->content.length > 0) {
        return platen_liquid_fail_form(parser, tag, is_raw ? "raw" : "doc");
    }
    if (!platen_liquid_take_verbatim(parser->lexer, tag, &text)) {
        return false;
    }
    out->has_output = out->has_output || (is_raw && text.length > 0);
    return !is_raw || add_text(parser, text, out);
}

static bool parse_liquid(platen_liquid_parser *parser, const platen_liquid_token *tag,
                         platen_liquid_body *out)
{
    platen_liquid_lexer lines = {.parse = parser->parse, .rest = tag->content, .reads_lines = true};
    platen_liquid_lexer *outer = parser->lexer;
    parser->lexer = &lines;
    bool parsed = platen_liquid_parse_body(parser, NULL, out);
    parser->lexer = outer;
    return parsed;
}

static const struct tag_rule {
    const char *name;
    platen_liquid_tag_parser *parse;
} tag_rules[] = {
    {"#", parse_inline_comment},
    {"assign", platen_liquid_parse_assign},
    {"block", platen_liquid_parse_block},
    {"break", platen_liquid_parse_interrupt},
    {"capture", platen_liquid_parse_capture},
    {"case", platen_liquid_parse_case},
    {"comment", parse_comment},
    {"continue", platen_liquid_parse_interrupt},
    {"cycle", platen_liquid_parse_cycle},
    {"decrement", platen_liquid_parse_counter},
    {"doc", parse_verbatim},
    {"echo", parse_echo},
    {"for", platen_liquid_parse_for},
    {"if", platen_liquid_parse_if},
    {"ifchanged", platen_liquid_parse_ifchanged},
    {"include", platen_liquid_parse_include},
    {"increment", platen_liquid_parse_counter},
    {"layout", platen_liquid_parse_layout},
    {"liquid", parse_liquid},
    {"raw", parse_verbatim},
    {"render", platen_liquid_parse_render},
    {"tablerow", platen_liquid_parse_tablerow},
    {"unless", platen_liquid_parse_if},
};

static platen_liquid_tag_parser *parser_of(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(tag_rules); i++) {
        if (platen_text_is(name, tag_rules[i].name)) {
            return tag_rules[i].parse;
        }
    }
    return NULL;
}

/* Lax reading would take {{#if a}} or {{ .Name }} for a variable and print nothing. */
static bool parse_output(platen_liquid_parser *parser, const platen_liquid_token *output,
                         platen_liquid_body *out)
{
    const char *first = output->content.bytes;
    if (output->content.length > 0 && *first && strchr("#/^>!.{", *first)) {
        return platen_parse_fail(parser->parse, output->offset,
                                 "an expression cannot start with '%c'", *first);
    }
    return parse_echo(parser, output, out);
}

static bool parse_text(platen_liquid_parser *parser, const platen_liquid_token *text,
                       platen_liquid_body *out)
{
    out->has_output = out->has_output || platen_liquid_trim(text->content, PLATEN_LEFT).length > 0;
    return add_text(parser, text->content, out);
}

bool platen_liquid_parse_statements(platen_liquid_parser *parser, platen_liquid_body *out,
                                    platen_liquid_token *closer)
{
    size_t opener = parser->offset;
    if (!platen_parse_enter(parser->parse, opener)) {
        return false;
    }
    bool ok;
    while ((ok = platen_liquid_next_token(parser->lexer, closer))) {
        platen_liquid_token token = *closer;
        platen_liquid_tag_parser *parse = token.kind == PLATEN_LIQUID_TEXT ? parse_text
                                          : token.kind == PLATEN_LIQUID_OUTPUT
                                              ? parse_output
                                              : parser_of(token.name);
        parser->offset = token.offset;
        if (!parse || !(ok = parse(parser, &token, out))) {
            break;
        }
    }
    parser->offset = opener;
    platen_parse_leave(parser->parse);
    return ok;
}

static bool belongs_to_another_tag(platen_text name)
{
    return platen_text_is(name, "else") || platen_text_is(name, "elsif") ||
           platen_text_is(name, "when") ||
           (platen_text_starts_with(name, PLATEN_TEXT("end")) &&
            parser_of(platen_text_from(name, 3)));
}

static bool fail_unknown_tag(platen_parse *parse, const platen_liquid_token *tag)
{
    if (tag->name.length == 0) {
        return platen_parse_fail(parse, tag->offset, "expected the name of a tag");
    }
    platen_suggestion nearest = {.wanted = tag->name};
    platen_suggestion_offer(&nearest, PLATEN_TEXT("elsif"));
    for (size_t i = 0; i < PLATEN_COUNT(tag_rules); i++) {
        platen_suggestion_offer(&nearest, platen_text_of(tag_rules[i].name));
    }
    platen_parse_fail(parse, tag->offset, "unknown tag '%.*s'", PLATEN_SHOW(tag->name));
    platen_error_suggest(parse->runtime->error, &nearest);
    return false;
}

bool platen_liquid_expect_end(platen_liquid_parser *parser, const platen_liquid_token *opener,
                              const platen_liquid_token *closer)
{
    if (closer->kind == PLATEN_LIQUID_END) {
        return !opener || platen_liquid_fail_unclosed(parser->parse, opener);
    }
    if (opener && platen_liquid_closes(closer, opener)) {
        return true;
    }
    if (!belongs_to_another_tag(closer->name)) {
        return fail_unknown_tag(parser->parse, closer);
    }
    return opener
               ? platen_parse_fail(parser->parse, closer->offset,
                                   "expected 'end%.*s', found '%.*s'", PLATEN_SHOW(opener->name),
                                   PLATEN_SHOW(closer->name))
               : platen_parse_fail(parser->parse, closer->offset,
                                   "this '%.*s' belongs to no open tag", PLATEN_SHOW(closer->name));
}

bool platen_liquid_parse_body(platen_liquid_parser *parser, const platen_liquid_token *opener,
                              platen_liquid_body *out)
{
    platen_liquid_token closer;
    return platen_liquid_parse_statements(parser, out, &closer) &&
           platen_liquid_expect_end(parser, opener, &closer);
}

platen_node *platen_liquid_without_text(platen_node *statements)
{
    for (platen_node **place = &statements; *place;) {
        if ((*place)->kind == PLATEN_NODE_TEXT) {
            *place = (*place)->next;
        } else {
            place = &(*place)->next;
        }
    }
    return statements;
}

static bool has_resumed_loop(platen_text rest)
{
    for (size_t at; (at = platen_text_find(rest, PLATEN_TEXT("offset"), 0)) != PLATEN_NOT_FOUND;) {
        rest = platen_text_from(rest, at + strlen("offset"));
        if (platen_liquid_take_byte(&rest, ':') && platen_liquid_take_keyword(&rest, "continue")) {
            return true;
        }
    }
    return false;
}

bool platen_liquid_parse(platen_parse *parse, platen_node **out)
{
    platen_liquid_lexer lexer = {.parse = parse, .rest = parse->source->text};
    platen_liquid_parser parser = {
        .parse = parse, .lexer = &lexer, .resumes_loops = has_resumed_loop(lexer.rest)};
    platen_liquid_enclosure file = {.kind = PLATEN_LIQUID_BARRIER};
    platen_liquid_body body = {0};
    if (!platen_liquid_parse_within(&parser, &file, NULL, &body)) {
        return false;
    }
    platen_liquid_finish_layout(&parser, &body);
    *out = body.nodes.first;
    return platen_liquid_hide_counters(&parser, *out);
}
