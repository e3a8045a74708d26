/* Reads the daemon's JSON settings file, and explains its faults. */
#include "settings/settings_file.h"

#include "files/file.h"
#include "settings/values.h"

#include <ctype.h>
#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_FILE = 1 << 20 };

static bool refuse_key(const char *path, const char *key, settings_error *error)
{
    platen_suggestion nearest = {.wanted = {key, strlen(key)}};
    const setting *row;
    for (size_t i = 0; (row = setting_at(i)); i++) {
        platen_suggestion_offer(&nearest, (platen_text){row->name, strlen(row->name)});
    }
    if (nearest.best.bytes) {
        return settings_fail(error, "%s: unknown setting '%s'; did you mean '%s'?", path, key,
                             nearest.best.bytes);
    }
    return settings_fail(error, "%s: unknown setting '%s'; 'platen --help' lists them", path, key);
}

static bool assign_list(struct settings *settings, const setting *row, const json_t *array,
                        const char *source, settings_error *error)
{
    size_t size = 1;
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (!json_is_string(json_array_get(array, i))) {
            return settings_fail(error, "%s wants an array of strings", source);
        }
        size += json_string_length(json_array_get(array, i)) + 1;
    }
    char *joined = calloc(1, size);
    if (!joined) {
        return settings_fail(error, "out of memory");
    }
    char *end = joined;
    for (size_t i = 0; i < json_array_size(array); i++) {
        end = stpcpy(stpcpy(end, i > 0 ? "," : ""), json_string_value(json_array_get(array, i)));
    }
    bool assigned = setting_assign(settings, row, joined, source, error);
    free(joined);
    return assigned;
}

static bool assign_json(struct settings *settings, const setting *row, const json_t *value,
                        const char *source, settings_error *error)
{
    if (json_is_null(value)) {
        return true;
    }
    if (json_is_string(value)) {
        return setting_assign(settings, row, json_string_value(value), source, error);
    }
    if (json_is_array(value) && row->type == PLATEN_SETTING_LIST) {
        return assign_list(settings, row, value, source, error);
    }
    if (setting_holds_text(row)) {
        return settings_fail(error, "%s wants a string, in double quotes", source);
    }
    char number[32];
    const char *text = json_is_array(value) ? "[...]" : "{...}";
    if (json_is_number(value)) {
        snprintf(number, sizeof number, "%.15g", json_number_value(value));
        text = number;
    } else if (json_is_boolean(value)) {
        /* As in Jinja2, "autoescape": true is "on". */
        bool switched = row->type == PLATEN_SETTING_CHOICE && strstr(row->argument, "|on|off");
        text = json_is_true(value) ? (switched ? "on" : "true") : (switched ? "off" : "false");
    }
    return setting_assign(settings, row, text, source, error);
}

static bool assign_members(struct settings *settings, const char *path, json_t *object,
                           settings_error *error)
{
    if (!json_is_object(object)) {
        return settings_fail(error, "%s: the settings must be a JSON object", path);
    }
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        const setting *row = setting_find(key);
        if (!row) {
            return refuse_key(path, key, error);
        }
        char source[sizeof error->message / 2];
        snprintf(source, sizeof source, "%s: %s", path, key);
        if (!assign_json(settings, row, json_object_iter_value(at), source, error)) {
            return false;
        }
    }
    return true;
}

/* jansson quotes the text near a fault, which may be a token, and seldom names the cause. */
static const char *describe_fault(platen_output text, json_error_t *fault)
{
    size_t at = fault->position > 0 ? (size_t)fault->position - 1 : 0;
    at = at < text.length ? at : text.length;
    size_t before = at;
    while (before > 0 && isspace((unsigned char)text.bytes[before - 1])) {
        before--;
    }
    char last = text.bytes[at];
    if (text.bytes[strspn(text.bytes, " \t\r\n")] == '\0') {
        return "the file is empty; write {} for no settings";
    }
    if (json_error_code(fault) == json_error_duplicate_key) {
        return fault->text;
    }
    if ((last == '}' || last == ']') && before > 0 && text.bytes[before - 1] == ',') {
        return "JSON allows no comma after the last member";
    }
    if (strstr(fault->text, "invalid escape")) {
        return "invalid escape; write a backslash as \\\\";
    }
    if (json_error_code(fault) != json_error_premature_end_of_input) {
        if (last == '/' || last == '#') {
            return "JSON has no comments";
        }
        if (last == '\'' || strstr(fault->text, "near '“") || strstr(fault->text, "near '„")) {
            return "JSON strings need straight double quotes";
        }
    }
    char *quotation = strstr(fault->text, " near '");
    if (quotation) {
        *quotation = '\0';
    }
    return fault->text;
}

bool settings_read_file(struct settings *settings, const char *path, bool *guessed,
                        settings_error *error)
{
    platen_output text;
    int failure = file_read_text(path, LARGEST_FILE, &text, guessed);
    if (failure) {
        return settings_fail(error, "cannot read the settings file %s: %s", path,
                             file_describe_error(failure));
    }
    json_error_t fault;
    errno = 0; /* jansson takes a failed allocation for a fault in the text, or overlooks it */
    json_t *root =
        json_loadb(text.bytes, text.length, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &fault);
    bool done;
    if (errno == ENOMEM) {
        done = settings_fail(error, "out of memory");
    } else if (root) {
        done = assign_members(settings, path, root, error);
    } else {
        done = settings_fail(error, "%s:%d:%d: invalid JSON: %s", path, fault.line, fault.column,
                             describe_fault(text, &fault));
    }
    json_decref(root);
    free(text.bytes);
    return done;
}
