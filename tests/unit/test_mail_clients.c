/* What inlining does for Outlook and Gmail beyond what a browser needs. */
#include "mail_support.h"

static void expect_html(const char *html, const char *wanted)
{
    expect_mail_part(MAIL_HTML, html, wanted);
}

Test(mail_clients, important_is_inlined_plain)
{
    expect_html("<style>.go{color:#fff!important}a:hover{color:red}</style><a class=go>",
                "<style>a:hover{color:red}</style><a class=go style=\"color:#fff\">");
    expect_html("<style>a{top:0!important}@media print{a{top:1px!important}}</style><a>",
                "<style>@media print{a{top:1px!important}}</style><a style=\"top:0\">");
    expect_html("<style>a{top:0}</style><a style='top:1px!important'>",
                "<a style=\"top:0;top:1px !important\">");
}

Test(mail_clients, an_important_copy_follows_where_a_rule_that_stays_would_win)
{
    expect_html(
        "<style>#i{top:0!important;left:0!important}a:hover{top:1px!important}</style><a id=i>",
        "<style>a:hover{top:1px!important}</style><a id=i style=\"top:0;top:0 "
        "!important;left:0\">");
    /* The rule is promoted for the second link. */
    expect_html(
        "<style>a{top:2px}#i{top:0!important}a:hover{top:1px}</style><a id=i></a><a>",
        "<style>a:hover{top:1px !important}</style><a id=i style=\"top:0;top:0 !important\"></a>"
        "<a style=\"top:2px\">");
    expect_html("<style>#i{margin:0!important;margin-left:1px!important}a:hover{margin-top:2px!"
                "important}</style><a id=i>",
                "<style>a:hover{margin-top:2px!important}</style><a id=i style=\"margin:0;margin:0 "
                "!important;margin-left:1px;margin-left:1px !important\">");
}

Test(mail_clients, a_pair_of_plain_and_important_is_kept)
{
    expect_html("<style>a{color:#fff;color:#fff !important}</style><a>",
                "<a style=\"color:#fff;color:#fff !important\">");
    expect_html("<style>a{width:600px;top:0;width:100%!important}</style><a>",
                "<a style=\"top:0;width:600px;width:100% !important\">");
}

Test(mail_clients, sizes_become_attributes)
{
    expect_html("<style>img{width:120px;height:40.5px}</style><img><img HEIGHT=9>",
                "<img style=\"width:120px;height:40.5px\" width=\"120\" height=\"40\">"
                "<img HEIGHT=9 style=\"width:120px;height:40.5px\" width=\"120\">");
    expect_html("<style>img{width:900px;max-width:600px}</style><img>",
                "<img style=\"width:900px;max-width:600px\" width=\"600\">");
    expect_html(
        "<style>.a{width:50%;height:auto}</style><img class=a><p class=a></p><table class=a>",
        "<img class=a style=\"width:50%;height:auto\"><p class=a "
        "style=\"width:50%;height:auto\"></p>"
        "<table class=a style=\"width:50%;height:auto\" width=\"50%\">");
    expect_html("<style>img{width:9px}[width]:hover{top:0}</style><img>",
                "<style>[width]:hover{top:0}</style><img style=\"width:9px\">");
}

Test(mail_clients, colours_and_alignment_become_attributes)
{
    expect_html("<style>td{background:#1aF;text-align:right;vertical-align:top}</style><table><td>",
                "<table><td style=\"background:#1aF;text-align:right;vertical-align:top\" "
                "bgcolor=\"#11aaFF\" align=\"right\" valign=\"top\">");
    expect_html("<style>table{background-color:rgb(0, 16,300);margin:0 auto}</style><table>",
                "<table style=\"background-color:rgb(0, 16,300);margin:0 auto\" "
                "bgcolor=\"#0010ff\" align=\"center\">");
    expect_html(
        "<style>table{background:transparent;margin:0 auto 0 0;text-align:left}</style><table>",
        "<table style=\"background:transparent;margin:0 auto 0 0;text-align:left\">");
    expect_html("<style>td{background:rgba(0,0,0,.5);text-align:center}</style><table><td><table>",
                "<table><td style=\"background:rgba(0,0,0,.5);text-align:center\"><table>");
}

Test(mail_clients, link_states)
{
    expect_html("<style>p a:link,p a:visited{color:#c00}</style><p><a href=x></a><a>",
                "<p><a href=x style=\"color:#c00\"></a><a>");
    expect_html("<style>a:link{color:red}a:visited{color:gray}</style><a href=x>",
                "<style>a:visited{color:gray !important}</style><a href=x style=\"color:red\">");
}

#define OUTLOOK(css) "<!--[if gte mso 9]><style>" css "</style><![endif]-->"

Test(mail_clients, outlooks_own_sheets_still_win)
{
    expect_html("<style>p{font-family:Inter}</style>" OUTLOOK("p{font-family:Arial;top:0}") "<p>",
                OUTLOOK("p{font-family:Arial !important;top:0}") "<p style=\"font-family:Inter\">");
    expect_html(OUTLOOK("p{font-family:Arial}") "<style>p{font-family:Inter}</style><p>",
                OUTLOOK("p{font-family:Arial}") "<p style=\"font-family:Inter\">");
    expect_html("<style>p{font-family:Inter}.c{font-family:Mono}</style>" OUTLOOK(
                    "p{font-family:Arial}") "<p><p class=c>",
                OUTLOOK("p{font-family:Arial}") "<p style=\"font-family:Inter !important\"><p "
                                                "class=c style=\"font-family:Mono\">");
}

Test(mail_clients, sheets_that_stay_as_they_are)
{
    expect_html(
        "<!--[if !mso]><!--><style>p{top:0}</style><!--<![endif]--><style>p{left:0}</style><p>",
        "<!--[if !mso]><!--><style>p{top:0}</style><!--<![endif]--><p style=\"left:0\">");
    expect_html("<![if !mso]><!--[if IE]>x<![endif]--><style>p{top:0}</style><![endif]><p>",
                "<![if !mso]><!--[if IE]>x<![endif]--><style>p{top:0}</style><![endif]><p>");
    expect_html("<style data-embed>p{top:0}</style><p>", "<style data-embed>p{top:0}</style><p>");
}

Test(mail_clients, nested_rules)
{
    expect_html("<style>.c{color:red;&:hover{color:blue}}</style><p class=c>",
                "<style>.c{color:red;&:hover{color:blue !important}}</style><p class=c "
                "style=\"color:red\">");
    expect_html("<style>p{>b,i &{top:0}left:0}</style><i><p><b>",
                "<i><p style=\"left:0;top:0\"><b style=\"top:0\">");
    expect_html("<style>p{top:0;@media print{top:1px}}</style><p>",
                "<style>p{top:0;@media print{top:1px !important}}</style><p style=\"top:0\">");
}
