/* platen's HTTP API, as the application that the transport serves. */
#ifndef SERVER_API_SERVICE_H
#define SERVER_API_SERVICE_H

#include "settings/settings.h"
#include "store/store.h"
#include "telemetry/throttle.h"
#include "transport/application.h"

typedef struct service {
    const struct settings *settings;
    platen_engine *engine;
    struct store *store;
    metrics *metrics;
    throttle failure_lines;
    throttle warning_lines;
    application application;
} service;

/* The arguments must outlive the service. NULL if memory runs out. */
service *service_new(const struct settings *settings, platen_engine *engine, struct store *store);
void service_free(service *self);

#endif
