/* Standalone lines and indentation.
 *
 * A line that holds nothing but white space and tags that print no value is left out. A partial
 * on such a line has the line's indentation put before each line of its source, though not
 * before the lines of the values that it prints. So every token that begins a line is marked.
 *
 * A block that overrides another loses the indentation that it was written with, and gets that
 * of the place where it is printed:
 *
 *     {{<page}}{{$list}}          <ul>                    <ul>
 *     <li>a</li>             +      {{$list}}       ->      <li>a</li>
 *     {{/list}}{{/page}}            {{/list}}             </ul>
 *                                 </ul>
 */
#include "syntax/javascript/values.h"
#include "syntax/mustache/tokens.h"

typedef platen_mustache_token token;

static bool is_blank(const token *one)
{
    return one->kind == PLATEN_MUSTACHE_TEXT &&
           platen_js_skip_spaces(one->text, 0) == one->text.length;
}

static bool ends_line(const token *one)
{
    return one->kind == PLATEN_MUSTACHE_TEXT && platen_text_ends_with(one->text, PLATEN_TEXT("\n"));
}

/* The spaces and tabs that the token at `at` begins with, if it is text. */
static platen_text indent_at(const token *tokens, size_t at)
{
    platen_text text = tokens[at].kind == PLATEN_MUSTACHE_TEXT ? tokens[at].text : PLATEN_TEXT("");
    size_t length = 0;
    while (length < text.length && (text.bytes[length] == ' ' || text.bytes[length] == '\t')) {
        length++;
    }
    return platen_text_slice(text, 0, length);
}

/* A parent counts as one tag, whatever it holds. */
static size_t next_on_line(const token *tokens, size_t at)
{
    return tokens[at].kind == PLATEN_MUSTACHE_PARENT ? tokens[at].close + 1 : at + 1;
}

typedef struct line {
    size_t start;
    size_t end;
    platen_mustache_margin margin;
} line;

static bool stands_alone(const token *tokens, line one)
{
    size_t tags = 0;
    bool has_parent = false;
    for (size_t at = one.start; at < one.end; at = next_on_line(tokens, at)) {
        platen_mustache_kind kind = tokens[at].kind;
        bool is_whole_block = kind == PLATEN_MUSTACHE_BLOCK && tokens[at].close < one.end;
        if (is_whole_block || (kind <= PLATEN_MUSTACHE_RAW_VALUE && !is_blank(&tokens[at]))) {
            return false;
        }
        tags += kind != PLATEN_MUSTACHE_TEXT;
        has_parent = has_parent || kind == PLATEN_MUSTACHE_PARENT;
    }
    /* An override without a line break is no line of its own. */
    return (has_parent ? tags == 1 : tags > 0) &&
           (one.margin == PLATEN_MUSTACHE_LINE_MARGIN || ends_line(&tokens[one.end - 1]));
}

/* The indentation of the first line from `at` on that is not empty. */
static platen_text indent_of_content(const token *tokens, size_t at)
{
    while (is_blank(&tokens[at]) && ends_line(&tokens[at])) {
        at++;
    }
    return indent_at(tokens, at);
}

static void remove_line(token *tokens, line one)
{
    platen_text indent = indent_at(tokens, one.start);
    size_t first_tag = one.start + (tokens[one.start].kind == PLATEN_MUSTACHE_TEXT);
    for (size_t at = one.start; at < one.end; at = next_on_line(tokens, at)) {
        token *current = &tokens[at];
        bool includes =
            current->kind == PLATEN_MUSTACHE_PARTIAL || current->kind == PLATEN_MUSTACHE_PARENT;
        if (current->kind == PLATEN_MUSTACHE_TEXT) {
            current->text.length = 0;
        } else if (current->kind == PLATEN_MUSTACHE_BLOCK) {
            current->content_margin = one.margin;
            current->indent = indent_of_content(tokens, one.end);
        } else if (includes && at == first_tag) {
            current->content_margin = one.margin;
            current->indent = indent;
        }
    }
}

static void keep_line(token *tokens, line one)
{
    token *first = &tokens[one.start];
    /* A block takes the white space before it into its default content, since an override
     * brings its own. */
    if (is_blank(first) && one.start + 1 < one.end && first[1].kind == PLATEN_MUSTACHE_BLOCK) {
        token block = first[1];
        block.indent = indent_at(tokens, one.start);
        first[1] = *first;
        *first = block;
    }
    if (first->kind == PLATEN_MUSTACHE_BLOCK) {
        first++->content_margin = one.margin;
    }
    bool is_empty = first->kind == PLATEN_MUSTACHE_TEXT && platen_text_is(first->text, "\n");
    first->margin = is_empty ? PLATEN_MUSTACHE_NO_MARGIN : one.margin;
}

static void lay_out_lines(token *tokens, size_t from, size_t to, platen_mustache_margin margin);

static void dedent(token *tokens, size_t from, size_t to, platen_text indent)
{
    for (size_t at = from; at < to; at++) {
        if (ends_line(&tokens[at - 1])) {
            platen_text own = indent_at(tokens, at);
            size_t shared = 0;
            while (shared < own.length && shared < indent.length &&
                   own.bytes[shared] == indent.bytes[shared]) {
                shared++;
            }
            tokens[at].text = platen_text_from(tokens[at].text, shared);
        }
    }
}

static void lay_out_override(token *tokens, size_t block)
{
    size_t from = block + 1;
    size_t to = tokens[block].close;
    bool ends_alone = to > from + 1 && is_blank(&tokens[to - 1]) && !ends_line(&tokens[to - 1]) &&
                      ends_line(&tokens[to - 2]);
    if (ends_alone) {
        tokens[--to].text.length = 0;
    }
    if (is_blank(&tokens[from]) && ends_line(&tokens[from])) {
        dedent(tokens, from + 1, to, indent_of_content(tokens, from));
        tokens[from++].text.length = 0;
    }
    lay_out_lines(tokens, from, to, PLATEN_MUSTACHE_FIRST_MARGIN);
}

static void lay_out_overrides(token *tokens, size_t parent)
{
    for (size_t at = parent + 1; at < tokens[parent].close; at = platen_mustache_skip(tokens, at)) {
        if (tokens[at].kind == PLATEN_MUSTACHE_BLOCK) {
            lay_out_override(tokens, at);
        }
    }
}

static void lay_out_lines(token *tokens, size_t from, size_t to, platen_mustache_margin margin)
{
    for (line one = {from, from, margin}; one.start < to;
         one = (line){one.end, one.end, PLATEN_MUSTACHE_LINE_MARGIN}) {
        do {
            if (tokens[one.end].kind == PLATEN_MUSTACHE_PARENT) {
                lay_out_overrides(tokens, one.end);
            }
            one.end = next_on_line(tokens, one.end);
        } while (one.end < to && !ends_line(&tokens[one.end - 1]));
        (stands_alone(tokens, one) ? remove_line : keep_line)(tokens, one);
    }
}

void platen_mustache_lay_out(platen_mustache_tokens tokens)
{
    lay_out_lines(tokens.items, 0, tokens.count, PLATEN_MUSTACHE_LINE_MARGIN);
}
