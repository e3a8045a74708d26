/* Warning about printed nulls, and replacing them. */
#include "value/null.h"

#include "value/warning.h"

bool platen_null_or_default(platen_runtime *runtime, platen_value null, platen_value replacement,
                            platen_value *out)
{
    platen_type printed = platen_as_printed(null).type;
    if (runtime->nulls != PLATEN_NULL_IN_EMAIL || printed > PLATEN_NONE) {
        *out = runtime->nulls == PLATEN_NULL_IS_MISSING ? replacement : null;
        return true;
    }
    platen_value *kept = platen_allocate(runtime, sizeof *kept);
    if (kept) {
        *kept = platen_as_printed(replacement);
    }
    *out = (platen_value){
        .type = PLATEN_NONE, .flags = PLATEN_NULL_HAS_DEFAULT, .as.bytes = (const char *)kept};
    return kept != NULL;
}

static bool use_default(platen_call *call, platen_value input, platen_value *out)
{
    (void)call;
    *out = platen_as_printed(input);
    return true;
}

const platen_builtin platen_use_default = {.name = "use_default",
                                           .apply = use_default,
                                           .data_flow = PLATEN_KEEPS_SPANS,
                                           .passes = ~PLATEN_TYPE_BIT(PLATEN_NONE)};

static bool report_null(platen_runtime *runtime, platen_value null, bool counts_as_missing)
{
    platen_text path = null.length > 0 ? platen_bytes(null) : platen_running_path(runtime);
    if (counts_as_missing && runtime->undefined == PLATEN_UNDEFINED_STRICT) {
        return platen_error_set(runtime->error, PLATEN_ERROR_UNDEFINED, "'%.*s' is null",
                                PLATEN_SHOW(path));
    }
    return platen_warn(runtime, PLATEN_WARNING_NULL_VALUE, "%.*s is null", PLATEN_SHOW(path));
}

bool platen_warn_null(platen_runtime *runtime, platen_value null)
{
    return report_null(runtime, null, runtime->nulls >= PLATEN_NULL_IN_EMAIL);
}

bool platen_warn_blank_null(platen_runtime *runtime, platen_value null)
{
    return report_null(runtime, null, runtime->nulls == PLATEN_NULL_IS_MISSING);
}
