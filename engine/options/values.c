/* Reads a setting's value as users write it: "yes", "strict", "16MiB", "250ms". */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/invariant.h"
#include "options/options.h"

typedef struct number_unit {
    const char *name;
    double factor;
} number_unit;

static const number_unit no_units[] = {{"", 1}, {0}};
static const number_unit time_units[] = {{"", 1},   {"s", 1},    {"ms", 0.001},
                                         {"m", 60}, {"min", 60}, {0}};
static const number_unit size_units[] = {
    {"", 1},         {"B", 1},       {"K", 0x1p10},   {"Ki", 0x1p10}, {"KiB", 0x1p10},
    {"M", 0x1p20},   {"Mi", 0x1p20}, {"MiB", 0x1p20}, {"G", 0x1p30},  {"Gi", 0x1p30},
    {"GiB", 0x1p30}, {"kB", 1e3},    {"MB", 1e6},     {"GB", 1e9},    {0}};

/* Files of variables that were saved on Windows leave a CR after each value. */
static platen_text trimmed(const char *text)
{
    return platen_text_trim(platen_text_of(text));
}

/* Gives the position of `word` among words separated by "|", or -1. */
static int find_word(const char *words, platen_text word)
{
    for (int index = 0; *words; index++) {
        size_t length = strcspn(words, "|");
        if (platen_text_equal_caseless((platen_text){words, length}, word)) {
            return index;
        }
        words += length + (words[length] == '|');
    }
    return -1;
}

static bool parse_number(const char *text, const number_unit *units, double *out)
{
    text = trimmed(text).bytes;
    char *end;
    double number = strtod(text, &end);
    if (end == text || (size_t)(end - text) > strspn(text, "0123456789.eE+-")) {
        return false;
    }
    platen_text name = trimmed(end);
    for (const number_unit *unit = units; unit->name; unit++) {
        if (platen_text_equal_caseless(platen_text_of(unit->name), name)) {
            *out = number * unit->factor;
            /* "16.000" may mean sixteen thousand, so a whole number has no point. */
            bool is_whole = units == no_units || (units == size_units && unit->factor == 1);
            return !is_whole || (!strchr(text, '.') && *out == floor(*out));
        }
    }
    return false;
}

static bool assign_number(void *member, const platen_setting *row, const char *text,
                          const char *source, platen_error *error)
{
    const number_unit *units = no_units;
    const char *wanted = "a whole number";
    if (row->type == PLATEN_SETTING_SIZE) {
        units = size_units;
        wanted = "a size such as 65536, 512KiB or 16MiB";
    } else if (row->type == PLATEN_SETTING_SECONDS) {
        units = time_units;
        wanted = "seconds such as 5, 0.25 or 250ms";
    }
    double number;
    if (!parse_number(text, units, &number)) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "%s wants %s, not '%s'", source,
                                wanted, text);
    }
    if (number < row->least || number > row->most) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT,
                                "%s must be from %.15g to %.15g, not '%s'", source, row->least,
                                row->most, text);
    }
    if (row->type == PLATEN_SETTING_SIZE) {
        *(size_t *)member = (size_t)fmin(number, (double)(SIZE_MAX / 4));
    } else if (row->type == PLATEN_SETTING_SECONDS) {
        *(double *)member = number;
    } else {
        *(unsigned *)member = (unsigned)number;
    }
    return true;
}

static bool refuse_word(const char *words, const char *text, const char *source,
                        platen_error *error)
{
    return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "%s wants one of %s, not '%s'", source,
                            words, text);
}

static bool assign_boolean(bool *member, const char *text, const char *source, platen_error *error)
{
    int index = find_word("false|true|no|yes|off|on|0|1", trimmed(text));
    if (index < 0) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "%s wants true or false, not '%s'",
                                source, text);
    }
    *member = index % 2 == 1;
    return true;
}

static bool assign_choice(unsigned *member, const platen_setting *row, const char *text,
                          const char *source, platen_error *error)
{
    int index = find_word(row->argument, trimmed(text));
    if (index < 0) {
        return refuse_word(row->argument, text, source, error);
    }
    *member = (unsigned)index + (unsigned)row->least;
    return true;
}

/* Takes the characters themselves, or their escapes. */
static bool assign_newline(const char **member, const platen_setting *row, const char *text,
                           const char *source, platen_error *error)
{
    static const char *const newlines[] = {"\n", "\r\n", "\r"};
    int index = find_word(row->argument, trimmed(text));
    for (int i = 0; i < (int)PLATEN_COUNT(newlines); i++) {
        if (index == i || strcmp(text, newlines[i]) == 0) {
            *member = newlines[i];
            return true;
        }
    }
    return refuse_word(row->argument, text, source, error);
}

static bool assign_syntax(const char **member, const char *text, const char *source,
                          platen_error *error)
{
    char names[sizeof error->message] = "";
    for (size_t i = 0; platen_syntax_name(i); i++) {
        if (platen_text_equal_caseless(platen_text_of(platen_syntax_name(i)), trimmed(text))) {
            *member = platen_syntax_name(i);
            return true;
        }
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? "|" : "", platen_syntax_name(i));
    }
    return refuse_word(names, text, source, error);
}

bool platen_setting_is_string(const platen_setting *setting)
{
    return setting->type >= PLATEN_SETTING_SYNTAX && setting->type <= PLATEN_SETTING_LIST;
}

bool platen_setting_assign(const platen_setting *setting, const char *text, const char *source,
                           void *target, platen_error *error)
{
    void *member = (char *)target + setting->offset;
    switch (setting->type) {
    case PLATEN_SETTING_BOOLEAN:
        return assign_boolean(member, text, source, error);
    case PLATEN_SETTING_CHOICE:
        return assign_choice(member, setting, text, source, error);
    case PLATEN_SETTING_SYNTAX:
        return assign_syntax(member, text, source, error);
    case PLATEN_SETTING_NEWLINE:
        return assign_newline(member, setting, text, source, error);
    case PLATEN_SETTING_TEXT:
    case PLATEN_SETTING_NAME:
        if (!*text) {
            return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "%s must not be empty", source);
        }
        break;
    case PLATEN_SETTING_OPTIONAL_TEXT:
    case PLATEN_SETTING_LIST:
        text = *text ? text : NULL;
        break;
    case PLATEN_SETTING_ANY_TEXT:
        break;
    default:
        return assign_number(member, setting, text, source, error);
    }
    *platen_setting_string(setting, target) = text;
    return true;
}

platen_status platen_setting_parse(const platen_setting *setting, char *text, const char *source,
                                   void *target, platen_error *error)
{
    if (setting->type == PLATEN_SETTING_NAME) {
        platen_text name = trimmed(text);
        text += name.bytes - text;
        text[name.length] = '\0';
    }
    platen_error failure;
    return platen_setting_assign(setting, text, source, target, &failure)
               ? PLATEN_OK
               : platen_error_export(&failure, error);
}

void platen_setting_set_default(const platen_setting *setting, void *target)
{
    platen_error error;
    if (!setting->fallback) {
        *platen_setting_string(setting, target) = NULL;
    } else if (!platen_setting_assign(setting, setting->fallback, setting->name, target, &error)) {
        PLATEN_ASSERT(!"a default is a valid value");
    }
}
