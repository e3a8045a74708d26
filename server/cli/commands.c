#include "cli/commands.h"

#include "settings/table.h"

#include <stdio.h>

const struct command command_table[] = {
    {.name = "serve", .run = run_serve, .synopsis = " [--dev]", .summary = "run the HTTP daemon"},
    {.name = "render",
     .run = run_render,
     .takes_name = true,
     .options = 1 << OPTION_CONTEXT,
     .members = MEMBERS_OPTIONS,
     .synopsis = " NAME [--context FILE] [--now TIME]",
     .summary = "print a rendered template; FILE holds JSON, and - is standard input"},
    {.name = "email",
     .run = run_render,
     .takes_name = true,
     .options = 1 << OPTION_CONTEXT | 1 << OPTION_FORMAT | 1 << OPTION_HEADER | 1 << OPTION_ATTACH,
     .members = MEMBERS_OPTIONS | MEMBERS_EMAIL,
     .own_format = "mime",
     .synopsis = " NAME [--context FILE] [--now TIME] [--format json|mime]\n"
                 "               [--header 'NAME: VALUE']... [--attach PATH]... [--no-inline-css]",
     .summary = "print an e-mail's subject, HTML and text, or the whole message"},
    {.name = "check",
     .run = run_check,
     .options = 1 << OPTION_FORMAT,
     .own_format = "text",
     .synopsis = " [--format text|json]",
     .summary = "compile everything, render every sample strictly and list all faults"},
    {.name = "health",
     .run = run_health,
     .synopsis = "",
     .summary = "ask the daemon at the listen address whether it is ready"},
    {0},
};

static void print_setting(const setting *row)
{
    if (row->heading) {
        printf("\n%s:\n", row->heading);
    }
    char flag[SETTING_SPELLING_SIZE];
    setting_flag(row, flag);
    if (row->type == PLATEN_SETTING_BOOLEAN) {
        printf("  --[no-]%s", flag);
    } else if (row->type == PLATEN_SETTING_SYNTAX) {
        printf("  --%s", flag);
        for (size_t i = 0; platen_syntax_name(i); i++) {
            printf("%c%s", i == 0 ? ' ' : '|', platen_syntax_name(i));
        }
    } else {
        printf("  --%s %s", flag, row->argument);
    }
    if (row->fallback) {
        printf("  (default: %s)", row->fallback);
    }
    printf("\n      %s\n", row->help);
}

void print_help(const struct command *only)
{
    puts("platen renders templates and e-mails from JSON.\n\nUsage:");
    for (const struct command *command = command_table; command->name; command++) {
        if (!only || command == only) {
            printf("  platen %s%s\n      %s\n", command->name, command->synopsis, command->summary);
        }
    }
    puts("  platen --help | --version\n\n"
         "Exit status: 0; 1 for a fault in a template or its data; 2 for a wrong call or "
         "setting.\n\n"
         "Every command takes the settings below. A flag (--trim-blocks) beats a variable\n"
         "(PLATEN_TRIM_BLOCKS), which beats a key (trim_blocks) in the JSON file named by\n"
         "--config FILE or PLATEN_CONFIG.");
    const setting *row;
    for (size_t i = 0; (row = setting_at(i)); i++) {
        print_setting(row);
    }
}
