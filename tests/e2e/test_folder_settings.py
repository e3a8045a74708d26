"""_settings.json: what it sets, where it applies, and what becomes of a broken one."""

import pytest
from harness import wait_until

BLOCK = "{% if true %}\nx{% endif %}"


def test_request_beats_nearest_beats_outer_beats_daemon(serve):
    page = BLOCK + "{{ missing }}"
    daemon = serve({
        "a.txt": page, "m/a.txt": page, "m/n/o/a.txt": page, "m2/a.txt": page,
        "m/_settings.json": {"undefined": "strict", "trim_blocks": True},
        "m/n/_settings.json": {"undefined": "lenient", "trim_blocks": None},
    }, undefined="chainable")
    assert daemon.render("a.txt").text == daemon.render("m2/a.txt").text == "\nx"
    assert daemon.render("m/a.txt").status == 422
    assert daemon.render("m/a.txt", undefined="lenient").text == "x"
    assert daemon.render("m/n/o/a.txt").text == "x"


def test_files_keep_their_own_settings_and_a_render_has_one_mode(serve):
    daemon = serve({
        "page.html": '{{ v }} {% include "raw/part.html" %}',
        "raw/page.html": '{% include "page.html" %}',
        "raw/part.html": "[[ v ]][[ missing ]]",
        "raw/_settings.json": {"autoescape": "off", "undefined": "strict",
                               "variable_start_string": "[[", "variable_end_string": "]]"},
    })
    assert daemon.render("page.html", {"v": "<"}).text == "&lt; <"
    assert daemon.render("raw/page.html", {"v": "<"}).status == 422
    assert daemon.post("/v1/email", {"template": "raw/page", "context": {"v": "<"}}).status == 422


@pytest.mark.parametrize("settings, name, source, expected", [
    ({"syntax": "mootools"}, "a.txt", "{v}", "javascript:x"),
    ({"syntax": "mootools"}, "a.txt.j2", "{{ v }}", "javascript:x"),
    ({"moo_begin": "<", "moo_end": ">"}, "a.moo", "<v>", "javascript:x"),
    ({"tlite_default": "{{ none }}"}, "a.tlite", "{{ x }}", "{{ none }}"),
    ({"escape": "plain"}, "a.html", '<a href="{{ v }}">', '<a href="javascript:x">'),
    ({"newline_sequence": "\r\n", "keep_trailing_newline": "yes"}, "a.txt", "a\n", "a\r\n"),
    ({"line_statement_prefix": "%"}, "a.txt", "% if v\nx\n% endif", "x\n"),
])
def test_settings_of_a_file(cli, settings, name, source, expected):
    files = {"m/_settings.json": settings, f"m/{name}": source}
    result = cli("render", f"m/{name}", "--context", "-", stdin={"v": "javascript:x"}, files=files)
    assert result.out == expected and "_settings.json" not in result.err
    assert cli("check").status == 0


def test_a_folders_syntax_holds_whoever_includes_the_file(cli):
    files = {"a.txt": '{% include "old/b.txt" %}', "old/b.txt": "{v}",
             "old/_settings.json": {"syntax": "mootools"}}
    assert cli("render", "a.txt", "--context", "-", stdin={"v": 1}, files=files).out == "1"


@pytest.mark.parametrize("content, message", [
    ('{\n "trim_block": true}', ":2:2: unknown setting 'trim_block'; did you mean 'trim_blocks'?"),
    ('{"trim_blocks": true, "zzz": 1}', "unknown setting 'zzz'"),
    ('{"max_output": 1}', "a folder cannot set 'max_output'"),
    ('{"listen": ":80"}', "a folder cannot set 'listen'"),
    ('{"token": "s3cret"}', "a folder cannot set 'token'"),
    ('{"syntax": "django"}', "syntax wants one of jinja|"),
    ('{"syntax": 1}', "syntax wants a string"),
    ('{"trim_blocks": [1]}', "trim_blocks wants true or false, not '[1]'"),
    ('{"block_end_string": ""}', "block_end_string must not be empty"),
    ('{"block_end_string": "a\\u0000"}', "cannot hold a NUL"),
    ('{"block_start_string": "{{"}', "must differ"),
    ('{"escape": "plain", "escape": "contextual"}', "'escape' is set twice"),
    ('{"escape": "plain",}', ":1:"),
    ("{not json", ":1:"),
    ("[]", "must be a JSON object"),
    ("", "the file is empty"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not UTF-8"),
])
def test_a_broken_file_is_never_ignored(cli, content, message):
    result = cli("check", files={"m/_settings.json": content, "m/a.txt": "a", "b.txt": "b"})
    assert result.status == 1
    [finding] = result.out.splitlines()
    assert finding.startswith("m/_settings.json:") and message in finding
    result = cli("render", "m/a.txt")
    assert result.status == 1 and "m/_settings.json" in result.err and "s3cret" not in result.err
    assert cli("render", "b.txt").out == "b"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_file_in_any_encoding(cli, encoding):
    files = {"_settings.json": '{\r\n"tlite_default": "€é"}\r\n'.encode(encoding),
             "a.tlite": "{{ x }}"}
    assert cli("render", "a.tlite", files=files).out == "€é"


@pytest.mark.parametrize("source, expected", [
    ('{"theme": "{{ 1 + 1 }}", "syntax": {{ 3 }}}', '{"theme": "2", "syntax": 3}'),
    ('{"theme": "dark", "locale": "de"}', '{"theme": "dark", "locale": "de"}'),
])
def test_a_template_of_that_name_stays_one(cli, source, expected):
    files = {"_settings.json": source, "a.txt": '{% include "_settings.json" %}'}
    assert cli("render", "_settings.json", files=files).out == expected
    assert cli("render", "a.txt").out == expected
    result = cli("check")
    assert result.status == 0 and "not the folder's settings" in result.out


def test_settings_can_be_rendered_by_name(cli):
    assert cli("render", "_settings.json", files={"_settings.json": "{}"}).out == "{}"


def test_edits_are_reloaded_and_a_broken_one_is_listed(serve):
    daemon = serve({"a.txt": BLOCK})
    daemon.write({"_settings.json": {"trim_blocks": True}})
    wait_until(lambda: daemon.render("a.txt").text == "x")
    daemon.write({"_settings.json": '{"trim_blocks": fals}'})
    daemon.wait_for_log("its last good version serves")
    assert daemon.render("a.txt").text == "x"
    listed = daemon.get("/v1/templates").json()["templates"]
    assert [(file["name"], file["status"]) for file in listed] == [
        ("_settings.json", "stale"), ("a.txt", "ok")]
    assert daemon.get("/v1/templates/_settings.json").json()["status"] == "stale"


def test_the_preview_follows_the_folder(serve):
    daemon = serve({"a.txt": BLOCK, "_settings.json": {"trim_blocks": True}}, dev=True)
    kinds = [file["kind"] for file in daemon.get("/preview/files").json()["files"]]
    assert kinds == ["settings", "template"]
    assert daemon.post("/preview/render", {"template": "a.txt"}).json()["output"] == "x"
