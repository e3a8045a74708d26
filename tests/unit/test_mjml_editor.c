/* The document that the editor updates must be the one that parsing its HTML gives. */
#include <criterion/criterion.h>

#include "mail/mjml/editor.h"
#include "random.h"

static const char *const pieces[] = {
    "<p>",
    "</p>",
    "words",
    " ",
    "<b class=a>",
    "</b>",
    "<div style='a long one, so the tag shrinks'>",
    "</div>",
    "<table align>",
    "<tr>",
    "<td STYLE=a\nstyle=b x>",
    "</table>",
    "<img alt=>",
    "<br/>",
    "<u id=a><s id=b></s></u><u id=a><s id=b></s></u>",
    "<table><tr id=a></table><table><tr id=a></table>",
    "<i a/style>",
    "<svg>",
    "<path style=\"\"/>",
    "</svg>",
    "<title id=a>1<2</title>",
    "<textarea>",
    "<body id=a>",
    "<html id=a>",
    "</p id=a>",
    "<!--[if mso]><td><![endif]-->",
    "<!-- a -->",
    "<a href=\"",
};

static bool is_same_node(const platen_html_document *a, const platen_html_document *b, size_t index)
{
    const platen_html_node *x = &a->nodes[index];
    const platen_html_node *y = &b->nodes[index];
    bool same = x->tag == y->tag && x->parent == y->parent && x->next == y->next &&
                x->start == y->start && x->end == y->end;
    if (!same || x->tag == PLATEN_TAG_TEXT) {
        return same;
    }
    same = x->attributes.count == y->attributes.count &&
           x->attributes.initials == y->attributes.initials;
    for (size_t i = 0; same && i < x->attributes.count; i++) {
        platen_html_attribute own =
            platen_html_locate(a, x, &a->attributes[x->attributes.first + i]);
        platen_html_attribute other =
            platen_html_locate(b, y, &b->attributes[y->attributes.first + i]);
        same = memcmp(&own, &other, sizeof own) == 0;
    }
    return same;
}

/* A fresh parse may find more repeats, or fewer. Each must be a true one. */
static bool repeats_its_original(const platen_html_document *document, size_t index)
{
    const platen_html_node *nodes = document->nodes;
    const platen_html_node *original = &nodes[nodes[index].original];
    return nodes[nodes[index].parent].original == nodes[original->parent].original &&
           platen_text_equal(platen_html_source(document, &nodes[index]),
                             platen_html_source(document, original));
}

static bool is_same_document(const platen_html_document *a, const platen_html_document *b)
{
    bool same = a->node_count == b->node_count && a->condition_count == b->condition_count;
    for (size_t i = 0; same && i < a->node_count; i++) {
        same = is_same_node(a, b, i) && repeats_its_original(a, i);
    }
    for (size_t i = 0; same && i < a->condition_count; i++) {
        same = a->conditions[i].bytes == b->conditions[i].bytes;
    }
    return same;
}

static void edit_at_random(platen_mjml_editor *editor, uint64_t *seed)
{
    const platen_text settings[][2] = {{PLATEN_TEXT("style"), PLATEN_TEXT("top:0")},
                                       {PLATEN_TEXT("align"), PLATEN_TEXT("left")},
                                       {PLATEN_TEXT(""), PLATEN_TEXT(" a=\"1\" b=\"2\" c=\"3\"")}};
    for (size_t i = PLATEN_HTML_ROOT; i < editor->document.node_count; i++) {
        while (editor->document.nodes[i].tag != PLATEN_TAG_TEXT && random_below(seed, 2)) {
            const platen_text *setting = settings[random_below(seed, PLATEN_COUNT(settings))];
            cr_assert(platen_mjml_editor_set(editor, i, setting[0], setting[1]));
        }
    }
}

Test(mjml_editor, updates_the_document_as_parsing_would)
{
    enum { ROUNDS = 3000 };
    uint64_t seed = 1;
    size_t updated_count = 0;
    for (size_t round = 0; round < ROUNDS; round++) {
        platen_arena arena = platen_arena_make(SIZE_MAX);
        platen_error error = {0};
        platen_runtime runtime = platen_runtime_make(&arena, &error);
        platen_buffer html = platen_buffer_on_heap(SIZE_MAX);
        for (size_t left = 1 + random_below(&seed, 12); left > 0; left--) {
            platen_buffer_add_string(&html, pieces[random_below(&seed, PLATEN_COUNT(pieces))]);
        }
        platen_mjml_editor editor;
        platen_html_document updated = {0};
        platen_html_document parsed;
        cr_assert(platen_mjml_editor_begin(&editor, &runtime, platen_buffer_text(&html)));
        edit_at_random(&editor, &seed);
        cr_assert(platen_mjml_editor_finish(&editor, &html, &updated));
        cr_assert(platen_html_parse(&runtime, platen_buffer_text(&html), &parsed));
        cr_assert(!updated.nodes || is_same_document(&updated, &parsed), "%.*s", (int)html.length,
                  html.bytes);
        updated_count += updated.nodes != NULL;
        platen_buffer_free(&html);
        platen_arena_free(&arena);
    }
    cr_expect(updated_count > ROUNDS / 4 && updated_count < ROUNDS, "%zu", updated_count);
}
