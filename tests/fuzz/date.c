/* Dates, date patterns and zone names. The input is a value, as JSON or else as text, and may go
 * on with a pattern and a zone. A date that is read must read the same once it is written out. */

#include "fuzz.h"
#include "locale/time/moment.h"
#include "value/json/json.h"

static bool apply(platen_runtime *runtime, const char *filter, platen_value input,
                  const platen_value *arguments, size_t count, platen_value *out)
{
    const platen_builtin *row =
        platen_registry_find(&runtime->registry->filters, platen_text_of(filter));
    platen_call call = {.runtime = runtime, .arguments = arguments, .count = count};
    if (!platen_apply(row, &call, input, out)) {
        fuzz_check_error(runtime->error);
        return false;
    }
    if (out->type == PLATEN_STRING) {
        fuzz_check_utf8(platen_bytes(*out));
    }
    return out->type != PLATEN_UNDEFINED;
}

static void try_filters(platen_runtime *runtime, platen_text rest)
{
    platen_text text = fuzz_take_part(&rest);
    platen_value options[3] = {platen_string(fuzz_take_part(&rest)), platen_none(), platen_none()};
    options[2] = rest.length > 0 ? platen_string(rest) : options[2];
    platen_value input;
    if (!platen_json_read(runtime, text, &input)) {
        input = platen_string(text);
    }
    platen_value shown;
    apply(runtime, "format_datetime", input, options, PLATEN_COUNT(options), &shown);
    apply(runtime, "format_relative", input, NULL, 0, &shown);
    apply(runtime, "date_add", input, (platen_value[]){platen_integer(1), platen_integer(-1)}, 2,
          &shown);

    platen_value written;
    platen_value again;
    if (apply(runtime, "date_add", input, NULL, 0, &written) &&
        apply(runtime, "date_add", written, NULL, 0, &again)) {
        fuzz_check_equal(platen_bytes(written), platen_bytes(again), "a date is read as written");
    }
}

void fuzz_date(const fuzz_job *job)
{
    platen_arena arena = platen_arena_make(job->limits.max_memory);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_registry registry = {0};
    platen_locale locale = {.tag.text = "en",
                            .timezone = PLATEN_TEXT("America/New_York"),
                            .knows_now = true,
                            .cache = platen_locale_cache_new()};
    fuzz_require(locale.cache && platen_register_locale(&runtime, &registry), "the filters exist");
    runtime.registry = &registry;
    runtime.locale = &locale;
    platen_text input = fuzz_repaired(job->input);
    try_filters(&runtime, input);
    fuzz_free_text(input);
    platen_locale_cache_free(locale.cache);
    platen_arena_free(&arena);
}
