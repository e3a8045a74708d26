/* Lowering the tree of tree.h to the common one.
 *
 * Handlebars keeps a stack of contexts while it runs. Here each context is a variable of its
 * own, so a path costs no more than in Jinja:
 *
 *     {{#each rows as |row|}}{{name}} {{row.id}}{{/each}}
 *
 * becomes
 *
 *     for $this1 in each($this.rows): print $this1.name, " ", $this1.id
 *
 * A partial is an include, which inherits the five variables below. Inline partials and the
 * bodies of partial blocks are macros. */
#ifndef PLATEN_SYNTAX_HANDLEBARS_LOWERING_H
#define PLATEN_SYNTAX_HANDLEBARS_LOWERING_H

#include "syntax/handlebars/rules.h"
#include "syntax/handlebars/tree.h"
#include "syntax/javascript/lowering.h"

#define PLATEN_HBS_THIS PLATEN_TEXT("$handlebars.this")
#define PLATEN_HBS_ROOT PLATEN_TEXT("$handlebars.root")
#define PLATEN_HBS_FRAME PLATEN_TEXT("$handlebars.frame")     /* of the innermost loop */
#define PLATEN_HBS_INLINES PLATEN_TEXT("$handlebars.inlines") /* a map of macros */
#define PLATEN_HBS_PARTIAL_BLOCK_BODY PLATEN_TEXT("$handlebars.partial-block")

/* A context, and the variables that hold it. */
typedef struct platen_hbs_level {
    platen_text context;
    platen_text frame; /* NULL bytes if it has none of its own */
    bool is_frame_used;
    bool is_each;
    const platen_hbs_segment *parameters; /* its block's */
    struct platen_hbs_level *parent;      /* what `../` means */
    struct platen_hbs_level *outer;       /* the level that it is written in */
} platen_hbs_level;

typedef struct platen_hbs_lowerer {
    platen_parse *parse;
    platen_hbs_level *level;
    size_t offset; /* of the tag or expression being lowered */
    unsigned variable_count;
    /* What the file reads of the variables that it inherits. */
    bool uses_root;
    bool uses_inlines;
    bool uses_partial_block;
} platen_hbs_lowerer;

/* As in common/nodes.h, what returns a node returns NULL on failure and passes NULL through. */

/* handlebars.c */

/* A name that no other variable of the file has; NULL bytes on failure. */
platen_text platen_hbs_new_variable(platen_hbs_lowerer *lowerer, const char *purpose);
/* Appends the statements of `program`, which may be NULL. `outside` is the level around its block.
 */
bool platen_hbs_lower_program(platen_hbs_lowerer *lowerer, const platen_hbs_program *program,
                              platen_hbs_level *outside, platen_node **out);

/* paths.c */

platen_node *platen_hbs_variable_node(platen_hbs_lowerer *lowerer, platen_text name);
/* The innermost frame. With `whole_chain`, those around it are needed too. */
platen_node *platen_hbs_frame(platen_hbs_lowerer *lowerer, bool whole_chain);
bool platen_hbs_is_block_parameter(const platen_hbs_lowerer *lowerer, platen_text name);
platen_node *platen_hbs_lower_path(platen_hbs_lowerer *lowerer, const platen_hbs_expression *path);

/* calls.c */

platen_node *platen_hbs_lower_expression(platen_hbs_lowerer *lowerer,
                                         const platen_hbs_expression *expression);
/* Whether a tag's content calls a helper. If not, it is a path. */
bool platen_hbs_calls_helper(const platen_hbs_lowerer *lowerer, const platen_hbs_expression *call);
/* Whether a lowered call goes to a macro of _filters.j2, or to a filter from the C API. */
bool platen_hbs_is_custom_call(const platen_hbs_lowerer *lowerer, const platen_node *call);
/* The value of a tag's content. */
platen_node *platen_hbs_lower_tag(platen_hbs_lowerer *lowerer, const platen_hbs_expression *call);
/* An expression that fails with the message when it is reached, and that `check` reports. */
platen_node *platen_hbs_fault_node(platen_hbs_lowerer *lowerer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* blocks.c */

platen_node *platen_hbs_lower_block(platen_hbs_lowerer *lowerer, const platen_hbs_statement *block);

/* partials.c */

platen_node *platen_hbs_lower_partial(platen_hbs_lowerer *lowerer,
                                      const platen_hbs_statement *partial);
/* Makes the inline partials of `program` known to the statements at `*body`. */
bool platen_hbs_define_inlines(platen_hbs_lowerer *lowerer, const platen_hbs_program *program,
                               platen_hbs_level *outside, platen_node **body);
/* What the current partial block renders to, or undefined: the value of @partial-block. */
platen_node *platen_hbs_partial_block_text(platen_hbs_lowerer *lowerer);

#endif
