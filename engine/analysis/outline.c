/* platen_snapshot_outline(): which e-mails, samples and locales a directory's files add up to.
 *
 * Any HTML file can be sent as an e-mail, so which ones are meant as e-mails is a guess. A name
 * with a subject file is one. So is any other HTML part, unless it looks like a building block:
 * another template uses it, it has the name or the folder of one, or it prints nothing itself. */
#include <jansson.h>

#include "analysis/samples.h"
#include "analysis/survey.h"
#include "core/path.h"
#include "mail/table.h"
#include "snapshot/links.h"

typedef enum part_kind { PART_HTML, PART_TEXT, PART_SUBJECT, PART_OTHER } part_kind;

typedef struct outlined_file {
    const platen_entry *entry;
    const platen_tree *tree; /* NULL if it is broken */
    platen_text stem;        /* "mail/receipt" for mail/receipt.de.subject.txt */
    platen_locale_tag locale;
    part_kind part;
    bool is_used; /* by a template with another stem */
    platen_map samples;
    struct outlined_file *next; /* with the same stem */
} outlined_file;

typedef struct outliner {
    platen_trees trees;
    outlined_file *files; /* in the snapshot's order; no entry for those that are not templates */
    platen_map stems;     /* to the first file of each */
    bool has_computed_names;
} outliner;

/* "new" in order.new.html has the form of a language tag, so three letters need more evidence. */
static bool is_variant(const platen_entry *entry, const platen_locale_tag *tag)
{
    return entry->variant_of && (strcspn(tag->text, "-") == 2 || entry->variant_of->next);
}

static bool take_name_apart(platen_runtime *runtime, outlined_file *file)
{
    platen_text name = file->entry->effective_name;
    platen_buffer family = platen_buffer_in(runtime->arena);
    if (!platen_add_variant_family_name(&family, name, &file->locale) ||
        !is_variant(file->entry, &file->locale)) {
        family.length = 0;
        file->locale.text[0] = '\0';
        platen_add_family_name(&family, name);
    }
    file->stem = platen_buffer_text(&family);
    platen_text extension = platen_path_take_extension(&file->stem);
    file->part = platen_mail_is_among(extension, ".html .htm .mjml") ? PART_HTML
                 : platen_text_is(extension, ".txt")                 ? PART_TEXT
                                                                     : PART_OTHER;
    if (file->part == PART_TEXT && platen_text_ends_with(file->stem, PLATEN_TEXT(".subject"))) {
        platen_path_take_extension(&file->stem);
        file->part = PART_SUBJECT;
    }
    return platen_mail_check(runtime, &family);
}

static bool read_file(outliner *self, outlined_file *file)
{
    platen_trees *trees = &self->trees;
    if (!take_name_apart(&trees->runtime, file) ||
        !platen_trees_find_entry(trees, file->entry, &file->tree) ||
        !platen_list_samples(trees, platen_text_of(file->entry->file.name), &file->samples)) {
        return false;
    }
    self->has_computed_names |= platen_has_computed_names(file->tree);
    outlined_file *last = platen_pointer_map_get(&self->stems, file->stem);
    if (!last) {
        return platen_pointer_map_put(&trees->runtime, &self->stems, file->stem, file);
    }
    while (last->next) {
        last = last->next;
    }
    last->next = file;
    return true;
}

static void mark_used(const outliner *self, const outlined_file *user, const platen_entry *entry)
{
    outlined_file *file = entry ? &self->files[entry - self->trees.snapshot->entries] : NULL;
    if (file && file->entry && !platen_text_equal(file->stem, user->stem)) {
        file->is_used = true;
    }
}

static void mark_used_by(const outliner *self, const outlined_file *user)
{
    const platen_snapshot *snapshot = self->trees.snapshot;
    const platen_tree *tree = user->tree;
    for (size_t i = 0; tree && i < tree->references.count; i++) {
        mark_used(
            self, user,
            platen_snapshot_entry(snapshot, platen_pointer_map_name_at(&tree->references, i)));
    }
    if (tree && tree->layout.bytes) {
        mark_used(self, user, platen_snapshot_entry(snapshot, tree->layout));
    }
    bool may_include = strstr(user->entry->file.name, ".mjml") && platen_has_links(user->entry);
    for (size_t i = 0; may_include && i < snapshot->count; i++) {
        if (platen_is_linked_from(&snapshot->entries[i], user->entry)) {
            mark_used(self, user, &snapshot->entries[i]);
        }
    }
}

/* ---- Which names are e-mails ---- */

static bool has_name_of_a_piece(platen_text stem)
{
    platen_text base = platen_path_base(stem);
    if (platen_text_starts_with(base, PLATEN_TEXT("_")) ||
        platen_text_ends_caseless(base, PLATEN_TEXT("subject")) ||
        platen_mail_is_among(base, "layout base")) {
        return true;
    }
    for (size_t at = 0, end;
         (end = platen_text_find(stem, PLATEN_TEXT("/"), at)) != PLATEN_NOT_FOUND; at = end + 1) {
        if (stem.bytes[at] == '_' ||
            platen_mail_is_among(
                platen_text_slice(stem, at, end),
                "layouts partials parts shared includes components macros snippets")) {
            return true;
        }
    }
    return false;
}

static bool prints(const platen_node *list)
{
    for (; list; list = list->next) {
        bool is_blank = list->kind == PLATEN_NODE_TEXT &&
                        platen_text_trim(platen_bytes(list->value)).length == 0;
        if (!is_blank && list->kind != PLATEN_NODE_MACRO && list->kind != PLATEN_NODE_SET &&
            list->kind != PLATEN_NODE_IMPORT && list->kind != PLATEN_NODE_FROM_IMPORT) {
            return true;
        }
    }
    return false;
}

static bool has_text(const outlined_file *file, const char *text)
{
    platen_text source = file->entry->file.source;
    return source.length > 0 &&
           platen_text_find(source, platen_text_of(text), 0) != PLATEN_NOT_FOUND;
}

static bool looks_like_a_body(const outliner *self, const outlined_file *html, bool is_used)
{
    bool has_layout = html->tree && (platen_find_extends(html->tree) || html->tree->layout.bytes);
    if (html->samples.count > 0) {
        return !is_used || (html->tree && platen_find_extends(html->tree));
    }
    if (is_used || !html->tree) {
        return !is_used;
    }
    bool is_document = has_text(html, "<body") || has_text(html, "<mj-body");
    bool may_be_piece = self->has_computed_names || strstr(html->entry->file.name, ".mjml");
    return has_layout || (html->tree->blocks.count == 0 &&
                          (is_document || (!may_be_piece && prints(html->tree->statements))));
}

static bool is_email(const outliner *self, const outlined_file *first)
{
    const outlined_file *parts[PART_OTHER + 1] = {0};
    bool is_used = false;
    for (const outlined_file *file = first; file; file = file->next) {
        parts[file->part] = parts[file->part] && file->locale.text[0] ? parts[file->part] : file;
        is_used |= file->part == PART_HTML && file->is_used;
    }
    if (parts[PART_SUBJECT]) {
        return (parts[PART_HTML] || parts[PART_TEXT]) &&
               !(parts[PART_SUBJECT]->is_used && has_name_of_a_piece(first->stem));
    }
    return parts[PART_HTML] && !has_name_of_a_piece(first->stem) &&
           looks_like_a_body(self, parts[PART_HTML], is_used);
}

/* ---- The JSON. jansson's functions take a NULL from a failed allocation, and fail in turn. ----
 */

static bool add_once(json_t *array, platen_text text)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (platen_text_is(text, json_string_value(json_array_get(array, i)))) {
            return true;
        }
    }
    return json_array_append_new(array, json_stringn(text.bytes, text.length)) == 0;
}

/* Adds the file's samples and locale to those that `owner` has. */
static bool add_traits(json_t *owner, const outlined_file *file)
{
    bool ok = !file->locale.text[0] ||
              add_once(json_object_get(owner, "locales"), platen_text_of(file->locale.text));
    for (size_t i = 0; ok && i < file->samples.count; i++) {
        ok = add_once(json_object_get(owner, "samples"),
                      platen_pointer_map_name_at(&file->samples, i));
    }
    return ok;
}

static bool add_email(json_t *emails, const outlined_file *first)
{
    json_t *email = json_pack("{s:s%, s:[], s:[], s:[]}", "name", first->stem.bytes,
                              first->stem.length, "files", "samples", "locales");
    bool ok = json_array_append_new(emails, email) == 0;
    for (part_kind part = PART_HTML; part < PART_OTHER; part++) {
        for (const outlined_file *file = first; ok && file; file = file->next) {
            ok = file->part != part || (add_once(json_object_get(email, "files"),
                                                 platen_text_of(file->entry->file.name)) &&
                                        add_traits(email, file));
        }
    }
    return ok;
}

static bool add_template(json_t *templates, const outlined_file *file, bool is_part)
{
    json_t *template = json_pack("{s:s%, s:b, s:[], s:[]}", "stem", file->stem.bytes,
                                 file->stem.length, "is_part", is_part, "samples", "locales");
    return json_object_set_new(templates, file->entry->file.name, template) == 0 &&
           add_traits(template, file);
}

static json_t *write_outline(const outliner *self)
{
    const platen_snapshot *snapshot = self->trees.snapshot;
    json_t *outline = json_pack("{s:[], s:{}, s:[]}", "emails", "templates", "catalog_locales");
    bool ok = outline != NULL;
    for (size_t i = 0; ok && i < self->stems.count; i++) {
        const outlined_file *first = platen_pointer_map_at(&self->stems, i);
        bool is_mail = is_email(self, first);
        ok = !is_mail || add_email(json_object_get(outline, "emails"), first);
        for (const outlined_file *file = first; ok && file; file = file->next) {
            ok = add_template(json_object_get(outline, "templates"), file,
                              is_mail && file->part != PART_OTHER);
        }
    }
    for (size_t i = 0; ok && i < snapshot->count; i++) {
        const char *locale = snapshot->entries[i].file.locale;
        ok = !locale ||
             add_once(json_object_get(outline, "catalog_locales"), platen_text_of(locale));
    }
    if (!ok) {
        json_decref(outline);
    }
    return ok ? outline : NULL;
}

static bool read_files(outliner *self)
{
    const platen_snapshot *snapshot = self->trees.snapshot;
    self->files =
        platen_mail_zeroed(&self->trees.runtime, snapshot->count + 1, sizeof *self->files);
    bool ok = self->files != NULL;
    for (size_t i = 0; ok && i < snapshot->count; i++) {
        if (snapshot->entries[i].file.kind == PLATEN_FILE_TEMPLATE) {
            self->files[i].entry = &snapshot->entries[i];
            ok = read_file(self, &self->files[i]);
        }
    }
    for (size_t i = 0; ok && i < snapshot->count; i++) {
        if (self->files[i].entry) {
            mark_used_by(self, &self->files[i]);
        }
    }
    return ok;
}

platen_status platen_snapshot_outline(const platen_snapshot *snapshot, json_t **out,
                                      platen_error *error)
{
    outliner self = {0};
    platen_trees_begin(&self.trees, snapshot);
    self.trees.runtime.timeout = 0; /* the work is one parse of each file */
    bool ok = read_files(&self) &&
              ((*out = write_outline(&self)) || platen_error_out_of_memory(&self.trees.error));
    platen_trees_close(&self.trees);
    return ok ? PLATEN_OK : platen_error_export(&self.trees.error, error);
}
