/* The one tree that every front end produces and the compiler consumes.
 *
 * All nodes have the same members, and each kind's comment says which it uses.
 * Every child may be NULL, and may head a list linked through `next`. A node
 * stands in the tree once. Scoping is Jinja2's; a front end keeps variables of
 * its own under names that start with '$', which are passed on to included
 * templates like any other local. */
#ifndef PLATEN_SYNTAX_AST_H
#define PLATEN_SYNTAX_AST_H

#include "value/call.h"
#include "value/operators.h"

/* clang-format off */
#define PLATEN_NODE_KINDS(X)                                                                       \
    /* Expressions */                                                                              \
    X(CONSTANT)       /* value: a scalar or a string */                                            \
    X(NAME)           /* name */                                                                   \
    X(CONTEXT)        /* all that names resolve to (locals aside) as one value */                  \
    X(INHERITED)      /* the variable `name` of an including template, else subject */             \
    X(LIST)           /* [operands] */                                                             \
    X(TUPLE)          /* (operands) */                                                             \
    X(MAP)            /* {operands}: keys and values in turn */                                    \
    X(ATTRIBUTE)      /* subject.name */                                                           \
    X(ITEM)           /* subject[operands] */                                                      \
    X(SLICE)          /* subject[operands]: three, a constant none for a gap */                    \
    X(UNARY)          /* op subject */                                                             \
    X(BINARY)         /* subject op operands */                                                    \
    X(AND)            /* subject and operands */                                                   \
    X(OR)             /* subject or operands */                                                    \
    X(CONCAT)         /* operands, joined by ~ */                                                  \
    X(COMPARE)        /* subject, then operands: one or more COMPARAND */                          \
    X(COMPARAND)      /* op subject */                                                             \
    X(CONDITIONAL)    /* body if test else otherwise */                                            \
    X(CALL)           /* subject(operands) */                                                      \
    X(FILTER)         /* subject | name(operands); see `builtin` */                                \
    X(TEST)           /* subject is name(operands) */                                              \
    X(CAPTURED)       /* the rendered body, within a FILTER_BLOCK or SET_BLOCK */                  \
    X(RENDERED_SUPER) /* super() if this block overrides one, else undefined */                    \
                                                                                                   \
    /* Arguments other than plain positional ones, which come first */                             \
    X(KEYWORD)        /* name=subject */                                                           \
    X(SPREAD)         /* *subject */                                                               \
    X(SPREAD_KEYWORDS)/* **subject */                                                              \
                                                                                                   \
    /* Statements. A target is a NAME, a TUPLE of targets, or, for SET and                         \
     * SET_BLOCK, an ATTRIBUTE of a NAME (a namespace). */                                         \
    X(TEXT)           /* value: a string */                                                        \
    X(PRINT)          /* {{ subject }} */                                                          \
    X(DO)             /* do subject */                                                             \
    X(IF)             /* operands: one or more BRANCH; else otherwise */                           \
    X(BRANCH)         /* if test: body */                                                          \
    X(FOR)            /* for target in subject if test: body; else otherwise */                    \
    X(WHILE)          /* while test: body; opens no scope */                                       \
    X(BREAK)          /* the compiler refuses these two outside a loop */                          \
    X(CONTINUE)       /* goes on with the innermost FOR or WHILE */                                \
    X(SECTION)        /* body; opens no scope */                                                   \
    X(EXIT)           /* leaves the innermost SECTION */                                           \
    X(SET)            /* set target = subject */                                                   \
    X(SET_BLOCK)      /* set target to subject, an expression over CAPTURED body */                \
    X(FILTER_BLOCK)   /* print subject, an expression over CAPTURED body */                        \
    X(WITH)           /* with operands (each a SET): body */                                       \
    X(AUTOESCAPE)     /* autoescape subject: body */                                               \
    X(MACRO)          /* macro name(operands, each a PARAMETER): body */                           \
    X(PARAMETER)      /* name, with the default subject */                                         \
    X(CALL_BLOCK)     /* call(operands, each a PARAMETER) subject, a CALL: body */                 \
    X(BLOCK)          /* block name: body */                                                       \
    X(EXTENDS)        /* extends subject */                                                        \
    X(INCLUDE)        /* include subject; see below */                                             \
    X(IMPORT)         /* import subject as target */                                               \
    X(FROM_IMPORT)    /* from subject import operands, each an IMPORTED */                         \
    X(IMPORTED)       /* name as target */
/* clang-format on */

typedef enum platen_node_kind {
#define PLATEN_NODE_CONSTANT_OF(kind) PLATEN_NODE_##kind,
    PLATEN_NODE_KINDS(PLATEN_NODE_CONSTANT_OF)
#undef PLATEN_NODE_CONSTANT_OF
} platen_node_kind;

/* An INCLUDE may have two alternatives to the file. If its `test`, a macro or none, is a macro,
 * its `body` runs in place of it; `name` is then what such a MACRO is called in whichever file
 * defines it. If there is no such file, its `otherwise` runs, and that is no error. */

/* The `operands` of an INCLUDE are names and values in turn: further variables for the file.
 * The `name` of a FOR, if it has one, is what its `loop` is called. */

typedef enum platen_node_flag {
    PLATEN_FOR_RECURSIVE = 1 << 0,
    /* Python's loop: no scope and no `loop`, and else runs unless the loop breaks. */
    PLATEN_FOR_PYTHON = 1 << 1,
    /* `loop` is not defined in the body; the name stays an ordinary one. */
    PLATEN_FOR_NO_LOOP_VARIABLE = 1 << 2,
    PLATEN_BLOCK_SCOPED = 1 << 3,
    PLATEN_BLOCK_REQUIRED = 1 << 4,
    PLATEN_INCLUDE_IGNORE_MISSING = 1 << 5,
    PLATEN_WITH_CONTEXT = 1 << 6, /* INCLUDE, IMPORT and FROM_IMPORT */
    /* A FILTER that is unknown is an error only if it runs, as inside an IF. */
    PLATEN_FILTER_DEFERRED = 1 << 7,

    /* On a NAME that is a target. It is set in the template's context from whatever scope, so it
     * outlives that scope, though a local of the same name still hides it. */
    PLATEN_NAME_SHARED = 1 << 8,
    /* INCLUDE and BLOCK: the shared names that it sets are set for this template too. */
    PLATEN_SHARES_VARIABLES = 1 << 9,
    /* The file sees the request's context, but no variable of any template. */
    PLATEN_INCLUDE_ISOLATED = 1 << 10,
    /* A NAME for which `self` and `super` are nothing special. */
    PLATEN_NAME_ORDINARY = 1 << 11,
    /* Any node that only serves the front end, and that inference passes over. */
    PLATEN_BOOKKEEPING = 1 << 12
} platen_node_flag;

typedef struct platen_node {
    platen_node_kind kind;
    platen_operator op;
    unsigned flags;
    platen_location location;
    /* For ATTRIBUTE and ITEM, how the source spells the whole path ("user.name"),
     * which an undefined result reports. Optional. */
    platen_text spelling;

    platen_text name;
    platen_value value;
    /* Set in a FILTER to call a dialect's own static row in place of a registered
     * name. Its subject may then be NULL. */
    const platen_builtin *builtin;

    struct platen_node *target;
    struct platen_node *subject;
    struct platen_node *operands;
    struct platen_node *test;
    struct platen_node *body;
    struct platen_node *otherwise;
    struct platen_node *next;
} platen_node;

#define PLATEN_NODE_CHILDREN 6

/* The members from `target` to `otherwise`, for walks that treat them alike. */
static inline const platen_node *platen_node_child(const platen_node *node, size_t index)
{
    const platen_node *children[PLATEN_NODE_CHILDREN] = {
        node->target, node->subject, node->operands, node->test, node->body, node->otherwise};
    return children[index];
}

/* The variable through which the body of a FOR sees its loop. It ends in a NUL. */
static inline platen_text platen_loop_name(const platen_node *loop)
{
    return loop->name.bytes ? loop->name : PLATEN_TEXT("loop");
}

/* A list under construction. All zero is empty. */
typedef struct platen_nodes {
    platen_node *first;
    platen_node *last;
} platen_nodes;

/* Appends `node` and whatever follows it. NULL adds nothing and returns false,
 * so a failed constructor can be passed straight in. */
bool platen_nodes_add(platen_nodes *list, platen_node *node);

size_t platen_node_count(const platen_node *list);

/* The variable in which a Liquid layout gets the page that it wraps. */
#define PLATEN_LAYOUT_CONTENT PLATEN_TEXT("content_for_layout")
/* The name of Liquid's {% block %} that has none. No template can spell it. */
#define PLATEN_NAMELESS_BLOCK PLATEN_TEXT("(content)")

#endif
