/* The table of commands, and the help that is made from it and from the settings. */
#include "cli/commands.h"

#include "settings/table.h"

#include <stdio.h>

#define ADDRESS_OF(name) &(name),
const struct command *const command_table[] = {FOR_EACH_COMMAND(ADDRESS_OF) NULL};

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
    for (size_t i = 0; command_table[i]; i++) {
        const struct command *command = command_table[i];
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
