/* Copies and checks a whole platen_options. */
#include "options/options.h"

#include "core/utf8.h"

bool platen_options_copy_strings(platen_runtime *runtime, platen_options *options)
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

bool platen_options_check(const platen_options *options, platen_error *error)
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

platen_text platen_setting_bytes(const platen_setting *setting, platen_options *options)
{
    const char *member = (const char *)options + setting->offset;
    switch (setting->type) {
    case PLATEN_SETTING_BOOLEAN:
        return (platen_text){member, sizeof(bool)};
    case PLATEN_SETTING_CHOICE:
    case PLATEN_SETTING_COUNT:
        return (platen_text){member, sizeof(unsigned)};
    case PLATEN_SETTING_SIZE:
        return (platen_text){member, sizeof(size_t)};
    case PLATEN_SETTING_SECONDS:
        return (platen_text){member, sizeof(double)};
    default:
        member = *platen_setting_string(setting, options);
        return member ? platen_text_of(member) : (platen_text){0};
    }
}
