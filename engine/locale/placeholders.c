/* Filling in a message's %(name)s placeholders. */
#include "locale/placeholders.h"

#include "locale/locale.h"
#include "output/html/print.h"
#include "value/format/format.h"

bool platen_fill_placeholders(platen_runtime *runtime, platen_value message, platen_map *values,
                              platen_value *out)
{
    /* A message that counts as data must not lend its values the leeway of a whole value. */
    message.flags |= platen_is_trusted(message) ? 0 : PLATEN_OPAQUE;
    /* The values are escaped for the message's own tags at once, so that `safe`, which people
     * put after a translation out of habit, does not vouch for a link in it. */
    return platen_format_percent(runtime, message, platen_map_value(values), out) &&
           (!runtime->locale->escapes_contextually || platen_html_escape_within(runtime, out));
}
