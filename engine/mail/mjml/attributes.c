/* Finding an attribute by its name. */
#include "mail/mjml/attributes.h"

#define ROW(member, name, type) {{name, sizeof(name) - 1}, PLATEN_MJML_TYPE_##type},
const platen_mjml_attribute_row platen_mjml_attributes[] = {PLATEN_MJML_ATTRIBUTES(ROW)};

/* Most steps of the search are settled by the first letter, without a call. */
static int compare(platen_text a, platen_text b)
{
    return a.bytes[0] != b.bytes[0] ? a.bytes[0] - b.bytes[0] : platen_text_compare(a, b);
}

size_t platen_mjml_attribute_id(platen_text name)
{
    size_t low = 0;
    size_t high = name.length > 0 ? PLATEN_MJML_ATTRIBUTE_COUNT : 0;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = compare(name, platen_mjml_attributes[middle].name);
        if (order == 0) {
            return middle;
        }
        low = order > 0 ? middle + 1 : low;
        high = order < 0 ? middle : high;
    }
    return PLATEN_MJML_ATTRIBUTE_COUNT;
}
