/* Reading the inside of a Handlebars tag: paths, literals, subexpressions and block parameters. */
#ifndef PLATEN_SYNTAX_HANDLEBARS_TAGS_H
#define PLATEN_SYNTAX_HANDLEBARS_TAGS_H

#include "syntax/handlebars/tree.h"

typedef struct platen_hbs_reader {
    platen_parse *parse;
    platen_text source;
    size_t at;
} platen_hbs_reader;

/* Moves past `literal` if that comes next. */
bool platen_hbs_take(platen_hbs_reader *reader, const char *literal);
void platen_hbs_skip_spaces(platen_hbs_reader *reader);
/* Fails with "expected `wanted`, got ...". */
bool platen_hbs_fail_expected(platen_hbs_reader *reader, const char *wanted);

/* These return NULL or false with the error set. */

/* A path. A literal in this place is one too: {{"first name"}}. */
platen_hbs_expression *platen_hbs_read_name(platen_hbs_reader *reader);
/* A name with its arguments. A partial's name may be a subexpression. */
platen_hbs_expression *platen_hbs_read_call(platen_hbs_reader *reader, bool names_partial);
/* `as |a b|`, if that comes next. */
bool platen_hbs_read_parameters(platen_hbs_reader *reader, platen_hbs_segment **out);

#endif
