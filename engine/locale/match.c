/* Tags are compared by what they imply, not by their spelling. ICU knows that zh-TW and zh-HK
 * are most likely written in the script Hant and plain zh in Hans, so a reader of zh-TW gets
 * zh-Hant or zh-HK before zh. It also knows that plain de is most likely de-DE. */
#include "locale/match.h"

#include <stdio.h>
#include <stdlib.h>
#include <unicode/uloc.h>

#include "locale/cache.h"

/* ---- Expanding ---- */

/* Codes that were replaced, but that Java, Android and older catalogs still use. */
static const char *present_code(const char *language)
{
    static const char *const renamed[][2] = {{"iw", "he"}, {"in", "id"}, {"ji", "yi"}, {"jw", "jv"},
                                             {"mo", "ro"}, {"no", "nb"}, {"tl", "fil"}};
    for (size_t i = 0; i < PLATEN_COUNT(renamed); i++) {
        if (strcmp(language, renamed[i][0]) == 0) {
            return renamed[i][1];
        }
    }
    return language;
}

/* Copies the subtag at `*rest` and moves past it, if it has from `least` to `most` bytes. */
static void take_subtag(const char **rest, size_t least, size_t most, char *out)
{
    size_t length = strcspn(*rest, "-_");
    bool is_variant = length == 4 && platen_is_digit(**rest);
    if (length >= least && length <= most && !is_variant) {
        memcpy(out, *rest, length);
        *rest += length + ((*rest)[length] != '\0');
    }
}

/* Returns whether variants or extensions follow. */
static bool split(const char *id, platen_likely_subtags *out)
{
    take_subtag(&id, 2, 3, out->language);
    take_subtag(&id, 4, 4, out->script);
    take_subtag(&id, 2, 3, out->region);
    return *id != '\0';
}

static bool maximize(const char *language, const char *script, const char *region,
                     platen_likely_subtags *out)
{
    char id[ULOC_FULLNAME_CAPACITY];
    char maximal[ULOC_FULLNAME_CAPACITY];
    UErrorCode status = U_ZERO_ERROR;
    snprintf(id, sizeof id, "%s%s%s%s%s", language, *script ? "_" : "", script, *region ? "_" : "",
             region);
    uloc_addLikelySubtags(id, maximal, sizeof maximal, &status);
    *out = (platen_likely_subtags){0};
    split(status == U_ZERO_ERROR ? maximal : id, out);
    return status != U_MEMORY_ALLOCATION_ERROR;
}

bool platen_locale_tag_expand(platen_locale_tag *tag)
{
    platen_likely_subtags given = {0};
    platen_likely_subtags usual;
    platen_likely_subtags *likely = &tag->likely;
    bool has_variant = split(tag->text, &given);
    const char *language = present_code(given.language);
    if (!maximize(language, given.script, given.region, likely) ||
        !maximize(language, likely->script, "", &usual)) {
        return false;
    }
    /* ICU would make English of "und". */
    memset(likely->language, 0, sizeof likely->language);
    memcpy(likely->language, language, strlen(language));
    likely->names_region = given.region[0] != '\0';
    likely->is_main_region = strcmp(likely->region, usual.region) == 0;
    likely->has_variant = has_variant;
    return true;
}

bool platen_locale_tag_expand_cached(platen_locale_cache *cache, platen_locale_tag *tag)
{
    platen_text key = platen_text_of(tag->text);
    platen_likely_subtags *known = platen_locale_cache_find(cache, PLATEN_SHELF_SUBTAGS, key);
    if (known) {
        tag->likely = *known;
        return true;
    }
    known = platen_locale_tag_expand(tag) ? malloc(sizeof *known) : NULL;
    if (!known) {
        return false;
    }
    *known = tag->likely;
    return platen_locale_cache_put(cache, PLATEN_SHELF_SUBTAGS, key, known, free);
}

/* ---- Matching ---- */

/* Some languages have two standards. These regions follow one, and all others the other. */
static bool follows_first_standard(const platen_likely_subtags *tag)
{
    static const char *const standards[][2] = {{"en", "US AS CA GU MH MP PH PR UM VI"},
                                               {"es", "ES EA GQ IC PH"},
                                               {"pt", "BR"},
                                               {"zh", "HK MO"}};
    for (size_t i = 0; i < PLATEN_COUNT(standards); i++) {
        if (strcmp(tag->language, standards[i][0]) == 0) {
            return strstr(standards[i][1], tag->region) != NULL;
        }
    }
    return true;
}

/* The length of `offered` if `wanted` is that tag or continues it, and else 0. */
static int shared_prefix(const platen_locale_tag *wanted, const platen_locale_tag *offered)
{
    size_t length = strlen(offered->text);
    bool is_prefix = memcmp(wanted->text, offered->text, length) == 0 &&
                     (wanted->text[length] == '\0' || wanted->text[length] == '-');
    return is_prefix ? (int)length : 0;
}

static platen_fit fit_of(const platen_likely_subtags *wanted, const platen_likely_subtags *offered,
                         bool is_prefix)
{
    if (strcmp(wanted->script, offered->script) != 0) {
        return is_prefix ? PLATEN_FIT_OTHER_SCRIPT : PLATEN_FIT_NONE;
    }
    if (offered->has_variant && !is_prefix) {
        return PLATEN_FIT_OTHER_REGION;
    }
    if (!offered->names_region) {
        return PLATEN_FIT_NO_REGION;
    }
    if (wanted->names_region && strcmp(wanted->region, offered->region) == 0) {
        return PLATEN_FIT_SAME_REGION;
    }
    if (strcmp(offered->language, "es") == 0 && strcmp(offered->region, "419") == 0 &&
        !follows_first_standard(wanted)) {
        return PLATEN_FIT_WIDER_REGION;
    }
    return offered->is_main_region ? PLATEN_FIT_MAIN_REGION : PLATEN_FIT_OTHER_REGION;
}

platen_match platen_locale_match(const platen_locale_tag *wanted, const platen_locale_tag *offered)
{
    enum { STEP = 2 * PLATEN_MAX_LOCALE_TAG };
    if (!platen_same_language(wanted, offered)) {
        return (platen_match){PLATEN_FIT_NONE, 0};
    }
    int prefix = shared_prefix(wanted, offered);
    platen_fit fit = fit_of(&wanted->likely, &offered->likely, prefix > 0);
    int rank = (int)fit * STEP - prefix;
    /* Angola reads pt-PT more easily than pt-BR, although Brazil is the main region. */
    if (fit == PLATEN_FIT_MAIN_REGION || fit == PLATEN_FIT_OTHER_REGION) {
        bool shares_standard =
            follows_first_standard(&wanted->likely) == follows_first_standard(&offered->likely);
        rank =
            PLATEN_FIT_MAIN_REGION * STEP + 2 * !shares_standard + (fit == PLATEN_FIT_OTHER_REGION);
    }
    return (platen_match){fit, rank};
}

/* Message ids are English far more often than not. With another default language the own text
 * may still be English, so there the main region's translation is the safer choice. */
bool platen_prefers_own_text(const platen_locale_tag *wanted, const platen_locale_tag *default_tag,
                             platen_fit fit)
{
    bool is_english = strcmp(wanted->likely.language, "en") == 0;
    return platen_same_language(wanted, default_tag) &&
           (fit == PLATEN_FIT_OTHER_REGION || (fit == PLATEN_FIT_MAIN_REGION && is_english));
}
