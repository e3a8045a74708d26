/* The program: reads the command line and the settings, and runs the command. */
#include "cli/commands.h"
#include "cli/report.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static int run_with_engine(const invocation *call, struct settings *settings)
{
    platen_engine *engine;
    platen_error error;
    if (platen_engine_new(&settings->engine, &engine, &error) != PLATEN_OK) {
        report_message("%s", error.message);
        return error.status == PLATEN_ERROR_MEMORY ? EXIT_FAULT : EXIT_USAGE;
    }
    int status = call->command->run(call, settings, engine);
    platen_engine_free(engine);
    return status;
}

static int run(const invocation *call)
{
    if (call->help) {
        print_help(call->command);
        return finish_output(EXIT_OK);
    }
    if (call->version) {
        puts("platen " PLATEN_VERSION);
        return finish_output(EXIT_OK);
    }
    struct settings settings;
    settings_error error;
    int status = EXIT_USAGE;
    if (settings_load(&settings, call->config, call->flags, call->flag_count, &error)) {
        status = run_with_engine(call, &settings);
    } else {
        report_message("%s", error.message);
    }
    settings_free(&settings);
    return status;
}

/* If standard input, output or error is closed, the next file or socket would get its number,
 * and log lines could go to a client. The stand-in fails to read or write, as a closed one does. */
static void fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0) {
            open("/", O_PATH);
        }
    }
}

int main(int argc, char **argv)
{
    fill_standard_descriptors();
    signal(SIGPIPE, SIG_IGN);
    invocation call;
    int status = invocation_parse(&call, argc, argv) ? run(&call) : EXIT_USAGE;
    invocation_free(&call);
    return status;
}
