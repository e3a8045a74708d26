/* Asks ICU for plural categories: during a render, and once for a .po file with no usable rule. */
#include "locale/messages/plural_rules.h"

#include <math.h>
#include <unicode/upluralrules.h>
#include <unicode/ustring.h>

#include "core/number.h"
#include "locale/icu.h"

static const char *const categories[] = {"zero", "one", "two", "few", "many", "other"};
enum { OTHER = PLATEN_COUNT(categories) - 1, KEYWORD_CAPACITY = 8 };

static size_t select_category(const UPluralRules *rules, double number, UErrorCode *status)
{
    UChar wide[KEYWORD_CAPACITY] = {0};
    char keyword[KEYWORD_CAPACITY];
    uplrules_select(rules, fabs(number), wide, KEYWORD_CAPACITY - 1, status);
    u_UCharsToChars(wide, keyword, KEYWORD_CAPACITY);
    size_t category = 0;
    while (category < OTHER && strcmp(categories[category], keyword) != 0) {
        category++;
    }
    return category;
}

/* The description is "o" for ordinals, and else empty. */
static void *open_rules(const char *locale_id, const char *description, UErrorCode *status)
{
    return uplrules_openForType(
        locale_id, *description ? UPLURAL_TYPE_ORDINAL : UPLURAL_TYPE_CARDINAL, status);
}

static void release_rules(void *rules)
{
    uplrules_close(rules);
}

const char *platen_plural_category(platen_call *call, const platen_locale_tag *language,
                                   platen_plural_kind kind, double number)
{
    static const platen_formatter_kind plural_rules = {PLATEN_SHELF_PLURAL_RULES, open_rules,
                                                       release_rules};
    platen_format_key key = {.tag = *language, .description = {kind == PLATEN_ORDINAL ? 'o' : 0}};
    const UPluralRules *rules = platen_icu_formatter(call, &plural_rules, &key);
    if (!rules) {
        return NULL;
    }
    UErrorCode status = U_ZERO_ERROR;
    size_t category = select_category(rules, number, &status);
    return platen_icu_check(call, status) ? categories[category] : NULL;
}

bool platen_plural_table_of(const platen_locale_tag *language, platen_plural_table *out)
{
    platen_icu_locale locale;
    *out = (platen_plural_table){0};
    if (!platen_icu_find_locale(language, &locale)) {
        return true;
    }
    UErrorCode status = U_ZERO_ERROR;
    UPluralRules *rules = uplrules_open(locale.id, &status);
    unsigned reached = 0; /* a bit for each category */
    for (size_t count = 0; U_SUCCESS(status) && count < PLATEN_PLURAL_TABLE_SIZE; count++) {
        out->forms[count] = (uint8_t)select_category(rules, (double)count, &status);
        reached |= 1U << out->forms[count];
    }
    uplrules_close(rules);
    for (size_t count = 0; count < PLATEN_PLURAL_TABLE_SIZE; count++) {
        out->forms[count] = (uint8_t)__builtin_popcount(reached & ((1U << out->forms[count]) - 1));
    }
    out->form_count = U_SUCCESS(status) ? (size_t)__builtin_popcount(reached) : 0;
    return status != U_MEMORY_ALLOCATION_ERROR;
}

bool platen_read_count(platen_call *call, platen_value number, double *out)
{
    if (platen_is_number(number)) {
        *out = platen_number_as_real(number);
        return true;
    }
    return ((number.type == PLATEN_STRING || number.type == PLATEN_BIG_INTEGER) &&
            platen_parse_real(platen_bytes(number), out)) ||
           platen_fail_type(call->runtime, call->builtin->name, "a number to count", number);
}
