/* `platen health`: a probe for images that have no HTTP client. */
#include "cli/commands.h"
#include "cli/report.h"
#include "files/file.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 3 };

/* Gives a descriptor, or -1 with errno set. */
static int connect_to(const struct sockaddr *address, socklen_t size)
{
    int descriptor = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0) {
        return -1;
    }
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(descriptor, address, size) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/* Linux takes a connection to 0.0.0.0 or :: to the loopback address. */
static int connect_to_daemon(const char *listen)
{
    if (strncmp(listen, "unix:", 5) == 0) {
        struct sockaddr_un address = {.sun_family = AF_UNIX};
        snprintf(address.sun_path, sizeof address.sun_path, "%s", listen + 5);
        return connect_to((struct sockaddr *)&address, sizeof address);
    }
    const char *port = strrchr(listen, ':');
    char host[256];
    const char *start = listen + (listen[0] == '[');
    snprintf(host, sizeof host, "%.*s", (int)strcspn(start, start == listen ? ":" : "]"), start);
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    if (!port || getaddrinfo(host[0] ? host : NULL, port + 1, &hints, &found) != 0) {
        errno = EDESTADDRREQ;
        return -1;
    }
    int descriptor = -1;
    for (const struct addrinfo *each = found; each && descriptor < 0; each = each->ai_next) {
        descriptor = connect_to(each->ai_addr, each->ai_addrlen);
    }
    freeaddrinfo(found);
    return descriptor;
}

/* Returns 0 or an errno value. */
static int ask(const char *listen, platen_output *reply)
{
    static const char request[] = "GET /readyz HTTP/1.0\r\nHost: localhost\r\n\r\n";
    int descriptor = connect_to_daemon(listen);
    if (descriptor < 0) {
        return errno;
    }
    int failure = write(descriptor, request, sizeof request - 1) < 0
                      ? errno
                      : file_read(descriptor, 1024, 4096, reply);
    close(descriptor);
    return failure;
}

static int run_health(const invocation *call, struct settings *settings, platen_engine *engine)
{
    (void)call;
    (void)engine;
    platen_output reply = {0};
    int failure = ask(settings->listen, &reply);
    if (failure == EDESTADDRREQ) {
        report_message("listen wants HOST:PORT, [IPV6]:PORT or unix:PATH, not '%s'",
                       settings->listen);
        return EXIT_USAGE;
    }
    if (failure || !reply.bytes) {
        report_message("no answer from %s: %s", settings->listen,
                       strerror(failure == EAGAIN || failure == EINPROGRESS ? ETIMEDOUT : failure));
        return EXIT_FAULT;
    }
    reply.bytes[strcspn(reply.bytes, "\r\n")] = '\0';
    bool ready = strncmp(reply.bytes, "HTTP/1.", 7) == 0 && strstr(reply.bytes, " 200 ");
    if (ready) {
        puts("ready");
    } else {
        report_message("%s is not ready: it answered '%s'", settings->listen, reply.bytes);
    }
    free(reply.bytes);
    return ready ? finish_output(EXIT_OK) : EXIT_FAULT;
}

const struct command health_command = {
    .name = "health",
    .run = run_health,
    .synopsis = "",
    .summary = "ask the daemon at the listen address whether it is ready"};
