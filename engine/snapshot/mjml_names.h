/* Which files are MJML, going by their names. */
#ifndef PLATEN_SNAPSHOT_MJML_NAMES_H
#define PLATEN_SNAPSHOT_MJML_NAMES_H

#include "snapshot/snapshot.h"

#define PLATEN_MJML_EXTENSION ".mjml"

/* Also with a syntax's extension after it: welcome.mjml.hbs. */
bool platen_is_mjml_name(platen_text name);

/* Gives a warning to each MJML file whose e-mail has another HTML part. */
void platen_note_shadowed_mjml(platen_snapshot *snapshot);

#endif
