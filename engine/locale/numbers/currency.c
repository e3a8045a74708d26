/* ICU cannot say how large a minor unit is. It knows how many decimals people usually write,
 * which is none for the Serbian and Iraqi dinars, though ISO 4217 gives them two and three. */
#include "locale/numbers/currency.h"

#include <unicode/ucurr.h>
#include <unicode/ustring.h>

#include "core/text.h"

/* Every other currency has two digits. */
static const struct {
    int digits;
    const char *codes;
} groups[] = {
    {2, "USD EUR GBP XCG ZWG"}, /* the most common, and those too new for some versions of ICU */
    {0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF"},
    {0, "BEF BYR ESP GRD ITL LUF PTE TRL"}, /* withdrawn */
    {3, "BHD IQD JOD KWD LYD OMR TND"},
    {4, "CLF UYW"},
    {-1, "XAG XAU XBA XBB XBC XBD XDR XPD XPT XSU XTS XUA XXX"},
};

int platen_minor_unit_digits(const char code[4])
{
    for (size_t i = 0; i < PLATEN_COUNT(groups); i++) {
        if (strstr(groups[i].codes, code)) {
            return groups[i].digits;
        }
    }
    UChar wide[4];
    UErrorCode status = U_ZERO_ERROR;
    u_charsToUChars(code, wide, 4);
    return ucurr_isAvailable(wide, U_DATE_MIN, U_DATE_MAX, &status) ? 2 : -1;
}
