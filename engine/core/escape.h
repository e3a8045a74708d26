/* Jinja2's HTML escaping: & < > " ' become &amp; &lt; &gt; &#34; &#39; */
#ifndef PLATEN_CORE_ESCAPE_H
#define PLATEN_CORE_ESCAPE_H

#include "core/buffer.h"

/* The length of the longest prefix that needs no escaping. */
size_t platen_escape_clean_length(platen_text text);
void platen_escape_html(platen_buffer *out, platen_text text);

/* A character reference, in eight bytes so that one move copies it. */
typedef struct platen_entity {
    char bytes[7];
    unsigned char length;
} platen_entity;

#define PLATEN_ENTITY(literal)                                                                     \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

/* Another engine's escaping: the reference for each byte, or an empty one. It covers the five
 * above, = and `, and perhaps /. */
typedef struct platen_entity_spelling {
    platen_entity references[256];
} platen_entity_spelling;

void platen_escape_html_respelt(platen_buffer *out, platen_text text,
                                const platen_entity_spelling *spelling) __attribute__((nonnull));

/* `spelling` may be NULL, for Jinja2's. */
static inline void platen_escape_html_as(platen_buffer *out, platen_text text,
                                         const platen_entity_spelling *spelling)
{
    if (spelling) {
        platen_escape_html_respelt(out, text, spelling);
    } else {
        platen_escape_html(out, text);
    }
}

/* Appends text that has had Jinja2's escaping as if it had had that of `spelling`. */
void platen_respell_html(platen_buffer *out, platen_text html,
                         const platen_entity_spelling *spelling);

#endif
