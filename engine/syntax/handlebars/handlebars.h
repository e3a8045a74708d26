/* The front end for Handlebars 4.7 (docs/syntaxes/handlebars.md). */
#ifndef PLATEN_SYNTAX_HANDLEBARS_HANDLEBARS_H
#define PLATEN_SYNTAX_HANDLEBARS_HANDLEBARS_H

#include "syntax/syntax.h"

extern const platen_entity_spelling platen_handlebars_entities;

bool platen_handlebars_parse(platen_parse *parse, platen_node **out);

#endif
