/* One file's translations, and looking a message up in them. */
#ifndef PLATEN_LOCALE_MESSAGES_CATALOG_H
#define PLATEN_LOCALE_MESSAGES_CATALOG_H

#include "locale/messages/plural_forms.h"
#include "locale/messages/plural_rules.h"

/* As in .mo files, a message's key is its id, or its context, this byte and its id. */
#define PLATEN_CONTEXT_SEPARATOR '\4'
#define PLATEN_MAX_PLURAL_FORMS 16

typedef struct platen_message {
    const platen_text *forms;
    size_t form_count; /* 0 if fuzzy */
    bool is_plural;
    unsigned line; /* 0 if that is not known */
} platen_message;

/* Immutable once it is read, so threads may share it. */
struct platen_catalog {
    const char *file;
    platen_locale_tag tag;
    const char *warning; /* about a fault that reading got past, or NULL */
    bool is_json;
    platen_text domain; /* "common" for de/common.json: its ids may be written with that prefix */

    platen_map positions; /* from a key to its index in `messages` */
    platen_message *messages;
    size_t capacity;

    platen_plural_rule plural_rule;
    platen_plural_table cldr_rule; /* for messages that have more forms than `plural_rule` */
    size_t declared_forms;         /* that the file's own rule reaches; 0 if it has none */
};

/* ---- Reading ---- */

/* These allocate in the runtime's arena and may borrow from `source`. `tag` is the catalog's
 * locale. A fault in a .po file is PLATEN_ERROR_SYNTAX with its place. */
bool platen_catalog_parse_po(platen_runtime *runtime, const platen_source *source,
                             const platen_locale_tag *tag, const platen_catalog **out);
bool platen_catalog_parse_json(platen_runtime *runtime, const platen_source *source,
                               const platen_locale_tag *tag, const platen_catalog **out);

/* For those two. A message replaces an earlier one with the same key. */
platen_catalog *platen_catalog_new(platen_runtime *runtime, const platen_source *source,
                                   const platen_locale_tag *tag);
bool platen_catalog_add(platen_runtime *runtime, platen_catalog *catalog, platen_text key,
                        platen_message message);

/* ---- Looking up ---- */

typedef struct platen_translation {
    platen_text text;
    const platen_catalog *catalog; /* NULL if there is no translation */
    unsigned line;
} platen_translation;

/* `count` picks the plural form, and is NULL for a message that has none. False if
 * the catalog lacks the message, or if it is fuzzy or empty there. */
bool platen_catalog_find(const platen_catalog *catalog, platen_text key, const uint64_t *count,
                         platen_translation *out);

#endif
