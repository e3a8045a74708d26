/* platen_review(): the likely mistakes of a file, a render or an e-mail.
 *
 * An e-mail is rendered twice. As it would be sent, it gives the render's own warnings and the
 * styles that each element ends up with. With its CSS left alone, its tags still read as the
 * author wrote them, so that they can be found in the templates. */
#include <stdlib.h>

#include "analysis/review/reviewer.h"
#include "analysis/samples.h"
#include "core/path.h"

static const platen_entry *entry_of(const platen_snapshot *snapshot, const platen_file *file)
{
    return file ? platen_snapshot_entry(snapshot, platen_text_of(file->name)) : NULL;
}

/* ---- What the render says ---- */

static bool is_worth_telling(const platen_reviewer *reviewer, const platen_warning *warning)
{
    bool has_context = platen_value_kind(reviewer->request->context) != PLATEN_KIND_UNDEFINED;
    switch (warning->code) {
    case PLATEN_WARNING_MISSING_VALUE:
    case PLATEN_WARNING_NULL_VALUE:
    case PLATEN_WARNING_NOT_A_NUMBER:
        return has_context;
    case PLATEN_WARNING_MISSING_ASSET:
        /* A sample has no attachments for cid: to name, and "{{ cdn }}/a.png" is relative only
         * for want of its value. */
        return (platen_value_count(reviewer->request->attachments) > 0 ||
                !strstr(warning->detail, "'cid:")) &&
               (warning->place.line > 0 || !reviewer->lacks_values);
    case PLATEN_WARNING_INVALID_MJML:
        /* One about an attribute's value starts with the attribute's name in quotes. */
        return !reviewer->lacks_values || warning->detail[0] != '\'';
    default:
        return true;
    }
}

/* Call it right after a render, failed or not. */
static bool take_report(platen_reviewer *reviewer)
{
    const platen_report *report = platen_renderer_report(reviewer->renderer);
    reviewer->page = entry_of(reviewer->trees.snapshot, report->file);
    reviewer->lacks_values = report->warnings_by_code[PLATEN_WARNING_MISSING_VALUE] > 0 ||
                             platen_value_kind(reviewer->request->context) == PLATEN_KIND_UNDEFINED;
    bool ok = true;
    reviewer->is_reading_output = true;
    for (size_t i = 0; ok && reviewer->page && i < report->warning_count; i++) {
        ok = !is_worth_telling(reviewer, &report->warnings[i]) ||
             platen_report_warning(reviewer, &report->warnings[i]);
    }
    return ok;
}

/* A template may change its context, so each render gets a copy. */
static bool prepare_request(platen_reviewer *reviewer, platen_request *out)
{
    platen_renderer *renderer = reviewer->renderer;
    *out = *reviewer->request;
    out->fail_on_warning = PLATEN_SWITCH_OFF;
    out->for_mime = true;
    if (platen_value_kind(out->context) == PLATEN_KIND_UNDEFINED) {
        out->undefined = PLATEN_UNDEFINED_CHAINABLE;
    } else if (!platen_copy_deep(&renderer->vm.runtime, out->context, &out->context)) {
        reviewer->trees.error = renderer->error;
        return false;
    }
    return true;
}

/* ---- What mail/lint says ---- */

typedef struct html_review {
    platen_reviewer *reviewer;
    platen_text html;
} html_review;

static bool is_spelt_at(platen_location location, platen_text attribute)
{
    return location.source &&
           platen_text_starts_with(platen_text_from(location.source->text, location.offset),
                                   attribute);
}

static bool report_link(const html_review *review, const platen_markup_flaw *flaw,
                        platen_location location)
{
    platen_reviewer *reviewer = review->reviewer;
    platen_text rest = platen_text_from(review->html, flaw->offset);
    size_t telling = strlen("href=\"") + 1;
    if (reviewer->lacks_values &&
        !is_spelt_at(location, platen_text_slice(rest, 0, rest.length < telling ? 0 : telling))) {
        return true;
    }
    platen_mistake_site site = platen_site_at(reviewer, location);
    if (flaw->subject.length == 0) {
        return platen_report_mistake(reviewer, PLATEN_MISTAKE_RELATIVE_LINK, site,
                                     "this link is empty, so it leads nowhere");
    }
    return platen_report_mistake(
        reviewer, PLATEN_MISTAKE_RELATIVE_LINK, site,
        "the link '%.*s' is relative, so in a mail it leads nowhere; start "
        "it with https:// or mailto:",
        PLATEN_SHOW(flaw->subject));
}

static bool on_markup(void *state, const platen_markup_flaw *flaw)
{
    const html_review *review = state;
    platen_reviewer *reviewer = review->reviewer;
    platen_location location;
    if (!platen_locate_output(reviewer, review->html, flaw->offset, &location)) {
        return false;
    }
    if (flaw->kind == PLATEN_FLAW_RELATIVE_LINK) {
        return report_link(review, flaw, location);
    }
    platen_mistake_site site = platen_site_at(reviewer, location);
    if (flaw->kind == PLATEN_FLAW_MISSING_ALT) {
        return platen_report_mistake(reviewer, PLATEN_MISTAKE_MISSING_ALT, site,
                                     PLATEN_MISSING_ALT_DETAIL);
    }
    return platen_report_mistake(reviewer, PLATEN_MISTAKE_UNCLOSED_TAG, site,
                                 "this <%.*s> is never closed", PLATEN_SHOW(flaw->subject));
}

static bool on_css(void *state, const platen_css_flaw *flaw)
{
    platen_reviewer *reviewer = ((const html_review *)state)->reviewer;
    platen_location location;
    if (!platen_locate_declaration(reviewer, flaw, &location)) {
        return false;
    }
    /* MJML's own output comes with its fallbacks, in ways that mail/lint cannot see. */
    if (!location.source && strstr(reviewer->page->file.name, ".mjml")) {
        return true;
    }
    const platen_css_feature *feature = flaw->feature;
    platen_mistake_site site = platen_site_at(reviewer, location);
    site.topic = platen_text_of(feature->keywords ? feature->keywords : feature->properties);
    site.is_per_file = feature->is_habit;
    return platen_report_mistake(reviewer, PLATEN_MISTAKE_UNSUPPORTED_CSS, site,
                                 "'%.*s: %.*s' does not work in %s, and has no fallback; %s",
                                 PLATEN_SHOW(flaw->property), PLATEN_SHOW(flaw->value),
                                 feature->clients, feature->advice);
}

static bool review_html(platen_reviewer *reviewer, const platen_email *sent, bool *is_empty)
{
    platen_request request;
    platen_email written;
    if (!prepare_request(reviewer, &request)) {
        return false;
    }
    request.minify = PLATEN_SWITCH_OFF;
    request.attachments = (platen_value){0};
    /* The URLs stay as they were written, while a template takes its path for images that are sent.
     */
    request.images = PLATEN_IMAGES_KEEP;
    reviewer->renderer->locale.images = "embed";
    if (platen_render_email(reviewer->renderer, reviewer->trees.snapshot, &request, false, &written,
                            &reviewer->trees.error) != PLATEN_OK) {
        return false;
    }
    html_review review = {reviewer, platen_output_text(written.html)};
    platen_mail_linter linter = {&reviewer->trees.runtime, on_markup, on_css, &review};
    bool ok = platen_lint_markup(&linter, review.html, is_empty) &&
              platen_lint_css(&linter, platen_output_text(sent->html));
    platen_email_free(&written);
    return ok;
}

/* ---- E-mails ---- */

static const platen_entry *find_part(const platen_reviewer *reviewer, const char *ending)
{
    platen_name_room room;
    platen_buffer name = platen_buffer_over(&room);
    platen_buffer_add(&name, reviewer->request->name);
    platen_buffer_add_string(&name, ending);
    return name.failed ? NULL
                       : platen_choose_template(reviewer->renderer, platen_buffer_text(&name));
}

static const platen_entry *find_misnamed_subject(const platen_reviewer *reviewer)
{
    const platen_snapshot *snapshot = reviewer->trees.snapshot;
    platen_text name = reviewer->request->name;
    platen_file_range near = platen_snapshot_files_starting_with(snapshot, name);
    for (size_t i = near.first; i < near.end; i++) {
        const platen_entry *each = &snapshot->entries[i];
        if (platen_text_equal(platen_misnamed_subject_of(snapshot, each), name)) {
            return each;
        }
    }
    return NULL;
}

static bool check_samples(platen_reviewer *reviewer)
{
    platen_map samples = {0};
    const char *page = reviewer->page->file.name;
    return platen_list_samples(&reviewer->trees, platen_text_of(page), &samples) &&
           (samples.count > 0 ||
            platen_report_mistake(reviewer, PLATEN_MISTAKE_NO_SAMPLE, platen_site_in(page, 0),
                                  "this e-mail has no sample, so little of it can be checked; add "
                                  "%.*s.sample.json",
                                  PLATEN_SHOW(platen_path_base(reviewer->request->name))));
}

static bool check_subject(platen_reviewer *reviewer, const platen_email *email)
{
    const platen_entry *file = find_part(reviewer, ".subject.txt");
    if (email->subject.length > 0 || find_misnamed_subject(reviewer) ||
        (file && reviewer->lacks_values)) {
        return true;
    }
    if (file) {
        return platen_report_mistake(reviewer, PLATEN_MISTAKE_NO_SUBJECT,
                                     platen_site_in(file->file.name, 0), "the subject is empty");
    }
    bool may_have_title =
        reviewer->lacks_values && email->html.bytes && strstr(email->html.bytes, "<title");
    return may_have_title ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_NO_SUBJECT,
                                 platen_site_in(reviewer->page->file.name, 0),
                                 "this e-mail has no subject; add %.*s.subject.txt",
                                 PLATEN_SHOW(platen_path_base(reviewer->request->name)));
}

static bool report_empty(platen_reviewer *reviewer, const platen_entry *part)
{
    bool may_need_values = reviewer->lacks_values && part->file.source.length > 0 &&
                           memchr(part->file.source.bytes, '{', part->file.source.length);
    return may_need_values ||
           platen_report_mistake(reviewer, PLATEN_MISTAKE_EMPTY_BODY,
                                 platen_site_in(part->file.name, 0),
                                 "this body is empty: the recipient sees nothing");
}

static bool check_finished(platen_reviewer *reviewer, const platen_email *email)
{
    const platen_entry *text = find_part(reviewer, ".txt");
    bool is_html_empty = false;
    reviewer->is_reading_output = true;
    bool is_text_empty = text && platen_text_trim(platen_output_text(email->text)).length == 0;
    return check_subject(reviewer, email) &&
           (!email->html.bytes || review_html(reviewer, email, &is_html_empty)) &&
           (!is_html_empty || report_empty(reviewer, reviewer->page)) &&
           (!is_text_empty || report_empty(reviewer, text));
}

/* Reviews the text of each listed file, and the catalogs of the request's locale. */
static bool review_listed(platen_reviewer *reviewer)
{
    const platen_locale *locale = &reviewer->renderer->locale;
    reviewer->is_reading_output = false;
    bool ok = platen_review_ignored_codes(reviewer);
    for (size_t i = 0; ok && i < reviewer->files.count; i++) {
        ok = platen_review_text(reviewer, platen_pointer_map_at(&reviewer->files, i));
    }
    for (size_t i = 0; ok && reviewer->has_messages && i < locale->own_catalog_count; i++) {
        ok = platen_review_catalog(reviewer, locale->catalogs[i]);
    }
    return ok;
}

static bool review_parts(platen_reviewer *reviewer)
{
    const platen_entry *parts[] = {reviewer->page, find_part(reviewer, ".txt"),
                                   find_part(reviewer, ".subject.txt")};
    bool ok = true;
    for (size_t i = 0; ok && i < PLATEN_COUNT(parts); i++) {
        ok = platen_list_files(reviewer, parts[i]);
    }
    return ok && platen_list_files(reviewer, find_misnamed_subject(reviewer)) &&
           review_listed(reviewer) && platen_review_layout(reviewer) &&
           platen_review_languages(reviewer, parts, PLATEN_COUNT(parts));
}

/* HTML with no tag at all and no other part is a scrap of text, which nobody means to send. */
static bool is_scrap(const platen_reviewer *reviewer, const platen_email *email)
{
    platen_text html = platen_text_trim(platen_output_text(email->html));
    return html.length > 0 && !memchr(html.bytes, '<', html.length) &&
           !find_part(reviewer, ".subject.txt") && !find_part(reviewer, ".txt");
}

/* What can be said without the output is said even if the render fails. */
static bool review_email(platen_reviewer *reviewer)
{
    platen_request request;
    platen_email email;
    platen_error failure;
    if (!prepare_request(reviewer, &request)) {
        return false;
    }
    bool is_rendered = platen_render_email(reviewer->renderer, reviewer->trees.snapshot, &request,
                                           true, &email, &failure) == PLATEN_OK;
    bool ok = take_report(reviewer);
    if (ok && reviewer->page) {
        ok = review_parts(reviewer) &&
             (is_scrap(reviewer, &email) ||
              (check_samples(reviewer) && (!is_rendered || check_finished(reviewer, &email))));
    }
    platen_email_free(&email);
    if (ok && !is_rendered) {
        reviewer->trees.error = failure;
    }
    return ok && is_rendered;
}

static bool review_render(platen_reviewer *reviewer)
{
    platen_request request;
    platen_output output;
    if (!prepare_request(reviewer, &request) ||
        platen_render(reviewer->renderer, reviewer->trees.snapshot, &request, &output,
                      &reviewer->trees.error) != PLATEN_OK) {
        return false;
    }
    free(output.bytes);
    return take_report(reviewer) && platen_list_files(reviewer, reviewer->page) &&
           review_listed(reviewer);
}

static bool review_file(platen_reviewer *reviewer)
{
    const platen_snapshot *snapshot = reviewer->trees.snapshot;
    platen_renderer *renderer = reviewer->renderer;
    const platen_entry *entry = platen_snapshot_entry(snapshot, reviewer->request->name);
    if (!entry) {
        return platen_fail_no_template(snapshot, reviewer->request->name, PLATEN_ERROR_NOT_FOUND,
                                       &reviewer->trees.error);
    }
    reviewer->page = entry;
    /* This chooses the locale's catalogs. */
    bool has_locale = platen_begin_request(renderer, snapshot, reviewer->request);
    if (platen_end_request(renderer, has_locale, &reviewer->trees.error) != PLATEN_OK) {
        return false;
    }
    if (entry->file.kind == PLATEN_FILE_CATALOG) {
        return platen_review_catalog(reviewer, platen_catalog_of(snapshot, entry));
    }
    return platen_review_ignored_codes(reviewer) &&
           (entry->file.kind != PLATEN_FILE_TEMPLATE || platen_review_text(reviewer, entry));
}

platen_status platen_review(platen_renderer *renderer, const platen_snapshot *snapshot,
                            const platen_request *request, platen_review_scope scope,
                            platen_mistake_handler handler, void *user_data, platen_error *error)
{
    platen_reviewer reviewer = {
        .renderer = renderer, .request = request, .handler = handler, .user_data = user_data};
    platen_trees_begin(&reviewer.trees, snapshot);
    bool ok = scope == PLATEN_REVIEW_EMAIL    ? review_email(&reviewer)
              : scope == PLATEN_REVIEW_RENDER ? review_render(&reviewer)
                                              : review_file(&reviewer);
    platen_trees_close(&reviewer.trees);
    return ok ? PLATEN_OK : platen_error_export(&reviewer.trees.error, error);
}
