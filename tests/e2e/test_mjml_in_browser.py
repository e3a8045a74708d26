"""platen's HTML for MJML against that of npm's mjml: its look, its size and its Outlook branch."""

import re
from html.parser import HTMLParser

import pytest

from browser import chromium
from mjml_cases import CASES, INVALID, VALID
from mjml_comparison import compile_with_mjml, compile_with_platen, differences
from mjml_random import random_document

DOCUMENTS = {**CASES, **{f"random {i}": random_document(f"test {i}") for i in range(15)}}
# An author's own unclosed tags stay unclosed.
WELL_FORMED = [name for name in VALID if name not in ("table", "loose HTML")]


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """By name, platen's e-mail and mjml's result."""
    directory = tmp_path_factory.mktemp("mjml") / "templates"
    texts = list(DOCUMENTS.values())
    ours = compile_with_platen(texts, directory)
    return dict(zip(DOCUMENTS, zip(ours, compile_with_mjml(texts, directory))))


def test_it_looks_the_same(compiled):
    ours = [email["html"] for email, _ in compiled.values()]
    theirs = [result["html"] for _, result in compiled.values()]
    # The last pair shows that the comparison can fail.
    moved = ours[0].replace("padding:20px 0", "padding:23px 0")
    with chromium() as driver:
        *found, control = differences(driver, [*ours, moved], [*theirs, theirs[0]])
    assert {name: difference for name, difference in zip(compiled, found) if difference} == {}
    assert control.startswith("at 800 px: y is ")


def test_it_is_no_larger(compiled):
    for name, (email, result) in compiled.items():
        assert len(email["html"]) <= len(result["html"]), name


def test_both_warn_about_the_same_cases(compiled):
    for name in CASES:
        email, result = compiled[name]
        codes = {warning["code"] for warning in email.get("warnings", [])}
        assert ("invalid_mjml" in codes) == bool(result["errors"]) == (name in INVALID), name


VOID = ("img", "br", "input")


def as_outlook_sees(html):
    html = re.sub(r"<!--\[if !mso[^>]*><!-->.*?<!--<!\[endif\]-->", "", html, flags=re.S)
    return re.sub(r"<!--\[if [^>]*>|<!\[endif\]-->", "", html[html.index("<body"):])


class Nesting(HTMLParser):
    """Checks that every tag is closed in order, and lists the widths that Outlook is given."""

    def __init__(self, html):
        super().__init__()
        self.open = ["html"]
        self.widths = []
        self.shapes = []
        self.feed(html)
        assert self.open == []

    def handle_starttag(self, tag, attributes):
        values = dict(attributes)
        parents = {"tr": ("table", "tbody"), "td": ("tr",), "tbody": ("table",)}
        assert self.open[-1] in parents.get(tag, self.open), (tag, self.open)
        if tag not in VOID:
            self.open.append(tag)
        if tag in ("table", "td"):
            widths = re.findall(r"(?<![-\w])width: ?([\d.]+)px", values.get("style", ""))
            self.widths += [int(float(width)) for width in widths]
        if tag in ("v:fill", "v:image"):
            self.shapes.append({name: values.get(name) for name in
                                ["src", "type", "origin", "position", "size", "aspect"]})

    def handle_endtag(self, tag):
        assert tag in VOID or self.open.pop() == tag


@pytest.mark.parametrize("name", WELL_FORMED)
def test_outlook_gets_closed_tables_of_the_same_widths(compiled, name):
    email, result = compiled[name]
    ours, theirs = Nesting(as_outlook_sees(email["html"])), Nesting(as_outlook_sees(result["html"]))
    assert ours.widths == theirs.widths and ours.widths
    assert ours.shapes == [shape for shape in theirs.shapes if shape["src"]]
