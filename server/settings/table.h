/* The list of all settings, the daemon's and the engine's, and how their names are spelt. */
#ifndef SERVER_SETTINGS_TABLE_H
#define SERVER_SETTINGS_TABLE_H

#include "settings/settings.h"

typedef platen_setting setting;

/* The daemon's own. Ends with a row whose name is NULL. */
extern const setting setting_table[];

/* All settings, in the order of the help text; NULL past the last one. */
const setting *setting_at(size_t index);
/* NULL if there is none. */
const setting *setting_find(const char *name);

enum { SETTING_SPELLING_SIZE = 64 };

/* Write "trim-blocks" and "PLATEN_TRIM_BLOCKS". */
void setting_flag(const setting *row, char out[SETTING_SPELLING_SIZE]);
void setting_variable(const setting *row, char out[SETTING_SPELLING_SIZE]);

#endif
