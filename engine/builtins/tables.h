/* The tables that platen_register_builtins() gathers, one for each file. */
#ifndef PLATEN_BUILTINS_TABLES_H
#define PLATEN_BUILTINS_TABLES_H

#include "value/call.h"

extern const platen_builtin_table platen_conversion_filters;
extern const platen_builtin_table platen_html_filters;
extern const platen_builtin_table platen_markdown_filters;
extern const platen_builtin_table platen_number_filters;
extern const platen_builtin_table platen_ordering_filters;
extern const platen_builtin_table platen_pprint_filters;
extern const platen_builtin_table platen_selection_filters;
extern const platen_builtin_table platen_sequence_filters;
extern const platen_builtin_table platen_text_filters;
extern const platen_builtin_table platen_url_filters;
extern const platen_builtin_table platen_wordwrap_filters;

extern const platen_builtin_table platen_tests;

extern const platen_builtin_table platen_global_functions;
extern const platen_builtin_table platen_lipsum_functions;

#endif
