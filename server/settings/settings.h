/* Every setting, read from flags, variables and a file. docs/settings.md describes them. */
#ifndef SERVER_SETTINGS_SETTINGS_H
#define SERVER_SETTINGS_SETTINGS_H

#include "platen.h"
#include "telemetry/log.h"

typedef enum watch_mode { WATCH_AUTO, WATCH_POLL, WATCH_OFF } watch_mode;

/* Sizes are in bytes and times in seconds. A string is NULL only where it says so. */
struct settings {
    const char *templates;
    watch_mode watch;
    double rescan_interval;
    bool fail_on_error;
    platen_options engine;

    const char *listen;
    unsigned threads;       /* at least 1 */
    const char *token;      /* NULL for none */
    const char *token_file; /* NULL for none */
    const char *base_path;  /* NULL for none; starts with a slash and ends without one */
    bool dev;
    bool allow_source;
    const char *allowed_hosts; /* separated by commas; NULL for none */

    size_t max_body;
    size_t max_buffered;      /* all buffered bodies together; at least `max_body` */
    size_t max_render_memory; /* all renders together */
    size_t memory_ceiling; /* what renders and bodies may take of the cgroup's limit, or SIZE_MAX */
    size_t max_batch;      /* the spooled bytes of one batch */
    unsigned max_connections;
    const char *spool_dir;
    double request_timeout;
    double shutdown_timeout;
    double drain_delay; /* how long new connections are still served after SIGTERM */

    log_format log_format;
    bool access_log;

    struct settings_string *strings; /* owns the text above */
};

typedef struct settings_error {
    char message[1024]; /* may quote any bytes */
} settings_error;

/* A setting given on the command line. */
typedef struct settings_flag {
    const platen_setting *row;
    const char *value;
} settings_flag;

/* A flag beats a variable, which beats the file, which beats the default. `path`
 * names the file; NULL means PLATEN_CONFIG or none. Call settings_free() either way. */
bool settings_load(struct settings *settings, const char *path, const settings_flag *flags,
                   size_t flag_count, settings_error *error);

/* Works out what only the daemon needs: `threads`, `token`, `base_path` and the limits on memory.
 */
bool settings_prepare_to_serve(struct settings *settings, settings_error *error);

void settings_free(struct settings *settings);

#endif
