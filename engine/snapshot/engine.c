/* Makes an engine: checks and copies its options, and registers the built-ins. */
#include "snapshot/engine.h"

#include <stdlib.h>

#include "builtins/builtins.h"
#include "mail/mail.h"
#include "options/options.h"

const char *platen_syntax_name(size_t index)
{
    const platen_syntax *syntax = platen_syntax_at(index);
    return syntax ? syntax->name : NULL;
}

static bool choose_syntax(platen_engine *engine, platen_error *error)
{
    engine->syntax = platen_syntax_named(engine->options.syntax);
    if (engine->syntax) {
        return true;
    }
    platen_suggestion suggestion = {.wanted = platen_text_of(engine->options.syntax)};
    for (size_t i = 0; platen_syntax_at(i); i++) {
        platen_suggestion_offer(&suggestion, platen_text_of(platen_syntax_at(i)->name));
    }
    platen_error_set(error, PLATEN_ERROR_ARGUMENT, "unknown syntax '%s'", engine->options.syntax);
    platen_error_suggest(error, &suggestion);
    return false;
}

static bool check_locale(platen_engine *engine, platen_error *error)
{
    if (!platen_locale_tag_parse(platen_text_of(engine->options.locale), &engine->locale)) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT,
                                "the locale '%s' is not a language tag such as de or de-AT",
                                engine->options.locale);
    }
    platen_locale_cache *cache = platen_locale_cache_new();
    bool known =
        cache ? platen_locale_check_zone(cache, platen_text_of(engine->options.timezone), error)
              : platen_error_out_of_memory(error);
    platen_locale_cache_free(cache);
    return known;
}

static bool set_up(platen_engine *engine, platen_error *error)
{
    platen_options *options = &engine->options;
    if (options->undefined == PLATEN_UNDEFINED_DEFAULT) {
        options->undefined = PLATEN_UNDEFINED_LENIENT;
    }
    /* A string's length has 32 bits. */
    options->max_output = options->max_output < UINT32_MAX ? options->max_output : UINT32_MAX;

    engine->styles = platen_style_cache_new();
    if (!engine->styles) {
        return platen_error_out_of_memory(error);
    }
    platen_runtime runtime = platen_runtime_make(&engine->arena, error);
    return platen_options_copy_strings(&runtime, options) && choose_syntax(engine, error) &&
           platen_options_check(options, error) && check_locale(engine, error) &&
           platen_register_builtins(&runtime, &engine->registry) &&
           platen_register_methods(&runtime, &engine->registry) &&
           platen_register_locale(&runtime, &engine->registry);
}

platen_status platen_engine_new(const platen_options *options, platen_engine **out,
                                platen_error *error)
{
    platen_error failure;
    platen_engine *engine = calloc(1, sizeof *engine);
    *out = NULL;
    if (!engine) {
        platen_error_out_of_memory(&failure);
        return platen_error_export(&failure, error);
    }
    engine->arena = platen_arena_make(SIZE_MAX);
    engine->options = options ? *options : platen_default_options();
    if (!set_up(engine, &failure)) {
        platen_engine_free(engine);
        return platen_error_export(&failure, error);
    }
    *out = engine;
    return PLATEN_OK;
}

void platen_engine_free(platen_engine *engine)
{
    if (engine) {
        platen_style_cache_free(engine->styles);
        platen_arena_free(&engine->arena);
        free(engine);
    }
}
