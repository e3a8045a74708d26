/* The state of Liquid's parser, and what its files share.
 *
 * The parser builds the common tree directly. Wherever Liquid's rules differ from Jinja's it
 * applies a row of rules.h, so `{{ user.name }}` becomes
 *
 *     PRINT printable(member(user, "name"))
 *
 * Each `assign` is a shared SET (see ast.h), and so is what counters, `cycle` and
 * `offset: continue` remember, under names that start with '$'.
 *
 * Node builders pass a NULL through, so calls can nest and be checked once. */
#ifndef PLATEN_SYNTAX_LIQUID_PARSER_H
#define PLATEN_SYNTAX_LIQUID_PARSER_H

#include "syntax/common/scopes.h"
#include "syntax/liquid/lexer.h"
#include "syntax/liquid/rules.h"

/* A loop, or a barrier: something that has work left when a `break` or `continue` passes
 * through it, as a capture has. The file itself is the outermost barrier. See interrupts.c. */
typedef struct platen_liquid_enclosure {
    enum { PLATEN_LIQUID_FOR, PLATEN_LIQUID_BARRIER, PLATEN_LIQUID_BLOCK } kind;
    platen_text variable; /* of a `for` or `tablerow` */
    bool needs_forloop;   /* as a whole object, and not just for its counts */
    bool is_interrupted;
    struct platen_liquid_enclosure *outer;
} platen_liquid_enclosure;

typedef struct platen_liquid_parser {
    platen_parse *parse;
    platen_liquid_lexer *lexer;
    platen_liquid_enclosure *enclosure;
    size_t offset; /* of the tag being read, where the nodes made for it are placed */

    bool resumes_loops;  /* the file has an `offset: continue` */
    platen_map counters; /* keys: the names that `increment` and `decrement` use */

    /* See layouts.c. */
    platen_node *extends;
    unsigned layout_depth; /* of the parser, among the statements after `layout` */
    platen_nodes definitions;
    platen_map blocks; /* from a name to its BLOCK */
} platen_liquid_parser;

/* Statements. They are blank if they hold only white space and tags that print nothing. */
typedef struct platen_liquid_body {
    platen_nodes nodes;
    bool has_output;
} platen_liquid_body;

/* Reads the rest of the statement that `tag` opens, and adds it to `out`. */
typedef bool platen_liquid_tag_parser(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                      platen_liquid_body *out);

/* parser.c */

/* Reads statements up to a tag that begins none, or the end, which goes into `*closer`. */
bool platen_liquid_parse_statements(platen_liquid_parser *parser, platen_liquid_body *out,
                                    platen_liquid_token *closer);
/* Fails unless `closer` ends `opener`. A NULL opener is ended by the end of the text. */
bool platen_liquid_expect_end(platen_liquid_parser *parser, const platen_liquid_token *opener,
                              const platen_liquid_token *closer);
/* Both of the above. */
bool platen_liquid_parse_body(platen_liquid_parser *parser, const platen_liquid_token *opener,
                              platen_liquid_body *out);
/* Liquid drops the white space of an `if`, `case` or `for` that is blank throughout. */
platen_node *platen_liquid_without_text(platen_node *statements);
/* Fails with "write it as {% `form` %}". */
bool platen_liquid_fail_form(platen_liquid_parser *parser, const platen_liquid_token *tag,
                             const char *form);

/* nodes.c */

platen_node *platen_liquid_constant(platen_liquid_parser *parser, platen_value value);
platen_node *platen_liquid_string(platen_liquid_parser *parser, platen_text text);
/* A variable of the template's, and one of the parser's own that inference leaves alone. */
platen_node *platen_liquid_variable(platen_liquid_parser *parser, platen_text name);
platen_node *platen_liquid_state(platen_liquid_parser *parser, platen_text name);
platen_node *platen_liquid_assignment(platen_liquid_parser *parser, platen_text name,
                                      platen_node *value);
platen_node *platen_liquid_flagged(platen_node *node, unsigned flags);
/* A node of `kind` with `operands` and `body`, either of which may be NULL. */
platen_node *platen_liquid_node(platen_liquid_parser *parser, platen_node_kind kind,
                                platen_node *operands, platen_node *body);
/* An IF over Liquid's truth of `value`. */
platen_node *platen_liquid_when(platen_liquid_parser *parser, platen_node *value,
                                platen_node *body);
/* `path` names the value in warnings. */
platen_node *platen_liquid_print(platen_liquid_parser *parser, platen_node *value,
                                 platen_text path);
/* `row` applied to a message, for a mistake that `check` reports and that counts only if it runs.
 */
platen_node *platen_liquid_mistake(platen_liquid_parser *parser, const platen_builtin *row,
                                   const char *format, ...) __attribute__((format(printf, 3, 4)));
/* A second tree for one expression. */
platen_node *platen_liquid_copy(platen_liquid_parser *parser, const platen_node *expression);

platen_node *platen_liquid_link(platen_node *const *nodes, size_t count);
platen_node *platen_liquid_apply(platen_liquid_parser *parser, const platen_builtin *row,
                                 platen_node *operands);

/* Joins nodes or lists of them into one list. */
#define PLATEN_LIQUID_LIST(...)                                                                    \
    platen_liquid_link((platen_node *[]){__VA_ARGS__},                                             \
                       PLATEN_COUNT(((platen_node *[]){__VA_ARGS__})))
/* Applies `row` to an input and any arguments. */
#define PLATEN_LIQUID_APPLY(parser, row, ...)                                                      \
    platen_liquid_apply(parser, row, PLATEN_LIQUID_LIST(__VA_ARGS__))

/* expressions.c: each takes from the start of `*rest`, after any white space. */

bool platen_liquid_take_byte(platen_text *rest, char byte);
bool platen_liquid_take_keyword(platen_text *rest, const char *keyword);
/* Takes `name:`. */
bool platen_liquid_take_label(platen_text *rest, platen_text *out);
/* Takes a word, a quoted string or one character that the tag has no use for. */
void platen_liquid_skip_junk(platen_text *rest);
/* A literal, a range or a path. Its `spelling` is how the source has it. */
platen_node *platen_liquid_parse_value(platen_liquid_parser *parser, platen_text *rest);
/* Looks for the next `name: value` and gives a KEYWORD, or NULL if there are no more. */
bool platen_liquid_parse_option(platen_liquid_parser *parser, platen_text *rest, platen_node **out);

/* pipelines.c */

/* A value and its filters, as a statement that prints them. */
platen_node *platen_liquid_parse_output(platen_liquid_parser *parser, platen_text source);
/* The same as an expression, to be assigned to `target`. */
platen_node *platen_liquid_parse_pipeline(platen_liquid_parser *parser, platen_text source,
                                          platen_text target);

/* interrupts.c */

/* Reads the body of `opener` within `barrier`, whose kind and variable the caller has set. */
bool platen_liquid_parse_within(platen_liquid_parser *parser, platen_liquid_enclosure *barrier,
                                const platen_liquid_token *opener, platen_liquid_body *out);
/* Wraps `body` so that an interrupt can leave it, if `barrier` has met one. */
bool platen_liquid_finish_barrier(platen_liquid_parser *parser,
                                  const platen_liquid_enclosure *barrier, platen_liquid_body *body);
/* A statement that obeys an interrupt that the statement before it may have left pending. */
platen_node *platen_liquid_pass_on_interrupt(platen_liquid_parser *parser);
/* The same for a loop of the parser's own: it either ends the interrupt, or stops for it. */
platen_node *platen_liquid_obey_interrupt(platen_liquid_parser *parser);
platen_node *platen_liquid_stop_if_interrupted(platen_liquid_parser *parser);

/* loops.c */

/* The VM's own record of the innermost `for`. */
#define PLATEN_LIQUID_LOOP PLATEN_TEXT("$loop")

/* Notes that code which may read `forloop` runs here. */
void platen_liquid_expose_forloop(platen_liquid_parser *parser);
/* `forloop.name` straight from the VM's loop. False, with no error, if that cannot be done. */
bool platen_liquid_is_loop_count(const platen_liquid_parser *parser, platen_text name);
platen_node *platen_liquid_loop_count(platen_liquid_parser *parser, platen_text loop,
                                      platen_text name);
/* A FOR whose record is the variable `loop`. */
platen_node *platen_liquid_loop(platen_liquid_parser *parser, platen_text loop,
                                platen_text variable, platen_node *items, platen_node *body);

/* variables.c */

/* Assigns the text of `body`, which may be NULL. */
platen_node *platen_liquid_capture(platen_liquid_parser *parser, platen_text name,
                                   platen_node *body);
/* Lets each `assign` to a counter's name hide that counter from then on. */
bool platen_liquid_hide_counters(platen_liquid_parser *parser, platen_node *statements);

/* layouts.c */

/* Adds what follows the statements of a file that names a layout. */
void platen_liquid_finish_layout(platen_liquid_parser *parser, platen_liquid_body *file);
bool platen_liquid_is_in_block(const platen_liquid_parser *parser);

/* The tags, by file. */
platen_liquid_tag_parser platen_liquid_parse_if, platen_liquid_parse_case;
platen_liquid_tag_parser platen_liquid_parse_for, platen_liquid_parse_tablerow;
platen_liquid_tag_parser platen_liquid_parse_interrupt;
platen_liquid_tag_parser platen_liquid_parse_assign, platen_liquid_parse_capture,
    platen_liquid_parse_counter, platen_liquid_parse_cycle, platen_liquid_parse_ifchanged;
platen_liquid_tag_parser platen_liquid_parse_include, platen_liquid_parse_render;
platen_liquid_tag_parser platen_liquid_parse_layout, platen_liquid_parse_block;

#endif
