/* Finds the route for a path. */
#include "api/routes.h"

#include <string.h>
#include <strings.h>

#define NAME_PLACEHOLDER "NAME"

#define ROUTE_ROW(method, path, handle, mode, audience) {method, path, handle, mode, audience},
const route routes[] = {FOR_EACH_ROUTE(ROUTE_ROW){"", "other", NULL, DISPATCH_INLINE, FOR_CLIENTS}};
const size_t route_count = sizeof routes / sizeof *routes;

static bool matches(const char *pattern, const char *path, platen_text *name)
{
    for (; *pattern; pattern++, path++) {
        if (*pattern == NAME_PLACEHOLDER[0] && *path && strcmp(pattern, NAME_PLACEHOLDER) == 0) {
            *name = (platen_text){path, strlen(path)};
            return true;
        }
        if (*pattern != *path) {
            return false;
        }
    }
    return *path == '\0';
}

/* A server must take a whole URL as the target too (RFC 9112, section 3.2.2). */
static const char *path_of(const char *target)
{
    if (target[0] == '/' || (strncasecmp(target, "http://", strlen("http://")) != 0 &&
                             strncasecmp(target, "https://", strlen("https://")) != 0)) {
        return target;
    }
    const char *host = strchr(target, ':') + strlen("://");
    return host + strcspn(host, "/");
}

static const route *match_path(const char *path, platen_text *name)
{
    const route *each = routes;
    while (each->handle && !matches(each->path, path, name)) {
        each++;
    }
    return each;
}

const route *route_find(const char *target, const char *base_path, platen_text *name)
{
    const char *path = path_of(target);
    const route *found = match_path(path, name);
    if (!found->handle && base_path && strncmp(path, base_path, strlen(base_path)) == 0) {
        found = match_path(path + strlen(base_path), name);
    }
    return found;
}
