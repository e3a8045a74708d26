/* Starts a named thread with a large stack and no signals. */
#include "transport/thread.h"

#include <errno.h>
#include <signal.h>

#define STACK_SIZE ((size_t)8 << 20)

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);

    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failure = pthread_create(thread, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);

    if (failure) {
        errno = failure;
        return false;
    }
    pthread_setname_np(*thread, name);
    return true;
}
