/* Each kind of catalog spells a message's key in its own way. For the id "file", the context
 * "menu" and the count 3, a .po file is asked for "menu\4file" and one of that message's forms,
 * and a Polish JSON catalog for "file_menu_few". */
#include "locale/messages/lookup.h"

#include "locale/match.h"
#include "value/warning.h"

static bool contains(platen_text text, char byte)
{
    return memchr(text.bytes, byte, text.length) != NULL;
}

/* ---- gettext ---- */

static void add_replacing(platen_buffer *out, platen_text text, platen_text old, platen_text new)
{
    size_t done = 0;
    size_t at;
    while ((at = platen_text_find(text, old, done)) != PLATEN_NOT_FOUND) {
        platen_buffer_add(out, platen_text_slice(text, done, at));
        platen_buffer_add(out, new);
        done = at + old.length;
    }
    platen_buffer_add(out, platen_text_from(text, done));
}

/* `percent` is what each percent sign of the id becomes. */
static bool make_key(platen_runtime *runtime, const platen_message_query *query,
                     platen_text percent, platen_text *out)
{
    platen_buffer key = platen_buffer_in(runtime->arena);
    if (query->context.bytes) {
        platen_buffer_add(&key, query->context);
        platen_buffer_add_byte(&key, PLATEN_CONTEXT_SEPARATOR);
    }
    add_replacing(&key, query->id, PLATEN_TEXT("%"), percent);
    *out = platen_buffer_text(&key);
    return !key.failed || platen_fail_memory(runtime);
}

/* Catalogs extracted with newstyle_gettext double every percent sign, even in messages with no
 * placeholder. */
static bool find_in_gettext(platen_runtime *runtime, const platen_catalog *catalog,
                            const platen_message_query *query, platen_translation *out)
{
    const uint64_t *count = query->is_plural ? &query->whole_count : NULL;
    platen_text key = query->id;
    if (query->context.bytes && !make_key(runtime, query, PLATEN_TEXT("%"), &key)) {
        return false;
    }
    if (platen_catalog_find(catalog, key, count, out) || !contains(query->id, '%')) {
        return true;
    }
    if (!make_key(runtime, query, PLATEN_TEXT("%%"), &key)) {
        return false;
    }
    platen_buffer halved = platen_buffer_in(runtime->arena);
    if (platen_catalog_find(catalog, key, count, out)) {
        add_replacing(&halved, out->text, PLATEN_TEXT("%%"), PLATEN_TEXT("%"));
        out->text = platen_buffer_text(&halved);
    }
    return !halved.failed || platen_fail_memory(runtime);
}

/* ---- JSON ---- */

/* i18next writes "file_few", and Rails and Shopify nest it: "file.few". */
static bool find_form(const platen_catalog *catalog, platen_buffer *key, const char *form,
                      platen_translation *out)
{
    size_t length = key->length;
    for (const char *joint = "_."; *joint && !out->catalog; joint++) {
        platen_buffer_add_byte(key, *joint);
        platen_buffer_add_string(key, form);
        platen_catalog_find(catalog, platen_buffer_text(key), NULL, out);
        key->length = length;
    }
    return out->catalog != NULL;
}

static bool find_by_key(platen_call *call, const platen_catalog *catalog,
                        const platen_message_query *query, platen_buffer *key,
                        platen_translation *out)
{
    if (query->has_count) {
        const char *category =
            platen_plural_category(call, &catalog->tag, PLATEN_CARDINAL, query->count);
        if (!category) {
            return false;
        }
        if ((query->count == 0 && find_form(catalog, key, "zero", out)) ||
            find_form(catalog, key, category, out) ||
            (strcmp(category, "one") != 0 && find_form(catalog, key, "plural", out))) {
            return true;
        }
    }
    /* A lone text is the singular. For ngettext it serves no other count, unless it has a choice.
     */
    bool is_plain = platen_catalog_find(catalog, platen_buffer_text(key), NULL, out);
    if (query->has_count && (!is_plain || query->count != 1)) {
        platen_translation other = {0};
        if (find_form(catalog, key, "other", &other) ||
            (is_plain && query->is_plural && !contains(out->text, '{'))) {
            *out = other;
        }
    }
    return true;
}

static bool find_in_json(platen_call *call, const platen_catalog *catalog,
                         const platen_message_query *query, platen_text id, platen_translation *out)
{
    if (!query->has_count && !query->context.bytes) {
        platen_catalog_find(catalog, id, NULL, out);
        return true;
    }
    platen_buffer key = platen_buffer_in(call->runtime->arena);
    platen_buffer_add(&key, id);
    if (query->context.bytes) {
        platen_buffer_add_byte(&key, '_');
        platen_buffer_add(&key, query->context);
    }
    return find_by_key(call, catalog, query, &key, out) &&
           (!key.failed || platen_fail_memory(call->runtime));
}

/* In de/common.json, "title" is also "common:title" and "common.title". */
static bool names_domain(const platen_catalog *catalog, platen_text id)
{
    size_t length = catalog->domain.length;
    return id.length > length && (id.bytes[length] == ':' || id.bytes[length] == '.') &&
           platen_text_starts_with(id, catalog->domain);
}

/* ---- The chain ---- */

static bool find_in(platen_call *call, const platen_catalog *catalog,
                    const platen_message_query *query, platen_translation *out)
{
    if (!catalog->is_json) {
        return find_in_gettext(call->runtime, catalog, query, out);
    }
    return find_in_json(call, catalog, query, query->id, out) &&
           (out->catalog || !names_domain(catalog, query->id) ||
            find_in_json(call, catalog, query,
                         platen_text_from(query->id, catalog->domain.length + 1), out));
}

/* "cart.title" is no text for a reader, not even in the default language. */
static bool is_bare_key(const platen_locale *locale, platen_text id)
{
    bool has_joint = false;
    for (size_t i = 0; locale->has_json_catalog && i < id.length; i++) {
        char c = id.bytes[i];
        bool is_joint = (c == '.' || c == '_' || c == ':') && i + 1 < id.length;
        if (!is_joint && !platen_is_letter(c) && !platen_is_digit(c) && c != '-') {
            return false;
        }
        has_joint = has_joint || is_joint;
    }
    return has_joint;
}

static bool is_default_language(const platen_locale *locale)
{
    if (locale->tag.likely.language[0] && locale->default_tag.likely.language[0]) {
        return platen_same_language(&locale->tag, &locale->default_tag);
    }
    size_t length = strcspn(locale->tag.text, "-");
    return length == strcspn(locale->default_tag.text, "-") &&
           memcmp(locale->tag.text, locale->default_tag.text, length) == 0;
}

bool platen_find_translation(platen_call *call, const platen_message_query *query,
                             platen_translation *out)
{
    platen_runtime *runtime = call->runtime;
    const platen_locale *locale = runtime->locale;
    *out = (platen_translation){0};
    size_t tried = 0;
    for (; tried < locale->catalog_count && !out->catalog; tried++) {
        if (!platen_charge(runtime, query->id.length + 1) ||
            !find_in(call, locale->catalogs[tried], query, out)) {
            return false;
        }
    }
    if ((out->catalog && tried <= locale->own_catalog_count) || query->id.length == 0 ||
        (is_default_language(locale) && (out->catalog || !is_bare_key(locale, query->id)))) {
        return true;
    }
    return platen_warn(runtime, PLATEN_WARNING_MISSING_TRANSLATION,
                       "'%.*s' has no translation for %s", PLATEN_SHOW(query->id),
                       locale->tag.text);
}
