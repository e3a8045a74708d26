/* Checks a request's token, and takes up changes of `token_file`. */
#include "api/tokens.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "api/token_list.h"
#include "files/file.h"
#include "settings/values.h"
#include "telemetry/clock.h"

#define RETIRING_SECONDS 1.0

struct tokens {
    const struct settings *settings;
    pthread_mutex_t mutex; /* for the next two, which only the control thread changes */
    token_list current;
    token_list retiring; /* what was current before the latest change */
    double retire_at;

    token_list candidate;  /* what the previous read found, if that was new */
    unsigned failed_reads; /* in a row */
};

bool tokens_open(const struct settings *settings, tokens **out, settings_error *error)
{
    *out = NULL;
    if (!settings->token && !settings->token_file) {
        return true;
    }
    tokens *self = malloc(sizeof *self);
    if (!self) {
        return settings_fail(error, "out of memory");
    }
    *self = (tokens){.settings = settings, .mutex = PTHREAD_MUTEX_INITIALIZER};
    const char *only = settings->token;
    int failure =
        only ? token_list_add(&self->current, (platen_text){only, strlen(only)}, (token_place){0})
             : token_list_read(&self->current, settings->token_file);
    if (!failure && self->current.count > 0) {
        *out = self;
        return true;
    }
    tokens_free(self);
    if (only) {
        return settings_fail(error, "out of memory");
    }
    if (failure) {
        return settings_fail(error, "cannot read token_file '%s': %s", settings->token_file,
                             file_describe_error(failure));
    }
    return settings_fail(error, "token_file is empty; leave it unset to serve without a token");
}

void tokens_free(tokens *self)
{
    if (self) {
        token_list_free(&self->current);
        token_list_free(&self->retiring);
        token_list_free(&self->candidate);
        pthread_mutex_destroy(&self->mutex);
        free(self);
    }
}

/* The time taken depends on the length of `given`, and not on where the two differ. */
static bool same_secret(platen_text given, const char *secret)
{
    size_t length = strlen(secret);
    volatile size_t difference = given.length ^ length;
    for (size_t i = 0; i < given.length; i++) {
        difference |= (unsigned char)(given.bytes[i] ^ secret[i % (length + 1)]);
    }
    return difference == 0;
}

static const token *find(const token_list *list, platen_text given)
{
    const token *found = NULL;
    for (size_t i = list->count; i-- > 0;) {
        found = same_secret(given, list->items[i].secret) ? &list->items[i] : found;
    }
    return found;
}

bool tokens_accept(tokens *self, platen_text given, token_place *place)
{
    pthread_mutex_lock(&self->mutex);
    const token *found = find(&self->current, given);
    found = found ? found : find(&self->retiring, given);
    if (found) {
        *place = found->place;
    }
    pthread_mutex_unlock(&self->mutex);
    return found != NULL;
}

/* Makes the candidate current. If the file changes again while tokens are retiring, the
 * writer was still at work, so those from before it began stay the ones that retire. */
static void take_up_candidate(tokens *self)
{
    pthread_mutex_lock(&self->mutex);
    if (self->retiring.count == 0) {
        self->retiring = self->current;
    } else {
        token_list_free(&self->current);
    }
    self->current = self->candidate;
    pthread_mutex_unlock(&self->mutex);
    self->candidate = (token_list){0};
    self->retire_at = clock_now() + RETIRING_SECONDS;
    LOG(self->settings->log_format, LEVEL_INFO, "tokens reloaded",
        log_string("token_file", self->settings->token_file),
        log_integer("tokens", (int64_t)self->current.count));
}

/* One failure may be a rewrite in progress, so the second is the one that is logged. */
static void note_failed_read(tokens *self, int failure, bool at_once)
{
    enum { LOGGED_FAILURE = 2 };
    if (at_once || self->failed_reads + 1 == LOGGED_FAILURE) {
        LOG(self->settings->log_format, LEVEL_WARNING, "the old tokens are kept",
            log_string("token_file", self->settings->token_file),
            log_string("error", failure ? file_describe_error(failure) : "it holds no token"));
    }
    self->failed_reads += self->failed_reads < LOGGED_FAILURE;
}

/* A pipe, as in `--token-file <(vault read ...)`, has nothing to give a second time. */
static bool can_be_read_again(const char *path)
{
    struct stat status;
    return path && (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

void tokens_refresh(tokens *self, bool at_once)
{
    if (!can_be_read_again(self->settings->token_file)) {
        return;
    }
    token_list earlier = self->candidate;
    self->candidate = (token_list){0};
    int failure = token_list_read(&self->candidate, self->settings->token_file);
    if (failure || self->candidate.count == 0) {
        note_failed_read(self, failure, at_once);
        token_list_free(&self->candidate);
    } else {
        self->failed_reads = 0;
        if (token_lists_equal(&self->candidate, &self->current)) {
            token_list_free(&self->candidate);
        } else if (at_once || token_lists_equal(&self->candidate, &earlier)) {
            take_up_candidate(self);
        }
    }
    token_list_free(&earlier);

    if (self->retiring.count > 0 && (at_once || clock_now() >= self->retire_at)) {
        pthread_mutex_lock(&self->mutex);
        token_list_free(&self->retiring);
        pthread_mutex_unlock(&self->mutex);
    }
}
