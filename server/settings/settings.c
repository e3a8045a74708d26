/* Gathers the settings from their sources, weakest first: defaults, file, variables, flags. */
#include "settings/settings.h"

#include "files/file.h"
#include "settings/cores.h"
#include "settings/settings_file.h"
#include "settings/values.h"

#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_TOKEN_FILE = 4096 };

static void apply_defaults(struct settings *settings)
{
    *settings = (struct settings){.engine = platen_default_options()};
    settings->engine.host_settings = setting_table;
    for (const setting *own = setting_table; own->name; own++) {
        platen_setting_set_default(own, settings);
    }
}

static bool apply_variables(struct settings *settings, settings_error *error)
{
    const setting *row;
    for (size_t i = 0; (row = setting_at(i)); i++) {
        char variable[SETTING_SPELLING_SIZE];
        setting_variable(row, variable);
        const char *value = getenv(variable);
        /* Compose files pass on a variable that is not set as an empty one. */
        if (value && (*value || setting_may_be_empty(row)) &&
            !setting_assign(settings, row, value, variable, error)) {
            return false;
        }
    }
    return true;
}

static bool apply_flags(struct settings *settings, const settings_flag *flags, size_t count,
                        settings_error *error)
{
    for (size_t i = 0; i < count; i++) {
        char flag[2 + SETTING_SPELLING_SIZE] = "--";
        setting_flag(flags[i].row, flag + 2);
        if (!setting_assign(settings, flags[i].row, flags[i].value, flag, error)) {
            return false;
        }
    }
    return true;
}

/* The two are one choice, so a stronger source of either replaces the other. */
static void drop_weaker_token(struct settings *settings, const struct settings *weaker)
{
    bool new_token = settings->token != weaker->token;
    bool new_file = settings->token_file != weaker->token_file;
    if (new_token && !new_file) {
        settings->token_file = NULL;
    } else if (new_file && !new_token) {
        settings->token = NULL;
    }
}

bool settings_load(struct settings *settings, const char *path, const settings_flag *flags,
                   size_t flag_count, settings_error *error)
{
    apply_defaults(settings);
    const char *variable = getenv("PLATEN_CONFIG");
    path = !path && variable && *variable ? variable : path;
    bool guessed = false;
    if (path && !settings_read_file(settings, path, &guessed, error)) {
        return false;
    }
    struct settings weaker = *settings;
    if (!apply_variables(settings, error)) {
        return false;
    }
    drop_weaker_token(settings, &weaker);
    weaker = *settings;
    if (!apply_flags(settings, flags, flag_count, error)) {
        return false;
    }
    drop_weaker_token(settings, &weaker);

    settings->engine.serve_stale = !settings->dev;
    if (guessed) {
        LOG(settings->log_format, LEVEL_WARNING, GUESSED_ENCODING_WARNING,
            log_string("file", path));
    }
    return true;
}

/* Trims `token` in place, since files end in a line break and headers are trimmed too.
 * An empty one is refused: it is more likely a secret that did not arrive than a wish. */
static bool set_token(struct settings *settings, char *token, const char *source,
                      settings_error *error)
{
    static const char spaces[] = " \t\r\n";
    token += strspn(token, spaces);
    size_t length = strlen(token);
    while (length > 0 && strchr(spaces, token[length - 1])) {
        token[--length] = '\0';
    }
    if (length == 0) {
        return settings_fail(error, "%s is empty; leave it unset to serve without a token", source);
    }
    if (strpbrk(token, "\r\n")) {
        return settings_fail(error, "%s must hold one line", source);
    }
    return setting_assign(settings, setting_find("token"), token, source, error);
}

static bool resolve_token(struct settings *settings, settings_error *error)
{
    if (settings->token && settings->token_file) {
        return settings_fail(error, "set token or token_file, not both");
    }
    platen_output text = {0};
    if (settings->token_file) {
        bool guessed;
        int failure = file_read_text(settings->token_file, LARGEST_TOKEN_FILE, &text, &guessed);
        if (failure) {
            return settings_fail(error, "cannot read token_file '%s': %s", settings->token_file,
                                 file_describe_error(failure));
        }
    } else if (!settings->token) {
        return true;
    } else if (!(text.bytes = strdup(settings->token))) {
        return settings_fail(error, "out of memory");
    }
    bool done =
        set_token(settings, text.bytes, settings->token_file ? "token_file" : "token", error);
    free(text.bytes);
    return done;
}

bool settings_prepare_to_serve(struct settings *settings, settings_error *error)
{
    if (settings->threads == 0) {
        settings->threads = usable_cores();
    }
    if (settings->max_buffered < settings->max_body) {
        settings->max_buffered = settings->max_body;
    }
    return resolve_token(settings, error);
}
