/* Builds the tree from regular markup; see regular.h. */
#include "mail/html/regular.h"

/* Without misnested formatting, the open elements alone decide what a token does. */
static bool is_well_nested(const platen_html_builder *tree)
{
    return tree->interrupted_count == 0 && tree->ended_count == 0;
}

/* Takes a sample of `tag`, which has at least three bytes. */
static inline size_t hash_tag(platen_text tag, uint32_t parent)
{
    const char *end = tag.bytes + tag.length;
    uint64_t sample = tag.length < 8
                          ? platen_load_word(tag.bytes + 1, 2) << 16 | platen_load_word(end - 3, 2)
                          : platen_load_word(tag.bytes, 8) +
                                5 * platen_load_word(tag.bytes + tag.length / 2 - 4, 8) +
                                9 * platen_load_word(end - 8, 8);
    return (sample + ((uint64_t)parent << 32)) * 0x9E3779B97F4A7C15U >>
           (64 - PLATEN_HTML_ORIGINALS_BITS);
}

/* The original of the start tag at `start`, which some '>' follows. NULL if it has none. */
PLATEN_INLINE const platen_html_node *find_original(const platen_html_builder *tree,
                                                    platen_html_originals *originals,
                                                    platen_text html, size_t start)
{
    const platen_html_node *nodes = tree->document->nodes;
    const platen_html_open *open = platen_html_current(tree);
    platen_text tag = platen_text_slice(html, start, platen_html_find_byte(html, start, '>') + 1);
    uint32_t *slot = &originals->slots[hash_tag(tag, open->original)];
    const platen_html_node *original = &nodes[*slot];
    if (PLATEN_LIKELY(original->end - original->start == tag.length &&
                      nodes[original->parent].original == open->original &&
                      platen_html_repeats_bytes(html, original->start, start, tag.length))) {
        return original;
    }
    originals->wanted_slot = slot;
    originals->parent = open->node;
    originals->level = tree->level;
    return NULL;
}

/* Returns the end of its start tag. */
PLATEN_INLINE size_t add_repeat(platen_html_builder *tree, const platen_html_node *original,
                                size_t start)
{
    size_t end = start + (original->end - original->start);
    uint32_t index = (uint32_t)tree->document->node_count++;
    platen_html_node *repeat = &tree->document->nodes[index];
    *repeat = *original;
    repeat->start = (uint32_t)start;
    repeat->end = (uint32_t)end;
    repeat->first_child = repeat->next = 0;
    repeat->has_blank = false;
    platen_html_append(tree, index);
    if (!(original->traits & PLATEN_TRAIT_VOID)) {
        platen_html_push(tree, index);
    }
    return end;
}

/* Few mails write <tbody>. Opening it here lets the row after it be a repeat too. */
PLATEN_OUT_OF_LINE void imply_table_body(platen_html_builder *tree, const char *tag)
{
    if (tag[1] != 't' || tag[2] != 'r' || (tag[3] != '>' && tag[3] != ' ') ||
        !(platen_html_current(tree)->traits & PLATEN_TRAIT_ROWS)) {
        return;
    }
    platen_html_node *nodes = tree->document->nodes;
    const platen_html_node *earlier =
        &nodes[nodes[platen_html_current(tree)->original].first_child];
    uint32_t body = platen_html_add(tree, PLATEN_TAG_TBODY, NULL, false);
    if (earlier->implied && earlier->tag == PLATEN_TAG_TBODY) {
        nodes[body].original = earlier->original;
    }
    platen_html_push(tree, body);
}

/* Passes over white space where it gets no node. Returns its end, or 0 if there is none. */
PLATEN_INLINE size_t drop_blank(platen_html_builder *tree, platen_text html, size_t start)
{
    size_t end = platen_html_skip_blank(html, start);
    if (end == start) {
        return 0;
    }
    tree->document->nodes[platen_html_current(tree)->node].has_blank = true;
    return end;
}

/* Each of the next three returns the end of the token at `at`, or 0 if it leaves that to tree.c.
 * Some '>' follows the token's first byte. */

PLATEN_INLINE size_t take_start_tag(platen_html_builder *tree, platen_html_originals *originals,
                                    platen_text html, size_t at)
{
    if (!platen_is_letter(html.bytes[at + 1]) || !platen_html_has_room(tree)) {
        return 0;
    }
    if (platen_html_current(tree)->tag == PLATEN_TAG_TABLE) {
        imply_table_body(tree, html.bytes + at);
    }
    const platen_html_node *original = find_original(tree, originals, html, at);
    return original ? add_repeat(tree, original, at) : 0;
}

/* The head and the body stay open for whatever follows them. */
PLATEN_INLINE size_t take_end_tag(platen_html_builder *tree, platen_text html, size_t at)
{
    const platen_html_node *element = &tree->document->nodes[platen_html_current(tree)->node];
    size_t end = tree->level > 2 ? platen_html_skip_end_tag(html, at, element) : 0;
    if (end) {
        platen_html_pop(tree);
    }
    return end;
}

PLATEN_INLINE size_t take_text(platen_html_builder *tree, platen_text html, size_t at)
{
    if (platen_html_current(tree)->traits & PLATEN_TRAIT_NO_TEXT) {
        return drop_blank(tree, html, at);
    }
    if (!platen_html_has_room(tree)) {
        return 0;
    }
    platen_html_token text = {.start = (uint32_t)at,
                              .end = (uint32_t)platen_html_skip_text(html, at)};
    platen_html_add(tree, PLATEN_TAG_TEXT, &text, false);
    return text.end;
}

void platen_html_take_regular(platen_html_builder *tree, platen_html_tokenizer *tokenizer,
                              platen_html_originals *originals)
{
    const platen_text html = tokenizer->html;
    const size_t tags_end = is_well_nested(tree) ? tokenizer->tags_end : 0;
    originals->wanted_slot = NULL;
    size_t at = tokenizer->at;
    while (at + 1 < tags_end) {
        size_t end = html.bytes[at] != '<'       ? take_text(tree, html, at)
                     : html.bytes[at + 1] == '/' ? take_end_tag(tree, html, at)
                                                 : take_start_tag(tree, originals, html, at);
        if (!end) {
            break;
        }
        at = end;
    }
    size_t end =
        platen_html_current(tree)->traits & PLATEN_TRAIT_NO_TEXT ? drop_blank(tree, html, at) : 0;
    tokenizer->at = end ? end : at;
}

void platen_html_offer_original(const platen_html_builder *tree, platen_html_originals *originals,
                                const platen_html_token *token)
{
    uint32_t index = (uint32_t)tree->document->node_count - 1;
    const platen_html_node *element = &tree->document->nodes[index];
    /* The tag must have opened its element in place, and have done nothing else: raw text is read
     * with its start tag, and sheets are counted. */
    if (originals->wanted_slot && is_well_nested(tree) && !element->implied &&
        element->start == token->start && element->parent == originals->parent &&
        tree->level == originals->level + !(element->traits & PLATEN_TRAIT_VOID) &&
        !(element->traits & (PLATEN_TRAIT_IN_HEAD | PLATEN_TRAIT_UNSEEN | PLATEN_TRAIT_RAW))) {
        *originals->wanted_slot = index;
    }
}
