/* What a front end is given, and the table of front ends. */
#ifndef PLATEN_SYNTAX_SYNTAX_H
#define PLATEN_SYNTAX_SYNTAX_H

#include "core/escape.h"
#include "syntax/ast.h"

/* How far a parser may recurse. The finished tree has its own, higher bound. */
#define PLATEN_MAX_NESTING 400

typedef struct platen_parse {
    /* Scratch memory, the error and the registry. The compiler copies what it keeps. */
    platen_runtime *runtime;
    const platen_options *options;
    const platen_source *source;
    bool autoescape; /* whether PRINT escapes in this file */
    unsigned depth;

    /* Another template of the snapshot, for a syntax that joins files when it
     * compiles; NULL if there is none. Asking makes the name a dependency. */
    const platen_source *(*read)(struct platen_parse *parse, platen_text name);
    void *reader;

    /* Set by a front end whose file names its own layout, or none, so that the `layout`
     * setting does not apply to it. */
    bool chooses_layout;
} platen_parse;

typedef struct platen_syntax {
    const char *name;
    const char *extensions[3]; /* with the dot */
    /* Gives the file's statements, which may be none. */
    bool (*parse)(platen_parse *parse, platen_node **out);
    bool accepts_array_context;
    bool accepts_any_context; /* also a string, number or boolean */
    bool keeps_byte_order_mark;
    /* How a render of one of its files spells escaped characters; NULL for Jinja2's way. */
    const platen_entity_spelling *entities;

    /* Rules for its files, which engine/api applies. */
    bool defaults_to_html;          /* welcome.hbs is HTML, though no other extension says so */
    bool shares_partials_with_text; /* yet it does not escape within welcome.txt.hbs */
    bool finds_partials;            /* other templates are named as snapshot/partials.h describes */
    bool takes_layout;              /* the `layout` setting wraps its HTML templates */
    /* Its extensions meant nothing in the last release; see snapshot/released_reading.c. */
    bool has_new_extensions;
    /* Whether a file that may compile both ways has Jinja's statements and none of this
     * syntax's. May be NULL. */
    bool (*looks_like_jinja)(platen_text source);
} platen_syntax;

#define PLATEN_MAX_SYNTAXES 9

/* NULL past the last one. Jinja is first. */
const platen_syntax *platen_syntax_at(size_t index);
const platen_syntax *platen_syntax_named(const char *name);
/* The syntax that the last extension picks, or NULL. `*stem` is the name without it. */
const platen_syntax *platen_syntax_of_file(platen_text name, platen_text *stem);

/* Runs the front end and bounds the tree's depth, so that walks may recurse freely. */
bool platen_syntax_parse(const platen_syntax *syntax, platen_parse *parse, platen_node **out);

/* Helpers for front ends. Offsets are into `parse->source`. Each sets the error
 * when it returns false or NULL. */

bool platen_parse_fail(platen_parse *parse, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Brackets a recursive step. Call platen_parse_leave() only if entering succeeded. */
bool platen_parse_enter(platen_parse *parse, size_t offset);
static inline void platen_parse_leave(platen_parse *parse)
{
    parse->depth--;
}

platen_node *platen_node_new(platen_parse *parse, platen_node_kind kind, size_t offset);
platen_node *platen_node_constant(platen_parse *parse, platen_value value, size_t offset);
/* A string literal: the author's own text, so it is trusted. */
platen_node *platen_node_string(platen_parse *parse, platen_text text, size_t offset);
platen_node *platen_node_name(platen_parse *parse, platen_text name, size_t offset);
platen_node *platen_node_text(platen_parse *parse, platen_text text, size_t offset);

/* These take their place from `subject` and pass a NULL one through, so calls can nest. */
platen_node *platen_node_wrap(platen_parse *parse, platen_node_kind kind, platen_node *subject);
/* Applies a dialect's `helper`; `operands` may be NULL for none. */
platen_node *platen_node_apply(platen_parse *parse, const platen_builtin *helper,
                               platen_node *subject, platen_node *operands);

/* Resolves `path` against the directory of the file being parsed. An absolute
 * path and one that leaves the template directory are errors. */
bool platen_parse_relative_name(platen_parse *parse, platen_text path, size_t offset,
                                platen_text *out);

#endif
