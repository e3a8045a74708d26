/* Puts replies on the wire, with their headers, their count and their log line. */
#ifndef SERVER_TRANSPORT_SENDING_H
#define SERVER_TRANSPORT_SENDING_H

#include "transport/connection.h"

extern const refusal too_many_connections;

/* Takes the client's X-Request-Id if that is short and visible ASCII, and else makes one. */
void choose_request_id(connection *client);

/* Sends the exchange's reply without copying it. */
enum MHD_Result send_reply(connection *client);
enum MHD_Result send_refusal(connection *client, refusal refused);
/* `read` is given the connection. */
enum MHD_Result send_stream(connection *client, MHD_ContentReaderCallback read);

/* Has the application count and log the reply, once. Sending does it, except for a stream,
 * whose outcome is known only at its end, and a reply whose connection broke first. */
void record_reply(connection *client);

/* libmicrohttpd cannot answer in the middle of an upload, so this writes to the
 * socket itself. The connection must be closed next. */
void interrupt_with_refusal(connection *client, refusal refused);
/* The same for a socket that libmicrohttpd has never seen. */
void send_refusal_to_socket(const transport *owner, int fd, refusal refused);

#endif
