/* Compiling a template: parses it, and compiles its top level as the main function. */
#include "compile/compiler.h"
#include "value/render_global.h"

bool platen_compile(const platen_syntax *syntax, platen_parse *parse,
                    platen_compile_options options, platen_arena *arena, const platen_program **out)
{
    const platen_source *source = parse->source;
    platen_node *statements;
    if (!platen_syntax_parse(syntax, parse, &statements)) {
        return false;
    }
    platen_compiler compiler = {.scratch = parse->runtime,
                                .kept = platen_runtime_make(arena, parse->runtime->error),
                                .location = {source, 0},
                                .escaping = options.escaping,
                                .inherits_escaping =
                                    options.inherits_escaping && !parse->autoescape,
                                .autoescape = parse->autoescape ? PLATEN_ALWAYS : PLATEN_NEVER};
    compiler.names_render_global =
        platen_spells_path(statements, PLATEN_TEXT(PLATEN_RENDER_GLOBAL));
    if (options.escapes_as_caller || options.escapes_as_includer) {
        compiler.autoescape = PLATEN_IF_AUTOESCAPING;
    }
    platen_program header = {.source = source,
                             .syntax = syntax,
                             .autoescape = parse->autoescape,
                             .escapes_as_includer = options.escapes_as_includer,
                             .chooses_layout = parse->chooses_layout,
                             .escaper = options.escaper};
    compiler.program = platen_keep(&compiler, &header, sizeof header);
    if (!compiler.program) {
        return false;
    }

    platen_function_draft draft;
    platen_scope scope;
    platen_begin_function(&compiler, &draft, PLATEN_FUNCTION_TEMPLATE);
    platen_open_scope(&compiler, &scope);
    scope.is_top_level = scope.is_muted = true;
    platen_compile_scope_body(&compiler, statements);
    compiler.program->main = platen_end_function(&compiler);
    *out = compiler.program;
    return !compiler.failed;
}
