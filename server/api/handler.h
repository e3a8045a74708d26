/* What a route's handler is given and gives back, and what several handlers share. Handlers
 * know nothing of sockets or threads. */
#ifndef SERVER_API_HANDLER_H
#define SERVER_API_HANDLER_H

#include "api/problem.h"
#include "api/rendering.h"
#include "api/service.h"

/* The API's side of a request, from its headers until its reply has been sent. */
typedef struct request {
    service *service;
    const http_request *http;
    const struct route *route;
    platen_text name;          /* the NAME in the route's path */
    platen_snapshot *snapshot; /* the same throughout, so a reply may borrow from it */

    thread_context *thread; /* the one that is running the handler */

    char warning_codes[128]; /* the value of Platen-Warnings */

    /* For the log. */
    token_place token;
    const char *template_name; /* the file that was rendered */
    char missing_name[128];    /* the name that was asked for in vain, or its start */
    size_t batch_lines;
    size_t failed_batch_lines;
} request;

/* `out->status` starts as 200. On failure, `out` must hold nothing to free. The transport may
 * interrupt a handler and call it again later, so it must change nothing that lasts. */
typedef platen_status handler(request *in, reply *out, platen_error *error);

/* The result borrows from the body, and lives in the thread's renderer. */
platen_status request_read_json(const request *in, platen_value *out, platen_error *error);
platen_status request_read_envelope(const request *in, unsigned allowed, envelope *out,
                                    platen_error *error);
/* rendering_take_body() or rendering_to_json(). */
typedef platen_status rendering_writer(rendering *self, platen_output *out, platen_error *error);
/* Renders, writes the result to `out->body`, counts the render and logs what went wrong. */
platen_status request_render(request *in, const envelope *order, rendering_writer *write,
                             reply *out, platen_error *error);
void request_note_missing(request *in, platen_text name);

/* Adds Platen-Templates, which tells the versions that the reply was made from. */
void reply_add_digest(reply *out, const request *in);
/* Sends `document` and releases it. NULL stands for a failed allocation. */
platen_status reply_with_json(reply *out, json_t *document, platen_error *error);
/* These cannot fail: without memory, they give a constant 503. */
reply reply_of_error(const platen_error *error);
reply reply_of_refusal(refusal refused);

/* Gives {"name", "syntax", "status", "error"}, or NULL if memory runs out. */
json_t *file_to_json(const platen_file *file);
reply preview_page(unsigned status);

#endif
