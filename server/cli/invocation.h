/* The command line, taken apart. */
#ifndef SERVER_CLI_INVOCATION_H
#define SERVER_CLI_INVOCATION_H

#include "api/envelope.h"
#include "settings/settings.h"

#include <string.h>

/* Flags that are neither settings nor members of a request. */
typedef enum option_id {
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_CONFIG,
    OPTION_CONTEXT, /* from here on, only some commands take them */
    OPTION_FORMAT,
    OPTION_HEADER,
    OPTION_ATTACH,
    OPTION_EXPECTED,
    OPTION_UPDATE,
    OPTION_COUNT
} option_id;

/* A request's member given on the command line. */
typedef struct member_flag {
    const member *row;
    const char *value;
} member_flag;

/* Strings belong to argv, and are NULL if not given. */
typedef struct invocation {
    const struct command *command; /* may be NULL with `help` or `version` */
    const char *name;              /* the command's operand */
    bool help;
    bool version;
    const char *config;
    const char *context;
    const char *format;
    const char *expected;
    bool update;
    member_flag *members;
    size_t member_count;
    const char **headers;
    size_t header_count;
    const char **attached_paths;
    size_t attached_count;
    settings_flag *flags;
    size_t flag_count;
    unsigned given; /* one bit for each option_id */
} invocation;

static inline platen_text text_of(const char *string)
{
    return (platen_text){string, strlen(string)};
}

/* Prints what is wrong and returns false. Call invocation_free() either way. */
bool invocation_parse(invocation *call, int argc, char **argv);
void invocation_free(invocation *call);

bool invocation_wants_format(const invocation *call, const char *format);

#endif
