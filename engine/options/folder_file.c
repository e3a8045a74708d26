/* Checks the members of a _settings.json against the table of settings. */
#include "options/folder_file.h"

#include "value/json/json.h"

static bool is_for_folders(const platen_setting *setting)
{
    return setting->scope == PLATEN_SCOPE_FILE || setting->scope == PLATEN_SCOPE_RENDER;
}

/* Searches the engine's settings and the host's, and offers each that is not `nearest->wanted`
 * as a suggestion. NULL if there is none. */
static const platen_setting *find_setting(const platen_options *options, platen_suggestion *nearest)
{
    const platen_setting *setting;
    for (size_t i = 0; (setting = platen_setting_at(i)); i++) {
        if (platen_text_is(nearest->wanted, setting->name)) {
            return setting;
        }
        platen_suggestion_offer(nearest, platen_text_of(setting->name));
    }
    for (setting = options->host_settings; setting && setting->name; setting++) {
        if (platen_text_is(nearest->wanted, setting->name)) {
            return setting;
        }
    }
    return NULL;
}

/* Finds the keys of the outermost object in text that need not be valid JSON. */
typedef struct key_scanner {
    platen_text text;
    size_t at;
    ptrdiff_t depth; /* in braces */
} key_scanner;

static bool next_key(key_scanner *scanner, platen_text *key)
{
    platen_text text = scanner->text;
    while (scanner->at < text.length) {
        char byte = text.bytes[scanner->at++];
        scanner->depth += (byte == '{') - (byte == '}');
        if (byte != '"') {
            continue;
        }
        size_t end = scanner->at;
        while (end < text.length && text.bytes[end] != '"') {
            end += text.bytes[end] == '\\' && end + 1 < text.length ? 2 : 1;
        }
        *key = platen_text_slice(text, scanner->at, end);
        scanner->at = end + 1;
        while (scanner->at < text.length && platen_is_space(text.bytes[scanner->at])) {
            scanner->at++;
        }
        if (scanner->depth == 1 && scanner->at < text.length && text.bytes[scanner->at] == ':') {
            return true;
        }
    }
    return false;
}

/* "{{" alone in quotes is a delimiter being set, not a tag. */
static bool has_tags(platen_text text)
{
    for (size_t i = 0; i + 2 < text.length; i++) {
        char next = text.bytes[i + 1];
        if (text.bytes[i] == '{' && (next == '{' || next == '%' || next == '#') &&
            text.bytes[i + 2] != '"') {
            return true;
        }
    }
    return false;
}

bool platen_folder_file_is_template(platen_text text, const platen_options *options)
{
    bool has_foreign_key = false;
    bool has_folder_key = false;
    key_scanner scanner = {.text = text};
    for (platen_text key; next_key(&scanner, &key);) {
        platen_suggestion nearest = {.wanted = key};
        const platen_setting *setting = find_setting(options, &nearest);
        if (setting && setting->scope == PLATEN_SCOPE_FILE && platen_setting_is_string(setting) &&
            setting->type != PLATEN_SETTING_SYNTAX) {
            return false; /* a delimiter or the like, whose value may well look like a tag */
        }
        has_foreign_key = has_foreign_key || (!setting && !nearest.best.bytes);
        has_folder_key = has_folder_key || (setting && is_for_folders(setting));
    }
    return has_tags(text) || (has_foreign_key && !has_folder_key);
}

/* Gives how often `wanted` is a key, and the offset of the last one. */
static size_t count_key(platen_text text, platen_text wanted, uint32_t *offset)
{
    size_t count = 0;
    key_scanner scanner = {.text = text};
    for (platen_text key; next_key(&scanner, &key);) {
        if (platen_text_equal(key, wanted)) {
            *offset = (uint32_t)(key.bytes - text.bytes - 1);
            count++;
        }
    }
    return count;
}

static const char *spell_list(platen_runtime *runtime, const platen_setting *setting,
                              platen_value list)
{
    platen_buffer joined = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < platen_value_count(list); i++) {
        platen_text item;
        if (!platen_value_as_text(platen_value_at(list, i), &item) ||
            memchr(item.bytes, 0, item.length)) {
            platen_fail(runtime, "%s wants a list of words, each in double quotes", setting->name);
            return NULL;
        }
        platen_buffer_add_string(&joined, i > 0 ? "," : "");
        platen_buffer_add(&joined, item);
    }
    platen_buffer_add_byte(&joined, '\0');
    if (joined.failed) {
        platen_fail_memory(runtime);
    }
    return joined.failed ? NULL : joined.bytes;
}

/* The value as a flag would spell it. NULL on failure. */
static const char *spell(platen_runtime *runtime, const platen_setting *setting, platen_value value)
{
    bool is_on;
    platen_text text;
    if (platen_value_as_text(value, &text)) {
        text = setting->type == PLATEN_SETTING_NAME ? platen_text_trim(text) : text;
    } else if (setting->type == PLATEN_SETTING_LIST && value.type == PLATEN_LIST) {
        return spell_list(runtime, setting, value);
    } else if (platen_setting_is_string(setting)) {
        platen_fail(runtime, "%s wants a string, in double quotes", setting->name);
        return NULL;
    } else if (setting->type == PLATEN_SETTING_CHOICE && strstr(setting->argument, "|on|off") &&
               platen_value_as_boolean(value, &is_on)) {
        return is_on ? "on" : "off"; /* as Jinja2's autoescape=True */
    } else {
        platen_buffer json = platen_buffer_in(runtime->arena);
        if (!platen_json_write(runtime, &json, value, &(platen_json_style){0}) ||
            !platen_finish_string(runtime, &json, 0, &value)) {
            return NULL;
        }
        text = platen_bytes(value);
    }
    if (memchr(text.bytes, 0, text.length)) {
        platen_fail(runtime, "%s cannot hold a NUL character", setting->name);
        return NULL;
    }
    return platen_copy_string(runtime, text, 0, &value) ? value.as.bytes : NULL;
}

static bool read_member(platen_runtime *runtime, platen_text key, platen_value value,
                        platen_options *options, const platen_assignment **list)
{
    platen_suggestion nearest = {.wanted = key};
    const platen_setting *setting = find_setting(options, &nearest);
    if (!setting) {
        platen_fail(runtime, "unknown setting '%.*s'", PLATEN_SHOW(key));
        platen_error_suggest(runtime->error, &nearest);
        return false;
    }
    if (!is_for_folders(setting)) {
        return platen_fail(runtime,
                           "a folder cannot set '%s'; give it as a flag, as a variable or in "
                           "the file named by --config",
                           setting->name);
    }
    if (platen_value_kind(value) == PLATEN_KIND_NULL) {
        return true;
    }
    const char *text = spell(runtime, setting, value);
    platen_assignment *assignment = text ? platen_allocate(runtime, sizeof *assignment) : NULL;
    if (!assignment) {
        return false;
    }
    *assignment = (platen_assignment){setting, text, *list};
    *list = assignment;
    return platen_setting_assign(setting, text, setting->name, options, runtime->error);
}

bool platen_folder_file_read(platen_runtime *runtime, const platen_source *source,
                             const platen_options *outer, const platen_assignment **out)
{
    *out = NULL;
    platen_value object;
    if (platen_text_trim(source->text).length == 0) {
        return platen_fail(runtime, "the file is empty; write {} for no settings");
    }
    if (!platen_json_read(runtime, source->text, &object)) {
        return false;
    }
    if (object.type != PLATEN_MAP) {
        return platen_fail(runtime, "the settings must be a JSON object");
    }
    platen_options options = *outer;
    for (size_t i = 0; i < platen_value_count(object); i++) {
        platen_text key = platen_bytes(platen_value_key_at(object, i));
        uint32_t offset = 0;
        bool is_valid = count_key(source->text, key, &offset) > 1
                            ? platen_fail(runtime, "'%.*s' is set twice", PLATEN_SHOW(key))
                            : read_member(runtime, key, platen_value_at(object, i), &options, out);
        if (!is_valid) {
            platen_error_locate(runtime->error, (platen_location){source, offset});
            /* Clients see this error, and the line may hold a token that was put here. */
            runtime->error->excerpt[0] = '\0';
            runtime->error->excerpt_column = 0;
            return false;
        }
    }
    return platen_options_check(&options, runtime->error);
}

bool platen_folder_file_apply(const platen_assignment *list, platen_options *options,
                              platen_error *error)
{
    for (; list; list = list->next) {
        if (!platen_setting_assign(list->setting, list->text, list->setting->name, options,
                                   error)) {
            return false;
        }
    }
    return platen_options_check(options, error);
}
