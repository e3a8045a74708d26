/* The instruction set. Each row has an opcode, its effect on the stack's height, and its
 * operand. Where the effect depends on the instruction, the compiler adds the rest. Comments
 * name the other members of platen_instruction that are used. */
#ifndef PLATEN_COMPILE_OPCODES_H
#define PLATEN_COMPILE_OPCODES_H

/* Which member of an instruction's `as` an opcode uses. */
typedef enum platen_operand {
    PLATEN_OPERAND_NONE,
    PLATEN_OPERAND_VALUE,
    PLATEN_OPERAND_CHUNK,
    PLATEN_OPERAND_LOOKUP,
    PLATEN_OPERAND_CALL,
    PLATEN_OPERAND_LOOP,
    PLATEN_OPERAND_FUNCTION
} platen_operand;

/* clang-format off */
#define PLATEN_OPCODES(X)                                                                          \
    X(CONSTANT,         1, VALUE)                                                                  \
    X(POP,             -1, NONE)                                                                   \
    X(LOAD,             1, VALUE)   /* slot `index`; undefined with the name in value if unset */  \
    /* the same, `hops` functions out; with no value, unset stays unset */                         \
    X(LOAD_OUTER,       1, VALUE)                                                                  \
    /* the name in value, from the context, cached in slot `index` */                              \
    X(LOAD_NAME,        1, VALUE)                                                                  \
    X(RESOLVE,          1, VALUE)   /* the same, not cached, and missing if absent */              \
    X(STORE,           -1, NONE)    /* slot `index` */                                             \
    X(CLEAR,            0, NONE)    /* slot `index` */                                             \
    /* copies the top to the context under value; mode: an import */                               \
    X(EXPORT,           0, VALUE)                                                                  \
    /* sets the shared name in value; slot `index` caches that name */                             \
    X(SHARE,           -1, VALUE)                                                                  \
    X(FORGET_NAMES,     0, NONE)    /* empties the slots that cache names */                       \
    X(CONTEXT,          1, NONE)                                                                   \
    X(SELF,             1, NONE)                                                                   \
    X(SUPER,            1, NONE)    /* mode: rendered at once */                                   \
                                                                                                   \
    X(SEQUENCE,         1, NONE)    /* of `index` values; mode: its type */                        \
    X(MAP,              1, NONE)    /* of `index` keys and values */                               \
    X(UNPACK,          -1, NONE)    /* into `index` values, the first on top */                    \
    X(GET_KEY,          0, LOOKUP)  /* whose key no dict method can hide; `index`: hint slot */    \
    X(READ_MEMBER,      0, CALL)    /* a PIPE whose row reads a member; `index`: hint slot */      \
    X(LOOK_UP,         -1, LOOKUP)  /* with the key on the stack; mode: platen_lookup_order */     \
    X(SLICE,           -3, NONE)                                                                   \
    X(SET_ATTRIBUTE,   -2, VALUE)   /* value names it; the namespace is on top */                  \
    X(UNARY,            0, NONE)    /* mode: operator */                                           \
    X(BINARY,          -1, NONE)    /* mode: operator */                                           \
    X(COMPARE,         -1, NONE)    /* mode: operator */                                           \
    X(COMPARE_CHAINED, -1, NONE)    /* keeps the right side if it holds, else jumps with false */  \
    X(CONCAT,           1, NONE)    /* of `index` values; mode: escaping */                        \
                                                                                                   \
    X(APPLY,            0, CALL)    /* a filter or test, over an input and the arguments */        \
    X(PIPE,             0, CALL)    /* the same with the arguments in the site */                  \
    X(CALL,             0, CALL)    /* over a callee and the arguments */                          \
    X(CALL_METHOD,      0, CALL)    /* over an owner and the arguments */                          \
    X(CLOSURE,          1, FUNCTION)                                                               \
    X(RETURN,           0, NONE)    /* mode: with the value on top */                              \
                                                                                                   \
    X(JUMP,             0, NONE)    /* to `index`, as are all jumps */                             \
    X(JUMP_BACK,        0, NONE)    /* and count the loop's length against the time limit */       \
    X(JUMP_IF_FALSE,   -1, NONE)                                                                   \
    X(JUMP_OR_POP,     -1, NONE)    /* jumps, keeping the top, if its truth equals mode */         \
    X(JUMP_IF_SET,     -1, NONE)    /* mode: keeps the top if it jumps */                          \
    X(JUMP_IF_EXTENDED, 0, NONE)                                                                   \
    X(ITERATE,         -1, LOOP)                                                                   \
    X(NEXT,             1, LOOP)    /* jumps, pushing nothing, at the end */                       \
                                                                                                   \
    X(TEXT,             0, CHUNK)                                                                  \
    X(HTML,             0, CHUNK)   /* where contextual escaping follows the HTML */               \
    /* mode: platen_escaping; `index`: only while autoescape is on */                              \
    X(PRINT,           -1, NONE)                                                                   \
    X(CAPTURE,          1, NONE)    /* pushes a mark; mode: platen_marking; `index`: in place */   \
    X(END_CAPTURE,      0, NONE)    /* turns the mark into the text */                             \
    X(MARK_SAFE,        0, NONE)    /* while autoescape is on */                                   \
    X(AUTOESCAPE,       0, NONE)    /* swaps the top with the setting */                           \
                                                                                                   \
    /* value names it, over `index` locals; hops: its node's flags */                              \
    X(BLOCK,            0, VALUE)                                                                  \
    X(EXTENDS,         -1, NONE)                                                                   \
    X(INCLUDE,         -1, NONE)    /* over a name and `index` locals; hops: its node's flags */   \
    X(TRY_INCLUDE,      0, NONE)    /* likewise; leaves whether the template exists */             \
    X(IMPORT,           0, NONE)    /* likewise */                                                 \
    X(IMPORT_NAME,      1, VALUE)   /* value names it; the module stays */
/* clang-format on */

typedef enum platen_opcode {
#define PLATEN_OPCODE_CONSTANT(name, effect, operand) PLATEN_OP_##name,
    PLATEN_OPCODES(PLATEN_OPCODE_CONSTANT)
#undef PLATEN_OPCODE_CONSTANT
} platen_opcode;

#endif
