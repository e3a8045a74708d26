/* Opens ICU's formatters through the thread's cache, and turns its results into values. */
#include "locale/icu.h"

#include <unicode/ustring.h>

static void *open_formatter(platen_call *call, const platen_formatter_kind *kind,
                            const platen_format_key *key)
{
    platen_icu_locale locale;
    if (!platen_icu_find_locale(&key->tag, &locale) &&
        !platen_icu_find_locale(&call->runtime->locale->default_tag, &locale)) {
        locale = (platen_icu_locale){"en"};
    }
    UErrorCode status = U_ZERO_ERROR;
    void *formatter = kind->open(locale.id, key->description, &status);
    if (platen_icu_check(call, status)) {
        return formatter;
    }
    if (formatter) {
        kind->release(formatter);
    }
    return NULL;
}

void *platen_icu_formatter(platen_call *call, const platen_formatter_kind *kind,
                           const platen_format_key *key)
{
    platen_runtime *runtime = call->runtime;
    if (!platen_charge(runtime, PLATEN_ICU_FORMATTING_WORK)) {
        return NULL;
    }
    char joined[sizeof *key];
    char *end = stpcpy(stpcpy(joined, key->tag.text) + 1, key->description);
    platen_text name = {joined, (size_t)(end - joined)};

    void *formatter = platen_locale_cache_find(runtime->locale->cache, kind->shelf, name);
    if (formatter || !platen_charge(runtime, PLATEN_ICU_OPENING_WORK)) {
        return formatter;
    }
    formatter = open_formatter(call, kind, key);
    if (formatter && !platen_locale_cache_put(runtime->locale->cache, kind->shelf, name, formatter,
                                              kind->release)) {
        platen_error_out_of_memory(runtime->error);
        return NULL;
    }
    return formatter;
}

bool platen_icu_check(platen_call *call, UErrorCode status)
{
    if (status == U_MEMORY_ALLOCATION_ERROR) {
        return platen_error_out_of_memory(call->runtime->error);
    }
    return U_SUCCESS(status) ||
           platen_fail(call->runtime, "%s: ICU cannot format this with the given options (%s)",
                       call->builtin->name, u_errorName(status));
}

bool platen_icu_string(platen_call *call, const UChar *text, int32_t length, platen_value *out)
{
    int32_t capacity = length * 3 + 1; /* one UTF-16 unit gives at most three bytes */
    char *bytes = platen_allocate(call->runtime, (size_t)capacity);
    if (!bytes) {
        return false;
    }
    UErrorCode status = U_ZERO_ERROR;
    int32_t size = 0;
    u_strToUTF8WithSub(bytes, capacity, &size, text, length, 0xFFFD, NULL, &status);
    *out = platen_string((platen_text){bytes, (size_t)size});
    return platen_icu_check(call, status);
}
