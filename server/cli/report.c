/* Printing messages, errors with their source line, and warnings. Text from files and contexts
 * is made printable first, so that it cannot steer the terminal. */
#include "cli/report.h"

#include "cli/commands.h"
#include "telemetry/printable.h"

#include <errno.h>
#include <stdarg.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

void report_message(const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("platen: ", stderr);
    printable_write(stderr, message);
    fputc('\n', stderr);
}

static void print_place(const char *file, unsigned line, unsigned column)
{
    printable_write(stderr, file);
    if (line > 0) {
        fprintf(stderr, ":%u", line);
    }
    if (line > 0 && column > 0) {
        fprintf(stderr, ":%u", column);
    }
}

/* How many cells a terminal gives a character, or an escape in its place. */
static int width_of(platen_text shown)
{
    int32_t at = 0;
    UChar32 character;
    U8_NEXT_UNSAFE((const uint8_t *)shown.bytes, at, character);
    if (character < 0x80) {
        return (int)shown.length;
    }
    if (U_GET_GC_MASK(character) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) {
        return 0;
    }
    int width = u_getIntPropertyValue(character, UCHAR_EAST_ASIAN_WIDTH);
    return width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2 : 1;
}

static void print_excerpt(const platen_error *error)
{
    int gutter = fprintf(stderr, "%5u", error->line);
    fputs(" | ", stderr);
    platen_text rest = {error->excerpt, strlen(error->excerpt)};
    int indent = 0;
    for (unsigned column = 1; rest.length > 0; column++) {
        bool is_tab = rest.bytes[0] == '\t';
        char escape[ESCAPE_SIZE];
        platen_text shown = printable_next(&rest, escape);
        shown = is_tab ? (platen_text){"    ", 4} : shown;
        fwrite(shown.bytes, 1, shown.length, stderr);
        indent += column < error->excerpt_column ? width_of(shown) : 0;
    }
    fputc('\n', stderr);
    if (error->excerpt_column > 0) {
        fprintf(stderr, "%*s | %*s^\n", gutter, "", indent, "");
    }
}

void report_error(const platen_error *error, const char *file)
{
    file = error->template_name[0] ? error->template_name : file;
    print_place(file ? file : "platen", file ? error->line : 0, error->column);
    fputs(": ", stderr);
    printable_write(stderr, error->message);
    fputc('\n', stderr);
    if (error->excerpt[0]) {
        print_excerpt(error);
    }
    for (unsigned i = 0; i < error->trace_length; i++) {
        const platen_caller *caller = &error->trace[i];
        fputs("  from ", stderr);
        print_place(caller->template_name, caller->line, caller->column);
        fputc('\n', stderr);
    }
}

void report_warnings(const platen_report *report)
{
    for (size_t i = 0; i < report->warning_count; i++) {
        const platen_warning *warning = &report->warnings[i];
        const platen_caller *place = &warning->place;
        bool has_file = place->template_name[0];
        print_place(has_file ? place->template_name : "platen", has_file ? place->line : 0,
                    place->column);
        fputs(": warning: ", stderr);
        printable_write(stderr, warning->detail);
        fprintf(stderr, " [%s]\n", platen_warning_name(warning->code));
    }
}

int finish_output(int status)
{
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return status;
    }
    if (errno != EPIPE) {
        report_message("cannot write the output: %s", strerror(errno));
    }
    return EXIT_FAULT;
}
