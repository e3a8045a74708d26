/* Rewrites start tags, and keeps the parsed document in step.
 *
 *     <p class="a">Hi</p>   becomes   <p style="top:0" class="a">Hi</p>
 *
 * The tree keeps its shape. So only that one tag is read again, and all that follows it moves
 * by the 14 bytes that it has grown. */
#include "mail/mjml/editor.h"

#include "core/invariant.h"
#include "mail/html/tokenizer.h"
#include "mail/mjml/markup.h"

typedef struct setting {
    platen_text name;
    platen_text value;
    struct setting *next;
} setting;

typedef struct platen_mjml_edit {
    setting *settings;
    uint32_t shift; /* once it is made: how far what follows the start tag has moved, modulo 2^32 */
} edit;

bool platen_mjml_editor_begin(platen_mjml_editor *editor, platen_runtime *runtime, platen_text html)
{
    *editor = (platen_mjml_editor){.runtime = runtime};
    return platen_html_parse(runtime, html, &editor->document) &&
           (editor->edits = platen_mail_zeroed(runtime, editor->document.node_count, sizeof(edit)));
}

/* Where the setting of that name is, or would go. */
static setting **find_setting(setting **list, platen_text name)
{
    while (*list && ((*list)->name.length != name.length ||
                     !platen_text_starts_caseless((*list)->name, name))) {
        list = &(*list)->next;
    }
    return list;
}

bool platen_mjml_editor_set(platen_mjml_editor *editor, size_t element, platen_text name,
                            platen_text value)
{
    setting **place = find_setting(&editor->edits[element].settings, name);
    setting *next = *place ? (*place)->next : NULL;
    if (!*place && !(*place = platen_allocate(editor->runtime, sizeof(setting)))) {
        return false;
    }
    **place = (setting){name, value, next};
    editor->added_length += name.length + value.length + strlen(" =\"\"");
    editor->added_count++;
    return true;
}

/* Copies from `*done` through the element's attributes, with its settings in place. */
static void rewrite_tag(const platen_mjml_editor *editor, size_t index, size_t *done,
                        platen_buffer *out)
{
    const platen_html_document *document = &editor->document;
    const platen_html_node *element = &document->nodes[index];
    setting **settings = &editor->edits[index].settings;
    size_t name_end = element->start + 1 + element->name_length;
    platen_buffer_add(out, platen_text_slice(document->html, *done, name_end));
    *done = name_end;
    for (const setting *each = *settings; each; each = each->next) {
        if (each->name.length == 0) {
            platen_buffer_add(out, each->value);
        } else if (!platen_html_find(document, element, each->name)) {
            platen_mjml_put_attribute(out, each->name, each->value);
        }
    }
    for (size_t i = 0; i < element->attributes.count; i++) {
        platen_html_attribute old = platen_html_locate(
            document, element, &document->attributes[element->attributes.first + i]);
        platen_text name = {document->html.bytes + old.start, old.name_length};
        const setting *replacement = *find_setting(settings, name);
        if (replacement) {
            size_t start =
                old.start - (old.start > *done && document->html.bytes[old.start - 1] == ' ');
            platen_buffer_add(out, platen_text_slice(document->html, *done, start));
            platen_mjml_put_attribute(out, name, replacement->value);
            *done = old.end;
        }
    }
}

/* Nodes are numbered in the order of their tags. */
static void write_copy(platen_mjml_editor *editor, platen_buffer *out)
{
    const platen_html_document *document = &editor->document;
    size_t expected = document->html.length + editor->added_length;
    platen_buffer_expect(out, expected);
    size_t done = 0;
    for (size_t i = 0; i < document->node_count; i++) {
        edit *each = &editor->edits[i];
        const platen_html_node *node = &document->nodes[i];
        if (each->settings && !node->implied && node->start >= done && !out->failed) {
            rewrite_tag(editor, i, &done, out);
            each->shift = (uint32_t)(out->length - done);
        }
    }
    platen_buffer_add(out, platen_text_from(document->html, done));
}

/* ---- Updating the document ---- */

/* Takes a document from the old HTML to the new, from start to end. */
typedef struct mover {
    const platen_html_document *old;
    platen_html_document *moved; /* has the same arrays of nodes and conditions */
    platen_html_tokenizer tokenizer;
    uint32_t shift;
    size_t conditions_done;
} mover;

/* Misplaced markup upsets the order: a late <body> gives its tag to an early node, an ignored tag
 * has attributes and no node, and a reopened <b> has a node and no tag. */
static bool is_in_order(const platen_html_document *document)
{
    size_t start = 0;
    size_t attribute_count = 0;
    for (size_t i = PLATEN_HTML_ROOT; i < document->node_count; i++) {
        const platen_html_node *node = &document->nodes[i];
        if (node->implied ? node->attributes.count > 0 : node->start < start) {
            return false;
        }
        start = node->implied ? start : node->start;
        attribute_count += node->original == i ? node->attributes.count : 0;
    }
    return attribute_count == document->attribute_count;
}

static void move_conditions_before(mover *m, size_t offset)
{
    for (; m->conditions_done < m->moved->condition_count; m->conditions_done++) {
        platen_text *comment = &m->moved->conditions[m->conditions_done];
        uint32_t start = (uint32_t)(comment->bytes - m->old->html.bytes);
        if (start >= offset) {
            break;
        }
        comment->bytes = m->moved->html.bytes + (uint32_t)(start + m->shift);
    }
}

static bool move_attributes(mover *m, platen_html_node *element)
{
    platen_html_document *moved = m->moved;
    const platen_html_attribute *old = &m->old->attributes[element->attributes.first];
    uint32_t shift = m->shift;
    element->attributes.first = (uint32_t)moved->attribute_count;
    for (const platen_html_attribute *end = old + element->attributes.count; old < end; old++) {
        moved->attributes =
            platen_mail_grow(m->tokenizer.runtime, moved->attributes, moved->attribute_count,
                             &m->tokenizer.attribute_capacity, sizeof *old);
        if (!moved->attributes) {
            return false;
        }
        moved->attributes[moved->attribute_count++] =
            (platen_html_attribute){old->start + shift, old->name_length, old->value_start + shift,
                                    old->value_length, old->end + shift};
    }
    return true;
}

static bool read_attributes_again(mover *m, platen_html_node *element)
{
    platen_html_token token;
    m->tokenizer.at = element->start;
    if (!platen_html_next_token(&m->tokenizer, false, &token)) {
        return false;
    }
    PLATEN_ASSERT(token.type == PLATEN_HTML_START_TAG);
    element->attributes = token.attributes;
    return true;
}

/* A repeat stays one only if it and those around it were edited just like their originals. */
static bool still_repeats(const platen_html_document *moved, const platen_html_node *element)
{
    const platen_html_node *original = &moved->nodes[element->original];
    return moved->nodes[element->parent].original == moved->nodes[original->parent].original &&
           platen_text_equal(platen_html_source(moved, element),
                             platen_html_source(moved, original));
}

static bool move_node(mover *m, uint32_t index, const edit *made)
{
    platen_html_node *node = &m->moved->nodes[index];
    if (!node->implied) {
        uint32_t old_start = node->start;
        node->start += m->shift;
        if (made->settings) {
            move_conditions_before(m, old_start);
            m->shift = made->shift;
        }
        node->end += m->shift;
    }
    bool was_repeat = node->original != index;
    if (was_repeat && still_repeats(m->moved, node)) {
        node->attributes = m->moved->nodes[node->original].attributes;
        return true;
    }
    node->original = index;
    if (!node->implied && (made->settings || was_repeat)) {
        return read_attributes_again(m, node);
    }
    return node->attributes.count == 0 || move_attributes(m, node);
}

static bool update_document(platen_mjml_editor *editor, const platen_buffer *html,
                            platen_html_document *updated)
{
    const platen_html_document *old = &editor->document;
    if (html->failed || html->length > INT32_MAX || !is_in_order(old)) {
        return true;
    }
    size_t capacity = old->attribute_count + editor->added_count;
    *updated = *old;
    updated->html = platen_buffer_text(html);
    updated->attributes = platen_allocate_array(editor->runtime, capacity, sizeof *old->attributes);
    updated->attribute_count = 0;
    mover m = {.old = old,
               .moved = updated,
               .tokenizer = platen_html_tokenizer_make(editor->runtime, updated)};
    m.tokenizer.attribute_capacity = capacity;
    bool ok = updated->attributes;
    for (uint32_t i = PLATEN_HTML_ROOT; ok && i < old->node_count; i++) {
        ok = move_node(&m, i, &editor->edits[i]);
    }
    move_conditions_before(&m, old->html.length);
    return ok;
}

bool platen_mjml_editor_finish(platen_mjml_editor *editor, platen_buffer *html,
                               platen_html_document *updated)
{
    platen_buffer out = platen_buffer_on_heap(html->limit);
    write_copy(editor, &out);
    bool ok = platen_charge(editor->runtime, out.length) &&
              (!updated || update_document(editor, &out, updated));
    platen_buffer_free(html);
    *html = out;
    return ok;
}
