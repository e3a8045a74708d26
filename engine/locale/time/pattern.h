/* Date patterns that were written in another library's letters. */
#ifndef PLATEN_LOCALE_TIME_PATTERN_H
#define PLATEN_LOCALE_TIME_PATTERN_H

/* Replaces, in place, the letters whose CLDR meaning cannot be what the author wanted. */
void platen_mend_date_pattern(char *pattern);

#endif
