/* Choosing among the locales that have a catalog or a template variant. */
#ifndef PLATEN_LOCALE_MATCH_H
#define PLATEN_LOCALE_MATCH_H

#include "locale/locale.h"

/* Fills in `tag->likely`, which the other functions here need. False if memory runs out. */
bool platen_locale_tag_expand(platen_locale_tag *tag);
/* The same, remembering the answer in a thread's cache. */
bool platen_locale_tag_expand_cached(platen_locale_cache *cache, platen_locale_tag *tag);

/* How well what is on offer suits a reader, best first. The examples are for de-AT. */
typedef enum platen_fit {
    PLATEN_FIT_SAME_REGION,  /* de-AT */
    PLATEN_FIT_WIDER_REGION, /* es-419 for es-MX */
    PLATEN_FIT_NO_REGION,    /* de */
    PLATEN_FIT_MAIN_REGION,  /* de-DE */
    PLATEN_FIT_OTHER_REGION, /* de-CH */
    PLATEN_FIT_OTHER_SCRIPT, /* zh for zh-TW: only for want of anything in the reader's script */
    PLATEN_FIT_NONE
} platen_fit;

typedef struct platen_match {
    platen_fit fit;
    int rank; /* lower is better; it follows the order of the fits and breaks their ties */
} platen_match;

platen_match platen_locale_match(const platen_locale_tag *wanted, const platen_locale_tag *offered);

static inline bool platen_same_language(const platen_locale_tag *a, const platen_locale_tag *b)
{
    return memcmp(a->likely.language, b->likely.language, sizeof a->likely.language) == 0;
}

/* Whether a template's own text suits `wanted` better than a match does. That text is taken to
 * be in the default locale's language, so an en-GB variant is not for every reader of English. */
bool platen_prefers_own_text(const platen_locale_tag *wanted, const platen_locale_tag *default_tag,
                             platen_fit fit);

#endif
