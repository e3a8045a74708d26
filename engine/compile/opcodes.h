/* The instruction set. One list yields the enum and each instruction's effect on
 * the stack's height; where that depends on the operands the compiler adds the rest.
 * Comments name the members of platen_instruction that are used. */
#ifndef PLATEN_COMPILE_OPCODES_H
#define PLATEN_COMPILE_OPCODES_H

/* clang-format off */
#define PLATEN_OPCODES(X)                                                                          \
    X(CONSTANT,          1) /* value */                                                            \
    X(POP,              -1)                                                                        \
    X(LOAD,              1) /* slot `index`; undefined with the name in value if unset */          \
    X(LOAD_OUTER,        1) /* the same, `hops` functions out; with no value, unset stays unset */ \
    X(LOAD_NAME,         1) /* the name in value, from the context, cached in slot `index` */      \
    X(RESOLVE,           1) /* the same, not cached, and missing if absent */                      \
    X(STORE,            -1) /* slot `index` */                                                     \
    X(CLEAR,             0) /* slot `index` */                                                     \
    X(EXPORT,            0) /* copies the top to the context under value; mode: an import */       \
    X(SHARE,            -1) /* sets the shared name in value; slot `index` caches that name */     \
    X(FORGET_NAMES,      0) /* empties the slots that cache names */                               \
    X(CONTEXT,           1)                                                                        \
    X(SELF,              1)                                                                        \
    X(SUPER,             1) /* mode: rendered at once */                                           \
                                                                                                   \
    X(SEQUENCE,          1) /* of `index` values; mode: its type */                                \
    X(MAP,               1) /* of `index` keys and values */                                       \
    X(UNPACK,           -1) /* into `index` values, the first on top */                            \
    X(GET_KEY,           0) /* lookup, whose key no dict method can hide; `index`: hint slot */    \
    X(LOOK_UP,          -1) /* lookup, with the key on the stack; mode: platen_lookup_order */     \
    X(SLICE,            -3)                                                                        \
    X(SET_ATTRIBUTE,    -2) /* value names it; the namespace is on top */                          \
    X(UNARY,             0) /* mode: operator */                                                   \
    X(BINARY,           -1) /* mode: operator */                                                   \
    X(COMPARE,          -1) /* mode: operator */                                                   \
    X(COMPARE_CHAINED,  -1) /* keeps the right side if it holds, else jumps with false */          \
    X(CONCAT,            1) /* of `index` values; mode: escaping */                                \
                                                                                                   \
    X(APPLY,             0) /* call: a filter or test, over an input and the arguments */          \
    X(PIPE,              0) /* the same with the arguments in the site; `index` as for GET_KEY */  \
    X(CALL,              0) /* call, over a callee and the arguments */                            \
    X(CALL_METHOD,       0) /* call, over an owner and the arguments */                            \
    X(CLOSURE,           1) /* function */                                                         \
    X(RETURN,            0) /* mode: with the value on top */                                      \
                                                                                                   \
    X(JUMP,              0) /* to `index`, as are all jumps */                                     \
    X(JUMP_BACK,         0) /* and count the loop's length against the time limit */               \
    X(JUMP_IF_FALSE,    -1)                                                                        \
    X(JUMP_OR_POP,      -1) /* jumps, keeping the top, if its truth equals mode */                 \
    X(JUMP_IF_SET,      -1)                                                                        \
    X(JUMP_IF_EXTENDED,  0)                                                                        \
    X(ITERATE,          -1) /* loop */                                                             \
    X(NEXT,              1) /* loop; jumps, pushing nothing, at the end */                         \
                                                                                                   \
    X(TEXT,              0) /* chunk */                                                            \
    X(HTML,              0) /* chunk, where contextual escaping follows the HTML */                \
    X(PRINT,            -1) /* mode: platen_escaping; `index`: only while autoescape is on */      \
    X(CAPTURE,           1) /* pushes a mark; mode: platen_marking; `index`: in place */           \
    X(END_CAPTURE,       0) /* turns the mark into the text */                                     \
    X(MARK_SAFE,         0) /* while autoescape is on */                                           \
    X(AUTOESCAPE,        0) /* swaps the top with the setting */                                   \
                                                                                                   \
    X(BLOCK,             0) /* value names it, over `index` locals; hops: its node's flags */      \
    X(EXTENDS,          -1)                                                                        \
    X(INCLUDE,          -1) /* over a name and `index` locals; hops: its node's flags */           \
    X(TRY_INCLUDE,       0) /* likewise; leaves whether the template exists */                     \
    X(IMPORT,            0) /* likewise */                                                         \
    X(IMPORT_NAME,       1) /* value names it; the module stays */
/* clang-format on */

typedef enum platen_opcode {
#define PLATEN_OPCODE_CONSTANT(name, effect) PLATEN_OP_##name,
    PLATEN_OPCODES(PLATEN_OPCODE_CONSTANT)
#undef PLATEN_OPCODE_CONSTANT
} platen_opcode;

#endif
