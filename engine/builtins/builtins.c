/* Registering all tables of built-ins. */
#include "builtins/builtins.h"

#include "builtins/tables.h"

static const platen_builtin_table *const filter_tables[] = {
    &platen_conversion_filters, &platen_html_filters,     &platen_markdown_filters,
    &platen_number_filters,     &platen_ordering_filters, &platen_pprint_filters,
    &platen_selection_filters,  &platen_sequence_filters, &platen_text_filters,
    &platen_url_filters,        &platen_wordwrap_filters,
};

bool platen_register_builtins(platen_runtime *runtime, platen_registry *registry)
{
    for (size_t i = 0; i < PLATEN_COUNT(filter_tables); i++) {
        if (!platen_registry_add(runtime, &registry->filters, *filter_tables[i])) {
            return false;
        }
    }
    return platen_registry_add(runtime, &registry->tests, platen_tests) &&
           platen_registry_add(runtime, &registry->functions, platen_global_functions) &&
           platen_registry_add(runtime, &registry->functions, platen_lipsum_functions);
}
