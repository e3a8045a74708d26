/* Writing moments with ICU, which supplies words and patterns but never an offset. */
#ifndef PLATEN_LOCALE_TIME_DATE_FORMATTER_H
#define PLATEN_LOCALE_TIME_DATE_FORMATTER_H

#include "locale/icu.h"
#include "locale/time/moment.h"

/* A key's description starts with one of these. */
enum {
    PLATEN_DATE_STYLES = 's',  /* then a letter each for date and time: see below */
    PLATEN_DATE_PATTERN = 'p', /* then a CLDR pattern */
    PLATEN_DATE_SKELETON = 'k' /* then the fields wanted, for the locale to arrange */
};

/* Full, long, medium and short. Any other letter leaves the part out. */
#define PLATEN_DATE_STYLE_LETTERS "flms"

bool platen_format_moment(platen_call *call, const platen_format_key *key, platen_moment moment,
                          platen_text zone_name, platen_value *out);

#endif
