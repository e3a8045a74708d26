#include "mail_support.h"

static void expect_text(const char *html, const char *wanted)
{
    expect_mail_part(MAIL_TEXT, html, wanted);
}

static void expect_title(const char *html, const char *wanted)
{
    expect_mail_part(MAIL_TITLE, html, wanted);
}

Test(text_part, paragraphs_and_lines)
{
    expect_text("", "");
    expect_text("<p> a\n <b>b</b>c </p><p>&nbsp;</p><p>d<br>e<br><br><br>f<br></p><div>"
                "g</div><div>h</div>",
                "a bc\n\nd\ne\n\nf\n\ng\nh\n");
    expect_text("a<hr>b", "a\n\n----------------------------------------\n\nb\n");
    expect_text("a<span style=\"display:block\">b</span><div style=\"display:inline\">"
                "c</div>d",
                "a\nb\ncd\n");
}

Test(text_part, references_and_invisible_padding)
{
    expect_text("&lt;a&gt; &amp;amp; 5&nbsp;&euro;", "<a> &amp; 5\u00A0€\n");
    expect_text("a&zwnj;&nbsp;&zwnj;&nbsp;&#847; &#8199;&#65279;b&shy;c", "a bc\n");
    expect_text("👩\u200D💻", "👩\u200D💻\n");
}

Test(text_part, headings)
{
    expect_text("<h1>Zoe\u0308 日本</h1>", "Zoe\u0308 日本\n========\n");
    expect_text("<h1>Größe</h1>a<h2>Two</h2><h3>Three</h3><h1></h1>b",
                "Größe\n=====\n\na\n\nTwo\n---\n\nThree\n\nb\n");
    expect_text("<h1>A long line<br>short</h1>", "A long line\nshort\n===========\n");
    expect_text("<h2><a href=\"https://a.example\">News</a></h2>b",
                "News\n----\nhttps://a.example\n\nb\n");
}

Test(text_part, lists)
{
    expect_text("a<ul><li>b<br>c<ol start=9><li>d<li>e<br>f</ol><li>g</ul>h",
                "a\n\n- b\n  c\n  9. d\n  10. e\n      f\n- g\n\nh\n");
    expect_text("<ol type=I><li value=4>a<li>b</ol><ol type=a start=27><li>c</ol>"
                "<ol reversed><li>d<li>e</ol>",
                "IV. a\nV. b\n\naa. c\n\n2. d\n1. e\n");
    expect_text("<ul style=\"list-style:none\"><li>a<li>b</ul><dl><dt>c<dd>d</dl>",
                "a\nb\n\nc\n  d\n");
}

Test(text_part, quotations_and_preformatted_text)
{
    expect_text("a<blockquote><p>b<blockquote>c</blockquote></blockquote>d",
                "a\n\n> b\n>\n> > c\n\nd\n");
    expect_text("<pre>\na  <b>b</b>\r\n\r\n  c\n</pre>", "a  b\n\n  c\n");
    expect_text("<p style=\"white-space:pre-line\">a  b\n c</p>", "a b\nc\n");
}

Test(text_part, links)
{
    expect_text("See <a href=\"https://a.example/?b&amp;c\">this </a>or <a href=\" /d e\n\">"
                "that</a>.",
                "See this (https://a.example/?b&c) or that (/d%20e).\n");
    expect_text("<a href=\"https://a.example/\">a.example</a>"
                ", <a href=\"mailto:b@a.example\">b@a.example</a>, <a href=\"tel:+123\">"
                "+1 23</a>",
                "https://a.example/, b@a.example, +1 23\n");
    expect_text("<a href=\"mailto:b@a.example\">Write</a> <a href=\"#top\">up</a>"
                " <a href=\"javascript:x\">js</a> <a>none</a>",
                "Write (b@a.example) up js none\n");
    expect_text("<a href=\"/a\"><h2>Card</h2><p>Text</p></a>b", "Card\n----\n\nText\n/a\n\nb\n");
}

Test(text_part, images)
{
    expect_text("<img alt=\"A &amp; B\"><img alt=C>d<img src=pixel><img alt=\"\">", "A & B C d\n");
    expect_text("<a href=/a><img alt=Logo></a><a href=/b><img></a>", "Logo (/a) /b\n");
}

Test(text_part, data_tables)
{
    expect_text("a<table><caption>Order<tr><th>Item<th>Note<th><th>Price<tr><td><p>"
                "Mug<p>blue<td>&nbsp;<td><td>5<tr><td colspan=2><td>Total<td>5</table>b",
                "a\n\nOrder\nItem | Note | Price\nMug, blue | | 5\nTotal | 5\n\nb\n");
    expect_text("<table><tr><td>a<td>b<tr><td>c<td>d</table>", "a | b\nc | d\n");
    expect_text("<table><tr><th>a<th>b<tr><td><table><td>c<td>d</table><td>e</table>",
                "a | b\nc d | e\n");
}

Test(text_part, layout_tables)
{
    expect_text("<table><td><div>1</div><td><b>Step</b><br>How</table>after",
                "1  Step\n   How\n\nafter\n");
    expect_text("<table role=presentation><tr><td><p>a<p>b<td>c<tr><td>&nbsp;<tr><td>"
                "d</table>",
                "a\n\nb\n\nc\n\nd\n");
    expect_text("<table role=presentation><tr><td>Tax<td>1<tr><td>Total<td>5</table>",
                "Tax  1\nTotal  5\n");
    expect_text("<table><tr><th><table><td>a</table><th><table><td>b</table></table>", "a  b\n");
    expect_text("<table><td><a href=/a>A</a><td><a href=/b>B</a></table>", "A (/a)\n\nB (/b)\n");
}

Test(text_part, hidden_content)
{
    expect_text("<title>t</title><style>.p{display:none}@media (x){.m{display:none}}"
                "</style><div class=p>a</div><p hidden>"
                "b<p style=\"max-height:0;overflow:hidden\">c<p style=\"opacity:0\">"
                "d<p style=\"visibility:hidden\">e</p><script>f</script><!--[if mso]>"
                "g<![endif]--><p class=m>shown",
                "shown\n");
    expect_text("<style>p{display:none}</style>"
                "<p style=\"display:block;height:0;mso-hide:all\">shown",
                "shown\n");
}

Test(text_part, title)
{
    expect_title("<title> A &amp;\n <b> </title><title>second</title>", "A & <b>");
    expect_title("<svg><title>icon</title></svg><!-- <title>no</title> -->", "");
}

Test(text_part, raised_and_lowered_text)
{
    expect_text("€19<sup>99</sup> 10<sup>-3</sup> m<sup><b>2</b></sup> 2<sup>n</sup>",
                "€19^99 10^-3 m^2 2^n\n");
    expect_text("5<span style='vertical-align:super'>50</span> 101<sub>2</sub> H<sub>2</sub>O",
                "5^50 101_2 H2O\n");
    expect_text(
        "<sup>1</sup>Acme<sup>®</sup> 1<sup>st</sup> 2<sup>nd</sup> 9.<sup>99</sup> 1<sup></sup>2",
        "1Acme® 1st 2nd 9.99 12\n");
}

Test(text_part, struck_text)
{
    expect_text("Call <del>Tuesday</del> Wednesday", "Call ~~Tuesday~~ Wednesday\n");
    expect_text("a<s>&nbsp;b <b>c</b> </s>d<strike> </strike>", "a ~~b c~~ d\n");
    expect_text("<div style='text-decoration:line-through red'><p>a<p>b</div><s "
                "style='text-decoration:none'>c",
                "~~a~~\n\n~~b~~\n\nc\n");
}

Test(text_part, boxes_side_by_side_stay_apart)
{
    expect_text("<p style='display:flex'><span>Seats</span><span><b>1</b>2</span>", "Seats 12\n");
    expect_text("<p style='display:flex;flex-direction:column'><span>a</span><span>b</span>",
                "a\nb\n");
    expect_text("<span>Seats</span><span style='float:right'>12</span>", "Seats 12\n");
    expect_text("<span style='padding-right:8px'>Seats</span>12", "Seats 12\n");
    expect_text("<span style='float:left'>O</span>nce", "Once\n");
}

Test(text_part, stacked_labels_and_amounts_are_paired)
{
    expect_text("a<table><td>Net<br>VAT<td>10.00<br>2.00</table>b",
                "a\n\nNet  10.00\nVAT  2.00\n\nb\n");
    expect_text(
        "<table role=table><td><p>Net<p>Post<td><td><p>€10<p>Free<tr><td>Sum<td>€10</table>",
        "Net | €10\nPost | Free\nSum | €10\n");
    expect_text("<table><td>To:<br>On:<td>Ada<br>Monday</table>", "To:  Ada\nOn:  Monday\n");
    expect_text("<table><td>Ada Byron<br>1 Main Street<td>Bo Yang<br>2 High Street</table>",
                "Ada Byron\n1 Main Street\n\nBo Yang\n2 High Street\n");
    expect_text("<table><td>Net<br>VAT<br>Sum<td>10.00<br>2.00</table>",
                "Net\nVAT\nSum\n\n10.00\n2.00\n");
    expect_text("<table><td><b>12</b><br>orders<td><b>34</b><br>visits</table>",
                "12\norders\n\n34\nvisits\n");
}

Test(text_part, a_row_of_wrapped_cells_is_one_line)
{
    expect_text(
        "<table "
        "role=presentation><tr><td><p>Tea</p><td><div><p>4.00</div><tr><td><p>Milk<td>1.00</table>",
        "Tea  4.00\nMilk  1.00\n");
}

Test(text_part, decoration_and_squeezed_preheaders_are_dropped)
{
    expect_text("<p aria-hidden=true><b><img alt=star></b>a</p><img aria-hidden=true alt=b><img "
                "aria-hidden=false alt=c>",
                "a\n\nc\n");
    expect_text("<div style='font-size:0;max-height:0'>Pre<b>header</b></div>a", "a\n");
    expect_text("<div style='font-size:0;max-height:0'><p style='font-size:9px'>a</div>", "a\n");
}
