/* Blocks that no layout has, in the languages whose trees keep no blocks.
 *
 * Their front ends turn a block into other statements, so the tags are read from the text:
 *
 *     TemplatePro    {{extends "frame"}} {{block "body"}}    shown by {{block "body"}}
 *     Mustache       {{<frame}} {{$body}}                    shown by {{$body}}
 *     Handlebars     {{#> frame}} {{#*inline "body"}}        shown by {{> body}} or {{#> body}} */
#include "analysis/review/reviewer.h"

typedef struct block_dialect {
    const char *syntax;
    const char *parent; /* how each kind of tag starts */
    const char *override;
    const char *slots[2];
    bool parent_is_section; /* an override stands directly inside it, and not just after it */
} block_dialect;

static const block_dialect dialects[] = {
    {"templatepro", "extends", "block", {"block", "block"}, false},
    {"mustache", "<", "$", {"$", "$"}, true},
    {"handlebars", "#>", "#*inline", {">", "#>"}, true},
};

typedef struct tag_reader {
    platen_text text;
    size_t at;       /* of the latest tag's braces */
    size_t next;     /* where the search goes on */
    platen_text tag; /* its content */
} tag_reader;

static bool read_tag(tag_reader *reader)
{
    platen_text text = reader->text;
    reader->at = platen_text_find(text, PLATEN_TEXT("{{"), reader->next);
    size_t end = reader->at == PLATEN_NOT_FOUND
                     ? PLATEN_NOT_FOUND
                     : platen_text_find(text, PLATEN_TEXT("}}"), reader->at);
    if (end == PLATEN_NOT_FOUND) {
        return false;
    }
    size_t start = reader->at + strlen("{{");
    reader->tag =
        platen_text_trim(platen_text_slice(text, start + (text.bytes[start] == '~'), end));
    reader->next = end;
    return true;
}

/* The name after `opening`; empty if the tag does not start so. */
static platen_text name_after(platen_text tag, const char *opening)
{
    if (!platen_text_starts_caseless(tag, platen_text_of(opening))) {
        return PLATEN_TEXT("");
    }
    size_t start = strlen(opening);
    while (start < tag.length && strchr(" \t\r\n\"'", tag.bytes[start])) {
        start++;
    }
    size_t end = start;
    while (end < tag.length && !strchr(" \t\r\n\"'~", tag.bytes[end])) {
        end++;
    }
    return platen_text_slice(tag, start, end);
}

typedef struct override_review {
    platen_reviewer *reviewer;
    const block_dialect *dialect;
    platen_map trees; /* the template and all that it names, directly or not */
    platen_map shown;
    bool is_complete; /* none of them is missing or named by a variable */
} override_review;

static bool note_slots(override_review *self, const platen_tree *tree)
{
    const platen_entry *entry = platen_snapshot_entry(self->reviewer->trees.snapshot, tree->name);
    platen_runtime *runtime = &self->reviewer->trees.runtime;
    bool ok = platen_charge(runtime, entry->file.source.length);
    for (tag_reader reader = {.text = entry->file.source}; ok && read_tag(&reader);) {
        for (size_t i = 0; ok && i < PLATEN_COUNT(self->dialect->slots); i++) {
            platen_text name = name_after(reader.tag, self->dialect->slots[i]);
            ok = name.length == 0 || platen_pointer_map_put(runtime, &self->shown, name, NULL);
        }
    }
    return ok;
}

static bool survey_layouts(override_review *self, const platen_tree *child)
{
    platen_trees *trees = &self->reviewer->trees;
    /* Where the two tags differ, the template may show a block of its own. */
    bool shows_own = strcmp(self->dialect->override, self->dialect->slots[0]) != 0;
    bool ok = platen_pointer_map_put(&trees->runtime, &self->trees, child->name, child);
    for (size_t i = 0; ok && i < self->trees.count; i++) {
        const platen_tree *user = platen_pointer_map_at(&self->trees, i);
        self->is_complete &= !platen_has_computed_names(user);
        ok = (i == 0 && !shows_own) || note_slots(self, user);
        for (size_t j = 0; ok && j < user->references.count; j++) {
            platen_text name = platen_pointer_map_name_at(&user->references, j);
            const platen_tree *tree;
            ok = platen_trees_find_file(trees, user, name, &tree) &&
                 (!tree || platen_pointer_map_put(&trees->runtime, &self->trees, name, tree));
            self->is_complete &= !ok || tree || !platen_snapshot_entry(trees->snapshot, name);
        }
    }
    self->is_complete &= self->trees.count > 1;
    return ok;
}

static bool check_override(const override_review *self, platen_text name, platen_location location)
{
    platen_suggestion nearest = {.wanted = name};
    for (size_t i = 0; i < self->shown.count; i++) {
        platen_text shown = platen_pointer_map_name_at(&self->shown, i);
        if (platen_text_equal(shown, name) ||
            (!self->dialect->parent_is_section && platen_text_equal_caseless(shown, name))) {
            return true;
        }
        platen_suggestion_offer(&nearest, shown);
    }
    platen_error words;
    platen_error_set(&words, PLATEN_ERROR_SYNTAX,
                     "the layout has no block '%.*s', so this is never shown", PLATEN_SHOW(name));
    platen_error_suggest(&words, &nearest);
    return platen_charge(&self->reviewer->trees.runtime, location.offset + self->shown.count) &&
           platen_report_mistake(self->reviewer, PLATEN_MISTAKE_UNKNOWN_BLOCK,
                                 platen_site_at(self->reviewer, location), "%s", words.message);
}

static bool check_overrides(const override_review *self, const platen_source *source)
{
    const block_dialect *dialect = self->dialect;
    uint64_t parents = 0; /* a bit for each open section, the innermost lowest: is it a parent? */
    bool ok = true;
    for (tag_reader reader = {.text = source->text}; ok && read_tag(&reader);) {
        platen_text name = name_after(reader.tag, dialect->override);
        ok = name.length == 0 || !(parents & 1) ||
             check_override(self, name, (platen_location){source, (uint32_t)reader.at});
        bool is_parent = name_after(reader.tag, dialect->parent).length > 0;
        if (!dialect->parent_is_section) {
            parents |= is_parent;
        } else if (reader.tag.length > 1 && strchr("#^<$", reader.tag.bytes[0])) {
            parents = parents << 1 | is_parent;
        } else if (platen_text_starts_with(reader.tag, PLATEN_TEXT("/"))) {
            parents >>= 1;
        }
    }
    return ok;
}

bool platen_review_overrides(platen_reviewer *reviewer, const platen_entry *entry,
                             const platen_tree *tree)
{
    for (size_t i = 0; i < PLATEN_COUNT(dialects); i++) {
        if (strcmp(tree->syntax->name, dialects[i].syntax) == 0) {
            override_review self = {
                .reviewer = reviewer, .dialect = &dialects[i], .is_complete = true};
            return survey_layouts(&self, tree) &&
                   (!self.is_complete || check_overrides(&self, &entry->content->source));
        }
    }
    return true;
}
