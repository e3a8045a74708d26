/* Spreads the need for "!important", and the harm it would do, between declarations. */
#include "mail/inline/promotion.h"

typedef struct platen_promotion_link {
    platen_promotion *target;
    struct platen_promotion_link *next;
} promotion_link;

static bool add_link(platen_runtime *runtime, promotion_link **list, platen_promotion *target)
{
    if (*list && (*list)->target == target) {
        return true;
    }
    promotion_link *added = platen_allocate(runtime, sizeof *added);
    if (added) {
        *added = (promotion_link){target, *list};
        *list = added;
    }
    return added;
}

bool platen_promotion_link(platen_runtime *runtime, platen_promotion *lower,
                           platen_promotion *higher)
{
    return add_link(runtime, &lower->spreads_to[PLATEN_PROMOTION_NEEDED], higher) &&
           add_link(runtime, &higher->spreads_to[PLATEN_PROMOTION_HARMFUL], lower);
}

static void spread(platen_promotion *origin, unsigned mark)
{
    origin->next_to_visit = NULL;
    for (platen_promotion *waiting = origin; waiting;) {
        const promotion_link *link = waiting->spreads_to[mark];
        waiting->spreads_to[mark] = NULL;
        waiting = waiting->next_to_visit;
        for (; link; link = link->next) {
            if (!link->target->marked[mark]) {
                link->target->marked[mark] = true;
                link->target->next_to_visit = waiting;
                waiting = link->target;
            }
        }
    }
}

void platen_promotion_settle(platen_promotion *promotions, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (unsigned mark = 0; mark < PLATEN_PROMOTION_MARKS; mark++) {
            if (promotions[i].marked[mark]) {
                spread(&promotions[i], mark);
            }
        }
    }
}
