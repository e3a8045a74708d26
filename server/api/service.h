/* platen's HTTP API, as the application that the transport serves. */
#ifndef SERVER_API_SERVICE_H
#define SERVER_API_SERVICE_H

#include "api/tokens.h"
#include "settings/settings.h"
#include "store/store.h"
#include "telemetry/throttle.h"
#include "transport/application.h"

typedef struct service {
    const struct settings *settings;
    platen_engine *engine;
    struct store *store;
    tokens *tokens; /* NULL if none is needed */
    metrics *metrics;
    throttle failure_lines;
    throttle warning_lines;
    application application;
} service;

/* The arguments must outlive the service. NULL if memory runs out. */
service *service_new(const struct settings *settings, platen_engine *engine, struct store *store,
                     tokens *accepted);
void service_free(service *self);

#endif
