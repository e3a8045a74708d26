/* The compiler's state, shared by its files.
 *
 * The first failure sets the error and `failed`; from then on emitting does
 * nothing, so the steps need not check each other. */
#ifndef PLATEN_COMPILE_COMPILER_H
#define PLATEN_COMPILE_COMPILER_H

#include "compile/program.h"

/* The jumps to one place that is not yet known, linked through their operands. */
typedef struct platen_label {
    uint32_t latest; /* its position plus one; 0 for none */
} platen_label;

/* Something that break, continue and exit must find or undo. */
typedef struct platen_enclosure {
    enum { PLATEN_IN_LOOP, PLATEN_IN_SECTION, PLATEN_IN_CAPTURE, PLATEN_IN_AUTOESCAPE } kind;
    platen_label next;
    platen_label end;
    struct platen_enclosure *outer;
} platen_enclosure;

/* A function under construction. */
typedef struct platen_function_draft {
    platen_function function;
    platen_instruction *code;
    platen_location *locations;
    size_t code_capacity;
    size_t location_capacity;
    uint32_t height; /* of the stack at this point */
    unsigned level;  /* how many functions enclose it */
    bool within_block;
    platen_map name_slots; /* from a context name to the slot that caches it */
    bool forgets_names;
    platen_enclosure *enclosure;
    struct platen_function_draft *outer;
} platen_function_draft;

typedef struct platen_symbol {
    platen_text name;
    /* What it holds when its scope is entered. */
    enum { PLATEN_GIVEN, PLATEN_UNSET, PLATEN_FROM_OUTER, PLATEN_FROM_CONTEXT } start;
    uint32_t slot; /* PLATEN_NO_SLOT for a context name that is only read */
    unsigned level;
} platen_symbol;

typedef struct platen_scope {
    platen_map numbers; /* from a name to its place in `symbols` */
    platen_symbol *symbols;
    size_t capacity;
    uint32_t *locals; /* the places of those that an include is handed */
    size_t local_count;
    size_t local_capacity;
    bool is_top_level; /* what it sets, blocks and importers see */
    bool is_muted;     /* its text is dropped once the template has extended another */
    unsigned open_branches;
    struct platen_scope *outer;
} platen_scope;

typedef struct platen_compiler {
    platen_runtime *scratch;
    platen_runtime kept; /* allocates for the program */
    platen_program *program;
    bool failed;

    platen_function_draft *draft;
    platen_scope *scope;
    size_t handed_locals;     /* to all includes, imports and scoped blocks so far */
    platen_location location; /* of the instructions being emitted */
    platen_escaping escaping;
    platen_marking autoescape;
    bool inherits_escaping; /* the file has no autoescape, and no tag here has turned it off */
    enum { PLATEN_NOT_EXTENDED, PLATEN_MAYBE_EXTENDED, PLATEN_EXTENDED } extended;
    size_t block_capacity;
    bool names_render_global; /* so the context, when taken as one value, must include it */

    /* The block whose text a CAPTURED node stands for. */
    const platen_node *capturing;
    /* The expression being compiled goes into a PRINT, and is no test or argument of a call. */
    bool is_printed;
    const platen_node *print_subject; /* the whole of that expression */
} platen_compiler;

/* Whether what is printed here is escaped for its place in the HTML. */
static inline bool platen_follows_html(const platen_compiler *compiler)
{
    return compiler->escaping == PLATEN_ESCAPING_CONTEXTUAL && compiler->autoescape != PLATEN_NEVER;
}

/* For a print where autoescape is not on. */
static inline platen_escaping platen_fallback_escaping(const platen_compiler *compiler)
{
    return compiler->inherits_escaping ? PLATEN_ESCAPING_INHERITED : PLATEN_ESCAPING_NONE;
}

/* emit.c */

void platen_compiler_fail(platen_compiler *compiler, const platen_node *node, const char *format,
                          ...) __attribute__((format(printf, 3, 4)));
/* Notes the outcome of a step that has set the error itself, and returns it. */
bool platen_compiler_check(platen_compiler *compiler, bool succeeded);

/* These copy into the program. */
void *platen_keep(platen_compiler *compiler, const void *data, size_t size);
platen_text platen_keep_text(platen_compiler *compiler, platen_text text);
platen_value platen_keep_value(platen_compiler *compiler, platen_value value);
void platen_keep_name(platen_compiler *compiler, platen_map *names, platen_text name,
                      platen_value value);

void platen_emit(platen_compiler *compiler, platen_instruction instruction);
void platen_emit_op(platen_compiler *compiler, platen_opcode opcode, unsigned mode, size_t index);
void platen_emit_value(platen_compiler *compiler, platen_opcode opcode, size_t index,
                       platen_value value);
void platen_emit_constant(platen_compiler *compiler, platen_value value);
/* Accounts for what an instruction pushes or pops beyond its listed effect. */
void platen_adjust_stack(platen_compiler *compiler, int64_t change);

void platen_emit_jump(platen_compiler *compiler, platen_instruction jump, platen_label *label);
void platen_jump(platen_compiler *compiler, platen_opcode opcode, platen_label *label);
void platen_place_label(platen_compiler *compiler, platen_label *label);

uint32_t platen_new_slot(platen_compiler *compiler);
/* Where a lookup within a loop remembers the place of its key; PLATEN_NO_SLOT elsewhere. */
uint32_t platen_new_hint_slot(platen_compiler *compiler);
void platen_begin_function(platen_compiler *compiler, platen_function_draft *draft,
                           platen_function_kind kind);
/* Emits the return. NULL on failure. */
const platen_function *platen_end_function(platen_compiler *compiler);

/* scope.c */

void platen_open_scope(platen_compiler *compiler, platen_scope *scope);
void platen_close_scope(platen_compiler *compiler);
/* Declares a variable that the scope's construct sets, and returns its slot. */
uint32_t platen_declare(platen_compiler *compiler, platen_text name);
void platen_declare_target(platen_compiler *compiler, const platen_node *target);
/* Finds the variables that `nodes` use in the current scope. */
void platen_survey(platen_compiler *compiler, const platen_node *nodes);
/* Gives the surveyed variables their first values. */
void platen_enter_scope(platen_compiler *compiler);

void platen_emit_load(platen_compiler *compiler, const platen_node *variable);
/* Pops a value into a name that has PLATEN_NAME_SHARED. */
void platen_emit_share(platen_compiler *compiler, platen_text name);
void platen_emit_store(platen_compiler *compiler, platen_text name, bool is_import);
/* Pushes the names and values of the visible locals and returns how many there are. */
size_t platen_emit_locals(platen_compiler *compiler);

/* usage.c */

/* Whether `nodes` read `name` before anything in them sets it. */
bool platen_reads_first(const platen_node *nodes, const char *name);
/* The target that sets `name`, or NULL. */
const platen_node *platen_find_assignment(const platen_node *nodes, const char *name);
/* Whether `name` is used other than as in `name.attribute`. */
bool platen_passes_on(const platen_node *nodes, const char *name);
bool platen_has_node(const platen_node *nodes, platen_node_kind kind, unsigned flags);
/* Whether an expression uses neither variables nor calls. */
bool platen_is_constant(const platen_node *node);
/* Whether a constant is `name`, or a dotted path that starts with it, in any letter case. */
bool platen_spells_path(const platen_node *nodes, platen_text name);

/* expression.c and call.c */

void platen_compile_expression(platen_compiler *compiler, const platen_node *node);
platen_lookup platen_make_lookup(platen_compiler *compiler, const platen_node *node,
                                 platen_value key);
/* `caller` is a call block's body, or NULL. */
void platen_compile_call(platen_compiler *compiler, const platen_node *node,
                         const platen_function *caller, bool prints);
void platen_compile_filter(platen_compiler *compiler, const platen_node *node);

/* statement.c, loop.c, macro.c and composition.c */

void platen_compile_statements(platen_compiler *compiler, const platen_node *nodes);
/* Surveys, enters and compiles the body of a scope that was just opened. */
void platen_compile_scope_body(platen_compiler *compiler, const platen_node *body);
/* Pops a value into `target`. */
void platen_compile_assignment(platen_compiler *compiler, const platen_node *target);
void platen_compile_captured(platen_compiler *compiler);

void platen_compile_for(platen_compiler *compiler, const platen_node *node);
void platen_compile_while(platen_compiler *compiler, const platen_node *node);
void platen_compile_section(platen_compiler *compiler, const platen_node *node);
void platen_compile_leap(platen_compiler *compiler, const platen_node *node);
/* Compiles `body` within `enclosure`, whose kind the caller has set. */
void platen_compile_enclosed(platen_compiler *compiler, platen_enclosure *enclosure,
                             const platen_node *body);

void platen_compile_macro(platen_compiler *compiler, const platen_node *node);
void platen_compile_call_block(platen_compiler *compiler, const platen_node *node);

void platen_compile_block(platen_compiler *compiler, const platen_node *node);
void platen_compile_extends(platen_compiler *compiler, const platen_node *node);
void platen_compile_inclusion(platen_compiler *compiler, const platen_node *node);

#endif
