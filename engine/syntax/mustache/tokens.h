/* A Mustache file as a flat row of tokens. Text is cut after each line break, since the rules
 * for standalone tags and for indentation go by lines. */
#ifndef PLATEN_SYNTAX_MUSTACHE_TOKENS_H
#define PLATEN_SYNTAX_MUSTACHE_TOKENS_H

#include "syntax/syntax.h"

typedef enum platen_mustache_kind {
    PLATEN_MUSTACHE_TEXT,
    PLATEN_MUSTACHE_VALUE,
    PLATEN_MUSTACHE_RAW_VALUE,
    PLATEN_MUSTACHE_SILENT, /* a comment, or a change of delimiters */
    PLATEN_MUSTACHE_PARTIAL,
    PLATEN_MUSTACHE_CLOSE,
    /* Those from here on have a closing tag. */
    PLATEN_MUSTACHE_SECTION,
    PLATEN_MUSTACHE_INVERTED,
    PLATEN_MUSTACHE_PARENT,
    PLATEN_MUSTACHE_BLOCK
} platen_mustache_kind;

/* Which indentation goes in front of a token when its file or block is indented. */
typedef enum platen_mustache_margin {
    PLATEN_MUSTACHE_NO_MARGIN,
    PLATEN_MUSTACHE_LINE_MARGIN,
    /* The first line of a block that overrides another, which may begin in mid-line. */
    PLATEN_MUSTACHE_FIRST_MARGIN
} platen_mustache_margin;

typedef struct platen_mustache_token {
    platen_mustache_kind kind;
    size_t offset;
    platen_text text; /* or the tag's name */
    bool is_dynamic;  /* {{>*name}} */
    size_t close;     /* the place of its closing tag */

    platen_mustache_margin margin;
    /* For a partial, parent or block whose content begins a line: the margin that this has in
     * place of the tag, and what is added to it. */
    platen_mustache_margin content_margin;
    platen_text indent;
} platen_mustache_token;

typedef struct platen_mustache_tokens {
    platen_mustache_token *items;
    size_t count;
} platen_mustache_tokens;

/* scanner.c: also pairs the tags, which nest less than PLATEN_MAX_NESTING deep. */
bool platen_mustache_scan(platen_parse *parse, platen_mustache_tokens *out);

/* lines.c: empties the text of standalone lines, and sets margins and indents. */
void platen_mustache_lay_out(platen_mustache_tokens tokens);

/* The place after the token at `at` and all that it encloses. */
static inline size_t platen_mustache_skip(const platen_mustache_token *tokens, size_t at)
{
    return (tokens[at].kind >= PLATEN_MUSTACHE_SECTION ? tokens[at].close : at) + 1;
}

#endif
