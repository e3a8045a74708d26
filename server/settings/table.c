/* The daemon's own settings. A row describes a member of struct settings, and yields its
 * default, flag, variable, key and line of help. The engine's are in engine/options/table.c. */
#include "settings/table.h"

#include <ctype.h>
#include <stdio.h>

#define OWN(member) .name = #member, .offset = offsetof(struct settings, member)

#define BOOLEAN(initial) .type = PLATEN_SETTING_BOOLEAN, .fallback = #initial
#define TYPED(kind, shown, initial)                                                                \
    .type = PLATEN_SETTING_##kind, .argument = (shown), .fallback = (initial)
#define SIZE(initial) TYPED(SIZE, "SIZE", initial), .least = 1, .most = 0x1p40
#define SECONDS(initial, shortest)                                                                 \
    TYPED(SECONDS, "SECONDS", initial), .least = (shortest), .most = 86400

/* clang-format off */
const setting setting_table[] = {
    {.heading = "The template directory",
     OWN(templates), TYPED(TEXT, "DIRECTORY", "templates"),
     .help = "where the templates are"},
    {OWN(watch), TYPED(CHOICE, "auto|poll|off", "auto"),
     .help = "how changes are found; SIGHUP always reloads"},
    {OWN(rescan_interval), SECONDS("1.5", 0.01),
     .help = "the pause between two scans for changes"},
    {OWN(fail_on_error), BOOLEAN(false),
     .help = "refuse to start if any file is broken"},

    {.heading = "Serving",
     OWN(listen), TYPED(NAME, "ADDRESS", "127.0.0.1:8080"),
     .help = "HOST:PORT, [IPV6]:PORT or unix:PATH; port 0 picks one"},
    {OWN(threads), TYPED(COUNT, "COUNT", "0"), .most = 1024,
     .help = "workers; 0 is one for each usable core"},
    {OWN(token), TYPED(ANY_TEXT, "TEXT", NULL),
     .help = "the bearer token that every route but the probes wants"},
    {OWN(token_file), TYPED(ANY_TEXT, "PATH", NULL),
     .help = "a file of tokens, one a line, or a directory of such files; changes are taken up"},
    {OWN(base_path), TYPED(OPTIONAL_TEXT, "PATH", NULL),
     .help = "a prefix such as /mail, below which every route answers as well"},
    {OWN(dev), BOOLEAN(false),
     .help = "serve /preview and /v1/validate, and report broken edits at once"},
    {OWN(allow_source), BOOLEAN(false),
     .help = "serve /v1/validate, which runs template source from requests"},
    {OWN(allowed_hosts), TYPED(LIST, "HOST,...", NULL),
     .help = "names besides localhost that requests may use with --dev"},

    {.heading = "Limits on requests",
     OWN(max_body), SIZE("16MiB"),
     .help = "one body, or one line of a batch"},
    {OWN(max_buffered), SIZE("256MiB"),
     .help = "all bodies in memory together; never less than max_body"},
    {OWN(max_render_memory), SIZE("256MiB"),
     .help = "all renders together; beyond it they wait for each other"},
    {OWN(max_batch), SIZE("1GiB"),
     .help = "what one batch may spool to disk"},
    {OWN(spool_dir), TYPED(TEXT, "DIRECTORY", "/tmp"),
     .help = "where batches are spooled"},
    {OWN(max_connections), TYPED(COUNT, "COUNT", "4096"), .least = 1, .most = 1000000,
     .help = "open connections"},
    {OWN(request_timeout), SECONDS("30", 0.001),
     .help = "for a client to send a request or read a reply"},
    {OWN(shutdown_timeout), SECONDS("25", 0),
     .help = "for requests in flight to finish after SIGTERM"},
    {OWN(drain_delay), SECONDS("0", 0),
     .help = "keep accepting after SIGTERM while /readyz fails"},

    {.heading = "Logs",
     OWN(log_format), TYPED(CHOICE, "text|json", "text"),
     .help = "json gives one object a line"},
    {OWN(access_log), BOOLEAN(false),
     .help = "log every request"},
    {0},
};
/* clang-format on */

/* The engine's settings follow the first group, which says where the templates are. */
const setting *setting_at(size_t index)
{
    size_t first_group = 1;
    while (!setting_table[first_group].heading) {
        first_group++;
    }
    size_t engine_count = 0;
    while (platen_setting_at(engine_count)) {
        engine_count++;
    }
    if (index >= first_group && index < first_group + engine_count) {
        return platen_setting_at(index - first_group);
    }
    index -= index < first_group ? 0 : engine_count;
    return index + 1 < sizeof setting_table / sizeof *setting_table ? &setting_table[index] : NULL;
}

const setting *setting_find(const char *name)
{
    const setting *row;
    for (size_t i = 0; (row = setting_at(i)); i++) {
        if (strcmp(row->name, name) == 0) {
            break;
        }
    }
    return row;
}

void setting_flag(const setting *row, char out[SETTING_SPELLING_SIZE])
{
    snprintf(out, SETTING_SPELLING_SIZE, "%s", row->name);
    for (char *underscore = out; (underscore = strchr(underscore, '_'));) {
        *underscore = '-';
    }
}

void setting_variable(const setting *row, char out[SETTING_SPELLING_SIZE])
{
    snprintf(out, SETTING_SPELLING_SIZE, "PLATEN_%s", row->name);
    for (char *letter = out; *letter; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
}
