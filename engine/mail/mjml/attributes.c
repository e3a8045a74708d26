/* Finding an attribute by its name. */
#include "mail/mjml/attributes.h"

#define ROW(member, name, type) {{name, sizeof(name) - 1}, PLATEN_MJML_TYPE_##type},
const platen_mjml_attribute_row platen_mjml_attributes[] = {PLATEN_MJML_ATTRIBUTES(ROW)};

/* The compiler turns these into a few comparisons of lengths and of whole words. */
#define TRY(member, known, type)                                                                   \
    if (name.length == sizeof(known) - 1 && memcmp(name.bytes, known, sizeof(known) - 1) == 0) {   \
        return PLATEN_MJML_ID(member);                                                             \
    }

size_t platen_mjml_attribute_id(platen_text name)
{
    PLATEN_MJML_ATTRIBUTES(TRY)
    return PLATEN_MJML_ATTRIBUTE_COUNT;
}
