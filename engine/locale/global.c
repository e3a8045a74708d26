/* The global `platen`: the render's locale, its direction of writing, its time zone, and what
 * will become of its images. */
#include <unicode/uchar.h>
#include <unicode/uscript.h>

#include "locale/builtins.h"
#include "locale/match.h"
#include "value/render_global.h"

static bool is_right_to_left(const char *script)
{
    int32_t code = u_getPropertyValueEnum(UCHAR_SCRIPT, script);
    return code != UCHAR_INVALID_CODE && uscript_isRightToLeft((UScriptCode)code);
}

static bool add_member(platen_runtime *runtime, platen_map *map, const char *key, platen_text text)
{
    return platen_map_set(runtime, map, platen_string(platen_text_of(key)), platen_string(text));
}

static bool describe_render(platen_call *call, platen_value input, platen_value *out)
{
    (void)input;
    platen_runtime *runtime = call->runtime;
    if (!platen_require_locale(call)) {
        return false;
    }
    platen_locale *locale = runtime->locale;
    if (!platen_locale_tag_expand_cached(locale->cache, &locale->tag)) {
        return platen_error_out_of_memory(runtime->error);
    }
    const char *direction = is_right_to_left(locale->tag.likely.script) ? "rtl" : "ltr";
    platen_map *members = platen_map_new(runtime, 4);
    *out = platen_map_value(members);
    return members && add_member(runtime, members, "locale", platen_text_of(locale->tag.text)) &&
           add_member(runtime, members, "direction", platen_text_of(direction)) &&
           add_member(runtime, members, "timezone", locale->timezone) &&
           add_member(runtime, members, "images",
                      platen_text_of(locale->images ? locale->images : "keep"));
}

static const platen_builtin globals[] = {
    {.name = PLATEN_RENDER_GLOBAL, .apply = describe_render, .is_property = true},
};

const platen_builtin_table platen_locale_globals = {globals, PLATEN_COUNT(globals)};
