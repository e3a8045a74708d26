/* Handing mistakes to the caller: each once, and none that check_ignore names. */
#include <stdio.h>

#include "analysis/review/reviewer.h"
#include "core/utf8.h"

static const char *const codes[] = {
#define X(constant, name) name,
    PLATEN_MISTAKES(X)
#undef X
};

/* Takes the next item off the front of a setting's list. False when none is left. */
static bool next_item(const char **list, platen_text *item)
{
    if (!*list) {
        return false;
    }
    *list += strspn(*list, ", \t");
    *item = (platen_text){*list, strcspn(*list, ", \t")};
    *list += item->length;
    return item->length > 0;
}

static bool is_ignored(const platen_options *options, const char *code)
{
    const char *list = options->check_ignore;
    for (platen_text item; next_item(&list, &item);) {
        if (platen_text_is(item, code)) {
            return true;
        }
    }
    return false;
}

bool platen_snapshot_ignores(const platen_snapshot *snapshot, platen_text name, const char *code)
{
    const platen_entry *entry = platen_snapshot_entry(snapshot, name);
    return is_ignored(entry ? platen_file_options(entry) : snapshot->outermost.options, code);
}

platen_mistake_site platen_site_in(const char *file, unsigned line)
{
    platen_mistake_site site = {.place = {.line = line}, .topic = PLATEN_TEXT("")};
    platen_utf8_copy(site.place.template_name, sizeof site.place.template_name,
                     platen_text_of(file));
    return site;
}

platen_mistake_site platen_site_at(const platen_reviewer *reviewer, platen_location location)
{
    platen_mistake_site site = platen_site_in(reviewer->page->file.name, 0);
    if (location.source) {
        platen_location_describe(location, &site.place);
    }
    return site;
}

static bool deliver(platen_reviewer *reviewer, platen_mistake *mistake, platen_mistake_site site)
{
    platen_runtime *runtime = &reviewer->trees.runtime;
    const char *file = site.place.template_name;
    if (is_ignored(platen_file_options(reviewer->page), mistake->code) ||
        platen_snapshot_ignores(reviewer->trees.snapshot, platen_text_of(file), mistake->code)) {
        return true;
    }
    /* A topic tells mistakes in one line apart, so that the column need not. */
    platen_buffer key = platen_buffer_in(runtime->arena);
    platen_buffer_add_format(&key, "%s %s:%u:%u ", mistake->code, file,
                             site.is_per_file ? 0 : site.place.line,
                             site.topic.length > 0 ? 0 : site.place.column);
    platen_buffer_add(&key, site.topic);
    bool *is_known = platen_mail_check(runtime, &key)
                         ? platen_mail_table_intern(runtime, &reviewer->reported,
                                                    platen_buffer_text(&key), sizeof *is_known)
                         : NULL;
    if (is_known && !*is_known) {
        *is_known = true;
        mistake->place = site.place;
        mistake->needs_render = reviewer->is_reading_output;
        mistake->fingerprint = platen_text_hash(platen_buffer_text(&key));
        reviewer->handler(reviewer->user_data, mistake);
    }
    return is_known != NULL;
}

bool platen_report_mistake(platen_reviewer *reviewer, platen_mistake_kind kind,
                           platen_mistake_site site, const char *format, ...)
{
    platen_mistake mistake = {.code = codes[kind]};
    char detail[sizeof mistake.detail + PLATEN_UTF8_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    platen_utf8_copy(mistake.detail, sizeof mistake.detail, platen_text_of(detail));
    return deliver(reviewer, &mistake, site);
}

bool platen_report_warning(platen_reviewer *reviewer, const platen_warning *warning)
{
    platen_mistake mistake = {.code = platen_warning_name(warning->code),
                              .fails_render = platen_file_options(reviewer->page)->fail_on_warning};
    platen_utf8_copy(mistake.detail, sizeof mistake.detail, platen_text_of(warning->detail));
    platen_mistake_site site = {.place = warning->place, .topic = platen_text_of(warning->detail)};
    if (!site.place.template_name[0]) {
        site.place = platen_site_in(reviewer->page->file.name, 0).place;
    }
    /* A mail that is too large is so by another figure in each language. */
    if (warning->code == PLATEN_WARNING_TOO_LARGE) {
        site.topic.length = strcspn(warning->detail, "0123456789");
    }
    return deliver(reviewer, &mistake, site);
}

/* A review's own codes, then those of a render's warnings. NULL past the last one. */
static const char *code_at(size_t index)
{
    if (index < PLATEN_COUNT(codes)) {
        return codes[index];
    }
    index -= PLATEN_COUNT(codes);
    return index < PLATEN_WARNING_CODE_COUNT ? platen_warning_name((platen_warning_code)index)
                                             : NULL;
}

bool platen_review_ignored_codes(platen_reviewer *reviewer)
{
    const char *list = platen_file_options(reviewer->page)->check_ignore;
    bool ok = true;
    for (platen_text item; ok && next_item(&list, &item);) {
        platen_suggestion nearest = {.wanted = item};
        size_t index = 0;
        for (; code_at(index) && !platen_text_is(item, code_at(index)); index++) {
            platen_suggestion_offer(&nearest, platen_text_of(code_at(index)));
        }
        if (!code_at(index)) {
            platen_error words;
            platen_error_set(&words, PLATEN_ERROR_ARGUMENT, "no warning has the code '%.*s'",
                             PLATEN_SHOW(item));
            platen_error_suggest(&words, &nearest);
            platen_mistake_site site = platen_site_in("check_ignore", 0);
            site.topic = item;
            ok = platen_report_mistake(reviewer, PLATEN_MISTAKE_UNKNOWN_CODE, site, "%s",
                                       words.message);
        }
    }
    return ok;
}
