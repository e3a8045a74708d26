/* Tracing a mistake in a mail's output back to the file that has it.
 *
 * A render does not record where each byte came from, as that would cost every request. So the
 * files that the mail is made of are searched afterwards: for a tag by how well its surroundings
 * agree (mail/mjml/origin.h), and for a declaration by its value and its rule's selector. */
#include "analysis/review/reviewer.h"
#include "mail/css/scan.h"
#include "mail/mjml/origin.h"
#include "snapshot/links.h"

enum {
    CONVINCING_AGREEMENT = 24, /* in a file that the mail is not known to use */
    LONGEST_RULE = 2000,
    CLASS_BONUS = 64,
    ELEMENT_BONUS = 16
};

/* ---- The files behind a page ---- */

static bool add_file(platen_reviewer *reviewer, const platen_entry *entry)
{
    return !entry || platen_map_find(&reviewer->files, platen_text_of(entry->file.name)) ||
           platen_pointer_map_put(&reviewer->trees.runtime, &reviewer->files,
                                  platen_text_of(entry->file.name), entry);
}

/* Adds the variant that the locale picks, and then the file itself, which that may extend. */
static bool add_named(platen_reviewer *reviewer, platen_text name)
{
    return add_file(reviewer, platen_choose_template(reviewer->renderer, name)) &&
           add_file(reviewer, platen_snapshot_template(reviewer->trees.snapshot, name));
}

/* Adds what a <link> or an <mj-include> in `user` may name. */
static bool add_linked(platen_reviewer *reviewer, const platen_entry *user)
{
    const platen_snapshot *snapshot = reviewer->trees.snapshot;
    if (!platen_has_links(user)) {
        return true;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < snapshot->count; i++) {
        const platen_entry *entry = &snapshot->entries[i];
        ok = !entry->syntax || !platen_is_linked_from(entry, user) || add_file(reviewer, entry);
    }
    return ok && platen_charge(&reviewer->trees.runtime, snapshot->count);
}

bool platen_list_files(platen_reviewer *reviewer, const platen_entry *entry)
{
    size_t next = reviewer->files.count;
    bool ok = add_file(reviewer, entry);
    for (; ok && next < reviewer->files.count; next++) {
        const platen_entry *user = platen_pointer_map_at(&reviewer->files, next);
        const platen_tree *tree = NULL;
        ok = platen_trees_find_entry(&reviewer->trees, user, &tree) && add_linked(reviewer, user) &&
             (!tree || user != entry || !tree->layout.bytes || add_named(reviewer, tree->layout));
        reviewer->has_computed_names |= platen_has_computed_names(tree);
        for (size_t i = 0; ok && tree && i < tree->references.count; i++) {
            ok = add_named(reviewer, platen_pointer_map_name_at(&tree->references, i));
        }
    }
    return ok;
}

static const platen_source *source_at(const platen_reviewer *reviewer, size_t index)
{
    const platen_entry *entry = platen_pointer_map_at(&reviewer->files, index);
    return &entry->content->source;
}

/* ---- Tags ---- */

static bool offer(platen_reviewer *reviewer, platen_mjml_origin *origin,
                  const platen_source *source)
{
    if (source->text.length > 0) {
        platen_mjml_origin_offer(origin, source);
    }
    return platen_charge(&reviewer->trees.runtime, source->text.length);
}

bool platen_locate_output(platen_reviewer *reviewer, platen_text output, size_t offset,
                          platen_location *out)
{
    const platen_snapshot *snapshot = reviewer->trees.snapshot;
    platen_mjml_origin origin = {.output = output, .offset = offset};
    bool ok = true;
    for (size_t i = 0; ok && i < reviewer->files.count; i++) {
        ok = offer(reviewer, &origin, source_at(reviewer, i));
    }
    for (size_t i = 0; ok && reviewer->has_computed_names && i < snapshot->count; i++) {
        platen_mjml_origin other = origin;
        ok = !snapshot->entries[i].syntax ||
             offer(reviewer, &other, &snapshot->entries[i].content->source);
        origin = other.score >= CONVINCING_AGREEMENT || !origin.best.source ? other : origin;
    }
    *out = origin.best;
    return ok;
}

/* ---- Declarations ---- */

/* The selector and the earlier declarations of the rule that holds `at`, or the tag's start. */
static platen_text rule_before(platen_text text, size_t at)
{
    size_t start = at;
    while (start > 1 && at - start < LONGEST_RULE && text.bytes[start - 1] != '<') {
        bool ends_template_tag = text.bytes[start] == '}' || text.bytes[start - 2] == '}' ||
                                 text.bytes[start - 2] == '%';
        if (text.bytes[start - 1] == '}' && !ends_template_tag) {
            break;
        }
        start--;
    }
    return platen_text_slice(text, start > 1 ? start : 0, at);
}

static bool has_word(platen_text text, platen_text word)
{
    for (size_t at = 0;
         word.length > 0 && (at = platen_text_find(text, word, at)) != PLATEN_NOT_FOUND;
         at += word.length) {
        if ((at == 0 || !platen_css_is_name_byte(text.bytes[at - 1])) &&
            !platen_css_is_name_byte(platen_css_peek(text, at + word.length))) {
            return true;
        }
    }
    return false;
}

/* How likely the declaration that starts at `at` is the flaw's. 0 if it cannot be. */
static size_t score_declaration(platen_text text, size_t at, const platen_css_flaw *flaw)
{
    size_t colon = platen_css_skip_blank(text, at + flaw->property.length);
    if ((at > 0 && platen_css_is_name_byte(text.bytes[at - 1])) ||
        platen_css_peek(text, colon) != ':') {
        return 0;
    }
    size_t start = platen_css_skip_blank(text, colon + 1);
    size_t end = start;
    while (end < text.length && end - start < LONGEST_RULE && !strchr(";}>", text.bytes[end])) {
        end++;
    }
    platen_text value = platen_text_slice(text, start, end);
    bool is_spelt_out = platen_text_find(value, flaw->keyword, 0) != PLATEN_NOT_FOUND;
    bool is_computed = memchr(value.bytes, '{', value.length) ||
                       platen_text_find(value, PLATEN_TEXT("var("), 0) != PLATEN_NOT_FOUND;
    if (!is_spelt_out && !is_computed) {
        return 0;
    }
    platen_text rule = rule_before(text, at);
    size_t score = 1 + is_spelt_out + platen_text_starts_with(value, flaw->value) +
                   (has_word(rule, flaw->element_name) ? ELEMENT_BONUS : 0) +
                   (has_word(rule, flaw->id) ? CLASS_BONUS : 0);
    for (platen_text rest = flaw->classes; rest.length > 0;) {
        score += has_word(rule, platen_mail_next_word(&rest)) ? CLASS_BONUS : 0;
    }
    return score;
}

bool platen_locate_declaration(platen_reviewer *reviewer, const platen_css_flaw *flaw,
                               platen_location *out)
{
    const platen_snapshot *snapshot = reviewer->trees.snapshot;
    size_t own = reviewer->files.count;
    size_t best = 0;
    *out = (platen_location){0};
    for (size_t i = 0; i < own + (reviewer->has_computed_names ? snapshot->count : 0); i++) {
        const platen_source *source =
            i < own ? source_at(reviewer, i) : &snapshot->entries[i - own].content->source;
        platen_text text = source->text;
        for (size_t at = 0; text.length > 0 &&
                            (at = platen_text_find(text, flaw->property, at)) != PLATEN_NOT_FOUND;
             at++) {
            size_t score = score_declaration(text, at, flaw);
            if (score > best) {
                best = score;
                *out = (platen_location){source, (uint32_t)at};
            }
        }
        if (!platen_charge(&reviewer->trees.runtime, text.length)) {
            return false;
        }
    }
    return true;
}
