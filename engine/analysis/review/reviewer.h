/* One call of platen_review(), and what its parts share.
 *
 *     review.c         renders, and passes on what the render and mail/lint find
 *     places.c         traces a piece of the output back to a file and line
 *     files.c          mistakes that show in a template's text
 *     overrides.c      the same for blocks in TemplatePro, Mustache and Handlebars
 *     tags.c           Liquid and Handlebars tags that are not read as they were meant
 *     parts.c          layouts that lose the page, and parts in different languages
 *     translations.c   missing messages and wrong placeholders
 *     mistakes.c       the codes, silencing, and reporting each mistake once
 *
 * Functions that return bool fail with the error of `trees` set. */
#ifndef PLATEN_ANALYSIS_REVIEW_REVIEWER_H
#define PLATEN_ANALYSIS_REVIEW_REVIEWER_H

#include "analysis/survey.h"
#include "api/renderer.h"
#include "mail/lint/lint.h"

typedef struct platen_reviewer {
    platen_trees trees; /* its runtime has all of the review's memory */
    platen_renderer *renderer;
    const platen_request *request;
    platen_mistake_handler handler;
    void *user_data;

    const platen_entry *page; /* the file under review; of an e-mail, its first body */
    platen_map files;         /* from a name to its entry: the page, then all that it builds on */
    bool has_computed_names;  /* so it may build on any other file too */
    bool has_messages;        /* one of the files has something to translate */
    platen_mail_table reported;
    bool is_reading_output; /* and not the files' text */
    bool lacks_values;      /* so the output is not what a recipient would get */
} platen_reviewer;

/* ---- mistakes.c ---- */

#define PLATEN_MISTAKES(X)                                                                         \
    X(UNKNOWN_BLOCK, "unknown_block")                                                              \
    X(OUTSIDE_BLOCK, "outside_block")                                                              \
    X(ENCODED_TAG, "encoded_tag")                                                                  \
    X(MISREAD_TAG, "misread_tag")                                                                  \
    X(FRONT_MATTER, "front_matter")                                                                \
    X(MISPLACED_FILE, "misplaced_file")                                                            \
    X(PAGE_NOT_SHOWN, "page_not_shown")                                                            \
    X(MISSING_VARIANT, "missing_variant")                                                          \
    X(EMPTY_BODY, "empty_body")                                                                    \
    X(NO_SUBJECT, "no_subject")                                                                    \
    X(MISNAMED_SUBJECT, "misnamed_subject")                                                        \
    X(NO_SAMPLE, "no_sample")                                                                      \
    X(RELATIVE_LINK, "relative_link")                                                              \
    X(MISSING_ALT, "missing_alt")                                                                  \
    X(UNCLOSED_TAG, "unclosed_tag")                                                                \
    X(UNSUPPORTED_CSS, "unsupported_css")                                                          \
    X(WRONG_PLACEHOLDERS, "wrong_placeholders")                                                    \
    X(UNKNOWN_CODE, "unknown_code")                                                                \
    /* `platen check` finds these itself. */                                                       \
    X(UNUSED_SAMPLE, "unused_sample")                                                              \
    X(SKIPPED_FILE, "skipped_file")                                                                \
    X(FILE_NOTE, "file_note")                                                                      \
    X(UNFINISHED_REVIEW, "unfinished_review")

typedef enum platen_mistake_kind {
#define X(constant, name) PLATEN_MISTAKE_##constant,
    PLATEN_MISTAKES(X)
#undef X
} platen_mistake_kind;

#define PLATEN_MISSING_ALT_DETAIL                                                                  \
    "this image has no alt, which readers get while images are blocked; write alt=\"\" if it is "  \
    "only decoration"

/* Where a mistake is, and what tells it from others of its kind. */
typedef struct platen_mistake_site {
    platen_caller place;
    platen_text topic; /* what else matters besides the place; may be empty */
    bool is_per_file;  /* the line does not matter */
} platen_mistake_site;

/* With no source in `location`, the site is the page as a whole. */
platen_mistake_site platen_site_at(const platen_reviewer *reviewer, platen_location location);
/* Line 0 stands for the whole file. */
platen_mistake_site platen_site_in(const char *file, unsigned line);

bool platen_report_mistake(platen_reviewer *reviewer, platen_mistake_kind kind,
                           platen_mistake_site site, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool platen_report_warning(platen_reviewer *reviewer, const platen_warning *warning);
/* Reports words in the page's check_ignore that are no codes. */
bool platen_review_ignored_codes(platen_reviewer *reviewer);

/* ---- places.c ---- */

/* Adds `entry` to the reviewer's files, with the layouts, partials and sheets that it uses. */
bool platen_list_files(platen_reviewer *reviewer, const platen_entry *entry);
/* These leave `out->source` NULL if no file has it. */
bool platen_locate_output(platen_reviewer *reviewer, platen_text output, size_t offset,
                          platen_location *out);
bool platen_locate_declaration(platen_reviewer *reviewer, const platen_css_flaw *flaw,
                               platen_location *out);

/* ---- parts.c ---- */

/* Checks that the layout which the `layout` setting names prints the reviewer's page. */
bool platen_review_layout(platen_reviewer *reviewer);
/* Checks that an e-mail's parts, of which some may be NULL, are all in the request's language. */
bool platen_review_languages(platen_reviewer *reviewer, const platen_entry *const *parts,
                             size_t count);

/* ---- files.c, overrides.c, tags.c and translations.c ---- */

bool platen_review_text(platen_reviewer *reviewer, const platen_entry *entry);
bool platen_review_overrides(platen_reviewer *reviewer, const platen_entry *entry,
                             const platen_tree *tree);
bool platen_review_tags(platen_reviewer *reviewer, const platen_entry *entry,
                        const platen_tree *tree);
/* The e-mail whose subject `file` looks meant to be, but is not. NULL bytes for none. */
platen_text platen_misnamed_subject_of(const platen_snapshot *snapshot, const platen_entry *file);

/* Whether `tree` spells out any message to translate. */
bool platen_has_messages(const platen_tree *tree);
/* Checks the messages that `tree` spells out against the catalogs of the request's locale. */
bool platen_review_messages(platen_reviewer *reviewer, const platen_entry *entry,
                            const platen_tree *tree);
/* NULL if the file is broken, and then there is nothing to review. */
const platen_catalog *platen_catalog_of(const platen_snapshot *snapshot, const platen_entry *entry);
bool platen_review_catalog(platen_reviewer *reviewer, const platen_catalog *catalog);

#endif
