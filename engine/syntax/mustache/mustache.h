/* The front end for Mustache (docs/syntaxes/mustache.md). */
#ifndef PLATEN_SYNTAX_MUSTACHE_MUSTACHE_H
#define PLATEN_SYNTAX_MUSTACHE_MUSTACHE_H

#include "syntax/syntax.h"

extern const platen_entity_spelling platen_mustache_entities;

bool platen_mustache_parse(platen_parse *parse, platen_node **out);

#endif
