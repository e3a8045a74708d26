#include "locale/placeholders.h"

#include "locale/locale.h"
#include "value/format/format.h"
#include "vm/page.h"

/* Where the directive that starts at `start` ends: "%%", "%(name)s", "%(n)5.2f". */
static size_t end_of_directive(platen_text text, size_t start)
{
    size_t at = start + 1;
    if (at < text.length && text.bytes[at] == '(') {
        while (at < text.length && text.bytes[at] != ')') {
            at++;
        }
    }
    while (at < text.length && !platen_is_letter(text.bytes[at]) && text.bytes[at] != '%') {
        at++;
    }
    return at < text.length ? at + 1 : at;
}

/* For "%(name)s" the value itself is printed, so that a list in a script becomes JSON. */
static bool print_directive(platen_runtime *runtime, platen_page *page, platen_text directive,
                            platen_map *values)
{
    const platen_value *named = NULL;
    if (platen_text_starts_with(directive, PLATEN_TEXT("%(")) &&
        platen_text_ends_with(directive, PLATEN_TEXT(")s"))) {
        named = platen_map_find(values, platen_text_slice(directive, 2, directive.length - 2));
    }
    platen_value value = named ? *named : platen_missing();
    platen_value format = platen_string_with(directive, PLATEN_TRUSTED);
    return (named || platen_format_percent(runtime, format, platen_map_value(values), &value)) &&
           platen_page_print(runtime, page, value, PLATEN_ESCAPING_CONTEXTUAL);
}

static bool fill_as_page(platen_runtime *runtime, platen_text message, platen_map *values,
                         platen_value *out)
{
    platen_page page = {.text = platen_buffer_in(runtime->arena), .state = platen_html_start()};
    for (size_t at = 0; at < message.length && !page.text.failed;) {
        size_t start = platen_text_find(message, PLATEN_TEXT("%"), at);
        start = start == PLATEN_NOT_FOUND ? message.length : start;
        if (at < start) {
            platen_chunk literal = {.text = platen_text_slice(message, at, start)};
            platen_page_add_chunk(&page, &literal);
        }
        at = start < message.length ? end_of_directive(message, start) : start;
        if (start < at &&
            !print_directive(runtime, &page, platen_text_slice(message, start, at), values)) {
            return false;
        }
    }
    return platen_finish_string(runtime, &page.text, PLATEN_MARKUP, out);
}

bool platen_fill_placeholders(platen_runtime *runtime, platen_value message, platen_map *values,
                              platen_value *out)
{
    bool is_authors_html = platen_is_markup(message) && (message.flags & PLATEN_TRUSTED);
    return is_authors_html && runtime->locale->escapes_contextually
               ? fill_as_page(runtime, platen_bytes(message), values, out)
               : platen_format_percent(runtime, message, platen_map_value(values), out);
}
