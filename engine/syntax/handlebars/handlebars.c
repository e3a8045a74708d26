/* The Handlebars front end: reads the file, trims it, and lowers its statements. */
#include "syntax/handlebars/handlebars.h"

#include "syntax/handlebars/lowering.h"

const platen_entity_spelling platen_handlebars_entities = {{
    ['&'] = PLATEN_ENTITY("&amp;"),
    ['<'] = PLATEN_ENTITY("&lt;"),
    ['>'] = PLATEN_ENTITY("&gt;"),
    ['"'] = PLATEN_ENTITY("&quot;"),
    ['\''] = PLATEN_ENTITY("&#x27;"),
    ['`'] = PLATEN_ENTITY("&#x60;"),
    ['='] = PLATEN_ENTITY("&#x3D;"),
}};

platen_text platen_hbs_new_variable(platen_hbs_lowerer *lowerer, const char *purpose)
{
    return platen_numbered_variable(lowerer->parse, purpose, ++lowerer->variable_count);
}

static platen_node *lower_statement(platen_hbs_lowerer *lowerer,
                                    const platen_hbs_statement *statement)
{
    lowerer->offset = statement->offset;
    switch (statement->kind) {
    case PLATEN_HBS_VALUE:
        return platen_js_print(lowerer->parse, platen_hbs_lower_tag(lowerer, statement->call),
                               statement->call->name, statement->is_raw);
    case PLATEN_HBS_BLOCK:
        return platen_hbs_lower_block(lowerer, statement);
    case PLATEN_HBS_PARTIAL:
    case PLATEN_HBS_PARTIAL_BLOCK:
        return platen_hbs_lower_partial(lowerer, statement);
    default:
        return platen_node_text(lowerer->parse, statement->kept, statement->offset);
    }
}

bool platen_hbs_lower_program(platen_hbs_lowerer *lowerer, const platen_hbs_program *program,
                              platen_hbs_level *outside, platen_node **out)
{
    platen_nodes statements = {0};
    size_t offset = lowerer->offset;
    for (const platen_hbs_statement *one = program ? program->first : NULL; one; one = one->next) {
        if (one->kind != PLATEN_HBS_COMMENT && one->kind != PLATEN_HBS_INLINE &&
            !platen_nodes_add(&statements, lower_statement(lowerer, one))) {
            return false;
        }
    }
    lowerer->offset = offset;
    *out = statements.first;
    return !program || !outside || platen_hbs_define_inlines(lowerer, program, outside, out);
}

static bool inherit(platen_parse *parse, platen_nodes *prologue, platen_text name,
                    platen_node *fallback)
{
    return platen_nodes_add(prologue, platen_node_inherit(parse, name, fallback));
}

static platen_node *nothing(platen_parse *parse)
{
    return platen_node_constant(parse, platen_none(), 0);
}

/* Takes over what an includer hands down, or starts from the request's context. */
static bool add_prologue(const platen_hbs_lowerer *lowerer, platen_nodes *out)
{
    platen_parse *parse = lowerer->parse;
    return inherit(parse, out, PLATEN_HBS_THIS, platen_node_new(parse, PLATEN_NODE_CONTEXT, 0)) &&
           (!lowerer->uses_root ||
            inherit(parse, out, PLATEN_HBS_ROOT, platen_node_name(parse, PLATEN_HBS_THIS, 0))) &&
           (!lowerer->level->is_frame_used ||
            inherit(parse, out, PLATEN_HBS_FRAME, nothing(parse))) &&
           (!lowerer->uses_inlines || inherit(parse, out, PLATEN_HBS_INLINES, nothing(parse))) &&
           (!lowerer->uses_partial_block ||
            inherit(parse, out, PLATEN_HBS_PARTIAL_BLOCK_BODY, nothing(parse)));
}

bool platen_handlebars_parse(platen_parse *parse, platen_node **out)
{
    platen_hbs_program file;
    if (!platen_hbs_read(parse, &file)) {
        return false;
    }
    platen_hbs_trim(&file);
    platen_hbs_level top = {.context = PLATEN_HBS_THIS, .frame = PLATEN_HBS_FRAME};
    platen_hbs_lowerer lowerer = {.parse = parse, .level = &top};
    platen_nodes statements = {0};
    platen_node *body;
    if (!platen_hbs_lower_program(&lowerer, &file, NULL, &body) ||
        !platen_hbs_define_inlines(&lowerer, &file, NULL, &body) ||
        !add_prologue(&lowerer, &statements)) {
        return false;
    }
    platen_nodes_add(&statements, body);
    *out = statements.first;
    return true;
}
