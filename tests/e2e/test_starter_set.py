"""The e-mails in templates/."""

import base64
import json
import re
import subprocess
import sys

import html5lib
import pytest
from babel.messages.pofile import read_po
from harness import ROOT, run_platen

TEMPLATES = ROOT / "templates"
SUBJECTS = {
    "welcome": ("Welcome to Larkspur, Zoë", "Willkommen bei Larkspur, Zoë"),
    "password-reset": ("Reset your Larkspur password", "Setze dein Larkspur-Passwort zurück"),
    "receipt": ("Your Larkspur receipt R-20418", "Dein Beleg R-20418 von Larkspur"),
    "receipt.minimal": ("Your Larkspur receipt R-20419", "Dein Beleg R-20419 von Larkspur"),
    "receipt.subscription": ("Your Larkspur receipt R-20420", "Dein Beleg R-20420 von Larkspur"),
    "digest": ("3 pages to catch up on in Studio North", "3 lesenswerte Seiten bei Studio North"),
    "digest.quiet": ("A quiet week in Studio North", "Eine ruhige Woche bei Studio North"),
}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(templates=TEMPLATES, undefined="strict")


def sample(name):
    return json.loads((TEMPLATES / f"{name}.sample.json").read_text())


def mail(daemon, name, context, locale="en", **members):
    request = {"template": name.partition(".")[0], "context": context, "locale": locale}
    reply = daemon.post("/v1/email", {**request, **members})
    assert reply.status == 200, reply
    assert locale == "ar" or "Platen-Warnings" not in reply.headers
    return reply.json()


def test_check_passes():
    result = run_platen("check", templates=TEMPLATES)
    assert result.status == 0, result.out + result.err


def test_the_first_example_needs_only_the_sample(daemon):
    reply = daemon.post("/v1/render/welcome.html", (TEMPLATES / "welcome.sample.json").read_bytes())
    assert reply.text.startswith("<!DOCTYPE html>")
    assert "Good to have you here, Zoë" in reply.text


def test_every_message_has_a_german_translation(tmp_path):
    pybabel = [sys.executable, "-c", "from babel.messages.frontend import main; main()"]
    extract = ["-q", "extract", "-F", TEMPLATES / ".babel.cfg", "-o", tmp_path / "all.pot"]
    subprocess.run([*pybabel, *extract, TEMPLATES], check=True)
    with open(tmp_path / "all.pot", "rb") as pot, open(TEMPLATES / "locales/de.po", "rb") as po:
        extracted, german = read_po(pot), read_po(po)

    assert len(extracted) > 40
    assert {(m.context, m.id) for m in extracted} == {(m.context, m.id) for m in german}
    for message in german:
        forms = message.string if message.pluralizable else [message.string]
        assert all(forms) and not message.fuzzy and not message.check(german), message.id


@pytest.mark.parametrize("name", SUBJECTS)
@pytest.mark.parametrize("locale", ["en", "de"])
def test_each_mail_is_complete(daemon, name, locale):
    context = sample(name)
    result = mail(daemon, name, context, locale)
    assert result["subject"] == SUBJECTS[name][locale == "de"]

    page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(result["html"])
    assert page.get("lang") == locale
    assert "prefers-color-scheme: dark" in page.find("head/style").text
    assert not re.search(r"\bsrc=|url\(|<link", result["html"])
    preheader = page.find("body/div")
    assert "none" in preheader.get("style") and preheader.text.strip("\u034f\u200c\u00a0 \n")

    assert "\u200c" not in result["text"] and "%(" not in result["text"]
    for url in re.findall(r'"(https://[^"]+)"', json.dumps(context)):
        assert url in result["text"]
        assert url in [link.get("href") for link in page.iter("a")]


def with_markup(value):
    """Add a tag to every string that is free text."""
    if isinstance(value, dict):
        return {key: value[key] if key == "currency" else with_markup(value[key]) for key in value}
    if isinstance(value, list):
        return [with_markup(item) for item in value]
    return f'"><blink>{value}' if isinstance(value, str) and value[0].isalpha() else value


@pytest.mark.parametrize("name", SUBJECTS)
def test_values_stay_text(daemon, name):
    html = mail(daemon, name, with_markup(sample(name)), "de")["html"]
    assert "&lt;blink&gt;" in html and "<blink" not in html


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/releases/*/templates/*.sample.json")),
                         ids=lambda path: path.name)
def test_released_contexts_read_as_they_did(daemon, path):
    observed = json.loads((path.parents[1] / "observed.json").read_text())
    then = observed["replies"][f"{path.name} in en"]
    now = mail(daemon, path.name, json.loads(path.read_text()))
    assert {key: " ".join(now[key].split()) for key in now if key != "html"} == {
        "subject": then["subject"], "text": then["text"]}


def test_minor_units_and_a_relative_date(daemon):
    text = mail(daemon, "receipt", sample("receipt.subscription"), now="2028-03-06T09:00Z")["text"]
    assert "$199.00" in text and "Renewal: March 9, 2028 (in 3 days)." in text


def test_the_logo_shows_where_it_can_be_delivered(daemon, serve):
    embedded = mail(daemon, "welcome", sample("welcome"), images="embed")
    [logo] = embedded["attachments"]
    assert base64.b64decode(logo["content"]) == (TEMPLATES / "shared/logo.png").read_bytes()
    assert f'src="cid:{logo["cid"]}"' in embedded["html"]
    assert "<img" not in daemon.render("welcome.html", sample("welcome")).text

    publishing = serve(templates=TEMPLATES, asset_url="https://cdn.example/m")
    published = mail(publishing, "welcome", sample("welcome"))
    assert 'src="https://cdn.example/m/shared/logo.png?v=' in published["html"]


def test_right_to_left_is_mirrored(daemon):
    page = html5lib.parse(mail(daemon, "receipt", sample("receipt"), "ar")["html"],
                          namespaceHTMLElements=False)
    assert page.get("dir") == page.find("body/table").get("dir") == "rtl"
    assert [cell.get("align") for cell in page.iter("th")][:3] == ["right", "left", "left"]
