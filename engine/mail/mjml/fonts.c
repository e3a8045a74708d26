/* Links to the web fonts that a mail uses: those of <mj-font>, and five that MJML knows by name.
 * A font is used if its name is in any font-family declaration, also in the author's own HTML. */
#include "core/entities.h"
#include "mail/mjml/markup.h"
#include "mail/mjml/sanitize.h"

typedef struct font {
    platen_text name;
    platen_text href;
    bool is_used;
} font;

#define KNOWN(name, family)                                                                        \
    {                                                                                              \
        {name, sizeof(name) - 1}, {HREF(family), sizeof(HREF(family)) - 1}, false                  \
    }
#define HREF(family) "https://fonts.googleapis.com/css?family=" family ":300,400,500,700"

static const font known_fonts[] = {KNOWN("Open Sans", "Open+Sans"),
                                   KNOWN("Droid Sans", "Droid+Sans"), KNOWN("Lato", "Lato"),
                                   KNOWN("Roboto", "Roboto"), KNOWN("Ubuntu", "Ubuntu")};

typedef struct font_list {
    platen_runtime *runtime;
    font *fonts;
    size_t count;
} font_list;

/* A later font of the same name replaces the earlier. */
static bool list_fonts(const platen_mjml_head *head, font_list *list)
{
    size_t most = PLATEN_COUNT(known_fonts);
    for (const platen_mjml_link *link = head->fonts.first; link; link = link->next) {
        most++;
    }
    list->fonts = platen_allocate_array(list->runtime, most, sizeof(font));
    if (!list->fonts) {
        return false;
    }
    memcpy(list->fonts, known_fonts, sizeof known_fonts);
    list->count = PLATEN_COUNT(known_fonts);
    for (const platen_mjml_link *link = head->fonts.first; link; link = link->next) {
        font added = {platen_mjml_own_value(link->node, PLATEN_MJML_ID(name)),
                      platen_mjml_own_value(link->node, PLATEN_MJML_ID(href)), false};
        size_t i = 0;
        while (i < list->count && !platen_text_equal(list->fonts[i].name, added.name)) {
            i++;
        }
        list->fonts[i] = added;
        list->count += i == list->count;
        if (!platen_charge(list->runtime, list->count)) {
            return false;
        }
    }
    return true;
}

static bool mentions(platen_text families, platen_text name)
{
    for (size_t at = 0; name.length > 0 && at + name.length <= families.length; at++) {
        if ((families.bytes[at] | ' ') == (name.bytes[0] | ' ') &&
            platen_text_starts_caseless(platen_text_from(families, at), name)) {
            return true;
        }
    }
    return false;
}

/* The semicolon of a reference such as &quot; ends no declaration. */
static platen_text value_at(platen_text text, size_t start)
{
    size_t end = start;
    for (bool in_reference = false; end < text.length; end++) {
        char c = text.bytes[end];
        if (c == '>' || c == '}' || (c == ';' && !in_reference)) {
            break;
        }
        in_reference = c == '&' || (in_reference && c != ';');
    }
    return platen_text_slice(text, start, end);
}

static bool mark_used(font_list *list, platen_text text)
{
    platen_text property = PLATEN_TEXT("font-family");
    platen_text previous = PLATEN_TEXT(""); /* with the byte that ends it; most repeat it */
    for (size_t at = 0; (at = platen_text_find(text, property, at)) != PLATEN_NOT_FOUND;
         at += previous.length) {
        if (previous.length > 0 && platen_text_starts_with(platen_text_from(text, at), previous)) {
            continue;
        }
        platen_text families = value_at(text, at + property.length);
        for (font *each = list->fonts; each < list->fonts + list->count; each++) {
            each->is_used = each->is_used || mentions(families, each->name);
            if (!platen_charge(list->runtime, 1 + families.length * each->name.length)) {
                return false;
            }
        }
        size_t end = at + property.length + families.length;
        previous = platen_text_slice(text, at, end + (end < text.length));
    }
    return true;
}

static bool mark_used_in_sheets(font_list *list, const platen_mjml_list *sheets)
{
    const platen_mjml_link *link = sheets->first;
    while (link && mark_used(list, link->node->content)) {
        link = link->next;
    }
    return !link;
}

/* Some clients follow only the link and others only the import. Outlook gets neither, as it
 * would fall back to Times New Roman. */
static bool write_font(platen_runtime *runtime, platen_text href, platen_buffer *out)
{
    platen_text url = href;
    const char *loss;
    if (!platen_mjml_sanitize(runtime, PLATEN_MJML_TYPE_BACKGROUND, &url, &loss)) {
        return false;
    }
    put(out, NOT_OUTLOOK "<link rel=\"stylesheet\"");
    put_attribute(out, "href", href);
    put(out, "><style>@import url('");
    platen_entities_decode_attribute(out,
                                     url); /* only &amp; is left, and a sheet has no references */
    put(out, "');</style>" END_NOT_OUTLOOK "\n");
    return true;
}

bool platen_mjml_write_fonts(platen_mjml_compiler *compiler, platen_buffer *out)
{
    font_list list = {.runtime = compiler->runtime};
    bool ok = list_fonts(&compiler->head, &list) &&
              mark_used(&list, platen_buffer_text(&compiler->body)) &&
              mark_used_in_sheets(&list, &compiler->head.styles) &&
              mark_used_in_sheets(&list, &compiler->head.inline_styles);
    for (size_t i = 0; ok && i < list.count; i++) {
        const font *each = &list.fonts[i];
        ok = !each->is_used || each->href.length == 0 ||
             write_font(compiler->runtime, each->href, out);
    }
    return ok;
}
