/* Which file a template means when it names another.
 *
 * In most syntaxes the name is the file's own, from the top of the directory. One that starts
 * with "./" or "../" and finds nothing there is taken from the template's own folder.
 *
 * A syntax with `finds_partials` leaves out the extensions and the folder, so `{{> footer}}` in
 * mail/welcome.html.hbs tries
 *
 *     mail/footer.html.hbs    mail/footer.hbs    mail/footer
 *
 * and then the same three at the top of the directory, in mail/partials/ and in partials/. */
#ifndef PLATEN_SNAPSHOT_PARTIALS_H
#define PLATEN_SNAPSHOT_PARTIALS_H

#include "snapshot/snapshot.h"

/* A template's mention of another. */
typedef struct platen_reference {
    platen_text name;
    platen_text referrer; /* the name of the file that it stands in */
    const platen_syntax *syntax;
} platen_reference;

/* Offers `accept` each file name that `reference` may mean, the best first, and returns
 * whether it accepted one. A name is valid only during the call. */
bool platen_offer_referenced_names(const platen_reference *reference,
                                   bool (*accept)(void *state, platen_text name), void *state);

/* The template that `reference` means, whatever the locale; NULL if there is none. */
platen_entry *platen_snapshot_referenced(const platen_snapshot *snapshot,
                                         const platen_reference *reference);
/* For a partial that has no file of its own, but locale variants: their family, or NULL. */
const platen_variant *platen_snapshot_referenced_family(const platen_snapshot *snapshot,
                                                        const platen_reference *reference);

/* Sets "there is no template ...", or "there is no partial ...", and returns false. */
bool platen_fail_no_referenced(const platen_snapshot *snapshot, const platen_reference *reference,
                               platen_status status, platen_error *error);

/* Looks up the partials that templates name with literals, so that renders need not search.
 * Also gives a template a warning if a relative name in it is ambiguous. */
bool platen_snapshot_index_partials(platen_snapshot *snapshot, platen_runtime *runtime);

#endif
