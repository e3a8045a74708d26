/* Reads a folder's _settings.json. snapshot/folders.h says how the result is used. */
#ifndef PLATEN_OPTIONS_FOLDER_FILE_H
#define PLATEN_OPTIONS_FOLDER_FILE_H

#include "options/options.h"

/* One member of the file, with its value as a flag would spell it. */
typedef struct platen_assignment {
    const platen_setting *setting;
    const char *text;
    const struct platen_assignment *next;
} platen_assignment;

/* Gives a list, which may be empty, in the runtime's arena. `outer` holds the options that
 * apply around the folder; the file must agree with them. */
bool platen_folder_file_read(platen_runtime *runtime, const platen_source *source,
                             const platen_options *outer, const platen_assignment **out);

/* Fails if the options contradict each other afterwards. They borrow the list's strings. */
bool platen_folder_file_apply(const platen_assignment *list, platen_options *options,
                              platen_error *error);

/* Release 0.1.0 took a file named _settings.json for a template, and such files must keep
 * working. One counts as a template if it has template tags, or if it has a key that resembles
 * no setting and none that a folder may set. Anything else is settings, broken or not. */
bool platen_folder_file_is_template(platen_text text, const platen_options *options);

#endif
