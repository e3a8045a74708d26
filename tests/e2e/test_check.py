"""`platen check`."""

import re

from harness import ROOT, run_platen

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'


def faults(cli, files):
    """Give {"file:line": message}, having checked that both formats tell the same."""
    text = cli("check", files=files)
    report = cli("check", "--format", "json").json()
    lines = [line for line in text.out.splitlines() if ": warning: " not in line]
    assert text.status == (1 if lines else 0)
    assert report["valid"] == (not lines)
    found = {}
    for line, error in zip(lines, report["errors"], strict=True):
        assert line.startswith("{file}:{line}:{column}: {message}".format(**error))
        place, message = re.fullmatch(r"(.+?:\d+):\d+: (.+)", line).groups()
        assert place not in found, text.out
        found[place] = message
    return found


def test_clean_directory(cli):
    result = cli("check", files={"a.txt": "{{ x }}", "a.sample.json": {"x": 1}})
    assert (result.status, result.out) == (0, "")
    assert result.err == "platen: 2 files, 1 sample render, 0 faults\n"


def test_starter_templates_are_clean():
    result = run_platen("check", templates=ROOT / "templates")
    assert (result.status, result.out) == (0, "")


def test_lists_the_faults_of_every_file(cli):
    found = faults(cli, {
        "syntax.txt": "\n{% for %}",
        "dialect.tpro": "\n\n{{if x}}",
        "links.txt": '{% if x %}{% include "gone.txt" %}{% endif %}\n'
                     '{% include "maybe.txt" ignore missing %}\n{% import "lost.txt" as m %}',
        "orphan.txt": '{% extends "layot.txt" %}',
        "layout.txt": "",
        "filter.txt": "{% if x %}{{ x|uper }}{% endif %}",
        "layout.sample.json": '{\n"a": 1,\n}',
        "_globals.json": "[",
        "locales/de.po": HEADER + 'msgid "unclosed\n',
    })
    assert list(found) == [
        "_globals.json:1", "dialect.tpro:3", "filter.txt:1", "layout.sample.json:2",
        "links.txt:1", "links.txt:3", "locales/de.po:4", "orphan.txt:1", "syntax.txt:2",
    ]
    assert "upper" in found["filter.txt:1"]
    assert "gone.txt" in found["links.txt:1"]
    assert "layout.txt" in found["orphan.txt:1"]


def test_an_unknown_filter_does_not_hide_the_rest_of_its_file(cli):
    found = faults(cli, {"a.txt": '{{ a|uper }}\n{{ a|lowr }}\n{% include "gone.txt" %}'})
    assert list(found) == ["a.txt:1", "a.txt:2", "a.txt:3"]


def test_layouts_in_a_circle_need_no_sample(cli):
    parents = {"a": "b", "b": "a", "child": "a", "own": "own"}
    found = faults(cli, {name: f'{{% extends "{parent}" %}}' for name, parent in parents.items()})
    assert list(found) == ["a:1", "b:1", "own:1"]
    assert found["a:1"] == "extending 'b' leads back to this template"


def test_an_array_is_the_samples_fault_unless_the_syntax_takes_one(cli):
    files = {"a.txt": "", "a.sample.json": [1], "b.moo": "", "b.sample.json": [1]}
    assert list(faults(cli, files)) == ["a.sample.json:1"]


def test_each_sample_is_rendered_strictly_with_every_part_and_variant(cli):
    found = faults(cli, {
        "m.html": "{{ a }}{% if refund %}{{ b }}{% endif %}",
        "m.txt.j2": "{{ c }}",
        "m.subject.txt": "{{ d }}",
        "m.de.html": "{{ e }}",
        "m.sample.json": {"a": 1, "refund": False},
        "m.refund.sample.json": {"a": 1, "refund": True, "c": 1, "d": 1, "e": 1},
        "other.html": "{{ unrelated }}",
    })
    assert list(found) == ["m.de.html:1", "m.html:1", "m.subject.txt:1", "m.txt.j2:1"]
    assert found["m.html:1"].endswith("(with m.refund.sample.json)")
    assert found["m.de.html:1"].endswith("(with m.sample.json, locale de)")


def test_every_catalog_is_tried(cli):
    found = faults(cli, {
        "a.txt": "{% if _('yes') == 'ja' %}{{ missing }}{% endif %}",
        "a.sample.json": {},
        "locales/de.po": HEADER + 'msgid "yes"\nmsgstr "ja"\n',
    })
    assert found["a.txt:1"].endswith("(with a.sample.json, locale de)")


def test_shared_fault_is_listed_once(cli):
    files = {"broken.txt": "{% if %}", "footer.txt": "{{ nobody }}"}
    for name, part in zip("abcde", ["broken", "broken", "footer", "footer", "gone"]):
        files |= {f"{name}.txt": f'{{% include "{part}.txt" %}}', f"{name}.sample.json": {}}
    assert list(faults(cli, files)) == ["broken.txt:1", "e.txt:1", "footer.txt:1"]


def test_template_that_changes_its_sample_does_not_spoil_the_next(cli):
    popping = "{{ rows.pop() }}"
    assert faults(cli, {"m.html": popping, "m.txt": popping, "m.sample.json": {"rows": [1]}}) == {}


def test_sample_of_nothing_is_a_warning(cli):
    result = cli("check", files={"receipt.txt": "", "reciept.sample.json": {}})
    assert result.status == 0
    assert result.out == "reciept.sample.json:1:1: warning: no template has this sample's name\n"
