/* Messages that have no translation, and translations whose placeholders differ from the
 * original's: "Hi %(name)s" as "Hallo %(nmae)s" fails the render, and as "Hallo" loses the name. */
#include "analysis/review/reviewer.h"
#include "locale/match.h"
#include "locale/messages/lookup.h"

/* ---- Placeholders ---- */

static platen_text name_at(platen_text text, size_t at)
{
    while (at < text.length && (text.bytes[at] == ' ' || text.bytes[at] == '-')) {
        at++;
    }
    size_t end = at;
    while (end < text.length && (platen_is_letter(text.bytes[end]) ||
                                 platen_is_digit(text.bytes[end]) || text.bytes[end] == '_')) {
        end++;
    }
    return platen_text_slice(text, at, end);
}

/* Adds the names of %(name)s, {name}, {{name}} and {name, plural, ...} as keys, and "%s" for that.
 * In ICU's messages braces alternate, so that those at an even depth hold a branch's text. */
static bool add_placeholders(platen_runtime *runtime, platen_text text, platen_map *names)
{
    size_t depth = 0;
    bool ok = platen_charge(runtime, text.length);
    for (size_t at = 0; ok && at + 1 < text.length; at++) {
        platen_text name = {0};
        char next = text.bytes[at + 1];
        if (text.bytes[at] == '%' && next != '{') {
            bool is_positional = next == 's' || next == 'd';
            name = next == '(' ? name_at(text, at + 2) : is_positional ? PLATEN_TEXT("%s") : name;
            at += next == '%';
        } else if (text.bytes[at] == '{' && ++depth % 2 == 1) {
            name = name_at(text, at + 1 + (next == '{'));
        } else if (text.bytes[at] == '}' && depth > 0) {
            depth--;
        }
        ok = name.length == 0 || platen_pointer_map_put(runtime, names, name, NULL);
    }
    return ok;
}

static bool add_placeholders_of(platen_runtime *runtime, const platen_message *message,
                                platen_map *names)
{
    bool ok = true;
    for (size_t i = 0; ok && i < message->form_count; i++) {
        ok = add_placeholders(runtime, message->forms[i], names);
    }
    return ok;
}

/* The first of `these` that is not among `those`; NULL bytes if there is none. One language
 * spells out "one" where another has the number, so a count is no difference. */
static platen_text first_not_among(const platen_map *these, const platen_map *those, bool is_plural)
{
    for (size_t i = 0; i < these->count; i++) {
        platen_text name = platen_pointer_map_name_at(these, i);
        if (!platen_map_find(those, name) &&
            !(is_plural && platen_mail_is_among(name, "count num"))) {
            return name;
        }
    }
    return (platen_text){0};
}

typedef struct comparison {
    const char *file; /* the catalog's */
    unsigned line;
    platen_text id;
    platen_map original;
    platen_map translated;
    bool is_plural;
    bool may_have_more; /* the original's plural form is not known */
} comparison;

static bool compare(platen_reviewer *reviewer, const comparison *pair)
{
    platen_text added = pair->may_have_more
                            ? (platen_text){0}
                            : first_not_among(&pair->translated, &pair->original, pair->is_plural);
    platen_text lost = first_not_among(&pair->original, &pair->translated, pair->is_plural);
    platen_mistake_site site = platen_site_in(pair->file, pair->line);
    site.topic = pair->id;
    if (added.bytes) {
        return platen_report_mistake(
            reviewer, PLATEN_MISTAKE_WRONG_PLACEHOLDERS, site,
            "the translation of '%.*s' has the placeholder '%.*s', which the original lacks",
            PLATEN_SHOW(pair->id), PLATEN_SHOW(added));
    }
    return !lost.bytes ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_WRONG_PLACEHOLDERS, site,
                                 "the translation of '%.*s' lacks the placeholder '%.*s'",
                                 PLATEN_SHOW(pair->id), PLATEN_SHOW(lost));
}

/* ---- Catalogs ---- */

const platen_catalog *platen_catalog_of(const platen_snapshot *snapshot, const platen_entry *entry)
{
    const platen_unit *unit = atomic_load(&entry->data);
    unit = unit ? platen_unit_serving(snapshot, unit) : NULL;
    return unit ? unit->as.catalog : NULL;
}

static const platen_message *message_of(const platen_catalog *catalog, platen_text key)
{
    const platen_value *position = catalog ? platen_map_find(&catalog->positions, key) : NULL;
    const platen_message *message = position ? &catalog->messages[position->as.integer] : NULL;
    return message && message->form_count > 0 && message->forms[0].length > 0 ? message : NULL;
}

/* Where ids are keys such as "cart.title", the original is in the default language's catalog. */
static const platen_message *find_original(const platen_snapshot *snapshot,
                                           const platen_catalog *translated, platen_text key)
{
    const platen_message *best = NULL;
    for (const platen_variant *each = snapshot->catalogs; each; each = each->next) {
        const platen_catalog *catalog = platen_catalog_of(snapshot, each->entry);
        const platen_message *message = message_of(catalog, key);
        if (message && platen_same_language(&each->tag, &snapshot->default_locale) &&
            (!best || platen_text_equal(catalog->domain, translated->domain))) {
            best = message;
        }
    }
    return best;
}

static bool review_message(platen_reviewer *reviewer, const platen_catalog *catalog,
                           platen_text key)
{
    platen_runtime *runtime = &reviewer->trees.runtime;
    const platen_message *message = message_of(catalog, key);
    const char *separator =
        message ? memchr(key.bytes, PLATEN_CONTEXT_SEPARATOR, key.length) : NULL;
    platen_text id = platen_text_from(key, separator ? (size_t)(separator + 1 - key.bytes) : 0);
    if (!message || id.length == 0) {
        return true;
    }
    comparison pair = {.file = catalog->file,
                       .line = message->line,
                       .id = id,
                       .is_plural = message->is_plural || catalog->is_json,
                       .may_have_more = message->is_plural};
    if (!add_placeholders(runtime, id, &pair.original) ||
        !add_placeholders_of(runtime, message, &pair.translated)) {
        return false;
    }
    if (pair.original.count > 0) {
        return compare(reviewer, &pair);
    }
    const platen_message *original = find_original(reviewer->trees.snapshot, catalog, key);
    bool is_sentence = memchr(id.bytes, ' ', id.length);
    if (original) {
        return add_placeholders_of(runtime, original, &pair.original) && compare(reviewer, &pair);
    }
    return !is_sentence || compare(reviewer, &pair);
}

bool platen_review_catalog(platen_reviewer *reviewer, const platen_catalog *catalog)
{
    bool ok = true;
    for (size_t i = 0; ok && catalog && i < catalog->positions.count; i++) {
        ok = review_message(reviewer, catalog, platen_pointer_map_name_at(&catalog->positions, i));
    }
    return ok;
}

/* ---- The messages in a template ---- */

static bool has_keyword(const platen_node *call, const char *name)
{
    return platen_node_argument(call, SIZE_MAX, name) != NULL;
}

/* Reads `_("id")`, `ngettext("id", "ids", n)` and their kin, or `"id" | t`. False for other nodes
 * and for computed ids, which only a render can check. */
static bool read_query(const platen_node *node, platen_message_query *query, platen_text *plural)
{
    const platen_node *arguments[] = {node->operands, node->operands ? node->operands->next : NULL};
    const platen_node *callee = node->kind == PLATEN_NODE_CALL ? node->subject : NULL;
    platen_text function = PLATEN_TEXT("");
    if (callee && callee->kind == PLATEN_NODE_NAME) {
        function = callee->name;
    } else if (node->kind == PLATEN_NODE_FILTER && node->builtin && !node->subject) {
        function = platen_text_of(node->builtin->name);
    } else if (node->kind == PLATEN_NODE_FILTER && node->builtin &&
               platen_mail_is_among(platen_text_of(node->builtin->name), "t translate")) {
        function = PLATEN_TEXT("_");
        arguments[0] = node->subject;
    }
    bool has_context = platen_mail_is_among(function, "pgettext npgettext");
    const platen_node *id = arguments[has_context];
    if (!(has_context || platen_mail_is_among(function, "_ gettext ngettext")) ||
        !platen_node_is_string(arguments[0]) || !platen_node_is_string(id)) {
        return false;
    }
    bool is_plural = function.bytes[0] == 'n';
    /* A filter's values are not spelt out as keywords, so it may have a count. */
    *query = (platen_message_query){.id = platen_bytes(id->value),
                                    .context = has_context ? platen_bytes(arguments[0]->value)
                                                           : (platen_text){0},
                                    .is_plural = is_plural,
                                    .has_count = is_plural || has_keyword(node, "count") ||
                                                 (id == node->subject && node->operands),
                                    .count = 2,
                                    .whole_count = 2};
    *plural = is_plural && platen_node_is_string(id->next) ? platen_bytes(id->next->value)
                                                           : (platen_text){0};
    return true;
}

static bool is_no_message(void *state, const platen_node *node)
{
    (void)state;
    platen_message_query query;
    platen_text plural;
    return !read_query(node, &query, &plural);
}

bool platen_has_messages(const platen_tree *tree)
{
    return !platen_visit_nodes(tree->statements, is_no_message, NULL);
}

static platen_location nowhere(const platen_runtime *runtime)
{
    (void)runtime;
    return (platen_location){0};
}

/* A catalog keeps no plural id, so only here can a plural's placeholders be compared in full. */
static bool compare_plural(platen_reviewer *reviewer, platen_text id, platen_text plural,
                           const platen_translation *found)
{
    platen_runtime *runtime = &reviewer->trees.runtime;
    comparison pair = {
        .file = found->catalog->file, .line = found->line, .id = id, .is_plural = true};
    return add_placeholders(runtime, plural, &pair.original) &&
           add_placeholders(runtime, found->text, &pair.translated) &&
           (!memchr(plural.bytes, ' ', plural.length) || compare(reviewer, &pair));
}

static bool review_call(void *state, const platen_node *node)
{
    platen_reviewer *reviewer = state;
    platen_runtime *runtime = &reviewer->trees.runtime;
    platen_message_query query;
    platen_text plural;
    if (!read_query(node, &query, &plural)) {
        return true;
    }
    reviewer->has_messages = true;
    /* The lookup is a render's own, so it warns in the same cases and the same words. */
    platen_report report = {0};
    platen_warning_log log = {.report = &report, .locate = nowhere};
    platen_translation found;
    runtime->locale = &reviewer->renderer->locale;
    runtime->warnings = &log;
    bool ok = platen_find_translation(&(platen_call){.runtime = runtime}, &query, &found);
    runtime->warnings = NULL;
    if (ok && report.warning_count > 0) {
        platen_location_describe(node->location, &report.warnings[0].place);
        return platen_charge(runtime, node->location.offset) &&
               platen_report_warning(reviewer, &report.warnings[0]);
    }
    return ok &&
           (!found.catalog || !plural.bytes || compare_plural(reviewer, query.id, plural, &found));
}

bool platen_review_messages(platen_reviewer *reviewer, const platen_entry *entry,
                            const platen_tree *tree)
{
    /* receipt.html needs no German if receipt.de.html serves in its place, and that no French. */
    const platen_renderer *renderer = reviewer->renderer;
    const platen_entry *serving =
        entry->variant_of ? platen_choose_variant(renderer->snapshot, entry->variant_of,
                                                  &renderer->locale.tag, NULL)
                          : platen_choose_template(renderer, platen_text_of(entry->file.name));
    return serving != entry || platen_visit_nodes(tree->statements, review_call, reviewer);
}
