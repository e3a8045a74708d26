"""What Liquid's cases cannot show: warnings, schemas, `check`, limits and the real engine."""

import json
import re
import subprocess
import sys

import pytest

from harness import PLATEN, ROOT

BENCH = ROOT / "tests" / "bench"


@pytest.fixture
def run(tmp_path):
    def run(files, *arguments, context=None):
        for name, source in files.items():
            (tmp_path / name).write_text(source)
        command = [PLATEN, *arguments, f"--templates={tmp_path}"]
        if context is not None:
            command.append("--context=-")
        return subprocess.run(command, input=json.dumps(context), capture_output=True, text=True)

    return run


def compare(platen, count):
    script = ROOT / "tests/compare_with_liquid.py"
    command = [sys.executable, script, f"--platen={platen}", "--seed=test", f"--count={count}"]
    run = subprocess.run([*command, "--show=1"], capture_output=True, text=True)
    totals = re.search(r"(\d+) compared, (\d+) rendered by Ruby, (\d+) differed", run.stderr)
    assert totals, run.stderr
    return run, *map(int, totals.groups())


def test_random_templates_render_as_in_ruby():
    run, compared, rendered, differed = compare(PLATEN, 1000)
    assert (run.returncode, compared, differed) == (0, 1000, 0), run.stdout + run.stderr
    assert rendered > 900


def test_a_difference_from_ruby_is_found(tmp_path):
    escaping = tmp_path / "platen-that-always-escapes"
    escaping.write_text(f'#!/bin/sh\nexec "{PLATEN}" "$@" --autoescape=on\n')
    escaping.chmod(0o755)
    run, _, _, differed = compare(escaping, 60)
    assert run.returncode == 1 and differed > 0


@pytest.mark.parametrize("name", ["receipt", "report"])
def test_workloads_come_out_as_in_jinja(name):
    def render(template, folder):
        context = BENCH / "contexts" / f"{name}.json"
        flags = [f"--templates={BENCH / folder}", f"--context={context}"]
        return subprocess.check_output([PLATEN, "render", template, *flags])

    assert render(f"{name}.html.liquid", "dialects/liquid") == render(f"{name}.html", "templates")


@pytest.mark.parametrize("source, warnings", [
    ("{{ user.nme }}", ["user.nme is missing"]),
    ("{{ user.nme.first | upcase | append: '!' }}", ["user.nme.first is missing"]),
    ("{{ 'Hi ' | append: nobody }}", ["nobody is missing"]),
    ("{% assign a = user.nme %}{% assign b = nobody | strip %}{{ a }}",
     ["nobody is missing", "user.nme is missing"]),
    ("{{ range }}", ["range is missing"]),
    ("{{ user.name }}{{ user['name'] | upcase }}", ["user.name is null", "user['name'] is null"]),
    ("{{ user.name | title | append: '!' }}", ["user.name is null"]),
    ("{{ '1,5' | plus: 1 }}", ["text that is no number counts as the digits that it starts with"]),
    ("{{ 'a' | upcas }}", ["unknown filter 'upcas'; did you mean 'upcase'?"]),
    ("{{ nil }}{{ nobody | upcase | default: 1 }}{{ nobody | size }}{{ user.name | json }}", []),
    ("{% if nobody.x > 1 %}{% endif %}{% assign n = n | plus: '1' %}{{ 1 | money }}", []),
])
def test_warnings(serve, source, warnings):
    daemon = serve({"a.liquid": source, "a.subject.txt": "Hello"})
    request = {"template": "a", "context": {"user": {"name": None}}, "warnings": True}
    reply = daemon.post("/v1/email", json.dumps(request).encode()).json()
    assert [warning["detail"] for warning in reply.get("warnings", [])] == warnings


def outline(schema):
    """The schema's paths, with a '!' after those that are required."""
    for name, member in schema.get("properties", {}).items():
        yield name + "!" * (name in schema.get("required", []))
        yield from (f"{name}.{path}" for path in outline(member))
    if "items" in schema:
        yield from (f"[].{path}" for path in outline(schema["items"]))


@pytest.mark.parametrize("source, paths", [
    ("{{ user.name | upcase }}{{ note | default: other }}", "user! user.name! note other"),
    ("{% if a == 1 or b != blank %}{{ c }}{% endif %}{{ d.size }}", "a b c d d.size"),
    ("{% for x in xs %}{{ x.k }}{{ forloop.index }}{% else %}-{% endfor %}", "xs xs.[].k!"),
    ("{% assign u = order.user %}{{ u.name }}{% capture c %}{% endcapture %}{{ c }}",
     "order! order.user! order.user.name!"),
    ("{% for x in xs %}{% assign found = true %}{% endfor %}{{ found }}", "xs found"),
    ("{% include 'set' %}{{ made }}{{ b }}{% for x in xs %}{{ x.k }}{% endfor %}",
     "made b! xs xs.[].k!"),
    ("{% assign b = 1 %}{% render 'show', item: user %}", "user! user.k! b!"),
    ("{% include 'show' with user as item %}{% render 'show' for xs as item %}",
     "user user.k b xs xs.[].k"),
    ("{% cycle 1, 2 %}{% increment n %}{{ n }}{{ 1 | money }}{{ xs.first.k }}", "n xs xs.[].k"),
    ("{% layout 'frame' %}{{ a }}{% block t %}{{ b }}{% endblock %}", "a! b! c!"),
])
def test_schemas(serve, source, paths):
    files = {"a.liquid": source, "set.liquid": "{% assign made = 1 %}",
             "show.liquid": "{{ item.k }}{{ b }}",
             "frame.liquid": "{% block t %}{{ unused }}{% endblock %}"
                             "{% block %}{% endblock %}{{ c }}"}
    schema = serve(files).get("/v1/templates/a.liquid").json()["schema"]
    assert sorted(outline(schema)) == sorted(paths.split())


def test_check_reports_what_no_sample_reaches(run):
    source = ("{% if a %}{{ a | img_url: 'x' }}\n{{ a | plus }}\n{% render 'nosuch' %}\n"
              "{% if a = 1 %}{% endif %}{% endif %}")
    result = run({"a.liquid": source}, "check")
    said = result.stdout + result.stderr
    found = re.findall(r"^a\.liquid:(\d+):\d+: (?:error: )?(\w+ \w+)", said, re.M)
    assert result.returncode == 1
    assert found == [("1", "unknown filter"), ("2", "the filter"), ("3", "there is"),
                     ("4", "unknown operator")]


def test_a_mistake_in_the_right_language_gets_no_hint(run):
    files = {"a.html": "{% for x in xs %}{{ x|default('') }}{% elsif %}", "b.liquid": "{% if a %}"}
    for name in files:
        result = run(files, "render", name, context={})
        assert result.returncode == 1 and "looks like" not in result.stderr


@pytest.mark.parametrize("source, message", [
    ("{% if a %}" * 500, "levels deep"),
    ("{% liquid " + "liquid " * 500 + "%}", "levels deep"),
    ("{{ " + "a[" * 500 + " }}", "levels deep"),
    ("{{ a" + " | strip" * 2000 + " }}", "levels deep"),
    ("{% if a" + " or a" * 2000 + " %}{% endif %}", "levels deep"),
    ("{% case a" + ".a" * 2000 + " %}{% when 1 %}{% endcase %}", "levels deep"),
    ("{% layout 'b' %}{% increment c %}" + "{% block a %}{% endblock %}" * 2000, "levels deep"),
    ("{% include 'a' %}", "deep"),
    ("{% for i in (1..9000000000000) %}{% endfor %}", "time"),
    ("{{ (1..9000000000000) | join }}", "memory|time"),
    ("{% assign s = 'ab' %}{% for i in (1..99) %}{% assign s = s | append: s %}{% endfor %}",
     "memory|time"),
], ids=range(11))
def test_limits(run, source, message):
    result = run({"a.liquid": source}, "render", "a.liquid", "--render-timeout=0.2", context={})
    assert result.returncode == 1 and re.search(f"^a.liquid:1:.*({message})", result.stderr)


def test_every_filter_is_documented():
    folder = ROOT / "engine/syntax/liquid/filters"
    sources = "".join(path.read_text() for path in folder.glob("*.c"))
    names = re.findall(r'(?:\.name = |\{[A-Z_]+\()"(\w+)"', sources)
    page = (ROOT / "docs/syntaxes/liquid.md").read_text()
    assert len(names) > 60 and [name for name in names if f"`{name}`" not in page] == []


def test_the_advice_on_moving_from_shopify_works(run, tmp_path):
    page = (ROOT / "docs/moving.md").read_text()
    (tmp_path / "assets/notifications").mkdir(parents=True)
    files = {
        "_filters.j2": re.findall(r"```jinja\n(.*?)```", page, re.S)[0],
        "_globals.json": json.dumps({"shop": {"money_format": "{{amount}} kr"}}),
        "assets/notifications/styles.css": "p { margin: 0 }",
        "order.subject.liquid": "Order for {{ to.name }}",
        "order.liquid": '<link rel="stylesheet" href="/assets/notifications/styles.css">'
                        "<img src=\"{{ line | img_url: 'compact' }}\">{{ to | format_address }}"
                        "{{ line.price | money }}",
    }
    context = {"line": {"image": "https://example.org/a.png", "price": 1250},
               "to": {"name": "A & B", "address1": "Gate 1", "zip": "0150", "city": "Oslo"}}
    mail = json.loads(run(files, "email", "order", "--fail-on-warning", context=context).stdout)
    assert mail["subject"] == "Order for A & B"
    assert mail["html"] == ('<img src="https://example.org/a.png"><p style="margin:0">A &amp; B<br>'
                            "Gate 1<br>0150 Oslo</p>12.50 kr")
