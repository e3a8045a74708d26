/* Mistakes in how an e-mail's files fit together, where each file is right by itself:
 *
 *     a layout that never prints the page       <body>{{> header}}</body>, with no {{{body}}}
 *     a part that stays in the old language     order.de.html is sent with order.txt */
#include "analysis/review/reviewer.h"
#include "locale/match.h"
#include "snapshot/layouts.h"

/* ---- Searching files ---- */

static bool is_name_byte(char byte)
{
    return platen_is_letter(byte) || platen_is_digit(byte) || byte == '_';
}

static bool has_name(platen_text text, platen_text name)
{
    for (size_t at = 0; (at = platen_text_find(text, name, at)) != PLATEN_NOT_FOUND;
         at += name.length) {
        size_t end = at + name.length;
        if ((at == 0 || !is_name_byte(text.bytes[at - 1])) &&
            (end == text.length || !is_name_byte(text.bytes[end]))) {
            return true;
        }
    }
    return false;
}

/* Whether `name` stands in a tag with these delimiters. */
static bool has_name_in_tag(platen_text text, const char *opening, const char *closing,
                            const char *name)
{
    size_t at = 0;
    while ((at = platen_text_find(text, platen_text_of(opening), at)) != PLATEN_NOT_FOUND) {
        size_t end = platen_text_find(text, platen_text_of(closing), at);
        end = end == PLATEN_NOT_FOUND ? text.length : end;
        if (has_name(platen_text_slice(text, at, end), platen_text_of(name))) {
            return true;
        }
        at = end;
    }
    return false;
}

/* Lists `entry` and the files that it builds on, apart from the reviewer's own list. */
static bool list_alone(platen_reviewer *reviewer, const platen_entry *entry, platen_map *files,
                       bool *is_complete)
{
    platen_map listed = reviewer->files;
    bool had_computed_names = reviewer->has_computed_names;
    reviewer->files = (platen_map){0};
    reviewer->has_computed_names = false;
    bool ok = platen_list_files(reviewer, entry);
    *files = reviewer->files;
    *is_complete = !reviewer->has_computed_names;
    reviewer->files = listed;
    reviewer->has_computed_names = had_computed_names;
    return ok;
}

typedef bool file_test(const platen_entry *entry, const platen_tree *tree);

/* Whether `test` may hold for `entry` or a file that it builds on. */
static bool may_any_file(platen_reviewer *reviewer, const platen_entry *entry, file_test *test,
                         bool *out)
{
    platen_map files;
    bool is_complete;
    bool ok = list_alone(reviewer, entry, &files, &is_complete);
    *out = !is_complete;
    for (size_t i = 0; ok && !*out && i < files.count; i++) {
        const platen_entry *each = platen_pointer_map_at(&files, i);
        const platen_tree *tree;
        ok = platen_trees_find_entry(&reviewer->trees, each, &tree) &&
             platen_charge(&reviewer->trees.runtime, each->file.source.length);
        *out = ok && tree && test(each, tree);
    }
    return ok;
}

/* ---- The layout setting ---- */

/* Each syntax reads a variable in its own way, so this goes by the text and errs towards yes. */
static bool may_print_page(const platen_entry *entry, const platen_tree *tree)
{
    if (platen_map_find(&tree->blocks, PLATEN_NAMELESS_BLOCK)) {
        return true;
    }
    platen_text text = entry->content->source.text;
    bool has_own_delimiters = platen_text_find(text, PLATEN_TEXT("{{="), 0) != PLATEN_NOT_FOUND;
    bool found = has_own_delimiters;
    for (size_t i = 0; !found && platen_page_name(i); i++) {
        const char *name = platen_page_name(i);
        found = has_name_in_tag(text, "{{", "}}", name) ||
                (!platen_map_find(&tree->blocks, platen_text_of(name)) &&
                 has_name_in_tag(text, "{%", "%}", name));
    }
    return found;
}

bool platen_review_layout(platen_reviewer *reviewer)
{
    const platen_tree *tree;
    if (!platen_trees_find_entry(&reviewer->trees, reviewer->page, &tree)) {
        return false;
    }
    const platen_entry *layout = tree && tree->layout.bytes
                                     ? platen_choose_template(reviewer->renderer, tree->layout)
                                     : NULL;
    bool prints_page = true;
    return !layout || (may_any_file(reviewer, layout, may_print_page, &prints_page) &&
                       (prints_page ||
                        platen_report_mistake(reviewer, PLATEN_MISTAKE_PAGE_NOT_SHOWN,
                                              platen_site_in(layout->file.name, 0),
                                              "this layout never prints the page that it wraps; "
                                              "add {{{body}}}, or in Liquid "
                                              "{{ content_for_layout }}")));
}

/* ---- Locale variants ---- */

/* Whether `part` is a variant in the request's language, and that is not the default one. */
static bool is_translated_variant(const platen_reviewer *reviewer, const platen_entry *part)
{
    const platen_locale *locale = &reviewer->renderer->locale;
    const platen_variant *variant = part ? part->variant_of : NULL;
    while (variant && variant->entry != part) {
        variant = variant->next;
    }
    return variant && platen_same_language(&variant->tag, &locale->tag) &&
           !platen_same_language(&variant->tag, &locale->default_tag);
}

static bool may_follow_locale(const platen_entry *entry, const platen_tree *tree)
{
    platen_text text = entry->content->source.text;
    bool is_chosen_by_locale = entry->variant_of != NULL;
    return is_chosen_by_locale || platen_has_messages(tree) ||
           has_name_in_tag(text, "{{", "}}", "locale") ||
           has_name_in_tag(text, "{%", "%}", "locale");
}

static bool has_no_letters(void *state, const platen_node *node)
{
    (void)state;
    platen_text text = node->kind == PLATEN_NODE_TEXT ? platen_bytes(node->value) : PLATEN_TEXT("");
    for (size_t i = 0; i < text.length; i++) {
        if (platen_is_letter(text.bytes[i])) {
            return false;
        }
    }
    return true;
}

static bool check_language(platen_reviewer *reviewer, const platen_entry *part,
                           const platen_entry *translated)
{
    const platen_tree *tree;
    bool follows_locale = false;
    if (!platen_trees_find_entry(&reviewer->trees, part, &tree)) {
        return false;
    }
    /* A subject such as "{{ title }}" has no words of its own. */
    if (!tree || platen_visit_nodes(tree->statements, has_no_letters, NULL)) {
        return true;
    }
    /* A variant that stands in for a missing one, as order.en.txt does, follows nothing. */
    if (!part->variant_of && !may_any_file(reviewer, part, may_follow_locale, &follows_locale)) {
        return false;
    }
    platen_mistake_site site = platen_site_in(part->file.name, 0);
    site.topic = platen_text_of(reviewer->renderer->locale.tag.text);
    return follows_locale ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_MISSING_VARIANT, site,
                                 "this part has no variant for %.*s, so it is sent untranslated "
                                 "together with '%s'",
                                 PLATEN_SHOW(site.topic), translated->file.name);
}

bool platen_review_languages(platen_reviewer *reviewer, const platen_entry *const *parts,
                             size_t count)
{
    const platen_entry *translated = NULL;
    for (size_t i = 0; !translated && i < count; i++) {
        translated = is_translated_variant(reviewer, parts[i]) ? parts[i] : NULL;
    }
    bool ok = true;
    for (size_t i = 0; ok && translated && i < count; i++) {
        ok = !parts[i] || is_translated_variant(reviewer, parts[i]) ||
             check_language(reviewer, parts[i], translated);
    }
    return ok;
}
