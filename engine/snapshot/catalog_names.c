/* The names that catalogs have in the layouts of gettext, Babel, Django, Symfony, i18next and
 * Shopify. */
#include <unicode/uloc.h>

#include "core/path.h"
#include "snapshot/catalogs.h"

static const char *const folders[] = {"locales", "locale", "translations", "i18n", NULL};
static const char *const other_folders[] = {"lang", "langs",    "languages", "messages",
                                            "l10n", "_locales", "po",        NULL};
static const char *const formats[] = {".po", ".mo", ".json", NULL};
static const char *const other_formats[] = {
    ".yml", ".yaml",    ".xlf",   ".xliff", ".properties", ".arb", ".resx", ".ftl", ".toml", ".php",
    ".ini", ".strings", ".json5", ".jsonc", ".js",         ".ts",  ".xml",  ".csv", NULL};

static bool is_one_of(platen_text text, const char *const *words)
{
    while (*words && !platen_text_equal_caseless(text, platen_text_of(*words))) {
        words++;
    }
    return *words != NULL;
}

/* Removes and returns what comes before `separator`, or all of `*rest` if there is none. */
static platen_text take_part(platen_text *rest, char separator)
{
    const char *end = memchr(rest->bytes, separator, rest->length);
    platen_text part = {rest->bytes, end ? (size_t)(end - rest->bytes) : rest->length};
    *rest = platen_text_from(*rest, part.length + (end != NULL));
    return part;
}

/* Also in the spelling of POSIX: de_DE.UTF-8, sr_RS@latin, ca@valencia. */
static bool parse_locale(platen_text name, platen_locale_tag *tag)
{
    platen_text modifier = name;
    platen_text codeset = take_part(&modifier, '@');
    platen_text region = take_part(&codeset, '.');
    platen_text language = take_part(&region, '_');
    bool is_latin = platen_text_starts_caseless(modifier, PLATEN_TEXT("lat"));
    bool is_cyrillic = platen_text_starts_caseless(modifier, PLATEN_TEXT("cyr"));
    bool is_variant = modifier.length > 4 && !is_latin && !is_cyrillic;
    if (name.length >= PLATEN_MAX_LOCALE_TAG ||
        (codeset.length > 0 && !platen_text_starts_caseless(codeset, PLATEN_TEXT("utf")))) {
        return false;
    }
    platen_name_room room;
    platen_buffer text = platen_buffer_over(&room);
    platen_buffer_add(&text, language);
    platen_buffer_add_string(&text, is_latin ? "-Latn" : is_cyrillic ? "-Cyrl" : "");
    platen_buffer_add_string(&text, region.length > 0 ? "-" : "");
    platen_buffer_add(&text, region);
    if (is_variant) {
        platen_buffer_add_byte(&text, '-');
        platen_buffer_add(&text, modifier);
    }
    return platen_locale_tag_parse(platen_buffer_text(&text), tag);
}

/* Any word of three letters is a well-formed tag, but "i18n/app/de.json" is not in the language
 * app. */
static bool names_language(platen_text name, platen_locale_tag *tag)
{
    static const char *const withdrawn[] = {"in", "iw", "ji", "mo", "sh", "tl", NULL};
    if (!parse_locale(name, tag)) {
        return false;
    }
    platen_text language = {tag->text, strcspn(tag->text, "-")};
    return is_one_of(language, uloc_getISOLanguages()) || is_one_of(language, withdrawn);
}

bool platen_catalog_locale(platen_text name, platen_locale_tag *tag)
{
    if (!is_one_of(platen_path_take_extension(&name), formats) ||
        !is_one_of(take_part(&name, '/'), folders)) {
        return false;
    }
    /* Shopify marks a theme's own language: en.default.json. */
    platen_text unmarked = name;
    if (platen_text_equal_caseless(platen_path_take_extension(&unmarked),
                                   PLATEN_TEXT(".default"))) {
        name = unmarked;
    }
    platen_text stem = platen_path_base(name);
    platen_text first = take_part(&name, '/');
    platen_text domain = stem;
    platen_text ending = platen_path_take_extension(&domain);
    return names_language(first, tag) || names_language(stem, tag) ||
           (ending.length > 0 && names_language(platen_text_from(ending, 1), tag)) ||
           parse_locale(first, tag);
}

static bool has_folder(platen_text name, const char *const *among)
{
    for (platen_text folder = take_part(&name, '/'); name.length > 0;
         folder = take_part(&name, '/')) {
        if (is_one_of(folder, among)) {
            return true;
        }
    }
    return false;
}

static bool has_language(platen_text stem)
{
    platen_locale_tag tag;
    bool found = false;
    while (!found && stem.length > 0) {
        found = names_language(take_part(&stem, '/'), &tag) && strcspn(tag.text, "-") == 2;
    }
    return found;
}

const char *platen_explain_unread_catalog(platen_text name, platen_text source)
{
    platen_text stem = name;
    platen_text extension = platen_path_take_extension(&stem);
    bool is_readable = is_one_of(extension, formats);
    if (!is_readable && !is_one_of(extension, other_formats)) {
        return NULL;
    }
    bool is_gettext = platen_text_equal_caseless(extension, PLATEN_TEXT(".mo")) ||
                      (platen_text_equal_caseless(extension, PLATEN_TEXT(".po")) &&
                       platen_text_find(source, PLATEN_TEXT("msgstr"), 0) != PLATEN_NOT_FOUND);
    if (!is_gettext && !has_folder(name, folders) &&
        !(has_folder(name, other_folders) && has_language(stem))) {
        return NULL;
    }
    return is_readable ? "this translates nothing: a catalog is named after its locale and lies in "
                         "locales/, locale/, translations/ or i18n/ at the top, as in locales/de.po"
                       : "this translates nothing: catalogs are .po, .mo or .json files";
}
