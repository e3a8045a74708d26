/* Keeps each thread's supervisor. */
#include "core/supervisor.h"

_Thread_local const platen_supervisor *platen_thread_supervisor;

void platen_supervise_thread(const platen_supervisor *supervisor)
{
    platen_thread_supervisor = supervisor;
}
