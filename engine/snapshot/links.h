/* Files that are named in a template's output and not by its statements: the stylesheet of a
 * <link>, and the file of an <mj-include>. Which ones a mail uses is certain only after a render,
 * so these functions go by whether a template's text spells the file's name. */
#ifndef PLATEN_SNAPSHOT_LINKS_H
#define PLATEN_SNAPSHOT_LINKS_H

#include "snapshot/snapshot.h"

/* False if no file can be linked from `user`, which spares asking about each. */
bool platen_has_links(const platen_entry *user);
bool platen_is_linked_from(const platen_entry *file, const platen_entry *user);

/* Whether `file` is a stylesheet that mails link to and no template includes. Such a sheet is
 * used as it stands, so "@media print{#logo{...}}" in it opens no comment. */
bool platen_is_only_linked(const platen_snapshot *snapshot, const platen_entry *file);

#endif
