/* Spreads the need for "!important", and the harm it would do, between declarations. */
#include "mail/inline/promotion.h"

typedef struct promotion_link {
    uint32_t target;
    struct promotion_link *next;
} promotion_link;

typedef struct platen_promotion_node {
    promotion_link *spreads_to[PLATEN_PROMOTION_MARKS];
    struct platen_promotion_node *next_to_visit;
} promotion_node;

static bool add_link(platen_runtime *runtime, promotion_link **list, uint32_t target)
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

bool platen_promotion_link(platen_runtime *runtime, platen_promotions *promotions, uint32_t lower,
                           uint32_t higher)
{
    if (!promotions->graph) {
        promotions->graph = platen_mail_zeroed(runtime, promotions->count, sizeof(promotion_node));
    }
    promotion_node *graph = promotions->graph;
    return graph && add_link(runtime, &graph[lower].spreads_to[PLATEN_PROMOTION_NEEDED], higher) &&
           add_link(runtime, &graph[higher].spreads_to[PLATEN_PROMOTION_HARMFUL], lower);
}

static bool has_mark(const platen_promotions *promotions, size_t declaration, unsigned mark)
{
    return promotions->marks[declaration] >> mark & 1;
}

static void spread(platen_promotions *promotions, promotion_node *origin, unsigned mark)
{
    origin->next_to_visit = NULL;
    for (promotion_node *waiting = origin; waiting;) {
        const promotion_link *link = waiting->spreads_to[mark];
        waiting->spreads_to[mark] = NULL;
        waiting = waiting->next_to_visit;
        for (; link; link = link->next) {
            if (!has_mark(promotions, link->target, mark)) {
                platen_promotion_mark(promotions, link->target, mark);
                promotions->graph[link->target].next_to_visit = waiting;
                waiting = &promotions->graph[link->target];
            }
        }
    }
}

void platen_promotion_settle(platen_promotions *promotions)
{
    for (size_t i = 0; promotions->graph && i < promotions->count; i++) {
        for (unsigned mark = 0; mark < PLATEN_PROMOTION_MARKS; mark++) {
            if (has_mark(promotions, i, mark)) {
                spread(promotions, &promotions->graph[i], mark);
            }
        }
    }
}
