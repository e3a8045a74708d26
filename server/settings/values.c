/* Stores settings' values in struct settings, which keeps a copy of their text. */
#include "settings/values.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct settings_string {
    struct settings_string *next;
    char text[];
};

bool settings_fail(settings_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

void settings_free(struct settings *settings)
{
    while (settings->strings) {
        struct settings_string *next = settings->strings->next;
        free(settings->strings);
        settings->strings = next;
    }
}

bool setting_parse_boolean(const char *text, bool *out)
{
    static const setting boolean = {.type = PLATEN_SETTING_BOOLEAN};
    char copy[SETTING_SPELLING_SIZE];
    return (size_t)snprintf(copy, sizeof copy, "%s", text) < sizeof copy &&
           platen_setting_parse(&boolean, copy, "", out, NULL) == PLATEN_OK;
}

bool setting_holds_text(const setting *row)
{
    return row->type == PLATEN_SETTING_TEXT || row->type == PLATEN_SETTING_NAME ||
           setting_may_be_empty(row);
}

bool setting_may_be_empty(const setting *row)
{
    return row->type == PLATEN_SETTING_OPTIONAL_TEXT || row->type == PLATEN_SETTING_ANY_TEXT ||
           row->type == PLATEN_SETTING_LIST;
}

bool setting_assign(struct settings *settings, const setting *row, const char *text,
                    const char *source, settings_error *error)
{
    size_t size = strlen(text) + 1;
    struct settings_string *copy = malloc(sizeof *copy + size);
    if (!copy) {
        return settings_fail(error, "out of memory");
    }
    copy->next = settings->strings;
    settings->strings = copy;
    memcpy(copy->text, text, size);

    void *target = row->scope == PLATEN_SCOPE_HOST ? (void *)settings : &settings->engine;
    platen_error failure;
    return platen_setting_parse(row, copy->text, source, target, &failure) == PLATEN_OK ||
           settings_fail(error, "%s", failure.message);
}
