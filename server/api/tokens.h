/* The bearer tokens that are accepted, and their rotation.
 *
 * To replace a token, an operator adds the new one to `token_file`, moves the clients over,
 * and removes the old one. The file is read four times a second, and no request fails on the
 * way even if the file is rewritten in place:
 *
 *  - New content counts only when two reads in a row agree, so half a token is never accepted.
 *  - A token that has left the file is accepted for one more second, in case the writer has
 *    merely paused.
 *  - An empty or unreadable file changes nothing. */
#ifndef SERVER_API_TOKENS_H
#define SERVER_API_TOKENS_H

#include "settings/settings.h"

#define TOKEN_CHECK_MILLISECONDS 250

typedef struct tokens tokens;

/* Where a token is written, which tells callers apart in the log. */
typedef struct token_place {
    char file[96]; /* its name without the directory, or the start of that */
    unsigned line; /* 0 for the `token` setting */
} token_place;

/* `*out` is NULL if neither `token` nor `token_file` is set. `settings` must outlive it. */
bool tokens_open(const struct settings *settings, tokens **out, settings_error *error);
void tokens_free(tokens *self);

/* From any thread. The time taken tells nothing about the accepted tokens but their number. */
bool tokens_accept(tokens *self, platen_text given, token_place *place);

/* Reads `token_file` again. With `at_once`, as for SIGHUP, it is taken to be whole. */
void tokens_refresh(tokens *self, bool at_once);

#endif
