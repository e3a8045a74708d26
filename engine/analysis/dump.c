/* platen_snapshot_dump(): a template's tree and bytecode as text, for people who work on platen. */
#include "analysis/trees.h"
#include "compile/program.h"
#include "core/utf8.h"
#include "value/print.h"

enum { LONGEST_SHOWN_TEXT = 40 };

typedef struct dumper {
    platen_runtime *runtime;
    platen_buffer text;
    /* The latest location and its line, so that finding the next counts only the lines between. */
    platen_location location;
    size_t line;
} dumper;

static bool add_line_number(dumper *dump, platen_location location)
{
    if (location.source != dump->location.source) {
        dump->location = (platen_location){location.source, 0};
        dump->line = 1;
    }
    size_t distance = 0;
    const char *bytes = location.source->text.bytes;
    for (; dump->location.offset < location.offset; distance++) {
        dump->line += bytes[dump->location.offset++] == '\n';
    }
    for (; dump->location.offset > location.offset; distance++) {
        dump->line -= bytes[--dump->location.offset] == '\n';
    }
    platen_buffer_add_format(&dump->text, "%4zu  ", dump->line);
    return platen_charge(dump->runtime, distance + 1);
}

static void add_word(dumper *dump, platen_text word)
{
    if (word.length > 0) {
        platen_buffer_add_byte(&dump->text, ' ');
        platen_buffer_add(&dump->text, word);
    }
}

/* An undefined value stands for the name that it would report. */
static bool add_value(dumper *dump, platen_value value)
{
    if (value.type == PLATEN_MISSING || value.type == PLATEN_UNDEFINED) {
        add_word(dump, platen_bytes(value));
        return true;
    }
    size_t length = value.length;
    if (value.type == PLATEN_STRING) {
        value.length = (uint32_t)platen_utf8_offset(platen_bytes(value), LONGEST_SHOWN_TEXT);
    }
    platen_buffer_add_byte(&dump->text, ' ');
    bool added = platen_add_repr(dump->runtime, &dump->text, value);
    platen_buffer_add_string(&dump->text, value.length < length ? "..." : "");
    return added;
}

static void add_number(dumper *dump, const char *name, uint32_t number)
{
    if (number != 0 && number != PLATEN_NO_SLOT) {
        platen_buffer_add_format(&dump->text, " %s=%u", name, number);
    }
}

/* ---- The tree ---- */

static bool add_nodes(dumper *dump, const platen_node *list, const char *role, int depth)
{
    static const char *const kinds[] = {
#define NAME_OF(kind) #kind,
        PLATEN_NODE_KINDS(NAME_OF)
#undef NAME_OF
    };
    static const char *const roles[PLATEN_NODE_CHILDREN] = {
        "target: ", "subject: ", "operand: ", "test: ", "", "otherwise: "};
    bool ok = true;
    for (const platen_node *node = list; ok && node; node = node->next) {
        ok = add_line_number(dump, node->location);
        platen_buffer_add_format(&dump->text, "%*s%s%s", 2 * depth, "", role, kinds[node->kind]);
        add_word(dump, node->builtin ? platen_text_of(node->builtin->name) : node->name);
        if (node->kind == PLATEN_NODE_UNARY || node->kind == PLATEN_NODE_BINARY ||
            node->kind == PLATEN_NODE_COMPARAND) {
            add_word(dump, platen_text_of(platen_operator_symbol(node->op)));
        }
        ok = ok && add_value(dump, node->value);
        add_number(dump, "flags", node->flags);
        platen_buffer_add_byte(&dump->text, '\n');
        for (size_t i = 0; ok && i < PLATEN_NODE_CHILDREN; i++) {
            ok = add_nodes(dump, platen_node_child(node, i), roles[i], depth + 1);
        }
    }
    return ok;
}

/* ---- The bytecode ---- */

static const struct {
    const char *name;
    platen_operand operand;
} opcodes[] = {
#define ROW(name, effect, operand) {#name, PLATEN_OPERAND_##operand},
    PLATEN_OPCODES(ROW)
#undef ROW
};

static bool add_call_site(dumper *dump, const platen_call_site *site)
{
    add_word(dump,
             site->builtin ? platen_text_of(site->builtin->name) : platen_bytes(site->name.key));
    bool ok = true;
    for (uint32_t i = 0; ok && site->constants && i < site->positional; i++) {
        ok = add_value(dump, site->constants[i]);
    }
    add_number(dump, "arguments", site->constants ? 0 : site->positional);
    add_number(dump, "keywords", site->keywords);
    return ok;
}

static bool add_operand(dumper *dump, const platen_instruction *instruction)
{
    switch (opcodes[instruction->opcode].operand) {
    case PLATEN_OPERAND_VALUE:
        return !instruction->as.value || add_value(dump, *instruction->as.value);
    case PLATEN_OPERAND_CHUNK:
        return add_value(dump, platen_string(instruction->as.chunk->text));
    case PLATEN_OPERAND_LOOKUP:
        return add_value(dump, instruction->as.lookup->key);
    case PLATEN_OPERAND_CALL:
        return add_call_site(dump, instruction->as.call);
    case PLATEN_OPERAND_LOOP:
        platen_buffer_add_format(&dump->text, " slot=%u", instruction->as.loop->slot);
        return true;
    case PLATEN_OPERAND_FUNCTION:
        add_word(dump, instruction->as.function->name);
        return true;
    default:
        return true;
    }
}

static const platen_function *inner_function(const platen_instruction *instruction)
{
    if (instruction->opcode == PLATEN_OP_ITERATE) {
        return instruction->as.loop->filter;
    }
    return instruction->opcode == PLATEN_OP_CLOSURE ? instruction->as.function : NULL;
}

/* The functions that it defines follow it. */
static bool add_function(dumper *dump, const platen_function *function)
{
    static const char *const kinds[] = {[PLATEN_FUNCTION_TEMPLATE] = "template",
                                        [PLATEN_FUNCTION_BLOCK] = "block",
                                        [PLATEN_FUNCTION_MACRO] = "macro",
                                        [PLATEN_FUNCTION_LOOP] = "recursive loop",
                                        [PLATEN_FUNCTION_FILTER] = "loop condition"};
    platen_buffer_add_format(&dump->text, "\nbytecode of the %s", kinds[function->kind]);
    add_word(dump, function->name);
    platen_buffer_add_format(&dump->text, " (slots: %u, stack: %u)\n", function->slot_count,
                             function->stack_size);
    bool ok = true;
    for (uint32_t at = 0; ok && at < function->length; at++) {
        const platen_instruction *instruction = &function->code[at];
        ok = add_line_number(dump, function->locations[at]);
        platen_buffer_add_format(&dump->text, "%4u %s", at, opcodes[instruction->opcode].name);
        ok = ok && add_operand(dump, instruction);
        add_number(dump, "index", instruction->index);
        add_number(dump, "mode", instruction->mode);
        add_number(dump, "hops", instruction->hops);
        platen_buffer_add_byte(&dump->text, '\n');
    }
    for (uint32_t at = 0; ok && at < function->length; at++) {
        const platen_function *inner = inner_function(&function->code[at]);
        ok = !inner || add_function(dump, inner);
    }
    return ok;
}

static bool add_template(dumper *dump, const platen_tree *tree)
{
    const platen_program *program = tree->program;
    platen_buffer_add_format(&dump->text, "tree (%s)\n", tree->syntax->name);
    bool ok = add_nodes(dump, tree->statements, "", 0) && add_function(dump, program->main);
    for (size_t i = 0; ok && i < program->block_numbers.count; i++) {
        ok = add_function(dump, program->blocks[i]);
    }
    return ok;
}

platen_status platen_snapshot_dump(const platen_snapshot *snapshot, platen_text name,
                                   platen_output *out, platen_error *error)
{
    platen_trees trees;
    const platen_tree *tree = platen_trees_open(&trees, snapshot, name);
    dumper dump = {.runtime = &trees.runtime, .text = platen_buffer_on_heap(trees.arena.limit)};
    *out = (platen_output){0};
    bool dumped = tree && add_template(&dump, tree) &&
                  (platen_buffer_take(&dump.text, out) || platen_error_out_of_memory(&trees.error));
    platen_buffer_free(&dump.text);
    platen_trees_close(&trees);
    return dumped ? PLATEN_OK : platen_error_export(&trees.error, error);
}
