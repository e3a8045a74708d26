/* Finding the likely mistakes in a snapshot's templates, for `platen check` and the preview. */
#ifndef PLATEN_REVIEW_H
#define PLATEN_REVIEW_H

#include "platen.h"

/* Says what a snapshot's files add up to. The caller releases `*out` with json_decref().
 *
 *     {"emails": [{"name", "files", "samples", "locales"}],
 *      "templates": {NAME: {"stem", "is_part", "samples", "locales"}},
 *      "catalog_locales": ["de"]}
 *
 * Layouts and partials are not among the e-mails. "locales" are those of variants, and "is_part"
 * tells that the template is a body or the subject of one of the e-mails. */
platen_status platen_snapshot_outline(const platen_snapshot *snapshot, struct json_t **out,
                                      platen_error *error);

typedef enum platen_review_scope {
    PLATEN_REVIEW_FILE,   /* the text of one template or catalog; nothing is rendered */
    PLATEN_REVIEW_RENDER, /* a template, the files that it uses, and its render */
    PLATEN_REVIEW_EMAIL   /* the same for an e-mail, and its finished parts */
} platen_review_scope;

typedef struct platen_mistake {
    const char *code; /* such as "missing_alt", or what platen_warning_name() gives; static */
    char detail[512];
    platen_caller place;  /* line 0 for a file as a whole */
    uint64_t fingerprint; /* within one process, equal wherever the same mistake is met again */
    bool needs_render;    /* it showed in the output, so it may depend on the context */
    bool fails_render;    /* fail_on_warning is set for it */
} platen_mistake;

/* `mistake` lasts for this call only. A handler must not use the renderer. */
typedef void (*platen_mistake_handler)(void *user_data, const platen_mistake *mistake);

/* Reports the warnings of docs/warnings.md, each once, but for those that check_ignore names.
 * With a zero context it leaves out those that the lack of data could cause. The context stays
 * unchanged. Finding mistakes is no failure; a render that fails is. */
platen_status platen_review(platen_renderer *renderer, const platen_snapshot *snapshot,
                            const platen_request *request, platen_review_scope scope,
                            platen_mistake_handler handler, void *user_data, platen_error *error);

/* Whether check_ignore has `code` in the folder of the file `name`. */
bool platen_snapshot_ignores(const platen_snapshot *snapshot, platen_text name, const char *code);

#endif
