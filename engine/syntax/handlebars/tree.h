/* A Handlebars template as it was written. White space control looks at a tag's neighbours,
 * and inline partials count from the start of their block, so the whole file is read into this
 * tree before any of it is lowered to the common one. */
#ifndef PLATEN_SYNTAX_HANDLEBARS_TREE_H
#define PLATEN_SYNTAX_HANDLEBARS_TREE_H

#include "syntax/syntax.h"

typedef struct platen_hbs_segment {
    platen_text name;
    struct platen_hbs_segment *next;
} platen_hbs_segment;

typedef struct platen_hbs_expression {
    enum { PLATEN_HBS_PATH, PLATEN_HBS_LITERAL, PLATEN_HBS_CALL } kind;
    size_t offset;
    /* A path without its brackets, or a literal's value as text. Closing tags repeat this, and
     * partials go by it. */
    platen_text name;

    /* A path: @../../a.b is data, two levels up, with the segments a and b. */
    bool is_data;
    bool is_scoped; /* it starts with `this`, `.` or `..`, so it is no helper or block parameter */
    unsigned levels_up;
    platen_hbs_segment *segments;

    platen_value value; /* of a literal */

    /* A call, which is also what a tag holds, if only of a path with no arguments. */
    struct platen_hbs_expression *callee;
    struct platen_hbs_expression *arguments;
    struct platen_hbs_expression *hash; /* each with its `key` */
    platen_text key;

    struct platen_hbs_expression *next;
} platen_hbs_expression;

/* The `~` at either end of a tag. */
typedef struct platen_hbs_tildes {
    bool before;
    bool after;
} platen_hbs_tildes;

typedef struct platen_hbs_statement platen_hbs_statement;

/* The statements of the file, or of one branch of a block. */
typedef struct platen_hbs_program {
    platen_hbs_statement *first;
    platen_hbs_statement *last;
    platen_hbs_segment *parameters; /* as |item index| */
    bool is_chained;                /* its one statement is the block of an {{else if ...}} */
} platen_hbs_program;

struct platen_hbs_statement {
    enum {
        PLATEN_HBS_TEXT,
        PLATEN_HBS_COMMENT,
        PLATEN_HBS_VALUE,
        PLATEN_HBS_PARTIAL,
        PLATEN_HBS_BLOCK,
        PLATEN_HBS_PARTIAL_BLOCK,
        PLATEN_HBS_INLINE
    } kind;
    size_t offset;
    platen_hbs_expression *call;
    bool is_raw; /* {{{a}}}, or a {{{{raw}}}} block */

    platen_text written; /* text */
    platen_text kept;    /* what white space control leaves of it */
    platen_text indent;  /* of a partial that stands alone on its line */

    platen_hbs_program *body;    /* NULL in {{^a}}...{{/a}} */
    platen_hbs_program *inverse; /* NULL without {{else}} */
    platen_hbs_tildes open_tildes;
    platen_hbs_tildes else_tildes;
    platen_hbs_tildes close_tildes;

    platen_hbs_statement *previous;
    platen_hbs_statement *next;
};

/* parser.c */
bool platen_hbs_read(platen_parse *parse, platen_hbs_program *out);

/* white_space.c: applies `~` and removes the lines on which a tag stands alone. */
void platen_hbs_trim(platen_hbs_program *file);

/* The name of a path that can be a helper's; NULL bytes for any other expression. */
static inline platen_text platen_hbs_simple_name(const platen_hbs_expression *path)
{
    bool is_simple = path->kind == PLATEN_HBS_PATH && !path->is_scoped && !path->is_data &&
                     path->segments && !path->segments->next;
    return is_simple ? path->segments->name : (platen_text){0};
}

#endif
