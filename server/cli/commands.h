/* The program's commands. Each returns the exit status. */
#ifndef SERVER_CLI_COMMANDS_H
#define SERVER_CLI_COMMANDS_H

#include "cli/invocation.h"

enum {
    EXIT_OK,
    EXIT_FAULT, /* in a template or its data */
    EXIT_USAGE  /* a wrong call or setting */
};

typedef int command_function(const invocation *call, struct settings *settings,
                             platen_engine *engine);

command_function run_serve, run_render, run_check, run_health;

struct command {
    const char *name;
    command_function *run;
    bool takes_name;
    unsigned options;       /* one bit for each option_id that it takes */
    unsigned members;       /* the sets of request members whose flags it takes */
    const char *own_format; /* what --format may be besides "json" */
    const char *synopsis;
    const char *summary;
};

/* Ends with a row whose name is NULL. */
extern const struct command command_table[];

/* `only` may be NULL. */
void print_help(const struct command *only);

#endif
