/* The table of front ends. A new syntax takes one folder and one row here. */
#include "syntax/handlebars/handlebars.h"
#include "syntax/javascript/lowering.h"
#include "syntax/jinja/jinja.h"
#include "syntax/laz/laz.h"
#include "syntax/liquid/liquid.h"
#include "syntax/mootools/mootools.h"
#include "syntax/mustache/mustache.h"
#include "syntax/recognition.h"
#include "syntax/syntax.h"
#include "syntax/templatelite/templatelite.h"
#include "syntax/templatepro/templatepro.h"
#include "syntax/teruel/teruel.h"

static const platen_syntax syntaxes[] = {
    {.name = "jinja",
     .extensions = {".j2", ".jinja", ".jinja2"},
     .parse = platen_jinja_parse,
     .keeps_byte_order_mark = true},
    {.name = "templatepro", .extensions = {".tpro"}, .parse = platen_templatepro_parse},
    {.name = "teruel", .extensions = {".teruel"}, .parse = platen_teruel_parse},
    {.name = "templatelite", .extensions = {".tlite"}, .parse = platen_templatelite_parse},
    {.name = "laz", .extensions = {".laz"}, .parse = platen_laz_parse},
    {.name = "mootools",
     .extensions = {".moo"},
     .parse = platen_mootools_parse,
     .accepts_array_context = true},
    {.name = "handlebars",
     .extensions = {".hbs", ".handlebars"},
     .parse = platen_handlebars_parse,
     .accepts_array_context = true,
     .accepts_any_context = true,
     .entities = &platen_handlebars_entities,
     .defaults_to_html = true,
     .shares_partials_with_text = true,
     .finds_partials = true,
     .takes_layout = true,
     .has_new_extensions = true,
     .looks_like_jinja = platen_js_looks_like_jinja},
    {.name = "mustache",
     .extensions = {".mustache"},
     .parse = platen_mustache_parse,
     .accepts_array_context = true,
     .accepts_any_context = true,
     .entities = &platen_mustache_entities,
     .defaults_to_html = true,
     .shares_partials_with_text = true,
     .finds_partials = true,
     .takes_layout = true,
     .has_new_extensions = true,
     .looks_like_jinja = platen_js_looks_like_jinja},
    {.name = "liquid",
     .extensions = {".liquid"},
     .parse = platen_liquid_parse,
     .defaults_to_html = true,
     .shares_partials_with_text = true,
     .finds_partials = true,
     .takes_layout = true,
     .has_new_extensions = true,
     .looks_like_jinja = platen_is_jinja_rather_than_liquid},
};

_Static_assert(PLATEN_COUNT(syntaxes) <= PLATEN_MAX_SYNTAXES, "raise PLATEN_MAX_SYNTAXES");

const platen_syntax *platen_syntax_at(size_t index)
{
    return index < PLATEN_COUNT(syntaxes) ? &syntaxes[index] : NULL;
}

const platen_syntax *platen_syntax_named(const char *name)
{
    for (size_t i = 0; i < PLATEN_COUNT(syntaxes); i++) {
        if (strcmp(syntaxes[i].name, name) == 0) {
            return &syntaxes[i];
        }
    }
    return NULL;
}

const platen_syntax *platen_syntax_of_file(platen_text name, platen_text *stem)
{
    *stem = name;
    for (size_t i = 0; i < PLATEN_COUNT(syntaxes); i++) {
        const platen_syntax *syntax = &syntaxes[i];
        for (size_t j = 0; j < PLATEN_COUNT(syntax->extensions) && syntax->extensions[j]; j++) {
            platen_text extension = platen_text_of(syntax->extensions[j]);
            if (platen_text_ends_caseless(name, extension)) {
                stem->length -= extension.length;
                return syntax;
            }
        }
    }
    return NULL;
}
