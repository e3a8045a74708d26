/* Which declarations that stay in the head get "!important".
 *
 * A style attribute beats every ordinary rule, so after inlining, a :hover or @media rule
 * would lose where it used to win. Promoting it restores that, but may also make it win
 * where it used to lose. It is promoted if it needs it somewhere and does harm nowhere. */
#ifndef PLATEN_MAIL_INLINE_PROMOTION_H
#define PLATEN_MAIL_INLINE_PROMOTION_H

#include "mail/table.h"

enum { PLATEN_PROMOTION_NEEDED, PLATEN_PROMOTION_HARMFUL, PLATEN_PROMOTION_MARKS };

/* Declarations are known by their numbers. */
typedef struct platen_promotions {
    size_t count;
    uint8_t *marks;                      /* a bit for each mark */
    struct platen_promotion_node *graph; /* NULL until the first link, as most mails have none */
} platen_promotions;

static inline void platen_promotion_mark(platen_promotions *promotions, size_t declaration,
                                         unsigned mark)
{
    promotions->marks[declaration] |= 1U << mark;
}

/* Notes that on some element `higher` beats `lower` and must go on doing so. */
bool platen_promotion_link(platen_runtime *runtime, platen_promotions *promotions, uint32_t lower,
                           uint32_t higher);

/* Spreads need to higher declarations and harm to lower ones. */
void platen_promotion_settle(platen_promotions *promotions);

static inline bool platen_is_promoted(const platen_promotions *promotions, size_t declaration)
{
    return promotions->marks[declaration] == 1U << PLATEN_PROMOTION_NEEDED;
}

#endif
