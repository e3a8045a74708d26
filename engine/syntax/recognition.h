/* Which template language does a file look like?
 *
 * Each tag and idiom is a mark of the languages that have it: {% elif %} of Jinja and Django,
 * `| date: "%Y"` of Liquid, {{ .Name }} of Go. The language that accounts for most of a file's
 * marks is the likely one. Django and Go are known only so that an error can name them. */
#ifndef PLATEN_SYNTAX_RECOGNITION_H
#define PLATEN_SYNTAX_RECOGNITION_H

#include "syntax/syntax.h"

/* If `source` looks more like another language than like `syntax`, adds to the error's message
 * which one, and how to select it. */
void platen_suggest_language(platen_error *error, const platen_syntax *syntax,
                             const platen_source *source);

/* A lenient syntax would print another language's statements, or take them for variables. This
 * fails if the file has several of those, and nothing that its own syntax has. */
bool platen_refuse_other_language(platen_parse *parse, const platen_syntax *syntax);

/* Whether `source` has marks that Jinja has and Liquid lacks, and none the other way round. */
bool platen_is_jinja_rather_than_liquid(platen_text source);

#endif
