/* A render's language and zone: catalogs, and formats for numbers, money and dates. */
#ifndef PLATEN_LOCALE_LOCALE_H
#define PLATEN_LOCALE_LOCALE_H

#include "value/call.h"

#define PLATEN_MAX_LOCALE_TAG 64

/* What a tag implies: zh-TW is most likely zh-Hant-TW. See match.h. */
typedef struct platen_likely_subtags {
    char language[4]; /* empty until the tag is expanded */
    char script[5];
    char region[4];
    bool names_region;   /* the tag itself does */
    bool is_main_region; /* of the language in this script */
    bool has_variant;    /* or an extension */
} platen_likely_subtags;

/* A well-formed language tag in canonical spelling: "de_at" gives "de-AT".
 * Dropping its last part gives the next less specific tag. */
typedef struct platen_locale_tag {
    char text[PLATEN_MAX_LOCALE_TAG];
    platen_likely_subtags likely;
} platen_locale_tag;

/* False if `text` is malformed. Cheap: it runs for every request that names a locale. */
bool platen_locale_tag_parse(platen_text text, platen_locale_tag *out);

/* See messages/catalog.h. */
typedef struct platen_catalog platen_catalog;

/* One thread's bounded cache of formatters and zones. NULL if out of memory.
 * Making one touches neither ICU nor the disk. */
typedef struct platen_locale_cache platen_locale_cache;
platen_locale_cache *platen_locale_cache_new(void);
void platen_locale_cache_free(platen_locale_cache *cache);

/* Fails with PLATEN_ERROR_ARGUMENT unless `name` is a zone or an offset. "UTC"
 * always passes, at once. */
bool platen_locale_check_zone(platen_locale_cache *cache, platen_text name, platen_error *error);

typedef struct platen_locale {
    platen_locale_tag tag;
    platen_locale_tag default_tag; /* for formats, if ICU does not know `tag` */
    platen_text timezone;          /* has passed platen_locale_check_zone() */
    int64_t now;                   /* seconds since 1970, once it is known */
    bool knows_now;
    /* Those that suit `tag`, best first, and then those that suit `default_tag`. */
    const platen_catalog **catalogs;
    size_t catalog_count;
    size_t own_catalog_count; /* how many are of the first kind */
    bool has_json_catalog;    /* the directory does, in any locale, so ids may be keys */
    platen_locale_cache *cache;
    bool escapes_contextually; /* the `escape` setting, for values within a message's tags */
    const char *images;        /* for platen.images while an e-mail renders; else NULL */
} platen_locale;

/* Sets the instant that now() and relative times use, once the zone is set. A text that is no
 * date is PLATEN_ERROR_ARGUMENT. */
bool platen_locale_fix_now(platen_runtime *runtime, platen_text instant);

/* The format_* filters, now(), `platen`, and _, gettext, ngettext, pgettext and npgettext. */
bool platen_register_locale(platen_runtime *runtime, platen_registry *registry);

#endif
