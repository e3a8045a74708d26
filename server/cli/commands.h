/* The program's commands. To add one, define its `struct command` in a file of its own and give
 * it a row in FOR_EACH_COMMAND. The help, the man page and the checks of its flags follow. */
#ifndef SERVER_CLI_COMMANDS_H
#define SERVER_CLI_COMMANDS_H

#include "cli/invocation.h"

/* In the order of the help. */
#define FOR_EACH_COMMAND(COMMAND)                                                                  \
    COMMAND(init_command)                                                                          \
    COMMAND(serve_command)                                                                         \
    COMMAND(render_command)                                                                        \
    COMMAND(email_command)                                                                         \
    COMMAND(check_command)                                                                         \
    COMMAND(dump_command)                                                                          \
    COMMAND(health_command)

enum {
    EXIT_OK,
    EXIT_FAULT, /* in a template or its data */
    EXIT_USAGE  /* a wrong call or setting */
};

struct command {
    const char *name;
    /* Returns the exit status. */
    int (*run)(const invocation *call, struct settings *settings, platen_engine *engine);
    enum { OPERAND_NONE, OPERAND_TEMPLATE, OPERAND_OPTIONAL } operand;
    unsigned options;    /* one bit for each option_id that it takes */
    unsigned members;    /* the sets of request members whose flags it takes */
    const char *formats; /* what --format may be: "json or text" */
    const char *synopsis;
    const char *summary;
};

#define DECLARE_COMMAND(name) extern const struct command name;
FOR_EACH_COMMAND(DECLARE_COMMAND)

/* Ends with NULL. */
extern const struct command *const command_table[];

/* `only` may be NULL. */
void print_help(const struct command *only);

#endif
