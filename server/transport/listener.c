/* Opens the TCP or Unix socket that `listen` names. */
#include "transport/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define UNIX_PREFIX "unix:"

static int new_socket(int family)
{
    return socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static const char *bind_and_listen(listener *self, const struct sockaddr *address, socklen_t size)
{
    int fd = new_socket(address->sa_family);
    if (fd < 0) {
        return strerror(errno);
    }
    const int on = 1;
    const int off = 0;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (address->sa_family == AF_INET6) {
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    }
    socklen_t bound_size = sizeof self->address;
    if (bind(fd, address, size) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, (struct sockaddr *)&self->address, &bound_size) != 0) {
        const char *failure = strerror(errno);
        close(fd);
        return failure;
    }
    self->fd = fd;
    return NULL;
}

/* A killed server leaves its socket's file behind. Any other file is left alone. */
static void remove_dead_socket(const struct sockaddr_un *address)
{
    struct stat file;
    if (lstat(address->sun_path, &file) != 0 || !S_ISSOCK(file.st_mode)) {
        return;
    }
    int probe = new_socket(AF_UNIX);
    if (probe < 0) {
        return;
    }
    if (connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
        errno == ECONNREFUSED) {
        unlink(address->sun_path);
    }
    close(probe);
}

static const char *open_unix(listener *self, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof address.sun_path) {
        return "a socket's path must have 1 to 107 bytes";
    }
    memcpy(address.sun_path, path, length + 1);
    remove_dead_socket(&address);

    const char *failure = bind_and_listen(self, (struct sockaddr *)&address, sizeof address);
    struct stat file;
    if (!failure && lstat(path, &file) == 0) {
        self->inode = file.st_ino;
    }
    snprintf(self->url, sizeof self->url, UNIX_PREFIX "%s", address.sun_path);
    return failure;
}

static void write_url(listener *self)
{
    char host[64] = "";
    char port[8] = "";
    getnameinfo((struct sockaddr *)&self->address, sizeof self->address, host, sizeof host, port,
                sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(self->url, sizeof self->url,
             self->address.ss_family == AF_INET6 ? "http://[%s]:%s" : "http://%s:%s", host, port);
    if (strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0) {
        snprintf(self->local_url, sizeof self->local_url, "http://localhost:%s", port);
    } else {
        memcpy(self->local_url, self->url, sizeof self->url);
    }
}

static bool is_port(const char *text)
{
    size_t digits = strspn(text, "0123456789");
    return digits > 0 && text[digits] == '\0' && strtoul(text, NULL, 10) <= 65535;
}

static const char *open_tcp(listener *self, const char *address)
{
    const char *colon = strrchr(address, ':');
    if (!colon || !is_port(colon + 1)) {
        return "expected HOST:PORT, [IPV6]:PORT or unix:PATH";
    }
    int length = (int)(colon - address);
    int bracketed = length >= 2 && address[0] == '[' && colon[-1] == ']';
    char host[256];
    snprintf(host, sizeof host, "%.*s", length - 2 * bracketed, address + bracketed);

    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM,
                                   .ai_flags = AI_PASSIVE | AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int unresolved = getaddrinfo(host[0] ? host : NULL, colon + 1, &hints, &found);
    if (unresolved) {
        return gai_strerror(unresolved);
    }
    const char *failure = "the host has no address";
    for (const struct addrinfo *each = found; each && failure; each = each->ai_next) {
        failure = bind_and_listen(self, each->ai_addr, each->ai_addrlen);
    }
    freeaddrinfo(found);
    if (!failure) {
        write_url(self);
    }
    return failure;
}

const char *listener_open(listener *self, const char *address)
{
    *self = (listener){.fd = -1};
    if (strncmp(address, UNIX_PREFIX, strlen(UNIX_PREFIX)) == 0) {
        return open_unix(self, address + strlen(UNIX_PREFIX));
    }
    return open_tcp(self, address);
}

void listener_close(listener *self)
{
    if (self->fd < 0) {
        return;
    }
    if (self->address.ss_family == AF_UNIX) {
        /* The path may belong to a successor by now. */
        const char *path = self->url + strlen(UNIX_PREFIX);
        struct stat file;
        if (lstat(path, &file) == 0 && file.st_ino == self->inode) {
            unlink(path);
        }
    }
    close(self->fd);
    self->fd = -1;
}

bool listener_is_local(const listener *self)
{
    if (self->address.ss_family == AF_INET) {
        const struct sockaddr_in *address = (const struct sockaddr_in *)&self->address;
        return ntohl(address->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    }
    if (self->address.ss_family == AF_INET6) {
        const struct sockaddr_in6 *address = (const struct sockaddr_in6 *)&self->address;
        return IN6_IS_ADDR_LOOPBACK(&address->sin6_addr);
    }
    return true;
}
