/* `platen dump`: prints what a template was parsed and compiled into. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/report.h"
#include "cli/workspace.h"

static int print_dump(const platen_snapshot *snapshot, const char *name)
{
    platen_output dump;
    platen_error error;
    if (platen_snapshot_dump(snapshot, (platen_text){name, strlen(name)}, &dump, &error) !=
        PLATEN_OK) {
        report_error(&error, NULL);
        return EXIT_FAULT;
    }
    fwrite(dump.bytes, 1, dump.length, stdout);
    free(dump.bytes);
    return finish_output(EXIT_OK);
}

static int run_dump(const invocation *call, struct settings *settings, platen_engine *engine)
{
    workspace space;
    int status = workspace_open(&space, engine, settings->templates);
    if (status == EXIT_OK) {
        status = print_dump(space.snapshot, call->name);
    }
    workspace_close(&space);
    return status;
}

const struct command dump_command = {.name = "dump",
                                     .run = run_dump,
                                     .operand = OPERAND_TEMPLATE,
                                     .synopsis = " NAME",
                                     .summary = "print a template's tree and bytecode"};
