"""Model-written MJML documents: one or more for each component, and the slips of real mails."""

from mjml_random import IMAGES

SQUARE, WIDE, TALL = IMAGES
LINK = "https://example.com/?a=1&amp;b=2"


def document(body: str, head: str = "", attributes: str = "") -> str:
    return f"<mjml><mj-head>{head}</mj-head><mj-body {attributes}>{body}</mj-body></mjml>"


def column(content: str, attributes: str = "") -> str:
    return f"<mj-column {attributes}>{content}</mj-column>"


def section(content: str, attributes: str = "") -> str:
    return f"<mj-section {attributes}>{content}</mj-section>"


def in_column(content: str, head: str = "") -> str:
    return document(section(column(content)), head)


TEXT = "<mj-text>Some words, enough of them to wrap in a narrow column.</mj-text>"
PICTURE = f'<mj-image src="{WIDE}" />'
ROW = section(column(TEXT) + column(PICTURE))

# mjml has no complaint about these, so platen has none either.
VALID = {
    "body": document(ROW, attributes='width="480px" background-color="#eee" css-class="page"'),
    "section": document(
        section(column(TEXT), 'padding="5px 40px" border="3px solid red" border-radius="9px"')
        + section(column(TEXT) * 2, 'full-width="full-width" background-color="tan"')
        + section(column(TEXT, 'width="30%"'), 'text-align="left" direction="rtl"')),
    "background image": document(
        section(column(TEXT), f'background-url="{SQUARE}" background-color="#123"')
        + section(column(TEXT), f'background-url="{WIDE}" full-width="full-width" '
                  'background-size="cover" background-repeat="no-repeat" '
                  'background-position="bottom right"')),
    "wrapper": document(
        f'<mj-wrapper gap="14px" padding="10px 30px" background-url="{SQUARE}">{ROW * 2}'
        "</mj-wrapper>"),
    "column": document(section(
        column(PICTURE, 'width="200px" vertical-align="bottom" border="4px solid blue"')
        + column(PICTURE, 'width="33.3%" padding="9px" background-color="red" border-radius="5px" '
                 'inner-background-color="white" inner-border="2px dotted black"')
        + column(TEXT))),
    "group": document(section(
        '<mj-group width="70%" background-color="#fed">' + column(PICTURE, 'width="100px"')
        + column(TEXT) + "</mj-group>" + column(TEXT, 'width="30%"'))),
    "hero": document(
        f'<mj-hero mode="fixed-height" height="300px" padding="40px 10px" background-url="{WIDE}" '
        f'background-width="900px" background-height="300px">{TEXT}</mj-hero>'
        '<mj-hero mode="fluid-height" background-width="600px" background-height="400px" '
        f'vertical-align="middle" inner-background-color="pink">{PICTURE}</mj-hero>'),
    "text": in_column(
        '<mj-text align="justify" color="rgb(1, 2, 3)" font-family="\'Open Sans\', serif" '
        'font-size="20px" font-style="italic" line-height="1.6" letter-spacing="0.1em" '
        'height="90px" container-background-color="ivory"><h2>Head</h2><p>Line</p></mj-text>'),
    "button": in_column(
        f'<mj-button href="{LINK}" width="220px" border="2px solid red" align="left">Go</mj-button>'
        '<mj-button inner-padding="4px" height="60px" title="No link">Stay</mj-button>'),
    "image": in_column(
        f'<mj-image src="{TALL}" href="{LINK}" width="120px" alt="A &amp; B" align="right" />'
        f'<mj-image src="{SQUARE}" width="90px" fluid-on-mobile="true" border-radius="50%" />'),
    "divider and spacer": in_column(
        '<mj-divider /><mj-spacer /><mj-spacer height="5px" container-background-color="red" />'
        '<mj-divider width="40%" align="right" border-style="dashed" border-width="1px" />'),
    "table": in_column(
        '<mj-table cellpadding="4" cellspacing="2" border="1px solid #ccc" width="80%">'
        "<tr><th>Item<th>Price<tr><td>Mug<td>9.50</mj-table>"),
    "social": in_column(
        f'<mj-social icon-size="30px"><mj-social-element name="pinterest" href="{LINK}">Pin'
        f'</mj-social-element><mj-social-element name="x-noshare" href="{LINK}" /></mj-social>'
        f'<mj-social mode="vertical" inner-padding="9px"><mj-social-element src="{SQUARE}" '
        'icon-position="right">Own</mj-social-element></mj-social>'),
    "navbar": in_column(
        '<mj-navbar base-url="https://example.com" hamburger="hamburger" ico-color="red">'
        '<mj-navbar-link href="/a">Shop</mj-navbar-link>'
        '<mj-navbar-link href="/b" padding="3px">Help</mj-navbar-link></mj-navbar>'),
    "accordion": in_column(
        '<mj-accordion font-family="serif"><mj-accordion-element icon-position="left">'
        '<mj-accordion-title color="red">Why?</mj-accordion-title>'
        "<mj-accordion-text>Because.</mj-accordion-text></mj-accordion-element>"
        "<mj-accordion-element /></mj-accordion>"),
    "carousel": in_column(
        f'<mj-carousel><mj-carousel-image src="{WIDE}" href="{LINK}" />'
        f'<mj-carousel-image src="{TALL}" /><mj-carousel-image src="{SQUARE}" /></mj-carousel>'
        f'<mj-carousel thumbnails="hidden"><mj-carousel-image src="{WIDE}" /></mj-carousel>'),
    "raw and comments": document(
        f'<!-- a --><mj-raw><div style="margin:9px"></mj-raw>{ROW}<mj-raw></div></mj-raw>'
        + section(f"<!-- b -->{column(f'<mj-raw><tr><td>Row</td></tr></mj-raw>{TEXT}')}"),
        "<mj-raw><style>div { color: green !important }</style></mj-raw>"),
    "defaults and classes": document(
        section(column('<mj-text>A</mj-text><mj-text mj-class="big red" color="blue">B</mj-text>'))
        + section(column("<mj-text>C</mj-text>"), 'mj-class="dark"'),
        '<mj-attributes><mj-all font-family="serif" padding="3px" /><mj-text color="gray" />'
        '<mj-class name="big" font-size="30px" css-class="a" /><mj-class name="red" color="red" />'
        '<mj-class name="dark" background-color="black"><mj-text color="white" /></mj-class>'
        "</mj-attributes>"),
    "breakpoint, title, preview and font": document(
        section(column('<mj-text font-family="Raleway">A</mj-text>') * 2),
        '<mj-breakpoint width="320px" /><mj-title>A "title"</mj-title><mj-preview>Hi</mj-preview>'
        '<mj-font name="Raleway" href="https://example.com/raleway.css" />'),
    "styles": document(
        section(column('<mj-text css-class="x"><p>A <a href="#">B</a></p></mj-text>') * 2),
        '<mj-style inline="inline">.x div { font-size: 30px !important } p { margin: 0; color: red}'
        ".x a { color: teal } .mj-column-per-50 tbody { background: gold }</mj-style><mj-style>"
        ".x p { color: blue } @media (max-width: 480px) { .x div { font-size: 9px !important } }"
        "</mj-style>"),
    "html attributes": in_column(
        '<mj-text css-class="x">A <a href="#old" title="Kept">link</a></mj-text>',
        '<mj-html-attributes><mj-selector path=".x > div a">'
        '<mj-html-attribute name="data-id">42</mj-html-attribute>'
        '<mj-html-attribute name="href">#new</mj-html-attribute></mj-selector>'
        "</mj-html-attributes>"),
    "loose HTML": in_column(
        "<mj-text><p>One<p>Two<br><b>bold</mj-text><mj-text>1 < 2 &amp &copy; &nosuch;</span>"
        "</mj-text><mj-text><!-- </mj-text> --><table><td>Cell</table></mj-text>"),
    "loose syntax": "<?xml version='1.0'?><!-- before -->\n" + in_column(
        "<mj-text\n color = 'red' align=right color=\"blue\" >A</mj-text >"),
}

# mjml warns about these and writes them all the same.
INVALID = {
    "odd units": in_column(
        f'<mj-image src="{WIDE}" width="50%" padding="0 auto" /><mj-divider width="100" />'
        '<mj-text font-size="1.2em" padding="10" color="#333;">A</mj-text>'),
    "unknown attributes": in_column('<mj-text style="top:0" width="9px" Color="red">A</mj-text>'),
    "unknown components": document(section(column(TEXT) + "<mj-colum>A</mj-colum><br>") + "<p>B"),
    "misplaced components": document(TEXT + column(ROW) + section(TEXT + ROW)),
    "missing end tags": document(section(f'<mj-column><mj-image src="{WIDE}">{TEXT}') + "<div>"),
}

CASES = {**VALID, **INVALID}
