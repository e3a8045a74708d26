"""Random MJML documents, with every component and the slips that real ones have."""

import random

PICTURE = (
    "data:image/svg+xml,%3Csvg%20xmlns=%22http://www.w3.org/2000/svg%22"
    "%20width=%22{}%22%20height=%22{}%22/%3E"
)
IMAGES = [PICTURE.format(*size) for size in [(40, 40), (900, 300), (200, 320)]]
COLORS = ["#123456", "#abc", "red", "rgba(0, 80, 0, 0.5)", "transparent", "#FFF"]
LENGTHS = ["0", "0px", "7px", "20px", "12.5px", "5%", "10", "1em"]
PADDINGS = [*LENGTHS, "4px 30px", "0 auto", "1px 20px 3px", "1px  2px 3px 40px", "8px 0;", ""]
BORDERS = ["1px solid red", "dashed 6px #00f", "none", "0", "10px solid rgb(1, 2, 3)"]
RADII = ["4px", "50%", "0", "8px 0 2px"]
FONTS = ["Georgia, serif", "'Courier New', monospace", "Lato, sans-serif"]
LINKS = ["https://example.com/a?b=1&amp;c=2", "mailto:a@example.com", "#", ""]
ALIGNMENTS = ["left", "center", "right"]
VERTICALS = ["top", "middle", "bottom"]
SIDES = ["top", "right", "bottom", "left"]

Choices = dict[str, list[str]]


def with_sides(name: str, shorthands: list[str], longhands: list[str]) -> Choices:
    return {name: shorthands, **{f"{name}-{side}": longhands for side in SIDES}}


COMMON = {"css-class": ["a", "b", "a b"], "mj-class": ["one", "two", "two one", "none"]}
PADDING = with_sides("padding", PADDINGS, LENGTHS)
BORDER = {**with_sides("border", BORDERS, BORDERS), "border-radius": RADII}
CELL = {**PADDING, "align": ALIGNMENTS, "container-background-color": COLORS}
FONT = {
    "color": COLORS, "font-family": FONTS, "font-size": ["10px", "22px", "16"],
    "font-weight": ["bold", "300"], "font-style": ["italic"], "letter-spacing": ["2px", "-0.05em"],
    "line-height": ["1.5", "30px", "140%"], "text-decoration": ["underline", "none"],
    "text-transform": ["uppercase", "none"],
}
SECTION = {
    **PADDING, **BORDER, "background-color": COLORS, "background-url": IMAGES,
    "background-repeat": ["repeat", "no-repeat"], "background-size": ["cover", "50%", "9px 20px"],
    "background-position": ["left", "bottom", "top right", "10% 80%", "center left", "1px 2px 3px"],
    "background-position-x": ["right", "30%"], "background-position-y": ["bottom"],
    "direction": ["rtl"], "full-width": ["full-width", "false"], "text-align": ALIGNMENTS,
}
ICONS = {
    "border": BORDERS, "font-family": FONTS, "icon-align": VERTICALS, "icon-width": ["20px"],
    "icon-height": ["50px"], "icon-position": ["left", "right"], "icon-wrapped-url": IMAGES,
    "icon-unwrapped-url": IMAGES, "icon-wrapped-alt": ["more"],
}
SOCIAL = {
    **FONT, **CELL, "border-radius": ["9px"], "icon-size": ["35px", "12"], "icon-height": ["50px"],
    "icon-padding": PADDINGS, "text-padding": PADDINGS,
}
THUMBNAIL = {"border-radius": RADII, "tb-border": BORDERS, "tb-border-radius": ["2px"]}
WIDTHS = ["25%", "33.33%", "50%", "100%", "150px", "120.5px", "200"]

ATTRIBUTES: dict[str, Choices] = {
    "body": {"width": ["500px", "700px", "640", "100%"], "background-color": COLORS},
    "wrapper": {**SECTION, "gap": ["12px"]},
    "section": SECTION,
    "group": {
        "width": WIDTHS, "background-color": COLORS, "direction": ["rtl"],
        "vertical-align": VERTICALS,
    },
    "column": {
        **PADDING, **BORDER, **with_sides("inner-border", BORDERS, BORDERS), "width": WIDTHS,
        "inner-border-radius": RADII, "background-color": COLORS, "direction": ["rtl"],
        "inner-background-color": COLORS, "vertical-align": VERTICALS,
    },
    "hero": {
        **PADDING, "mode": ["fixed-height", "fluid-height"], "height": ["300px", "20px"],
        "background-url": IMAGES, "background-width": ["600px"], "background-height": ["250px"],
        "background-color": COLORS, "background-position": ["top left"], "border-radius": RADII,
        "inner-background-color": COLORS, "inner-padding": PADDINGS, "vertical-align": VERTICALS,
    },
    "text": {**CELL, **FONT, "height": ["60px"], "vertical-align": VERTICALS},
    "button": {
        **CELL, **FONT, **BORDER, "href": LINKS, "background-color": [*COLORS, "none"],
        "width": ["180px", "100%", "150"], "height": ["70px"], "inner-padding": PADDINGS,
        "text-align": ALIGNMENTS, "vertical-align": VERTICALS, "title": ["Go"], "rel": ["nofollow"],
    },
    "image": {
        **CELL, **BORDER, "href": LINKS, "width": ["80px", "900px", "100%", "120", "auto"],
        "height": ["45px", "auto"], "fluid-on-mobile": ["true", "false"], "alt": ["A &amp; B"],
        "title": ["Look"], "max-height": ["30px"], "font-size": ["9px"],
    },
    "divider": {
        **CELL, "border-color": COLORS, "border-style": ["dotted"], "border-width": ["1px", "9"],
        "width": ["40%", "90px"],
    },
    "spacer": {**CELL, "height": ["1px", "55px", "30"]},
    "table": {
        **CELL, **FONT, "border": BORDERS, "cellpadding": ["6", "3px"], "cellspacing": ["4", "0px"],
        "table-layout": ["fixed"], "width": ["auto", "60%", "140px"],
    },
    "social": {**SOCIAL, "mode": ["vertical", "horizontal"], "inner-padding": PADDINGS},
    "social-element": {
        **SOCIAL, "name": ["facebook", "x-noshare", "linkedin", "github", "unheard-of"],
        "href": LINKS, "src": IMAGES, "background-color": COLORS, "alt": ["Icon"],
        "icon-position": ["left", "right"], "vertical-align": VERTICALS,
    },
    "navbar": {
        **CELL, **with_sides("ico-padding", PADDINGS, LENGTHS), "hamburger": ["hamburger"],
        "ico-align": ALIGNMENTS, "ico-color": COLORS, "ico-font-size": ["50px"], "ico-open": ["+"],
        "ico-line-height": ["60px"], "ico-font-family": FONTS, "base-url": ["https://example.com/"],
    },
    "navbar-link": {**PADDING, **FONT},
    "accordion": {**CELL, **ICONS},
    "accordion-element": {**ICONS, "background-color": COLORS},
    "accordion-title": {**PADDING, **FONT, "background-color": COLORS},
    "accordion-text": {**PADDING, **FONT, "background-color": COLORS},
    "carousel": {
        **CELL, **THUMBNAIL, "thumbnails": ["visible", "hidden", "supported"], "left-icon": IMAGES,
        "right-icon": IMAGES, "icon-width": ["20px"], "tb-width": ["40px"],
        "tb-selected-border-color": COLORS,
    },
    "carousel-image": {**THUMBNAIL, "href": LINKS, "alt": ["Slide"], "thumbnails-src": IMAGES},
    "all": {**PADDING, **FONT, "align": ALIGNMENTS, "background-color": COLORS, "border": BORDERS},
    "class": {**PADDING, **FONT, "background-color": COLORS},
}

CONTENT = ["text"] * 4 + ["button", "image"] * 2 + [
    "divider", "spacer", "table", "social", "navbar", "accordion", "carousel", "raw",
]
# What each container holds, and how many at most.
CHILDREN = {
    "body": (["section"] * 4 + ["wrapper", "hero", "raw"], 3),
    "wrapper": (["section"] * 4 + ["hero", "raw"], 3),
    "section": (["column"] * 5 + ["group", "raw"], 3),
    "group": (["column"] * 6 + ["raw"], 3),
    "column": (CONTENT, 3),
    "hero": (CONTENT, 2),
    "social": (["social-element"], 3),
    "navbar": (["navbar-link"], 3),
    "accordion": (["accordion-element"], 2),
    "carousel": (["carousel-image"], 3),
}
TEXTS = [
    "Hello", "Fish &amp; chips&nbsp;&euro;5 & more", "A line that is long enough to wrap. " * 3,
    "<p>One</p><p>Two <a href='https://example.com/'>link</a></p>", "<h1>Big</h1> a<br/>b",
    "<p>Not closed", "<!-- </mj-text> --> <b>bold</b>", "",
]
LABELS = ["Go", "Two words", "<b>Bold</b> &gt;", ""]
ROWS = ["<tbody><tr><th>Item</th><th>Price</th></tr><tr><td>Mug</td><td>9.50</td></tr></tbody>", ""]
RAWS = ["<!-- note -->", "<mj-raw><!-- raw --></mj-raw>", "<mj-raw><p>Raw</p></mj-raw>"]
STRAYS = [
    "<!-- note -->", "<mj-text>Misplaced</mj-text>", "<mj-nothing>Lost</mj-nothing>", "words",
    "<mj-column><mj-divider /></mj-column>", "</div>",
    "<mj-section><mj-column><mj-text>Deep</mj-text></mj-column></mj-section>",
]
SELECTORS = [
    ".a", ".a div", ".b td", ".a > table", ".b > div", ".a > table > tbody > tr > td", ".b a", "p",
    ".mj-column-per-50", ".mj-column-per-100", ".a.b img", "div", "table", ".mj-link", "body",
    ".a tbody", "td:first-child", "*",
]
DECLARATIONS = [
    "color: teal", "font-size: 18px", "padding: 3px", "background-color: gold", "width: 90%",
    "text-align: right", "margin-top: 9px", "border: 2px solid navy", "font-family: monospace",
]


class Generator:
    def __init__(self, seed: str):
        self.random = random.Random(seed)

    def attributes(self, name: str, common: Choices) -> str:
        choices = {**ATTRIBUTES[name], **common}
        count = min(len(choices), self.random.choice([0, 1, 2, 3, 5, 9]))
        names = self.random.sample(sorted(choices), count)
        return "".join(f' {each}="{self.random.choice(choices[each])}"' for each in names)

    def content(self, name: str) -> str:
        if name in CHILDREN:
            kinds, most = CHILDREN[name]
            count = self.random.randint(1, most)
            return "\n".join(self.child(name, kinds) for _ in range(count))
        if name == "accordion-element":
            parts = ["accordion-title", "accordion-text"]
            return "".join(self.component(part) for part in parts if self.random.random() < 0.9)
        if name in ("image", "divider", "spacer", "carousel-image"):
            return ""
        is_prose = name in ("text", "accordion-text")
        return self.random.choice(ROWS if name == "table" else TEXTS if is_prose else LABELS)

    def child(self, parent: str, kinds: list[str]) -> str:
        """Now and then it is misplaced or unknown, which mjml only warns about."""
        if parent != "carousel" and self.random.random() < 0.04:
            return self.random.choice(STRAYS)
        return self.component(self.random.choice(kinds))

    def component(self, name: str) -> str:
        if name == "raw":
            return self.random.choice(RAWS)
        needed = f' src="{self.random.choice(IMAGES)}"' if name.endswith("image") else ""
        needed += ' href="a"' if name == "navbar-link" else ""
        attributes = self.attributes(name, COMMON)
        return f"<mj-{name}{needed}{attributes}>{self.content(name)}</mj-{name}>"

    def defaults(self) -> str:
        names = self.random.sample(sorted(set(ATTRIBUTES) - {"all", "class"}), 4)
        lines = [f"<mj-{name}{self.attributes(name, {})} />" for name in names]
        if self.random.random() < 0.5:
            lines.append(f"<mj-all{self.attributes('all', {})} />")
        for name in ["one", "two"]:
            own = self.attributes("class", {"css-class": ["a", "b"]})
            nested = f"<mj-text{self.attributes('text', {})} />"
            lines.append(f'<mj-class name="{name}"{own}>{nested}</mj-class>')
        return "<mj-attributes>\n" + "\n".join(lines) + "\n</mj-attributes>"

    def rules(self) -> str:
        choice = self.random.choice
        return "\n".join(
            f"{choice(SELECTORS)} {{ {choice(DECLARATIONS)}{choice(['', ' !important'])} }}"
            for _ in range(self.random.randint(1, 4))
        )

    def head(self) -> str:
        parts = [
            self.defaults(), self.defaults(), "<mj-title>A title</mj-title>",
            "<mj-preview>A preview</mj-preview>", '<mj-breakpoint width="320px" />',
            f"<mj-style>{self.rules()}</mj-style>",
            f"<mj-style>@media (max-width: 480px) {{ {self.rules()} }}</mj-style>",
            f'<mj-style inline="inline">{self.rules()}</mj-style>',
            '<mj-html-attributes><mj-selector path=".a div"><mj-html-attribute name="data-id">7'
            "</mj-html-attribute></mj-selector></mj-html-attributes>",
        ]
        return "\n".join(part for part in parts if self.random.random() < 0.3)


def random_document(seed: str) -> str:
    generator = Generator(seed)
    head = generator.head()
    return f"<mjml>\n<mj-head>\n{head}\n</mj-head>\n{generator.component('body')}\n</mjml>\n"
