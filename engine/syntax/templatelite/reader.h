/* The parts of the front end. It finds tags itself (lexer.c) and reads {{ }} itself
 * (print.c); directives go through the Jinja parser with Python's operators. */
#ifndef PLATEN_SYNTAX_TEMPLATELITE_READER_H
#define PLATEN_SYNTAX_TEMPLATELITE_READER_H

#include "syntax/jinja/parser.h"
#include "syntax/templatelite/rules.h"

#define PLATEN_TLITE_TAG_KINDS 3

typedef struct platen_tlite_reader {
    platen_lexer lexer;
    bool lacks_closer[PLATEN_TLITE_TAG_KINDS]; /* so that none is searched for twice */
    size_t tag_end;
    bool skips_newline;

    platen_nodes prologue;  /* statements to run before the file's own */
    platen_map known_names; /* true for loop targets so far, false for checked names */
    bool has_chain_cell;
} platen_tlite_reader;

static inline platen_tlite_reader *platen_tlite_reader_of(platen_parser *parser)
{
    return (platen_tlite_reader *)parser->lexer;
}

/* The first state. A whole {{ }} tag is one PRINT_BEGIN token. */
platen_lexer_state platen_tlite_lex_text;

platen_node *platen_tlite_print(platen_parser *parser);

extern const platen_operator_rule platen_tlite_prefixes[];
extern const platen_operator_rule platen_tlite_infixes[];
platen_node *platen_tlite_operand(platen_parser *parser);

/* ---- names.c. Each passes a NULL subject through. ---- */

/* The first part of a dotted name. */
platen_node *platen_tlite_variable(platen_parser *parser, platen_text name, size_t offset);
/* Records the names in a loop's target. */
bool platen_tlite_declare(platen_parser *parser, const platen_node *target);
/* Applies a helper that looks something up, given its `arguments` and where the path ends. */
platen_node *platen_tlite_step(platen_parse *parse, const platen_builtin *helper,
                               platen_node *subject, platen_node *arguments, size_t end);

/* ---- filters.c ---- */

/* Whether the filter is one of the four, which take their arguments as text. */
bool platen_tlite_is_own_filter(platen_text name);
/* Completes `filter`, a FILTER with its name, subject and constant arguments. */
platen_node *platen_tlite_filter(platen_parse *parse, platen_node *filter);

#endif
