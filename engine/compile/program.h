/* A compiled template. Immutable, but for what its chunks remember. */
#ifndef PLATEN_COMPILE_PROGRAM_H
#define PLATEN_COMPILE_PROGRAM_H

#include "compile/opcodes.h"
#include "output/chunk.h"
#include "output/escaper.h"
#include "syntax/syntax.h"

#define PLATEN_NO_SLOT UINT32_MAX

/* Whether something is Markup, or escapes. */
typedef enum platen_marking { PLATEN_NEVER, PLATEN_ALWAYS, PLATEN_IF_AUTOESCAPING } platen_marking;

typedef struct platen_lookup {
    platen_value key;       /* missing if it is computed */
    platen_value undefined; /* the result if there is nothing */
} platen_lookup;

/* On the stack, in this order: positional values, names and values of keywords
 * in turn, a sequence to spread, a map to spread. */
typedef struct platen_call_site {
    /* Of the method, filter or test. For READ_MEMBER it is the member's, and `undefined` is missing
     * if only the built-in knows it. It comes first, so that `as.lookup` reads it too. */
    platen_lookup name;
    uint32_t positional;
    uint32_t keywords;
    uint32_t width; /* of all of that */
    bool spreads;
    bool spreads_keywords;
    bool is_test;
    bool is_direct; /* the arguments are positional and as many as the built-in takes */
    bool prints;    /* the next instruction prints the result, so a macro may write to the output */
    bool filters_block;            /* it is among the filters of a filter block or set block */
    const platen_builtin *builtin; /* for APPLY; NULL if unknown */
    const platen_value *constants; /* for PIPE: the arguments */
    size_t weight;                 /* of those */
    uint32_t passes;               /* for PIPE: the built-in's, one load nearer */
} platen_call_site;

typedef struct platen_loop_site {
    uint32_t slot;
    bool reusable; /* the template cannot keep hold of the loop object */
    bool recursive;
    const struct platen_function *filter; /* takes an item and returns whether to keep it */
} platen_loop_site;

typedef struct platen_instruction {
    uint8_t opcode;
    uint8_t mode;
    uint16_t hops;
    uint32_t index;
    union {
        const platen_value *value;
        platen_chunk *chunk;
        const platen_lookup *lookup;
        const platen_call_site *call;
        const platen_loop_site *loop;
        const struct platen_function *function;
    } as;
} platen_instruction;

typedef enum platen_function_kind {
    PLATEN_FUNCTION_TEMPLATE,
    PLATEN_FUNCTION_BLOCK,
    PLATEN_FUNCTION_MACRO,
    PLATEN_FUNCTION_LOOP,  /* a recursive loop; slot 0 takes the items, slot 1 the depth */
    PLATEN_FUNCTION_FILTER /* a loop's condition; slot 0 takes the item */
} platen_function_kind;

typedef struct platen_function {
    platen_function_kind kind;
    platen_text name; /* NULL bytes for the body of a call block */
    const struct platen_program *program;
    const platen_instruction *code;
    const platen_location *locations; /* one for each instruction */
    uint32_t length;
    uint32_t slot_count;
    uint32_t stack_size;
    platen_marking marking; /* of its text, when that is used as a value */
    bool has_closures;      /* so its frame must outlive the call */

    /* The slots that cache names of the context, if the code has a FORGET_NAMES. */
    const uint32_t *name_slots;
    uint32_t name_count;

    /* A macro's parameters are its first slots. */
    const platen_text *parameters;
    uint32_t parameter_count;
    uint32_t required_count;
    bool uses_caller;
    uint32_t caller_slot; /* PLATEN_NO_SLOT, as are the next two, unless implicit */
    uint32_t varargs_slot;
    uint32_t kwargs_slot;
} platen_function;

typedef struct platen_program {
    const platen_source *source;
    const platen_syntax *syntax;
    bool autoescape;
    const platen_escaper *escaper; /* for its format; NULL for none, or with `escape: plain` */
    bool chooses_layout;           /* see platen_parse */
    bool escapes_as_includer;      /* it escapes unless plain text of its own syntax includes it */
    const platen_function *main;
    platen_map block_numbers; /* from a name to its place in `blocks` */
    const platen_function **blocks;
    platen_map references; /* keys: the templates it names with a literal */
    platen_map macros;     /* keys: the macros at its top level */
} platen_program;

static inline const platen_function *platen_program_block(const platen_program *program,
                                                          platen_text name)
{
    const platen_value *number = platen_map_find(&program->block_numbers, name);
    return number ? program->blocks[number->as.integer] : NULL;
}

typedef struct platen_compile_options {
    platen_escaping escaping;      /* wherever autoescape is on */
    const platen_escaper *escaper; /* see platen_program */
    bool inherits_escaping;   /* without autoescape, its data is still escaped for the output */
    bool escapes_as_caller;   /* for macros that serve as filters in any kind of file */
    bool escapes_as_includer; /* see platen_program */
} platen_compile_options;

/* Parses and compiles `parse->source`. The program is made in `arena` and borrows
 * from the sources. */
bool platen_compile(const platen_syntax *syntax, platen_parse *parse,
                    platen_compile_options options, platen_arena *arena,
                    const platen_program **out);

#endif
