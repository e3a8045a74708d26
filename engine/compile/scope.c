/* Scopes: gives each variable a numbered slot in its function's frame, by Jinja2's rules.
 *
 * In Jinja2 an assignment inside a loop does not outlive the pass:
 *
 *     {% set n = 1 %}{% for x in items %}{% set n = n + x %}{% endfor %}{{ n }}
 *
 * prints 1. So the loop's `n` gets a slot of its own, which each pass starts with a copy of
 * the outer `n`. To know that before the first instruction, a scope's statements are scanned
 * for the names they set before they are compiled. If no outer scope has the name, the slot
 * starts with the context's value wherever it may be read before it is set.
 *
 * `items`, which nothing sets, is looked up in the context on first use and cached in a slot
 * for the rest of the function's run. */
#include "compile/compiler.h"

void platen_open_scope(platen_compiler *compiler, platen_scope *scope)
{
    *scope = (platen_scope){.outer = compiler->scope,
                            .is_muted = compiler->scope && compiler->scope->is_muted};
    compiler->scope = scope;
}

void platen_close_scope(platen_compiler *compiler)
{
    compiler->scope = compiler->scope->outer;
}

static platen_symbol *find_here(const platen_scope *scope, platen_text name)
{
    const platen_value *number = platen_map_find(&scope->numbers, name);
    return number ? &scope->symbols[number->as.integer] : NULL;
}

static platen_symbol *find(const platen_scope *scope, platen_text name)
{
    platen_symbol *symbol = NULL;
    for (; scope && !symbol; scope = scope->outer) {
        symbol = find_here(scope, name);
    }
    return symbol;
}

static bool has_slot(const platen_symbol *symbol)
{
    return symbol && symbol->slot != PLATEN_NO_SLOT;
}

/* A front end's own variables stay out of the context. */
static bool is_exported(const platen_scope *scope, platen_text name)
{
    return scope->is_top_level && !platen_text_starts_with(name, PLATEN_TEXT("$"));
}

/* Call it when a symbol of the current scope has got its slot. */
static void note_local(platen_compiler *compiler, const platen_symbol *symbol)
{
    platen_scope *scope = compiler->scope;
    if (compiler->failed || is_exported(scope, symbol->name)) {
        return;
    }
    uint32_t *locals =
        platen_arena_grow(compiler->scratch->arena, scope->locals, scope->local_count,
                          &scope->local_capacity, sizeof *locals);
    if (!locals) {
        platen_compiler_check(compiler, platen_fail_memory(compiler->scratch));
        return;
    }
    locals[scope->local_count++] = (uint32_t)(symbol - scope->symbols);
    scope->locals = locals;
}

static void add_symbol(platen_compiler *compiler, platen_symbol symbol)
{
    if (compiler->failed) {
        return;
    }
    platen_scope *scope = compiler->scope;
    size_t count = scope->numbers.count;
    platen_symbol *symbols = platen_arena_grow(compiler->scratch->arena, scope->symbols, count,
                                               &scope->capacity, sizeof symbol);
    if (!symbols) {
        platen_compiler_check(compiler, platen_fail_memory(compiler->scratch));
        return;
    }
    symbol.level = compiler->draft->level;
    symbols[count] = symbol;
    scope->symbols = symbols;
    platen_compiler_check(compiler, platen_map_set(compiler->scratch, &scope->numbers,
                                                   platen_string(symbol.name),
                                                   platen_integer((int64_t)count)));
    if (has_slot(&symbol)) {
        note_local(compiler, &symbols[count]);
    }
}

uint32_t platen_declare(platen_compiler *compiler, platen_text name)
{
    const platen_symbol *known = find_here(compiler->scope, name);
    if (known) {
        return known->slot;
    }
    uint32_t slot = platen_new_slot(compiler);
    add_symbol(compiler, (platen_symbol){.name = name, .start = PLATEN_GIVEN, .slot = slot});
    return slot;
}

void platen_declare_target(platen_compiler *compiler, const platen_node *target)
{
    if (target->kind == PLATEN_NODE_NAME) {
        platen_declare(compiler, target->name);
    }
    for (const platen_node *part = target->operands; part; part = part->next) {
        platen_declare_target(compiler, part);
    }
}

static void note_read(platen_compiler *compiler, platen_text name)
{
    if (!find(compiler->scope, name)) {
        add_symbol(
            compiler,
            (platen_symbol){.name = name, .start = PLATEN_FROM_CONTEXT, .slot = PLATEN_NO_SLOT});
    }
}

static void note_write(platen_compiler *compiler, platen_text name)
{
    platen_scope *scope = compiler->scope;
    platen_symbol *own = find_here(scope, name);
    if (own && !has_slot(own)) {
        own->slot = platen_new_slot(compiler);
        note_local(compiler, own);
    }
    if (own) {
        return;
    }
    const platen_symbol *outer = find(scope->outer, name);
    platen_symbol symbol = {.name = name, .start = PLATEN_UNSET, .slot = platen_new_slot(compiler)};
    if (has_slot(outer)) {
        symbol.start = PLATEN_FROM_OUTER;
    } else if (outer || scope->open_branches > 0) {
        symbol.start = PLATEN_FROM_CONTEXT;
    }
    add_symbol(compiler, symbol);
}

static void survey_target(platen_compiler *compiler, const platen_node *target)
{
    if (target->kind == PLATEN_NODE_NAME && !(target->flags & PLATEN_NAME_SHARED)) {
        note_write(compiler, target->name);
    }
    platen_survey(compiler, target->subject);
    for (const platen_node *part = target->operands; part; part = part->next) {
        survey_target(compiler, part);
    }
}

/* For a statement whose parts share the scope around it but may not run. */
static void survey_branches(platen_compiler *compiler, const platen_node *node)
{
    compiler->scope->open_branches++;
    if (node->target) {
        survey_target(compiler, node->target);
    }
    platen_survey(compiler, node->test);
    platen_survey(compiler, node->operands);
    platen_survey(compiler, node->body);
    platen_survey(compiler, node->otherwise);
    compiler->scope->open_branches--;
}

static void survey_node(platen_compiler *compiler, const platen_node *node)
{
    switch (node->kind) {
    case PLATEN_NODE_NAME:
        note_read(compiler, node->name);
        break;
    case PLATEN_NODE_IF:
    case PLATEN_NODE_WHILE:
    case PLATEN_NODE_SECTION:
        survey_branches(compiler, node);
        break;
    case PLATEN_NODE_FOR:
        platen_survey(compiler, node->subject);
        if (node->flags & PLATEN_FOR_PYTHON) {
            survey_branches(compiler, node);
        }
        break;
    case PLATEN_NODE_MACRO:
        note_write(compiler, node->name);
        break;
    case PLATEN_NODE_WITH:
        for (const platen_node *binding = node->operands; binding; binding = binding->next) {
            platen_survey(compiler, binding->subject);
        }
        break;
    case PLATEN_NODE_CALL_BLOCK:
    case PLATEN_NODE_FILTER_BLOCK:
        platen_survey(compiler, node->subject);
        break;
    case PLATEN_NODE_SET_BLOCK:
        survey_target(compiler, node->target);
        break;
    case PLATEN_NODE_BLOCK:
    case PLATEN_NODE_AUTOESCAPE:
        break;
    default:
        platen_survey(compiler, node->subject);
        platen_survey(compiler, node->operands);
        platen_survey(compiler, node->test);
        platen_survey(compiler, node->body);
        platen_survey(compiler, node->otherwise);
        if (node->target) {
            survey_target(compiler, node->target);
        }
        break;
    }
}

void platen_survey(platen_compiler *compiler, const platen_node *nodes)
{
    for (; nodes && !compiler->failed; nodes = nodes->next) {
        survey_node(compiler, nodes);
    }
}

/* With `undefined` NULL, an unset variable gives a missing value. */
static void emit_read(platen_compiler *compiler, const platen_symbol *symbol,
                      const platen_value *undefined)
{
    uint16_t hops = (uint16_t)(compiler->draft->level - symbol->level);
    platen_emit(compiler,
                (platen_instruction){.opcode = hops == 0 && undefined ? PLATEN_OP_LOAD
                                                                      : PLATEN_OP_LOAD_OUTER,
                                     .hops = hops,
                                     .index = symbol->slot,
                                     .as.value = undefined});
}

void platen_enter_scope(platen_compiler *compiler)
{
    const platen_scope *scope = compiler->scope;
    for (size_t i = 0; i < scope->numbers.count; i++) {
        const platen_symbol *symbol = &scope->symbols[i];
        if (!has_slot(symbol) || symbol->start == PLATEN_GIVEN) {
            continue;
        }
        if (symbol->start == PLATEN_UNSET) {
            platen_emit_op(compiler, PLATEN_OP_CLEAR, 0, symbol->slot);
            continue;
        }
        if (symbol->start == PLATEN_FROM_OUTER) {
            emit_read(compiler, find(scope->outer, symbol->name), NULL);
        } else {
            platen_emit_value(compiler, PLATEN_OP_RESOLVE, 0, platen_undefined(symbol->name));
        }
        platen_emit_op(compiler, PLATEN_OP_STORE, 0, symbol->slot);
    }
}

/* Emits `opcode` with the slot in which this function caches the context's `name`. */
static void emit_context_name(platen_compiler *compiler, platen_opcode opcode, platen_text name)
{
    platen_map *slots = &compiler->draft->name_slots;
    const platen_value *known = platen_map_find(slots, name);
    uint32_t slot = known ? (uint32_t)known->as.integer : platen_new_slot(compiler);
    compiler->failed =
        compiler->failed ||
        !platen_map_set(compiler->scratch, slots, platen_string(name), platen_integer(slot));
    platen_emit_value(compiler, opcode, slot, platen_undefined(name));
}

void platen_emit_share(platen_compiler *compiler, platen_text name)
{
    emit_context_name(compiler, PLATEN_OP_SHARE, name);
}

void platen_emit_load(platen_compiler *compiler, const platen_node *variable)
{
    platen_text name = variable->name;
    bool may_be_special = !(variable->flags & PLATEN_NAME_ORDINARY);
    const platen_symbol *symbol = find(compiler->scope, name);
    if (has_slot(symbol)) {
        platen_value undefined = platen_keep_value(compiler, platen_undefined(name));
        emit_read(compiler, symbol, platen_keep(compiler, &undefined, sizeof undefined));
    } else if (may_be_special && platen_text_is(name, "self")) {
        platen_emit_op(compiler, PLATEN_OP_SELF, 0, 0);
    } else if (may_be_special && platen_text_is(name, "super") && compiler->draft->within_block) {
        platen_emit_op(compiler, PLATEN_OP_SUPER, false, 0);
    } else {
        emit_context_name(compiler, PLATEN_OP_LOAD_NAME, name);
    }
}

void platen_emit_store(platen_compiler *compiler, platen_text name, bool is_import)
{
    if (is_exported(compiler->scope, name)) {
        platen_value key = platen_keep_value(compiler, platen_string(name));
        platen_emit(compiler,
                    (platen_instruction){.opcode = PLATEN_OP_EXPORT,
                                         .mode = is_import,
                                         .as.value = platen_keep(compiler, &key, sizeof key)});
    }
    const platen_symbol *symbol = find_here(compiler->scope, name);
    if (symbol) {
        platen_emit_op(compiler, PLATEN_OP_STORE, 0, symbol->slot);
    }
}

size_t platen_emit_locals(platen_compiler *compiler)
{
    size_t count = 0;
    for (const platen_scope *scope = compiler->scope; scope; scope = scope->outer) {
        for (size_t i = 0; i < scope->local_count && !compiler->failed; i++) {
            const platen_symbol *symbol = &scope->symbols[scope->locals[i]];
            if (find(compiler->scope, symbol->name) == symbol) {
                platen_emit_constant(compiler, platen_string(symbol->name));
                emit_read(compiler, symbol, NULL);
                count++;
            }
        }
    }
    return count;
}
