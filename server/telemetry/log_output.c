/* The queue of log lines, and the loop that writes them. */
#include "telemetry/log_output.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "telemetry/clock.h"

#define QUEUE_SIZE ((size_t)512 << 10)
/* At exit, the reader gets this long to take more, and this long in all. */
#define STALL_SECONDS 0.25
#define FLUSH_SECONDS 2.0

/* Lines are added to one half while the other is being written. */
static struct {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    size_t filling;
    size_t length;
    bool is_closing;
    atomic_bool is_open;
    atomic_bool is_finished;
    _Atomic uint64_t dropped;
} queue = {.mutex = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
static char halves[2][QUEUE_SIZE];

static bool has_room_to_write(int milliseconds)
{
    return poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, milliseconds) > 0;
}

static void write_lines(const char *bytes, size_t length)
{
    size_t sent = 0;
    while (sent < length) {
        ssize_t count = write(STDERR_FILENO, bytes + sent, length - sent);
        if (count > 0) {
            sent += (size_t)count;
        } else if (count < 0 && errno == EAGAIN) {
            has_room_to_write(-1);
        } else if (count == 0 || errno != EINTR) {
            break;
        }
    }
    for (; sent < length; sent++) {
        if (bytes[sent] == '\n') {
            atomic_fetch_add(&queue.dropped, 1);
        }
    }
}

void log_output_line(const char *line, size_t length)
{
    if (!atomic_load(&queue.is_open)) {
        write_lines(line, length);
        return;
    }
    pthread_mutex_lock(&queue.mutex);
    if (length <= QUEUE_SIZE - queue.length) {
        memcpy(halves[queue.filling] + queue.length, line, length);
        queue.length += length;
    } else {
        atomic_fetch_add(&queue.dropped, 1);
    }
    pthread_mutex_unlock(&queue.mutex);
    pthread_cond_signal(&queue.changed);
}

bool log_output_may_block(void)
{
    struct stat status;
    return fstat(STDERR_FILENO, &status) == 0 && !S_ISREG(status.st_mode);
}

void log_output_open_queue(void)
{
    atomic_store(&queue.is_open, true);
}

/* Waits for lines and takes them all. Gives none when the queue is closing and empty. */
static size_t take_lines(const char **lines)
{
    pthread_mutex_lock(&queue.mutex);
    while (queue.length == 0 && !queue.is_closing) {
        pthread_cond_wait(&queue.changed, &queue.mutex);
    }
    size_t length = queue.length;
    *lines = halves[queue.filling];
    queue.filling = 1 - queue.filling;
    queue.length = 0;
    pthread_mutex_unlock(&queue.mutex);
    return length;
}

void *log_output_run(void *unused)
{
    const char *lines = NULL;
    for (size_t left = take_lines(&lines); left > 0; left = take_lines(&lines)) {
        /* A write of up to PIPE_BUF bytes never mixes with another process's lines. */
        while (left > 0) {
            const char *last = left > PIPE_BUF ? memrchr(lines, '\n', PIPE_BUF) : NULL;
            size_t length = last ? (size_t)(last - lines) + 1 : left;
            write_lines(lines, length);
            lines += length;
            left -= length;
        }
    }
    atomic_store(&queue.is_finished, true);
    return unused;
}

bool log_output_close_queue(void)
{
    pthread_mutex_lock(&queue.mutex);
    queue.is_closing = true;
    pthread_mutex_unlock(&queue.mutex);
    pthread_cond_signal(&queue.changed);

    double deadline = clock_now() + FLUSH_SECONDS;
    while (!atomic_load(&queue.is_finished) && clock_now() < deadline &&
           has_room_to_write((int)(1000 * STALL_SECONDS))) {
        poll(NULL, 0, 1);
    }
    return atomic_load(&queue.is_finished);
}

uint64_t log_output_dropped(void)
{
    return atomic_load(&queue.dropped);
}
