/* Registers the built-ins that depend on the locale, and reads the options that they share. */
#include "locale/builtins.h"

bool platen_register_locale(platen_runtime *runtime, platen_registry *registry)
{
    return platen_registry_add(runtime, &registry->filters, platen_number_format_filters) &&
           platen_registry_add(runtime, &registry->filters, platen_date_format_filters) &&
           platen_registry_add(runtime, &registry->filters, platen_date_arithmetic_filters) &&
           platen_registry_add(runtime, &registry->filters, platen_relative_time_filters) &&
           platen_registry_add(runtime, &registry->functions, platen_date_functions) &&
           platen_registry_add(runtime, &registry->functions, platen_locale_globals) &&
           platen_registry_add(runtime, &registry->functions, platen_gettext_functions);
}

bool platen_require_locale(platen_call *call)
{
    return call->runtime->locale ||
           platen_fail(call->runtime, "%s works only during a render", call->builtin->name);
}

bool platen_has_option(const platen_call *call, size_t index)
{
    platen_value argument = platen_argument(call, index);
    if (argument.type == PLATEN_UNDEFINED) {
        /* Reading it then reports the fault. */
        return call->runtime->undefined == PLATEN_UNDEFINED_STRICT &&
               !(argument.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT);
    }
    return argument.type != PLATEN_MISSING && argument.type != PLATEN_NONE;
}

bool platen_text_option(platen_call *call, size_t index, platen_text *out)
{
    return !platen_has_option(call, index) || platen_text_argument(call, index, out);
}

bool platen_locale_option(platen_call *call, size_t index, platen_locale_tag *out)
{
    platen_text name = {0};
    if (!platen_require_locale(call) || !platen_text_option(call, index, &name)) {
        return false;
    }
    *out = call->runtime->locale->tag;
    return !name.bytes || platen_locale_tag_parse(name, out) ||
           platen_fail(call->runtime, "%s: '%.*s' is not a locale such as 'de' or 'pt-BR'",
                       call->builtin->name, PLATEN_SHOW(name));
}
