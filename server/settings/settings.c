/* Gathers the settings from their sources, weakest first: defaults, file, variables, flags. */
#include "settings/settings.h"

#include "files/file.h"
#include "settings/cgroup.h"
#include "settings/cores.h"
#include "settings/settings_file.h"
#include "settings/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Shares of the cgroup's memory limit. The rest is for the templates and the program itself. */
#define SHARE_FOR_RENDERS 0.4
#define SHARE_FOR_BODIES 0.25
#define SHARE_FOR_BOTH 0.85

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

/* Trims `token` in place, since secrets often end in a line break and headers are trimmed.
 * An empty one is refused: it is more likely a secret that did not arrive than a wish. */
static bool set_token(struct settings *settings, char *token, settings_error *error)
{
    static const char spaces[] = " \t\r\n";
    token += strspn(token, spaces);
    size_t length = strlen(token);
    while (length > 0 && strchr(spaces, token[length - 1])) {
        token[--length] = '\0';
    }
    if (length == 0) {
        return settings_fail(error, "token is empty; leave it unset to serve without a token");
    }
    if (strpbrk(token, "\r\n")) {
        return settings_fail(error, "token must hold one line; token_file may hold several");
    }
    return setting_assign(settings, setting_find("token"), token, "token", error);
}

static bool resolve_token(struct settings *settings, settings_error *error)
{
    if (settings->token && settings->token_file) {
        return settings_fail(error, "set token or token_file, not both");
    }
    if (!settings->token) {
        return true;
    }
    char *copy = strdup(settings->token);
    bool done = copy ? set_token(settings, copy, error) : settings_fail(error, "out of memory");
    free(copy);
    return done;
}

/* "/mail/" becomes "/mail", and "/" becomes none. */
static bool resolve_base_path(struct settings *settings, settings_error *error)
{
    const char *path = settings->base_path;
    if (!path) {
        return true;
    }
    if (path[0] != '/' || strpbrk(path, "?#% \t\r\n")) {
        return settings_fail(error,
                             "base_path must start with a slash and hold no ?, #, %% or space, "
                             "as in /mail; it is '%s'",
                             path);
    }
    size_t length = strlen(path);
    while (length > 0 && path[length - 1] == '/') {
        length--;
    }
    char *copy = strndup(path, length);
    bool done = copy ? setting_assign(settings, setting_find("base_path"), copy, "base_path", error)
                     : settings_fail(error, "out of memory");
    free(copy);
    return done;
}

static void fit_memory_limit(struct settings *settings)
{
    double limit = cgroup_memory_limit(CGROUP_MEMBERSHIP, CGROUP_MOUNT);
    settings->memory_ceiling = isinf(limit) ? SIZE_MAX : (size_t)(SHARE_FOR_BOTH * limit);
    double for_renders = fmin((double)settings->max_render_memory, SHARE_FOR_RENDERS * limit);
    double for_bodies = fmin((double)settings->max_buffered, SHARE_FOR_BODIES * limit);
    settings->max_render_memory = (size_t)for_renders;
    settings->max_buffered = (size_t)fmax(for_bodies, (double)settings->max_body);
}

bool settings_prepare_to_serve(struct settings *settings, settings_error *error)
{
    if (settings->threads == 0) {
        settings->threads = usable_cores();
    }
    fit_memory_limit(settings);
    return resolve_token(settings, error) && resolve_base_path(settings, error);
}
