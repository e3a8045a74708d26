/* CLDR's plural rules, which sort a number into a category such as "one" or "few". */
#ifndef PLATEN_LOCALE_MESSAGES_PLURAL_RULES_H
#define PLATEN_LOCALE_MESSAGES_PLURAL_RULES_H

#include "locale/locale.h"

typedef enum platen_plural_kind { PLATEN_CARDINAL, PLATEN_ORDINAL } platen_plural_kind;

/* A number, or text that reads as one. */
bool platen_read_count(platen_call *call, platen_value number, double *out);

/* "zero", "one", "two", "few", "many" or "other". NULL, with the error set, on failure. */
const char *platen_plural_category(platen_call *call, const platen_locale_tag *language,
                                   platen_plural_kind kind, double number);

/* The same rules as gettext would have them: the categories that whole numbers reach are
 * numbered in the order above. Past 100 they repeat with the last two digits. */
enum { PLATEN_PLURAL_TABLE_SIZE = 200 };

typedef struct platen_plural_table {
    uint8_t forms[PLATEN_PLURAL_TABLE_SIZE];
    size_t form_count; /* 0 for a language that ICU does not know */
} platen_plural_table;

/* False if memory runs out. */
bool platen_plural_table_of(const platen_locale_tag *language, platen_plural_table *out);

static inline size_t platen_plural_table_form(const platen_plural_table *table, uint64_t count)
{
    return table->forms[count < 100 ? count : 100 + count % 100];
}

#endif
