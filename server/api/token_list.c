/* Lists a directory of token files, and splits each into lines. */
#include "api/token_list.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "files/file.h"

#define LARGEST_FILE ((size_t)64 << 10)

int token_list_add(token_list *self, platen_text secret, token_place place)
{
    token *items = realloc(self->items, (self->count + 1) * sizeof *items);
    if (!items) {
        return ENOMEM;
    }
    self->items = items;
    char *copy = strndup(secret.bytes, secret.length);
    if (!copy) {
        return ENOMEM;
    }
    items[self->count++] = (token){copy, place};
    return 0;
}

/* Takes one line off `*rest`, whichever way it ends, and gives it without the blanks around it. */
static platen_text take_line(const char **rest)
{
    const char *line = *rest + strspn(*rest, " \t");
    size_t length = strcspn(line, "\r\n");
    *rest = line + length;
    *rest += **rest == '\r';
    *rest += **rest == '\n';
    while (length > 0 && strchr(" \t", line[length - 1])) {
        length--;
    }
    return (platen_text){line, length};
}

static int read_file(token_list *self, const char *path)
{
    platen_output text;
    bool guessed;
    int failure = file_read_text(path, LARGEST_FILE, &text, &guessed);
    if (failure) {
        return failure;
    }
    const char *slash = strrchr(path, '/');
    token_place place = {0};
    snprintf(place.file, sizeof place.file, "%.*s", (int)sizeof place.file - 1,
             slash ? slash + 1 : path);
    for (const char *rest = text.bytes; *rest && !failure;) {
        platen_text secret = take_line(&rest);
        place.line++;
        failure = secret.length > 0 ? token_list_add(self, secret, place) : 0;
    }
    free(text.bytes);
    return failure;
}

/* Kubernetes keeps a Secret's versions under names that start with dots, and an editor's
 * backup would keep a removed token alive. */
static int is_token_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_name[strlen(entry->d_name) - 1] != '~';
}

static int read_entry(token_list *self, const char *directory, const char *name)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", directory, name) >= (int)sizeof path) {
        return ENAMETOOLONG;
    }
    struct stat status;
    if (stat(path, &status) != 0) {
        /* The link of a Secret's removed key outlives its target for a moment. */
        return errno == ENOENT ? 0 : errno;
    }
    return S_ISREG(status.st_mode) ? read_file(self, path) : 0;
}

int token_list_read(token_list *self, const char *path)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_token_file, alphasort);
    if (count < 0) {
        return errno == ENOTDIR ? read_file(self, path) : errno;
    }
    int failure = 0;
    for (int i = 0; i < count; i++) {
        failure = failure ? failure : read_entry(self, path, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return failure;
}

bool token_lists_equal(const token_list *a, const token_list *b)
{
    bool equal = a->count == b->count;
    for (size_t i = 0; equal && i < a->count; i++) {
        const token *first = &a->items[i];
        const token *second = &b->items[i];
        equal = strcmp(first->secret, second->secret) == 0 &&
                first->place.line == second->place.line &&
                strcmp(first->place.file, second->place.file) == 0;
    }
    return equal;
}

void token_list_free(token_list *self)
{
    for (size_t i = 0; i < self->count; i++) {
        free(self->items[i].secret);
    }
    free(self->items);
    *self = (token_list){0};
}
