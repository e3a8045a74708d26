/* Finding a message's translation in a request's chain of catalogs. */
#ifndef PLATEN_LOCALE_MESSAGES_LOOKUP_H
#define PLATEN_LOCALE_MESSAGES_LOOKUP_H

#include "locale/messages/catalog.h"

typedef struct platen_message_query {
    platen_text id;
    platen_text context; /* NULL bytes for none */
    bool is_plural;      /* ngettext's: `count` picks a form */
    bool has_count;      /* that, or a keyword `count`, by which only JSON catalogs go */
    double count;
    uint64_t whole_count; /* what a Plural-Forms rule sees */
} platen_message_query;

/* Leaves `out->catalog` NULL if there is no translation. Warns if there is none in the requested
 * language. */
bool platen_find_translation(platen_call *call, const platen_message_query *query,
                             platen_translation *out);

#endif
