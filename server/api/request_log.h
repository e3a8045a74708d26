/* The log lines about requests. A problem's detail and a warning's may quote the context, so
 * only codes and places are logged. */
#ifndef SERVER_API_REQUEST_LOG_H
#define SERVER_API_REQUEST_LOG_H

#include "api/handler.h"

/* The access log's line. */
void log_request(const request *in, const reply *sent);

/* These two are logged with or without the access log, at a limited rate. */
void log_failed_render(const request *in, const platen_error *error);
void log_warnings(const request *in, const platen_report *report);

#endif
