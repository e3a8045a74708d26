"""Inlining changes no element's computed style, as Chromium works it out."""

import json
import re

import pytest

from browser import chromium, prefer_color_scheme
from harness import ROOT
from inlining_cases import FOR_OUTLOOK, PARTLY_INLINED, WHOLLY_INLINED, document, random_document

STARTERS = ROOT / "templates"
WIDE, NARROW = 900, 400
OTHER_EXTREME = {"width": NARROW, "scheme": "dark", "hover": True}

# The frames inherit the page's policy, so the mails can fetch nothing.
PAGE = (
    "data:text/html,<meta http-equiv=Content-Security-Policy "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)

# Returns the first few differences between two documents' computed styles.
COMPARE = """
const [before, after, width, stripSheets] = arguments;
function elementsOf(html, strip) {
    const frame = document.body.appendChild(document.createElement("iframe"));
    frame.style.cssText = `display: block; width: ${width}px; height: 600px`;
    const page = frame.contentDocument;
    page.write(html);
    page.close();
    if (strip) page.querySelectorAll("style").forEach(sheet => { sheet.disabled = true; });
    return [...page.querySelectorAll("html, body, body :not(style, link)")];
}
document.body.replaceChildren();
const old = elementsOf(before, false), inlined = elementsOf(after, stripSheets);
if (old.length !== inlined.length) return [`${old.length} elements became ${inlined.length}`];
const differences = [];
old.forEach((element, index) => {
    const wanted = getComputedStyle(element), got = getComputedStyle(inlined[index]);
    for (const name of wanted) {
        const a = wanted.getPropertyValue(name), b = got.getPropertyValue(name);
        // An image's width and height attributes give it a ratio, which its style overrules.
        if (name === "aspect-ratio" && b.startsWith("auto")) continue;
        if (a !== b && !(stripSheets && name.startsWith("--"))) {
            differences.push(`${inlined[index].cloneNode().outerHTML} ${name}: ${a} became ${b}`);
        }
    }
});
const shown = elements => elements[0].querySelector("body").innerText;
if (shown(old) !== shown(inlined)) differences.push(`the text became ${shown(inlined)}`);
return differences.slice(0, 5);
"""


def without_inline_important(html):
    """Outlook ignores each declaration of a style attribute that has !important."""
    def clean(found):
        kept = [each for each in found[3].split(";") if not re.search(r"!\s*important", each)]
        return found[1] + found[2] + ";".join(kept) + found[2]

    return re.sub(r"""( style=)(["'])(.*?)\2""", clean, html, flags=re.IGNORECASE)


def with_outlooks_conditions(html):
    html = re.sub(r"<!--\[if !mso]><!-->.*?<!--<!\[endif]-->", "", html)
    return re.sub(r"<!--\[if mso]>(.*?)<!\[endif]-->", r"\1", html)


@pytest.fixture(scope="module")
def differences():
    with chromium() as driver:
        driver.get(PAGE)

        def compare(before, after, width=WIDE, scheme="light", hover=False, strip_sheets=False,
                    drop_important=False, outlook=False):
            if drop_important or outlook:
                before, after = map(without_inline_important, (before, after))
            if outlook:
                before, after = map(with_outlooks_conditions, (before, after))
            if hover:  # a pseudo-class as specific as :hover that holds everywhere
                before, after = (each.replace(":hover", ":not(.x-)") for each in (before, after))
            prefer_color_scheme(driver, scheme)
            return driver.execute_script(COMPARE, before, after, width, strip_sheets)

        yield compare


@pytest.fixture(scope="module")
def inline(serve_module):
    daemon = serve_module({"any.html": "{{ html | safe }}"})
    return lambda html, **members: html_of(daemon, "any", {"html": html}, **members)


def html_of(daemon, name, context, **members):
    reply = daemon.post("/v1/email", {"template": name, "context": context, **members})
    assert reply.status == 200, reply
    return reply.json()["html"]


def check_hard_cases(differences, inline):
    for name, case in WHOLLY_INLINED.items():
        before = document(case)
        assert differences(before, inline(before), strip_sheets=True) == [], name
        if "!important" in before:
            dropped = differences(before, inline(before), strip_sheets=True, drop_important=True)
            assert dropped == [], name
    for name, case in PARTLY_INLINED.items():
        before = document(case)
        after = inline(before)
        assert after != before, name
        assert differences(before, after) == [], name
        assert differences(before, inline(before, minify=True), **OTHER_EXTREME) == [], name
    for name, case in FOR_OUTLOOK.items():
        before = document(case)
        after = inline(before)
        for situation in ({}, {"outlook": True}, OTHER_EXTREME):
            assert differences(before, after, **situation) == [], name


def check_random_documents(differences, inline):
    for seed in range(12):
        before = random_document(seed)
        assert differences(before, inline(before, minify=seed % 2 == 1)) == [], seed
        if seed % 2 == 0:
            assert differences(before, inline(before), drop_important=True) == [], seed


def check_starters(differences, daemon):
    samples = sorted(STARTERS.glob("*.sample.json"))
    assert samples
    for sample in samples:
        name, context = sample.name.split(".")[0], json.loads(sample.read_text())
        before = html_of(daemon, name, context, inline_css=False)
        after = html_of(daemon, name, context)
        # MJML sets its columns side by side with a media query, which cannot be inlined.
        bare = {"strip_sheets": not any(STARTERS.glob(f"{name}.mjml*")), "drop_important": True}
        assert differences(before, after, **bare) == [], sample.name
        minified = html_of(daemon, name, context, minify=True)
        assert len(minified) < len(after)
        assert differences(before, minified, **OTHER_EXTREME) == [], sample.name


def check_the_comparison(differences):
    """Each way of looking sees what it is meant to."""
    plain = document(("", "<p>x</p>"))
    for css, situation in [
        ("p{color:red}", {}),
        ("p:hover{color:red}", {"hover": True}),
        ("@media (max-width:500px){p{color:red}}", {"width": NARROW}),
        ("@media (prefers-color-scheme:dark){p{color:red}}", {"scheme": "dark"}),
    ]:
        styled = document((css, "<p>x</p>"))
        assert differences(styled, plain, **situation), css
        assert bool(differences(styled, plain)) == (not situation), css
        assert differences(styled, styled, strip_sheets=True, **situation), css
    important = document(("", '<p style="top:0;color:red !important">x</p>'))
    assert differences(document(("p{top:0;color:red}", "<p>x</p>")), important, drop_important=True)
    conditional = document(("", "<!--[if mso]><style>p{top:0}</style><![endif]--><p>x</p>"))
    assert differences(conditional, plain, outlook=True) and not differences(conditional, plain)
    assert differences(document(("", "<pre>a  b</pre>")), document(("", "<pre>a b</pre>")))


def test_computed_styles_survive_inlining(differences, inline, serve_module):
    """One test, so that parallel workers do not each start a browser."""
    check_the_comparison(differences)
    check_hard_cases(differences, inline)
    check_random_documents(differences, inline)
    check_starters(differences, serve_module(templates=STARTERS))
