/* A catalog's Plural-Forms expression: a small part of C, over the count `n`. */
#ifndef PLATEN_LOCALE_MESSAGES_PLURAL_FORMS_H
#define PLATEN_LOCALE_MESSAGES_PLURAL_FORMS_H

#include "core/text.h"

/* Cornish, with the longest rule in CLDR, needs about 170. */
#define PLATEN_MAX_PLURAL_NODES 255

typedef struct platen_plural_node {
    uint8_t operation;
    uint8_t operands[3];
    uint32_t constant;
} platen_plural_node;

/* Operands come before their node, so the last node is the root. */
typedef struct platen_plural_rule {
    platen_plural_node nodes[PLATEN_MAX_PLURAL_NODES];
    size_t count;
} platen_plural_rule;

/* Returns NULL, or what is wrong with `expression`. */
const char *platen_plural_parse(platen_text expression, platen_plural_rule *out);

/* The number of the form to use. Dividing by zero gives zero. */
uint64_t platen_plural_form(const platen_plural_rule *rule, uint64_t n);

#endif
