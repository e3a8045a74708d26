/* Random numbers for `random` and `lipsum`. */
#include "builtins/random.h"

#include <sys/random.h>
#include <time.h>

platen_random platen_random_make(void)
{
    platen_random random;
    if (getrandom(&random.state, sizeof random.state, GRND_NONBLOCK) != sizeof random.state) {
        struct timespec now = {0};
        clock_gettime(CLOCK_REALTIME, &now);
        random.state = (uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec;
    }
    return random;
}

/* SplitMix64. */
uint64_t platen_random_below(platen_random *random, uint64_t bound)
{
    random->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = random->state;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return (bits ^ bits >> 31) % bound;
}
