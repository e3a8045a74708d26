/* The table of routes. To add one, write its handler in a file route_NAME.c, give it a row
 * here, and describe it in openapi.json. */
#ifndef SERVER_API_ROUTES_H
#define SERVER_API_ROUTES_H

#include "api/handler.h"

/* A path may end with NAME, which stands for the rest of the requested path. */
/* clang-format off */
#define FOR_EACH_ROUTE(ROUTE)                                                                      \
    ROUTE("POST", "/v1/render",          handle_render,         DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("POST", "/v1/render/NAME",     handle_render_named,   DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("POST", "/v1/email",           handle_email,          DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("POST", "/v1/batch",           handle_batch,          DISPATCH_STREAMED,  FOR_CLIENTS) \
    ROUTE("POST", "/v1/validate",        handle_validate,       DISPATCH_POOLED,    FOR_AUTHORS) \
    ROUTE("GET",  "/v1/templates",       handle_list,           DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("GET",  "/v1/templates/NAME",  handle_describe,       DISPATCH_POOLED,    FOR_CLIENTS) \
    ROUTE("GET",  "/healthz",            handle_health,         DISPATCH_INLINE,    FOR_PROBES) \
    ROUTE("GET",  "/readyz",             handle_readiness,      DISPATCH_INLINE,    FOR_PROBES) \
    ROUTE("GET",  "/metrics",            handle_metrics,        DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("GET",  "/openapi.json",       handle_openapi,        DISPATCH_INLINE,    FOR_CLIENTS) \
    ROUTE("GET",  "/preview",            handle_preview_page,   DISPATCH_INLINE,    FOR_PREVIEW) \
    ROUTE("GET",  "/preview/files",      handle_preview_files,  DISPATCH_LONG_POLL, FOR_PREVIEW) \
    ROUTE("GET",  "/preview/files/NAME", handle_preview_source, DISPATCH_INLINE,    FOR_PREVIEW) \
    ROUTE("POST", "/preview/render",     handle_preview_render, DISPATCH_POOLED,    FOR_PREVIEW)
/* clang-format on */

#define DECLARE_HANDLER(method, path, handle, mode, audience) handler handle;
FOR_EACH_ROUTE(DECLARE_HANDLER)

typedef enum route_audience {
    FOR_CLIENTS, /* with the token, if there is one */
    FOR_PROBES,  /* anyone, however busy the server is */
    FOR_AUTHORS, /* clients, with `dev` or `allow_source` */
    FOR_PREVIEW  /* clients, with `dev` */
} route_audience;

typedef struct route {
    const char *method;
    const char *path;
    handler *handle; /* NULL in the last row, which stands for every unknown path */
    dispatch_mode mode;
    route_audience audience;
} route;

extern const route routes[];
extern const size_t route_count;

/* Never NULL. `*name` borrows from `target`, and is set only if the route takes a NAME.
 * `base_path` may be NULL. */
const route *route_find(const char *target, const char *base_path, platen_text *name);

static inline bool route_takes_body(const route *self)
{
    return strcmp(self->method, MHD_HTTP_METHOD_POST) == 0;
}

#endif
