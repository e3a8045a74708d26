/* Calls, filters and tests. */
#include "compile/compiler.h"
#include "value/null.h"

static bool is_positional(const platen_node *argument)
{
    return argument->kind != PLATEN_NODE_KEYWORD && argument->kind != PLATEN_NODE_SPREAD &&
           argument->kind != PLATEN_NODE_SPREAD_KEYWORDS;
}

static void add_keyword(platen_compiler *compiler, const platen_node *node, platen_text name,
                        platen_map *seen)
{
    if (platen_map_find(seen, name)) {
        platen_compiler_fail(compiler, node, "the argument '%.*s' is given twice",
                             PLATEN_SHOW(name));
    }
    compiler->failed = compiler->failed ||
                       !platen_map_set(compiler->scratch, seen, platen_string(name), platen_none());
    platen_emit_constant(compiler, platen_string_with(name, PLATEN_TRUSTED));
}

static bool compile_spread(platen_compiler *compiler, const platen_node *arguments,
                           platen_node_kind kind)
{
    while (arguments && arguments->kind != kind) {
        arguments = arguments->next;
    }
    if (arguments) {
        platen_compile_expression(compiler, arguments->subject);
    }
    return arguments != NULL;
}

/* If the code from `start` on only pushes the site's arguments as constants, takes
 * that code back and keeps them in the site. */
static bool absorb_constants(platen_compiler *compiler, platen_call_site *site, uint32_t start)
{
    platen_function_draft *draft = compiler->draft;
    platen_value constants[PLATEN_MAX_PARAMETERS];
    if (compiler->failed || site->positional > PLATEN_COUNT(constants) ||
        draft->function.length - start != site->positional) {
        return false;
    }
    for (uint32_t i = 0; i < site->positional; i++) {
        if (draft->code[start + i].opcode != PLATEN_OP_CONSTANT) {
            return false;
        }
        constants[i] = *draft->code[start + i].as.value;
    }
    site->constants = platen_keep(compiler, constants, site->positional * sizeof *constants);
    site->weight = platen_weight_of_all(constants, site->positional);
    draft->function.length = start;
    return true;
}

/* Lets the VM look the member up as it does for GET_KEY. */
static platen_instruction prepare_member(platen_compiler *compiler, platen_call_site *site)
{
    if (!compiler->failed) {
        site->name.key = site->constants[0];
        site->name.undefined = site->builtin->spells_absence
                                   ? platen_undefined(platen_bytes(site->constants[1]))
                                   : platen_missing();
    }
    return (platen_instruction){.opcode = PLATEN_OP_READ_MEMBER,
                                .index = platen_new_hint_slot(compiler)};
}

/* Pushes the arguments of `node` and then emits the call that `site` describes. */
static void compile_site(platen_compiler *compiler, const platen_node *node, platen_opcode opcode,
                         platen_call_site site, const platen_function *caller)
{
    platen_map keywords = {0};
    uint32_t start = compiler->draft->function.length;
    for (const platen_node *argument = node->operands; argument; argument = argument->next) {
        if (is_positional(argument)) {
            platen_compile_expression(compiler, argument);
            site.positional++;
        }
    }
    for (const platen_node *argument = node->operands; argument; argument = argument->next) {
        if (argument->kind == PLATEN_NODE_KEYWORD) {
            add_keyword(compiler, argument, argument->name, &keywords);
            platen_compile_expression(compiler, argument->subject);
        }
    }
    if (caller) {
        add_keyword(compiler, node, PLATEN_TEXT("caller"), &keywords);
        platen_emit(compiler,
                    (platen_instruction){.opcode = PLATEN_OP_CLOSURE, .as.function = caller});
    }
    site.keywords = keywords.count;
    site.spreads = compile_spread(compiler, node->operands, PLATEN_NODE_SPREAD);
    site.spreads_keywords = compile_spread(compiler, node->operands, PLATEN_NODE_SPREAD_KEYWORDS);
    site.width = site.positional + 2 * site.keywords + site.spreads + site.spreads_keywords;
    site.is_direct = site.builtin && !site.filters_block && site.width == site.positional &&
                     platen_accepts_count(site.builtin, site.positional);

    platen_instruction call = {.opcode = opcode};
    if (site.is_direct && absorb_constants(compiler, &site, start)) {
        call = site.builtin->reads_member
                   ? prepare_member(compiler, &site)
                   : (platen_instruction){.opcode = PLATEN_OP_PIPE, .index = PLATEN_NO_SLOT};
        site.passes = site.builtin->passes;
    }
    call.as.call = platen_keep(compiler, &site, sizeof site);
    platen_emit(compiler, call);
    platen_adjust_stack(compiler, -(int64_t)site.width);
}

void platen_compile_call(platen_compiler *compiler, const platen_node *node,
                         const platen_function *caller, bool prints)
{
    const platen_node *callee = node->subject;
    platen_call_site site = {.prints = prints};
    bool is_method = callee->kind == PLATEN_NODE_ATTRIBUTE;
    if (is_method) {
        site.name = platen_make_lookup(compiler, callee, platen_string(callee->name));
    }
    compiler->location = node->location;
    platen_compile_expression(compiler, is_method ? callee->subject : callee);
    compile_site(compiler, node, is_method ? PLATEN_OP_CALL_METHOD : PLATEN_OP_CALL, site, caller);
}

/* A custom row may belong to a snapshot, which the program can outlive. */
static const platen_builtin *keep_builtin(platen_compiler *compiler, const platen_builtin *builtin)
{
    if (!builtin || !builtin->is_custom) {
        return builtin;
    }
    platen_builtin copy = *builtin;
    copy.name = platen_keep(compiler, builtin->name, strlen(builtin->name) + 1);
    return platen_keep(compiler, &copy, sizeof copy);
}

static const platen_builtin *find_builtin(platen_compiler *compiler, const platen_node *node)
{
    bool is_test = node->kind == PLATEN_NODE_TEST;
    const platen_registry *registry = compiler->scratch->registry;
    const platen_map *names = is_test ? &registry->tests : &registry->filters;
    const platen_builtin *found = platen_registry_find(names, node->name);
    bool may_not_run = compiler->scope->open_branches > 0 || (node->flags & PLATEN_FILTER_DEFERRED);
    if (!found && !may_not_run && !compiler->failed) {
        platen_fail_unknown(compiler->scratch, names, is_test ? "test" : "filter", node->name);
        compiler->scratch->error->status = PLATEN_ERROR_SYNTAX;
        platen_error_locate(compiler->scratch->error, node->location);
        compiler->failed = true;
    }
    return keep_builtin(compiler, found);
}

static bool filters_block(const platen_node *filter)
{
    while (filter && filter->kind == PLATEN_NODE_FILTER) {
        filter = filter->subject;
    }
    return filter && filter->kind == PLATEN_NODE_CAPTURED;
}

void platen_compile_filter(platen_compiler *compiler, const platen_node *node)
{
    const platen_builtin *row = node->builtin ? node->builtin : find_builtin(compiler, node);
    compiler->is_printed = compiler->is_printed && row && !row->writes_null;
    if (node->subject) {
        platen_compile_expression(compiler, node->subject);
    } else {
        platen_emit_constant(compiler, platen_missing());
    }
    platen_call_site site = {.builtin = row, .is_test = node->kind == PLATEN_NODE_TEST};
    if (!site.builtin) {
        site.name.key = platen_keep_value(compiler, platen_string(node->name));
    }
    site.filters_block = platen_follows_html(compiler) && filters_block(node);
    compile_site(compiler, node, PLATEN_OP_APPLY, site, NULL);
    /* PRINT itself takes the replacement out of a null. */
    if (row && row->shape == PLATEN_SHAPE_DEFAULT && compiler->is_printed &&
        node != compiler->print_subject) {
        site = (platen_call_site){.builtin = &platen_use_default};
        compile_site(compiler, &(platen_node){0}, PLATEN_OP_APPLY, site, NULL);
    }
}
