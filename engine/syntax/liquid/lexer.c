/* Finding Liquid's delimiters, and applying the white space control of {%- and -%}. */
#include "syntax/liquid/lexer.h"

#include "core/unicode.h"
#include "core/utf8.h"
#include "syntax/liquid/text.h"

platen_text platen_liquid_take_word(platen_text *rest, const char *also)
{
    size_t length = 0;
    while (length < rest->length) {
        size_t next = length;
        uint32_t c = platen_utf8_next(*rest, &next);
        if (!platen_unicode_is_word(c) && !(c > 0 && c < 0x80 && strchr(also, (int)c))) {
            break;
        }
        length = next;
    }
    platen_text word = {rest->bytes, length};
    *rest = platen_text_from(*rest, length);
    return word;
}

static platen_liquid_token tag_of(platen_text inside, size_t offset)
{
    platen_liquid_token tag = {.kind = PLATEN_LIQUID_TAG, .offset = offset};
    inside = platen_liquid_trim(inside, PLATEN_BOTH_SIDES);
    if (platen_text_starts_with(inside, PLATEN_TEXT("#"))) {
        tag.name = platen_text_slice(inside, 0, 1);
        inside = platen_text_from(inside, 1);
    } else {
        tag.name = platen_liquid_take_word(&inside, "");
    }
    tag.content = platen_liquid_trim(inside, PLATEN_LEFT);
    return tag;
}

static platen_liquid_token next_line(platen_liquid_lexer *lexer)
{
    platen_text rest = platen_liquid_trim(lexer->rest, PLATEN_LEFT);
    size_t offset = platen_liquid_offset(lexer->parse, rest);
    platen_text line = {rest.bytes, 0};
    while (line.length < rest.length && rest.bytes[line.length] != '\n' &&
           rest.bytes[line.length] != '\r') {
        line.length++;
    }
    lexer->rest = platen_text_from(rest, line.length);
    return line.length > 0 ? tag_of(line, offset) : (platen_liquid_token){.offset = offset};
}

/* Takes the `length` bytes of a tag or output, and gives what its delimiters enclose. */
static platen_text take_delimited(platen_liquid_lexer *lexer, size_t length)
{
    platen_text inside = platen_text_slice(lexer->rest, 2, length - 2);
    lexer->rest = platen_text_from(lexer->rest, length);
    lexer->trims_next_text = platen_text_ends_with(inside, PLATEN_TEXT("-"));
    inside.length -= lexer->trims_next_text;
    return platen_text_from(inside, platen_text_starts_with(inside, PLATEN_TEXT("-")));
}

static bool read_tag(platen_liquid_lexer *lexer, platen_liquid_token *out)
{
    size_t offset = platen_liquid_offset(lexer->parse, lexer->rest);
    size_t end = platen_text_find(lexer->rest, PLATEN_TEXT("%}"), 2);
    if (end == PLATEN_NOT_FOUND) {
        return platen_parse_fail(lexer->parse, offset, "this '{%%' is never closed with '%%}'");
    }
    *out = tag_of(take_delimited(lexer, end + 2), offset);
    return true;
}

static bool has_stray_brace(platen_text expression)
{
    char quote = '\0';
    for (size_t i = 0; i < expression.length; i++) {
        char c = expression.bytes[i];
        if (quote) {
            quote = (char)(c == quote ? '\0' : quote);
        } else if (c == '"' || c == '\'') {
            quote = c;
        } else if (c == '}') {
            return true;
        }
    }
    return false;
}

static bool read_output(platen_liquid_lexer *lexer, platen_liquid_token *out)
{
    size_t offset = platen_liquid_offset(lexer->parse, lexer->rest);
    size_t end = platen_text_find(lexer->rest, PLATEN_TEXT("}}"), 2);
    if (end == PLATEN_NOT_FOUND || has_stray_brace(platen_text_slice(lexer->rest, 2, end))) {
        return platen_parse_fail(lexer->parse, offset, "this '{{' is never closed with '}}'");
    }
    platen_text inside = platen_liquid_trim(take_delimited(lexer, end + 2), PLATEN_BOTH_SIDES);
    *out = (platen_liquid_token){.kind = PLATEN_LIQUID_OUTPUT, .offset = offset, .content = inside};
    return true;
}

static size_t text_length(platen_text rest)
{
    size_t at = 0;
    while ((at = platen_text_find(rest, PLATEN_TEXT("{"), at)) < rest.length - 1) {
        at++;
        if (rest.bytes[at] == '{' || rest.bytes[at] == '%') {
            return at - 1;
        }
    }
    return rest.length;
}

bool platen_liquid_next_token(platen_liquid_lexer *lexer, platen_liquid_token *out)
{
    if (lexer->reads_lines || lexer->rest.length == 0) {
        *out = next_line(lexer);
        return true;
    }
    platen_text text = {lexer->rest.bytes, text_length(lexer->rest)};
    if (text.length == 0) {
        return (lexer->rest.bytes[1] == '%' ? read_tag : read_output)(lexer, out);
    }
    lexer->rest = platen_text_from(lexer->rest, text.length);
    if (lexer->trims_next_text) {
        text = platen_liquid_trim(text, PLATEN_LEFT);
    }
    if (lexer->rest.length > 2 && lexer->rest.bytes[2] == '-') {
        text = platen_liquid_trim(text, PLATEN_RIGHT);
    }
    *out = (platen_liquid_token){.kind = PLATEN_LIQUID_TEXT,
                                 .offset = platen_liquid_offset(lexer->parse, text),
                                 .content = text};
    return true;
}

bool platen_liquid_fail_unclosed(platen_parse *parse, const platen_liquid_token *opener)
{
    return platen_parse_fail(parse, opener->offset, "this '%.*s' is never closed with 'end%.*s'",
                             PLATEN_SHOW(opener->name), PLATEN_SHOW(opener->name));
}

bool platen_liquid_closes(const platen_liquid_token *tag, const platen_liquid_token *opener)
{
    return platen_text_starts_with(tag->name, PLATEN_TEXT("end")) &&
           platen_text_equal(platen_text_from(tag->name, 3), opener->name);
}

/* Moves to the next "{%", and gives the name after it without taking the tag. */
static bool find_tag(platen_liquid_lexer *lexer, platen_liquid_token *out)
{
    size_t start = platen_text_find(lexer->rest, PLATEN_TEXT("{%"), 0);
    if (start == PLATEN_NOT_FOUND) {
        return false;
    }
    lexer->rest = platen_text_from(lexer->rest, start);
    bool trims = platen_text_starts_with(lexer->rest, PLATEN_TEXT("{%-"));
    platen_text inside = platen_liquid_trim(platen_text_from(lexer->rest, 2 + trims), PLATEN_LEFT);
    *out = (platen_liquid_token){.name = platen_liquid_take_word(&inside, "")};
    return true;
}

bool platen_liquid_take_verbatim(platen_liquid_lexer *lexer, const platen_liquid_token *opener,
                                 platen_text *out)
{
    const char *start = lexer->rest.bytes;
    platen_liquid_token tag;
    while (!lexer->reads_lines && find_tag(lexer, &tag)) {
        if (platen_liquid_closes(&tag, opener)) {
            *out = (platen_text){start, (size_t)(lexer->rest.bytes - start)};
            return read_tag(lexer, &tag);
        }
        if (platen_text_is(opener->name, "doc") && platen_text_is(tag.name, "doc")) {
            return platen_parse_fail(lexer->parse, platen_liquid_offset(lexer->parse, lexer->rest),
                                     "a 'doc' cannot stand inside another");
        }
        lexer->rest = platen_text_from(lexer->rest, 2);
    }
    return platen_liquid_fail_unclosed(lexer->parse, opener);
}

bool platen_liquid_skip_comment(platen_liquid_lexer *lexer, const platen_liquid_token *opener)
{
    for (size_t open = 1; open > 0;) {
        platen_liquid_token tag = {.kind = PLATEN_LIQUID_END};
        platen_text ignored;
        if (lexer->reads_lines) {
            tag = next_line(lexer);
        } else if (find_tag(lexer, &tag) && !read_tag(lexer, &tag)) {
            return false;
        }
        if (tag.kind == PLATEN_LIQUID_END) {
            return platen_liquid_fail_unclosed(lexer->parse, opener);
        }
        if (platen_text_is(tag.name, "raw") && !lexer->reads_lines &&
            !platen_liquid_take_verbatim(lexer, &tag, &ignored)) {
            return false;
        }
        open += platen_text_is(tag.name, "comment");
        open -= platen_text_is(tag.name, "endcomment");
    }
    return true;
}
