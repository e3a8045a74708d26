/* Copies the HTML, changing only stylesheets and the attributes that carry styles. */
#include <stdlib.h>

#include "core/encoding.h"
#include "mail/inline/attributes.h"

/* Replaces a range of the HTML with a text. */
typedef struct edit {
    uint32_t start;
    uint32_t end;
    platen_text text;
} edit;

typedef struct edits {
    edit *items;
    size_t count;
    size_t length; /* of their texts together */
    bool unsorted; /* browsers move misplaced elements */
} edits;

static inline void add_edit(edits *all, edit added)
{
    all->unsorted |= all->count > 0 && added.start < all->items[all->count - 1].start;
    all->items[all->count++] = added;
    all->length += added.text.length;
}

static edit style_edit(const platen_html_document *document, const platen_html_node *element,
                       platen_text style)
{
    const platen_html_attribute *old = platen_html_find(document, element, PLATEN_TEXT("style"));
    if (old) {
        platen_html_attribute own = platen_html_locate(document, element, old);
        return (edit){own.start + own.name_length, own.end,
                      platen_text_from(style, strlen(" style"))};
    }
    uint32_t at = element->start + 1 + element->name_length;
    if (element->attributes.count > 0) {
        const platen_html_attribute *last =
            &document->attributes[element->attributes.first + element->attributes.count - 1];
        /* After a bare `alt=` the new attribute would become its value. */
        bool dangling =
            last->value_start == last->end && last->end > last->start + last->name_length;
        at = dangling ? at : platen_html_locate(document, element, last).end;
    }
    return (edit){at, at, style};
}

/* A linked file may mention "</style", which would end the element. */
static void embed(platen_buffer *out, const platen_html_document *document,
                  const platen_html_node *link, platen_text css)
{
    const platen_html_attribute *media = platen_html_find(document, link, PLATEN_TEXT("media"));
    platen_buffer_add(out, PLATEN_TEXT("<style"));
    if (media) {
        platen_buffer_add_byte(out, ' ');
        platen_buffer_add(out, platen_text_slice(document->html, media->start, media->end));
    }
    platen_buffer_add_byte(out, '>');
    size_t done = 0;
    for (size_t at = 0; (at = platen_text_find(css, PLATEN_TEXT("</"), at)) != PLATEN_NOT_FOUND;) {
        if (platen_text_starts_caseless(platen_text_from(css, ++at), PLATEN_TEXT("/style"))) {
            platen_buffer_add(out, platen_text_slice(css, done, at));
            platen_buffer_add_byte(out, '\\');
            done = at;
        }
    }
    platen_buffer_add(out, platen_text_from(css, done));
    platen_buffer_add(out, PLATEN_TEXT("</style>"));
}

/* Puts `css` in place of the sheet that `element` brings. */
static bool replace_sheet(const platen_styling *styling, const platen_html_node *element,
                          platen_text css, edits *all)
{
    if (element->tag == PLATEN_TAG_LINK) {
        platen_buffer style = platen_buffer_in(styling->runtime->arena);
        embed(&style, styling->document, element, css);
        add_edit(all, (edit){element->start, element->end, .text = platen_buffer_text(&style)});
        return platen_mail_check(styling->runtime, &style);
    }
    if (element->first_child) {
        const platen_html_node *text = &styling->document->nodes[element->first_child];
        add_edit(all, (edit){text->start, text->end, .text = css});
    }
    return true;
}

/* At the very start, a U+FEFF would turn from text into a byte order mark. */
static bool is_unsafe_to_remove(platen_text html, const platen_html_node *element)
{
    return platen_html_is_open_ended(platen_text_slice(html, 0, element->start)) ||
           platen_text_starts_with(platen_text_from(html, element->end),
                                   PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK));
}

/* An emptied sheet goes. In the body it stays, empty, while any rule does: :first-child and
 * "+" count it. It also stays where the text around it would change its meaning. */
static bool add_sheet_edits(platen_styling *styling, edits *all)
{
    const platen_html_node *nodes = styling->document->nodes;
    const platen_text *remainders = platen_styling_find_remainders(styling);
    bool any_stays = false;
    bool ok = remainders;
    for (size_t i = 0; ok && i < styling->sheet_count; i++) {
        if (remainders[i].bytes && !styling->sources[i].for_outlook) {
            styling->remaining_length += remainders[i].length;
            any_stays = true;
        }
    }
    for (size_t i = 0; ok && i < styling->sheet_count; i++) {
        const platen_html_node *element = &nodes[styling->sheet_elements[i]];
        if (element->tag == PLATEN_TAG_STYLE && styling->sources[i].exempt) {
            continue;
        }
        if (styling->sources[i].for_outlook) {
            platen_text css = styling->sources[i].css;
            uint32_t start = (uint32_t)(css.bytes - styling->document->html.bytes);
            add_edit(all, (edit){start, start + (uint32_t)css.length, remainders[i]});
        } else if (remainders[i].bytes) {
            ok = replace_sheet(styling, element, remainders[i], all);
        } else if ((any_stays && nodes[element->parent].tag != PLATEN_TAG_HEAD) ||
                   is_unsafe_to_remove(styling->document->html, element)) {
            ok = replace_sheet(styling, element, PLATEN_TEXT(""), all);
        } else {
            add_edit(all, (edit){.start = element->start, .end = element->end});
        }
    }
    return ok;
}

static int compare_edits(const void *left, const void *right)
{
    const edit *a = left;
    const edit *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static bool collect_edits(platen_styling *styling, edits *sheets, edits *attributes)
{
    const platen_html_document *document = styling->document;
    sheets->items = platen_allocate_array(styling->runtime, styling->sheet_count, sizeof(edit));
    attributes->items =
        platen_allocate_array(styling->runtime, styling->styled_count, sizeof(edit));
    if (!sheets->items || !attributes->items || !add_sheet_edits(styling, sheets)) {
        return false;
    }
    for (size_t i = 0; i < document->node_count; i++) {
        const platen_style *style = styling->of_node[i];
        if (!style || style->attribute.length == 0) {
            continue;
        }
        const platen_html_node *element = &document->nodes[i];
        platen_text text = style->attribute;
        if (style->presentation && platen_takes_presentation(element->tag) &&
            !platen_add_presentation(styling, element, style, &text)) {
            return false;
        }
        add_edit(attributes, style_edit(document, element, text));
    }
    return true;
}

static void sort_edits(edits *all)
{
    if (all->unsorted) {
        qsort(all->items, all->count, sizeof(edit), compare_edits);
    }
}

static inline void apply(platen_text html, const edit *change, size_t *done, platen_buffer *out)
{
    platen_buffer_add(out, platen_text_slice(html, *done, change->start));
    platen_buffer_add(out, change->text);
    *done = change->end;
}

bool platen_styling_splice(platen_styling *styling, platen_buffer *out)
{
    platen_text html = styling->document->html;
    edits sheets = {0};
    edits attributes = {0};
    if (!collect_edits(styling, &sheets, &attributes)) {
        return false;
    }
    sort_edits(&sheets);
    sort_edits(&attributes);
    platen_buffer_expect(out, html.length + attributes.length);
    size_t done = 0;
    size_t next_sheet = 0;
    for (size_t i = 0; i <= attributes.count && !out->failed; i++) {
        size_t end = i < attributes.count ? attributes.items[i].start : SIZE_MAX;
        while (next_sheet < sheets.count && sheets.items[next_sheet].start < end) {
            apply(html, &sheets.items[next_sheet++], &done, out);
        }
        if (i < attributes.count) {
            apply(html, &attributes.items[i], &done, out);
        }
    }
    platen_buffer_add(out, platen_text_from(html, done));
    return platen_charge(styling->runtime, out->length);
}
