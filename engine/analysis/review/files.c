/* Mistakes that show in a template's text or name, on whatever path a render takes. */
#include "analysis/review/reviewer.h"
#include "core/path.h"
#include "snapshot/file_names.h"

/* ---- Blocks ---- */

typedef struct layout_survey {
    platen_reviewer *reviewer;
    platen_map shown; /* the names of the blocks that the layouts have or call */
    const platen_tree *parent;
    bool prints_content; /* one of them shows what a Liquid file has outside its blocks */
} layout_survey;

static bool note_call_of_block(void *state, const platen_node *node)
{
    layout_survey *survey = state;
    bool is_call = node->kind == PLATEN_NODE_ATTRIBUTE && node->subject->kind == PLATEN_NODE_NAME &&
                   platen_text_is(node->subject->name, "self");
    return !is_call || platen_pointer_map_put(&survey->reviewer->trees.runtime, &survey->shown,
                                              node->name, NULL);
}

static bool is_not_extends(void *state, const platen_node *node)
{
    (void)state;
    return node->kind != PLATEN_NODE_EXTENDS;
}

static bool prints_content(const platen_trees *trees, const platen_tree *layout)
{
    platen_text text = platen_snapshot_entry(trees->snapshot, layout->name)->content->source.text;
    return platen_map_find(&layout->blocks, PLATEN_NAMELESS_BLOCK) ||
           platen_text_find(text, PLATEN_LAYOUT_CONTENT, 0) != PLATEN_NOT_FOUND;
}

/* Leaves `survey->parent` NULL unless the whole chain of layouts is known. */
static bool survey_layouts(layout_survey *survey, const platen_tree *child)
{
    platen_trees *trees = &survey->reviewer->trees;
    const platen_tree *tree = child;
    const platen_tree *parent = NULL;
    for (size_t step = 0; tree && step <= trees->snapshot->count; step++) {
        bool ok = platen_visit_nodes(tree->statements, note_call_of_block, survey);
        for (size_t i = 0; ok && step > 0 && i < tree->blocks.count; i++) {
            ok = platen_pointer_map_put(&trees->runtime, &survey->shown,
                                        platen_pointer_map_name_at(&tree->blocks, i), NULL);
        }
        survey->prints_content |= step > 0 && prints_content(trees, tree);
        const platen_node *link = platen_find_extends(tree);
        if (!ok || !link) {
            survey->parent =
                platen_visit_nodes(tree->statements, is_not_extends, NULL) ? parent : NULL;
            return ok;
        }
        if (!platen_trees_find(trees, tree, platen_bytes(link->subject->value), &tree)) {
            return false;
        }
        parent = parent ? parent : tree;
    }
    return true;
}

static bool report_unknown_block(const layout_survey *survey, const platen_node *block)
{
    platen_suggestion nearest = {.wanted = block->name};
    for (size_t i = 0; i < survey->shown.count; i++) {
        platen_suggestion_offer(&nearest, platen_pointer_map_name_at(&survey->shown, i));
    }
    platen_error words;
    platen_error_set(&words, PLATEN_ERROR_SYNTAX,
                     "the layout '%.*s' has no block '%.*s', so this is never shown",
                     PLATEN_SHOW(survey->parent->name), PLATEN_SHOW(block->name));
    platen_error_suggest(&words, &nearest);
    return platen_report_mistake(survey->reviewer, PLATEN_MISTAKE_UNKNOWN_BLOCK,
                                 platen_site_at(survey->reviewer, block->location), "%s",
                                 words.message);
}

static bool report_outside_block(const layout_survey *survey, const platen_node *node)
{
    platen_location location = node->location;
    platen_text source = location.source->text;
    while (location.offset < source.length && platen_is_space(source.bytes[location.offset])) {
        location.offset++;
    }
    platen_mistake_site site = platen_site_at(survey->reviewer, location);
    site.topic = PLATEN_TEXT("text");
    site.is_per_file = true;
    return platen_report_mistake(survey->reviewer, PLATEN_MISTAKE_OUTSIDE_BLOCK, site,
                                 "this stands in no block, so the layout '%.*s' never shows it",
                                 PLATEN_SHOW(survey->parent->name));
}

static bool is_visible_text(const platen_node *node)
{
    platen_text text = node->kind == PLATEN_NODE_TEXT ? platen_text_trim(platen_bytes(node->value))
                                                      : PLATEN_TEXT("");
    return text.length > 0 && !(platen_text_starts_with(text, PLATEN_TEXT("<!--")) &&
                                platen_text_ends_with(text, PLATEN_TEXT("-->")));
}

/* A block within a block is a new one for children to fill, so those are not looked at. */
static bool check_outermost(const layout_survey *survey, const platen_node *list)
{
    bool ok = true;
    for (; ok && list; list = list->next) {
        if (list->kind == PLATEN_NODE_BLOCK) {
            /* A front end's own blocks have names that no author can write. */
            bool is_own = list->name.length > 0 && !strchr("$(", list->name.bytes[0]);
            ok = !is_own || platen_map_find(&survey->shown, list->name) ||
                 report_unknown_block(survey, list);
        } else if (list->kind == PLATEN_NODE_IF) {
            ok =
                check_outermost(survey, list->operands) && check_outermost(survey, list->otherwise);
        } else if (list->kind == PLATEN_NODE_BRANCH) {
            ok = check_outermost(survey, list->body);
        } else if (is_visible_text(list)) {
            ok = report_outside_block(survey, list);
        }
    }
    return ok;
}

/* What follows a Liquid file's `layout` tag and stands in no block. NULL in other syntaxes. */
static const platen_node *find_content(const platen_tree *tree)
{
    for (const platen_node *node = tree->statements; node; node = node->next) {
        if (node->kind == PLATEN_NODE_SET_BLOCK && node->target->kind == PLATEN_NODE_NAME &&
            platen_text_equal(node->target->name, PLATEN_LAYOUT_CONTENT)) {
            return strcmp(tree->syntax->name, "liquid") == 0 ? node->body : NULL;
        }
    }
    return NULL;
}

static bool check_blocks(platen_reviewer *reviewer, const platen_tree *tree)
{
    layout_survey survey = {.reviewer = reviewer};
    const platen_node *link = platen_find_extends(tree);
    if (!link) {
        return true;
    }
    return survey_layouts(&survey, tree) &&
           (!survey.parent ||
            (check_outermost(&survey, link->next) &&
             (survey.prints_content || check_outermost(&survey, find_content(tree)))));
}

/* ---- Tags that an editor has encoded ---- */

/* What follows "%7B" in "%7B%7B", "%7B%25", "%7B%%20" and "%7Bname%7D". JSON in a URL has none. */
static bool continues_a_tag(platen_text rest)
{
    static const char *const openings[] = {"%7B", "%25", "%%", "% "};
    for (size_t i = 0; i < PLATEN_COUNT(openings); i++) {
        if (platen_text_starts_caseless(rest, platen_text_of(openings[i]))) {
            return true;
        }
    }
    size_t end = 0;
    while (end < rest.length &&
           (platen_is_letter(rest.bytes[end]) || platen_is_digit(rest.bytes[end]) ||
            rest.bytes[end] == '.' || rest.bytes[end] == '_')) {
        end++;
    }
    return end > 0 && platen_text_starts_caseless(platen_text_from(rest, end), PLATEN_TEXT("%7D"));
}

static bool check_encoded_tags(platen_reviewer *reviewer, const platen_source *source)
{
    platen_text text = source->text;
    platen_text brace = PLATEN_TEXT("%7B");
    bool ok = true;
    for (size_t at = 0;
         ok && (at = platen_text_find(text, PLATEN_TEXT("%7"), at)) != PLATEN_NOT_FOUND; at++) {
        if (platen_text_starts_caseless(platen_text_from(text, at), brace) &&
            continues_a_tag(platen_text_from(text, at + brace.length))) {
            platen_mistake_site site =
                platen_site_at(reviewer, (platen_location){source, (uint32_t)at});
            site.topic = brace;
            ok = platen_charge(&reviewer->trees.runtime, at) &&
                 platen_report_mistake(reviewer, PLATEN_MISTAKE_ENCODED_TAG, site,
                                       "a template tag has been percent-encoded (%%7B is '{'), so "
                                       "it is sent as it stands");
        }
    }
    return ok;
}

/* MJML writes alt="" for an image that has none, which hides the mistake from mail/lint. */
static bool check_mjml_images(platen_reviewer *reviewer, const platen_source *source)
{
    platen_text text = source->text;
    bool ok = true;
    for (size_t at = 0;
         ok && (at = platen_text_find(text, PLATEN_TEXT("<mj-image"), at)) != PLATEN_NOT_FOUND;) {
        size_t end = platen_text_find(text, PLATEN_TEXT("<"), at + 1);
        platen_text tag = platen_text_slice(text, at, end == PLATEN_NOT_FOUND ? text.length : end);
        ok = platen_text_find(tag, PLATEN_TEXT("src="), 0) == PLATEN_NOT_FOUND ||
             platen_text_find(tag, PLATEN_TEXT("alt="), 0) != PLATEN_NOT_FOUND ||
             (platen_charge(&reviewer->trees.runtime, at) &&
              platen_report_mistake(
                  reviewer, PLATEN_MISTAKE_MISSING_ALT,
                  platen_site_at(reviewer, (platen_location){source, (uint32_t)at}),
                  PLATEN_MISSING_ALT_DETAIL));
        at += tag.length;
    }
    return ok;
}

/* ---- Front matter ---- */

/* Site generators read "key: value" lines between two "---" lines at a file's start. */
static bool check_front_matter(platen_reviewer *reviewer, const platen_source *source)
{
    platen_text text = source->text;
    if (!platen_text_starts_with(text, PLATEN_TEXT("---\n")) &&
        !platen_text_starts_with(text, PLATEN_TEXT("---\r\n"))) {
        return true;
    }
    platen_text rest = platen_text_trim(platen_text_from(text, strlen("---")));
    size_t end = 0;
    while (end < rest.length && (platen_is_letter(rest.bytes[end]) || rest.bytes[end] == '_' ||
                                 rest.bytes[end] == '-')) {
        end++;
    }
    return end == 0 || !platen_text_starts_with(platen_text_from(rest, end), PLATEN_TEXT(":")) ||
           platen_text_find(rest, PLATEN_TEXT("\n---"), 0) == PLATEN_NOT_FOUND ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_FRONT_MATTER,
                                 platen_site_in(source->name, 1),
                                 "front matter is not read, so it is sent as text; move its values "
                                 "to a subject file, _globals.json or the request");
}

/* ---- Names ---- */

static bool has_family(const platen_snapshot *snapshot, platen_text stem, const char *ending)
{
    platen_name_room room;
    platen_buffer name = platen_buffer_over(&room);
    platen_buffer_add(&name, stem);
    platen_buffer_add_string(&name, ending);
    return !name.failed && platen_snapshot_family(snapshot, platen_buffer_text(&name));
}

platen_text platen_misnamed_subject_of(const platen_snapshot *snapshot, const platen_entry *file)
{
    platen_text name = file->effective_name;
    if (!file->syntax || platen_is_subject_name(name)) {
        return (platen_text){0};
    }
    platen_syntax_of_file(name, &name);
    if (!platen_text_ends_caseless(name, PLATEN_TEXT(".subject"))) {
        platen_path_take_extension(&name);
    }
    size_t ending = strlen(".subject");
    if (name.length <= ending || !platen_text_ends_caseless(name, PLATEN_TEXT("subject")) ||
        !strchr("._-", name.bytes[name.length - ending])) {
        return (platen_text){0};
    }
    name.length -= ending;
    bool has_body = has_family(snapshot, name, ".html") || has_family(snapshot, name, ".htm") ||
                    has_family(snapshot, name, ".mjml") || has_family(snapshot, name, ".txt");
    return has_body && !has_family(snapshot, name, ".subject.txt") ? name : (platen_text){0};
}

static bool check_name(platen_reviewer *reviewer, const platen_entry *entry)
{
    platen_text email = platen_misnamed_subject_of(reviewer->trees.snapshot, entry);
    return !email.bytes ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_MISNAMED_SUBJECT,
                                 platen_site_in(entry->file.name, 0),
                                 "this is not read as a subject; name it '%.*s.subject.txt'",
                                 PLATEN_SHOW(platen_path_base(email)));
}

static bool check_folder(platen_reviewer *reviewer, const platen_entry *entry)
{
    platen_text name = platen_text_of(entry->file.name);
    platen_text base = platen_path_base(name);
    bool belongs_at_top =
        platen_text_is(base, PLATEN_GLOBALS_FILE) || platen_text_is(base, PLATEN_FILTERS_FILE);
    return !belongs_at_top || base.length == name.length ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_MISPLACED_FILE,
                                 platen_site_in(entry->file.name, 0),
                                 "%.*s is read only at the top of the template directory; here it "
                                 "is an ordinary template",
                                 PLATEN_SHOW(base));
}

bool platen_review_text(platen_reviewer *reviewer, const platen_entry *entry)
{
    const platen_tree *tree;
    if (!platen_trees_find_entry(&reviewer->trees, entry, &tree) || !check_name(reviewer, entry) ||
        !check_folder(reviewer, entry)) {
        return false;
    }
    if (!tree || entry->file.source.length == 0) {
        return true;
    }
    /* Sheets, scripts and drawings hold encoded braces for good reasons. */
    const char *extension = platen_media_of(entry->effective_name)->extension;
    bool is_prose = platen_mail_is_among(platen_text_of(extension), ".html .htm .mjml .txt .md");
    bool is_markdown = strcmp(extension, ".md") == 0; /* whose readers may want front matter */
    return check_blocks(reviewer, tree) && platen_review_overrides(reviewer, entry, tree) &&
           platen_review_tags(reviewer, entry, tree) &&
           platen_review_messages(reviewer, entry, tree) &&
           (!is_prose || (check_encoded_tags(reviewer, &entry->content->source) &&
                          check_mjml_images(reviewer, &entry->content->source) &&
                          (is_markdown || check_front_matter(reviewer, &entry->content->source))));
}
