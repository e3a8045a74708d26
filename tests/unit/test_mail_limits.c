/* The mail steps grow linearly, stop at the limits and survive any input. */
#include "core/utf8.h"
#include "mail/css/cache.h"
#include "mail_support.h"

typedef struct cost {
    platen_status status;
    size_t work;
    size_t memory;
} cost;

static cost process(platen_text html, size_t memory_limit, double timeout)
{
    platen_style_cache *cache = platen_style_cache_new();
    platen_arena arena = platen_arena_make(memory_limit);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    runtime.timeout = timeout;
    runtime.fuel = timeout > 0 ? 1 : INT64_MAX;
    platen_buffer parts[3];
    for (size_t i = 0; i < PLATEN_COUNT(parts); i++) {
        parts[i] = platen_buffer_on_heap(SIZE_MAX);
    }
    platen_mail_job job = {html, cache, find_test_sheet, NULL, &parts[0], &parts[1], &parts[2],
                           NULL, NULL};

    bool ok = platen_mail_process(&runtime, &job);
    cr_assert_eq(ok, error.status == PLATEN_OK);
    cost spent = {error.status, timeout > 0 ? 0 : (size_t)(INT64_MAX - runtime.fuel), arena.size};
    for (size_t i = 0; i < PLATEN_COUNT(parts); i++) {
        cr_assert_eq(platen_utf8_valid_length(platen_buffer_text(&parts[i])), parts[i].length);
        spent.memory += parts[i].length;
        platen_buffer_free(&parts[i]);
    }
    platen_arena_free(&arena);
    platen_style_cache_free(cache);
    return spent;
}

/* Each is repeated, with '$' standing for the count so far and '^' for one more. */
typedef struct shape {
    const char *rule;
    const char *element;
} shape;

static void add_numbered(platen_buffer *out, const char *pattern, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        for (const char *c = pattern; *c; c++) {
            if (*c == '$' || *c == '^') {
                platen_buffer_add_format(out, "%zu", n + (*c == '^'));
            } else {
                platen_buffer_add_byte(out, *c);
            }
        }
    }
}

static cost process_shape(shape repeated, size_t count, double timeout)
{
    platen_buffer html = platen_buffer_on_heap(SIZE_MAX);
    platen_buffer_add_string(&html, "<style>");
    add_numbered(&html, repeated.rule, count);
    platen_buffer_add_string(&html, "</style>");
    add_numbered(&html, repeated.element, count);
    cost spent = process(platen_buffer_text(&html), SIZE_MAX, timeout);
    platen_buffer_free(&html);
    return spent;
}

Test(mail_limits, growth_is_linear)
{
    static const shape shapes[] = {
        {".c${top:$px}", "<p class=c$>x"},
        {".theme$ p{top:0}", "<div class=theme$><p>x</div>"},
        {"p[a='$']{top:0}", "<p a=$>"},
        {"p .icon${top:0}", "<p><i class=icon$>x</i>"},
        {".none div div div{top:0}", "<div>x"},
        {".none~p~p:nth-last-of-type(2){top:0}", "<p>x"},
        {"", "<style>p{top:0}p:hover{top:1px}</style><p>x"},
        {"", "<blockquote><ul><li><table><td><a href=/$>x"},
        {"", "<p><b><i>x</p></u></li>"},
        {"", "<x-$ style='--a$:1;top:var(--a0)'>"},
        {":root{--v^:var(--v$) var(--v$);--v0:x}#p${top:var(--v$)}", "<p>"},
    };
    for (size_t i = 0; i < PLATEN_COUNT(shapes); i++) {
        cost small = process_shape(shapes[i], 200, 0);
        cost large = process_shape(shapes[i], 2000, 0);
        cr_expect_eq(large.status, PLATEN_OK);
        cr_expect_lt(large.work, small.work * 15, "work for shape %zu", i);
        cr_expect_lt(large.memory, small.memory * 25, "memory for shape %zu", i);
    }
}

Test(mail_limits, rules_that_every_element_must_try_meet_the_time_limit)
{
    cost spent = process_shape((shape){"[a*='$']{top:0}", "<p a=x>"}, 5000, 1e-6);
    cr_expect_eq(spent.status, PLATEN_ERROR_TIMEOUT);
}

static const char busy_mail[] =
    "<title>T &amp; t</title><link rel=stylesheet href=more.css><style>@property --r{}"
    ":root{--a:red;--b:1px solid var(--a)}@media (x){:root{--a:blue}p{top:1px}p.A{top:2px}}"
    "p,h1+p:not(.\\62),[title*='&' i]{border:var(--b);TOP:0}X-y,li:nth-child(2n+1){top:0}</style>"
    "<h1><a href='/?a&amp;b'>h</a></h1><p class=A title='&amp;' style='left:&#48;'>é&lt;<X-y>"
    "<ol><li><b>a<li><img alt=&amp;></ol><table><tr><th>a<th>b<tr><td>c<td><svg><g/></svg></table>";

Test(mail_limits, every_memory_limit_gives_a_clean_error)
{
    size_t limit = 0;
    for (cost spent; (spent = process(PLATEN_TEXT(""), limit, 0)).status != PLATEN_OK;
         limit += 64) {
        cr_assert_eq(spent.status, PLATEN_ERROR_LIMIT);
    }
    size_t empty_needs = limit;
    for (cost spent; (spent = process(platen_text_of(busy_mail), limit, 0)).status != PLATEN_OK;
         limit += 56) {
        cr_assert_eq(spent.status, PLATEN_ERROR_LIMIT);
    }
    cr_expect_gt(limit, empty_needs);
}

Test(mail_limits, a_mail_may_be_cut_off_anywhere)
{
    for (size_t length = 0; length < sizeof busy_mail; length++) {
        platen_text start = {busy_mail, length};
        start.length = platen_utf8_valid_length(start);
        cr_expect_eq(process(start, SIZE_MAX, 0).status, PLATEN_OK);
    }
}

static const platen_css_styles *cached(platen_style_cache *cache, size_t rule_count, size_t *bytes)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error;
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_buffer css = platen_buffer_in(&arena);
    add_numbered(&css, ".c${top:0}", rule_count);
    platen_css_source source = {.css = platen_buffer_text(&css)};
    const platen_css_styles *styles = platen_style_cache_take(&runtime, cache, &source, 1, false);
    cr_assert_eq(styles->selector_count, rule_count);
    *bytes = platen_style_cache_put_back(cache, styles);
    platen_arena_free(&arena);
    return styles;
}

Test(mail_limits, the_cache_keeps_what_is_used_within_its_bounds)
{
    platen_style_cache *cache = platen_style_cache_new();
    size_t bytes;
    size_t bytes_after_hit;
    const platen_css_styles *favourite = cached(cache, 1, &bytes);
    for (size_t rule_count = 2; rule_count < 128; rule_count++) {
        cached(cache, rule_count, &bytes);
        cr_assert_leq(bytes, PLATEN_STYLE_CACHE_FIRST_BYTES);
        cr_assert_eq(cached(cache, 1, &bytes_after_hit), favourite);
        cr_assert_eq(bytes_after_hit, bytes);
    }
    size_t bytes_after_giant;
    cached(cache, 10000, &bytes_after_giant);
    cr_expect_eq(bytes_after_giant, bytes);
    platen_style_cache_free(cache);
}

/* Asks for `count` different sheets in turn, and returns the bytes that the cache then holds. */
static size_t go_round(platen_style_cache *cache, size_t count, size_t padding)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        platen_arena arena = platen_arena_make(SIZE_MAX);
        platen_error error;
        platen_runtime runtime = platen_runtime_make(&arena, &error);
        platen_buffer css = platen_buffer_in(&arena);
        platen_buffer_add_format(&css, "p{top:%zupx}@x '", i);
        platen_buffer_add_repeated(&css, PLATEN_TEXT("x"), padding);
        platen_css_source source = {.css = platen_buffer_text(&css)};
        const platen_css_styles *styles =
            platen_style_cache_take(&runtime, cache, &source, 1, false);
        cr_assert(platen_text_equal(styles->sheets[0].source.css, source.css));
        bytes = platen_style_cache_put_back(cache, styles);
        platen_arena_free(&arena);
    }
    return bytes;
}

Test(mail_limits, the_cache_grows_only_for_sheets_that_come_back)
{
    enum { SHEETS = 250, SIZE = 20000 };
    platen_style_cache *cache = platen_style_cache_new();
    cr_expect_leq(go_round(cache, SHEETS, SIZE), PLATEN_STYLE_CACHE_FIRST_BYTES);
    size_t bytes = go_round(cache, SHEETS, SIZE);
    cr_expect_gt(bytes, (size_t)SHEETS * SIZE);
    cr_expect_eq(go_round(cache, SHEETS, SIZE), bytes);
    platen_style_cache_free(cache);
}

Test(mail_limits, the_cache_stops_growing)
{
    enum { SIZE = 500000, SHEETS = PLATEN_STYLE_CACHE_MOST_BYTES / SIZE };
    platen_style_cache *cache = platen_style_cache_new();
    go_round(cache, SHEETS, SIZE);
    cr_expect_leq(go_round(cache, SHEETS, SIZE), PLATEN_STYLE_CACHE_MOST_BYTES);
    cr_expect_leq(go_round(cache, 2 * PLATEN_STYLE_CACHE_ENTRIES, 0),
                  PLATEN_STYLE_CACHE_MOST_BYTES);
    platen_style_cache_free(cache);
}

static platen_text inline_with(platen_style_cache *cache, platen_arena *arena, platen_text html)
{
    platen_error error;
    platen_runtime runtime = platen_runtime_make(arena, &error);
    platen_buffer out = platen_buffer_in(arena);
    platen_mail_job job = {.html = html, .styles = cache, .inlined = &out};
    cr_assert(platen_mail_process(&runtime, &job));
    return platen_buffer_text(&out);
}

Test(mail_limits, a_mail_does_not_depend_on_earlier_ones_with_its_sheet)
{
    static const char sheet[] =
        "<style>p{color:gray} .a{margin:0} .b:hover{color:red} #c{color:blue} td,img{width:9px}"
        "@media print{p{color:black}} .v{--x:1px} i{top:var(--x)} b{top:0!important}</style>";
    static const char *const bodies[] = {
        "<p class=b>x",
        "<p class=b id=c>x<p class=a>y",
        "<p class='a b'>x<p class='b a' data-inline=false>y",
        "<p class=a style='margin:1px'><b>x</b>",
        "<table><td>x</table>",
        "<table><td width=1>x</table><img>",
        "<i>x</i>",
        "<i class=v>x<i>y",
    };
    enum { BODIES = PLATEN_COUNT(bodies) };
    platen_style_cache *shared = platen_style_cache_new();
    for (size_t i = 0; i < (size_t)BODIES * BODIES; i++) {
        platen_style_cache *fresh = platen_style_cache_new();
        platen_arena arena = platen_arena_make(SIZE_MAX);
        platen_buffer html = platen_buffer_in(&arena);
        const char *body = bodies[(i + i / BODIES * i) % BODIES];
        platen_buffer_add_format(&html, "%s%s", sheet, body);
        cr_expect(platen_text_equal(inline_with(shared, &arena, platen_buffer_text(&html)),
                                    inline_with(fresh, &arena, platen_buffer_text(&html))),
                  "%s", body);
        platen_arena_free(&arena);
        platen_style_cache_free(fresh);
    }
    platen_style_cache_free(shared);
}
