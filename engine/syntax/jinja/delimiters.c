/* Jinja2's lexer states: text, tags, comments, raw blocks and the white space around them. */
#include "core/unicode.h"
#include "core/utf8.h"
#include "syntax/jinja/lexer.h"

static platen_lexer_state lex_text;

static platen_jinja_lexer *jinja_of(platen_lexer *lexer)
{
    return (platen_jinja_lexer *)lexer;
}

static bool stands_at(platen_text text, size_t at, platen_text wanted)
{
    return at < text.length && wanted.length > 0 && text.bytes[at] == wanted.bytes[0] &&
           platen_text_starts_with(platen_text_from(text, at), wanted);
}

static bool is_newline(uint32_t c)
{
    return c == '\n' || c == '\r';
}

static bool starts_line(platen_text text, size_t at)
{
    return at == 0 || is_newline((unsigned char)text.bytes[at - 1]);
}

static size_t skip_newline(platen_text text, size_t at)
{
    at += stands_at(text, at, PLATEN_TEXT("\r"));
    return at + stands_at(text, at, PLATEN_TEXT("\n"));
}

static char sign_at(platen_text text, size_t at)
{
    bool is_sign = at < text.length && (text.bytes[at] == '-' || text.bytes[at] == '+');
    return (char)(is_sign ? text.bytes[at] : 0);
}

/* Goes back from `at` over white space within the line, but not past `floor`. */
static size_t blanks_before(platen_text text, size_t floor, size_t at)
{
    for (size_t before = at; at > floor; at = before) {
        uint32_t c = platen_utf8_previous(text, &before);
        if (is_newline(c) || !platen_unicode_is_space(c)) {
            break;
        }
    }
    return at;
}

/* ---- Closers ---- */

/* If the closer of a `tag` stands at `at`, with or without a sign: where the text
 * after it resumes. PLATEN_NOT_FOUND otherwise. */
static size_t match_closer(const platen_jinja_lexer *jinja, platen_jinja_tag tag,
                           platen_text closer, size_t at)
{
    platen_text text = jinja->base.text;
    /* trim_blocks passes over these two, so they have no '+' to turn it off. */
    bool can_trim = tag != PLATEN_JINJA_PRINT && tag != PLATEN_JINJA_RAW;
    char sign = sign_at(text, at);
    if ((sign == '-' || (sign && can_trim)) && stands_at(text, at + 1, closer)) {
        size_t end = at + 1 + closer.length;
        return sign == '-' ? platen_lexer_skip_space(text, end) : end;
    }
    if (!stands_at(text, at, closer)) {
        return PLATEN_NOT_FOUND;
    }
    size_t end = at + closer.length;
    return can_trim && jinja->options->trim_blocks ? skip_newline(text, end) : end;
}

/* A line statement takes the blank lines after it too. */
static size_t match_line_end(platen_text text, size_t at)
{
    size_t end = platen_lexer_skip_space(text, at);
    if (end == text.length) {
        return end;
    }
    end = blanks_before(text, at, end);
    return end > at ? end : PLATEN_NOT_FOUND;
}

/* Matches the rest of a statement that holds nothing but `word`. */
static size_t match_word_tag(const platen_jinja_lexer *jinja, platen_jinja_tag tag,
                             platen_text word, size_t at)
{
    platen_text text = jinja->base.text;
    at = platen_lexer_skip_space(text, at);
    if (!stands_at(text, at, word)) {
        return PLATEN_NOT_FOUND;
    }
    return match_closer(jinja, tag, platen_text_of(jinja->options->block_end_string),
                        platen_lexer_skip_space(text, at + word.length));
}

/* ---- Openers ---- */

/* Where the tag whose opener stands at `at` starts; PLATEN_NOT_FOUND if it cannot be there. */
static size_t tag_start(const platen_lexer *lexer, platen_jinja_tag tag, size_t at)
{
    platen_text text = lexer->text;
    if (tag == PLATEN_JINJA_LINE_STATEMENT) {
        while (at > lexer->at && text.bytes[at - 1] && strchr(" \t\v", text.bytes[at - 1])) {
            at--;
        }
        return starts_line(text, at) ? at : PLATEN_NOT_FOUND;
    }
    if (tag == PLATEN_JINJA_LINE_COMMENT) {
        /* It needs all the blanks before it, and the last tag may have taken some. */
        size_t start = blanks_before(text, 0, at);
        return start >= lexer->at ? start : PLATEN_NOT_FOUND;
    }
    return at;
}

static platen_jinja_opener opener_at(const platen_jinja_lexer *jinja, platen_jinja_tag tag,
                                     size_t start, size_t at)
{
    size_t end = at + jinja->openers[tag].length;
    char sign = sign_at(jinja->base.text, end);
    return (platen_jinja_opener){tag, start, end + (sign != 0), sign};
}

/* Of the openers at `at`, the one whose tag starts first wins, and then the longest. */
static bool match_opener(const platen_jinja_lexer *jinja, size_t at, platen_jinja_opener *out)
{
    platen_jinja_opener best = {.start = PLATEN_NOT_FOUND};
    size_t best_length = SIZE_MAX;
    for (platen_jinja_tag tag = 0; tag < PLATEN_JINJA_RAW; tag++) {
        platen_text opener = jinja->openers[tag];
        if (!stands_at(jinja->base.text, at, opener)) {
            continue;
        }
        size_t start = tag_start(&jinja->base, tag, at);
        if (start < best.start || (start == best.start && opener.length > best_length)) {
            best = opener_at(jinja, tag, start, at);
            best_length = opener.length;
        }
    }
    if (best.tag == PLATEN_JINJA_STATEMENT) {
        size_t end = match_word_tag(jinja, PLATEN_JINJA_RAW, PLATEN_TEXT("raw"), best.end);
        if (end != PLATEN_NOT_FOUND) {
            best.tag = PLATEN_JINJA_RAW;
            best.end = end;
        }
    }
    *out = best;
    return best.start != PLATEN_NOT_FOUND;
}

static size_t skip_plain_text(const platen_jinja_lexer *jinja, size_t at)
{
    platen_text text = jinja->base.text;
    if (jinja->openers_start_alike) {
        char first = jinja->openers[PLATEN_JINJA_PRINT].bytes[0];
        const char *found = memchr(text.bytes + at, first, text.length - at);
        return found ? (size_t)(found - text.bytes) : text.length;
    }
    while (at < text.length && !jinja->starts_opener[(unsigned char)text.bytes[at]]) {
        at++;
    }
    return at;
}

static bool find_opener(const platen_jinja_lexer *jinja, platen_jinja_opener *out)
{
    size_t at = skip_plain_text(jinja, jinja->base.at);
    for (; at < jinja->base.text.length; at = skip_plain_text(jinja, at + 1)) {
        if (match_opener(jinja, at, out)) {
            return true;
        }
    }
    return false;
}

/* ---- Text ---- */

/* Where the text before `opener` ends, after '-' or lstrip_blocks has removed white space. */
static size_t text_end(const platen_jinja_lexer *jinja, const platen_jinja_opener *opener)
{
    platen_text text = jinja->base.text;
    size_t at = jinja->base.at;
    if (opener->sign == '-') {
        return at + platen_lexer_trim_end(platen_text_slice(text, at, opener->start)).length;
    }
    if (opener->sign || opener->tag == PLATEN_JINJA_PRINT || !jinja->options->lstrip_blocks) {
        return opener->start;
    }
    size_t margin = blanks_before(text, at, opener->start);
    return starts_line(text, margin) ? margin : opener->start;
}

static bool emit_text(platen_lexer *lexer, size_t end, platen_token *out)
{
    if (end == lexer->at) {
        return false;
    }
    platen_lexer_emit(lexer, PLATEN_TOKEN_TEXT, end, out);
    platen_text text;
    if (!platen_lexer_convert_newlines(lexer, out->spelling, &text)) {
        return platen_lexer_fail(lexer, out);
    }
    out->value = platen_string(text);
    return true;
}

/* ---- States ---- */

static bool fail_unclosed(platen_lexer *lexer, const char *what, const char *closer,
                          platen_token *out)
{
    if (lexer->at == lexer->text.length && jinja_of(lexer)->forgives_last_opener) {
        return false;
    }
    platen_parse_fail(lexer->parse, jinja_of(lexer)->opener.start,
                      "this %s is never closed: '%s' is missing", what, closer);
    return platen_lexer_fail(lexer, out);
}

static bool lex_comment(platen_lexer *lexer, platen_token *out)
{
    platen_jinja_lexer *jinja = jinja_of(lexer);
    platen_text closer = platen_text_of(jinja->options->comment_end_string);
    size_t at = platen_text_find(lexer->text, closer, lexer->at);
    lexer->state = lex_text;
    if (at == PLATEN_NOT_FOUND) {
        return fail_unclosed(lexer, "comment", closer.bytes, out);
    }
    at -= at > lexer->at && sign_at(lexer->text, at - 1);
    lexer->at = match_closer(jinja, PLATEN_JINJA_COMMENT, closer, at);
    return false;
}

static bool lex_line_comment(platen_lexer *lexer, platen_token *out)
{
    (void)out;
    while (lexer->at < lexer->text.length &&
           !is_newline((unsigned char)lexer->text.bytes[lexer->at])) {
        lexer->at++;
    }
    lexer->state = lex_text;
    return false;
}

static bool lex_raw(platen_lexer *lexer, platen_token *out)
{
    platen_jinja_lexer *jinja = jinja_of(lexer);
    platen_text start = jinja->openers[PLATEN_JINJA_STATEMENT];
    lexer->state = lex_text;
    size_t at = platen_text_find(lexer->text, start, lexer->at);
    for (; at != PLATEN_NOT_FOUND; at = platen_text_find(lexer->text, start, at + 1)) {
        platen_jinja_opener opener = opener_at(jinja, PLATEN_JINJA_STATEMENT, at, at);
        size_t end = match_word_tag(jinja, opener.tag, PLATEN_TEXT("endraw"), opener.end);
        if (end != PLATEN_NOT_FOUND) {
            bool emitted = emit_text(lexer, text_end(jinja, &opener), out);
            lexer->at = end;
            return emitted;
        }
    }
    return fail_unclosed(lexer, "raw block", "endraw", out);
}

static bool lex_inside_tag(platen_lexer *lexer, platen_token *out)
{
    platen_jinja_lexer *jinja = jinja_of(lexer);
    if (lexer->bracket_count == 0) {
        size_t end = jinja->opener.tag == PLATEN_JINJA_LINE_STATEMENT
                         ? match_line_end(lexer->text, lexer->at)
                         : match_closer(jinja, jinja->opener.tag, lexer->tag_closer, lexer->at);
        if (end != PLATEN_NOT_FOUND) {
            lexer->state = lex_text;
            return platen_lexer_emit(lexer, PLATEN_TOKEN_TAG_END, end, out);
        }
    }
    if (lexer->at == lexer->text.length) {
        platen_parse_fail(lexer->parse, jinja->opener.start,
                          "this tag is never closed: the file ends inside it");
        return platen_lexer_fail(lexer, out);
    }
    size_t start = lexer->at;
    lexer->at = platen_lexer_skip_space(lexer->text, start);
    return lexer->at == start && platen_lexer_term(lexer, out);
}

static bool lex_opener(platen_lexer *lexer, platen_token *out)
{
    static platen_lexer_state *const insides[] = {
        [PLATEN_JINJA_PRINT] = lex_inside_tag,
        [PLATEN_JINJA_LINE_STATEMENT] = lex_inside_tag,
        [PLATEN_JINJA_LINE_COMMENT] = lex_line_comment,
        [PLATEN_JINJA_COMMENT] = lex_comment,
        [PLATEN_JINJA_STATEMENT] = lex_inside_tag,
        [PLATEN_JINJA_RAW] = lex_raw,
    };
    const platen_jinja_lexer *jinja = jinja_of(lexer);
    platen_jinja_tag tag = jinja->opener.tag;
    bool prints = tag == PLATEN_JINJA_PRINT;
    lexer->tag_closer =
        platen_text_of(prints                          ? jinja->options->variable_end_string
                       : tag == PLATEN_JINJA_STATEMENT ? jinja->options->block_end_string
                                                       : "");
    lexer->state = insides[tag];
    lexer->at = jinja->opener.start;
    platen_lexer_emit(lexer, prints ? PLATEN_TOKEN_PRINT_BEGIN : PLATEN_TOKEN_STATEMENT_BEGIN,
                      jinja->opener.end, out);
    return lexer->state == lex_inside_tag;
}

static bool lex_text(platen_lexer *lexer, platen_token *out)
{
    platen_jinja_lexer *jinja = jinja_of(lexer);
    if (lexer->at == lexer->text.length) {
        return platen_lexer_emit(lexer, PLATEN_TOKEN_END, lexer->at, out);
    }
    if (!find_opener(jinja, &jinja->opener)) {
        return emit_text(lexer, lexer->text.length, out);
    }
    lexer->state = lex_opener;
    return emit_text(lexer, text_end(jinja, &jinja->opener), out);
}

static platen_text without_last_newline(platen_text text)
{
    text.length -= platen_text_ends_with(text, PLATEN_TEXT("\n"));
    text.length -= platen_text_ends_with(text, PLATEN_TEXT("\r"));
    return text;
}

void platen_jinja_lexer_start(platen_jinja_lexer *lexer, platen_parse *parse,
                              const platen_options *options)
{
    platen_text text = parse->source->text;
    *lexer = (platen_jinja_lexer){
        .base = {.parse = parse,
                 .state = lex_text,
                 .text = options->keep_trailing_newline ? text : without_last_newline(text),
                 .newline = options->newline_sequence},
        .options = options,
        .openers_start_alike = true,
    };
    char first = options->variable_start_string[0];
    const char *openers[] = {
        [PLATEN_JINJA_PRINT] = options->variable_start_string,
        [PLATEN_JINJA_LINE_STATEMENT] = options->line_statement_prefix,
        [PLATEN_JINJA_LINE_COMMENT] = options->line_comment_prefix,
        [PLATEN_JINJA_COMMENT] = options->comment_start_string,
        [PLATEN_JINJA_STATEMENT] = options->block_start_string,
    };
    for (size_t tag = 0; tag < PLATEN_COUNT(openers); tag++) {
        if (openers[tag]) {
            lexer->openers[tag] = platen_text_of(openers[tag]);
            lexer->starts_opener[(unsigned char)openers[tag][0]] = true;
            lexer->openers_start_alike &= openers[tag][0] == first;
        }
    }
}
