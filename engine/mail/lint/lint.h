/* Finding mistakes in an e-mail's HTML. These checks see only the rendered text; tracing a
 * mistake back to its template is the caller's work (analysis/review/places.c). */
#ifndef PLATEN_MAIL_LINT_LINT_H
#define PLATEN_MAIL_LINT_LINT_H

#include "mail/html/document.h"

typedef enum platen_markup_flaw_kind {
    PLATEN_FLAW_RELATIVE_LINK, /* `subject` is the URL, which may be empty */
    PLATEN_FLAW_MISSING_ALT,
    PLATEN_FLAW_UNCLOSED_TAG /* `subject` is the element's name */
} platen_markup_flaw_kind;

typedef struct platen_markup_flaw {
    platen_markup_flaw_kind kind;
    size_t offset; /* of the tag or attribute in the HTML */
    platen_text subject;
} platen_markup_flaw;

/* A row of the table in css_support.c. */
typedef struct platen_css_feature {
    const char *properties; /* separated by spaces; NULL for any */
    const char *keywords;   /* one of them stands in the value; NULL for any value */
    const char *clients;    /* those that lack it */
    const char *advice;
    enum {
        PLATEN_FALLBACK_EARLIER_VALUE, /* the same property, declared before it */
        PLATEN_FALLBACK_BACKGROUND     /* that, or a background colour */
    } fallback;
    bool is_habit; /* who uses it does so everywhere, so once in a file is enough to say */
} platen_css_feature;

typedef struct platen_css_flaw {
    const platen_css_feature *feature;
    platen_text keyword; /* the one that was found; empty if the feature has none */
    platen_text property;
    platen_text value;
    platen_text element_name;
    platen_text classes;
    platen_text id;
} platen_css_flaw;

/* A callback that returns false, with the runtime's error set, ends the check. */
typedef struct platen_mail_linter {
    platen_runtime *runtime;
    bool (*on_markup)(void *state, const platen_markup_flaw *flaw);
    bool (*on_css)(void *state, const platen_css_flaw *flaw);
    void *state;
} platen_mail_linter;

/* For HTML as the templates wrote it. `*is_empty` tells that it shows no text and no image. */
bool platen_lint_markup(const platen_mail_linter *linter, platen_text html, bool *is_empty);

/* For HTML whose CSS has been inlined. */
bool platen_lint_css(const platen_mail_linter *linter, platen_text html);

#endif
