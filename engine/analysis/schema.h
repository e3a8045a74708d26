/* Writes what inference found as JSON Schema. */
#ifndef PLATEN_ANALYSIS_SCHEMA_H
#define PLATEN_ANALYSIS_SCHEMA_H

#include <jansson.h>

#include "analysis/access_path.h"

/* NULL if memory runs out. `may_be_array` is for syntaxes that take an array as context. */
json_t *platen_schema_of(const platen_access_path *context, bool may_be_array);

#endif
