#include "mail_support.h"

#include <stdio.h>

static void expect_html(const char *html, const char *wanted)
{
    expect_mail_part(MAIL_HTML, html, wanted);
}

static void expect_unchanged(const char *html)
{
    expect_html(html, html);
}

/* What `css` leaves in the head and gives to <p id=i class=c>. */
static void expect_split(const char *css, const char *head, const char *style)
{
    char html[512];
    char wanted[512];
    snprintf(html, sizeof html, "<!doctype html><style>%s</style><p id=i class=c>", css);
    snprintf(wanted, sizeof wanted, "<!doctype html>%s%s%s<p id=i class=c style=\"%s\">",
             *head ? "<style>" : "", head, *head ? "</style>" : "", style);
    expect_html(html, wanted);
}

static void expect_style(const char *css, const char *style)
{
    expect_split(css, "", style);
}

Test(inlining, everything_else_stays_as_written)
{
    expect_html("<!DOCTYPE html><style>p{top:0}</style><!--[if mso]><p><v:rect/>"
                "<![endif]--><P  b='1'\n a=2 >&nbsp;&copy</P>",
                "<!DOCTYPE html><!--[if mso]><p><v:rect/><![endif]--><P  b='1'\n"
                " a=2 style=\"top:0\" >&nbsp;&copy</P>");
    expect_unchanged("");
    expect_unchanged("<p style='color : RED;;'>x < y <a href='");
}

Test(inlining, removing_a_sheet_makes_no_tag_or_reference)
{
    expect_html("<p><<style>p{top:0}</style>b>&am<style></style>p;<style></style>x",
                "<p style=\"top:0\"><<style></style>b>&am<style></style>p;x");
}

Test(inlining, where_the_attribute_goes)
{
    expect_html("<style>img{top:0}</style><img><img/><img src=a/><img alt=>"
                "<img STYLE = left:0 id=a><img style>",
                "<img style=\"top:0\"><img style=\"top:0\"/><img src=a/ style=\"top:0\">"
                "<img style=\"top:0\" alt=><img STYLE=\"top:0;left:0\" id=a>"
                "<img style=\"top:0\">");
    expect_html("<style>body,i{top:0}</style><i></i><body>",
                "<i style=\"top:0\"></i><body style=\"top:0\">");
}

Test(inlining, specificity_then_order)
{
    expect_style("#i{color:red}.c.c{color:blue}p{color:green}", "color:red");
    expect_style(".c{color:red}[id]{color:blue}", "color:blue");
    expect_style("p{color:red}:where(#i){color:blue}", "color:red");
    expect_style("p,#i{color:red}.c{color:blue;top:0}", "top:0;color:red");
    expect_style("p:not(#x){color:red}.c{color:blue}", "color:red");
}

Test(inlining, important)
{
    expect_style("p{color:red!important}#i{color:blue}", "color:red");
    expect_html("<style>p{color:red!important;top:0;left:0}</style>"
                "<p style=\"color:blue!important;top:1px\">",
                "<p style=\"left:0;top:1px;color:red;color:blue !important\">");
}

Test(inlining, shorthands_and_longhands)
{
    expect_style(".c{margin-top:1px}p{margin:0}", "margin:0;margin-top:1px");
    expect_style("p{margin-top:1px}.c{margin:0}", "margin:0");
    expect_style("p{border-left-color:red}.c{border:1px solid #000}", "border:1px solid #000");
}

Test(inlining, fallbacks_are_kept)
{
    expect_style("p{color:#000;color:rgba(0,0,0,.5)}", "color:#000;color:rgba(0,0,0,.5)");
    expect_style("p{display:block}.c{display:flex}", "display:block;display:flex");
    expect_style("p{padding:0}.c{padding:-1px}", "padding:0;padding:-1px");
    expect_style("p{mso-x:1}.c{mso-x:1}", "mso-x:1");
    expect_style("p{color:red}.c{color:rgb(1, 2, 3)}", "color:rgb(1, 2, 3)");
    expect_style("p{font-family:a}.c{font-family:b c, serif}", "font-family:b c, serif");
}

Test(inlining, values)
{
    expect_style("p{font-family:\"A;B\" /* } */ ,\n serif}", "font-family:'A;B' , serif");
    expect_style("p{content:\"it's <&>\"}", "content:&quot;it's &lt;&amp;&gt;&quot;");
    expect_style("p{background:url(data:a;b,/*c*/)}", "background:url(data:a;b,/*c*/)");
    expect_style("p{TOP:0;*zoom:1;left:;a b;right:1!x;content:\"a\n;bottom:0}", "top:0;bottom:0");
    expect_style("<!-- @charset \"x\"; p{top:calc(1px + (2px", "top:calc(1px + (2px))");
    expect_html("<style>p{top:0}</style>"
                "<p style=\"font-family:&quot;A&quot;;background:url(a?b&amp;c&copy=1)\">",
                "<p style=\"top:0;font-family:'A';background:url(a?b&amp;c&amp;copy=1)\">");
}

Test(inlining, custom_properties)
{
    expect_split(":root{--a:red;--b:1px solid var(--a)}"
                 "p{border:var(--b);--a:blue;color:var(--a)}",
                 ":root{--a:red;--b:1px solid var(--a)}p{--a:blue;}",
                 "border:1px solid red;color:blue");
    expect_style("p{color:var(--no, var(--none, red))}", "color:red");
    expect_style("p{color:red;color:var(--no)}", "color:red;color:var(--no)");
    expect_split("p{--a:var(--b,0);--b:var(--a,0)}p{top:var(--a,1px)}",
                 "p{--a:var(--b,0);--b:var(--a,0)}", "top:1px");
    expect_split("p{--g:url(a)}p{background:blue}.c{background:red;background:var(--g)}",
                 "p{--g:url(a)}", "background:red;background:url(a)");
    expect_html("<div style=\"--a:red\"><p style=\"color:var(--a)\">",
                "<div style=\"--a:red\"><p style=\"color:red\">");
}

Test(inlining, custom_properties_that_change)
{
    expect_split(":root{--a:red}@media (x){:root{--a:blue}}p{color:var(--a)}",
                 ":root{--a:red}@media (x){:root{--a:blue}}", "color:red;color:var(--a,red)");
}

Test(inlining, what_stays_in_the_head)
{
    expect_split("@import \"a\";@font-face{src:url(a)}p{top:0}#outlook a{top:0}"
                 "p::after{top:0}",
                 "@import \"a\";@font-face{src:url(a)}#outlook a{top:0}p::after{top:0}", "top:0");
    expect_split("h1, p, .x {top:0}", "h1, .x {top:0}", "top:0");
    expect_split("p,p:odd{left:0}p{top:0}", "p,p:odd{left:0}", "top:0");
    expect_html("<style>tbody,td{top:0}</style><table><td>",
                "<style>tbody{top:0}</style><table><td style=\"top:0\">");
}

Test(inlining, rules_in_the_head_keep_their_rank)
{
    expect_split("p{top:0}p:hover{top:1px;left:0}", "p:hover{top:1px !important;left:0}", "top:0");
    expect_split("p{margin:0}@media (x){p{margin-top:1px}}",
                 "@media (x){p{margin-top:1px !important}}", "margin:0");
    expect_split("#i{top:0}p:hover{top:1px}", "p:hover{top:1px}", "top:0");
    expect_split("p{top:0!important}@media (x){p{top:1px!important}}",
                 "@media (x){p{top:1px!important}}", "top:0");
    expect_split("p{top:0}.x,p:hover{top:1px}", ".x{top:1px;}p:hover{top:1px !important}", "top:0");
    expect_html("<style>p{top:0}p:hover{top:1px}</style><p><p style=\"top:2px\">",
                "<style>p:hover{top:1px}</style><p style=\"top:0\"><p style=\"top:2px\">");
}

Test(inlining, exemptions)
{
    expect_unchanged("<style data-inline=\"false\">p{top:0}</style><p>");
    expect_html("<style>p{top:0}</style><p data-inline=false><p>",
                "<style>p{top:0}</style><p data-inline=false><p style=\"top:0\">");
    expect_html("<style>p{top:0;left:0}</style><style data-inline=false>p{top:1px}"
                "</style><p>",
                "<style>p{top:0;left:0}</style><style data-inline=false>p{top:1px}"
                "</style><p style=\"left:0\">");
}

Test(inlining, media_and_type_attributes)
{
    expect_html("<style media=screen>p{top:0}</style><p>", "<p style=\"top:0\">");
    expect_unchanged("<style media=print>p{top:0}</style><p>");
    expect_unchanged("<style type=text/less>p{top:0}</style><p>");
}

Test(inlining, links)
{
    expect_html("<link rel=stylesheet href=\"a&amp;b.css\"><p>", "<p style=\"color:red\">");
    expect_html("<link rel=stylesheet href=more.css><p>",
                "<style>a::after{content:'<\\/style>'}</style><p style=\"top:0\">");
    expect_html("<link rel=stylesheet media=print href=\"a&b.css\"><p>",
                "<style media=print>p{color:red}</style><p>");
    expect_html("<link rel=stylesheet data-inline=false href=\"a&b.css\"><p>",
                "<style>p{color:red}</style><p>");
    expect_unchanged("<link rel=stylesheet href=\"https://example.com/a.css\">"
                     "<link rel=icon href=more.css><p>");
}

Test(inlining, the_tree_is_a_browsers)
{
    expect_html("<style>tbody>tr+tr>td{top:0}</style><table><tr><td>a<tr><td>b</table>",
                "<table><tr><td>a<tr><td style=\"top:0\">b</table>");
    expect_html("<style>body>div{top:0}</style><p>a<div>b</div>",
                "<p>a<div style=\"top:0\">b</div>");
    expect_html("<style>g+g{top:0}</style><svg><g/><g/></svg>",
                "<svg><g/><g style=\"top:0\"/></svg>");
    expect_unchanged("<style>b{top:0}</style><title><b></title><script><!--<script></script>"
                     "<b>--></script><textarea><b></textarea><template><b></template><!-->"
                     "<!-- <b> --!>");
}

Test(inlining, class_names_are_caseless_without_a_doctype)
{
    expect_html("<style>.A{top:0}</style><p class=a>", "<p class=a style=\"top:0\">");
    expect_unchanged("<!doctype html><style>.A{top:0}</style><p class=a>");
    expect_unchanged("<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 4.01 Transitional//EN\" \"x\">"
                     "<style>.A{top:0}</style><p class=a>");
}
