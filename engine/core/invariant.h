/* Invariants, checked in the sanitized test builds and free in all others. */
#ifndef PLATEN_CORE_INVARIANT_H
#define PLATEN_CORE_INVARIANT_H

#ifdef PLATEN_CHECK_INVARIANTS
#include <assert.h>
#define PLATEN_ASSERT(condition) assert(condition)
#else
/* Not evaluated, but still compiled, so that it cannot go stale. */
#define PLATEN_ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
