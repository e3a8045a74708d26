/* Makes an engine: checks and copies its options, and registers the built-ins. */
#include "api/engine.h"

#include <stdlib.h>

#include "builtins/builtins.h"
#include "core/utf8.h"
#include "options/options.h"

/* Gives the options their own copy of each string, and the default for one that is unset. */
static bool copy_texts(platen_runtime *runtime, platen_options *options)
{
    const platen_setting *option;
    for (size_t i = 0; (option = platen_setting_at(i)); i++) {
        if (!platen_setting_is_string(option)) {
            continue;
        }
        const char **text = platen_setting_string(option, options);
        bool is_any_text = option->type == PLATEN_SETTING_ANY_TEXT;
        bool empty_is_unset =
            option->type == PLATEN_SETTING_OPTIONAL_TEXT || (is_any_text && option->fallback);
        if (!*text || (!**text && empty_is_unset)) {
            platen_setting_set_default(option, options);
            continue;
        }
        platen_text given = platen_text_of(*text);
        if (given.length == 0 && !is_any_text) {
            return platen_error_set(runtime->error, PLATEN_ERROR_ARGUMENT, "%s cannot be empty",
                                    option->name);
        }
        if (platen_utf8_valid_length(given) != given.length) {
            return platen_error_set(runtime->error, PLATEN_ERROR_ARGUMENT, "%s is not valid UTF-8",
                                    option->name);
        }
        *text = platen_arena_copy(runtime->arena, given);
        if (!*text) {
            return platen_fail_memory(runtime);
        }
    }
    return true;
}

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

static bool check_lexing(const platen_options *options, platen_error *error)
{
    const char *newline = options->newline_sequence;
    if (strcmp(newline, "\n") != 0 && strcmp(newline, "\r\n") != 0 && strcmp(newline, "\r") != 0) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT,
                                "newline_sequence must be \\n, \\r\\n or \\r");
    }
    if (strcmp(options->block_start_string, options->variable_start_string) == 0 ||
        strcmp(options->block_start_string, options->comment_start_string) == 0 ||
        strcmp(options->variable_start_string, options->comment_start_string) == 0) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT,
                                "block_start_string, variable_start_string and "
                                "comment_start_string must differ");
    }
    return true;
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

    platen_runtime runtime = platen_runtime_make(&engine->arena, error);
    return copy_texts(&runtime, options) && choose_syntax(engine, error) &&
           check_lexing(options, error) && check_locale(engine, error) &&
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
        platen_arena_free(&engine->arena);
        free(engine);
    }
}
