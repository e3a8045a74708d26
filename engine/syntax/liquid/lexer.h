/* Cuts a Liquid file into text, {{ outputs }} and {% tags %}.
 *
 * What stands between the delimiters is left whole, since each tag has its own grammar.
 * The inside of {% liquid ... %} is read by a second lexer, to which each line is a tag. */
#ifndef PLATEN_SYNTAX_LIQUID_LEXER_H
#define PLATEN_SYNTAX_LIQUID_LEXER_H

#include "syntax/syntax.h"

typedef struct platen_liquid_token {
    enum { PLATEN_LIQUID_END, PLATEN_LIQUID_TEXT, PLATEN_LIQUID_OUTPUT, PLATEN_LIQUID_TAG } kind;
    size_t offset;
    platen_text name;    /* of a tag */
    platen_text content; /* the text, the expression, or what follows a tag's name */
} platen_liquid_token;

typedef struct platen_liquid_lexer {
    platen_parse *parse;
    platen_text rest; /* a part of the source */
    bool reads_lines;
    bool trims_next_text; /* after -}} or -%} */
} platen_liquid_lexer;

bool platen_liquid_next_token(platen_liquid_lexer *lexer, platen_liquid_token *out);

/* Takes all up to the tag that ends `opener`, unread, and that tag. */
bool platen_liquid_take_verbatim(platen_liquid_lexer *lexer, const platen_liquid_token *opener,
                                 platen_text *out);
/* Moves past the `endcomment` of `opener`. Comments nest. */
bool platen_liquid_skip_comment(platen_liquid_lexer *lexer, const platen_liquid_token *opener);

bool platen_liquid_fail_unclosed(platen_parse *parse, const platen_liquid_token *opener);
/* Whether `tag` is "end" and the name of `opener`. */
bool platen_liquid_closes(const platen_liquid_token *tag, const platen_liquid_token *opener);

/* Of a part of the source. */
static inline size_t platen_liquid_offset(const platen_parse *parse, platen_text part)
{
    return (size_t)(part.bytes - parse->source->text.bytes);
}

/* Takes the run of letters, digits and `also` at the start of `*rest`, which may be empty. */
platen_text platen_liquid_take_word(platen_text *rest, const char *also);

#endif
