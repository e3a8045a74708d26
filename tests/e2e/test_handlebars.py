"""Handlebars and Mustache: what case files cannot show, and the comparison with npm's engines."""

import json
import re
import subprocess
import sys

import case_files
import pytest
from harness import PLATEN, ROOT, wait_until

COUNT = 500


def compare(*arguments, platen=PLATEN):
    script = ROOT / "tests/compare_with_javascript.py"
    command = [sys.executable, script, f"--platen={platen}", "--seed=test", *arguments]
    run = subprocess.run(command, capture_output=True, text=True)
    totals = re.search(r"(\d+) compared, (\d+) rendered by npm, (\d+) differed", run.stderr)
    assert totals, run.stderr
    return run, *map(int, totals.groups())


@pytest.mark.parametrize("syntax", ["handlebars", "mustache"])
def test_random_templates_render_as_in_the_original(syntax):
    flags = [f"--syntax={syntax}", f"--count={COUNT}", "--show=0"]
    run, compared, rendered, differed = compare(*flags)
    assert (run.returncode, compared, differed) == (0, COUNT, 0), run.stdout + run.stderr
    assert rendered > 0.9 * COUNT


def test_the_cases_hold_what_the_originals_give():
    paths = [*case_files.FOLDER.glob("handlebars*.cases"), case_files.FOLDER / "mustache.cases"]
    run, compared, _, differed = compare("--cases", *paths)
    assert compared > 90 and differed == 0, run.stdout


def test_a_difference_is_noticed(tmp_path):
    unescaped = tmp_path / "platen-that-never-escapes"
    unescaped.write_text(f'#!/bin/sh\nexec "{PLATEN}" "$@" --autoescape=off\n')
    unescaped.chmod(0o755)
    run, _, _, differed = compare("--count=100", "--show=0", platen=unescaped)
    assert run.returncode == 1 and differed > 0


MAIL = {
    "_settings.json": {"layout": "main"},
    "layouts/main.handlebars": "<style>p{color:red}</style>{{{body}}}{{> footer}}",
    "layouts/main.de.handlebars": "{{{body}}}<i>Fuß</i>",
    "partials/footer.hbs": "<i>{{company.name}}</i>",
    "welcome.hbs": '<p>Hi {{name}}, <a href="{{url}}">go</a></p>',
    "welcome.de.hbs": "<p>Hallo {{name}}</p>",
    "welcome.subject.hbs": "Hi {{name}}\n",
    "welcome.de.subject.hbs": "Hallo {{name}}",
}
CONTEXT = {"name": "Tom & Jo", "url": "https://example.com/?a=1", "company": {"name": "Mill"}}


def test_a_mail_folder(serve):
    daemon = serve(MAIL)
    mail = daemon.post("/v1/email", {"template": "welcome", "context": CONTEXT}).json()
    assert mail["subject"] == "Hi Tom & Jo"
    assert '<p style="color:red">Hi Tom &amp; Jo' in mail["html"] and "<i>Mill</i>" in mail["html"]
    assert "https://example.com/?a=1" in mail["text"]

    request = {"template": "welcome", "context": CONTEXT, "locale": "de-AT"}
    mail = daemon.post("/v1/email", request).json()
    assert mail["subject"] == "Hallo Tom & Jo"
    assert mail["html"] == "<p>Hallo Tom &amp; Jo</p><i>Fuß</i>"


def test_a_part_with_its_own_extension_comes_first(serve):
    daemon = serve({"a.hbs": "bare", "a.html.mustache": "named", "a.text.hbs": "{{t}}"})
    mail = daemon.post("/v1/email", {"template": "a", "context": {"t": "<"}}).json()
    assert (mail["html"], mail["text"]) == ("named", "<")


def test_description_follows_the_layout_and_partials(serve):
    described = serve(MAIL).get("/v1/templates/welcome.hbs").json()
    assert described["dependencies"] == ["layouts/main.handlebars", "partials/footer.hbs"]
    assert described["variables"] == ["company", "name", "url"]
    assert described["schema"]["required"] == ["name", "url", "company"]


def test_schema_follows_contexts(serve):
    daemon = serve({
        "a.hbs": '{{#each lines as |line|}}{{> row item=line.product}}{{../currency}}{{/each}}'
                 '{{#> box}}{{#*inline "slot"}}{{note}}{{/inline}}{{/box}}'
                 '{{#if (eq plan "free")}}{{/if}}{{#with coupon}}{{code}}{{/with}}',
        "row.hbs": "{{item.title}} {{quantity}}",
        "box.hbs": "{{> slot}}",
        "b.mustache": "{{shop}}{{#lines}}{{sku}}{{/lines}}",
    })
    schema = daemon.get("/v1/templates/a.hbs").json()["schema"]
    assert list(schema["properties"]) == ["lines", "currency", "note", "plan", "coupon"]
    assert schema["required"] == ["note"]
    line = schema["properties"]["lines"]["items"]
    assert line["required"] == ["product", "quantity"]
    assert line["properties"]["product"]["required"] == ["title"]
    assert list(schema["properties"]["coupon"]["properties"]) == ["code"]

    schema = daemon.get("/v1/templates/b.mustache").json()["schema"]
    assert schema["required"] == ["shop"]
    assert list(schema["properties"]["lines"]["items"]["properties"]) == ["sku"]


def test_validation_and_samples(serve):
    daemon = serve({**MAIL, "welcome.sample.json": CONTEXT}, dev=True)
    request = {"name": "draft.hbs", "source": "{{#if name}}{{name}}{{/if}}", "context": CONTEXT}
    verdict = daemon.post("/v1/validate", request).json()
    assert verdict["valid"] and verdict["variables"] == ["company", "name"]
    assert verdict["output"].endswith("Tom &amp; Jo<i>Mill</i>")
    assert daemon.get("/v1/templates/welcome.hbs").json()["samples"] == ["welcome.sample.json"]


def test_check(cli):
    result = cli("check", files={
        "a.hbs": "{{#if a}}\n{{> gone}}\n{{nope a}}\n{{/if}}{{#> optional}}{{/optional}}",
        "page.hbs": '{{#> frame}}{{#*inline "slot"}}x{{/inline}}{{/frame}}',
        "frame.hbs": "{{> slot}}{{> @partial-block}}",
        "b.mustache": "{{> gone}}",
        "sub/_settings.json": {"layout": "lost"},
        "sub/c.hbs": "",
        "old.hbs": "{% if a %}{% endif %}",
    })
    lines = result.out.splitlines()
    places = [line.split(": ")[0].rpartition(":")[0] for line in lines if "warning" not in line]
    assert places == ["a.hbs:2", "a.hbs:3", "b.mustache:1", "sub/c.hbs:1"], result.out
    assert any("old.hbs" in line and "written in jinja" in line for line in lines)


@pytest.mark.parametrize("name", ["a.hbs", "a.mustache"])
def test_warnings_name_the_path(cli, name):
    files = {name: "{{user.name}}\n{{{user.nick}}}{{#user.gone}}x{{/user.gone}}"}
    result = cli("render", name, "--context=-", files=files, stdin={"user": {"nick": None}})
    assert (result.status, result.out) == (0, "\n")
    missing, null = result.err.splitlines()
    assert f"{name}:1:" in missing and "user.name is missing" in missing
    assert f"{name}:2:" in null and "user.nick is null" in null


@pytest.mark.parametrize("name", ["a.hbs", "a.mustache"])
def test_the_context_may_be_a_single_value(cli, name):
    result = cli("render", name, "--context=-", files={name: "{{.}}"}, stdin='"a<"')
    assert (result.status, result.out) == (0, "a&lt;")


@pytest.mark.parametrize("name", ["a.hbs", "a.mustache"])
def test_a_request_may_have_a_single_value_as_its_context(serve, name):
    daemon = serve({name: "{{.}}"})
    for context, text in [("a<", "a&lt;"), ("", ""), (1.5, "1.5"), (0, "0"), (False, "false")]:
        assert daemon.post("/v1/render", {"template": name, "context": context}).text == text
        assert daemon.post(f"/v1/render/{name}", json.dumps(context).encode()).text == text


def test_a_nearer_partial_takes_over_on_reload(serve):
    daemon = serve({"m/a.hbs": "{{> b}}", "partials/b.hbs": "far"})
    assert daemon.render("m/a.hbs").text == "far"
    daemon.write({"m/b.hbs": "near"})
    wait_until(lambda: daemon.render("m/a.hbs").text == "near")


@pytest.mark.parametrize("name, source", [
    ("a.hbs", "{{#a}}" * 5000 + "{{/a}}" * 5000),
    ("a.hbs", "{{#if a}}" + "{{else if a}}" * 5000 + "{{/if}}"),
    ("a.hbs", "{{not " + "(not " * 5000 + "a" + ")" * 5000 + "}}"),
    ("a.hbs", "{{#a}}{{" + "a." * 5000 + "a}}{{/a}}"),
    ("a.mustache", "{{<a}}{{$b}}" * 5000 + "{{/b}}{{/a}}" * 5000),
], ids=["blocks", "chain", "subexpressions", "path", "parents"])
def test_deep_nesting_is_an_error(cli, name, source):
    result = cli("render", name, files={name: source})
    assert result.status == 1 and "levels deep" in result.err
