/* `platen init`: writes the starter set, which the build has put inside the program. */
#include "cli/commands.h"
#include "cli/report.h"
#include "cli/writing.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>

typedef struct starter_file {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} starter_file;

#include "starter_set.h"

/* Prints what is wrong unless the directory is empty or does not exist. */
static bool is_vacant(const char *directory)
{
    DIR *folder = opendir(directory);
    if (!folder) {
        bool is_new = errno == ENOENT && directory[0];
        if (!is_new) {
            report_message("cannot use the directory '%s': %s", directory, strerror(errno));
        }
        return is_new;
    }
    const struct dirent *entry = readdir(folder);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)) {
        entry = readdir(folder);
    }
    if (entry) {
        report_message("'%s' is not empty (it has '%s'); name a new or empty directory", directory,
                       entry->d_name);
    }
    bool is_empty = !entry;
    closedir(folder);
    return is_empty;
}

/* Quoted for the shell if need be, as the line is there to be copied. */
static void print_next_step(const char *command, const char *directory)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
    printf("  platen %s", command);
    if (strcmp(directory, "templates") != 0) {
        const char *quote = directory[strspn(directory, plain)] ? "'" : "";
        printf(" --templates=%s", quote);
        for (const char *c = directory; *c; c++) {
            fputs(*c == '\'' ? "'\\''" : (char[]){*c, '\0'}, stdout);
        }
        fputs(quote, stdout);
    }
    putchar('\n');
}

static int run_init(const invocation *call, struct settings *settings, platen_engine *engine)
{
    (void)engine;
    const char *directory = call->name ? call->name : settings->templates;
    if (!is_vacant(directory)) {
        return EXIT_USAGE;
    }
    size_t count = sizeof starter_files / sizeof starter_files[0];
    for (const starter_file *file = starter_files; file < starter_files + count; file++) {
        if (!write_file(directory, file->name,
                        (platen_text){(const char *)file->bytes, file->length})) {
            return EXIT_FAULT;
        }
    }
    printf("Wrote the starter set, %zu files. To preview it and to check it:\n", count);
    print_next_step("serve --dev", directory);
    print_next_step("check", directory);
    return finish_output(EXIT_OK);
}

const struct command init_command = {
    .name = "init",
    .run = run_init,
    .operand = OPERAND_OPTIONAL,
    .synopsis = " [DIR]",
    .summary = "write the starter e-mails into a new or empty directory (default: templates)"};
