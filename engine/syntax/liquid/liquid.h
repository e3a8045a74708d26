/* Shopify's Liquid 5, with the layouts of LiquidJS. docs/syntaxes/liquid.md describes it. */
#ifndef PLATEN_SYNTAX_LIQUID_LIQUID_H
#define PLATEN_SYNTAX_LIQUID_LIQUID_H

#include "syntax/syntax.h"

bool platen_liquid_parse(platen_parse *parse, platen_node **out);

#endif
