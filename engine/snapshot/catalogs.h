/* Which of a snapshot's files are catalogs, and which of those serve a request. */
#ifndef PLATEN_SNAPSHOT_CATALOGS_H
#define PLATEN_SNAPSHOT_CATALOGS_H

#include "snapshot/snapshot.h"

/* catalog_names.c */

/* The locale of "locales/de.po", "i18n/de/mail.json" or "translations/messages.de.po". False
 * for a name that has none, or is not in one of the folders for catalogs. */
bool platen_catalog_locale(platen_text name, platen_locale_tag *tag);
/* For a file that is no catalog but whose name or text suggests one, says why. Else NULL. */
const char *platen_explain_unread_catalog(platen_text name, platen_text source);

/* catalogs.c: those that return bool fail only if memory runs out, unless they take an error. */

/* Before anything is compiled: a .json file is a catalog only if its content is. */
bool platen_recognize_catalogs(platen_snapshot *snapshot, const platen_snapshot *previous,
                               platen_arena *scratch);
/* Reads a file that has been recognized, into the runtime's arena. */
bool platen_read_catalog(platen_runtime *runtime, const platen_source *source,
                         const platen_catalog **out);
/* After every file has its status: lists the catalogs by locale. */
bool platen_snapshot_index_catalogs(platen_snapshot *snapshot, platen_runtime *runtime);

/* Gives the runtime's locale, whose tags are expanded, its chain of catalogs. A broken catalog
 * translates nothing, unless faults are to show at once: then it is the error. */
bool platen_choose_catalogs(const platen_snapshot *snapshot, platen_runtime *runtime);

#endif
