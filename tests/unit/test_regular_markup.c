/* The parser's short way, and the sharing of styles between repeats, against the full rules.
 *
 * Each document is written twice. In the second copy every tag ends in a different number of form
 * feeds, which mean nothing in HTML but leave no tag like another. */
#include "mail/html/document.h"
#include "mail_support.h"
#include "random.h"
#include "runtime_fixture.h"

TestSuite(regular_markup, .init = set_up, .fini = tear_down);

#define PICK(seed, choices) (choices)[random_below((seed), PLATEN_COUNT(choices))]

static const char *const names[] = {
    "table", "tr", "td", "td", "tbody",    "p",      "div",  "span", "a",    "b",
    "li",    "ul", "h1", "br", "colgroup", "option", "form", "svg",  "link", "template",
};
static const char *const attributes[] = {
    "",
    "",
    "",
    " class=\"a\"",
    " class=\"b\" style=\"--v:red\"",
    " title=\"a>b\" class=a",
    " href=\"https://example.com/\" style=\"left:0\"",
    " data-inline=\"false\" class=a",
};
static const char *const texts[] = {"x", " ", "\n  ", "a < b", "<!-- c -->"};
static const char *const sheets[] = {
    "td{top:0} .a .a{color:red} .b>*{width:9px} div span{display:block} a:hover{left:1px}",
    ".a{color:var(--v,blue)} tr td{text-align:right} table table{display:none}",
    "td:first-child{top:0} .a{color:red}",
    "p+p{top:0} td~td{color:red}",
    ":empty{top:0}",
};

/* NUL stands where a tag can be padded. */
static void add_markup(platen_buffer *out, uint64_t *seed, unsigned depth)
{
    for (size_t count = 1 + random_below(seed, 3); count > 0; count--) {
        platen_buffer piece = platen_buffer_in(&arena);
        size_t kind = depth == 0 ? 0 : random_below(seed, 8);
        const char *name = kind == 1 ? "table" : PICK(seed, names);
        if (kind == 0) {
            platen_buffer_add_string(&piece, PICK(seed, texts));
        } else {
            platen_buffer_add_format(&piece, "<%s%s%c>", name, PICK(seed, attributes), 0);
            if (kind == 1) {
                platen_buffer_add_format(&piece, "<tr%c> <td%c>", 0, 0);
            }
            add_markup(&piece, seed, depth - 1);
            if (kind != 2) {
                platen_buffer_add_format(&piece, "</%s%c>", kind == 3 ? PICK(seed, names) : name,
                                         0);
            }
        }
        platen_buffer_add_repeated(out, platen_buffer_text(&piece), 1 + random_below(seed, 2));
    }
}

static platen_text spell(platen_text markup, bool is_padded)
{
    platen_buffer out = platen_buffer_in(&arena);
    size_t tag_count = 0;
    for (size_t i = 0; i < markup.length; i++) {
        if (markup.bytes[i]) {
            platen_buffer_add_byte(&out, markup.bytes[i]);
        } else if (is_padded) {
            platen_buffer_add_repeated(&out, PLATEN_TEXT("\f"), ++tag_count);
        }
    }
    return platen_buffer_text(&out);
}

/* The inlined HTML without its padding, and then the text part. */
static platen_text finish(platen_text html, platen_style_cache *cache)
{
    platen_buffer inlined = platen_buffer_in(&arena);
    platen_buffer text = platen_buffer_in(&arena);
    platen_mail_job job = {.html = html, .styles = cache, .inlined = &inlined, .text = &text};
    cr_assert(platen_mail_process(&runtime, &job), "%s", error.message);
    platen_buffer both = platen_buffer_in(&arena);
    for (size_t i = 0; i < inlined.length; i++) {
        platen_buffer_add(&both, (platen_text){&inlined.bytes[i], inlined.bytes[i] != '\f'});
    }
    platen_buffer_add(&both, platen_buffer_text(&text));
    return platen_buffer_text(&both);
}

/* Returns the number of repeats in the first. */
static size_t expect_same_tree(platen_text plain, platen_text padded)
{
    platen_html_document quick;
    platen_html_document full;
    cr_assert(platen_html_parse(&runtime, plain, &quick) &&
              platen_html_parse(&runtime, padded, &full));
    bool is_same = quick.node_count == full.node_count && quick.sheet_count == full.sheet_count;
    size_t repeat_count = 0;
    for (size_t i = 1; is_same && i < quick.node_count; i++) {
        const platen_html_node *a = &quick.nodes[i];
        const platen_html_node *b = &full.nodes[i];
        is_same = a->tag == b->tag && a->parent == b->parent && a->next == b->next &&
                  a->first_child == b->first_child && a->foreign == b->foreign &&
                  a->has_blank == b->has_blank && a->attributes.count == b->attributes.count &&
                  (b->original == i || b->implied);
        repeat_count += a->original != i;
    }
    cr_assert(is_same, "%.*s", (int)plain.length, plain.bytes);
    return repeat_count;
}

Test(regular_markup, gives_what_the_full_rules_give)
{
    uint64_t seed = 1;
    size_t repeat_count = 0;
    platen_style_cache *cache = platen_style_cache_new();
    for (int round = 0; round < 600; round++) {
        platen_buffer markup = platen_buffer_in(&arena);
        platen_buffer_add_format(&markup, "<style>%s</style>", PICK(&seed, sheets));
        add_markup(&markup, &seed, 1 + round % 3);
        platen_text plain = spell(platen_buffer_text(&markup), false);
        platen_text padded = spell(platen_buffer_text(&markup), true);
        repeat_count += expect_same_tree(plain, padded);
        /* A cache of its own, so that nothing kept from earlier mails goes into it. */
        platen_style_cache *fresh = platen_style_cache_new();
        cr_assert(platen_text_equal(finish(plain, cache), finish(padded, fresh)), "%.*s",
                  (int)plain.length, plain.bytes);
        platen_style_cache_free(fresh);
        platen_arena_reset(&arena);
    }
    platen_style_cache_free(cache);
    cr_expect_gt(repeat_count, 2000, "only %zu repeats were tried", repeat_count);
}

Test(regular_markup, the_same_tag_in_other_surroundings_is_no_repeat)
{
    expect_mail_part(
        MAIL_HTML, "<style>p b{top:0}</style><p><b>1</b></p><i><b>2</b></i><p><b>3</b></p>",
        "<p><b style=\"top:0\">1</b></p><i><b>2</b></i><p><b style=\"top:0\">3</b></p>");
}

Test(regular_markup, a_new_element_within_a_repeat_meets_its_ancestors_rules)
{
    expect_mail_part(MAIL_HTML,
                     "<style>p>b i{top:0}</style><p><b></b></p><p><b><i></i></b></p><i></i>",
                     "<p><b></b></p><p><b><i style=\"top:0\"></i></b></p><i></i>");
}
