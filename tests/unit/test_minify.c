/* Minifying a mail's finished HTML. */
#include <criterion/criterion.h>

#include "mail/minify/minify.h"

static void expect_minified(const char *html, const char *wanted)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_buffer out = platen_buffer_in(&arena);
    size_t css_length;
    cr_expect(platen_minify(&runtime, platen_text_of(html), PLATEN_MINIFY_ALL, &out, &css_length));
    platen_text got = platen_buffer_text(&out);
    cr_expect(platen_text_is(got, wanted), "%s\ngave\n%.*s\nnot\n%s", html, (int)got.length,
              got.bytes, wanted);
    platen_arena_free(&arena);
}

static void expect_kept(const char *html)
{
    expect_minified(html, html);
}

Test(minify, white_space_and_comments)
{
    expect_minified("<p   title='a  b'\n  id=c>a \t b <!-- c --> d\r\n   <b>e</b>  <b>f</b>",
                    "<p title='a  b'\nid=c>a b d\n<b>e</b> <b>f</b>");
    expect_kept(
        "&am<!-- -->p; <<!-- -->b> <pre><!-- -->\n a  <b> b  </b></pre><textarea> c  </textarea>");
    expect_minified("<p style='White-Space: pre-line'>a\n\nb</p><p style='white-space:nowrap'>a  b",
                    "<p style='White-Space: pre-line'>a\n\nb</p><p style='white-space:nowrap'>a b");
    expect_kept("<style>@media print{p{white-space:pre}}</style><p>a  b");
}

Test(minify, conditional_comments_and_exempt_sheets_stay)
{
    expect_kept("<!--[if mso]>  <style> .a { top: 0 } </style> <!-- x <![endif]-->");
    expect_kept("<!--[if !mso]><!--><style> .a { top: 0 } </style><!--<![endif]-->");
    expect_kept("<style data-embed> .a { top: 0 } </style>");
}

Test(minify, unused_selectors_go)
{
    expect_minified(
        "<style>/* c */ .no, .Yes > p, #no a { top : 0 ; content: ' ; ' }\n"
        "@media print { .no:hover { top: 0 } } p:not(.no), [a='.no'] { top: 0 }</style><p class='x "
        "yes'>",
        "<style>.Yes > p{top:0;content:' ; '}p:not(.no),[a='.no']{top:0}</style><p class='x yes'>");
    expect_kept(
        "<style>.sm\\:a{top:0}#b{top:0}</style><!--[if mso]><p id=b><![endif]--><p class=sm:a>");
    expect_kept("<style>#outlook a{top:0}.ExternalClass "
                "p{top:0}.x_a{top:0}.MsoNormal{top:0}.im{top:0}</style>");
}

Test(minify, css_keeps_its_meaning)
{
    expect_kept("<style>p,.no:-moz-x{top:0}a :hover{top:calc(1px + 2px)}a/**/b{--a: ;}</style>");
    expect_kept("<style>@keyframes a{50.5%{top:0}}@import 'a';p{content:'\n}  .no{top:0}</style>");
}
