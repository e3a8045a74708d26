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

typedef enum platen_node_kind {
    /* Expressions */
    PLATEN_NODE_CONSTANT,       /* value: a scalar or a string */
    PLATEN_NODE_NAME,           /* name */
    PLATEN_NODE_CONTEXT,        /* all that names resolve to (locals aside) as one value */
    PLATEN_NODE_INHERITED,      /* the variable `name` of an including template, else subject */
    PLATEN_NODE_LIST,           /* [operands] */
    PLATEN_NODE_TUPLE,          /* (operands) */
    PLATEN_NODE_MAP,            /* {operands}: keys and values in turn */
    PLATEN_NODE_ATTRIBUTE,      /* subject.name */
    PLATEN_NODE_ITEM,           /* subject[operands] */
    PLATEN_NODE_SLICE,          /* subject[operands]: three, a constant none for a gap */
    PLATEN_NODE_UNARY,          /* op subject */
    PLATEN_NODE_BINARY,         /* subject op operands */
    PLATEN_NODE_AND,            /* subject and operands */
    PLATEN_NODE_OR,             /* subject or operands */
    PLATEN_NODE_CONCAT,         /* operands, joined by ~ */
    PLATEN_NODE_COMPARE,        /* subject, then operands: one or more COMPARAND */
    PLATEN_NODE_COMPARAND,      /* op subject */
    PLATEN_NODE_CONDITIONAL,    /* body if test else otherwise */
    PLATEN_NODE_CALL,           /* subject(operands) */
    PLATEN_NODE_FILTER,         /* subject | name(operands); see `builtin` */
    PLATEN_NODE_TEST,           /* subject is name(operands) */
    PLATEN_NODE_CAPTURED,       /* the rendered body, within a FILTER_BLOCK or SET_BLOCK */
    PLATEN_NODE_RENDERED_SUPER, /* super() if this block overrides one, else undefined */

    /* Arguments other than plain positional ones, which come first */
    PLATEN_NODE_KEYWORD,         /* name=subject */
    PLATEN_NODE_SPREAD,          /* *subject */
    PLATEN_NODE_SPREAD_KEYWORDS, /* **subject */

    /* Statements. A target is a NAME, a TUPLE of targets, or, for SET and
     * SET_BLOCK, an ATTRIBUTE of a NAME (a namespace). */
    PLATEN_NODE_TEXT,         /* value: a string */
    PLATEN_NODE_PRINT,        /* {{ subject }} */
    PLATEN_NODE_DO,           /* do subject */
    PLATEN_NODE_IF,           /* operands: one or more BRANCH; else otherwise */
    PLATEN_NODE_BRANCH,       /* if test: body */
    PLATEN_NODE_FOR,          /* for target in subject if test: body; else otherwise */
    PLATEN_NODE_WHILE,        /* while test: body; opens no scope */
    PLATEN_NODE_BREAK,        /* the compiler refuses these two outside a loop */
    PLATEN_NODE_CONTINUE,     /* goes on with the innermost FOR or WHILE */
    PLATEN_NODE_SECTION,      /* body; opens no scope */
    PLATEN_NODE_EXIT,         /* leaves the innermost SECTION */
    PLATEN_NODE_SET,          /* set target = subject */
    PLATEN_NODE_SET_BLOCK,    /* set target to subject, an expression over CAPTURED body */
    PLATEN_NODE_FILTER_BLOCK, /* print subject, an expression over CAPTURED body */
    PLATEN_NODE_WITH,         /* with operands (each a SET): body */
    PLATEN_NODE_AUTOESCAPE,   /* autoescape subject: body */
    PLATEN_NODE_MACRO,        /* macro name(operands, each a PARAMETER): body */
    PLATEN_NODE_PARAMETER,    /* name, with the default subject */
    PLATEN_NODE_CALL_BLOCK,   /* call(operands, each a PARAMETER) subject, a CALL: body */
    PLATEN_NODE_BLOCK,        /* block name: body */
    PLATEN_NODE_EXTENDS,      /* extends subject */
    PLATEN_NODE_INCLUDE,      /* include subject; see below */
    PLATEN_NODE_IMPORT,       /* import subject as target */
    PLATEN_NODE_FROM_IMPORT,  /* from subject import operands, each an IMPORTED */
    PLATEN_NODE_IMPORTED      /* name as target */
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

#endif
