/* The tables that platen_register_locale() adds, and what their rows share. */
#ifndef PLATEN_LOCALE_BUILTINS_H
#define PLATEN_LOCALE_BUILTINS_H

#include "locale/locale.h"

extern const platen_builtin_table platen_gettext_functions;
extern const platen_builtin_table platen_number_format_filters;
extern const platen_builtin_table platen_date_format_filters;
extern const platen_builtin_table platen_date_arithmetic_filters;
extern const platen_builtin_table platen_relative_time_filters;
extern const platen_builtin_table platen_date_functions;
extern const platen_builtin_table platen_locale_globals;

/* Fails outside a render, so no result that depends on a request becomes a constant. */
bool platen_require_locale(platen_call *call);

/* For optional arguments, none and undefined mean the same as leaving them out. */
bool platen_has_option(const platen_call *call, size_t index);
/* Leaves `*out` alone, as the default, if there is no such option. */
bool platen_text_option(platen_call *call, size_t index, platen_text *out);

/* The locale that the argument at `index` names, or else the render's. */
bool platen_locale_option(platen_call *call, size_t index, platen_locale_tag *out);

#endif
