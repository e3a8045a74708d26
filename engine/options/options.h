/* What the engine does with the rows of its table of settings. platen.h has the rest. */
#ifndef PLATEN_OPTIONS_OPTIONS_H
#define PLATEN_OPTIONS_OPTIONS_H

#include "value/runtime.h"

/* Whether the setting's member is a `const char *`. */
bool platen_setting_is_string(const platen_setting *setting);

static inline const char **platen_setting_string(const platen_setting *setting, void *target)
{
    return (const char **)(void *)((char *)target + setting->offset);
}

/* platen_setting_parse() for text that needs no trimming. A string member points at `text`. */
bool platen_setting_assign(const platen_setting *setting, const char *text, const char *source,
                           void *target, platen_error *error);

/* The value's bytes, for comparing; NULL for a string that is unset. */
platen_text platen_setting_bytes(const platen_setting *setting, platen_options *options);

/* Copies each string into the runtime's arena, and gives one that is unset its default. */
bool platen_options_copy_strings(platen_runtime *runtime, platen_options *options);
/* Fails for options that contradict each other. */
bool platen_options_check(const platen_options *options, platen_error *error);

#endif
