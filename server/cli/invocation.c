/* Reading the command line: the command, its operand, and flags of three kinds (options, members
 * of a request, and settings). A word that is none of these gets the nearest one suggested. */
#include "cli/invocation.h"

#include "cli/commands.h"
#include "cli/report.h"
#include "settings/values.h"

#include <stdio.h>
#include <stdlib.h>

static const struct {
    const char *name;
    bool is_boolean;
} options[OPTION_COUNT] = {
    [OPTION_HELP] = {"help", true},      [OPTION_VERSION] = {"version", true},
    [OPTION_CONFIG] = {"config", false}, [OPTION_CONTEXT] = {"context", false},
    [OPTION_FORMAT] = {"format", false}, [OPTION_HEADER] = {"header", false},
    [OPTION_ATTACH] = {"attach", false}, [OPTION_EXPECTED] = {"expected", false},
    [OPTION_UPDATE] = {"update", true},
};

/* An option, or a setting if `row` is set, or a request's member if `member` is. */
typedef struct known_flag {
    char name[SETTING_SPELLING_SIZE];
    bool is_boolean;
    option_id option;
    const setting *row;
    const member *member;
} known_flag;

static known_flag flag_of_member(const member *row)
{
    known_flag flag = {.member = row,
                       .is_boolean = row->type == MEMBER_BOOLEAN || row->type == MEMBER_SWITCH};
    setting_flag(&(setting){.name = row->key.bytes}, flag.name);
    return flag;
}

/* Numbers the options, then the members that are flags, then the settings. False at the end. */
static bool flag_at(size_t index, known_flag *out)
{
    *out = (known_flag){0};
    if (index < OPTION_COUNT) {
        snprintf(out->name, sizeof out->name, "%s", options[index].name);
        out->is_boolean = options[index].is_boolean;
        out->option = (option_id)index;
        return true;
    }
    index -= OPTION_COUNT;
    for (const member *row = member_table; row->key.length > 0; row++) {
        if (row->is_flag && index-- == 0) {
            *out = flag_of_member(row);
            return true;
        }
    }
    out->row = setting_at(index);
    if (out->row) {
        setting_flag(out->row, out->name);
        out->is_boolean = out->row->type == PLATEN_SETTING_BOOLEAN;
    }
    return out->row != NULL;
}

/* "trim-blocks" for "--trim-blocks=true" and "--no-trim-blocks". */
static platen_text flag_name(const char *argument, bool *negated)
{
    argument += strspn(argument, "-");
    *negated = strncmp(argument, "no-", 3) == 0;
    argument += *negated ? 3 : 0;
    return (platen_text){argument, strcspn(argument, "=")};
}

static bool find_flag(const char *argument, known_flag *out, bool *negated)
{
    platen_text name = flag_name(argument, negated);
    for (size_t i = 0; strspn(argument, "-") == 2 && flag_at(i, out); i++) {
        if (strlen(out->name) == name.length && memcmp(out->name, name.bytes, name.length) == 0) {
            return out->is_boolean || !*negated;
        }
    }
    return false;
}

static bool refuse_flag(const char *argument)
{
    bool negated;
    platen_suggestion nearest = {.wanted = flag_name(argument, &negated)};
    known_flag best = {0};
    known_flag flag;
    for (size_t i = 0; flag_at(i, &flag); i++) {
        platen_suggestion before = nearest;
        platen_suggestion_offer(&nearest, text_of(flag.name));
        if (nearest.best.bytes && (!before.best.bytes || nearest.distance < before.distance)) {
            best = flag;
        }
    }
    int length = (int)strcspn(argument, "=");
    if (best.name[0]) {
        report_message("unknown flag '%.*s'; did you mean '--%s%s'?", length, argument,
                       negated && best.is_boolean ? "no-" : "", best.name);
    } else {
        report_message("unknown flag '%.*s'; 'platen --help' lists them", length, argument);
    }
    return false;
}

static bool set_option(invocation *call, const known_flag *flag, const char *value)
{
    bool on = false;
    if (flag->is_boolean && !setting_parse_boolean(value, &on)) {
        report_message("--%s wants true or false, not '%s'", flag->name, value);
        return false;
    }
    if (flag->member) {
        const char *word = on ? "true" : "false";
        call->members[call->member_count++] =
            (member_flag){flag->member, flag->is_boolean ? word : value};
        return true;
    }
    call->given |= 1U << flag->option;
    switch (flag->option) {
    case OPTION_HELP:
        call->help = on;
        break;
    case OPTION_VERSION:
        call->version = on;
        break;
    case OPTION_CONFIG:
        call->config = value;
        break;
    case OPTION_CONTEXT:
        call->context = value;
        break;
    case OPTION_FORMAT:
        call->format = value;
        break;
    case OPTION_EXPECTED:
        call->expected = value;
        break;
    case OPTION_UPDATE:
        call->update = on;
        break;
    case OPTION_ATTACH:
        call->attached_paths[call->attached_count++] = value;
        break;
    default:
        call->headers[call->header_count++] = value;
    }
    return true;
}

/* A value may start with dashes, as "-->" does, but another flag is no value. */
static bool is_value_for(const known_flag *flag, const char *next)
{
    known_flag other;
    bool negated;
    if (next && flag->is_boolean) {
        return strcmp(next, "true") == 0 || strcmp(next, "false") == 0;
    }
    return next && !find_flag(next, &other, &negated);
}

/* Moves `*cursor` on if the next argument is the flag's value. */
static bool take_flag(invocation *call, char ***cursor)
{
    const char *argument = strcmp(**cursor, "-h") == 0 ? "--help" : **cursor;
    known_flag flag;
    bool negated;
    if (!find_flag(argument, &flag, &negated)) {
        return refuse_flag(argument);
    }
    const char *equals = strchr(argument, '=');
    const char *value = negated ? "false" : "true";
    if (negated && equals) {
        report_message("--no-%s takes no value", flag.name);
        return false;
    }
    if (equals) {
        value = equals + 1;
    } else if (!negated && is_value_for(&flag, (*cursor)[1])) {
        value = *++*cursor;
    } else if (!flag.is_boolean) {
        report_message("--%s needs a value", flag.name);
        return false;
    }
    if (!flag.row) {
        return set_option(call, &flag, value);
    }
    call->flags[call->flag_count++] = (settings_flag){flag.row, value};
    return true;
}

static bool take_command(invocation *call, const char *word)
{
    if (strcmp(word, "help") == 0 || strcmp(word, "version") == 0) {
        *(word[0] == 'h' ? &call->help : &call->version) = true;
        return true;
    }
    platen_suggestion nearest = {.wanted = text_of(word)};
    for (size_t i = 0; command_table[i]; i++) {
        const struct command *command = command_table[i];
        if (strcmp(command->name, word) == 0) {
            call->command = command;
            return true;
        }
        platen_suggestion_offer(&nearest, text_of(command->name));
    }
    if (nearest.best.bytes) {
        report_message("unknown command '%s'; did you mean '%s'?", word, nearest.best.bytes);
    } else {
        report_message("unknown command '%s'; 'platen --help' lists them", word);
    }
    return false;
}

static bool take_word(invocation *call, const char *word)
{
    if (!call->command) {
        return take_command(call, word);
    }
    if (call->name && call->command->operand == OPERAND_OPTIONAL) {
        report_message("unexpected argument '%s'", word);
        return false;
    }
    if (call->name || call->command->operand == OPERAND_NONE) {
        report_message("unexpected argument '%s'; did you mean '%s %s'?", word,
                       call->name ? "--context" : "--templates", word);
        return false;
    }
    call->name = word;
    return true;
}

static void report_no_command(void)
{
    char names[256] = "";
    for (size_t i = 0; command_table[i]; i++) {
        size_t length = strlen(names);
        snprintf(names + length, sizeof names - length, "%s%s", i > 0 ? "|" : "",
                 command_table[i]->name);
    }
    report_message("no command given; usage: platen %s, or --help", names);
}

/* `choices` is such as "json or text". */
static bool is_choice(const char *word, const char *choices)
{
    while (*choices) {
        size_t length = strcspn(choices, " ");
        if (length == strlen(word) && memcmp(choices, word, length) == 0) {
            return true;
        }
        choices += length + (choices[length] ? strlen(" or ") : 0);
    }
    return false;
}

static bool is_complete(const invocation *call)
{
    const struct command *command = call->command;
    if (!command) {
        report_no_command();
        return false;
    }
    for (unsigned option = OPTION_CONTEXT; option < OPTION_COUNT; option++) {
        if (call->given & ~command->options & 1U << option) {
            report_message("'platen %s' takes no --%s", command->name, options[option].name);
            return false;
        }
    }
    for (size_t i = 0; i < call->member_count; i++) {
        if (!(call->members[i].row->set & command->members)) {
            report_message("'platen %s' takes no --%s", command->name,
                           flag_of_member(call->members[i].row).name);
            return false;
        }
    }
    if (command->operand == OPERAND_TEMPLATE && !call->name) {
        report_message("'platen %s' needs a template's name", command->name);
        return false;
    }
    if (call->format && !is_choice(call->format, command->formats)) {
        report_message("--format wants %s, not '%s'", command->formats, call->format);
        return false;
    }
    return true;
}

bool invocation_parse(invocation *call, int argc, char **argv)
{
    *call = (invocation){.members = calloc((size_t)argc + 1, sizeof *call->members),
                         .headers = calloc((size_t)argc + 1, sizeof *call->headers),
                         .attached_paths = calloc((size_t)argc + 1, sizeof *call->attached_paths),
                         .flags = calloc((size_t)argc + 1, sizeof *call->flags)};
    if (!call->members || !call->headers || !call->attached_paths || !call->flags) {
        report_message("out of memory");
        return false;
    }
    bool flags_ended = false;
    for (char **cursor = argv + 1; argc > 0 && *cursor; cursor++) {
        bool is_flag = !flags_ended && (*cursor)[0] == '-' && (*cursor)[1] != '\0';
        if (is_flag && strcmp(*cursor, "--") == 0) {
            flags_ended = true;
        } else if (is_flag ? !take_flag(call, &cursor) : !take_word(call, *cursor)) {
            return false;
        }
    }
    return call->help || call->version || is_complete(call);
}

void invocation_free(invocation *call)
{
    free(call->members);
    free(call->headers);
    free(call->attached_paths);
    free(call->flags);
}

bool invocation_wants_format(const invocation *call, const char *format)
{
    return call->format && strcmp(call->format, format) == 0;
}
