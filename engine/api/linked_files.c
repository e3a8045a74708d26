/* The stylesheets and images that an e-mail's HTML names by relative URLs.
 *
 * A recipient has no folder to look in. So for <img src="logo.png">, the file is either attached
 * and named as "cid:3f9a...@platen", or named as "https://cdn.example.com/logo.png?v=3f9a...".
 * Both hold a hash of the file, so that no cache shows an older version. */
#include <inttypes.h>

#include "api/draft.h"
#include "core/path.h"
#include "core/utf8.h"
#include "mail/mime/attachment.h"
#include "mail/percent.h"
#include "mail/urls.h"
#include "snapshot/partials.h"

static platen_runtime *runtime_of(const platen_draft *draft)
{
    return &draft->renderer->vm.runtime;
}

/* ---- The templates behind the page ---- */

bool platen_draft_list_once(platen_draft *draft, platen_entry_list *list, platen_entry *entry)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->entries[i] == entry) {
            return true;
        }
    }
    list->entries = platen_mail_grow(runtime_of(draft), list->entries, list->count, &list->capacity,
                                     sizeof(platen_entry *));
    if (!list->entries) {
        *list = (platen_entry_list){0};
        return false;
    }
    list->entries[list->count++] = entry;
    return platen_charge(runtime_of(draft), list->count);
}

static bool list_named_by(platen_draft *draft, const platen_entry *entry, const platen_unit *unit)
{
    const platen_snapshot *snapshot = draft->renderer->snapshot;
    const platen_program *program = unit->as.program;
    for (size_t i = 0; i < program->references.count + unit->joined_count; i++) {
        platen_text name =
            i < unit->joined_count
                ? unit->joined[i].name
                : platen_bytes(program->references.members[i - unit->joined_count].key);
        platen_reference reference = {name, platen_text_of(entry->file.name), program->syntax};
        platen_entry *named = platen_snapshot_referenced(snapshot, &reference);
        if (named && !platen_draft_list_once(draft, &draft->templates, named)) {
            return false;
        }
    }
    return true;
}

/* Lists the page, and the layouts and includes that it names with a literal, directly or not. */
static bool list_templates(platen_draft *draft)
{
    platen_entry_list *list = &draft->templates;
    if (list->count > 0) {
        return true;
    }
    bool ok = platen_draft_list_once(draft, list, draft->page);
    for (size_t i = 0; ok && i < draft->included.count; i++) {
        ok = platen_draft_list_once(draft, list, draft->included.entries[i]);
    }
    for (size_t i = 0; ok && i < list->count; i++) {
        platen_entry *entry = list->entries[i];
        const platen_unit *unit = atomic_load(platen_entry_slot(entry, entry->syntax));
        unit = unit ? platen_unit_serving(draft->renderer->snapshot, unit) : NULL;
        ok = !unit || list_named_by(draft, entry, unit);
    }
    return ok;
}

/* Unless `out` has a source already, sets it to where one of the files spells `url`, if one does.
 */
static bool find_mention(const platen_draft *draft, const platen_entry_list *list, platen_text url,
                         platen_location *out)
{
    for (size_t i = 0; i < list->count && !out->source; i++) {
        const platen_source *source = &list->entries[i]->content->source;
        platen_text text = source->text;
        if (!platen_charge(runtime_of(draft), text.length)) {
            return false;
        }
        for (size_t at = 0; (at = platen_text_find(text, url, at)) != PLATEN_NOT_FOUND; at++) {
            if (at > 0 && text.bytes[at - 1] && strchr("\"'(= ,\n", text.bytes[at - 1])) {
                *out = (platen_location){source, (uint32_t)at};
                break;
            }
        }
    }
    return true;
}

/* ---- Finding a file ---- */

typedef struct file_search {
    platen_draft *draft;
    platen_text path; /* the URL decoded, without its query and fragment */
    void *(*look_up)(const platen_snapshot *snapshot, platen_text name);
    void *found;
} file_search;

static bool look_beside(file_search *search, const char *origin)
{
    if (search->found) {
        return true;
    }
    platen_buffer name = platen_buffer_in(runtime_of(search->draft)->arena);
    if (platen_path_resolve(&name, platen_text_of(origin), search->path) && !name.failed) {
        search->found =
            search->look_up(search->draft->renderer->snapshot, platen_buffer_text(&name));
    }
    return platen_mail_check(runtime_of(search->draft), &name);
}

/* The rendered HTML no longer tells which file a URL came from. It is tried beside a linked sheet
 * that spells it, beside the page, at the top of the directory, and beside the other templates. */
static bool find_file(file_search *search, platen_text url)
{
    platen_draft *draft = search->draft;
    size_t length = 0;
    while (length < url.length && url.bytes[length] != '?' && url.bytes[length] != '#') {
        length++;
    }
    platen_buffer path = platen_buffer_in(runtime_of(draft)->arena);
    platen_add_percent_decoded(&path, platen_text_slice(url, 0, length));
    search->path = platen_buffer_text(&path);
    if (!platen_mail_check(runtime_of(draft), &path)) {
        return false;
    }
    if (platen_text_starts_with(search->path, PLATEN_TEXT("/"))) {
        return look_beside(search, "");
    }
    platen_location in_sheet = {0};
    bool ok = find_mention(draft, &draft->sheets, url, &in_sheet) &&
              (!in_sheet.source || look_beside(search, in_sheet.source->name)) &&
              look_beside(search, draft->page->file.name) && look_beside(search, "") &&
              (search->found || list_templates(draft));
    for (size_t i = 1; ok && !search->found && i < draft->templates.count; i++) {
        ok = look_beside(search, draft->templates.entries[i]->file.name);
    }
    return ok;
}

static void *look_up_sheet(const platen_snapshot *snapshot, platen_text name)
{
    platen_entry *sheet = platen_snapshot_template(snapshot, name);
    return sheet && !sheet->content->problem ? sheet : NULL;
}

static bool warn_missing(platen_draft *draft, const char *noun, platen_text url, const char *cause)
{
    /* A full report only counts the warning, so the search for its place is spared. */
    const platen_warning_log *log = runtime_of(draft)->warnings;
    bool needs_place = log && log->report->warning_count < PLATEN_MAX_WARNINGS;
    platen_location mention = {0};
    if (needs_place &&
        !(list_templates(draft) && find_mention(draft, &draft->templates, url, &mention) &&
          find_mention(draft, &draft->sheets, url, &mention))) {
        return false;
    }
    platen_caller place = {0};
    if (mention.source) {
        platen_location_describe(mention, &place);
    } else {
        platen_utf8_copy(place.template_name, sizeof place.template_name,
                         platen_text_of(draft->page->file.name));
    }
    return platen_warn_at(runtime_of(draft), &place, PLATEN_WARNING_MISSING_ASSET,
                          "the recipient will not get the %s '%.*s': %s", noun, PLATEN_SHOW(url),
                          cause);
}

/* A linked sheet is taken as written. */
static bool check_for_tags(platen_draft *draft, platen_text href, platen_text css)
{
    bool has_tags = platen_text_find(css, PLATEN_TEXT("{{"), 0) != PLATEN_NOT_FOUND ||
                    platen_text_find(css, PLATEN_TEXT("{% "), 0) != PLATEN_NOT_FOUND;
    return !has_tags ||
           warn_missing(draft, "values in the stylesheet", href,
                        "a <link> does not run template tags; include the file inside <style>");
}

bool platen_draft_find_stylesheet(void *finder, platen_text href, platen_text *css)
{
    platen_draft *draft = finder;
    file_search search = {.draft = draft, .look_up = look_up_sheet};
    href = platen_text_trim(href);
    if (draft->failed || !platen_url_is_relative(href)) {
        return false;
    }
    draft->failed = !find_file(&search, href) ||
                    (search.found && !platen_draft_list_once(draft, &draft->sheets, search.found));
    if (search.found) {
        *css = ((const platen_entry *)search.found)->content->source.text;
        draft->failed = draft->failed || !check_for_tags(draft, href, *css);
    }
    return search.found != NULL;
}

/* ---- Images ---- */

static bool is_font(const char *type)
{
    return type && strstr(type, "font");
}

/* A URL may come from the context, and must not get any other file sent out. */
static void *look_up_image(const platen_snapshot *snapshot, platen_text name)
{
    platen_stored_asset *asset = platen_snapshot_stored_asset(snapshot, name);
    bool is_shown = asset && (strncmp(asset->file.content_type, "image/", strlen("image/")) == 0 ||
                              is_font(asset->file.content_type));
    return is_shown ? asset : NULL;
}

typedef struct image_placer {
    platen_draft *draft;
    platen_images mode;             /* KEEP, URL or EMBED */
    platen_mail_table replacements; /* by URL, so that each is dealt with once */
} image_placer;

static bool check_content_id(platen_draft *draft, platen_text url)
{
    platen_buffer id = platen_buffer_in(runtime_of(draft)->arena);
    platen_text written = platen_text_from(url, strlen("cid:"));
    platen_add_percent_decoded(&id, written);
    return platen_mail_check(runtime_of(draft), &id) &&
           (platen_mail_table_get(&draft->content_ids, platen_buffer_text(&id)) ||
            warn_missing(draft, "image", url, "no attachment has that cid"));
}

static bool embed(platen_draft *draft, platen_stored_asset *asset, platen_buffer *url)
{
    platen_buffer_add_format(url, "cid:%016" PRIx64 "@platen", asset->digest);
    if (!platen_mail_check(runtime_of(draft), url)) {
        return false;
    }
    platen_attachment attachment = {
        .filename = platen_path_base(platen_text_of(asset->file.name)),
        .content_type = platen_text_of(asset->file.content_type),
        .cid = platen_text_from(platen_buffer_text(url), strlen("cid:")),
    };
    if (platen_mail_table_get(&draft->content_ids, attachment.cid)) {
        return true;
    }
    if (platen_mime_attachment_fault(&attachment)) {
        attachment.filename = PLATEN_TEXT("image"); /* a name on disk may hold anything */
    }
    return (platen_asset_base64(asset, &attachment.content) ||
            platen_error_out_of_memory(runtime_of(draft)->error)) &&
           platen_draft_attach(draft, attachment);
}

static bool is_plain_in_path(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || (c && strchr("-._~/@", c));
}

static bool publish(platen_draft *draft, const platen_stored_asset *asset, platen_text original,
                    platen_buffer *url)
{
    const char *base = platen_render_options(draft->renderer)->asset_url;
    if (!base) {
        return platen_error_set(runtime_of(draft)->error, PLATEN_ERROR_ARGUMENT,
                                "the image '%.*s' has no URL: images is \"url\", but the setting "
                                "asset_url is not set",
                                PLATEN_SHOW(original));
    }
    platen_text prefix = platen_text_trim(platen_text_of(base));
    platen_add_percent_encoded(url, prefix, platen_is_plain_in_url);
    platen_buffer_add_string(url, platen_text_ends_with(prefix, PLATEN_TEXT("/")) ? "" : "/");
    platen_add_percent_encoded(url, platen_text_of(asset->file.name), is_plain_in_path);
    if (!asset->file.problem) {
        platen_buffer_add_format(url, "?v=%016" PRIx64, asset->digest);
    }
    size_t fragment = platen_text_find(original, PLATEN_TEXT("#"), 0);
    if (fragment != PLATEN_NOT_FOUND) {
        platen_add_percent_encoded(url, platen_text_from(original, fragment),
                                   platen_is_plain_in_url);
    }
    return platen_mail_check(runtime_of(draft), url);
}

static bool place_image(const image_placer *placer, platen_text url, platen_buffer *replacement)
{
    platen_draft *draft = placer->draft;
    file_search search = {.draft = draft, .look_up = look_up_image};
    if (!find_file(&search, url)) {
        return false;
    }
    platen_stored_asset *asset = search.found;
    if (asset && placer->mode == PLATEN_IMAGES_URL) {
        return publish(draft, asset, url, replacement);
    }
    /* Clients list an embedded font as an attachment, and the text shows without it. */
    if (is_font(platen_type_of_name(search.path))) {
        return true;
    }
    if (!asset) {
        return warn_missing(draft, "image", url, "the template directory has no such image");
    }
    if (placer->mode == PLATEN_IMAGES_KEEP) {
        return warn_missing(draft, "image", url, "set asset_url, or set images to \"embed\"");
    }
    return asset->file.problem ? platen_error_set(runtime_of(draft)->error, PLATEN_ERROR_RENDER,
                                                  "the image '%s' cannot be embedded: %s",
                                                  asset->file.name, asset->file.problem)
                               : embed(draft, asset, replacement);
}

static bool visit_url(void *visitor, platen_url_use use, platen_text url, platen_text *replacement)
{
    image_placer *placer = visitor;
    platen_draft *draft = placer->draft;
    platen_text *known =
        platen_mail_table_intern(runtime_of(draft), &placer->replacements, url, sizeof *known);
    if (!known) {
        return false;
    }
    platen_buffer made = platen_buffer_in(runtime_of(draft)->arena);
    bool ok = true;
    if (known->bytes) {
        *replacement = *known;
        return true;
    }
    if (!platen_url_is_relative(url)) {
        ok = check_content_id(draft, url);
    } else if (use == PLATEN_URL_STYLESHEET) {
        ok = warn_missing(draft, "stylesheet", url,
                          "only a <link> to a file in the template directory is inlined, and "
                          "only with inline_css");
    } else {
        ok = place_image(placer, url, &made);
    }
    *replacement = *known = platen_buffer_text(&made);
    return ok;
}

platen_images platen_draft_image_mode(const platen_draft *draft)
{
    const platen_options *options = platen_render_options(draft->renderer);
    platen_images mode = draft->request->images ? draft->request->images : options->images;
    if (mode != PLATEN_IMAGES_DEFAULT && mode != PLATEN_IMAGES_AUTO) {
        return mode;
    }
    return options->asset_url         ? PLATEN_IMAGES_URL
           : draft->request->for_mime ? PLATEN_IMAGES_EMBED
                                      : PLATEN_IMAGES_KEEP;
}

bool platen_draft_place_images(platen_draft *draft, platen_buffer *out)
{
    image_placer placer = {.draft = draft, .mode = platen_draft_image_mode(draft)};
    platen_url_rewriter rewriter = {runtime_of(draft), visit_url, &placer};
    return platen_rewrite_urls(&rewriter, platen_output_text(draft->email->html), out);
}
